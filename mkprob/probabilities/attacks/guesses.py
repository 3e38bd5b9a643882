"""The guesses that an attack may make, as tallies: which to try first, and their neighbours."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product

from mkprob.arithmetic.bisection import first_true
from mkprob.errors import ParameterError
from mkprob.parameters import Parameters, block_counts, redundancy
from mkprob.probabilities.profiles import Tally, concentrated, tally


@dataclass(frozen=True)
class Guesses:
    """Each block's dimension is at most its `cap`, and their `price` is at most `budget`."""

    counts: dict[int, int]
    budget: int
    budget_name: str
    rows: int | None = None
    """sm, for a guess of column spaces."""

    def cap(self, size: int) -> int:
        return self.rows or size

    def unit(self, size: int) -> int:
        return size if self.rows else 1

    def price(self, guess: Tally) -> int:
        return sum(self.unit(size) * v * count for (size, v), count in guess.items())

    def checked(self, p: Parameters, profile: Iterable[int]) -> Tally:
        """A user's guess, if it is one of these."""
        guess = tally(p, "guess", profile, limit=self.rows)
        if (price := self.price(guess)) > self.budget:
            verb = "has a sum of v_i n_i of" if self.rows else "sums to"
            raise ParameterError(
                f"the guess {verb} {price}, above {self.budget_name} = {self.budget}"
            )
        return guess

    def concentrated(
        self, budget: int, level: int | None = None, *, long_first: bool = True
    ) -> Tally:
        """Blocks guessed whole, or up to `level`, one after another. The next gets the rest."""

        def top(size: int) -> int:
            return min(self.cap(size), level or self.cap(size))

        return concentrated(self.counts, budget, top, self.unit, long_first=long_first)

    def even(self, budget: int) -> Tally:
        """Dimensions that differ by at most 1, except in blocks that are full."""
        levels = range(max(map(self.cap, self.counts)), -1, -1)
        low = first_true(lambda level: self.price(self._flat(level)) <= budget, levels) or 0
        guess = Counter(self._flat(low))
        budget -= self.price(guess)
        for size in sorted(self.counts, reverse=True):
            if low < self.cap(size):
                raised = min(self.counts[size], budget // self.unit(size))
                guess.update({(size, low): -raised, (size, low + 1): raised})
                budget -= raised * self.unit(size)
        return dict(+guess)

    def _flat(self, level: int) -> Tally:
        return {(size, min(level, self.cap(size))): n for size, n in self.counts.items()}

    def moves(self, guess: Tally) -> Iterator[Counter[tuple[int, int]]]:
        """Changes to a tally: one block gives up dimensions, another gains some, or both."""
        for giver, taker in product([None, *guess], repeat=2):
            given = dict.fromkeys([1, giver[1]]) if giver else [0]
            for less in given:
                move: Counter[tuple[int, int]] = Counter()
                freed = 0
                if giver:
                    move.update({giver: -1})
                    move.update({(giver[0], giver[1] - less): 1})
                    freed = less * self.unit(giver[0])
                if taker:
                    more = max(1, min(freed // self.unit(taker[0]), self.cap(taker[0]) - taker[1]))
                    move.update({taker: -1})
                    move.update({(taker[0], taker[1] + more): 1})
                if any(move.values()):
                    yield move

    def moved(self, guess: Tally, move: Counter[tuple[int, int]], times: int) -> Tally | None:
        """The guess after so many of that move, if it is still a valid one."""
        after = Counter(guess)
        after.update({key: change * times for key, change in move.items()})
        valid = all(
            n == 0 or (n > 0 and 0 <= v <= self.cap(size)) for (size, v), n in after.items()
        )
        return dict(+after) if valid and self.price(after) <= self.budget else None

    def larger(self, guess: Tally) -> list[Tally]:
        """The valid guesses that have one dimension more."""
        moves = (Counter({(size, v): -1, (size, v + 1): 1}) for size, v in guess)
        return [after for move in moves if (after := self.moved(guess, move, 1))]

    def all(self, most: int) -> list[Tally] | None:
        """Every guess up to the order of equal blocks, or None if there are more than `most`."""
        found = [{(size, 0): count for size, count in self.counts.items()}]
        seen = {frozenset(found[0].items())}
        for guess in found:
            for raised in self.larger(guess):
                if (key := frozenset(raised.items())) not in seen:
                    seen.add(key)
                    found.append(raised)
            if len(found) > most:
                return None
        return found


def supports(p: Parameters, spare: int = 0) -> Guesses:
    """A subspace of GF(q)^n_i for each block, leaving `spare` of the n - k checks over."""
    limit = f"n - k - {spare}" if spare else "n - k"
    return Guesses(block_counts(p), redundancy(p) - spare, limit)


def profile_of(p: Parameters, guess: Tally) -> tuple[int, ...]:
    """A dimension for each block, the largest first among blocks of one length."""
    waiting: dict[int, list[int]] = {}
    for (size, v), count in sorted(guess.items()):
        waiting.setdefault(size, []).extend([v] * count)
    return tuple(waiting[size].pop() for size in p.blocks)
