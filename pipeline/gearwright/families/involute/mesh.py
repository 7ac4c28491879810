"""Two wheels at their centre distance, for known shifts."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.families.involute.cuts import ExternalCut, RingCut
from gearwright.families.involute.design import Design
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.numerics.arrays import Real
from gearwright.standards.involute import inverse_involute, involute

__all__ = ["Mesh", "center_distance_for", "shift_sum_for"]


def center_distance_for(design: Design, shift_sum: Real) -> Real:
    """The centre distance without backlash, negative for a ring; NaN where the shifts leave none."""
    rack, reference = design.rack, design.reference_center_distance
    if design.mate == "rack":
        return reference + shift_sum * rack.module
    gain = 2 * shift_sum * np.tan(rack.angle) / (design.teeth[0] + design.teeth[1])
    working_angle = inverse_involute(involute(rack.transverse_angle) + gain)
    return reference * np.cos(rack.transverse_angle) / np.cos(working_angle)


def _working_angle(design: Design, center_distance: Real) -> Real:
    angle = design.rack.transverse_angle
    if design.mate == "rack":
        return angle
    return np.arccos(design.reference_center_distance * np.cos(angle) / center_distance)


def shift_sum_for(design: Design, center_distance: Real) -> Real:
    """The inverse of ``center_distance_for``."""
    rack = design.rack
    if design.mate == "rack":
        return (center_distance - design.reference_center_distance) / rack.module
    gain = involute(_working_angle(design, center_distance)) - involute(rack.transverse_angle)
    total: Real = gain * (design.teeth[0] + design.teeth[1]) / (2 * np.tan(rack.angle))
    return total


@dataclass(frozen=True, eq=False)
class Mesh:
    """Positions on the line of action are given as the pinion's roll."""

    design: Design
    shift: tuple[Real, Real]
    center_distance: Real  # negative for a ring

    @cached_property
    def shift_sum(self) -> Real:
        return self.shift[0] + self.shift[1]

    @cached_property
    def working_angle(self) -> Real:
        return _working_angle(self.design, self.center_distance)

    @cached_property
    def center_distance_factor(self) -> Real:
        return (self.center_distance - self.design.reference_center_distance) / self.design.rack.module

    @property
    def _reference_share(self) -> Real:
        """d/d_w."""
        return np.cos(self.working_angle) / np.cos(self.design.rack.transverse_angle)

    @property
    def backlash_per_shift(self) -> Real:
        return 2 * self.design.rack.module * np.tan(self.design.rack.transverse_angle) / self._reference_share

    @cached_property
    def typed_backlash(self) -> Real:
        """What two typed shifts leave at the centre distance."""
        return (shift_sum_for(self.design, self.center_distance) - self.shift_sum) * self.backlash_per_shift

    @cached_property
    def _thinning(self) -> Real:
        """Of both teeth together, on the working circle."""
        if not self.design.derives_backlash:
            return self.design.backlash
        return np.where(self.design.rounded_shifts, -self.typed_backlash, 0.0)[()]

    @cached_property
    def backlash(self) -> Real:
        if thinning := self.design.thinning:
            return self.typed_backlash + (thinning[0] + thinning[1]) * self.backlash_per_shift
        return self.typed_backlash + self._thinning if self.design.derives_backlash else self._thinning

    def _cut_shift(self, wheel: int) -> Real:
        if self.design.thinning:
            return self.shift[wheel] - self.design.thinning[wheel]
        if not np.any(self._thinning):
            return self.shift[wheel]
        return self.shift[wheel] - self._thinning * self.design.backlash_share(wheel + 1) / self.backlash_per_shift

    @cached_property
    def _shortening(self) -> Real:
        if self.design.mate != "external" or not self.design.tip_shortening:
            return 0.0
        return np.maximum(self.shift_sum - self.center_distance_factor, 0)

    def _shortened_tip_radius(self, wheel: int) -> Real:
        shortening = 0.0 if self.design.existing == wheel + 1 else self._shortening
        return self.full_tip_radius(wheel) - shortening * self.design.rack.module

    def full_tip_radius(self, wheel: int) -> Real:
        rack = self.design.racks[wheel]
        return rack.transverse_module * self.design.teeth[wheel] / 2 + rack.module * (self.shift[wheel] + rack.addendum)

    def _tip_radius(self, wheel: int, default: Real) -> Real:
        given = self.design.tip_diameter[wheel]
        return default if np.isnan(given).any() else np.copysign(given / 2, self.design.teeth[wheel])

    @cached_property
    def pinion_cut(self) -> ExternalCut:
        return ExternalCut(self.design.rack, self.design.teeth[0], self._cut_shift(0))

    @cached_property
    def pinion(self) -> Wheel:
        tip = self._shortened_tip_radius(0)
        return Wheel(self.pinion_cut, self._tip_radius(0, tip), self.working_angle)

    @cached_property
    def mate(self) -> Wheel | Rack:
        design, rack = self.design, self.design.racks[1]
        if design.mate == "rack":
            return Rack(rack, self._cut_shift(1), self.center_distance - design.reference_center_distance)
        cut = (RingCut if design.mate == "internal" else ExternalCut)(rack, design.teeth[1], self._cut_shift(1))
        tip = self._shortened_tip_radius(1)
        if design.mate == "internal" and design.tip_shortening and design.existing != 2:
            clear = self.center_distance * np.sin(self.working_angle) - np.maximum(self.pinion_cut.tool_roll, 0)
            tip = np.minimum(tip, cut.radius_at(clear))
            if design.fit:
                tip = np.minimum(tip, self._moved(-1, -1).round_wheels[2].tip_radius)
        return Wheel(cut, self._tip_radius(1, tip), self.working_angle)

    def _moved(self, teeth: int, centers: int) -> "Mesh":
        design, fit = self.design, self.design.fit
        assert fit
        first, second = (
            self.shift[index] - self._cut_shift(index) + teeth * design.rack.shift_for(upper - lower) / 2
            for index, (upper, lower) in enumerate(fit.allowances)
        )
        distance = self.center_distance + centers * fit.center_allowance(self.center_distance)
        return Mesh(replace(design, fit=None, thinning=(first, second)), self.shift, distance)

    def at_limits(self, teeth: int, centers: int) -> "Mesh":
        """With the same tips, at an end of each band: 1 is the loose one, −1 the tight one, and 0 the middle."""
        if not self.design.fit:
            return self
        moved, tips = self._moved(teeth, centers), list(self.design.tip_diameter)
        for number, wheel in self.round_wheels.items():
            tips[number - 1] = 2 * np.abs(np.nan_to_num(wheel.tip_radius, nan=1.0))
        return replace(moved, design=replace(moved.design, tip_diameter=(tips[0], tips[1])))

    @property
    def wheels(self) -> tuple[Wheel, Wheel | Rack]:
        return self.pinion, self.mate

    @property
    def round_wheels(self) -> dict[int, Wheel]:
        """The wheels by number, less a rack."""
        return {number: wheel for number, wheel in enumerate(self.wheels, 1) if isinstance(wheel, Wheel)}

    @property
    def tip_shortening_factor(self) -> Real:
        mate = self.mate
        if self.design.mate == "internal" and isinstance(mate, Wheel):
            return (self.full_tip_radius(1) - mate.tip_radius) / self.design.rack.module
        return self._shortening

    @cached_property
    def start(self) -> Real:
        """Where contact begins, on the pinion's root."""
        return self.pinion.pitch_roll - np.minimum(self.mate.tip_path, self.pinion.usable_path)

    @cached_property
    def end(self) -> Real:
        return self.pinion.pitch_roll + np.minimum(self.pinion.tip_path, self.mate.usable_path)

    @cached_property
    def contact_ratio(self) -> Real:
        return (self.end - self.start) / self.design.rack.base_pitch

    @cached_property
    def overlap_ratio(self) -> Real:
        """Of one half of a herringbone; NaN for a helical pair without a face width."""
        rack = self.design.rack
        overlap = self.design.load.face_width / self.design.halves * np.sin(rack.helix) / (np.pi * rack.module)
        return np.where(rack.helix == 0, 0.0, overlap)[()]

    def mate_speed(self, roll: Real) -> Real:
        """ρ2 z1/z2: how fast the contact runs along the mate's flank, where ``roll`` is that on the pinion's."""
        pitch = self.pinion.pitch_roll
        return pitch + (pitch - roll) * self.design.inverse_ratio

    def sliding(self, wheel: int, roll: Real) -> Real:
        """Specific sliding of wheel 1 or 2."""
        other = self.mate_speed(roll)
        return 1 - (other / roll if wheel == 1 else roll / other)

    @cached_property
    def root_sliding(self) -> tuple[Real, Real]:
        return self.sliding(1, self.start), self.sliding(2, self.end)

    @property
    def root_clearance(self) -> tuple[Real, Real]:
        return self.pinion.root_depth - self.mate.tip_height, self.mate.root_depth - self.pinion.tip_height
