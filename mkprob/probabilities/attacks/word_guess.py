"""Guess the support of one word of the error code: the idea of Interleaved Prange."""

import math
from collections.abc import Callable, Iterable
from functools import cache

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.parameters import Parameters, of_parameters, redundancy
from mkprob.probabilities.attacks.guesses import supports
from mkprob.probabilities.attacks.method import Method
from mkprob.probabilities.attacks.outside import OutsideWeights
from mkprob.probabilities.error_code import spanning
from mkprob.probabilities.profiles import Tally, total_rank
from mkprob.results.certified import evaluate
from mkprob.results.probability import Count, Probability


@of_parameters
def word_guess(p: Parameters, profile: Iterable[int]) -> Probability:
    """The chance that a guessed support with these dimensions gives away a word xE that is not 0.

    They may sum to at most n - k. It is over uniform parity-check matrices, whatever `ensemble`
    and `d` say.

    >>> p = Parameters(q=2, m=1, n=5, metric="hamming", k=1, s=2, t=3)
    >>> word_guess(p, (1, 1, 0, 0, 0)).exact()
    mpq(63,256)
    """
    return METHOD.of_profile(p, profile)


def _chance(p: Parameters, guess: Tally, sphere: Count) -> Probability:
    return Probability(p.q, _formula, p, guess, sphere)


def _formula(ar: Arithmetic[V], p: Parameters, guess: Tally, sphere: Count) -> V:
    """The sum over u < t and ρ < s of I_Q(v+ρ, n-k) [s, ρ]_Q span_ρ (T_u(σ, s) - T_u(σ, ρ))."""
    m, s, t, v, checks = p.m, p.s, p.t, total_rank(guess), redundancy(p)
    weights, confined = _confined(ar, p, guess)
    highest = min(s - 1, checks - v)

    @cache
    def injective_spaces(rank: int) -> V:
        return ar.independent(v + rank, checks, m) * ar.gaussian(s, rank, m)

    def of_rank(u: int, rank: int) -> V:
        """Errors of weight u and this rank outside the guess, and of a higher rank as a whole."""

        def of_higher_rank(sigma: int) -> V:
            if ar.negligible(m * (s - rank) * (t - u)):
                return confined(u, sigma, s) * ar.almost_one()
            return confined(u, sigma, s) - confined(u, sigma, rank)

        return injective_spaces(rank) * spanning(ar, m, rank, u, of_higher_rank)

    def of_weight(u: int) -> V:
        first = min(highest, u)
        return ar.truncated_sum(
            first + 1,
            lambda drop: of_rank(u, first - drop),
            lambda drop: m * drop * (s + u - 2 * first + drop) - 7,
        )

    # Two sums, as only the light weights bring new values of σ, and `Cost` samples each sum.
    light = max(0, highest + 1 - weights.start)
    total = ar.sum_over(weights[:light], of_weight) + ar.sum_over(weights[light:], of_weight)
    return total / evaluate(ar, sphere)


def _confined(
    ar: Arithmetic[V], p: Parameters, guess: Tally
) -> tuple[range, Callable[[int, int, int], V]]:
    """The weights u < t that occur, and T_u(σ, τ).

    That counts the errors whose columns lie in a given τ-space, and modulo the guess in a σ-space.
    """
    m, longest = p.m, max(size - v for size, v in guess)

    @cache
    def errors(tau: int) -> OutsideWeights[V]:
        return OutsideWeights(ar, guess, p.t, tau * m, most=p.t - 1)

    @cache
    def counts(sigma: int | None, tau: int) -> Callable[[int], V]:
        @cache
        def independent(b: int) -> V:
            return ar.almost_one() if sigma is None else ar.independent(b, sigma * m)

        return cache(errors(tau).counts(lambda free, b: independent(b), p.t - 1))

    def confined(u: int, sigma: int, tau: int) -> V:
        if tau == 0 or (sigma == 0 and u > 0):
            return ar.number(0)
        # In a large space the columns of a block are independent to within the precision, and
        # all those σ share one polynomial.
        is_large = ar.negligible(sigma * m - longest - 1)
        return ar.power(sigma * m * u) * counts(None if is_large else sigma, tau)(u)

    return errors(p.s).weights, confined


def _likely_total(p: Parameters) -> int:
    """All checks but those for the other words, and over a small field a few to spare."""
    spare = round(5 / (p.m * math.log2(p.q)) ** 2)
    return max(1, redundancy(p) - max(0, min(p.s, p.t) - 1) - spare)


METHOD = Method(
    "word_guess",
    "word",
    _chance,
    supports,
    likely_total=_likely_total,
    for_random_matrices=True,
    finds_light_words=True,
    is_slow=True,
)
