"""The power that sliding loses in an involute mesh. It is P μ H_V: the power, the friction and the loss factor."""

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["friction", "kinematic_viscosity", "loss_factor", "oil_viscosity"]

# No real pair has more pairs of teeth in one section.
_MOST_PAIRS = 5
# Schlenk's law grows without bound as the speed falls. Oiled steel at rest has about this.
_BOUNDARY_FRICTION = 0.15
_OIL_DENSITY = 0.88


def loss_factor(approach: Real, recess: Real, teeth: Real, inverse_ratio: Real, base_helix: Real) -> Real:
    """Return the loss factor H_V for evenly shared load. The paths of approach and recess are in base pitches.

    The sliding is integrated. Where each path is under one pitch and both together over one, that is Ohlendorf's
    π (u + 1)(1 − ε + ε1² + ε2²)/(z1 u cos β_b).

    >>> round(float(loss_factor(0.8, 0.7, 20.0, 0.5, 0.0)), 6), round(np.pi * 1.5 * (1 - 1.5 + 0.64 + 0.49) / 20, 6)
    (0.14844, 0.14844)
    """
    whole, extra = np.divmod(approach + recess, 1)
    total: Real = 0.0
    for pitch in range(int(min(np.max(np.nan_to_num(whole)), _MOST_PAIRS)) + 1):
        # Twice the integral of |x|, at the ends of the stretch with one more pair in mesh, and of that with fewer.
        start, change, end = (x * np.abs(x) for x in (pitch - approach + step for step in (0, extra, 1)))
        total = total + (pitch <= whole) * (change - start) / (whole + 1)
        total = total + (pitch < whole) * (end - change) / np.maximum(whole, 1)
    factor: Real = np.pi * (1 + inverse_ratio) * total / (teeth * np.cos(base_helix))
    return factor


def kinematic_viscosity(grade: Real, temperature: Real) -> Real:
    """Return a mineral oil's viscosity ν in mm²/s, by Walther's law, from its ISO VG and °C. Its index is about 95.

    >>> round(float(kinematic_viscosity(220.0, 100.0)), 1)
    18.7
    """
    cool, hot = (np.log(np.log(viscosity + 0.7)) for viscosity in (grade, 0.562 * grade**0.65))
    along = np.log((temperature + 273.15) / 313.15) / np.log(373.15 / 313.15)
    viscosity: Real = np.exp(np.exp(cool + (hot - cool) * along)) - 0.7
    return viscosity


def oil_viscosity(grade: Real, temperature: Real) -> Real:
    """Return a mineral oil's dynamic viscosity η in mPa·s, from its ISO VG and °C."""
    return _OIL_DENSITY * kinematic_viscosity(grade, temperature)


def friction(normal_load: Real, sum_velocity: Real, curvature_radius: Real, viscosity: Real, roughness: Real) -> Real:
    """Return Schlenk's mean coefficient of friction μ for mineral oil, from N/mm, m/s, mm, mPa·s and Ra in µm."""
    severity = normal_load / np.maximum(sum_velocity * curvature_radius, 1e-12)
    mean: Real = np.minimum(0.048 * severity**0.2 * viscosity**-0.05 * roughness**0.25, _BOUNDARY_FRICTION)
    return mean
