"""Reading certain answers off a ball: its rounded digits, or its sign."""

from gmpy2 import mpq, mpz

from mkprob.arithmetic.backend import Arb, arb
from mkprob.arithmetic.balls import Ball
from mkprob.errors import TooLargeError
from mkprob.results.rounding import Digits, Rounding


def rounded(ball: Ball, rounding: Rounding, precision: int) -> Digits | None:
    """The digits that everything in the ball rounds to, or None if the ball is too wide."""
    if not (ball.value.is_finite() and ball.rest.is_finite()):
        return None
    if ball.value.is_zero():
        return rounding.apply(mpq(0))
    if abs(ball.rest) < 2**-8:
        scale, low, high = 0, *(1 - end for end in _ends(ball.rest, precision))
    else:
        mantissa, exponent = ball.value.abs_upper().man_exp()
        magnitude = int(exponent) + mantissa.bit_length()
        if abs(magnitude) > 2**62 and ball.value.contains(0):
            return None
        if magnitude < -(2**62):
            raise TooLargeError("the value is not 0, but below 10^-(10^18): too small to print")
        if magnitude > 2**62:
            raise TooLargeError("the value is above 10^(10^18) in size: too large to print")
        scale = magnitude if rounding.base == 2 else _floor_log10_of_power_of_two(magnitude)
        if 0 <= magnitude <= precision:  # dividing by ten would blur a whole number, which may tie
            scale = 0
        low, high = _ends(ball.value * arb(rounding.base) ** -scale, precision)
    digits = rounding.apply(low, scale)
    return digits if digits == rounding.apply(high, scale) else None


def sign(ball: Ball) -> int | None:
    """None if the ball holds 0 among other numbers."""
    value = ball.value
    return 0 if value.is_zero() else 1 if value > 0 else -1 if value < 0 else None


def _floor_log10_of_power_of_two(exponent: int) -> int:
    """Only a scale to work at: it may be off by one."""
    return exponent * 301029995663981195213738894724 // 10**30


def _ends(ball: Arb, precision: int) -> tuple[mpq, mpq]:
    """The ends of a ball that is below 2^precision in size.

    An end too near 0 to write down is replaced by one of the same sign. Both are far closer to 0
    than any digit being decided, so they round alike.
    """

    def rational(end: Arb) -> mpq:
        mantissa, exponent = (int(part) for part in end.man_exp())
        exponent = max(exponent, -2 * precision - mantissa.bit_length())
        return mpq(mpz(mantissa) << max(exponent, 0), mpz(1) << max(-exponent, 0))

    return rational(ball.lower()), rational(ball.upper())
