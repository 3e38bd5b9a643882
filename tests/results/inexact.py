"""Results with a known value that no ball holds exactly."""

from fractions import Fraction

from gmpy2 import mpq

from mkprob import Probability
from mkprob.results.rounding import Kind


def _through_q(ar, value, q):
    """Right only in an arithmetic with that q, and no ball of it is exact."""
    return ar.number(mpq(value.numerator, 21 * q * value.denominator)) * ar.number(21) * ar.power(1)


def lazy(value, kind=Kind.EXACT, q=2):
    return Probability(q, _through_q, Fraction(value), q, kind=kind)
