"""The two meshes of a set and their shifts. The centre distance and the planet's shift are free, and fix the rest."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from gearwright.gears.involute.mesh import ROUNDING, InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.shifts import ALONG_THE_LINE, MAX_SHIFT, ShiftLine, ShiftRule, balanced_start
from gearwright.gears.planetary.layout import Layout
from gearwright.numerics.arrays import Point, Real, Reals, only_where, pick, shape_of
from gearwright.numerics.solvers import find_root, nearest_passing

__all__ = ["GivenSet", "choose_shifts", "starting_point"]


@dataclass(frozen=True, eq=False)
class GivenSet:
    """A set before its shifts are chosen. Each pair of values is for the sun's mesh and the ring's."""

    layout: Layout
    bare_meshes: tuple[InvoluteMesh, InvoluteMesh]  # without their shifts and their centre distance
    duties: tuple[Duty, Duty]
    shifts: tuple[Real | None, ...]  # of sun, planet and ring; None for each that is to be chosen
    rule: ShiftRule

    @property
    def wheels(self) -> tuple[InvoluteWheel, ...]:
        return *self.bare_meshes[0].wheels, self.bare_meshes[1].wheels[1]

    def sums(self, distance: Real) -> tuple[Real, Real]:
        """Return the sum of shifts that each mesh needs at a centre distance, without backlash."""
        return self.bare_meshes[0].shift_sum_for(distance), self.bare_meshes[1].shift_sum_for(-distance)

    def _thinnings(self, meshes: Sequence[InvoluteMesh], left: Sequence[Real]) -> tuple[Real, Real, Real]:
        """Share the backlash among the wheels that are new. ``left`` is what the shifts leave over in each mesh."""
        sun, planet, ring = (wheel.existing for wheel in self.wheels)
        asked = [mesh.asked_backlash / mesh.backlash_per_shift for mesh in meshes]
        if sun and ring and not planet:
            # The planet alone is cut, and must be thin enough for the tighter mesh.
            return 0.0, np.maximum(np.maximum(asked[0] - left[0], asked[1] - left[1]), 0), 0.0
        # What given shifts leave over adds to the backlash, unless it is only their rounding.
        outer, inner = (
            own - np.where(np.abs(over * mesh.backlash_per_shift) < ROUNDING * mesh.rack.module, over, 0)[()]
            for mesh, own, over in zip(meshes, asked, left, strict=True)
        )
        shared = 0.0 if planet else outer if sun else inner if ring else outer / 2
        return 0.0 if sun else outer - shared, shared, 0.0 if ring else inner - shared

    def meshes(self, distance: Real, planet: Real) -> tuple[InvoluteMesh, InvoluteMesh]:
        """Return both meshes at this centre distance and this shift of the planet. They share one planet."""
        (sun, _, ring), sums = self.shifts, self.sums(distance)
        outer = self.bare_meshes[0].shifted(sums[0] - planet if sun is None else sun, planet, distance)
        inner = self.bare_meshes[1].shifted(planet, sums[1] - planet if ring is None else ring, -distance)
        # A tooth_fit fixes each wheel's thinning by itself.
        if outer.wheels[0].thinning is None:
            left = [total - mesh.shift_sum for mesh, total in zip((outer, inner), sums, strict=True)]
            of_sun, of_planet, of_ring = self._thinnings((outer, inner), left)
            outer = outer.with_each("thinning", of_sun, of_planet)
            inner = inner.with_each("thinning", of_planet, of_ring)
        # An internal mesh never needs shorter tips on its pinion, so those that clear the sun's roots clear both.
        tips = 2 * np.nan_to_num(outer.round_sides[1].tip_radius, nan=1.0)
        return outer, replace(inner, wheels=(replace(inner.wheels[0], tip_diameter=tips), inner.wheels[1]))


# Returns every margin that counts at a centre distance and a shift of the planet, stacked along a first axis.
Judge: TypeAlias = Callable[[GivenSet, Real, Real], Reals]
# The changes of the centre distance and of the planet's shift that are tried, in modules.
_WIDER, _SHIFTED = np.arange(-5, 19) / 10, np.arange(-8, 9) / 10
_COARSE_WIDER, _COARSE_SHIFTED = np.array([0, 0.4, 0.8]), np.arange(-3, 4) / 5


def _fixed_distance(given: GivenSet) -> Real | None:
    """Return the centre distance if it is given, or if two given shifts fix it."""
    (sun, planet, ring), (outer, inner) = given.shifts, given.bare_meshes
    if given.rule.fixed_centers:
        return given.rule.center_distance
    if planet is not None and sun is not None:
        return outer.center_distance_for(sun + planet)
    if planet is not None and ring is not None:
        return -inner.center_distance_for(planet + ring)
    if sun is None or ring is None:
        return None
    least = _natural_distance(given) * np.cos(outer.rack.transverse_angle) * (1 + 1e-12)
    return find_root(lambda distance: np.subtract(*given.sums(distance)) - (sun - ring), least, 3 * least, 1e-11)


def _natural_distance(given: GivenSet) -> Real:
    """Return the least centre distance at which neither mesh works below its pressure angle."""
    return np.maximum(given.bare_meshes[0].reference_center_distance, -given.bare_meshes[1].reference_center_distance)


def _planet_is_free(given: GivenSet) -> bool:
    return all(shift is None for shift in given.shifts)


def _start(given: GivenSet, distance: Real) -> Real:
    """Return the planet's shift as it follows from a given one, or else from the sun's mesh alone."""
    (sun, planet, ring), (outer, inner) = given.shifts, given.sums(distance)
    if planet is not None:
        return planet
    if sun is not None:
        return outer - sun
    if ring is not None:
        return inner - ring
    return (
        outer / 2
        if given.rule.kind == "equal"
        else outer - balanced_start(ShiftLine(given.bare_meshes[0], outer, distance))
    )


def _on_the_line(judge: Judge, given: GivenSet, distance: Real) -> Point:
    """Return distance + i shift, with the shift nearest its start that passes, or NaN where none does."""

    def search(given: GivenSet, distance: Real, start: Real) -> Real:
        return nearest_passing(
            lambda shift: judge(given, distance, shift),
            (-MAX_SHIFT, MAX_SHIFT),
            start,
            shape_of(given, distance, start),
            ALONG_THE_LINE,
        )

    start = _start(given, distance)
    violated = judge(given, distance, start).min(axis=0) < 0
    kept: Real = np.where(violated, np.nan, start)[()]
    shift = only_where(violated & _planet_is_free(given), search, given, distance, start, otherwise=kept)
    return distance + 1j * shift


def _on_a_grid(judge: Judge, given: GivenSet, distance: Real, wider: Reals, shifted: Reals) -> tuple[Point, Real]:
    """Return the point nearest the start that passes, or else the one that misses by least, and its miss."""
    shape = shape_of(given, distance)
    wider, shifted = wider.reshape(-1, 1, *[1] * len(shape)), shifted.reshape(-1, *[1] * len(shape))
    shifted = shifted if _planet_is_free(given) else 0 * shifted[:1]
    distances = distance + wider * given.bare_meshes[0].rack.module
    shifts = _start(given, distances) + shifted
    missed = -np.minimum(judge(given, distances, shifts), 0).sum(axis=0)
    cost = np.where(missed > 0, 100 + missed, 2 * np.abs(wider) + np.abs(shifted)).reshape(-1, *missed.shape[2:])
    best = cost.argmin(axis=0)
    points = np.broadcast_to(distances + 1j * shifts, missed.shape).reshape(cost.shape)
    return pick(points, best), pick(missed.reshape(cost.shape), best)


def _in_the_plane(judge: Judge, given: GivenSet, distance: Real) -> Point:
    point, missed = _on_a_grid(judge, given, distance, _WIDER, _SHIFTED)
    return np.where(missed > 0, complex(np.nan, np.nan), point)[()]


def starting_point(given: GivenSet) -> tuple[Real, Real]:
    """Return the centre distance and the planet's shift from which "auto" starts."""
    fixed = _fixed_distance(given)
    distance = _natural_distance(given) if fixed is None else fixed
    return distance, _start(given, distance)


def choose_shifts(given: GivenSet, judges: Sequence[Judge]) -> tuple[Real, Real]:
    """Return the centre distance and the planet's shift. "auto" moves the shift first, and the distance if it must."""
    fixed = _fixed_distance(given)
    distance = _natural_distance(given) if fixed is None else fixed
    if given.rule.kind != "auto" or (fixed is not None and not _planet_is_free(given)):
        return distance, _start(given, distance)
    if given.rule.coarse:
        chosen, _ = _on_a_grid(judges[0], given, distance, _COARSE_WIDER[: 3 if fixed is None else 1], _COARSE_SHIFTED)
        return chosen.real, chosen.imag
    chosen = np.full(shape_of(given, distance), complex(np.nan, np.nan))[()]
    for judge in judges:
        for way in (_on_the_line, _in_the_plane)[: 2 if fixed is None else 1]:
            chosen = only_where(np.isnan(chosen), partial(way, judge), given, distance, otherwise=chosen)
    chosen = only_where(np.isnan(chosen), lambda *at: at[1] + 1j * _start(*at), given, distance, otherwise=chosen)
    return chosen.real, chosen.imag
