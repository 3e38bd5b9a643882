"""The reports of `mkprob assess` and `mkprob size`."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from gmpy2 import mpq

from mkprob.arithmetic.certified import Certified, Logarithm, decimals, rounded_log, significant
from mkprob.arithmetic.probability import Shown, shown
from mkprob.arithmetic.rounding import Digits, Kind, Rounding
from mkprob.reports.cells import Style, attempt, number_cell, parameter_cell
from mkprob.reports.columns import parse_column
from mkprob.reports.model import (
    Cell,
    Column,
    Number,
    Sheet,
    Words,
    decimal,
    plain_column,
    text_cell,
)
from mkprob.reports.overview import fixed_and_varying, understood
from mkprob.reports.quantities import ONE_ROW
from mkprob.sizing.assessment import NOT_COVERED, Assessment
from mkprob.sizing.costs import COST_MODEL, Attack
from mkprob.sizing.selection import Selection

_PLACES = 2
_JSON_PLACES = 10
_SET_COLUMNS = ("q", "m", "n", "eta", "blocks", "k", "d", "s", "t", "ensemble")
_CIPHERTEXTS = {"mceliece": "McEliece", "niederreiter": "Niederreiter"}
_NO_GUESS = "no guess was found that can succeed"
_UPPER_BOUND = (
    "Security is an upper bound from the attacks covered here, never a proof of security."
)


def assessment_sheet(result: Assessment, style: Style) -> Sheet:
    rows = [_attack_row(attack, style) for attack in result.attacks.values()]
    below = [f"Cost model: {COST_MODEL}."]
    if estimates := result.estimates:
        for name, bits in estimates.log2_work.items():
            work = _bits_cell(_bits(bits, _PLACES), Kind.APPROXIMATION)
            rows.append([text_cell(name), *[Cell(None)] * 3, work._replace(note="approximation")])
        below += [
            f"Rows marked approximation are not exact: they are estimates from {estimates.source}, "
            "for a single row, in its own model."
        ]
        below += [f"{name} gave no estimate: {why}." for name, why in estimates.skipped.items()]
    key, data = result.sizes, _assessment_data(result, style)
    above = [
        f"Public key: {key.public_key_bits} bits; {key.public_key_bytes} bytes with rows padded",
        f"Ciphertext: {key.mceliece_ciphertext_bits} bits (McEliece), "
        f"{key.niederreiter_ciphertext_bits} bits (Niederreiter)",
        *data["warnings"],
        _verdict(result),
    ]
    columns = [
        plain_column("attack"),
        plain_column("guess", Words("best guess found")),
        Column("probability", Words("probability"), Kind.EXACT),
        Column("log2_tries", Words("log2 tries", r"$\log_2$ tries"), Kind.EXACT),
        Column("log2_work", Words("log2 work", r"$\log_2$ work"), Kind.EXACT),
    ]
    below += [_UPPER_BOUND, _not_covered(result.not_covered)]
    parameters = understood(result.parameters)
    return Sheet(columns, rows, parameters=parameters, above=above, below=below, data=data)


def selection_sheet(selection: Selection, style: Style, invalid: Mapping[str, int]) -> Sheet:
    """`invalid` counts the points of the sweep that were no parameter set, by their reason."""
    fixed, varying = fixed_and_varying([result.parameters for result in selection.sets])
    varying = [key for key in _SET_COLUMNS if key in varying or (key in fixed and key in "nkst")]
    fixed = {key: value for key, value in fixed.items() if key not in varying}
    ciphertexts = ["mceliece_ciphertext_bits", "niederreiter_ciphertext_bits"]
    amounts = ["public_key_bits", "public_key_bytes", *ciphertexts]
    headings = ["key bits", "key bytes", "McEliece", "Niederreiter"]
    columns = [Column(key, parse_column(key).heading) for key in varying]
    columns += [
        Column(k, Words(text), Kind.EXACT) for k, text in zip(amounts, headings, strict=True)
    ]
    columns += [Column("security_at_most", Words("security at most"), Kind.UPPER_BOUND)]
    rows = [
        [
            *(parameter_cell(result.parameters.as_dict().get(key)) for key in varying),
            *(Cell(getattr(result.sizes, key)) for key in amounts),
            _security_cell(result),
            text_cell(weakest[0] if (weakest := result.weakest) else ""),
        ]
        for result in selection.sets
    ]
    rejected = selection.rejected | {
        f"not a parameter set, as in: {r}": n for r, n in invalid.items()
    }
    total, bits = selection.candidates + sum(invalid.values()), selection.security
    if rows:
        sets = f"{len(rows)} of {total} candidates {'is' if len(rows) == 1 else 'are'}"
        headline = (
            f"{sets} not broken below 2^{bits} by a covered attack, and not beaten on key size "
            f"and {_CIPHERTEXTS[selection.ciphertext]} ciphertext size."
        )
    else:
        headline = f"None of the {total} candidates qualifies for {bits} bits."
        if nearest := _bits(selection.nearest_miss, _PLACES):
            headline += f" The strongest of those broken has at most {nearest.fixed()} bits."
    below = [f"Left out {count}: {reason}." for reason, count in rejected.items()]
    below += ["McEliece and Niederreiter are ciphertext sizes, in bits."] * bool(rows)
    below += ["Whether your own decoder corrects t errors is not checked."]
    data = {
        "security": bits,
        "ciphertext": selection.ciphertext,
        "candidates": total,
        "sets": [_assessment_data(result, style, guesses=False) for result in selection.sets],
        "rejected": rejected,
        "not_covered": NOT_COVERED,
    }
    return Sheet(
        [*columns, plain_column("weakest_attack", Words("attack"))],
        rows,
        parameters=fixed,
        above=[headline],
        below=[*below, _UPPER_BOUND, _not_covered(NOT_COVERED)],
        data=data,
    )


def _security_cell(result: Assessment) -> Cell:
    cell = _bits_cell(_bits(result.security_at_most, _PLACES), Kind.UPPER_BOUND)
    return cell._replace(note=ONE_ROW) if result.one_row else cell


def _not_covered(topics: tuple[str, ...]) -> str:
    return f"Not covered: {'; '.join(topics)}."


def _verdict(result: Assessment) -> str:
    if (weakest := result.weakest) is None:
        return "No covered attack can succeed, so there is no bound on security here."
    name, bits = weakest
    digits = _bits(bits, _PLACES)
    assert digits
    how = name if isinstance(bits, Logarithm) else f"{name}, an estimate"
    return f"Security at most {digits.fixed()} bits ({how}; rounded up)."


def _warnings(result: Assessment) -> list[str]:
    found = []
    if result.broken:
        found.append(
            "Broken in polynomial time: anyone who knows H decodes without guessing, with "
            f"probability {shown(result.without_guessing, 3).text()}."
        )
    if result.any_decoder_at_most < 1:
        found.append(
            f"Warning: t = {result.parameters.t} is past what any decoder can correct; none "
            f"succeeds with probability above {shown(result.any_decoder_at_most, 3).text()}."
        )
    if attack := result.one_row:
        found.append(
            "Warning: a single row of the error is lighter than the whole. Guessing its support "
            f"takes 2^{_log2(attack.work, _PLACES).fixed()} bit operations, which the bound on "
            "security does not count."
        )
    return found


def _log2(number: Certified, places: int) -> Digits:
    return rounded_log(number, 2, Rounding(number.kind, lowest=-places))


def _bits(bits: float | None, places: int) -> Digits | None:
    if isinstance(bits, Logarithm):
        return decimals(bits, places)
    return None if bits is None else Rounding(Kind.UPPER_BOUND, lowest=-places).apply(mpq(bits))


def _bits_cell(digits: Digits | None, kind: Kind) -> Cell:
    if digits is None:
        return Cell(None, "no covered attack can succeed")
    return Cell(Number(kind, digits, Shown(digits)))


def _chance_cell(attack: Attack, style: Style) -> Cell:
    # After a guess, the distance from 1 can take far longer than the rest of the report.
    if attack.name == "guess_and_decode" and any(attack.guess) and not style.exact:
        rounded = significant(attack.probability, max(style.digits, 2))  # a bare 1 is exact
        if rounded.leading_exponent == 0 and rounded.mantissa:
            return Cell(Number(Kind.EXACT, rounded, Shown(rounded)))
    return attempt(number_cell, attack.probability, style)


def _attack_row(attack: Attack, style: Style) -> list[Cell]:
    chance = _chance_cell(attack, style)
    if attack.probability == 0:
        return [text_cell(attack.name), Cell(None), chance, *[Cell(None, _NO_GUESS)] * 2]
    tries, work = (_bits_cell(_log2(x, _PLACES), Kind.EXACT) for x in (attack.tries, attack.work))
    return [
        text_cell(attack.name),
        Cell(Words(_guess_text(attack)), attack.note),
        chance,
        tries,
        work,
    ]


def _guess_text(attack: Attack) -> str:
    p, guess = attack.parameters, attack.guess
    if not any(guess):
        return "none"
    if p.eta is None and p.ell <= 12:
        return f"({','.join(map(str, guess))})"
    counts = sorted(Counter(guess).items(), reverse=True)
    return ", ".join(f"dim {v} in {n} block{'s' * (n > 1)}" for v, n in counts if v)


def _attack_data(attack: Attack, style: Style, guesses: bool) -> dict[str, Any]:
    possible = attack.probability > 0
    note = attack.note if possible else _NO_GUESS
    return ({"guess": attack.guess} if guesses else {}) | {
        "probability": _chance_cell(attack, style),
        "log2_tries": decimal(_log2(attack.tries, _JSON_PLACES)) if possible else None,
        "log2_work": decimal(_log2(attack.work, _JSON_PLACES)) if possible else None,
        **({"note": note} if note else {}),
    }


def _assessment_data(result: Assessment, style: Style, guesses: bool = True) -> dict[str, Any]:
    data = {
        "parameters": result.parameters.as_dict(),
        "sizes": result.sizes._asdict(),
        "attacks": {name: _attack_data(a, style, guesses) for name, a in result.attacks.items()},
        "security_at_most": decimal(_bits(result.security_at_most, _JSON_PLACES)),
        "weakest_attack": weakest[0] if (weakest := result.weakest) else None,
        "broken": result.broken,
        "warnings": _warnings(result),
        "cost_model": COST_MODEL,
        "not_covered": result.not_covered,
    }
    if estimates := result.estimates:
        bits = {
            name: decimal(_bits(value, _JSON_PLACES)) for name, value in estimates.log2_work.items()
        }
        data["estimators"] = estimates._asdict() | {
            "kind": Kind.APPROXIMATION,
            "log2_work": bits,
        }
    return data
