"""Standard output and standard error, whatever they are attached to."""

import errno
import io
import os
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from mkprob.output.formats import spelling
from mkprob.parallel import Progress

_QUIET_SECONDS = 1
_LOG_SECONDS = 5
_COLUMNS = 80
_GLUE = "\0"  # in place of a space at which no line may break


def prepare_streams() -> None:
    """Make both streams spell in ASCII any character that their encoding lacks."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=spelling.ERRORS)


def prepare_for_file() -> None:
    """Make redirected output the same bytes as `-o` writes: UTF-8, with Unix line ends."""
    stream = sys.stdout
    if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
        stream.reconfigure(encoding="utf-8", errors=stream.errors, newline="\n")


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output has gone. Windows reports that as an invalid argument."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def print_message(message: str) -> None:
    """One message on standard error, wrapped at words. Its later lines are indented."""
    text = " ".join(f"mkprob: {message}".split()).replace(" = ", f"{_GLUE}={_GLUE}")
    wrapped = textwrap.fill(
        text, _width(), subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    print(wrapped.replace(_GLUE, " "), file=sys.stderr, flush=True)


def _width() -> int:
    """The width of the terminal on standard error. shutil would ask standard output."""
    with suppress(KeyError, ValueError):
        if (columns := int(os.environ["COLUMNS"])) > 0:
            return columns
    with suppress(AttributeError, OSError, ValueError):
        return os.get_terminal_size(sys.stderr.fileno()).columns or _COLUMNS
    return _COLUMNS


@contextmanager
def progress(unit: str, *, slow: bool = False) -> Iterator[Progress]:
    """A callback that shows progress: as a bar on a terminal, or as a line now and then in a log.

    It is silent for the first second, unless the job's single steps are `slow`.
    """
    due = time.monotonic() + (0 if slow else _QUIET_SECONDS)
    bar: Any = None

    def update(done: int, total: int) -> None:
        nonlocal bar, due
        if bar is not None:
            bar.update(bar.task_ids[0], completed=done, total=total)
        elif time.monotonic() < due:
            return
        elif sys.stderr.isatty():
            bar = stack.enter_context(_bar())
            bar.add_task(unit, completed=done, total=total)
        else:
            print_message(f"{done} of {total} {unit}")
            due = time.monotonic() + _LOG_SECONDS

    with ExitStack() as stack:
        yield update


def _bar() -> Any:
    from rich import progress as parts
    from rich.console import Console

    return parts.Progress(
        parts.BarColumn(),
        parts.MofNCompleteColumn(),
        "{task.description}",
        parts.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
