"""The permissible stresses of a metal wheel, by ISO 6336. Nothing here depends on the torque."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.rating.teeth import RatedMesh, Tooth
from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336 import flank, root
from gearwright.standards.iso6336.life import FLANK_CURVES, ROOT_CURVES, LifeCurve

__all__ = ["Strength", "flank_strength", "reversal_factor", "root_strength"]

_SOFT, _HARDENED = ("St", "V"), ("Eh", "IF", "NT", "NVc")
# Y_ST: the stress correction of the gears on which σ_Flim was found.
_TEST_GEAR = 2.0
_REVERSED = 0.7


class Factor(NamedTuple):
    symbol: str
    label: str
    value: Real


@dataclass(frozen=True, eq=False)
class Strength:
    """A permissible stress as it falls with the number of cycles. Without a curve it stays the same."""

    enduring: Real
    static: Real = np.nan
    curve: LifeCurve | None = None
    factors: tuple[Factor, ...] = ()  # of the enduring limit

    def at(self, cycles: Real) -> Real:
        return self.curve.limit(self.static, self.enduring, cycles) if self.curve else self.enduring + 0 * cycles


def reversal_factor(tooth: Tooth) -> float:
    """Return Y_M, by which teeth that are bent both ways are weaker."""
    return _REVERSED if tooth.wheel.reversed_bending else 1.0


def flank_strength(rated: RatedMesh, duty: Duty, tooth: Tooth) -> Strength:
    """Return the permissible contact stress σ_HG of a metal wheel. It is 0 if the material has no data."""
    other = rated.mate_of(tooth)
    material, mate, surfaces = tooth.material, other.material, (tooth.wheel.roughness, other.wheel.roughness)
    if not material.has_life_curves:
        return Strength(material.pitting_strength)
    curve, speed = FLANK_CURVES[material.data.group], rated.velocity(duty.speed)
    film: tuple[Real, ...] = (1.0, 1.0, 1.0)
    # The factors are for an oil film between two metals.
    if not mate.is_plastic:
        softer = min(material.pitting_strength, mate.pitting_strength)
        film = flank.film_factors(softer, duty.viscosity, speed, sum(surfaces) / 2, rated.curvature_radius)
    hardening: tuple[Real, float] = (1.0, 1.0)
    if material.data.group in _SOFT and mate.data.group in _HARDENED:
        rolling = speed * rated.mesh.first.working_radius * 2 / rated.diameter
        hardening = flank.work_hardening_factors(
            material.hardness, *surfaces, rated.curvature_radius, duty.viscosity, rolling
        )
    factors = (
        Factor("Z_L", "lubricant", film[0]),
        Factor("Z_v", "velocity", film[1]),
        Factor("Z_R", "roughness", film[2]),
        Factor("Z_W", "work hardening", hardening[0]),
        Factor("Z_X", "size", 1.0),
    )
    limit = material.pitting_strength
    return Strength(
        limit * film[0] * film[1] * film[2] * hardening[0], limit * curve.static_factor * hardening[1], curve, factors
    )


def root_strength(tooth: Tooth, correction: Real) -> Strength:
    """Return the permissible root stress σ_FG of a metal wheel. ``correction`` is its Y_S."""
    material, reversal = tooth.material, Factor("Y_M", "reversed bending", reversal_factor(tooth))
    if not material.has_life_curves:
        return Strength(material.bending_strength * reversal.value, factors=(reversal,))
    group, limit = material.data.group, material.bending_strength * _TEST_GEAR * reversal.value
    yielding = material.data.yield_strength.at(material.hardness)
    notch, static_notch = root.notch_factors(group, yielding, tooth.section.notch, correction)
    surface = root.surface_factor(group, tooth.wheel.root_roughness)
    size = root.size_factor(group, tooth.mesh.rack.module)
    factors = (
        Factor("Y_ST", "test gear", _TEST_GEAR),
        reversal,
        Factor("Y_δrelT", "notch sensitivity", notch),
        Factor("Y_RrelT", "surface", surface),
        Factor("Y_X", "size", size),
    )
    curve = ROOT_CURVES[group]
    return Strength(limit * notch * surface * size, limit * curve.static_factor * static_notch, curve, factors)
