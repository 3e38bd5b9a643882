"""The parameter sets in the JSON that a command wrote, as the rows of a parameter file."""

import csv
import io
import json
import re
from typing import Any

from mkprob.errors import ParameterError
from mkprob.inputs.ranges import NAMES


def is_json(text: str) -> bool:
    return bool(re.match(r'\s*(?:\[\s*)?\{\s*"', text))


def as_csv(text: str) -> str:
    """CSV text with one row for each parameter set in the JSON."""
    try:
        document = json.loads(text, parse_int=str, parse_float=str)
        runs = document.get("runs", document.get("sets", [document]))
        sets = [run["parameters"] | row for run in runs for row in _rows(run)]
    except json.JSONDecodeError as error:
        raise ParameterError(f"not valid JSON: {error}") from None
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise ParameterError("this JSON is not the output of mkprob; save it as CSV") from None
    names = [name for name in ("label", *NAMES) if any(name in found for found in sets)]
    if not names:
        raise ParameterError(f"this JSON holds no parameter{'s' if sets else ' set'}")
    output = io.StringIO()
    rows = ([_cell(found.get(name)) for name in names] for found in sets)
    csv.writer(output, "unix").writerows([names, *rows])
    # JSON can hold a lone surrogate, which no output could encode.
    return output.getvalue().encode(errors="replace").decode()


def _rows(run: Any) -> Any:
    """What each set has beside the fixed parameters: a row of a table, or the answer of `solve`."""
    return run.get("rows", [{run["unknown"]: run["answer"]} if run.get("answer") else {}])


def _cell(value: Any) -> Any:
    return ";".join(map(str, value)) if isinstance(value, list) else value
