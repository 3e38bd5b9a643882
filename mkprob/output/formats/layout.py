"""The options that say where LaTeX output will stand, and the room that it has there."""

import math
from typing import Any, NamedTuple

from mkprob.errors import ParameterError, as_typed, brief

# Line widths in points.
COLUMN = 229  # of a two-column article; IEEEtran's columns are wider
PAGE = 345  # of a one-column article; llncs's is wider
TWO_COLUMNS = 469  # across both columns of an article
STANDALONE = 480  # A4, within the margins of our own standalone documents
_NARROWEST, _WIDEST = 100, 5000  # half a column holds little, and TeX's lengths end at 16383

HEIGHT = 530
"""Points that a float may take, of the 550 on a page of article or llncs."""
_SLIDES = {307: 215, 398: 198}
"""The line widths of beamer at 4:3 and 16:9, and the points that a frame has below its title."""

_CONTRADICTIONS = {
    ("wide", "longtable"): ", which does not work in two columns",
    ("wide", "line_width"): ": each of them sets the width",
    **{
        (other, "bare"): ", which puts nothing around the content"
        for other in ("standalone", "longtable", "wide")
    },
}


class Layout(NamedTuple):
    standalone: bool = False
    longtable: bool = False
    wide: bool = False
    bare: bool = False
    line_width: int | None = None

    @property
    def rooms(self) -> list[int]:
        """The line widths that a table may use, the preferred one first."""
        if self.standalone:
            return [min(self.line_width or STANDALONE, STANDALONE)]
        if self.line_width:
            return [self.line_width]
        if self.longtable:
            return [PAGE]
        return [TWO_COLUMNS] if self.wide else [COLUMN, PAGE]

    @property
    def slide_height(self) -> int | None:
        """The points that a frame holds, if the line width is that of a slide."""
        return None if self.standalone or self.longtable else _SLIDES.get(self.line_width or 0)


def checked_layout(format: str, *, line_width: Any = None, **flags: bool) -> Layout:
    """The layout, if its options suit the format and one another."""
    layout = Layout(line_width=None if line_width is None else _points(line_width), **flags)
    chosen = {name: as_typed(name, value) for name, value in layout._asdict().items() if value}
    if format != "latex" and chosen:
        raise ParameterError(
            f"{next(iter(chosen.values()))} is for the latex format, not for {format}"
        )
    for (one, other), why in _CONTRADICTIONS.items():
        if one in chosen and other in chosen:
            raise ParameterError(f"{chosen[one]} contradicts {chosen[other]}{why}")
    return layout


def _points(line_width: Any) -> int:
    r"""The whole points in a number, or in a length as `\the\linewidth` prints it.

    >>> _points(300), _points("347.12354pt")
    (300, 347)
    """
    try:
        number = float(line_width.removesuffix("pt") if isinstance(line_width, str) else line_width)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not _NARROWEST <= number <= _WIDEST:
        raise ParameterError(
            f"{as_typed('line_width')} takes a number of points from {_NARROWEST} to {_WIDEST}, "
            rf"not {brief(line_width)}; in your document, \the\linewidth prints it"
        )
    return int(number)
