"""The hole for a wheel's shaft."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearwright.geometry.loops import Circle, Loop
from gearwright.model.checks import Precondition
from gearwright.numerics.arrays import Point, Real

__all__ = ["Bore"]


@dataclass(frozen=True, eq=False)
class Bore:
    """A shaft hole: round, with a keyway or a flat on +x, or a polygon with a flat on +x."""

    diameter: Real = 0.0  # across the flats of a polygon; 0 for none
    keyway: tuple[Real, Real] | None = None  # width and depth
    standard: bool = False  # the keyway is DIN 6885's
    flat: Real | None = None
    sides: int = 0  # of a polygon
    fit: str = ""  # as given, such as H7

    @property
    def reach(self) -> Real:
        """The distance from the axis to the hole's furthest corner."""
        if not self.keyway:
            return self.diameter / 2 / (np.cos(np.pi / self.sides) if self.sides else 1)
        return np.where(self.diameter > 0, np.hypot(self.diameter / 2 + self.keyway[1], self.keyway[0] / 2), 0)[()]

    @property
    def on_x(self) -> Real:
        """The distance from the axis to the hole's wall on +x, where a set screw enters."""
        if self.flat is not None:
            return self.flat - self.diameter / 2
        return self.diameter / 2 + (self.keyway[1] if self.keyway else 0)

    def gap_to(self, point: Point) -> Real:
        """Return the distance from a point in the wheel to the hole. A flat only adds material, and is ignored."""
        if self.sides:
            # Fold the point to the flat on +x.
            sector = 2 * np.pi / self.sides
            at = np.abs(point) * np.exp(1j * np.abs((np.angle(point) + sector / 2) % sector - sector / 2))
            beyond = np.maximum(at.imag - self.diameter / 2 * np.tan(sector / 2), 0)
            across: Real = np.copysign(np.hypot(at.real - self.diameter / 2, beyond), at.real - self.diameter / 2)
            return across
        gap: Real = np.abs(point) - self.diameter / 2
        if self.keyway:
            width, end = self.keyway[0], self.diameter / 2 + self.keyway[1]
            at = np.asarray(point)
            nearest = np.clip(at.real, 0, end) + 1j * np.clip(at.imag, -width / 2, width / 2)
            gap = np.minimum(gap, np.abs(point - nearest))
        return gap

    def preconditions(self, owner: str) -> Iterator[Precondition]:
        """Require that the keyway or flat fits. The reader checks that too, but not for each bore of a sweep."""
        size = self.diameter
        if self.keyway:
            margin = np.where(size > 0, size - self.keyway[0] - 1e-6, 1.0)[()]
            yield Precondition(
                margin, lambda: f"{owner}'s bore of {size:g} mm takes no such keyway; change one of them"
            )
        elif self.flat is not None:
            margin = np.where(size > 0, np.minimum(size - self.flat, self.flat - size / 2) - 1e-6, 1.0)[()]
            yield Precondition(
                margin, lambda: f"{owner}'s flat is not between {size / 2:g} mm and its bore; change one of them"
            )

    def shape(self) -> Circle | Loop:
        """Return the hole's outline. It has two arcs, since some programs misread one of over half a turn."""
        radius = float(self.diameter) / 2
        if self.sides:
            return Loop(
                self.reach * np.exp(1j * np.pi * np.arange(1, 2 * self.sides, 2) / self.sides), np.zeros(self.sides)
            )
        if self.keyway:
            half, end = float(self.keyway[0]) / 2, radius + float(self.keyway[1])
            edge, slot = complex(np.sqrt(radius**2 - half**2), half), [complex(end, -half), complex(end, half)]
        elif self.flat is not None:
            across = float(self.flat) - radius
            edge, slot = complex(across, np.sqrt(radius**2 - across**2)), []
        else:
            return Circle(0j, radius)
        bulge = np.tan((np.pi - np.angle(edge)) / 4)
        return Loop(
            np.array([edge, -radius, edge.conjugate(), *slot]), np.array([bulge, bulge, *[0] * (len(slot) + 1)])
        )
