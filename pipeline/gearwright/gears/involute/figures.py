"""The figures of an involute mesh and of its wheels, and the notes on them."""

from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

import numpy as np

from gearwright.gears.involute.inspection import inspection_sizes
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.profile import ExternalProfile
from gearwright.gears.involute.sides import RackSide, Side
from gearwright.gears.involute.stress import normal_force, peak_stress
from gearwright.model.analysis import Figures, wants
from gearwright.model.checks import down
from gearwright.numerics.arrays import Real
from gearwright.standards.involute import min_shift, min_teeth

__all__ = ["HERRINGBONE_RING", "MeshFigures", "figures", "hub_notes", "notes", "tooth_figures"]

HERRINGBONE_RING = "a herringbone ring cannot be assembled along the axis; it may have to be split, or printed in place"
# A wheel without a mate has no column that begins with one of these.
_OF_A_PAIR = (
    "center_distance", "reference_center", "shift_sum", "mesh_class", "working_", "tip_shortening", "sliding",
    "reduced_"
)  # fmt: skip


class MeshFigures(NamedTuple):
    """The figures of a mesh as a whole, and those of each wheel by its name."""

    common: Figures
    wheels: dict[str, Figures]

    def as_columns(self) -> Figures:
        """Return all figures by their columns, which number the wheels: ``teeth`` becomes ``teeth_1``."""
        each = enumerate(self.wheels.values(), 1)
        return self.common | {f"{stem}_{number}": value for number, own in each for stem, value in own.items()}


def _mesh_class(mesh: InvoluteMesh) -> Any:
    total, size = np.broadcast_arrays(mesh.shift_sum, np.abs(mesh.shifts[0]) + np.abs(mesh.shifts[1]))
    return np.select([size < 5e-7, abs(total) < 5e-7, total > 0], ["unshifted", "zero-sum", "positive"], "negative")[()]


def _widths_and_angles(mesh: InvoluteMesh, side: Side) -> Figures:
    rack = mesh.rack
    found: Figures = {"space_width": np.pi * rack.module - rack.thickness(side.cut_shift)}
    if isinstance(side, RackSide):
        return found | {
            "working_thickness": rack.thickness(side.cut_shift - side.offset / rack.module),
            "tip_pressure_angle": np.degrees(rack.transverse_angle),
        }
    return found | {
        "working_thickness": side.profile.thickness(side.working_radius),
        "tip_pressure_angle": np.degrees(np.arctan(side.tip_roll / side.profile.base_radius)),
        "contact_angle": np.degrees((mesh.end - mesh.start) / np.abs(side.profile.base_radius)),
    }


def _of_wheel(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Figures:
    rack, side = mesh.rack, mesh.side(wheel.name)
    found: Figures = {
        "shift": wheel.shift,
        "face_width": mesh.width_of(wheel),
        "tooth_thickness": rack.thickness(side.cut_shift),
        "thickness_factor": 2 * side.cut_shift * np.tan(rack.angle),
        "tip_thickness": side.tip_thickness,
        "sliding": mesh.root_sliding(side),
        "root_clearance": mesh.root_clearance(side),
    }
    if wheel.asked.relief is not None:
        found["tip_relief"] = wheel.relief.amount
    if wheel.asked.crowning is not None:
        found["crowning"] = wheel.crowning
    if isinstance(side, RackSide):
        return found
    profile = side.profile
    radii = {"tip": side.tip_radius, "root": profile.root_radius, "reference": profile.radius}
    radii |= {"base": profile.base_radius, "working": side.working_radius}
    found |= {f"{circle}_diameter": 2 * np.abs(radius) for circle, radius in radii.items()}
    found["reduced_sliding"] = found["sliding"] * (1 if side is mesh.first else np.abs(mesh.inverse_ratio))
    if isinstance(profile, ExternalProfile):
        tool = rack.transverse_angle, wheel.rack.addendum, rack.helix
        found["base_thickness"] = profile.thickness(profile.base_radius)
        found |= {"min_shift": min_shift(wheel.teeth, *tool), "min_teeth": min_teeth(wheel.shift, *tool)}
    return found


def tooth_figures(mesh: InvoluteMesh) -> MeshFigures:
    """Return the figures that the shifts do not change."""
    rack = mesh.rack
    common: Figures = {
        "module": rack.module,
        "pressure_angle": np.degrees(rack.angle),
        "helix_angle": np.copysign(np.degrees(rack.helix), mesh.wheels[0].hand),
    }
    if mesh.kind != "rack":
        common["ratio"] = np.abs(mesh.teeth[1] / mesh.teeth[0])
    elif not mesh.alone:
        common["travel_per_turn"] = np.pi * rack.transverse_module * mesh.teeth[0]
    return MeshFigures(common, {wheel.name: {"teeth": np.abs(wheel.teeth)} for wheel in mesh.delivered})


def figures(mesh: InvoluteMesh, torque: Real, columns: Collection[str]) -> MeshFigures:
    """Return the cheap figures, and of the others at least these columns. The torque is the first wheel's, in N·m."""
    rack, (common, wheels) = mesh.rack, tooth_figures(mesh)
    common |= {
        "center_distance": np.abs(mesh.center_distance),
        "contact_ratio": mesh.contact_ratio,
        "backlash": mesh.backlash,
        "shift_sum": mesh.shift_sum,
        "working_pressure_angle": np.degrees(mesh.working_angle),
        "reference_center_distance": np.abs(mesh.reference_center_distance),
        "center_distance_factor": mesh.center_distance_factor,
        "tip_shortening_factor": mesh.tip_shortening_factor,
        "overlap_ratio": mesh.overlap_ratio,
        "max_contact_force": normal_force(mesh, torque),
    }
    if wants(columns, "tangential", "radial_force", "axial_force"):
        along = 1000 * torque / mesh.first.profile.radius
        common["radial_force"] = 1000 * torque / mesh.first.profile.base_radius * np.sin(mesh.working_angle)
        common |= {"tangential_force": along, "axial_force": along * (np.tan(rack.helix) if mesh.halves == 1 else 0)}
    if "mesh_class" in columns:
        common["mesh_class"] = _mesh_class(mesh)
    if "max_contact_stress" in columns and not np.isnan(torque * mesh.face_width).all():
        common["max_contact_stress"] = peak_stress(mesh, torque)
    if angles := wants(
        columns, "pitch", "base_pitch", "working_", "space_", "tip_pressure", "contact_length", "contact_angle"
    ):
        common |= {"pitch": np.pi * rack.module, "base_pitch": rack.base_pitch, "contact_length": mesh.end - mesh.start}
        common["working_pitch"] = rack.base_pitch / np.cos(mesh.working_angle)
    for wheel in mesh.delivered:
        wheels[wheel.name] |= _of_wheel(mesh, wheel) | (
            _widths_and_angles(mesh, mesh.side(wheel.name)) if angles else {}
        )
        if wants(columns, "span", "over_pins", "measuring_pin", "chordal"):
            wheels[wheel.name] |= inspection_sizes(mesh, wheel)
    for found in (common, *wheels.values()) if mesh.alone else ():
        for name in [name for name in found if name.startswith(_OF_A_PAIR)]:
            del found[name]
    return MeshFigures(common, wheels)


def _fallback_note(mesh: InvoluteMesh) -> Iterator[str]:
    wheels = [wheel for wheel in mesh.wheels if not np.isnan(wheel.rack.fallback_root_radius)]
    if radii := [down(wheel.rack.fallback_root_radius) for wheel in wheels]:
        each = " and ".join(f"{radius} on the {wheel.label}" for wheel, radius in zip(wheels, radii, strict=True))
        assumed = ", and the existing wheel is assumed to have it" if any(wheel.keeps_tips for wheel in wheels) else ""
        yield (
            f"root_radius is {radii[0] if radii[:1] == radii[1:] else each}, which is (dedendum − "
            "addendum)/(1 − sin α): "
            f"the tips would run into the standard fillet, so the tool needs this smaller rounding{assumed}"
        )


def notes(mesh: InvoluteMesh) -> Iterator[str]:
    """Say what was chosen or assumed for a mesh."""
    mate = mesh.wheels[1]
    if mate.is_rack and mate.fit and mate.fit.name:
        yield "a rack has no diameter, so its tooth_fit is taken at its pinion's"
    if mate.is_ring and mesh.halves > 1:
        yield HERRINGBONE_RING
    yield from _fallback_note(mesh)
    if mate.is_ring and np.isnan(mate.tip_diameter):
        standard, opened = -2 * mate.full_tip_radius, -2 * mesh.round_sides[1].tip_radius
        if f"{standard:.3f}" != f"{opened:.3f}":
            yield (
                f"the ring's bore was opened from the standard {round(float(standard), 3):.10g} mm to {opened:.3f} mm, "
                "since longer tips would reach below the pinion's involute"
            )
    if mesh.alone:
        yield "contact and stress are against the wheel's own rack, and the wheel takes all the backlash"


def hub_notes(mesh: InvoluteMesh) -> Iterator[str]:
    for wheel, side in mesh.round_wheels():
        if wheel.body.hub and wheel.body.hub.diameter > 2 * side.profile.root_radius:
            yield (
                f"the {wheel.label}'s hub stands above its roots, so no hob or mill can run out; print or mould it, or "
                "make the hub a part of its own"
            )
            yield (
                f"the {wheel.label}'s hub may lie on its mate's face: leave a gap along the axis when you mount them, "
                "and do not print them in place"
            )
