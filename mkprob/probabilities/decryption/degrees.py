"""The states of the chain, which are the s degrees λ of a reduced basis, and its steps T_k.

A step depends only on the differences within λ, so a state is kept as a *shape*: how many degrees
there are of each value, from the least to the greatest. λ = (4, 4, 6) has the shape (2, 0, 1), and
so has (5, 5, 7). The weight, which is the sum of λ, tells them apart.
"""

from collections.abc import Iterator

from mkprob.arithmetic.base import Arithmetic, V

Shape = tuple[int, ...]


def gap_to_top(shape: Shape) -> int:
    """s max(λ) - Σ λ. Some degree exceeds ρ exactly if this is above sρ - Σ λ."""
    return sum(depth * count for depth, count in enumerate(reversed(shape)))


def choices(shape: Shape, k: int) -> Iterator[tuple[int, ...]]:
    """The ways to raise k degrees by one, each as how many it raises of each value."""
    if len(shape) == 1:
        yield (k,)
        return
    for lowest in range(max(0, k - sum(shape[1:])), min(k, shape[0]) + 1):
        for others in choices(shape[1:], k - lowest):
            yield lowest, *others


def after(shape: Shape, raised: tuple[int, ...]) -> Shape:
    """The shape that a choice leads to."""
    counts = [c - j + below for c, j, below in zip(shape, raised, (0, *raised), strict=False)]
    if raised[-1]:
        counts.append(raised[-1])
    return tuple(counts if counts[0] else counts[1:])


def subspaces(ar: Arithmetic[V], m: int, shape: Shape, raised: tuple[int, ...]) -> V:
    """The weight of a choice in T_k: how many subspaces of GF(Q)^s have their pivots there."""
    weight, exponent, raised_below = ar.number(1), 0, 0
    for count, j in zip(shape, raised, strict=True):
        if 0 < j < count:
            weight *= ar.gaussian(count, j, m)
        exponent += raised_below * (count - j)
        raised_below += j
    return weight * ar.power(m * exponent)


def recurrence_factor(ar: Arithmetic[V], m: int, rank: int, k: int) -> V:
    """The factor of T_k G_(r-k) in (q^r - 1) G_r, for r = `rank`. It is positive, as r <= m."""
    return (ar.power(m * k) - ar.power(rank - k)) * ar.power(m * (k * (k - 1) // 2))


def total_mass(ar: Arithmetic[V], rows: int, rank: int) -> V:
    """The sum of the weights of G_r, for r = `rank` and sm = `rows`."""
    return ar.power(rank * (rank - 1) // 2) * ar.gaussian(rows, rank)
