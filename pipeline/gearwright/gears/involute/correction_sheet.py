"""What the drawing and the notes say of a wheel's tip relief and crowning."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.sides import RackSide
from gearwright.model.results import as_yaml
from gearwright.model.sheets import DEFAULT, Datasheet, Diagram, Entry
from gearwright.numerics.arrays import Real

__all__ = ["add_corrections", "choice_notes", "correction_notes", "suspect_corrections"]

# An amount may be off by this share of itself, or by this many µm if that is more. The rule is our own.
_SHARE, _LEAST = 0.2, 2.0
# No machine grinds less than this many µm.
_SUSPECT = 0.5


def _limits(label: str, symbol: str, amount: float) -> Entry:
    allowed = max(_SHARE * amount, _LEAST)
    ends = (round(max(amount + side * allowed, 0), 1) / 1000 for side in (1, -1))
    return Entry(f"{label}: limits{DEFAULT}", symbol, lengths=list(ends), fine=True)


def _relief(mesh: InvoluteMesh, wheel: InvoluteWheel) -> tuple[list[Entry], Diagram]:
    side, relief = mesh.side(wheel.name), wheel.relief
    amount, length = float(relief.amount), float(relief.length)
    limits = _limits("Tip relief", "Cαa", amount)
    rows = [
        Entry(f"Tip relief, {relief.shape}, transverse", "Cαa", lengths=[round(amount, 1) / 1000], fine=True),
        limits,
        Entry("Its length of roll", "LCαa", lengths=[length]),
    ]
    if isinstance(side, RackSide):
        rows.append(
            Entry("It begins this far below the tip", "hCa", lengths=[float(side.outline_tip - side.relief_height)])
        )
    else:
        rows.append(
            Entry(
                "Diameter at which it begins",
                "dCa",
                lengths=[float(2 * np.abs(side.profile.radius_at(side.relief_roll)))],
            )
        )
    flank = float(side.tip_path + side.form_path)
    start = 1 - length / flank
    along = np.append(0.0, np.linspace(start, 1, 17))
    shape = along + 1j * np.asarray(relief.gap(flank * (1 - along))) / amount
    return rows, Diagram("Profile", shape.tolist(), limits, [(0, "root"), (start, rows[-1].symbol), (1, "tip")])


def _crowning(mesh: InvoluteMesh, wheel: InvoluteWheel) -> tuple[list[Entry], Diagram]:
    amount, across = float(wheel.crowning), np.linspace(0, 1, 33)
    limits = _limits("Crowning", "Cβ", amount)
    rows = [Entry("Crowning, parabolic, transverse", "Cβ", lengths=[round(amount, 1) / 1000], fine=True), limits]
    if np.isfinite(width := float(mesh.face_width / mesh.halves)):
        where = "of each half" if mesh.halves > 1 else "about the middle of the face"
        rows.append(Entry(f"Over this width, {where}", "bC", lengths=[width]))
    shape = across + 1j * (2 * across - 1) ** 2
    return rows, Diagram("Lead", shape.tolist(), limits, [(0, "−bC/2"), (0.5, "0"), (1, "+bC/2")])


def add_corrections(sheet: Datasheet, mesh: InvoluteMesh, wheel: InvoluteWheel) -> None:
    """Add a wheel's corrections to its drawing, as rows of the table and as diagrams."""
    for amount, describe in ((wheel.relief.amount, _relief), (wheel.crowning, _crowning)):
        if amount:
            rows, diagram = describe(mesh, wheel)
            sheet.table.setdefault("Corrections, on both flanks", []).extend(rows)
            sheet.diagrams.append(diagram)
    if sheet.diagrams:
        sheet.notes.append("The tolerances of profile and helix count from the corrected flank.")
    if wheel.crowning:
        sheet.notes.append(
            "The crowning is not in the outline or the solids. Measure the thickness in the middle of bC."
        )


def correction_notes(mesh: InvoluteMesh) -> Iterator[str]:
    if mesh.crowning:
        yield "the crowning is on the drawing, and not in the outlines or the solids"
    if mesh.alone and mesh.has_relief:
        yield "the wheel's own rack is taken to have the same tip relief"


def _written_out(wheel: InvoluteWheel) -> Any:
    if wheel.asked.relief is None:
        return None
    length = {} if wheel.asked.length == "long" else {"length": wheel.asked.length}
    return {"amount": round(float(wheel.relief.amount), 6), **length, "shape": wheel.relief.shape}


def choice_notes(wheels: Sequence[InvoluteWheel]) -> Iterator[str]:
    """Give the keys that make the chosen corrections of an entry's wheels permanent."""
    chosen: dict[str, Any] = {}
    if any(wheel.asked.chooses_relief for wheel in wheels):
        reliefs = list(map(_written_out, wheels))
        chosen["tip_relief"] = reliefs if reliefs.count(reliefs[0]) < len(reliefs) else reliefs[0]
    if any(wheel.asked.chooses_crowning for wheel in wheels):
        amounts = [None if wheel.asked.crowning is None else round(float(wheel.crowning), 6) for wheel in wheels]
        chosen["crowning"] = amounts if len(amounts) > 1 else amounts[0]
    if chosen:
        yield f"the corrections follow the load; {as_yaml(chosen)} keeps these flanks"


def suspect_corrections(mesh: InvoluteMesh, misalignment: Real) -> Iterator[str]:
    """Point out an amount that seems to be in mm."""
    reliefs, crownings = ([getattr(wheel.asked, field) for wheel in mesh.wheels] for field in ("relief", "crowning"))
    for key, amounts in {"tip_relief": reliefs, "crowning": crownings, "misalignment": [misalignment]}.items():
        if small := [each for each in amounts if 0 < abs(each or 0) < _SUSPECT]:
            yield f"{key} is in µm, so {small[0]:g} is next to nothing; for millimetres, write {small[0]:g} mm"
