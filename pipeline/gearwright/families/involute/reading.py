"""Reads the keys of involute gears into wheels and meshes."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gearwright.families.involute.duty import duty_of, read_duty
from gearwright.families.involute.key_rules import (
    ASSUMED,
    MATES,
    existing_wheels,
    given_shifts,
    is_existing,
    measured_spans,
)
from gearwright.families.shared import for_wheel, materials_of
from gearwright.families.shared.reading import bare_body, elastic_constants, read_body
from gearwright.gears.body import Body
from gearwright.gears.involute.corrections import AskedCorrections
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel, ToothFit
from gearwright.gears.involute.profile import BasicRack
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.shifts import ShiftRule
from gearwright.gears.kinematics import HOUSING, Drive, Wheel
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flag, Real, look_up
from gearwright.standards import din3967
from gearwright.standards.involute import largest_root_radius, shift_from_span
from gearwright.standards.sizes import TOOTH_SYSTEMS

__all__ = ["GivenPair", "read_corrections", "read_mesh", "read_pair", "read_racks", "read_wheel"]

# More teeth than are ever in mesh at once.
_GAUGE_TEETH = np.float64(11)
_HEIGHTS = ("addendum", "dedendum", "root_radius")
_FINISH = ("roughness", "root_roughness", "reversed_bending")


def _module(keys: Keys, helix: Real) -> Real:
    if keys.get("diametral_pitch") is not None:
        return 25.4 / number(keys["diametral_pitch"])
    if keys.get("circular_pitch") is not None:
        return number(keys["circular_pitch"]) / np.pi
    if keys.get("transverse_module") is not None:
        return number(keys["transverse_module"]) * np.cos(helix)
    return number(keys["module"])


def read_racks(keys: Keys, wheels: int) -> list[BasicRack]:
    """Read each wheel's basic rack. A key that is given wins over the tooth system."""
    system = TOOTH_SYSTEMS[keys.get("tooth_system") or "iso53_a"]

    def given_or(value: Any, named: Real) -> Real:
        return named if value is None else number(value)

    helix = np.radians(np.abs(number(keys["helix_angle"])))
    module, angle = _module(keys, helix), np.radians(given_or(keys.get("pressure_angle"), system.pressure_angle))
    # A BasicRack is in the normal section, whose module is the smaller.
    stretch: Real = 1.0
    if keys.get("defined_in") == "transverse":
        angle, stretch = np.arctan(np.tan(angle) * np.cos(helix)), 1 / np.cos(helix)

    def rack(index: int) -> BasicRack:
        addendum, dedendum, root_radius = (for_wheel(keys, key, index) for key in _HEIGHTS)
        depth = stretch * given_or(dedendum, system.dedendum + system.extra_depth / (stretch * module))
        # A key beside the system may leave no room for the system's rounding.
        named = np.clip(largest_root_radius(angle, depth), 0, number(system.root_radius)) if root_radius is None else 0
        heights = stretch * given_or(addendum, system.addendum), depth, given_or(root_radius, named)
        return BasicRack(module, angle, helix, *heights, diametral_pitch=keys.get("diametral_pitch"))

    # One object for all wheels is calculated only once.
    differ = any(isinstance(keys.get(key), list) for key in _HEIGHTS)
    return [rack(index) for index in range(wheels)] if differ else [rack(0)] * wheels


def _tooth_fit(fit: Any, diameter: Real) -> ToothFit | None:
    if isinstance(fit, str):
        fit = din3967.split_grade(fit)[1]
        upper, lower = (
            look_up(din3967.DIAMETERS, ends, diameter) for ends in zip(*din3967.allowances(fit), strict=True)
        )
        return ToothFit(upper, lower, fit)
    return ToothFit(fit["upper"], fit["lower"]) if fit else None


def read_wheel(
    keys: Keys, index: int, wheel: Wheel, rack: BasicRack, body: Body, fit_teeth: Real | None = None, **fields: Any
) -> InvoluteWheel:
    """Read the wheel at an index of the per-wheel keys. ``fields`` are those that only its family knows."""
    fields = {"label": wheel.name, "existing": is_existing(keys, index), **fields}
    own = {key: for_wheel(keys, key, index) for key in (*_FINISH, "youngs_modulus", "poisson_ratio")}
    finish = {key: ASSUMED[key] if own[key] is None else own[key] for key in _FINISH}
    thinning = fit = None
    if (fits := keys.get("tooth_fit")) is not None:
        # A single fit passes over the wheels that exist. A rack takes the fit of its pinion's diameter.
        given = fits[index] if isinstance(fits, list) else None if fields["existing"] else fits
        fit = _tooth_fit(given, np.abs(wheel.teeth if fit_teeth is None else fit_teeth) * rack.transverse_module)
        thinning = -rack.shift_for((fit.upper + fit.lower) / 2 if fit else 0.0)
    modulus, ratio = elastic_constants(keys, index)
    return InvoluteWheel(
        wheel.name, wheel.teeth, wheel.shaft,
        rack=rack, body=body, fit=fit, thinning=thinning, keeps_tips=is_existing(keys, index),
        width=number(for_wheel(keys, "face_width", index)),
        tip_diameter=number(for_wheel(keys, "tip_diameter", index)),
        span_teeth=number(for_wheel(keys, "span_teeth", index)),
        measuring_pin=number(for_wheel(keys, "measuring_pin_diameter", index)),
        youngs_modulus=modulus, poisson_ratio=ratio,
        material=materials[index] if (materials := materials_of(keys, index + 1)) else None,
        assumed=frozenset(key for key, value in own.items() if value is None),
        **finish | fields,
    )  # fmt: skip


def _asked(relief: Any, crowning: Any) -> AskedCorrections:
    given = relief if isinstance(relief, dict) else {"amount": relief}
    amount, crowning = (None if each is None else number(each) for each in (given["amount"], crowning))
    return AskedCorrections(amount, given.get("length", "long"), given.get("shape"), crowning)


def read_corrections(keys: Keys, existing: Sequence[bool], crowned: Sequence[Flag]) -> list[AskedCorrections]:
    """Read each wheel's tip relief and crowning. ``crowned`` tells which wheels a single crowning is meant for.

    A single value passes over the wheels that exist, unless all do.
    """
    new = [not each or all(existing) for each in existing]
    reliefs, crownings = (per_wheel(keys.get(key), len(new)) for key in ("tip_relief", "crowning"))
    if not isinstance(keys.get("tip_relief"), list):
        reliefs = [relief if is_new else None for relief, is_new in zip(reliefs, new, strict=True)]
    if not isinstance(amount := keys.get("crowning"), list | None):
        if not any(is_new and np.any(meant) for is_new, meant in zip(new, crowned, strict=True)):
            crowned = new
        takes = (np.logical_and(is_new, meant) for is_new, meant in zip(new, crowned, strict=True))
        crownings = [np.where(each, number(amount), 0.0) if np.any(each) else None for each in takes]
    return list(map(_asked, reliefs, crownings))


def read_mesh(keys: Keys, first: InvoluteWheel, second: InvoluteWheel, frame: str) -> InvoluteMesh:
    """Read the keys that all meshes of an entry share. The centre distance is still to be found."""
    center_fit = keys.get("center_fit")
    return InvoluteMesh(
        wheels=(first, second),
        frame=frame,
        asked_backlash=np.nan_to_num(number(keys.get("backlash"))),
        tip_shortening=keys["tip_shortening"],
        has_fits=center_fit is not None or keys.get("tooth_fit") is not None,
        center_fit=center_fit if isinstance(center_fit, str) else np.nan_to_num(number(center_fit)),
        halves=2 if keys.get("herringbone") else 1,
    )


class GivenPair(NamedTuple):
    """A pair as its keys give it. Shifts that are still to be chosen are NaN."""

    mesh: InvoluteMesh
    rule: ShiftRule
    duty: Duty


def _shift_rule(keys: Keys, straight: bool) -> ShiftRule:
    first, second = given_shifts(keys)
    free = isinstance(first, str), isinstance(second, str)
    kind = first if all(free) else "first" if free[1] else "second" if free[0] else "given"
    if straight:
        # A rack has no shift to choose.
        kind = {"first": "given", "second": "auto"}.get(kind, kind)
    total = keys.get("shift_sum")
    return ShiftRule(kind, number(keys.get("center_distance")), number(total), free_sum=isinstance(total, str))


def _labels(mate: str, z1: Real, z2: Real) -> tuple[str, str]:
    if mate == "external" and np.all(z1 > z2):
        return "gear", "pinion"
    return "wheel" if mate == "none" else "pinion", MATES[mate]


def _second_body(keys: Keys) -> Body:
    if keys["mate"] == "rack":
        return replace(bare_body(keys, 1, "wheel_2"), rack_height=keys.get("rack_height"))
    return Body("wheel_2") if keys["mate"] == "none" else read_body(keys, 1, "wheel_2", ring=keys["mate"] == "internal")


def read_pair(keys: Keys, labels: Sequence[str] = ()) -> GivenPair:
    """Read an involute pair. ``labels`` keep the words for its wheels the same among changed copies of it."""
    mate, (z1, z2), racks = keys["mate"], map(number, per_wheel(keys["teeth"])), read_racks(keys, 2)
    ring, straight = mate == "internal", mate in ("rack", "none")
    plain = (
        Wheel("wheel_1", z1, "input"),
        Wheel("wheel_2", _GAUGE_TEETH if mate == "none" else -z2 if ring else z2, "output"),
    )
    # Wheel 2 has the other hand, unless it is a ring.
    hand = np.copysign(1.0, number(keys["helix_angle"]))
    labels, existing, rack = labels or _labels(mate, z1, z2), existing_wheels(keys), racks[0]
    shifts = [number(shift) for shift in given_shifts(keys)]
    for index, span in enumerate(measured_spans(keys)):
        if span is not None:
            measured = number(span), number(for_wheel(keys, "span_teeth", index)), plain[index].teeth
            shifts[index] = shift_from_span(*measured, rack.module, rack.angle, rack.transverse_angle)
    is_larger = mate == "external" and z1 > z2
    asked = read_corrections(
        keys, (existing[0],) * 2 if mate == "none" else existing, [np.logical_not(is_larger), is_larger]
    )
    if mate == "none":
        # The real mate is taken to be relieved as this wheel is.
        asked[1] = asked[0]._replace(crowning=None)
    first = read_wheel(
        keys, 0, plain[0], racks[0], read_body(keys, 0, "wheel_1"),
        label=labels[0], shift=shifts[0], hand=hand, existing=existing[0], asked=asked[0],
    )  # fmt: skip
    second = read_wheel(
        keys, 1, plain[1], racks[1], _second_body(keys),
        label=labels[1], shift=0.0 if straight else shifts[1], hand=hand if ring else -hand, existing=existing[1],
        is_rack=straight, is_gauge=mate == "none", fit_teeth=z1 if straight else z2, asked=asked[1],
    )  # fmt: skip
    mesh, rule = read_mesh(keys, first, second, HOUSING), _shift_rule(keys, straight)
    mesh = replace(mesh, backlash_follows=rule.kind == "given" and rule.fixed_centers)
    return GivenPair(mesh, rule, duty_of(mesh, Drive([mesh], "input", "output"), read_duty(keys, mesh)))
