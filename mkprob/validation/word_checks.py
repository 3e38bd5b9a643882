"""Checks of the formulas for the error code and the distances, against listed words."""

from collections import Counter
from functools import lru_cache

from gmpy2 import mpq

from mkprob.parameters import Parameters, redundancy, singleton_distance
from mkprob.probabilities import distances, error_code
from mkprob.validation import enumeration, listing
from mkprob.validation.budget import check_listing, count_row_spaces
from mkprob.validation.check import Check, Checks
from mkprob.validation.field import Row, field
from mkprob.validation.linear import Matrix, kernel, rank_profile


def error_code_checks(p: Parameters) -> Checks:
    """The checks of `rank_probability` and then of `error_words`.

    If there are too many words to list, it raises TooLargeError after yielding the former.
    """
    Q, errors, total = p.q**p.m, enumeration.listed_errors(p), enumeration.sphere(p)
    for rank in range(min(p.s, p.t) + 1):
        share = mpq(sum(error.weight for error in errors if error.rank == rank), total)
        formula = error_code.rank_probability(p, rank).exact()
        yield f"rank_probability({rank})", Check(share, formula)
    _check_words("error_words", sum(count_row_spaces(Q, error.rank, 1) for error in errors))
    words: Counter[int] = Counter()
    for E, rank, weight in errors:
        # The map x -> xE has a kernel of this size, and sends this many lines to each line.
        kernel_size = Q ** (p.s - rank)
        words[0] += weight * (kernel_size - 1) // (Q - 1)
        for word_weight, lines in _line_weights(p, E[:rank]).items():
            words[word_weight] += weight * kernel_size * lines
    for w in range(p.t + 1):
        formula = error_code.error_words(p, w).exact()
        yield f"error_words({w})", Check(mpq(words[w], total), formula)


def distance_checks(p: Parameters) -> Checks:
    if p.k is None:
        return
    F, checks = field(p.q, p.m), redundancy(p)
    lines = count_row_spaces(F.size, p.n, 1)
    _check_words("the distances", lines * count_row_spaces(F.size, p.n - 1, checks))
    codes = [
        (H, _line_weights(p, kernel(F, H.matrix, p.n))) for H in listing.row_spaces(F, checks, p.n)
    ]
    of_rank_k = [(H, weights) for H, weights in codes if H.rank == checks]
    for ensemble, members in {"matrix": codes, "code": of_rank_k}.items():
        light = [(H.weight, _up_to(weights, p.t + 1)) for H, weights in members]
        total = sum(times for times, _ in light)
        bound = distances.distance_failure_bound(p.replace(ensemble=ensemble)).exact()
        mean = mpq(sum(times * count for times, count in light), total)
        yield f"light_codewords({ensemble})", Check(mean, bound)
        if ensemble == p.ensemble:
            share = mpq(sum(times for times, count in light if count), total)
            yield "distance_failure_bound", Check(share, bound, "<=")
    everything = next(weights for H, weights in codes if H.rank == 0)
    by_count = max(d for d in range(1, p.n + 2) if _up_to(everything, d - 1) < F.size**checks)
    best, gv = mpq(max(min(weights) for _, weights in of_rank_k)), mpq(distances.gv_distance(p))
    yield "gv_distance", Check(mpq(by_count), gv)
    yield "gv_distance(best code)", Check(best, gv, ">=")
    yield "singleton_distance", Check(best, mpq(singleton_distance(p)), "<=")


def _check_words(name: str, words: float) -> None:
    check_listing(f"listing the words for {name}", words, advice=", so that check is left out")


def _line_weights(p: Parameters, basis: Matrix) -> Counter[int]:
    """How many lines in the span of this basis have each weight."""
    F = field(p.q, p.m)
    lines = (line for (line,) in listing.subspaces(F, len(basis), 1, F.size))
    return Counter(_weight(p, F.combination(line, basis, p.n)) for line in lines)


@lru_cache(maxsize=2**16)
def _weight(p: Parameters, word: Row) -> int:
    return sum(rank_profile(field(p.q, p.m), [word], p.blocks))


def _up_to(weights: Counter[int], most: int) -> int:
    return sum(lines for weight, lines in weights.items() if weight <= most)
