"""From a sweep to the curves and axes of a figure."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from mkprob.errors import ParameterError, TooLargeError, as_typed
from mkprob.inputs import ranges
from mkprob.output.formats import tex
from mkprob.output.formats.common import PREPOSITIONS
from mkprob.output.models.axis import DIGITS, WIDE, Axis, linear_axis, log_axis
from mkprob.output.models.figure import Curve, Figure, Point, heights
from mkprob.output.models.sheet import SAMPLE, Cell, Number, Words
from mkprob.quantities import QUANTITIES
from mkprob.results.rounding import Kind
from mkprob.sweeps.columns import Spec, describing_cell, parse_column
from mkprob.sweeps.grid import Grid, Row
from mkprob.sweeps.omissions import empty_columns
from mkprob.sweeps.plot_columns import is_free, log_base, plotted_columns
from mkprob.sweeps.table import is_shared, setting_words

MAX_CURVES = 24
_LOG10 = {base: WIDE.log10(base) for base in (2, 10)}


def check_curves(outline: Grid) -> None:
    """Refuse a plot with no axes or too many curves, before any quantity is computed."""
    x, specs = plotted_columns(outline)
    if x.kind is None:
        drawn = (
            rows for rows in _groups(outline, x, outline.rows).values() if any(map(_exists, rows))
        )
        groups = len(list(islice(drawn, MAX_CURVES + 1)))
        shared = [any(is_shared(spec, key) for key in outline.varying) for spec in specs]
        _check_count(sum(1 if is_one else groups for is_one in shared))


def figure_of(
    grid: Grid, beside: Sequence[Figure] = (), on_log_axis: bool = False
) -> tuple[Figure, list[str]]:
    """The figure of a sweep, and the warnings about it.

    On a user's axes, its scale also suits the figures `beside` it, and an axis that is logarithmic.
    """
    x, specs = plotted_columns(grid)
    rows = [row for row in grid.rows if isinstance(row.cells[x.key].value, int | Number)]
    if not rows:
        reason = grid.rows[0].cells[x.key].note or f"no {x.key} given"
        raise ParameterError(f"{as_typed('x', x.key)} has no value to plot against: {reason}")
    base = None
    if (grid.definition.scale or _default_scale(specs, rows, beside, on_log_axis)) == "log":
        base = 2 if grid.definition.notation == "power" else 10
    groups = _groups(grid, x, rows)
    curves = [curve for spec in specs for curve in _curves(grid, spec, groups, base)]
    if not curves:
        raise ParameterError(f"there is nothing to plot: {_why_no_points(specs, rows)}")
    _check_count(len(curves))
    kinds = Counter(curve.kind for curve in curves)
    curves = [c._replace(marked=c.kind == Kind.EXACT or kinds[c.kind] > 1) for c in curves]
    xs = {point.x for curve in curves for point in curve.points}
    whole = all(isinstance(row.cells[x.key].value, int) for row in rows)
    across = linear_axis(_named(grid, x), xs, whole=whole, across=True)
    up = _y_axis(grid, specs, curves, base)
    figure = Figure(_coloured(curves, len(groups)), across, up, log_base(specs[0]))
    return figure, list(_warnings(grid, groups.values()))


def _curves(
    grid: Grid, spec: Spec, groups: dict[tuple[Words, ...], list[Row]], base: int | None
) -> list[Curve]:
    """The curves of one quantity: one for each group of rows, or one in all if they coincide."""
    x, specs = plotted_columns(grid)
    curves, own = [], spec
    for settings, members in groups.items():
        if points := _points(spec, x, members, base):
            # A column of approximations may be exact for some groups, such as one family of codes.
            cells = (cell for row in members if (cell := row.cells[spec.key]).value is not None)
            is_exact = all(kind_of(spec, cell) == Kind.EXACT for cell in cells)
            own = spec._replace(kind=Kind.EXACT) if is_exact else spec
            named = len(specs) > 1 or not settings or spec.kind != Kind.EXACT
            name = tex.listing([_named(grid, own), *settings] if named else settings)
            curves.append(Curve(name, str(own.kind), 0, points, names_quantity=named))
    shared = len(groups) > 1 and any(is_shared(spec, key) for key in grid.varying)
    if shared and len({tuple(curve.points) for curve in curves}) == 1:
        return [curves[-1]._replace(name=_named(grid, own), names_quantity=True)]
    return curves


def _why_no_points(specs: list[Spec], rows: list[Row]) -> str:
    cells = [row.cells[spec.key] for row in rows for spec in specs]
    if all(cell.value is None for cell in cells):
        return cells[0].note
    return f"no value is above 0, as a logarithmic axis needs: give {as_typed('scale', 'linear')}"


def _warnings(grid: Grid, groups: Collection[list[Row]]) -> Iterator[str]:
    """What the user may have got wrong. Other gaps in the curves are told in the caption."""
    x, specs = plotted_columns(grid)
    columns = {spec.key: [row.cells[spec.key] for row in grid.rows] for spec in specs}
    yield from empty_columns(columns)
    if names := ", ".join(_also_changing(grid, x, groups)):
        yield f"the curves join rows that also differ in {names}; {as_typed('x')} chooses the axis"
    reasons = []
    for spec in (spec for spec in specs if any(c.value is not None for c in columns[spec.key])):
        for row, cell in zip(grid.rows, columns[spec.key], strict=True):
            if cell.value is None and (row.problem or spec.kind == SAMPLE):
                reasons.append(cell.note)
            elif (across := row.cells[x.key]).value is None:
                reasons.append(across.note or f"no {x.key} given")
    if reasons:
        count = "1 point is" if len(reasons) == 1 else f"{len(reasons)} points are"
        others = ", among other reasons" if len(set(reasons)) > 1 else ""
        yield f"{count} left out: {reasons[0]}{others}"


def _y_axis(grid: Grid, specs: list[Spec], curves: list[Curve], base: int | None) -> Axis:
    label = grid.heading(specs[0]) if len(specs) == 1 else _shared_label(specs)
    ys = heights(curves)
    if base:
        return log_axis(label, ys, base)
    top = 1 if all(map(_is_probability, specs)) else None
    if top and not 0 <= min(ys) <= max(ys) <= 1:
        # Vacuous bounds leave the picture, as in the paper, unless a curve would go with them.
        inside = [sum(0 <= point.y <= 1 for point in curve.points) for curve in curves]
        if min(inside) > 0 and max(inside) > 1:
            return linear_axis(label, [Decimal(0), Decimal(1)])._replace(is_cut=True)
    if top and ys == {0}:
        ys.add(Decimal(top))
    cells = (row.cells[spec.key].value for row in grid.rows for spec in specs)
    return linear_axis(label, ys, top=top, whole=not any(isinstance(v, Number) for v in cells))


def _exists(row: Row) -> bool:
    try:
        ranges.Point(
            {key: value for key, value in row.values.items() if key != "label"}
        ).parameters()
    except (ParameterError, TooLargeError):
        return False
    return True


def _check_count(curves: int) -> None:
    if curves > MAX_CURVES:
        raise TooLargeError(
            f"the plot has more curves than the limit of {MAX_CURVES}: narrow the sweep"
        )


def _also_changing(grid: Grid, x: Spec, groups: Collection[list[Row]]) -> list[str]:
    """The parameters of a file's rows that change along a curve although x does not show them."""
    shown = x.expression.variables if x.expression else ()
    return [
        name
        for name in grid.varying
        if grid.definition.rows and name not in shown and is_free(grid, name)
        if any(len({row.values.get(name) for row in rows}) > 1 for rows in groups)
    ]


def _groups(grid: Grid, x: Spec, rows: list[Row]) -> dict[tuple[Words, ...], list[Row]]:
    """The rows of each curve, by the values of the parameters that vary besides x."""
    keys = [name for name in grid.varying if is_free(grid, name)]
    along = [name for name in keys if x.expression and name in x.expression.variables]
    if along and not grid.definition.rows:
        keys.remove(along[-1])
    else:

        def distinct(names: list[str]) -> int:
            return len({(row.cells[x.key], *map(row.values.get, names)) for row in rows})

        candidates, keys = [*keys, "label"], []
        for name in candidates:
            if distinct([*keys, name]) > distinct(keys):
                keys.append(name)
    groups: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(map(row.values.get, keys)), []).append(row)

    def words(key: str, members: list[Row]) -> Words:
        spec = parse_column(key)
        if (cell := describing_cell(spec, members[0].values, DIGITS)).value is None:
            return Words(f"no {key} given")
        return setting_words(grid, spec, cell, members)

    return {tuple(words(key, members) for key in keys): members for members in groups.values()}


def _points(spec: Spec, x: Spec, rows: list[Row], base: int | None) -> list[Point]:
    found = []
    for row in rows:
        if (cell := row.cells[spec.key]).value is None or (base and value_of(cell) <= 0):
            continue
        y, interval = value_of(cell), isinstance(cell.value, Number) and cell.value.interval
        ys = [y, *(Decimal(end.scientific()) for end in interval)] if interval else [y] * 3
        if base:
            ys = [_logarithm(height or y, base) for height in ys]
        found.append(Point(value_of(row.cells[x.key]), *ys))
    return sorted(found)


def value_of(cell: Cell) -> Decimal:
    assert isinstance(cell.value, Number | int)
    return Decimal(cell.value.plain() if isinstance(cell.value, Number) else cell.value)


def kind_of(spec: Spec, cell: Cell) -> str | None:
    return cell.value.kind if isinstance(cell.value, Number) else spec.kind


def _logarithm(value: Decimal, base: int) -> Decimal:
    power = value.adjusted()
    rest = Decimal(f"{math.log10(value.scaleb(-power, WIDE)):.12f}")
    # Rounded, so that a power of 2 is whole.
    return WIDE.divide(WIDE.add(power, rest), _LOG10[base]).quantize(Decimal("1e-10"), context=WIDE)


def _default_scale(
    specs: list[Spec], rows: list[Row], beside: Sequence[Figure], on_log_axis: bool
) -> str:
    """The scale "log" for values that span two orders of magnitude with none negative."""
    if log_base(specs[0]):
        return "linear"
    if on_log_axis or any(figure.y.base for figure in beside):
        return "log"
    cells = (row.cells[spec.key] for row in rows for spec in specs)
    values = [value for cell in cells if cell.value is not None and (value := value_of(cell))]
    values += [y for figure in beside for y in heights(figure.curves)]
    if not values or min(values) <= 0:
        return "linear"
    return "log" if max(values) >= WIDE.multiply(min(values), 100) else "linear"


def _is_probability(spec: Spec) -> bool:
    return not spec.log_base and (not spec.quantity or QUANTITIES[spec.quantity].is_probability)


def _shared_label(specs: list[Spec]) -> Words:
    names = [spec.quantity or "" for spec in specs]
    if all(not name or QUANTITIES[name].is_probability for name in names):
        what = "probability"
    elif all(name.endswith(("_work", "security_at_most", "security_estimate")) for name in names):
        what = "bit operations"
    else:
        what = "value"
    base = log_base(specs[0])
    return (
        Words(f"log{base} of {what}", rf"$\log_{{{base}}}$ of {what}")
        if base
        else Words(what.capitalize())
    )


def _named(grid: Grid, spec: Spec) -> Words:
    """The heading, and what kind of number it is unless that is exact."""
    heading, about = grid.heading(spec), grid.about(spec)
    if spec.kind in (None, Kind.EXACT):
        return heading
    text = latex = str(spec.kind)
    if spec.kind == SAMPLE:
        text, latex = "sample, 95% interval", r"sample, 95\% interval"
    elif about:
        start = f"{text} {PREPOSITIONS[text]}"
        text, latex = f"{start} {about.text}", f"{start} {tex.words(about)}"
    return Words(f"{heading.text} ({text})", f"{tex.words(heading)} ({latex})")


def _coloured(curves: list[Curve], groups: int) -> list[Curve]:
    """The curves, each with a colour of its own. Samples take that of the quantity before them."""
    coloured: list[Curve] = []
    for curve in curves:
        if curve.kind == SAMPLE and len(coloured) >= groups:
            colour = coloured[-groups].colour
        else:
            colour = max((c.colour for c in coloured), default=-1) + 1
        coloured.append(curve._replace(colour=colour))
    return coloured
