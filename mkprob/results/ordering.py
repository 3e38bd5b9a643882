"""Comparing a result or a logarithm with any number."""

import math
import operator
from collections.abc import Callable
from typing import Any

from gmpy2 import mpq

from mkprob.results.foreign import NotRealError, real_value

Relation = Callable[[Any, Any], bool]


class Ordered:
    """A real number whose six comparisons all come from `_compare`."""

    _compare: Callable[["Ordered | mpq", Relation], bool]
    """relation(self, other), or NotImplemented if only the other can tell."""

    def _is_minus_infinity(self) -> bool:
        return False

    def _compare_with_any(self, other: object, relation: Relation) -> bool:
        if not isinstance(other, Ordered):
            try:
                other = real_value(other)
            except NotRealError:
                if relation in (operator.eq, operator.ne):
                    return relation is operator.ne
                raise
            if other is None:
                return NotImplemented  # type: ignore[no-any-return]
            if isinstance(other, float):  # infinite or NaN, so that any finite number will do
                return relation(-math.inf if self._is_minus_infinity() else 0, other)
        return self._compare(other, relation)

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
