"""The report of `mkprob solve`."""

from math import inf
from typing import Any

from gmpy2 import mpq

from mkprob.arithmetic.exact import exact_log2
from mkprob.errors import ParameterError, TooLargeError
from mkprob.output.cells import Style, attempt, log_cell, noted, number_cell
from mkprob.output.models.sheet import Cell, Column, Sheet, plain_column, text_cell
from mkprob.parameters import Parameters
from mkprob.probabilities.decoding import failure
from mkprob.quantities.notes import D_NOT_USED, on_success
from mkprob.reports.head import ranks_line
from mkprob.results.rounding import Kind, Rounding
from mkprob.sizing.solving import Solution
from mkprob.sweeps.columns import parse_column

WARNING = "Anyone who knows H can decode these parameters: they are for reliability, not secrecy."
_PAST_D = (
    "Where t > d - 2, d guarantees nothing: failure is then a mean over the ensemble, and not that "
    "of a code with this d."
)


def solution_sheet(solution: Solution, style: Style) -> Sheet:
    name, target = solution.unknown, _target_text(solution.target)
    extreme = "least" if name in "sm" else "greatest"
    values = [] if solution.answer is None else [solution.answer, solution.neighbour]
    cells = [_failure_cells(solution.given | {name: value}, style) for value in values]
    verdicts = ["meets the target", "misses it"]
    by_d_alone = name == "t" and "k" not in solution.given
    otherwise = "not known" if by_d_alone else "not possible"
    rows = [
        [Cell(value), *pair, text_cell(verdict if pair[0].value else otherwise)]
        for value, pair, verdict in zip(values, cells, verdicts, strict=False)
    ]
    if solution.answer is None:
        above, below = [f"No {name} gives failure <= {target}: {solution.reason}."], []
        if "k" in (given := solution.given | {name: 0}) and given["t"] > given.get("d", inf) - 2:
            below.append(_PAST_D)
    else:
        above = [f"{name} = {solution.answer} is the {extreme} {name} with failure <= {target}."]
        below = [WARNING]
        if by_d_alone:
            above = [f"t = {solution.answer} is the greatest t <= d - 2 with failure <= {target}."]
            below.insert(0, "For t > d - 2, failure depends on k, which is not given.")
        elif name in "mk" and "d" in solution.given:
            below.insert(
                0, "The Singleton bound allows d here; whether a code has it is not checked."
            )
    if solution.answer is not None:
        above += ranks_line(solution.parameters)
    if any(D_NOT_USED in cell.note for cell, _ in cells):
        below.insert(0, _PAST_D)
    bound = "The paper's bound, which leaves out the support condition,"
    if solution.bound_answer is not None:
        below.insert(0, f"{bound} asks for {name} = {solution.bound_answer}.")
    elif values and name in "sm":
        below.insert(0, f"{bound} meets the target for no {name} within the limits.")
    specs = map(parse_column, (name, "failure", "log2(failure)"))
    data = {
        "unknown": name,
        "target": str(solution.target),
        "answer": solution.answer,
        "reason": solution.reason or None,
        "failure": cells[0][0] if cells else None,
        "neighbour": {"value": solution.neighbour, "failure": cells[1][0]} if cells else None,
        "bound_answer": solution.bound_answer,
        "warning": WARNING if cells else None,
    }
    columns = [*(Column(s.key, s.heading, s.kind) for s in specs), plain_column("result")]
    return Sheet(columns, rows, parameters=solution.given, above=above, below=below, data=data)


def _failure_cells(keywords: dict[str, Any], style: Style) -> tuple[Cell, Cell]:
    try:
        value = failure(p := Parameters(**keywords))
    except (ParameterError, TooLargeError) as error:
        return Cell(None, str(error)), Cell(None, str(error))
    logarithm = attempt(log_cell, value, 2, style.digits, 2)
    note = on_success(p)
    return noted(attempt(number_cell, value, style), note), logarithm._replace(note=note)


def _target_text(target: mpq) -> str:
    if target.numerator == 1 and (exponent := exact_log2(target.denominator)):
        return f"2^-{exponent}"
    down, up = (Rounding(kind, 6).apply(target) for kind in (Kind.LOWER_BOUND, Kind.UPPER_BOUND))
    if down == up:
        return down.trimmed().general()
    if target.denominator < 10**15:
        return str(target)
    return f"about {Rounding(Kind.EXACT, 6).apply(target).trimmed().general()}"
