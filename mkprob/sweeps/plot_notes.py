"""What a figure cannot show, in sentences for its caption: caveats, gaps and hidden zeros."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal

from mkprob.output.formats import tex
from mkprob.output.formats.common import cell_text
from mkprob.output.models.figure import Figure
from mkprob.output.models.sheet import SAMPLE, Words
from mkprob.results.rounding import Kind
from mkprob.sweeps.columns import Spec
from mkprob.sweeps.curves import kind_of, value_of
from mkprob.sweeps.family_notes import key_alerts, whose_decoder
from mkprob.sweeps.grid import Grid, Row
from mkprob.sweeps.plot_columns import plotted_columns

_MOST_NOTES = 4

_Note = tuple[Words | None, str]
"""At which points it holds, or None for all that it can; and what it says."""


def notes_on(grid: Grid, figure: Figure) -> list[Words]:
    """Sentences on the values drawn, and on those of valid parameter sets that are not drawn."""
    x, specs = plotted_columns(grid)
    x = x._replace(heading=grid.heading(x))
    rows = [row for row in grid.rows if not row.problem and row.cells[x.key].value is not None]
    names: dict[_Note, list[Words]] = {}
    for spec in specs:
        hidden = _hidden(spec, x, rows) if figure.y.base else ()
        for note in (*_caveats(spec, rows), *_gaps(spec, x, rows), *hidden):
            names.setdefault(note, []).append(grid.heading(spec))
    sentences = [_sentence(headings, *note) for note, headings in names.items()]
    if len(names) > _MOST_NOTES:
        sentences = [
            Words("Some points have caveats or are not drawn: see the table of this sweep.")
        ]
    return [*map(Words, key_alerts(grid)), *whose_decoder(grid), *sentences]


def _sentence(headings: list[Words], where: Words | None, what: str) -> Words:
    *others, last = headings
    first = tex.listing(others)
    both = Words(f"{first.text} and {last.text}", f"{tex.words(first)} and {tex.words(last)}")
    names = both if others else last
    subject, what = tex.listing([names, where] if where else [names]), f": {what.rstrip('.')}."
    return Words(subject.text + what, tex.words(subject) + tex.prose(what))


def _caveats(spec: Spec, rows: list[Row]) -> Iterator[_Note]:
    notes = [cell.note for row in rows if (cell := row.cells[spec.key]).value is not None]
    for note, count in Counter(filter(None, notes)).items():
        yield None if count == len(notes) else Words("at some points"), note


def _gaps(spec: Spec, x: Spec, rows: list[Row]) -> Iterator[_Note]:
    """Why cells are empty. A column with no value at all, or a missing sample, gets a warning."""
    empty = [row for row in rows if row.cells[spec.key].value is None]
    if spec.kind == SAMPLE or len(empty) in (0, len(rows)):
        return
    first, *others = reasons = dict.fromkeys(row.cells[spec.key].note for row in empty)
    if all("does not apply" in reason for reason in reasons):
        yield None, "no value where the attack does not apply"
    else:
        yield _where(x, empty, rows), f"no value ({first}{', and the like' if others else ''})"


def _hidden(spec: Spec, x: Spec, rows: list[Row]) -> Iterator[_Note]:
    """The values that have no place on a logarithmic axis."""
    found: dict[str, list[Row]] = {}
    for row in rows:
        if (cell := row.cells[spec.key]).value is not None and (value := value_of(cell)) <= 0:
            zero = "exactly 0" if kind_of(spec, cell) == Kind.EXACT else "0"
            found.setdefault("negative" if value else zero, []).append(row)
    for what, some in found.items():
        yield _where(x, some, rows), f"{what}, which a logarithmic axis cannot show"


def _where(x: Spec, some: list[Row], rows: list[Row]) -> Words:
    """A phrase such as "for t = 1 to 16", if the rows are all those of one stretch of the axis."""

    def place(row: Row) -> Decimal:
        return value_of(row.cells[x.key])

    first, last = min(some, key=place), max(some, key=place)
    if len(some) == len(rows):
        return Words("at every point")
    if len(some) != sum(place(first) <= place(row) <= place(last) for row in rows):
        return Words("at some points")
    ends = " to ".join(dict.fromkeys(cell_text(row.cells[x.key]) for row in (first, last)))
    return Words(f"for {x.heading.text} = {ends}", f"for {tex.words(x.heading)} = {ends}")
