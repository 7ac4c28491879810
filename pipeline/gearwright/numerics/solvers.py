"""Solvers that treat one design and a million alike, element by element."""

from collections.abc import Callable

import numpy as np

from gearwright.numerics.arrays import pick, steps
from gearwright.numerics.meter import spend
from gearwright.numerics.types import Real, Reals

__all__ = ["find_least", "find_root"]

# Halving alone takes any bracket to the resolution in fewer.
_MOST_STEPS = 120
# Each round narrows the search fourfold. Near a smooth dip, the error in the value falls as the square of that.
_GRID_POINTS, _ROUNDS = 9, 3


def find_root(function: Callable[[Real], Real], low: Real, high: Real, resolution: float = 1e-13) -> Real:
    """Where ``function`` changes sign between the bounds; NaN where it does not.

    Chandrupatla's method (1997). SciPy's version takes longer to import than a pair takes to export.

    >>> round(float(find_root(np.cos, 0.0, 2.0)), 12)
    1.570796326795
    """
    a, b, fa, fb = np.broadcast_arrays(low, high, function(low), function(high))
    bracketed = fa * fb <= 0
    done = ~bracketed | (fa == 0) | (fb == 0)
    best = np.where(abs(fa) < abs(fb), a, b)
    step: Real = 0.5
    with np.errstate(all="ignore"):
        for _ in range(_MOST_STEPS):
            if done.all():
                break
            x = np.asarray(a + step * (b - a))
            fx = np.asarray(function(x))
            spend(140, 0.25 * fx.size)
            same = (fx < 0) == (fa < 0)
            c, fc = np.where(same, a, b), np.where(same, fa, fb)
            b, fb = np.where(same, b, a), np.where(same, fb, fa)
            a, fa = x, fx
            # Finished elements stay put, so that a result does not depend on its neighbours.
            best = np.where(done, best, np.where(abs(fa) < abs(fb), a, b))
            least = np.minimum(resolution / abs(b - a), 0.5)
            done = done | ~(least < 0.5) | (fa == 0)
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            parabola = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
            step = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), parabola, 0.5)
            step = np.minimum(np.maximum(step, least), 1 - least)
    return np.where(bracketed, best, np.nan)[()]


def find_least(function: Callable[[Reals], Real], low: Real, high: Real, shape: tuple[int, ...]) -> Real:
    """The least value of a function with one dip between the bounds, by zooming in on a grid."""
    for _ in range(_ROUNDS):
        grid = steps(low, high, _GRID_POINTS, shape)
        values = np.asarray(function(grid))
        spend(250, 0.3 * values.size)
        best = values.argmin(axis=0)
        low, high = pick(grid, np.maximum(best - 1, 0)), pick(grid, np.minimum(best + 1, _GRID_POINTS - 1))
    least: Real = values.min(axis=0)
    return least
