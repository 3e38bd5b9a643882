"""Two ways to carry the chain's masses as integers: exact counts, and chances rounded down."""

from collections.abc import Sequence
from functools import cache
from typing import Protocol

from gmpy2 import mpz

from mkprob.arithmetic.backend import Arb, Polynomial, arb, arb_poly
from mkprob.arithmetic.balls import Ball, Balls
from mkprob.arithmetic.base import BlockGroup
from mkprob.arithmetic.exact import Exact, Ratio
from mkprob.arithmetic.recurrence import Element
from mkprob.counting import error_blocks
from mkprob.parameters import Parameters
from mkprob.probabilities.decryption.degrees import Shape, recurrence_factor, subspaces, total_mass

Masses = dict[Shape, Element]
"""The mass of each state of one weight."""


class Measure(Protocol):
    """The factors by which the chain multiplies its masses."""

    one: Element

    def choice(self, shape: Shape, raised: tuple[int, ...]) -> Element:
        """The factor of one choice in T_k."""

    def term(self, rank: int, k: int) -> Element:
        """The factor of T_k G_(r-k) in G_r, before `rescaled`."""

    def rescaled(self, masses: Masses, rank: int) -> Masses:
        """G_r, from the sum of its terms."""

    def ranks(self, group: int, used: int, weight: int) -> dict[int, Element]:
        """The factor of each rank that one more block of the group can have.

        So far, `used` of its blocks are not zero, and all blocks together have this weight. Rank 0
        stands for all the group's other blocks being zero.
        """

    def weighted(self, masses: Masses) -> Masses:
        """The masses after the factors of `ranks`."""


class Counts:
    """Masses that count errors. They are polynomials if q is symbolic."""

    def __init__(self, ar: Exact, p: Parameters) -> None:
        self._ar, self._p = ar, p
        self._groups: list[BlockGroup[Ratio]] = error_blocks(p)
        self._block = cache(self._blocks_for_each_subspace)
        self.one = _whole(ar.number(1))

    def choice(self, shape: Shape, raised: tuple[int, ...]) -> Element:
        return _whole(subspaces(self._ar, self._p.m, shape, raised))

    def term(self, rank: int, k: int) -> Element:
        return _whole(recurrence_factor(self._ar, self._p.m, rank, k))

    def rescaled(self, masses: Masses, rank: int) -> Masses:
        divisor = _whole(self._ar.power(rank)) - 1
        return {shape: mass // divisor for shape, mass in masses.items()}

    def ranks(self, group: int, used: int, weight: int) -> dict[int, Element]:
        blocks, left = self._groups[group], self._p.t - weight
        later = sum(g.count * g.max_rank for g in self._groups[group + 1 :])
        factors = {0: _whole(self._ar.binomial(blocks.count, used))} if left <= later else {}
        if used < blocks.count:
            least = max(1, left - later - (blocks.count - used - 1) * blocks.max_rank)
            for rank in range(least, min(left, blocks.max_rank) + 1):
                factors[rank] = self._block(blocks.size, rank)
        return factors

    def weighted(self, masses: Masses) -> Masses:
        return masses

    def _blocks_for_each_subspace(self, size: int, rank: int) -> Element:
        """Π (q^size - q^j) over j < rank, less the power of q that G_r has."""
        ar = self._ar
        return _whole(ar.product(ar.power(size - j) - ar.number(1) for j in range(rank)))


def _whole(number: Ratio) -> Element:
    return number.parts()[0]


class Chances:
    """Masses that are chances, as multiples of 2^-precision. Every one is rounded down.

    A state whose mass rounds to 0 is dropped, so what the masses lack of 1 bounds every error.
    """

    def __init__(self, ar: Balls, p: Parameters) -> None:
        self._ar, self._p, self._bits = ar, p, ar.precision
        self._groups: list[BlockGroup[Ball]] = error_blocks(p)
        self._all_choices = cache(lambda k: ar.gaussian(p.s, k, p.m))
        self._total_mass = cache(lambda rank: total_mass(ar, p.s * p.m, rank))
        self._tables: tuple[list[Polynomial], list[list[Polynomial]]] | None = None
        self.one = mpz(1) << self._bits
        self._scale = arb(2) ** self._bits

    def choice(self, shape: Shape, raised: tuple[int, ...]) -> Element:
        weight = subspaces(self._ar, self._p.m, shape, raised)
        return self._rounded(weight.value / self._all_choices(sum(raised)).value)

    def term(self, rank: int, k: int) -> Element:
        ar, total = self._ar, self._total_mass
        part = recurrence_factor(ar, self._p.m, rank, k) * self._all_choices(k) * total(rank - k)
        return self._rounded((part / (total(rank) * (ar.power(rank) - ar.number(1)))).value)

    def rescaled(self, masses: Masses, rank: int) -> Masses:
        return _shifted(masses, 2 * self._bits)

    def ranks(self, group: int, used: int, weight: int) -> dict[int, Element]:
        self._tables = self._tables or _completions(self._ar, self._groups, self._p.t)
        blocks, completions = self._tables
        own, left = completions[group], self._p.t - weight
        count = self._groups[group].count
        ways = {0: arb.bin_uiui(count, used) * completions[group + 1][0][left]}
        if used < count:
            for rank in range(1, min(left, blocks[group].degree()) + 1):
                ways[rank] = blocks[group][rank] * own[used + 1][left - rank]
        chances = {rank: self._rounded(way / own[used][left]) for rank, way in ways.items()}
        return {rank: chance for rank, chance in chances.items() if chance}

    def weighted(self, masses: Masses) -> Masses:
        return _shifted(masses, self._bits)

    def _rounded(self, chance: Arb) -> mpz:
        """The greatest multiple of the unit that is certainly not above the chance."""
        mantissa, exponent = map(int, (chance * self._scale).lower().man_exp())
        return mpz(max(0, mantissa << exponent if exponent > 0 else mantissa >> -exponent))


def _shifted(masses: Masses, bits: int) -> Masses:
    return {shape: kept for shape, mass in masses.items() if (kept := mass >> bits)}


def _completions(
    ar: Balls, groups: Sequence[BlockGroup[Ball]], t: int
) -> tuple[list[Polynomial], list[list[Polynomial]]]:
    """The generating functions, by weight, of one block that is not zero, and of what can follow.

    The first has an entry for each group. The second has one for each group and each number of
    its blocks that are already not zero, and counts the places of these blocks as well.
    """
    blocks, completions = [], [[arb_poly([1])]]
    for group in reversed(groups):
        ranks = range(1, min(group.max_rank, t) + 1)
        block = arb_poly([0, *(ar.weight(group, rank).value for rank in ranks)])
        own = [arb_poly([])]
        for used in range(min(group.count, t), -1, -1):
            ending = completions[-1][0] * arb.bin_uiui(group.count, used)
            own.append((ending + block * own[-1]).truncate(t - used + 1))
        blocks.append(block)
        completions.append(own[::-1])
    return blocks[::-1], completions[::-1]
