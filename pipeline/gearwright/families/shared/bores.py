"""A shaft hole: round, or with a keyway or a flat on +x."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearwright.geometry.loops import Circle, Loop
from gearwright.model.checks import Precondition
from gearwright.model.keys import both, number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Point, Real, look_up
from gearwright.standards import din6885

__all__ = ["Bore"]


@dataclass(frozen=True, eq=False)
class Bore:
    diameter: Real = 0.0  # 0 for none
    keyway: tuple[Real, Real] | None = None  # width and depth
    standard: bool = False  # the keyway is DIN 6885's
    flat: Real | None = None

    @classmethod
    def of(cls, keys: Keys, index: int) -> "Bore":
        diameter, keyway, flat = (both(keys.get(key))[index] for key in ("bore", "keyway", "flat"))
        if not np.any(diameter := np.nan_to_num(number(diameter))):
            return cls()
        if isinstance(keyway, str):
            covered = np.where(diameter >= din6885.LEAST_BORE, diameter, np.inf)[()]
            width, depth = (look_up(din6885.BORES, sizes, covered) for sizes in (din6885.WIDTHS, din6885.DEPTHS))
            return cls(diameter, (width, depth), standard=True)
        return cls(diameter, keyway and (keyway["width"], keyway["depth"]), flat=flat)

    @property
    def reach(self) -> Real:
        """From the axis to its furthest corner."""
        if not self.keyway:
            return self.diameter / 2
        return np.where(self.diameter > 0, np.hypot(self.diameter / 2 + self.keyway[1], self.keyway[0] / 2), 0)[()]

    def gap_to(self, point: Point) -> Real:
        """Of a point in the steel. A flat only adds steel, and is left out."""
        gap: Real = np.abs(point) - self.diameter / 2
        if self.keyway:
            width, end = self.keyway[0], self.diameter / 2 + self.keyway[1]
            at = np.asarray(point)
            nearest = np.clip(at.real, 0, end) + 1j * np.clip(at.imag, -width / 2, width / 2)
            gap = np.minimum(gap, np.abs(point - nearest))
        return gap

    def preconditions(self, owner: str) -> Iterator[Precondition]:
        """The reader refuses these too, but cannot for every bore of a sweep."""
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
        """Two arcs, since some programs mistake one of more than half a turn."""
        radius = float(self.diameter) / 2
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
