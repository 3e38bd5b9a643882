"""The estimates that `assess`, `size` and the columns know."""

import math
from collections.abc import Callable

from mkprob.parameters import Parameters
from mkprob.sizing.estimates.estimate import Assumptions, Estimate
from mkprob.sizing.estimates.max_minors import max_minors
from mkprob.sizing.estimates.stern import stern
from mkprob.sizing.estimates.word_columns import word_columns

ESTIMATES: dict[str, Callable[[Parameters, Assumptions, float], Estimate | None]] = {
    attack.__name__: attack for attack in (stern, word_columns, max_minors)
}
"""Each gives None for a set to which it does not apply."""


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
        if estimate := attack(p, assumed, enough):
            found[name] = estimate
    return found
