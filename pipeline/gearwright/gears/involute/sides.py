"""The two sides of a mesh: each wheel's teeth as its mate meets them.

Paths run along the line of action from the pitch point, and heights count from the working circle.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from gearwright.gears.involute.corrections import NO_RELIEF, Relief
from gearwright.gears.involute.profile import BasicRack, ExternalProfile, Profile
from gearwright.numerics.arrays import Real
from gearwright.numerics.solvers import find_root
from gearwright.standards.involute import roll_at

__all__ = ["RackSide", "RoundSide", "Side"]

# At the base circle itself sliding and stress are infinite, so contact is counted from this roll, in modules.
_LEAST_ROLL = 1e-3


@dataclass(frozen=True, eq=False)
class RoundSide:
    """An external wheel or a ring, as its mate meets it."""

    name: str
    label: str
    profile: Profile
    tip_radius: Real
    working_angle: Real
    relief: Relief = NO_RELIEF

    @cached_property
    def working_radius(self) -> Real:
        return self.profile.base_radius / np.cos(self.working_angle)

    @cached_property
    def pitch_roll(self) -> Real:
        return self.profile.base_radius * np.tan(self.working_angle)

    @cached_property
    def tip_roll(self) -> Real:
        return roll_at(self.tip_radius, self.profile.base_radius)

    @cached_property
    def tip_path(self) -> Real:
        """From the pitch point to where the tip touches."""
        return self.tip_roll - self.pitch_roll

    @property
    def form_path(self) -> Real:
        """From the pitch point to where the flank meets the fillet."""
        return self.pitch_roll - self.profile.form_roll

    @property
    def usable_path(self) -> Real:
        """How far towards the root the flank reaches, where undercut shortens it."""
        if not isinstance(self.profile, ExternalProfile):
            return np.inf
        return self.pitch_roll - np.maximum(
            self.profile.undercut * self.profile.form_roll, _LEAST_ROLL * self.profile.rack.module
        )

    @property
    def tip_height(self) -> Real:
        return self.tip_radius - self.working_radius

    @property
    def root_depth(self) -> Real:
        return self.working_radius - self.profile.root_radius

    @property
    def relief_roll(self) -> Real:
        """The roll at which the true involute ends, and any tip relief begins."""
        return self.tip_roll - self.relief.length

    def half_angle(self, roll: Real) -> Real:
        """Return half the tooth's angle at a roll, with its relief taken off."""
        return self.profile.half_angle(roll) - self.relief.gap(self.tip_roll - roll) / 1000 / self.profile.base_radius

    @cached_property
    def tip_thickness(self) -> Real:
        relief = self.relief.amount / 1000 / self.profile.base_radius
        return self.profile.thickness(self.tip_radius, relief)

    def roll_length(self, depth: Real) -> Real:
        """Return the roll length from the tip to this far below it."""
        return self.tip_roll - roll_at(self.tip_radius - depth, self.profile.base_radius)

    @property
    def outline_tip(self) -> Real:
        """The radius at which the tooth really ends. A pointed tooth does not reach its tip circle."""
        if self.tip_thickness > 0:
            return self.tip_radius
        return self.profile.radius_at(find_root(self.half_angle, self.profile.form_roll, self.tip_roll))

    @property
    def fillet_height(self) -> Real:
        return self.profile.fillet_height

    @property
    def cut_shift(self) -> Real:
        return self.profile.shift


@dataclass(frozen=True, eq=False)
class RackSide:
    """A rack, as its pinion meets it."""

    name: str
    label: str
    rack: BasicRack
    cut_shift: Real
    offset: Real  # from the pitch line back to the datum line
    relief: Relief = NO_RELIEF

    usable_path = np.inf

    def root_point(self, t: Real) -> tuple[Real, Real]:
        """Return the height over the datum line and the distance from mid-tooth, from flank (0) to root (1)."""
        height, across = self.rack.rounding(self.rack.angle + (np.pi / 2 - self.rack.angle) * t)
        return height + self.cut_shift * self.rack.module, across

    @property
    def fillet_height(self) -> Real:
        return self.rack.rounding_height

    @property
    def tip_height(self) -> Real:
        return self.rack.addendum * self.rack.module - self.offset

    @property
    def root_depth(self) -> Real:
        return (self.rack.dedendum - self.cut_shift) * self.rack.module + self.offset

    @property
    def tip_path(self) -> Real:
        return self.tip_height / np.sin(self.rack.transverse_angle)

    @property
    def outline_tip(self) -> Real:
        """The height over the datum line at which a tooth really ends. A pointed tooth is short of its addendum."""
        pointed: Real = self.rack.thickness(self.cut_shift) / (2 * np.tan(self.rack.angle))
        return np.minimum(self.rack.addendum * self.rack.module, pointed)

    @property
    def form_path(self) -> Real:
        depth = (self.rack.form_depth - self.cut_shift) * self.rack.module + self.offset
        return depth / np.sin(self.rack.transverse_angle)

    @property
    def tip_thickness(self) -> Real:
        relief = self.relief.amount / 500 / np.cos(self.rack.transverse_angle) * np.cos(self.rack.helix)
        thickness: Real = self.rack.thickness(self.cut_shift - self.rack.addendum) - relief
        return thickness

    @property
    def relief_height(self) -> Real:
        """The height over the datum line at which the straight flank ends, and any tip relief begins."""
        return self.outline_tip - self.relief.length * np.sin(self.rack.transverse_angle)

    def roll_length(self, depth: Real) -> Real:
        """Return the roll length from the tip to this far below it."""
        return depth / np.sin(self.rack.transverse_angle)


Side: TypeAlias = RoundSide | RackSide
