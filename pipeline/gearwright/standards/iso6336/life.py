"""The life curves of ISO 6336-2 and -3. They are straight between their points in log–log, and level outside."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["FLANK_CURVES", "ROOT_CURVES", "LifeCurve"]

# Every curve falls on past its knee, to this life factor at this many cycles.
_LAST_FACTOR, _LAST_CYCLES = 0.85, 1e10


class LifeCurve(NamedTuple):
    """A life curve: the static life factor, the cycles up to which it holds, and the cycles at the knee."""

    static_factor: float
    static_cycles: float
    knee: float

    def limit(self, static: Real, enduring: Real, cycles: Real) -> Real:
        """Return the stress limit for this many cycles. It is interpolated whole, as its factors differ at the ends.

        >>> round(float(FLANK_CURVES["Eh"].limit(1.6, 1.0, 1.08e9)), 3)
        0.91
        """
        to_static = np.log(self.knee / np.clip(cycles, self.static_cycles, self.knee)) / np.log(
            self.knee / self.static_cycles
        )
        beyond = np.log(np.clip(cycles, self.knee, _LAST_CYCLES) / self.knee) / np.log(_LAST_CYCLES / self.knee)
        limit: Real = enduring * (static / enduring) ** to_static * _LAST_FACTOR**beyond
        return limit

    def log_cycles(self, static: Real, enduring: Real, stress: Real) -> Real:
        """Return the logarithm of the cycles that a stress is borne for. Both end slopes go on, as in ISO 6336-6."""
        above = np.log(self.knee / self.static_cycles) / np.log(np.maximum(static / enduring, 1.0001))
        below = np.log(_LAST_CYCLES / self.knee) / -np.log(_LAST_FACTOR)
        excess = np.log(stress / enduring)
        cycles: Real = np.log(self.knee) - np.where(excess > 0, above, below) * excess
        return cycles


# fmt: off
# The flank curves are those for which no pitting is allowed.
FLANK_CURVES = {
    **dict.fromkeys(("St", "V", "GGG", "Eh", "IF"), LifeCurve(1.6, 1e5, 5e7)),
    **dict.fromkeys(("GG", "NT"),                   LifeCurve(1.3, 1e5, 2e6)),
    "NVc":                                          LifeCurve(1.1, 1e5, 2e6),
}
ROOT_CURVES = {
    **dict.fromkeys(("St", "V", "GGG"), LifeCurve(2.5, 1e4, 3e6)),
    **dict.fromkeys(("Eh", "IF"),       LifeCurve(2.5, 1e3, 3e6)),
    **dict.fromkeys(("GG", "NT"),       LifeCurve(1.6, 1e3, 3e6)),
    "NVc":                              LifeCurve(1.1, 1e3, 3e6),
}
# fmt: on
