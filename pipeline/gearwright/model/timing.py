"""Puts timing marks on an assembly's parts, so that they line up when the parts stand as they should."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from gearwright.geometry.loops import Circle, Part
from gearwright.model.assembly import Assembly, Placement

__all__ = ["with_marks"]

# A mark's radius as a share of the teeth's depth, and the range in mm in which it can be made and seen.
_SHARE, _SMALLEST, _LARGEST = 0.2, 0.3, 1.5
# In its own radii: how far a mark's centre stays from the roots, and from any other edge.
_CLEAR = 1.5


def _heading(assembly: Assembly, placement: Placement) -> complex:
    """Return the direction in a round part of the line on which the marks meet."""
    part, (turn, offset) = assembly.parts[placement.part], assembly.pose(placement)
    outside = any(mesh.second == placement.part and mesh.gearing.kind == "external" for mesh in assembly.meshes)
    # A further disc is turned to its first hole, which goes on the same pin as that of the first disc.
    towards = (
        -offset
        if outside
        else next(hole.center for hole in part.round_holes if hole.center) * turn
        if placement.rides_on
        else 1
    )
    return complex(np.exp(1j * np.angle(towards / turn)))


def _room(part: Part, point: complex) -> float:
    """Return the distance from a point to the nearest edge other than the teeth."""
    gaps = [abs(point - hole.center) - hole.radius for hole in part.round_holes]
    if bore := part.finish.bore_radius:
        shape = part.holes[0].loop()
        edge = shape.divided(np.full(len(shape.points), 64)).points
        inside = abs(point) < abs(edge[abs(np.angle(edge / point)).argmin()])
        gaps += [0.0 if inside else float(abs(edge - point).min()), abs(point) - bore - part.finish.chamfer]
    if part.rim:
        gaps.append(part.rim.radius - abs(point))
    if part.rack and part.outline:
        gaps.append(point.real - part.outline.points.real.min())
    return min(gaps, default=np.inf)


def _mark(assembly: Assembly, placement: Placement, *, on_x: bool) -> Circle:
    """Return a mark just behind the roots. It is made smaller until it fits into the wall there."""
    part, (turn, offset) = assembly.parts[placement.part], assembly.pose(placement)
    (root, tip), heading, start = part.root_and_tip(), 1 + 0j, 0j
    if part.rack:
        start = 1j * complex(-offset / turn).imag
    elif not on_x:
        heading = _heading(assembly, placement)
    radii = np.clip(_SHARE * abs(tip - root), _SMALLEST, _LARGEST) * 0.8 ** np.arange(30)
    marks = [
        Circle(start + heading * (root + np.sign(root - tip) * _CLEAR * radius), radius) for radius in radii.tolist()
    ]
    return next((mark for mark in marks if _room(part, mark.center) >= _CLEAR * mark.radius), marks[-1])


def with_marks(assembly: Assembly, on_x: Collection[str] = ()) -> Assembly:
    """Return the assembly with a mark on each part that asks for one. Of several copies, the first one decides.

    The parts that ``on_x`` names have it under their first tooth, however they stand.
    """
    firsts = {placement.part: placement for placement in reversed(assembly.placements)}
    parts = {
        name: replace(part, marks=(_mark(assembly, firsts[name], on_x=name in on_x),)) if part.finish.marked else part
        for name, part in assembly.parts.items()
    }
    return replace(assembly, parts=parts)
