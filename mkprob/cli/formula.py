from typing import Any

import click

from mkprob.checks import choice
from mkprob.cli.options import (
    Output,
    bundle,
    integer_list,
    option,
    output_options,
    style_options,
)
from mkprob.cli.parameter_options import parameter_options
from mkprob.closed_forms import NAMES, OF_A_PROFILE, closed_form
from mkprob.errors import ParameterError, naming
from mkprob.inputs.expressions import parse
from mkprob.inputs.ranges import single_point
from mkprob.limits import MAX_S
from mkprob.output.cells import Style
from mkprob.output.table import Table
from mkprob.quantities import OF_THE_METRIC, QUANTITIES
from mkprob.reports.formula import formula_sheet, value_sheet
from mkprob.reports.head import understood

_FLAGS_WITHOUT_A_SET = {"gaussian_binomial": ("n", "k"), "rank_count": ("rows", "cols", "rank")}
_FLAGS_BESIDE_A_SET = {"rank_probability": ("rank",), "error_words": ("weight",)}
_FLAGS_BESIDE_A_SET |= dict.fromkeys(OF_A_PROFILE, ("profile",))


@click.command(epilog=f"Names: {', '.join(NAMES)}.")
@click.argument("name")
@parameter_options()
@bundle(
    "extra",
    {
        "rows": option("--rows", metavar="N", help="For rank_count."),
        "cols": option("--cols", metavar="N", help="For rank_count."),
        "rank": option("--rank", metavar="N", help="For rank_count and rank_probability."),
        "weight": option("--weight", metavar="N", help="For error_words."),
        "profile": option(
            "--profile",
            metavar="1,1,0",
            convert=integer_list,
            help="A rank or a guessed dimension for each block.",
        ),
    },
    dict,
)
@style_options()
@output_options
def formula(
    name: str, values: dict[str, str], extra: dict[str, Any], style: dict[str, Any], output: Output
) -> None:
    """A quantity as a factored closed form in q, or with -q its value.

    \b
    Examples:
      mkprob formula gaussian_binomial -n 4 -k 2
      mkprob formula rank_count --rows 3 --cols 4 --rank 2 -q 2
      mkprob formula phi --eta 2 --ell 3 -t 2
      mkprob formula rank_failure -m 2 -n 4 --ell 2 -s 3 -t 2 --format latex
    """
    if name in QUANTITIES and name not in NAMES:
        raise ParameterError(f"{name} has no closed form; `mkprob table --columns` gives its value")
    choice("formula", name, NAMES)
    if style and "q" not in values:
        raise ParameterError(f"--{next(iter(style))} is for a value, and needs -q")
    read = _arguments_without_a_set if name in _FLAGS_WITHOUT_A_SET else _arguments_with_a_set
    arguments, shown = read(name, values, extra)
    if "q" in values:
        sheet = value_sheet(name, NAMES[name](*arguments), shown, Style(**style))
    else:
        sheet = formula_sheet(closed_form(name, *arguments), shown)
    output.write(Table(sheet))


def _arguments_without_a_set(
    name: str, values: dict[str, str], extra: dict[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    """The arguments of a function of plain integers, and the values to print with it."""
    given, keys = values | extra, _FLAGS_WITHOUT_A_SET[name]
    _check_flags(name, {key: text for key, text in given.items() if key != "q"}, keys)
    shown: dict[str, Any] = {}
    for key in (*keys, "q") if "q" in given else keys:
        shown[key] = _integer(key, given[key], shown)
    return list(shown.values()), shown


def _arguments_with_a_set(
    name: str, values: dict[str, str], extra: dict[str, Any]
) -> tuple[list[Any], dict[str, Any]]:
    """The arguments of a function of a parameter set, and the values to print with it."""
    _check_flags(name, extra, _FLAGS_BESIDE_A_SET.get(name, ()))
    placeholders = {"q": 2} | (
        {"m": 1, "s": MAX_S} if name == "phi" and "preset" not in values else {}
    )
    p = single_point(placeholders | values).parameters()
    hidden = placeholders.keys() - ({"q"} & values.keys())
    if name in (*OF_THE_METRIC, "profile_probability", "full_rank_given_profile"):
        hidden.add("ranks")  # they give t, and play no other part
    shown = {key: value for key, value in understood(p).items() if key not in hidden}
    for key, given in extra.items():
        shown[key] = tuple(given) if key == "profile" else _integer(key, given, shown)
    return [p, *(shown[key] for key in extra)], shown


def _integer(key: str, text: str, known: dict[str, Any]) -> int:
    with naming(f"{key} = "):
        return parse(text).integer(known)


def _check_flags(name: str, given: dict[str, Any], wanted: tuple[str, ...]) -> None:
    if missing := [key for key in wanted if key not in given]:
        raise ParameterError(f"no {', '.join(missing)} given: {name} needs {', '.join(wanted)}")
    if unused := [key for key in given if key not in wanted]:
        raise ParameterError(
            f"{unused[0]} = {given[unused[0]]} is given, but {name} does not use it"
        )
