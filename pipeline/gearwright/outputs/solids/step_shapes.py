"""Parts as OpenCascade's solids: planes and cylinders for straight teeth, and a spline surface for each twisted arc."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeVertex,
)
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineSurface, Geom_Plane
from OCP.gp import gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Vec
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.numerics.arrays import Points
from gearwright.outputs.solids.step_size import helix_spans

__all__ = ["solids"]

_UP = gp_Dir(0, 0, 1)
# In mm: an arc that is flatter is a line.
_FLAT = 1e-6
_BUILDER = BRep_Builder()


def _point(point: complex, height: float) -> gp_Pnt:
    return gp_Pnt(point.real, point.imag, height)


class _Ring(NamedTuple):
    """A contour at one height. The faces that meet there share its edges."""

    wire: Any
    vertices: list[Any]
    edges: list[Any]


def _wire(edges: Iterable[Any]) -> Any:
    wire = TopoDS_Wire()
    _BUILDER.MakeWire(wire)
    for edge in edges:
        _BUILDER.Add(wire, edge)
    wire.Closed(True)
    return wire


def _ring(shape: Circle | Loop, height: float) -> _Ring:
    if isinstance(shape, Circle):
        edge = BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(_point(shape.center, height), _UP), shape.radius)).Edge()
        return _Ring(_wire([edge]), [], [edge])
    sags = -0.5j * shape.bulges * (shape.ends - shape.points)
    points = [_point(point, height) for point in shape.points.tolist()]
    vertices, edges = [BRepBuilderAPI_MakeVertex(point).Vertex() for point in points], []
    for index, (middle, sag) in enumerate(
        zip(((shape.points + shape.ends) / 2 + sags).tolist(), abs(sags), strict=True)
    ):
        after = (index + 1) % len(points)
        arc = [GC_MakeArcOfCircle(points[index], _point(middle, height), points[after]).Value()] if sag > _FLAT else []
        edges.append(BRepBuilderAPI_MakeEdge(*arc, vertices[index], vertices[after]).Edge())
    return _Ring(_wire(edges), vertices, edges)


def _face(surface: Any, outside: Any, hollows: Iterable[Any] = ()) -> Any:
    face = TopoDS_Face()
    _BUILDER.MakeFace(face, surface, 1e-7)
    for wire in (outside, *(hollow.Reversed() for hollow in hollows)):
        _BUILDER.Add(face, wire)
    return face


def _cap(part: Part, teeth: Any, others: Sequence[Any], height: float) -> Any:
    """From the wires of the outline, and of the holes and the rim. It faces up."""
    plane = Geom_Plane(gp_Pnt(0, 0, height), _UP)
    return _face(plane, others[-1], [teeth, *others[:-1]]) if part.rim else _face(plane, teeth, others)


def _row(kind: Any, values: Sequence[float]) -> Any:
    row = kind(1, len(values))
    for index, value in enumerate(values, 1):
        row.SetValue(index, value)
    return row


def _helix(part: Part, reach: float, low: float, high: float) -> tuple[Points, Points, list[float]]:
    """The poles of a cubic spline for the outline's turn and its offset, and their heights."""
    turn = 0.0 if part.rack else part.twist * (high - low) / part.stations[-1] * (-1 if low else 1)
    spans = helix_spans(turn, reach)
    heights = np.linspace(low, high, spans + 1)
    # Each knot has a pole on either side, along its tangent; the ends are poles too.
    along = np.array([-1, 1]) / (3 * spans)
    turns = np.asarray(part.teeth_at(heights)[0])
    poles, levels = np.outer(turns, 1 + 1j * turn * along).ravel(), np.add.outer(heights, (high - low) * along).ravel()
    poles[[0, -1]], levels[[0, -1]] = turns[[0, -1]], [low, high]
    return poles, np.asarray(part.teeth_at(levels)[1]), levels.tolist()


def _surfaces(part: Part, outline: Loop, low: float, high: float) -> Iterator[Any]:
    """Turning is a complex product, so an arc's poles times the helix's are those of the surface that it sweeps."""
    turns, offsets, levels = _helix(part, float(np.abs(outline.points).max()), low, high)
    spans = len(levels) // 2 - 1
    knots = _row(Array1_double, [0, 1]), _row(Array1_double, range(spans + 1))
    counts = _row(Array1_int, [3, 3]), _row(Array1_int, [4, *[2] * (spans - 1), 4])
    corners = (outline.points + outline.ends) / 2 - 0.5j * (outline.ends - outline.points) * np.tan(outline.half_sweeps)
    nets = np.multiply.outer(np.column_stack([outline.points, corners, outline.ends]), turns) + offsets
    for net, weight in zip(nets.tolist(), np.cos(outline.half_sweeps).tolist(), strict=True):
        poles, weights = Array2_gp_Pnt(1, 3, 1, len(levels)), Array2_double(1, 3, 1, len(levels))
        for row, points in enumerate(net, 1):
            for column, (point, level) in enumerate(zip(points, levels, strict=True), 1):
                poles.SetValue(row, column, _point(point, level))
                weights.SetValue(row, column, weight if row == 2 else 1.0)
        yield Geom_BSplineSurface(poles, weights, *knots, *counts, 2, 3)


def _flanks(surfaces: Sequence[Any], below: _Ring, above: _Ring) -> Iterator[Any]:
    """They face out of the outline."""
    seams = [
        BRepBuilderAPI_MakeEdge(surface.UIso(0), *ends, *surface.Bounds()[2:]).Edge()
        for surface, *ends in zip(surfaces, below.vertices, above.vertices, strict=True)
    ]
    for surface, bottom, right, top, left in zip(
        surfaces, below.edges, [*seams[1:], seams[0]], above.edges, seams, strict=True
    ):
        yield _face(surface, _wire([bottom, right, top.Reversed(), left.Reversed()]))


def _prism(shape: Any, across: complex, up: float) -> Any:
    return BRepPrimAPI_MakePrism(shape, gp_Vec(across.real, across.imag, up))


def _twisted(part: Part, outline: Loop, others: Sequence[Any]) -> Any:
    """Put together face by face, which takes a fraction of the time that sewing does."""
    # An arc's middle pole runs off to infinity as the arc nears half a turn.
    outline, width = outline.divided(abs(outline.half_sweeps)), part.stations[-1]
    rings = {height: _ring(outline.moved(*part.teeth_at(height)), height) for height in part.stations}
    faces = []
    for low, high in pairwise(part.stations):
        flanks = _flanks(list(_surfaces(part, outline, low, high)), rings[low], rings[high])
        faces += [face.Reversed() if part.ring else face for face in flanks]
    prisms = [_prism(wire, 0j, width) for wire in others]
    for index, prism in enumerate(prisms):
        walls = TopExp_Explorer(prism.Shape(), TopAbs_FACE)
        while walls.More():
            # A swept wire's faces look into it.
            faces.append(walls.Current() if index < len(part.holes) else walls.Current().Reversed())
            walls.Next()
    faces.append(_cap(part, rings[0].wire, others, 0).Reversed())
    faces.append(_cap(part, rings[width].wire, [prism.LastShape() for prism in prisms], width))
    shell, solid = TopoDS_Shell(), TopoDS_Solid()
    _BUILDER.MakeShell(shell)
    for face in faces:
        _BUILDER.Add(shell, face)
    shell.Closed(True)
    _BUILDER.MakeSolid(solid)
    _BUILDER.Add(solid, shell)
    return solid


def solids(part: Part) -> list[Any]:
    """One; or for a part without an outline, one for each pin."""
    width = part.stations[-1]
    if not part.outline:
        return [_prism(_face(Geom_Plane(gp_Pnt(), _UP), _ring(pin, 0).wire), 0j, width).Shape() for pin in part.pins]
    others = [_ring(shape, 0).wire for shape in filter(None, [*part.holes, part.rim])]
    if part.twist and (part.herringbone or not part.rack):
        return [_twisted(part, part.outline, others)]
    return [_prism(_cap(part, _ring(part.outline, 0).wire, others, 0), complex(part.teeth_at(width)[1]), width).Shape()]
