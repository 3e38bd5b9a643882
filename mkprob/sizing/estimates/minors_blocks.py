"""Which blocks MaxMinors keeps, which it takes as known, and which it punctures whole.

Every choice is an attack, so the search is local. Its effort is counted, and never timed.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from heapq import heappop, heappush
from itertools import combinations
from typing import Any, NamedTuple

from mkprob.arithmetic.backend import working_precision
from mkprob.arithmetic.balls import Ball, Balls
from mkprob.arithmetic.base import Blocks
from mkprob.arithmetic.cost import Cost
from mkprob.parameters import Parameters, block_counts, block_kinds, has_ranks, redundancy
from mkprob.probabilities.attacks.method import one_elimination
from mkprob.ranks import Block, BlockCounts, concentrated, densest_first, evenly
from mkprob.sizing.estimates.logarithms import log2_sum
from mkprob.sizing.estimates.minors_system import Kept, Solver

_MAX_KEPT = 8
_MAX_RANK = 128  # of the word on all the kept blocks: past it, counting the equations is slow
_KEPT_AT_THE_START = 4
_WORTH_GOING_ON = 8  # bits above the best attack, up to which a plan's neighbours are tried
_MAX_EFFORT = 600_000  # about microseconds
_EFFORT_OF_A_PLAN = 20  # for each of its entries
_SIMPLER = 1e-7  # bits, for each kept block
_PRECISION = 64

KNOWN, PUNCTURED = 0, -1
Plan = tuple[tuple[tuple[Block, int], int], ...]
"""A role for each block, as a sorted tally. A role is KNOWN, PUNCTURED or a kept block's rank.

A known block is one that the attacker bets is empty or, with given ranks, guesses whole.
"""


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
        self._effort = 0.0
        self._log2_elimination = math.log2(one_elimination(p))
        self._errors = cache(self._errors_by_weight)
        self._log2_errors = cache(self._log2_error_count)

    def attacks(self) -> Iterator[BlockAttack]:
        """The attacks of a best-first search: the starting plans, then their neighbours."""
        best, seen = math.inf, set()
        waiting: list[tuple[float, Plan]] = []
        plans = self._starts()
        while True:
            for plan in plans:
                if self._is_spent():
                    return
                if plan not in seen and (attack := self._priced(plan, best + _WORTH_GOING_ON)):
                    heappush(waiting, (attack.score, plan))
                    best = min(best, attack.score)
                    yield attack
                seen.add(plan)
            if not waiting or waiting[0][0] > best + _WORTH_GOING_ON:
                return
            plans = self._neighbours(heappop(waiting)[1])

    def _is_spent(self) -> bool:
        return self._effort + self._solver.effort > _MAX_EFFORT

    def _starts(self) -> Iterator[Plan]:
        """Plans that take the blocks in order: some known, a few kept, and the rest punctured."""
        p, dense = self._p, densest_first(block_kinds(self._p))
        for order in (dict(reversed(dense.items())), dense):
            most = self._known_at_most(order)
            for kept in range(1, min(p.ell, _MAX_KEPT if has_ranks(p) else _KEPT_AT_THE_START) + 1):
                last = min(most, p.ell - kept)
                for known in range(max(0, last - kept), last + 1):
                    yield from self._with_ranks(*_split(order, known, kept))

    def _known_at_most(self, order: BlockCounts) -> int:
        """How many of the first blocks can be known with at most k columns guessed."""
        columns, count = self._p.n - redundancy(self._p), 0
        for block, blocks in order.items():
            spare = block.size - (block.rank or 0)
            if spare * blocks > columns and block.rank != 0:
                return count + max(0, columns) // max(spare, 1)
            columns, count = columns - spare * blocks, count + blocks
        return count

    def _with_ranks(
        self, known: BlockCounts, kept: BlockCounts, rest: BlockCounts
    ) -> Iterator[Plan]:
        """Plans with the given ranks in the kept blocks, or else with a few worth a bet."""
        p = self._p
        roles = Counter({(block, KNOWN): count for block, count in known.items()})
        roles.update({(block, PUNCTURED): count for block, count in rest.items()})
        if has_ranks(p):
            yield _plan(roles + Counter({(b, b.max_rank): count for b, count in kept.items()}))
            return
        blocks = sum(kept.values())
        likely = max(blocks, round(p.t * blocks / (blocks + sum(rest.values()))))
        for total in (likely, blocks, blocks + p.s - 1) if rest else [p.t]:
            yield _plan(roles + Counter(evenly(kept, total)))
        if not rest and blocks > 1:  # a block of rank 1 is the cheapest one to guess in
            first, others, _ = _split(dict(reversed(list(kept.items()))), 1, blocks - 1)
            yield _plan(roles + Counter(evenly(first, 1)) + Counter(evenly(others, p.t - 1)))

    def _neighbours(self, plan: Plan) -> Iterator[Plan]:
        """The plans in which one block has another role, and then those in which two have."""
        changes = [(key, role) for key, _ in plan for role in self._other_roles(*key)]
        for change in changes:
            yield _changed(plan, change)
        if has_ranks(self._p):
            for first, second in combinations(changes, 2):
                yield _changed(plan, first, second)
            return
        for key, role in changes:  # a kept block makes up for the rank that another gains or loses
            gain = max(role, 0) - max(key[1], 0)
            for other, _ in plan:
                if gain and other[1] > 0 and other[1] >= gain:
                    yield _changed(plan, (key, role), (other, other[1] - gain))

    def _other_roles(self, block: Block, role: int) -> list[int]:
        if block.rank is not None:
            roles = [KNOWN, PUNCTURED, block.rank]
        elif role > 0:
            roles = [role - 1, role + 1, KNOWN, PUNCTURED]
        else:
            roles = [KNOWN, PUNCTURED, 1, round(self._p.t * block.size / self._p.n)]
        return [other for other in dict.fromkeys(roles) if other != role]

    def _priced(self, plan: Plan, ceiling: float) -> BlockAttack | None:
        """The plan's cheapest attack, unless that is sure to take more than `ceiling` bits."""
        p = self._p
        self._effort += _EFFORT_OF_A_PLAN * len(plan)
        kept = [Kept(b.size, role) for (b, role), count in plan if role > 0 for _ in range(count)]
        if any(count < 0 for _, count in plan) or not 1 <= len(kept) <= _MAX_KEPT:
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
            count = self._errors(blocks)(weight).value
            return float(count.log()) / math.log(2) if count > 0 else -math.inf

    def _errors_by_weight(self, blocks: tuple[tuple[Block, int], ...]) -> Callable[[int], Ball]:
        """The number of errors on these blocks, by their weight."""
        p = self._p
        groups: list[Blocks[Any]] = [Blocks(n, block.size, p.s * p.m) for block, n in blocks]
        least = p.t - min(_MAX_RANK + p.s, _MAX_KEPT * max(block_counts(p)))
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


def _plan(roles: Counter[tuple[Block, int]]) -> Plan:
    return tuple(sorted(entry for entry in roles.items() if entry[1]))


def _changed(plan: Plan, *changes: tuple[tuple[Block, int], int]) -> Plan:
    """The plan with one block of each of these kinds and roles in a new role."""
    roles = Counter(dict(plan))
    for (block, old), new in changes:
        roles[block, old] -= 1
        roles[block, new] += 1
    return _plan(roles)


def _split(order: BlockCounts, *sizes: int) -> list[dict[Block, int]]:
    """The first so many blocks, the next so many, and the rest."""
    left, parts = Counter(order), []
    for size in sizes:
        part = {}
        for block, count in left.items():
            part[block] = min(count, size)
            size -= part[block]
        left -= Counter(part)
        parts.append(dict(+Counter(part)))
    return [*parts, dict(left)]
