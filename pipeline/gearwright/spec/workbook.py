"""Reads a table's file as CSV text. That of an Excel workbook is made from its first sheet."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from gearwright.spec import limits
from gearwright.spec.problems import Position, Problems, SpecError
from gearwright.spec.text import plain_spaces, read_bytes, read_text

__all__ = ["read_table"]


def _as_text(value: Any) -> str:
    if isinstance(value, float):
        # Excel keeps 15 digits. With three decimals, a number could be taken for one with a point for its thousands.
        text = f"{value:.15g}"
        return text + "0" if len(text.partition(".")[2]) == 3 else text
    return "" if value is None else str(value)


def _cells(data: bytes, *, formulas: bool) -> Iterator[tuple[Any, ...]]:
    from openpyxl import load_workbook

    sheets = load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False).worksheets
    sheet = next(sheet for sheet in sheets if sheet.sheet_state == "visible")
    # Some programs declare a wrong size, at which the reading would stop.
    sheet.reset_dimensions()
    return islice(sheet.iter_rows(), limits.VALUES)


def _rows(data: bytes, file: str, problems: Problems) -> Iterator[list[str]]:
    if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist()) > limits.WORKBOOK_BYTES:
        message = f"the workbook holds more than the limit of {limits.WORKBOOK_BYTES // 10**6} MB; split it"
        raise problems.fatal(Position(file), message)
    count = 0
    for values, formulas in zip(_cells(data, formulas=False), _cells(data, formulas=True), strict=True):
        if (count := count + len(values)) > limits.VALUES:
            raise problems.fatal(Position(file), f"more than the limit of {limits.VALUES:,} cells; split the table")
        for cell, formula in zip(values, formulas, strict=True):
            # A formula that gives empty text has the type "str".
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str":
                place = Position(file, cell.row, cell.column, f"row {cell.row}, column {cell.column_letter}")
                problems.add(place, "this formula has no stored value; open the workbook in a spreadsheet, and save it")
        yield [_as_text(cell.value) for cell in values]


def read_table(path: Path, asked_at: Position, problems: Problems) -> str:
    """Return a table as text. If it cannot be opened, the problem is reported at ``asked_at``."""
    if path.suffix.lower() != ".xlsx":
        return read_text(path, asked_at, problems)
    data, stream = read_bytes(path, asked_at, problems), io.StringIO()
    try:
        with warnings.catch_warnings():
            # openpyxl warns of styles and extensions, which hold no values.
            warnings.simplefilter("ignore")
            csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(_rows(data, str(path), problems))
    except SpecError:
        raise
    except Exception as error:
        message = f"this workbook cannot be read ({type(error).__name__}); save it as .xlsx with no password, or as CSV"
        raise problems.fatal(Position(str(path)), message) from None
    return plain_spaces(stream.getvalue())
