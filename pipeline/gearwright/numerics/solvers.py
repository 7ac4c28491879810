"""Solvers that treat one design and a million alike, element by element."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real, Reals, pick, steps
from gearwright.numerics.meter import spend

__all__ = ["Zoom", "find_least", "find_root", "nearest_passing"]

# Bisection alone narrows any bracket to the resolution in fewer steps than this.
_MOST_STEPS = 120
# Each round narrows the search fourfold. Near a smooth dip, the error in the value falls as the square of that.
_GRID_POINTS, _ROUNDS = 9, 3
_SUBCELLS = 8  # each zoom divides a cell of the grid into this many
# A cell with a passing end is ranked by its distance, which is at most 16. These ranks put the other cells after it.
_MAY_PASS, _UNLIKELY = 100, 200
# How far a margin can rise between two points of the first grid. Where none comes this close to 0, none passes.
_MAX_RISE = 0.02


def find_root(function: Callable[[Real], Real], low: Real, high: Real, resolution: float = 1e-13) -> Real:
    """Return where ``function`` changes sign between the bounds, by Chandrupatla's method (1997); NaN if it does not.

    It is written by hand because SciPy's is two to six times slower on these arrays, and slow to import.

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
    """Return the least value of a function with one minimum between the bounds, by zooming in on a grid."""
    for _ in range(_ROUNDS):
        grid = steps(low, high, _GRID_POINTS, shape)
        values = np.asarray(function(grid))
        spend(250, 0.3 * values.size)
        best = values.argmin(axis=0)
        low, high = pick(grid, np.maximum(best - 1, 0)), pick(grid, np.minimum(best + 1, _GRID_POINTS - 1))
    least: Real = values.min(axis=0)
    return least


class Zoom(NamedTuple):
    """The grid on which ``nearest_passing`` searches."""

    first_points: int  # across the whole range
    levels: int  # how often the best cell is divided; enough to reach the last decimal
    decimals: int  # the grid is rounded to these, so that the printed value is the one that was checked


def nearest_passing(
    margins_at: Callable[[Reals], Reals], bounds: tuple[Real, Real], start: Real, shape: tuple[int, ...], zoom: Zoom
) -> Real:
    """Return the value nearest to ``start`` at which no margin is negative; NaN where there is none.

    It zooms in on the nearest cell that may hold such a point: one in which no margin is violated at both ends. That
    finds windows far narrower than the grid.
    """
    best, cell = np.full(shape, np.nan), bounds
    for level, count in enumerate((zoom.first_points, *[_SUBCELLS + 1] * zoom.levels)):
        grid = np.round(steps(*cell, count, shape), zoom.decimals)
        margins = margins_at(grid)
        score = margins.min(axis=0)
        distance = np.where(score >= 0, abs(grid - start), np.inf)
        nearer = distance.min(axis=0) < np.nan_to_num(abs(best - start), nan=np.inf)
        best = np.where(nearer, pick(grid, distance.argmin(axis=0)), best)

        upper_bound = np.maximum(margins[:, :-1], margins[:, 1:]).min(axis=0)
        reach = np.maximum(np.maximum(grid[:-1] - start, start - grid[1:]), 0)
        # Two margins that cross inside a cell may or may not leave a window; a sure edge goes first.
        edge = (score[:-1] >= 0) | (score[1:] >= 0)
        rank = np.where(edge, reach, np.where(upper_bound >= 0, _MAY_PASS - _peak(margins), _UNLIKELY - upper_bound))
        index = rank.argmin(axis=0)
        cell = pick(grid, index), pick(grid, index + 1)
        if (upper_bound.max(axis=0) < -_MAX_RISE / _SUBCELLS**level).all():
            break
    return best[()]


def _peak(margins: Reals) -> Reals:
    """Return the best score inside each cell, with the margins interpolated linearly."""
    inside = (margins[:, :-1] * (1 - part) + margins[:, 1:] * part for part in (0.125, 0.375, 0.625, 0.875))
    peak: Reals = np.max([values.min(axis=0) for values in inside], axis=0)
    return peak
