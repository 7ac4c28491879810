"""Choosing the shifts. A fixed sum leaves a line in the (x1, x2) plane, on which x1 is free."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from gearwright.families.involute.design import Design
from gearwright.families.involute.mesh import Mesh, center_distance_for, shift_sum_for
from gearwright.model.checks import Severity
from gearwright.numerics.arrays import Real, Reals, only_where, pick, shape_of, steps
from gearwright.numerics.solvers import Zoom, find_root, nearest_passing

__all__ = ["ALONG_THE_LINE", "MAX_SHIFT", "SEVERITIES", "Judge", "Line", "balanced_start", "choose_shifts", "imbalance"]

MAX_SHIFT = 4.0
# From a context (the pair's keys) and a mesh to every margin that counts, stacked along a first axis.
Judge: TypeAlias = Callable[[Any, Mesh, Severity], Reals]
SEVERITIES: tuple[Severity, ...] = ("warn", "fail")
ALONG_THE_LINE = Zoom(41, 6, 6)
# Most pairs pass at a sum within ±1, which is quicker to search. That grid is the finer, in steps of 0.025.
_ACROSS_SUMS = {1.0: Zoom(81, 2, 3), 2 * MAX_SHIFT: Zoom(161, 3, 3)}
# Grids round the x1 that would balance without undercut, in modules: for the true balance, and for `roughly`.
_BALANCE_REACH, _BALANCE_POINTS = 1.5, 61
_ROUGH_REACH, _ROUGH_POINTS = 0.9, 31


@dataclass(frozen=True, eq=False)
class Line:
    design: Design
    shift_sum: Real
    center_distance: Real

    @classmethod
    def of(cls, design: Design) -> "Line":
        if design.fixed_centers:
            centers = design.sign * design.center_distance
            return cls(design, shift_sum_for(design, centers), centers)
        total = np.nan_to_num(design.shift_sum)
        return cls(design, total, center_distance_for(design, total))

    def mesh(self, x1: Real) -> Mesh:
        if self.design.mate == "rack":
            # A rack has no shift of its own, so its line is the x1 axis.
            return Mesh(self.design, (x1, 0.0), center_distance_for(self.design, x1))
        return Mesh(self.design, (x1, self.shift_sum - x1), self.center_distance)

    @property
    def bounds(self) -> tuple[Real, Real]:
        """The x1 that keep both shifts in range."""
        return np.maximum(self.shift_sum, 0) - MAX_SHIFT, np.minimum(self.shift_sum, 0) + MAX_SHIFT


def imbalance(mesh: Mesh) -> Real:
    """Positive where the pinion's root slides more than the mate's; between −1 and 1."""
    first, second = mesh.root_sliding
    share: Real = (second - first) / (2 + np.abs(first) + np.abs(second))
    return share


def _nearest_balance(line: Line, guess: Real) -> Real:
    grid = steps(guess - _BALANCE_REACH, guess + _BALANCE_REACH, _BALANCE_POINTS, shape_of(line, guess))
    values = np.asarray(imbalance(line.mesh(grid)))
    cell = np.where(values[:-1] * values[1:] <= 0, abs(grid[:-1] + grid[1:] - 2 * guess), np.inf).argmin(axis=0)
    return find_root(lambda x1: imbalance(line.mesh(x1)), pick(grid, cell), pick(grid, cell + 1))


def _about_balanced(line: Line) -> Real:
    """Leaving undercut out gives one root cheaply."""

    def untrimmed(x1: Real) -> Real:
        mesh = line.mesh(x1)
        start = np.maximum(mesh.pinion.pitch_roll - mesh.mate.tip_path, 0)
        end = mesh.pinion.pitch_roll + mesh.pinion.tip_path
        return mesh.mate_speed(start) * np.maximum(mesh.mate_speed(end), 0) - start * end

    guess = find_root(untrimmed, *line.bounds)
    return np.where(np.isnan(guess), line.shift_sum / 2, guess)[()]


def _balanced(line: Line) -> Real:
    """The x1 of equal sliding at both roots; NaN where there is none."""
    guess = _about_balanced(line)
    # Where undercut does trim the contact, search near it.
    return only_where(~(np.abs(imbalance(line.mesh(guess))) < 1e-10), _nearest_balance, line, guess, otherwise=guess)


def balanced_start(line: Line) -> Real:
    """A wheel without a mate has no sliding to balance."""
    if line.design.alone:
        return np.float64(0)
    start = _balanced(line)
    return np.where(np.isnan(start), line.shift_sum / 2, start)[()]


def _moved_to_pass(judge: Judge, severity: Severity, context: Any, line: Line, start: Real) -> Real:
    """``start`` where that passes, else the nearest x1 that does; NaN where none does."""

    def search(context: Any, line: Line, start: Real) -> Real:
        shape = shape_of(context, line, start)
        return nearest_passing(
            lambda x1: judge(context, line.mesh(x1), severity), line.bounds, start, shape, ALONG_THE_LINE
        )

    violated = judge(context, line.mesh(start), severity).min(axis=0) < 0
    return only_where(violated, search, context, line, start, otherwise=start)


def _auto(judge: Judge, context: Any, line: Line) -> Real:
    """Balanced, then moved least to pass; if every point warns, moved least not to fail."""
    start = balanced_start(line)
    chosen: Real = np.full(shape_of(context, line, start), np.nan)[()]
    for severity in SEVERITIES:
        unsettled = np.isnan(chosen) & ~np.isnan(line.center_distance + line.shift_sum)
        chosen = only_where(unsettled, partial(_moved_to_pass, judge, severity), context, line, start, otherwise=chosen)
    return np.where(np.isnan(chosen), start, chosen)[()]


def _roughly(judge: Judge, context: Any, line: Line) -> Real:
    """A stand-in for ``auto`` at a tenth of its cost. Where this passes, ``auto`` does."""
    start = _about_balanced(line)
    grid = steps(start - _ROUGH_REACH, start + _ROUGH_REACH, _ROUGH_POINTS, shape_of(context, line, start))
    missed = -np.minimum(judge(context, line.mesh(grid), "warn"), 0).sum(axis=0)
    return pick(grid, np.where(missed > 0, _ROUGH_REACH + 1 + missed, abs(grid - start)).argmin(axis=0))


def _by_rule(line: Line) -> Real | None:
    """The x1 on a line of fixed sum; None where it is for ``auto`` to choose."""
    x1, x2 = line.design.shift
    if line.design.mate == "rack" and (line.design.fixed_centers or not np.isnan(line.design.shift_sum).any()):
        return line.shift_sum
    if line.design.rule == "balanced":
        return _balanced(line)
    return {"first": x1, "second": line.shift_sum - x2, "equal": line.shift_sum / 2}.get(line.design.rule)


def _margins_at_sum(judge: Judge, severity: Severity, context: Any, design: Design, total: Real) -> Reals:
    """At the x1 that the rule takes. Where ``auto`` finds none, at that which misses by least: it shows the way."""
    line = Line.of(replace(design, shift_sum=total))
    if (x1 := _by_rule(line)) is None:
        grid = steps(*line.bounds, ALONG_THE_LINE.first_points, shape_of(context, line))
        missed = np.minimum(judge(context, line.mesh(grid), severity), 0).sum(axis=0)
        closest = pick(grid, missed.argmax(axis=0))
        x1 = _moved_to_pass(judge, severity, context, line, balanced_start(line))
        x1 = np.where(np.isnan(x1), closest, x1)[()]
    return judge(context, line.mesh(x1), severity)


def _sum_within(judge: Judge, severity: Severity, reach: float, context: Any, design: Design) -> Real:
    shape, margins_at = shape_of(context, design), partial(_margins_at_sum, judge, severity, context, design)
    if not reach:
        return np.where(margins_at(np.zeros(shape)[()]).min(axis=0) >= 0, 0.0, np.nan)[()]
    return nearest_passing(margins_at, (-reach, reach), 0.0, shape, _ACROSS_SUMS[reach])


def _auto_sum(judge: Judge, context: Any, design: Design) -> Real:
    """The sum nearest 0 that passes, or else that does not fail, or else 0."""
    total: Real = np.full(shape_of(context, design), np.nan)[()]
    for severity in SEVERITIES:
        for reach in (0.0, *_ACROSS_SUMS):
            attempt = partial(_sum_within, judge, severity, reach)
            total = only_where(np.isnan(total), attempt, context, design, otherwise=total)
    return np.nan_to_num(total) + 0.0


def choose_shifts(design: Design, judge: Judge, context: Any) -> Mesh:
    """The mesh that the design's rule leads to. ``context`` is handed to the judge, cut to the same candidates."""
    if design.rule == "given":
        x1, x2 = design.shift
        centers = design.sign * design.center_distance if design.fixed_centers else center_distance_for(design, x1 + x2)
        return Mesh(design, (x1, x2), centers)
    if design.free_sum:
        design = replace(design, shift_sum=_auto_sum(judge, context, design))
    line = Line.of(design)
    ruled, choose = _by_rule(line), _roughly if design.rule == "roughly" else _auto
    return line.mesh(choose(judge, context, line) if ruled is None else ruled)
