"""The meshes of a set with stepped planets, and their shifts. The centre distance and each step's shift fix the rest.

At one centre distance the two planes do not affect each other, so one grid serves to search both.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from gearwright.gears.involute.mesh import ROUNDING, InvoluteMesh
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.shifts import ShiftLine, ShiftRule, balanced_start
from gearwright.gears.planetary.stepped import STEPS, SteppedLayout
from gearwright.numerics.arrays import Flag, Real, Reals, pick, shape_of, take
from gearwright.numerics.solvers import find_root

__all__ = ["COSTS", "GivenSteppedSet", "Shifts", "choose_shifts", "shifts_like"]

# The first grid, in modules: changes of the centre distance, and of a step's shift. Each later one is finer.
_WIDER, _SHIFTED = np.arange(-1, 5) * 0.4, np.arange(-3, 4) * 0.4
_FINER, _REFINEMENTS = np.array([0, -1, 1]), 5
# What it costs to move the centre distance, or the second step's shift, against the same move of the first step's.
_OF_THE_DISTANCE, _OF_THE_SECOND_STEP = 2.0, 0.3
# What each limit that is missed costs at least, and a geometry that does not exist, against a move of the shifts by 1.
COSTS = {"warn": 10.0, "fail": 1e4, "error": 1e7}
# No teeth work at a greater sum of shifts, so a set that needs one is not searched.
_HOPELESS_SUM = 4.0


class Shifts(NamedTuple):
    distance: Real
    first: Real
    second: Real


@dataclass(frozen=True, eq=False)
class GivenSteppedSet:
    """A set before its shifts are chosen. The sun's mesh comes first, and that of the second plane last."""

    layout: SteppedLayout
    bare_meshes: Sequence[InvoluteMesh]  # without their shifts and their centre distance
    duties: Sequence[Duty]
    shifts: Mapping[str, Real]  # of the wheels whose shifts are given
    rule: ShiftRule

    @property
    def is_plain(self) -> Flag:
        """Whether both steps have one count and one module."""
        first, second = self.bare_meshes[0].wheels[1], self.bare_meshes[-1].wheels[0]
        return (first.teeth == second.teeth) & (first.rack.module == second.rack.module)

    @property
    def natural_distance(self) -> Real:
        """The least centre distance at which no mesh works below its pressure angle."""
        return reduce(np.maximum, (np.abs(mesh.reference_center_distance) for mesh in self.bare_meshes))

    def sums(self, distance: Real) -> list[Real]:
        """Return the sum of shifts that each mesh needs at a centre distance, without backlash."""
        return [mesh.shift_sum_for(mesh.sign * distance) for mesh in self.bare_meshes]

    def _thinned(self, mesh: InvoluteMesh, total: Real, first: Real) -> InvoluteMesh:
        """Thin a mesh's wheels for its backlash. Where ``first`` is NaN, each takes half."""
        # What given shifts leave over adds to the backlash, unless it is only their rounding.
        over = total - mesh.shift_sum
        is_rounding = np.abs(over * mesh.backlash_per_shift) < ROUNDING * mesh.rack.module
        asked = mesh.asked_backlash / mesh.backlash_per_shift - np.where(is_rounding, over, 0)[()]
        own = np.where(np.isnan(first), asked / 2, first)[()]
        # A tooth_fit fixes each wheel's thinning by itself.
        return mesh.with_each("thinning", own, asked - own) if mesh.wheels[0].thinning is None else mesh

    def meshes(self, at: Shifts) -> list[InvoluteMesh]:
        """Return the meshes at these shifts. A step that also meets the sun keeps its thinning and its tips."""
        (bare, *of_rings), (total, *totals) = self.bare_meshes, self.sums(at.distance)
        outer = self._thinned(
            bare.shifted(self.shifts.get("sun", total - at.first), at.first, at.distance), total, np.nan
        )
        found, thinning = [outer], outer.wheels[1].thinning
        assert thinning is not None
        for bare, total in zip(of_rings, totals, strict=True):
            is_first = bare.wheels[0].name == STEPS[0]
            shift, same = at.first if is_first else at.second, is_first | (self.is_plain & (at.first == at.second))
            mesh = bare.shifted(shift, self.shifts.get(bare.wheels[1].name, total - shift), -at.distance)
            mesh = self._thinned(mesh, total, np.where(same, thinning, np.nan)[()])
            step, ring = mesh.wheels
            tips = 2 * np.nan_to_num(np.where(same, outer.round_sides[1].tip_radius, step.full_tip_radius)[()], nan=1.0)
            given = step.tip_diameter
            found.append(mesh.with_each("tip_diameter", np.where(np.isnan(given), tips, given)[()], ring.tip_diameter))
        return found


# Returns how badly each of the two planes misses its limits: 0 where it passes.
Judge: TypeAlias = Callable[[GivenSteppedSet, Shifts], tuple[Real, Real]]


def _fixed_distance(given: GivenSteppedSet) -> Real | None:
    """Return the centre distance if it is given, or if given shifts fix it."""
    if given.rule.fixed_centers:
        return given.rule.center_distance
    for mesh in given.bare_meshes:
        if all(wheel.name in given.shifts for wheel in mesh.wheels):
            return np.abs(mesh.center_distance_for(sum(given.shifts[wheel.name] for wheel in mesh.wheels)))
    if "sun" in given.shifts and "ring_1" in given.shifts:
        least, apart = (
            given.natural_distance * np.cos(given.bare_meshes[0].rack.transverse_angle),
            given.shifts["sun"] - given.shifts["ring_1"],
        )
        return find_root(
            lambda distance: given.sums(distance)[0] - given.sums(distance)[1] - apart,
            least * (1 + 1e-12),
            3 * least,
            1e-11,
        )
    return None


def _at(given: GivenSteppedSet, distance: Real, moves: tuple[Real, Real] = (0.0, 0.0)) -> Shifts:
    """Return the shifts as they follow from given ones. A free one is balanced, and then moved."""
    sums, fixed = given.sums(distance), dict(given.shifts)
    for mesh, total in zip(given.bare_meshes, sums, strict=True):
        step, mate = sorted((wheel.name for wheel in mesh.wheels), key=lambda name: name not in STEPS)
        if mate in given.shifts:
            fixed.setdefault(step, total - given.shifts[mate])

    def balanced(index: int) -> Real:
        mesh = given.bare_meshes[index]
        return (
            sums[index] / 2
            if given.rule.kind == "equal"
            else balanced_start(ShiftLine(mesh, sums[index], mesh.sign * distance))
        )

    first, second = map(fixed.get, STEPS)
    if first is None:
        first = sums[0] - balanced(0) + moves[0]
        first = first if second is None else np.where(given.is_plain, second, first)[()]
    if second is None:
        second = np.where(given.is_plain, first, balanced(-1) + moves[1])[()]
    return Shifts(distance, first, second)


def _best_on_grid(
    judge: Judge, given: GivenSteppedSet, start: Real, wider: Reals, moves: tuple[Reals, Reals]
) -> list[Real]:
    """Return the changes that miss least and move least. Moves lie along axis 0, and distances along axis 1."""
    missed = judge(given, _at(given, start + wider * given.bare_meshes[0].rack.module, moves))
    shape = np.broadcast_shapes(wider.shape, *map(np.shape, (*missed, *moves)), shape_of(given))
    first = missed[0] + np.where(given.is_plain, missed[1], 0) + np.abs(moves[0])
    second = np.where(given.is_plain, 0, missed[1]) + _OF_THE_SECOND_STEP * np.abs(moves[1])
    costs = [np.broadcast_to(cost, shape) for cost in (first, second)]
    best = (costs[0].min(axis=0) + costs[1].min(axis=0) + _OF_THE_DISTANCE * np.abs(wider)).argmin(axis=0)
    own = (pick(np.broadcast_to(move, shape), cost.argmin(axis=0)) for move, cost in zip(moves, costs, strict=True))
    return [pick(np.broadcast_to(each, shape[1:]), best) for each in (wider, *own)]


def _searched(judge: Judge, given: GivenSteppedSet, start: Real, *, may_widen: bool) -> Shifts:
    axes = [1] * len(shape_of(given, start))
    wider, shifted = (_WIDER if may_widen else np.zeros(1)).reshape(-1, *axes), _SHIFTED.reshape(-1, 1, *axes)
    best, step = _best_on_grid(judge, given, start, wider, (shifted, shifted)), _SHIFTED[1] - _SHIFTED[0]
    for _ in range(_REFINEMENTS):
        finer = (step := step / 2) * _FINER.reshape(-1, *axes)
        moves = best[1] + finer[:, None], best[2] + finer[:, None]
        best = _best_on_grid(judge, given, start, best[0] + finer[: 3 if may_widen else 1], moves)
    found, balanced = (
        _at(given, start + best[0] * given.bare_meshes[0].rack.module, (best[1], best[2])),
        _at(given, start),
    )
    # Where nothing passes, the balanced shifts show the cause better than those that strain against it.
    in_vain = (sum(judge(given, found)) >= COSTS["fail"]) & (sum(judge(given, balanced)) < COSTS["error"])
    return Shifts(*(np.where(in_vain, old, new)[()] for old, new in zip(balanced, found, strict=True)))


def choose_shifts(given: GivenSteppedSet, judge: Judge) -> Shifts:
    """Return the centre distance and both steps' shifts. "auto" stays as near to the balanced ones as passes."""
    fixed = _fixed_distance(given)
    start = _at(given, given.natural_distance if fixed is None else fixed)
    if given.rule.kind != "auto":
        return start
    search = partial(_searched, judge, may_widen=fixed is None)
    greatest = reduce(np.maximum, map(np.abs, given.sums(start.distance)))
    needed = (sum(judge(given, start)) > 0) & (greatest < _HOPELESS_SUM)
    if not (shape := shape_of(given, start, needed)):
        return search(given, start.distance) if needed else start
    chosen, needed = np.array([np.broadcast_to(each, shape) for each in start]), np.broadcast_to(needed, shape)
    if needed.any():
        chosen[:, needed] = np.broadcast_arrays(*search(*take((given, chosen[0]), needed, shape)))
    return Shifts(*chosen)


def shifts_like(given: GivenSteppedSet, judge: Judge, original: GivenSteppedSet, chosen: Shifts) -> Shifts:
    """Choose roughly for changed copies of a set: from one coarse grid, and the original's own choice."""
    fixed = _fixed_distance(given)
    start, axes = given.natural_distance if fixed is None else fixed, [1] * len(shape_of(given))
    if given.rule.kind != "auto":
        return _at(given, start)
    balanced, module = _at(original, chosen.distance), original.bare_meshes[0].rack.module
    own = np.nan_to_num(
        [
            (chosen.distance - original.natural_distance) / module,
            chosen.first - balanced.first,
            chosen.second - balanced.second,
        ]
    )
    wider = (np.append(_WIDER[1:4], own[0]) if fixed is None else np.zeros(1)).reshape(-1, *axes)
    first, second = (np.append(_SHIFTED[2:-1], move).reshape(-1, 1, *axes) for move in own[1:])
    best = _best_on_grid(judge, given, start, wider, (first, second))
    return _at(given, start + best[0] * given.bare_meshes[0].rack.module, (best[1], best[2]))
