"""Logarithms with certified digits."""

import math
from typing import Any, Self

import gmpy2
from gmpy2 import mpq

from mkprob.arithmetic.backend import working_precision
from mkprob.arithmetic.balls import Ball
from mkprob.errors import ParameterError
from mkprob.results import enclosure
from mkprob.results.formatting import format_number
from mkprob.results.kinds import kind_of
from mkprob.results.lazy import GUARD_BITS, Lazy, Ordered, Relation, bits_for, settle
from mkprob.results.rationals import as_fraction
from mkprob.results.rounding import Digits, Kind, Rounding, to_double


class Logarithm(Ordered, float):
    """A float that prints certified digits, any number of them, and keeps its number's kind.

    Its comparisons are about the true logarithm. Arithmetic on it gives plain floats.
    """

    _number: Lazy
    _base: int

    def __new__(cls, number: Lazy, base: int) -> Self:
        if (sign := number._sign()) < 0:
            raise ParameterError(f"the value {number} is negative, so it has no logarithm")
        if sign == 0:
            self = super().__new__(cls, "-inf")
        else:
            mantissa, exponent = rounded_log(number, base, to_double(kind_of(number)))
            self = super().__new__(cls, math.ldexp(int(mantissa), exponent))
        self._number, self._base = number, base
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return Logarithm, (self._number, self._base)

    @property
    def kind(self) -> Kind:
        return kind_of(self._number)

    def _round(self, rounding: Rounding) -> Digits:
        return rounded_log(self._number, self._base, rounding)

    def __format__(self, specification: str) -> str:
        if math.isinf(self):
            return super().__format__(specification) if specification else "-inf"
        return format_number(self._round, self.kind, specification or ".15g")

    def __repr__(self) -> str:
        return format(self, "")

    __hash__ = float.__hash__

    def _compare(self, other: object, relation: Relation) -> bool:
        if isinstance(other, Logarithm) and other._base == self._base:
            return relation(self._number, other._number)
        if math.isinf(self) or (isinstance(other, float) and not math.isfinite(other)):
            return relation(float(self), float(other) if isinstance(other, float) else other)
        if (fraction := as_fraction(other)) is None:
            return NotImplemented  # type: ignore[no-any-return]
        bits = 32
        while True:
            ends = (Rounding(kind, bits, base=2) for kind in (Kind.LOWER_BOUND, Kind.UPPER_BOUND))
            # All ends this near 0 lie on one side of the fraction, and some are too long to build.
            least = -bits - fraction.denominator.bit_length() - 1
            low, high = (x * mpq(2) ** max(power, least) for x, power in map(self._round, ends))
            if not low < fraction < high:  # the logarithm is both ends, or strictly between them
                return relation((low + high) / 2, fraction)
            bits *= 4


def rounded_log(number: Lazy, base: int, rounding: Rounding) -> Digits:
    """The digits of the logarithm of a positive number."""

    def from_ball(precision: int, ball: Ball) -> Digits | None:
        return enclosure.rounded(ball.log(base, precision), rounding, precision)

    def from_fraction(value: mpq) -> Digits:
        (top, up), (bottom, down) = (gmpy2.remove(x, base) for x in value.as_integer_ratio())
        if top == bottom == 1:
            return rounding.apply(mpq(up - down))
        # Any other logarithm is irrational, so no tie, and enough precision settles it.
        precision, digits = bits_for(rounding) + GUARD_BITS, None
        while digits is None:
            precision *= 2
            with working_precision(precision):
                digits = from_ball(precision, Ball.around(value))
        return digits

    return settle(number, bits_for(rounding), from_ball, from_fraction)
