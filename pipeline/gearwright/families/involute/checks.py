"""The checks of an involute pair, each with its way out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.involute import ways
from gearwright.families.involute.cuts import ExternalCut
from gearwright.families.involute.interference import radial_assembly_gap, root_gap, tip_to_tip_gap
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.wheels import Wheel
from gearwright.fixes.values import multiples, round_sizes, round_step
from gearwright.model.checks import Check, WayOut, up
from gearwright.numerics.arrays import Real
from gearwright.numerics.solvers import find_root
from gearwright.standards.involute import min_shift, min_teeth

__all__ = ["backlash_slack", "checks", "transverse_ratio"]

# 17 unshifted teeth lack this much shift, which the trade counts as no undercut.
_UNDERCUT_SLACK = 0.006
_SLIDING_LIMIT = -15.0


def _undercut(mesh: Mesh, number: int, cut: ExternalCut) -> Check:
    rack, shift = cut.rack, mesh.shift[number - 1]
    tool = rack.transverse_angle, rack.form_depth, rack.helix
    # Backlash sends the tool deeper, so it asks for more shift.
    needed = min_shift(cut.teeth, *tool) + (shift - cut.shift)

    def explain(limit: float) -> str:
        state = "undercut" if cut.undercut else "close to undercut"
        return f"{mesh.design.name(number)} is {state}: shift {shift:.2f} is below {up(limit, 2)}"

    def ways_out(limit: float) -> Iterator[WayOut]:
        yield from ways.typed_shift(mesh.design, number, "raise it", float(up(limit, 2)))
        if not mesh.design.fixed_centers:
            teeth = np.ceil(cut.teeth + min_teeth(shift + _UNDERCUT_SLACK - limit, tool[0], 0.0, rack.helix))
            yield WayOut(f"use {teeth:g} teeth or more", {f"teeth_{number}": teeth})

    return Check(
        "undercut",
        number,
        f"{mesh.design.name(number)}'s shift",
        "",
        shift,
        explain,
        ways_out,
        warn=needed,
        slack=_UNDERCUT_SLACK,
        limit_from=lambda reserve: needed + reserve,
    )


def _tip_thickness(mesh: Mesh, number: int) -> Check:
    wheel, name, module = mesh.wheels[number - 1], mesh.design.name(number), mesh.design.rack.module

    def explain(limit: float) -> str:
        state = "pointed" if wheel.tip_thickness <= 0 else "too thin"
        return f"{name}'s tips are {state}: {wheel.tip_thickness:.3f} mm is below {limit:.3f} mm"

    def ways_out(limit: float) -> Iterator[WayOut]:
        radius: Real = np.nan
        if isinstance(wheel, Wheel):
            cut = wheel.cut
            radius = find_root(lambda at: cut.thickness(at) - limit, cut.radius_at(cut.form_roll), wheel.tip_radius)
            yield from ways.moved_shift(mesh, number, -1 if cut.teeth > 0 else 1)
        yield from ways.shorter_tip(mesh, number, radius)

    return Check(
        "tip_thickness",
        number,
        f"{name}'s tip thickness",
        "mm",
        wheel.tip_thickness,
        explain,
        ways_out,
        fail=0.2 * module,
        scale=module,
        limit_from=lambda modules: modules * module,
    )


def _longer_contact(mesh: Mesh) -> Iterator[WayOut]:
    design = mesh.design
    if np.isnan(mesh.overlap_ratio):
        widths = round_sizes(4 * design.rack.module, 30 * design.rack.module)
        yield WayOut(
            "give a face_width of {face_width:g} mm or more, so that the overlap counts", {"face_width": widths}
        )
    for number, wheel in mesh.round_wheels.items():
        if mesh.wheels[2 - number].tip_path > wheel.usable_path:
            yield from ways.moved_shift(mesh, number, 1)
    yield from ways.rack_change("addendum", design.rack.addendum, 1)
    yield from ways.more_teeth(design)


def _contact_ratio(mesh: Mesh) -> Check:
    # Overlap carries the load on only if the flanks meet at all.
    total = mesh.contact_ratio + np.nan_to_num(mesh.overlap_ratio) * np.clip(mesh.contact_ratio * 1e3, 0, 1)

    def explain(limit: float) -> str:
        trimmed = mesh.mate.tip_path > mesh.pinion.usable_path or mesh.pinion.tip_path > mesh.mate.usable_path
        counted = " with the overlap" if mesh.overlap_ratio > 0 else ""
        cause = ", as undercut has shortened the flank" if trimmed else ""
        return f"contact ratio{counted} {total:.3f} is below {limit:g}{cause}"

    return Check(
        "contact_ratio", None, "contact ratio", "", total, explain, lambda _: _longer_contact(mesh), warn=1.2, fail=1.0
    )


def transverse_ratio(mesh: Mesh) -> Iterator[Check]:
    """Overlap alone keeps such teeth turning, but only a corner of each carries."""
    if np.any(helix := mesh.design.rack.helix):
        ratio = np.where(helix > 0, mesh.contact_ratio, np.inf)[()]
        yield Check(
            "transverse_ratio",
            None,
            "transverse contact ratio",
            "",
            ratio,
            lambda limit: f"the transverse contact ratio {ratio:.3f} is below {limit:g}, so the teeth barely engage",
            lambda _: _longer_contact(mesh),
            warn=1.0,
            target_margin=0.1,
        )


def _longest_clear_tip(mesh: Mesh, number: int, limit: float | None) -> Real:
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
        return (
            f"{mesh.design.name(3 - number)}'s tips run into the {name}'s root: the reserve {gap:.4f} mm is below "
            f"{limit:g} mm"
        )

    def ways_out(limit: float) -> Iterator[WayOut]:
        radius = _longest_clear_tip(mesh, number, None if limit == least else limit)
        yield from ways.shorter_tip(mesh, 3 - number, radius)
        yield from ways.rack_change("root_radius", mesh.design.racks[number - 1].root_radius, -1)

    return Check(
        "interference",
        number,
        f"reserve at the {name}'s root",
        "mm",
        gap,
        explain,
        ways_out,
        fail=least,
        target_margin=0.0,
        slack=slack,
        scale=mesh.design.rack.module,
    )


def _ring_checks(mesh: Mesh) -> Iterator[Check]:
    pinion, ring = mesh.round_wheels.values()
    module = pinion.cut.rack.module
    split = mesh.design.halves > 1
    passing, entering = tip_to_tip_gap(pinion, ring), radial_assembly_gap(pinion, ring)

    def ways_out(_: float) -> Iterator[WayOut]:
        if not mesh.design.fixed_centers:
            yield WayOut("give the ring {teeth_2:g} teeth", {"teeth_2": np.arange(1, 16) - ring.cut.teeth})
        yield from ways.moved_shift(mesh, 2, -1)
        yield from ways.rack_change("addendum", mesh.design.rack.addendum, -1)

    yield Check(
        "interference",
        None,
        "gap from tip to tip",
        "mm",
        passing,
        lambda limit: f"pinion and ring collide tip to tip: the gap {passing:.4f} mm is below {limit:g} mm",
        ways_out,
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
            f"the {mesh.design.name(1)} enters its ring only along the axis: the gap {entering:.4f} mm is below "
            f"{limit:g} mm (waive radial_assembly if {'the ring is split' if split else 'it can go in that way'})"
        ),
        ways_out,
        warn=0.0,
        scale=module,
    )


def _root_clearance(mesh: Mesh, number: int) -> Check:
    clearance, module = mesh.root_clearance[number - 1], mesh.design.rack.module
    name, mate = mesh.design.name(number), mesh.wheels[2 - number]

    def ways_out(limit: float) -> Iterator[WayOut]:
        wanted = max(limit, 0.1 * module) if clearance < 0 else limit
        radius = mate.tip_radius + clearance - wanted if isinstance(mate, Wheel) else np.nan
        yield from ways.shorter_tip(mesh, 3 - number, radius)
        yield from ways.rack_change("dedendum", mesh.design.racks[number - 1].dedendum, 1)

    return Check(
        "root_clearance",
        number,
        f"{name}'s root clearance",
        "mm",
        clearance,
        lambda limit: f"clearance at the {name}'s root {clearance:.3f} mm is below {limit:.3f} mm",
        ways_out,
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
        lambda limit: f"specific sliding at the {name}'s root {sliding:.2f} is beyond {limit:g}",
        lambda _: [*ways.moved_shift(mesh, number, 1), *ways.more_teeth(mesh.design)],
        target_margin=0.3,
        warn=_SLIDING_LIMIT,
        scale=1 + np.abs(sliding),
        limit_from=lambda size: -abs(size),
    )


def backlash_slack(mesh: Mesh) -> Real:
    """Shifts are published to four decimals, which moves the backlash by this much."""
    return np.minimum(2e-4 * mesh.design.rack.module, 1e-3)


def _backlash(mesh: Mesh) -> Iterator[Check]:
    design, module = mesh.design, mesh.design.rack.module

    def explain(limit: float) -> str:
        jam = ", so the teeth jam" if mesh.backlash < 0 else ""
        return f"backlash {mesh.backlash:.4f} mm is below {limit:g} mm{jam}"

    def ways_out(limit: float) -> Iterator[WayOut]:
        yield from ways.more_play(limit - mesh.backlash, design)
        if not design.derives_backlash:
            return
        now = design.sign * design.center_distance
        distances = abs(multiples(round_step(module / 100), now, now + 2 * module))
        advice = f"{'widen' if design.sign > 0 else 'reduce'} center_distance to {{center_distance:.10g}} mm"
        yield WayOut(advice, {"center_distance": distances})
        yield WayOut("leave one shift to auto", {"shift_1" if design.mate == "rack" else "shift_2": "auto"})

    slack = backlash_slack(mesh)
    yield Check(
        "backlash", None, "backlash", "mm", mesh.backlash, explain, ways_out, fail=0.0, slack=slack, scale=module,
        target_margin=0.0,
    )  # fmt: skip
    if design.derives_backlash and np.any(design.rounded_shifts):
        yield Check(
            "backlash",
            None,
            "backlash of the typed shifts",
            "mm",
            np.where(design.rounded_shifts, mesh.typed_backlash, 0.0)[()],
            lambda _: (
                f"the typed shifts leave a backlash of {mesh.typed_backlash:.4f} mm, which is taken for their "
                "rounding: the teeth are thinned until it is 0"
            ),
            ways_out,
            warn=0.0,
            scale=module,
            target_margin=0.0,
            limit_from=None,
        )


def _when_loose(mesh: Mesh) -> Iterator[Check]:
    for number, wheel in mesh.round_wheels.items():
        if isinstance(wheel.cut, ExternalCut):
            yield _undercut(mesh, number, wheel.cut)
    yield from (_tip_thickness(mesh, number) for number in (1, 2) if number == 1 or not mesh.design.alone)
    yield _contact_ratio(mesh)


def _when_tight(mesh: Mesh) -> Iterator[Check]:
    yield from (_interference(mesh, number) for number in (1, 2))
    if mesh.design.mate == "internal":
        yield from _ring_checks(mesh)
    yield from (_root_clearance(mesh, number) for number in (1, 2))
    # Sliding depends on the mate, and a gauge is none.
    yield from (_sliding(mesh, number) for number in (1, 2) if not mesh.design.alone)
    yield from _backlash(mesh)


def checks(tightest: Mesh, loosest: Mesh) -> list[Check]:
    """Each at the end of the fits that is worse for it. Without fits, both are one mesh."""
    loose, tight = list(_when_loose(loosest)), list(_when_tight(tightest))
    if tightest is loosest:
        return loose + tight
    return [check.under("at the loosest") for check in loose] + [check.under("at the tightest") for check in tight]
