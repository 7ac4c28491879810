"""A chart's page, in points: title, panels, legend and note."""

import textwrap
from collections.abc import Iterator

import numpy as np

from gearwright.model.charts import Chart, Layer, Level, Marks, Panel
from gearwright.outputs.plots.marks import Frame, colour, drawn, path, swatch, text, ticks

__all__ = ["render"]

_WIDTH, _LEFT, _TOP, _AXIS, _LINE = 720, 62, 54, 44, 13
_ALONE, _ONE_OF_TWO = complex(385, 374), complex(284, 284)
# Of a letter, at the widest of the fonts; and the room for a legend's swatch.
_LETTER, _SWATCH = 5.3, 24
_MIDDLE = 'text-anchor="middle"'


def _axes(panel: Panel, frame: Frame) -> Iterator[str]:
    top, size = frame.corner, frame.size
    bottom, lines = top + 1j * size.imag, []
    for value, label in ticks(frame.low.real, frame.high.real):
        at = complex(frame.place(complex(value, frame.low.imag)))
        lines.append(np.array([at, at - 1j * size.imag]))
        yield text(at + 13j, label, _MIDDLE)
    for value, label in ticks(frame.low.imag, frame.high.imag):
        at = complex(frame.place(complex(frame.low.real, value)))
        lines.append(np.array([at, at + size.real]))
        yield text(at - 4 + 3j, label, 'text-anchor="end"')
    yield path(lines, 'stroke="#e5e7eb" stroke-width=".8"')
    yield path(
        [np.array([top, bottom, top + size, top + size.real])], 'fill="none" stroke="#111" stroke-width=".8"', "Z"
    )
    yield text(top + size.real / 2 - 7j, panel.title, f'{_MIDDLE} font-size="10"')
    yield text(bottom + size.real / 2 + 28j, panel.x_label, _MIDDLE)
    yield text(1j * (top - 49 + 0.5j * size.imag), panel.y_label, f'{_MIDDLE} transform="rotate(-90)"')


def _tags(panel: Panel, frame: Frame) -> Iterator[str]:
    """Each on its curve, at the first of its places where it covers neither another nor a mark."""
    marks = (point for layer in panel.layers if isinstance(layer, Marks) for point in frame.place(layer.points))
    taken = [(complex(point), 4.0) for point in marks]
    for layer in (layer for layer in panel.layers if isinstance(layer, Level) and layer.tag):
        half, places = _LETTER * len(layer.tag) / 2, frame.place(layer.tag_places) - frame.corner
        x, y = np.clip(places.real, half + 2, frame.size.real - half - 2), np.clip(places.imag, 8, frame.size.imag - 8)
        for at in (frame.corner + x + 1j * y).tolist():
            if all(abs((at - other).real) > half + reach or abs((at - other).imag) > _LINE for other, reach in taken):
                taken.append((at, half))
                box = at + np.array([-half - 5j, half - 5j, half + 5j, -half + 5j])
                yield path([box], 'fill="#fff" fill-opacity=".8"', "Z")
                yield text(at + 3j, layer.tag, f'{_MIDDLE} font-size="8.5" fill="{colour(layer.tone)}"')
                break


def _panel(panel: Panel, frame: Frame, legend: dict[str, Layer]) -> Iterator[str]:
    yield from _axes(panel, frame)
    box = frame.corner.real, frame.corner.imag, frame.size.real, frame.size.imag
    # An inner picture clips what it holds.
    yield '<svg x="{0:g}" y="{1:g}" width="{2:g}" height="{3:g}" viewBox="{0:g} {1:g} {2:g} {3:g}">'.format(*box)
    for layer in sorted(panel.layers, key=lambda layer: isinstance(layer, Marks)):
        yield (marks := drawn(layer, frame))
        if marks and layer.label:
            legend[layer.label] = layer
    yield "</svg>"
    yield from _tags(panel, frame)


def _legend(legend: dict[str, Layer], corner: complex, *, across: bool) -> tuple[list[str], float]:
    """Its marks, and where it ends."""
    marks, at = [], corner
    for label, layer in legend.items():
        lines = textwrap.wrap(label, int((_WIDTH - corner.real - _SWATCH) / _LETTER))
        width = _SWATCH + _LETTER * len(label) + 12
        if across and at.real > corner.real and at.real + width > _WIDTH:
            at = complex(corner.real, at.imag + _LINE)
        marks.append(swatch(layer, at))
        marks += [text(at + _SWATCH + (3 + 11 * row) * 1j, line) for row, line in enumerate(lines)]
        at += width if across else (11 * len(lines) + 3) * 1j
    return marks, at.imag + _LINE * across


def render(chart: Chart, name: str) -> bytes:
    alone = len(chart.panels) == 1
    size = _ALONE if alone else _ONE_OF_TWO
    title = name if len(name) < 70 else name[:69] + "…"
    marks = [text(14 + 23j, f"{title}: {chart.title}", 'font-size="11"')]
    legend: dict[str, Layer] = {}
    for index, panel in enumerate(chart.panels):
        marks += _panel(panel, Frame.of(panel, complex(_LEFT + index * _WIDTH / 2, _TOP), size), legend)
    bottom = _TOP + size.imag + _AXIS
    corner = complex(_LEFT + size.real + 14, _TOP + 6) if alone else complex(_LEFT, bottom)
    entries, end = _legend(legend, corner, across=not alone)
    bottom = max(bottom, end)
    note = textwrap.wrap(chart.note, 140, max_lines=8)
    style = f'font-size="8.5" fill="{colour("bad") if chart.note.startswith("fail") else "#374151"}"'
    marks += [*entries, *(text(complex(14, bottom + 4 + _LINE * row), line, style) for row, line in enumerate(note))]
    height = round(bottom + _LINE * len(note) + 4)
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}pt" height="{height}pt" '
        f'viewBox="0 0 {_WIDTH} {height}" '
        'font-family="DejaVu Sans, Verdana, Arial, sans-serif" font-size="9" stroke-linejoin="round">'
    )
    page = ['<?xml version="1.0" encoding="utf-8"?>', head, '<rect width="100%" height="100%" fill="#fff"/>']
    return "\n".join(filter(None, [*page, *marks, "</svg>\n"])).encode()
