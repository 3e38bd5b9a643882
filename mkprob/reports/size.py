"""The report of `mkprob size`."""

from collections.abc import Mapping

from gmpy2 import mpq

from mkprob.output.cells import Style, noted, parameter_cell
from mkprob.output.models.sheet import (
    ESTIMATE,
    Cell,
    Column,
    Sheet,
    Words,
    plain_column,
    text_cell,
)
from mkprob.reports.assess import PLACES, assessment_data, bits_cell
from mkprob.reports.caveats import NO_PROOF, not_covered, scope, warnings
from mkprob.reports.head import counted, fixed_and_varying
from mkprob.results.rounding import Kind, Rounding
from mkprob.sizing.assessment import Assessment, beyond_decoding, shortfalls
from mkprob.sizing.selection import Selection
from mkprob.sweeps.columns import parse_column

_SET_COLUMNS = ("q", "m", "n", "eta", "blocks", "k", "d", "s", "t", "ranks", "ensemble")
_CIPHERTEXTS = {"mceliece": "McEliece", "niederreiter": "Niederreiter"}


def selection_sheet(selection: Selection, style: Style, invalid: Mapping[str, int]) -> Sheet:
    """The sheet of the sets that `size` chose.

    `invalid` counts the points of the sweep that were no valid parameter set, by their reason.
    """
    sets, chosen = [result.parameters for result in selection.sets], selection.ciphertext
    fixed, varying = fixed_and_varying(sets)
    varying = [key for key in _SET_COLUMNS if key in varying or (key in fixed and key in "nkst")]
    fixed = {key: value for key, value in fixed.items() if key not in varying}
    columns = [Column(key, parse_column(key).heading) for key in varying]
    omega = Words(f"omega = {selection.assumed.omega}")
    columns += [
        Column("public_key_bits", Words("key bits"), for_programs=True),
        Column("public_key_bytes", Words("key bytes")),
        *(
            Column(f"{name}_ciphertext_bits", Words("ciphertext"), for_programs=name != chosen)
            for name in _CIPHERTEXTS
        ),
        Column("security_at_most", Words("max bits"), Kind.UPPER_BOUND, about=Words("security")),
        Column("weakest_attack", Words("exact attack"), for_programs=True),
        Column("security_estimate", Words("est. bits"), ESTIMATE, about=omega),
        plain_column("cheapest_attack", Words("attack")),
    ]
    rejected = selection.rejected | {
        f"not a parameter set, as in: {r}": n for r, n in invalid.items()
    }
    total, assumed = selection.candidates + sum(invalid.values()), selection.assumed
    attacks = dict.fromkeys(result.not_covered[0] for result in selection.sets)
    topics = [*attacks, *beyond_decoding(sets)]
    below = [f"Left out {count}: {reason}." for reason, count in rejected.items()]
    if selection.sets:
        below = [
            f"Sizes are exact. The ciphertext is {_CIPHERTEXTS[chosen]}'s, in bits.",
            *below,
            "Whether your own decoder corrects t errors is not checked.",
            NO_PROOF,
            not_covered(topics),
        ]
    data = {
        "security": selection.security,
        "ciphertext": chosen,
        **assumed._asdict(),
        "candidates": total,
        "sets": [assessment_data(result, style, guesses=False) for result in selection.sets],
        "rejected": rejected,
        "not_covered": topics,
    }
    return Sheet(
        columns,
        [_row(result, varying) for result in selection.sets],
        parameters=fixed,
        above=[_headline(selection, total), *scope(sets, assumed)],
        below=below,
        data=data,
    )


def _headline(selection: Selection, total: int) -> str:
    level, candidates = f"{selection.security} bits", counted(total, "candidate")
    if count := len(selection.sets):
        by_package = ", the package's attacks included" if selection.sets[0].estimates else ""
        return (
            f"{count} of {candidates} {'has' if count == 1 else 'have'} a security estimate "
            f"of at least {level}{by_package}, and {'is' if count == 1 else 'are'} not beaten on "
            "key and ciphertext size."
        )
    verdict = f"None of the {candidates} qualifies"
    if total == 1:
        verdict = "The only candidate does not qualify"
    headline = f"{verdict} for {level} (omega = {selection.assumed.omega})."
    if selection.nearest_miss is None:
        return headline
    nearest = Rounding(Kind.UPPER_BOUND, lowest=-PLACES).apply(mpq(selection.nearest_miss))
    most = f"at most {nearest.fixed()} bits"
    return f"{headline} Those that an attack rules out have a security estimate of {most}."


def _row(result: Assessment, varying: list[str]) -> list[Cell]:
    weakest, cheapest = result.weakest, result.cheapest
    note = "; ".join(line.rstrip(".") for line in [*warnings(result), *shortfalls(result)])
    return [
        *(parameter_cell(result.parameters.as_dict().get(key)) for key in varying),
        *map(Cell, result.sizes),
        bits_cell(result.security_at_most),
        text_cell(weakest[0] if weakest else ""),
        noted(bits_cell(result.security_estimate), note),
        text_cell(cheapest[0] if cheapest else ""),
    ]
