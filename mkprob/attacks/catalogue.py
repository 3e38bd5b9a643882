"""The attacks that `assess`, `size`, the columns and the closed forms know."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from mkprob.attacks import column_guess, guess_and_decode, support_guess, word_guess
from mkprob.attacks.estimating.effort import Effort
from mkprob.attacks.estimating.estimate import Assumptions, Estimate
from mkprob.attacks.guessing.method import Method
from mkprob.attacks.minors.max_minors import max_minors
from mkprob.attacks.minors.support_minors import support_minors
from mkprob.attacks.stern.search import stern
from mkprob.attacks.word_columns import word_columns
from mkprob.parameters import Parameters


class Estimator(NamedTuple):
    subscript: str
    """The subscript of its symbol in LaTeX."""
    attacks: Callable[[Parameters, Assumptions, Effort, float], Iterator[Estimate]]
    """The work at each step of its search. It may leave out what is above a ceiling, in bits."""
    effort: float
    """The limit on that search, with all its reductions."""


ATTACKS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (support_guess, column_guess, guess_and_decode, word_guess)
}
"""The attacks whose cost is exact."""

ESTIMATES = {
    "stern": Estimator("Stern", stern, 300_000),
    "word_columns": Estimator("GRS", word_columns, 600_000),
    "max_minors": Estimator("MM", max_minors, 1_200_000),
    "support_minors": Estimator("SM", support_minors, 1_250_000),
}
"""The attacks whose cost rests on heuristics."""
