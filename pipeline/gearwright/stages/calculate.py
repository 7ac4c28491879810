"""Stage 1: from a pair's keys to its figures."""

import math
from typing import Any, NamedTuple

import numpy as np

from gearwright.model.analysis import Analysis, analyse
from gearwright.model.columns import COLUMNS, blank_row
from gearwright.model.results import Keys, Row, with_notes
from gearwright.stages.advice import fault_message

__all__ = ["Calculation", "calculate", "cell", "row_of"]


class Calculation(NamedTuple):
    row: Row
    analysis: Analysis

    @property
    def exists(self) -> bool:
        """If no such geometry exists, the row says why."""
        return bool(self.row["status"] != "error")


def cell(column: str, value: Any) -> Any:
    """A figure as plain Python: None where it does not exist."""
    kind = COLUMNS[column].kind
    if kind == "text":
        return str(value)
    if not math.isfinite(value):
        return None
    return round(float(value)) if kind == "count" else float(value) + 0.0


def row_of(analysis: Analysis) -> Row:
    """Of one that exists."""
    cells = {column: cell(column, value) for column, value in analysis.figures(COLUMNS).items()}
    return with_notes(blank_row(analysis.keys) | cells, [*analysis.suspect_values(), *analysis.notes()])


@np.errstate(all="ignore")
def calculate(keys: Keys) -> Calculation:
    analysis = analyse(keys)
    for precondition in analysis.preconditions():
        if not precondition.margin >= 0:
            problems = "; ".join([*analysis.suspect_values(), fault_message(analysis, precondition)])
            return Calculation(blank_row(keys) | {"status": "error", "problems": problems}, analysis)
    return Calculation(row_of(analysis), analysis)
