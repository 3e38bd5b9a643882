"""The search for the cheapest MaxMinors attack that uses the blocks.

Every plan is an attack, so the search may end anywhere. Its effort is counted, and never timed.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache
from heapq import heappop, heappush
from typing import Any, NamedTuple

from mkprob.arithmetic.backend import float_log2, working_precision
from mkprob.arithmetic.balls import Ball, Balls
from mkprob.arithmetic.base import BlockGroup
from mkprob.arithmetic.cost import Cost
from mkprob.attacks.estimating.logarithms import log2_sum
from mkprob.attacks.guessing.method import one_elimination
from mkprob.attacks.minors.plans import (
    KNOWN,
    MAX_KEPT,
    PUNCTURED,
    Plan,
    every_plan,
    likely_plans,
    neighbours,
)
from mkprob.attacks.minors.system import Kept, Solver
from mkprob.counting import block_groups
from mkprob.parameters import Parameters, block_counts, block_kinds, has_ranks, redundancy
from mkprob.ranks import Block, BlockCounts, concentrated

_MAX_RANK = 128  # of the word on all the kept blocks: past it, counting the equations is slow
_FEW_KINDS = 8  # of blocks, up to which the plans can be listed
_WORTH_GOING_ON = 8  # bits above the best attack, up to which a plan's neighbours are tried
_MAX_EFFORT = 1_800_000  # about microseconds
_EFFORT_OF_A_PLAN = 40  # for each of its entries
_SIMPLER = 1e-7  # bits, for each kept block
_PRECISION = 64


class BlockAttack(NamedTuple):
    log2_work: float
    """log2 of the operations in GF(q), the failed bets included."""
    kept: tuple[Kept, ...]
    known: dict[Kept, int]
    punctured: dict[Block, int]

    @property
    def score(self) -> float:
        """The work, with ties going to the attack that keeps fewer blocks."""
        return self.log2_work + _SIMPLER * len(self.kept)


def block_attacks(p: Parameters, omega: float, to_beat: float) -> Iterator[BlockAttack]:
    """Ever cheaper attacks, all below `to_beat` bits. The search goes on only as they are read."""
    search = _Search(p, omega)
    for attack in search.attacks():
        if attack.score < to_beat:
            to_beat = attack.score
            yield attack


class _Search:
    def __init__(self, p: Parameters, omega: float) -> None:
        self._p, self._solver = p, Solver(p.q, p.m, omega)
        self._effort, self._best = 0.0, math.inf
        self._seen: set[Plan] = set()
        self._waiting: list[tuple[float, Plan]] = []
        self._log2_elimination = math.log2(one_elimination(p))
        self._errors = cache(self._errors_by_weight)
        self._log2_errors = cache(self._log2_error_count)

    def attacks(self) -> Iterator[BlockAttack]:
        """The attacks of a local search, and then of every plan for as long as the effort lasts.

        The work can jump by many bits from one plan to the next, so local search is not enough.
        """
        yield from self._best_first(likely_plans(self._p), _MAX_EFFORT / 3)
        # With few blocks, a little more effort often reaches every plan.
        effort = _MAX_EFFORT * (3 if self._p.ell <= MAX_KEPT else 1)
        if len(block_kinds(self._p)) <= _FEW_KINDS:
            yield from self._tried(every_plan(self._p), 0, effort)
        yield from self._best_first(iter(()), effort)

    def _best_first(self, plans: Iterator[Plan], effort: float) -> Iterator[BlockAttack]:
        """The attacks of these plans, and then of the neighbours of the best plans so far."""
        yield from self._tried(plans, _WORTH_GOING_ON, effort)
        while self._waiting and self._waiting[0][0] <= self._best + _WORTH_GOING_ON:
            if self._is_past(effort):
                return
            plan = heappop(self._waiting)[1]
            yield from self._tried(neighbours(self._p, plan), _WORTH_GOING_ON, effort)

    def _tried(self, plans: Iterator[Plan], margin: float, effort: float) -> Iterator[BlockAttack]:
        """The attacks of the new plans that come within `margin` bits of the best so far."""
        for plan in plans:
            if self._is_past(effort):
                return
            if plan not in self._seen and (attack := self._priced(plan, self._best + margin)):
                heappush(self._waiting, (attack.score, plan))
                self._best = min(self._best, attack.score)
                yield attack
            self._seen.add(plan)

    def _is_past(self, effort: float) -> bool:
        return self._effort + self._solver.effort > effort

    def _priced(self, plan: Plan, ceiling: float) -> BlockAttack | None:
        """The plan's cheapest attack, unless that is sure to take more than `ceiling` bits."""
        p = self._p
        self._effort += _EFFORT_OF_A_PLAN * len(plan)
        kept = [Kept(b.size, role) for (b, role), count in plan if role > 0 for _ in range(count)]
        if any(count < 0 for _, count in plan) or not 1 <= len(kept) <= MAX_KEPT:
            return None
        known = _known_blocks(plan, p.s - 1)
        zeros = p.s - 1 - sum(count * block.zeros for block, count in known.items())
        if sum(b.rank for b in kept) - zeros > _MAX_RANK or any(b.rank > b.length for b in kept):
            return None
        punctured = {block: count for (block, role), count in plan if role == PUNCTURED}
        bets = 0 if has_ranks(p) else -self._log2_chance(kept, punctured)
        guesses = math.log2(p.q) * sum(n * b.guessed * b.rank_left for b, n in known.items())
        if bets + max(guesses, self._log2_elimination) >= ceiling:
            return None
        dimension = p.n - redundancy(p) - sum(n * block.guessed for block, n in known.items())
        system = self._solver.cheapest(kept, max(dimension, 0), zeros, ceiling - bets - guesses)
        if system is None:
            return None
        work = bets + log2_sum(self._log2_elimination, guesses + system.log2_work)
        return BlockAttack(work, system.blocks, known, punctured)

    def _log2_chance(self, kept: list[Kept], punctured: BlockCounts) -> float:
        """log2 of the chance that the kept blocks have these ranks and the known ones none."""
        p, rest = self._p, self._p.t - sum(block.rank for block in kept)
        if rest < 0:
            return -math.inf
        fitting = sum(self._log2_errors(((Block(b.length), 1),), b.rank) for b in kept)
        fitting += self._log2_errors(tuple(punctured.items()), rest)
        return fitting - self._log2_errors(tuple(block_kinds(p).items()), p.t)

    def _log2_error_count(self, blocks: tuple[tuple[Block, int], ...], weight: int) -> float:
        with working_precision(_PRECISION):
            return float_log2(self._errors(blocks)(weight).value)

    def _errors_by_weight(self, blocks: tuple[tuple[Block, int], ...]) -> Callable[[int], Ball]:
        """The number of errors on these blocks, by their weight."""
        p = self._p
        groups: list[BlockGroup[Any]] = block_groups(dict(blocks), p.s * p.m)
        least = p.t - min(_MAX_RANK + p.s, MAX_KEPT * max(block_counts(p)))
        cost = Cost(p.q, _PRECISION)
        cost.profile_sums(groups, p.t, least)
        self._effort += cost.seconds * 1e6
        return Balls(p.q, _PRECISION).profile_sums(groups, p.t, least)


def _known_blocks(plan: Plan, zeros: int) -> dict[Kept, int]:
    """The known blocks, guessed whole. Zeros go first to those with the most columns to guess."""
    counts = {Block(b.size, b.rank or 0): count for (b, role), count in plan if role == KNOWN}
    order = sorted(counts, key=lambda block: block.max_rank - block.size)
    spent = concentrated({block: counts[block] for block in order}, zeros)
    return {Kept(b.size, b.max_rank, z, b.size - b.max_rank): n for (b, z), n in spent.items()}
