"""Writes triangle meshes as binary STL and as 3MF, in millimetres, with the same bytes on every run."""

import io
import zipfile
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from gearwright.geometry.facets import MOST_TRIANGLES, Facets, facets
from gearwright.model.assembly import Assembly
from gearwright.model.results import Remark
from gearwright.outputs.solids.placing import Copy, solids_of, standing

__all__ = ["mesh_files"]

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


def _as_stl(meshes: Mapping[str, Facets], name: str) -> bytes:
    corners = np.concatenate([mesh.vertices[mesh.triangles] for mesh in meshes.values()])
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records = np.zeros(len(corners), dtype=[("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    records["corners"] = corners
    return f"gearwright: {name}, in mm".encode().ljust(80) + len(records).to_bytes(4, "little") + records.tobytes()


def _object(number: int, name: str, mesh: Facets) -> str:
    """Return one object of a 3MF. Its name is a part's, and needs no escaping."""
    vertices = '<vertex x="%.6f" y="%.6f" z="%.6f"/>\n' * len(mesh.vertices) % tuple(mesh.vertices.ravel().tolist())
    triangles = '<triangle v1="%d" v2="%d" v3="%d"/>\n' * len(mesh.triangles) % tuple(mesh.triangles.ravel().tolist())
    return (
        f'<object id="{number}" name="{name}" type="model"><mesh>\n<vertices>\n{vertices}</vertices>\n'
        f"<triangles>\n{triangles}</triangles>\n</mesh></object>"
    )


def _as_3mf(meshes: Mapping[str, Facets]) -> bytes:
    """Return a 3MF file, without lib3mf since that adds random ids."""
    # The format asks for the positive octant. The vertices stay those of the STL, and the build moves them there.
    x, y, z = np.ceil(-np.min([mesh.vertices.min(axis=0) for mesh in meshes.values()], axis=0).round(6)) + 0.0
    transform = f"1 0 0 0 1 0 0 0 1 {x:.0f} {y:.0f} {z:.0f}"
    objects = "".join(_object(number, *each) for number, each in enumerate(meshes.items(), 1))
    items = "".join(f'<item objectid="{number}" transform="{transform}"/>' for number in range(1, len(meshes) + 1))
    model = (
        '<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
        f"<resources>{objects}</resources><build>{items}</build></model>"
    )
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for path, text in (_PACKAGE | {_MODEL: model}).items():
            entry = zipfile.ZipInfo(path)
            entry.create_system, entry.external_attr = _UNIX, 0o644 << 16
            archive.writestr(entry, _XML + text + "\n", zipfile.ZIP_DEFLATED, 3)
    return stream.getvalue()


def _placed(meshes: Mapping[str, Facets], copies: Sequence[Copy]) -> Iterator[tuple[str, Facets]]:
    """Yield each copy under a name of its own, such as planet_1 and planet_2."""
    counts, seen = Counter(copy.part for copy in copies), Counter[str]()
    for part, turn, offset, lift in copies:
        seen[part] += 1
        yield f"{part}_{seen[part]}" if counts[part] > 1 else part, meshes[part].moved(turn, offset, lift)


def _files(name: str, meshes: Mapping[str, Facets], kinds: Sequence[str]) -> Iterator[tuple[str, bytes]]:
    for kind in kinds:
        yield f"{name}.{kind}", _as_stl(meshes, name) if kind == "stl" else _as_3mf(meshes)


def mesh_files(assembly: Assembly, kinds: Sequence[str], tolerance: float) -> Iterator[tuple[str, bytes] | Remark]:
    """Yield a file of each kind for each part, and for the assembly if it has several copies."""
    meshes, copies = {}, standing(assembly)
    for name, solid in solids_of(assembly).items():
        meshes[name] = facets(solid, tolerance)
        yield from _files(name, {name: meshes[name]}, () if assembly.whole_only else kinds)
    if (count := sum(len(meshes[copy.part].triangles) for copy in copies)) > MOST_TRIANGLES:
        yield Remark(
            f"the assembly has no mesh, since it needs {count:,} triangles and the limit is {MOST_TRIANGLES:,}; "
            "raise export.solid_tolerance"
        )
    elif len(copies) > 1:
        placed = dict(_placed(meshes, copies))
        yield from _files("assembly", placed, kinds)
        raised = [name for name, mesh in placed.items() if mesh.vertices[:, 2].min() > tolerance]
        if raised and not assembly.whole_only:
            yield Remark(
                f"the assembly cannot be printed in place as it is, since not all parts stand on the bed: "
                f"{', '.join(raised)}; print each part from its own file, or add support"
            )
