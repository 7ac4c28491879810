"""The load on a mesh, and the conditions under which it runs."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336.editions import Edition

__all__ = ["Bin", "Duty", "PinionShaft"]

# A pinion that is cut on its shaft stiffens it, if it is this many times as thick.
_STIFFENS = 1.15


class Bin(NamedTuple):
    """One step of a load spectrum. Its torque and its speed are multiples of the duty's own."""

    torque: float  # negative on the other flank
    speed: float
    share: float  # of the time


class PinionShaft(NamedTuple):
    """Where the smaller wheel of a mesh sits on its shaft, in mm."""

    span: Real
    offset: Real  # from mid-span towards the end where the torque enters; overhung, from the nearer bearing
    diameter: Real
    overhung: bool

    def layout_constant(self, pinion_diameter: Real, bore: Real) -> Real:
        """Return K′ of ISO 6336-1. A pinion without a bore is taken to be cut on its shaft."""
        stiffened = (bore == 0) & (pinion_diameter >= _STIFFENS * self.diameter)
        return 1.33 if self.overhung else np.where(stiffened, 0.48, 0.8)[()]


@dataclass(frozen=True, eq=False, kw_only=True)
class Duty:
    """What a mesh must carry, for how long, and in what. A value that is absent is NaN."""

    torque: Real  # on the first wheel, in N·m
    speed: Real  # of the first wheel against the mesh's frame, in rpm
    life: Real  # in hours
    application_factor: Real
    accuracy_grade: Real
    edition: Edition
    lubricant: str  # "oil", "grease" or "dry"
    viscosity: Real  # of the oil at 40 °C, in mm²/s; for grease, of the oil that stands in for it
    temperature: Real  # of the oil; for a plastic without oil, of the air
    ambient_temperature: Real
    housing_area: Real
    wear_coefficient: Real
    factors: Mapping[str, Real]  # load factors that are given, in place of the calculated ones
    scuffing_stage: Real = np.nan
    peak_torque: Real = np.nan
    bins: tuple[Bin, ...] = ()  # of a spectrum; `torque` and `speed` are then those of its largest torque
    misalignment: Real = np.nan  # F_βy in µm, in place of the calculated one
    shaft: PinionShaft | None = None
    wants_contact: bool = False  # the loaded contact is to be analysed
    default_load_sharing: Real = 1.0  # K_γ
    torque_from: str = "torque"  # the key that gave the torque
    speed_from: str = "speed"
    assumed: frozenset[str] = frozenset()  # the names of the fields whose values the designer did not give

    @property
    def load_sharing(self) -> Real:
        return self.factors.get("load_sharing", self.default_load_sharing)

    @property
    def service_factor(self) -> Real:
        """K_A K_γ: the product of the application factor and the factor for uneven sharing between planets."""
        return self.application_factor * self.load_sharing

    @property
    def highest_torque(self) -> Real:
        """The torque with its shocks, or the peak torque if that is more."""
        return np.fmax(self.torque * self.application_factor, self.peak_torque)

    @property
    def highest_speed(self) -> Real:
        return self.speed * max((each.speed for each in self.bins), default=1.0)

    def passed_on(self, torque: Real, speed: Real) -> "Duty":
        """Return the duty of a wheel that carries this multiple of every torque, at this multiple of every speed."""
        return replace(
            self, torque=self.torque * torque, peak_torque=self.peak_torque * torque, speed=self.speed * speed
        )
