"""Simulated rates as cells, and reading them back from the JSON that `mkprob simulate` writes."""

import json
import os

from gmpy2 import mpq

from mkprob.checks import integer
from mkprob.errors import ParameterError, naming
from mkprob.files import FilePath
from mkprob.inputs.reading import read_text
from mkprob.output.cells import fraction_cell
from mkprob.output.models.sheet import (
    SAMPLE,
    Cell,
    Number,
)
from mkprob.parameters import Parameters
from mkprob.probabilities import decoding, rank
from mkprob.results.rounding import Kind, Rounding
from mkprob.validation.interval import clopper_pearson
from mkprob.validation.simulation import MAX_SAMPLES, Simulation

RATES = {"full_rank": rank.full_rank, "condition": decoding.condition, "success": decoding.success}


def read_simulations(path: FilePath) -> dict[Parameters, Simulation]:
    with naming(f"{os.fspath(path)}: "):
        text, _ = read_text(path)
        try:
            document = json.loads(text)
            found = {}
            for run in document.get("runs", [document]):
                most = samples = integer("samples", run["samples"], 1, MAX_SAMPLES)
                counts = {}
                for name in RATES:
                    counts[name] = integer(
                        f"count of {name}", run["results"][name]["count"], 0, most
                    )
                    most = counts[name] if name == "full_rank" else samples
                p = Parameters(**run["parameters"])
                found[p] = Simulation(p, run["seed"], samples, **counts, wrong=run["wrong_answers"])
        except ParameterError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise ParameterError("this is not the JSON output of mkprob simulate") from None
    return found


def hits_and_trials(result: Simulation, name: str) -> tuple[int, int]:
    """The numerator and the denominator of the simulated rate with this name."""
    return getattr(result, name), result.full_rank if name == "condition" else result.samples


def sample_cell(result: Simulation, name: str, digits: int) -> Cell:
    """The cell of a simulated rate, with its confidence interval rounded outwards."""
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
