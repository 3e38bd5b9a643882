"""Probabilities and counts, and the form in which a reader is shown a number."""

from typing import NamedTuple

from gmpy2 import mpq, mpz

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.arithmetic.certified import Certified, evaluate, significant
from mkprob.arithmetic.rounding import Digits

_WHOLE_DIGITS = 15


class Probability(Certified):
    """A probability, a bound on one or an approximation of one. It is computed when asked.

    `exact()` gives the fraction. `format`, `float`, `mpmath.mpf`, `log2()` and comparisons use
    balls and build no large fraction. Upper bounds round up, lower bounds down, others to nearest.
    """

    def complement(self) -> "Probability":
        """1 - self, with all its digits. An upper bound becomes a lower bound, and the reverse."""
        if self._formula is _complement:
            original: Probability = self._arguments[0]
            return original
        return Probability(self._q, _complement, self, kind=self.kind.flipped())

    def exact(self) -> mpq:
        if self._formula is _complement and self._fraction is None:
            self._fraction = 1 - self.complement().exact()  # needs no second gcd
        return super().exact()

    def __str__(self) -> str:
        return shown(self, 6).text()

    def _repr_latex_(self) -> str:
        return rf"${shown(self, 6).latex()}\quad\text{{({self.kind})}}$"


class Count(Certified):
    """A whole number that may be too long to build."""

    def whole(self) -> mpz:
        return self.exact().numerator

    def __str__(self) -> str:
        return shown(self, 6).text()


def _complement(arithmetic: Arithmetic[V], number: Probability) -> V:
    return evaluate(arithmetic, number).complement()


class Shown(NamedTuple):
    """A number for a reader: x, or with `from_one` 1 - x; x is the digits, or 2 to their power."""

    digits: Digits
    from_one: bool = False
    is_whole: bool = False
    power_of_two: bool = False

    def text(self) -> str:
        x = f"2^{self.digits.fixed()}" if self.power_of_two else self.digits.general()
        if self.from_one:
            return f"1 − {x if self.power_of_two else self.digits.scientific()}"
        return x

    def latex(self) -> str:
        if self.power_of_two:
            x = f"2^{{{self.digits.fixed()}}}"
        elif self.digits.reads_well_fixed and not self.from_one:
            x = self.digits.fixed()
        else:
            x = rf"{self.digits.significand()} \cdot 10^{{{self.digits.leading_exponent}}}"
        return f"1 - {x}" if self.from_one else x


def shown(number: Certified, digits: int, rounded: Digits | None = None) -> Shown:
    """A true 0 or 1 and a short count whole, a probability near 1 by its distance from 1."""
    rounded = rounded or significant(number, digits)
    if rounded.mantissa == 0:
        return Shown(rounded, is_whole=True)
    if isinstance(number, Count) and rounded.leading_exponent < max(digits, _WHOLE_DIGITS):
        return Shown(Digits(number.whole(), 0), is_whole=True)
    if isinstance(number, Probability) and rounded.mantissa > 0 >= rounded.leading_exponent >= -1:
        rest = significant(number.complement(), digits)
        if rest.mantissa == 0:
            return Shown(Digits(mpz(1), 0), is_whole=True)
        if rest.mantissa > 0 and rest.leading_exponent < -min(digits, 4):
            return Shown(rest, from_one=True)
    return Shown(rounded)
