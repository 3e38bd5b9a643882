"""`--jobs`: worker processes on this machine, as an executor.

The workers of ProcessPoolExecutor share one pipe for their results, and the pool waits for ever
if one is killed halfway through writing to it. Here each worker has its own pipe, which its death
closes. A thread for each worker sends a task and waits for the result.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from queue import SimpleQueue
from typing import Any

from mkprob.cli.workers.signals import orderly_stop, signals_held


@contextmanager
def process_pool(jobs: int) -> Iterator[Executor]:
    """An executor whose workers leave Ctrl-C to this process, and never outlive it."""
    context, pool = multiprocessing.get_context("spawn"), _Pool(jobs)
    with orderly_stop(), ExitStack() as stack:
        stack.callback(pool.shutdown, cancel_futures=True)  # after the kills, which end its waits
        if sys.platform != "win32":
            with signals_held():  # in a block of its own, as starting it unblocks the signals
                resource_tracker.ensure_running()
        with signals_held():
            for _ in range(jobs):
                ours, theirs = context.Pipe()
                worker = context.Process(target=_serve, args=(theirs,))
                with theirs:
                    worker.start()
                stack.callback(worker.join)
                stack.callback(worker.kill)
                pool.idle.put(_Worker(ours, worker.sentinel))
        yield pool


@dataclass
class _Worker:
    pipe: Any
    sentinel: int
    has_started: bool = False

    def answer(self, task: Callable[[], Any]) -> Any:
        if not self.has_started:  # before that, sending a long task could block for ever
            self.has_started = self._receive()
        self.pipe.send(task)
        return self._receive()

    def _receive(self) -> Any:
        # On Windows, the pipe of a worker that dies while it starts is never closed.
        if self.pipe not in wait([self.pipe, self.sentinel]):
            raise EOFError
        return self.pipe.recv()


class _Pool(ThreadPoolExecutor):
    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        self.idle: SimpleQueue[_Worker] = SimpleQueue()

    def submit(self, fn: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Future[Any]:
        with signals_held():
            return super().submit(self._on_a_worker, partial(fn, *args, **kwargs))

    def _on_a_worker(self, task: Callable[[], Any]) -> Any:
        worker = self.idle.get()
        try:
            result, error = worker.answer(task)
        except (EOFError, OSError):
            raise BrokenExecutor("a process was killed, perhaps for lack of memory") from None
        finally:
            self.idle.put(worker)
        if error is not None:
            raise error
        return result


def _serve(pipe: Any) -> None:
    """A worker's whole life: answer each task with its result or its exception."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # on Windows, signals_held cannot block it
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    with suppress(EOFError, OSError):  # the parent is gone
        pipe.send(True)
        while True:
            task = pipe.recv()
            try:
                pipe.send((task(), None))
            except Exception as error:
                error.add_note(traceback.format_exc())  # pickling drops the traceback
                pipe.send((None, error))


def _exit_with_parent() -> None:
    """End this worker, even within a task, if its parent is killed with no time to end it."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
