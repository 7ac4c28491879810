"""Closed outlines of arcs and lines, and the parts made of them. Points are complex numbers, in mm."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from gearwright.numerics.arrays import Point, Points, Real, Reals

__all__ = ["Circle", "Finish", "Loop", "Part", "along_arc"]


def along_arc(start: Points, end: Points, half_sweep: Reals, fraction: Reals) -> Points:
    """Return the point at a fraction of the way along an arc. An arc with a sweep of zero is a line."""
    stretch = fraction * np.sinc(fraction * half_sweep / np.pi) / np.sinc(half_sweep / np.pi)
    arc: Points = start + (end - start) * stretch * np.exp(1j * half_sweep * (fraction - 1))
    return arc


@dataclass(frozen=True, eq=False)
class Loop:
    """A closed anticlockwise polyline. As in DXF, a bulge is tan(sweep/4) of the segment that leaves its point."""

    points: Points
    bulges: Reals

    @property
    def ends(self) -> Points:
        return np.roll(self.points, -1)

    @property
    def half_sweeps(self) -> Reals:
        return 2 * np.arctan(self.bulges)

    @property
    def lengths(self) -> Reals:
        arcs: Reals = abs(self.ends - self.points) / np.sinc(self.half_sweeps / np.pi)
        return arcs

    def moved(self, turn: Point, offset: Point) -> "Loop":
        return Loop(self.points * turn + offset, self.bulges)

    def loop(self) -> "Loop":
        return self

    def divided(self, pieces: Any) -> "Loop":
        """Return the same curve with each segment cut into that many equal pieces (rounded up)."""
        count = np.maximum(np.ceil(pieces), 1).astype(int)
        if (count == 1).all():
            return self
        segment = np.repeat(np.arange(len(count)), count)
        fraction = (np.arange(len(segment)) - (np.cumsum(count) - count)[segment]) / count[segment]
        half_sweep = self.half_sweeps[segment]
        points = along_arc(self.points[segment], self.ends[segment], half_sweep, fraction)
        return Loop(points, np.tan(half_sweep / count[segment] / 2))

    def chords_needed(self, tolerance: float) -> Reals:
        """Return how many chords each segment needs for them to stay within the tolerance of it."""
        return np.maximum(np.ceil(np.sqrt(self.lengths * abs(self.half_sweeps) / (4 * tolerance))), 1)

    def flattened(self, tolerance: float) -> "Loop":
        """Return the loop with chords in place of its arcs."""
        points = self.divided(self.chords_needed(tolerance)).points
        return Loop(points, np.zeros(len(points)))


class Circle(NamedTuple):
    center: complex
    radius: float

    def moved(self, turn: Point, offset: Point) -> "Circle":
        return Circle(complex(self.center * turn + offset), self.radius)

    def loop(self) -> Loop:
        return Loop(self.center + self.radius * np.array([1, 1j, -1, -1j]), np.full(4, np.tan(np.pi / 8)))


class Finish(NamedTuple):
    """The sizes of what a part has beyond its plane section, in mm. Each is 0 where the part has no such thing."""

    hub_radius: float = 0.0
    hub_length: float = 0.0
    set_screw_radius: float = 0.0
    chamfer: float = 0.0
    bore_radius: float = 0.0  # from which the bore's chamfer is measured
    marked: bool = False  # it is to get a timing mark, once it is placed


@dataclass(frozen=True, eq=False)
class Part:
    """One wheel as it is exported, with its axis at the origin and a tooth or pin on +x."""

    outline: Loop | None
    ring: bool = False  # the material lies outside the outline
    pins: tuple[Circle, ...] = ()
    holes: tuple[Circle | Loop, ...] = ()  # a loop is a bore that is not round
    rim: Circle | None = None
    repeats: int = 1  # how often the outline and the pins repeat round the axis
    width: float | None = None
    # From z = 0 to the width the teeth turn anticlockwise by this many radians; a rack's move along y by this many mm.
    twist: float = 0.0
    herringbone: bool = False  # from half the width on, they turn back
    rack: bool = False
    finish: Finish = field(default_factory=Finish)
    marks: tuple[Circle, ...] = ()

    @property
    def stations(self) -> list[float]:
        """The heights z of both faces, and of a herringbone's apex between them."""
        width = self.width or 0.0
        return [0.0, width / 2, width] if self.herringbone else [0.0, width]

    def teeth_at(self, height: Real) -> tuple[Point, Point]:
        """Return the rotation (a unit complex number) and the offset of the outline at the height z."""
        width = self.width or 1.0
        amount = self.twist * (np.minimum(height, width - height) if self.herringbone else height) / width
        return (1 + 0j * amount, 1j * amount) if self.rack else (np.exp(1j * amount), 0j * amount)

    def moved(self, turn: Point, offset: Point) -> "Part":
        return replace(
            self,
            outline=self.outline and self.outline.moved(turn, offset),
            pins=tuple(pin.moved(turn, offset) for pin in self.pins),
            holes=tuple(hole.moved(turn, offset) for hole in self.holes),
            rim=self.rim and self.rim.moved(turn, offset),
            marks=tuple(mark.moved(turn, offset) for mark in self.marks),
        )

    @property
    def contours(self) -> list[Circle | Loop]:
        return [shape for shape in (self.outline, *self.pins, *self.holes, self.rim) if shape]

    @property
    def round_holes(self) -> list[Circle]:
        return [hole for hole in self.holes if isinstance(hole, Circle)]

    def root_and_tip(self) -> tuple[float, float]:
        """Return the radii of the outline's roots and of its tips. For a rack they are values of x."""
        assert self.outline
        points = self.outline.divided(np.full(len(self.outline.points), 8)).points
        if self.rack:
            # The lowest corners are those of the back.
            corners = self.outline.points.real
            return float(corners[corners > corners.min() + 1e-9].min()), float(points.real.max())
        low, high = float(np.abs(points).min()), float(np.abs(points).max())
        return (high, low) if self.ring else (low, high)

    def extent(self) -> tuple[complex, complex]:
        """Return the lower left and upper right corners of a box that holds the part, perhaps with a little room."""
        circles = (shape for shape in self.contours if isinstance(shape, Circle))
        reached = [circle.center + circle.radius * np.array([1 + 1j, -1 - 1j]) for circle in circles]
        for outline in (shape for shape in self.contours if isinstance(shape, Loop)):
            # An arc of at most a half turn strays from its chord by no more than its sag.
            sag = abs(outline.bulges * (outline.ends - outline.points)) / 2 * (1 + 1j)
            reached += [ends + side * sag for ends in (outline.points, outline.ends) for side in (1, -1)]
        points = np.concatenate(reached)
        return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
