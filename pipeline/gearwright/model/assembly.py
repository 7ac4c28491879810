"""A design's named parts, where each stands and how it moves, and which of them mesh."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from gearwright.geometry.loops import Loop, Part
from gearwright.geometry.motion import Gearing, Pose
from gearwright.model.sheets import Datasheet

__all__ = ["Assembly", "Item", "Meshing", "Placement", "Plate"]


class Placement(NamedTuple):
    """The position and motion of one copy of a part. The motion is that during one pitch of the first mesh."""

    part: str
    layer: str  # in the assembly's drawing
    pose: Pose
    spin: float = 0.0  # its rotation about its own axis, in radians
    slide: complex = 0j  # the travel of that axis, in mm
    orbit: float = 0.0  # the rotation of that axis round the point `about`, in radians
    level: float = 0.0  # the height z of its mid-plane
    rides_on: str = ""  # the part whose pins stand in its holes, and so set its angle
    joined: str = ""  # the solid that it forms with the other copies of that name on its axis
    hidden: bool = False  # it is left out of the pictures, where it would cover the mesh
    about: complex = 0j


class Meshing(NamedTuple):
    """The names of two parts that mesh. Each copy of the first meshes with each copy of the second."""

    first: str
    second: str
    gearing: Gearing
    member: str = ""  # the name of its row, if it has one


class Plate(NamedTuple):
    """A fixed wall behind the parts, with openings to cut, such as a pump's ports."""

    openings: Mapping[str, Loop]  # by their layer
    origin: complex  # in the assembly


class Item(NamedTuple):
    """A row of a parts list."""

    part: str
    quantity: int
    source: Literal["made", "bought"]
    description: str
    material: str = ""


@dataclass(frozen=True, eq=False)
class Assembly:
    """The parts of one design, placed and meshed. The simulation and every output format work from this."""

    parts: Mapping[str, Part]  # a name is the stem of the part's files
    placements: Sequence[Placement]
    meshes: Sequence[Meshing]
    gauges: Collection[str] = ()  # parts that only serve to check the others, and get no files
    plates: Mapping[str, Plate] = field(default_factory=dict)  # by the stem of their files
    tightest: "Sequence[Assembly]" = ()  # the same meshes at the tight end of their fits
    datasheets: Callable[[], Mapping[str, Datasheet]] = dict  # by part, for its drawing
    parts_list: Sequence[Item] = ()
    name: str = ""  # the pair's name
    whole_only: bool = False  # its parts have their files elsewhere, and it gets only those of the whole
    joints: "Mapping[str, Assembly]" = field(default_factory=dict)  # joined solids, by the entry that gets their files
    period: float = 0.0  # how long its animation lasts, if its meshes do not tell; in the unit of the placements' rates

    @property
    def delivered(self) -> dict[str, Part]:
        """The parts that get files, which are all but the gauges."""
        return {} if self.whole_only else {name: part for name, part in self.parts.items() if name not in self.gauges}

    @property
    def shown(self) -> list[Placement]:
        """The copies that the pictures show."""
        return [placement for placement in self.placements if not placement.hidden]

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
        """Return the wheel number, from 1, by which checks refer to a part."""
        return list(self.parts).index(name) + 1

    def poses(self, name: str) -> list[Pose]:
        """Return the pose of each copy of a part."""
        return [self.pose(placement) for placement in self.placements if placement.part == name]

    def pose(self, placement: Placement) -> Pose:
        """Return a copy's pose. A part that rides on pins is turned so that its first hole is round the first pin."""
        if not placement.rides_on:
            return placement.pose
        pin = self.parts[placement.rides_on].pins[0].center * self.poses(placement.rides_on)[0].turn
        turn = pin / next(hole.center for hole in self.parts[placement.part].round_holes if hole.center)
        return Pose(np.exp(1j * np.angle(turn)), placement.pose.offset)

    def placed(self) -> Iterator[tuple[Placement, Part]]:
        return ((at, self.parts[at.part].moved(*self.pose(at))) for at in self.placements)
