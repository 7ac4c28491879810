"""Turns each layer of a chart into a matplotlib artist, in a colour that means one thing."""

from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.colors import to_hex, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from gearwright.model.charts import Layer, Level, Line, Marks, Region, Shape
from gearwright.numerics.arrays import Points

__all__ = ["artist_of", "colours_of", "polylines"]

_TONES = {
    "wheel_1": "#1f6fb2",
    "wheel_2": "#c9781a",
    "guide": "#6b7280",
    "accent": "#c026a3",
    "good": "#178552",
    "warning": "#a87b00",
    "bad": "#d11f1f",
}
# These mean nothing by themselves, and are unlike the tones above.
_SPARE = ("#5b21b6", "#0e9bb0", "#111111", "#8c564b", "#7a9a01", "#e377c2", "#393b79")


def colours_of(layers: Sequence[Layer]) -> dict[Layer, str]:
    """Return each layer's colour. Where two entries of the legend ask for the same, the later one gets a spare one."""
    asked = {
        layer: _SPARE[layer.tone % len(_SPARE)] if isinstance(layer.tone, int) else _TONES[layer.tone]
        for layer in layers
    }
    spare = (colour for colour in _SPARE if colour not in asked.values())
    of_label: dict[str, str] = {}
    for layer in layers:
        if isinstance(layer, Region) and layer.shade is not None:
            asked[layer] = to_hex(colormaps["YlOrRd"](0.08 + 0.87 * layer.shade))
        # A limit is labelled on its curve, and its colour says whether the design fails or warns beyond it.
        if layer.label and not isinstance(layer, Level):
            if layer.label not in of_label:
                of_label[layer.label] = next(spare, asked[layer]) if asked[layer] in of_label.values() else asked[layer]
            asked[layer] = of_label[layer.label]
    return asked


def polylines(layer: Layer) -> list[Points]:
    """Return what a layer shows, as runs of points. There are none if it shows nothing."""
    if isinstance(layer, Shape):
        return layer.polygons
    if isinstance(layer, Line | Marks):
        points = np.ravel(layer.points)
        return [np.where(np.isfinite(points), points, np.nan)] if np.isfinite(points).any() else []
    if not (layer.margin >= 0).any():
        return []
    contours = contourpy.contour_generator(
        layer.grid.real, layer.grid.imag, np.ma.masked_invalid(layer.margin),
        line_type="Separate", fill_type="ChunkCombinedOffset",
    )  # fmt: skip
    if isinstance(layer, Level):
        return [np.asarray(line) @ (1, 1j) for line in contours.lines(0)]
    areas: Any = contours.filled(0, np.inf)
    (corners,), (starts,) = areas
    return [] if corners is None else np.split(corners @ (1, 1j), starts[1:-1])


def artist_of(layer: Layer, runs: Sequence[Points], colour: str) -> Artist:
    if isinstance(layer, Shape | Region):
        closed = (Path(np.column_stack([run.real, run.imag])[[*range(len(run)), 0]], closed=True) for run in runs)
        if isinstance(layer, Shape):
            return PathPatch(Path.make_compound_path(*closed), facecolor=to_rgba(colour, 0.3), edgecolor=colour, lw=0.7)
        opacity = 0.18 if layer.shade is None else 1.0
        return PathPatch(Path.make_compound_path(*closed), facecolor=to_rgba(colour, opacity), lw=0)
    points = np.concatenate([np.append(run, complex(np.nan, np.nan)) for run in runs])
    if isinstance(layer, Marks):
        size = 2 if layer.small else 5.5
        return Line2D(points.real, points.imag, color=colour, ls="", marker="o", ms=size, mew=0, zorder=4)
    width = 0.4 if isinstance(layer, Line) and layer.thin else 0.9 if layer.tone == "guide" else 1.3
    return Line2D(points.real, points.imag, color=colour, lw=width, ls="--" if layer.dashed else "-")
