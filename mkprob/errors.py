"""The ways in which mkprob refuses a request."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_on_command_line = ContextVar("on_command_line", default=False)


class ParameterError(ValueError):
    """The input is wrong. The message is one line that names the value and the cause."""


class TooLargeError(Exception):
    """The input is valid, but the job is past a stated limit."""


@contextmanager
def naming(prefix: str) -> Iterator[None]:
    """A context that puts `prefix` before the message of any refusal raised inside it."""
    try:
        yield
    except (ParameterError, TooLargeError) as error:
        raise type(error)(f"{prefix}{error}") from None


@contextmanager
def needs_extra(extra: str, feature: str) -> Iterator[None]:
    """A context for importing an optional package, whose ImportError says what to install."""
    try:
        yield
    except ImportError as error:
        raise ImportError(
            f"{feature} needs {error.name or 'a package that is missing'}: in mkprob's source "
            f'directory, run pip install ".[{extra}]"'
        ) from None


@contextmanager
def command_line() -> Iterator[None]:
    """A context in which messages name flags, where they otherwise name Python's keywords."""
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def as_typed(keyword: str, value: object = None) -> str:
    """An option for a message, with its value if one is given, as the caller would type it.

    >>> as_typed("x"), as_typed("scale", "log"), as_typed("bare", True)
    ('x=', "scale='log'", 'bare=True')
    >>> with command_line():
    ...     as_typed("line_width", 300), as_typed("t", "1..9"), as_typed("bare", True)
    ('--line-width 300', '-t 1..9', '--bare')
    """
    if not _on_command_line.get():
        return f"{keyword}={'' if value is None else repr(value)}"
    flag = ("-" if len(keyword) == 1 else "--") + keyword.replace("_", "-")
    return flag if value is None or value is True else f"{flag} {value}"


def brief(value: object) -> str:
    """The value as text for a message: on one line, and short whatever its size.

    >>> brief(7), brief("7"), brief(2**20000)
    ('7', "'7'", 'a number of 20001 bits')
    """
    if isinstance(value, int) and value.bit_length() > 300:
        return f"a {'negative number' if value < 0 else 'number'} of {value.bit_length()} bits"
    try:
        text = " ".join(repr(value).splitlines())
    except ValueError:  # Python will not print a huge integer inside a container
        return f"a huge {type(value).__name__}"
    return text if len(text) <= 100 else f"{text[:80]}...{text[-10:]}"
