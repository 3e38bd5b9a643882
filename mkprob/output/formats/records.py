"""Tables as Python values, for data frames."""

from decimal import Decimal

from mkprob.output.models.sheet import Cell, Column, Number, Sheet, Words, flat_notes

Value = Decimal | int | str | None


def render(sheet: Sheet) -> list[dict[str, Value]]:
    records: list[dict[str, Value]] = [{} for _ in sheet.rows]
    for index, column in enumerate(sheet.columns):
        cells = [row[index] for row in sheet.rows]
        # A data frame wants one type in a column.
        decimals = bool(column.kind) or any(isinstance(cell.value, Number) for cell in cells)
        for record, cell in zip(records, cells, strict=True):
            record.update(zip(column.fields, _values(column, cell, decimals), strict=True))
    if any(notes := flat_notes(sheet)):
        for record, note in zip(records, notes, strict=True):
            record["note"] = note or None
    return records


def _values(column: Column, cell: Cell, decimals: bool) -> list[Value]:
    match cell.value:
        case Number() as number:
            ends = [end.scientific() for end in number.interval or ()]
            return [Decimal(text) for text in [number.plain(), *ends]]
        case Words(text):
            return [text]
        case None:
            return [None] * len(column.fields)
    return [Decimal(cell.value) if decimals else cell.value]
