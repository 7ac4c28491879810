"""A panel's place on the page, and its axes. Page points are complex, with y downwards."""

import math
import re
from dataclasses import dataclass
from html import escape
from typing import Any

import contourpy
import numpy as np

from gearwright.model.charts import Layer, Level, Line, Marks, Panel, Region, Shape, Tone
from gearwright.numerics.arrays import Points

__all__ = ["Frame", "colour", "drawn", "path", "swatch", "text", "ticks"]

_STEPS, _MOST_INTERVALS, _BORDER = (1, 2, 2.5, 5, 10), 6, 0.05


def ticks(low: float, high: float) -> list[tuple[float, str]]:
    """Round values between these, with their labels.

    >>> [label for _, label in ticks(-0.3, 1.1)]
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
    """What is constant but for rounding is drawn as constant."""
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
class Frame:
    corner: complex  # the upper left
    size: complex
    low: complex  # the data at the lower left, and at the upper right
    high: complex

    @classmethod
    def of(cls, panel: Panel, corner: complex, size: complex) -> "Frame":
        low, high = _window(panel)
        if panel.to_scale:
            half = size * max((high - low).real / size.real, (high - low).imag / size.imag) / 2
            low, high = (low + high) / 2 - half, (low + high) / 2 + half
        return cls(corner, size, low, high)

    def place(self, points: Points | complex) -> Points:
        offset, span = np.asarray(points) - self.low, self.high - self.low
        x, y = offset.real / span.real * self.size.real, (1 - offset.imag / span.imag) * self.size.imag
        return np.asarray(self.corner + x + 1j * y)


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
# Far off the page, and still within the numbers that viewers draw.
_FAR = 1e6


def colour(tone: Tone) -> str:
    return _PALETTE[tone % len(_PALETTE)] if isinstance(tone, int) else _TONES[tone]


def text(at: complex, words: str, style: str = "") -> str:
    """It stays text, so the viewer's fonts show any script."""
    return f'<text x="{at.real:.1f}" y="{at.imag:.1f}" {style}>{escape(_NOT_XML.sub("�", words), quote=False)}</text>'


def path(runs: list[Points], style: str, ending: str = "") -> str:
    numbers = (np.clip(np.column_stack([run.real, run.imag]), -_FAR, _FAR).ravel().tolist() for run in runs)
    data = "".join(("M" + "%.2f,%.2f " * (len(run) // 2) + ending) % tuple(run) for run in numbers if run)
    return f'<path d="{data}" {style}/>' if data else ""


def _style(layer: Layer) -> str:
    ink = colour(layer.tone)
    if isinstance(layer, Shape):
        return f'fill="{ink}" fill-opacity=".3" stroke="{ink}" stroke-width=".7"'
    if isinstance(layer, Region):
        return f'fill="{ink}" fill-opacity="{0.07 if layer.tone == "bad" else 0.22}"'
    if isinstance(layer, Marks):
        return f'stroke="{ink}" stroke-width="{2 if layer.small else 4.5}" stroke-linecap="round"'
    faded = isinstance(layer, Level) and not layer.label
    width = 0.4 if isinstance(layer, Line) and layer.thin else 0.9 if faded or layer.tone == "guide" else 1.3
    extras = ' stroke-dasharray="4.5 2"' * layer.dashed + ' opacity=".3"' * faded
    return f'fill="none" stroke="{ink}" stroke-width="{width}"{extras}'


def _contours(layer: Level | Region) -> Any:
    margin = np.ma.masked_invalid(layer.margin)
    return contourpy.contour_generator(
        layer.grid.real, layer.grid.imag, margin, line_type="Separate", fill_type="ChunkCombinedOffset"
    )


def _runs(layer: Layer) -> list[Points]:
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
    """A mark is a line of no length, with round ends."""
    return path(
        runs, _style(layer), "" if isinstance(layer, Line | Level) else "h0" if isinstance(layer, Marks) else "Z"
    )


def drawn(layer: Layer, frame: Frame) -> str:
    """Empty if the layer has nothing to show."""
    return _as_path(layer, [frame.place(run) for run in _runs(layer)])


def swatch(layer: Layer, at: complex) -> str:
    """For the legend; ``at`` is the middle of its left end."""
    box = [-3j, 18 - 3j, 18 + 3j, 3j]
    shape = [9] if isinstance(layer, Marks) else [0, 18] if isinstance(layer, Line | Level) else box
    return _as_path(layer, [at + np.array(shape, dtype=complex)])
