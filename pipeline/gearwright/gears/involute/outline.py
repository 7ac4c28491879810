"""The parts of a mesh, from the true curves of half a tooth: from the middle of its tip to the middle of the gap."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.profile import Profile
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.geometry.fitting import Accuracy, Curve, HalfTooth, circular, rack_outline, wheel_outline
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing
from gearwright.model.assembly import Assembly
from gearwright.numerics.arrays import Point, Points, Real, Reals
from gearwright.numerics.solvers import find_root

__all__ = ["assembly", "half_tooth", "rack_back"]

# The height of the bar under a rack's roots, in modules.
_RACK_BACKING = 2.0


def _straight(start: Point, end: Point) -> Curve:
    return lambda t: start + (end - start) * t


def _flank_point(side: RoundSide, roll: Real) -> Any:
    return abs(side.profile.radius_at(roll)) * np.exp(1j * np.sign(side.profile.teeth) * side.half_angle(roll))


def _flank(side: RoundSide, start: Real, end: Real) -> Curve:
    return lambda t: _flank_point(side, start + (end - start) * t)


def _tip_and_flank(side: RoundSide) -> list[Curve]:
    profile, top = side.profile, side.tip_roll
    curves = []
    if side.tip_thickness <= 0:
        top = find_root(side.half_angle, profile.form_roll, top)
    else:
        corner = complex(_flank_point(side, top))
        curves.append(circular(0, np.abs(side.tip_radius), 0, float(np.angle(corner))))
        if top == 0:
            # A ring's tip inside its base circle has no involute. It fails `interference`; draw it radial.
            curves.append(_straight(corner * side.tip_radius / profile.base_radius, corner))
    if side.relief_roll < top:
        # A linear relief begins with a kink, at which one arc must end.
        curves.append(_flank(side, top, top := side.relief_roll))
    return [*curves, _flank(side, top, profile.form_roll)]


def _root(profile: Profile) -> list[Curve]:
    def fillet(t: Reals) -> Points:
        radius, angle = profile.root_point(t)
        return np.abs(radius) * np.exp(1j * np.sign(profile.teeth) * angle)

    return [
        fillet,
        circular(0, np.abs(profile.root_radius), np.abs(profile.root_point(1.0)[1]), np.pi / np.abs(profile.teeth)),
    ]


def half_tooth(side: RoundSide) -> HalfTooth:
    """Return the true curves of half a tooth that stands on +x."""
    return HalfTooth(_tip_and_flank(side), _root(side.profile))


def _rack_tooth(rack: RackSide) -> HalfTooth:
    """Return half a rack's tooth, with the datum line on the y axis."""
    tool = rack.rack

    def rounding(t: Reals) -> Points:
        height, across = rack.root_point(t)
        return np.asarray(height + 1j * across)

    foot, root = (complex(point) for point in rounding(np.array([0.0, 1.0])))
    slope = np.tan(tool.transverse_angle)
    top = min(tool.addendum * tool.module, foot.real + foot.imag / slope)
    gap = complex(root.real, np.pi * tool.transverse_module / 2)

    def flank(start: Real, end: Real) -> Curve:
        def points(t: Reals) -> Points:
            height = start + (end - start) * t
            relief = rack.relief.gap(rack.roll_length(top - height)) / 1000 / np.cos(tool.transverse_angle)
            return np.asarray(height + 1j * np.maximum(foot.imag - (height - foot.real) * slope - relief, 0))

        return points

    if not rack.relief.amount:
        corner = complex(top, foot.imag - (top - foot.real) * slope)
        return HalfTooth([_straight(top, corner), _straight(corner, foot)], [rounding, _straight(root, gap)])
    relieved, straight = flank(top, rack.relief_height), flank(rack.relief_height, foot.real)
    land = _straight(top, complex(relieved(np.zeros(1))[0]))
    return HalfTooth([land, relieved, straight], [rounding, _straight(root, gap)])


def rack_back(side: RackSide, wheel: InvoluteWheel) -> Real:
    """Return the x of a rack's back, with its datum line at 0."""
    if (height := wheel.body.rack_height) is not None:
        return side.outline_tip - height
    return (side.cut_shift - side.rack.dedendum - _RACK_BACKING) * side.rack.module


def _part(side: Side, wheel: InvoluteWheel, accuracy: Accuracy) -> Part:
    teeth = int(wheel.teeth)
    if isinstance(side, RackSide):
        return Part(rack_outline(_rack_tooth(side), teeth, float(rack_back(side, wheel)), accuracy), rack=True)
    return Part(
        wheel_outline(half_tooth(side), abs(teeth), accuracy),
        ring=teeth < 0,
        repeats=abs(teeth),
    )


def assembly(mesh: InvoluteMesh, accuracy: Accuracy) -> Assembly:
    """Return both wheels as parts with their bodies and their twist, standing in mesh."""
    z1, z2 = (int(np.abs(count)) for count in mesh.teeth)
    pitch = float(np.pi * mesh.rack.transverse_module) if mesh.kind == "rack" else 0.0
    overlap = float(np.nan_to_num(mesh.overlap_ratio))
    gearing = Gearing(mesh.kind, (z1, z2), float(np.abs(mesh.center_distance)), pitch, overlap)
    # The far faces stand as the near ones would after turning through the overlap. A rack stands turned over.
    turned = math.copysign(overlap * mesh.halves, mesh.wheels[0].hand)
    pitches = 2 * np.pi / z1, -pitch if mesh.kind == "rack" else -mesh.sign * 2 * np.pi / z2
    first, second = (
        replace(
            wheel.body.added_to(_part(side, wheel, accuracy)),
            width=None if np.isnan(mesh.face_width) else float(mesh.width_of(wheel)),
            twist=float(turned * (one_pitch * np.nan_to_num(wheel.width / mesh.face_width, nan=1.0))),
            herringbone=bool(mesh.halves > 1 and turned),
        )
        for wheel, side, one_pitch in zip(mesh.wheels, mesh.sides, pitches, strict=True)
    )
    pair = Assembly.of_pair(first, second, gearing, (mesh.first.name, mesh.second.name))
    return replace(pair, gauges=[wheel.name for wheel in mesh.wheels if wheel.is_gauge])
