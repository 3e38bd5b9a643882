"""Clopper-Pearson confidence intervals."""

from functools import lru_cache

from gmpy2 import mpq

CONFIDENCE = mpq(95, 100)
_PRECISION = 160


@lru_cache(maxsize=256)
def clopper_pearson(hits: int, trials: int, confidence: mpq = CONFIDENCE) -> tuple[mpq, mpq]:
    """The ends of the Clopper-Pearson interval for so many hits in so many trials.

    At the lower end, at least so many hits have a chance of (1 - confidence) / 2. At the upper end,
    at most so many have that chance.

    >>> [round(float(end), 4) for end in clopper_pearson(5, 10)]
    [0.1871, 0.8129]
    """
    tail = (1 - confidence) / 2
    return _lower_end(hits, trials, tail), 1 - _lower_end(trials - hits, trials, tail)


def _lower_end(hits: int, trials: int, tail: mpq) -> mpq:
    """The rate at which Pr[at least so many hits] = tail.

    The log of that chance is concave in the log of the rate, so Newton's method converges there.
    """
    if hits == 0:
        return mpq(0)
    from mpmath import MPContext

    mp = MPContext()  # its own, so that the user's precision is neither used nor changed
    mp.prec = _PRECISION
    target, small = mp.mpf(int(tail.numerator)) / int(tail.denominator), mp.mpf(2) ** -100
    binomial, rate = mp.binomial(trials, hits), mp.mpf(hits) / (trials + 1)
    while True:
        first = binomial * rate**hits * (1 - rate) ** (trials - hits)
        odds, term, total = rate / (1 - rate), mp.one, mp.one
        for count in range(hits, trials):
            term *= odds * (trials - count) / (count + 1)
            total += term
            if term < small:
                break
        step = mp.log(target / (first * total)) * total / hits
        rate *= mp.exp(step)
        if step**2 < small:
            mantissa, exponent = rate.man_exp
            return int(mantissa) * mpq(2) ** int(exponent)
