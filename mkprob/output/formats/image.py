"""Figures as PNG, PDF or SVG, or on a user's axes, through matplotlib."""

import io
import re
import threading
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from mkprob.errors import ParameterError, brief, needs_extra
from mkprob.output.formats.common import filled, one_line
from mkprob.output.formats.widths import ems
from mkprob.output.models.axis import Axis
from mkprob.output.models.figure import COLOURS, Curve, Figure, ink, marks_of
from mkprob.output.models.sheet import ESTIMATE, SAMPLE, Words
from mkprob.results.rounding import Kind

_LINES: dict[str, Any] = {
    Kind.EXACT: "-",
    Kind.LOWER_BOUND: "--",
    Kind.UPPER_BOUND: "-.",
    Kind.APPROXIMATION: ":",
    ESTIMATE: ":",
}
_MARKS = "os^Dpx+"
# Journals refuse Type 3 fonts, and without dates or random ids a figure regenerates unchanged.
_SETTINGS: Any = {"pdf.fonttype": 42, "svg.hashsalt": "mkprob", "text.usetex": False}
_NO_DATE = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}
_lock = threading.Lock()  # matplotlib's settings are global
_ACROSS = 33  # ems of Computer Modern, which is narrower than matplotlib's font
_FLOAT_EXPONENT = 250  # matplotlib needs some room below a float's 308


def require_matplotlib(axes: Any = None) -> None:
    with needs_extra("plot", "a PNG, PDF or SVG plot"):
        import matplotlib.axes
    if axes is not None and not isinstance(axes, matplotlib.axes.Axes):
        raise ParameterError(f"ax = {brief(axes)} is not one matplotlib Axes")


def render(figure: Figure, title: list[Words], format: str) -> bytes:
    import matplotlib
    import matplotlib.figure

    with _lock, matplotlib.rc_context(_SETTINGS):
        names = [_label(curve.name) for curve in figure.curves]
        columns = 2 if max(map(ems, names)) <= _ACROSS / 2 else 1
        heading = "\n".join(_label(words) for words in title if words.text)
        lines = sum(name.count("\n") + 1 for name in names) / columns + heading.count("\n")
        canvas = matplotlib.figure.Figure(figsize=(6.4, 4.2 + 0.22 * lines), layout="constrained")
        axes = canvas.subplots()
        handles = [_draw(axes, curve, ink(figure, curve)) for curve in figure.curves]
        axes.set_title(heading, fontsize="medium")
        axes.set(xlabel=_label(figure.x.label), ylabel=_label(figure.y.label, _ACROSS / 2))
        for side, axis in ((axes.xaxis, figure.x), (axes.yaxis, figure.y)):
            places = [axis.place(value) for value, _ in axis.ticks]
            side.set_ticks(places, [f"${text}$" for _, text in axis.ticks])
        axes.set(xlim=figure.x.limits, ylim=figure.y.limits)
        axes.grid(linestyle=":", color="0.75")
        canvas.legend(handles=handles, loc="outside lower center", ncols=columns, frameon=False)
        return saved(canvas, format)


def saved(canvas: Any, format: str) -> bytes:
    output = io.BytesIO()
    canvas.savefig(output, format=format, dpi=150, metadata=_NO_DATE[format])
    return output.getvalue()


def new_axes() -> Any:
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def draw_on(axes: Any, figure: Figure) -> Any:
    """The coordinates are what the labels say, so that the user's own curves belong beside them.

    It returns matplotlib's figure.
    """
    from matplotlib.ticker import MaxNLocator

    x, y = figure.x, figure.y
    for axis in (x, y):
        if not axis.base and not _fits_floats(axis):
            raise ParameterError(
                f"{axis.label.text} is out of a float's range, which matplotlib's axes hold: "
                "plot its log2 or log10, or give a path in place of ax"
            )
    is_log = bool(y.base) and _fits_floats(y)

    def height(value: Decimal) -> float:
        return float(y.base or 0) ** float(value) if is_log else float(value)

    for curve in figure.curves:
        _draw(axes, curve, [(float(at), *map(height, heights)) for at, *heights in curve.points])
    if is_log:
        axes.set_yscale("log", base=y.base)
    if y.is_cut:
        axes.set_ylim(float(y.low), float(y.high))
    if all(point.x == point.x.to_integral() for c in figure.curves for point in c.points):
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    logarithm = rf"$\log_{{{y.base}}}$ of " if y.base and not is_log else ""
    axes.set_xlabel(axes.get_xlabel() or _label(x.label))
    axes.set_ylabel(axes.get_ylabel() or logarithm + _label(y.label))
    axes.legend()
    return axes.figure.figure  # past any subfigure


def _fits_floats(axis: Axis) -> bool:
    size = max(axis.low.copy_abs(), axis.high.copy_abs())
    if axis.base:
        return float(size) < _FLOAT_EXPONENT / float(Decimal(axis.base).log10())
    return abs(size.adjusted()) < _FLOAT_EXPONENT


def _draw(axes: Any, curve: Curve, points: Sequence[tuple[float, ...]]) -> Any:
    xs, ys, *ends = zip(*points, strict=True)
    name = _label(curve.name)
    style: dict[str, Any] = {
        "color": "#" + COLOURS[curve.colour % len(COLOURS)],
        "label": f" {name}" if name.startswith("_") else name,  # which a legend would leave out
    }
    if curve.kind == SAMPLE:
        bars = [[abs(y - end) for y, end in zip(ys, side, strict=True)] for side in ends]
        return axes.errorbar(xs, ys, bars, fmt="o", markersize=3, zorder=3, **style)
    if marks := marks_of(curve, len(points)):
        style |= {"marker": _MARKS[marks[0]], "markevery": marks[1], "markerfacecolor": "none"}
    return axes.plot(xs, ys, linestyle=_LINES[curve.kind], markersize=7, **style)[0]


def _label(words: Words, width: float = _ACROSS) -> str:
    """The LaTeX if matplotlib can set it, or else the text, with no $ taken as mathematics."""
    parts = [
        part.replace("$", r"\$")
        for word in filter(None, one_line(words.text).split(" "))
        for part in ([word] if ems(word) <= width else re.findall(f".{{1,{int(width)}}}", word))
    ]
    if words.latex and _can_set(latex := words.latex.replace(r"\%", "%").replace("~", "\u00a0")):
        parts = re.findall(r"(?:\$[^$]*\$|[^ \n])+", latex)
    return "\n".join(filled(parts, width, ems))


def _can_set(latex: str) -> bool:
    from matplotlib.mathtext import MathTextParser

    if set("".join(latex.split("$")[::2])) & set("\\{}"):
        return False
    try:
        MathTextParser("path").parse(latex)
    except ValueError:
        return False
    return True
