"""Writes triangle meshes as binary STL and as 3MF, in millimetres, with the same bytes on every run."""

import io
import zipfile

import numpy as np

from gearwright.geometry.facets import Facets

__all__ = ["as_3mf", "as_stl"]

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_MODEL = "3D/3dmodel.model"
_PACKAGE = {
    "[Content_Types].xml": (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
    ),
    "_rels/.rels": (
        '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
        f'<Relationship Id="model" Target="/{_MODEL}" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
    ),
}
_UNIX = 3


def as_stl(mesh: Facets, name: str) -> bytes:
    corners = mesh.vertices[mesh.triangles]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records = np.zeros(len(corners), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    records["corners"] = corners
    return f"gearwright: {name}, in mm".encode().ljust(80) + len(records).to_bytes(4, "little") + records.tobytes()


def as_3mf(mesh: Facets, name: str) -> bytes:
    """Return a 3MF file, without lib3mf since that adds random ids. ``name`` is a part's, and needs no escaping."""
    vertices = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n' * len(mesh.vertices) % tuple(mesh.vertices.ravel().tolist())
    triangles = '<triangle v1="%d" v2="%d" v3="%d"/>\n' * len(mesh.triangles) % tuple(mesh.triangles.ravel().tolist())
    model = (
        '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02"><resources>'
        f'<object id="1" name="{name}" type="model"><mesh>\n<vertices>\n{vertices}</vertices>\n'
        f'<triangles>\n{triangles}</triangles>\n</mesh></object></resources><build><item objectid="1"/></build></model>'
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path, text in (_PACKAGE | {_MODEL: model}).items():
            entry = zipfile.ZipInfo(path)
            entry.create_system, entry.external_attr = _UNIX, 0o644 << 16
            archive.writestr(entry, _XML + text + "\n", zipfile.ZIP_DEFLATED, 3)
    return stream.getvalue()
