"""What must hold for an involute pair to exist at all, each with its way out."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gearwright.families.involute import ways
from gearwright.families.involute.cuts import ExternalCut, RingCut
from gearwright.families.involute.design import BasicRack, Design
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.shifts import MAX_SHIFT
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.fixes.values import multiples
from gearwright.model.checks import Precondition, WayOut, down
from gearwright.standards import din3967, iso286

__all__ = ["design_preconditions", "fit_faults", "shift_faults"]


def _rack_faults(rack: BasicRack) -> Iterator[Precondition]:
    def flatter_rack() -> Iterator[WayOut]:
        yield from ways.rack_change("dedendum", rack.dedendum, -1)
        angles = multiples(2.5, 20, np.degrees(rack.angle))[::-1]
        yield WayOut("use a pressure_angle of {pressure_angle:g}°", {"pressure_angle": angles})

    yield Precondition(
        rack.room,
        lambda: (
            f"no such basic rack: at {np.degrees(rack.angle):g}° its tooth ends in a point before it is "
            f"{rack.dedendum:g} modules deep"
        ),
        flatter_rack,
    )
    # The largest radius is usually quoted rounded to three digits.
    yield Precondition(
        np.nan_to_num(rack.room + 5e-4 - rack.asked_root_radius, nan=1.0),
        lambda: f"root_radius {rack.asked_root_radius:g} does not fit the tip of the basic rack",
        lambda: [
            WayOut(f"use {down(rack.room)} or less", {"root_radius": float(down(rack.room))}),
            WayOut("leave it out", {"root_radius": "auto"}),
        ],
    )


def _span_fault(design: Design, number: int) -> Precondition:
    shift = design.shift[number - 1]
    counts = WayOut(
        f"check that it is not over {{span_teeth_{number}:g}} teeth", {f"span_teeth_{number}": np.arange(1.0, 200)}
    )
    return Precondition(
        MAX_SHIFT - np.abs(shift),
        lambda: f"measured_span gives the {design.name(number)} a shift of {shift:.2f}, so it is not of such a wheel",
        lambda: [counts],
    )


def design_preconditions(design: Design) -> Iterator[Precondition]:
    """What no shift can mend."""
    for rack in dict.fromkeys(design.racks):
        yield from _rack_faults(rack)
    # Only a measured shift can be out of bounds.
    yield from (_span_fault(design, number) for number, made in enumerate(design.made, 1) if made)
    if design.mate == "internal":
        z1, z2 = design.teeth
        yield Precondition(
            -z2 - z1 - 0.5,
            lambda: f"a ring of {-z2:g} teeth cannot hold a pinion of {z1:g}",
            lambda: [WayOut("give the ring {teeth_2:g} teeth", {"teeth_2": z1 + np.arange(1, 20)})],
        )


def fit_faults(mesh: Mesh) -> Iterator[Precondition]:
    if fit := mesh.design.fit:
        yield Precondition(
            1 + 0 * (fit.allowances[0][0] + fit.allowances[1][0]),
            lambda: f"DIN 3967 ends at a diameter of {din3967.DIAMETERS[-1]} mm; give tooth_fit as {{upper, lower}}",
        )
        yield Precondition(
            1 + 0 * fit.center_allowance(np.nan_to_num(mesh.center_distance)),
            lambda: f"the js fields end at {iso286.SIZES[-1]} mm; give center_fit as a length",
        )


def _wheel_faults(mesh: Mesh, number: int, wheel: Wheel) -> Iterator[Precondition]:
    design, cut = mesh.design, wheel.cut
    name, module = design.name(number), design.rack.module

    def sturdier() -> list[WayOut]:
        return [*ways.moved_shift(mesh, number, 1), *ways.more_teeth(design)]

    if isinstance(cut, ExternalCut):
        yield Precondition(
            cut.root_radius / module - 1e-3,
            lambda: f"the {name}'s root diameter would be {2 * cut.root_radius:.3f} mm",
            sturdier,
        )
        yield Precondition(
            cut.neck_half_angle * cut.teeth - 1e-3,
            lambda: f"the tool would cut the {name}'s teeth off below their flanks",
            sturdier,
        )
    if isinstance(cut, RingCut):
        yield Precondition(
            cut.land(0.0) * -cut.teeth,
            lambda: "the ring's gaps end in a point before they reach the root circle",
            lambda: [*ways.moved_shift(mesh, number, 1), *ways.rack_change("dedendum", cut.rack.dedendum, -1)],
        )

    def longer() -> Iterator[WayOut]:
        if not np.isnan(design.tip_diameter[number - 1]):
            yield WayOut("leave its tip_diameter out", {f"tip_diameter_{number}": None})
        yield from ways.moved_shift(mesh, number, -1 if mesh.shift[number - 1] > 0 else 1)

    yield Precondition(
        (wheel.tip_roll - cut.form_roll) / module - 1e-3,
        lambda: (
            f"the {name} has no involute flank: its tip diameter is {2 * np.abs(wheel.tip_radius):.3f} mm, and one "
            f"would begin at {2 * np.abs(cut.radius_at(cut.form_roll)):.3f} mm"
        ),
        longer,
    )


def shift_faults(mesh: Mesh) -> Iterator[Precondition]:
    """What these shifts make impossible."""
    design, rack = mesh.design, mesh.design.rack
    chosen = partial(ways.chosen_shifts, design)
    yield Precondition(
        mesh.working_angle - 1e-4, lambda: f"shifts that sum to {mesh.shift_sum:.3f} mesh at no centre distance", chosen
    )
    if design.rule == "balanced":
        yield Precondition(
            np.where(np.isnan(mesh.shift[0]), -1.0, 1.0),
            lambda: "no shift makes the sliding equal at both roots",
            lambda: [WayOut("use shift: auto", {"shift": "auto"})],
        )
    if design.rule != "given":
        x1, x2 = mesh.shift
        yield Precondition(
            MAX_SHIFT + 1e-9 - np.maximum(np.abs(x1), np.abs(x2)),
            lambda: f"the shifts would be {x1:.3f} and {x2:.3f}, beyond ±{MAX_SHIFT:g}",
            chosen,
        )
    for number, wheel in mesh.round_wheels.items():
        yield from _wheel_faults(mesh, number, wheel)
    if isinstance(mate := mesh.mate, Rack):
        yield Precondition(
            (mate.tip_path + mate.form_path) / rack.module - 1e-3,
            lambda: "the rack has no straight flank above its root rounding",
            lambda: [*ways.rack_change("addendum", rack.addendum, 1), *ways.rack_change("dedendum", rack.dedendum, 1)],
        )
