"""Describes a reducer as one stage of a train."""

from collections.abc import Sequence

import numpy as np

from gearwright.gears.materials import Material
from gearwright.gears.rotors import RoundWheel, density_of, mass_assumptions
from gearwright.gears.trochoid.reducer import Reducer
from gearwright.model.analysis import Figures
from gearwright.model.stage import Rotor, Stage, StageFrame
from gearwright.numerics.arrays import Real

__all__ = ["reducer_stage"]


def _rotors(reducer: Reducer, sizes: Figures, materials: Sequence[Material | None], ratio: Real) -> list[Rotor]:
    design, shape = reducer.design, reducer.design.nominal
    speeds = (0.0, 1 / ratio) if reducer.flange_is_held else (1 / ratio, 0.0)
    rotors = []
    for index, body in enumerate(reducer.performance.bodies):
        tip, root, width = (sizes[f"{stem}_{index + 1}"] for stem in ("tip_diameter", "root_diameter", "face_width"))
        copies, swing = (1, 0.0) if index else (design.discs, shape.eccentricity)
        rotor = RoundWheel(body, tip / 2, root / 2, width, materials[index]).rotor(
            body.wheel, speeds[index], copies, (swing, 1)
        )
        if body.ring == (shape.side > 0) and design.carrier == "none" and not design.envelope:
            # This wheel is bare pins.
            mass = copies * density_of(materials[index]) * shape.pins * np.pi * shape.pin_radius**2 * width
            inertia = 1e-6 * mass * ((shape.circle_radius * speeds[index]) ** 2 + swing**2)
            rotor = rotor._replace(outer=shape.circle_radius + shape.pin_radius + swing, mass=mass, inertia=inertia)
        rotors.append(rotor._replace(bore=0.0, width=width if index else design.stack_width(width)))
    stack = np.fmax(rotors[0].width, rotors[1].width)
    rotors.append(Rotor("cam", 0.0, stack, "input", bore=reducer.cam.bore.diameter if reducer.cam else 0.0, speed=1.0))
    if flange := reducer.flange:
        level = (stack + flange.thickness) / 2 + design.disc_gap
        rotors += [
            Rotor("flange", flange.diameter / 2, flange.thickness, level=side * level)
            for side in (-1, 1)[: 1 + reducer.supported]
        ]
    return rotors


def reducer_stage(reducer: Reducer, sizes: Figures, materials: Sequence[Material], efficiency: Real) -> Stage:
    """Return the stage, whose input is the cam. ``sizes`` has the columns of its wheels' diameters and widths."""
    design, holes, each = reducer.design, reducer.holes, [*materials, None, None][:2]
    ratio = reducer.reduction if reducer.flange_is_held else -reducer.reduction
    backlash = design.backlash / design.nominal.eccentricity / reducer.reduction
    if holes:
        backlash = backlash + holes.clearance / holes.circle_radius * design.teeth[0] / reducer.reduction
    # In the reducer's own assembly it is the cam that stands still.
    held = 2 * np.pi / design.teeth[not reducer.flange_is_held]
    has_ring = design.carrier != "none" or design.envelope or design.nominal.side < 0
    assumed = mass_assumptions(reducer.performance.bodies[has_ring], each[0])
    frame = StageFrame(-held, held, -design.nominal.eccentricity)
    return Stage(
        ratio, efficiency, backlash, _rotors(reducer, sizes, each, ratio), frame,
        torque_key=reducer.reduction if reducer.flange_is_held else design.nominal.lobes, assumed=assumed,
    )  # fmt: skip
