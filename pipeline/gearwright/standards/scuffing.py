"""Scuffing by the flash and the integral temperature (ISO/TS 6336-20 and -21, at second hand).

The formulas are those for steel flanks that have run in, and dip in a mineral oil. Temperatures are in °C, loads in
N/mm, lengths in mm, velocities in m/s, the viscosity η in mPa·s and the roughness Ra in µm.
"""

import numpy as np

from gearwright.numerics.arrays import Flag, Real
from gearwright.standards.mesh_loss import kinematic_viscosity

__all__ = [
    "approach_factor", "contact_ratio_term", "flash_friction", "flash_limit", "helical_load_factor",
    "integral_friction", "integral_limit", "load_share", "pressure_angle_factor", "thermal_factor", "tip_relief_factor",
    "viscosity",
]  # fmt: skip

# B, the thermal contact coefficient of steel, in N/(mm·√s·K).
_STEEL_CONTACT = 13.78
# The pinion's torque in N·m at each load stage of the FZG test A/8.3/90, from stage 6 on.
_FZG_TORQUES = (135.3, 183.4, 239.3, 302.0, 372.6, 450.1, 534.5, 626.9, 714.2)
_FIRST_STAGE = 6
# Up to this overlap ratio teeth share the load as spur teeth do, and from that one as helical teeth.
_LIKE_SPUR, _FULLY_HELICAL = 0.8, 1.2


def viscosity(grade: Real, temperature: Real) -> Real:
    """Return the dynamic viscosity η of a mineral oil with a density of 890 kg/m³ at 15 °C."""
    return kinematic_viscosity(grade, temperature) * (890 - 0.7 * (temperature - 15)) / 1000


def thermal_factor(contact_modulus: Real) -> Real:
    """Return the thermal flash factor X_M, from Hertz's contact modulus E* in MPa.

    >>> round(float(thermal_factor(206_000 / 0.91 / 2)), 2)
    50.06
    """
    factor: Real = 1000**0.5 * (2 * contact_modulus) ** 0.25 / _STEEL_CONTACT
    return factor


def helical_load_factor(total_contact_ratio: Real) -> Real:
    """Return K_Bγ, by which helical teeth scuff sooner."""
    total = np.clip(total_contact_ratio, 2, 3.5)
    found: Real = 1 + 0.2 * np.sqrt((total - 2) * (5 - total))
    return found


def integral_friction(load: Real, sum_velocity: Real, radius: Real, oil: Real, roughness: Real) -> Real:
    """Return the integral method's mean friction μ. ``radius`` is the relative one at the pitch point, normal."""
    friction: Real = 0.045 * (load / (sum_velocity * radius)) ** 0.2 * oil**-0.05 * 2.2 * (roughness / radius) ** 0.25
    return friction


def flash_friction(load: Real, sum_velocity: Real, radius: Real, oil: Real, roughness: Real) -> Real:
    """Return the flash method's mean friction μ. Running in leaves 0.6 of the roughness."""
    friction: Real = 0.06 * (load / (sum_velocity * radius)) ** 0.2 * oil**-0.05 * (0.6 * roughness) ** 0.25
    return friction


def pressure_angle_factor(angle: Real, transverse_angle: Real, working_angle: Real, helix: Real) -> Real:
    """Return X_αβ. Angles are in radians."""
    above = (np.sin(working_angle) * np.cos(angle) * np.cos(helix)) ** 0.25
    factor: Real = 1.22 * above / np.sqrt(np.cos(working_angle) * np.cos(transverse_angle))
    return factor


def approach_factor(approach: Real, recess: Real) -> Real:
    """Return X_Q, which is below 1 where most of the contact lies before the pitch point."""
    return np.clip(1.4 - 4 / 15 * approach / np.maximum(recess, 1e-9), 0.6, 1)


def tip_relief_factor(share: Real, longer: Real) -> Real:
    """Return X_Ca, from the relief as a share of C_eff and the longer of approach and recess, in base pitches."""
    return 1 + (0.06 + 0.18 * share) * longer + (0.02 + 0.69 * share) * longer**2


def contact_ratio_term(approach: Real, recess: Real) -> Real:
    """Return X_ε ε1, which stays finite where the pinion's addendum carries nothing. The paths are in base pitches."""
    high, low, total = np.maximum(approach, recess), np.minimum(approach, recess), approach + recess
    cases = (
        (total < 1, high**2 + low**2),
        (total >= 2, 0.44 * high**2 + 0.59 * low**2 + 0.3 * (high - low) - 0.15 * high * low),
        (high >= 1, 0.18 * high**2 + 0.7 * low**2 + 0.82 * high - 0.52 * low - 0.3 * high * low),
    )
    usual = 0.7 * (high**2 + low**2) - 0.22 * total + 0.52 - 0.6 * high * low
    term: Real = np.select([case for case, _ in cases], [value for _, value in cases], usual)[()] / (2 * total)
    return term


def integral_limit(stage: Real, grade: Real, welding: Real) -> Real:
    """Return the integral temperature ϑ_intS at which an oil of this FZG stage and ISO VG scuffs. ``welding`` is X_W.

    >>> round(float(integral_limit(14.0, 220.0, 1.0)), 2)
    455.17
    """
    stages = _FIRST_STAGE + np.arange(len(_FZG_TORQUES))
    torque = np.where(stage < _FIRST_STAGE, 3.726 * stage**2, np.interp(stage, stages, _FZG_TORQUES))[()]
    limit: Real = 80 + torque * (0.23 + 0.3 * welding * (100 / grade) ** 0.02)
    return limit


def flash_limit(stage: Real, oil: Real, welding: Real) -> Real:
    """Return the contact temperature ϑ_S at which an oil of this FZG stage scuffs. ``welding`` is X_W."""
    limit: Real = 80 + (0.85 + 1.4 * welding) * oil**-0.05 * stage**2
    return limit


def load_share(into: Real, at_end: Real, contact_ratio: Real, overlap: Real, grade: Real, *, relieved: Flag) -> Real:
    """Return the load sharing factor X_Γ.

    ``into`` is the distance from the nearer end of the path, over the length of the double contact. ``at_end`` is 1 at
    the very ends, and falls to 0 where the buttressing does. ``relieved`` says that a relief suits the load.
    """
    helical = np.clip((overlap - _LIKE_SPUR) / (_FULLY_HELICAL - _LIKE_SPUR), 0, 1)
    # The ends of a slanting line of contact are buttressed by the unloaded tooth beside them.
    more_as_spur, more = 0.3 * np.minimum(overlap, _LIKE_SPUR), 0.3
    as_spur = np.where(into < 1, (np.maximum(grade, 7) - 3) / 12 + into / 3, 1.0) * (1 + more_as_spur * at_end)
    plain = (1 - helical) * as_spur + helical * (1 + more * at_end) / contact_ratio
    if not np.any(relieved):
        return np.asarray(plain)[()]
    eased = (1 - helical) * np.minimum(into, 1) + helical * 2 * np.minimum(2 * into, 1) / (contact_ratio + 1)
    found: Real = np.where(relieved, eased, plain)[()]
    return found
