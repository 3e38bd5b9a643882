"""The report of `mkprob simulate`."""

from collections.abc import Sequence

from mkprob.output.cells import Style, attempt, number_cell, parameter_cell
from mkprob.output.formats.json import cell_data
from mkprob.output.models.sheet import (
    SAMPLE,
    Cell,
    Column,
    Sheet,
    Words,
    plain_column,
    text_cell,
)
from mkprob.reports.head import fixed_and_varying
from mkprob.results.rounding import Kind
from mkprob.sweeps.simulated import RATES, hits_and_trials, sample_cell
from mkprob.validation.simulation import Simulation


def simulation_sheet(
    results: Sequence[Simulation], style: Style, planned: int | None = None
) -> Sheet:
    """The sheet of simulated rates beside the exact values.

    `planned` is given only for an interrupted run: it is the number of samples that were asked for.
    """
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
