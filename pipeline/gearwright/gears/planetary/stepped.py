"""What follows from the tooth counts of a set with stepped planets: how it turns, and how each planet must be timed.

The timing is found with whole numbers. A planet on a wrong tooth can hide in the backlash, where no collision shows it.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from gearwright.gears.kinematics import Drive, Mesh, Wheel
from gearwright.gears.planetary.layout import CARRIER
from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Placement
from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real

__all__ = ["STEPS", "Planet", "SteppedLayout", "plane_of"]

STEPS = ("planet_1", "planet_2")


def plane_of(wheel: str) -> int:
    """Return the index of a wheel's plane. The sun's is the first."""
    return int(wheel in ("planet_2", "ring_2", "ring"))


class Planet(NamedTuple):
    """How one planet goes in while the sun has a tooth on +x. Angles are in radians, and anticlockwise."""

    part: str
    bearing: float  # of its axis
    turn: float  # of its first step's first tooth
    twist: float  # of its second step against its first


@dataclass(frozen=True, eq=False)
class SteppedLayout:
    """The counts of a stepped set or, with a ``ring_1``, of a Wolfrom set. All are positive."""

    teeth: Mapping[str, Real]
    planets: Real
    held: str
    driver: str

    @cached_property
    def wheels(self) -> dict[str, Wheel]:
        return {
            name: Wheel(name, -count if name.startswith("ring") else count, "planet" if name in STEPS else name)
            for name, count in self.teeth.items()
        }

    @property
    def last_ring(self) -> str:
        return list(self.teeth)[-1]

    @cached_property
    def drive(self) -> Drive:
        pairs = [
            ("sun", "planet_1"),
            *([("planet_1", "ring_1")] if "ring_1" in self.teeth else []),
            ("planet_2", self.last_ring),
        ]
        (output,) = {self.last_ring} if "ring_1" in self.teeth else {"sun", CARRIER, "ring"} - {self.held, self.driver}
        meshes = [Mesh((self.wheels[one], self.wheels[other]), CARRIER) for one, other in pairs]
        return Drive(meshes, self.driver, output, self.held)

    @property
    def _counts(self) -> tuple[Real, Real, Real, Real]:
        return self.teeth["sun"], self.teeth["planet_1"], self.teeth["planet_2"], self.teeth[self.last_ring]

    @cached_property
    def variants(self) -> Real:
        """How many different planets the set needs."""
        sun, first, second, ring, planets = (
            np.nan_to_num(each, nan=1).astype(int) for each in (*self._counts, self.planets)
        )
        places = (sun * second + ring * first) // np.gcd(first, second)
        return (planets // np.gcd(planets, places) + 0.0)[()]  # type: ignore[no-any-return]

    def assembly_checks(self) -> Iterator[Check]:
        if "ring_1" in self.teeth:
            places = self.teeth["sun"] + self.teeth["ring_1"]
            yield Check(
                "assembly", None, "places left over between the planets", "", places % self.planets,
                lambda _: f"the planets cannot go in: they fit only at {places:g} places (sun + ring_1), which "
                f"{self.planets:g} planets cannot share evenly",
                fail=0.0, upper=True, target_margin=0.0, limit_from=None,
            )  # fmt: skip
        yield Check(
            "assembly", None, "number of different planets", "", self.variants,
            lambda _: f"the planets are not all alike: {self.variants:g} different ones are needed, whose second steps "
            "are twisted by different angles",
            warn=1.0, upper=True, target_margin=0.0, limit_from=None,
        )  # fmt: skip

    @cached_property
    def timing(self) -> list[Planet]:
        """Each planet of a single set."""
        (sun, first, second, ring), count = map(int, self._counts), int(self.planets)
        misfits = [-number * (sun * second + ring * first) for number in range(count)]
        # What no choice of tooth takes up must be made good by a twist between the steps.
        left = [misfit % (count * math.gcd(first, second)) for misfit in misfits]
        kinds, planets = list(dict.fromkeys(left)), []
        for number, (misfit, rest) in enumerate(zip(misfits, left, strict=True)):
            tooth = next(j for j in range(first) if (misfit - rest - j * count * second) % (count * first) == 0)
            bearing, part = (
                math.tau * number / count,
                f"planet_{ascii_lowercase[kinds.index(rest)]}" if kinds[1:] else "planet",
            )
            turn = math.pi - math.pi / first + bearing * (1 + sun / first) + math.tau * tooth / first
            planets.append(Planet(part, bearing, turn % math.tau, math.tau * rest / (count * first * second)))
        return planets

    def placements(self, distance: float, second_level: float, lead: float = 0.0) -> list[Placement]:
        """Place every wheel. ``lead`` turns all second steps further, and their ring with them."""
        per_pitch = 2 * np.pi / self.teeth["sun"] / np.abs(self.drive.speed("sun", against=CARRIER))
        orbit, start = float(per_pitch * self.drive.speed(CARRIER)), self.timing[0].turn
        placements = []
        for name, wheel in self.wheels.items():
            plane = plane_of(name)
            at = Placement(
                name,
                name.upper(),
                Pose(1 + 0j, 0j),
                float(per_pitch * self.drive.speed(wheel.shaft)),
                level=plane * second_level,
            )
            if name in STEPS:
                for part, bearing, turn, twist in self.timing:
                    pose = Pose(np.exp(1j * (turn + plane * (twist + lead))), distance * np.exp(1j * bearing))
                    placements.append(at._replace(pose=pose, orbit=orbit, joined=part))
            else:
                angle = (self.teeth[STEPS[plane]] * (start + plane * lead) - np.pi) / self.teeth[name] * (name != "sun")
                placements.append(at._replace(pose=Pose(np.exp(1j * angle), 0j)))
        return placements
