"""The plots of an involute mesh: its line of action, its sliding and stress, and its blocking contour."""

from collections.abc import Callable

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.outline import half_tooth
from gearwright.gears.involute.profile import ExternalProfile
from gearwright.gears.involute.shifts import MAX_SHIFT, imbalance, shift_plane
from gearwright.gears.involute.sides import RoundSide
from gearwright.gears.involute.stress import path_samples, stress_at
from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart, Layer, Level, Line, Marks, Panel, Shape, Tone
from gearwright.model.region import LIMITS_NOTE, attainable, grid_over, region_layers, window_round
from gearwright.numerics.arrays import Points, Real, Reals

__all__ = ["TONES", "blocking_contour", "contact_layers", "generation_chart", "sliding_chart"]

TONES: tuple[Tone, Tone] = ("wheel_1", "wheel_2")


def contact_layers(mesh: InvoluteMesh) -> list[Layer]:
    """Return the line of action and the contacts, for the first wheel driving anticlockwise."""
    pinion, rack = mesh.first, mesh.rack

    def on_line(roll: Reals) -> Points:
        return (pinion.profile.base_radius + 1j * roll) * np.exp(-1j * mesh.working_angle)

    first = pinion.profile.base_radius * (pinion.profile.base_half_angle + mesh.working_angle)
    first += np.ceil((mesh.start - first) / rack.base_pitch) * rack.base_pitch
    touching = np.arange(float(first), float(mesh.end), float(rack.base_pitch))
    # Dense near the pitch point, for the close-up.
    turn = np.exp(1j * np.pi * np.linspace(-1, 1, 301) ** 3)
    circles = [pinion.working_radius * turn]
    for mate in mesh.round_sides[1:]:
        circles += [np.array([np.nan]), mesh.center_distance - mate.working_radius * turn]
    reach = np.array([0, mesh.end + rack.base_pitch])
    return [
        Line(np.concatenate(circles), "guide", "working circles", dashed=True),
        Line(on_line(reach), 2, "line of action"),
        Line(
            on_line(np.array([mesh.start, max(mesh.start, mesh.end)])), "accent", "path of contact, with the contacts"
        ),
        Marks(on_line(touching), "accent"),
    ]


def sliding_chart(mesh: InvoluteMesh, torque: Real) -> list[Chart]:
    """Plot the sliding along the path of contact, and the stress if there is a load. Without contact there is none."""
    if mesh.end <= mesh.start:
        return []
    roll = path_samples(mesh, torque, 241)
    along, label = roll - mesh.first.pitch_roll, "along the line of action, from the pitch point (mm)"
    sliding: list[Layer] = [
        Line(along + 1j * mesh.sliding(side, roll), tone, f"{side.label}: {mesh.root_sliding(side):.2f} at its root")
        for side, tone in zip(mesh.sides, TONES, strict=True)
    ]
    if ratio := np.abs(mesh.inverse_ratio):
        # The mate's teeth come round less often, and so wear less than their sliding says.
        reduced = f"{mesh.second.label}, reduced by z1/z2: {ratio * mesh.root_sliding(mesh.second):.2f}"
        sliding.append(Line(along + 1j * ratio * mesh.sliding(mesh.second, roll), 0, reduced, dashed=True))
    panels = [Panel("Specific sliding", label, "specific sliding", sliding)]
    stress, note = stress_at(mesh, torque, roll), ""
    if np.isfinite(stress).any():
        curve = Line(along + 1j * stress, "accent", f"peak {np.nanmax(stress):.0f} MPa")
        panels.append(Panel("Nominal Hertz stress", label, "stress (MPa)", [curve]))
        note = "The stress is that of rigid teeth that share the load evenly, without any load factor."
    return [Chart("sliding", "along the path of contact", panels, note)]


def blocking_contour(mesh: InvoluteMesh, analyse: Callable[[InvoluteMesh], Analysis]) -> Chart:
    """Plot where in the plane of shifts these teeth pass, by the very checks that ``analyse`` gives."""
    chosen = complex(*mesh.shifts)
    coarse = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), 41)
    inside = coarse[attainable(analyse(shift_plane(mesh, coarse))) >= 0]
    window = window_round(np.append(inside, chosen), 0.35 if len(inside) else 1.5)
    grid = grid_over(*window, 121)
    analysis = analyse(plane := shift_plane(mesh, grid))
    # Where undercut shortens the contact, the sliding can be equal a second time, to no purpose.
    whole_path = (plane.second.tip_path <= plane.first.usable_path) & (plane.first.tip_path <= plane.second.usable_path)
    total = mesh.shift_sum_for(mesh.center_distance)
    ends = np.array([window[0].real, window[1].real])
    layers = [
        *region_layers(analysis, grid, chosen),
        Level(
            grid,
            np.where((attainable(analysis) >= 0) & whole_path, imbalance(plane), np.nan),
            "guide",
            "equal sliding",
            dashed=True,
        ),
        Line(
            ends + 1j * (total - ends),
            "wheel_1",
            f"shifts that keep the centre distance of {abs(mesh.center_distance):.3f} mm",
        ),
        Marks(np.array([chosen]), "accent", f"this pair: {chosen.real:.4f}, {chosen.imag:.4f}"),
    ]
    panel = Panel(
        "", f"{mesh.first.label}'s shift x1 (modules)", f"{mesh.second.label}'s shift x2 (modules)", layers, window
    )
    return Chart(
        "blocking_contour",
        "blocking contour",
        [panel],
        LIMITS_NOTE,
    )


def _generation(side: RoundSide, profile: ExternalProfile, tone: Tone) -> Panel:
    """Show one tooth upright, with the rack in some of the positions in which it cuts that tooth."""
    rack, radius, teeth = profile.rack, float(profile.radius), int(profile.teeth)
    module, pitch, lift = float(rack.module), float(np.pi * rack.transverse_module), float(profile.shift * rack.module)
    half = np.concatenate([curve(np.linspace(0, 1, 16)) for curves in half_tooth(side) for curve in curves])
    shown = np.arange(-min(2, (teeth - 1) // 2), min(2, teeth // 2) + 1)
    outline = np.outer(np.exp(2j * np.pi * shown / teeth), np.append(half[::-1].conj(), half)).ravel()
    # The rack's gap, in which the tooth stands, runs from the middle of one tip to the middle of the next.
    height, across = rack.rounding(np.linspace(float(rack.angle), np.pi / 2, 8))
    top = float(rack.dedendum) * module
    flank = np.r_[
        top + 1j * (pitch / 4 - top * np.tan(rack.transverse_angle)), height + 1j * across, -top + 0.5j * pitch
    ]
    gap = np.append(flank[::-1].conj(), flank) + radius + lift
    reach = float((top - min(lift, 0)) / np.tan(rack.transverse_angle)) + pitch / 2
    travel = np.linspace(-1, 1, 25)[:, None] * min(reach, radius)
    rolled = np.column_stack([(gap + 1j * travel) * np.exp(-1j * travel / radius), np.full(len(travel), np.nan)])
    arc, wide = np.exp(1j * np.linspace(-1, 1, 61) * min(np.pi, 2 * pitch / radius)), 1j * np.array([-pitch, pitch])
    layers: list[Layer] = [
        Line(1j * rolled.ravel(), "guide", "the rack, as it rolls", thin=True),
        Shape([1j * np.append(outline, 0)], tone, f"{side.label}, cut at a shift of {profile.shift:z.3f}"),
        Line(1j * np.concatenate([gap - 1j * pitch, gap, gap + 1j * pitch]), 2, "the rack, in the middle"),
        Line(1j * radius * arc, "good", "reference circle", dashed=True),
        Line(1j * (radius + lift + wide), "accent", "the rack's datum line", dashed=True),
        Line(1j * float(profile.base_radius) * arc, 0, "base circle", dashed=True),
    ]
    if profile.undercut:
        fillet = profile.root_point(np.linspace(0, 0.75, 20))
        cut = np.append(fillet[0] * np.exp(1j * fillet[1]), np.nan)
        layers.append(Line(1j * np.append(cut, cut.conj()), "bad", "undercut"))
    middle = 1j * float(side.tip_radius + profile.root_radius) / 2
    window = middle - 0.75 * pitch * (1 + 1j), middle + 0.75 * pitch * (1 + 1j)
    return Panel(f"{side.label.capitalize()}, {teeth} teeth", "x (mm)", "y (mm)", layers, window, to_scale=True)


def generation_chart(mesh: InvoluteMesh) -> Chart:
    """Plot how a rack generates each external wheel's tooth, which shows what a shift and undercut are."""
    panels = [
        _generation(side, side.profile, tone)
        for side, tone in zip(mesh.round_sides, TONES, strict=False)
        if isinstance(side.profile, ExternalProfile)
    ]
    note = (
        "The shift is the distance from the reference circle to the rack's datum line, in modules; "
        "thinning for backlash "
        "lowers it. Undercut is where the rack's tip cuts away the foot of the involute."
    )
    return Chart("generation", "the rack generating the teeth", panels, note)
