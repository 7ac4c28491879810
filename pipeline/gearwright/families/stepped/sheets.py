"""What the report and the drawings say of a set with stepped planets."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from gearwright.gears.planetary.layout import load_sharing
from gearwright.gears.planetary.stepped import STEPS, SteppedLayout
from gearwright.gears.planetary.stepped_shifts import GivenSteppedSet, Shifts
from gearwright.model.columns import Column
from gearwright.model.results import Keys
from gearwright.model.sheets import Table

__all__ = ["notes", "planet_table", "step_notes"]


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


def step_notes(layout: SteppedLayout, step: str) -> list[str]:
    """Return the notes for the drawing of one step."""
    other, kinds = STEPS[step == STEPS[0]], Counter((planet.part, planet.twist) for planet in layout.timing)
    found = [f"This is one piece with {other}, on one axis. planet_2 is on the side from which the face is drawn."]
    for (part, twist), count in kinds.items():
        where = f"{np.degrees(twist):.4f}° anticlockwise of" if twist else "in line with"
        found.append(f"Make {count} of {part}: at mid-face, the first tooth of planet_2 is {where} that of planet_1.")
    return found
