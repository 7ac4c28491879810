"""What follows from a set's tooth counts alone: how it turns, where its planets stand, and whether they go in."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.gears.involute.stage import MOST_PINION_TEETH
from gearwright.gears.kinematics import Drive, Mesh, Wheel
from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Placement
from gearwright.model.checks import STRICT, Check
from gearwright.model.stage import ToothChoices
from gearwright.numerics.arrays import Real, Reals

__all__ = ["CARRIER", "Layout", "load_sharing", "set_choices", "spacing_checks"]

CARRIER = "carrier"
# K_γ by the number of planets. The source is in docs/validation.md.
_LOAD_SHARING = ((1, 2, 3, 4, 5, 6), (1.0, 1.1, 1.1, 1.25, 1.35, 1.45))


@dataclass(frozen=True, eq=False)
class Layout:
    """The tooth counts of a set, all positive, with the number of its planets and the members held and driving."""

    sun: Real
    planet: Real
    ring: Real
    planets: Real
    held: str
    driver: str
    even: bool  # the planets must stand at equal angles

    @property
    def teeth(self) -> tuple[Real, Real, Real]:
        return self.sun, self.planet, self.ring

    @cached_property
    def wheels(self) -> list[Wheel]:
        """The sun, a planet and the ring, each on a shaft of its own name."""
        return [
            Wheel(name, teeth, name)
            for name, teeth in (("sun", self.sun), ("planet", self.planet), ("ring", -self.ring))
        ]

    @cached_property
    def drive(self) -> Drive:
        sun, planet, ring = self.wheels
        (output,) = {"sun", CARRIER, "ring"} - {self.held, self.driver}
        return Drive([Mesh((sun, planet), CARRIER), Mesh((planet, ring), CARRIER)], self.driver, output, self.held)

    @property
    def ratio(self) -> Real:
        return np.abs(self.drive.ratio)

    @property
    def places(self) -> Real:
        """The number of places, evenly round the sun, at which a planet fits between sun and ring."""
        return self.sun + self.ring

    @property
    def least_angle(self) -> Real:
        """The least angle between two planets."""
        return 2 * np.pi * (1 / self.planets if self.even else np.floor(self.places / self.planets) / self.places)

    @property
    def bearings(self) -> Reals:
        """The angles at which the planets of a single set stand, in turns."""
        even = np.arange(float(self.planets)) / self.planets
        return np.asarray(even if self.even else np.floor(even * self.places + 0.5) / self.places)

    def placements(self, center_distance: float) -> list[Placement]:
        """Place each planet in mesh with the sun. Whether it also meets the ring is for the simulation to find."""
        sun, planet, ring = map(float, self.teeth)
        # The rates are per pitch of the sun against the carrier.
        per_pitch = 2 * np.pi / sun / np.abs(self.drive.speed("sun", against=CARRIER))
        rate = {shaft: float(per_pitch * self.drive.speed(shaft)) for shaft in ("sun", "planet", "ring", CARRIER)}
        poses = (
            Pose(-np.exp(1j * (bearing * (1 + sun / planet) - np.pi / planet)), center_distance * np.exp(1j * bearing))
            for bearing in 2 * np.pi * self.bearings
        )
        return [
            Placement("sun", "SUN", Pose(1 + 0j, 0j), rate["sun"]),
            *(Placement("planet", "PLANETS", pose, rate["planet"], orbit=rate[CARRIER]) for pose in poses),
            Placement("ring", "RING", Pose(np.exp(1j * np.pi * planet / ring), 0j), rate["ring"]),
        ]

    def assembly_check(self) -> Check:
        """Return the check that the planets can go in at their spacing."""
        left = self.places % self.planets if self.even else np.maximum(self.planets - self.places, 0)

        def explain(_: float) -> str:
            return (
                f"the planets cannot go in: they fit only at {self.places:g} places (sun + ring), which "
                f"{self.planets:g} planets cannot share{' evenly' if self.even else ''}"
            )

        label = "places left over between the planets"
        return Check(
            "assembly", None, label, "", left, explain, fail=0.0, upper=True, target_margin=0.0, limit_from=None
        )

    def notes(self) -> Iterator[str]:
        """Say how the set turns, and how its planets are phased."""
        drive, sense = self.drive, "same" if self.drive.ratio > 0 else "other"
        yield f"the {self.held} is held, the {drive.driver} drives, and the {drive.output} follows in the {sense} sense"
        bearings, planets = self.bearings, int(self.planets)
        if planets == 1 or (self.even and self.places % planets):
            return
        phases = ", ".join(f"{phase:.3g}" for phase in np.round(self.sun * bearings, 9) % 1)
        if self.places % planets:
            angles = ", ".join(f"{360 * bearing:.4f}°" for bearing in bearings)
            yield (
                f"the planets stand at {angles}, so their forces may not cancel; they mesh at phases of "
                f"{phases} pitches"
            )
        elif self.ring % planets == 0:
            yield "the planets mesh in phase: their torque ripples add up, and their radial forces cancel"
        elif self.ring % planets in (1, planets - 1):
            yield f"the planets mesh in sequence ({phases} pitches): torque ripples cancel, and radial ones add up"
        else:
            yield f"the planets mesh in counter-phase ({phases} pitches): torque ripples and radial forces both cancel"


def load_sharing(planets: Real) -> Real:
    """Return K_γ: how much more than its share the most loaded planet carries."""
    return np.interp(planets, *_LOAD_SHARING)


def spacing_checks(wheel: str, planets: Real, gap: Real, module: Real) -> Iterator[Check]:
    """Check the gap between the tips of this wheel on neighbouring planets, if there are any."""
    what = "planets" if wheel == "planet" else f"planets in plane {wheel[-1]}"

    def explain(limit: float) -> str:
        return f"neighbouring {what} {'crowd' if gap > 0 else 'collide'}: the gap {gap:.3f} mm is below {limit:.3f} mm"

    if np.any(planets > 1):
        yield Check(
            "planet_spacing", wheel, f"gap between {what}", "mm", np.where(planets > 1, gap, np.inf)[()], explain,
            warn=module / 2 - 2e-9, fail=0.0, slack=STRICT, scale=module, limit_from=lambda modules: modules * module,
        )  # fmt: skip


def set_choices(like: Layout) -> ToothChoices:
    """Return the counts of all sets like this one that can be assembled, and whose ring has sun + 2 planet."""
    sun, planet = np.meshgrid(np.arange(9.0, 101), np.arange(9.0, 101), indexing="ij")
    valid = (np.minimum(sun, planet) <= MOST_PINION_TEETH) & (
        (2 * (sun + planet) % like.planets == 0) | (not like.even)
    )
    sun, planet = sun[valid], planet[valid]
    layout = replace(like, sun=sun, planet=planet, ring=sun + 2 * planet)
    teeth = [sun, planet, sun + 2 * planet]
    return ToothChoices(teeth, np.asarray(layout.ratio), np.minimum(sun, planet), np.ones(len(sun)))
