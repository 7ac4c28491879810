"""What must hold for an involute pair to exist at all, each with its way out."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.checks import Fault, down, up
from gearwright.gears.involute.cuts import ExternalCut, RingCut
from gearwright.gears.involute.design import Design
from gearwright.gears.involute.formulas import involute, min_shift
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.shifts import MAX_SHIFT
from gearwright.gears.involute.wheels import Rack, Wheel

__all__ = ["design_faults", "shift_faults"]

_NO_BALANCE = "no shift makes the sliding equal at both roots; use shift: auto, or give the shifts"


def design_faults(design: Design) -> Iterator[Fault]:
    """What no shift can mend."""
    rack = design.rack
    yield Fault(
        rack.room,
        lambda: (
            f"no such basic rack: at {np.degrees(rack.angle):g}° its tooth ends in a point before it is "
            f"{rack.dedendum:g} modules deep; use a dedendum of {down(np.pi / 4 / np.tan(rack.angle))} or less, or a "
            f"pressure_angle of {down(np.degrees(np.arctan(np.pi / 4 / rack.dedendum)), 1)}° or less"
        ),
    )
    # The largest radius is usually quoted rounded to three digits.
    yield Fault(
        np.nan_to_num(rack.room + 5e-4 - rack.asked_root_radius, nan=1.0),
        lambda: (
            f"root_radius {rack.asked_root_radius:g} does not fit the tip of the basic rack; "
            f"use {down(rack.room)} or less, or leave it out"
        ),
    )
    if design.mate == "internal":
        z1, z2 = design.teeth
        yield Fault(
            -z2 - z1 - 0.5,
            lambda: f"a ring of {-z2:g} teeth cannot hold a pinion of {z1:g}; give the ring {z1 + 1:g} teeth or more",
        )


def _wheel_faults(mesh: Mesh, number: int, wheel: Wheel) -> Iterator[Fault]:
    name, cut, module = mesh.design.name(number), wheel.cut, mesh.design.rack.module
    if isinstance(cut, ExternalCut):
        yield Fault(
            cut.root_radius / module - 1e-3,
            lambda: (
                f"the {name}'s root diameter would be {2 * cut.root_radius:.3f} mm; use more teeth, or raise its shift"
            ),
        )
        yield Fault(
            cut.neck_half_angle * cut.teeth - 1e-3,
            lambda: (
                f"the tool would cut the {name}'s teeth off below their flanks; use more teeth, or a shift nearer to "
                f"{max(min_shift(cut.teeth, cut.rack.transverse_angle, cut.rack.form_depth, cut.rack.helix), 0):.2f}"
            ),
        )
    if isinstance(cut, RingCut):
        yield Fault(
            cut.land(0.0) * -cut.teeth,
            lambda: (
                "the ring's gaps end in a point before they reach the root circle; "
                "raise the ring's shift, or use a smaller dedendum or pressure_angle"
            ),
        )
    yield Fault(
        (wheel.tip_roll - cut.form_roll) / module - 1e-3,
        lambda: (
            f"the {name} has no involute flank: its tip diameter is {2 * abs(wheel.tip_radius):.3f} mm, and one "
            f"would begin at {2 * abs(cut.radius_at(cut.form_roll)):.3f} mm; use smaller shifts, or a longer tooth"
        ),
    )


def shift_faults(mesh: Mesh) -> Iterator[Fault]:
    """What these shifts make impossible."""
    design, rack = mesh.design, mesh.design.rack

    def no_distance() -> str:
        bound = -involute(rack.transverse_angle) * (design.teeth[0] + design.teeth[1]) / (2 * np.tan(rack.angle))
        way = f"{up(bound)} or more" if design.sign > 0 else f"{down(bound)} or less"
        return f"shifts that sum to {mesh.shift_sum:.3f} mesh at no centre distance; use a sum of {way}"

    yield Fault(mesh.working_angle - 1e-4, no_distance)
    if design.rule == "balanced":
        yield Fault(np.where(np.isnan(mesh.shift[0]), -1.0, 1.0), lambda: _NO_BALANCE)
    if design.rule != "given":
        x1, x2 = mesh.shift
        yield Fault(
            MAX_SHIFT + 1e-9 - np.maximum(abs(x1), abs(x2)),
            lambda: f"the shifts would be {x1:.3f} and {x2:.3f}, beyond ±{MAX_SHIFT:g}; use a sum nearer to zero",
        )
    for number, wheel in mesh.round_wheels.items():
        yield from _wheel_faults(mesh, number, wheel)
    if isinstance(mate := mesh.mate, Rack):
        yield Fault(
            (mate.tip_path + mate.form_path) / rack.module - 1e-3,
            lambda: (
                "the rack has no straight flank above its root rounding; use a larger addendum or a smaller root_radius"
            ),
        )
