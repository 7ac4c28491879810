"""One view in the making. It stands dimensions round its shape, and finds a clear place for every text.

All is in mm on paper, round the view's own origin. The part's x axis points up in every view.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gearwright.geometry.loops import Circle, Loop
from gearwright.geometry.section import plane
from gearwright.model.sheets import Callout, Size
from gearwright.numerics.arrays import Flags, Points, Reals
from gearwright.outputs.drawing.marks import (
    ARROW,
    CAPITALS,
    OVERSHOOT,
    SIZE,
    Dimension,
    Elements,
    Leader,
    Pen,
    Stroke,
    Text,
    width,
)
from gearwright.outputs.drawing.symbols import CELL, add_datum, label_of
from gearwright.outputs.drawing.units import SheetUnits

__all__ = ["Figure"]

# The distance between two dimension lines, and from the first to the part.
_SPACING = 7.0
# The room that is kept round a text, and the length of the level piece at the end of a leader.
_CLEAR, _SHOULDER = 0.5, 2.5
_LENGTHS = np.array([5, 8, 12, 16, 21, 27, 34, 42, 52, 64, 80, 100, 130, 170, 230.0])
_SLANTS = np.exp(1j * np.radians([30, 60, 120, 150, 210, 240, 300, 330]))
# To cross a line is as bad as a leader that is this much longer. To cover anything is worse than any length.
_CROSSING, _COVERING = 12.0, 1e4
_MOST_PLACES = 8


def _boxes(low: Points, high: Points, margin: float = _CLEAR) -> np.ndarray:
    return np.asarray(shapely.box(low.real - margin, low.imag - margin, high.real + margin, high.imag + margin))


def _text_box(text: Text) -> BaseGeometry:
    length = width(text.words, text.size)
    left, base = text.at.real - text.align * length, text.at.imag
    return shapely.box(left - _CLEAR, base - 0.25 * text.size, left + length + _CLEAR, base + text.size)


def _hits(shapes: Any, obstacles: Sequence[BaseGeometry]) -> Reals:
    """Return how many of the obstacles each shape meets."""
    met = shapely.STRtree(obstacles).query(shapes, predicate="intersects")[0]
    return np.bincount(met, minlength=len(shapes)).astype(float)


class Figure(Elements):
    """A view whose shape covers ``area``. A section's z runs to the right, and any other view's y to the left."""

    def __init__(self, area: BaseGeometry, scale: float, units: SheetUnits, *, is_section: bool = False) -> None:
        super().__init__()
        self.scale, self.units, self._is_section, self._area = scale, units, is_section, area
        self._lines: list[BaseGeometry] = []  # a leader may cross these, but no text may
        self._labels: list[BaseGeometry] = []  # nothing may cross these

    def paper(self, point: complex) -> complex:
        """Return where a point of the part is on the paper."""
        return 1j * self.scale * (point.conjugate() if self._is_section else point)

    @property
    def corners(self) -> tuple[complex, complex]:
        """The lower left and the upper right corner of all that is drawn."""
        left, low, right, high = shapely.total_bounds([self._area, *self._lines, *self._labels])
        return complex(left, low), complex(right, high)

    def _keep_clear(self, *points: complex) -> None:
        self._lines.append(shapely.LineString(plane(np.array(points))))

    def add_line(self, pen: Pen, *points: complex) -> None:
        super().add_line(pen, *points)
        self._keep_clear(*points)

    def add_circle(self, pen: Pen, circle: Circle) -> None:
        self.strokes.append(Stroke(circle, pen))
        points = circle.loop().flattened(0.1).points
        self._keep_clear(*points, points[0])

    def add_contours(self, shapes: Iterable[Circle | Loop]) -> None:
        """Draw contours of the part, as seen along its axis. They must lie in the view's area."""
        turn = 1j * self.scale
        self.strokes += [
            Stroke(Circle(turn * each.center, self.scale * each.radius), "OUTLINE")
            if isinstance(each, Circle)
            else Stroke(each.moved(turn, 0), "OUTLINE")
            for each in shapes
        ]

    def add_text(self, text: Text) -> None:
        self.texts.append(text)
        self._labels.append(_text_box(text))

    def add_heading(self, words: str) -> None:
        """Name the view, above all that it has."""
        left, _, right, _ = self._area.bounds
        self.add_text(Text(words, complex((left + right) / 2, self.corners[1].imag + 2.5), 3.5, 0.5))

    def _covered(self, boxes: np.ndarray, lanes: Sequence[BaseGeometry] = ()) -> Flags:
        return _hits(boxes, [self._area, *self._lines, *self._labels, *lanes]) > 0

    def _dimension_lines(self, sizes: Iterable[Size], room: float, left_out: float) -> Iterator[tuple[Size, Dimension]]:
        """Stack the dimensions on the four sides of the view, the shortest nearest."""
        left, low, right, high = self._area.bounds
        middle, reached = complex(left + right, low + high) / 2, {-1: left, 1: right, -1j: low - room, 1j: high}
        for size in sorted(sizes, key=lambda size: size.value):
            ends = self.paper(size.ends[0]), self.paper(size.ends[1])
            off = sum(ends) / 2 - middle
            side: complex = (1 if off.real > -1e-6 else -1) if size.along_x else (1j if off.imag > 1e-6 else -1j)
            reached[side] += _SPACING * (side.real + side.imag)
            through = complex(reached[side], reached[side])
            value = size.value + left_out
            words, number = self.units.dimension(size, value), self.units.length(value)
            yield size, Dimension(ends, through, size.along_x, words, value * self.units.per_mm, number)

    def _place_text(self, dimension: Dimension, lanes: Sequence[BaseGeometry], *, boxed: bool) -> Dimension:
        """Put a dimension's text beside the middle of its line, or else beyond one end, as near as it is clear."""
        along = 1j if dimension.upright else 1
        start, end = sorted(dimension.line, key=lambda point: (point / along).real)
        half = complex(width(dimension.text) / 2 + 0.7 * boxed, CAPITALS * SIZE / 2 + 0.7 * boxed)
        length = abs(end - start)
        beyond = length / 2 + half.real + np.arange(1.5 + ARROW * dimension.is_narrow, 300, 2)
        shifts = np.append(0, np.column_stack([beyond, -beyond]))
        middles = (start + end) / 2 + along * (shifts + 1j * (half.imag + 0.95))
        # The line runs on under a text that stands beyond its end.
        fars = (start + end) / 2 + along * (shifts + np.sign(shifts) * half.real)
        tails = np.column_stack([np.where(shifts > 0, end, start), fars])
        half = complex(half.imag, half.real) if dimension.upright else half
        boxes, best = _boxes(middles[:1] - half, middles[:1] + half), 0
        if self._covered(boxes, lanes)[0]:
            boxes = _boxes(middles - half, middles + half)
            best = int(
                (2 * self._covered(boxes, lanes) + _hits(shapely.linestrings(plane(tails)), self._labels)).argmin()
            )
        if best:
            self.add_line("THIN", *tails[best])
        if boxed:
            self.add_box("THIN", middles[best] - half, 2 * half)
        self._labels.append(boxes[best])
        return dimension._replace(text_at=complex(middles[best]))

    def add_sizes(self, sizes: Iterable[Size], room: float = 0.0, left_out: float = 0.0) -> None:
        """Dimension the view, with ``room`` kept free under it. A broken view has ``left_out`` of each size."""
        found = list(self._dimension_lines(sizes, room, left_out))
        for _, dimension in found:
            first, second = dimension.line
            past = 2 * ARROW * (second - first) / abs(second - first) * dimension.is_narrow
            self._keep_clear(first - past, second + past)
            for end, foot in zip(dimension.ends, dimension.line, strict=True):
                self._keep_clear(end, foot + OVERSHOOT * (foot - end) / abs(foot - end))
        # Level texts come first, and stay out of the lanes in which the upright lines may have to run on.
        lanes = [shapely.LineString([(each.through.real, y) for y in (-1e4, 1e4)]) for _, each in found if each.upright]
        for size, each in sorted(found, key=lambda pair: pair[1].upright):
            self.dimensions.append(self._place_text(each, () if each.upright else lanes, boxed=size.role == "exact"))
        for size, dimension in found:
            if size.datum:
                first, second = dimension.line
                way = (second - first) / abs(second - first)
                self._add_datum(size.datum, np.array([first, second]), np.array([-way, way]), np.zeros(2))

    def _best(self, lines: Points, low: Points, high: Points, costs: Reals) -> int:
        """Return which of some leaders is best. Each has a row of points, and a label between two corners."""
        best, least = 0, np.inf
        # Most are more costly than the best even before they are looked at.
        for some in np.array_split(np.argsort(costs, kind="stable"), len(costs) // 100 + 1):
            if costs[some[0]] >= least:
                break
            paths = shapely.linestrings(plane(lines[some]))
            covers = self._covered(_boxes(low[some], high[some], 2 * _CLEAR)) + _hits(paths, self._labels)
            total = costs[some] + _COVERING * covers + _CROSSING * _hits(paths, self._lines)
            if total.min() < least:
                best, least = int(some[total.argmin()]), total.min()
        self._labels.append(_boxes(low[[best]], high[[best]])[0])
        self._keep_clear(*lines[best])
        return best

    def _add_datum(self, letter: str, feet: Points, ways: Points, costs: Reals) -> int:
        """Stand a datum on the best of some feet, and return which."""
        which, length = (each.ravel() for each in np.meshgrid(np.arange(len(feet)), _LENGTHS - 1))
        ends = feet[which] + ways[which] * length
        middles, half = ends + ways[which] * CELL / 2, CELL / 2 * (1 + 1j)
        best = self._best(np.column_stack([feet[which], ends]), middles - half, middles + half, costs[which] + length)
        drawn = Elements()
        add_datum(drawn, letter, feet[which[best]], ends[best])
        self.add(drawn, 0)
        return int(which[best])

    def _anchors(self, callout: Callout) -> Iterator[tuple[complex, complex, complex]]:
        """Yield where a leader may start, the way that it leaves, and the point of the part that it stands for."""
        places = callout.places[:: -(-len(callout.places) // _MOST_PLACES)]
        feet = np.array([foot for each in self.dimensions for foot in each.line] or [np.inf])
        for place in places:
            at = self.paper(place)
            if not callout.normal:
                yield from ((at + way * callout.radius * self.scale, way, at) for way in _SLANTS)
            elif callout.view != "section":
                way = callout.normal * at / abs(at)
                yield at + way * callout.radius * self.scale, way, at
            else:
                way = 1j * complex(callout.normal).conjugate()
                # It may stand on a line that extends the surface. In line with a dimension it would mean the axis.
                slid = (at + 1j * way * side * slide for slide, side in product(np.arange(3.0, 70, 3), (1, -1)))
                yield from ((each, way, at) for each in (at, *slid) if abs(feet - each).min() > 2.5)

    def add_callout(self, callout: Callout) -> complex:
        """Put a callout where its leader is short and its label covers nothing. Return its place on the paper."""
        starts, ways, origins = np.array(list(self._anchors(callout))).T
        on_extension = callout.view == "section" and bool(callout.normal)
        # A leader should come from outside the part where it can.
        outside = starts + 2 * ways
        costs = 2 * _CROSSING * shapely.contains_xy(self._area, outside.real, outside.imag)
        if on_extension:
            # A point that has slid along the part itself might have left its surface.
            inside = shapely.dwithin(self._area, shapely.points(plane(starts)), 2) & (starts != origins)
            crosses = _hits(shapely.linestrings(plane(np.column_stack([origins, starts + 1e-9]))), self._labels)
            costs += 0.4 * abs(starts - origins) + _COVERING * (inside + crosses)
        if callout.datum and not callout.frame:
            chosen = self._add_datum(callout.datum, starts, ways, costs)
        else:
            chosen = self._add_label(callout, starts, ways, costs)
        if on_extension and (slide := starts[chosen] - origins[chosen]):
            self.add_line("THIN", origins[chosen], starts[chosen] + 2 * slide / abs(slide))
        return complex(origins[chosen])

    def _add_label(self, callout: Callout, starts: Points, ways: Points, costs: Reals) -> int:
        label = label_of(callout, self.units)
        which, length, side = (each.ravel() for each in np.meshgrid(np.arange(len(starts)), _LENGTHS, (1, -1)))
        onward = side * ways[which].real > -1e-6
        which, length, side = which[onward], length[onward], side[onward]
        elbows = starts[which] + ways[which] * length
        joints = elbows + side * _SHOULDER
        lefts = joints - label.width * (side < 0)
        # Words may be wider than the frame under them.
        over = max(width(self.units.words(callout.words)) - label.width, 0) / 2
        low, high = lefts + complex(-over, label.low), lefts + complex(label.width + over, label.high)
        lines = np.column_stack([starts[which], elbows, joints])
        # A leader must not run through those words on its way up or down.
        through = (over > _SHOULDER - 1) & (ways[which].imag < 0) & (abs(ways[which].real) < 0.95)
        best = self._best(lines, low, high, costs[which] + length + _COVERING * through)
        self.leaders.append(Leader(lines[best]))
        self.add(label.elements, lefts[best])
        return int(which[best])
