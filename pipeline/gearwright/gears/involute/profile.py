"""The basic rack, and the profile that it leaves on one wheel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.numerics.arrays import Flag, Real, only_where, shape_of
from gearwright.numerics.solvers import find_least, find_root
from gearwright.standards.involute import involute, largest_root_radius, roll_at

__all__ = ["BasicRack", "ExternalProfile", "Profile", "RingProfile"]

_STANDARD_ROOT_RADIUS = 0.38


@dataclass(frozen=True, eq=False)
class BasicRack:
    """The cutting tool, in the normal section. Angles are in radians, and heights in modules."""

    module: Real
    angle: Real
    helix: Real  # its size; the hand belongs to the wheel
    addendum: Real
    dedendum: Real
    given_root_radius: Real = np.nan  # NaN for the standard one
    fallback_root_radius: Real = np.nan  # taken instead, where the mate's tips would run into the standard one
    diametral_pitch: Real | None = None  # where the tool is known by that

    @cached_property
    def room(self) -> Real:
        """The largest rounding that fits on the tool's tip. It is negative if the tool is pointed."""
        return largest_root_radius(self.angle, self.dedendum)

    @cached_property
    def root_radius(self) -> Real:
        asked = np.where(np.isnan(self.given_root_radius), _STANDARD_ROOT_RADIUS, self.given_root_radius)
        return np.minimum(np.fmin(asked, self.fallback_root_radius), np.maximum(self.room, 0))

    def rounding_clear_of(self, mate_addendum: Real) -> Real:
        """Return the rounding that ends where the mate's tips do; NaN if one is given, or the standard one fits."""
        radius = (self.dedendum - mate_addendum) / (1 - np.sin(self.angle))
        # The standard 0.38 is itself this figure, rounded up from 0.37995.
        smaller = np.isnan(self.given_root_radius) & (radius >= 0) & (radius < self.root_radius - 1e-4)
        return np.where(smaller, radius, np.nan)[()]

    @cached_property
    def form_depth(self) -> Real:
        """How far below the datum line the tool's flank is straight."""
        depth: Real = self.dedendum - self.root_radius * (1 - np.sin(self.angle))
        return depth

    @property
    def rounding_height(self) -> Real:
        return self.module * (self.dedendum - self.form_depth)

    @cached_property
    def transverse_angle(self) -> Real:
        return np.arctan(np.tan(self.angle) / np.cos(self.helix))

    @cached_property
    def transverse_module(self) -> Real:
        return self.module / np.cos(self.helix)

    @cached_property
    def base_helix(self) -> Real:
        helix: Real = np.arcsin(np.sin(self.helix) * np.cos(self.angle))
        return helix

    @cached_property
    def base_pitch(self) -> Real:
        return np.pi * self.transverse_module * np.cos(self.transverse_angle)

    def thickness(self, shift: Real) -> Real:
        """Return the normal tooth thickness on the reference circle."""
        return self.module * (np.pi / 2 + 2 * shift * np.tan(self.angle))

    def shift_for(self, allowance: Real) -> Real:
        """Return the shift that adds this much to the normal thickness."""
        return allowance / (2 * self.module * np.tan(self.angle))

    def rounding(self, slope: Real) -> tuple[Real, Real]:
        """Return the point of the tool's rounded tip whose normal makes this angle with the datum line.

        It is given as its height over the datum line and its transverse distance from the middle of the wheel's tooth.
        """
        radius = self.root_radius
        across = np.pi / 4 + (self.dedendum - radius) * np.tan(self.angle) + radius / np.cos(self.angle)
        height = radius * (1 - np.sin(slope)) - self.dedendum
        return self.module * height, self.transverse_module * (across - radius * np.cos(slope))


@dataclass(frozen=True, eq=False)
class Profile:
    """The flank and the root of one wheel's tooth.

    Angles count from the middle of the tooth. A point's *roll* is the involute's radius of curvature there, which is
    also its place on the line of action. Radii, rolls and angles are negative on a ring.
    """

    rack: BasicRack
    teeth: Real
    shift: Real  # as it is cut, which is less what thins the tooth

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

    def thickness(self, radius: Real, less: Real = 0.0) -> Real:
        """Return the normal arc thickness of the tooth at a radius, with an angle taken off each flank."""
        lead = np.tan(self.rack.helix) * radius / self.radius
        return 2 * radius * (self.half_angle(roll_at(radius, self.base_radius)) - less) / np.sqrt(1 + lead**2)

    def radius_at(self, roll: Real) -> Real:
        return np.copysign(np.hypot(roll, self.base_radius), self.base_radius)

    @property
    def form_roll(self) -> Real:
        """The roll at which the involute begins, above the fillet."""
        raise NotImplementedError

    def root_point(self, t: Real) -> tuple[Real, Real]:
        """Return the radius and the angle along the fillet, from the flank at 0 to the root circle at 1."""
        raise NotImplementedError

    @property
    def fillet_height(self) -> Real:
        """How far the fillet rises above the root circle."""
        return self.rack.rounding_height


class ExternalProfile(Profile):
    """The profile that a rack cuts on an external wheel, undercut included."""

    @cached_property
    def tool_roll(self) -> Real:
        """The roll at which the tool's straight flank ends. It is negative if the tool undercuts."""
        sine = np.sin(self.rack.transverse_angle)
        return self.radius * sine - self.rack.module * (self.rack.form_depth - self.shift) / sine

    @cached_property
    def undercut(self) -> Flag:
        return self.tool_roll < 0

    def fillet(self, slope: Real) -> tuple[Real, Real]:
        """Return the radius and angle that the tool's rounding cuts at a slope: π/2 at the root, α at the flank."""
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
        return only_where(self.undercut, ExternalProfile._crossing, self, otherwise=self.rack.angle)

    @cached_property
    def form_roll(self) -> Real:
        def trimmed(profile: ExternalProfile, slope: Real) -> Real:
            return roll_at(profile.fillet(slope)[0], profile.base_radius)

        return only_where(self.undercut, trimmed, self, self.form_slope, otherwise=self.tool_roll)

    def root_point(self, t: Real) -> tuple[Real, Real]:
        return self.fillet(self.form_slope + (np.pi / 2 - self.form_slope) * t)

    @cached_property
    def neck_half_angle(self) -> Real:
        """Half the tooth's angle at its narrowest below the flank. It is exact only where it can be near zero."""

        def narrowest(profile: ExternalProfile, slope: Real) -> Real:
            return find_least(lambda at: profile.fillet(at)[1], slope, np.pi / 2, shape_of(profile, slope))

        # Only so deep an undercut can come near the middle of the tooth.
        deep = self.tool_roll < -0.4 * self.radius
        return only_where(deep, narrowest, self, self.form_slope, otherwise=self.half_angle(self.form_roll))


class RingProfile(Profile):
    """A ring's profile. Its root is a circular arc, since no rack can cut it and the shaper is not known."""

    def _center_roll(self, rounding: Real) -> Real:
        return roll_at(self.root_radius + rounding, self.base_radius)

    def land(self, rounding: Real) -> Real:
        """Return half the angle of root circle that is left between two roundings of this radius."""
        return self.half_angle(self._center_roll(rounding)) - np.pi / self.teeth + rounding / self.base_radius

    @cached_property
    def rounding(self) -> Real:
        """The radius of the root's arc in mm: the rack's, or the largest that fits the gap."""

        def largest(profile: RingProfile, asked: Real) -> Real:
            return np.nan_to_num(find_root(profile.land, 0.0, asked))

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
