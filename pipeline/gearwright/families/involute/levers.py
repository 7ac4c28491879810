"""What a remedy may change on an involute pair.

The ranges are those of ordinary practice. The sizes only rank changes: one that keeps the cutter and the blanks first.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from gearwright.families.involute.design import Design
from gearwright.families.involute.key_rules import InvoluteRules, stated_shifts
from gearwright.families.involute.mesh import Mesh, shift_sum_for
from gearwright.families.involute.shifts import MAX_SHIFT
from gearwright.fixes.values import Lever, multiples, resizing, round_sizes, round_step, untidiness
from gearwright.model.keys import both
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flags, Real, Reals
from gearwright.standards import din3967
from gearwright.standards.sizes import DIAMETRAL_PITCHES, MODULES

__all__ = ["MOST_TEETH", "fit_levers", "levers", "sold_modules", "tool_levers"]

_ANGLES = (14.5, 17.5, 20, 22.5, 25, 30)
# A change that needs another cutter counts for at least this.
_NEW_TOOL = 1.0
MOST_TEETH = 5000
_USUAL_FITS = ("f24", "e25", "cd25", "b26", "a27")


def _shift_size(values: Reals, now: Real) -> Reals:
    moved = abs(values - now) > 1e-9
    return abs(values - now) + moved * (0.1 + 0.05 * (abs(values * 10 - np.round(values * 10)) > 1e-6))


def _new_wheels_shift(keys: Keys, design: Design, now: tuple[Real, Real]) -> Iterator[Lever]:
    """Beside a wheel that is made, where no sum takes the choice away."""
    index, shifts = design.made.index(False), stated_shifts(keys)
    free = design.derives_backlash or (not design.fixed_centers and np.isnan(design.shift_sum))
    if free and (index == 0 or design.mate != "rack"):
        shifts[index] = values = multiples(0.01 if design.derives_backlash else 0.05, -2, 2)
        shifts[1] = 0 if design.mate == "rack" else shifts[1]
        yield Lever({"shift": values if design.alone else shifts}, _shift_size(values, now[index]))


def _shifts(design: Design, x1: Real, x2: Real) -> Iterator[Lever]:
    first = np.unique(np.append(multiples(0.05, -1.5, 2), np.round(x1, 3) if design.rule != "given" else x1))
    if design.derives_backlash:
        yield from _typed_shifts(design, first, x1, x2)
    elif design.mate == "rack":
        if not design.fixed_centers and np.isnan(design.shift_sum):
            yield Lever({"shift": [first, 0]}, _shift_size(first, x1))
    elif design.fixed_centers or not np.isnan(design.shift_sum):
        yield Lever({"shift": [first, "auto"]}, 2 * _shift_size(first, x1))
    else:
        second = np.append(multiples(0.05, -2 if design.sign < 0 else -1.5, 2), np.round(x2, 6))
        one, two = (axis.ravel() for axis in np.meshgrid(first, second))
        # On this line the centre distance stays.
        one, two = np.append(one, first), np.append(two, np.round(x1 + x2 - first, 6) + 0.0)
        inside = abs(two) <= MAX_SHIFT
        yield Lever({"shift": [one[inside], two[inside]]}, (_shift_size(one, x1) + _shift_size(two, x2))[inside])
    if not np.isnan(design.shift_sum) and design.rule != "given":
        totals = multiples(0.1, -2.5, 2.5)
        yield Lever({"shift_sum": totals}, _shift_size(totals, design.shift_sum))


def _distances(design: Design, step: float) -> Reals:
    """Round centre distances near those that the teeth have unshifted."""
    reference, module = np.abs(design.reference_center_distance), design.rack.module
    return multiples(step, np.maximum(reference - 2 * module, step), reference + 3 * module)


def _typed_shifts(design: Design, first: Reals, x1: Real, x2: Real) -> Iterator[Lever]:
    """Both stay typed, so that the backlash still follows from them, and no default for it wakes."""

    def at(distance: Real) -> tuple[Reals, Reals, Reals]:
        # Rounding the sum down leaves a little backlash, never a jam.
        total = np.floor(100 * shift_sum_for(design, design.sign * distance) + 1e-6) / 100
        one = first if design.mate != "rack" else total - multiples(0.05, 0, 0.3)
        two = np.round(total - one, 6) + 0.0 if design.mate != "rack" else 0 * total
        distance, one, two = np.broadcast_arrays(distance, np.round(one, 6), two)
        inside = (abs(one) <= MAX_SHIFT) & (abs(two) <= MAX_SHIFT)
        return distance[inside], one[inside], two[inside]

    _, one, two = at(design.center_distance)
    if design.mate != "rack":
        inside = abs(x1 + x2 - first) <= MAX_SHIFT
        one, two = np.append(one, first[inside]), np.append(two, np.round(x1 + x2 - first[inside], 6) + 0.0)
    yield Lever({"shift": [one, two]}, _shift_size(one, x1) + _shift_size(two, x2))
    distance, one, two = at(_distances(design, round_step(design.rack.module / 2))[:, None])
    yield Lever({"center_distance": distance, "shift": [one, two]}, _shift_size(one, x1) + _shift_size(two, x2))


def _teeth(design: Design, first: Reals) -> tuple[Reals, Reals, Flags]:
    """Counts at about the same ratio, and which of them are valid."""
    z1, z2 = design.teeth[0], np.abs(design.teeth[1])
    second = 0 * first + z2 if design.mate == "rack" else np.round(first * z2 / z1) + np.array([[-1], [0], [1]])
    first, second = np.broadcast_arrays(first, second)
    return first, second, (np.minimum(first, second) >= 3) & (np.maximum(first, second) <= MOST_TEETH)


def sold_modules(keys: Keys) -> tuple[str, Reals, Reals]:
    """The key that gives the teeth's size, its usual values, and by how much each scales them."""
    key = next(key for key in InvoluteRules.rivals[0] if keys.get(key) is not None)
    sold = {"diametral_pitch": DIAMETRAL_PITCHES, "circular_pitch": round_sizes(0.3, 150)[::3]}.get(key, MODULES)
    typed = np.array(sold)
    return key, typed, keys[key] / typed if key == "diametral_pitch" else typed / keys[key]


def _sizes(keys: Keys, design: Design) -> Iterator[Lever]:
    z1, z2 = design.teeth[0], np.abs(design.teeth[1])
    # Counts that fill the centre distance, where it is typed.
    fill = design.center_distance / np.abs(design.reference_center_distance) if design.fixed_centers else 1.0
    near = (
        np.arange(-2, 3) + np.round(z1 * fill)
        if design.fixed_centers
        else z1 + np.arange(-8, min(2 * int(z1) + 20, 41))
    )
    first, second, valid = _teeth(design, np.unique(near))
    first, second = first[valid], second[valid]
    if design.mate != "rack":
        other = np.r_[-4:0, 1:5] if design.fixed_centers else np.r_[-12:0, 1:13]
        first, second = np.r_[first, z1 + other, z1 + 0 * other], np.r_[second, z2 + 0 * other, z2 + other]
    valid = (np.minimum(first, second) >= 3) & (np.maximum(first, second) <= MOST_TEETH)
    first, second = first[valid], second[valid]
    yield Lever(
        {"teeth": first if design.alone else [first, second]},
        0.3 + np.abs(np.log(first / z1)) + np.abs(np.log(second / z2)),
    )

    key, typed, scale = sold_modules(keys)
    yield Lever({key: typed[abs(np.log(scale)) < 3]}, _NEW_TOOL + abs(np.log(scale))[abs(np.log(scale)) < 3])
    # The same wheels, with finer or coarser teeth.
    close = (scale > 0.3) & (scale < 2) & (abs(scale - 1) > 1e-6)
    first, second, valid = _teeth(design, (np.round(z1 * fill / scale[close]) + np.array([[-1], [0], [1]])).ravel())
    typed, size = (np.broadcast_to(np.tile(each[close], 3), first.shape) for each in (typed, abs(np.log(scale))))
    yield Lever(
        {key: typed[valid], "teeth": first[valid] if design.alone else [first[valid], second[valid]]},
        _NEW_TOOL + size[valid],
    )


def tool_levers(keys: Keys, design: Design) -> Iterator[Lever]:
    rack = design.racks[design.made[0]]

    def of_new_wheels(key: str, values: Any) -> Keys:
        if design.alone or not any(design.made):
            return {key: values}
        return {key: [own if made else values for own, made in zip(both(keys.get(key)), design.made, strict=True)]}

    for key, now, usual, low, high in (
        ("addendum", rack.addendum, 1, 0.6, 1.3),
        ("dedendum", rack.dedendum, 1.25, 0.9, 1.5),
    ):
        values = multiples(0.05, low, high)
        yield Lever(of_new_wheels(key, values), _NEW_TOOL + 2 * abs(values - now) + 0.5 * abs(values - usual))
    radii = multiples(0.05, 0.1, 0.35)
    yield Lever(of_new_wheels("root_radius", radii), _NEW_TOOL + 2 * abs(radii - rack.root_radius))
    if not np.isnan(rack.asked_root_radius):
        yield Lever(of_new_wheels("root_radius", "auto"), np.array([_NEW_TOOL / 2]))
    angles = np.array(_ANGLES)
    yield Lever({"pressure_angle": angles}, _NEW_TOOL + abs(angles - np.degrees(rack.angle)) / 5 + (angles % 5 > 0) / 2)
    if rack.helix:
        angles = multiples(5, 5, 35)
        yield Lever(
            {"helix_angle": np.copysign(angles, keys["helix_angle"])}, 0.8 + abs(angles - np.degrees(rack.helix)) / 10
        )


def _tips(keys: Keys, mesh: Mesh) -> Iterator[Lever]:
    if not mesh.design.tip_shortening:
        yield Lever({"tip_shortening": True}, np.array([0.3]))
    if keys.get("tip_diameter") is not None:
        yield Lever({"tip_diameter": None}, np.array([0.3]))
    module = mesh.design.rack.module
    for number, wheel in mesh.round_wheels.items():
        if np.isfinite(now := 2 * wheel.tip_radius):
            sizes = multiples(round_step(module / 10), now - module, now - 1e-6)
            sizes = sizes[sizes * now > 0]
            tips = list(both(keys.get("tip_diameter")))
            tips[number - 1] = abs(sizes)
            yield Lever({"tip_diameter": tips}, 0.8 + (now - sizes) / module)


def fit_levers(keys: Keys, design: Design) -> Iterator[Lever]:
    if design.by_tooth_fit and not all(design.made):
        now = -np.array(design.fit.allowances).mean() if design.fit else 0.0
        for name in _USUAL_FITS:
            thinning = -np.mean(din3967.allowances(name)[2])
            yield Lever({"tooth_fit": name}, np.array([0.5 + abs(thinning - now) / design.rack.module]))
    if keys.get("center_fit") is not None:
        yield from (Lever({"center_fit": f"js{grade}"}, np.array([1 + 0.4 * (8 - grade)])) for grade in (8, 7, 6))


def levers(keys: Keys, mesh: Mesh) -> Iterator[Lever]:
    design, module = mesh.design, mesh.design.rack.module
    x1, x2 = (np.clip(np.nan_to_num(shift), -MAX_SHIFT, MAX_SHIFT) for shift in mesh.shift)
    if not any(design.made):
        yield from _shifts(design, x1, x2)
    elif not all(design.made):
        yield from _new_wheels_shift(keys, design, (x1, x2))
    yield from _sizes(keys, design)
    yield from tool_levers(keys, design)
    yield from _tips(keys, mesh)
    if design.fixed_centers:
        distances = _distances(design, round_step(module / (20 if design.derives_backlash else 4)))
        size = np.minimum(abs(distances - design.center_distance) / module, 1)
        yield Lever({"center_distance": distances}, size + 2 * untidiness(distances % (10 * round_step(module))))
    yield from fit_levers(keys, design)
    if not design.derives_backlash and not all(design.made) and not design.by_tooth_fit:
        # Teeth need their play: at least half of what was asked for stays.
        plays = round_sizes(np.maximum(module / 100, min(design.backlash / 2, module / 10)), module / 4)[::2]
        yield Lever({"backlash": plays}, 0.3 + 5 * abs(plays - design.backlash) / module + untidiness(plays))
    if design.rack.helix or not np.isnan(design.load.torque):
        # A face wider than the pinion is across would carry at one end only.
        width, widest = design.load.face_width, min(design.pinion_diameter, 10_000)
        now = 10 * module if np.isnan(width) else width
        yield resizing("face_width", now, round_sizes(np.fmax(width, 4 * module), max(widest, min(2 * now, 10_000))))
