"""What the report and the drawings say of a set with stepped planets."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearwright.gears.blank import joint_notes
from gearwright.gears.planetary.layout import load_sharing
from gearwright.gears.planetary.stepped import STEPS, SteppedLayout
from gearwright.gears.planetary.stepped_shifts import GivenSteppedSet, Shifts
from gearwright.model.columns import Column
from gearwright.model.results import Keys
from gearwright.model.sheets import DEFAULT, Table, Words
from gearwright.numerics.arrays import Real

__all__ = ["notes", "planet_table", "step_notes"]

# In mm on the working circle: our own choice, about a pitch error of grade 7.
_TIMED_WITHIN = 0.01


def notes(keys: Keys, given: GivenSteppedSet, at: Shifts, *, is_one_wheel: bool) -> Iterator[str]:
    layout, drive = given.layout, given.layout.drive
    sense = "same" if drive.ratio > 0 else "other"
    held, driver, output = (name if "_" in name else f"the {name}" for name in (drive.held, drive.driver, drive.output))
    yield f"{held} is held, {driver} drives, and {output} follows in the {sense} sense"
    if layout.planets > 1 and not is_one_wheel:
        yield (
            "each planet must go in as timing.svg and planets.csv show; one on a wrong tooth may still turn, and leave "
            "the load to the others"
        )
    if layout.variants > 1:
        yield "the different planets look alike, so label each as it is made"
    if given.rule.kind == "auto" and not given.rule.fixed_centers:
        yield f"shift: auto has chosen the centre distance of {at.distance:.4f} mm; give center_distance to keep it"
    if "ring_1" in layout.teeth and given.duties[0].torque > 0:
        torque = given.duties[0].torque * layout.planets * np.abs(drive.ratio)
        yield f"both rings carry about the whole output torque, which without losses is {torque:.4g} N·m"
    if "material" in keys and "load_sharing" not in given.duties[0].factors:
        yield f"K_γ is assumed to be {load_sharing(layout.planets):g}, for {layout.planets:g} planets"


def planet_table(layout: SteppedLayout, distance: float) -> Table:
    columns = [Column.of_table("planet", kind="count"), Column.of_table("part", kind="text")]
    columns += [
        Column.of_table(name, unit) for name, unit in (("x", "mm"), ("y", "mm"), ("mark", "deg"), ("twist", "deg"))
    ]
    rows: list[list[Any]] = [
        [number, part, distance * np.cos(bearing), distance * np.sin(bearing), np.degrees(turn), np.degrees(twist)]
        for number, (part, bearing, turn, twist) in enumerate(layout.timing, 1)
    ]
    return Table("Planets, with a tooth of the sun on +x", columns, rows, "planets.csv")


def step_notes(layout: SteppedLayout, step: str, widths: Sequence[Real], gap: float, radius: Real) -> list[Words]:
    """Return the notes for the drawing of one step. ``radius`` is the second step's working radius."""
    kinds = Counter((planet.part, planet.twist) for planet in layout.timing)
    found = joint_notes(STEPS[step == STEPS[0]], widths, gap)
    for (part, twist), count in kinds.items():
        where = f"{np.degrees(twist):.4f}° anticlockwise of" if twist else "in line with"
        found.append(f"Make {count} of {part}: at mid-face, the first tooth of planet_2 is {where} that of planet_1.")
    within = np.degrees(_TIMED_WITHIN / radius)
    seen = "The face is drawn as seen from planet_2's end, and a mark is needed only on a face that stays in sight."
    return [
        *found,
        f"Keep that angle within ±{within:.3f}°{DEFAULT} on all planets, or they share the load badly.",
        seen,
    ]
