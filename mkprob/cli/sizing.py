"""`mkprob assess` and `mkprob size`."""

from typing import Any

import click

from mkprob.cli.inputs import FILE_OPTIONS, keep_inputs
from mkprob.cli.options import (
    Output,
    bundle,
    given,
    integer_option,
    option,
    output_options,
    parameter_options,
    style_options,
)
from mkprob.cli.terminal import progress
from mkprob.cli.workers import Workers, worker_options
from mkprob.reports.candidates import candidates
from mkprob.reports.cells import Style
from mkprob.reports.report import report
from mkprob.reports.security import selection_sheet
from mkprob.reports.sweep import single_point
from mkprob.reports.table import Table
from mkprob.sizing import assessment, selection


@click.command()
@parameter_options()
@click.option(
    "--estimators",
    is_flag=True,
    help="Add the attacks of the cryptographic-estimators package. This can take minutes.",
)
@style_options()
@output_options
def assess(values: dict[str, str], estimators: bool, style: dict[str, Any], output: Output) -> None:
    """Key sizes and attack costs of one McEliece-style parameter set.

    The result is an upper bound on security, never a proof of it. m is the degree of the code's
    alphabet: a binary Goppa code has q = 2 and m = 1.

    \b
    Examples:
      mkprob assess --preset mceliece348864
      mkprob assess -q 2 -m 8 -n 1024 --metric hamming -k 700 -t 80 -s 20
    """
    p = single_point(values).parameters()
    with progress("estimates", slow=True) as update:
        result = assessment.assess(p, estimators=estimators, progress=update)
    output.write(report(result, **style), has_verdict=True)


@click.command()
@integer_option("--security", required=True, help="Bits of work that each attack must take.")
@parameter_options()
@bundle("settings", FILE_OPTIONS, dict)
@option(
    "--ciphertext",
    type=click.Choice(selection.CIPHERTEXTS),
    help="Which ciphertext size to weigh against the key size (default mceliece).",
)
@worker_options
@output_options
def size(
    security: int,
    values: dict[str, str],
    settings: dict[str, Any],
    ciphertext: str | None,
    workers: Workers,
    output: Output,
) -> int:
    """The smallest keys and ciphertexts that the covered attacks leave standing.

    Parameters may be lists, ranges and expressions, as for `table`. Give as t what your own
    decoder corrects. It exits 1 if no set qualifies.

    \b
    Examples:
      mkprob size --security 128 -q 2 -m 8 --metric hamming -n 128..256:32 -k n/4..n/2:8 \\
        -s 1..3 -t 'floor(s*(n-k)/(s+1))'
    """
    keep_inputs(output.path, settings)
    valid, invalid = candidates(settings.pop("source", None), values | settings)
    with workers as executor, progress("candidates") as update:
        chosen = selection.size(
            valid, security, executor=executor, progress=update, **given(ciphertext=ciphertext)
        )
    output.write(Table(selection_sheet(chosen, Style(), invalid)), has_verdict=True)
    return int(not chosen.sets)
