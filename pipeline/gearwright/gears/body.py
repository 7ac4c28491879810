"""What a wheel has besides its teeth: a bore, a rim, holes, and the walls between them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.model.checks import STRICT, Check, Precondition, spoken
from gearwright.model.sheets import Datasheet
from gearwright.numerics.arrays import Point, Points, Real, shape_of
from gearwright.numerics.meter import spend
from gearwright.standards.din6885 import depth_tolerance

__all__ = ["Body", "Bore", "Holes"]


@dataclass(frozen=True, eq=False)
class Bore:
    """A shaft hole: round, or with a keyway or a flat on +x."""

    diameter: Real = 0.0  # 0 for none
    keyway: tuple[Real, Real] | None = None  # width and depth
    standard: bool = False  # the keyway is DIN 6885's
    flat: Real | None = None

    @property
    def reach(self) -> Real:
        """The distance from the axis to the hole's furthest corner."""
        if not self.keyway:
            return self.diameter / 2
        return np.where(self.diameter > 0, np.hypot(self.diameter / 2 + self.keyway[1], self.keyway[0] / 2), 0)[()]

    def gap_to(self, point: Point) -> Real:
        """Return the distance from a point in the wheel to the hole. A flat only adds material, and is ignored."""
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


@dataclass(frozen=True, eq=False)
class Holes:
    """Holes that stand evenly on a circle: for bolts, or for a reducer's output pins."""

    name: str
    count: int
    circle_radius: Real
    pin_radius: Real  # of what goes through them
    eccentricity: Real = 0.0  # of the pins' orbit in them
    clearance: Real = 0.0  # on the diameter
    phase: float = 0.0  # the angle of the first hole from +x

    @property
    def radius(self) -> Real:
        return self.pin_radius + self.eccentricity + self.clearance / 2

    def centers(self, axes: int = 0) -> Points:
        """Return the centres along a first axis, followed by ``axes`` more. Candidates with fewer holes repeat some."""
        index = np.arange(np.max(self.count)).reshape(-1, *[1] * axes)
        return np.asarray(self.circle_radius * np.exp(2j * np.pi * index / self.count) * np.exp(1j * self.phase))

    def circles(self, radius: Real) -> list[Circle]:
        return [Circle(complex(center), float(radius)) for center in self.centers()]


def _if_present(size: Real, gap: Real) -> Real:
    return np.where(size > 0, gap, np.inf)[()]


@dataclass(frozen=True, eq=False)
class Body:
    """The blank of one wheel."""

    wheel: str  # its name
    ring: bool = False
    bore: Bore = Bore()
    rim: Real = 0.0  # a ring's outside diameter; 0 for none
    holes: Holes | None = None  # for output pins
    bolts: Holes | None = None

    @property
    def patterns(self) -> list[Holes]:
        return [holes for holes in (self.holes, self.bolts) if holes]

    def preconditions(self) -> Iterator[Precondition]:
        return self.bore.preconditions(spoken(self.wheel))

    def _hole_walls(self, holes: Holes, root: Real, hub: str) -> Iterator[tuple[str, Real]]:
        circle, bore = holes.circle_radius, self.bore
        if self.ring:
            sides = {"rim": _if_present(self.rim, self.rim / 2 - circle), "roots": circle - root}
        else:
            gap = (
                np.min(bore.gap_to(holes.centers(len(shape_of(self)))), axis=0) if bore.keyway else bore.gap_to(circle)
            )
            sides = {"roots": root - circle, hub: _if_present(bore.diameter, gap)}
        for side, distance in sides.items():
            if not np.isinf(distance).all():
                yield f"{holes.name} and {side}", distance - holes.radius
        if np.any(holes.count > 1):
            pitch = 2 * circle * np.sin(np.pi / holes.count)
            yield holes.name, _if_present(holes.count - 1, pitch - 2 * holes.radius)

    def _walls(self, root: Real) -> Iterator[tuple[str, Real]]:
        """Yield what each wall lies between, and its thickness. The teeth count from their root circle."""
        bore, hub = self.bore, "keyway" if self.bore.keyway else "bore"
        if np.any(bore.diameter):
            yield f"{hub} and roots", _if_present(bore.diameter, root - bore.reach)
        if np.any(self.rim):
            yield "roots and rim", _if_present(self.rim, self.rim / 2 - root)
        for holes in self.patterns:
            yield from self._hole_walls(holes, root, hub)
        if (driven := self.holes) and (bolts := self.bolts):
            axes = len(shape_of(self))
            spend(0, 0.03 * np.max(driven.count) * np.max(bolts.count) * np.prod(shape_of(self)))
            nearest = abs(driven.centers(axes + 1) - bolts.centers(axes)).min(axis=(0, 1))
            yield "output holes and bolt holes", nearest - driven.radius - bolts.radius

    def _wall_check(self, name: str, between: str, thickness: Real) -> partial[Check]:
        def explain(limit: float) -> str:
            lack = f"not above {limit:g}" if name == "wall" else f"thinner than {limit:.3f}"
            return f"{spoken(self.wheel)}'s wall between {between} is {thickness:.3f} mm, {lack} mm"

        return partial(Check, name, self.wheel, f"wall between {between}", "mm", thickness, explain)

    def walls(self, root_radius: Real) -> list[Check]:
        """Return the checks that fail where a wall is missing."""
        root = np.abs(root_radius)
        return [self._wall_check("wall", *wall)(fail=0.0, slack=STRICT, scale=root / 10) for wall in self._walls(root)]

    def thin_walls(self, root_radius: Real, least: Real) -> list[Check]:
        """Return the checks that warn where a wall is there, but is thinner than ``least``."""
        return [
            self._wall_check("thin_wall", between, _if_present(wall, wall))(warn=least, scale=least, target_margin=0.2)
            for between, wall in self._walls(np.abs(root_radius))
            if np.any(wall > 0)
        ]

    def added_to(self, part: Part) -> Part:
        """Return the part with this bore, these holes and this rim."""
        circles = [self.bore.shape()] if self.bore.diameter else []
        circles += [circle for holes in self.patterns for circle in holes.circles(holes.radius)]
        return replace(part, holes=tuple(circles), rim=Circle(0j, float(self.rim) / 2) if self.rim else None)

    def add_to_drawing(self, sheet: Datasheet) -> None:
        """Enter the sizes of the bore, the holes and the rim in a wheel's datasheet."""
        bore = self.bore
        sheet.sizes |= {name: float(size) for name, size in (("bore", bore.diameter), ("rim", self.rim)) if size}
        if bore.keyway:
            deeper, fit = (f" +{depth_tolerance(float(bore.diameter)):g}", " JS9") if bore.standard else ("", "")
            sheet.across_bore = float(bore.diameter + bore.keyway[1]), deeper
            sheet.keyway_width = float(bore.keyway[0]), fit
            if bore.standard:
                sheet.notes.append("Keyway sizes from the table of DIN 6885-1.")
        elif bore.flat is not None:
            sheet.across_bore = float(bore.flat), ""
        for holes in self.patterns:
            circle, size = float(2 * holes.circle_radius), float(2 * holes.radius)
            sheet.hole_circles.append((circle, size))
            first = (
                f"{np.degrees(holes.phase):.4f}° anticlockwise of tooth Z" if holes.phase else "in line with tooth Z"
            )
            sheet.notes.append(f"{holes.count} {holes.name} Ø{size:.3f}, evenly on Ø{circle:.3f}; the first {first}.")
