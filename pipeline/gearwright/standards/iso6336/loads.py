"""The load factors of ISO 6336-1. Stiffness is in N/(mm·µm), and ``load`` is a force per face width, in N/mm."""

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = [
    "SUPERCRITICAL", "dynamic_factor", "face_load_factor", "face_load_root_factor", "helix_running_in",
    "initial_misalignment", "light_load_factor", "mesh_stiffness", "natural_relief", "pitch_running_in",
    "resonance_ratio", "resonance_start", "shaft_bending", "single_stiffness", "transverse_load_factors",
    "usual_crowning", "wheel_mass",
]  # fmt: skip

# The resonance ratios N at which the main resonance ends and the supercritical range begins.
_MAIN_RESONANCE, SUPERCRITICAL = 1.15, 1.5
# From the answer for a face that carries throughout, Newton's method has converged by then.
_NEWTON_STEPS = 14
_HARD = ("Eh", "IF", "NT", "NVc")


def single_stiffness(
    inverse_teeth: tuple[Real, Real], shifts: tuple[Real, Real], angle: Real, helix: Real, dedendum: Real
) -> Real:
    """Return the single stiffness c′ of ISO 6336-1, in N/(mm·µm), for solid steel wheels at full load.

    It takes 1/z_n, which is 0 for a ring or rack, the nominal shifts, and angles in radians.
    """
    (a, b), (x1, x2) = inverse_teeth, shifts
    flexibility = 0.04723 + 0.15551 * a + 0.25791 * b - 0.00635 * x1 - 0.11654 * x1 * a - 0.00193 * x2
    flexibility = flexibility - 0.24188 * x2 * b + 0.00529 * x1**2 + 0.00182 * x2**2
    rack = (1 + 0.5 * (1.2 - dedendum)) * (1 - 0.02 * (20 - np.degrees(angle)))
    stiffness: Real = 0.8 * rack * np.cos(helix) / flexibility
    return stiffness


def light_load_factor(load: Real) -> Real:
    """Return the factor of ISO 6336-1 that lowers the single stiffness c′ at loads below 100 N/mm."""
    return np.minimum(load / 100, 1) ** 0.25


def mesh_stiffness(single: Real, contact_ratio: Real) -> tuple[Real, Real]:
    """Return the mesh stiffnesses c_γα and c_γβ of ISO 6336-1, in N/(mm·µm), from the single stiffness c′."""
    transverse = single * (0.75 * contact_ratio + 0.25)
    return transverse, 0.85 * transverse


def _by_velocity(velocity: Real, above_five: float, above_ten: float) -> Real:
    return np.where(velocity > 10, above_ten, np.where(velocity > 5, above_five, np.inf))[()]


def pitch_running_in(group: str, pitting_limit: float, velocity: Real, deviation: Real) -> Real:
    """Return the running-in allowance y_α of ISO 6336-1: how much of a pitch deviation wears away, in µm."""
    if group in _HARD:
        return np.minimum(0.075 * deviation, 3)
    if group == "GG":
        return np.minimum(0.275 * deviation, _by_velocity(velocity, 22, 11))
    return np.minimum(160 / pitting_limit * np.minimum(deviation, _by_velocity(velocity, 80, 40)), deviation)


def helix_running_in(group: str, pitting_limit: float, velocity: Real, deviation: Real) -> Real:
    """Return the running-in allowance y_β of ISO 6336-1: how much of a misalignment wears away, in µm."""
    if group == "GG":
        return np.minimum(0.55 * deviation, _by_velocity(velocity, 45, 22))
    return np.minimum(2 * pitch_running_in(group, pitting_limit, velocity, deviation), deviation)


def natural_relief(pitting_limit: float) -> float:
    """Return the tip relief C_ay of ISO 6336-1 that running in produces, in µm, from σ_Hlim in MPa."""
    return (pitting_limit / 97 - 18.45) ** 2 / 18 + 1.5


def wheel_mass(density: float, mean_diameter: Real, bore: Real, base_diameter: Real) -> Real:
    """Return the mass m* of ISO 6336-1, per face width and on the line of action, in kg/mm, from kg/m³ and mm."""
    return np.pi * density * 1e-9 * (mean_diameter**4 - bore**4) / (8 * base_diameter**2)


def resonance_ratio(speed: Real, teeth: Real, reduced_mass: Real, stiffness: Real) -> Real:
    """Return the resonance ratio N of ISO 6336-1: the pinion's speed, in rpm, over that of the main resonance."""
    return speed * np.pi * teeth * np.sqrt(reduced_mass / stiffness) / 30_000


def resonance_start(load: Real) -> Real:
    """Return the resonance ratio N_S of ISO 6336-1 at which the main resonance begins, from the load in N/mm."""
    return 0.5 + 0.35 * np.sqrt(np.minimum(load / 100, 1))


def dynamic_factor(ratio: Real, start: Real, total_contact_ratio: Real, pitch: Real, form: Real, relief: Real) -> Real:
    """Return the dynamic factor K_v of ISO 6336-1, method B, from N, N_S, ε_γ and the parameters B_p, B_f and B_k."""
    total = np.maximum(total_contact_ratio, 2)
    c2, c3, c4, c6 = (
        np.where(total > 2, value, up_to_two)
        for value, up_to_two in (
            (0.57 / (total - 0.3), 0.34),
            (0.096 / (total - 1.56), 0.23),
            ((0.57 - 0.05 * total) / (total - 1.44), 0.90),
            (0.12 / (total - 1.74), 0.47),
        )
    )
    c7 = 0.875 + 0.125 * np.sin(np.pi * (np.clip(total_contact_ratio, 1.5, 2.5) - 2))
    below = 1 + ratio * (0.32 * pitch + c2 * form + c3 * relief)
    resonant, above = 1 + 0.32 * pitch + c2 * form + c4 * relief, 0.47 * pitch + c6 * form + c7
    beyond = np.clip((ratio - _MAIN_RESONANCE) / (SUPERCRITICAL - _MAIN_RESONANCE), 0, 1)
    return np.where(ratio <= start, below, resonant + (above - resonant) * beyond)[()]


def shaft_bending(load: Real, width: Real, diameter: Real, off_centre: Real = 0.0) -> Real:
    """Return f_sh of ISO 6336-1, method C, in µm: the misalignment by the bending and twist of the pinion's shaft.

    ``off_centre`` is K′ l s d1²/d_sh⁴, which is 0 for a pinion midway between its bearings.
    """
    return 0.023 * load * (np.abs(0.7 + off_centre) + 0.3) * (width / diameter) ** 2


def initial_misalignment(load: Real, bending: Real, slopes: tuple[Real, Real]) -> Real:
    """Return the misalignment F_βx before running in, by ISO 6336-1, method C, in µm, from f_sh and both f_Hβ."""
    return np.maximum(np.maximum(1.33 * bending + np.hypot(*slopes), 0.005 * load), 0.5 * np.maximum(*slopes))


def usual_crowning(bending: Real, slopes: tuple[Real, Real]) -> Real:
    """Return the crowning C_β that ISO 6336-1 suggests, in µm, from f_sh and both f_Hβ."""
    return np.clip((bending + 1.5 * np.maximum(*slopes)) / 2, 10, 40)


def _crowned_factor(tilt: Real, crown: Real) -> Real:
    """Return the peak load over the mean on independent springs, across the gap tilt y + 4 crown y² for |y| ≤ ½."""
    lowest = np.maximum(-tilt / (8 * crown), -0.5)
    least = tilt * lowest + 4 * crown * lowest**2
    level = 1 + crown / 3
    for _ in range(_NEWTON_STEPS):
        root = tilt + np.sqrt(tilt**2 + 16 * crown * level)
        start, end = np.maximum(-root / (8 * crown), -0.5), np.minimum(2 * level / root, 0.5)
        mean = level * (end - start) - tilt * (end**2 - start**2) / 2 - 4 * crown * (end**3 - start**3) / 3
        level = level - (mean - 1) / (end - start)
    found: Real = level - least
    return found


def face_load_factor(misalignment: Real, stiffness: Real, load: Real, crowning: Real = 0.0) -> Real:
    """Return the face load factor K_Hβ of ISO 6336-1, from F_βy and C_β in µm, and c_γβ.

    >>> [round(float(face_load_factor(tilt, 1.0, 1.0, crown)), 4) for tilt, crown in ((4.5, 0), (1, 0.6), (1, 3))]
    [3.0, 1.3042, 1.8899]
    """
    tilt = misalignment * stiffness / (2 * load)
    plain = np.where(tilt < 1, 1 + tilt, 2 * np.sqrt(tilt))[()]
    if not np.any(crowning):
        return plain
    return np.where(crowning > 0, _crowned_factor(2 * tilt, np.maximum(crowning, 1e-9) * stiffness / load), plain)[()]


def face_load_root_factor(face_load: Real, width_in_depths: Real) -> Real:
    """Return the root's face load factor K_Fβ of ISO 6336-1, from K_Hβ and the face width in tooth depths."""
    ratio = np.maximum(width_in_depths, 3)
    factor: Real = face_load ** (ratio**2 / (1 + ratio + ratio**2))
    return factor


def transverse_load_factors(
    deviation: Real, stiffness: Real, load: Real, contact_ratio: Real, overlap: Real, contact_ratio_factor: Real
) -> tuple[Real, Real]:
    """Return the transverse load factors K_Hα and K_Fα of ISO 6336-1.

    It takes the deviation that is left after running in, in µm, c_γα, and the load with K_v and K_Hβ, in N/mm.
    """
    total, relative = contact_ratio + overlap, stiffness * deviation / load
    spread = np.sqrt(2 * (np.maximum(total, 2) - 1) / np.maximum(total, 2))
    factor = np.minimum(total / 2, 1) * (0.9 + 0.4 * relative * spread)
    flank, root = total / (contact_ratio * contact_ratio_factor**2), total / (0.25 * contact_ratio + 0.75)
    return np.maximum(np.minimum(factor, flank), 1), np.maximum(np.minimum(factor, root), 1)
