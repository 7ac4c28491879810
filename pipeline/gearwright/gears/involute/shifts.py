"""Choosing the shifts. A fixed sum leaves a line in the (x1, x2) plane, on which x1 is free."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from gearwright.gears.checks import Severity
from gearwright.gears.involute.design import Design
from gearwright.gears.involute.mesh import Mesh, center_distance_for, shift_sum_for
from gearwright.geometry.arrays import Array, find_root, only_where, pick, shape_of, steps

__all__ = ["MAX_SHIFT", "Judge", "Line", "choose_shifts", "imbalance"]

MAX_SHIFT = 4.0
# From a context (the pair's keys) and a mesh to every margin that counts, stacked along a first axis.
Judge: TypeAlias = Callable[[Any, Mesh, Severity], Array]


@dataclass(frozen=True, eq=False)
class Line:
    design: Design
    shift_sum: Array
    center_distance: Array

    @classmethod
    def of(cls, design: Design) -> "Line":
        if design.fixed_centers:
            centers = design.sign * design.center_distance
            return cls(design, shift_sum_for(design, centers), centers)
        total = np.nan_to_num(design.shift_sum)
        return cls(design, total, center_distance_for(design, total))

    def mesh(self, x1: Array) -> Mesh:
        if self.design.mate == "rack":
            # A rack has no shift of its own, so its line is the x1 axis.
            return Mesh(self.design, (x1, 0.0), center_distance_for(self.design, x1))
        return Mesh(self.design, (x1, self.shift_sum - x1), self.center_distance)

    @property
    def bounds(self) -> tuple[Array, Array]:
        """The x1 that keep both shifts in range."""
        return np.maximum(self.shift_sum, 0) - MAX_SHIFT, np.minimum(self.shift_sum, 0) + MAX_SHIFT


def imbalance(mesh: Mesh) -> Array:
    """Positive where the pinion's root slides more than the mate's; between −1 and 1."""
    first, second = mesh.root_sliding
    return (second - first) / (2 + abs(first) + abs(second))


def _nearest_balance(line: Line, guess: Array) -> Array:
    grid = steps(guess - 1.5, guess + 1.5, 61, shape_of(line, guess))
    values = imbalance(line.mesh(grid))
    cell = np.where(values[:-1] * values[1:] <= 0, abs(grid[:-1] + grid[1:] - 2 * guess), np.inf).argmin(axis=0)
    return find_root(lambda x1: imbalance(line.mesh(x1)), pick(grid, cell), pick(grid, cell + 1))


def _balanced(line: Line) -> Array:
    """The x1 of equal sliding at both roots; NaN where there is none."""

    def untrimmed(x1: Array) -> Array:
        mesh = line.mesh(x1)
        start = np.maximum(mesh.pinion.pitch_roll - mesh.mate.tip_path, 0)
        end = mesh.pinion.pitch_roll + mesh.pinion.tip_path
        return mesh.mate_speed(start) * np.maximum(mesh.mate_speed(end), 0) - start * end

    # Leaving undercut out gives one root cheaply. Where undercut does trim the contact, search near it.
    guess = find_root(untrimmed, *line.bounds)
    guess = np.where(np.isnan(guess), line.shift_sum / 2, guess)[()]
    return only_where(~(abs(imbalance(line.mesh(guess))) < 1e-10), _nearest_balance, line, guess, otherwise=guess)


def _nearest_passing(judge: Judge, severity: Severity, context: Any, line: Line, start: Array) -> Array:
    """The x1 nearest to ``start`` at which every margin holds; NaN where there is none.

    It zooms in on the nearest cell that may hold such a point: one in which no margin is violated at both ends.
    That finds windows far narrower than the grid.
    """
    shape = shape_of(context, line, start)
    best, cell = np.full(shape, np.nan), line.bounds
    for level, count in enumerate((41, 9, 9, 9, 9, 9, 9)):
        # Whole millionths, so that the printed shift is the shift.
        grid = np.round(steps(*cell, count, shape), 6)
        margins = judge(context, line.mesh(grid), severity)
        score = margins.min(axis=0)
        distance = np.where(score >= 0, abs(grid - start), np.inf)
        nearer = distance.min(axis=0) < np.nan_to_num(abs(best - start), nan=np.inf)
        best = np.where(nearer, pick(grid, distance.argmin(axis=0)), best)

        hope = np.maximum(margins[:, :-1], margins[:, 1:]).min(axis=0)
        reach = np.maximum(np.maximum(grid[:-1] - start, start - grid[1:]), 0)
        # Two margins that cross inside a cell may or may not leave a window; a sure edge goes first.
        edge = (score[:-1] >= 0) | (score[1:] >= 0)
        rank = np.where(edge, reach, np.where(hope >= 0, 100 - _peak(margins), 200 - hope))
        index = rank.argmin(axis=0)
        cell = pick(grid, index), pick(grid, index + 1)
        if (hope.max(axis=0) < -0.02 / 8**level).all():
            break
    return best[()]


def _peak(margins: Array) -> Array:
    """The best score inside each cell, were the margins straight."""
    inside = (margins[:, :-1] * (1 - part) + margins[:, 1:] * part for part in (0.125, 0.375, 0.625, 0.875))
    return np.max([values.min(axis=0) for values in inside], axis=0)


def _auto(judge: Judge, context: Any, line: Line) -> Array:
    """Balanced, then moved least to pass; if every point warns, moved least not to fail."""
    start = _balanced(line)
    start = np.where(np.isnan(start), line.shift_sum / 2, start)[()]
    chosen: Array = np.full(shape_of(context, line, start), np.nan)[()]
    severity: Severity
    for severity in ("warn", "fail"):

        def attempt(context: Any, line: Line, start: Array, severity: Severity = severity) -> Array:
            def search(context: Any, line: Line, start: Array) -> Array:
                return _nearest_passing(judge, severity, context, line, start)

            violated = judge(context, line.mesh(start), severity).min(axis=0) < 0
            return only_where(violated, search, context, line, start, otherwise=start)

        unsettled = np.isnan(chosen) & ~np.isnan(line.center_distance + line.shift_sum)
        chosen = only_where(unsettled, attempt, context, line, start, otherwise=chosen)
    return np.where(np.isnan(chosen), start, chosen)[()]


def choose_shifts(design: Design, judge: Judge, context: Any) -> Mesh:
    """The mesh that the design's rule leads to. ``context`` is handed to the judge, cut to the same candidates."""
    x1, x2 = design.shift
    if design.rule == "given":
        centers = design.sign * design.center_distance if design.fixed_centers else center_distance_for(design, x1 + x2)
        return Mesh(design, (x1, x2), centers)
    line = Line.of(design)
    if design.mate == "rack" and (design.fixed_centers or not np.isnan(design.shift_sum).any()):
        return line.mesh(line.shift_sum)
    match design.rule:
        case "first":
            return line.mesh(x1)
        case "second":
            return line.mesh(line.shift_sum - x2)
        case "equal":
            return line.mesh(line.shift_sum / 2)
        case "balanced":
            return line.mesh(_balanced(line))
    return line.mesh(_auto(judge, context, line))
