"""A wheel as its mate sees it. Paths run along the line of action from the pitch point; heights from its circle."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.families.involute.cuts import Cut, ExternalCut
from gearwright.families.involute.design import BasicRack
from gearwright.numerics.arrays import Real
from gearwright.numerics.solvers import find_root
from gearwright.standards.involute import roll_at

__all__ = ["Rack", "Wheel"]

# At the base circle itself sliding and stress are infinite, so contact is counted from this roll, in modules.
_LEAST_ROLL = 1e-3


@dataclass(frozen=True, eq=False)
class Wheel:
    cut: Cut
    tip_radius: Real
    working_angle: Real

    @cached_property
    def working_radius(self) -> Real:
        return self.cut.base_radius / np.cos(self.working_angle)

    @cached_property
    def pitch_roll(self) -> Real:
        return self.cut.base_radius * np.tan(self.working_angle)

    @cached_property
    def tip_roll(self) -> Real:
        return roll_at(self.tip_radius, self.cut.base_radius)

    @cached_property
    def tip_path(self) -> Real:
        return self.tip_roll - self.pitch_roll

    @property
    def form_path(self) -> Real:
        return self.pitch_roll - self.cut.form_roll

    @property
    def usable_path(self) -> Real:
        """How far towards the root undercut has left the flank."""
        if not isinstance(self.cut, ExternalCut):
            return np.inf
        return self.pitch_roll - np.maximum(self.cut.undercut * self.cut.form_roll, _LEAST_ROLL * self.cut.rack.module)

    @property
    def tip_height(self) -> Real:
        return self.tip_radius - self.working_radius

    @property
    def root_depth(self) -> Real:
        return self.working_radius - self.cut.root_radius

    @cached_property
    def tip_thickness(self) -> Real:
        return self.cut.thickness(self.tip_radius)

    @property
    def outline_tip(self) -> Real:
        """The radius at which one wheel's tooth really ends. A pointed tooth does not reach its tip circle."""
        if self.tip_thickness > 0:
            return self.tip_radius
        return self.cut.radius_at(find_root(self.cut.half_angle, self.cut.form_roll, self.tip_roll))

    @property
    def fillet_height(self) -> Real:
        return self.cut.fillet_height

    @property
    def cut_shift(self) -> Real:
        return self.cut.shift


@dataclass(frozen=True, eq=False)
class Rack:
    profile: BasicRack
    cut_shift: Real
    offset: Real  # from the pitch line back to the datum line

    usable_path = np.inf

    def root_point(self, t: Real) -> tuple[Real, Real]:
        """Along the rounding, from flank to root: the height over the datum line, and the way from mid-tooth."""
        height, across = self.profile.rounding(self.profile.angle + (np.pi / 2 - self.profile.angle) * t)
        return height + self.cut_shift * self.profile.module, across

    @property
    def fillet_height(self) -> Real:
        return self.profile.rounding_height

    @property
    def tip_height(self) -> Real:
        return self.profile.addendum * self.profile.module - self.offset

    @property
    def root_depth(self) -> Real:
        return (self.profile.dedendum - self.cut_shift) * self.profile.module + self.offset

    @property
    def tip_path(self) -> Real:
        return self.tip_height / np.sin(self.profile.transverse_angle)

    @property
    def outline_tip(self) -> Real:
        """The height over the datum line at which a tooth really ends. A pointed tooth is short of its addendum."""
        pointed: Real = self.profile.thickness(self.cut_shift) / (2 * np.tan(self.profile.angle))
        return np.minimum(self.profile.addendum * self.profile.module, pointed)

    @property
    def form_path(self) -> Real:
        depth = (self.profile.form_depth - self.cut_shift) * self.profile.module + self.offset
        return depth / np.sin(self.profile.transverse_angle)

    @property
    def tip_thickness(self) -> Real:
        return self.profile.thickness(self.cut_shift - self.profile.addendum)
