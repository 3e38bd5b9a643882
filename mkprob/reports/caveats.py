"""What the reports of `assess` and `size` say about the reach of their numbers."""

from collections.abc import Iterable

from mkprob.parameters import Parameters
from mkprob.results.probability import shown
from mkprob.sizing.assessment import VERTICAL, Assessment, is_vertical_only
from mkprob.sizing.estimates.estimate import Assumptions
from mkprob.sizing.estimates.light_words import griesmer_length

NO_PROOF = "Attacks give an upper bound on security, never a proof of it: leave a margin."
_VERTICAL = f"This is about {VERTICAL}: the errors share a row support."


def not_covered(topics: Iterable[str]) -> str:
    return f"Not covered: {'; '.join(topics)}."


def scope(sets: Iterable[Parameters], assumed: Assumptions) -> list[str]:
    """Which problem is priced."""
    lines = []
    if any(map(is_vertical_only, sets)):
        lines.append(_VERTICAL)
    if distance := assumed.error_distance:
        lines.append(f"Error distance: {distance}. The exact attacks still take errors as uniform.")
    return lines


def warnings(result: Assessment) -> list[str]:
    p, distance, found = result.parameters, result.assumed.error_distance, []
    if result.broken:
        found.append(
            "Broken in polynomial time: anyone who knows H decodes without guessing, with "
            f"probability {shown(result.without_guessing, 3).text()}."
        )
    if result.any_decoder_at_most < 1:
        found.append(
            f"Warning: t = {p.t} is past what any decoder can correct; none "
            f"succeeds with probability above {shown(result.any_decoder_at_most, 3).text()}."
        )
    if distance and (length := griesmer_length(p, distance)) > p.t:
        found.append(
            f"Warning: no error code of dimension s has distance {distance}; "
            f"by the Griesmer bound that takes t >= {length}."
        )
    return found


def package_notes(result: Assessment) -> list[str]:
    if not (estimates := result.estimates):
        return []
    names: dict[str, list[str]] = {}
    for name, why in estimates.skipped.items():
        names.setdefault(why, []).append(name)
    notes = [f"No estimate from {', '.join(some)}: {why}." for why, some in names.items()]
    if estimates.log2_work:
        notes.insert(0, f"The package is {estimates.source}, with its own cost model.")
    return notes
