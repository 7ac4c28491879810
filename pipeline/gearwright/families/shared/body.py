"""What a wheel has besides its teeth: a bore, a rim, holes, and the walls between them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from gearwright.families.shared.bores import Bore
from gearwright.families.shared.holes import Holes
from gearwright.fixes.values import Lever, resizing, round_sizes
from gearwright.geometry.loops import Circle, Part
from gearwright.geometry.motion import Kind
from gearwright.model.checks import STRICT, Check, Precondition, WayOut, down, up
from gearwright.model.keys import both, numbers
from gearwright.model.results import Keys
from gearwright.model.sweeps import split_wheel, with_values
from gearwright.numerics.arrays import Real, Reals, shape_of
from gearwright.numerics.meter import spend

__all__ = ["Body", "bodies", "body_levers", "hole_lever"]


class _Wall(NamedTuple):
    between: str
    thickness: Real
    ways_out: Callable[[float], Iterable[WayOut]]  # to at least this thickness


def _hole_walls(holes: Holes, inside: tuple[str, Real], outside: tuple[str, Real]) -> Iterator[_Wall]:
    """Each side has its name, and how far the holes' centres are from it; infinite if it is not there."""

    def ways_out(sense: int, thickness: Real, wall: float) -> Iterator[WayOut]:
        circle = (up if sense > 0 else down)(2 * (holes.circle_radius + sense * (wall - thickness)))
        advice = f"use a circle_diameter of {circle} mm or {'more' if sense > 0 else 'less'}"
        yield holes.way_out(advice, circle_diameter=float(circle))
        yield from holes.smaller(wall - thickness)

    for sense, (side, distance) in ((-1, outside), (1, inside)):
        if not np.isinf(distance).all():
            thickness = distance - holes.radius
            yield _Wall(f"{holes.name} and {side}", thickness, partial(ways_out, sense, thickness))
    if np.any(holes.count > 1):

        def apart(count: Real) -> Real:
            pitch = 2 * holes.circle_radius * np.sin(np.pi / count)
            return np.where(count > 1, pitch - 2 * holes.radius, np.inf)[()]

        def fewer(wall: float) -> Iterator[WayOut]:
            counts = np.arange(holes.count - 1.0, 2, -1)
            yield holes.way_out(f"use {{{holes.key}[count]:g}} holes", count=counts[apart(counts) >= wall])

        yield _Wall(holes.name, apart(holes.count), fewer)


@dataclass(frozen=True, eq=False)
class Body:
    wheel: int
    name: str
    ring: bool
    bore: Bore
    rim: Real  # a diameter; 0 for none
    holes: Holes | None  # for output pins
    bolts: Holes | None

    @property
    def patterns(self) -> list[Holes]:
        return [holes for holes in (self.holes, self.bolts) if holes]

    def preconditions(self) -> Iterator[Precondition]:
        return self.bore.preconditions(self.name)

    def _walls(self, root: Real) -> Iterator[_Wall]:
        """Walls are measured to the root circle, the nearest that a tooth gap comes."""

        def smaller_bore(wall: float) -> Iterator[WayOut]:
            if self.bore.keyway:
                sizes = round_sizes(self.bore.diameter / 5, self.bore.diameter)[::-1]
                yield WayOut(f"use a bore of {{bore_{self.wheel}:g}} mm", {f"bore_{self.wheel}": sizes})
            elif float(bore := down(2 * (root - wall))) > 0:
                yield WayOut(f"use a bore of {bore} mm or less", {f"bore_{self.wheel}": float(bore)})

        def larger_rim(wall: float) -> Iterator[WayOut]:
            rim = up(2 * (root + wall))
            yield WayOut(f"use a rim_diameter of {rim} mm or more", {"rim_diameter": float(rim)})

        def beside(size: Real, gap: Real) -> Real:
            return np.where(size > 0, gap, np.inf)[()]

        bore, hub = self.bore, "keyway" if self.bore.keyway else "bore"
        if np.any(bore.diameter):
            yield _Wall(f"{hub} and roots", beside(bore.diameter, root - bore.reach), smaller_bore)
        if np.any(self.rim):
            yield _Wall("roots and rim", beside(self.rim, self.rim / 2 - root), larger_rim)
        for holes in self.patterns:
            circle = holes.circle_radius
            if self.ring:
                yield from _hole_walls(
                    holes, ("roots", circle - root), ("rim", beside(self.rim, self.rim / 2 - circle))
                )
            else:
                nearest = (
                    np.min(bore.gap_to(holes.centers(len(shape_of(self)))), axis=0)
                    if bore.keyway
                    else bore.gap_to(circle)
                )
                yield from _hole_walls(holes, (hub, beside(bore.diameter, nearest)), ("roots", root - circle))
        if (driven := self.holes) and (bolts := self.bolts):
            axes = len(shape_of(self))
            spend(0, 0.03 * np.max(driven.count) * np.max(bolts.count) * np.prod(shape_of(self)))
            between = (
                abs(driven.centers(axes + 1) - bolts.centers(axes)).min(axis=(0, 1)) - driven.radius - bolts.radius
            )
            yield _Wall("output holes and bolt holes", between, lambda wall: bolts.smaller(wall - between))

    def _check(self, name: str, wall: _Wall, sound: Real) -> Callable[..., Check]:
        def explain(limit: float) -> str:
            fault = f"not above {limit:g}" if name == "wall" else f"thinner than {limit:.3f}"
            return f"{self.name}'s wall between {wall.between} is {wall.thickness:.3f} mm, {fault} mm"

        # A wall that merely exists is no way out.
        def ways_out(limit: float) -> Iterable[WayOut]:
            return wall.ways_out(float(max(limit + 1e-5, sound)) if name == "wall" else limit)

        return partial(Check, name, self.wheel, f"wall between {wall.between}", "mm", wall.thickness, explain, ways_out)

    def walls(self, root_radius: Real, sound: Real) -> list[Check]:
        """``sound`` is the least wall that is not thin."""
        root = np.abs(root_radius)
        return [self._check("wall", wall, sound)(fail=0.0, slack=STRICT, scale=root / 10) for wall in self._walls(root)]

    def thin_walls(self, root_radius: Real, sound: Real) -> list[Check]:
        """Of those that exist at all."""
        walls = (wall for wall in self._walls(np.abs(root_radius)) if np.any(wall.thickness > 0))
        standing = (wall._replace(thickness=np.where(wall.thickness > 0, wall.thickness, np.inf)[()]) for wall in walls)
        return [self._check("thin_wall", wall, sound)(warn=sound, scale=sound, target_margin=0.2) for wall in standing]

    def added_to(self, part: Part) -> Part:
        circles = [self.bore.shape()] if self.bore.diameter else []
        circles += [circle for holes in self.patterns for circle in holes.circles(holes.radius)]
        return replace(part, holes=tuple(circles), rim=Circle(0j, float(self.rim) / 2) if self.rim else None)


def bodies(
    keys: Keys, mate_kind: Kind, eccentricity: Real = 0.0, names: tuple[str, str] | None = None
) -> tuple[Body, Body]:
    """One number for ``bore`` or ``rim_diameter`` reaches each wheel that can have one."""
    (first, second), gear, ring = names or ("wheel 1", "wheel 2"), mate_kind == "external", mate_kind == "internal"
    rim = np.nan_to_num(numbers(keys.get("rim_diameter"))[1]) if ring else 0.0
    bolts = Holes.for_bolts(keys, 0, takes_common=True), Holes.for_bolts(keys, 1, takes_common=gear)
    return (
        Body(1, first, False, Bore.of(keys, 0), 0.0, Holes.for_output_pins(keys, eccentricity), bolts[0]),
        Body(2, second, ring, Bore.of(keys, 1) if gear else Bore(), rim, None, bolts[1]),
    )


def _choices(now: Real, low: Real, high: Real) -> Lever:
    """Round sizes, and the present one."""
    lever = resizing("size", now, round_sizes(low, high)) if now else Lever({"size": np.zeros(0)}, np.zeros(0))
    return Lever({"size": np.append(np.nan_to_num(now), lever.changes["size"])}, np.append(0, lever.size))


def _crossed(*choices: Lever) -> tuple[list[Reals], Reals]:
    """Every combination of the values, with its size."""
    values, sizes = (
        np.meshgrid(*arrays) for arrays in zip(*((c.changes["size"], c.size) for c in choices), strict=True)
    )
    return [value.ravel() for value in values], np.sum(sizes, axis=0).ravel()


def hole_lever(keys: Keys, holes: Holes) -> Lever:
    counts = np.arange(max(min(holes.count, 3), holes.count - 6), holes.count + 1)
    circle, pin = 2 * holes.circle_radius, 2 * holes.pin_radius
    values, size = _crossed(
        Lever({"size": counts}, 3 * np.log(holes.count / counts)),
        _choices(circle, 0.6 * circle, 1.5 * circle),
        _choices(pin, pin / 3, pin),
    )
    typed = holes.typed(count=values[0], circle_diameter=values[1], **{holes.size_key: values[2]})
    key = split_wheel(holes.key)[0]
    return Lever({key: with_values(keys, {holes.key: typed})[key]}, size)


def body_levers(keys: Keys, first: Body, second: Body) -> Iterator[Lever]:
    one, two = first.bore.diameter, second.bore.diameter
    if two:
        bores, size = _crossed(*(_choices(bore, bore / 5, bore) for bore in (one, two)))
        yield Lever({"bore": [bores[0] if one else both(keys["bore"])[0], bores[1]]}, size)
    elif one:
        (bore,), size = _crossed(_choices(one, one / 10, one))
        yield Lever({"bore": [bore, keys["bore"][1]] if isinstance(keys["bore"], list) else bore}, size)
    if second.rim:
        yield resizing("rim_diameter", second.rim, round_sizes(second.rim, 4 * second.rim))
    yield from (hole_lever(keys, holes) for holes in (*first.patterns, *second.patterns))
