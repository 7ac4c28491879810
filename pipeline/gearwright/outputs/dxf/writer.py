"""Writes parts as DXF, in millimetres, with the same bytes on every run, and reads their outlines back."""

import io
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from itertools import cycle

import ezdxf
import numpy as np
from ezdxf.addons.r12writer import r12writer
from ezdxf.document import Drawing
from ezdxf.entities.circle import Circle as CircleEntity
from ezdxf.entities.dxfentity import DXFEntity
from ezdxf.entities.lwpolyline import LWPolyline, LWPolylinePoints
from ezdxf.filemanagement import new, read
from ezdxf.lldxf.const import acad_release_to_dxf_version
from ezdxf.lldxf.tagwriter import TagWriter
from ezdxf.lldxf.types import DXFTag
from ezdxf.units import MM

from gearwright.errors import RunError
from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.numerics.arrays import Reals

__all__ = [
    "assembly_dxf",
    "document_text",
    "part_dxf",
    "plate_dxf",
    "read_loops",
    "require_vertices",
    "without_times_and_ids",
]

# AutoCAD's colour numbers: for the layers of a part, and in turn for those of an assembly.
_COLOURS = {"OUTLINE": 7, "PINS": 5, "HOLES": 1, "RIM": 3, "MARKS": 6}
_PART_COLOURS = (5, 30, 3, 6, 4, 1)
_DECIMALS = 9
_ENTITIES = "  2\nENTITIES\n"
# The entities' handles start above those of the empty document's own objects.
_FIRST_HANDLE = 0x10000
# R12 itself has no variable for the unit. Readers that know the later one take it, and the others pass over it.
_R12_HEADER = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1009\n9\n$INSUNITS\n70\n4\n0\nENDSEC\n"
_OPTIONS_LOCK = threading.Lock()


class _FormattedTags(DXFTag):
    """A run of DXF tags that are already formatted as text."""

    def dxfstr(self) -> str:
        return str(self.value)


class _Vertices(LWPolylinePoints):
    """Formats all vertices in one step, which is several times faster than a tag object for each number."""

    def dxftags(self) -> Iterator[DXFTag]:
        numbers = np.asarray(self.values)[:, [0, 1, 4]]
        yield _FormattedTags(10, " 10\n%.9f\n 20\n%.9f\n 42\n%.9f\n" * len(numbers) % tuple(numbers.ravel().tolist()))


@contextmanager
def without_times_and_ids() -> Iterator[None]:
    """Keep ezdxf from writing times and random ids. Its switch is global, so it is restored for other users."""
    options = ezdxf.options  # type: ignore[attr-defined]
    with _OPTIONS_LOCK:
        before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
        try:
            yield
        finally:
            options.write_fixed_meta_data_for_testing = before


def document_text(document: Drawing) -> str:
    # ezdxf lists the classes in the order of a set, which changes from one process to the next.
    document.classes.add_required_classes(document.dxfversion)
    document.classes.classes = type(document.classes.classes)(sorted(document.classes.classes.items()))
    stream = io.StringIO()
    document.write(stream)
    return stream.getvalue()


def require_vertices(text: str, count: int) -> None:
    """Raise an error unless the file's polylines have this many vertices.

    Vertices are set through attributes of ezdxf that are not public. Were one renamed, the outline would vanish.
    """
    tags = text.split("\n")
    kind, written = "", 0
    for code, value in zip(map(str.strip, tags[::2]), tags[1::2], strict=False):
        if code == "0":
            kind = value
        elif code == "10" and kind in ("LWPOLYLINE", "VERTEX"):
            written += 1
    if written != count:
        raise RunError(f"ezdxf wrote {written:,} of an outline's {count:,} vertices; install ezdxf 1.4")


@lru_cache(maxsize=256)
def _empty_document(version: str, layers: tuple[str, ...], view: float) -> tuple[str, str, str]:
    """Return an empty document's text before and after its entities, and the handle that owns them.

    It is cached because it takes most of a file's time, and is the same for most files.
    """
    with without_times_and_ids():
        document = new(version, units=MM)
        for layer, colour in zip(layers, cycle(_PART_COLOURS)):
            document.layers.add(layer, color=_COLOURS.get(layer, colour))
        document.set_modelspace_vport(view)
        document.entitydb.handles.reset(f"{2 * _FIRST_HANDLE:X}")
        before, after = document_text(document).split(_ENTITIES)
    return before + _ENTITIES, after, document.modelspace().layout_key


def _numbers(shape: Loop | Circle) -> Reals:
    """Return a loop's rows of x, y and bulge, or a circle's x, y and radius."""
    points, third = (shape.points, shape.bulges) if isinstance(shape, Loop) else shape
    numbers: Reals = np.round([points.real, points.imag, third], _DECIMALS).T + 0.0
    return numbers


def _entity(shape: Loop | Circle, layer: str, handle: int, owner: str) -> DXFEntity:
    numbers = _numbers(shape)
    if isinstance(shape, Circle):
        return CircleEntity.new(f"{handle:X}", owner, {"layer": layer, "center": numbers[:2], "radius": numbers[2]})
    polyline = LWPolyline.new(f"{handle:X}", owner, {"layer": layer})
    polyline.close()
    polyline.lwpoints = _Vertices()
    polyline.lwpoints.values = np.insert(numbers, [2, 2], 0, axis=1)
    return polyline


def _write(layers: dict[str, list[Loop | Circle]], extent: list[complex], version: str) -> bytes:
    shapes = [(layer, shape) for layer, members in layers.items() for shape in members]
    stream = io.StringIO()
    if version == "R12":
        before, after = _R12_HEADER, ""
        with r12writer(stream) as writer:
            for layer, shape in shapes:
                numbers = _numbers(shape).tolist()
                if isinstance(shape, Circle):
                    writer.add_circle(numbers[:2], numbers[2], layer=layer)
                else:
                    writer.add_polyline_2d(numbers, format="xyb", closed=True, layer=layer)
    else:
        view = 2.0 ** np.ceil(np.log2(1.5 * max(map(abs, extent))))
        before, after, owner = _empty_document(version, tuple(layer for layer in layers if layers[layer]), float(view))
        tags = TagWriter(stream, dxfversion=acad_release_to_dxf_version[version])
        for handle, (layer, shape) in enumerate(shapes, _FIRST_HANDLE):
            _entity(shape, layer, handle, owner).export_dxf(tags)
    text = stream.getvalue()
    require_vertices(text, sum(len(shape.points) for _, shape in shapes if isinstance(shape, Loop)))
    return (before + text + after).encode("ascii")


def _by_layer(part: Part) -> dict[str, list[Loop | Circle]]:
    return {
        "OUTLINE": [part.outline] if part.outline else [],
        "PINS": [*part.pins],
        "HOLES": [*part.holes],
        "RIM": [part.rim] if part.rim else [],
    }


def part_dxf(part: Part, version: str) -> bytes:
    return _write(_by_layer(part) | {"MARKS": [*part.marks]}, [*part.extent()], version)


def plate_dxf(openings: Mapping[str, Loop], version: str) -> bytes:
    extent = [corner for loop in openings.values() for corner in Part(loop).extent()]
    return _write({layer: [loop] for layer, loop in openings.items()}, extent, version)


def assembly_dxf(placed: Sequence[tuple[str, Part]], version: str) -> bytes:
    """Return a DXF file with each part on the layer that is given with it."""
    layers: dict[str, list[Loop | Circle]] = {}
    for layer, part in placed:
        layers.setdefault(layer, []).extend(shape for shapes in _by_layer(part).values() for shape in shapes)
    layers["MARKS"] = [mark for _, part in placed for mark in part.marks]
    return _write(layers, [corner for _, part in placed for corner in part.extent()], version)


def read_loops(data: bytes) -> dict[str, list[Loop]]:
    """Return the contours in a file that this module wrote, by layer."""
    layers: dict[str, list[Loop]] = {}
    for entity in read(io.StringIO(data.decode("latin-1"), newline=None)).modelspace():
        if entity.dxftype() == "CIRCLE":
            loop = Circle(complex(*entity.dxf.center.vec2), entity.dxf.radius).loop()
        else:
            if isinstance(entity, LWPolyline):
                rows = np.array(entity.get_points("xyb"))
            else:
                rows = np.array([vertex.format("xyb") for vertex in entity.vertices])  # type: ignore[attr-defined]
            loop = Loop(rows[:, 0] + 1j * rows[:, 1], rows[:, 2])
        layers.setdefault(entity.dxf.layer, []).append(loop)
    return layers
