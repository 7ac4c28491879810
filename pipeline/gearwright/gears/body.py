"""What a wheel has besides its teeth: a bore, a hub, a rim, holes, and the walls between them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from gearwright.gears.bore import Bore
from gearwright.gears.finish import Hub, misfits, thread_diameter
from gearwright.geometry.loops import Circle, Finish, Part
from gearwright.model.checks import STRICT, Check, Precondition, down, spoken
from gearwright.numerics.arrays import Flag, Points, Real, shape_of
from gearwright.numerics.meter import spend
from gearwright.standards.sizes import TAPPING_SIZES

__all__ = ["Body", "Holes"]

# The share of the face that chamfers must leave on the tips.
_LEAST_LAND = 0.6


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
    """All of one wheel but its teeth. The wall checks, the solids and the drawing all take it from here."""

    wheel: str  # its name
    ring: bool = False
    bore: Bore = field(default_factory=Bore)
    rim: Real = 0.0  # a ring's outside diameter; 0 for none
    holes: Holes | None = None  # for output pins
    bolts: Holes | None = None
    hub: Hub | None = None
    set_screw: str | None = None  # its thread
    chamfer: Real | None = None
    marked: bool = False  # it gets a timing mark
    rack_height: Real | None = None  # from a rack's back to its tips
    edge: str = "roots"  # what its walls reach to; a part without teeth has an outside

    @property
    def patterns(self) -> list[Holes]:
        return [holes for holes in (self.holes, self.bolts) if holes]

    @property
    def hub_length(self) -> Real:
        return self.hub.length if self.hub else 0.0

    @property
    def unrated_grips(self) -> list[str]:
        """The words for what holds the wheel on its shaft, unless that is a key, which is checked."""
        if self.bore.sides or self.bore.flat is not None:
            return [f"grip of the flat{'s' if self.bore.sides else ''}"]
        return ["grip of the set screw"] if self.set_screw and not self.bore.keyway else []

    def preconditions(self, width: Real, depth: Real) -> Iterator[Precondition]:
        """Require that the body can be made, on a wheel with this face width and teeth of this depth."""
        owner, chamfer, height = spoken(self.wheel), self.chamfer, self.rack_height

        def named(explain: Callable[[], str]) -> str:
            return f"{owner}'s {explain()}"

        yield from self.bore.preconditions(owner)
        for _, margin, explain in misfits(self.bore.diameter, self.bore.flat, width, self.hub, self.set_screw, chamfer):
            yield Precondition(margin - 1e-6, partial(named, explain))
        if chamfer is not None:
            yield Precondition(
                depth - chamfer - 1e-6,
                lambda: f"{owner}'s chamfer of {chamfer:g} mm reaches the roots of its teeth, {depth:.3f} mm deep",
            )
        if height is not None:
            yield Precondition(
                height - depth - 1e-6,
                lambda: f"a rack_height of {height:g} mm leaves nothing under teeth that are {depth:.3f} mm deep",
            )

    def _hole_walls(self, holes: Holes, root: Real, opening: str) -> Iterator[tuple[str, Real]]:
        circle, bore = holes.circle_radius, self.bore
        if self.ring:
            sides = {"rim": _if_present(self.rim, self.rim / 2 - circle), "roots": circle - root}
        else:
            is_round = not (bore.keyway or bore.sides)
            gap = bore.gap_to(circle) if is_round else np.min(bore.gap_to(holes.centers(len(shape_of(self)))), axis=0)
            sides = {self.edge: root - circle, opening: _if_present(bore.diameter, gap)}
            if self.hub:
                # Holes may run through the hub or stand beside it, but the first would meet a set screw.
                outside = circle - self.hub.diameter / 2
                sides["hub"] = outside if self.set_screw else np.abs(outside)
        for side, distance in sides.items():
            if not np.isinf(distance).all():
                yield f"{holes.name} and {side}", distance - holes.radius
        if np.any(holes.count > 1):
            pitch = 2 * circle * np.sin(np.pi / holes.count)
            yield holes.name, _if_present(holes.count - 1, pitch - 2 * holes.radius)

    def _walls(self, root: Real) -> Iterator[tuple[str, Real]]:
        """Yield what each wall lies between, and its thickness. The teeth count from their root circle."""
        bore, opening = self.bore, "keyway" if self.bore.keyway else "bore"
        if np.any(bore.diameter):
            yield f"{opening} and {self.edge}", _if_present(bore.diameter, root - bore.reach)
            if self.hub:
                yield f"{opening} and the hub's outside", _if_present(bore.diameter, self.hub.diameter / 2 - bore.reach)
        if np.any(self.rim):
            yield "roots and rim", _if_present(self.rim, self.rim / 2 - root)
        for holes in self.patterns:
            yield from self._hole_walls(holes, root, opening)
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
        walls, size = list(self._walls(root)), self.bore.diameter
        if self.chamfer is not None and np.any(size):
            walls.append(("the bore's chamfer and roots", _if_present(size, root - size / 2 - self.chamfer)))
        return [self._wall_check("wall", *wall)(fail=0.0, slack=STRICT, scale=root / 10) for wall in walls]

    def thin_walls(self, root_radius: Real, least: Real) -> list[Check]:
        """Return the checks that warn where a wall is there, but is thinner than ``least``."""
        walls = [(between, wall, least) for between, wall in self._walls(np.abs(root_radius))]
        if self.hub and self.set_screw:
            thread = self.hub.diameter / 2 - self.bore.on_x
            walls.append(("the ends of the set screw's thread", thread, thread_diameter(self.set_screw) / 2))
            beside = (self.hub.length - thread_diameter(self.set_screw)) / 2
            walls.append(("the set screw and the hub's end", beside, thread_diameter(self.set_screw) / 4))
        if self.hub and self.chamfer is not None and np.any(size := self.bore.diameter):
            land = _if_present(size * self.chamfer, (self.hub.diameter - size) / 2 - self.chamfer)
            walls.append(("the bore's chamfer and the hub's outside", land, least / 2))
        return [self._thin_wall(*each) for each in walls if np.any(each[1] > 0)]

    def _thin_wall(self, between: str, wall: Real, least: Real) -> Check:
        return self._wall_check("thin_wall", between, _if_present(wall, wall))(
            warn=least, scale=least, target_margin=0.2
        )

    def narrow_tips(self, width: Real) -> list[Check]:
        """Return the check that chamfers leave most of the tips, since no calculation subtracts them from the face."""
        if self.chamfer is None:
            return []
        return [self._thin_wall("the chamfers of the tips", width - 2 * self.chamfer, _LEAST_LAND * width)]

    def thin_back(self, depth: Real) -> list[Check]:
        """Return the check that a rack of a given height has half a tooth's depth under its roots."""
        return (
            [] if self.rack_height is None else [self._thin_wall("roots and back", self.rack_height - depth, depth / 2)]
        )

    def hub_check(self, obstacle: str, reach: Real, *, where: Flag = True) -> Iterator[Check]:
        """Check that the hub stays clear of what comes within ``reach`` of its axis, ``where`` they are level."""
        if (hub := self.hub) and np.any(where):
            owner = spoken(self.wheel)
            yield Check(
                "hub", self.wheel, f"gap between {owner}'s hub and {obstacle}", "mm",
                np.where(where, reach - hub.diameter / 2, np.inf)[()],
                lambda _: f"{owner}'s hub runs into {obstacle}, which leaves room for {down(2 * reach)} mm across",
                fail=0.0, slack=STRICT, scale=hub.diameter / 10,
            )  # fmt: skip

    def added_to(self, part: Part) -> Part:
        """Return the toothed part with this body."""
        circles = [self.bore.shape()] if self.bore.diameter else []
        circles += [circle for holes in self.patterns for circle in holes.circles(holes.radius)]
        hub = self.hub or Hub(0, 0)
        finish = Finish(
            hub_radius=float(hub.diameter) / 2,
            hub_length=float(hub.length),
            set_screw_radius=TAPPING_SIZES[self.set_screw] / 2 if self.set_screw else 0.0,
            chamfer=float(self.chamfer or 0),
            bore_radius=float(self.bore.diameter) / 2,
            marked=self.marked,
        )
        rim = Circle(0j, float(self.rim) / 2) if self.rim else None
        return replace(part, holes=tuple(circles), rim=rim, finish=finish if part.outline else Finish())
