"""Finishing an outcome. Light enough to import where no gear is calculated."""

import hashlib

from gearwright.formats.report import sheet
from gearwright.formats.tables import check_lines, summary_line
from gearwright.records.results import CheckRow, Keys, Outcome, blank_row

__all__ = ["broken", "finished"]


def finished(keys: Keys, outcome: Outcome, mesh: str = "") -> Outcome:
    """With its share of the batch's files added, so that this work too is spread over the workers and cached."""
    row = outcome.row
    if row and row["status"] == "error":
        outcome.checks = [
            CheckRow("geometry" if outcome.reproducible else "stage", None, "error", None, None, row["problems"])
        ]
    outcome.sheet = sheet(keys, outcome, mesh)
    outcome.summary_line = summary_line(row) if row else ""
    outcome.check_lines = check_lines(keys["name"], outcome.checks)
    outcome.digests = {name: hashlib.sha256(data).hexdigest() for name, data in outcome.files.items()}
    return outcome


def broken(keys: Keys, cause: str) -> Outcome:
    return finished(keys, Outcome(blank_row(keys) | {"status": "error", "problems": cause}, reproducible=False))
