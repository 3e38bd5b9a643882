"""The options that say where LaTeX output will stand, and the room that it has there."""

import math
from typing import Any, NamedTuple

from mkprob.errors import ParameterError, brief

# Line widths in points.
COLUMN = 229  # of a two-column article; IEEEtran's columns are wider
PAGE = 345  # of a one-column article; llncs's is wider
TWO_COLUMNS = 469  # across both columns of an article
STANDALONE = 480  # A4, within the margins of our own standalone documents
_NARROWEST, _WIDEST = 100, 5000  # half a column holds little, and TeX's lengths end at 16383

HEIGHT = 530
"""Points that a float may take, of the 550 on a page of article or llncs."""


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


def checked_layout(format: str, *, line_width: Any = None, **flags: bool) -> Layout:
    """The layout, if its options suit the format and one another."""
    layout = Layout(line_width=None if line_width is None else _points(line_width), **flags)
    chosen = [option for option, value in layout._asdict().items() if value]
    if format != "latex" and chosen:
        raise ParameterError(f"{chosen[0]} is for the latex format, not for {format}")
    if layout.wide and layout.longtable:
        raise ParameterError("wide contradicts longtable, which does not work in two columns")
    if layout.wide and layout.line_width:
        raise ParameterError("wide contradicts line_width: each of them sets the width")
    if layout.bare and chosen[0] != "bare":
        raise ParameterError(f"{chosen[0]} contradicts bare, which puts nothing around the content")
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
            f"line_width = {brief(line_width)} is not a number of points from {_NARROWEST} to "
            rf"{_WIDEST}; in your document, \the\linewidth prints it"
        )
    return int(number)
