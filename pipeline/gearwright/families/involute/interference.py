"""Where tips can collide: with the mate's root, with a ring's tips, and on the way into a ring. Gaps are in mm."""

import numpy as np

from gearwright.families.involute.cuts import ExternalCut
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.numerics.arrays import Real, only_where, shape_of
from gearwright.numerics.solvers import find_least
from gearwright.standards.involute import involute

__all__ = ["radial_assembly_gap", "root_gap", "tip_to_tip_gap"]

# A standard rack reaches 0.0001 modules below the form circle, which leaves no measurable trace.
_REACH_SLACK = 1e-3
_GAP_SLACK = 1e-5
# Of the fillet's height. A standard clearance is that height to four digits, and needs no closer look.
_DEEP = 0.98
# A ring's tip past the pinion's base tangent point interferes, unless undercut makes this much room, in modules.
_RELIEF = 0.01


def _angle(opposite: Real, side: Real, other_side: Real) -> Real:
    angle: Real = np.arccos(np.clip((side**2 + other_side**2 - opposite**2) / (2 * side * other_side), -1, 1))
    return angle


def _gap_on_wheel(host: Wheel, mate: Wheel | Rack, play: Real, t: Real) -> Real:
    cut, pitch_radius = host.cut, host.working_radius
    radius, angle = cut.root_point(t)
    deepest = pitch_radius - mate.tip_height
    # The corner crosses this radius at `bearing` from the line of centres, after the host has `turned`.
    if isinstance(mate, Rack):
        bearing = np.arccos(np.clip(deepest / radius, -1, 1))
        turned = radius * np.sin(bearing) / pitch_radius
        half_tip: Real = mate.tip_thickness / np.cos(cut.rack.helix) / (2 * pitch_radius)
    else:
        centers, ratio = pitch_radius + mate.working_radius, mate.cut.teeth / cut.teeth
        bearing = _angle(mate.tip_radius, centers, radius)
        turned = np.abs(ratio) * _angle(radius, centers, mate.tip_radius)
        half_tip = ratio * mate.cut.half_angle(mate.tip_roll)
    gap = radius * (np.pi / cut.teeth - angle - half_tip - play / pitch_radius) - abs(radius * (bearing - turned))
    return np.where(radius < deepest, np.inf, gap)


def _gap_on_rack(host: Rack, pinion: Wheel, t: Real) -> Real:
    height, across = host.root_point(t)
    reach = (pinion.working_radius + host.offset - height) / pinion.tip_radius
    bearing = np.arccos(np.minimum(reach, 1))
    swept = abs(pinion.tip_radius * np.sin(bearing) - pinion.working_radius * bearing)
    swept = swept + pinion.working_radius * pinion.cut.half_angle(pinion.tip_roll)
    return np.where(reach > 1, np.inf, np.pi * host.profile.transverse_module / 2 - across - swept)


def _corner_gap(host: Wheel | Rack, mate: Wheel | Rack, backlash: Real) -> Real:
    """The least gap between a fillet and the path of the mate's tip corner, with the flanks in touch."""

    def gap(t: Real) -> Real:
        if isinstance(host, Wheel):
            return _gap_on_wheel(host, mate, backlash / 2, t)
        assert isinstance(mate, Wheel)
        return _gap_on_rack(host, mate, t) - backlash / 2

    return find_least(gap, 0.0, 1.0, shape_of(host, mate, backlash))


def root_gap(mesh: Mesh, wheel: int) -> tuple[Real, Real, Real]:
    """How far the mate's tip stays clear of this wheel's root, with the limit and the slack for that figure.

    It is the reserve of flank below the lowest contact, but for two cases in which the path of the tip's corner
    decides: in an undercut root the tip can leave the flank and pass clear, and with little root clearance it can
    keep to the flank and still meet the fillet.
    """
    host, mate = mesh.wheels if wheel == 1 else mesh.wheels[::-1]
    module = mesh.design.rack.module
    reserve = host.form_path - mate.tip_path
    undercut = isinstance(host, Wheel) and isinstance(host.cut, ExternalCut) and host.cut.undercut
    passing = undercut & (reserve < 0)
    deep = (mesh.root_clearance[wheel - 1] < _DEEP * host.fillet_height) & (reserve >= 0)
    corner = only_where(passing | deep, _corner_gap, host, mate, mesh.backlash, otherwise=np.inf)
    decides = (passing & np.isfinite(corner)) | (corner < -_GAP_SLACK * module)
    limit: Real = 0.0
    if mesh.design.mate == "internal" and wheel == 1:
        limit = np.where(mate.tip_path > mesh.pinion.pitch_roll + 1e-9, _RELIEF * module, 0.0)[()]
    return np.where(decides, corner, reserve)[()], limit, np.where(decides, _GAP_SLACK, _REACH_SLACK)[()] * module


def _tip_involutes(pinion: Wheel, ring: Wheel) -> tuple[Real, Real]:
    """The angle from each flank's pitch point to its tip."""
    first, second = (involute(np.arctan(wheel.tip_roll / wheel.cut.base_radius)) for wheel in (pinion, ring))
    return first - involute(pinion.working_angle), second - involute(ring.working_angle)


def tip_to_tip_gap(pinion: Wheel, ring: Wheel) -> Real:
    """Between the tip corners of pinion and ring, where the tip circles cross."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    centers = -ring.working_radius - pinion.working_radius
    first, second = _tip_involutes(pinion, ring)
    turned = (np.pi - _angle(outer, centers, inner) + first) * pinion.cut.teeth / -ring.cut.teeth
    return outer * (turned - second - _angle(inner, centers, outer))


def radial_assembly_gap(pinion: Wheel, ring: Wheel) -> Real:
    """Between the tip corners as the pinion moves from the ring's axis into mesh, at the worst turning angle."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    ratio = -ring.cut.teeth / pinion.cut.teeth
    first, second = _tip_involutes(pinion, ring)
    # The corners come closest where their sideways speeds are equal.
    sine = np.sqrt(np.clip(((ratio * inner) ** 2 - outer**2) / (inner**2 * (ratio**2 - 1)), 0, 1))
    bearing = np.arcsin(np.minimum(sine * inner / outer, 1))
    gap = outer * ((np.arcsin(sine) + first) / ratio - bearing - second)
    least: Real = np.where(inner < outer, gap, np.minimum(gap, outer - inner))[()]
    return least
