"""What a remedy may change on a planetary set."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.involute.levers import MOST_TEETH, fit_levers, sold_modules, tool_levers
from gearwright.families.planetary.key_rules import stated_shifts, three
from gearwright.families.planetary.layout import Layout
from gearwright.families.planetary.meshes import Plan
from gearwright.fixes.values import Lever, multiples, resizing, round_sizes, round_step
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals

__all__ = ["levers", "nearby_teeth"]

_OFFERED = 150
# Other planets mean another carrier. That counts for more than a ratio that is a little off.
_OTHER_PLANETS, _UNEVEN = 14.0, 16.0


def nearby_teeth(keys: Keys, layout: Layout) -> list[Reals]:
    """Counts of sun, planet and ring that can be assembled, the nearest in ratio and in size first."""
    sun, around, spare = np.meshgrid(layout.sun + np.arange(-6, 13), np.arange(-4, 5), np.arange(-1, 4))
    ring = np.round(sun * layout.ring / layout.sun) + around
    # The planet may be a tooth or so short of filling the room.
    other = replace(layout, sun=sun, planet=(ring - sun - spare) / 2, ring=ring)
    valid = (other.planet % 1 == 0) & (np.minimum(sun, other.planet) >= 3) & (ring <= MOST_TEETH)
    valid &= (other.places % layout.planets == 0) | (not layout.even)
    if existing := keys.get("existing"):
        valid &= other.teeth[existing - 1] == layout.teeth[existing - 1]
    remoteness = 3 * np.abs(np.log(other.ratio / layout.ratio)) + np.abs(np.log(ring / layout.ring)) + 0.01 * abs(spare)
    order = np.argsort(remoteness[valid], kind="stable")[:_OFFERED]
    return [np.asarray(counts)[valid][order] for counts in other.teeth]


def _shifts(plan: Plan, distance: Real) -> Iterator[Lever]:
    keys, module = plan.keys, plan.designs[0].rack.module
    shifts = stated_shifts(keys)
    if keys["shift"] != "auto" and not keys.get("existing"):
        yield Lever({"shift": "auto"}, np.array([0.5]))
    for index, shift in enumerate(shifts):
        if not isinstance(shift, str):
            yield Lever({"shift": [*shifts[:index], "auto", *shifts[index + 1 :]]}, np.array([0.3]))
    if keys.get("center_distance") is not None:
        near = -plan.designs[1].reference_center_distance
        distances = multiples(round_step(module / 4), np.maximum(near - 2 * module, module), near + 3 * module)
        yield Lever({"center_distance": distances}, np.minimum(abs(distances - distance) / module, 1))
        yield Lever({"center_distance": None}, np.array([1.0]))


def _bodies(keys: Keys) -> Iterator[Lever]:
    bores = [*three(keys.get("bore"))[:2], None]
    for index, bore in enumerate(bores):
        if bore:
            smaller = resizing("bore", bore, round_sizes(bore / 5, bore)[::2])
            yield Lever({"bore": [*bores[:index], smaller.changes["bore"], *bores[index + 1 :]]}, smaller.size)
    if rim := three(keys.get("rim_diameter"))[2]:
        yield resizing("rim_diameter", rim, round_sizes(rim, 3 * rim))


def levers(plan: Plan, distance: Real) -> Iterator[Lever]:
    keys, layout, design = plan.keys, plan.layout, plan.designs[0]
    teeth = nearby_teeth(keys, layout)
    yield Lever({"teeth": teeth}, 0.3 + np.abs(np.log(np.divide(teeth, np.c_[list(layout.teeth)]))).sum(axis=0))
    yield from _shifts(plan, distance)
    fewer = np.arange(2.0, float(layout.planets))
    yield Lever({"planets": fewer}, _OTHER_PLANETS + layout.planets - fewer)
    if layout.even:
        yield Lever({"spacing": "uneven"}, np.array([_UNEVEN]))
    if keys.get("tip_diameter") is not None:
        yield Lever({"tip_diameter": None}, np.array([0.3]))
    if not design.tip_shortening:
        yield Lever({"tip_shortening": True}, np.array([0.3]))
    if not keys.get("existing"):
        key, typed, scale = sold_modules(keys)
        close = (scale > 0.4) & (scale < 6)
        yield Lever({key: typed[close]}, 1 + abs(np.log(scale[close])))
        yield from tool_levers(keys, design)
    if not np.isnan(design.load.torque * (width := design.load.face_width)):
        widest = design.rack.transverse_module * np.maximum(layout.sun, layout.planet)
        yield resizing("face_width", width, round_sizes(width, np.clip(widest, 2 * width, 10_000)))
    yield from _bodies(keys)
    yield from fit_levers(keys, design)
    if not design.by_tooth_fit and design.fit:
        plays = round_sizes(np.maximum(design.backlash, design.rack.module / 100), design.rack.module / 4)[::4]
        yield Lever({"backlash": plays}, 0.3 + 5 * (plays - design.backlash) / design.rack.module)
