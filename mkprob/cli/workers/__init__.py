"""`--jobs` and `--scheduler`: the executor that a command runs on."""

from concurrent.futures import Executor
from contextlib import AbstractContextManager, nullcontext

from mkprob.checks import integer
from mkprob.cli.workers.cluster import dask_cluster
from mkprob.cli.workers.processes import process_pool
from mkprob.errors import ParameterError

MAX_JOBS = 256

Workers = AbstractContextManager[Executor | None]


def workers(jobs: int | None = None, scheduler: str | None = None) -> Workers:
    if scheduler is not None:
        if jobs is not None:
            raise ParameterError(
                f"--jobs {jobs} contradicts --scheduler, which has its own workers"
            )
        return dask_cluster(scheduler)
    if jobs is None or integer("jobs", jobs, 1, MAX_JOBS) == 1:
        return nullcontext()
    return process_pool(jobs)
