"""An executor whose unfinished tasks can all be made to fail at once."""

from collections.abc import Callable
from concurrent.futures import Executor, Future, InvalidStateError
from contextlib import suppress
from functools import partial
from typing import Any

from mkprob.cli.workers.signals import signals_held


class Relay(Executor):
    """Passes tasks on to another executor, but not their cancellation.

    Once its scheduler is lost, Dask prints a traceback for each task that is cancelled.
    """

    def __init__(self, executor: Executor) -> None:
        self._executor = executor
        self._waiting: set[Future[Any]] = set()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        self._waiting.add(future)
        with signals_held():
            source = self._executor.submit(fn, *args, **kwargs)
            source.add_done_callback(partial(self._finish, future))
        return future

    def fail(self, error: Exception) -> None:
        """End the wait for every task that has no result yet."""
        for future in self._waiting.copy():
            with suppress(InvalidStateError):
                future.set_exception(error)

    def _finish(self, future: Future[Any], source: Future[Any]) -> None:
        self._waiting.discard(future)
        with suppress(InvalidStateError):  # `fail` came first
            try:
                result = source.result()
            except BaseException as error:
                future.set_exception(error)
            else:
                future.set_result(result)
