"""The attack of Gaborit, Ruatta and Schrek on the code C + E."""

import math
from typing import Any

from mkprob.attacks.estimating.estimate import Assumptions, Estimate, log2_operation
from mkprob.parameters import Parameters, block_kinds, has_ranks, redundancy
from mkprob.ranks import Block, Tally, densest_first, topped_up


def word_columns(p: Parameters, assumed: Assumptions, enough: float = -math.inf) -> Estimate | None:
    """Guess a subspace of GF(Q) for each block, and solve for a word xE with its entries there.

    An attacker may ignore rows, and gains by it where that allows a larger subspace. With given
    ranks each block has its own dimension, and those with the greatest t_i / n_i get the most.
    It has no search that `enough` could end.

    >>> p = Parameters(q=2, m=67, n=166, metric="rank", k=83, s=3, t=9)
    >>> bits, settings = word_columns(p, Assumptions())
    >>> round(bits, 2), settings
    (148.96, {'dimension': 32, 'rows': 3})
    """
    checks, least = redundancy(p), _least_dimensions(p)
    needed = sum(count * block.size * v for (block, v), count in least.items())
    best: tuple[float, int, Tally] | None = None
    for rows in range(min(p.s, (p.m * checks - needed) // p.m), 0, -1):
        unknowns = p.m * (checks - rows)
        if has_ranks(p):
            guess = topped_up(
                least, unknowns - needed, lambda b: p.m if b.rank else 0, lambda b: b.size
            )
            inside = sum(count * block.max_rank * v for (block, v), count in guess.items())
        else:  # nothing tells the blocks apart, so they all get one dimension
            guess, inside = {}, p.t * (unknowns // p.n)
        chance = log2_chance(p, rows, inside)
        if best is None or chance > best[0]:
            best = chance, rows, guess
        if best[0] == 0:
            break
    if best is None:
        return None
    chance, rows, guess = best
    one_try = assumed.omega * math.log2(p.m * checks) + log2_operation(p.q)
    return Estimate(one_try - chance, _settings(p, rows, guess))


def log2_chance(p: Parameters, rows: int, inside: int) -> float:
    """log2 of the mean number of words that fit, up to a factor in GF(q), or 0 if that is above 1.

    `inside` is the sum of t_i v_i over the blocks.
    """
    digits = rows * p.m - p.t * p.m + inside
    return min(0, digits * math.log2(p.q) - math.log2(p.q - 1))


def _least_dimensions(p: Parameters) -> Tally:
    """The least v_i for which that chance holds, by falling t_i / n_i.

    No word has a block of rank below t_i - (s - 1)m. A block that is 0 in one word is 0 in all its
    multiples, and they would not fit independently of each other.
    """

    def least(block: Block) -> int:
        return 0 if block.rank == 0 else max(1, (block.rank or 0) - (p.s - 1) * p.m)

    return {(block, least(block)): n for block, n in densest_first(block_kinds(p)).items()}


def _settings(p: Parameters, rows: int, guess: Tally) -> dict[str, Any]:
    """With given ranks, `dimension` is only the mean that the unknowns allow."""
    settings: dict[str, Any] = {"dimension": p.m * (redundancy(p) - rows) // p.n, "rows": rows}
    if has_ranks(p):
        settings["blocks"] = [
            {"count": count, "length": block.size, "rank": block.rank, "dimension": v}
            for (block, v), count in guess.items()
        ]
    return settings
