"""The reports of `mkprob verify` and `mkprob simulate`."""

from collections.abc import Sequence
from typing import Any

from gmpy2 import mpq

from mkprob.arithmetic.rounding import Kind, Rounding
from mkprob.probabilities import decoding, rank
from mkprob.reports.cells import Style, attempt, fraction_cell, number_cell, parameter_cell
from mkprob.reports.formats.common import value_text
from mkprob.reports.formats.json import cell_data
from mkprob.reports.model import SAMPLE, Cell, Column, Number, Sheet, Words, plain_column, text_cell
from mkprob.reports.overview import fixed_and_varying, understood
from mkprob.validation.interval import clopper_pearson
from mkprob.validation.simulation import Simulation
from mkprob.validation.verification import Verification

RATES = {"full_rank": rank.full_rank, "condition": decoding.condition, "success": decoding.success}


def verification_sheet(result: Verification) -> Sheet:
    rows = [
        [
            text_cell(name),
            _rational(check.enumerated),
            Cell(
                Words(check.relation, {"=": "$=$", "<=": r"$\le$", ">=": r"$\ge$"}[check.relation])
            ),
            _rational(check.formula),
            text_cell(_verdict(check.agrees)),
        ]
        for name, check in result.checks.items()
    ]
    below = [
        f"{name} was checked with the guess {value_text(v)}." for name, v in result.guesses.items()
    ]
    if result.wrong_answers is not None:
        below.append(
            f"The decoder gives up with probability {result.declared_failures}, "
            f"and gives a wrong answer with probability {result.wrong_answers}."
        )
    below += [f"Note: {result.note}."] * bool(result.note) + [_summary([result])]
    columns = [
        plain_column(key) for key in ("check", "enumerated", "relation", "formula", "result")
    ]
    data = _verification_data(result)
    return Sheet(columns, rows, parameters=understood(result.parameters), below=below, data=data)


def suite_sheet(results: Sequence[Verification]) -> Sheet:
    def row(result: Verification) -> list[Cell]:
        p, failed = result.parameters, [n for n, c in result.checks.items() if not c.agrees]
        values = [Cell(getattr(p, name)) for name in ("q", "m", "k", "d", "s", "t")]
        verdict = Cell(Words(_verdict(result.agrees)), ", ".join(failed))
        return [text_cell(value_text(p.blocks)), *values, Cell(len(result.checks)), verdict]

    keys = ("blocks", "q", "m", "k", "d", "s", "t", "checks", "result")
    data = {
        "agrees": all(r.agrees for r in results),
        "runs": list(map(_verification_data, results)),
    }
    columns = [plain_column(key) for key in keys]
    return Sheet(columns, list(map(row, results)), below=[_summary(results)], data=data)


def _verdict(agrees: bool) -> str:
    return "agrees" if agrees else "DISAGREES"


def _summary(results: Sequence[Verification]) -> str:
    verdicts = [check.agrees for result in results for check in result.checks.values()]
    if all(verdicts):
        return f"All {len(verdicts)} checks agree, as exact rationals."
    return f"{verdicts.count(False)} of {len(verdicts)} checks DISAGREE."


def _rational(value: mpq) -> Cell:
    number = fraction_cell(mpq(value), 6).value
    assert isinstance(number, Number)
    return Cell(number._replace(fraction=str(mpq(value))))


def _verification_data(result: Verification) -> dict[str, Any]:
    checks = {
        name: {"enumerated": str(mpq(c.enumerated)), "formula": str(c.formula), "agrees": c.agrees}
        | ({} if c.relation == "=" else {"relation": c.relation})
        | ({"guess": result.guesses[name]} if name in result.guesses else {})
        for name, c in result.checks.items()
    }
    outcomes = {
        "wrong_answers": result.wrong_answers,
        "declared_failures": result.declared_failures,
    }
    return (
        {"parameters": result.parameters.as_dict(), "agrees": result.agrees, "checks": checks}
        | {key: None if value is None else str(value) for key, value in outcomes.items()}
        | ({"note": result.note} if result.note else {})
    )


def hits_and_trials(result: Simulation, name: str) -> tuple[int, int]:
    return getattr(result, name), result.full_rank if name == "condition" else result.samples


def sample_cell(result: Simulation, name: str, digits: int) -> Cell:
    """A simulated rate, with its interval rounded outwards."""
    hits, trials = hits_and_trials(result, name)
    if not trials:
        return Cell(None, "no sample had an error of full rank")
    digits = min(digits, 15)  # the interval is solved to twice as many
    low, high = clopper_pearson(hits, trials)
    ends = (
        Rounding(Kind.LOWER_BOUND, digits).apply(low),
        Rounding(Kind.UPPER_BOUND, digits).apply(high),
    )
    number = fraction_cell(mpq(hits, trials), digits, SAMPLE).value
    assert isinstance(number, Number)
    return Cell(number._replace(interval=ends))


def simulation_sheet(
    results: Sequence[Simulation], style: Style, planned: int | None = None
) -> Sheet:
    """`planned` is the number of samples that an interrupted run had set out to draw."""
    fixed, varying = fixed_and_varying([result.parameters for result in results])
    rows, runs = [], []
    for result in results:
        rates, values = {}, result.parameters.as_dict()
        for name in RATES:
            hits, trials = hits_and_trials(result, name)
            sample = sample_cell(result, name, style.digits)
            exact = attempt(_exact_cell, result, name, style)
            lead = [parameter_cell(values.get(key)) for key in varying]
            rows.append([*lead, text_cell(name), Cell(hits), Cell(trials), sample, exact])
            rates[name] = cell_data(sample) | {"count": hits, "trials": trials, "exact": exact}
        run = {"parameters": result.parameters.as_dict(), "seed": result.seed}
        runs.append(
            run | {"samples": result.samples, "results": rates, "wrong_answers": result.wrong}
        )
    columns = [plain_column(key) for key in (*varying, "quantity", "count", "trials")]
    columns += [
        Column("rate", Words("rate"), SAMPLE),
        Column("exact", Words("formula"), Kind.EXACT),
    ]
    drawn, wrong = sum(r.samples for r in results), sum(r.wrong for r in results)
    gave_up = drawn - wrong - sum(result.success for result in results)
    stopped = f"Interrupted after {drawn} of {planned} samples" if planned else f"{drawn} samples"
    return Sheet(
        columns,
        rows,
        parameters=fixed,
        above=[f"{stopped}, seed {results[0].seed}"],
        below=[
            "condition counts the decoded errors among those of full rank.",
            f"The decoder gave up {gave_up} times and gave {wrong} wrong answers.",
        ],
        data=(runs[0] if len(runs) == 1 else {"runs": runs}) | {"interrupted": planned is not None},
    )


def _exact_cell(result: Simulation, name: str, style: Style) -> Cell:
    return number_cell(RATES[name](result.parameters), style)
