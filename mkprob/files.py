"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from mkprob.errors import ParameterError, brief

FilePath = str | os.PathLike[str]


def format_for(path: FilePath, requested: str | None, extensions: Mapping[str, str]) -> str:
    """The format that the extension names. A requested format may not contradict it."""
    implied, name = extensions.get(Path(path).suffix.lower()), brief(os.fspath(path))
    if requested and implied not in (None, requested, "text"):
        raise ParameterError(f"format {requested} contradicts the extension of {name}")
    if not (chosen := requested or implied):
        raise ParameterError(
            f"the extension of {name} names no format: use {', '.join(extensions)}"
        )
    return chosen


def check_writable(path: FilePath) -> None:
    """Refuse a path that cannot be written, so that the user hears of it before a long job."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            problem = "it is a directory"
        elif not target.parent.is_dir():
            problem = "its directory does not exist"
        elif not os.access(target if target.exists() else target.parent, os.W_OK):
            problem = "permission denied"
        else:
            return
    except (OSError, ValueError) as error:
        problem = reason(error)
    raise ParameterError(f"cannot write {brief(os.fspath(path))}: {problem}")


def save(path: FilePath, content: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves the old file."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    partial = target.with_name(f".mkprob-{os.urandom(6).hex()}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():  # a pipe or a device
            Path(path).write_bytes(content)
            return
        try:
            with partial.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, partial)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ParameterError(f"cannot write {brief(os.fspath(path))}: {reason(error)}") from None


def reason(error: Exception) -> str:
    return (getattr(error, "strerror", None) or str(error)).lower()
