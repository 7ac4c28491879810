"""The checks on the geometry of an involute mesh."""

from collections.abc import Collection, Iterator
from functools import partial

import numpy as np

from gearwright.gears.involute.interference import radial_assembly_gap, root_gap, tip_to_tip_gap
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.profile import ExternalProfile
from gearwright.gears.involute.sides import RackSide, Side
from gearwright.model.checks import Check, up
from gearwright.numerics.arrays import Real
from gearwright.standards.involute import min_shift

__all__ = ["backlash_slack", "checks", "chosen_shifts", "thin_walls", "transverse_ratio"]

# 17 unshifted teeth lack this much shift, which the trade counts as no undercut.
_UNDERCUT_SLACK = 0.006
_SLIDING_LIMIT = -15.0
_LEAST_ORDINARY_SHIFT = -1.0
# In modules. With less behind its roots, a ring bends with each tooth.
_THIN_RIM = 1.75


def _undercut(wheel: InvoluteWheel, profile: ExternalProfile) -> Check:
    rack, shift = wheel.rack, wheel.shift
    # Backlash sends the tool deeper, so it asks for more shift.
    needed = min_shift(profile.teeth, rack.transverse_angle, rack.form_depth, rack.helix) + (shift - profile.shift)

    def explain(limit: float) -> str:
        state = "undercut" if profile.undercut else "close to undercut"
        thinned = ", as the tool goes deeper to thin the teeth" if shift >= limit - (shift - profile.shift) else ""
        return f"{wheel.label} is {state}: shift {shift:.2f} is below {up(limit, 2)}{thinned}"

    return Check(
        "undercut", wheel.name, f"{wheel.label}'s shift", "", shift, explain,
        boundary=f"{wheel.label} undercut", warn=needed, slack=_UNDERCUT_SLACK,
        limit_from=lambda reserve: needed + reserve,
    )  # fmt: skip


def _tip_thickness(side: Side, module: Real) -> Check:
    def explain(limit: float) -> str:
        state = "pointed" if side.tip_thickness <= 0 else "too thin"
        return f"{side.label}'s tips are {state}: {side.tip_thickness:.3f} mm is below {limit:.3f} mm"

    return Check(
        "tip_thickness", side.name, f"{side.label}'s tip thickness", "mm", side.tip_thickness, explain,
        fail=0.2 * module, scale=module, limit_from=lambda modules: modules * module,
    )  # fmt: skip


def _contact_ratio(mesh: InvoluteMesh) -> Check:
    # Overlap carries the load on only if the flanks meet at all.
    total = mesh.contact_ratio + np.nan_to_num(mesh.overlap_ratio) * np.clip(mesh.contact_ratio * 1e3, 0, 1)

    def explain(limit: float) -> str:
        counted = " with the overlap" if mesh.overlap_ratio > 0 else ""
        cause = ", as undercut has shortened the flank" if mesh.shortened_by_undercut else ""
        uncounted = ", and without a face width the overlap is not counted" if np.isnan(mesh.overlap_ratio) else ""
        return f"contact ratio{counted} {total:.3f} is below {limit:g}{cause}{uncounted}"

    return Check("contact_ratio", None, "contact ratio", "", total, explain, warn=1.2, fail=1.0)


def transverse_ratio(mesh: InvoluteMesh) -> Iterator[Check]:
    """Warn of helical teeth that only their overlap keeps turning, so that a corner of each carries the load."""
    if np.any(helix := mesh.rack.helix):
        ratio = np.where(helix > 0, mesh.contact_ratio, np.inf)[()]
        yield Check(
            "transverse_ratio", None, "transverse contact ratio", "", ratio,
            lambda limit: f"the transverse contact ratio {ratio:.3f} is below {limit:g}, so the teeth barely engage",
            warn=1.0, target_margin=0.1,
        )  # fmt: skip


def _interference(mesh: InvoluteMesh, side: Side) -> Check:
    gap, least, slack = root_gap(mesh, side)

    def explain(limit: float) -> str:
        tips = f"{mesh.mate_of(side).label}'s tips"
        return f"{tips} run into the {side.label}'s root: the reserve {gap:.4f} mm is below {limit:g} mm"

    return Check(
        "interference", side.name, f"reserve at the {side.label}'s root", "mm", gap, explain,
        boundary=f"interference at the {side.label}'s root",
        fail=least, target_margin=0.0, slack=slack, scale=mesh.rack.module,
    )  # fmt: skip


def _ring_checks(mesh: InvoluteMesh) -> Iterator[Check]:
    (pinion, ring), module = mesh.round_sides, mesh.rack.module
    passing, entering = tip_to_tip_gap(pinion, ring), radial_assembly_gap(pinion, ring)
    yield Check(
        "interference", None, "gap from tip to tip", "mm", passing,
        lambda limit: f"{pinion.label} and ring collide tip to tip: the gap {passing:.4f} mm is below {limit:g} mm",
        fail=0.0, scale=module, boundary="tips collide",
    )  # fmt: skip

    def explain(limit: float) -> str:
        return (
            f"the {pinion.label} enters its ring only along the axis: the gap {entering:.4f} mm is below {limit:g} mm "
            f"(waive radial_assembly if {'the ring is split' if mesh.halves > 1 else 'it can go in that way'})"
        )

    yield Check(
        "radial_assembly",
        None,
        "gap in radial assembly",
        "mm",
        entering,
        explain,
        warn=0.0,
        scale=module,
        boundary="no radial assembly",
    )


def _root_clearance(mesh: InvoluteMesh, side: Side) -> Check:
    clearance, module = mesh.root_clearance(side), mesh.rack.module
    return Check(
        "root_clearance", side.name, f"{side.label}'s root clearance", "mm", clearance,
        lambda limit: f"clearance at the {side.label}'s root {clearance:.3f} mm is below {limit:.3f} mm",
        warn=0.1 * module, fail=0.0, scale=module, limit_from=lambda modules: modules * module,
    )  # fmt: skip


def _sliding(mesh: InvoluteMesh, side: Side) -> Check:
    sliding = mesh.root_sliding(side)
    return Check(
        "sliding", side.name, f"sliding at the {side.label}'s root", "", sliding,
        lambda limit: f"specific sliding at the {side.label}'s root {sliding:.2f} is beyond {limit:g}",
        warn=_SLIDING_LIMIT, target_margin=0.3, scale=1 + np.abs(sliding), limit_from=lambda size: -abs(size),
    )  # fmt: skip


def backlash_slack(mesh: InvoluteMesh) -> Real:
    """Return how far the backlash can be off because shifts are published to four decimals."""
    return np.minimum(2e-4 * mesh.rack.module, 1e-3)


def _backlash(mesh: InvoluteMesh) -> Iterator[Check]:
    def explain(limit: float) -> str:
        jam = ", so the teeth jam" if mesh.backlash < 0 else ""
        return f"backlash {mesh.backlash:.4f} mm is below {limit:g} mm{jam}"

    def explain_rounding(_: float) -> str:
        return (
            f"the given shifts leave a backlash of {mesh.backlash_of_shifts:.4f} mm, which is taken for their "
            "rounding: the teeth are thinned until it is 0"
        )

    yield Check(
        "backlash", None, "backlash", "mm", mesh.backlash, explain,
        fail=0.0, slack=backlash_slack(mesh), scale=mesh.rack.module, target_margin=0.0,
    )  # fmt: skip
    if mesh.backlash_follows and np.any(mesh.rounded_shifts):
        left = np.where(mesh.rounded_shifts, mesh.backlash_of_shifts, 0.0)[()]
        yield Check(
            "backlash", None, "backlash of the given shifts", "mm", left, explain_rounding,
            warn=0.0, scale=mesh.rack.module, target_margin=0.0, limit_from=None,
        )  # fmt: skip


def _worst_when_loose(mesh: InvoluteMesh) -> Iterator[Check]:
    for wheel, side in mesh.round_wheels():
        if isinstance(side.profile, ExternalProfile):
            yield _undercut(wheel, side.profile)
    yield from (_tip_thickness(mesh.side(wheel.name), mesh.rack.module) for wheel in mesh.delivered)
    yield _contact_ratio(mesh)


def _worst_when_tight(mesh: InvoluteMesh) -> Iterator[Check]:
    yield from (_interference(mesh, side) for side in mesh.sides)
    if mesh.kind == "internal":
        yield from _ring_checks(mesh)
    yield from (_root_clearance(mesh, side) for side in mesh.sides)
    # Sliding depends on the mate, which a lone wheel does not have.
    if not mesh.alone:
        yield from (_sliding(mesh, side) for side in mesh.sides)
    yield from _backlash(mesh)


def _hubs(mesh: InvoluteMesh) -> Iterator[Check]:
    """Check each hub against a wider mate's teeth, and against the other hub."""
    distance, (first, second) = np.abs(mesh.center_distance), mesh.wheels
    for wheel, mate in ((first, second), (second, first)) if not mesh.alone else ():
        if wheel.body.hub:
            side = mesh.side(mate.name)
            # A ring's radii are negative.
            tips = mate.rack.addendum * mate.rack.module if isinstance(side, RackSide) else side.tip_radius
            wider = mesh.width_of(mate) > mesh.width_of(wheel)
            yield from wheel.body.hub_check(f"the wider {mate.label}", mesh.sign * distance - tips, where=wider)
    if hub := second.body.hub:
        yield from first.body.hub_check(f"the {second.label}'s hub", distance - hub.diameter / 2)


def checks(tightest: InvoluteMesh, loosest: InvoluteMesh) -> list[Check]:
    """Return each check at the end of the fits that is worse for it. Without fits, pass the same mesh twice."""
    loose, tight = list(_worst_when_loose(loosest)), list(_worst_when_tight(tightest))
    if tightest is not loosest:
        loose, tight = (
            [each.under("at the loosest") for each in loose],
            [each.under("at the tightest") for each in tight],
        )
    walls = (wall for wheel, side in loosest.round_wheels() for wall in wheel.body.walls(side.profile.root_radius))
    return [*loose, *tight, *walls, *_hubs(tightest)]


def thin_walls(mesh: InvoluteMesh) -> Iterator[Check]:
    """Warn of less than half a tooth's depth under an external wheel's roots, or of a ring that would bend."""
    for wheel, side in mesh.round_wheels():
        root = side.profile.root_radius
        yield from wheel.body.thin_walls(
            root, _THIN_RIM * mesh.rack.module if wheel.is_ring else (side.tip_radius - root) / 2
        )
    for wheel in mesh.wheels:
        yield from wheel.body.narrow_tips(mesh.width_of(wheel))
    yield from mesh.wheels[1].body.thin_back(mesh.depth_of(mesh.wheels[1]))


def chosen_shifts(mesh: InvoluteMesh, chosen: Collection[str]) -> Iterator[Check]:
    """Warn of an extreme shift on the external wheels among those ``chosen``, since the designer never wrote it."""

    def explain(wheel: InvoluteWheel, limit: float) -> str:
        return (
            f"the {wheel.label}'s shift comes out as {wheel.shift:.2f}, below {limit:g}, which leaves weak teeth that "
            "mesh at a low pressure angle"
        )

    for wheel in mesh.wheels:
        if wheel.name in chosen and not (wheel.is_ring or wheel.is_rack):
            yield Check(
                "proportions", wheel.name, f"{wheel.label}'s chosen shift", "", wheel.shift, partial(explain, wheel),
                warn=_LEAST_ORDINARY_SHIFT, limit_from=None,
            )  # fmt: skip
