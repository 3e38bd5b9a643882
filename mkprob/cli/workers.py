"""`--jobs` and `--scheduler`: the executor that a command runs on."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

from mkprob.checks import integer
from mkprob.cli.cluster import cluster
from mkprob.cli.options import bundle, integer_option, option
from mkprob.cli.processes import processes
from mkprob.errors import ParameterError

MAX_JOBS = 256

Workers = AbstractContextManager[Executor | None]


def _workers(jobs: int | None = None, scheduler: str | None = None) -> Workers:
    if scheduler is not None:
        if jobs is not None:
            raise ParameterError(
                f"--jobs {jobs} contradicts --scheduler, which has its own workers"
            )
        return cluster(scheduler)
    if jobs is None or integer("jobs", jobs, 1, MAX_JOBS) == 1:
        return nullcontext()
    return processes(jobs)


worker_options = bundle(
    "workers",
    {
        "jobs": integer_option("--jobs", "-j", help="Run on this many processes."),
        "scheduler": option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
    },
    _workers,
)
"""Adds the argument `workers`, a context that holds the executor."""
