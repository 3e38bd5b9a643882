"""The report of `mkprob formula`."""

from collections.abc import Mapping
from typing import Any

from mkprob.closed_forms import ClosedForm
from mkprob.output.cells import Style, number_cell
from mkprob.output.formats import tex
from mkprob.output.models.sheet import Cell, Column, Equation, Sheet, Words, plain_column, text_cell
from mkprob.quantities import DECODER, DISTANCES
from mkprob.results.certified import Certified
from mkprob.results.probability import Count
from mkprob.results.rounding import Kind
from mkprob.sweeps.columns import parse_column

_LONGEST_WHOLE = 70  # a count of up to this many digits is printed in full without --exact


def formula_sheet(form: ClosedForm, parameters: Mapping[str, Any]) -> Sheet:
    import sympy

    leading = sympy.latex(form.leading_term)
    data = {
        "name": form.name,
        "kind": form.kind,
        "expression": str(form),
        "latex": form.latex(),
        "leading_term": str(form.leading_term),
        "leading_term_latex": leading,
    }
    kind, claims = str(form.kind), []
    if about := _about(form.name):
        kind, data["bound_on"] = f"{kind} on {about.text}", about.text
        side = "above" if form.kind is Kind.UPPER_BOUND else "below"
        claims = [f"It bounds {tex.words(about)} from {side}."]
    if form.note:
        data["note"] = form.note
        claims.append(f"Note: {form.note}.")
    claims += [f"For large $q$, the leading term is ${tex.breakable(leading)}$."]
    remark = tex.caption(None, parameters, claims)
    top, bottom = map(sympy.latex, sympy.fraction(form.expression))
    return Sheet(
        [plain_column("quantity"), plain_column("formula")],
        [
            [Cell(Words(f"{form.name} ({kind})"), form.note), text_cell(str(form))],
            [text_cell("leading term for large q"), text_cell(str(form.leading_term))],
        ],
        parameters=parameters,
        data=data,
        equation=Equation(_symbol(form.name), form.latex(), top, bottom, remark),
    )


def value_sheet(name: str, number: Certified, parameters: Mapping[str, Any], style: Style) -> Sheet:
    if style == Style() and isinstance(number, Count) and number < 10**_LONGEST_WHOLE:
        style = Style(exact=True)
    cell = number_cell(number, style)
    data = {"name": name, "kind": number.kind, "parameters": parameters, "value": cell}
    column = Column("value", Words(name, f"${_symbol(name)}$"), number.kind, about=_about(name))
    return Sheet([column], [[cell]], parameters=parameters, data=data)


def _about(name: str) -> Words | None:
    """What the quantity bounds or approximates, or None if it is exact.

    An attack's chance is exact here, unlike in a table, because its guess is given.
    """
    return parse_column(name).about if name in DECODER | DISTANCES else None


def _symbol(name: str) -> str:
    return DECODER[name].latex if name in DECODER else rf"\mbox{{{tex.escape(name)}}}"
