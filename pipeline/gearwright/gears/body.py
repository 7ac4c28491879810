"""What a wheel has besides its teeth: a bore, a rim, output holes, and the walls between them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from gearwright.gears.checks import STRICT, Check, down, up
from gearwright.gears.keys import numbers
from gearwright.geometry.arrays import Array
from gearwright.geometry.loops import Circle, Part
from gearwright.geometry.motion import Kind
from gearwright.records.results import Keys

__all__ = ["Body", "Holes", "bodies"]

_WayOut: TypeAlias = Callable[[float], str]


@dataclass(frozen=True, eq=False)
class Holes:
    count: int
    circle_radius: float
    radius: Array


def _wall(wheel: int, between: str, value: Array, size: Array, way_out: _WayOut) -> Check:
    def explain(limit: float) -> str:
        return f"wheel {wheel}'s wall between {between} is {value:.3f} mm, not above {limit:g} mm; {way_out(limit)}"

    return Check("wall", wheel, f"wall between {between}", "mm", value, explain, fail=0.0, slack=STRICT, scale=size)


@dataclass(frozen=True, eq=False)
class Body:
    wheel: int
    bore: Array  # diameters; 0 for none
    rim: Array
    holes: Holes | None = None

    def checks(self, root_radius: Array) -> list[Check]:
        """Walls are measured to the root circle, the nearest that a tooth gap comes."""
        walls: list[tuple[str, Array, _WayOut]] = []
        root, holes = abs(root_radius), self.holes
        if np.any(self.bore):
            walls.append(
                (
                    "bore and roots",
                    root - self.bore / 2,
                    lambda wall: f"use a bore of {down(2 * (root - wall) - 1e-5)} mm or less",
                )
            )
        if np.any(self.rim):
            walls.append(
                (
                    "roots and rim",
                    np.where(self.rim > 0, self.rim / 2 - root, root)[()],
                    lambda wall: f"use a rim_diameter of {up(2 * (root + wall) + 1e-5)} mm or more",
                )
            )
        if holes:
            outer, inner = root - holes.radius, self.bore / 2 + holes.radius
            walls.append(
                (
                    "output holes and roots",
                    outer - holes.circle_radius,
                    lambda wall: f"use a circle_diameter of {down(2 * (outer - wall) - 1e-5)} mm or less",
                )
            )
            if np.any(self.bore):
                walls.append(
                    (
                        "output holes and bore",
                        holes.circle_radius - inner,
                        lambda wall: f"use a circle_diameter of {up(2 * (inner + wall) + 1e-5)} mm or more",
                    )
                )
            if holes.count > 1:
                pitch = 2 * holes.circle_radius * np.sin(np.pi / holes.count)
                walls.append(
                    (
                        "output holes",
                        pitch - 2 * holes.radius,
                        lambda _: "use fewer or thinner output pins, or a larger circle_diameter",
                    )
                )
        return [_wall(self.wheel, between, value, root / 10, way_out) for between, value, way_out in walls]

    def added_to(self, part: Part) -> Part:
        circles = [Circle(0j, float(self.bore) / 2)] if self.bore else []
        if holes := self.holes:
            centers = holes.circle_radius * np.exp(2j * np.pi * np.arange(holes.count) / holes.count)
            circles += [Circle(complex(center), float(holes.radius)) for center in centers]
        return replace(part, holes=tuple(circles), rim=Circle(0j, float(self.rim) / 2) if self.rim else None)


def bodies(keys: Keys, mate_kind: Kind, eccentricity: Array = 0.0) -> tuple[Body, Body]:
    """One number for ``bore`` or ``rim_diameter`` reaches each wheel that can have one."""
    bores = [np.nan_to_num(value) for value in numbers(keys.get("bore"))]
    rim = np.nan_to_num(numbers(keys.get("rim_diameter"))[1])
    holes = None
    if given := keys.get("output_holes"):
        holes = Holes(given["count"], given["circle_diameter"] / 2, given["pin_diameter"] / 2 + eccentricity)
    second = Body(2, bores[1] if mate_kind == "external" else 0.0, rim if mate_kind == "internal" else 0.0)
    return Body(1, bores[0], 0.0, holes), second
