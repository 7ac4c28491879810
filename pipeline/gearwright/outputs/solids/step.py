"""Writes parts and their assembly as STEP, with the same bytes on every run."""

import io
import re
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count
from typing import Any

import numpy as np
from OCP.BRepLib import BRepLib
from OCP.gp import gp_Ax1, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.TopLoc import TopLoc_Location
from OCP.UnitsMethods import UnitsMethods
from OCP.XCAFDoc import XCAFDoc_DocumentTool, XCAFDoc_ShapeTool

from gearwright.geometry.solid import Solid
from gearwright.outputs.solids.placing import Copy
from gearwright.outputs.solids.shapes import shape_of

__all__ = ["step_files"]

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


def _part_text(name: str, shape: Any) -> bytes:
    document, shapes = _document()
    _named(shapes.AddShape(shape, False), name)
    return _text(document, name)


def _assembly_text(parts: Mapping[str, Any], copies: Sequence[Copy]) -> bytes:
    """Return the assembly's STEP text. Each part is in it once, however many copies there are."""
    document, shapes = _document()
    whole = _named(shapes.NewShape(), "assembly")
    labels = {name: _named(shapes.AddShape(shape, False), name) for name, shape in parts.items()}
    for copy in copies:
        move = gp_Trsf()
        move.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(0, 0, 1)), float(np.angle(copy.turn)))
        move.SetTranslationPart(gp_Vec(copy.offset.real, copy.offset.imag, copy.lift))
        _named(shapes.AddComponent(whole, labels[copy.part], TopLoc_Location(move)), copy.part)
    shapes.UpdateAssemblies()
    return _text(document, "assembly")


def step_files(
    pair: str, solids: Mapping[str, Solid], copies: Sequence[Copy], whole_only: bool = False
) -> dict[str, bytes]:
    """Return a file for each part unless ``whole_only``, and one for the assembly if it has several copies."""
    with _own_settings():
        shapes = {name: shape_of(name, solid) for name, solid in solids.items()}
        texts = {name: _part_text(name, each) for name, each in shapes.items() if not whole_only}
        if len(copies) > 1:
            texts["assembly"] = _assembly_text(shapes, copies)
    return {f"{name}.step": text.replace(_PAIR.encode(), _escaped(pair).encode()) for name, text in texts.items()}
