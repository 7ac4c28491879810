"""The plots of an involute mesh: its line of action, its sliding and stress, and its blocking contour."""

from collections.abc import Callable

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.shifts import MAX_SHIFT, imbalance, shift_plane
from gearwright.gears.involute.stress import path_samples, stress_at
from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart, Layer, Level, Line, Marks, Panel, Tone
from gearwright.model.region import admissible, grid_over, region_layers, window_round
from gearwright.numerics.arrays import Points, Real, Reals

__all__ = ["TONES", "blocking_contour", "contact_layers", "sliding_chart"]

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
        Line(on_line(reach), "guide", "line of action"),
        Line(on_line(np.array([mesh.start, max(mesh.start, mesh.end)])), "accent", "path of contact"),
        Marks(on_line(touching), "accent", "contacts"),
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
        sliding.append(Line(along + 1j * ratio * mesh.sliding(mesh.second, roll), TONES[1], reduced, dashed=True))
    panels = [Panel("Specific sliding", label, "λ", sliding)]
    stress, note = stress_at(mesh, torque, roll), ""
    if np.isfinite(stress).any():
        curve = Line(along + 1j * stress, "accent", f"peak {np.nanmax(stress):.0f} MPa")
        panels.append(Panel("Nominal Hertz stress", label, "stress (MPa)", [curve]))
        note = (
            "Rigid teeth that share the load evenly, with no load factors. This is not a rating; that needs a material."
        )
    return [Chart("sliding", "along the path of contact", panels, note)]


def blocking_contour(mesh: InvoluteMesh, analyse: Callable[[InvoluteMesh], Analysis]) -> Chart:
    """Plot where in the plane of shifts these teeth pass, by the very checks that ``analyse`` gives."""
    chosen = complex(*mesh.shifts)
    coarse = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), 41)
    inside = coarse[admissible(analyse(shift_plane(mesh, coarse)), requirements=False) >= 0]
    window = window_round(np.append(inside, chosen), 0.35 if len(inside) else 1.5)
    grid = grid_over(*window, 121)
    plane = shift_plane(mesh, grid)
    total = mesh.shift_sum_for(mesh.center_distance)
    ends = np.array([window[0].real, window[1].real])
    layers = [
        *region_layers(analyse(plane), grid),
        Level(
            grid, np.where(plane.contact_ratio > 0.5, imbalance(plane), np.nan), "guide", "equal sliding", dashed=True
        ),
        Line(ends + 1j * (total - ends), "guide", f"centre distance {abs(mesh.center_distance):.3f} mm"),
        Marks(np.array([chosen]), "accent", f"this pair: {chosen.real:.4f}, {chosen.imag:.4f}"),
    ]
    panel = Panel("", "shift x1 (modules)", "shift x2 (modules)", layers, window)
    return Chart(
        "blocking_contour",
        "blocking contour",
        [panel],
        "Past a solid limit the pair fails; past a dashed one it warns. What bounds nothing is faded.",
    )
