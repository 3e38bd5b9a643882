"""Reading one parameter's values from a list, an array, a series, a set or a generator."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from numbers import Integral
from typing import Any

from mkprob.errors import ParameterError, TooLargeError

_MAX_DEPTH = 30


def holds_several(value: Any) -> bool:
    """Whether the value is a collection of values. Text and 0-dimensional arrays are not."""
    is_single = isinstance(value, str | bytes | bytearray | Integral)
    return isinstance(value, Iterable) and not is_single and getattr(value, "ndim", 1) != 0


def listed(name: str, values: Iterable[Any], limit: int, depth: int = 0) -> list[Any]:
    """The items of an iterable as a list. A set is sorted, so that every run has one order."""
    if isinstance(values, Mapping) or hasattr(type(values), "columns"):
        # Iterating would give its keys or its headings, which can be numbers too.
        kind = type(values).__name__
        raise ParameterError(f"{name} is a whole {kind}: give just the values to sweep")
    if depth > _MAX_DEPTH:
        raise TooLargeError(f"{name} is nested deeper than the limit of {_MAX_DEPTH}")
    items = list(islice(values, limit + 1))
    if len(items) > limit:
        raise TooLargeError(f"{name} has more values than the limit of {limit}")
    if isinstance(values, set | frozenset):
        try:
            return sorted(items)
        except TypeError:
            return sorted(items, key=str)
    return items


def flattened(name: str, value: Any, limit: int, depth: int = 0) -> Iterator[Any]:
    """The single values and the `range` objects inside nested iterables."""
    if isinstance(value, range) or not holds_several(value):
        yield value
        return
    for item in listed(name, value, limit, depth):
        yield from flattened(name, item, limit, depth + 1)
