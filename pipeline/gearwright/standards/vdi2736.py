"""Plastic wheels by VDI 2736 part 2, from secondary sources. Units are mm, MPa and °C."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = [
    "HOTTEST", "Pairing", "contact_ratio_factor", "deflection", "flank_strength", "pairing", "root_strength",
    "temperature_rise", "wear",
]  # fmt: skip

# The strengths are not known above this temperature.
HOTTEST = 120.0
# Below this temperature and this number of cycles, the strengths are taken as constant.
_COLDEST, _FEWEST_CYCLES = 20.0, 1e5
# The thermal resistance R of a closed housing, in K·m²/W.
_CLOSED_HOUSING = 0.06
_DRY_FRICTION = {("pom",): 0.20, ("pa66",): 0.20, ("pom", "pom"): 0.28, ("pa66", "pa66"): 0.40, ("pa66", "pom"): 0.18}


class Pairing(NamedTuple):
    """The coefficients of friction, heating and wear for two materials and their lubricant."""

    friction: float
    root_heating: float  # the heat transfer coefficient k
    flank_heating: float
    wear_coefficient: float  # in 10⁻⁶ mm³/(N·m)


def pairing(plastics: tuple[str, ...], lubricant: str) -> Pairing:
    """Return the coefficients of VDI 2736 for a plastic on metal, or two plastics, in ``oil``, ``grease`` or ``dry``.

    The friction in grease is recalled, and so are the wear coefficients: the two ends of dry POM's range on steel.
    A plastic that the guideline lacks gets POM's.
    """
    if lubricant == "oil":
        return Pairing(0.04, 0.0, 0.0, 1.0)
    heating = (900.0, 6300.0) if len(plastics) == 1 else (2148.0, 9000.0)
    if lubricant == "grease":
        return Pairing(0.09, *heating, 1.0)
    known = sorted(name if (name,) in _DRY_FRICTION else "pom" for name in plastics)
    return Pairing(_DRY_FRICTION[tuple(known)], *heating, 3.4)


def contact_ratio_factor(contact_ratio: Real) -> Real:
    """Return the root's contact ratio factor Y_ε of VDI 2736-2, for a load at the tip."""
    return 0.25 + 0.75 / np.maximum(contact_ratio, 1)


def temperature_rise(
    loss: Real, heating: float, width: Real, teeth: Real, velocity: Real, module: Real, housing_area: Real
) -> Real:
    """Return the steady temperature rise of VDI 2736-2 in K, from the loss in W. The area is in m², or NaN if open."""
    tooth = heating / (width * teeth * np.maximum(velocity * module, 1e-12) ** 0.75)
    rise: Real = loss * (tooth + np.nan_to_num(_CLOSED_HOUSING / housing_area))
    return rise


def _within_range(temperature: Real, cycles: Real) -> tuple[Real, Real]:
    return np.clip(temperature, _COLDEST, HOTTEST), np.maximum(cycles, _FEWEST_CYCLES)


def root_strength(plastic: str, temperature: Real, cycles: Real) -> Real:
    """Return the root's fatigue strength σ_FlimN of VDI 2736-2, in MPa, at a temperature in °C.

    >>> round(float(root_strength("pom", 20.0, 1e5)), 1)
    65.0
    """
    heat, count = _within_range(temperature, cycles)
    if plastic == "pom":
        return np.maximum(26 - 0.0025 * heat**2 + 400 * count**-0.2, 0)
    strength: Real = 30 - 0.22 * heat + (4600 - 900 * heat**0.3) * count ** (-1 / 3)
    return strength


def flank_strength(plastic: str, lubricant: str, temperature: Real, cycles: Real) -> Real | None:
    """Return the flank's fatigue strength σ_HlimN of VDI 2736-2, in MPa; None for all but lubricated PA66."""
    heat, count = _within_range(temperature, cycles)
    if plastic != "pa66" or lubricant == "dry":
        return None
    strength: Real = 36 - 0.0012 * heat**2 + (1000 - 0.025 * heat**2) * count**-0.21
    return strength


def wear(work: Real, loss_factor: Real, coefficient: Real, flank_area: Real) -> Real:
    """Return the mean wear W_m of VDI 2736-2 in mm, from the lifetime's work in N·m and all active flanks' mm²."""
    return work * loss_factor * coefficient * 1e-6 / flank_area


def deflection(force: Real, moduli: tuple[Real, Real], width: Real, helix: Real) -> Real:
    """Return the deflection λ of a tooth's tip by VDI 2736-2, in mm, from N, MPa, mm and radians.

    >>> round(float(deflection(307.7, (210000.0, 4156.0), 15.0, 0.0)), 3)
    0.038
    """
    bent: Real = 7.5 * force * (1 / moduli[0] + 1 / moduli[1]) / (width * np.cos(helix))
    return bent
