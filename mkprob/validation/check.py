"""The comparison of one formula's value with the value that enumeration found."""

import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

from gmpy2 import mpq

_RELATIONS: dict[str, Callable[[mpq, mpq], bool]] = {
    "=": operator.eq,
    "<=": operator.le,
    ">=": operator.ge,
}


class Check(NamedTuple):
    enumerated: mpq
    formula: mpq
    relation: str = "="
    """How `enumerated` must compare with `formula`: "=", or "<=" or ">=" for a bound."""

    @property
    def agrees(self) -> bool:
        return _RELATIONS[self.relation](self.enumerated, self.formula)


Checks = Iterator[tuple[str, Check]]
