"""The involute's basic formulas (source A in docs/theory.md). Angles are in radians."""

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = [
    "inverse_involute",
    "involute",
    "largest_root_radius",
    "min_shift",
    "min_teeth",
    "roll_at",
    "shift_from_span",
]


def involute(angle: Real) -> Real:
    """Return the involute function inv α = tan α − α of an angle in radians.

    >>> round(float(involute(np.radians(20))), 6)
    0.014904
    """
    return np.tan(angle) - angle


def inverse_involute(value: Real) -> Real:
    """Return the angle α, in radians, for which inv α has this value; NaN where the value is not positive.

    >>> round(float(np.degrees(inverse_involute(0.014904384))), 5)
    20.0
    """
    value = np.where(value > 0, value, np.nan)[()]
    # Newton's method on the tangent, in which the function is convex.
    tangent = np.cbrt(3 * value) + 0.7 * value
    for _ in range(4):
        tangent = tangent - (tangent - np.arctan(tangent) - value) * (1 + 1 / tangent**2)
    angle: Real = np.arctan(tangent)
    return angle


def roll_at(radius: Real, base_radius: Real) -> Real:
    """Return the involute's radius of curvature ρ at a radius: negative for a ring, zero inside the base circle."""
    return np.copysign(np.sqrt(np.maximum(radius**2 - base_radius**2, 0)), base_radius)


def min_shift(teeth: Real, transverse_angle: Real, depth: Real, helix: Real = 0.0) -> Real:
    """Return the least shift x_min without undercut, for a rack that is straight for ``depth`` modules.

    >>> round(float(min_shift(12, np.radians(20), 1)), 3)
    0.298
    """
    shift: Real = depth - teeth * np.sin(transverse_angle) ** 2 / (2 * np.cos(helix))
    return shift


def min_teeth(shift: Real, transverse_angle: Real, depth: Real, helix: Real = 0.0) -> Real:
    """Return the least tooth count z_min without undercut, for a rack that is straight for ``depth`` modules.

    >>> round(float(min_teeth(0, np.radians(20), 1)), 1)
    17.1
    """
    teeth: Real = 2 * (depth - shift) * np.cos(helix) / np.sin(transverse_angle) ** 2
    return teeth


def largest_root_radius(pressure_angle: Real, dedendum: Real) -> Real:
    """Return the largest radius ρ, in modules, that fits the rack's tip. It is negative if the rack is pointed.

    >>> round(float(largest_root_radius(np.radians(25), 1.25)), 3)
    0.318
    """
    radius: Real = (
        (np.pi / 4 - dedendum * np.tan(pressure_angle)) * np.cos(pressure_angle) / (1 - np.sin(pressure_angle))
    )
    return radius


def shift_from_span(span: Real, spanned: Real, teeth: Real, module: Real, angle: Real, transverse_angle: Real) -> Real:
    """Return the shift x, as cut, of an external wheel with this span over ``spanned`` teeth. The module is normal.

    >>> round(float(shift_from_span(21.170, 6, 52, 1.25, np.radians(20), np.radians(20))), 3)
    -0.042
    """
    unshifted = module * np.cos(angle) * (np.pi * (spanned - 0.5) + teeth * involute(transverse_angle))
    shift: Real = (span - unshifted) / (2 * module * np.sin(angle))
    return shift
