"""The factors of ISO 6336-2, which rates the flanks against pitting."""

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = [
    "contact_ratio_factor", "elasticity_factor", "film_factors", "single_contact_factor", "work_hardening_factors",
    "zone_factor",
]  # fmt: skip


def zone_factor(base_helix: Real, transverse_angle: Real, working_angle: Real) -> Real:
    """Return the zone factor Z_H of ISO 6336-2, for the flanks' curvature at the pitch point. Angles are in radians.

    >>> round(float(zone_factor(0, np.radians(20), np.radians(20))), 3)
    2.495
    """
    factor: Real = np.sqrt(2 * np.cos(base_helix) / (np.cos(transverse_angle) ** 2 * np.tan(working_angle)))
    return factor


def elasticity_factor(contact_modulus: Real) -> Real:
    """Return the elasticity factor Z_E of ISO 6336-2, in √MPa, from the contact modulus E* in MPa."""
    return np.sqrt(contact_modulus / np.pi)


def contact_ratio_factor(contact_ratio: Real, overlap: Real) -> Real:
    """Return the contact ratio factor Z_ε of ISO 6336-2, from the transverse and overlap ratios ε_α and ε_β."""
    fraction = np.minimum(overlap, 1)
    factor: Real = np.sqrt((4 - contact_ratio) * (1 - fraction) / 3 + fraction / contact_ratio)
    return factor


def single_contact_factor(curvature_ratio: Real, overlap: Real, flank_correction: Real) -> Real:
    """Return the single pair contact factor Z_B or Z_D of ISO 6336-2.

    ``curvature_ratio`` is its M²: the relative curvature at the inner point of single contact over the pitch point's.
    """
    fraction = np.minimum(overlap, 1)
    factor: Real = (1 - fraction) * np.sqrt(np.maximum(curvature_ratio, 1)) + fraction * np.sqrt(flank_correction)
    return factor


def film_factors(
    softer_limit: float, viscosity: Real, velocity: Real, roughness: Real, curvature_radius: Real
) -> tuple[Real, Real, Real]:
    """Return the lubricant, velocity and roughness factors Z_L, Z_v and Z_R of ISO 6336-2.

    It takes the pair's lower σ_Hlim in MPa, ν40 in mm²/s, the speed in m/s, the mean Rz in µm and ρ_C in mm.

    >>> [round(float(factor), 5) for factor in film_factors(1500, 320.0, 2.6642, 6.0, 21.8537)]
    [1.04739, 0.96911, 0.96599]
    """
    # The line from 850 to 1200 MPa does not quite meet the standard's constants at its ends, so it is not clipped.
    c = 0.83 if softer_limit < 850 else 0.91 if softer_limit > 1200 else softer_limit / 4375 + 0.6357
    exponent = min(max(0.32 - 0.0002 * softer_limit, 0.08), 0.15)
    lubricant = c + 4 * (1 - c) / (1.2 + 134 / viscosity) ** 2
    speed = c + 0.02 + 2 * (0.98 - c) * np.sqrt(velocity / (0.8 * velocity + 32))
    return lubricant, speed, (3 / (roughness * np.cbrt(10 / curvature_radius))) ** exponent


def work_hardening_factors(
    hardness: float, roughness: Real, hard_roughness: Real, curvature_radius: Real, viscosity: Real, velocity: Real
) -> tuple[Real, float]:
    """Return the work hardening factor Z_W of ISO 6336-2, for endurance and for static load.

    It applies to a soft steel wheel against a surface-hardened one. Units are HB, µm, mm, mm²/s and m/s.
    """
    above = min(max(hardness, 130), 470) - 130
    film = np.maximum(viscosity * velocity / 1500, 1e-9) ** 0.33
    equivalent = hard_roughness * (10 / curvature_radius) ** 0.33 * (hard_roughness / roughness) ** 0.66 / film
    return np.maximum((1.2 - above / 1700) * (3 / np.clip(equivalent, 3, 16)) ** 0.15, 1), 1.05 - above / 6800
