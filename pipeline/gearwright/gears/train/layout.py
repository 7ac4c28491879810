"""Stages in series: their totals, where their shafts and wheels stand, and what runs into what."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import accumulate, combinations
from typing import NamedTuple

import numpy as np

from gearwright.model.checks import Check, spoken
from gearwright.model.stage import Rotor, Stage
from gearwright.numerics.arrays import Point, Real

__all__ = ["Cylinder", "Place", "Shaft", "TrainLayout"]

# In mm: shafts that are nearer than this have one axis.
_ONE_AXIS = 1e-4


class Place(NamedTuple):
    """Where a stage stands, and how fast it is driven."""

    origin: Point  # the axis of its input
    heading: Point  # where the +x of its own assembly points
    level: Real
    speed: Real  # of its input, for one turn of the train's; negative in the other sense


class Shaft(NamedTuple):
    center: Point
    radius: Real
    speed: Real
    stages: tuple[int, ...]  # the indices of those that it belongs to
    idles: bool = False


class Cylinder(NamedTuple):
    """The room of a wheel or of its hub. A rack's lies between its radii, measured along the heading."""

    stage: int
    name: str
    center: Point
    inner: Real
    outer: Real
    span: tuple[Real, Real]
    heading: Point | None = None  # only a rack has one

    def gap_to(self, center: Point, radius: Real) -> Real:
        """Return the gap to a full circle, as seen along the axis."""
        if self.heading is not None:
            across = np.real((center - self.center) / self.heading)
            return np.maximum(across - self.outer, self.inner - across) - radius
        distance = np.abs(center - self.center)
        return np.maximum(distance - self.outer, np.where(self.inner > 0, self.inner - distance, -np.inf)[()]) - radius


def _largest_bore(rotors: Sequence[Rotor], on: str) -> Real:
    bores: list[Real] = [0.0, *(rotor.bore for rotor in rotors if rotor.on == on)]
    return reduce(np.maximum, bores)


@dataclass(frozen=True, eq=False)
class TrainLayout:
    """Stages that follow each other along +z. ``angles`` lead from each one's driving shaft to its driven one."""

    stages: Sequence[Stage]
    angles: Sequence[float]
    gap: float

    @cached_property
    def speeds(self) -> list[Real]:
        """The speed of each stage's input and of the output, for one turn of the train's input."""
        return list(accumulate([1.0, *(1 / stage.ratio for stage in self.stages)], operator.mul))

    @property
    def ratio(self) -> Real:
        return 1 / self.speeds[-1]

    @property
    def efficiency(self) -> Real:
        return reduce(np.multiply, (stage.efficiency for stage in self.stages))

    @property
    def backlash(self) -> Real:
        """At the output, in radians."""
        each = zip(self.stages, self.speeds[1:], strict=True)
        return sum(stage.backlash * np.abs(self.speeds[-1] / speed) for stage, speed in each)

    @property
    def inertia(self) -> Real:
        return sum(stage.inertia * speed**2 for stage, speed in zip(self.stages, self.speeds, strict=False))

    @property
    def mass(self) -> Real:
        return sum(stage.mass for stage in self.stages)

    @cached_property
    def places(self) -> list[Place]:
        places: list[Place] = []
        origin: Point = 0j
        top: Real = np.nan
        for stage, angle, speed in zip(self.stages, self.angles, self.speeds, strict=False):
            lows, highs = zip(*(rotor.span for rotor in stage.rotors), strict=True)
            level = top + self.gap - reduce(np.minimum, lows) if places else 0.0
            # A ring's axis lies on the other side of its pinion than the mesh.
            heading = np.exp(1j * angle) * np.where(stage.along < 0, -1, 1)[()]
            places.append(Place(origin, heading, level, speed))
            origin, top = origin + heading * stage.along, level + reduce(np.maximum, highs)
        return places

    @cached_property
    def shafts(self) -> list[Shaft]:
        """From the input to the output. Each is as thick as the largest bore on it."""
        shafts = [Shaft(0j, 0.0, 1.0, ())]
        for index, (stage, (origin, heading, _, speed)) in enumerate(zip(self.stages, self.places, strict=True)):
            driving = shafts.pop()
            radius = np.maximum(driving.radius, _largest_bore(stage.rotors, "input") / 2)
            shafts.append(driving._replace(radius=radius, stages=(*driving.stages, index)))
            for idler in (rotor for rotor in stage.rotors if rotor.on == "idler"):
                shafts.append(
                    Shaft(origin + heading * idler.along, idler.bore / 2, speed * idler.speed, (index,), True)
                )
            if not any(rotor.is_rack for rotor in stage.rotors):
                radius = _largest_bore(stage.rotors, "output") / 2
                shafts.append(Shaft(origin + heading * stage.along, radius, self.speeds[index + 1], (index,)))
        return shafts

    @cached_property
    def cylinders(self) -> list[Cylinder]:
        found = []
        for index, (stage, (origin, heading, level, _)) in enumerate(zip(self.stages, self.places, strict=True)):
            for rotor in (rotor for rotor in stage.rotors if np.any(rotor.outer)):
                (low, high), (radius, length) = (level + end for end in rotor.span), rotor.hub
                name, center = spoken(rotor.part), origin + heading * rotor.along
                span, across = (low, high - length), heading if rotor.is_rack else None
                found.append(
                    Cylinder(index, "rack" if rotor.is_rack else name, center, rotor.inner, rotor.outer, span, across)
                )
                if np.any(length):
                    found.append(Cylinder(index, f"hub of {name}", center, 0.0, radius, (high - length, high)))
        return found

    def _shaft_checks(self, wheel: Cylinder) -> Iterator[Check]:
        gaps = {}
        for number, shaft in enumerate(self.shafts, 1):
            in_line = (np.abs(shaft.center - wheel.center) < _ONE_AXIS) & (wheel.heading is None)
            if wheel.stage not in shaft.stages and not np.all(in_line):
                gaps[number] = np.where(in_line, np.inf, wheel.gap_to(shaft.center, shaft.radius))[()]
        if not gaps:
            return
        gap, name = reduce(np.minimum, gaps.values()), f"stage {wheel.stage + 1}'s {wheel.name}"

        def explain(limit: float) -> str:
            number = min(gaps, key=lambda at: float(gaps[at]))
            radius = self.shafts[number - 1].radius
            shaft = f"shaft {number}, of {2 * radius:g} mm" if radius else f"the axis of shaft {number}"
            if gap >= 0:
                return f"{name} clears {shaft} by only {gap:.3f} mm, below {limit:g} mm"
            return f"{name} reaches {-gap:.3f} mm too far for {shaft}, so that shaft must end before the wheel"

        yield Check("collision", None, f"gap from {name} to other stages' shafts", "mm", gap, explain, warn=0.0)

    @staticmethod
    def _wheel_check(one: Cylinder, other: Cylinder) -> Check:
        along = np.maximum(other.span[0] - one.span[1], one.span[0] - other.span[1])
        across = other.gap_to(one.center, one.outer)
        if other.heading is None:
            across = np.maximum(across, one.gap_to(other.center, other.outer))
        gap, names = np.maximum(along, across), [f"stage {each.stage + 1}'s {each.name}" for each in (one, other)]

        def explain(limit: float) -> str:
            if gap >= 0:
                return f"{names[0]} clears {names[1]} by only {gap:.3f} mm, below {limit:g} mm"
            return f"{names[0]} runs into {names[1]}: they share {-along:.3f} mm along the axis"

        return Check("collision", None, f"gap from {names[0]} to {names[1]}", "mm", gap, explain, fail=0.0)

    def collision_checks(self) -> Iterator[Check]:
        for wheel in self.cylinders:
            yield from self._shaft_checks(wheel)
        # Only a negative gap brings the wheels of two stages into one plane.
        for one, other in combinations(self.cylinders if self.gap < 0 else (), 2):
            if one.stage != other.stage:
                yield self._wheel_check(one, other)
