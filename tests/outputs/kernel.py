"""Reads and measures STEP files with OpenCascade."""

import re
from importlib import import_module

import numpy as np
import pytest

needs_kernel = pytest.mark.usefixtures("opencascade")


class Kernel:
    """OpenCascade, imported on use: collecting the quick tests need not wait for it."""

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(import_module("OCP." + name.partition("_")[0]), name)


occ = Kernel()


def members(shape, kind):
    explorer = occ.TopExp_Explorer(shape, getattr(occ.TopAbs_ShapeEnum, f"TopAbs_{kind}"))
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def read(path):
    reader = occ.STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return list(members(reader.OneShape(), "SOLID"))


def edge_uses(text):
    """Return the senses in which the faces run along each edge. OpenCascade would mend a flipped face unasked."""
    text = re.sub(r"\s", "", text)
    oriented = {
        key: (edge, sense == "T")
        for key, edge, sense in re.findall(r"(#\d+)=ORIENTED_EDGE\('',\*,\*,(#\d+),\.(.)", text)
    }
    loops, uses = dict(re.findall(r"(#\d+)=EDGE_LOOP\('',\((.*?)\)", text)), {}
    for loop, forward in re.findall(r"FACE_(?:OUTER_)?BOUND\('',(#\d+),\.(.)", text):
        for edge, sense in map(oriented.get, loops[loop].split(",")):
            uses.setdefault(edge, []).append(sense == (forward == "T"))
    return uses


def volume(solid):
    properties = occ.GProp_GProps()
    occ.BRepGProp.VolumeProperties_s(solid, properties, 1e-7)
    return properties.Mass()


def cut(solid, height):
    """Return the edges of a solid's section, each as rows of x and y."""
    edges = occ.BRepAlgoAPI_Section(solid, occ.gp_Pln(occ.gp_Pnt(0, 0, height), occ.gp_Dir(0, 0, 1))).Shape()
    curves = [occ.BRepAdaptor_Curve(occ.TopoDS.Edge(edge)) for edge in members(edges, "EDGE")]
    return [
        np.array([curve.Value(t).Coord()[:2] for t in np.linspace(curve.FirstParameter(), curve.LastParameter(), 9)])
        for curve in curves
    ]
