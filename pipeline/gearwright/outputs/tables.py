"""Writes and reads the CSV tables: UTF-8, comma, decimal point, LF, six decimals, and no cell that is a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from gearwright.model.columns import COLUMNS
from gearwright.model.results import SMALL_UNITS, CheckRow, Row

__all__ = [
    "CHECKS_HEADER",
    "SUMMARY_HEADER",
    "candidates_csv",
    "check_lines",
    "read_table",
    "summary_line",
    "table_csv",
]

_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float):
        text = f"{value:.6f}"
        return "0.000000" if text == "-0.000000" else text
    if isinstance(value, str):
        return "'" + value if _FORMULA.match(value) else value
    return str(value).lower()


def _lines(rows: Iterable[Iterable[Any]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return stream.getvalue()


SUMMARY_HEADER = _lines([COLUMNS])
CHECKS_HEADER = _lines([("pair", "check", "wheel", "status", "value", "limit", "message")])


def _with_digits(column: str, value: Any) -> Any:
    """Keep six digits of a figure that six decimals could round away."""
    is_small = (
        isinstance(value, float) and 0 < value < 0.1 and column in COLUMNS and COLUMNS[column].unit in SMALL_UNITS
    )
    return f"{value:.{5 - math.floor(math.log10(value))}f}" if is_small else value


def summary_line(row: Row) -> str:
    return _lines([[_with_digits(column, row[column]) for column in COLUMNS]])


def check_lines(pair: str, checks: Sequence[CheckRow]) -> str:
    return _lines(
        (pair, check.check, check.wheel, check.status, check.value, check.limit, check.message) for check in checks
    )


def candidates_csv(rows: Sequence[Mapping[str, Any]]) -> bytes:
    """Return candidates.csv, with only the columns that some candidate has a value for."""
    if not rows:
        return _lines([["rank", "pareto", "exported", "pair"]]).encode()
    columns = [column for column in rows[0] if any(row[column] is not None for row in rows)]
    return _lines([columns, *([_with_digits(column, row[column]) for column in columns] for row in rows)]).encode()


def table_csv(header: Sequence[str], rows: Iterable[Iterable[Any]]) -> bytes:
    return _lines([header, *rows]).encode()


def read_table(data: bytes) -> list[dict[str, str]]:
    """Return the rows of a table that this module wrote, with their cells as text."""

    def restored(text: str) -> str:
        return text[1:] if text.startswith("'") and _FORMULA.match(text) else text

    rows = csv.DictReader(io.StringIO(data.decode("utf-8-sig"), newline=""), restval="")
    return [{column: restored(row[column]) for column in rows.fieldnames or ()} for row in rows]
