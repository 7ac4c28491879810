"""What differs between the 2006 and 2019 editions of ISO 6336. A pair is rated wholly by one of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["EDITIONS", "Edition", "helix_root_factor_2006"]

_STEEPEST = np.radians(30)


def helix_root_factor_2006(helix: Real, overlap: Real) -> Real:
    """Return the helix angle factor Y_β of ISO 6336-3:2006 and DIN 3990. The helix angle is in radians.

    >>> round(float(helix_root_factor_2006(np.radians(10), 1.42)), 3)
    0.917
    """
    factor: Real = 1 - np.minimum(overlap, 1) * np.degrees(np.minimum(helix, _STEEPEST)) / 120
    return factor


def _helix_root_factor_2019(helix: Real, overlap: Real) -> Real:
    factor: Real = helix_root_factor_2006(helix, overlap) / np.cos(np.minimum(helix, _STEEPEST)) ** 3
    return factor


def _load_distribution_2019(virtual_contact_ratio: Real, overlap: Real) -> Real:
    """Return the load distribution factor f_ε of ISO 6336-3:2019, which is part of the form factor Y_F."""
    fraction, deep = np.minimum(overlap, 1), virtual_contact_ratio >= 2
    factor = np.sqrt((1 - fraction) / np.where(deep, 2, 1) + fraction / virtual_contact_ratio)
    return np.where(deep & (fraction == 0), 0.7, factor)[()]


class Edition(NamedTuple):
    title: str
    tolerances: int  # the edition of ISO 1328-1
    helix_root_factor: Callable[[Real, Real], Real]
    load_distribution: Callable[[Real, Real], Real]
    flank_correction: float | None  # f_ZCa of uncorrected flanks; None where the edition has no such factor
    runs_in_from_pitch: bool  # K_Hα takes y_α from f_pb, and not from the larger of f_pb and f_fα


EDITIONS = {
    "iso6336_2019": Edition("ISO 6336:2019", 2013, _helix_root_factor_2019, _load_distribution_2019, 1.2, False),
    "iso6336_2006": Edition("ISO 6336:2006", 1995, helix_root_factor_2006, lambda *_: 1.0, None, True),
}
