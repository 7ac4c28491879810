"""The true curves of half an involute tooth, from the middle of its tip to the middle of the gap."""

from typing import Any

import numpy as np

from gearwright.families.involute.cuts import Cut
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.geometry.fitting import Accuracy, Curve, HalfTooth, circular, rack_outline, wheel_outline
from gearwright.geometry.loops import Part
from gearwright.numerics.arrays import Point, Points, Real, Reals
from gearwright.numerics.solvers import find_root

__all__ = ["parts"]

# The bar under a rack's roots, in modules.
_RACK_BACKING = 2.0


def _straight(start: Point, end: Point) -> Curve:
    return lambda t: start + (end - start) * t


def _flank_point(cut: Cut, roll: Real) -> Any:
    return abs(cut.radius_at(roll)) * np.exp(1j * np.sign(cut.teeth) * cut.half_angle(roll))


def _tip_and_flank(wheel: Wheel) -> list[Curve]:
    cut, top = wheel.cut, wheel.tip_roll
    curves = []
    if wheel.tip_thickness <= 0:
        top = find_root(cut.half_angle, cut.form_roll, top)
    else:
        corner = complex(_flank_point(cut, top))
        curves.append(circular(0, np.abs(wheel.tip_radius), 0, float(np.angle(corner))))
        if top == 0:
            # A ring's tip inside its base circle has no involute. It fails `interference`; draw it radial.
            curves.append(_straight(corner * wheel.tip_radius / cut.base_radius, corner))
    return [*curves, lambda t: _flank_point(cut, top + (cut.form_roll - top) * t)]


def _root(cut: Cut) -> list[Curve]:
    def fillet(t: Reals) -> Points:
        radius, angle = cut.root_point(t)
        return np.abs(radius) * np.exp(1j * np.sign(cut.teeth) * angle)

    return [fillet, circular(0, np.abs(cut.root_radius), np.abs(cut.root_point(1.0)[1]), np.pi / np.abs(cut.teeth))]


def _rack_tooth(rack: Rack) -> HalfTooth:
    """With the datum line on the y axis."""
    profile = rack.profile

    def rounding(t: Reals) -> Points:
        height, across = rack.root_point(t)
        return np.asarray(height + 1j * across)

    foot, root = (complex(point) for point in rounding(np.array([0.0, 1.0])))
    slope = np.tan(profile.transverse_angle)
    top = min(profile.addendum * profile.module, foot.real + foot.imag / slope)
    corner = complex(top, foot.imag - (top - foot.real) * slope)
    gap = complex(root.real, np.pi * profile.transverse_module / 2)
    return HalfTooth([_straight(top, corner), _straight(corner, foot)], [rounding, _straight(root, gap)])


def _part(wheel: Wheel | Rack, teeth: int, accuracy: Accuracy) -> Part:
    if isinstance(wheel, Rack):
        back = (wheel.cut_shift - wheel.profile.dedendum - _RACK_BACKING) * wheel.profile.module
        return Part(rack_outline(_rack_tooth(wheel), teeth, float(back), accuracy), rack=True)
    return Part(
        wheel_outline(HalfTooth(_tip_and_flank(wheel), _root(wheel.cut)), abs(teeth), accuracy),
        ring=teeth < 0,
        repeats=abs(teeth),
    )


def parts(mesh: Mesh, accuracy: Accuracy) -> tuple[Part, Part]:
    z1, z2 = mesh.design.teeth
    return _part(mesh.pinion, int(z1), accuracy), _part(mesh.mate, int(z2), accuracy)
