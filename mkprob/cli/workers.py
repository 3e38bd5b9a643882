"""`--jobs` and `--scheduler`: the executor that a command runs on."""

import logging
import multiprocessing
import signal
from collections.abc import Iterator
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any

from mkprob.checks import integer
from mkprob.cli.options import bundle, integer_option, option
from mkprob.errors import ParameterError, brief, needs_extra
from mkprob.version import __version__

MAX_JOBS = 256
_CONNECT_SECONDS = 5
_WORKER_SECONDS = 10

Workers = AbstractContextManager[Executor | None]


def _workers(jobs: int | None = None, scheduler: str | None = None) -> Workers:
    if scheduler is not None:
        if jobs is not None:
            raise ParameterError(
                f"--jobs {jobs} contradicts --scheduler, which has its own workers"
            )
        return _cluster(scheduler)
    if jobs is None or integer("jobs", jobs, 1, MAX_JOBS) == 1:
        return nullcontext()
    return _processes(jobs)


worker_options = bundle(
    "workers",
    {
        "jobs": integer_option("--jobs", "-j", help="Run on this many processes."),
        "scheduler": option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster."),
    },
    _workers,
)
"""Adds the argument `workers`, a context that holds the executor."""


@contextmanager
def _processes(jobs: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"))
    # Workers inherit this, so Ctrl-C reaches only the parent, which then stops them.
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        for _ in range(jobs):
            pool.submit(int)
    finally:
        signal.signal(signal.SIGINT, handler)
    try:
        yield pool
    except BaseException:
        for process in multiprocessing.active_children():
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    with needs_extra("dask", "--scheduler"):
        import distributed
    dask: Any = distributed
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks
    name = f"the scheduler at {brief(address)}"
    if not address.strip():
        raise ParameterError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except Exception as error:  # each transport has its own
        raise ParameterError(f"cannot reach {name}: {str(error) or type(error).__name__}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise ParameterError(f"{name} has had no workers for {_WORKER_SECONDS} s") from None
        _check_versions(client)
        try:
            yield client.get_executor(pure=False)
        except dask.KilledWorker as error:
            raise BrokenExecutor(f"a task outlived {error.allowed_failures + 1} workers") from None


def _check_versions(client: Any) -> None:
    """Other code on a worker could give other results."""

    def version() -> str:  # local, so that it is sent whole to a worker without mkprob
        try:
            import mkprob
        except ImportError:
            return "no mkprob"
        return f"mkprob {mkprob.__version__}"

    for worker, found in client.run(version).items():
        if found != f"mkprob {__version__}":
            raise ParameterError(f"the worker at {worker} has {found}; it needs {__version__}")
