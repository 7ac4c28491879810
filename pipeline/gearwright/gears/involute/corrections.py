"""Tip relief and crowning: what is asked for, and what is ground off the flanks. Amounts are in µm."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["EXPONENTS", "NO_CORRECTIONS", "NO_RELIEF", "AskedCorrections", "Relief"]

EXPONENTS = {"linear": 1.0, "parabolic": 2.0}


class Relief(NamedTuple):
    """A tip relief. Both its sizes are taken along the transverse line of action, as a profile tester does."""

    amount: Real = 0.0  # at the tip
    length: Real = 0.0  # the roll length from the tip to where it begins, in mm
    exponent: Real = 1.0
    is_estimate: bool = False  # the amount is a closed form's, and the loaded contact is still to choose it

    def gap(self, below_tip: Real) -> Real:
        """Return what is missing from the involute, in µm, at a roll length back from the tip.

        >>> float(Relief(20.0, 4.0, 2.0).gap(2.0))
        5.0
        """
        gap: Real = self.amount * np.clip(1 - below_tip / np.maximum(self.length, 1e-9), 0, 1) ** self.exponent
        return gap

    @property
    def shape(self) -> str:
        return next(name for name, exponent in EXPONENTS.items() if exponent == self.exponent)


class AskedCorrections(NamedTuple):
    """One wheel's corrections as the designer gives them. None is no correction, and NaN one that is to be chosen."""

    relief: Real | None = None
    length: Real | str = "long"  # or "short"
    shape: str | None = None
    crowning: Real | None = None

    @property
    def chooses_relief(self) -> bool:
        return self.relief is not None and bool(np.isnan(self.relief).any())

    @property
    def chooses_crowning(self) -> bool:
        return self.crowning is not None and bool(np.isnan(self.crowning).any())

    @property
    def is_chosen(self) -> bool:
        return self.chooses_relief or self.chooses_crowning

    @property
    def is_empty(self) -> bool:
        return self.relief is None and self.crowning is None


NO_RELIEF, NO_CORRECTIONS = Relief(), AskedCorrections()
