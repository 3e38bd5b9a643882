"""`mkprob table` and `mkprob plot`, which take the same sweeps."""

from typing import Any

import click

from mkprob.cli.inputs import FILE_OPTIONS, keep_inputs
from mkprob.cli.options import (
    Output,
    bundle,
    option,
    output_options,
    parameter_options,
    standalone_option,
    style_options,
)
from mkprob.cli.terminal import progress
from mkprob.cli.workers import Workers, worker_options
from mkprob.reports import plot as plotting
from mkprob.reports import tabulate
from mkprob.reports.definition import SCALES
from mkprob.reports.quantities import QUANTITIES

_EPILOG = f"Quantities: {', '.join(QUANTITIES)}."

_SWEEP = FILE_OPTIONS | {
    "columns": option(
        "--columns",
        metavar="A,B",
        help="Parameters, expressions such as s-t, label, regime, quantities, 1-NAME, log2(NAME) "
        "and log10(NAME).",
    ),
    "pivot": option("--pivot", metavar="NAME", help="Spread this parameter across the columns."),
    "simulated": option(
        "--simulated",
        metavar="FILE",
        help="JSON from mkprob simulate, for the columns simulated_NAME.",
    ),
    "caption": option(
        "--caption",
        metavar="TEXT",
        help="Plain text; a definition file can give LaTeX. The fixed parameters are added to it.",
    ),
    "label": option("--label", metavar="KEY", help="The LaTeX label."),
}
_AXES = {
    "x": option("--x", "-x", metavar="COLUMN", help="Default: the last parameter that varies."),
    "scale": option("--scale", type=click.Choice(SCALES), help="Of y. Default: by its range."),
}


@click.command(epilog=_EPILOG)
@parameter_options()
@bundle("settings", _SWEEP, dict)
@style_options()
@worker_options
@output_options
def table(
    values: dict[str, str],
    settings: dict[str, Any],
    style: dict[str, Any],
    workers: Workers,
    output: Output,
) -> None:
    """A table over lists and ranges, or over the rows of a file.

    A parameter may be a list (1,5,10), an inclusive range (512..1024:64) or depend on others
    (t..t+10). A row that does not apply is kept, with its reason.

    \b
    Examples:
      mkprob table -q 2 -m 2 -n 10 --ell 1,5,10 -t 4 -s t..t+3 --pivot ell
      mkprob table --preset fig5 -t 10..15 -s t --columns 't,condition,log2(failure)'
      mkprob table --preset fig1b -s t..t+10 --notation power --standalone -o failure.tex
    """
    keep_inputs(output.path, settings)
    with workers as executor, progress("points") as update:
        result = tabulate.table(executor=executor, progress=update, **values, **settings, **style)
    output.write(result)


@click.command(epilog=_EPILOG)
@parameter_options()
@bundle("settings", _SWEEP | _AXES, dict)
@style_options("notation")
@worker_options
@option("-o", "--output", metavar="FILE", required=True, help="A .png, .pdf, .svg or .tex file.")
@standalone_option
def plot(
    values: dict[str, str],
    settings: dict[str, Any],
    style: dict[str, Any],
    workers: Workers,
    output: str,
    standalone: bool,
) -> None:
    """The same sweeps as a figure: PNG, PDF, SVG, or pgfplots source.

    Each quantity gives a curve for each value of the parameters that are not on the x axis.

    \b
    Examples:
      mkprob plot -q 2 -m 2 -n 10 --ell 1,5,10 -t 4 -s t..t+3 -o figure.pdf
      mkprob plot --preset fig5 -t 10..15 -s t --columns t,condition,success -o figure.tex
    """
    with workers as executor, progress("points") as update:
        keywords = values | settings | style
        plotting.plot(output, standalone=standalone, executor=executor, progress=update, **keywords)
