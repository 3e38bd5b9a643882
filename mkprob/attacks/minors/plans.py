"""The plans of MaxMinors: which blocks it keeps, takes as known, and punctures whole."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

from mkprob.parameters import Parameters, block_kinds, has_ranks, redundancy
from mkprob.ranks import Block, BlockCounts, densest_first, evenly

MAX_KEPT = 8
_FEW_KEPT = 4

KNOWN, PUNCTURED = 0, -1
Plan = tuple[tuple[tuple[Block, int], int], ...]
"""A role for each block, as a sorted tally. A role is KNOWN, PUNCTURED or a kept block's rank.

A known block is one that the attacker bets is empty or, with given ranks, guesses whole.
"""


def every_plan(p: Parameters) -> Iterator[Plan]:
    """The plans whose system can be solved and that know no needless block, fewest kept first.

    Of a code with many blocks, only the plans that keep few are listed.
    """
    blocks, k = Counter(block_kinds(p)), p.n - redundancy(p)
    kinds = [block for block in blocks if block.rank != 0]
    empty = Counter({block: count for block, count in blocks.items() if block.rank == 0})
    k -= sum(block.size * count for block, count in empty.items())
    for count in range(1, (p.ell if p.ell <= MAX_KEPT else _FEW_KEPT) + 1):
        for kept in combinations_with_replacement(kinds, count):
            if not Counter(kept) <= blocks:
                continue
            others = blocks - Counter(kept) - empty
            fewest = k + 1 - sum(block.size - (block.rank or 1) for block in kept)
            most = max(k, 0) + max((block.size for block in others), default=1) - 1
            for known in _known_choices(list(others.items()), fewest, most):
                roles = _roles(known + empty, others - known)
                for ranks in _rank_choices(kept, p.t, must_use_all=known == others):
                    yield _plan(roles + Counter(zip(kept, ranks, strict=True)))


def _known_choices(
    blocks: Sequence[tuple[Block, int]], fewest: int, most: int
) -> Iterator[Counter[Block]]:
    """The ways to take some of the blocks as known, with so many columns to guess in all."""
    if not blocks:
        yield from [Counter()] if fewest <= 0 <= most else []
        return
    (block, count), *rest = blocks
    columns = block.size - (block.rank or 0)
    needed = fewest - sum(n * (other.size - (other.rank or 0)) for other, n in rest)
    numbers = (
        range(max(0, -(-needed // columns)), min(count, most // columns) + 1) if columns else [0]
    )
    for number in numbers:
        for known in _known_choices(rest, fewest - number * columns, most - number * columns):
            yield known + Counter({block: number})


def _rank_choices(
    kept: Sequence[Block], weight: int, must_use_all: bool, least: int = 1
) -> Iterator[tuple[int, ...]]:
    """The given ranks, or else all positive ranks with a sum of at most, or exactly, `weight`."""
    if not kept or kept[0].rank is not None:
        yield tuple(block.max_rank for block in kept)
        return
    block, *rest = kept
    if must_use_all:
        least = max(least, weight - sum(other.size for other in rest))
    for rank in range(least, min(block.size, weight - len(rest)) + 1):
        following = rank if rest and rest[0] == block else 1  # equal blocks get rising ranks
        for ranks in _rank_choices(rest, weight - rank, must_use_all, following):
            yield rank, *ranks


def likely_plans(p: Parameters) -> Iterator[Plan]:
    """Plans that take the blocks in order: some known, a few kept, and the rest punctured."""
    dense = densest_first(block_kinds(p))
    for order in (dict(reversed(dense.items())), dense):
        most = _known_at_most(p, order)
        for kept in range(1, min(p.ell, MAX_KEPT if has_ranks(p) else _FEW_KEPT) + 1):
            last = min(most, p.ell - kept)
            for known in range(max(0, last - kept), last + 1):
                yield from _with_ranks(p, *_split(order, known, kept))


def _known_at_most(p: Parameters, order: BlockCounts) -> int:
    """How many of the first blocks can be known with at most k columns guessed."""
    columns, count = p.n - redundancy(p), 0
    for block, blocks in order.items():
        spare = block.size - (block.rank or 0)
        if spare * blocks > columns and block.rank != 0:
            return count + max(0, columns) // max(spare, 1)
        columns, count = columns - spare * blocks, count + blocks
    return count


def _with_ranks(
    p: Parameters, known: BlockCounts, kept: BlockCounts, rest: BlockCounts
) -> Iterator[Plan]:
    """Plans with the given ranks in the kept blocks, or else with a few worth a bet."""
    roles = _roles(known, rest)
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


def neighbours(p: Parameters, plan: Plan) -> Iterator[Plan]:
    """The plans in which one block has another role, and then those in which two have."""
    changes = [(key, role) for key, _ in plan for role in _other_roles(p, *key)]
    for change in changes:
        yield _changed(plan, change)
    if has_ranks(p):
        for first, second in combinations(changes, 2):
            yield _changed(plan, first, second)
        return
    for key, role in changes:  # a kept block makes up for the rank that another gains or loses
        gain = max(role, 0) - max(key[1], 0)
        for other, _ in plan:
            if gain and other[1] > 0 and other[1] >= gain:
                yield _changed(plan, (key, role), (other, other[1] - gain))


def _other_roles(p: Parameters, block: Block, role: int) -> list[int]:
    if block.rank is not None:
        roles = [KNOWN, PUNCTURED, block.rank]
    elif role > 0:
        roles = [role - 1, role + 1, KNOWN, PUNCTURED]
    else:
        roles = [KNOWN, PUNCTURED, 1, round(p.t * block.size / p.n)]
    return [other for other in dict.fromkeys(roles) if other != role]


def _roles(known: BlockCounts, punctured: BlockCounts) -> Counter[tuple[Block, int]]:
    roles = Counter({(block, KNOWN): count for block, count in known.items()})
    return roles + Counter({(block, PUNCTURED): count for block, count in punctured.items()})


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
