"""Reads the placed parts of an assembly from its 3MF."""

import numpy as np
import trimesh
from manifold3d import Manifold, Mesh

from support import library


def objects_of(path):
    """Return the named objects of a 3MF as they stand in its build, read by the library of the format's makers."""
    model = library("lib3mf").get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(path))
    assert reader.GetWarningCount() == 0
    items, found = model.GetBuildItems(), {}
    while items.MoveNext():
        item = items.GetCurrent()
        mesh = model.GetMeshObjectByID(item.GetObjectResourceID())
        matrix = np.array([row[:] for row in item.GetObjectTransform().Fields])
        points = np.array([each.Coordinates[:] for each in mesh.GetVertices()]) @ matrix[:3] + matrix[3]
        found[mesh.GetName()] = trimesh.Trimesh(points, [each.Indices[:] for each in mesh.GetTriangleIndices()])
    return found


def shared_volume(first, second):
    one, two = (Manifold(Mesh(np.float32(each.vertices), np.uint32(each.faces))) for each in (first, second))
    assert min(one.volume(), two.volume()) > 0
    return (one ^ two).volume()
