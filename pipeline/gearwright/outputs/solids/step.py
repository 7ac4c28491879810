"""Builds parts as OpenCascade solids, and writes them as STEP with the same bytes on every run.

Straight teeth become planes and cylinders, and each twisted arc becomes a spline surface.
"""

import io
import re
import threading
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count, pairwise
from typing import Any, NamedTuple

import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeVertex
from OCP.BRepLib import BRepLib
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.collections import Array1_double, Array1_int, Array2_double, Array2_gp_Pnt
from OCP.GC import GC_MakeArcOfCircle
from OCP.Geom import Geom_BSplineSurface, Geom_Plane
from OCP.gp import gp_Ax1, gp_Ax2, gp_Circ, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound, TopoDS_Face, TopoDS_Shell, TopoDS_Solid, TopoDS_Wire
from OCP.UnitsMethods import UnitsMethods
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.numerics.arrays import Points
from gearwright.outputs.solids import helix_spans

__all__ = ["Copy", "step_files"]

_UP = gp_Dir(0, 0, 1)
# An arc that is flatter than this, in mm, becomes a line.
_FLAT = 1e-6
_BUILDER = BRep_Builder()
# OpenCascade's settings are global, and a script that calls gearwright may have changed any of them.
_KERNEL_LOCK = threading.Lock()
_SETTINGS = {
    "xstep.cascade.unit": "MM",
    "write.step.unit": "MM",
    "write.step.schema": "AP214IS",
    "write.step.assembly": "Auto",
    "write.step.nonmanifold": "Off",
    "write.step.tessellated": "OnNoBRep",
    "write.step.vertex.mode": "Compound",
    "write.step.resource.name": "STEP",
    "write.step.sequence": "ToSTEP",
    "write.stepcaf.subshapes.name": "Off",
    "write.precision.mode": "Average",
    "write.surfacecurve.mode": "Off",
    "ToSTEP.exec.op": "SplitCommonVertex,DirectFaces",
}
_PRECISION = 1e-7
# These match what varies from run to run: the time, and a count of all parts that the process has placed.
_FILE_NAME = re.compile(rb"FILE_NAME\(.*?\);", re.DOTALL)
_USAGE = re.compile(rb"(NEXT_ASSEMBLY_USAGE_OCCURRENCE\(\s*)'\d+'[^;]*;")
# Stands for the pair's name until the text is written, since OpenCascade does not escape what is not ASCII.
_PAIR = "@pair@"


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


def _solids(part: Part) -> list[Any]:
    """Return the part's one solid or, for a part without an outline, one for each pin."""
    width = part.stations[-1]
    if not part.outline:
        return [_prism(_face(Geom_Plane(gp_Pnt(), _UP), _contour(pin, 0).wire), 0j, width).Shape() for pin in part.pins]
    others = [_contour(shape, 0).wire for shape in filter(None, [*part.holes, part.rim])]
    if part.twist and (part.herringbone or not part.rack):
        return [_twisted(part, part.outline, others)]
    return [
        _prism(_cap(part, _contour(part.outline, 0).wire, others, 0), complex(part.teeth_at(width)[1]), width).Shape()
    ]


class Copy(NamedTuple):
    """One placed copy of a part in the assembly: its rotation, its offset in the plane and its offset along z."""

    part: str
    turn: complex
    offset: complex
    lift: float


def _escaped(name: str) -> str:
    r"""Return text as ISO 10303-21 writes it inside a string.

    >>> print(_escaped("Kim's Zähne"))
    Kim''s Z\X2\00E4\X0\hne
    """

    def letter(code: int) -> str:
        if 32 <= code < 127:
            return chr(code) * (2 if chr(code) in "'\\" else 1)
        return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"

    return "".join(map(letter, map(ord, name)))


@contextmanager
def _own_settings() -> Iterator[None]:
    """Set all that the files depend on, and put the caller's settings back afterwards."""
    with _KERNEL_LOCK, ExitStack() as undo:
        # The settings exist only once there has been a writer.
        STEPCAFControl_Writer()
        undo.callback(UnitsMethods.SetCasCadeLengthUnit_s, UnitsMethods.GetCasCadeLengthUnit_s())
        undo.callback(BRepLib.Precision_s, BRepLib.Precision_s())
        undo.callback(XCAFDoc_ShapeTool.SetAutoNaming_s, XCAFDoc_ShapeTool.AutoNaming_s())
        for key, value in _SETTINGS.items():
            undo.callback(Interface_Static.SetCVal_s, key, Interface_Static.CVal_s(key))
            Interface_Static.SetCVal_s(key, value)
        UnitsMethods.SetCasCadeLengthUnit_s(1.0)
        BRepLib.Precision_s(_PRECISION)
        XCAFDoc_ShapeTool.SetAutoNaming_s(True)
        # OpenCascade would print its statistics into the command's own output.
        for printer in Message.DefaultMessenger_s().Printers():
            undo.callback(printer.SetTraceLevel, printer.GetTraceLevel())
            printer.SetTraceLevel(Message_Gravity.Message_Fail)
        yield


def _named(label: Any, name: str) -> Any:
    """Name a shape after its pair and its part, since CAD programs take parts of one name for the same part."""
    TDataStd_Name.Set_s(label, TCollection_ExtendedString(f"{_PAIR}_{name}"))
    return label


def _compound(solids: Sequence[Any]) -> Any:
    if len(solids) == 1:
        return solids[0]
    compound = TopoDS_Compound()
    _BUILDER.MakeCompound(compound)
    for solid in solids:
        _BUILDER.Add(compound, solid)
    return compound


def _text(document: Any, name: str) -> bytes:
    stream, numbers = io.BytesIO(), count(1)
    writer = STEPCAFControl_Writer()
    if not writer.Transfer(document) or writer.WriteStream(stream) != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise ArithmeticError(f"OpenCascade could not write {name}.step")

    def renumbered(usage: re.Match[bytes]) -> bytes:
        return re.sub(rb"'\d+'", b"'%d'" % next(numbers), re.sub(rb"\s+", b"", usage[0]), count=1)

    header = f"FILE_NAME('{name}.step','1970-01-01T00:00:00',(''),(''),'Open CASCADE','gearwright','');"
    return _USAGE.sub(renumbered, _FILE_NAME.sub(header.encode(), stream.getvalue(), count=1))


def _document() -> tuple[Any, Any]:
    document = TDocStd_Document(TCollection_ExtendedString("XCAF"))
    return document, XCAFDoc_DocumentTool.ShapeTool_s(document.Main())


def _part_text(name: str, solids: Sequence[Any]) -> bytes:
    document, shapes = _document()
    _named(shapes.AddShape(_compound(solids), False), name)
    return _text(document, name)


def _assembly_text(parts: Mapping[str, Sequence[Any]], copies: Sequence[Copy]) -> bytes:
    """Return the assembly's STEP text. Each part is in it once, however many copies there are."""
    document, shapes = _document()
    whole = _named(shapes.NewShape(), "assembly")
    labels = {name: _named(shapes.AddShape(_compound(solids), False), name) for name, solids in parts.items()}
    for copy in copies:
        move = gp_Trsf()
        move.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), float(np.angle(copy.turn)))
        move.SetTranslationPart(gp_Vec(copy.offset.real, copy.offset.imag, copy.lift))
        _named(shapes.AddComponent(whole, labels[copy.part], TopLoc_Location(move)), copy.part)
    shapes.UpdateAssemblies()
    return _text(document, "assembly")


def step_files(pair: str, parts: Mapping[str, Part], copies: Sequence[Copy]) -> dict[str, bytes]:
    """Return a file for each part, and one for the assembly if it has several copies."""
    with _own_settings():
        shapes = {name: _solids(part) for name, part in parts.items()}
        texts = {name: _part_text(name, each) for name, each in shapes.items()}
        if len(copies) > 1:
            texts["assembly"] = _assembly_text(shapes, copies)
    return {f"{name}.step": text.replace(_PAIR.encode(), _escaped(pair).encode()) for name, text in texts.items()}
