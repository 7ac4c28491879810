"""Finishing an outcome. Light enough to import where no gear is calculated."""

from gearwright.formats.report import sheet
from gearwright.records.results import CheckRow, Keys, Outcome, blank_row

__all__ = ["broken", "with_sheet"]


def with_sheet(keys: Keys, outcome: Outcome, mesh: str = "") -> Outcome:
    row = outcome.row
    if row and row["status"] == "error":
        outcome.checks = [
            CheckRow("geometry" if outcome.reproducible else "stage", None, "error", None, None, row["problems"])
        ]
    outcome.sheet = sheet(keys, outcome, mesh)
    return outcome


def broken(keys: Keys, cause: str) -> Outcome:
    return with_sheet(keys, Outcome(blank_row(keys) | {"status": "error", "problems": cause}, reproducible=False))
