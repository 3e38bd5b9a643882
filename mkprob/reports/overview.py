"""The report of `mkprob prob`: every count and probability of one parameter set."""

from collections.abc import Sequence
from typing import Any

from mkprob.arithmetic.certified import Certified
from mkprob.parameters import Parameters
from mkprob.probabilities.decoding import is_guaranteed, regime
from mkprob.reports.cells import Style, attempt, log_cell, number_cell
from mkprob.reports.model import Cell, Column, Number, Sheet, Words, plain_column, text_cell
from mkprob.reports.quantities import DECODER, caveat

_COMPLEMENTS = {"rank_failure": "full_rank", "condition_failure": "condition", "failure": "success"}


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


def overview(p: Parameters, style: Style) -> Sheet:
    numbers: dict[str, Any] = {}

    def value_cell(name: str) -> Cell:
        other = numbers.get(_COMPLEMENTS.get(name, ""))
        numbers[name] = DECODER[name].compute(p) if other is None else other.complement()
        cell = number_cell(numbers[name], style)
        return cell._replace(note="; ".join(filter(None, [caveat(name, p), cell.note])))

    def row(name: str, cell: Cell) -> list[Cell]:
        quantity, number = DECODER[name], numbers.get(name)
        logarithm = Cell(None)
        if isinstance(cell.value, Number) and cell.value.log2 and isinstance(number, Certified):
            logarithm = attempt(lambda: log_cell(number, 2, style.digits, places=2))
        label = Cell(Words(name, f"${quantity.latex}$"))
        return [label, text_cell(quantity.kind), cell, logarithm]

    results = {name: attempt(value_cell, name) for name in DECODER}
    state = regime(p)
    columns = [plain_column(key) for key in ("quantity", "kind", "value")]
    columns += [Column("log2", Words("log2", r"$\log_2$"))]
    return Sheet(
        columns,
        [row(name, cell) for name, cell in results.items()],
        parameters=understood(p),
        above=[f"Metric: {p.metric}", f"Regime: {state.name} ({state.reason})"],
        below=[
            "full_rank: the error has rank t over GF(q^m).",
            "condition: the support condition holds, given that. success: both, so it decodes.",
            "Upper bounds are rounded up, lower bounds down, the rest to nearest.",
        ],
        data={
            "parameters": p.as_dict(),
            "metric": p.metric,
            "regime": state._asdict(),
            "results": results,
        },
    )
