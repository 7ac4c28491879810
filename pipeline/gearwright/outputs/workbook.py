"""Writes summary.xlsx: the summary and the checks, for spreadsheets that misread a CSV file on a double click."""

import io
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from gearwright.model.columns import COLUMNS
from gearwright.model.results import CheckRow, Row

__all__ = ["workbook"]

_CHECK_HEADER = ("pair", "check", "wheel", "status", "value", "limit", "unit", "message")
# Column widths, in characters.
_NUMBER_WIDTH, _WIDEST = 11, 60
# As in the CSV files: further digits differ between processors.
_DECIMALS = 6


def _sheet(book: Any, name: str, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    sheet, bold = book.add_worksheet(name), book.add_format({"bold": True, "bottom": 1})
    columns = [(title, cells) for title, *cells in zip(header, *rows, strict=True)]
    filled = [(title, cells) for title, cells in columns if any(cell not in (None, "") for cell in cells)]
    for index, (title, cells) in enumerate(filled):
        sheet.write_string(0, index, title, bold)
        for line, cell in enumerate(cells, 1):
            # The library's general `write` would make formulas and links of some text.
            if isinstance(cell, str) and cell:
                sheet.write_string(line, index, cell)
            elif isinstance(cell, int | float):
                sheet.write_number(line, index, round(cell, _DECIMALS) + 0)
        longest = max(len(cell) if isinstance(cell, str) else _NUMBER_WIDTH for cell in (title, *cells))
        sheet.set_column(index, index, min(longest, _WIDEST) + 3)
    sheet.freeze_panes(1, 1)
    sheet.autofilter(0, 0, len(rows), len(filled) - 1)


def workbook(rows: Sequence[Row], checks: Sequence[tuple[str, CheckRow]]) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    # In memory, the archive's members get a fixed time too.
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": datetime(1980, 1, 1)})
        header = [f"{name} ({column.unit})" if column.unit else name for name, column in COLUMNS.items()]
        _sheet(book, "summary", header, [[row[name] for name in COLUMNS] for row in rows])
        lines = [[pair, *(getattr(check, field) for field in _CHECK_HEADER[1:])] for pair, check in checks]
        _sheet(book, "checks", _CHECK_HEADER, lines)
    return stream.getvalue()
