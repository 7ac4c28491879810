"""Holes on a circle: for bolts, or for a reducer's output pins."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gearwright.fixes.values import round_sizes
from gearwright.geometry.loops import Circle
from gearwright.model.checks import WayOut
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Points, Real

__all__ = ["Holes"]


@dataclass(frozen=True, eq=False)
class Holes:
    key: str  # by which they were typed
    count: int
    circle_radius: Real
    pin_radius: Real  # of what goes through them
    eccentricity: Real = 0.0
    clearance: Real = 0.0  # on the diameter
    phase: float = 0.0  # the first one's bearing

    @classmethod
    def for_output_pins(cls, keys: Keys, eccentricity: Real) -> "Holes | None":
        if not (given := keys.get("output_holes")):
            return None
        radii = given["circle_diameter"] / 2, given["pin_diameter"] / 2
        return cls("output_holes", given["count"], *radii, eccentricity, given.get("clearance", 0.0))

    @classmethod
    def for_bolts(cls, keys: Keys, index: int, *, takes_common: bool) -> "Holes | None":
        given, key = keys.get("bolt_holes"), "bolt_holes"
        if isinstance(given, list):
            given, key, takes_common = given[index], f"{key}_{index + 1}", True
        if not (given and takes_common):
            return None
        return cls(key, given["count"], given["circle_diameter"] / 2, given["diameter"] / 2)

    @property
    def name(self) -> str:
        return " ".join(self.key.split("_")[:2])

    @property
    def size_key(self) -> str:
        return "pin_diameter" if self.key == "output_holes" else "diameter"

    @property
    def radius(self) -> Real:
        return self.pin_radius + self.eccentricity + self.clearance / 2

    def centers(self, axes: int = 0) -> Points:
        """Along a first axis, before that many of the candidates'. Those with fewer holes repeat some."""
        index = np.arange(np.max(self.count)).reshape(-1, *[1] * axes)
        return np.asarray(self.circle_radius * np.exp(2j * np.pi * index / self.count) * np.exp(1j * self.phase))

    def circles(self, radius: Real) -> list[Circle]:
        return [Circle(complex(center), float(radius)) for center in self.centers()]

    def typed(self, **changes: Real) -> Keys:
        given = {"count": self.count, "circle_diameter": 2 * self.circle_radius, self.size_key: 2 * self.pin_radius}
        return given | ({"clearance": self.clearance} if self.clearance else {}) | changes

    def way_out(self, advice: str, **changes: Real) -> WayOut:
        return WayOut(advice, {self.key: self.typed(**changes)})

    def smaller(self, missing: Real) -> Iterator[WayOut]:
        """By at least this much of the radius."""
        sizes = round_sizes(self.pin_radius / 4, 2 * (self.pin_radius - missing))[::-1]
        what = "output pins" if self.key == "output_holes" else "bolt holes"
        yield self.way_out(f"use {what} of {{{self.key}[{self.size_key}]:g}} mm", **{self.size_key: sizes})
