"""Completes outcomes, also those of stages that break. This module imports no NumPy."""

import hashlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from gearwright.model.columns import blank_row
from gearwright.model.registry import family_of
from gearwright.model.results import CheckRow, Keys, Outcome, with_notes
from gearwright.model.sheets import SheetSection, Table
from gearwright.outputs.report import sheet
from gearwright.outputs.tables import check_lines, summary_line
from gearwright.outputs.units import METRIC, Units

__all__ = ["error_outcome", "finished", "optional"]


def finished(
    keys: Keys,
    outcome: Outcome,
    units: Units,
    mesh: str = "",
    calculation_sheet: Sequence[SheetSection] = (),
    tables: Sequence[Table] = (),
) -> Outcome:
    """Add the outcome's parts of the report and the tables, so that this work too is parallel and cached."""
    row = outcome.row
    if row and row["status"] == "error":
        outcome.checks = [CheckRow.of_error(row["problems"], "geometry" if outcome.reproducible else "stage")]
    if row and row["status"] != "error" and "select" not in keys:
        outcome.headline = dict(family_of(keys["type"]).headline(keys))
    outcome.sheet = sheet(keys, outcome, units, mesh, calculation_sheet, tables)
    outcome.summary_line = summary_line(row) if row else ""
    outcome.check_lines = check_lines(keys["name"], outcome.checks)
    outcome.digests = {name: hashlib.sha256(data).hexdigest() for name, data in outcome.files.items()}
    return outcome


def error_outcome(keys: Keys, cause: str) -> Outcome:
    """Return the outcome of a task that broke. It is not cached, since another try may succeed."""
    outcome = Outcome(blank_row(keys) | {"status": "error", "problems": cause}, reproducible=False)
    # Its sheet has no figures, so the units do not matter.
    return finished(keys, outcome, METRIC)


@contextmanager
def optional(outcome: Outcome, what: str) -> Iterator[None]:
    """Record an exception in the block as a breakdown of an extra, so that the pair keeps its parts and verdict."""
    try:
        yield
    except Exception as error:
        cause = " ".join(str(error).split())[:200]
        outcome.breakdowns.append(f"{what} broke ({type(error).__name__}: {cause}); please report this as a bug")
        outcome.row = outcome.row and with_notes(outcome.row, outcome.breakdowns[-1:])
