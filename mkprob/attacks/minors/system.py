"""The linear system of MaxMinors on a few blocks of known ranks, and the cheapest way to solve it.

docs/attacks.md derives it. The code on these blocks has some `dimension`. Guessing a column
lowers that by one, while puncturing a column or spending a zero does not.
"""

import math
from bisect import bisect
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache, reduce
from itertools import accumulate, product
from typing import NamedTuple

from mkprob.arithmetic.backend import Polynomial, fmpz_poly
from mkprob.arithmetic.bisection import first_true

_PAST_THE_LEAST = 3  # bits of work above the best, at which no further guess is tried
_FEW_SHARES = 100
_EFFORT_OF_A_LOOK_UP = 4  # for each block


class Kept(NamedTuple):
    """A block that enters the system, and how many of its columns each move takes away."""

    length: int
    rank: int
    zeros: int = 0
    guessed: int = 0
    punctured: int = 0

    @property
    def rank_left(self) -> int:
        return self.rank - self.zeros

    @property
    def spare_columns(self) -> int:
        """The columns beyond its rank that no move has taken."""
        return self.length - self.rank - self.guessed - self.punctured


class System(NamedTuple):
    log2_work: float
    """log2 of the guesses times the operations in GF(q) that solve one system."""
    blocks: tuple[Kept, ...]


def unknowns(shape: Sequence[tuple[int, int]]) -> int:
    """U, the number of products of one minor from each block of length n_i and rank r_i."""
    return math.prod(math.comb(length, rank) for length, rank in shape)


def independent_equations(shape: Sequence[tuple[int, int]], checks: int) -> int:
    """N, the number of independent equations over GF(Q). The count is checked, and not proved.

    It is C(h, r), less the equations that have fewer than r_i rows in some block i.

    >>> independent_equations([(8, 2), (8, 2)], 7)  # C(7, 4)
    35
    >>> independent_equations([(3, 2), (9, 2)], 7)  # 1 + 3 * 4 have 0 or 1 rows in the first block
    22
    """
    total_rank = sum(rank for _, rank in shape)
    by_length = {0: fmpz_poly([1])}  # n_S -> the signed sum over those sets S
    for length, rank in shape:
        for so_far, terms in list(by_length.items()):
            if so_far + length <= checks:
                more = terms * _binomials(length, rank)
                by_length[so_far + length] = by_length.get(so_far + length, 0) - more
    del by_length[0]
    return math.comb(checks, total_rank) + sum(
        int((terms * _binomials(checks - length, total_rank + 1))[total_rank])
        for length, terms in by_length.items()
    )


@lru_cache(maxsize=256)
def _binomials(n: int, terms: int) -> Polynomial:
    """The first terms of (1 + x)^n."""
    row = accumulate(range(terms - 1), lambda entry, j: entry * (n - j) // (j + 1), initial=1)
    return fmpz_poly(list(row))


class Solver:
    """A search over the zeros, guesses and punctures, which keeps count of its own effort."""

    def __init__(self, q: int, m: int, omega: float) -> None:
        self._q_bits, self._m, self._omega = math.log2(q), m, omega
        self._counts = cache(self._counted)
        self._dimension, self._ceiling = 0, math.inf
        self.effort = 0
        """About the microseconds that the counting has taken so far."""

    def cheapest(
        self, blocks: Sequence[Kept], dimension: int, zeros: int, ceiling: float = math.inf
    ) -> System | None:
        """The least work found, or None if no system is solvable in less than `ceiling` bits."""
        self._dimension, self._ceiling, best = dimension, ceiling, None
        for reduced in dict.fromkeys(_with_zeros(blocks, zeros)):
            if all(block.rank_left < self._m for block in reduced):
                for system in self._with_guesses(reduced):
                    if system.log2_work < self._ceiling:
                        self._ceiling, best = system.log2_work, system
        return best

    def _with_guesses(self, blocks: tuple[Kept, ...]) -> Iterator[System]:
        """Solvable systems. log U is concave, so the guesses use up one block after another."""
        free = [block for block in blocks if not block.rank_left]  # they are 0 in the word
        others = sorted((block for block in blocks if block.rank_left), key=_rank)
        spare = sum(block.spare_columns for block in free)
        for order in _each_first(others):
            yield from self._along(spare, [*free, *order])

    def _along(self, free: int, order: list[Kept]) -> Iterator[System]:
        """Solvable systems with guesses in this order, of which the first `free` cost nothing.

        More guesses allow more puncturing, with a gain that is convex in their number. So the work
        is least near the fewest guesses that suffice, or near the most that there can be.
        """
        most = min(self._dimension, sum(block.spare_columns for block in order))
        counts = range(min(free, most), most + 1)

        def price(count: int) -> float:
            return self._log2_guesses(_guessed(order, count))

        counts = counts[: bisect(counts, self._ceiling, key=price)]
        if not counts or not self._is_solvable(_guessed(order, counts[-1])):
            return
        fewest = first_true(lambda count: self._is_solvable(_guessed(order, count)), counts)
        assert fewest is not None
        best = math.inf
        for end in (range(fewest, most + 1), range(most, fewest, -1)):
            previous = math.inf
            for count in end:
                blocks = _guessed(order, count)
                if self._log2_guesses(blocks) > self._ceiling or not self._is_solvable(blocks):
                    break
                yield (system := self._punctured(blocks))
                if system.log2_work > max(best + _PAST_THE_LEAST, previous):
                    break
                best, previous = min(best, system.log2_work), system.log2_work

    def _punctured(self, blocks: tuple[Kept, ...]) -> System:
        """The cheapest system from puncturing one block after another, while it stays solvable."""
        free = [block for block in blocks if not (block.rank_left and block.spare_columns)]
        systems = []
        for order in _each_first([block for block in blocks if block not in free]):
            shorter = reduce(self._most_punctured, range(len(order)), (*order, *free))
            systems.append(System(self._log2_work(shorter), shorter))
        return min(systems)

    def _most_punctured(self, blocks: tuple[Kept, ...], index: int) -> tuple[Kept, ...]:
        block = blocks[index]

        def cut(columns: int) -> tuple[Kept, ...]:
            shorter = block._replace(punctured=block.punctured + columns)
            return *blocks[:index], shorter, *blocks[index + 1 :]

        counts = range(1, block.spare_columns + 1)
        too_many = first_true(lambda columns: not self._is_solvable(cut(columns)), counts)
        return cut(block.spare_columns if too_many is None else too_many - 1)

    def _size(self, blocks: tuple[Kept, ...]) -> tuple[int, int]:
        """R and U: the numbers of equations and of unknowns over GF(q)."""
        shape = tuple(
            (block.spare_columns + block.rank_left, block.rank_left)
            for block in blocks
            if block.rank_left
        )
        self.effort += _EFFORT_OF_A_LOOK_UP * len(blocks)
        dimension = self._dimension - sum(block.guessed for block in blocks)
        equations, monomials = self._counts(
            shape, sum(length for length, _ in shape) - dimension - 1
        )
        return self._m * equations, monomials

    def _counted(self, shape: tuple[tuple[int, int], ...], checks: int) -> tuple[int, int]:
        long_numbers = max(1, checks.bit_length() - 7)  # binomials of many checks are slower
        self.effort += len(shape) ** 2 * sum(rank + 1 for _, rank in shape) * long_numbers
        return independent_equations(shape, max(checks, 0)), unknowns(shape)

    def _is_solvable(self, blocks: tuple[Kept, ...]) -> bool:
        equations, monomials = self._size(blocks)
        return equations >= max(monomials - 1, 1)

    def _log2_guesses(self, blocks: tuple[Kept, ...]) -> float:
        return self._q_bits * sum(block.guessed * block.rank_left for block in blocks)

    def _log2_work(self, blocks: tuple[Kept, ...]) -> float:
        equations, monomials = map(math.log2, self._size(blocks))
        return self._log2_guesses(blocks) + equations + (self._omega - 1) * monomials


def _with_zeros(blocks: Sequence[Kept], zeros: int) -> Iterator[tuple[Kept, ...]]:
    """All ways to spend the zeros if they are few, or else block by block and to level ranks."""
    zeros = min(zeros, sum(block.rank for block in blocks) - 1)  # the word must not be 0
    shares = [range(min(block.rank, zeros) + 1) for block in blocks]
    if math.prod(map(len, shares)) <= _FEW_SHARES:
        for share in product(*shares):
            if sum(share) == zeros:
                yield tuple(sorted(b._replace(zeros=z) for b, z in zip(blocks, share, strict=True)))
        return
    for order in _each_first(sorted(blocks, key=_rank)):
        spent, left = [], zeros
        for block in order:
            spent.append(block._replace(zeros=min(left, block.rank)))
            left -= spent[-1].zeros
        yield tuple(sorted(spent))
    spent = list(blocks)
    for _ in range(zeros):
        highest = max(spent, key=_rank)
        spent[spent.index(highest)] = highest._replace(zeros=highest.zeros + 1)
    yield tuple(sorted(spent))


def _each_first(blocks: list[Kept]) -> list[list[Kept]]:
    """The blocks in their order, with each distinct one moved to the front in turn."""
    places = map(blocks.index, dict.fromkeys(blocks))
    return [[blocks[i], *blocks[:i], *blocks[i + 1 :]] for i in places] or [[]]


def _rank(block: Kept) -> int:
    return block.rank_left


def _guessed(order: list[Kept], count: int) -> tuple[Kept, ...]:
    """The blocks with so many columns guessed, one block after another."""
    blocks = []
    for block in order:
        blocks.append(block._replace(guessed=min(count, block.spare_columns)))
        count -= blocks[-1].guessed
    return tuple(blocks)
