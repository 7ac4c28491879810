"""Renders a chart as an SVG page: title, panels, legend and note. Page points are complex, in pt, with y downwards."""

import math
import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from typing import Any

import contourpy
import numpy as np

from gearwright.model.charts import Chart, Layer, Level, Line, Marks, Panel, Region, Shape, Tone
from gearwright.numerics.arrays import Points

__all__ = ["render"]

_STEPS, _MOST_INTERVALS, _BORDER = (1, 2, 2.5, 5, 10), 6, 0.05
_TONES = {
    "wheel_1": "#1f6fb2",
    "wheel_2": "#c9781a",
    "guide": "#6b7280",
    "accent": "#b3125f",
    "good": "#178552",
    "bad": "#d11f1f",
}
_PALETTE = (
    "#1f77b4", "#ff7f0e", "#2ca02c", "#d62728", "#111111", "#9467bd", "#8c564b", "#e377c2", "#17becf", "#bcbd22",
    "#393b79", "#ad494a", "#637939",
)  # fmt: skip
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# Coordinates are clipped to this: far off the page, but still a number that viewers can draw.
_FAR = 1e6
# The page's width, its left and top margins, the room under a panel, and the height of a line of text.
_WIDTH, _LEFT, _TOP, _AXIS, _LINE = 720, 62, 54, 44, 13
# The size of a panel.
_ALONE, _ONE_OF_TWO = complex(385, 374), complex(284, 284)
# The width of a letter in the widest of the fonts, and that of a legend's swatch.
_LETTER, _SWATCH = 5.3, 24
_MIDDLE = 'text-anchor="middle"'


def _ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Return round values between these bounds, with their labels.

    >>> [label for _, label in _ticks(-0.3, 1.1)]
    ['−0.25', '0.00', '0.25', '0.50', '0.75', '1.00']
    """
    least = (high - low) / _MOST_INTERVALS
    power = math.floor(math.log10(least))
    factor = next(step for step in _STEPS if step * 10.0**power >= least * (1 - 1e-9))
    step, digits = factor * 10.0**power, max(-power + (factor == 2.5) - (factor == 10), 0)
    values = [step * count + 0.0 for count in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)]
    plain = digits <= 5 and max(abs(low), abs(high)) < 1e7
    return [(value, (f"{value:.{digits}f}" if plain else f"{value:.7g}").replace("-", "−")) for value in values]


def _padded(low: float, high: float, border: float) -> tuple[float, float]:
    """Return the range with a border. Data that vary only by rounding error are drawn as constant."""
    size = max(abs(low), abs(high))
    pad = border * (high - low) if high - low > max(1e-7 * size, 1e-9) else max(_BORDER * size, 1e-3)
    return low - pad, high + pad


def _window(panel: Panel) -> tuple[complex, complex]:
    drawn = [np.ravel(layer.points) for layer in panel.layers if isinstance(layer, Line | Marks)]
    points = np.concatenate([np.array(panel.window)] if panel.window else [np.zeros(0, dtype=complex), *drawn])
    points = points[np.isfinite(points)] if np.isfinite(points).any() else np.zeros(1, dtype=complex)
    (left, right), (bottom, top) = (
        _padded(float(part.min()), float(part.max()), 0.0 if panel.window else _BORDER)
        for part in (points.real, points.imag)
    )
    return complex(left, bottom), complex(right, top)


@dataclass(frozen=True)
class _Frame:
    corner: complex  # the upper left
    size: complex
    low: complex  # the data at the lower left, and at the upper right
    high: complex

    @classmethod
    def of(cls, panel: Panel, corner: complex, size: complex) -> "_Frame":
        low, high = _window(panel)
        if panel.to_scale:
            half = size * max((high - low).real / size.real, (high - low).imag / size.imag) / 2
            low, high = (low + high) / 2 - half, (low + high) / 2 + half
        return cls(corner, size, low, high)

    def place(self, points: Points | complex) -> Points:
        offset, span = np.asarray(points) - self.low, self.high - self.low
        x, y = offset.real / span.real * self.size.real, (1 - offset.imag / span.imag) * self.size.imag
        return np.asarray(self.corner + x + 1j * y)


def _colour(tone: Tone) -> str:
    return _PALETTE[tone % len(_PALETTE)] if isinstance(tone, int) else _TONES[tone]


def _text(at: complex, words: str, style: str = "") -> str:
    """Return a text element. It is not turned into paths, so the viewer's fonts can show any script."""
    return f'<text x="{at.real:.1f}" y="{at.imag:.1f}" {style}>{escape(_NOT_XML.sub("�", words), quote=False)}</text>'


def _path(runs: list[Points], style: str, ending: str = "") -> str:
    numbers = (np.clip(np.column_stack([run.real, run.imag]), -_FAR, _FAR).ravel().tolist() for run in runs)
    data = "".join(("M" + "%.2f,%.2f " * (len(run) // 2) + ending) % tuple(run) for run in numbers if run)
    return f'<path d="{data}" {style}/>' if data else ""


def _style(layer: Layer) -> str:
    ink = _colour(layer.tone)
    if isinstance(layer, Shape):
        return f'fill="{ink}" fill-opacity=".3" stroke="{ink}" stroke-width=".7"'
    if isinstance(layer, Region):
        return f'fill="{ink}" fill-opacity="{0.07 if layer.tone == "bad" else 0.22}"'
    if isinstance(layer, Marks):
        return f'stroke="{ink}" stroke-width="{2 if layer.small else 4.5}" stroke-linecap="round"'
    faded = isinstance(layer, Level) and not layer.label
    width = 0.4 if isinstance(layer, Line) and layer.thin else 0.9 if faded or layer.tone == "guide" else 1.3
    extras = (' stroke-dasharray="4.5 2"' if layer.dashed else "") + (' opacity=".3"' if faded else "")
    return f'fill="none" stroke="{ink}" stroke-width="{width}"{extras}'


def _contours(layer: Level | Region) -> Any:
    margin = np.ma.masked_invalid(layer.margin)
    return contourpy.contour_generator(
        layer.grid.real, layer.grid.imag, margin, line_type="Separate", fill_type="ChunkCombinedOffset"
    )


def _polylines(layer: Layer) -> list[Points]:
    if isinstance(layer, Shape):
        return layer.polygons
    if isinstance(layer, Region):
        (points,), (starts,) = _contours(layer).filled(0, np.inf)
        return [] if points is None else np.split(points @ (1, 1j), starts[1:-1])
    if isinstance(layer, Level):
        crosses = (layer.margin < 0).any() and (layer.margin >= 0).any()
        return [line @ (1, 1j) for line in _contours(layer).lines(0)] if crosses else []
    points = np.ravel(layer.points)
    breaks = np.flatnonzero(~np.isfinite(points) | isinstance(layer, Marks))
    return [run[np.isfinite(run)] for run in np.split(points, breaks)]


def _as_path(layer: Layer, runs: list[Points]) -> str:
    """Return a path in the layer's style. A mark is a line of no length, with round ends."""
    ending = "" if isinstance(layer, Line | Level) else "h0" if isinstance(layer, Marks) else "Z"
    return _path(runs, _style(layer), ending)


def _layer_svg(layer: Layer, frame: _Frame) -> str:
    """Return a layer's path element, or an empty string if it has nothing to show."""
    return _as_path(layer, [frame.place(run) for run in _polylines(layer)])


def _swatch(layer: Layer, at: complex) -> str:
    """Return a layer's sample for the legend. ``at`` is the middle of its left end."""
    box = [-3j, 18 - 3j, 18 + 3j, 3j]
    shape = [9] if isinstance(layer, Marks) else [0, 18] if isinstance(layer, Line | Level) else box
    return _as_path(layer, [at + np.array(shape, dtype=complex)])


def _axes(panel: Panel, frame: _Frame) -> Iterator[str]:
    top, size = frame.corner, frame.size
    bottom, lines = top + 1j * size.imag, []
    for value, label in _ticks(frame.low.real, frame.high.real):
        at = complex(frame.place(complex(value, frame.low.imag)))
        lines.append(np.array([at, at - 1j * size.imag]))
        yield _text(at + 13j, label, _MIDDLE)
    for value, label in _ticks(frame.low.imag, frame.high.imag):
        at = complex(frame.place(complex(frame.low.real, value)))
        lines.append(np.array([at, at + size.real]))
        yield _text(at - 4 + 3j, label, 'text-anchor="end"')
    yield _path(lines, 'stroke="#e5e7eb" stroke-width=".8"')
    border = np.array([top, bottom, top + size, top + size.real])
    yield _path([border], 'fill="none" stroke="#111" stroke-width=".8"', "Z")
    yield _text(top + size.real / 2 - 7j, panel.title, f'{_MIDDLE} font-size="10"')
    yield _text(bottom + size.real / 2 + 28j, panel.x_label, _MIDDLE)
    yield _text(1j * (top - 49 + 0.5j * size.imag), panel.y_label, f'{_MIDDLE} transform="rotate(-90)"')


def _tags(panel: Panel, frame: _Frame) -> Iterator[str]:
    """Yield each curve's tag, at the first of its places where it covers neither another tag nor a mark."""
    marks = (point for layer in panel.layers if isinstance(layer, Marks) for point in frame.place(layer.points))
    taken = [(complex(point), 4.0) for point in marks]
    for layer in (layer for layer in panel.layers if isinstance(layer, Level) and layer.tag):
        half, places = _LETTER * len(layer.tag) / 2, frame.place(layer.tag_places) - frame.corner
        x, y = np.clip(places.real, half + 2, frame.size.real - half - 2), np.clip(places.imag, 8, frame.size.imag - 8)
        for at in (frame.corner + x + 1j * y).tolist():
            if all(abs((at - other).real) > half + reach or abs((at - other).imag) > _LINE for other, reach in taken):
                taken.append((at, half))
                box = at + np.array([-half - 5j, half - 5j, half + 5j, -half + 5j])
                yield _path([box], 'fill="#fff" fill-opacity=".8"', "Z")
                yield _text(at + 3j, layer.tag, f'{_MIDDLE} font-size="8.5" fill="{_colour(layer.tone)}"')
                break


def _panel(panel: Panel, frame: _Frame, legend: dict[str, Layer]) -> Iterator[str]:
    yield from _axes(panel, frame)
    box = frame.corner.real, frame.corner.imag, frame.size.real, frame.size.imag
    # A nested svg element clips its contents to the panel.
    yield '<svg x="{0:g}" y="{1:g}" width="{2:g}" height="{3:g}" viewBox="{0:g} {1:g} {2:g} {3:g}">'.format(*box)
    for layer in sorted(panel.layers, key=lambda layer: isinstance(layer, Marks)):
        yield (marks := _layer_svg(layer, frame))
        if marks and layer.label:
            legend[layer.label] = layer
    yield "</svg>"
    yield from _tags(panel, frame)


def _legend(legend: dict[str, Layer], corner: complex, *, across: bool) -> tuple[list[str], float]:
    """Return the legend's SVG elements, and the y at which it ends."""
    marks, at = [], corner
    for label, layer in legend.items():
        lines = textwrap.wrap(label, int((_WIDTH - corner.real - _SWATCH) / _LETTER))
        width = _SWATCH + _LETTER * len(label) + 12
        if across and at.real > corner.real and at.real + width > _WIDTH:
            at = complex(corner.real, at.imag + _LINE)
        marks.append(_swatch(layer, at))
        marks += [_text(at + _SWATCH + (3 + 11 * row) * 1j, line) for row, line in enumerate(lines)]
        at += width if across else (11 * len(lines) + 3) * 1j
    return marks, at.imag + _LINE if across else at.imag


def render(chart: Chart, name: str) -> bytes:
    alone = len(chart.panels) == 1
    size = _ALONE if alone else _ONE_OF_TWO
    title = name if len(name) < 70 else name[:69] + "…"
    marks = [_text(14 + 23j, f"{title}: {chart.title}", 'font-size="11"')]
    legend: dict[str, Layer] = {}
    for index, panel in enumerate(chart.panels):
        marks += _panel(panel, _Frame.of(panel, complex(_LEFT + index * _WIDTH / 2, _TOP), size), legend)
    bottom = _TOP + size.imag + _AXIS
    corner = complex(_LEFT + size.real + 14, _TOP + 6) if alone else complex(_LEFT, bottom)
    entries, end = _legend(legend, corner, across=not alone)
    bottom = max(bottom, end)
    note = textwrap.wrap(chart.note, 140, max_lines=8)
    style = f'font-size="8.5" fill="{_colour("bad") if chart.note.startswith("fail") else "#374151"}"'
    marks += [*entries, *(_text(complex(14, bottom + 4 + _LINE * row), line, style) for row, line in enumerate(note))]
    height = round(bottom + _LINE * len(note) + 4)
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}pt" height="{height}pt" '
        f'viewBox="0 0 {_WIDTH} {height}" '
        'font-family="DejaVu Sans, Verdana, Arial, sans-serif" font-size="9" stroke-linejoin="round">'
    )
    page = ['<?xml version="1.0" encoding="utf-8"?>', head, '<rect width="100%" height="100%" fill="#fff"/>']
    return "\n".join(filter(None, [*page, *marks, "</svg>\n"])).encode()
