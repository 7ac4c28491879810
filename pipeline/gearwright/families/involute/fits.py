"""The bands within which the teeth's thickness and the centre distance are made."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gearwright.families.involute.key_rules import tooth_fits
from gearwright.model.keys import both, number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, look_up
from gearwright.standards import din3967, iso286

__all__ = ["Fit"]


def _allowances(fit: Any, diameter: Real) -> tuple[Real, Real]:
    if isinstance(fit, str):
        return both([look_up(din3967.DIAMETERS, ends, diameter) for ends in zip(*din3967.allowances(fit), strict=True)])
    return (fit["upper"], fit["lower"]) if fit else (0.0, 0.0)


@dataclass(frozen=True, eq=False)
class Fit:
    allowances: tuple[tuple[Real, Real], tuple[Real, Real]]  # each wheel's upper and lower, in mm of normal thickness
    centers: Any  # a js field, or the ± itself

    @classmethod
    def of(cls, keys: Keys, diameters: tuple[Real, Real]) -> "Fit | None":
        if keys.get("tooth_fit") is None and keys.get("center_fit") is None:
            return None
        allowances = both([_allowances(*each) for each in zip(tooth_fits(keys), diameters, strict=True)])
        return cls(allowances, keys.get("center_fit"))

    def center_allowance(self, distance: Real) -> Real:
        if isinstance(self.centers, str):
            return look_up(iso286.SIZES, iso286.symmetric_allowances(self.centers), np.abs(distance))
        return np.nan_to_num(number(self.centers))
