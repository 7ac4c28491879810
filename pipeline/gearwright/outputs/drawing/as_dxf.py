"""Writes a drawing as DXF with real dimensions. The main view is at true size round the origin; the frame is scaled."""

import re
from typing import Any

import numpy as np
from ezdxf.enums import TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.layouts.layout import Modelspace
from ezdxf.lldxf.const import BYLAYER
from ezdxf.units import MM

from gearwright.geometry.loops import Circle, Loop
from gearwright.outputs.drawing.marks import ARROW, CAPITALS, HATCH_SPACING, OVERSHOOT, PENS, SIZE, Dimension, Sheet
from gearwright.outputs.dxf.writer import document_text, require_vertices, without_times_and_ids

__all__ = ["as_dxf"]

_NAME = "GEARWRIGHT"
# A leader whose label is drawn apart from it.
_BARE = {"annotation_type": 3, "has_hookline": 0}
_ALIGNMENTS = {0: TextEntityAlignment.LEFT, 0.5: TextEntityAlignment.CENTER, 1: TextEntityAlignment.RIGHT}
_ASTRAL = re.compile("[\U00010000-\U0010ffff]")


def _as_two_halves(letter: re.Match[str]) -> str:
    """Escape a letter beyond U+FFFF as its two UTF-16 units, since an escape before R2007 has just four digits."""
    digits = letter[0].encode("utf-16-be").hex().upper()
    return f"\\U+{digits[:4]}\\U+{digits[4:]}"


def _escaped(words: str) -> str:
    """Escape %% and ^, which begin control codes in DXF text."""
    return (words.replace("%", "%%%") if "%%" in words else words).replace("^", "^ ")


def _document(version: str, unit: float, *, inch: bool) -> Any:
    document = new(version, units=MM)
    document.styles.add(_NAME, font="DejaVuSans.ttf")
    document.linetypes.add("CENTER", [8.5 * unit, 6 * unit, -unit, 0.5 * unit, -unit], description="Centre line")
    for pen, weight in PENS.items():
        document.layers.add(pen, lineweight=round(100 * weight), linetype="CENTER" if pen == "CENTRE" else "Continuous")
    for layer in ("TEXT", "DIMENSIONS", "HATCH"):
        document.layers.add(layer, lineweight=13)
    sizes = {"dimtxt": CAPITALS * SIZE, "dimasz": ARROW, "dimexe": OVERSHOOT, "dimexo": 0, "dimgap": 0.5}
    # Millimetres lose the zeros at their end.
    numbers = {
        "dimtxsty": _NAME,
        "dimdec": 4 if inch else 3,
        "dimzin": 0 if inch else 8,
        "dimdsep": ord("."),
        "dimlfac": 1,
    }
    # These settings keep the text where it is put, and parallel to the line.
    placing = {"dimtad": 0, "dimtmove": 2, "dimtih": 0, "dimtoh": 0}
    style = {name: size * unit for name, size in sizes.items()} | numbers | placing
    document.dimstyles.new(_NAME, dxfattribs=style)
    return document


def _add_dimension(space: Modelspace, dimension: Dimension, place: Any) -> None:
    first, second = (complex(*place(end)) for end in dimension.line)
    # The factor is for enlarged views, a broken rack and inches.
    length = abs(second - first)
    factor = 1 if abs(dimension.size - length) < 1e-6 else float(f"{dimension.size / length:.10g}")
    added = space.add_linear_dim(
        base=place(dimension.line[0]),
        p1=place(dimension.ends[0]),
        p2=place(dimension.ends[1]),
        location=place(dimension.text_at),
        text=dimension.words.replace("Ø", "%%c"),
        angle=90 * dimension.upright,
        dimstyle=_NAME,
        override={} if factor == 1 else {"dimlfac": factor},
        dxfattribs={"layer": "DIMENSIONS"},
    )
    added.render()


def as_dxf(sheet: Sheet, version: str) -> bytes:
    unit = 1 / sheet.scale

    def place(point: complex) -> tuple[float, float]:
        point = (point - sheet.origin) * unit
        return round(point.real, 7) + 0.0, round(point.imag, 7) + 0.0

    with without_times_and_ids():
        # R12 has neither these polylines nor line weights.
        document = _document("R2000" if version == "R12" else version, unit, inch=sheet.inch)
        space, vertices = document.modelspace(), 0
        for shape, pen in sheet.strokes:
            if isinstance(shape, Circle):
                space.add_circle(place(shape.center), round(shape.radius * unit, 7), {"layer": pen})
                continue
            points, bulges = (shape.points, shape.bulges) if isinstance(shape, Loop) else (shape, np.zeros(len(shape)))
            points = (points - sheet.origin) * unit
            vertices += len(points)
            polyline = space.add_lwpolyline([], close=isinstance(shape, Loop), dxfattribs={"layer": pen})
            # The values are set directly, as ezdxf's methods copy all vertices for each one that is added.
            polyline.lwpoints.values = np.round([points.real, points.imag, 0 * bulges, 0 * bulges, bulges], 7).T + 0.0
        for words, at, size, align in sheet.texts:
            added = space.add_text(
                _escaped(words), height=round(CAPITALS * size * unit, 7), dxfattribs={"layer": "TEXT", "style": _NAME}
            )
            added.set_placement(place(at), align=_ALIGNMENTS[align])
        for (rings,) in sheet.hatches:
            hatch = space.add_hatch(color=BYLAYER, dxfattribs={"layer": "HATCH"})
            step = HATCH_SPACING * unit * np.sqrt(0.5)
            hatch.set_pattern_fill("SECTION", BYLAYER, pattern_type=0, definition=[[45, (0, 0), (-step, step), []]])
            for ring in rings:
                hatch.paths.add_polyline_path([place(point) for point in ring[:-1]])
        for (points,) in sheet.leaders:
            space.add_leader([place(point) for point in points], _NAME, dxfattribs={"layer": "DIMENSIONS", **_BARE})
        for triangle in sheet.triangles:
            space.add_solid([place(point) for point in triangle], {"layer": "DIMENSIONS"})
        for dimension in sheet.dimensions:
            _add_dimension(space, dimension, place)
        document.set_modelspace_vport(1.05 * sheet.size.imag * unit, place(sheet.size / 2))
        text = document_text(document)
        require_vertices(text, vertices)
        data: bytes = document.encode(
            text if document.output_encoding == "utf-8" else _ASTRAL.sub(_as_two_halves, text)
        )
    return data
