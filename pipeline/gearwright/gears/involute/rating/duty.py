"""The load on a mesh, and the conditions under which it runs."""

from collections.abc import Mapping
from dataclasses import dataclass

from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336.editions import Edition

__all__ = ["Duty"]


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
    def flank_correction(self) -> float:
        """f_ZCa, by which flanks without corrections are stressed more. The edition of 2006 has none."""
        uncorrected = self.edition.flank_correction
        return 1.0 if uncorrected is None else float(self.factors.get("flank_correction", uncorrected))
