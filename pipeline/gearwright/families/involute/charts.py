"""An involute pair's line of action, sliding and stress."""

import numpy as np

from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.stress import path_samples, stress_at
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel
from gearwright.numerics.arrays import Points, Reals

__all__ = ["contact_layers", "sliding_chart"]


def contact_layers(mesh: Mesh) -> list[Layer]:
    """For the pinion driving anticlockwise, at the assembly's position."""
    pinion, rack = mesh.pinion, mesh.design.rack

    def on_line(roll: Reals) -> Points:
        return (pinion.cut.base_radius + 1j * roll) * np.exp(-1j * mesh.working_angle)

    first = pinion.cut.base_radius * (pinion.cut.base_half_angle + mesh.working_angle)
    first += np.ceil((mesh.start - first) / rack.base_pitch) * rack.base_pitch
    touching = np.arange(float(first), float(mesh.end), float(rack.base_pitch))
    # Dense near the pitch point, for the close-up.
    turn = np.exp(1j * np.pi * np.linspace(-1, 1, 301) ** 3)
    circles = [pinion.working_radius * turn]
    if mate := mesh.round_wheels.get(2):
        circles += [np.array([np.nan]), mesh.center_distance - mate.working_radius * turn]
    reach = np.array([0, mesh.end + rack.base_pitch])
    return [
        Line(np.concatenate(circles), "guide", "working circles", dashed=True),
        Line(on_line(reach), "guide", "line of action"),
        Line(on_line(np.array([mesh.start, max(mesh.start, mesh.end)])), "accent", "path of contact"),
        Marks(on_line(touching), "accent", "contacts"),
    ]


def sliding_chart(mesh: Mesh) -> list[Chart]:
    if mesh.end <= mesh.start:
        return []
    roll = path_samples(mesh, 241)
    along, label = roll - mesh.pinion.pitch_roll, "along the line of action, from the pitch point (mm)"
    sliding: list[Layer] = [
        Line(along + 1j * mesh.sliding(1, roll), "wheel_1", f"wheel 1: {mesh.root_sliding[0]:.2f} at its root"),
        Line(along + 1j * mesh.sliding(2, roll), "wheel_2", f"wheel 2: {mesh.root_sliding[1]:.2f} at its root"),
    ]
    if ratio := np.abs(mesh.design.inverse_ratio):
        # The mate's teeth come round less often, and so wear less than their sliding says.
        reduced = f"wheel 2, reduced by z1/z2: {ratio * mesh.root_sliding[1]:.2f}"
        sliding.append(Line(along + 1j * ratio * mesh.sliding(2, roll), "wheel_2", reduced, dashed=True))
    panels = [Panel("Specific sliding", label, "λ", sliding)]
    stress, note = stress_at(mesh, roll), ""
    if np.isfinite(stress).any():
        curve = Line(along + 1j * stress, "accent", f"peak {np.nanmax(stress):.0f} MPa")
        panels.append(Panel("Nominal Hertz stress", label, "stress (MPa)", [curve]))
        note = (
            "Rigid teeth that share the load evenly, with no load factors. This is not a rating; that needs a material."
        )
    return [Chart("sliding", "along the path of contact", panels, note)]
