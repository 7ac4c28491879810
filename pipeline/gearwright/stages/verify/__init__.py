"""Stage 2: the verdict, from the formula checks and from the very outlines that are to be exported."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gearwright.errors import TooFineError
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Analysis
from gearwright.model.checks import Check, Severity, existence
from gearwright.model.registry import exporter_hooks
from gearwright.model.results import CheckRow, Export, Keys, Row, Status, readable, with_notes, worst
from gearwright.model.rules import judged_checks
from gearwright.numerics.arrays import Real
from gearwright.stages.advice import check_messages
from gearwright.stages.calculate import cell
from gearwright.stages.verify.as_manufactured import manufacturing_checks, manufacturing_notes
from gearwright.stages.verify.simulation import Simulation, simulate

__all__ = ["Verdict", "size_problem", "status_of", "verify", "with_verdict"]


@dataclass(frozen=True)
class Verdict:
    row: Row
    checks: list[CheckRow]
    simulation: Simulation | None


def _finite(number: Real) -> float | None:
    return float(number) + 0.0 if math.isfinite(number) else None


def _violated(check: Check) -> Severity | None:
    return next((level for level in check.severities if not check.margin(level) >= 0), None)


def _limit(check: Check, severity: Severity) -> float:
    return float(np.asarray(check.limit(severity)))


def _check_row(check: Check, message: str | None) -> CheckRow:
    violated = _violated(check)
    severity = violated or min(check.severities, key=lambda level: float(check.margin(level)))
    limit, status = _limit(check, severity), "waived" if violated and check.waived else violated or "pass"
    if message is None:
        value, bound = (
            f"{float(readable(float(number), check.unit)):.10g} {check.unit}".strip() for number in (check.value, limit)
        )
        message = f"{check.label}: {value}, limit {bound}"
    reserve = _finite(check.reserve(severity))
    numbers = _finite(check.value), _finite(limit)
    return CheckRow(check.name, check.wheel, status, *numbers, message, reserve, check.unit, check.member)


def _judged(analysis: Analysis, simulation: Simulation | None, export: Export | None) -> list[Check]:
    if not (simulation and export):
        return judged_checks(analysis, advisory=True)
    checks = judged_checks(
        analysis,
        [*simulation.checks(), *manufacturing_checks(simulation, export)],
        simulation.measured(),
        advisory=True,
    )
    # No waiver makes an outline that crosses itself one that can be cut.
    return [replace(check, waived=False) if simulation.crossing and check.name == "mesh" else check for check in checks]


def _simulation(analysis: Analysis, export: Export) -> Simulation:
    return simulate(analysis.assembly(Accuracy(export.tolerance, export.arcs)), export.tolerance)


def size_problem(simulation: Simulation, export: Export) -> str:
    """Say why a file of these parts would be too large to write, or return an empty string."""
    try:
        for refuse_too_large in exporter_hooks("refuse_too_large"):
            refuse_too_large(simulation.assembly, export)
    except TooFineError as error:
        return str(error)
    return ""


@np.errstate(all="ignore")
def status_of(analysis: Analysis, export: Export) -> Status:
    """The verdict of a full run, without its figures and messages."""
    if existence(analysis.preconditions()) < 0:
        return "error"
    try:
        simulation = _simulation(analysis, export)
    except TooFineError:
        return "error"
    status = worst(_violated(check) or "pass" for check in _judged(analysis, simulation, export) if not check.waived)
    return "error" if status != "fail" and size_problem(simulation, export) else status


def with_verdict(row: Row, checks: Sequence[CheckRow]) -> Row:
    # A wheel in two meshes is checked in both.
    problems = dict.fromkeys(check.message for status in ("fail", "warn") for check in checks if check.status == status)
    return row | {"status": worst(check.status for check in checks), "problems": " | ".join(problems) or None}


def _idle_limits(keys: Keys, checks: Sequence[Check]) -> list[str]:
    movable = {check.name for check in checks if check.limit_from} | {"mesh", "kerf"}
    return [
        f"limits.{name} holds nothing here: this pair has no such check"
        for name in keys.get("limits", ())
        if name not in movable
    ]


@np.errstate(all="ignore")
def verify(row: Row, analysis: Analysis, export: Export | None) -> Verdict:
    """Without export settings there are no outlines, and the verdict rests on the formulas alone."""
    try:
        simulation = _simulation(analysis, export) if export else None
    except TooFineError as error:
        return Verdict(row | {"status": "error", "problems": str(error)}, [], None)
    if simulation and export:
        row = row | {column: cell(column, value) for column, value in simulation.measured().items()}
        row = with_notes(row, manufacturing_notes(simulation, export))
    checks = _judged(analysis, simulation, export)
    violated = [(check, _limit(check, severity)) for check in checks if (severity := _violated(check))]
    messages = dict(zip((check for check, _ in violated), check_messages(analysis, violated), strict=True))
    rows = [_check_row(check, messages.get(check)) for check in checks]
    failed = next((index for index, check in enumerate(rows) if check.status == "fail"), None)
    if (
        failed is not None
        and rows[failed].check not in ("mesh", "engagement", "kerf")
        and (advice := analysis.advice())
    ):
        rows[failed] = rows[failed]._replace(message=f"{rows[failed].message}; {advice}")
    if failed is not None:
        rows[failed] = rows[failed]._replace(message="; ".join([rows[failed].message, *analysis.suspect_values()]))
    return Verdict(with_verdict(with_notes(row, _idle_limits(analysis.keys, checks)), rows), rows, simulation)
