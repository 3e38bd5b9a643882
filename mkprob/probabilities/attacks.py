"""The chance that one try of a generic attack succeeds. docs/sizing.md derives each."""

from bisect import bisect
from collections.abc import Callable, Iterable
from functools import cache

from mkprob.arithmetic.base import Arithmetic, Blocks, JointBlocks, V
from mkprob.arithmetic.certified import evaluate
from mkprob.arithmetic.probability import Count, Probability
from mkprob.counting import lazy_sphere_size
from mkprob.errors import ParameterError
from mkprob.parameters import Parameters, of_parameters, redundancy
from mkprob.probabilities.decoding import success
from mkprob.probabilities.profiles import Tally, tally, total_rank


@of_parameters
def support_guess(p: Parameters, profile: Iterable[int]) -> Probability:
    """Prange: the chance that a guessed support with these dimensions contains the error's.

    The dimensions may sum to at most n - k.

    >>> p = Parameters(q=2, m=1, n=4, metric="hamming", k=1, s=1, t=2)  # 3 of the 6 pairs
    >>> support_guess(p, (1, 1, 1, 0)).exact()
    mpq(1,2)
    """
    guess = tally(p, "guess", profile)
    _check_limit("sums to", total_rank(guess), "n - k", redundancy(p))
    return of_tally("support_guess", p, guess, lazy_sphere_size(p))


@of_parameters
def column_guess(p: Parameters, profile: Iterable[int]) -> Probability:
    """The chance that subspaces of GF(q)^(sm) of these dimensions hold the blocks' column spaces.

    The sum of v_i n_i may be at most sm(n - k).

    >>> p = Parameters(q=2, m=31, n=33, metric="rank", k=15, s=1, t=10)
    >>> f"{column_guess(p, [16]).log2():.2f}"
    '-150.02'
    """
    guess = tally(p, "guess", profile, limit=p.s * p.m)
    unknowns = sum(size * v * count for (size, v), count in guess.items())
    _check_limit("has a sum of v_i n_i of", unknowns, "sm(n - k)", p.s * p.m * redundancy(p))
    return of_tally("column_guess", p, guess, lazy_sphere_size(p))


@of_parameters
def guess_and_decode(p: Parameters, profile: Iterable[int]) -> Probability:
    """The chance that the decoder returns the error after erasing a support of these dimensions.

    They must sum to less than n - k. It is over uniform parity-check matrices, whatever
    `ensemble` and `d` say.

    >>> p = Parameters(q=2, m=1, n=5, metric="hamming", k=1, s=1, t=2)
    >>> guess_and_decode(p, (1, 1, 0, 0, 0)).exact()
    mpq(2079,16384)
    """
    guess = tally(p, "guess", profile)
    _check_limit("sums to", total_rank(guess), "n - k - 1", redundancy(p) - 1)
    return of_tally("guess_and_decode", p, guess, lazy_sphere_size(p))


def of_tally(attack: str, p: Parameters, guess: Tally, sphere: Count) -> Probability:
    """For a guess known to be valid. A search passes one `sphere`, so it is computed once."""
    if attack == "guess_and_decode" and total_rank(guess) == 0:
        return success(p.replace(d=None, ensemble="matrix"))
    return Probability(p.q, _FORMULAS[attack], p, guess, sphere)


def _check_limit(verb: str, value: int, name: str, limit: int) -> None:
    if value > limit:
        raise ParameterError(f"the guess {verb} {value}, above {name} = {limit}")


def _support_guess(ar: Arithmetic[V], p: Parameters, guess: Tally, sphere: Count) -> V:
    inside: list[Blocks[V]] = [Blocks(c, v, p.s * p.m) for (_, v), c in guess.items() if v]
    return ar.profile_sum(inside, p.t) / evaluate(ar, sphere)


def _column_guess(ar: Arithmetic[V], p: Parameters, guess: Tally, sphere: Count) -> V:
    inside: list[Blocks[V]] = [Blocks(c, size, v) for (size, v), c in guess.items() if v]
    return ar.profile_sum(inside, p.t) / evaluate(ar, sphere)


def _row_guess(ar: Arithmetic[V], p: Parameters, guess: Tally, sphere: Count) -> V:
    """The first row alone is zero outside the blocks that are guessed whole."""
    groups: list[Blocks[V]] = [
        Blocks(c, size, (p.s - (v < size)) * p.m) for (size, v), c in guess.items()
    ]
    return ar.profile_sum(groups, p.t) / evaluate(ar, sphere)


def _guess_and_decode(ar: Arithmetic[V], p: Parameters, guess: Tally, sphere: Count) -> V:
    # The error has weight t - u inside the guess and u outside. Blocks guessed whole have b = 0
    # and blocks left alone a = 0, so only those guessed in part need two variables.
    m, t, rows, checks, v = p.m, p.t, p.s * p.m, redundancy(p), total_rank(guess)
    whole = {size: count for (size, g), count in guess.items() if g == size}
    alone = {size: count for (size, g), count in guess.items() if g == 0}
    in_part = {(size, g): count for (size, g), count in guess.items() if 0 < g < size}
    in_whole = sum(min(size, rows) * count for size, count in whole.items())
    in_alone = sum(size * count for size, count in alone.items())
    max_a = sum(g * count for (_, g), count in in_part.items())
    max_b = sum((size - g) * count for (size, g), count in in_part.items())
    weights = range(max(0, t - in_whole - max_a), min(p.s, t, checks - v - 1) + 1)
    inside = ar.profile_sums([Blocks(count, size, rows) for size, count in whole.items()], t)

    @cache
    def errors(size: int, g: int, a: int, b: int) -> V:
        """q^((g-a)b) [g, a] [size-g, b], times Q^s - q^j for b <= j < a + b."""
        return ar.power(g * b) * ar.gaussian(size - g, b) * ar.weight(Blocks(1, g, rows - b), a)

    def terms(same_chances: range) -> V:
        dimension = m * (checks - v - same_chances[-1])

        @cache
        def separated(left: int) -> V:
            return ar.almost_one() if same_chances is certain else ar.independent(left, dimension)

        def unguessed(size: int) -> Callable[[int], V]:
            return lambda b: separated(size - b)

        def mixed(size: int, g: int) -> Callable[[int, int], V]:
            return lambda a, b: errors(size, g, a, b) * separated(size - g - b)

        top = same_chances[-1]
        outside = ar.profile_sums(
            [Blocks(c, n, factor=unguessed(n)) for n, c in alone.items()], top
        )
        groups = [JointBlocks(c, g, n - g, mixed(n, g)) for (n, g), c in in_part.items()]
        joint = ar.joint_profile_sums(groups, t, top)

        def term(u: int) -> V:
            a_values = range(max(0, t - u - in_whole), min(max_a, t - u) + 1)
            coefficient = ar.sum_over(
                range(max(0, u - in_alone), min(max_b, u) + 1),
                lambda b: (
                    outside(u - b)
                    * ar.sum_over(a_values, lambda a: joint(a, b) * inside(t - u - a))
                ),
            )
            full_rank = ar.power(rows * u) * ar.independent(u, p.s, m)
            return ar.independent(v + u, checks, m) * full_rank * coefficient

        return ar.sum_over(same_chances, term)

    # While many checks are left over, the last product in C_u is 1 to within the precision, and
    # all those u share one polynomial.
    longest = max(size - g for size, g in guess)
    split = bisect(
        weights, False, key=lambda u: not ar.negligible(m * (checks - v - u) - longest - 1)
    )
    certain = weights[:split]
    each = ar.sum_over(weights[split:], lambda u: terms(range(u, u + 1)))
    return (each + terms(certain) if certain else each) / evaluate(ar, sphere)


_FORMULAS = {
    "support_guess": _support_guess,
    "column_guess": _column_guess,
    "guess_and_decode": _guess_and_decode,
    "row_guess": _row_guess,
}
