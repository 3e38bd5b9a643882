"""Finding a good guess for an attack.

Floats steer the search. That is safe because every guess is a valid attack, and what is reported
for the chosen one is certified. Effort is counted in estimated seconds, never by the clock, so
every machine finds the same guess.
"""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

from mkprob import limits
from mkprob.arithmetic.climbing import peak
from mkprob.attacks.guessing.method import Method
from mkprob.counting import lazy_error_count
from mkprob.errors import TooLargeError
from mkprob.parameters import Parameters, block_counts
from mkprob.ranks import Block, Tally
from mkprob.results.certified import estimated_seconds, rough_log2
from mkprob.results.probability import Probability

_EXHAUSTIVE = 250  # guesses
_SLOWER = 5  # times, for one guess of an attack that `is_slow`
_BASIC_SECONDS = limits.MAX_SECONDS / 4  # for whole blocks and the even spread
_EXTRA_SECONDS = 0.4  # for everything else
_OVERHEAD_SECONDS = 5e-4  # of one guess, beyond its formula
_GAIN = 1e-9  # in bits: less is noise
_NEARLY_SURE = -1e-3  # log2 of a chance that no guess could improve by a printed digit


class Found(NamedTuple):
    guess: Tally
    probability: Probability
    note: str = ""


def first_guess(method: Method, p: Parameters) -> Found:
    """The guess that the search tries first. `best_guess` is at least as good."""
    guesses = method.guesses(p)
    guess = guesses.promising(method.likely_total(p) if method.likely_total else guesses.budget)
    return Found(guess, method.chance(p, guess, lazy_error_count(p)))


def best_guess(method: Method, p: Parameters, exhaustive: int = _EXHAUSTIVE) -> Found:
    """The best of all guesses if there are few, or else the best that a local search finds."""
    search = _Search(method, p)
    if every := search.guesses.all(exhaustive // _SLOWER if method.is_slow else exhaustive):
        for guess in every:
            if method.likely_total or not search.guesses.larger(guess):
                search.score(guess)
        return search.result("some guesses were too slow to try")
    search.run_basic()
    note = search.result("whole blocks or even spreads were too slow to search in full").note
    search.run_extra()
    return search.result("")._replace(note=note)


class _Search:
    def __init__(self, method: Method, p: Parameters) -> None:
        self.guesses = method.guesses(p)
        self._p = p
        self._method, self._errors = method, lazy_error_count(p)
        self._shared_seconds = estimated_seconds(self._errors)
        self._seconds_left = _BASIC_SECONDS
        self._too_slow = 0.0
        self._enough = math.inf
        self._scores: dict[frozenset[tuple[tuple[Block, int], int]], float] = {}
        self._best: tuple[float, Found] | None = None
        self._starts: list[Tally] = []

    def score(self, guess: Tally) -> float:
        """About log2 of the guess's chance, or -inf if there is no time to compute it."""
        key = frozenset(guess.items())
        if key not in self._scores:
            if self._is_done():
                return -math.inf
            probability = self._method.chance(self._p, guess, self._errors)
            seconds = estimated_seconds(probability)
            if self._best:
                seconds -= self._shared_seconds
            self._seconds_left -= _OVERHEAD_SECONDS * len(guess)
            if seconds > self._seconds_left:
                self._too_slow = max(self._too_slow, seconds)
                return -math.inf
            self._seconds_left -= max(seconds, 0)
            self._scores[key] = score = rough_log2(probability)
            if self._best is None or score > self._best[0] + _GAIN:
                self._best = score, Found(guess, probability)
        return self._scores[key]

    def _is_done(self) -> bool:
        return self._seconds_left <= 0 or bool(self._best and self._best[0] > self._enough)

    def result(self, note_if_cut: str) -> Found:
        if self._best is None:
            raise TooLargeError(
                f"one guess would take about {self._too_slow:.0f} s, past the limit of "
                f"{_BASIC_SECONDS:.0f} s for an attack"
            )
        return self._best[1]._replace(note=note_if_cut if self._too_slow else "")

    def run_basic(self) -> None:
        """Score whole blocks and the even spread, at the total dimension that suits the former."""
        guesses, p, total = self.guesses, self._p, self.guesses.budget
        self._enough = _NEARLY_SURE
        if self._method.likely_total:
            likely = self._method.likely_total(p)
            if p.s >= p.t:
                self.score(guesses.concentrated(0))
                if self._method.is_slow:  # whole blocks are far quicker, and often as sure
                    self.score(guesses.concentrated(likely - likely % max(block_counts(p))))
            totals = [likely, min(total, max(0, p.t - p.s)), total]
            start = max(totals, key=lambda v: self.score(guesses.promising(v)))
            total = self._climb(guesses.promising, start)
        short_first = guesses.concentrated(total, long_first=False)
        self._starts = [guesses.promising(total), guesses.even(total), short_first]
        for guess in self._starts[::2] if self._method.is_slow else self._starts:
            self.score(guess)

    def run_extra(self) -> None:
        """Improve on those and other starts by local search, for as long as its time lasts."""
        self._seconds_left, guesses = _EXTRA_SECONDS, self.guesses
        total, starts = guesses.price(self._starts[0]), list(self._starts)
        if self._method.likely_total:
            longest = max(guesses.counts).size
            whole = (total // longest * longest + shift * longest for shift in (0, 1, -1))
            starts += [guesses.concentrated(v) for v in whole if 0 <= v <= guesses.budget]
            if self.score(starts[1]) > max(map(self.score, starts)) - 8:
                starts.append(guesses.even(self._climb(guesses.even, total)))
        self._improve(max(starts, key=self.score))
        top = max(map(guesses.cap, guesses.counts))
        starts += [
            guesses.concentrated(total, -(-top * eighths // 8)) for eighths in range(7, 0, -1)
        ]
        for guess in sorted(starts, key=self.score, reverse=True):
            self._improve(guess)

    def _climb(self, family: Callable[[int], Tally], total: int) -> int:
        """The total dimension, searched from `total`, at which the family's guess is the best."""
        return peak(lambda v: self.score(family(v)), range(self.guesses.budget + 1), total, _GAIN)

    def _improve(self, guess: Tally) -> None:
        while not self._is_done() and (better := next(iter(self._better(guess)), None)):
            guess = better

    def _better(self, guess: Tally) -> Iterable[Tally]:
        """Neighbours that gain, each with its move doubled for as long as that gains too."""
        for move in self.guesses.moves(guess):
            best, times = guess, 1
            while (after := self.guesses.moved(guess, move, times)) and (
                self.score(after) > self.score(best) + _GAIN
            ):
                best, times = after, 2 * times
            if best is not guess:
                yield best
            if self._is_done():
                return
