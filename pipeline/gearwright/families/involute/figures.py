"""An involute pair's summary columns."""

from collections.abc import Collection
from typing import Any

import numpy as np

from gearwright.families.involute.cuts import ExternalCut
from gearwright.families.involute.design import Design
from gearwright.families.involute.inspection import inspection_sizes
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.stress import normal_force, peak_stress
from gearwright.families.involute.wheels import Rack
from gearwright.model.analysis import Figures, wants
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real
from gearwright.standards.involute import min_shift, min_teeth

__all__ = ["design_figures", "figures"]

# How the columns begin that a wheel without a mate does not have.
_OF_A_PAIR = (
    "center_distance",
    "reference_center",
    "shift_sum",
    "mesh_class",
    "working_",
    "tip_shortening",
    "sliding",
    "reduced_",
)


def _mesh_class(mesh: Mesh) -> Any:
    total, size = np.broadcast_arrays(mesh.shift_sum, np.abs(mesh.shift[0]) + np.abs(mesh.shift[1]))
    return np.select([size < 5e-7, abs(total) < 5e-7, total > 0], ["unshifted", "zero-sum", "positive"], "negative")[()]


def _pitches_and_angles(mesh: Mesh) -> Figures:
    rack, length = mesh.design.rack, mesh.end - mesh.start
    found: Figures = {
        "pitch": np.pi * rack.module,
        "base_pitch": rack.base_pitch,
        "working_pitch": rack.base_pitch / np.cos(mesh.working_angle),
        "contact_length": length,
    }
    for number, wheel in enumerate(mesh.wheels, 1):
        found[f"space_width_{number}"] = np.pi * rack.module - rack.thickness(wheel.cut_shift)
        thickness: Real
        slope: Real
        if isinstance(wheel, Rack):
            thickness, slope = (
                rack.thickness(wheel.cut_shift - wheel.offset / rack.module),
                np.tan(rack.transverse_angle),
            )
        else:
            thickness, slope = wheel.cut.thickness(wheel.working_radius), wheel.tip_roll / wheel.cut.base_radius
            found[f"contact_angle_{number}"] = np.degrees(length / np.abs(wheel.cut.base_radius))
        found[f"working_thickness_{number}"], found[f"tip_pressure_angle_{number}"] = (
            thickness,
            np.degrees(np.arctan(slope)),
        )
    return found


def design_figures(design: Design, keys: Keys) -> Figures:
    """Those that the shifts do not change."""
    found: Figures = {
        "module": design.rack.module,
        "pressure_angle": np.degrees(design.rack.angle),
        "helix_angle": np.copysign(np.degrees(design.rack.helix), keys["helix_angle"]),
        "teeth_1": design.teeth[0],
    }
    if not design.alone:
        found["teeth_2"] = abs(design.teeth[1])
    if design.mate != "rack":
        found["ratio"] = np.abs(design.teeth[1] / design.teeth[0])
    return found


def figures(mesh: Mesh, keys: Keys, columns: Collection[str]) -> Figures:
    design, rack = mesh.design, mesh.design.rack
    found: Figures = {
        "center_distance": np.abs(mesh.center_distance),
        "contact_ratio": mesh.contact_ratio,
        "backlash": mesh.backlash,
        "shift_sum": mesh.shift_sum,
        "working_pressure_angle": np.degrees(mesh.working_angle),
        "reference_center_distance": np.abs(design.reference_center_distance),
        "center_distance_factor": mesh.center_distance_factor,
        "tip_shortening_factor": mesh.tip_shortening_factor,
        "overlap_ratio": mesh.overlap_ratio,
        "reduced_sliding_1": mesh.root_sliding[0],
        "max_contact_force": normal_force(mesh),
    } | design_figures(design, keys)
    if wants(columns, "tangential", "radial_force", "axial_force"):
        along = design.load.torque / mesh.pinion_cut.radius
        radial = design.load.torque / mesh.pinion_cut.base_radius * np.sin(mesh.working_angle)
        axial = along * np.tan(rack.helix) * (design.halves == 1)
        found |= {"tangential_force": along, "radial_force": radial, "axial_force": axial}
    if design.mate != "rack":
        found["reduced_sliding_2"] = mesh.root_sliding[1] * np.abs(design.inverse_ratio)
    for index, wheel in enumerate(mesh.wheels):
        sizes = {
            "shift": mesh.shift[index],
            "face_width": design.load.part_widths[index],
            "tooth_thickness": rack.thickness(wheel.cut_shift),
            "thickness_factor": 2 * wheel.cut_shift * np.tan(rack.angle),
            "tip_thickness": wheel.tip_thickness,
            "sliding": mesh.root_sliding[index],
            "root_clearance": mesh.root_clearance[index],
        }
        if round_wheel := mesh.round_wheels.get(index + 1):
            cut = round_wheel.cut
            radii = {"tip": round_wheel.tip_radius, "root": cut.root_radius, "reference": cut.radius}
            radii |= {"base": cut.base_radius, "working": round_wheel.working_radius}
            sizes |= {f"{circle}_diameter": 2 * np.abs(radius) for circle, radius in radii.items()}
            if isinstance(cut, ExternalCut):
                tool = rack.transverse_angle, cut.rack.addendum, rack.helix
                sizes["base_thickness"] = cut.thickness(cut.base_radius)
                sizes["min_shift"], sizes["min_teeth"] = (
                    min_shift(cut.teeth, *tool),
                    min_teeth(mesh.shift[index], *tool),
                )
        found |= {f"{stem}_{index + 1}": value for stem, value in sizes.items()}
    if "mesh_class" in columns:
        found["mesh_class"] = _mesh_class(mesh)
    if wants(columns, "span", "over_pins", "measuring_pin", "chordal"):
        found |= inspection_sizes(mesh, keys)
    if "max_contact_stress" in columns and not np.isnan(design.load.torque * design.load.face_width).all():
        found["max_contact_stress"] = peak_stress(mesh)
    if wants(
        columns, "pitch", "base_pitch", "working_", "space_width", "tip_pressure", "contact_length", "contact_angle"
    ):
        found |= _pitches_and_angles(mesh)
    if design.alone:
        return {
            name: value for name, value in found.items() if not (name.endswith("_2") or name.startswith(_OF_A_PAIR))
        }
    return found
