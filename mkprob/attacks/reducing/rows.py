"""Problems with fewer rows, into which an attacker can turn an interleaved one."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from mkprob.attacks.estimating.effort import Effort
from mkprob.attacks.estimating.error_counts import scaled_block
from mkprob.attacks.estimating.light_words import word_weights
from mkprob.parameters import Parameters, block_counts, has_ranks, redundancy
from mkprob.probabilities.error_code import error_words
from mkprob.results.certified import estimated_seconds, rough_log2


class Reduction(NamedTuple):
    problem: Parameters
    log2_price: float
    """log2 of 1 / the chance that solving it gives a word of the error code."""
    settings: dict[str, Any]


def fewer_rows(p: Parameters) -> Iterator[Reduction]:
    """The problem itself, and with t rows if it has more: those already hold a word of weight 1."""
    yield Reduction(p, 0, {})
    if p.s > p.t > 0 and p.metric != "hamming":
        yield Reduction(p.replace(s=p.t), 0, {"rows_used": p.t})


def lighter_words(p: Parameters, effort: Effort) -> Iterator[Reduction]:
    """Bets that the error code has a word of a weight below t - s + 1, by falling weight.

    Finding it is a problem of one row and dimension k + s - 1. The bets start from the lightest
    word that is likely. In the Hamming metric, Stern's algorithm makes them all at once.
    """
    if p.s == 1 or p.metric == "hamming" or redundancy(p) <= p.s:
        return
    likely = None
    for bet in _given_words(p) if has_ranks(p) else _uniform_words(p, effort):
        if bet.log2_price <= 0:
            likely = bet._replace(log2_price=0)  # several words would share one support
            continue
        if likely:
            yield likely
        likely = None
        yield bet
    if likely:
        yield likely


def _uniform_words(p: Parameters, effort: Effort) -> Iterator[Reduction]:
    heaviest = sum(count * min(length, p.m) for length, count in block_counts(p).items())
    for weight in range(min(p.t - p.s, heaviest), 0, -1):
        if not effort.allows(_effort_of_words(p, weight)):
            return
        if math.isinf(log2_words := _log2_words(p, weight)):
            return
        yield Reduction(_one_row(p, t=weight), -log2_words, {"word_weight": weight})


@lru_cache(maxsize=256)  # every estimate asks
def _effort_of_words(p: Parameters, weight: int) -> float:
    return 1e6 * estimated_seconds(error_words(p, weight))


@lru_cache(maxsize=256)
def _log2_words(p: Parameters, weight: int) -> float:
    return rough_log2(error_words(p, weight))


def _given_words(p: Parameters) -> Iterator[Reduction]:
    """The word loses one rank after another, each time in the block where that is most likely."""
    given, log2_Q = p.ranks or (), p.m * math.log2(p.q)

    def log2_chance(rank: int, left: int) -> float:
        """That a word has the rank `left` in a block where the error has this rank."""
        return scaled_block(p, p.m, rank).log2_coefficients[left] + (left - rank) * log2_Q

    def log2_step(rank: int, left: int) -> float:
        return log2_chance(rank, left - 1) - log2_chance(rank, left)

    ranks = Counter((rank, min(rank, p.m)) for rank in given if rank)
    log2_words = word_weights(p).lines + sum(n * log2_chance(*pair) for pair, n in ranks.items())
    for weight in range(sum(n * left for (_, left), n in ranks.items()) - 1, 0, -1):
        rank, left = max((pair for pair in +ranks if pair[1]), key=lambda pair: log2_step(*pair))
        log2_words += log2_step(rank, left)
        ranks.update({(rank, left): -1, (rank, left - 1): 1})
        if weight <= p.t - p.s:
            lefts = {r: sorted(x for g, x in ranks.elements() if g == r) for r in set(given)}
            word = [lefts[rank].pop() if rank else 0 for rank in given]
            yield Reduction(_one_row(p, ranks=word), -log2_words, {"word_weight": weight})


def _one_row(p: Parameters, **weight: Any) -> Parameters:
    return p.replace(s=1, k=p.n - redundancy(p) + p.s - 1, d=None, **weight)
