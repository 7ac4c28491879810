"""VDI 2736 part 2, at second hand: plastic wheels. Lengths are in mm, stresses in MPa and temperatures in °C."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = [
    "HOTTEST", "Pairing", "contact_ratio_factor", "deflection", "flank_strength", "pairing", "root_strength",
    "temperature_rise", "wear",
]  # fmt: skip

# The strengths are not known beyond this.
HOTTEST = 120.0
# Nor do their formulas go on rising in the cold, or for very few cycles.
_COLDEST, _FEWEST_CYCLES = 20.0, 1e5
# R, in K·m²/W.
_CLOSED_HOUSING = 0.06
_DRY_FRICTION = {("pom",): 0.20, ("pa66",): 0.20, ("pom", "pom"): 0.28, ("pa66", "pa66"): 0.40, ("pa66", "pom"): 0.18}


class Pairing(NamedTuple):
    friction: float
    root_heating: float  # k
    flank_heating: float
    wear_coefficient: float  # in 10⁻⁶ mm³/(N·m)


def pairing(plastics: tuple[str, ...], lubricant: str) -> Pairing:
    """For one plastic on metal, or two on each other, in ``oil``, in ``grease`` or ``dry``.

    The friction in grease is recalled, and so are the wear coefficients: the two ends of dry POM's range on steel.
    """
    if lubricant == "oil":
        return Pairing(0.04, 0.0, 0.0, 1.0)
    heating = (900.0, 6300.0) if len(plastics) == 1 else (2148.0, 9000.0)
    return (
        Pairing(0.09, *heating, 1.0)
        if lubricant == "grease"
        else Pairing(_DRY_FRICTION[tuple(sorted(plastics))], *heating, 3.4)
    )


def contact_ratio_factor(contact_ratio: Real) -> Real:
    """Y_ε, for a load at the tip."""
    return 0.25 + 0.75 / np.maximum(contact_ratio, 1)


def temperature_rise(
    loss: Real, heating: float, width: Real, teeth: Real, velocity: Real, module: Real, housing_area: Real
) -> Real:
    """In running without pause, from the loss in W. The area is in m², and NaN for an open drive."""
    tooth = heating / (width * teeth * np.maximum(velocity * module, 1e-12) ** 0.75)
    rise: Real = loss * (tooth + np.nan_to_num(_CLOSED_HOUSING / housing_area))
    return rise


def _known(temperature: Real, cycles: Real) -> tuple[Real, Real]:
    return np.clip(temperature, _COLDEST, HOTTEST), np.maximum(cycles, _FEWEST_CYCLES)


def root_strength(plastic: str, temperature: Real, cycles: Real) -> Real:
    """σ_FlimN.

    >>> round(float(root_strength("pom", 20.0, 1e5)), 1)
    65.0
    """
    heat, count = _known(temperature, cycles)
    if plastic == "pom":
        return np.maximum(26 - 0.0025 * heat**2 + 400 * count**-0.2, 0)
    strength: Real = 30 - 0.22 * heat + (4600 - 900 * heat**0.3) * count ** (-1 / 3)
    return strength


def flank_strength(plastic: str, lubricant: str, temperature: Real, cycles: Real) -> Real | None:
    """σ_HlimN; None where there are no data, which is for all but lubricated PA66."""
    heat, count = _known(temperature, cycles)
    if plastic != "pa66" or lubricant == "dry":
        return None
    strength: Real = 36 - 0.0012 * heat**2 + (1000 - 0.025 * heat**2) * count**-0.21
    return strength


def wear(work: Real, loss_factor: Real, coefficient: Real, flank_area: Real) -> Real:
    """The mean depth, from the work that the mesh passes on in its life, in N·m, and the active area of all teeth."""
    return work * loss_factor * coefficient * 1e-6 / flank_area


def deflection(force: Real, moduli: tuple[Real, Real], width: Real, helix: Real) -> Real:
    """Of a tooth's tip.

    >>> round(float(deflection(307.7, (210000.0, 4156.0), 15.0, 0.0)), 3)
    0.038
    """
    bent: Real = 7.5 * force * (1 / moduli[0] + 1 / moduli[1]) / (width * np.cos(helix))
    return bent
