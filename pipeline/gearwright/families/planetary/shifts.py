"""Choosing a set's shifts. Its freedom is the centre distance and the planet's shift; the other two follow."""

from collections.abc import Callable
from functools import partial
from typing import TypeAlias

import numpy as np

from gearwright.families.involute.mesh import center_distance_for
from gearwright.families.involute.shifts import ALONG_THE_LINE, MAX_SHIFT, SEVERITIES, Line, balanced_start
from gearwright.families.planetary.key_rules import stated_shifts
from gearwright.families.planetary.meshes import Plan
from gearwright.model.checks import Severity
from gearwright.model.keys import number
from gearwright.numerics.arrays import Point, Real, Reals, only_where, pick, shape_of
from gearwright.numerics.solvers import find_root, nearest_passing

__all__ = ["choose"]

# From a plan, a centre distance and the planet's shift to every margin that counts, stacked along a first axis.
Judge: TypeAlias = Callable[[Plan, Real, Real, Severity], Reals]
# Where the start does not pass: changes of the centre distance and of the planet's shift, in modules.
_WIDER, _SHIFTED = np.arange(-5, 19) / 10, np.arange(-8, 9) / 10
_ROUGHLY_WIDER, _ROUGHLY_SHIFTED = np.array([0, 0.4, 0.8]), np.arange(-3, 4) / 5


def _fixed_distance(plan: Plan) -> Real | None:
    """Where it is typed, or two typed shifts fix it."""
    (sun, planet, ring), (outer, inner) = plan.typed, plan.designs
    if plan.keys.get("center_distance") is not None:
        return number(plan.keys["center_distance"])
    if planet is not None and sun is not None:
        return center_distance_for(outer, sun + planet)
    if planet is not None and ring is not None:
        return -center_distance_for(inner, planet + ring)
    if sun is None or ring is None:
        return None
    least = _natural_distance(plan) * np.cos(outer.rack.transverse_angle) * (1 + 1e-12)
    return find_root(lambda distance: np.subtract(*plan.sums(distance)) - (sun - ring), least, 3 * least, 1e-11)


def _natural_distance(plan: Plan) -> Real:
    """The least at which neither mesh works below its pressure angle."""
    return np.maximum(plan.designs[0].reference_center_distance, -plan.designs[1].reference_center_distance)


def _planet_is_free(plan: Plan) -> bool:
    return all(shift is None for shift in plan.typed)


def _start(plan: Plan, distance: Real) -> Real:
    """The planet's shift: as it follows from a typed one, or else by the sun's mesh alone."""
    (sun, planet, ring), (outer, inner) = plan.typed, plan.sums(distance)
    if planet is not None:
        return planet
    if sun is not None:
        return outer - sun
    if ring is not None:
        return inner - ring
    return (
        outer / 2 if plan.keys["shift"] == "equal" else outer - balanced_start(Line(plan.designs[0], outer, distance))
    )


def _on_the_line(judge: Judge, severity: Severity, plan: Plan, distance: Real) -> Point:
    """Distance + i shift, with the shift nearest its start that passes; NaN where none does."""

    def search(plan: Plan, distance: Real, start: Real) -> Real:
        return nearest_passing(
            lambda shift: judge(plan, distance, shift, severity),
            (-MAX_SHIFT, MAX_SHIFT),
            start,
            shape_of(plan, distance, start),
            ALONG_THE_LINE,
        )

    start = _start(plan, distance)
    violated = judge(plan, distance, start, severity).min(axis=0) < 0
    kept: Real = np.where(violated, np.nan, start)[()]
    shift = only_where(violated & _planet_is_free(plan), search, plan, distance, start, otherwise=kept)
    return distance + 1j * shift


def _on_a_grid(
    judge: Judge, severity: Severity, plan: Plan, distance: Real, wider: Reals, shifted: Reals
) -> tuple[Point, Real]:
    """The point nearest the start that passes, or else that which misses by least; and by how much."""
    shape = shape_of(plan, distance)
    wider, shifted = wider.reshape(-1, 1, *[1] * len(shape)), shifted.reshape(-1, *[1] * len(shape))
    shifted = shifted if _planet_is_free(plan) else 0 * shifted[:1]
    distances = distance + wider * plan.designs[0].rack.module
    shifts = _start(plan, distances) + shifted
    missed = -np.minimum(judge(plan, distances, shifts, severity), 0).sum(axis=0)
    cost = np.where(missed > 0, 100 + missed, 2 * np.abs(wider) + np.abs(shifted)).reshape(-1, *missed.shape[2:])
    best = cost.argmin(axis=0)
    points = np.broadcast_to(distances + 1j * shifts, missed.shape).reshape(cost.shape)
    return pick(points, best), pick(missed.reshape(cost.shape), best)


def _in_the_plane(judge: Judge, severity: Severity, plan: Plan, distance: Real) -> Point:
    point, missed = _on_a_grid(judge, severity, plan, distance, _WIDER, _SHIFTED)
    return np.where(missed > 0, complex(np.nan, np.nan), point)[()]


def choose(plan: Plan, judge: Judge) -> tuple[Real, Real]:
    """The centre distance and the planet's shift. ``auto`` moves the shift to pass, and only then the distance."""
    fixed = _fixed_distance(plan)
    distance = _natural_distance(plan) if fixed is None else fixed
    rule = next((shift for shift in stated_shifts(plan.keys) if isinstance(shift, str)), "")
    if rule not in ("auto", "roughly") or (fixed is not None and not _planet_is_free(plan)):
        return distance, _start(plan, distance)
    if rule == "roughly":
        chosen, _ = _on_a_grid(
            judge, "warn", plan, distance, _ROUGHLY_WIDER[: 3 if fixed is None else 1], _ROUGHLY_SHIFTED
        )
        return chosen.real, chosen.imag
    chosen = np.full(shape_of(plan, distance), complex(np.nan, np.nan))[()]
    for severity in SEVERITIES:
        for way in (_on_the_line, _in_the_plane)[: 2 if fixed is None else 1]:
            chosen = only_where(np.isnan(chosen), partial(way, judge, severity), plan, distance, otherwise=chosen)
    chosen = only_where(np.isnan(chosen), lambda *at: at[1] + 1j * _start(*at), plan, distance, otherwise=chosen)
    return chosen.real, chosen.imag
