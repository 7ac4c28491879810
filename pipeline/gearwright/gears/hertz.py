"""Hertz stress of a line contact."""

from dataclasses import dataclass

import numpy as np

from gearwright.gears.keys import number, numbers
from gearwright.geometry.arrays import Array
from gearwright.records.results import Keys

__all__ = ["Load", "hertz_stress"]


@dataclass(frozen=True, eq=False)
class Load:
    torque: Array  # N·mm; NaN if not given
    face_width: Array
    contact_modulus: Array  # E*

    @classmethod
    def of(cls, keys: Keys) -> "Load":
        materials = zip(numbers(keys["youngs_modulus"]), numbers(keys["poisson_ratio"]), strict=True)
        compliance = sum((1 - poisson**2) / modulus for modulus, poisson in materials)
        return cls(1000 * number(keys.get("torque")), number(keys.get("face_width")), 1 / compliance)


def hertz_stress(force_per_length: Array, relative_curvature: Array, contact_modulus: Array) -> Array:
    """Peak pressure between two cylinders, in MPa from N/mm, 1/mm and MPa.

    >>> round(float(hertz_stress(100.0, 0.1, 115385.0)))
    606
    """
    return np.sqrt(force_per_length * contact_modulus * relative_curvature / np.pi)
