"""Parts as DXF, in millimetres, with the same bytes on every run."""

import io
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import ezdxf
import numpy as np
from ezdxf.entities.lwpolyline import LWPolyline, LWPolylinePoints
from ezdxf.filemanagement import new, read
from ezdxf.lldxf.types import DXFTag

from gearwright.geometry.loops import Circle, Loop, Part

__all__ = ["assembly_dxf", "read_loops", "wheel_dxf"]

_COLOURS = {"OUTLINE": 7, "PINS": 5, "HOLES": 1, "RIM": 3, "WHEEL_1": 5, "WHEEL_2": 30}
_DECIMALS = 9
_OPTIONS = threading.Lock()


class _Block(DXFTag):
    """Tags that are text already."""

    def dxfstr(self) -> str:
        return str(self.value)


class _Vertices(LWPolylinePoints):
    """Formats all vertices in one step, which is several times faster than a tag object for each number."""

    def dxftags(self) -> Iterator[DXFTag]:
        numbers = np.asarray(self.values)[:, [0, 1, 4]]
        yield _Block(10, " 10\n%.9f\n 20\n%.9f\n 42\n%.9f\n" * len(numbers) % tuple(numbers.ravel().tolist()))


@contextmanager
def _without_times_and_ids() -> Iterator[None]:
    """ezdxf's switch for this is global, so it is put back for whoever else uses the library."""
    options = ezdxf.options  # type: ignore[attr-defined]
    with _OPTIONS:
        before, options.write_fixed_meta_data_for_testing = options.write_fixed_meta_data_for_testing, True
        try:
            yield
        finally:
            options.write_fixed_meta_data_for_testing = before


def _write(layers: dict[str, list[Loop | Circle]], extent: list[complex], version: str) -> bytes:
    with _without_times_and_ids():
        # R12 has no header variable for the unit.
        document = new(version, units=0 if version == "R12" else 4)
        space = document.modelspace()
        for layer, shapes in layers.items():
            if shapes:
                document.layers.add(layer, color=_COLOURS[layer])
            for shape in shapes:
                if isinstance(shape, Circle):
                    x, y, radius = np.round([shape.center.real, shape.center.imag, shape.radius], _DECIMALS) + 0.0
                    space.add_circle((x, y), radius, dxfattribs={"layer": layer})
                    continue
                rows = np.zeros((len(shape.points), 5))
                rows[:, [0, 1, 4]] = np.round([shape.points.real, shape.points.imag, shape.bulges], _DECIMALS).T + 0.0
                if version == "R12":
                    space.add_polyline2d(
                        rows[:, [0, 1, 4]].tolist(), format="xyb", close=True, dxfattribs={"layer": layer}
                    )
                else:
                    polyline = space.add_lwpolyline([], close=True, dxfattribs={"layer": layer})
                    polyline.lwpoints = _Vertices()
                    polyline.lwpoints.values = rows
        corners = np.round(extent, 3) + 0j
        low, high = (corners.real.min(), corners.imag.min(), 0), (corners.real.max(), corners.imag.max(), 0)
        space.reset_extents(low, high)
        document.set_modelspace_vport(
            round(1.1 * (high[1] - low[1]), 3), np.round(np.add(low, high)[:2] / 2, 3).tolist()
        )
        # ezdxf lists the classes in the order of a set, which changes from one process to the next.
        document.classes.add_required_classes(document.dxfversion)
        document.classes.classes = type(document.classes.classes)(sorted(document.classes.classes.items()))
        stream = io.StringIO()
        document.write(stream)
    return stream.getvalue().encode("ascii")


def _by_layer(part: Part) -> dict[str, list[Loop | Circle]]:
    return {
        "OUTLINE": [part.outline] if part.outline else [],
        "PINS": [*part.pins],
        "HOLES": [*part.holes],
        "RIM": [part.rim] if part.rim else [],
    }


def wheel_dxf(part: Part, version: str) -> bytes:
    return _write(_by_layer(part), [*part.extent()], version)


def assembly_dxf(parts: tuple[Part, Part], version: str) -> bytes:
    layers = {
        f"WHEEL_{number}": [shape for shapes in _by_layer(part).values() for shape in shapes]
        for number, part in enumerate(parts, 1)
    }
    return _write(layers, [corner for part in parts for corner in part.extent()], version)


def read_loops(data: bytes) -> dict[str, list[Loop]]:
    """The cut lines of a file that this module wrote, by layer."""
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
