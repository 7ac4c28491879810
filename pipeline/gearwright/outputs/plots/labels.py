"""Labels the limits of a feasible region on their curves, so that no label covers another or leaves its panel."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D
from matplotlib.textpath import text_to_path

from gearwright.model.charts import Layer, Level, Marks, Region
from gearwright.numerics.arrays import Flags, Points

__all__ = ["label_curves"]

_SIZE, _LINE = 8.5, 11.0
# A label may stand at these distances from its curve, in points, and in any of these directions.
_DISTANCES, _DIRECTIONS = np.array([9.0, 24.0, 48.0, 90.0, 150.0, 240.0]), np.exp(2j * np.pi * np.arange(12) / 12)
_ANCHORS = np.array([0.5, 0.35, 0.65, 0.2, 0.8, 0.07, 0.93])


def _on_page(axes: Axes, runs: Sequence[Points]) -> Points:
    """Return points a few pt apart along these runs, as far as they are inside the panel."""
    found = []
    for run in runs:
        points = axes.transData.transform(np.column_stack([run.real, run.imag])) @ (1, 1j)
        along = np.append(0, np.cumsum(abs(np.diff(points))))
        found.append(
            np.interp(np.linspace(0, along[-1], min(int(np.nan_to_num(along[-1]) / 5), 300) + 1), along, points)
        )
    points, box = np.concatenate(found), axes.bbox
    return np.asarray(
        points[(points.real >= box.x0) & (points.real <= box.x1) & (points.imag >= box.y0) & (points.imag <= box.y1)]
    )


def _within(middles: Points, half: complex, points: Points, reach: Points | complex = 0j) -> Flags:
    """Tell for each box, and each point or other box, whether they meet."""
    apart, room = middles[:, None] - points, half + reach
    return (abs(apart.real) < np.real(room)) & (abs(apart.imag) < np.imag(room))


def _lines(label: str) -> list[str]:
    """Break a long label into two lines of about equal length. A limit's value stays with its equals sign."""
    if len(label) <= 30:
        return [label]
    words = label.partition(" = ")[0] + " "
    at = min(
        (index for index, letter in enumerate(words) if letter == " "), key=lambda index: abs(2 * index - len(label))
    )
    return list(filter(None, [label[:at], label[at + 1 :]]))


def label_curves(axes: Axes, shapes: Mapping[Layer, Sequence[Points]], colours: Mapping[Layer, str]) -> None:
    """Write each ``Level``'s label beside its curve, with a short line to it. The figure must have 72 dots an inch."""
    if not (levels := [layer for layer in shapes if isinstance(layer, Level) and layer.label]):
        return
    drawn = {layer: _on_page(axes, runs) for layer, runs in shapes.items() if not isinstance(layer, Region)}
    ink, box, font = np.concatenate(list(drawn.values())), axes.bbox, FontProperties(size=_SIZE)
    marks = [point for layer in drawn if isinstance(layer, Marks) for point in drawn[layer]]
    taken, halves = marks, [8 + 8j] * len(marks)
    # A short curve has the fewest places for its label, so it chooses first.
    for layer in sorted((layer for layer in levels if len(drawn[layer])), key=lambda layer: len(drawn[layer])):
        lines = _lines(layer.label)
        width = max(text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
        half = complex(1.06 * width / 2 + 2, _LINE * len(lines) / 2 + 1.5)
        place, distance, way = (each.ravel() for each in np.meshgrid(_ANCHORS, _DISTANCES, _DIRECTIONS))
        # Of a curve in several pieces, the one nearest the design gets the label.
        pieces = [piece for run in shapes[layer] if len(piece := _on_page(axes, [run]))]
        curve = min(pieces, key=lambda piece: (len(piece) < 4, abs(piece - (marks[0] if marks else 0)).min()))
        anchors = curve[(place * len(curve)).astype(int)]
        ends = anchors + distance * way
        middles = ends + way / np.maximum(abs(way.real) / half.real, abs(way.imag) / half.imag)
        outside = abs(middles.real - (box.x0 + box.x1) / 2) + half.real > box.width / 2
        outside |= abs(middles.imag - (box.y0 + box.y1) / 2) + half.imag > box.height / 2
        covers = _within(middles, half, np.array(taken), np.array(halves)).any(axis=1)
        crosses = sum(
            _within(anchors + share * distance * way, 0j, np.array(taken), np.array(halves)).any(axis=1)
            for share in (0.3, 0.6, 0.9)
        )
        # The line to a label should start where no other curve could be meant.
        crowd = _within(anchors, 7 + 7j, ink).sum(axis=1)
        cost = distance + 25 * abs(place - 0.5) + 14 * _within(middles, half + 2 + 2j, ink).sum(axis=1) + 3 * crowd
        best = np.argmin(cost + 200 * crosses + 1e5 * (outside | covers))
        start, end, middle = axes.transData.inverted().transform(
            [(p[best].real, p[best].imag) for p in (anchors, ends, middles)]
        )
        axes.add_artist(
            Line2D(*zip(start, end, strict=True), color=colours[layer], lw=0.5, marker="o", ms=2, markevery=[0])
        )
        axes.text(
            middle[0], middle[1], "\n".join(lines), size=_SIZE, color=colours[layer], ha="center", va="center", zorder=5
        )
        taken, halves = [*taken, middles[best]], [*halves, half]
        ink = np.append(ink, np.linspace(anchors[best], ends[best], int(distance[best] / 5) + 1))
