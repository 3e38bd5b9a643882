"""The answers that hold for every number in a ball: its rounded digits, and its sign."""

from gmpy2 import mpq, mpz

from mkprob.arithmetic.backend import Arb, arb
from mkprob.arithmetic.balls import Ball
from mkprob.errors import TooLargeError
from mkprob.results.rounding import Digits, Rounding

_MAX_MAGNITUDE = 2**62  # of a binary exponent; 2^(2^62) is past 10^(10^18)


def rounded(ball: Ball, rounding: Rounding, precision: int) -> Digits | None:
    """The digits that everything in the ball rounds to, or None if the ball is too wide.

    Rounding is monotonic, so it is enough that the two ends agree. `precision` must be at least
    the number of bits that the rounding keeps of a number near 1.
    """
    if not (ball.value.is_finite() and ball.rest.is_finite()):
        return None
    if ball.value.is_zero():
        return rounding.apply(mpq(0))
    if abs(ball.rest) < 2**-8:  # near 1, the ball around 1 - x is the more accurate one
        scale, low, high = 0, *(1 - end for end in _ends(ball.rest, precision))
    else:
        mantissa, exponent = ball.value.abs_upper().man_exp()
        magnitude = int(exponent) + mantissa.bit_length()
        if abs(magnitude) > _MAX_MAGNITUDE and ball.value.contains(0):
            return None
        if magnitude < -_MAX_MAGNITUDE:
            raise TooLargeError("the value is not 0, but below 10^-(10^18): too small to print")
        if magnitude > _MAX_MAGNITUDE:
            raise TooLargeError("the value is above 10^(10^18) in size: too large to print")
        scale = magnitude if rounding.base == 2 else _decimal_exponent(magnitude)
        # Dividing by a power of ten would give an exact integer a radius, and hide a tie.
        if 0 <= magnitude <= precision:
            scale = 0
        low, high = _ends(ball.value * arb(rounding.base) ** -scale, precision)
    digits = rounding.apply(low, scale)
    return digits if digits == rounding.apply(high, scale) else None


def sign(ball: Ball) -> int | None:
    """The sign of every number in the ball, or None if it holds 0 among other numbers."""
    value = ball.value
    return 0 if value.is_zero() else 1 if value > 0 else -1 if value < 0 else None


def _decimal_exponent(exponent: int) -> int:
    """About log10(2^exponent). It only scales the ball, so it may be off by one."""
    return exponent * 301029995663981195213738894724 // 10**30


def _ends(ball: Arb, precision: int) -> tuple[mpq, mpq]:
    """The ends of a ball that is below 2^precision in size, rounded outwards to fractions.

    An end below 2^(-2 precision) in size may be too long to write down. It is replaced by one of
    that size and the same sign, which changes no answer of `rounded`:

    - If the ball is around 1 - x, the rounding of x changes nowhere strictly between 1 and
      1 ± 2^(-2 precision), as its last place is worth far more.
    - Otherwise the ball is scaled so that its other end is above 1/100 in size. Two numbers so
      unlike round alike only if both are below the last place, and then so is the true end.
    """

    def rational(end: Arb) -> mpq:
        mantissa, exponent = (int(part) for part in end.man_exp())
        exponent = max(exponent, -2 * precision - mantissa.bit_length())
        return mpq(mpz(mantissa) << max(exponent, 0), mpz(1) << max(-exponent, 0))

    return rational(ball.lower()), rational(ball.upper())
