"""Writes a drawing as PDF, with real text and the same bytes on every run."""

import io
from typing import Any

import numpy as np
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from gearwright.geometry.loops import Circle, Loop
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.marks import (
    ARROW,
    CAPITALS,
    FONT_LOCK,
    HATCH_SPACING,
    OVERSHOOT,
    PENS,
    SIZE,
    Dimension,
    Hatch,
    Sheet,
    Stroke,
    Text,
    font,
    legible,
    width,
)

__all__ = ["as_pdf"]

_CENTRE_LINE_DASHES = [6.0, 1.0, 0.5, 1.0]
# How far a chord may stray from its arc, in mm on paper. That is finer than a printer's dot.
_SAG = 0.005


def _path(points: Points, end: str) -> str:
    """Return a polyline as PDF operators. ReportLab's calls, one for each point, would take most of the time."""
    numbers = np.column_stack([points.real, points.imag]).ravel().tolist()
    return ("%.3f %.3f m\n" + "%.3f %.3f l\n" * (len(points) - 1)) % tuple(numbers) + end


def _stroke(canvas: Canvas, stroke: Stroke) -> None:
    shape, pen = stroke
    canvas.setLineWidth(PENS[pen])
    canvas.setDash(_CENTRE_LINE_DASHES if pen == "CENTRE" else [])
    if isinstance(shape, Circle):
        canvas.circle(shape.center.real, shape.center.imag, shape.radius)
    elif isinstance(shape, Loop):
        # Fine teeth would run together under a full line.
        canvas.setLineWidth(min(PENS[pen], max(float(shape.lengths.mean()), PENS["THIN"])))
        canvas.addLiteral(_path(shape.flattened(_SAG).points, "s"))
    else:
        canvas.addLiteral(_path(shape, "S"))


def _text(canvas: Canvas, text: Text, angle: float = 0) -> None:
    canvas.saveState()
    canvas.translate(text.at.real, text.at.imag)
    canvas.rotate(angle)
    canvas.setFont(font().fontName, text.size)
    canvas.drawString(-text.align * width(text.words, text.size), 0, legible(text.words))
    canvas.restoreState()


def _arrow(canvas: Canvas, tip: complex, back: complex) -> None:
    canvas.addLiteral(_path(tip + ARROW * back / abs(back) * np.array([0, 1 + 0.17j, 1 - 0.17j]), "f"))


def _hatch(canvas: Canvas, hatch: Hatch) -> None:
    canvas.saveState()
    canvas.addLiteral("\n".join(_path(ring, "h") for ring in hatch.rings) + "\nW* n")
    slant = np.exp(1j * np.pi / 4)
    turned = np.concatenate(hatch.rings) / slant
    for level in np.arange(turned.imag.min(), turned.imag.max(), HATCH_SPACING):
        _stroke(canvas, Stroke(slant * (np.array([turned.real.min(), turned.real.max()]) + 1j * level), "THIN"))
    canvas.restoreState()


def _dimension(canvas: Canvas, dimension: Dimension) -> None:
    first, second = dimension.line
    inward = (second - first) / abs(second - first) * (-1 if dimension.is_narrow else 1)
    beyond = 2 * ARROW * inward * dimension.is_narrow
    _stroke(canvas, Stroke(np.array([first + beyond, second - beyond]), "THIN"))
    for end, foot, sense in zip(dimension.ends, dimension.line, (inward, -inward), strict=True):
        _stroke(canvas, Stroke(np.array([end, foot + OVERSHOOT * (foot - end) / abs(foot - end)]), "THIN"))
        _arrow(canvas, foot, sense)
    up = -1 if dimension.upright else 1j
    _text(canvas, Text(dimension.text, dimension.text_at - up * CAPITALS * SIZE / 2, SIZE, 0.5), 90 * dimension.upright)


def as_pdf(sheet: Sheet) -> bytes:
    stream = io.BytesIO()
    with FONT_LOCK:
        # Without an initial font, ReportLab refers to one that it does not embed. Its type stubs want a number here.
        options: dict[str, Any] = {"invariant": 1, "pageCompression": 1, "initialFontName": font().fontName}
        canvas = Canvas(stream, (sheet.size.real * mm, sheet.size.imag * mm), **options)
        canvas.setTitle(sheet.title)
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setCreator("gearwright")
        canvas.scale(mm, mm)
        canvas.setLineJoin(1)
        for stroke in sheet.strokes:
            _stroke(canvas, stroke)
        for hatch in sheet.hatches:
            _hatch(canvas, hatch)
        for (points,) in sheet.leaders:
            _stroke(canvas, Stroke(points, "THIN"))
            _arrow(canvas, points[0], points[1] - points[0])
        for triangle in sheet.triangles:
            canvas.addLiteral(_path(triangle, "f"))
        for dimension in sheet.dimensions:
            _dimension(canvas, dimension)
        for text in sheet.texts:
            _text(canvas, text)
        canvas.save()
    return stream.getvalue()
