"""The positions and motion of two parts in an ideal mesh. Wheel 1 is at the origin and meshes on its +x side."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gearwright.numerics.arrays import Point, Points, Real

__all__ = ["Gearing", "Kind", "Pose"]

Kind: TypeAlias = Literal["external", "internal", "rack"]
# The rounding error, in mm, that placing a part may leave.
_EXACT = 1e-7


class Pose(NamedTuple):
    """A rotation and a translation, which take a part's point p to ``p * turn + offset``."""

    turn: Point
    offset: Point


@dataclass(frozen=True)
class Gearing:
    """The ideal motion of two meshing wheels, which is set by their tooth counts and their centre distance."""

    kind: Kind
    teeth: tuple[int, int]
    center_distance: float
    rack_pitch: float = 0.0
    twist: float = 0.0  # how far helical teeth advance from face to face, in pitches
    misphase: float = 0.0  # how far wheel 2 is always ahead of its ideal place, in pitches

    @property
    def pitch_radius(self) -> float:
        """The radius on which wheel 1 rolls."""
        z1, z2 = self.teeth
        if self.kind == "rack":
            return self.rack_pitch * z1 / (2 * np.pi)
        return self.center_distance * z1 / (z2 + z1 if self.kind == "external" else z2 - z1)

    @property
    def pitch(self) -> float:
        return 2 * np.pi * self.pitch_radius / self.teeth[0]

    def poses(self, phase: Real, lead: Real = 0.0) -> tuple[Pose, Pose]:
        """Return both poses after ``phase`` pitches, with wheel 2 ahead by ``lead`` mm on its pitch circle.

        At phase 0 a tooth of wheel 1 stands in the middle of a gap of wheel 2.
        """
        z1, z2 = self.teeth
        first = Pose(np.exp(2j * np.pi * phase / z1), 0j * phase)
        travel = phase + lead / self.pitch + self.misphase - 0.5
        if self.kind == "rack":
            return first, Pose(-1 + 0j * travel, self.center_distance + 1j * self.pitch * travel)
        if self.kind == "external":
            return first, Pose(-np.exp(-2j * np.pi * travel / z2), self.center_distance + 0j * travel)
        return first, Pose(np.exp(2j * np.pi * travel / z2), -self.center_distance + 0j * travel)

    def as_placed(self, one: Pose, two: Pose) -> "Gearing":
        """Return this gearing with the centre distance and the phase error of two wheels in these poses."""
        if self.kind == "rack":
            return self
        apart, sense = complex(two.offset - one.offset), 1 if self.kind == "external" else -1
        heading, (z1, z2) = sense * apart / abs(apart), self.teeth
        phase = np.angle(one.turn / heading) * z1 / (2 * np.pi)
        travel = -sense * np.angle(-sense * two.turn / heading) * z2 / (2 * np.pi)
        misphase = float((travel - phase + 1) % 1 - 0.5)
        ideal = max(abs(misphase) * self.pitch, abs(abs(apart) - self.center_distance)) < _EXACT
        return self if ideal else replace(self, center_distance=abs(apart), misphase=misphase)

    def mate_velocity(self, points: Points) -> Points:
        """Return how far these points of wheel 2 move for each mm that it advances on its pitch circle."""
        if self.kind == "rack":
            return np.full(np.shape(points), 1j)
        axis = self.center_distance if self.kind == "external" else -self.center_distance
        return 1j * (points - axis) / (self.pitch_radius - axis)
