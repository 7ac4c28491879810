"""Line contact between two elastic cylinders: Hertz's pressure, and Palmgren's approach."""

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["contact_modulus", "hertz_stress", "line_compliance"]


def contact_modulus(moduli: tuple[Real, Real], poisson_ratios: tuple[Real, Real]) -> Real:
    """Return Hertz's contact modulus E*, in the unit of the two Young's moduli.

    >>> round(contact_modulus((210000.0, 210000.0), (0.3, 0.3)))
    115385
    """
    return 1 / sum((1 - poisson**2) / modulus for modulus, poisson in zip(moduli, poisson_ratios, strict=True))


def hertz_stress(force_per_length: Real, relative_curvature: Real, modulus: Real) -> Real:
    """Return Hertz's peak pressure in MPa, from N/mm, 1/mm and E* in MPa. The contact must be narrow beside both radii.

    >>> round(float(hertz_stress(100.0, 0.1, 115385.0)))
    606
    """
    return np.sqrt(force_per_length * modulus * relative_curvature / np.pi)


def line_compliance(length: Real, modulus: Real) -> Real:
    """Return the compliance c of Palmgren's law δ = c F^0.9, in mm, N and MPa. It is steel's, scaled by E*.

    >>> round(1000 * line_compliance(10.0, 115385.0) * 1000**0.9, 2)  # µm under 1 kN
    3.05
    """
    compliance: Real = 3.84e-5 * (115385 / modulus) ** 0.9 / length**0.8
    return compliance
