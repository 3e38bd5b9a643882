"""The cap in N_t = min(Q^(n-k), sum of q^n_i - q^t_i), and means over the capped N_t."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from enum import Enum, auto
from functools import lru_cache

import gmpy2
from gmpy2 import mpz

from mkprob.arithmetic.base import Arithmetic, V
from mkprob.counting import rank_count
from mkprob.errors import TooLargeError
from mkprob.parameters import Parameters, block_counts, block_kinds, redundancy
from mkprob.ranks import Tally, concentrated, evenly, longest_first

_MAX_WORK = 10**9  # in products of machine words: about a second
_MAX_BITS = 10**8

Distribution = dict[tuple[int, int], mpz]
"""The number of errors for each pair (weight, excess). The excess is the sum of q^t_i - 1."""


class Cap(Enum):
    """Whether N_t equals its cap Q^(n-k) for no rank profile, for some, or for all."""

    NEVER = auto()
    SOMETIMES = auto()
    ALWAYS = auto()


def cap_binds(p: Parameters) -> Cap:
    """Whether the cap in N_t binds never, sometimes or always, over the profiles of weight t."""
    sizes, exponent = block_counts(p), p.m * redundancy(p)
    longest = max(sizes)
    # Comparing exponents settles most cases; the powers themselves can have 10^8 bits. For
    # t > n - k the bounds are 0 whatever the cap does.
    if p.t > redundancy(p) or longest + p.ell.bit_length() <= exponent:
        return Cap.NEVER
    if longest > max(exponent, p.t):
        return Cap.ALWAYS
    if longest * p.q.bit_length() * len(sizes) > _MAX_BITS:
        raise TooLargeError(f"deciding the cap in N_t needs q^{longest}, which is too long")
    least, greatest = _excess_range(p)
    room = _uncapped_at_zero(p) - mpz(p.q) ** exponent
    return Cap.NEVER if least >= room else Cap.ALWAYS if greatest <= room else Cap.SOMETIMES


def mean_over_capped(ar: Arithmetic[V], p: Parameters, cap: Cap, f: Callable[[V], V]) -> V:
    """The mean of f(N_t) over uniform errors, where the cap binds at least sometimes."""
    if cap is Cap.ALWAYS:
        return f(ar.power(p.m * redundancy(p)))
    counts = _capped_distribution(p)
    total = ar.sum_over(counts, lambda pair: f(ar.number(pair[0])) * ar.number(pair[1]))
    return total / ar.number(sum(errors for _, errors in counts))


def _uncapped_at_zero(p: Parameters) -> mpz:
    """The sum of q^n_i - 1. Before the cap, N_t is this number less the profile's excess."""
    return sum(count * (mpz(p.q) ** size - 1) for size, count in block_counts(p).items())


def _excess_range(p: Parameters) -> tuple[mpz, mpz]:
    """The least and the greatest excess, the sum of q^t_i - 1, over the profiles of weight t.

    By convexity, the most even profile has the least and the most concentrated one the greatest.
    """
    q, rows = mpz(p.q), p.s * p.m
    blocks = longest_first(block_kinds(p))

    def excess(spread: Callable[..., Tally]) -> mpz:
        profile = spread(blocks, p.t, lambda block: min(block.max_rank, rows))
        return sum(count * (q**rank - 1) for (_, rank), count in profile.items())

    return excess(evenly), excess(concentrated)


@lru_cache(maxsize=4)
def _capped_distribution(p: Parameters) -> list[tuple[mpz, mpz]]:
    """Each value of N_t, with the number of errors that have it."""
    step = 300 + (p.t * (p.s * p.m + max(block_counts(p))) * p.q.bit_length() // 128) ** 1.5
    spent = 0.0

    def spend(products: int) -> None:
        nonlocal spent
        spent += products * step
        if spent > _MAX_WORK:
            raise TooLargeError(
                "the cap in N_t binds for only some profiles, and N_t takes too many values here"
            )

    def times(left: Distribution, right: Distribution) -> Distribution:
        spend(len(left) * len(right))
        product: Distribution = defaultdict(mpz)
        for (weight, excess), errors in left.items():
            for (more_weight, more_excess), more_errors in right.items():
                if weight + more_weight <= p.t:
                    product[weight + more_weight, excess + more_excess] += errors * more_errors
        return product

    def by_blocks_in_error(size: int, count: int) -> Iterator[tuple[tuple[int, int], mpz]]:
        """The distribution on `count` blocks of this size, in parts by how many are not zero."""
        ranks = range(1, min(size, p.s * p.m, p.t) + 1)
        spend(4 * len(ranks))
        block = {(a, p.q**a - 1): rank_count(p.s * p.m, size, a, p.q) for a in ranks}
        power: Distribution = {(0, 0): mpz(1)}
        for hit in range(min(count, p.t) + 1):
            power = times(power, block) if hit else power
            yield from ((key, gmpy2.comb(count, hit) * errors) for key, errors in power.items())

    whole: Distribution = {(0, 0): mpz(1)}
    for size, count in block_counts(p).items():
        group: Distribution = defaultdict(mpz)
        for key, errors in by_blocks_in_error(size, count):
            group[key] += errors
        whole = times(whole, group)

    top, cap = _uncapped_at_zero(p), mpz(p.q) ** (p.m * redundancy(p))
    counts: dict[mpz, mpz] = defaultdict(mpz)
    for (weight, excess), errors in whole.items():
        if weight == p.t:
            counts[min(cap, top - excess)] += errors
    return sorted(counts.items())
