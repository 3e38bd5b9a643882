"""The ways in which mkprob refuses a request."""

from collections.abc import Iterator
from contextlib import contextmanager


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
