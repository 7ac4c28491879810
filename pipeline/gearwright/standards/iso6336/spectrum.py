"""The sum of damage of ISO 6336-6, by Palmgren and Miner. The bins of a spectrum lie along the first axis."""

from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real, Reals
from gearwright.numerics.solvers import find_root
from gearwright.standards.iso6336.life import LifeCurve

__all__ = ["Damage"]

# The logarithm of a safety that no gear reaches, either way.
_FAR = 20.0


class Damage(NamedTuple):
    """Stresses and their numbers of cycles, on a life curve between its static and its enduring limit."""

    curve: LifeCurve
    static: Real
    enduring: Real
    stresses: Reals
    cycles: Reals

    def _logs(self, safety: Real) -> Reals:
        return np.asarray(
            np.log(self.cycles) - self.curve.log_cycles(self.static, self.enduring, safety * self.stresses)
        )

    def total(self, safety: Real = 1.0) -> Real:
        """Return the sum of damage U, with every stress multiplied by a safety."""
        total: Real = np.exp(np.logaddexp.reduce(self._logs(safety), axis=0))
        return total

    def shares(self, safety: Real) -> Reals:
        """Return each bin's share of that sum."""
        logs = self._logs(safety)
        shares: Reals = np.exp(logs - np.logaddexp.reduce(logs, axis=0))
        return shares

    @property
    def static_safety(self) -> Real:
        safety: Real = np.min(self.static / self.stresses, axis=0)
        return safety

    def safety(self) -> Real:
        """Return the factor on the stresses at which the damage sums to 1, or the static safety if that is less."""
        found = find_root(lambda log: np.logaddexp.reduce(self._logs(np.exp(log)), axis=0), -_FAR, _FAR, 1e-10)
        return np.minimum(np.exp(found), self.static_safety)
