"""The counts behind Stern's algorithm: errors on some of the blocks, and words with its pattern.

A word has the pattern if its weight is `half` in each half of the information set, and 0 in the
window. docs/attacks.md derives the counts. In the Hamming metric they are binomial coefficients.

The counts would overflow a float, so they are held as log2. Where a name says `scaled`, the count
of weight u is first divided by c^u, for a constant c that its docstring gives. A chance compares
errors of the same total weight, so the powers of c cancel, and the logarithm keeps more digits.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate

from mkprob.arithmetic.backend import Polynomial, arb, arb_poly, float_log2, working_precision
from mkprob.attacks.estimating.light_words import word_weights
from mkprob.attacks.estimating.logarithms import log2_binomial, log2_less_one, log2_sum
from mkprob.attacks.stern.coefficients import Factor, log2_product
from mkprob.parameters import Parameters, redundancy

Log2ByWeight = Callable[[int], float]
"""A function from a weight u to log2 of a count or a chance."""

_PRECISION = 64  # bits; no sum has a negative term, so few are lost


def halves(p: Parameters) -> tuple[int, int]:
    """b₁ and b₂: the fewest whole blocks that hold k + s positions, in two halves."""
    dimension, eta = p.n - redundancy(p) + p.s, Fraction(p.n, p.ell)
    blocks = math.ceil(dimension / eta)
    return blocks // 2, blocks - blocks // 2


class HammingPatterns:
    """The counts for blocks of length 1, where the error code may have a minimum distance."""

    def __init__(self, p: Parameters, distance: int | None) -> None:
        self._p, self._distance = p, distance or 0
        self._halves, self._words = halves(p), word_weights(p)
        self._log2_word_chances = cache(self._log2_word_chance)

    def log2_scaled_errors(self, blocks: int) -> Log2ByWeight:
        """S_j(u), the errors of weight u on j blocks, divided by (Q^s - 1)^u."""
        return partial(log2_binomial, blocks)

    def log2_list_sizes(self, half: int) -> tuple[float, float]:
        """L₁ and L₂, the rows of this weight on each half. Those of L₁ are up to a factor."""
        log2_nonzero = log2_less_one(self._p.m * math.log2(self._p.q))
        first, second = (log2_binomial(blocks, half) for blocks in self._halves)
        return first + (half - 1) * log2_nonzero, second + half * log2_nonzero

    def greatest_weight(self, half: int, window: int) -> int:
        """The greatest u at which a word can have the pattern and still reach the distance."""
        if self._p.s == 1:
            return 2 * half
        return min(sum(self._halves) + window, self._p.t - max(0, self._distance - 2 * half))

    def log2_mean_words(self, half: int, window: int) -> Log2ByWeight:
        """μ(u), the mean number of words with the pattern, up to a factor."""
        log2_splits = sum(log2_binomial(blocks, half) for blocks in self._halves)
        chosen, log2_word_chance = sum(self._halves) + window, self._log2_word_chances(half)
        log2_well_placed = self._words.lines + log2_splits - log2_binomial(chosen, 2 * half)
        return lambda u: log2_well_placed + log2_word_chance(u)

    def _log2_word_chance(self, half: int) -> Log2ByWeight:
        """The chance that a word has weight 2 half on u positions in error, and is not light."""
        outside = self._log2_chance_to_reach(self._distance - 2 * half)
        return cache(lambda u: self._words.of_weight(2 * half, u) + outside(self._p.t - u))

    def _log2_chance_to_reach(self, weight: int) -> Log2ByWeight:
        """The chance that a word has at least this weight, by the number of positions in error."""
        if weight <= 0:
            return lambda positions: 0.0
        words = self._words
        reached_at = (words.of_weight(weight - 1, i) + words.nonzero for i in range(self._p.t))
        return list(accumulate(reached_at, log2_sum, initial=-math.inf)).__getitem__


class BlockPatterns:
    """The counts for equal blocks of any length.

    A count of matrices with r rows over GF(q) and rank u is scaled: it is divided by q^(ru).
    """

    def __init__(self, p: Parameters) -> None:
        self._p, self._eta, self._halves = p, p.n // p.ell, halves(p)
        self._log2_Q, self._log2_lines = p.m * math.log2(p.q), word_weights(p).lines
        self._other_rows = (p.s - 1) * p.m
        # The scaled counts on one block: of the word, of the rest if the word is 0, and of all.
        self._first_row = self._scaled_block(p.m, self._eta)
        self._zero_word = self._scaled_block(self._other_rows, self._eta)
        whole = self._scaled_block(p.s * p.m, self._eta)
        self._log2_scaled_rows = [log2_product([(self._first_row, b)]) for b in self._halves]
        self._log2_scaled_errors = cache(lambda blocks: log2_product([(whole, blocks)]))
        self._near_word = cache(self._blocks_near_word)
        self._with_rank = cache(self._block_with_rank)
        self._all_nonzero = cache(self._blocks_all_nonzero)

    def log2_scaled_errors(self, blocks: int) -> Log2ByWeight:
        """S_j(u), the errors of weight u on j blocks, divided by Q^(su)."""
        return self._log2_scaled_errors(blocks)

    def log2_list_sizes(self, half: int) -> tuple[float, float]:
        """L₁ and L₂, the rows of this weight on each half. Those of L₁ are up to a factor."""
        first, second = (rows(half) + half * self._log2_Q for rows in self._log2_scaled_rows)
        return first - log2_less_one(self._log2_Q), second

    def greatest_weight(self, half: int, window: int) -> int:
        """The greatest u at which a word can have the pattern."""
        eta, others = self._eta, self._other_rows
        in_halves = sum(min(blocks * eta, half + blocks * others) for blocks in self._halves)
        return min(self._p.t, in_halves + window * min(eta, others))

    def log2_mean_words(self, half: int, window: int) -> Log2ByWeight:
        """μ(u), the mean number of words with the pattern, up to a factor."""
        log2_errors = self.log2_scaled_errors(sum(self._halves) + window)
        if self._p.s == 1:
            return lambda u: sum(rows(half) for rows in self._log2_scaled_rows) - log2_errors(u)
        # At most `half` blocks of a half meet the word. The others count as the window's do.
        zero_blocks = window + sum(max(0, blocks - half) for blocks in self._halves)
        log2_with_pattern = log2_product(
            [(self._near_word(half), 1), (self._zero_word, zero_blocks)]
        )

        def log2_mean(u: int) -> float:
            added = u - 2 * half
            # The rank that the other rows add was scaled by Q^(s-1), but the errors are by Q^s.
            rescaling = added * self._log2_Q
            return self._log2_lines + log2_with_pattern(added) - rescaling - log2_errors(u)

        return log2_mean

    def _scaled_block(self, rows: int, length: int) -> Factor:
        """Σ_u NM_q(rows, length, u) (y / q^rows)^u, up to y^t."""
        log2_q = math.log2(self._p.q)
        log2_ratios = (  # of each coefficient to the one before
            log2_less_one((length - u) * log2_q)
            - log2_less_one((u + 1) * log2_q)
            + math.log2(1 - 2.0 ** ((u - rows) * log2_q))
            for u in range(min(rows, length, self._p.t))
        )
        return Factor(list(accumulate(log2_ratios, initial=0.0)))

    # The polynomials below hold scaled counts, not their logarithms. In them, y marks the rank
    # that the other s - 1 rows add to the word's.

    def _blocks_near_word(self, half: int) -> Factor:
        """A_b₁(half) A_b₂(half), without the powers of A_1(0) that divide all their terms."""
        with working_precision(_PRECISION):
            product = self._times(*(self._one_half(blocks, half) for blocks in self._halves))
            return Factor([float_log2(count) for count in product.coeffs()])

    def _one_half(self, blocks: int, half: int) -> Polynomial:
        """Σ_j C(blocks, j) (j blocks that meet the word) A_1(0)^(min(blocks, half) - j)."""
        total = arb_poly([])
        for met in range(1, min(blocks, half) + 1):
            total = self._times(total, self._with_rank(0))
            total += self._all_nonzero(met, half) * arb.bin_uiui(blocks, met)
        return total

    def _blocks_all_nonzero(self, blocks: int, weight: int) -> Polynomial:
        """The errors on so many blocks whose word has this weight, and is zero in none of them."""
        total, most = arb_poly([int(blocks == weight == 0)]), self._first_row.degree
        if 0 < blocks <= weight <= blocks * most:
            for rank in range(1, min(most, weight - blocks + 1) + 1):
                others = self._all_nonzero(blocks - 1, weight - rank)
                total += self._times(self._with_rank(rank), others)
        return total

    def _block_with_rank(self, rank: int) -> Polynomial:
        """A_1(rank): the errors on one block whose word has this rank."""
        log2_word = self._first_row.log2_coefficients[rank]
        added = self._scaled_block(self._other_rows, self._eta - rank)
        return arb_poly([arb(2) ** (log2_word + log) for log in added.log2_coefficients])

    def _times(self, left: Polynomial, right: Polynomial) -> Polynomial:
        return (left * right).truncate(self._p.t + 1)


Patterns = HammingPatterns | BlockPatterns
