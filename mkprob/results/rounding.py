"""Rounding rationals to digits, and writing the digits out."""

import math
from enum import StrEnum
from typing import Any, NamedTuple

from gmpy2 import mpq, mpz

from mkprob.errors import TooLargeError
from mkprob.limits import MAX_DIGITS


class Kind(StrEnum):
    """What a number says about the quantity it stands for."""

    EXACT = "exact"
    UPPER_BOUND = "upper bound"
    LOWER_BOUND = "lower bound"
    APPROXIMATION = "approximation"

    def flipped(self) -> "Kind":
        """The kind after a decreasing function, such as 1 - x."""
        opposite = {Kind.UPPER_BOUND: Kind.LOWER_BOUND, Kind.LOWER_BOUND: Kind.UPPER_BOUND}
        return opposite.get(self, self)


class Digits(NamedTuple):
    """mantissa * base^exponent. The methods that write it out are for base 10."""

    mantissa: mpz
    exponent: int

    @property
    def leading_exponent(self) -> int:
        """The power of ten of the first digit."""
        return self.exponent + len(str(abs(self.mantissa))) - 1

    def significand(self) -> str:
        """The signed digits with the point after the first, as in -7.30."""
        return Digits(self.mantissa, self.exponent - self.leading_exponent).fixed()

    def scientific(self) -> str:
        """The number with a power of ten.

        >>> Digits(mpz(-730), -42).scientific()
        '-7.30e-40'
        """
        return f"{self.significand()}e{self.leading_exponent:+03d}"

    def fixed(self) -> str:
        """The number without a power of ten.

        >>> Digits(mpz(730), -5).fixed()
        '0.00730'
        """
        sign, digits = "-" if self.mantissa < 0 else "", str(abs(self.mantissa))
        if self.exponent >= 0:
            return sign + digits + "0" * self.exponent
        digits = digits.zfill(1 - self.exponent)
        return f"{sign}{digits[: self.exponent]}.{digits[self.exponent :]}"

    @property
    def reads_well_fixed(self) -> bool:
        """Whether fixed notation puts at most two zeros after the point, and appends none."""
        return self.leading_exponent >= -3 and self.exponent <= 0

    def general(self) -> str:
        """The number in fixed notation where that reads well, and else in scientific."""
        return self.fixed() if self.reads_well_fixed else self.scientific()

    def binary_float(self) -> float:
        """The float mantissa * 2^exponent, for digits that come from `to_double`."""
        return math.ldexp(int(self.mantissa), self.exponent)

    def trimmed(self) -> "Digits":
        """The same number without trailing zeros."""
        zeros = len(text := str(self.mantissa)) - len(text.rstrip("0")) if self.mantissa else 0
        return Digits(self.mantissa // mpz(10) ** zeros, self.exponent + zeros)


class Rounding(NamedTuple):
    """Keep `significant` digits, or none below base^`lowest`; with both, whichever are fewer.

    An upper bound rounds up and a lower bound down. The rest round to nearest, ties to even.
    """

    kind: Kind
    significant: int | None = None
    lowest: int | None = None
    base: int = 10

    def apply(self, value: mpq, scale: int = 0) -> Digits:
        """value * base^scale, rounded. The scale may be far too large to multiply in.

        >>> Rounding(Kind.EXACT, 2).apply(mpq(1, 8)).fixed()
        '0.12'
        >>> Rounding(Kind.UPPER_BOUND, 2).apply(mpq(1, 3)).fixed()
        '0.34'
        """
        if value == 0:
            return Digits(mpz(0), self.lowest if self.significant is None and self.lowest else 0)
        leading = self._leading_exponent(abs(value))
        limits = [] if self.significant is None else [leading + scale + 1 - self.significant]
        exponent = max(limits + ([] if self.lowest is None else [self.lowest]))
        if self.base == 10 and leading + scale - exponent > 2 * MAX_DIGITS:
            raise TooLargeError(
                f"a number near 10^{leading + scale} has too many digits for fixed notation; "
                "write it with a power of ten"
            )
        # All numbers of one sign below base^-2 of the last place round alike, since that is less
        # than half of it. So a smaller one is scaled only that far down.
        top, bottom = self._scaled(value, max(scale - exponent, -leading - 3))
        mantissa = self._to_integer(top, bottom)
        if self.significant and abs(mantissa) == mpz(self.base) ** self.significant:
            return Digits(mantissa // self.base, exponent + 1)
        return Digits(mantissa, exponent)

    def _scaled(self, value: mpq, exponent: int) -> tuple[mpz, mpz]:
        """value * base^exponent as a numerator and a denominator, not reduced."""
        power = mpz(self.base) ** abs(exponent)
        if exponent >= 0:
            return value.numerator * power, value.denominator
        return value.numerator, value.denominator * power

    def _leading_exponent(self, value: mpq) -> int:
        """The floor of the logarithm of a positive value."""
        exponent = value.numerator.num_digits(self.base) - value.denominator.num_digits(self.base)
        exponent += 1  # GMP may count one digit too many
        while True:
            top, bottom = self._scaled(value, -exponent)
            if top >= bottom:
                return int(exponent)
            exponent -= 1

    def _to_integer(self, top: mpz, bottom: mpz) -> mpz:
        """top / bottom, rounded to an integer as the kind demands."""
        floor, remainder = divmod(top, bottom)
        if self.kind is Kind.LOWER_BOUND or remainder == 0:
            return floor
        if self.kind is Kind.UPPER_BOUND or 2 * remainder > bottom:
            return floor + 1
        if 2 * remainder == bottom:  # a tie goes to the even neighbour
            return floor + floor % 2
        return floor


def direction(mode: str, number: Any) -> Kind:
    """The kind that rounds the number as mpmath's mode "f", "c", "d", "u" or "n" asks."""
    if mode in ("d", "u"):  # towards 0, and away from it
        mode = "f" if (mode == "d") == (number > 0) else "c"
    # The mode "n", to nearest, is also every library's default, so there the kind decides.
    return {"f": Kind.LOWER_BOUND, "c": Kind.UPPER_BOUND}.get(mode) or Kind(number.kind)


def to_double(kind: Kind) -> Rounding:
    """The rounding to one of Python's floats."""
    return Rounding(kind, significant=53, lowest=-1074, base=2)
