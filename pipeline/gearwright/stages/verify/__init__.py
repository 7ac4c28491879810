"""The stage that verifies: the verdict, from the formula checks and from the very outlines that are to be exported."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearwright.errors import TooFineError
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Analysis
from gearwright.model.checks import Check, existence
from gearwright.model.registry import exporter_hooks
from gearwright.model.results import CheckRow, Export, Keys, Row, Status, readable, with_notes, worst
from gearwright.model.rules import judged_checks, passed_over_notes
from gearwright.numerics.arrays import Real
from gearwright.stages.calculate import cell
from gearwright.stages.verify.as_manufactured import manufacturing_checks, manufacturing_notes
from gearwright.stages.verify.simulation import Simulation, simulate

__all__ = ["Verdict", "checks_of_full_run", "size_problem", "status_of", "verify", "with_verdict"]

_SIMULATED = ("mesh", "engagement", "kerf")
# The export settings that show that parts are about to be made.
_FOR_MAKING = ("kerf", "drawings", "solids")


class Verdict(NamedTuple):
    """An entry's row with its status, its rows of checks.csv, and the simulation if there was one."""

    row: Row
    checks: list[CheckRow]
    simulation: Simulation | None


def _finite(number: Real) -> float | None:
    return float(number) + 0.0 if math.isfinite(number) else None


def _check_row(check: Check, wheels: Sequence[str]) -> CheckRow:
    margins = {level: float(check.margin(level)) for level in check.severities}
    violated = next((level for level, margin in margins.items() if not margin >= 0), None)
    severity = violated or min(margins, key=margins.__getitem__)
    limit = float(np.asarray(check.limit(severity)))
    if violated:
        message = check.explain(limit)
    else:
        value, bound = (
            f"{float(readable(float(number), check.unit)):.10g} {check.unit}".strip() for number in (check.value, limit)
        )
        message = f"{check.label}: {value}, limit {bound}"
    wheel = wheels.index(check.subject) + 1 if check.subject else None
    status = "waived" if violated and check.waived else violated or "pass"
    numbers, reserve = (_finite(check.value), _finite(limit)), _finite(check.reserve(severity))
    return CheckRow(check.name, wheel, status, *numbers, message, reserve, check.unit, check.member)


def _judged(analysis: Analysis, simulation: Simulation | None, export: Export | None) -> list[Check]:
    if not (simulation and export):
        return judged_checks(analysis, advisory=True)
    simulated = [*simulation.checks(), *manufacturing_checks(simulation, export)]
    checks = judged_checks(analysis, simulated, simulation.measured(), advisory=True)
    # An outline that crosses itself cannot be cut, whatever is waived.
    return [replace(check, waived=False) if simulation.crossing and check.name == "mesh" else check for check in checks]


def _check_rows(checks: Sequence[Check], analysis: Analysis, simulation: Simulation | None) -> list[CheckRow]:
    wheels = list(dict.fromkeys([*analysis.wheel_names, *(simulation.assembly.parts if simulation else ())]))
    return [_check_row(check, wheels) for check in checks]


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
def checks_of_full_run(analysis: Analysis, export: Export) -> list[CheckRow]:
    """Return the checks that a run would report, or one with the status ``error`` if it would end in that."""
    error = [CheckRow.of_error("")]
    if existence(analysis.preconditions()) < 0:
        return error
    try:
        simulation = _simulation(analysis, export)
    except TooFineError:
        return error
    rows = _check_rows(_judged(analysis, simulation, export), analysis, simulation)
    return error if worst(row.status for row in rows) != "fail" and size_problem(simulation, export) else rows


def status_of(analysis: Analysis, export: Export) -> Status:
    """Return the status that a run would give, the simulation included."""
    return worst(check.status for check in checks_of_full_run(analysis, export))


def with_verdict(row: Row, checks: Sequence[CheckRow]) -> Row:
    """Return the row with the status and the problems that these checks give it."""
    # A wheel that is in two meshes is checked in both, and its message is wanted once.
    problems = dict.fromkeys(check.message for status in ("fail", "warn") for check in checks if check.status == status)
    return row | {"status": worst(check.status for check in checks), "problems": " | ".join(problems) or None}


def _unused_limits(keys: Keys, checks: Sequence[Check]) -> Iterator[str]:
    movable = {check.name for check in checks if check.limit_from} | {"mesh", "kerf"}
    for name in keys.get("limits", ()):
        if name not in movable:
            yield f"limits.{name} holds nothing here: this pair has no such check"


@np.errstate(all="ignore")
def verify(row: Row, analysis: Analysis, export: Export | None) -> Verdict:
    """Judge an entry that exists. Without export settings there are no outlines, and only the formulas count."""
    try:
        simulation = _simulation(analysis, export) if export else None
    except TooFineError as error:
        return Verdict(row | {"status": "error", "problems": str(error)}, [], None)
    if simulation and export:
        row = row | {column: cell(column, value) for column, value in simulation.measured().items()}
        row = with_notes(row, manufacturing_notes(simulation, export))
        row = with_notes(row, analysis.making_notes() if any(map(export.settings.get, _FOR_MAKING)) else ())
    checks = _judged(analysis, simulation, export)
    rows = _check_rows(checks, analysis, simulation)
    failed = next((index for index, check in enumerate(rows) if check.status == "fail"), None)
    if failed is not None and rows[failed].check not in _SIMULATED and (diagnosis := analysis.diagnosis()):
        rows[failed] = rows[failed]._replace(message=f"{rows[failed].message}; {diagnosis}")
    row = with_notes(row, [*_unused_limits(analysis.keys, checks), *passed_over_notes(analysis)])
    return Verdict(with_verdict(row, rows), rows, simulation)
