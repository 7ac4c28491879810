"""The root factors of ISO 6336-3. Sizes are in modules, on the virtual spur gear, with the shift as cut."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real
from gearwright.standards.involute import involute

__all__ = [
    "RootSection", "external_section", "form_factor", "load_point", "notch_factors", "rack_load_point", "rack_section",
    "rim_factor", "ring_section", "size_factor", "stress_correction", "surface_factor",
]  # fmt: skip

# From 30°, Newton's method has converged by then for any tooth that exists.
_NEWTON_STEPS = 5
# A corner is no sharper than this, which keeps its stress finite.
_SHARPEST = 0.01
# fmt: off
# The slip-layer thickness ρ′ in mm, by yield strength in MPa.
_SLIP_LAYERS = {
    "St": {300: 0.0833, 400: 0.0445},
    **dict.fromkeys(("V", "GGG"), {500: 0.0281, 600: 0.0194, 800: 0.0064, 1000: 0.0014}),  # noqa: RUF024
    "Eh": {0: 0.003}, "IF": {0: 0.003}, "NT": {0: 0.1005}, "NVc": {0: 0.1005}, "GG": {0: 0.3124},
}
# Y_RrelT = a − b (Rz + 1)^c. The entries are a, b, c, and the factor for an Rz below 1.
_SURFACES = {
    "St":                                    (5.306, 4.203, 0.01,   1.07),
    **dict.fromkeys(("V", "GGG", "Eh", "IF"), (1.674, 0.529, 0.1,    1.12)),
    **dict.fromkeys(("NT", "NVc", "GG"),      (4.299, 3.259, 0.0058, 1.025)),
}
# Y_X = a − b m. The entries are a, b, and the least factor.
_SIZES = {
    **dict.fromkeys(("St", "V", "GGG"),        (1.03,  0.006, 0.85)),
    **dict.fromkeys(("Eh", "IF", "NT", "NVc"), (1.05,  0.01,  0.8)),
    "GG":                                      (1.075, 0.015, 0.7),
}
# fmt: on


class RootSection(NamedTuple):
    """The critical section of a tooth's root, by ISO 6336-3. Sizes are in modules."""

    chord: Real  # s_Fn
    fillet_radius: Real  # ρ_F
    height: Real  # along the tooth's middle: from the axis, or from a rack's datum line

    @property
    def notch(self) -> Real:
        """The notch parameter q_s of ISO 6336-3, which grows as the fillet gets sharper."""
        sharpness: Real = self.chord / (2 * np.maximum(self.fillet_radius, _SHARPEST))
        return sharpness


def _land(angle: Real, dedendum: Real, root_radius: Real) -> Real:
    """Return the auxiliary value E of ISO 6336-3: half the flat on the tool's tip, in modules."""
    land: Real = np.pi / 4 - dedendum * np.tan(angle) - (1 - np.sin(angle)) * root_radius / np.cos(angle)
    return land


def external_section(teeth: Real, shift: Real, angle: Real, dedendum: Real, root_radius: Real) -> RootSection:
    """Return an external wheel's critical section by ISO 6336-3: at the 30° tangent to the fillet that a rack cuts.

    >>> [round(float(size), 3) for size in external_section(18.0, 0.389, np.radians(20), 1.25, 0.38)[:2]]
    [2.132, 0.453]
    """
    g = root_radius - dedendum + shift
    h = 2 / teeth * (np.pi / 2 - _land(angle, dedendum, root_radius)) - np.pi / 3
    theta: Real = np.pi / 6
    for _ in range(_NEWTON_STEPS):
        tangent = np.tan(theta)
        theta = theta - (theta - 2 * g / teeth * tangent + h) / (1 - 2 * g / teeth * (1 + tangent**2))
    cosine = np.cos(theta)
    reach = g / cosine - root_radius
    return RootSection(
        teeth * np.sin(np.pi / 3 - theta) + 3**0.5 * reach,
        root_radius + 2 * g**2 / (cosine * (teeth * cosine**2 - 2 * g)),
        (teeth * np.cos(np.pi / 3 - theta) + reach) / 2,
    )


def ring_section(teeth: Real, shift: Real, angle: Real, dedendum: Real, rounding: Real) -> RootSection:
    """Return a ring's critical section, at the 60° tangent to a circular fillet.

    This is derived here: ISO 6336-3 assumes the fillet of a shaper cutter, which has less stress.
    """
    count = -teeth
    center = count / 2 - shift + dedendum - rounding
    base = count / 2 * np.cos(angle)
    half_gap = (np.pi / 2 - 2 * shift * np.tan(angle)) / count + involute(angle)
    land = np.maximum(half_gap - involute(np.arccos(np.minimum(base / center, 1))) - rounding / base, 0)
    bearing = np.pi / count - land
    return RootSection(
        2 * center * np.sin(bearing) - rounding, rounding, -center * np.cos(bearing) - rounding * 3**0.5 / 2
    )


def rack_section(shift: Real, angle: Real, dedendum: Real, root_radius: Real) -> RootSection:
    """Return a rack's critical section, as the limit of an external wheel's for infinitely many teeth."""
    chord = np.pi - 2 * _land(angle, dedendum, root_radius) - 3**0.5 * root_radius
    return RootSection(chord, root_radius, shift - dedendum + root_radius / 2)


def load_point(teeth: Real, shift: Real, angle: Real, addendum: Real, below_tip: Real) -> tuple[Real, Real]:
    """Return the load angle α_F, and where the load crosses the tooth's middle. ``below_tip`` is in base pitches."""
    base = teeth / 2 * np.cos(angle)
    tip_roll = np.sqrt(np.maximum((teeth / 2 + addendum) ** 2 - base**2, 0))
    roll = tip_roll - np.sign(teeth) * np.pi * np.cos(angle) * below_tip
    tangent = np.maximum(roll, 0) / np.abs(base)
    load_angle = tangent - (np.pi / 2 + 2 * shift * np.tan(angle)) / teeth - involute(angle)
    return load_angle, base / np.cos(load_angle)


def rack_load_point(shift: Real, angle: Real, addendum: Real, below_tip: Real) -> tuple[Real, Real]:
    """Return a rack's load angle α_F, and the height at which the load crosses the tooth's middle."""
    height = addendum - np.pi * np.sin(angle) * np.cos(angle) * below_tip
    return angle, height - (np.pi / 4 - (height - shift) * np.tan(angle)) * np.tan(angle)


def form_factor(section: RootSection, arm: Real, load_angle: Real, angle: Real) -> Real:
    """Return the form factor Y_F of ISO 6336-3 without f_ε, or Y_Fa for a load at the tip. The arm is in modules."""
    factor: Real = 6 * arm * np.cos(load_angle) / (section.chord**2 * np.cos(angle))
    return factor


def stress_correction(section: RootSection, arm: Real) -> Real:
    """Return the stress correction factor Y_S of ISO 6336-3, or Y_Sa for a load at the tip. Valid for q_s of 1 to 8."""
    slenderness = section.chord / arm
    factor: Real = (1.2 + 0.13 * slenderness) * section.notch ** (1 / (1.21 + 2.3 / slenderness))
    return factor


def rim_factor(backing: Real, *, ring: bool) -> Real:
    """Return the rim thickness factor Y_B of ISO 6336-3.

    ``backing`` is the rim under the root: in modules for a ring (valid from 1.75), else in tooth depths (from 0.5).
    """
    slope, reference, thick = (1.15, 8.324, 3.5) if ring else (1.6, 2.242, 1.2)
    return np.where(backing < thick, slope * np.log(reference / np.clip(backing, 1e-3, thick)), 1.0)[()]


def notch_factors(group: str, yield_strength: float, notch: Real, correction: Real) -> tuple[Real, Real]:
    """Return the notch sensitivity factor Y_δrelT of ISO 6336-3, for endurance and static load, from q_s and Y_S."""
    layers = _SLIP_LAYERS[group]
    slip = np.interp(yield_strength, list(layers), list(layers.values()))
    enduring = (1 + np.sqrt(slip * (1 + 2 * notch) / 5)) / (1 + np.sqrt(1.2 * slip))
    if group in ("St", "V", "GGG"):
        weight = 0.93 * (200 / yield_strength) ** 0.25 if group == "St" else 0.82 * (300 / yield_strength) ** 0.25
        return enduring, (1 + weight * (correction - 1)) / (1 + weight)
    slope, offset = (0.44, 0.12) if group in ("Eh", "IF") else (0.0, 1.0) if group == "GG" else (0.2, 0.6)
    return enduring, slope * correction + offset


def surface_factor(group: str, roughness: Real) -> Real:
    """Return the relative surface factor Y_RrelT of ISO 6336-3, for a roughness Rz of up to 40 µm."""
    a, b, exponent, polished = _SURFACES[group]
    return np.where(roughness < 1, polished, a - b * (roughness + 1) ** exponent)[()]


def size_factor(group: str, module: Real) -> Real:
    """Return the root's size factor Y_X of ISO 6336-3, from the module in mm."""
    a, b, least = _SIZES[group]
    return np.clip(a - b * module, least, 1)
