"""Comparing a result or a logarithm with any number."""

import math
import operator
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from gmpy2 import mpq

from mkprob.results.foreign import NotRealError, for_sage, is_of_sage, real_value

Relation = Callable[[Any, Any], bool]


class Ordered:
    """A real number whose six comparisons all come from `_compare`."""

    _compare: Callable[["Ordered | mpq", Relation], bool]
    """relation(self, other), or NotImplemented if only the other can tell."""

    def _is_minus_infinity(self) -> bool:
        return False

    def _compare_with_any(self, other: object, relation: Relation) -> bool:
        if isinstance(other, Ordered):
            return self._compare(other, relation)
        try:
            real = real_value(other)
        except NotRealError:
            if relation in (operator.eq, operator.ne):
                return relation is operator.ne
            raise
        if isinstance(real, float):  # infinite or NaN, so that any finite number will do
            return relation(-math.inf if self._is_minus_infinity() else 0, real)
        if real is not None:
            return self._compare(real, relation)
        if is_of_sage(other):
            with suppress(TypeError):  # Sage cannot compare the two either
                return relation(for_sage(self, other), other)
        return NotImplemented  # type: ignore[no-any-return]

    def __eq__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.eq)

    def __ne__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.ne)

    def __lt__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.lt)

    def __le__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.le)

    def __gt__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.gt)

    def __ge__(self, other: object) -> bool:
        return self._compare_with_any(other, operator.ge)
