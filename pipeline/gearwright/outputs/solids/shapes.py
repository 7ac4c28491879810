"""Builds a solid in OpenCascade.

Straight teeth become planes and cylinders, and each twisted arc becomes a spline surface.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeVertex,
    BRepBuilderAPI_Transform,
)
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepPrimAPI import BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism, BRepPrimAPI_MakeRevol
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt, List_TopoDS_Shape
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineSurface, Geom_Plane
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.ShapeFix import ShapeFix_Shape
from OCP.TopAbs import TopAbs_FACE, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Compound, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire

from gearwright.errors import TooFineError
from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.solid import Blank, Drilling, Section, Solid
from gearwright.numerics.arrays import Points
from gearwright.outputs.solids import helix_spans

__all__ = ["shape_of"]

_UP = gp_Dir(0, 0, 1)
# An arc that is flatter than this, in mm, becomes a line.
_FLAT = 1e-6
_BUILDER = BRep_Builder()


def _point(point: complex, height: float) -> gp_Pnt:
    return gp_Pnt(point.real, point.imag, height)


class _Contour(NamedTuple):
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


def _contour(shape: Circle | Loop, height: float) -> _Contour:
    if isinstance(shape, Circle):
        edge = BRepBuilderAPI_MakeEdge(gp_Circ(gp_Ax2(_point(shape.center, height), _UP), shape.radius)).Edge()
        return _Contour(_wire([edge]), [], [edge])
    sags = -0.5j * shape.bulges * (shape.ends - shape.points)
    points = [_point(point, height) for point in shape.points.tolist()]
    vertices, edges = [BRepBuilderAPI_MakeVertex(point).Vertex() for point in points], []
    middles = ((shape.points + shape.ends) / 2 + sags).tolist()
    for index, (middle, sag) in enumerate(zip(middles, abs(sags), strict=True)):
        after = (index + 1) % len(points)
        arc = [GC_MakeArcOfCircle(points[index], _point(middle, height), points[after]).Value()] if sag > _FLAT else []
        edges.append(BRepBuilderAPI_MakeEdge(*arc, vertices[index], vertices[after]).Edge())
    return _Contour(_wire(edges), vertices, edges)


def _face(surface: Any, outside: Any, hollows: Iterable[Any] = ()) -> Any:
    face = TopoDS_Face()
    _BUILDER.MakeFace(face, surface, 1e-7)
    for wire in (outside, *(hollow.Reversed() for hollow in hollows)):
        _BUILDER.Add(face, wire)
    return face


def _cap(part: Part, teeth: Any, others: Sequence[Any], height: float) -> Any:
    """Return an end face that looks up, from the wire of the teeth and those of the holes and the rim."""
    plane = Geom_Plane(gp_Pnt(0, 0, height), _UP)
    return _face(plane, others[-1], [teeth, *others[:-1]]) if part.rim else _face(plane, teeth, others)


def _array(kind: Any, values: Sequence[float]) -> Any:
    row = kind(1, len(values))
    for index, value in enumerate(values, 1):
        row.SetValue(index, value)
    return row


def _helix(part: Part, reach: float, low: float, high: float) -> tuple[Points, Points, list[float]]:
    """Return the poles of cubic splines for the outline's rotation and its offset, and their heights."""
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
    """Yield the surface that each arc sweeps. Rotation is a complex product, so its poles are arc's times helix's."""
    turns, offsets, levels = _helix(part, float(np.abs(outline.points).max()), low, high)
    spans = len(levels) // 2 - 1
    knots = _array(Array1_double, [0, 1]), _array(Array1_double, range(spans + 1))
    counts = _array(Array1_int, [3, 3]), _array(Array1_int, [4, *[2] * (spans - 1), 4])
    corners = (outline.points + outline.ends) / 2 - 0.5j * (outline.ends - outline.points) * np.tan(outline.half_sweeps)
    nets = np.multiply.outer(np.column_stack([outline.points, corners, outline.ends]), turns) + offsets
    for net, weight in zip(nets.tolist(), np.cos(outline.half_sweeps).tolist(), strict=True):
        poles, weights = Array2_gp_Pnt(1, 3, 1, len(levels)), Array2_double(1, 3, 1, len(levels))
        for row, points in enumerate(net, 1):
            for column, (point, level) in enumerate(zip(points, levels, strict=True), 1):
                poles.SetValue(row, column, _point(point, level))
                weights.SetValue(row, column, weight if row == 2 else 1.0)
        yield Geom_BSplineSurface(poles, weights, *knots, *counts, 2, 3)


def _flanks(surfaces: Sequence[Any], below: _Contour, above: _Contour) -> Iterator[Any]:
    """Yield the faces between two contours, looking out of the outline."""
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
    """Return a solid with twisted teeth. It is built face by face, which is much faster than sewing."""
    # An arc's middle pole runs off to infinity as the arc nears half a turn.
    outline, width = outline.divided(abs(outline.half_sweeps)), part.stations[-1]
    contours = {height: _contour(outline.moved(*part.teeth_at(height)), height) for height in part.stations}
    faces = []
    for low, high in pairwise(part.stations):
        flanks = _flanks(list(_surfaces(part, outline, low, high)), contours[low], contours[high])
        faces += [face.Reversed() if part.ring else face for face in flanks]
    prisms = [_prism(wire, 0j, width) for wire in others]
    for index, prism in enumerate(prisms):
        walls = TopExp_Explorer(prism.Shape(), TopAbs_FACE)
        while walls.More():
            # A swept wire's faces look into it.
            faces.append(walls.Current() if index < len(part.holes) else walls.Current().Reversed())
            walls.Next()
    faces.append(_cap(part, contours[0].wire, others, 0).Reversed())
    faces.append(_cap(part, contours[width].wire, [prism.LastShape() for prism in prisms], width))
    shell, solid = TopoDS_Shell(), TopoDS_Solid()
    _BUILDER.MakeShell(shell)
    for face in faces:
        _BUILDER.Add(shell, face)
    shell.Closed(True)
    _BUILDER.MakeSolid(solid)
    _BUILDER.Add(solid, shell)
    return solid


def _extruded(part: Part) -> list[Any]:
    """Return the part's one solid or, for a part without an outline, one for each pin."""
    width = part.stations[-1]
    if not part.outline:
        return [_rod(pin, 0, width) for pin in part.pins]
    others = [_contour(shape, 0).wire for shape in filter(None, [*part.holes, part.rim])]
    if part.twist and (part.herringbone or not part.rack):
        return [_twisted(part, part.outline, others)]
    return [
        _prism(_cap(part, _contour(part.outline, 0).wire, others, 0), complex(part.teeth_at(width)[1]), width).Shape()
    ]


def _compound(solids: Sequence[Any]) -> Any:
    if len(solids) == 1:
        return solids[0]
    compound = TopoDS_Compound()
    _BUILDER.MakeCompound(compound)
    for solid in solids:
        _BUILDER.Add(compound, solid)
    return compound


def _toothed(section: Section) -> Any:
    (shape,) = _extruded(section.teeth)
    if section.teeth.twist:
        # Booleans need each edge as a curve on its faces too, which a file does not.
        mending = ShapeFix_Shape(shape)
        mending.Perform()
        shape = mending.Shape()
    move = gp_Trsf()
    move.SetTranslation(gp_Vec(0, 0, section.level))
    return BRepBuilderAPI_Transform(shape, move, True).Shape() if section.level else shape


def _swept(profile: Points, blank: Blank) -> Any:
    low, high = blank.along_y or (0.0, 0.0)
    polygon = BRepBuilderAPI_MakePolygon()
    for corner in profile.tolist():
        polygon.Add(_point(complex(corner.real, low), corner.imag))
    polygon.Close()
    face = BRepBuilderAPI_MakeFace(polygon.Wire(), True).Face()
    if blank.along_y:
        return _prism(face, 1j * (high - low), 0).Shape()
    return BRepPrimAPI_MakeRevol(face, gp_Ax1(gp_Pnt(), _UP)).Shape()


def _rod(hole: Circle | Loop, low: float, high: float) -> Any:
    return _prism(_face(Geom_Plane(gp_Pnt(0, 0, low), _UP), _contour(hole, low).wire), 0j, high - low).Shape()


def _drilled(drilling: Drilling) -> Any:
    axis = gp_Ax2(gp_Pnt(*drilling.start), gp_Dir(1, 0, 0) if drilling.axis == "x" else _UP)
    return BRepPrimAPI_MakeCylinder(axis, drilling.radius, drilling.length).Shape()


def _combined(kind: Any, shape: Any, tools: Sequence[Any]) -> Any:
    """Return the shape after a boolean operation with the tools."""
    if not tools:
        return shape
    operation, arguments, others = kind(), List_TopoDS_Shape(), List_TopoDS_Shape()
    arguments.Append(shape)
    for tool in tools:
        others.Append(tool)
    operation.SetArguments(arguments)
    operation.SetTools(others)
    operation.Build()
    return operation.Shape()


def _with_booleans(solid: Solid) -> Any:
    (low, high), blank = solid.ends, solid.blank
    first, *others = map(_toothed, solid.sections)
    whole = _combined(BRepAlgoAPI_Fuse, first, [*others, *(_swept(step, blank) for step in blank.steps)])
    waste = [_rod(hole, low - 1, high + 1) for hole in solid.holes]
    waste += [*(_swept(chamfer, blank) for chamfer in blank.chamfers), *map(_drilled, solid.drillings)]
    return _combined(BRepAlgoAPI_Cut, whole, waste)


def shape_of(name: str, solid: Solid) -> Any:
    """Return a solid as one shape, or loose pins as a compound of them."""
    if part := solid.extrusion:
        return _compound(_extruded(part))
    explorer, found = TopExp_Explorer(_with_booleans(solid), TopAbs_SOLID), []
    while explorer.More():
        found.append(explorer.Current())
        explorer.Next()
    if len(found) != 1 or not BRepCheck_Analyzer(found[0]).IsValid():
        raise TooFineError(
            f"OpenCascade cannot make one valid solid of {name}, which happens where two of its faces only just touch; "
            "change the size of its hub or its chamfer by 0.1 mm, or leave step out of export.solids"
        )
    return found[0]
