"""Parameter files: CSV or TSV with one parameter set in each row."""

import csv
import io
import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from mkprob.errors import ParameterError, TooLargeError, brief
from mkprob.reports import sweep
from mkprob.reports.expressions import ALIASES
from mkprob.reports.formats.csv import FORMULA_STARTS
from mkprob.reports.reading import read_text, warn, warn_of_code_page
from mkprob.reports.saving import FilePath
from mkprob.reports.spelling import plain_cell
from mkprob.reports.sweep import Axis, Point, naming

_DELIMITERS = (",", ";", "\t", "|")
_TITLE_ROWS = 100
_BLANK = ("", "-", "–", "—")
_GREEK_ETA = {"ç": "eta"}  # the byte of η in the Greek code page, read as Windows-1252


class _Header(NamedTuple):
    delimiter: str
    row: int
    cells: list[str]
    names: list[str | None]
    """For each column, the parameter that it holds."""


def read_rows(
    path: FilePath, defaults: Mapping[str, Axis], encoding: str | None = None
) -> list[Point]:
    """The points of a file. `defaults` give the parameters that it leaves out or blank."""
    with naming(f"{os.fspath(path)}: "):
        text, guessed = read_text(path, encoding)
        header = _find_header(text, guessed)
        rows = list(islice(_data_rows(text, header), sweep.MAX_POINTS + 1))
        if len(rows) > sweep.MAX_POINTS:
            raise TooLargeError(f"the file has more rows than the limit of {sweep.MAX_POINTS}")
        skipped = _not_parameter_sets(header, rows, defaults)
        rows = [row for row in rows if row[0] not in skipped]
        if not rows:
            raise ParameterError(f"there are no rows below the headings in row {header.row}")
        _check_columns(header, rows, defaults)
        found: list[Point] = []
        for number, cells in rows:
            found += _row_points(number, cells, header, defaults)
            sweep.check_size(len(found))
    pairs = zip(header.cells, header.names, strict=True)
    if ignored := [cell.strip() for cell, name in pairs if not name and cell.strip()]:
        warn(path, f"ignoring the columns that name no parameter: {brief(', '.join(ignored))}")
    if skipped:
        numbers = ", ".join(map(str, sorted(skipped)[:10])) + ", ..." * (len(skipped) > 10)
        warn(path, f"ignoring the rows that hold no parameters, or only totals: {numbers}")
    if guessed and (label := next((p.label for p in found if not p.label.isascii()), None)):
        warn_of_code_page(path, label)
    return found


def _name(heading: str, guessed: bool) -> str | None:
    plain = re.sub(
        r"[\s$\\\"'#\u200b]", "", unicodedata.normalize("NFKC", heading[:100])
    ).casefold()
    name = (ALIASES | _GREEK_ETA if guessed else ALIASES).get(plain, plain)
    return name if name in (*sweep.NAMES, "label") else None


def _records(text: str, delimiter: str, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Rows, numbered as a spreadsheet shows them."""
    reader = csv.reader(
        io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=strict
    )
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, cells
    except csv.Error as error:
        if strict:
            raise ParameterError(f"row {number + 1}: its quotes do not match ({error})") from None


def _find_header(text: str, guessed: bool) -> _Header:
    """The early row, and the delimiter, that give the most parameter names."""
    candidates = [
        _Header(
            delimiter,
            number,
            cells,
            [_name(cell, guessed) for cell in cells[:1000]] + [None] * len(cells[1000:]),
        )
        for delimiter in _DELIMITERS
        for number, cells in islice(_records(text[: 2**18], delimiter, False), _TITLE_ROWS)
    ]
    best = max(candidates, key=lambda header: len(set(header.names) - {None}), default=None)
    if best is None or not set(best.names) - {None, "label"}:
        raise ParameterError(
            "no row has headings such as q, m, n, eta, k, s and t, separated by commas, "
            "semicolons or tabs"
        )
    for column, name in enumerate(best.names):
        if name and (first := best.names.index(name)) != column:
            raise ParameterError(
                f"row {best.row}, columns {first + 1} and {column + 1}: both "
                f"{brief(best.cells[first])} and {brief(best.cells[column])} mean {name}"
            )
    return best


def _data_rows(text: str, header: _Header) -> Iterator[tuple[int, list[str]]]:
    for number, cells in _records(text.rstrip(), header.delimiter, True):
        if number <= header.row or not any(filled := [cell.strip() for cell in cells]):
            continue
        is_comment = filled[0].startswith("#") and not any(filled[1:])
        if not is_comment and cells != header.cells:
            yield number, filled


def _not_parameter_sets(
    header: _Header, rows: list[tuple[int, list[str]]], defaults: Mapping[str, Axis]
) -> set[int]:
    """The numbers of subheadings, footnotes and a last row of totals."""
    columns = [index for index, name in enumerate(header.names) if name not in (None, "label")]

    def filled(cells: list[str]) -> list[int]:
        return [index for index in columns if index < len(cells) and cells[index] not in _BLANK]

    def is_sum(index: int) -> bool:
        *above, last = (cells[index] for _, cells in rows if index in filled(cells))
        numbers = all(re.fullmatch(r"[0-9]{1,30}", cell) for cell in [*above, last])
        return numbers and sum(map(int, above)) == int(last)

    found = set()
    if (
        not defaults.keys() >= {header.names[index] for index in columns}
        and "preset" not in defaults
    ):
        found = {number for number, cells in rows if not filled(cells)}
    if rows and re.match(r"(grand )?totals?$|sum$", rows[-1][1][0].casefold()):
        found |= {rows[-1][0]} if all(map(is_sum, filled(rows[-1][1]))) else set()
    return found


def _check_columns(
    header: _Header, rows: list[tuple[int, list[str]]], defaults: Mapping[str, Axis]
) -> None:
    width, lengths = len(header.cells), {len(cells) for _, cells in rows}
    for number, cells in rows:
        # A delimiter at the end of every row is harmless; in one row it means a split cell.
        if len(cells) > width and (any(cells[width:]) or len(lengths) > 1):
            raise ParameterError(
                f"row {number}, column {width + 1}: the row has {len(cells)} cells under {width} "
                f"headings; put quotes around a cell that holds {header.delimiter!r}"
            )
    for column, name in enumerate(header.names):
        if name in defaults and all(
            cells[column : column + 1] not in ([], [""]) for _, cells in rows
        ):
            raise ParameterError(f"{name} is given in every row and also outside the file")
    with naming(f"row {header.row}: "):
        sweep.check_complete({name for name in header.names if name} | set(defaults))


def _row_points(
    number: int, cells: list[str], header: _Header, defaults: Mapping[str, Axis]
) -> list[Point]:
    axes, label = dict(defaults), ""
    for column, (name, cell) in enumerate(zip(header.names, cells, strict=False), 1):
        if name == "label":
            protected = cell.startswith("'") and cell[1:].lstrip(" ").startswith(FORMULA_STARTS)
            label = cell[1:] if protected else cell
        elif name and cell not in _BLANK:
            with naming(f"row {number}, column {column} ({name}): "):
                axes |= sweep.parse_axes({name: plain_cell(name, cell, header.delimiter)})
    try:
        return sweep.points(axes, label)
    except ParameterError as error:
        return [Point(sweep.constants(axes), label, ParameterError(f"row {number}: {error}"))]
