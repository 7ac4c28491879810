"""Flank tolerances, from transcriptions of ISO 1328-1. They are in µm, from sizes in mm."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["SCOPES", "Tolerances", "drawing_tolerances", "runout", "tolerances"]

# The 1995 edition gives one tolerance to each band between these edges.
_MODULE_BANDS = (0.5, 2, 3.5, 6, 10, 16, 25, 40, 70)
_DIAMETER_BANDS = (5, 20, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6000, 8000, 10000)
_WIDTH_BANDS = (4, 10, 20, 40, 80, 160, 250, 400, 650, 1000)
# The ranges of module, reference diameter and face width that each edition covers.
SCOPES = {1995: ((0.5, 70), (5, 10_000), (4, 1000)), 2013: ((0.5, 70), (5, 15_000), (4, 1200))}
# The runout tolerance as a share of the cumulative pitch tolerance.
_RUNOUT_SHARE = 0.9


class Tolerances(NamedTuple):
    pitch: Real  # f_pt
    profile_form: Real  # f_fα
    helix_slope: Real  # f_Hβ


def _round_half_up(value: Real) -> Real:
    step = np.where(value > 10, 1.0, np.where(value >= 5, 0.5, 0.1))
    rounded: Real = np.floor(value / step + 0.5 + 1e-9) * step
    return rounded


def _band_mean(size: Real, edges: tuple[float, ...]) -> Real:
    bounds = np.array(edges, dtype=float)
    means = np.sqrt(bounds[:-1] * bounds[1:])
    mean: Real = means[np.searchsorted(bounds[1:-1], size - 1e-9)]
    return mean


def _of_grade(grade: Real, grade_5: Real) -> Real:
    return _round_half_up(grade_5 * 2 ** ((grade - 5) / 2))


def _grade_5_of_2013(m: Real, d: Real, b: Real) -> tuple[Real, Real, Real]:
    """Return the unrounded tolerances of grade 5 in the 2013 edition, in the order of ``Tolerances``."""
    return 0.001 * d + 0.4 * m + 5, 0.55 * m + 5, 0.05 * d**0.5 + 0.35 * b**0.5 + 4


def tolerances(edition: int, grade: Real, module: Real, diameter: Real, width: Real) -> Tolerances:
    """Return the tolerances f_pt, f_fα and f_Hβ of ISO 1328-1:1995 or :2013, in µm, from sizes in mm.

    >>> [float(value) for value in tolerances(2013, 5, 8.0, 141.34, 100.0)]
    [8.5, 9.5, 8.0]
    """
    if edition == 1995:
        m, d, b = map(_band_mean, (module, diameter, width), (_MODULE_BANDS, _DIAMETER_BANDS, _WIDTH_BANDS))
        grade_5 = 0.3 * (m + 0.4 * d**0.5) + 4, 2.5 * m**0.5 + 0.17 * d**0.5 + 0.5, 0.07 * d**0.5 + 0.45 * b**0.5 + 3
    else:
        grade_5 = _grade_5_of_2013(module, diameter, width)
    return Tolerances._make(_of_grade(grade, value) for value in grade_5)


def _cumulative_pitch(m: Real, d: Real) -> Real:
    return 0.002 * d + 0.55 * d**0.5 + 0.7 * m + 12


def runout(grade: Real, module: Real, diameter: Real) -> Real:
    """Return the runout tolerance F_rT of ISO 1328-1:2013, in µm, from sizes in mm.

    >>> float(runout(5, 8.0, 141.34))
    22.0
    """
    return _of_grade(grade, _RUNOUT_SHARE * _cumulative_pitch(module, diameter))


def drawing_tolerances(grade: float, module: float, diameter: float, width: float) -> dict[str, float]:
    """Return the tolerances of ISO 1328-1:2013 by their symbols, in µm. Totals come from the unrounded parts.

    >>> found = drawing_tolerances(5, 8.0, 141.34, 100.0)
    >>> [found[symbol] for symbol in ("fpT", "FpT", "FαT", "FβT", "FrT")]
    [8.5, 24.0, 12.0, 12.0, 22.0]
    """
    m, d, b = module, diameter, width
    pitch, profile_form, helix_slope = _grade_5_of_2013(m, d, b)
    profile = 0.4 * m + 0.001 * d + 4, profile_form
    helix = helix_slope, 0.07 * d**0.5 + 0.45 * b**0.5 + 4
    cumulative = _cumulative_pitch(m, d)
    grade_5 = {
        "fpT": pitch, "FpT": cumulative, "FrT": _RUNOUT_SHARE * cumulative,
        "fHαT": profile[0], "ffαT": profile[1], "FαT": np.hypot(*profile),
        "fHβT": helix[0], "ffβT": helix[1], "FβT": np.hypot(*helix),
    }  # fmt: skip
    return {symbol: round(float(_of_grade(grade, value)), 1) for symbol, value in grade_5.items()}
