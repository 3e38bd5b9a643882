"""The failure as a Markov chain over the error's blocks, on the degrees λ of a reduced basis.

1. λ starts at (0, …, 0).
2. A block of rank r applies G_r, which a recurrence builds from the steps T_k of `degrees`.
3. A state with a degree above ρ has failed for good.
4. At weight t, the mass that has failed is the chance of a failure.
"""

from collections import defaultdict
from functools import cache
from typing import cast

from mkprob.arithmetic.backend import arb, working_precision
from mkprob.arithmetic.balls import Ball, Balls
from mkprob.arithmetic.base import Arithmetic, V
from mkprob.arithmetic.cost import Cost
from mkprob.arithmetic.exact import Exact, Ratio
from mkprob.arithmetic.recurrence import Element
from mkprob.parameters import Parameters, block_kinds, has_ranks
from mkprob.probabilities.decryption.chain_cost import chain_cost, mass_bits
from mkprob.probabilities.decryption.degrees import Shape, after, choices, gap_to_top
from mkprob.probabilities.decryption.masses import Chances, Counts, Masses, Measure
from mkprob.probabilities.decryption.system import KeyEquation

_FAILED: Shape = ()


def failure_by_chain(ar: Arithmetic[V], p: Parameters, system: KeyEquation) -> V:
    if isinstance(ar, Cost):
        return cast(V, chain_cost(ar, p, system))
    if isinstance(ar, Exact):
        failed, decoded = _Chain(Counts(ar, p), p, system).outcome()
        return cast(V, Ratio(ar, failed, failed + decoded))
    assert ar.precision
    return cast(V, enclosure(p, system, mass_bits(p, system, ar.precision)))


def enclosure(p: Parameters, system: KeyEquation, bits: int) -> Ball:
    """The failure, from masses of so many bits. It is at least what failed, and 1 less the rest."""
    with working_precision(bits + 16):
        chances = Chances(Balls(p.q, bits), p)
        failed, decoded = _Chain(chances, p, system).outcome()
        least, most, one = (arb(int(x)) for x in (failed, chances.one - decoded, chances.one))
        return Ball(least.union(most) / one)


class _Chain:
    """The chain for one parameter set, with the steps that it has met so far."""

    def __init__(self, measure: Measure, p: Parameters, system: KeyEquation) -> None:
        self._measure, self._p, self._equations = measure, p, p.s * system.rho
        self._moves, self._gap_to_top = cache(self._step), cache(gap_to_top)
        self._terms = cache(self._recurrence)

    def outcome(self) -> tuple[Element, Element]:
        """The mass of the errors that are not decoded, and of those that are."""
        p = self._p
        start: Masses = {(p.s,): self._measure.one}
        if (profile := _only_profile(p)) is None:
            by_weight = {0: start}
            for group in range(len(block_kinds(p))):
                by_weight = self._after_group(group, by_weight)
            masses = by_weight[p.t]
        else:
            masses, weight = start, 0
            for rank in profile:
                masses, weight = self._after_block(masses, weight, rank)[-1], weight + rank
        return masses.pop(_FAILED, 0), sum(masses.values())

    def _after_group(self, group: int, by_weight: dict[int, Masses]) -> dict[int, Masses]:
        """The masses after all blocks of one length. Only those that are not zero take a turn."""
        finished: dict[int, Masses] = {}
        used = 0
        while by_weight:
            going_on: dict[int, Masses] = {}
            for weight, masses in by_weight.items():
                factors = self._measure.ranks(group, used, weight)
                by_rank = self._after_block(masses, weight, max(factors, default=0))
                for rank, factor in factors.items():
                    sums = (going_on if rank else finished).setdefault(
                        weight + rank, defaultdict(int)
                    )
                    for shape, mass in by_rank[rank].items():
                        sums[shape] += mass * factor
            by_weight, used = self._weighted(going_on), used + 1
        return self._weighted(finished)

    def _weighted(self, by_weight: dict[int, Masses]) -> dict[int, Masses]:
        weighted = {weight: self._measure.weighted(masses) for weight, masses in by_weight.items()}
        return {weight: masses for weight, masses in weighted.items() if masses}

    def _after_block(self, masses: Masses, weight: int, top: int) -> list[Masses]:
        """G_r applied to the masses of one weight, for each r from 0 to `top`."""
        by_rank = [masses]
        for rank in range(1, top + 1):
            sums: Masses = defaultdict(int)
            for k, factor in self._terms(rank):
                for shape, mass in by_rank[rank - k].items():
                    mass = mass * factor
                    for following, choice in self._moves(shape, k):
                        sums[following] += mass * choice
            spare = self._equations - weight - rank
            for shape in [shape for shape in sums if self._gap_to_top(shape) > spare]:
                sums[_FAILED] += sums.pop(shape)
            by_rank.append(self._measure.rescaled(sums, rank))
        return by_rank

    def _recurrence(self, rank: int) -> list[tuple[int, Element]]:
        """Each k with its factor in G_r. They fall with k, so the first 0 ends the list."""
        terms = []
        for k in range(1, min(rank, self._p.s) + 1):
            if (factor := self._measure.term(rank, k)) == 0:
                break
            terms.append((k, factor))
        return terms

    def _step(self, shape: Shape, k: int) -> list[tuple[Shape, Element]]:
        """Where T_k leads from a shape, and with which factors."""
        if shape == _FAILED:  # as for equal degrees, one choice has the weight of all
            return [(_FAILED, self._measure.choice((self._p.s,), (k,)))]
        moves = ((after(shape, j), self._measure.choice(shape, j)) for j in choices(shape, k))
        return [(following, factor) for following, factor in moves if factor != 0]


def _only_profile(p: Parameters) -> list[int] | None:
    """The ranks of the blocks that are not zero, if they are the same for all errors."""
    if has_ranks(p):
        return [b.rank for b, count in block_kinds(p).items() if b.rank for _ in range(count)]
    return {"hamming": [1] * p.t, "rank": [p.t]}.get(p.metric)
