"""An integer for each block, such as its rank or a guessed dimension, kept as a tally."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sized
from fractions import Fraction
from itertools import groupby, islice
from typing import Any, NamedTuple

from mkprob.arithmetic.bisection import first_true
from mkprob.checks import has_entries, integer
from mkprob.errors import ParameterError, brief

EVEN = "even"


class Block(NamedTuple):
    """What tells one block from another: its length, and the error's rank there if it is given."""

    size: int
    rank: int | None = None

    @property
    def max_rank(self) -> int:
        return self.size if self.rank is None else self.rank


BlockCounts = Mapping[Block, int]
"""How many blocks there are of each kind."""

Tally = dict[tuple[Block, int], int]
"""An integer for each block, up to order: (kind, integer) -> the number of such blocks."""

OfBlock = Callable[[Block], int]


def one_for_each_block(name: str, values: Any, ell: int) -> tuple[int, ...]:
    """The values, if they are ell integers and none is negative."""
    if not has_entries(values):
        raise ParameterError(
            f"{name} = {brief(values)} is not a sequence with a rank for each block"
        )
    entries = enumerate(islice(values, ell + 1), 1)
    found = tuple(integer(f"{name} entry for block {i}", value, 0) for i, value in entries)
    if len(found) != ell:
        count = len(values) if isinstance(values, Sized) else len(found)
        so_many = count if count < ell or isinstance(values, Sized) else f"more than {ell}"
        raise ParameterError(
            f"{name} has {so_many} {'entry' if count == 1 else 'entries'}, "
            f"but the code has {ell} {'block' if ell == 1 else 'blocks'}"
        )
    return found


def in_block_order(blocks: Iterable[Block], tally: Tally) -> tuple[int, ...]:
    """The tally's integer for each block, the largest first among blocks of one kind."""
    waiting: dict[Block, list[int]] = {}
    for (block, value), count in sorted(tally.items()):
        waiting.setdefault(block, []).extend([value] * count)
    return tuple(waiting[block].pop() for block in blocks)


def total_rank(tally: Tally) -> int:
    return sum(value * count for (_, value), count in tally.items())


def as_ranks(tally: Tally) -> dict[Block, int]:
    """The blocks with the tally's integers as their given ranks."""
    counts: Counter[Block] = Counter()
    for (block, rank), count in tally.items():
        counts[Block(block.size, rank)] += count
    return dict(counts)


def longest_first(counts: BlockCounts) -> dict[Block, int]:
    return dict(sorted(counts.items(), reverse=True))


def densest_first(counts: BlockCounts, long_first: bool = True) -> dict[Block, int]:
    """The blocks by falling t_i / n_i if the ranks are given, and then by length."""

    def order(block: Block) -> tuple[Fraction, int]:
        return -Fraction(block.rank or 0, block.size), -block.size if long_first else block.size

    return {block: counts[block] for block in sorted(counts, key=order)}


def concentrated(
    counts: BlockCounts,
    budget: int,
    top: OfBlock = lambda block: block.max_rank,
    price: OfBlock = lambda block: 1,
) -> Tally:
    """The blocks filled to `top` one after another, where each dimension has its `price`.

    >>> list(as_ranks(concentrated({Block(2): 3}, 3)))
    [Block(size=2, rank=2), Block(size=2, rank=1), Block(size=2, rank=0)]
    """
    tally: Counter[tuple[Block, int]] = Counter()
    for block, count in counts.items():
        whole = top(block) * price(block)
        full = min(count, budget // whole) if whole else count
        tally[block, top(block)] += full
        budget -= full * whole
        if full < count:
            rest, budget = divmod(budget, price(block))
            tally[block, rest] += 1
            tally[block, 0] += count - full - 1
    return dict(+tally)


def evenly(
    counts: BlockCounts,
    budget: int,
    top: OfBlock = lambda block: block.size,
    price: OfBlock = lambda block: 1,
) -> Tally:
    """Dimensions that differ by at most 1, except in full blocks. The longest get the extra ones.

    >>> as_ranks(evenly({Block(1): 1, Block(4): 2}, 6))
    {Block(size=1, rank=1): 1, Block(size=4, rank=2): 1, Block(size=4, rank=3): 1}
    """

    def cost(level: int) -> int:
        return sum(count * price(block) * min(level, top(block)) for block, count in counts.items())

    levels = range(max(map(top, counts)), -1, -1)
    level = first_true(lambda level: cost(level) <= budget, levels) or 0
    tally = Counter({(block, min(level, top(block))): count for block, count in counts.items()})
    budget -= cost(level)
    for block, count in longest_first(counts).items():
        if level < top(block):
            raised = min(count, budget // price(block))
            tally.update({(block, level): -raised, (block, level + 1): raised})
            budget -= raised * price(block)
    return dict(+tally)


def topped_up(tally: Tally, budget: int, top: OfBlock, price: OfBlock) -> Tally:
    """The tally with the budget spent on its entries, in their order.

    Entries next to each other share it evenly if they have one rank, one integer and one price.
    """
    result: Counter[tuple[Block, int]] = Counter()
    for (_, value, unit), keys in groupby(tally, lambda key: (key[0].rank, key[1], price(key[0]))):
        counts = {block: tally[block, value] for block, _ in keys}
        budget += unit * value * sum(counts.values())
        result.update(raised := evenly(counts, budget, top, price))
        budget -= unit * total_rank(raised)
    return dict(result)
