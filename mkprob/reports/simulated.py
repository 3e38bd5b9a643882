"""Reading back the JSON that `mkprob simulate` writes, for the simulated columns of a table."""

import json
import os

from mkprob.checks import integer
from mkprob.errors import ParameterError, naming
from mkprob.parameters import Parameters
from mkprob.reports.evidence import RATES
from mkprob.reports.reading import read_text
from mkprob.reports.saving import FilePath
from mkprob.validation.simulation import MAX_SAMPLES, Simulation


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
