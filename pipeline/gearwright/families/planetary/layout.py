"""What follows from a set's tooth counts alone: its speeds, and where its planets stand."""

from dataclasses import dataclass

import numpy as np

from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Placement
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals

__all__ = ["Layout"]

# K_γ by the number of planets. The source is in docs/planetary.md.
_LOAD_SHARING = ((1, 2, 3, 4, 5, 6), (1.0, 1.1, 1.1, 1.25, 1.35, 1.45))


@dataclass(frozen=True, eq=False)
class Layout:
    sun: Real
    planet: Real
    ring: Real  # positive
    planets: Real
    held: str
    even: bool

    @classmethod
    def of(cls, keys: Keys) -> "Layout":
        sun, planet, ring = map(number, keys["teeth"])
        ring = sun + 2 * planet if isinstance(keys["teeth"][2], str | None) else ring
        return cls(sun, planet, ring, number(keys["planets"]), keys["held"], keys["spacing"] == "even")

    @property
    def teeth(self) -> tuple[Real, Real, Real]:
        return self.sun, self.planet, self.ring

    @property
    def _inner_ratio(self) -> Real:
        """Of the driver to the other central wheel, seen from the carrier."""
        return self.sun / self.ring if self.held == "sun" else self.ring / self.sun

    @property
    def ratio(self) -> Real:
        return self._inner_ratio + (self.held != "carrier")

    def efficiency(self, of_meshes: Real) -> Real:
        """Only the power that rolls through the teeth loses any."""
        return 1 - (1 - of_meshes) * self._inner_ratio / self.ratio

    def torque_share(self, index: int) -> Real:
        """On wheel 1 of one of the sun's meshes or the ring's, for a torque of 1 on the driver."""
        return self.teeth[index] / (self.ring if self.held == "sun" else self.sun) / self.planets

    def speed_share(self, index: int) -> Real:
        """Of that wheel against the carrier, for a speed of 1 of the driver."""
        sun = 1.0 if self.held == "carrier" else self.ring / (self.sun + self.ring)
        return sun * self.sun / self.teeth[index]

    @property
    def load_sharing(self) -> Real:
        return np.interp(self.planets, *_LOAD_SHARING)

    @property
    def places(self) -> Real:
        """At which a planet fits between sun and ring, evenly round them."""
        return self.sun + self.ring

    @property
    def least_angle(self) -> Real:
        """Between two planets."""
        return 2 * np.pi * (1 / self.planets if self.even else np.floor(self.places / self.planets) / self.places)

    @property
    def bearings(self) -> Reals:
        """Of one set's planets, in turns."""
        even = np.arange(float(self.planets)) / self.planets
        return np.asarray(even if self.even else np.floor(even * self.places + 0.5) / self.places)

    def placements(self, center_distance: float) -> list[Placement]:
        """Each planet meshes with the sun. Whether it also meets the ring is for the simulation to find."""
        sun, planet, ring = map(float, self.teeth)
        # Rates are per pitch of the sun against the carrier. The driver turns anticlockwise.
        sense = -2 * np.pi if self.held == "sun" else 2 * np.pi
        carrier = sense * {"ring": 1 / ring, "carrier": 0.0, "sun": -1 / sun}[self.held]
        planets = [
            Placement(
                "planet",
                "PLANETS",
                Pose(
                    -np.exp(1j * (bearing * (1 + sun / planet) - np.pi / planet)),
                    center_distance * np.exp(1j * bearing),
                ),
                carrier - sense / planet,
                orbit=carrier,
            )
            for bearing in 2 * np.pi * self.bearings
        ]
        return [
            Placement("sun", "SUN", Pose(1 + 0j, 0j), carrier + sense / sun),
            *planets,
            Placement("ring", "RING", Pose(np.exp(1j * np.pi * planet / ring), 0j), carrier - sense / ring),
        ]
