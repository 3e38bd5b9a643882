"""Tables in LaTeX: as a float, as a longtable or bare, with their captions and notes."""

from collections.abc import Iterable, Sequence

from mkprob.output.formats import equation, tabular, tex
from mkprob.output.formats.common import legend, warn
from mkprob.output.formats.fitting import INHERITED, NORMAL, Fit, fit, parts
from mkprob.output.formats.layout import COLUMN, PAGE, Layout
from mkprob.output.formats.tabular import Typeset
from mkprob.output.formats.text import wrapped
from mkprob.output.formats.widths import NORMAL_EM
from mkprob.output.models.sheet import Aside, Sheet, Words

_BOOKTABS = [r"\usepackage{booktabs}"]
_CONTINUED = r"\tablename~\thetable{} (continued)"
_WAITING = 8  # floats; LaTeX fails once too many wait for a place
_COMMENT_WIDTH = 98  # characters
_NARROWEST_NOTE = 15  # ems
_NOTE_SHARE = 0.8  # of a bare tabular's estimated width, so that its notes do not widen it


def render(sheet: Sheet, layout: Layout) -> str:
    packages, body = _content(sheet, layout)
    asides = [line for line in (*sheet.above, *sheet.below) if isinstance(line, Aside)]
    comments = [tex.comment(line) for aside in asides for line in wrapped(aside, _COMMENT_WIDTH)]
    return tex.preamble(packages, [*comments, *body], layout.standalone)


def _content(sheet: Sheet, layout: Layout) -> tuple[list[str], list[str]]:
    """The lines that load the packages, and those that set the sheet."""
    alerts = [rf"\textbf{{{_paragraph(sheet.alerts)}}}"] if sheet.alerts else []
    if sheet.equation:
        return [], [*_notes(alerts), *equation.render(sheet.equation, layout)]
    columns, marks = tabular.typeset(sheet)
    footnotes = {note: rf"${{}}^{{{mark}}}$\,{tex.prose(note)}" for note, mark in marks.items()}
    kinds = " ".join(legend(sheet, tex.words, tex.escape))
    footer = list(filter(None, [_paragraph(sheet.above), kinds, _paragraph(sheet.below)]))
    all_notes = [*footer, *footnotes.values()]
    caption = tex.caption(sheet.caption, sheet.parameters, [])
    if layout.bare and not layout.line_width:
        return _BOOKTABS, [tex.comment(caption), *_bare(columns, alerts, all_notes)]
    fitted = fit(sheet, columns, layout.rooms, NORMAL if layout.line_width else INHERITED)
    pages = list(parts(fitted, "" if layout.bare else caption, [*alerts, *footer], footnotes))
    if layout.bare:
        if len(pages) > 1:
            warn("the table is higher than a page; without --bare it continues on the next")
        return _BOOKTABS, [tex.comment(caption), *_minipage(fitted, alerts, all_notes)]
    caption = rf"\caption{{{caption}}}" + (rf"\label{{{sheet.label}}}" if sheet.label else "")
    if layout.longtable or (layout.standalone and len(pages) > 1):
        body = [*_notes(alerts), *_longtables(fitted, caption, all_notes)]
        return [r"\usepackage{booktabs,longtable}"], body
    # In one column, a table* is a table.
    spans = layout.wide or (fitted.room > COLUMN and not (layout.standalone or layout.line_width))
    name, places = ("table*", "tp") if spans else ("table", "htbp")
    note_width = PAGE if spans else layout.line_width and fitted.room
    body = []
    for number, page in enumerate(pages):
        content = [r"\centering", rf"{_CONTINUED}\par" if number else caption]
        content += [*_alerts(alerts, note_width), r"\smallskip", *_stacked(fitted, page.blocks)]
        content += _notes([*footer, *map(footnotes.__getitem__, page.notes)], note_width)
        body += [r"\clearpage"] if number and number % _WAITING == 0 else []
        body += [rf"\begin{{{name}}}[{places}]", *tex.indented(content), rf"\end{{{name}}}"]
    return _BOOKTABS, body


def _stacked(fitted: Fit, blocks: Iterable[tuple[list[Typeset], Sequence[int]]]) -> list[str]:
    """A tabular for each panel with its rows, under one another."""
    lines = list(fitted.font.commands)
    for number, (panel, rows) in enumerate(blocks):
        lines += [r"\par\medskip"] if number else []
        lines += _tabular(tabular.alignment(panel), _ruled(panel, rows))
    return lines


def _minipage(fitted: Fit, alerts: list[str], notes: list[str]) -> list[str]:
    """The whole table and its notes in one box as wide as the line.

    The box stands on its lower edge, as beamer's `shrink` overlooks what hangs below a baseline.
    """
    blocks = [(panel, range(len(panel[0].cells))) for panel in fitted.panels]
    content = tex.indented(
        [r"\centering", *_alerts(alerts), *_stacked(fitted, blocks), *_notes(notes)]
    )
    start = rf"\noindent\begin{{minipage}}[b]{{{fitted.room}pt}}"
    return [start, *content, r"\par\vspace{0pt}\end{minipage}"]


def _longtables(fitted: Fit, caption: str, notes: list[str]) -> list[str]:
    body = []
    for number, panel in enumerate(fitted.panels):
        head, rows = tabular.head(panel), tabular.body(panel, range(len(panel[0].cells)))
        title = rf"\caption*{{{_CONTINUED}}}" if number else caption
        lines = [title + r" \\", *head, r"\endfirsthead", *head, r"\endhead"]
        lines += [r"\bottomrule", r"\endfoot", *rows]
        body += [r"\addtocounter{table}{-1}"] if number else []
        body += _tabular(tabular.alignment(panel), lines, "longtable")
    if font := fitted.font.commands:
        body = ["{" + font[0], *body, "}"]
    return [*body, *_notes(notes)]


def _bare(columns: list[Typeset], alerts: list[str], notes: list[str]) -> list[str]:
    """One tabular, with the notes as its last rows. An empty column takes any room they add."""
    if (points := NORMAL.width(columns)) > PAGE:
        warn(f"at 10 pt the tabular is about {points:.0f} pt wide; --line-width makes it fit")
    span = sum(one.span for one in columns) + 1
    width = max(_NOTE_SHARE * points / NORMAL_EM, _NARROWEST_NOTE)

    def row(note: str) -> str:
        return (
            rf"\multicolumn{{{span}}}{{@{{}}p{{{width:.1f}em}}@{{}}}}"
            rf"{{\footnotesize\raggedright {note}\strut\par\vspace{{-\baselineskip}}}} \\"
        )

    lines = _ruled(columns, range(len(columns[0].cells)))
    # With no cell of its own, TeX would give that column a negative width.
    headings = lines.index(r"\midrule") - 1
    lines[headings] = lines[headings].removesuffix(r"\\") + r"& \\"
    lines = [*map(row, alerts), *lines, r"\addlinespace[2pt]", *map(row, notes)]
    return _tabular(tabular.alignment(columns) + " @{}l@{}", lines)


def _ruled(columns: list[Typeset], rows: Iterable[int]) -> list[str]:
    return [*tabular.head(columns), *tabular.body(columns, rows), r"\bottomrule"]


def _tabular(alignment: str, lines: list[str], name: str = "tabular") -> list[str]:
    return [rf"\begin{{{name}}}{{{alignment}}}", *tex.indented(lines), rf"\end{{{name}}}"]


def _notes(lines: list[str], width: float | None = None) -> list[str]:
    """Paragraphs in small type, as wide as the line or as `width` points."""
    if not lines:
        return []
    paragraphs = tex.indented([line + r"\par" for line in lines])
    box = rf"\parbox{{{width}pt}}" if width else ""
    return [r"\par\smallskip", box + "{" + tex.SMALL_TYPE + r"\centering", *paragraphs, "}"]


def _alerts(alerts: list[str], width: float | None = None) -> list[str]:
    return [*_notes(alerts, width), r"\par\smallskip"] if alerts else []


def _paragraph(lines: Iterable[str | Words]) -> str:
    printed = (line for line in lines if not isinstance(line, Aside))
    sentences = (tex.words(one) if isinstance(one, Words) else tex.prose(one) for one in printed)
    return " ".join(text if text.endswith(".") else text + "." for text in sentences)
