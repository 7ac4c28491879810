"""Where tips can collide: with the mate's root, with a ring's tips, and on the way into a ring. Gaps are in mm."""

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.profile import ExternalProfile
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.numerics.arrays import Real, only_where, shape_of
from gearwright.numerics.solvers import find_least
from gearwright.standards.involute import involute

__all__ = ["radial_assembly_gap", "root_gap", "tip_to_tip_gap"]

# A standard rack reaches 0.0001 modules below the form circle, which leaves no measurable trace.
_REACH_SLACK = 1e-3
_GAP_SLACK = 1e-5
# Below this share of the fillet's height, a clearance needs a closer look. A standard one equals that height.
_DEEP = 0.98
# A ring's tip past the pinion's base tangent point interferes, unless undercut makes this much room, in modules.
_UNDERCUT_ROOM = 0.01


def _angle(opposite: Real, side: Real, other_side: Real) -> Real:
    angle: Real = np.arccos(np.clip((side**2 + other_side**2 - opposite**2) / (2 * side * other_side), -1, 1))
    return angle


def _gap_on_wheel(host: RoundSide, mate: Side, play: Real, t: Real) -> Real:
    profile, pitch_radius = host.profile, host.working_radius
    radius, angle = profile.root_point(t)
    deepest = pitch_radius - mate.tip_height
    # The corner crosses this radius at `bearing` from the line of centres, after the host has `turned`.
    if isinstance(mate, RackSide):
        bearing = np.arccos(np.clip(deepest / radius, -1, 1))
        turned = radius * np.sin(bearing) / pitch_radius
        half_tip: Real = mate.tip_thickness / np.cos(profile.rack.helix) / (2 * pitch_radius)
    else:
        centers, ratio = pitch_radius + mate.working_radius, mate.profile.teeth / profile.teeth
        bearing = _angle(mate.tip_radius, centers, radius)
        turned = np.abs(ratio) * _angle(radius, centers, mate.tip_radius)
        half_tip = ratio * mate.profile.half_angle(mate.tip_roll)
    gap = radius * (np.pi / profile.teeth - angle - half_tip - play / pitch_radius) - abs(radius * (bearing - turned))
    return np.where(radius < deepest, np.inf, gap)


def _gap_on_rack(host: RackSide, pinion: RoundSide, t: Real) -> Real:
    height, across = host.root_point(t)
    reach = (pinion.working_radius + host.offset - height) / pinion.tip_radius
    bearing = np.arccos(np.minimum(reach, 1))
    swept = abs(pinion.tip_radius * np.sin(bearing) - pinion.working_radius * bearing)
    swept = swept + pinion.working_radius * pinion.profile.half_angle(pinion.tip_roll)
    return np.where(reach > 1, np.inf, np.pi * host.rack.transverse_module / 2 - across - swept)


def _corner_gap(host: Side, mate: Side, backlash: Real) -> Real:
    """Return the least gap between a fillet and the path of the mate's tip corner, with the flanks in touch."""

    def gap(t: Real) -> Real:
        if isinstance(host, RoundSide):
            return _gap_on_wheel(host, mate, backlash / 2, t)
        assert isinstance(mate, RoundSide)
        return _gap_on_rack(host, mate, t) - backlash / 2

    return find_least(gap, 0.0, 1.0, shape_of(host, mate, backlash))


def root_gap(mesh: InvoluteMesh, host: Side) -> tuple[Real, Real, Real]:
    """Return how far the mate's tip stays clear of this side's root, with the limit and the slack for that figure.

    It is the reserve of flank below the lowest contact, but for two cases in which the path of the tip's corner
    decides: in an undercut root the tip can leave the flank and pass clear, and with little root clearance it can
    keep to the flank and still meet the fillet.
    """
    mate, module = mesh.mate_of(host), mesh.rack.module
    reserve = host.form_path - mate.tip_path
    undercut = isinstance(host, RoundSide) and isinstance(host.profile, ExternalProfile) and host.profile.undercut
    passing = undercut & (reserve < 0)
    deep = (mesh.root_clearance(host) < _DEEP * host.fillet_height) & (reserve >= 0)
    corner = only_where(passing | deep, _corner_gap, host, mate, mesh.backlash, otherwise=np.inf)
    decides = (passing & np.isfinite(corner)) | (corner < -_GAP_SLACK * module)
    limit: Real = 0.0
    if mesh.kind == "internal" and host is mesh.first:
        limit = np.where(mate.tip_path > mesh.first.pitch_roll + 1e-9, _UNDERCUT_ROOM * module, 0.0)[()]
    return np.where(decides, corner, reserve)[()], limit, np.where(decides, _GAP_SLACK, _REACH_SLACK)[()] * module


def _tip_involutes(pinion: RoundSide, ring: RoundSide) -> tuple[Real, Real]:
    """Return the angle from each flank's pitch point to its tip."""
    first, second = (involute(np.arctan(wheel.tip_roll / wheel.profile.base_radius)) for wheel in (pinion, ring))
    return first - involute(pinion.working_angle), second - involute(ring.working_angle)


def tip_to_tip_gap(pinion: RoundSide, ring: RoundSide) -> Real:
    """Return the gap between the tip corners of pinion and ring, where the tip circles cross."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    centers = -ring.working_radius - pinion.working_radius
    first, second = _tip_involutes(pinion, ring)
    turned = (np.pi - _angle(outer, centers, inner) + first) * pinion.profile.teeth / -ring.profile.teeth
    return outer * (turned - second - _angle(inner, centers, outer))


def radial_assembly_gap(pinion: RoundSide, ring: RoundSide) -> Real:
    """Return the least gap between the tip corners as the pinion moves from the ring's axis into mesh."""
    inner, outer = pinion.tip_radius, -ring.tip_radius
    ratio = -ring.profile.teeth / pinion.profile.teeth
    first, second = _tip_involutes(pinion, ring)
    # The corners come closest where their sideways speeds are equal.
    sine = np.sqrt(np.clip(((ratio * inner) ** 2 - outer**2) / (inner**2 * (ratio**2 - 1)), 0, 1))
    bearing = np.arcsin(np.minimum(sine * inner / outer, 1))
    gap = outer * ((np.arcsin(sine) + first) / ratio - bearing - second)
    least: Real = np.where(inner < outer, gap, np.minimum(gap, outer - inner))[()]
    return least
