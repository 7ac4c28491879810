"""Warnings on a rated mesh whose teeth are strong enough, but which would still not run well."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from gearwright.gears.involute.rating import LoadedMesh, RatedWheel, Rating
from gearwright.gears.involute.rating.checks import load_checks
from gearwright.gears.involute.sides import RoundSide
from gearwright.model.checks import Check, least, margins, up
from gearwright.numerics.arrays import Real
from gearwright.standards import iso1328
from gearwright.standards.materials import MATERIALS

__all__ = ["PRINTER_BACKLASH", "WIDEST_FACE", "face_proportion", "lubrication", "play", "printer_notes"]

# In diameters of the smaller wheel.
WIDEST_FACE = 2.0
# In mm: what a filament printer commonly needs. It is far more than the runout of any accuracy grade.
PRINTER_BACKLASH = 0.2
# In °C: the parts and their housing have their sizes at this temperature.
_AS_MADE = 23.0
_HOUSING = MATERIALS["structural_steel"]


def _growth(loaded: LoadedMesh, wheel: RatedWheel) -> Real:
    """Return how far heat moves a wheel's teeth into the mesh, in mm. A ring's radius is negative: it moves away."""
    side, material = wheel.tooth.side, wheel.tooth.material
    if not isinstance(side, RoundSide):
        return 0.0
    heat = loaded.temperatures(wheel)[0] if material.is_plastic else wheel.duty.temperature
    return (material.data.expansion - _HOUSING.expansion) * 1e-6 * side.working_radius * (heat - _AS_MADE)


def play(loaded: LoadedMesh, backlash: Real) -> Iterator[Check]:
    """Check that the least backlash covers what the wheels' runout and their heat take from it."""
    rating, mesh, grade = loaded.rating, loaded.rating.rated.mesh, loaded.rating.duty.accuracy_grade
    if mesh.alone:
        return
    diameters, slope = map(rating.deviations.diameter, rating.rated.teeth), np.tan(mesh.working_angle)
    runout = slope * sum(iso1328.runout(grade, mesh.rack.module, diameter) for diameter in diameters) / 1000
    # A mesh that opens as it warms must still turn when it is cold.
    heat = np.maximum(2 * slope * sum(_growth(loaded, wheel) for wheel in rating.wheels), 0)

    def explain(limit: float) -> str:
        start = f"the backlash is {backlash + 0.0:.3f} mm, below {up(limit)} mm"
        if not np.isclose(limit, runout + heat):
            return start
        assumed = "an assumed " if "accuracy_grade" in rating.duty.assumed else ""
        warm = f", and growth by heat in a steel housing {heat:.3f} mm" if heat >= 0.0005 else ""
        return f"{start}, so the teeth may jam: runout at {assumed}accuracy_grade {grade:g} takes {up(runout)} mm{warm}"

    needed = runout + heat
    yield Check("play", None, "backlash left for runout and heat", "mm", backlash, explain, warn=needed, scale=needed)


def printer_notes(loaded: LoadedMesh, backlash: Real) -> Iterator[str]:
    if backlash < PRINTER_BACKLASH / 2 and any(each.tooth.material.is_printed for each in loaded.rating.wheels):
        yield f"play does not know your printer's errors; most need a backlash of about {PRINTER_BACKLASH:g} mm"


def lubrication(loaded: LoadedMesh, with_limits: Callable[[Sequence[Check]], list[Check]]) -> Iterator[Check]:
    """Check that a plastic mesh does not pass only by the oil bath that is assumed where no lubricant is given."""
    rated, duty = loaded.rating.rated, loaded.rating.duty
    if not (rated.plastics and duty.lubricant == "oil" and "viscosity" in duty.assumed):
        return
    dry = Rating(rated, replace(duty, lubricant="dry", temperature=duty.ambient_temperature)).at(loaded.torque)
    checks = with_limits(list(load_checks(dry)))
    limits = [(check, level) for check in checks for level in check.severities if not check.waived]

    def explain(_: float) -> str:
        missed = [(check, level) for check, level in limits if not check.margin(level) >= 0]
        # Heat is the cause of the others, and of the rest a failure says most.
        check, level = min(missed, key=lambda each: (each[0].name != "temperature", each[1] != "fail"))
        cause = check.explain(float(np.asarray(check.limit(level))))
        return f"no oil_grade is given, so the rating assumes an oil bath; run dry, {cause}"

    yield Check(
        "lubrication", None, "reserve of the rating when run dry", "", least([1.0, *margins((), checks, "warn")]),
        explain, warn=0.0, slack=0.0, target_margin=0.0, limit_from=None,
    )  # fmt: skip


def face_proportion(loaded: LoadedMesh) -> Iterator[Check]:
    """Check that the face is not so wide that the smaller wheel twists and bends away from its load."""
    mesh = loaded.rating.rated.mesh
    width, diameter = mesh.face_width, mesh.pinion_diameter

    def explain(limit: float) -> str:
        return (
            f"the face of {width:g} mm is {width / diameter:.3g} times the smaller wheel's diameter, above {limit:g}, "
            "so that wheel twists and only one end carries"
        )

    yield Check(
        "proportions", None, "face width in diameters", "", width / diameter, explain, warn=WIDEST_FACE, upper=True,
        scale=WIDEST_FACE,
    )  # fmt: skip
