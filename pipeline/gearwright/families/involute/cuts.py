"""The flank and root that a tool leaves on one wheel. Angles count from the middle of a tooth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.families.involute.design import BasicRack
from gearwright.numerics.arrays import Flag, Real, only_where, shape_of
from gearwright.numerics.solvers import find_least, find_root
from gearwright.standards.involute import involute, roll_at

__all__ = ["Cut", "ExternalCut", "RingCut"]


@dataclass(frozen=True, eq=False)
class Cut:
    """Radii, rolls and angles are negative on a ring. A roll is the involute's radius of curvature at a point."""

    rack: BasicRack
    teeth: Real
    shift: Real  # as cut: less the share of the backlash

    @cached_property
    def radius(self) -> Real:
        return self.rack.transverse_module * self.teeth / 2

    @cached_property
    def base_radius(self) -> Real:
        return self.radius * np.cos(self.rack.transverse_angle)

    @cached_property
    def root_radius(self) -> Real:
        return self.radius + self.rack.module * (self.shift - self.rack.dedendum)

    @cached_property
    def base_half_angle(self) -> Real:
        return self.rack.thickness(self.shift) / (self.rack.module * self.teeth) + involute(self.rack.transverse_angle)

    def half_angle(self, roll: Real) -> Real:
        tangent = roll / self.base_radius
        return self.base_half_angle - tangent + np.arctan(tangent)

    def thickness(self, radius: Real) -> Real:
        """Normal arc thickness of the involute tooth at a radius."""
        lead = np.tan(self.rack.helix) * radius / self.radius
        return 2 * radius * self.half_angle(roll_at(radius, self.base_radius)) / np.sqrt(1 + lead**2)

    def radius_at(self, roll: Real) -> Real:
        return np.copysign(np.hypot(roll, self.base_radius), self.base_radius)

    @property
    def form_roll(self) -> Real:
        """Where the involute begins, at the root."""
        raise NotImplementedError

    def root_point(self, t: Real) -> tuple[Real, Real]:
        """Radius and angle along the fillet, from the flank at 0 to the root circle at 1."""
        raise NotImplementedError

    @property
    def fillet_height(self) -> Real:
        """A tip that stays this far off the root circle, and on the flank, cannot meet the fillet."""
        return self.rack.rounding_height


class ExternalCut(Cut):
    @cached_property
    def tool_roll(self) -> Real:
        """Where the tool's straight flank ends; negative if it undercuts."""
        sine = np.sin(self.rack.transverse_angle)
        return self.radius * sine - self.rack.module * (self.rack.form_depth - self.shift) / sine

    @cached_property
    def undercut(self) -> Flag:
        return self.tool_roll < 0

    def fillet(self, slope: Real) -> tuple[Real, Real]:
        """Radius and angle of the point cut by the tool's rounding at this slope: π/2 at the root, α at the flank."""
        height, across = self.rack.rounding(slope)
        height = height + self.shift * self.rack.module
        # The point cuts when its normal passes through the pitch point.
        along, out = height * np.cos(self.rack.helix) / np.tan(slope), self.radius + height
        return np.sqrt(out**2 + along**2), np.arctan2(along, out) + (across - along) / self.radius

    def _crossing(self) -> Real:
        def beyond_flank(slope: Real) -> Real:
            radius, angle = self.fillet(slope)
            return angle - self.half_angle(roll_at(radius, self.base_radius))

        flank = self.rack.angle
        base = find_root(lambda slope: self.fillet(slope)[0] - self.base_radius, flank, np.pi / 2, 1e-9)
        crossing = find_root(beyond_flank, flank, base, 1e-10)
        # An undercut too slight for the arithmetic to see has no crossing.
        return np.where(np.isnan(crossing), flank, crossing)[()]

    @cached_property
    def form_slope(self) -> Real:
        """The slope at which the fillet meets the involute, or crosses it if the tooth is undercut."""
        return only_where(self.undercut, ExternalCut._crossing, self, otherwise=self.rack.angle)

    @cached_property
    def form_roll(self) -> Real:
        def trimmed(cut: ExternalCut, slope: Real) -> Real:
            return roll_at(cut.fillet(slope)[0], cut.base_radius)

        return only_where(self.undercut, trimmed, self, self.form_slope, otherwise=self.tool_roll)

    def root_point(self, t: Real) -> tuple[Real, Real]:
        return self.fillet(self.form_slope + (np.pi / 2 - self.form_slope) * t)

    @cached_property
    def neck_half_angle(self) -> Real:
        """Half the tooth's angle at its narrowest below the flank; exact where that can be near zero."""

        def narrowest(cut: ExternalCut, slope: Real) -> Real:
            return find_least(lambda at: cut.fillet(at)[1], slope, np.pi / 2, shape_of(cut, slope))

        # Only so deep an undercut can come near the middle of the tooth.
        deep = self.tool_roll < -0.4 * self.radius
        return only_where(deep, narrowest, self, self.form_slope, otherwise=self.half_angle(self.form_roll))


class RingCut(Cut):
    """No rack can cut a ring, and the shaper is not known: its root is rounded by a circular arc."""

    def _center_roll(self, rounding: Real) -> Real:
        return roll_at(self.root_radius + rounding, self.base_radius)

    def land(self, rounding: Real) -> Real:
        """Half the angle of root circle that is left between two roundings of this radius."""
        return self.half_angle(self._center_roll(rounding)) - np.pi / self.teeth + rounding / self.base_radius

    @cached_property
    def rounding(self) -> Real:
        """The rack's root radius, or the largest that fits the gap."""

        def largest(cut: RingCut, asked: Real) -> Real:
            return np.nan_to_num(find_root(cut.land, 0.0, asked))

        asked = self.rack.root_radius * self.rack.module
        return only_where(self.land(asked) < 0, largest, self, asked, otherwise=asked)

    @cached_property
    def form_roll(self) -> Real:
        return self._center_roll(self.rounding) - self.rounding

    def root_point(self, t: Real) -> tuple[Real, Real]:
        center = self.root_radius + self.rounding
        # At the flank the arc's normal is the involute's, which touches the base circle.
        slant = (1 - t) * np.arcsin(np.minimum(self.base_radius / center, 1))
        point = -center + self.rounding * np.exp(-1j * slant)
        return -abs(point), np.pi / self.teeth + self.land(self.rounding) - np.angle(point)

    @property
    def fillet_height(self) -> Real:
        return self.radius_at(self.form_roll) - self.root_radius
