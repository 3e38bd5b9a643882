"""The definitions, as sums over listed profiles in Python's own fractions. Nothing from mkprob."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from functools import cache
from itertools import product
from math import prod

from hypothesis import strategies as st


def gaussian(n, k, q):
    if not 0 <= k <= n:
        return 0
    return prod(q**n - q**j for j in range(k)) // prod(q**k - q**j for j in range(k))


def matrices(rows, cols, rank, q):
    return gaussian(cols, rank, q) * prod(q**rows - q**j for j in range(rank))


def profiles(blocks, t):
    return [ranks for ranks in product(*(range(n + 1) for n in blocks)) if sum(ranks) == t]


def drawn_profiles(p):
    return profiles(p.blocks, p.t) if p.ranks is None else [p.ranks]


def is_drawn(p, first, second):
    """Whether an error can have the sum of these two profiles."""
    return p.ranks in (None, tuple(map(int.__add__, first, second)))


def over_profiles(p, weight, t=None):
    listed = drawn_profiles(p) if t is None else profiles(p.blocks, t)
    return sum(prod(map(weight, p.blocks, ranks)) for ranks in listed)


def sphere(p, t=None):
    return over_profiles(p, lambda n, a: matrices(p.s * p.m, n, a, p.q), t)


def phi(p):
    return over_profiles(p, lambda n, a: gaussian(n, a, p.q))


def profile_probability(p, ranks):
    errors = prod(matrices(p.s * p.m, n, a, p.q) for n, a in zip(p.blocks, ranks, strict=True))
    return Fraction(errors, sphere(p))


def full_rank_given_profile(p, ranks):
    Q = p.q**p.m
    independent = prod(Q**p.s - Q**j for j in range(p.t))
    return Fraction(independent, prod(Q**p.s - p.q**j for a in ranks for j in range(a)))


def error_profiles(p):
    return [ranks for ranks in drawn_profiles(p) if max(ranks) <= p.s * p.m]


def full_rank(p):
    return sum(profile_probability(p, r) * full_rank_given_profile(p, r) for r in error_profiles(p))


def p1(p, count):
    return prod(1 - Fraction(p.q**p.m) ** (j - (p.n - p.k)) for j in range(count))


def condition(p):
    q, Q, r = p.q, p.q**p.m, p.n - p.k - p.t
    if r <= 0:
        return 0

    def g(rho):
        return over_profiles(
            p, lambda n, a: gaussian(n, a, q) * prod(Q**rho - q**j for j in range(n - a))
        )

    scale = p1(p, p.t) / Fraction(Q ** (r * (p.n - p.t)) * phi(p))
    if p.ensemble == "matrix":
        return scale * g(r)
    return scale * spanning(r, Q, g) / prod(1 - Fraction(Q) ** (j - p.n) for j in range(p.n - p.k))


def vectors(p, ranks):
    """N_t"""
    uncapped = sum(p.q**n - p.q**a for n, a in zip(p.blocks, ranks, strict=True))
    return min(p.q ** (p.m * (p.n - p.k)), uncapped)


def _mean(p, function):
    event = Fraction(p.q) ** (-p.m * (p.n - p.k - p.t))
    terms = (profile_probability(p, r) * function(vectors(p, r), event) for r in error_profiles(p))
    return p1(p, p.t) * sum(terms)


def condition_lower(p):
    return _mean(p, lambda count, event: 1 - count * event)


def condition_approx(p):
    return _mean(p, lambda count, event: (1 - event) ** count)


def guess_and_decode(p, guess):
    q, Q, v = p.q, p.q**p.m, sum(guess)
    total = 0
    for u in range(min(p.s, p.t, p.n - p.k - v) + 1):
        rho, coefficient = p.n - p.k - v - u, 0
        free = [n - g for n, g in zip(p.blocks, guess, strict=True)]
        for inside, outside in product(profiles(guess, p.t - u), profiles(free, u)):
            coefficient += is_drawn(p, inside, outside) * prod(
                q ** ((g - a) * b) * gaussian(g, a, q) * gaussian(f, b, q)
                * prod(Q**p.s - q**j for j in range(b, a + b))
                * prod(1 - Fraction(q) ** (j - p.m * rho) for j in range(f - b))
                for g, f, a, b in zip(guess, free, inside, outside, strict=True)
            )  # fmt: skip
        total += p1(p, v + u) * prod(Q**p.s - Q**j for j in range(u)) * coefficient
    return Fraction(total) / sphere(p)


def spanning(rank, Q, within):
    return sum(
        (-1) ** j * Q ** (j * (j - 1) // 2) * gaussian(rank, j, Q) * within(rank - j)
        for j in range(rank + 1)
    )


def rank_probability(p, rank):
    def errors(rows):
        return over_profiles(p, lambda n, a: matrices(rows * p.m, n, a, p.q))

    Q = p.q**p.m
    return Fraction(gaussian(p.s, rank, Q) * spanning(rank, Q, errors), sphere(p))


def error_words(p, weight):
    q, Q, below = p.q, p.q**p.m, (p.s - 1) * p.m
    first_row_has_it = sum(
        prod(
            matrices(p.m, n, a, q) * q ** (a * below) * matrices(below, n - a, b, q)
            for n, a, b in zip(p.blocks, first, rest, strict=True)
        )
        for first, rest in product(profiles(p.blocks, weight), profiles(p.blocks, p.t - weight))
        if is_drawn(p, first, rest)
    )
    return Fraction(gaussian(p.s, 1, Q) * first_row_has_it, sphere(p))


def word_guess(p, guess):
    q, Q = p.q, p.q**p.m

    @cache
    def block(n, v, rank, sigma, tau):
        return sum(
            q ** ((v - rank + b) * b) * gaussian(v, rank - b, q) * gaussian(n - v, b, q)
            * prod(Q**sigma - q**j for j in range(b))
            * prod(Q**tau - q**j for j in range(b, rank))
            for b in range(max(0, rank - v), rank + 1)
        )  # fmt: skip

    def confined(sigma, tau):
        return sum(
            prod(block(*each, sigma, tau) for each in zip(p.blocks, guess, ranks, strict=True))
            for ranks in drawn_profiles(p)
        )

    def of_rank(rho):
        higher = spanning(rho, Q, lambda sigma: confined(sigma, p.s) - confined(sigma, rho))
        return p1(p, sum(guess) + rho) * gaussian(p.s, rho, Q) * higher

    return Fraction(sum(map(of_rank, range(p.s)))) / sphere(p)


def fraction(value):
    return Fraction(int(value.numerator), int(value.denominator))


def rounded(value, digits, kind="exact"):
    """A fraction to significant digits, by the standard library's decimal module."""
    mode = {"upper bound": ROUND_CEILING, "lower bound": ROUND_FLOOR}.get(kind, ROUND_HALF_EVEN)
    context = Context(prec=digits, rounding=mode, Emin=-(10**9), Emax=10**9)
    return context.divide(Decimal(int(value.numerator)), Decimal(int(value.denominator)))


@st.composite
def small_keywords(draw, longest=4, most_blocks=4):
    """Keywords for a valid parameter set with k, small enough to list its profiles."""
    lengths = st.integers(1, longest)
    equal = st.builds(lambda size, count: [size] * count, lengths, st.integers(1, most_blocks))
    unequal = st.lists(lengths, min_size=2, max_size=most_blocks)
    blocks = draw((equal | unequal).filter(lambda blocks: sum(blocks) > 1))
    m, s = draw(st.integers(1, 3)), draw(st.integers(1, 7))
    heaviest = sum(min(n, s * m) for n in blocks)
    t = draw(st.integers(0, heaviest) | st.integers(min(2, heaviest), min(4, heaviest)))
    return {
        "q": draw(st.sampled_from([2, 2, 3, 4, 5, 9])),
        "m": m,
        "s": s,
        "t": t,
        "blocks": blocks,
        "k": draw(st.integers(1, sum(blocks) - 1) | st.integers(1, max(1, sum(blocks) - t - 1))),
        "ensemble": draw(st.sampled_from(["matrix", "code"])),
    }


@st.composite
def keywords_with_ranks(draw, **sizes):
    """The same with a rank for each block in place of t."""
    keywords = draw(small_keywords(**sizes))
    rows = keywords["s"] * keywords["m"]
    possible = [r for r in profiles(keywords["blocks"], keywords.pop("t")) if max(r) <= rows]
    return keywords | {"ranks": draw(st.sampled_from(possible))}
