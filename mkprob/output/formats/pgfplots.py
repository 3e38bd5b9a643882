"""Figures as pgfplots source, as wide as the line that they are set in."""

import math

from mkprob.errors import TooLargeError
from mkprob.output.formats import tex
from mkprob.output.formats.widths import COLUMN, HEIGHT, PAGE, ems
from mkprob.output.models.axis import Axis
from mkprob.output.models.figure import COLOURS, Curve, Figure, ink, marks_of
from mkprob.output.models.sheet import ESTIMATE, SAMPLE
from mkprob.results.rounding import Kind

_LINES: dict[str, str] = {
    Kind.EXACT: "solid",
    Kind.LOWER_BOUND: "dashed",
    Kind.UPPER_BOUND: "dashdotted",
    Kind.APPROXIMATION: "densely dotted",
    ESTIMATE: "densely dotted",
}
_MARKS = ("o", "square", "triangle", "diamond", "pentagon", "x", "+")
_PACKAGES = [r"\usepackage{pgfplots}", r"\pgfplotsset{compat=1.17}"]
_EM = 8.5  # points, in the small type of the labels
_KEY = 36  # points, for the piece of line before a name in the legend
_LINE = 12  # points
# The narrowest line, and the height of the axes as a share of the line's width.
_SHAPES = ((COLUMN, 0.55), (PAGE, 0.3))


def render(figure: Figure, caption: str, label: str | None, standalone: bool, bare: bool) -> str:
    room, height = _shape(figure, caption)
    used = sorted({curve.colour % len(COLOURS) for curve in figure.curves})
    colours = [rf"\definecolor{{curve{index}}}{{HTML}}{{{COLOURS[index]}}}" for index in used]
    axis = [
        r"\begin{axis}[",
        *(f"    {option}," for option in _options(figure, room, height)),
        "  ]",
    ]
    axis += tex.indented([line for curve in figure.curves for line in _plot(curve, figure)])
    content = tex.indented([*_offsets(figure), *colours, *axis, r"\end{axis}"])
    picture = [r"\begin{tikzpicture}", *content, r"\end{tikzpicture}"]
    if bare:
        return tex.preamble(_PACKAGES, [tex.comment(caption), *picture], standalone)
    ending = rf"\caption{{{caption}}}" + (rf"\label{{{label}}}" if label else "")
    body = tex.indented([r"\centering", *picture, ending])
    name, places = ("figure", "htbp") if room == COLUMN else ("figure*", "tp")
    body = [rf"\begin{{{name}}}[{places}]", *body, rf"\end{{{name}}}"]
    return tex.preamble(_PACKAGES, body, standalone)


def _shape(figure: Figure, caption: str) -> tuple[int, float]:
    """A legend too long for one column of a page gets both."""
    names = [ems(tex.words(curve.name)) * _EM for curve in figure.curves]
    for room, height in _SHAPES:
        lines = sum(math.ceil(name / (room - _KEY - 8)) for name in names)
        rows = math.ceil(lines / _legend_columns(figure, room))
        if (rows + ems(caption) * 10 / room + 4) * _LINE + 1.5 * height * room <= HEIGHT:
            return room, height
    raise TooLargeError(
        "the legend and the caption leave no room on a page in LaTeX: draw fewer curves, or "
        "shorten their names"
    )


def _longest_entry(figure: Figure) -> float:
    return max(ems(tex.words(curve.name)) for curve in figure.curves) * _EM + _KEY


def _legend_columns(figure: Figure, room: int) -> int:
    return max(1, min(int(room / _longest_entry(figure)), 4, len(figure.curves)))


def _offsets(figure: Figure) -> list[str]:
    """For whoever adds a curve by hand."""
    lines = []
    for name, axis in (("x", figure.x), ("y", figure.y)):
        what = f"log{axis.base}(value)" if axis.base else "value"
        if axis.origin or axis.unit != 1:
            lines.append(f"% {name} = ({what} - {axis.origin}) / {axis.unit}")
        elif axis.base:
            lines.append(f"% {name} = {what}")
    return lines


def _options(figure: Figure, room: int, height: float) -> list[str]:
    x_label, y_label = tex.words(figure.x.label), tex.words(figure.y.label)
    y_lines = 1 + int(ems(y_label) * _EM / (0.9 * height * room))
    x_tick, y_tick = (max(ems(f"${text}$") for _, text in a.ticks) for a in (figure.x, figure.y))
    # In ems of the text around it, which is larger than the labels.
    left, right = max(0.85 * y_tick + 1.2 * y_lines + 1.3, 0.43 * x_tick), 0.43 * x_tick + 0.3
    options = [
        rf"scale only axis, width=\linewidth-{left + right:.1f}em, height={height}\linewidth",
        r"font=\footnotesize, grid=major, grid style={dotted, gray!60}, scaled ticks=false",
        f"xlabel={{{x_label}}}",
        f"ylabel={{{y_label}}}",
        "xlabel near ticks, ylabel near ticks",  # also in a document that sets no compat
    ]
    if ems(x_label) * _EM > COLUMN / 2:
        options.append(r"xlabel style={text width=0.5\linewidth, align=flush center}")
    if y_lines > 1:
        options.append(rf"ylabel style={{text width={height}\linewidth, align=flush center}}")
    options += [*_range("x", figure.x), *_range("y", figure.y)]
    style = f"at={{(0.5,1.02)}}, anchor=south, xshift={(right - left) / 2:.1f}em, draw=none"
    if _longest_entry(figure) > room:
        style += rf", nodes={{text width=\linewidth-{_KEY + 8}pt, align=flush left, text depth=}}"
    return [
        *options,
        f"legend columns={_legend_columns(figure, room)}, legend cell align=left",
        f"legend style={{{style}, inner xsep=1pt, column sep=3pt}}",
    ]


def _range(name: str, axis: Axis) -> list[str]:
    low, high = axis.limits
    return [
        f"{name}min={low:.8g}, {name}max={high:.8g}",
        f"{name}tick={{{','.join(f'{axis.place(value):.8g}' for value, _ in axis.ticks)}}}",
        f"{name}ticklabels={{{','.join(f'${text}$' for _, text in axis.ticks)}}}",
    ]


def _plot(curve: Curve, figure: Figure) -> list[str]:
    style, placed = [f"curve{curve.colour % len(COLOURS)}"], ink(figure, curve)
    points = [f"({x:.8g}, {y:.8g})" for x, y, *_ in placed]
    if curve.kind == SAMPLE:
        style += ["only marks, mark=*, mark size=1.3pt, error bars/.cd, y dir=both, y explicit"]
        points = [
            f"{point} += (0, {above - y:.3g}) -= (0, {y - below:.3g})"
            for point, (_, y, below, above) in zip(points, placed, strict=True)
        ]
    elif marks := marks_of(curve, len(placed)):
        mark = _MARKS[marks[0]] + (f", mark repeat={marks[1]}" if marks[1] > 1 else "")
        style += [
            _LINES[curve.kind],
            f"thick, mark={mark}, mark size=2.5pt, mark options={{solid, thin}}",
        ]
    else:
        style += [_LINES[curve.kind], "thick"]
    return [
        rf"\addplot[{', '.join(style)}] coordinates {{",
        *tex.indented(points),
        "};",
        rf"\addlegendentry{{{tex.words(curve.name)}}}",
    ]
