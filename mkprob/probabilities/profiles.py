"""Rank profiles: one rank for each block."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import islice

from mkprob.arithmetic.base import Arithmetic, Blocks, V, capacity
from mkprob.checks import integer
from mkprob.counting import error_blocks, sphere_formula
from mkprob.errors import ParameterError, brief
from mkprob.parameters import Parameters, of_parameters
from mkprob.results.probability import Probability

Tally = dict[tuple[int, int], int]
"""A profile up to order: (block length, rank) -> the number of such blocks."""


def tally(p: Parameters, name: str, ranks: Iterable[int], limit: int | None = None) -> Tally:
    """Check a profile against the blocks. A rank is at most `limit`, or else its block's length."""
    if isinstance(ranks, str | bytes) or not isinstance(ranks, Iterable):
        raise ParameterError(
            f"{name} = {brief(ranks)} is not a sequence with a rank for each block"
        )
    values = [integer(f"{name} entry", rank, 0) for rank in islice(ranks, p.ell + 1)]
    if len(values) != p.ell:
        found = len(values) if len(values) < p.ell else f"more than {p.ell}"
        raise ParameterError(f"{name} has {found} entries, but there are {p.ell} blocks")
    counts = Counter(zip(p.blocks, values, strict=True))
    for length, rank in counts:
        if limit is None and rank > length:
            raise ParameterError(f"{name} entry {brief(rank)} is above its block's length {length}")
        if limit is not None and rank > limit:
            raise ParameterError(f"{name} entry {brief(rank)} is above s*m = {limit}")
    return dict(counts)


def total_rank(profile: Tally) -> int:
    return sum(rank * count for (_, rank), count in profile.items())


def concentrated(
    counts: dict[int, int],
    total: int,
    top: Callable[[int], int] = lambda size: size,
    unit: Callable[[int], int] = lambda size: 1,
    *,
    long_first: bool = True,
) -> Tally:
    """Blocks filled to rank `top` one after another. Each rank takes `unit` from the total.

    >>> concentrated({2: 3}, 3)
    {(2, 2): 1, (2, 1): 1, (2, 0): 1}
    """
    profile: Counter[tuple[int, int]] = Counter()
    for size, count in sorted(counts.items(), reverse=long_first):
        full = min(count, total // (top(size) * unit(size)))
        profile[size, top(size)] += full
        total -= full * top(size) * unit(size)
        if full < count:
            rest, total = divmod(total, unit(size))
            profile[size, rest] += 1
            profile[size, 0] += count - full - 1
    return dict(+profile)


def error_profile(p: Parameters, profile: Iterable[int]) -> Tally:
    """The tally of a profile whose ranks sum to t."""
    counts = tally(p, "profile", profile)
    if total_rank(counts) != p.t:
        raise ParameterError(f"the profile sums to {total_rank(counts)}, not to t = {p.t}")
    return counts


@of_parameters
def profile_probability(p: Parameters, profile: Iterable[int]) -> Probability:
    """The chance that a uniform error of weight t has these block ranks.

    It is the product of NM_q(sm, n_i, t_i), over |E_t|.

    >>> p = Parameters(q=2, m=1, blocks=(2, 1), s=1, t=1)  # 3 of the 4 errors
    >>> profile_probability(p, (1, 0)).exact()
    mpq(3,4)
    """
    return Probability(p.q, _profile_probability, p, error_profile(p, profile))


def _profile_probability(ar: Arithmetic[V], p: Parameters, profile: Tally) -> V:
    rows = p.s * p.m
    if any(rank > rows for _, rank in profile):
        return ar.number(0)
    if p.ell == 1 or p.t in (0, capacity(error_blocks(p))):
        return ar.number(1)
    errors = ar.product(
        ar.weight(Blocks(1, size, rows), rank) ** count for (size, rank), count in profile.items()
    )
    return errors / sphere_formula(ar, p)
