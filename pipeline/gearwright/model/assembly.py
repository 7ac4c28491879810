"""An entry's named parts, where each stands and how it moves, and which of them mesh."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gearwright.geometry.loops import Loop, Part
from gearwright.geometry.motion import Gearing, Pose
from gearwright.model.sheets import Datasheet

__all__ = ["Assembly", "Meshing", "Placement", "Plate"]


class Placement(NamedTuple):
    """One copy of a part. Its rates are per pitch of the first mesh."""

    part: str
    layer: str  # in the assembly's drawing
    pose: Pose
    spin: float = 0.0  # about its own axis, in radians
    slide: complex = 0j  # of that axis, in mm
    orbit: float = 0.0  # of that axis round the origin, in radians
    level: float = 0.0  # of its mid-plane, along the axis
    rides_on: str = ""  # the part whose pins stand in its holes, and so set its angle


class Meshing(NamedTuple):
    """Two parts that turn against each other, by name: each copy of the one against each copy of the other."""

    first: str
    second: str
    gearing: Gearing
    member: str = ""  # the name of its row, if it has one


class Plate(NamedTuple):
    """Openings to cut in a fixed wall behind the parts."""

    openings: Mapping[str, Loop]  # by their layer
    origin: complex  # in the assembly


@dataclass(frozen=True, eq=False)
class Assembly:
    parts: Mapping[str, Part]  # a name is the stem of the part's files
    placements: Sequence[Placement]
    meshes: Sequence[Meshing]
    gauges: Collection[str] = ()  # parts that only serve to check the others, and get no files
    plates: Mapping[str, Plate] = field(default_factory=dict)  # by the stem of their files
    tightest: "Sequence[Assembly]" = ()  # its meshes at the tight end of their fits
    datasheets: Callable[[], Mapping[str, Datasheet]] = dict  # by part, for its drawing
    name: str = ""  # of its pair

    @property
    def delivered(self) -> dict[str, Part]:
        return {name: part for name, part in self.parts.items() if name not in self.gauges}

    @classmethod
    def of_pair(
        cls, first: Part, second: Part, gearing: Gearing, names: tuple[str, str] = ("wheel_1", "wheel_2")
    ) -> "Assembly":
        (one, two), (z1, z2) = gearing.poses(0.0), gearing.teeth
        spin = {"external": -2 * np.pi / z2, "internal": 2 * np.pi / z2, "rack": 0.0}[gearing.kind]
        placements = (
            Placement(names[0], names[0].upper(), one, 2 * np.pi / z1),
            Placement(names[1], names[1].upper(), two, spin, 1j * gearing.rack_pitch),
        )
        return cls(dict(zip(names, (first, second), strict=True)), placements, [Meshing(*names, gearing)])

    def number(self, name: str) -> int:
        """By which a check names a part."""
        return list(self.parts).index(name) + 1

    def poses(self, name: str) -> list[Pose]:
        """Of each copy of a part."""
        return [self.pose(placement) for placement in self.placements if placement.part == name]

    def pose(self, placement: Placement) -> Pose:
        """A part that rides on pins has its first hole round the first of them, wherever that leaves its teeth."""
        if not placement.rides_on:
            return placement.pose
        pin = self.parts[placement.rides_on].pins[0].center * self.poses(placement.rides_on)[0].turn
        turn = pin / next(hole.center for hole in self.parts[placement.part].round_holes if hole.center)
        return Pose(np.exp(1j * np.angle(turn)), placement.pose.offset)

    def placed(self) -> Iterator[tuple[Placement, Part]]:
        return ((at, self.parts[at.part].moved(*self.pose(at))) for at in self.placements)
