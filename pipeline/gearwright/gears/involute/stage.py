"""Describes involute meshes as one stage of a train."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.outline import rack_back
from gearwright.gears.involute.sides import RackSide, RoundSide
from gearwright.gears.kinematics import HOUSING, Drive
from gearwright.gears.rotors import RoundWheel, density_of, mass_assumptions
from gearwright.model.stage import Rotor, Stage, StageFrame, ToothChoices
from gearwright.numerics.arrays import Real

__all__ = ["MOST_PINION_TEETH", "drive_stage", "pair_choices", "rack_stage"]

# A train chooses among pinions with this many teeth, and among pairs up to this ratio.
_FEWEST_TEETH, MOST_PINION_TEETH, _MOST_RATIO = 6, 35, 8


def _blank(mesh: InvoluteMesh, wheel: InvoluteWheel) -> RoundWheel:
    side = mesh.side(wheel.name)
    assert isinstance(side, RoundSide)
    radii = np.abs(side.tip_radius), np.abs(side.profile.root_radius)
    return RoundWheel(wheel.body, *radii, mesh.width_of(wheel), wheel.material)


def _assumed(meshes: Sequence[InvoluteMesh]) -> list[str]:
    return [words for mesh in meshes for wheel in mesh.wheels for words in mass_assumptions(wheel.body, wheel.material)]


def drive_stage(meshes: Sequence[InvoluteMesh], drive: Drive, efficiencies: Sequence[Real], planets: Real = 1) -> Stage:
    """Return a stage of round wheels. Those on fixed axes stand in a line, and the others in a carrier."""
    first, rotors = meshes[0], dict[str, Rotor]()
    shafts: dict[str, Literal["input", "idler", "output", ""]] = {drive.driver: "input", drive.output: "output"}
    along: Real = 0.0
    for mesh in meshes:
        in_carrier = mesh.frame != HOUSING
        for wheel in (wheel for wheel in mesh.wheels if wheel.name not in rotors):
            blank, speed = _blank(mesh, wheel), drive.speed(wheel.shaft)
            if in_carrier and not wheel.is_ring and wheel is not first.wheels[0]:
                orbit = np.abs(mesh.center_distance), drive.speed(mesh.frame)
                rotors[wheel.name] = blank.rotor(wheel.name, speed, planets, orbit)._replace(bore=0.0)
                continue
            along = along + (mesh.center_distance if wheel is mesh.wheels[1] and not in_carrier else 0)
            on = shafts.get(wheel.shaft, "" if in_carrier else "idler")
            rotors[wheel.name] = blank.rotor(wheel.name, speed)._replace(on=on, along=along)
    plays = [mesh.backlash / mesh.first.working_radius for mesh in meshes]
    per_pitch = 2 * np.pi / first.teeth[0] / np.abs(drive.speed(first.wheels[0].shaft, against=first.frame))
    return Stage(
        drive.ratio, drive.efficiency(efficiencies), drive.output_backlash(plays), list(rotors.values()),
        StageFrame(per_pitch), along, assumed=_assumed(meshes),
    )  # fmt: skip


def rack_stage(mesh: InvoluteMesh, efficiency: Real) -> Stage:
    (pinion, rack), side, radius = mesh.wheels, mesh.second, mesh.first.profile.radius
    assert isinstance(side, RackSide)
    back, width = rack_back(side, rack), mesh.width_of(rack)
    height, length = side.outline_tip - mesh.depth_of(rack) / 2 - back, 2 * np.pi * radius * rack.teeth / pinion.teeth
    mass = density_of(rack.material) * height * length * width
    rotors = [
        _blank(mesh, pinion).rotor(pinion.name, 1.0)._replace(on="input"),
        Rotor(
            rack.name, mesh.center_distance - back, width, inner=mesh.center_distance - side.outline_tip, mass=mass,
            inertia=1e-6 * mass * radius**2, is_rack=True,
        ),
    ]  # fmt: skip
    frame = StageFrame(2 * np.pi / pinion.teeth)
    return Stage(1.0, efficiency, mesh.backlash / radius, rotors, frame, 0.0, 2 * np.pi * radius, 1.0, _assumed([mesh]))


def pair_choices(*, internal: bool) -> ToothChoices:
    """Return the counts of all pairs that a train may choose. External ones may also raise the speed."""
    counts = np.arange(_FEWEST_TEETH, _MOST_RATIO * MOST_PINION_TEETH + 1.0)
    first, second = np.meshgrid(counts, counts, indexing="ij")
    fewer, more = np.minimum(first, second), np.maximum(first, second)
    valid = (fewer <= MOST_PINION_TEETH) & (more <= _MOST_RATIO * fewer) & ((second > first) | (not internal))
    first, second = first[valid], second[valid]
    coprime = np.gcd(first.astype(int), second.astype(int)) == 1
    return ToothChoices([first, second], second / first, fewer[valid], coprime + 0.0)
