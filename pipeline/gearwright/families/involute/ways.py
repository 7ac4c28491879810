"""Ways out that several of an involute pair's checks and faults share."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.involute.design import Design
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.shifts import MAX_SHIFT
from gearwright.families.involute.wheels import Wheel
from gearwright.fixes.values import multiples
from gearwright.model.checks import WayOut, down, up
from gearwright.numerics.arrays import Real

__all__ = ["chosen_shifts", "more_play", "more_teeth", "moved_shift", "rack_change", "shorter_tip", "typed_shift"]

_RACK_RANGES = {"addendum": (0.5, 1.4), "dedendum": (0.7, 1.6), "root_radius": (0.0, 0.4)}


def typed_shift(design: Design, number: int, advice: str, values: Real) -> Iterator[WayOut]:
    """Only a shift that is typed can be changed, and not where both are typed beside their sum."""
    typed = design.rule == ("first", "second")[number - 1] or (design.rule == "given" and np.isnan(design.shift_sum))
    if typed and (number == 1 or design.mate != "rack"):
        values = np.atleast_1d(values)
        yield WayOut(advice, {f"shift_{number}": values[abs(values) <= MAX_SHIFT]})


def moved_shift(mesh: Mesh, number: int, sense: int) -> Iterator[WayOut]:
    now = np.nan_to_num(mesh.shift[number - 1])
    values = sense * multiples(0.05, sense * now + 1e-6, sense * now + 2) + 0.0
    advice = f"{'raise' if sense > 0 else 'lower'} the {mesh.design.name(number)}'s shift to {{shift_{number}:g}}"
    return typed_shift(mesh.design, number, advice, values)


def chosen_shifts(design: Design) -> Iterator[WayOut]:
    if not (design.fixed_centers or design.free_sum or design.alone or all(design.made)):
        yield WayOut("use shift: auto with shift_sum: auto", {"shift": "auto", "shift_sum": "auto"})


def more_teeth(design: Design) -> Iterator[WayOut]:
    """On both wheels, at about the same ratio."""
    if design.alone:
        yield WayOut("use {teeth:g} teeth", {"teeth": design.teeth[0] + np.arange(1, 25)})
    elif not design.fixed_centers:
        z1, z2 = design.teeth[0], np.abs(design.teeth[1])
        first = z1 + np.arange(1, 25)
        second = z2 if design.mate == "rack" else np.round(first * z2 / z1)
        yield WayOut("use [{teeth[0]:g}, {teeth[1]:g}] teeth", {"teeth": [first, second]})


def more_play(missing: Real, design: Design) -> Iterator[WayOut]:
    """By thinner teeth. Where typed shifts fix the backlash, only a fit can thin them."""
    if design.by_tooth_fit:
        assert design.thinning
        upper = float(down(-np.maximum(*design.thinning) / design.rack.shift_for(1.0) - missing))
        yield WayOut(
            f"use a tooth_fit whose upper allowance is {upper:g} mm or less",
            {"tooth_fit": {"upper": upper, "lower": upper}},
        )
    elif not design.derives_backlash:
        yield WayOut(
            f"give a backlash of {up(design.backlash + missing)} mm or more",
            {"backlash": float(up(design.backlash + missing))},
        )


def rack_change(key: str, now: Real, sense: int) -> Iterator[WayOut]:
    values = multiples(0.05, *_RACK_RANGES[key])[::sense]
    article = "an" if key == "addendum" else "a"
    yield WayOut(f"use {article} {key} of {{{key}:g}}", {key: values[sense * (values - now) > 1e-9]})


def shorter_tip(mesh: Mesh, number: int, radius: Real) -> Iterator[WayOut]:
    """Takes a wheel's tip back to this radius."""
    wheel, name = mesh.wheels[number - 1], mesh.design.name(number)
    if isinstance(wheel, Wheel) and radius > wheel.cut.root_radius:
        size, side = (down(2 * radius), "less") if radius > 0 else (up(-2 * radius), "more")
        yield WayOut(f"give the {name} a tip_diameter of {size} mm or {side}", {f"tip_diameter_{number}": float(size)})
    else:
        yield from rack_change("addendum", mesh.design.racks[number - 1].addendum, -1)
