"""The MaxMinors attack of Bardet et al. (arXiv:2002.08322), on one word of the error code."""

import math
from collections import Counter
from typing import Any

from mkprob.attacks.estimating.estimate import Assumptions, Estimate, log2_operation
from mkprob.attacks.minors.search import BlockAttack, block_attacks
from mkprob.attacks.minors.system import Kept, Solver
from mkprob.parameters import Parameters, has_ranks, redundancy


def max_minors(p: Parameters, assumed: Assumptions, enough: float = -math.inf) -> Estimate | None:
    """The least work found over the blocks to keep, and the columns to guess and to puncture.

    An attacker may also ignore the blocks, as an error of sum-rank weight t has rank at most t.
    The search ends early once it has found less work than `enough`.

    >>> p = Parameters(q=2, m=83, n=158, ell=2, k=79, s=1, ranks=(4, 4))
    >>> round(max_minors(p, Assumptions()).log2_work, 2)
    126.69
    """
    k, operation = p.n - redundancy(p), log2_operation(p.q)
    if p.metric == "hamming" or p.s > p.t:
        return None
    best = None
    if system := Solver(p.q, p.m, assumed.omega).cheapest([Kept(p.n, p.t)], k, p.s - 1):
        (whole,) = system.blocks
        settings = {"guessed": whole.guessed, "punctured": whole.punctured}
        best = Estimate(system.log2_work + operation, settings)
    if p.ell == 1 or (best.log2_work if best else math.inf) <= enough:
        return best
    for attack in block_attacks(p, assumed.omega, system.log2_work if system else math.inf):
        best = Estimate(attack.log2_work + operation, _settings(p, attack))
        if best.log2_work < enough:
            break
    return best


def _settings(p: Parameters, attack: BlockAttack) -> dict[str, Any]:
    """Totals over the blocks, and then what happens in each kind of block."""
    blocks: list[dict[str, Any]] = []
    for block, count in (Counter(attack.known) + Counter(sorted(attack.kept))).items():
        guessed = block.guessed if block.rank_left else 0  # a block that is 0 needs no guess
        blocks.append({"count": count, **block._replace(guessed=guessed)._asdict()})
    for (length, rank), count in attack.punctured.items():
        moves = {"zeros": 0, "guessed": 0, "punctured": length}
        blocks.append({"count": count, "length": length, "rank": rank, **moves})
    totals = {
        move: sum(block["count"] * block[move] for block in blocks)
        for move in ("guessed", "punctured", "zeros")
    }
    empty_blocks = 0 if has_ranks(p) else sum(attack.known.values())
    return totals | {"empty_blocks": empty_blocks, "blocks": blocks}
