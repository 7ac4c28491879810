"""An involute wheel, and two of them in mesh."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.involute.corrections import NO_CORRECTIONS, NO_RELIEF, AskedCorrections, Relief
from gearwright.gears.involute.profile import BasicRack, ExternalProfile, RingProfile
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.gears.kinematics import Mesh, Wheel
from gearwright.gears.materials import Material
from gearwright.geometry.motion import Kind
from gearwright.numerics.arrays import Flag, Real, look_up
from gearwright.standards import iso286
from gearwright.standards.hertz import contact_modulus
from gearwright.standards.involute import inverse_involute, involute

__all__ = ["LOOSE", "MIDDLE", "ROUNDING", "TIGHT", "InvoluteMesh", "InvoluteWheel", "ToothFit"]

# The places in a band of tolerance.
TIGHT, MIDDLE, LOOSE = -1, 0, 1
# In modules: the most that shifts which are printed to three decimals take from the backlash.
ROUNDING = 1e-3


class ToothFit(NamedTuple):
    """The allowances on a tooth's normal thickness, in mm, with their name in DIN 3967 if they have one."""

    upper: Real
    lower: Real
    name: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class InvoluteWheel(Wheel):
    """All that is known of one wheel apart from its mates. A size that is absent is NaN."""

    label: str  # the word for it in messages, such as "pinion"
    rack: BasicRack
    body: Body
    shift: Real = 0.0
    hand: Real = 1.0  # of its helix: 1 for right, and −1 for left
    width: Real = np.nan
    tip_diameter: Real = np.nan  # in place of the one that follows from the shift
    fit: ToothFit | None = None
    thinning: Real | None = None  # the shift that is taken off in cutting; None to take a share of the mesh's backlash
    existing: bool = False  # its teeth are already cut, and cannot be thinned
    keeps_tips: bool = False  # its tips may not be shortened either
    is_rack: bool = False
    is_gauge: bool = False  # it serves only to check its mate, and is not delivered
    asked: AskedCorrections = NO_CORRECTIONS  # `contact.choice` turns these into the next two
    relief: Relief = NO_RELIEF
    crowning: Real = 0.0  # at the ends of the face, in µm
    span_teeth: Real = np.nan
    measuring_pin: Real = np.nan
    youngs_modulus: Real = np.nan
    poisson_ratio: Real = np.nan
    material: Material | None = None
    roughness: Real = np.nan  # Rz of the flanks, in µm
    root_roughness: Real = np.nan
    reversed_bending: bool = False
    mates: Real = 1  # how many equal mates load the same flanks, as the planets load a sun
    meshes: Real = 1  # how many meshes heat it
    assumed: frozenset[str] = frozenset()  # the names of the fields whose values the designer did not give

    @property
    def is_ring(self) -> bool:
        return self.body.ring

    @property
    def full_tip_radius(self) -> Real:
        """The tip radius that follows from the shift, before any shortening."""
        return self.rack.transverse_module * self.teeth / 2 + self.rack.module * (self.shift + self.rack.addendum)


@dataclass(frozen=True, eq=False, kw_only=True)
class InvoluteMesh(Mesh):
    """Two involute wheels in mesh. The first is external, and places on the line of action are given as its rolls."""

    wheels: tuple[InvoluteWheel, InvoluteWheel]
    center_distance: Real = np.nan  # negative for a ring
    asked_backlash: Real = 0.0  # by which the teeth are thinned
    backlash_follows: bool = False  # from the shifts and the centre distance, since all three are given
    rounded_shifts: Flag = False  # those shifts jam only by their rounding, and the teeth are thinned for that
    tip_shortening: bool = True
    has_fits: bool = False
    center_fit: Real | str = 0.0  # the ± on the centre distance, or a js field of ISO 286
    halves: int = 1  # 2 for a herringbone

    @property
    def kind(self) -> Kind:
        return "rack" if self.wheels[1].is_rack else "internal" if self.wheels[1].is_ring else "external"

    @property
    def rack(self) -> BasicRack:
        """The first wheel's basic rack, whose module and angles are those of the mesh."""
        return self.wheels[0].rack

    @property
    def alone(self) -> bool:
        """Whether the first wheel has no real mate, and is checked against its own rack."""
        return self.wheels[1].is_gauge

    @property
    def delivered(self) -> tuple[InvoluteWheel, ...]:
        return self.wheels[:1] if self.alone else self.wheels

    @property
    def teeth(self) -> tuple[Real, Real]:
        return self.wheels[0].teeth, self.wheels[1].teeth

    @property
    def shifts(self) -> tuple[Real, Real]:
        return self.wheels[0].shift, self.wheels[1].shift

    @property
    def sign(self) -> int:
        """The sign of the centre distance and of the second wheel's radii."""
        return -1 if self.kind == "internal" else 1

    @property
    def inverse_ratio(self) -> Real:
        """z1/z2, which is negative for a ring and zero for a rack."""
        return 0.0 if self.kind == "rack" else self.teeth[0] / self.teeth[1]

    @property
    def pinion_diameter(self) -> Real:
        """The reference diameter of the smaller wheel, whichever comes first."""
        return self.rack.transverse_module * (np.minimum(*self.teeth) if self.kind == "external" else self.teeth[0])

    @cached_property
    def face_width(self) -> Real:
        """The width over which both wheels carry."""
        return np.fmin(self.wheels[0].width, self.wheels[1].width)

    @property
    def crowning(self) -> Real:
        """C_β: the sum of both wheels' crowning, in µm."""
        return self.wheels[0].crowning + self.wheels[1].crowning

    @property
    def has_relief(self) -> bool:
        return any(wheel.asked.relief is not None for wheel in self.wheels)

    @property
    def double_contact(self) -> Real:
        """The roll length at each end of the path over which a further pair of teeth carries."""
        return (self.contact_ratio - 1) * self.rack.base_pitch

    def depth_of(self, wheel: InvoluteWheel) -> Real:
        """Return the depth of a wheel's teeth, from root to tip."""
        side = self.side(wheel.name)
        return side.tip_height + side.root_depth

    def width_of(self, wheel: InvoluteWheel) -> Real:
        """Return a wheel's own width, or else its mate's."""
        return np.fmax(wheel.width, self.face_width)

    @property
    def contact_modulus(self) -> Real:
        first, second = self.wheels
        return contact_modulus(
            (first.youngs_modulus, second.youngs_modulus), (first.poisson_ratio, second.poisson_ratio)
        )

    @cached_property
    def reference_center_distance(self) -> Real:
        return (
            self.rack.transverse_module * (self.teeth[0] if self.kind == "rack" else self.teeth[0] + self.teeth[1]) / 2
        )

    def center_distance_for(self, shift_sum: Real) -> Real:
        """Return the centre distance at which this sum of shifts leaves no backlash, or NaN if there is none."""
        rack, reference = self.rack, self.reference_center_distance
        if self.kind == "rack":
            return reference + shift_sum * rack.module
        gain = 2 * shift_sum * np.tan(rack.angle) / (self.teeth[0] + self.teeth[1])
        working_angle = inverse_involute(involute(rack.transverse_angle) + gain)
        return reference * np.cos(rack.transverse_angle) / np.cos(working_angle)

    def _working_angle_at(self, center_distance: Real) -> Real:
        angle = self.rack.transverse_angle
        return (
            angle
            if self.kind == "rack"
            else np.arccos(self.reference_center_distance * np.cos(angle) / center_distance)
        )

    def shift_sum_for(self, center_distance: Real) -> Real:
        """Return the sum of shifts that leaves no backlash at this centre distance."""
        rack = self.rack
        if self.kind == "rack":
            return (center_distance - self.reference_center_distance) / rack.module
        gain = involute(self._working_angle_at(center_distance)) - involute(rack.transverse_angle)
        total: Real = gain * (self.teeth[0] + self.teeth[1]) / (2 * np.tan(rack.angle))
        return total

    def with_each(self, field: str, first: Any, second: Any) -> "InvoluteMesh":
        """Return a copy in which the two wheels have these values of one field."""
        return replace(
            self, wheels=(replace(self.wheels[0], **{field: first}), replace(self.wheels[1], **{field: second}))
        )

    def shifted(self, first: Real, second: Real, center_distance: Real) -> "InvoluteMesh":
        """Return the same teeth at other shifts and another centre distance."""
        wheels = replace(self.wheels[0], shift=first), replace(self.wheels[1], shift=second)
        return replace(self, wheels=wheels, center_distance=center_distance)

    @cached_property
    def shift_sum(self) -> Real:
        return self.wheels[0].shift + self.wheels[1].shift

    @cached_property
    def working_angle(self) -> Real:
        return self._working_angle_at(self.center_distance)

    @cached_property
    def center_distance_factor(self) -> Real:
        return (self.center_distance - self.reference_center_distance) / self.rack.module

    @property
    def backlash_per_shift(self) -> Real:
        """The backlash that one module less of shift gives, on the working circle."""
        angle = self.rack.transverse_angle
        return 2 * self.rack.module * np.tan(angle) / (np.cos(self.working_angle) / np.cos(angle))

    @cached_property
    def backlash_of_shifts(self) -> Real:
        """The backlash that the two shifts leave at the centre distance, before any thinning."""
        return (self.shift_sum_for(self.center_distance) - self.shift_sum) * self.backlash_per_shift

    @cached_property
    def _shared_thinning(self) -> Real:
        """What is taken off both teeth together, on the working circle, unless each has its own thinning."""
        if not self.backlash_follows:
            return self.asked_backlash
        return np.where(self.rounded_shifts, -self.backlash_of_shifts, 0.0)[()]

    @cached_property
    def backlash(self) -> Real:
        first, second = (wheel.thinning for wheel in self.wheels)
        if first is not None and second is not None:
            return self.backlash_of_shifts + (first + second) * self.backlash_per_shift
        return self.backlash_of_shifts + self._shared_thinning if self.backlash_follows else self._shared_thinning

    def _cut_shift(self, wheel: InvoluteWheel) -> Real:
        if wheel.thinning is not None:
            return wheel.shift - wheel.thinning
        if not np.any(self._shared_thinning):
            return wheel.shift
        share = 0.0 if wheel.existing else 1.0 if any(each.existing for each in self.wheels) else 0.5
        return wheel.shift - self._shared_thinning * share / self.backlash_per_shift

    @cached_property
    def _shortening(self) -> Real:
        if self.kind != "external" or not self.tip_shortening:
            return 0.0
        return np.maximum(self.shift_sum - self.center_distance_factor, 0)

    def _round_side(self, wheel: InvoluteWheel) -> RoundSide:
        profile = (RingProfile if wheel.is_ring else ExternalProfile)(wheel.rack, wheel.teeth, self._cut_shift(wheel))
        tip = wheel.full_tip_radius - (0.0 if wheel.keeps_tips else self._shortening) * self.rack.module
        if not np.isnan(wheel.tip_diameter).any():
            tip = np.copysign(wheel.tip_diameter / 2, wheel.teeth)
        elif wheel.is_ring and self.tip_shortening and not wheel.keeps_tips:
            # A ring's tips must not reach below the pinion's involute, even at the tight end of the fits.
            pinion = self.first.profile
            assert isinstance(pinion, ExternalProfile)
            clear = self.center_distance * np.sin(self.working_angle) - np.maximum(pinion.tool_roll, 0)
            tip = np.minimum(tip, profile.radius_at(clear))
            if self.has_fits:
                tip = np.minimum(tip, self._moved(TIGHT, TIGHT).round_sides[-1].tip_radius)
        return RoundSide(wheel.name, wheel.label, profile, tip, self.working_angle, wheel.relief)

    @cached_property
    def first(self) -> RoundSide:
        return self._round_side(self.wheels[0])

    @cached_property
    def second(self) -> Side:
        if not (wheel := self.wheels[1]).is_rack:
            return self._round_side(wheel)
        offset = self.center_distance - self.reference_center_distance
        return RackSide(wheel.name, wheel.label, wheel.rack, self._cut_shift(wheel), offset, wheel.relief)

    @property
    def sides(self) -> tuple[RoundSide, Side]:
        return self.first, self.second

    @property
    def round_sides(self) -> list[RoundSide]:
        """The sides that are not a rack."""
        return [side for side in self.sides if isinstance(side, RoundSide)]

    def side(self, name: str) -> Side:
        """Return the side of the wheel that has this name."""
        return self.first if name == self.wheels[0].name else self.second

    def mate_of(self, side: Side) -> Side:
        return self.second if side is self.first else self.first

    def round_wheels(self) -> Iterator[tuple[InvoluteWheel, RoundSide]]:
        """Yield each wheel that is not a rack, with its side."""
        return zip(self.wheels, self.round_sides, strict=False)

    @property
    def center_allowance(self) -> Real:
        """The ± on the centre distance, in mm."""
        if isinstance(self.center_fit, str):
            distance = np.abs(np.nan_to_num(self.center_distance))
            return look_up(iso286.SIZES, iso286.symmetric_allowances(self.center_fit), distance)
        return self.center_fit

    def _moved(self, teeth: int, centers: int) -> "InvoluteMesh":
        def thinning(wheel: InvoluteWheel) -> Real:
            band = wheel.fit.upper - wheel.fit.lower if wheel.fit else 0.0
            return wheel.shift - self._cut_shift(wheel) + teeth * self.rack.shift_for(band) / 2

        distance = self.center_distance + centers * self.center_allowance
        return replace(
            self.with_each("thinning", *map(thinning, self.wheels)), has_fits=False, center_distance=distance
        )

    def at_limits(self, teeth: int, centers: int) -> "InvoluteMesh":
        """Return the mesh with its teeth and its centres each TIGHT, MIDDLE or LOOSE in their fits. The tips stay."""
        if not self.has_fits:
            return self
        first, second = (
            2 * np.abs(np.nan_to_num(side.tip_radius, nan=1.0)) if isinstance(side, RoundSide) else np.nan
            for side in self.sides
        )
        return self._moved(teeth, centers).with_each("tip_diameter", first, second)

    @property
    def tip_shortening_factor(self) -> Real:
        if self.kind == "internal":
            return (self.wheels[1].full_tip_radius - self.round_sides[1].tip_radius) / self.rack.module
        return self._shortening

    @cached_property
    def start(self) -> Real:
        """Where contact begins: its distance in mm along the line of action from the first wheel's base circle."""
        return self.first.pitch_roll - np.minimum(self.second.tip_path, self.first.usable_path)

    @cached_property
    def end(self) -> Real:
        """Where contact ends, near the first wheel's tip, measured as ``start`` is."""
        return self.first.pitch_roll + np.minimum(self.first.tip_path, self.second.usable_path)

    @property
    def shortened_by_undercut(self) -> bool:
        """Whether undercut takes part of the path of contact of this one mesh."""
        return any(self.mate_of(side).tip_path > side.usable_path for side in self.sides)

    @cached_property
    def contact_ratio(self) -> Real:
        return (self.end - self.start) / self.rack.base_pitch

    @cached_property
    def overlap_ratio(self) -> Real:
        """ε_β, for a herringbone that of one half. It is NaN for a helical mesh without a face width."""
        overlap = self.face_width / self.halves * np.sin(self.rack.helix) / (np.pi * self.rack.module)
        return np.where(self.rack.helix == 0, 0.0, overlap)[()]

    def mate_speed(self, roll: Real) -> Real:
        """Return ρ2 z1/z2: how fast the contact runs along the second flank, when it runs at ``roll`` on the first."""
        pitch = self.first.pitch_roll
        return pitch + (pitch - roll) * self.inverse_ratio

    def sliding(self, side: Side, roll: Real) -> Real:
        """Return the specific sliding of one side, at a place on the line of action."""
        other = self.mate_speed(roll)
        return 1 - (other / roll if side is self.first else roll / other)

    def root_sliding(self, side: Side) -> Real:
        return self.sliding(side, self.start if side is self.first else self.end)

    def root_clearance(self, side: Side) -> Real:
        return side.root_depth - self.mate_of(side).tip_height
