"""Changing a library's process-wide setting for a while, safely under threads and forks."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class SharedSetting:
    """A setting that all threads share, so that they take turns to change it."""

    def __init__(self, read: Callable[[], int], write: Callable[[int], object]) -> None:
        self._read, self._write = read, write
        self._lock = threading.RLock()
        self._earlier_values: list[int] = []  # one for each open block, outermost first
        if hasattr(os, "register_at_fork"):  # Windows does not fork
            os.register_at_fork(after_in_child=self._undo_blocks_of_other_threads)

    @contextmanager
    def set_to(self, value: int) -> Iterator[None]:
        """Hold the setting at this value for a block. Blocks may be nested."""
        with self._lock:
            self._earlier_values.append(self._read())
            try:
                self._write(value)
                yield
            finally:
                # Restored before it is forgotten, since a fork may come between the two lines.
                self._write(self._earlier_values[-1])
                self._earlier_values.pop()

    def _undo_blocks_of_other_threads(self) -> None:
        """Free the lock and restore the setting: only the thread that forked runs in the child."""
        if self._lock.acquire(blocking=False):  # it is free, or this thread's own
            self._lock.release()
            return
        self._lock = threading.RLock()
        if self._earlier_values:
            self._write(self._earlier_values[0])
            self._earlier_values.clear()
