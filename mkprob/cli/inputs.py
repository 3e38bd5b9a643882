"""The files that a sweep reads."""

from pathlib import Path
from typing import Any

from mkprob.cli.options import option
from mkprob.errors import ParameterError, brief
from mkprob.reports.definition import define, is_definition

FILE_OPTIONS = {
    "source": option(
        "--from", "source", metavar="FILE", help="CSV or TSV rows, or a TOML definition."
    ),
    "encoding": option("--encoding", metavar="NAME", help="Of that file, if it is not Unicode."),
}


def keep_inputs(output: str | None, settings: dict[str, Any]) -> None:
    if output and Path(output).is_file():
        source = settings.get("source")
        toml = source if source and is_definition(source) else None
        definition = define(toml, {"encoding": settings.get("encoding")})
        for path in (source, settings.get("simulated"), definition.rows, definition.simulated):
            if path and Path(path).exists() and Path(path).samefile(output):
                raise ParameterError(f"-o {brief(output)} would overwrite an input file")
