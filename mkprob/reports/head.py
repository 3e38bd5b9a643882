"""The parameters at the head of a report."""

from collections.abc import Sequence
from typing import Any

from mkprob.output.formats.common import value_text
from mkprob.parameters import Parameters, block_kinds
from mkprob.probabilities.decoding import is_guaranteed
from mkprob.ranks import EVEN

LISTED_BLOCKS = 12
"""A report lists the blocks one by one if there are at most this many."""


def understood(p: Parameters) -> dict[str, Any]:
    """The parameters for the head of a report. The ensemble is left out where it plays no part."""
    values = p.as_dict()
    if p.k is None or is_guaranteed(p):
        del values["ensemble"]
    return values


def fixed_and_varying(sets: Sequence[Parameters]) -> tuple[dict[str, Any], list[str]]:
    """The values that all the sets share, and the names of the others."""
    values = [understood(p) for p in sets]
    keys = dict.fromkeys(key for one in values for key in one)
    varying = [key for key in keys if any(v.get(key) != values[0].get(key) for v in values)]
    return {key: values[0][key] for key in keys if key not in varying}, varying


def ranks_line(p: Parameters) -> list[str]:
    """A line with the block ranks that `ranks="even"` gives, or [] for any other set."""
    if p.as_dict().get("ranks") != EVEN:
        return []
    kinds = block_kinds(p)
    if p.ell <= LISTED_BLOCKS:
        return [f"Block ranks: {value_text(p.ranks)}"]
    parts = []
    for rank in sorted({block.max_rank for block in kinds}, reverse=True):
        count = sum(count for block, count in kinds.items() if block.rank == rank)
        parts.append(f"{rank} in {counted(count, 'block')}")
    return [f"Block ranks: {', '.join(parts)}"]


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
