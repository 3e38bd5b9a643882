"""The report of `mkprob formula`."""

import re
from collections.abc import Mapping
from typing import Any

from mkprob.closed_forms import ClosedForm
from mkprob.output.cells import Style, number_cell
from mkprob.output.formats import tex
from mkprob.output.models.sheet import Column, Sheet, Words, plain_column, text_cell
from mkprob.results.certified import Certified
from mkprob.results.probability import Count
from mkprob.results.rounding import Kind
from mkprob.sweeps.columns import parse_column
from mkprob.sweeps.quantities import DECODER, DISTANCES

_LONGEST_DISPLAY = 125  # characters of LaTeX that still fit on a line
_LONGEST_WHOLE = 70  # digits of a count that is printed in full unasked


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
    claims += [f"For large $q$, the leading term is ${leading}$."]
    closing = tex.caption(None, parameters, claims)
    return Sheet(
        [plain_column("quantity"), plain_column("formula")],
        [
            [text_cell(f"{form.name} ({kind})"), text_cell(str(form))],
            [text_cell("leading term for large q"), text_cell(str(form.leading_term))],
        ],
        parameters=parameters,
        data=data,
        equations=[*_equation(_symbol(form.name), form), closing],
    )


def value_sheet(name: str, number: Certified, parameters: Mapping[str, Any], style: Style) -> Sheet:
    if style == Style() and isinstance(number, Count) and number < 10**_LONGEST_WHOLE:
        style = Style(exact=True)
    cell = number_cell(number, style)
    data = {"name": name, "kind": number.kind, "parameters": parameters, "value": cell}
    column = Column("value", Words(name, f"${_symbol(name)}$"), number.kind, about=_about(name))
    return Sheet([column], [[cell]], parameters=parameters, data=data)


def _about(name: str) -> Words | None:
    """What it bounds or approximates. An attack is exact here, as its guess is given."""
    return parse_column(name).about if name in DECODER | DISTANCES else None


def _symbol(name: str) -> str:
    return DECODER[name].latex if name in DECODER else rf"\mbox{{{tex.escape(name)}}}"


def _equation(symbol: str, form: ClosedForm) -> list[str]:
    """Displayed if it is short. TeX breaks lines only in inline mathematics, outside brackets."""
    import sympy

    def breakable(expression: Any) -> str:
        plain = re.sub(r"\\left|\\right", "", sympy.latex(expression))
        return plain.replace(" (", r" \allowbreak (")

    if len(re.sub(r"\\left|\\right", "", form.latex())) <= _LONGEST_DISPLAY:
        return [rf"\[ {symbol} = {form.latex()} \]"]
    top, bottom = sympy.fraction(form.expression)
    if bottom == 1:
        lines = [f"${symbol} = {breakable(top)}$."]
    else:
        lines = [rf"${symbol} = N / D$, where \\[1ex]", rf"$N = {breakable(top)}$, \\[1ex]"]
        lines += [f"$D = {breakable(bottom)}$."]
    return [r"\begin{flushleft}", *lines, r"\end{flushleft}"]
