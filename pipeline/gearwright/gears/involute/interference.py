"""Where tips can collide: with the mate's root, with a ring's tips, and on the way into a ring. Gaps are in mm."""

import numpy as np

from gearwright.gears.involute.cuts import ExternalCut
from gearwright.gears.involute.formulas import involute
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.wheels import Rack, Wheel
from gearwright.geometry.arrays import Array, find_least, only_where, shape_of

__all__ = ["radial_assembly_gap", "root_gap", "tip_to_tip_gap"]

# A standard rack reaches 0.0001 modules below the form circle, which leaves no measurable trace.
_REACH_SLACK = 1e-3
_GAP_SLACK = 1e-5


def _angle(opposite: Array, side: Array, other_side: Array) -> Array:
    return np.arccos(np.clip((side**2 + other_side**2 - opposite**2) / (2 * side * other_side), -1, 1))


def _corner_gap(host: Wheel, slope: Array, mate: Wheel | Rack, backlash: Array) -> Array:
    """The least gap between an external wheel's fillet and the path of the mate's tip corner, flanks in touch."""
    cut, pitch_radius = host.cut, host.working_radius
    assert isinstance(cut, ExternalCut)
    deepest = pitch_radius - mate.tip_height

    def gap(at: Array) -> Array:
        radius, angle = cut.fillet(at)
        # The corner crosses this radius at `bearing` from the line of centres, after the host has `turned`.
        if isinstance(mate, Rack):
            bearing = np.arccos(np.clip(deepest / radius, -1, 1))
            turned = radius * np.sin(bearing) / pitch_radius
            half_tip = mate.tip_thickness / np.cos(cut.rack.helix) / (2 * pitch_radius)
        else:
            centers, ratio = pitch_radius + mate.working_radius, mate.cut.teeth / cut.teeth
            bearing = _angle(mate.tip_radius, centers, radius)
            turned = abs(ratio) * _angle(radius, centers, mate.tip_radius)
            half_tip = ratio * mate.cut.half_angle(mate.tip_roll)
        swept = half_tip + abs(bearing - turned) + backlash / (2 * pitch_radius)
        return radius * (np.pi / cut.teeth - angle - swept) + np.where(radius < deepest, cut.rack.module, 0)

    return find_least(gap, slope, np.pi / 2, shape_of(host, slope, mate, backlash))


def root_gap(mesh: Mesh, wheel: int) -> tuple[Array, Array]:
    """How far the mate's tip stays clear of this wheel's root, and the slack that this figure is allowed.

    It is the reserve of flank below the lowest contact. In an undercut root, where the tip usually passes clear
    although it leaves the flank, it is the true gap to the path of the tip's corner.
    """
    host, mate = mesh.wheels if wheel == 1 else mesh.wheels[::-1]
    module = mesh.design.rack.module
    reserve = host.form_path - mate.tip_path
    if isinstance(host, Rack) or not isinstance(host.cut, ExternalCut):
        return reserve, _REACH_SLACK * module
    cut = host.cut
    passing = cut.undercut & (reserve < 0)
    gap = only_where(passing, _corner_gap, host, cut.form_slope, mate, mesh.backlash, otherwise=reserve)
    if mesh.design.mate == "internal":
        # A ring's tip has no room past the pinion's base tangent point.
        tangent = host.pitch_roll - mate.tip_path
        gap = np.where(tangent < -1e-9, np.minimum(tangent, gap), gap)[()]
    return gap, np.where(passing, _GAP_SLACK, _REACH_SLACK)[()] * module


def _tip_involutes(pinion: Wheel, ring: Wheel) -> tuple[Array, Array]:
    """The angle from each flank's pitch point to its tip."""
    first, second = (involute(np.arctan(wheel.tip_roll / wheel.cut.base_radius)) for wheel in (pinion, ring))
    return first - involute(pinion.working_angle), second - involute(ring.working_angle)


def tip_to_tip_gap(pinion: Wheel, ring: Wheel) -> Array:
    """Between the tip corners of pinion and ring, where the tip circles cross."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    centers = -ring.working_radius - pinion.working_radius
    first, second = _tip_involutes(pinion, ring)
    turned = (np.pi - _angle(outer, centers, inner) + first) * pinion.cut.teeth / -ring.cut.teeth
    return outer * (turned - second - _angle(inner, centers, outer))


def radial_assembly_gap(pinion: Wheel, ring: Wheel) -> Array:
    """Between the tip corners as the pinion moves from the ring's axis into mesh, at the worst turning angle."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    ratio = -ring.cut.teeth / pinion.cut.teeth
    first, second = _tip_involutes(pinion, ring)
    # The corners come closest where their sideways speeds are equal.
    sine = np.sqrt(np.clip(((ratio * inner) ** 2 - outer**2) / (inner**2 * (ratio**2 - 1)), 0, 1))
    bearing = np.arcsin(np.minimum(sine * inner / outer, 1))
    gap = outer * ((np.arcsin(sine) + first) / ratio - bearing - second)
    return np.where(inner < outer, gap, np.minimum(gap, outer - inner))[()]
