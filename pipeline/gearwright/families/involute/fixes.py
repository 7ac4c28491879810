"""The fixes that involute gears offer. Their ranges are those of ordinary practice, and their costs only rank them."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearwright.families.involute.key_rules import ASSUMED, InvoluteRules, given_shifts
from gearwright.families.shared.fixes import body_fixes
from gearwright.fixes.values import (
    KEEP_FUNCTION,
    KEEP_SIZE,
    multiples,
    resizing,
    round_sizes,
    round_step,
    single,
    untidiness,
)
from gearwright.gears.involute.contact.results import is_loaded
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.rating.cautions import PRINTER_BACKLASH, WIDEST_FACE
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.rating.scope import LEAST_METAL_MODULUS, fastest
from gearwright.gears.involute.shifts import MAX_SHIFT, ShiftRule
from gearwright.gears.materials import Material
from gearwright.model.analysis import Fix, Purpose
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flag, Flags, Real, Reals
from gearwright.standards import din3967
from gearwright.standards.materials import OTHER
from gearwright.standards.sizes import DIAMETRAL_PITCHES, MODULES

__all__ = ["MOST_TEETH", "common_fixes", "may_replace", "outer_size", "pair_fixes", "stock_modules", "tooth_size"]

MOST_TEETH = 5000
# The cost of another cutter from stock, and of a special one. That is more than any shift, even with the centres moved.
_STOCK_CUTTER, _SPECIAL_CUTTER = 1.0, 9.0
# The cost of smaller teeth that no rating has checked. It is more than that of a centre distance that was not given.
_WEAKER_TEETH = 5.0
_ANGLES = np.array([14.5, 17.5, 20, 22.5, 25, 30])
_USUAL_FITS = ("f24", "e25", "cd25", "b26", "a27")
# In pinion diameters. A wider face would carry at one end only.
_USEFUL_FACE = 1.2
# An oil bath needs a sealed housing.
_GREASE, _OIL_BATH = 0.3, 3.0
# The cost of corrected flanks, and of an oil with more additives. The FZG test ends at this stage.
_CORRECTION, _BETTER_OIL, _BEST_OIL = 1.6, 0.6, 14
# A finer grade than this needs grinding to a master gear's accuracy.
_FINEST_GRADE = 5
# The stronger classes of material that a fix may take, each with its cost.
_STRONGER = {"tempered_alloy_steel": 1.5, "induction_hardened": 2.2, "case_hardened": 2.6}
# The strongest filament, and the one that stands the most heat.
_FILAMENTS = {"petg": 1.5, "abs": 2.0}


def outer_size(mesh: InvoluteMesh) -> Purpose:
    """Return the diameter of the larger wheel. A shift moves the tips a little, which does not count as larger."""
    sizes = [np.abs(radius) for side in mesh.round_sides for radius in (side.tip_radius, side.profile.root_radius)]
    radius = np.max(np.broadcast_arrays(*sizes, mesh.wheels[1].body.rim / 2), axis=0)
    return Purpose(2 * radius, "mm", KEEP_SIZE, np.maximum(0.05, 0.7 * mesh.rack.module / radius), may_shrink=True)


def tooth_size(mesh: InvoluteMesh) -> dict[str, Purpose]:
    """Keep the module of wheels that are not rated, since no check would notice that smaller teeth are weaker."""
    return {} if mesh.wheels[0].material else {"module": Purpose(mesh.rack.module, "mm", _WEAKER_TEETH, may_grow=True)}


def _sizes_of(wheel: InvoluteWheel) -> list[Any]:
    rack, body = wheel.rack, wheel.body
    sizes: list[Any] = [rack.module, rack.angle, rack.helix, rack.addendum, rack.dedendum, rack.given_root_radius]
    sizes += [wheel.teeth, wheel.tip_diameter, wheel.width, body.bore.diameter, body.rim]
    sizes += [*(body.hub or ()), body.chamfer, body.rack_height]
    return sizes + [size for holes in body.patterns for size in (holes.count, holes.circle_radius, holes.radius)]


def may_replace(old: InvoluteMesh, new: InvoluteMesh, old_shifts: Sequence[Any], new_shifts: Sequence[Any]) -> Flag:
    """Tell whether a changed mesh leaves each existing wheel as it is, and makes its face no wider than is of use."""
    share, before = new.face_width / new.pinion_diameter, old.face_width / old.pinion_diameter
    allowed: Flag = np.logical_not(share > _USEFUL_FACE + 1e-9) | (
        (share <= before) & (new.face_width <= old.face_width)
    )
    for wheel, changed, *shifts in zip(old.delivered, new.wheels, old_shifts, new_shifts, strict=False):
        for one, other in [*zip(_sizes_of(wheel), _sizes_of(changed), strict=True), shifts] if wheel.existing else ():
            allowed = allowed & np.isclose(number(one), number(other), rtol=1e-9, atol=0, equal_nan=True)
    return allowed


def _shift_cost(values: Reals, now: Real) -> Reals:
    moved = abs(values - now) > 1e-9
    return abs(values - now) + moved * (0.1 + 0.05 * (abs(values * 10 - np.round(values * 10)) > 1e-6))


def _new_wheels_shift(keys: Keys, mesh: InvoluteMesh, rule: ShiftRule, now: tuple[Real, Real]) -> Iterator[Fix]:
    """Offer shifts for the mate of an existing wheel, unless a given sum takes that choice away."""
    index, shifts = int(mesh.wheels[0].existing), given_shifts(keys)
    free = mesh.backlash_follows or not (rule.fixed_centers or rule.free_sum or np.isfinite(rule.shift_sum))
    if free and not mesh.wheels[index].is_rack:
        shifts[index] = values = multiples(0.01 if mesh.backlash_follows else 0.05, -2, 2)
        shifts[1] = 0 if mesh.kind == "rack" else shifts[1]
        yield Fix({"shift": values if mesh.alone else shifts}, _shift_cost(values, now[index]))


def _shifts(mesh: InvoluteMesh, rule: ShiftRule, x1: Real, x2: Real) -> Iterator[Fix]:
    first = np.unique(np.append(multiples(0.05, -1.5, 2), x1 if rule.kind == "given" else np.round(x1, 3)))
    has_sum = rule.free_sum or np.isfinite(rule.shift_sum)
    if mesh.backlash_follows:
        yield from _given_shifts(mesh, rule, first, x1, x2)
    elif mesh.kind == "rack":
        if not (rule.fixed_centers or has_sum):
            yield Fix({"shift": [first, 0]}, _shift_cost(first, x1))
    elif rule.fixed_centers or has_sum:
        yield Fix({"shift": [first, "auto"]}, 2 * _shift_cost(first, x1))
    else:
        second = np.append(multiples(0.05, -2 if mesh.sign < 0 else -1.5, 2), np.round(x2, 6))
        one, two = (axis.ravel() for axis in np.meshgrid(first, second))
        # Along this line the centre distance stays the same.
        one, two = np.append(one, first), np.append(two, np.round(x1 + x2 - first, 6) + 0.0)
        inside = abs(two) <= MAX_SHIFT
        yield Fix({"shift": [one[inside], two[inside]]}, (_shift_cost(one, x1) + _shift_cost(two, x2))[inside])
    if has_sum and rule.kind != "given":
        totals = multiples(0.1, -2.5, 2.5)
        yield Fix({"shift_sum": totals}, _shift_cost(totals, np.nan_to_num(mesh.shift_sum)))


def _distances(mesh: InvoluteMesh, step: float) -> Reals:
    """Return round centre distances near the one that the teeth have unshifted."""
    reference, module = np.abs(mesh.reference_center_distance), mesh.rack.module
    return multiples(step, np.maximum(reference - 2 * module, step), reference + 3 * module)


def _given_shifts(mesh: InvoluteMesh, rule: ShiftRule, first: Reals, x1: Real, x2: Real) -> Iterator[Fix]:
    """Offer two other numbers, so that the backlash still follows from them and no default for it begins to apply."""

    def at(distance: Real) -> tuple[Reals, Reals, Reals]:
        # Rounding the sum down leaves a little backlash, and never a jam.
        total = np.floor(100 * mesh.shift_sum_for(mesh.sign * distance) + 1e-6) / 100
        one = first if mesh.kind != "rack" else total - multiples(0.05, 0, 0.3)
        two = np.round(total - one, 6) + 0.0 if mesh.kind != "rack" else 0 * total
        distance, one, two = np.broadcast_arrays(distance, np.round(one, 6), two)
        inside = (abs(one) <= MAX_SHIFT) & (abs(two) <= MAX_SHIFT)
        return distance[inside], one[inside], two[inside]

    _, one, two = at(rule.center_distance)
    if mesh.kind != "rack":
        inside = abs(x1 + x2 - first) <= MAX_SHIFT
        one, two = np.append(one, first[inside]), np.append(two, np.round(x1 + x2 - first[inside], 6) + 0.0)
    yield Fix({"shift": [one, two]}, _shift_cost(one, x1) + _shift_cost(two, x2))
    distance, one, two = at(_distances(mesh, round_step(mesh.rack.module / 2))[:, None])
    yield Fix({"center_distance": distance, "shift": [one, two]}, _shift_cost(one, x1) + _shift_cost(two, x2))


def _at_same_ratio(mesh: InvoluteMesh, first: Reals) -> tuple[Reals, Reals]:
    """Return these counts for the first wheel, each with the counts for the second that about keep the ratio."""
    z1, z2 = mesh.teeth[0], np.abs(mesh.teeth[1])
    second = 0 * first + z2 if mesh.kind == "rack" else np.round(first * z2 / z1) + np.array([[-1], [0], [1]])
    first, second = np.broadcast_arrays(first, second)
    return first, second


def _valid_teeth(first: Reals, second: Reals) -> Flags:
    return (np.minimum(first, second) >= 3) & (np.maximum(first, second) <= MOST_TEETH)


def stock_modules(keys: Keys) -> tuple[str, Reals, Reals]:
    """Return the key that gives the size of the teeth, its usual values, and the factor by which each scales them."""
    key = next(key for key in InvoluteRules.alternatives[0] if keys.get(key) is not None)
    usual = {"diametral_pitch": DIAMETRAL_PITCHES, "circular_pitch": round_sizes(0.3, 150)[::3]}.get(key, MODULES)
    values = np.array(usual)
    return key, values, keys[key] / values if key == "diametral_pitch" else values / keys[key]


def _teeth_and_modules(keys: Keys, mesh: InvoluteMesh, rule: ShiftRule) -> Iterator[Fix]:
    z1, z2 = mesh.teeth[0], np.abs(mesh.teeth[1])
    # Where the centre distance is given, the counts must fill it.
    fill = rule.center_distance / np.abs(mesh.reference_center_distance) if rule.fixed_centers else 1.0
    near = np.round(z1 * fill) + (np.arange(-2, 3) if rule.fixed_centers else np.arange(-8, min(2 * int(z1) + 20, 41)))
    first, second = (counts.ravel() for counts in _at_same_ratio(mesh, np.unique(near)))
    if mesh.kind != "rack":
        other = np.r_[-4:0, 1:5] if rule.fixed_centers else np.r_[-12:0, 1:13]
        first, second = np.r_[first, z1 + other, z1 + 0 * other], np.r_[second, z2 + 0 * other, z2 + other]
    first, second = first[valid := _valid_teeth(first, second)], second[valid]
    yield Fix(
        {"teeth": first if mesh.alone else [first, second]}, 0.3 + abs(np.log(first / z1)) + abs(np.log(second / z2))
    )

    key, values, scale = stock_modules(keys)
    cost = _STOCK_CUTTER + abs(np.log(scale))
    yield Fix({key: values[cost < 4]}, cost[cost < 4])
    # These are wheels of the same size, with finer or coarser teeth.
    close = (scale > 0.3) & (scale < 2) & (abs(scale - 1) > 1e-6)
    first, second = _at_same_ratio(mesh, (np.round(z1 * fill / scale[close]) + np.array([[-1], [0], [1]])).ravel())
    if mesh.kind == "rack":
        second = np.ceil(z2 / np.tile(scale[close], 3) - 1e-9)
    valid = _valid_teeth(first, second)
    values, cost = (np.broadcast_to(np.tile(each[close], 3), first.shape)[valid] for each in (values, cost))
    yield Fix({key: values, "teeth": first[valid] if mesh.alone else [first[valid], second[valid]]}, cost)


def _for_new_wheels(keys: Keys, wheels: Sequence[InvoluteWheel], key: str, value: Any) -> Keys:
    """Return the change that gives a per-wheel key this value for every wheel that does not exist yet."""
    if not any(wheel.existing for wheel in wheels):
        return {key: value}
    each = zip(per_wheel(keys.get(key), len(wheels)), wheels, strict=False)
    return {key: [own if wheel.existing else value for own, wheel in each]}


def _cutters(keys: Keys, wheels: Sequence[InvoluteWheel]) -> Iterator[Fix]:
    if not (new := [wheel for wheel in wheels if not wheel.existing]):
        return
    rack = new[0].rack

    def cost(values: Reals, now: Real, usual: float) -> Reals:
        # A tool that is special already costs no more when it is changed.
        special = (abs(values - usual) > 1e-9) & (np.abs(now - usual) < 1e-9)
        tool: Reals = np.where(special, _SPECIAL_CUTTER, _STOCK_CUTTER)
        return tool + 2 * abs(values - now) + 0.5 * abs(values - usual)

    for key, now, usual, low, high in (
        ("addendum", rack.addendum, 1, 0.6, 1.3),
        ("dedendum", rack.dedendum, 1.25, 0.9, 1.5),
        ("root_radius", rack.root_radius, 0.38, 0.1, 0.35),
    ):
        yield Fix(_for_new_wheels(keys, wheels, key, values := multiples(0.05, low, high)), cost(values, now, usual))
    if not np.isnan(rack.given_root_radius):
        yield single(_STOCK_CUTTER / 2, **_for_new_wheels(keys, wheels, "root_radius", "auto"))
    yield Fix({"pressure_angle": _ANGLES}, cost(_ANGLES / 10, np.degrees(rack.angle) / 10, 2) + (_ANGLES % 5 > 0) / 2)
    if rack.helix:
        angles = multiples(5, 5, 35)
        yield Fix(
            {"helix_angle": np.copysign(angles, keys["helix_angle"])}, 0.8 + abs(angles - np.degrees(rack.helix)) / 10
        )


def _play(keys: Keys, mesh: InvoluteMesh, wheels: Sequence[InvoluteWheel]) -> Iterator[Fix]:
    module, asked = mesh.rack.module, mesh.asked_backlash
    if keys.get("center_fit") is not None:
        yield from (single(1 + 0.4 * (8 - grade), center_fit=f"js{grade}") for grade in (8, 7, 6))
    if all(wheel.existing for wheel in wheels):
        return
    if keys.get("tooth_fit") is not None:
        now = sum(wheel.fit.upper + wheel.fit.lower for wheel in wheels if wheel.fit) / (2 * len(wheels))
        for name in _USUAL_FITS:
            yield single(0.5 + abs(np.mean(din3967.allowances(name)[2]) - now) / module, tooth_fit=name)
    elif not mesh.backlash_follows:
        # Teeth need their play, so at least half of what was asked for stays.
        plays = round_sizes(np.maximum(module / 100, min(asked / 2, module / 10)), module / 2)[::2]
        if any(wheel.material and wheel.material.is_printed for wheel in wheels):
            plays = plays[plays >= min(PRINTER_BACKLASH, plays.max(initial=0))]
        yield Fix({"backlash": plays}, 0.3 + 25 * abs(plays - asked) / module + untidiness(plays))


def _strength(keys: Keys, wheels: Sequence[InvoluteWheel], duty: Duty) -> Iterator[Fix]:
    new = [wheel.material for wheel in wheels if wheel.material and not wheel.existing]
    if new and all(each.is_printed and not each.own_bending_strength for each in new):
        yield from (
            single(cost, **_for_new_wheels(keys, wheels, "material", name)) for name, cost in _FILAMENTS.items()
        )
    if not new or any(wheel.material and wheel.material.is_plastic for wheel in wheels):
        return
    if len(new) == len(wheels):
        grades = np.arange(_FINEST_GRADE, float(duty.accuracy_grade))
        yield Fix({"accuracy_grade": grades}, 0.8 * (duty.accuracy_grade - grades))
    # One name replaces the material of every new wheel, so it must weaken none.
    for name, cost in _STRONGER.items():
        if all(each.has_life_curves and Material(name).pitting_strength >= each.pitting_strength for each in new):
            yield single(cost, **_for_new_wheels(keys, wheels, "material", name))


def _running(keys: Keys, mesh: InvoluteMesh, wheels: Sequence[InvoluteWheel], duty: Duty) -> Iterator[Fix]:
    """Offer a lubricant for plastics, a plastic's own name, a narrower face, and as the last resort a lower speed."""
    materials = [wheel.material for wheel in wheels if wheel.material]
    if any(material.is_plastic for material in materials) and not isinstance(keys.get("oil_grade"), int | float):
        if duty.lubricant != "grease":
            yield single(_GREASE, oil_grade="grease")
        if duty.lubricant == "oil":
            yield single(_OIL_BATH, oil_grade=ASSUMED["oil_grade"])
    soft = [
        wheel.material is not None and wheel.material.name == OTHER and wheel.youngs_modulus < LEAST_METAL_MODULUS
        for wheel in wheels
    ]
    if any(soft):
        each = zip(soft, per_wheel(keys["material"], max(len(wheels), 2)), strict=False)
        yield single(0.5, material="pla" if all(soft) else ["pla" if is_soft else own for is_soft, own in each])
    if materials and mesh.face_width > WIDEST_FACE * mesh.pinion_diameter:
        narrower = resizing("face_width", mesh.face_width, round_sizes(4 * mesh.rack.module, mesh.face_width)[::2])
        yield Fix(_for_new_wheels(keys, wheels, "face_width", narrower.changes["face_width"]), narrower.cost)
    velocity = np.pi * mesh.teeth[0] * mesh.rack.transverse_module * duty.highest_speed / 60_000
    if materials and velocity > (allowed := fastest(materials, duty.lubricant)[0]):
        if duty.lubricant == "grease":
            yield single(_OIL_BATH, oil_grade=ASSUMED["oil_grade"])
        if not duty.bins:
            highest = keys[key := duty.speed_from] * allowed / velocity
            yield resizing(key, keys[key], round_sizes(highest / 2, highest), KEEP_FUNCTION)


def _corrections(keys: Keys, mesh: InvoluteMesh, wheels: Sequence[InvoluteWheel], duty: Duty) -> Iterator[Fix]:
    """Offer an oil that scuffs later, a stiffer shaft, and corrected flanks."""
    metal = all(wheel.material and not wheel.material.is_plastic for wheel in wheels)
    if metal and duty.lubricant == "oil":
        stages = np.arange(float(duty.scuffing_stage) + 1, _BEST_OIL + 1)
        yield Fix({"scuffing_stage": stages}, _BETTER_OIL + 0.2 * (stages - duty.scuffing_stage))
    if (shaft := keys.get("pinion_shaft")) and shaft["diameter"] < (thickest := 0.8 * mesh.pinion_diameter):
        thicker = resizing("diameter", shaft["diameter"], round_sizes(shaft["diameter"], thickest))
        yield Fix({"pinion_shaft": {**shaft, **thicker.changes}}, thicker.cost)
    if not is_loaded(mesh, duty) or all(wheel.existing for wheel in wheels):
        return
    # Flanks that have one correction are ground already, so another costs little.
    cost = _CORRECTION / 4 if duty.wants_contact else _CORRECTION
    relief = (
        _for_new_wheels(keys, wheels, "tip_relief", "auto")
        if isinstance(keys.get("tip_relief"), list)
        else {"tip_relief": "auto"}
    )
    if metal or duty.wants_contact:
        yield single(cost, **relief)
    if metal and not any(wheel.existing and wheel.asked.crowning is not None for wheel in wheels):
        yield single(cost, crowning="auto")
        yield single(1.2 * cost, crowning="auto", **relief)


def common_fixes(keys: Keys, mesh: InvoluteMesh, wheels: Sequence[InvoluteWheel], duty: Duty) -> Iterator[Fix]:
    """Offer the changes that suit any entry of involute wheels. ``mesh`` is its first mesh."""
    yield from _strength(keys, wheels, duty)
    yield from _running(keys, mesh, wheels, duty)
    yield from _corrections(keys, mesh, wheels, duty)
    yield from _cutters(keys, wheels)
    if not mesh.tip_shortening:
        yield single(0.3, tip_shortening=True)
    if keys.get("tip_diameter") is not None:
        yield single(0.3, tip_diameter=None)
    yield from _play(keys, mesh, wheels)
    if mesh.rack.helix or not np.isnan(duty.torque):
        # The widest of these are allowed only together with a larger pinion.
        now = 10 * mesh.rack.module if np.isnan(mesh.face_width) else mesh.face_width
        widest = min(max(_USEFUL_FACE * mesh.pinion_diameter, 2 * now), 10_000)
        yield resizing("face_width", now, round_sizes(np.fmax(mesh.face_width, 4 * mesh.rack.module), widest))
    # Larger teeth need more room.
    sizes = {"rim_diameter": wheels[-1].body.rim, "center_distance": keys.get("center_distance")}
    if sizes := {name: size for name, size in sizes.items() if size}:
        key, values, scale = stock_modules(keys)
        larger = (scale > 1) & (scale < 6)
        scaled = {name: np.round(size * scale[larger], 3) for name, size in sizes.items()}
        yield Fix({key: values[larger]} | scaled, _STOCK_CUTTER + np.log(scale[larger]))
    yield from body_fixes(keys, [wheel.body for wheel in wheels])


def pair_fixes(keys: Keys, mesh: InvoluteMesh, rule: ShiftRule, duty: Duty) -> Iterator[Fix]:
    """Offer every change of a pair's design."""
    module, existing = mesh.rack.module, [wheel.existing for wheel in mesh.wheels]
    x1, x2 = (np.clip(np.nan_to_num(shift), -MAX_SHIFT, MAX_SHIFT) for shift in mesh.shifts)
    if not any(existing):
        yield from _shifts(mesh, rule, x1, x2)
    elif not all(existing):
        yield from _new_wheels_shift(keys, mesh, rule, (x1, x2))
    yield from _teeth_and_modules(keys, mesh, rule)
    for index, side in enumerate(mesh.round_sides):
        if np.isfinite(now := 2 * side.tip_radius):
            sizes, tips = (
                multiples(round_step(module / 10), now - module, now - 1e-6),
                per_wheel(keys.get("tip_diameter")),
            )
            tips[index] = abs(sizes := sizes[sizes * now > 0])
            yield Fix({"tip_diameter": tips}, 0.8 + (now - sizes) / module)
    if rule.fixed_centers:
        distances = _distances(mesh, round_step(module / (20 if mesh.backlash_follows else 4)))
        cost = np.minimum(abs(distances - rule.center_distance) / module, 1)
        yield Fix({"center_distance": distances}, cost + 2 * untidiness(distances % (10 * round_step(module))))
    yield from common_fixes(keys, mesh, mesh.delivered, duty)
