"""The record that describes an attack to the search, the reports and the tables."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from mkprob.counting import lazy_sphere_size
from mkprob.parameters import Parameters, redundancy
from mkprob.probabilities.attacks.guesses import Guesses
from mkprob.probabilities.profiles import Tally
from mkprob.results.probability import Count, Probability


def one_elimination(p: Parameters) -> int:
    """(n - k)^2 (n + s) operations in GF(q^m), each worth m^2 in GF(q)."""
    return redundancy(p) ** 2 * (p.n + p.s) * p.m**2


class Method(NamedTuple):
    name: str
    subscript: str
    """Of its symbols in LaTeX."""
    chance: Callable[[Parameters, Tally, Count], Probability]
    """Of one try with a valid guess. It is handed |E_t|, so that a search computes that once."""
    guesses: Callable[[Parameters], Guesses]
    operations: Callable[[Parameters], int] = one_elimination
    """Of one try, in GF(q)."""
    likely_total: Callable[[Parameters], int] | None = None
    """Where a search starts, if a larger guess can do harm. Otherwise it spends the budget."""
    for_random_matrices: bool = False
    """Whether the chance depends on H, which it then takes as uniform."""
    finds_light_words: bool = False
    """Whether errors drawn with an error distance can defeat it."""
    is_slow: bool = False
    """If so, even spreads get only the search's spare time, and `assess` may skip the attack."""

    def of_profile(self, p: Parameters, profile: Iterable[int]) -> Probability:
        return self.chance(p, self.guesses(p).checked(p, profile), lazy_sphere_size(p))
