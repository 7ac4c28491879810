"""The stage that calculates: from a pair's keys to its figures."""

import math
from typing import Any, NamedTuple

import numpy as np

from gearwright.model.analysis import Analysis, analyse
from gearwright.model.columns import COLUMNS, blank_row
from gearwright.model.results import Keys, Row, with_notes

__all__ = ["Calculation", "calculate", "cell", "row_of"]


class Calculation(NamedTuple):
    row: Row
    analysis: Analysis

    @property
    def exists(self) -> bool:
        """Whether the geometry exists. If it does not, the row says why."""
        return bool(self.row["status"] != "error")


def cell(column: str, value: Any) -> Any:
    """Return a figure as a plain Python value, or None where it does not exist."""
    kind = COLUMNS[column].kind
    if kind == "text":
        return str(value)
    if not math.isfinite(value):
        return None
    return round(float(value)) if kind == "count" else float(value) + 0.0


def row_of(analysis: Analysis) -> Row:
    """Return the summary row. The geometry must exist."""
    cells = {column: cell(column, value) for column, value in analysis.figures(COLUMNS).items()}
    cells["unchecked"] = ", ".join(dict.fromkeys(analysis.unchecked())) or None
    return with_notes(blank_row(analysis.keys) | cells, [*analysis.suspect_values(), *analysis.notes()])


@np.errstate(all="ignore")
def calculate(keys: Keys) -> Calculation:
    """Analyse an entry, and fill its row with its figures or with the first precondition that it violates."""
    analysis = analyse(keys)
    for precondition in analysis.preconditions():
        if not precondition.margin >= 0:
            row = blank_row(keys) | {"status": "error", "problems": precondition.explain()}
            return Calculation(with_notes(row, analysis.suspect_values()), analysis)
    return Calculation(row_of(analysis), analysis)
