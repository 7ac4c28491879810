"""How far a tooth yields to a load on its flank, by Weber and Banaschek. It is that of the virtual spur tooth."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.rating.teeth import Tooth
from gearwright.gears.involute.sides import RackSide, RoundSide
from gearwright.numerics.arrays import Points, Reals
from gearwright.standards.involute import roll_at
from gearwright.standards.iso6336 import root

__all__ = ["Compliance", "compliance_of"]

_OUTLINE_POINTS, _BEAM_POINTS = 40, 25


class Compliance(NamedTuple):
    """A tooth's compliance at places along its flank. Each is in mm for a load of 1 N/mm."""

    bending: Reals  # of the tooth and its foundation
    depth: Reals  # from the flank along the load to the tooth's middle, in mm
    elasticity: float  # (1 − ν²)/E
    poisson_ratio: float

    def flattening(self) -> tuple[Reals, float]:
        """Return a and b of the flank's own compliance, a − b ln(b_H), where b_H is the contact's half width in mm."""
        slope, ratio = 2 * self.elasticity / np.pi, self.poisson_ratio
        return slope * (np.log(2 * self.depth) - ratio / (2 - 2 * ratio)), slope


def _virtual_flank(tooth: Tooth, side: RoundSide, paths: Reals) -> tuple[Points, Reals, Reals]:
    """Return the outline from the root up as height + i half thickness, and the angle and height of each load."""
    real, rack = side.profile, side.profile.rack
    virtual = replace(real, rack=replace(rack, helix=0.0), teeth=tooth.virtual_teeth)
    radius, angle = virtual.root_point(np.linspace(1, 0, _OUTLINE_POINTS))
    tip = roll_at(virtual.radius + side.tip_radius - real.radius, virtual.base_radius)
    rolls = np.linspace(virtual.form_roll, tip, _OUTLINE_POINTS)[1:]
    outline = np.append(radius * np.exp(1j * angle), virtual.radius_at(rolls) * np.exp(1j * virtual.half_angle(rolls)))
    addendum = (real.radius_at(side.pitch_roll + paths) - real.radius) / rack.module
    load_angle, height = root.load_point(virtual.teeth, side.cut_shift, rack.angle, addendum, 0.0)
    return outline / rack.module, np.asarray(load_angle), np.asarray(height)


def _rack_flank(side: RackSide, paths: Reals) -> tuple[Points, Reals, Reals]:
    rack = side.rack
    heights, across = replace(side, rack=replace(rack, helix=0.0)).root_point(np.linspace(1, 0, _OUTLINE_POINTS))
    tip = rack.addendum * rack.module + 0.5j * rack.thickness(side.cut_shift - rack.addendum)
    addendum = (paths * np.sin(rack.transverse_angle) + side.offset) / rack.module
    load_angle, height = root.rack_load_point(side.cut_shift, rack.angle, addendum, 0.0)
    return np.append(heights + 1j * across, tip) / rack.module, load_angle + 0 * paths, np.asarray(height)


def compliance_of(tooth: Tooth, paths: Reals) -> Compliance:
    """Return a tooth's compliance at these distances from the pitch point towards its tip, along the line of action."""
    side, section, ratio = tooth.side, tooth.section, float(tooth.wheel.poisson_ratio)
    outline, angle, height = (
        _rack_flank(side, paths) if isinstance(side, RackSide) else _virtual_flank(tooth, side, paths)
    )
    levels, halves = np.maximum.accumulate(outline.real), np.maximum(outline.imag, 1e-3)
    arm, slope = height - section.height, np.tan(angle)
    # The beam is clamped at the critical section of the root.
    above = np.maximum(arm, 0)[:, None] * np.linspace(0, 1, _BEAM_POINTS)
    thickness = 2 * np.interp(section.height + above, levels, halves)
    shear = 2.4 / (1 - ratio) + slope[:, None] ** 2
    beam = np.trapezoid(12 * (arm[:, None] - above) ** 2 / thickness**3 + shear / thickness, above)
    lever = arm / section.chord
    base = 18 / np.pi * lever**2 + 2 * (1 - 2 * ratio) / (1 - ratio) * lever
    base = base + 4.8 / np.pi * (1 + (1 - ratio) * slope**2 / 2.4)
    # The load meets the flank where the outline crosses its line.
    crossings = (
        np.interp(at, np.maximum.accumulate(levels - halves * each), halves)
        for at, each in zip(height, slope, strict=True)
    )
    depth = np.fromiter(crossings, float) / np.cos(angle) * tooth.mesh.rack.module
    elasticity = (1 - ratio**2) / float(tooth.wheel.youngs_modulus)
    return Compliance(elasticity * np.cos(angle) ** 2 * (beam + base), depth, elasticity, ratio)
