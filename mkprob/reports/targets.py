"""A limit on a failure probability, as `solve` and `size` repeat it."""

from gmpy2 import mpq

from mkprob.arithmetic.exact import exact_log2
from mkprob.results.certified import Certified
from mkprob.results.rounding import Kind, Rounding
from mkprob.sizing.targets import Target


def target_data(target: Target) -> str:
    """The fraction, for JSON. A result's fraction may be out of reach, so it has 17 digits."""
    return target.value if isinstance(target, Certified) else str(mpq(target))


def target_text(target: Target) -> str:
    if isinstance(target, Certified):
        return f"about {target}"
    if target.numerator == 1 and (exponent := exact_log2(target.denominator)):
        return f"2^-{exponent}"
    down, up = (Rounding(kind, 6).apply(target) for kind in (Kind.LOWER_BOUND, Kind.UPPER_BOUND))
    if down == up:
        return down.trimmed().general()
    if target.denominator < 10**15:
        return str(target)
    return f"about {Rounding(Kind.EXACT, 6).apply(target).trimmed().general()}"
