"""Lays a chart out as a matplotlib figure: its title, panels, legend and note. Lengths on the page are in points."""

import io
import re
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from gearwright.model.charts import Chart, Layer, Level, Line, Marks, Panel
from gearwright.outputs.plots.labels import label_curves
from gearwright.outputs.plots.layers import artist_of, colours_of, polylines

__all__ = ["ChartFigure", "figure_of"]

_STYLE: dict[str, Any] = {
    "font.family": ["DejaVu Sans", "sans-serif"],
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 9,
    "text.parse_math": False,  # a name may hold dollar signs
    "svg.fonttype": "none",  # text stays text, and the viewer's fonts show any script
    "svg.hashsalt": "gearwright",  # ids that repeat
    "pdf.fonttype": 42,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.linewidth": 0.7,
    "axes.titlesize": 10,
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "grid.color": "#e5e7eb",
    "xtick.bottom": False,
    "ytick.left": False,
    "xtick.major.pad": 1,
    "ytick.major.pad": 0,
    "legend.frameon": False,
}
# Without dates and versions, the bytes repeat.
_METADATA: dict[str, dict[str, Any]] = {
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "png": {"Software": None},
    "pdf": dict.fromkeys(("CreationDate", "Creator", "Producer")),
}
# matplotlib's settings are global, and a cluster's worker may draw in several threads.
_SETTINGS = threading.RLock()
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
# The page's width, its margins beside, above and below a panel, and the height of a line of text.
_WIDTH, _LEFT, _RIGHT, _TOP, _BELOW, _LINE = 720, 60, 16, 52, 38, 13.5
# The mean width of a letter, and that of a legend's sample with its gaps.
_LETTER, _SAMPLE = 5.0, 42
_BORDER = 0.05


@contextmanager
def _own_settings() -> Iterator[None]:
    settings: Any = mpl.rcParams
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    with _SETTINGS, mpl.rc_context(), warnings.catch_warnings():
        # The defaults are valid, and checking them again would take longer than drawing an axis.
        dict.update(settings, defaults)
        settings.update(_STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        yield


class ChartFigure(Figure):
    """A figure that can write itself with bytes that repeat, and that shows itself in a notebook."""

    def as_bytes(self, kind: str) -> bytes:
        """Return the figure as a file of this kind: "svg", "png" or "pdf"."""
        file = io.BytesIO()
        with _own_settings():
            self.savefig(file, format=kind, dpi=144 if kind == "png" else 72, metadata=_METADATA[kind])
        return file.getvalue()

    def _repr_png_(self) -> bytes:
        return self.as_bytes("png")


def _clean(text: str) -> str:
    return _NOT_XML.sub("�", text)


def _padded(low: float, high: float, border: float) -> tuple[float, float]:
    """Return the range with a border. Data that vary only by rounding error are drawn as constant."""
    size = max(abs(low), abs(high))
    pad = border * (high - low) if high - low > max(1e-7 * size, 1e-9) else max(_BORDER * size, 1e-3)
    return low - pad, high + pad


def _limits(panel: Panel, size: complex) -> tuple[tuple[float, float], ...]:
    """Return the ranges of a panel's two axes."""
    drawn = [np.ravel(layer.points) for layer in panel.layers if isinstance(layer, Line | Marks)]
    points = np.concatenate([np.array(panel.window)] if panel.window else [np.zeros(0, dtype=complex), *drawn])
    usable = np.isfinite(points) & ((np.minimum(points.real, points.imag) > 0) if panel.logarithmic else True)
    points = points[usable] if usable.any() else np.array([1 + 1j])
    parts = [np.log(part) if panel.logarithmic else part for part in (points.real, points.imag)]
    ranges = np.array([_padded(part.min(), part.max(), 0.0 if panel.window else _BORDER) for part in parts])
    if panel.to_scale:
        sides = np.array([size.real, size.imag])
        ranges = ranges.mean(axis=1, keepdims=True) + np.outer(
            sides * (np.ptp(ranges, axis=1) / sides).max(), [-0.5, 0.5]
        )
    return tuple((low, high) for low, high in (np.exp(ranges) if panel.logarithmic else ranges).tolist())


class _RoundTicks(MaxNLocator):
    """Finds only the ticks that are in sight, since making ticks is the slowest part of a plot."""

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        slack = 1e-9 * abs(vmax - vmin)
        return [
            tick
            for tick in super().tick_values(vmin, vmax)
            if min(vmin, vmax) - slack <= tick <= max(vmin, vmax) + slack
        ]


def _power_of_ten(value: float, _: object) -> str:
    return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPTS)


def _set_up(axes: Axes, panel: Panel, size: complex) -> None:
    """Give a panel its ranges, ticks and titles. Fixed places for the titles spare matplotlib from measuring text."""
    if panel.logarithmic:
        axes.set(xscale="log", yscale="log")
    for axis, (low, high) in zip((axes.xaxis, axes.yaxis), limits := _limits(panel, size), strict=True):
        if not panel.logarithmic or high / low < 4:
            axis.set_major_locator(_RoundTicks(6, steps=[1, 2, 5, 10], min_n_ticks=3))
        else:
            axis.set_major_locator(LogLocator(subs=(1, 2, 3, 5) if high / low < 300 else (1,), numticks=7))
        if panel.logarithmic:
            axis.set_major_formatter(
                FuncFormatter(_power_of_ten if high / low >= 300 else lambda value, _: f"{value:g}")
            )
            axis.set_minor_locator(NullLocator())
    axes.set(xlim=limits[0], ylim=limits[1], title=_clean(panel.title), xlabel=panel.x_label, ylabel=panel.y_label)
    axes.xaxis.set_label_coords(0.5, -19 / size.imag)
    axes.yaxis.set_label_coords(-42 / size.real, 0.5)


def figure_of(chart: Chart, name: str) -> ChartFigure:
    """Draw a chart. The legend and the note stand below the panels, and the page grows to hold them."""
    shapes = {layer: runs for panel in chart.panels for layer in panel.layers if (runs := polylines(layer))}
    colours = colours_of(list(shapes))
    in_legend = {layer.label: layer for layer in shapes if layer.label and not isinstance(layer, Level)}
    columns = max(int((_WIDTH - _LEFT) / (_SAMPLE + _LETTER * max(map(len, in_legend), default=0))), 1)
    note = textwrap.wrap(_clean(chart.note), 145, max_lines=8)
    size = complex(_WIDTH / max(len(chart.panels), 1) - _LEFT - _RIGHT, 284 if len(chart.panels) > 1 else 400)
    legend_top = _LINE * (len(note) + -(-len(in_legend) // columns)) + 14
    height = _TOP + size.imag + _BELOW + legend_top

    def at(x: float, y: float) -> tuple[float, float]:
        return x / _WIDTH, y / height

    with _own_settings():
        figure = ChartFigure(figsize=(_WIDTH / 72, height / 72), dpi=72)
        title = f"{name if len(name) < 60 else name[:59] + '…'}: {chart.title}"
        figure.text(*at(14, height - 22), _clean(title), size=11)
        artists: dict[Layer, Artist] = {}
        for index, panel in enumerate(chart.panels):
            corner = at(_LEFT + index * _WIDTH / len(chart.panels), legend_top + _BELOW)
            _set_up(axes := figure.add_axes((*corner, *at(size.real, size.imag))), panel, size)
            own = {layer: shapes[layer] for layer in panel.layers if layer in shapes}
            artists |= {layer: axes.add_artist(artist_of(layer, runs, colours[layer])) for layer, runs in own.items()}
            label_curves(axes, own, colours)
        if in_legend:
            figure.legend(
                [artists[layer] for layer in in_legend.values()], list(map(_clean, in_legend)), ncols=columns,
                loc="upper left", bbox_to_anchor=at(_LEFT, legend_top), borderaxespad=0, borderpad=0, columnspacing=1.4,
            )  # fmt: skip
        colour = "#b91c1c" if chart.alarming else "#374151"
        for row, line in enumerate(reversed(note)):
            figure.text(*at(14, 8 + _LINE * row), line, size=8.5, color=colour)
    return figure
