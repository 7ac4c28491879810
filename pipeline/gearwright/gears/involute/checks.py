"""The checks of an involute pair, each with its way out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.checks import Check, down, up
from gearwright.gears.involute.cuts import ExternalCut
from gearwright.gears.involute.formulas import min_shift, min_teeth
from gearwright.gears.involute.interference import radial_assembly_gap, root_gap, tip_to_tip_gap
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.wheels import Rack, Wheel
from gearwright.geometry.arrays import Array, find_root

__all__ = ["checks"]

# 17 unshifted teeth lack this much shift, which the trade counts as no undercut.
_UNDERCUT_SLACK = 0.006
_SLIDING_LIMIT = -15.0


def _undercut(mesh: Mesh, number: int, cut: ExternalCut) -> Check:
    rack, shift = cut.rack, mesh.shift[number - 1]
    tool = rack.transverse_angle, rack.form_depth, rack.helix
    # Backlash sends the tool deeper, so it asks for more shift.
    needed = min_shift(cut.teeth, *tool) + (shift - cut.shift)

    def explain(limit: float) -> str:
        teeth = np.ceil(cut.teeth + min_teeth(shift + _UNDERCUT_SLACK - limit, tool[0], 0.0, rack.helix))
        state = "undercut" if cut.undercut else "close to undercut"
        return (
            f"{mesh.design.name(number)} is {state}: shift {shift:.2f} is below {up(limit, 2)}; "
            f"raise it, or use {teeth:g} teeth or more"
        )

    return Check(
        "undercut",
        number,
        f"{mesh.design.name(number)}'s shift",
        "",
        shift,
        explain,
        warn=needed,
        slack=_UNDERCUT_SLACK,
        limit_from=lambda reserve: needed + reserve,
    )


def _shorter_tip(mesh: Mesh, number: int, radius: Array) -> str:
    """The way out that takes a wheel's tip back to this radius."""
    wheel, name = mesh.wheels[number - 1], mesh.design.name(number)
    if isinstance(wheel, Rack) or not radius > wheel.cut.root_radius:
        return "use a smaller addendum"
    size = f"{down(2 * radius)} mm or less" if radius > 0 else f"{up(-2 * radius)} mm or more"
    return f"give the {name} a tip_diameter of {size}"


def _tip_thickness(mesh: Mesh, number: int) -> Check:
    wheel, name, module = mesh.wheels[number - 1], mesh.design.name(number), mesh.design.rack.module

    def explain(limit: float) -> str:
        radius: Array = np.nan
        shift = ""
        if isinstance(wheel, Wheel):
            cut = wheel.cut
            radius = find_root(lambda at: cut.thickness(at) - limit, cut.radius_at(cut.form_roll), wheel.tip_radius)
            shift = f"{'lower' if cut.teeth > 0 else 'raise'} its shift, or "
        state = "pointed" if wheel.tip_thickness <= 0 else "too thin"
        return (
            f"{name}'s tips are {state}: {wheel.tip_thickness:.3f} mm is below {limit:.3f} mm; "
            f"{shift}{_shorter_tip(mesh, number, radius)}"
        )

    return Check(
        "tip_thickness",
        number,
        f"{name}'s tip thickness",
        "mm",
        wheel.tip_thickness,
        explain,
        fail=0.2 * module,
        scale=module,
        limit_from=lambda modules: modules * module,
    )


def _contact_ratio(mesh: Mesh) -> Check:
    # Overlap carries the load on only if the flanks meet at all.
    total = mesh.contact_ratio + np.nan_to_num(mesh.overlap_ratio) * np.clip(mesh.contact_ratio * 1e3, 0, 1)

    def explain(limit: float) -> str:
        trimmed = mesh.mate.tip_path > mesh.pinion.usable_path or mesh.pinion.tip_path > mesh.mate.usable_path
        if np.isnan(mesh.overlap_ratio):
            way_out = "give face_width, so that the overlap counts"
        elif trimmed:
            way_out = "undercut has shortened the flank, so raise that wheel's shift"
        else:
            way_out = "use longer teeth, a smaller working pressure angle"
        counted = " with the overlap" if mesh.overlap_ratio > 0 else ""
        return f"contact ratio{counted} {total:.3f} is below {limit:g}; {way_out}, or use more teeth"

    return Check("contact_ratio", None, "contact ratio", "", total, explain, warn=1.2, fail=1.0)


def _longest_clear_tip(mesh: Mesh, number: int, limit: float | None) -> Array:
    """The mate's tip radius at which it first clears this wheel's root; NaN if none does."""
    mate = mesh.wheels[2 - number]
    if not isinstance(mate, Wheel):
        return np.nan
    longest, shortest = mate.tip_radius, mate.cut.radius_at(mate.cut.form_roll)
    for _ in range(3):
        radii = np.linspace(longest, shortest, 100)
        tips = [
            2 * abs(radii) if wheel is mate else given
            for wheel, given in zip(mesh.wheels, mesh.design.tip_diameter, strict=True)
        ]
        gap, least, slack = root_gap(
            replace(mesh, design=replace(mesh.design, tip_diameter=(tips[0], tips[1]))), number
        )
        clear = np.flatnonzero(gap + slack >= (least if limit is None else limit))
        if not len(clear):
            return np.nan
        longest, shortest = radii[max(clear[0] - 1, 0)], radii[clear[0]]
    return shortest


def _interference(mesh: Mesh, number: int) -> Check:
    gap, least, slack = root_gap(mesh, number)
    name = mesh.design.name(number)

    def explain(limit: float) -> str:
        radius = _longest_clear_tip(mesh, number, None if limit == least else limit)
        return (
            f"{mesh.design.name(3 - number)}'s tips run into the {name}'s root: the reserve {gap:.4f} mm is below "
            f"{limit:g} mm; {_shorter_tip(mesh, 3 - number, radius)}, or use a smaller root_radius or other shifts"
        )

    return Check(
        "interference",
        number,
        f"reserve at the {name}'s root",
        "mm",
        gap,
        explain,
        fail=least,
        slack=slack,
        scale=mesh.design.rack.module,
    )


def _ring_checks(pinion: Wheel, ring: Wheel) -> Iterator[Check]:
    module = pinion.cut.rack.module
    passing, entering = tip_to_tip_gap(pinion, ring), radial_assembly_gap(pinion, ring)
    way_out = "use a larger difference in teeth, a more negative shift of the ring, or shorter teeth"
    yield Check(
        "interference",
        None,
        "gap from tip to tip",
        "mm",
        passing,
        lambda limit: f"pinion and ring collide tip to tip: the gap {passing:.4f} mm is below {limit:g} mm; {way_out}",
        fail=0.0,
        scale=module,
    )
    yield Check(
        "radial_assembly",
        None,
        "gap in radial assembly",
        "mm",
        entering,
        lambda limit: (
            f"the pinion enters its ring only along the axis: the gap {entering:.4f} mm is below {limit:g} mm; "
            f"assemble it axially and waive radial_assembly, or {way_out}"
        ),
        warn=0.0,
        scale=module,
    )


def _root_clearance(mesh: Mesh, number: int) -> Check:
    clearance, module = mesh.root_clearance[number - 1], mesh.design.rack.module
    name, mate = mesh.design.name(number), mesh.wheels[2 - number]

    def explain(limit: float) -> str:
        radius = mate.tip_radius + clearance - limit if isinstance(mate, Wheel) else np.nan
        return (
            f"clearance at the {name}'s root {clearance:.3f} mm is below {limit:.3f} mm; "
            f"{_shorter_tip(mesh, 3 - number, radius)}, or use a larger dedendum"
        )

    return Check(
        "root_clearance",
        number,
        f"{name}'s root clearance",
        "mm",
        clearance,
        explain,
        warn=0.1 * module,
        fail=0.0,
        scale=module,
        limit_from=lambda modules: modules * module,
    )


def _sliding(mesh: Mesh, number: int) -> Check:
    sliding, name = mesh.root_sliding[number - 1], mesh.design.name(number)
    return Check(
        "sliding",
        number,
        f"sliding at the {name}'s root",
        "",
        sliding,
        lambda limit: (
            f"specific sliding at the {name}'s root {sliding:.2f} is beyond {limit:g}; "
            "move shift to that wheel (shift: balanced evens both out), or use more teeth"
        ),
        warn=_SLIDING_LIMIT,
        scale=1 + abs(sliding),
        limit_from=lambda size: -abs(size),
    )


def _backlash(mesh: Mesh) -> Check:
    design, module = mesh.design, mesh.design.rack.module

    def explain(limit: float) -> str:
        way_out = "give a larger backlash"
        if design.fixed_centers and design.rule == "given":
            way_out = f"{'widen' if design.sign > 0 else 'reduce'} center_distance, or leave one shift to auto"
        jam = ", so the teeth jam" if mesh.backlash < 0 else ""
        return f"backlash {mesh.backlash:.4f} mm is below {limit:g} mm{jam}; {way_out}"

    # Shifts are published to four decimals, which moves the backlash by this much.
    slack = np.minimum(2e-4 * module, 1e-3)
    return Check("backlash", None, "backlash", "mm", mesh.backlash, explain, fail=0.0, slack=slack, scale=module)


def checks(mesh: Mesh) -> Iterator[Check]:
    for number, wheel in mesh.round_wheels.items():
        if isinstance(wheel.cut, ExternalCut):
            yield _undercut(mesh, number, wheel.cut)
    yield from (_tip_thickness(mesh, number) for number in (1, 2))
    yield _contact_ratio(mesh)
    yield from (_interference(mesh, number) for number in (1, 2))
    if mesh.design.mate == "internal":
        yield from _ring_checks(*mesh.round_wheels.values())
    yield from (_root_clearance(mesh, number) for number in (1, 2))
    yield from (_sliding(mesh, number) for number in (1, 2))
    yield _backlash(mesh)
