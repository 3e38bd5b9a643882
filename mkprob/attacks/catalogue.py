"""The attacks that `assess`, `size`, the columns and the closed forms know."""

import math
from collections.abc import Callable
from typing import NamedTuple

from mkprob.attacks import column_guess, guess_and_decode, support_guess, word_guess
from mkprob.attacks.estimating.estimate import Assumptions, Estimate
from mkprob.attacks.guessing.method import Method
from mkprob.attacks.minors.max_minors import max_minors
from mkprob.attacks.stern.search import stern
from mkprob.attacks.word_columns import word_columns
from mkprob.parameters import Parameters, has_ranks


class Estimator(NamedTuple):
    subscript: str
    """The subscript of its symbol in LaTeX."""
    estimate: Callable[[Parameters, Assumptions, float], Estimate | None]
    """It gives None for a set to which the attack does not apply."""


ATTACKS: dict[str, Method] = {
    module.METHOD.name: module.METHOD
    for module in (support_guess, column_guess, guess_and_decode, word_guess)
}
"""The attacks whose cost is exact."""

ESTIMATES = {
    "stern": Estimator("Stern", stern),
    "word_columns": Estimator("GRS", word_columns),
    "max_minors": Estimator("MM", max_minors),
}
"""The attacks whose cost rests on heuristics."""


def estimated_attacks(
    p: Parameters, assumed: Assumptions, enough: float = -math.inf
) -> dict[str, Estimate]:
    """The estimates that apply, by name.

    Once one is below `enough` bits the searches end early, so each may be above its least work.
    """
    found: dict[str, Estimate] = {}
    for name, attack in ESTIMATES.items():
        if any(estimate.log2_work < enough for estimate in found.values()):
            enough = math.inf
        if estimate := attack.estimate(p, assumed, enough):
            found[name] = estimate
    return found


def skipped_estimates(p: Parameters, assumed: Assumptions) -> dict[str, str]:
    """The estimated attacks that could win on this set but are not priced, each with the reason."""
    if p.metric != "sum-rank" or (p.eta and not has_ranks(p)):
        return {}
    return {"stern": "the ranks are given" if has_ranks(p) else "the blocks are unequal"}
