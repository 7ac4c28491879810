"""The fixes that a planetary set offers, besides those of any involute wheels."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.involute.fixes import MOST_TEETH, common_fixes, stock_modules
from gearwright.families.involute.key_rules import is_existing
from gearwright.families.planetary.key_rules import given_shifts
from gearwright.fixes.values import multiples, round_step, single
from gearwright.gears.planetary.layout import Layout
from gearwright.gears.planetary.shifts import GivenSet
from gearwright.model.analysis import Fix
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["planetary_fixes"]

_COUNTS_OFFERED = 150
# Each needs another carrier, which costs more than other teeth at the same ratio, and less than another ratio.
_FEWER_PLANETS, _UNEVEN = 14.0, 16.0
# A wheel for a set that exists should have the teeth of the one that it replaces, even if that takes a special cutter.
_NOT_A_SPARE = 12.0


def _other_teeth(keys: Keys, layout: Layout) -> Fix:
    """Offer counts of sun, planet and ring that can be assembled, the nearest in ratio and in size."""
    sun, around, spare = np.meshgrid(layout.sun + np.arange(-6, 13), np.arange(-4, 5), np.arange(-1, 4))
    ring = np.round(sun * layout.ring / layout.sun) + around
    # The planet may be a tooth or so short of filling the room.
    other = replace(layout, sun=sun, planet=(ring - sun - spare) / 2, ring=ring)
    valid = (other.planet % 1 == 0) & (np.minimum(sun, other.planet) >= 3) & (ring <= MOST_TEETH)
    valid &= (other.places % layout.planets == 0) | (not layout.even)
    for index in (index for index in range(3) if is_existing(keys, index)):
        valid &= other.teeth[index] == layout.teeth[index]
    remoteness = 3 * np.abs(np.log(other.ratio / layout.ratio)) + np.abs(np.log(ring / layout.ring)) + 0.01 * abs(spare)
    order = np.argsort(remoteness[valid], kind="stable")[:_COUNTS_OFFERED]
    teeth = [np.asarray(counts)[valid][order] for counts in other.teeth]
    least = _NOT_A_SPARE if keys.get("existing") else 0.3
    return Fix({"teeth": teeth}, least + np.abs(np.log(np.divide(teeth, np.c_[list(layout.teeth)]))).sum(axis=0))


def _shifts(keys: Keys, given: GivenSet, distance: Real) -> Iterator[Fix]:
    shifts, module = given_shifts(keys), given.wheels[0].rack.module
    if keys["shift"] != "auto" and not keys.get("existing"):
        yield single(0.5, shift="auto")
    for index, shift in enumerate(shifts):
        if not isinstance(shift, str):
            yield single(0.3, shift=[*shifts[:index], "auto", *shifts[index + 1 :]])
    if given.rule.fixed_centers:
        near = -given.bare_meshes[1].reference_center_distance
        distances = multiples(round_step(module / 4), np.maximum(near - 2 * module, module), near + 3 * module)
        yield Fix({"center_distance": distances}, np.minimum(abs(distances - distance) / module, 1))
        yield single(1.0, center_distance=None)


def planetary_fixes(keys: Keys, given: GivenSet, distance: Real) -> Iterator[Fix]:
    """Yield the fixes that a remedy may try on a planetary set."""
    layout = given.layout
    yield _other_teeth(keys, layout)
    yield from _shifts(keys, given, distance)
    fewer = np.arange(2.0, float(layout.planets))
    yield Fix({"planets": fewer}, _FEWER_PLANETS + layout.planets - fewer)
    if layout.even:
        yield single(_UNEVEN, spacing="uneven")
    if not keys.get("existing"):
        key, values, scale = stock_modules(keys)
        close = (scale > 0.4) & (scale < 6)
        yield Fix({key: values[close]}, 1 + abs(np.log(scale[close])))
    for key in ("keyway", "flat", "hex", "square", "set_screw"):
        if keys.get(key) and not isinstance(keys[key], list):
            yield single(0.1, **{key: [keys[key] if given.wheels[0].body.bore.diameter else None, None, None]})
    yield from common_fixes(keys, given.bare_meshes[0], given.wheels, given.duties[0])
