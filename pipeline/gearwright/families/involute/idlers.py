"""A stage whose driver turns its follower through idlers. The wheels stand in a line, on fixed axes."""

from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from itertools import pairwise

import numpy as np

from gearwright.families.involute.duty import duty_of, read_duty
from gearwright.families.involute.fixes import common_fixes, stock_modules, tooth_size
from gearwright.families.involute.key_rules import chain_titles
from gearwright.families.involute.mesh_set import MeshSet
from gearwright.families.involute.reading import read_corrections, read_mesh, read_racks, read_wheel
from gearwright.families.shared import of_wheel
from gearwright.families.shared.reading import read_body
from gearwright.fixes.values import KEEP_CENTERS, KEEP_FUNCTION, single
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.shifts import ShiftLine, ShiftRule, balanced_start
from gearwright.gears.kinematics import HOUSING, Drive, Wheel
from gearwright.geometry.motion import Gearing, Pose
from gearwright.model.analysis import Figures, Fix, Purpose
from gearwright.model.assembly import Placement
from gearwright.model.checks import Check
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["IdlerChain"]


def _read_wheels(keys: Keys) -> Iterator[InvoluteWheel]:
    count, hand = len(keys["teeth"]), np.copysign(1.0, number(keys["helix_angle"]))
    asked = read_corrections(keys, [False] * count, [index % 2 == 1 for index in range(count)])
    for index, (rack, label) in enumerate(zip(read_racks(keys, count), chain_titles(count), strict=True)):
        name = f"wheel_{index + 1}"
        shaft = {0: "input", count - 1: "output"}.get(index, name)
        # An idler is bent both ways, unless its own entry says otherwise.
        idling = {"meshes": 2, "reversed_bending": of_wheel(keys, "reversed_bending", index) is not False}
        yield read_wheel(
            keys, index, Wheel(name, number(keys["teeth"][index]), shaft), rack, read_body(keys, index, name),
            label=label, hand=hand * (-1) ** index, asked=asked[index], **(idling if shaft == name else {}),
        )  # fmt: skip


def _shifts(keys: Keys, meshes: Sequence[InvoluteMesh]) -> list[Real]:
    """Return each wheel's shift. Chosen ones balance the mesh of the fewest teeth, and keep every standard distance."""
    if isinstance(keys["shift"], list):
        return [np.nan_to_num(number(shift)) for shift in keys["shift"]]
    first: Real = 0.0
    if keys["shift"] != "equal":
        index = min(range(len(meshes)), key=lambda at: sorted(float(np.min(count)) for count in meshes[at].teeth))
        first = (-1) ** index * balanced_start(ShiftLine.of(meshes[index], ShiftRule("balanced")))
    return [(-1) ** index * first for index in range(len(meshes) + 1)]


def _with_shared_idlers(meshes: Sequence[InvoluteMesh]) -> list[InvoluteMesh]:
    """Make each idler one part, with one thinning and with tips that clear the roots of both its mates."""
    if meshes[0].wheels[0].thinning is None:
        asked = [mesh.asked_backlash / mesh.backlash_per_shift for mesh in meshes]
        thinnings = [asked[0] / 2]
        for total in asked:
            thinnings.append(total - thinnings[-1])
        meshes = [mesh.with_each("thinning", *both) for mesh, both in zip(meshes, pairwise(thinnings), strict=True)]
    tips = [
        2 * np.nan_to_num(np.minimum(before.round_sides[1].tip_radius, after.round_sides[0].tip_radius), nan=1.0)
        for before, after in pairwise(meshes)
    ]
    tips = [meshes[0].wheels[0].tip_diameter, *tips, meshes[-1].wheels[1].tip_diameter]
    return [mesh.with_each("tip_diameter", *both) for mesh, both in zip(meshes, pairwise(tips), strict=True)]


class IdlerChain(MeshSet):
    """A stage of ``type: involute`` that has more than two wheels."""

    def __init__(self, keys: Keys, *, final: bool = False) -> None:
        bare = [read_mesh(keys, *both, HOUSING) for both in pairwise(_read_wheels(keys))]
        each = zip(bare, pairwise(_shifts(keys, bare)), strict=True)
        meshes = _with_shared_idlers(
            [mesh.shifted(x1, x2, mesh.center_distance_for(x1 + x2)) for mesh, (x1, x2) in each]
        )
        drive = Drive(meshes, "input", "output")
        duties = [duty_of(mesh, drive, read_duty(keys, mesh)) for mesh in meshes]
        chosen = [wheel.name for mesh in meshes for wheel in mesh.wheels if isinstance(keys["shift"], str)]
        super().__init__(keys, meshes, duties, drive, chosen=chosen, final=final)

    def _final(self) -> MeshSet:
        return IdlerChain(self.keys, final=True)

    @property
    def _distance(self) -> Real:
        return reduce(np.add, (mesh.center_distance for mesh in self.gears))

    def _key_checks(self) -> Iterator[Check]:
        yield from super()._key_checks()
        yield from self._checks_of_key(self.gears[-1], 1, np.abs(self.drive.ratio))

    def figures(self, columns: Collection[str]) -> Figures:
        return super().figures(columns) | {"center_distance": self._distance}

    def fixes(self) -> list[Fix]:
        key, values, scale = stock_modules(self.keys)
        close = (scale > 0.4) & (scale < 6)
        return [
            single(0.3, shift="balanced"),
            Fix({key: values[close]}, 1 + abs(np.log(scale[close]))),
            *common_fixes(self.keys, self.gears[0], list(self.wheels.values()), self._duties[0]),
        ]

    def purposes(self) -> dict[str, Purpose]:
        return {
            "ratio": Purpose(np.abs(self.drive.ratio), "", KEEP_FUNCTION),
            "centre distance": Purpose(self._distance, "mm", KEEP_CENTERS),
        } | tooth_size(self.gears[0])

    def notes(self) -> list[str]:
        return [
            "center_distance is from the driver to the follower; the row of each mesh has its own",
            *super().notes(),
        ]

    def _placements(self) -> list[Placement]:
        poses = [Pose(1 + 0j, 0j)]
        for mesh in self.gears:
            z1, z2 = map(int, mesh.teeth)
            phase = np.angle(poses[-1].turn) * z1 / (2 * np.pi)
            turn, offset = Gearing("external", (z1, z2), float(mesh.center_distance)).poses(phase)[1]
            poses.append(Pose(turn, poses[-1].offset + offset))
        per_pitch = 2 * np.pi / self.gears[0].teeth[0]
        return [
            Placement(name, name.upper(), pose, float(per_pitch * self.drive.speed(wheel.shaft)))
            for (name, wheel), pose in zip(self.wheels.items(), poses, strict=True)
        ]

    def close_up(self) -> tuple[complex, float]:
        return next(iter(self.meshes.values())).close_up()
