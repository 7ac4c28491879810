"""Stage 2: the verdict, from the formula checks and from the very outlines that are to be exported."""

import math
from dataclasses import dataclass, replace

import numpy as np

from gearwright.gears.checks import Check, Severity
from gearwright.gears.family import Analysis, Figures
from gearwright.gears.rules import judged_checks
from gearwright.geometry.arrays import Array
from gearwright.geometry.distance import crosses_itself
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing
from gearwright.geometry.rolling import Rolling, roll
from gearwright.geometry.symmetry import Accuracy, OutlineTooLongError
from gearwright.records.results import CheckRow, Export, Row, worst
from gearwright.stages.calculate import cell

__all__ = ["Trial", "Verdict", "try_parts", "verify"]


@dataclass(frozen=True, eq=False)
class Trial:
    """The parts as they would be delivered, turned against each other."""

    parts: tuple[Part, Part]
    gearing: Gearing
    allowance: float  # each outline may be one tolerance proud
    crossing: int | None  # a wheel whose outline crosses itself
    rolling: Rolling | None

    @property
    def collides(self) -> bool:
        return self.rolling is not None and self.rolling.overlap > self.allowance


@dataclass(frozen=True)
class Verdict:
    row: Row
    checks: list[CheckRow]
    trial: Trial | None


def try_parts(parts: tuple[Part, Part], gearing: Gearing, tolerance: float) -> Trial:
    for number, part in enumerate(parts, 1):
        if part.outline and crosses_itself(part.outline, gearing.teeth[number - 1], tolerance):
            return Trial(parts, gearing, 2 * tolerance, number, None)
    return Trial(parts, gearing, 2 * tolerance, None, roll(parts, gearing, tolerance))


def _mesh_check(trial: Trial) -> Check:
    rolling = trial.rolling

    def explain(limit: float) -> str:
        if rolling is None:
            return f"wheel {trial.crossing}'s outline crosses itself, so it cannot be cut; mend the other failed checks"
        point = rolling.worst_point
        return (
            f"the outlines overlap by {rolling.overlap:.4f} mm as they turn, above {limit:g} mm, at "
            f"({point.real:.2f}, {point.imag:.2f}); mend any other failed check, or use shorter teeth"
        )

    overlap = np.nan if rolling is None else rolling.overlap
    return Check(
        "mesh", trial.crossing, "overlap of the outlines", "mm", overlap, explain, fail=trial.allowance, upper=True
    )


def _measured(trial: Trial) -> Figures:
    if (rolling := trial.rolling) is None:
        return {}
    # Jammed flanks are never just in touch.
    error = np.nan if trial.collides else 1000 * rolling.transmission_error
    return {"mesh_overlap": rolling.overlap, "measured_backlash": rolling.backlash, "transmission_error": error}


def _finite(number: Array) -> float | None:
    return float(number) + 0.0 if math.isfinite(number) else None


def _check_row(check: Check) -> CheckRow:
    severities: list[Severity] = [level for level in ("fail", "warn") if check.limit(level) is not None]
    violated = next((level for level in severities if not check.margin(level) >= 0), None)
    severity = violated or min(severities, key=lambda level: float(check.margin(level)))
    limit = float(np.asarray(check.limit(severity)))
    status: str
    if violated:
        status, message = "waived" if check.waived else violated, check.explain(limit)
    else:
        value, bound = (f"{round(float(number), 4) + 0.0:.10g} {check.unit}".strip() for number in (check.value, limit))
        status, message = "pass", f"{check.label}: {value}, limit {bound}"
    reserve = _finite(check.reserve(severity))
    return CheckRow(check.name, check.wheel, status, _finite(check.value), _finite(limit), message, reserve)


@np.errstate(all="ignore")
def verify(row: Row, analysis: Analysis, export: Export | None) -> Verdict:
    """Without export settings there are no outlines, and the verdict rests on the formulas alone."""
    trial, measured = None, None
    if export:
        try:
            parts = analysis.parts(Accuracy(export.tolerance, export.arcs))
        except OutlineTooLongError as error:
            return Verdict(row | {"status": "error", "problems": str(error)}, [], None)
        trial = try_parts(parts, analysis.gearing(), export.tolerance)
        measured = _measured(trial)
        row = row | {column: cell(column, value) for column, value in measured.items()}
    checks = judged_checks(analysis, [_mesh_check(trial)] if trial else [], measured)
    if trial and trial.crossing:
        # No waiver makes such an outline one that can be cut.
        checks = [replace(check, waived=False) if check.name == "mesh" else check for check in checks]
    rows = [_check_row(check) for check in checks]
    failed = next((index for index, check in enumerate(rows) if check.status == "fail"), None)
    if failed is not None and rows[failed].check != "mesh" and (advice := analysis.advice()):
        rows[failed] = rows[failed]._replace(message=f"{rows[failed].message}; {advice}")
    problems = [check.message for status in ("fail", "warn") for check in rows if check.status == status]
    status = worst(check.status for check in rows)
    return Verdict(row | {"status": status, "problems": " | ".join(problems) or None}, rows, trial)
