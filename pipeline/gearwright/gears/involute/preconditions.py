"""What must hold for an involute mesh to exist at all."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.profile import BasicRack, ExternalProfile, RingProfile
from gearwright.gears.involute.sides import RackSide, RoundSide
from gearwright.model.checks import Precondition, down
from gearwright.numerics.arrays import Real
from gearwright.standards import din3967, iso286

__all__ = [
    "body_preconditions",
    "fit_preconditions",
    "relief_preconditions",
    "shift_preconditions",
    "tooth_preconditions",
]


def _of_rack(rack: BasicRack) -> Iterator[Precondition]:
    yield Precondition(
        rack.room,
        lambda: (
            f"no such basic rack: at {np.degrees(rack.angle):g}° its tooth ends in a point before it is "
            f"{rack.dedendum:g} modules deep"
        ),
    )
    # The largest radius is usually quoted rounded to three digits.
    yield Precondition(
        np.nan_to_num(rack.room + 5e-4 - rack.given_root_radius, nan=1.0),
        lambda: (
            f"root_radius {rack.given_root_radius:g} does not fit the tip of the basic rack, which has room for "
            f"{down(rack.room)}"
        ),
    )


def tooth_preconditions(mesh: InvoluteMesh) -> Iterator[Precondition]:
    """Yield the conditions on the tools and the tooth counts, which no shift can mend."""
    for rack in dict.fromkeys(wheel.rack for wheel in mesh.wheels):
        yield from _of_rack(rack)
    if mesh.kind == "internal":
        z1, z2 = mesh.teeth
        yield Precondition(-z2 - z1 - 0.5, lambda: f"a ring of {-z2:g} teeth cannot hold a pinion of {z1:g}")


def fit_preconditions(mesh: InvoluteMesh) -> Iterator[Precondition]:
    """Require that the tables of the fits reach this size."""
    if mesh.has_fits:
        yield Precondition(
            1 + 0 * sum(wheel.fit.upper for wheel in mesh.wheels if wheel.fit),
            lambda: f"DIN 3967 ends at a diameter of {din3967.DIAMETERS[-1]} mm; give tooth_fit as {{upper, lower}}",
        )
        yield Precondition(
            1 + 0 * mesh.center_allowance,
            lambda: f"the js fields end at {iso286.SIZES[-1]} mm; give center_fit as a length",
        )


def _of_side(side: RoundSide) -> Iterator[Precondition]:
    profile, module = side.profile, side.profile.rack.module
    if isinstance(profile, ExternalProfile):
        yield Precondition(
            profile.root_radius / module - 1e-3,
            lambda: f"the {side.label}'s root diameter would be {2 * profile.root_radius:.3f} mm",
        )
        yield Precondition(
            profile.neck_half_angle * profile.teeth - 1e-3,
            lambda: f"the tool would cut the {side.label}'s teeth off below their flanks",
        )
    if isinstance(profile, RingProfile):
        yield Precondition(
            profile.land(0.0) * -profile.teeth,
            lambda: "the ring's gaps end in a point before they reach the root circle",
        )
    yield Precondition(
        (side.tip_roll - profile.form_roll) / module - 1e-3,
        lambda: (
            f"the {side.label} has no involute flank: its tip diameter is "
            f"{2 * np.abs(side.tip_radius):.3f} mm, and one "
            f"would begin at {2 * np.abs(profile.radius_at(profile.form_roll)):.3f} mm"
        ),
    )


def shift_preconditions(mesh: InvoluteMesh) -> Iterator[Precondition]:
    """Yield the conditions that depend on the shifts."""
    yield Precondition(
        mesh.working_angle - 1e-4, lambda: f"shifts that sum to {mesh.shift_sum:.3f} mesh at no centre distance"
    )
    for side in mesh.round_sides:
        yield from _of_side(side)
    if isinstance(rack := mesh.second, RackSide):
        yield Precondition(
            (rack.tip_path + rack.form_path) / mesh.rack.module - 1e-3,
            lambda: "the rack has no straight flank above its root rounding",
        )


def body_preconditions(mesh: InvoluteMesh) -> Iterator[Precondition]:
    for wheel in mesh.delivered:
        yield from wheel.body.preconditions(mesh.width_of(wheel), mesh.depth_of(wheel))


def relief_preconditions(mesh: InvoluteMesh) -> Iterator[Precondition]:
    """Yield the condition that a relief of a given length ends on the flank."""

    def explain(label: str, length: Real, flank: Real) -> str:
        return (
            f"the {label}'s tip relief of {length:g} mm is longer than its flank, whose roll length is {flank:.3f} mm"
        )

    for wheel in (wheel for wheel in mesh.wheels if not isinstance(wheel.asked.length, str)):
        side = mesh.side(wheel.name)
        length, flank = wheel.relief.length, side.tip_path + side.form_path
        yield Precondition(flank - length, partial(explain, wheel.label, length, flank))
