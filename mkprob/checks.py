"""Checks of single values, shared by everything that takes numbers from a user."""

import operator
from collections.abc import Collection, Iterable, Sized
from numbers import Rational, Real
from typing import Any

import gmpy2

from mkprob.errors import ParameterError, TooLargeError, brief
from mkprob.limits import MAX_Q_LOG2


def integer(name: str, value: Any, least: int | None = None, limit: int | None = None) -> int:
    """The value as an int. It may not be below `least` or above `limit`.

    >>> integer("s", True)
    Traceback (most recent call last):
    mkprob.errors.ParameterError: s = True is not an integer
    """
    try:
        # Before version 2, numpy lets its booleans pass as integers too.
        if isinstance(value, bool) or str(getattr(value, "dtype", "")) == "bool":
            raise TypeError
        number = operator.index(value)
    except TypeError:
        advice = "; convert floats with int() or .astype(int)" if _is_whole_float(value) else ""
        raise ParameterError(f"{name} = {brief(value)} is not an integer{advice}") from None
    if least is not None and number < least:
        raise ParameterError(f"{name} = {brief(number)} is too small: it must be at least {least}")
    if limit is not None and number > limit:
        raise TooLargeError(f"{name} = {brief(number)} is past the limit of {limit}")
    return number


def _is_whole_float(value: Any) -> bool:
    """Whether it is a float of any library with nothing after the point, as 8.0 is."""
    try:
        is_float = isinstance(value, Real) and not isinstance(value, Rational)
        return is_float and float(value).is_integer()
    except (TypeError, ValueError):  # an interval
        return False


def has_entries(value: object) -> bool:
    """Whether the value can be gone through entry by entry. Text does not count.

    SageMath's vectors are no `Iterable`: they have only a length and an index.
    """
    is_indexed = isinstance(value, Sized) and hasattr(type(value), "__getitem__")
    return (isinstance(value, Iterable) or is_indexed) and not isinstance(value, str | bytes)


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    """The value, if it is one of the choices."""
    if isinstance(value, str) and value in choices:
        return value
    from difflib import get_close_matches

    close = get_close_matches(value[:50], choices, 1) if isinstance(value, str) else []
    advice = f"did you mean {close[0]}?" if close else f"use one of {', '.join(choices)}"
    raise ParameterError(f"{name} {brief(value)} is not known: {advice}")


def prime_power(value: Any) -> int:
    """The value as an int, if it is the size q of a finite field.

    >>> prime_power(36)
    Traceback (most recent call last):
    mkprob.errors.ParameterError: q = 36 is not a prime power
    """
    q = integer("q", value)
    if q > 2**MAX_Q_LOG2:
        raise TooLargeError(f"q = {brief(q)} is past the limit of 2^{MAX_Q_LOG2}")
    roots = (gmpy2.iroot(q, exponent) for exponent in range(1, q.bit_length()))
    if q < 2 or not any(is_exact and gmpy2.is_prime(root) for root, is_exact in roots):
        raise ParameterError(f"q = {brief(q)} is not a prime power")
    return q
