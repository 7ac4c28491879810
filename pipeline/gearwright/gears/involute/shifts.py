"""Chooses the shifts of one mesh. A fixed sum leaves a line in the (x1, x2) plane, along which x1 is free."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.model.checks import Precondition
from gearwright.numerics.arrays import Points, Real, Reals, only_where, pick, shape_of, steps
from gearwright.numerics.solvers import Zoom, find_root, nearest_passing

__all__ = [
    "ALONG_THE_LINE",
    "MAX_SHIFT",
    "ShiftLine",
    "ShiftRule",
    "balanced_start",
    "choose_shifts",
    "imbalance",
    "shift_plane",
]

MAX_SHIFT = 4.0
# Returns every margin that counts for a mesh under a duty, stacked along a first axis.
Judge: TypeAlias = Callable[[InvoluteMesh, Any], Reals]
ALONG_THE_LINE = Zoom(41, 6, 6)
# Most pairs pass at a sum within ±1, which is quicker to search. That grid is the finer, in steps of 0.025.
_ACROSS_SUMS = {1.0: Zoom(81, 2, 3), 2 * MAX_SHIFT: Zoom(161, 3, 3)}
# Grids round the x1 that would balance without undercut: one for the true balance, and one for a coarse choice.
_BALANCE_REACH, _BALANCE_POINTS = 1.5, 61
_COARSE_REACH, _COARSE_POINTS = 0.9, 31


@dataclass(frozen=True, eq=False)
class ShiftRule:
    """How a mesh's shifts are found. A value that is not given is NaN."""

    kind: str = "given"  # both are "given", only the "first" or the "second" is, or "equal", "balanced" or "auto"
    center_distance: Real = np.nan  # positive
    shift_sum: Real = np.nan
    free_sum: bool = False  # the sum is to be chosen too
    coarse: bool = False  # "auto" may take a rough answer, at a tenth of the work

    @property
    def fixed_centers(self) -> bool:
        return not np.isnan(self.center_distance).any()

    def preconditions(self, mesh: InvoluteMesh) -> Iterator[Precondition]:
        """Require that this rule has found shifts for the mesh, and that they are within the bounds."""
        x1, x2 = mesh.shifts
        if self.kind == "balanced":
            yield Precondition(
                np.where(np.isnan(x1), -1.0, 1.0), lambda: "no shift makes the sliding equal at both roots"
            )
        if self.kind != "given":
            yield Precondition(
                MAX_SHIFT + 1e-9 - np.maximum(np.abs(x1), np.abs(x2)),
                lambda: f"the shifts would be {x1:.3f} and {x2:.3f}, beyond ±{MAX_SHIFT:g}",
            )


@dataclass(frozen=True, eq=False)
class ShiftLine:
    """All ways to share one sum of shifts between the wheels of a mesh."""

    mesh: InvoluteMesh
    shift_sum: Real
    center_distance: Real

    @classmethod
    def of(cls, mesh: InvoluteMesh, rule: ShiftRule) -> "ShiftLine":
        if rule.fixed_centers:
            centers = mesh.sign * rule.center_distance
            return cls(mesh, mesh.shift_sum_for(centers), centers)
        total = np.nan_to_num(rule.shift_sum)
        return cls(mesh, total, mesh.center_distance_for(total))

    def at(self, x1: Real) -> InvoluteMesh:
        """Return the mesh whose first wheel has this shift."""
        if self.mesh.kind == "rack":
            # A rack has no shift of its own, so its line is the x1 axis.
            return self.mesh.shifted(x1, 0.0, self.mesh.center_distance_for(x1))
        return self.mesh.shifted(x1, self.shift_sum - x1, self.center_distance)

    @property
    def bounds(self) -> tuple[Real, Real]:
        """The least and the greatest x1 that keep both shifts within ±MAX_SHIFT."""
        return np.maximum(self.shift_sum, 0) - MAX_SHIFT, np.minimum(self.shift_sum, 0) + MAX_SHIFT


def shift_plane(mesh: InvoluteMesh, grid: Points) -> InvoluteMesh:
    """Return the same teeth at a grid of shifts x1 + i x2, each at its own centre distance."""
    centers = mesh.center_distance_for(grid.real + grid.imag)
    return replace(mesh, backlash_follows=False).shifted(grid.real[:1], grid.imag[:, :1], centers)


def imbalance(mesh: InvoluteMesh) -> Real:
    """Return a figure between −1 and 1 that is positive where the first wheel's root slides more than the second's."""
    first, second = map(mesh.root_sliding, mesh.sides)
    share: Real = (second - first) / (2 + np.abs(first) + np.abs(second))
    return share


def _nearest_balance(line: ShiftLine, guess: Real) -> Real:
    grid = steps(guess - _BALANCE_REACH, guess + _BALANCE_REACH, _BALANCE_POINTS, shape_of(line, guess))
    values = np.asarray(imbalance(line.at(grid)))
    cell = np.where(values[:-1] * values[1:] <= 0, abs(grid[:-1] + grid[1:] - 2 * guess), np.inf).argmin(axis=0)
    return find_root(lambda x1: imbalance(line.at(x1)), pick(grid, cell), pick(grid, cell + 1))


def _about_balanced(line: ShiftLine) -> Real:
    """Return the x1 that would balance the sliding if there were no undercut. That equation has just one root."""

    def untrimmed(x1: Real) -> Real:
        mesh = line.at(x1)
        start = np.maximum(mesh.first.pitch_roll - mesh.second.tip_path, 0)
        end = mesh.first.pitch_roll + mesh.first.tip_path
        return mesh.mate_speed(start) * np.maximum(mesh.mate_speed(end), 0) - start * end

    guess = find_root(untrimmed, *line.bounds)
    return np.where(np.isnan(guess), line.shift_sum / 2, guess)[()]


def _balanced(line: ShiftLine) -> Real:
    """Return the first wheel's shift at which the specific sliding is equal at both roots, or NaN if there is none."""
    guess = _about_balanced(line)
    # Where undercut does shorten the contact, search near the guess.
    return only_where(~(np.abs(imbalance(line.at(guess))) < 1e-10), _nearest_balance, line, guess, otherwise=guess)


def balanced_start(line: ShiftLine) -> Real:
    """Return the x1 from which "auto" starts. A wheel without a mate has no sliding to balance, and starts from 0."""
    if line.mesh.alone:
        return np.float64(0)
    start = _balanced(line)
    return np.where(np.isnan(start), line.shift_sum / 2, start)[()]


def _moved_to_pass(judge: Judge, duty: Any, line: ShiftLine, start: Real) -> Real:
    """Return ``start`` where that passes, or else the nearest x1 that does, or else NaN."""

    def search(duty: Any, line: ShiftLine, start: Real) -> Real:
        shape = shape_of(duty, line, start)
        return nearest_passing(lambda x1: judge(line.at(x1), duty), line.bounds, start, shape, ALONG_THE_LINE)

    violated = judge(line.at(start), duty).min(axis=0) < 0
    return only_where(violated, search, duty, line, start, otherwise=start)


def _auto(judges: Sequence[Judge], duty: Any, line: ShiftLine) -> Real:
    """Start balanced and move the least to satisfy the first judge that any x1 satisfies."""
    start = balanced_start(line)
    chosen: Real = np.full(shape_of(duty, line, start), np.nan)[()]
    for judge in judges:
        unsettled = np.isnan(chosen) & ~np.isnan(line.center_distance + line.shift_sum)
        chosen = only_where(unsettled, partial(_moved_to_pass, judge), duty, line, start, otherwise=chosen)
    return np.where(np.isnan(chosen), start, chosen)[()]


def _coarse_auto(judges: Sequence[Judge], duty: Any, line: ShiftLine) -> Real:
    """Choose from one coarse grid. Where the result passes, that of ``_auto`` does too."""
    start = _about_balanced(line)
    grid = steps(start - _COARSE_REACH, start + _COARSE_REACH, _COARSE_POINTS, shape_of(duty, line, start))
    missed = -np.minimum(judges[0](line.at(grid), duty), 0).sum(axis=0)
    return pick(grid, np.where(missed > 0, _COARSE_REACH + 1 + missed, abs(grid - start)).argmin(axis=0))


def _by_rule(line: ShiftLine, rule: ShiftRule) -> Real | None:
    """Return the x1 that a rule takes on a line, or None where "auto" must search for it."""
    x1, x2 = line.mesh.shifts
    if line.mesh.kind == "rack" and (rule.fixed_centers or not np.isnan(rule.shift_sum).any()):
        return line.shift_sum
    if rule.kind == "balanced":
        return _balanced(line)
    return {"first": x1, "second": line.shift_sum - x2, "equal": line.shift_sum / 2}.get(rule.kind)


def _margins_at_sum(judge: Judge, duty: Any, mesh: InvoluteMesh, rule: ShiftRule, total: Real) -> Reals:
    """Return the margins at the rule's x1. Where none passes, they are those of the x1 that misses by least."""
    line = ShiftLine.of(mesh, rule := replace(rule, shift_sum=total))
    if (x1 := _by_rule(line, rule)) is None:
        grid = steps(*line.bounds, ALONG_THE_LINE.first_points, shape_of(duty, line))
        missed = np.minimum(judge(line.at(grid), duty), 0).sum(axis=0)
        closest = pick(grid, missed.argmax(axis=0))
        x1 = _moved_to_pass(judge, duty, line, balanced_start(line))
        x1 = np.where(np.isnan(x1), closest, x1)[()]
    return judge(line.at(x1), duty)


def _sum_within(judge: Judge, reach: float, duty: Any, mesh: InvoluteMesh, rule: ShiftRule) -> Real:
    shape, margins_at = shape_of(duty, mesh), partial(_margins_at_sum, judge, duty, mesh, rule)
    if not reach:
        return np.where(margins_at(np.zeros(shape)[()]).min(axis=0) >= 0, 0.0, np.nan)[()]
    return nearest_passing(margins_at, (-reach, reach), 0.0, shape, _ACROSS_SUMS[reach])


def _auto_sum(judges: Sequence[Judge], duty: Any, mesh: InvoluteMesh, rule: ShiftRule) -> Real:
    """Return the sum nearest 0 that satisfies the first judge that any sum satisfies, or else 0."""
    total: Real = np.full(shape_of(duty, mesh), np.nan)[()]
    for judge in judges:
        for reach in (0.0, *_ACROSS_SUMS):
            attempt = partial(_sum_within, judge, reach)
            total = only_where(np.isnan(total), attempt, duty, mesh, rule, otherwise=total)
    return np.nan_to_num(total) + 0.0


def choose_shifts(mesh: InvoluteMesh, rule: ShiftRule, judges: Sequence[Judge], duty: Any) -> InvoluteMesh:
    """Return the mesh at the shifts and the centre distance that the rule leads to.

    The strictest judge comes first. The duty is only handed on to the judges, with its arrays cut to the same
    candidates as the mesh's.
    """
    if rule.kind == "given":
        centers = mesh.sign * rule.center_distance if rule.fixed_centers else mesh.center_distance_for(mesh.shift_sum)
        return replace(mesh, center_distance=centers)
    if rule.free_sum:
        rule = replace(rule, shift_sum=_auto_sum(judges, duty, mesh, rule))
    line = ShiftLine.of(mesh, rule)
    ruled, choose = _by_rule(line, rule), _coarse_auto if rule.coarse else _auto
    return line.at(choose(judges, duty, line) if ruled is None else ruled)
