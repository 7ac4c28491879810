"""The chambers between neighbouring first contacts, as a pump or motor. Areas are in mm², angles are orbit angles."""

import numpy as np
from scipy.special import ellipeinc

from gearwright.gears.trochoid.curves import Trochoid
from gearwright.numerics.arrays import Real, shape_of, steps

__all__ = ["area_swing", "chamber_area", "flow_ripple", "relative_flow"]


def _stretch_integral(shape: Trochoid, phase: Real) -> Real:
    """Return the integral of the stretch S over one pitch of the pins, centred on this phase."""
    k, half = shape.shortening, np.pi / shape.pins
    parameter = np.minimum(4 * k / (1 + k) ** 2, 1)
    upper, lower = (ellipeinc((np.pi - phase + end) / 2, parameter) for end in (half, -half))
    integral: Real = 2 * (1 + k) * (upper - lower)
    return integral


def chamber_area(shape: Trochoid, orbit: Real) -> Real:
    """Return how much larger a chamber is than at its smallest, which is at orbit angle 0.

    It is the integral of dA/dβ in docs/theory.md, for K < 1 and no clearance.
    """
    radius = shape.circle_radius
    bare = 2 * shape.shortening * radius**2 * np.sin(np.pi / shape.pins) * (1 - np.cos(orbit))
    stretch = _stretch_integral(shape, orbit) - _stretch_integral(shape, 0.0)
    area: Real = (bare - shape.side * shape.pin_radius * radius * stretch) / shape.lobes
    return area


def area_swing(shape: Trochoid) -> Real:
    """Return the difference between a chamber's largest area and its smallest."""
    return chamber_area(shape, np.pi)


def relative_flow(shape: Trochoid, orbit: Real) -> Real:
    """Return the flow as a share of its mean. Summed over the chambers, only the two sealing contacts remain."""
    pitch = 2 * np.pi / shape.pins
    near, far = (np.abs((angle + pitch / 2) % pitch - pitch / 2) for angle in (orbit, orbit + np.pi))
    long, short = (
        shape.circle_radius * shape.stretch(phase) - shape.side * shape.pin_radius for phase in (np.pi - far, near)
    )
    return (long**2 - short**2) / (2 * shape.lobes) * pitch / area_swing(shape)


def flow_ripple(shape: Trochoid) -> Real:
    """Return (max − min)/mean of the flow."""
    ripple: Real = np.ptp(relative_flow(shape, steps(0.0, np.pi / shape.pins, 65, shape_of(shape))), axis=0)
    return ripple
