"""What a metal wheel bears, by ISO 6336. Nothing here depends on the load."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearwright.families.involute.rating.duty import Duty
from gearwright.families.involute.rating.teeth import RatedMesh
from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336 import flank, root
from gearwright.standards.iso6336.life import FLANK_CURVES, ROOT_CURVES, Curve

__all__ = ["Strength", "flank_strength", "reversal_factor", "root_strength", "velocity"]

_SOFT, _HARDENED = ("St", "V"), ("Eh", "IF", "NT", "NVc")
# Y_ST: the stress correction of the gears on which σ_Flim was found.
_TEST_GEAR = 2.0
# Y_M of an idler.
_REVERSED = 0.7


class Factor(NamedTuple):
    symbol: str
    label: str
    value: Real


@dataclass(frozen=True, eq=False)
class Strength:
    """A limit against the number of cycles. Without a curve it is level."""

    enduring: Real
    static: Real = np.nan
    curve: Curve | None = None
    factors: tuple[Factor, ...] = ()  # of the enduring limit

    def at(self, cycles: Real) -> Real:
        return self.curve.limit(self.static, self.enduring, cycles) if self.curve else self.enduring + 0 * cycles


def velocity(rated: RatedMesh, duty: Duty) -> Real:
    """On the reference circle, in m/s."""
    return np.pi * rated.diameter * duty.speed / 60_000


def reversal_factor(duty: Duty, index: int) -> float:
    return _REVERSED if duty.reversed_bending[index] else 1.0


def flank_strength(rated: RatedMesh, duty: Duty, index: int) -> Strength:
    stock, mate = duty.stocks[index], duty.stocks[1 - index]
    if not stock.has_life_curves:
        return Strength(stock.pitting_strength)
    curve, speed = FLANK_CURVES[stock.data.group], velocity(rated, duty)
    film: tuple[Real, ...] = (1.0, 1.0, 1.0)
    # The factors are for an oil film between two metals.
    if not mate.is_plastic:
        softer = min(stock.pitting_strength, mate.pitting_strength)
        film = flank.film_factors(softer, duty.viscosity, speed, sum(duty.roughness) / 2, rated.curvature_radius)
    hardening: tuple[Real, float] = (1.0, 1.0)
    if stock.data.group in _SOFT and mate.data.group in _HARDENED:
        rolling = speed * rated.mesh.pinion.working_radius * 2 / rated.diameter
        surfaces = duty.roughness[index], duty.roughness[1 - index]
        hardening = flank.work_hardening_factors(
            stock.hardness, *surfaces, rated.curvature_radius, duty.viscosity, rolling
        )
    factors = (
        Factor("Z_L", "lubricant", film[0]),
        Factor("Z_v", "velocity", film[1]),
        Factor("Z_R", "roughness", film[2]),
        Factor("Z_W", "work hardening", hardening[0]),
        Factor("Z_X", "size", 1.0),
    )
    limit = stock.pitting_strength
    return Strength(
        limit * film[0] * film[1] * film[2] * hardening[0], limit * curve.static_factor * hardening[1], curve, factors
    )


def root_strength(rated: RatedMesh, duty: Duty, index: int, correction: Real) -> Strength:
    """``correction`` is the wheel's Y_S."""
    stock, reversal = duty.stocks[index], Factor("Y_M", "reversed bending", reversal_factor(duty, index))
    if not stock.has_life_curves:
        return Strength(stock.bending_strength * reversal.value, factors=(reversal,))
    group, limit = stock.data.group, stock.bending_strength * _TEST_GEAR * reversal.value
    yielding = stock.data.yield_strength.at(stock.hardness)
    notch, static_notch = root.notch_factors(group, yielding, rated.teeth[index].section.notch, correction)
    surface = root.surface_factor(group, duty.root_roughness[index])
    size = root.size_factor(group, rated.mesh.design.rack.module)
    factors = (
        Factor("Y_ST", "test gear", _TEST_GEAR),
        reversal,
        Factor("Y_δrelT", "notch sensitivity", notch),
        Factor("Y_RrelT", "surface", surface),
        Factor("Y_X", "size", size),
    )
    curve = ROOT_CURVES[group]
    return Strength(limit * notch * surface * size, limit * curve.static_factor * static_notch, curve, factors)
