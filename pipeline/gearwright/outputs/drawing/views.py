"""Draws the two main views of a part: its face, and beside it the section along its axis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.section import AxialSection, axial_section, lines_of, plane
from gearwright.geometry.solid import Solid
from gearwright.model.sheets import Callout, Datasheet, Phrase, Size, View
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.figure import Figure
from gearwright.outputs.drawing.marks import Hatch, Leader, Stroke, Text
from gearwright.outputs.drawing.units import SheetUnits

__all__ = ["MainViews", "reach_of"]

# The letter of the cutting plane. A and B are the datums.
_CUT = "C"
# On paper: the longest rack that is drawn whole, each of the three pieces of a longer one, and the gaps between them.
_LONGEST, _PIECE, _BREAK = 150.0, 38.0, 3.0


def reach_of(shape: Circle | Loop) -> float:
    """Return the greatest distance of a contour from the axis."""
    if isinstance(shape, Circle):
        return abs(shape.center) + shape.radius
    return float(np.abs(shape.divided(np.full(len(shape.points), 2)).points).max())


@dataclass(frozen=True, eq=False)
class MainViews:
    """The face is seen from +z, and the section from +y, so both show the part's +x at the top."""

    part: Part
    data: Datasheet
    units: SheetUnits

    @cached_property
    def solid(self) -> Solid:
        return self.data.solid or Solid.of(self.part)

    @cached_property
    def section(self) -> AxialSection | None:
        return axial_section(self.solid) if self.part.width or self.data.solid else None

    @cached_property
    def _contours(self) -> list[Circle | Loop]:
        """What is seen from +z. Pins that lie in seats are left out, as they are parts of their own."""
        layers = [
            (level + part.stations[-1], (replace(part, pins=()) if part.outline else part).contours, part.ring)
            for part, level in self.solid.sections
        ]
        layers += [(step.imag.max(), [Circle(0j, float(step.real.max()))], False) for step in self.solid.blank.steps]
        seen, hidden_within = [*self.solid.holes, *self.part.marks], 0.0
        for index, (_, shapes, ring) in enumerate(sorted(layers, key=lambda layer: -layer[0])):
            # The part's own outline is always drawn, even behind a hub that is larger.
            seen += [
                each for each in shapes if each is self.part.outline or not index or reach_of(each) > hidden_within
            ]
            if shapes and not ring:
                hidden_within = max(hidden_within, float(np.abs(shapes[0].loop().points).min()))
        return seen

    @cached_property
    def extent(self) -> complex:
        """The width and the height of the face view at full size."""
        if self.part.rack and self.part.outline:
            return complex(np.ptp(self.part.outline.points.imag), np.ptp(self.part.outline.points.real))
        return 2 * max([*map(reach_of, self._contours), *(size / 2 for size in self.data.circles)]) * (1 + 1j)

    def largest_scale(self, room: complex) -> float:
        """Return a scale above which the views cannot fit in this room, or would be of no more use."""
        (low, high), size = self.solid.ends, self.extent
        upright = (room.imag - 30) / size.imag
        if not (self.data.teeth and (pitch := self.data.teeth.rack_pitch)):
            return min(upright, (room.real - 40) / (size.real + high - low))
        # A rack is drawn whole while its teeth can be made out, and otherwise broken.
        whole = _LONGEST / size.real
        beside = max(room.real - _LONGEST, 10) / (high - low or 1e-3)
        return min(upright, beside, 40 / pitch, whole if whole * pitch > 8 else 12 / pitch)

    def _sizes(self, view: View) -> list[Size]:
        return [size for size in self.data.sizes.values() if size.view == view]

    def _callouts(self, view: View) -> list[Callout]:
        return [callout for callout in self.data.callouts if callout.view == view]

    def mark_notes(self) -> Iterator[Phrase]:
        """Say how deep each timing mark is, and where."""
        for center, _ in self.part.marks:
            drilled = [each for each in self.solid.drillings if each.axis == "z" and complex(*each.start[:2]) == center]
            words, sizes = "The mark is ", []
            if self.section and drilled:
                words += f"{{}} deep, on {'both faces' if len(drilled) > 1 else 'face B'}, "
                sizes.append(drilled[0].start[2] + drilled[0].length)
            if self.part.rack and self.part.outline:
                points = self.part.outline.points
                sizes += [center.real - points.real.min(), points.imag.max() - center.imag]
                yield Phrase(words + "{} from the back and {} from the left end.", sizes)
            else:
                angle = round(float(np.angle(center, deg=True)), 2) % 360
                where = f"{angle:g}° anticlockwise of the top" if angle else "at the top"
                yield Phrase(f"{words}{{}} from the axis and {where}.", [*sizes, abs(center)])

    def _round_face(self, scale: float) -> Figure:
        radius = scale * self.extent.real / 2
        area: BaseGeometry = shapely.Point(0, 0).buffer(radius + 0.1, quad_segs=32)
        if self.part.ring and self.part.outline and self.data.teeth:
            area -= shapely.Point(0, 0).buffer(scale * self.data.teeth.tip - 0.1)
        figure = Figure(area, scale, self.units)
        figure.add_contours(self._contours)
        for way in (1, 1j):
            figure.add_line("CENTRE", -way * (radius + 3), way * (radius + 3))
        for size in self.data.circles:
            figure.add_circle("CENTRE", Circle(0j, scale * size / 2))
        return figure

    def _rack_face(self, scale: float) -> Figure:
        """Draw a rack with its length. Of a long one, only the ends and the middle are drawn."""
        assert self.part.outline
        points = 1j * scale * self.part.outline.points
        (left, right), (low, high) = ((each.min(), each.max()) for each in (points.real, points.imag))
        is_broken, step = right - left > _LONGEST + 1e-6, _PIECE + _BREAK
        start, end = (-step - _PIECE / 2, step + _PIECE / 2) if is_broken else (left, right)
        figure = Figure(shapely.box(start, low, end, high), scale, self.units)
        figure.add_contours(self.part.marks if is_broken else self._contours)
        if is_broken:
            flat = 1j * scale * self.part.outline.flattened(0.005 / scale).points
            outline = shapely.LinearRing(plane(flat))
            for middle, shown in ((left + _PIECE / 2, -step), (0, 0), (right - _PIECE / 2, step)):
                half = _PIECE / 2 + 1e-6
                piece = shapely.line_merge(
                    shapely.clip_by_rect(outline, middle - half, low - 1, middle + half, high + 1)
                )
                figure.strokes += [Stroke(line + shown - middle, "OUTLINE") for line in lines_of(piece)]
            level = (low + min(0, high) - 0.3 * (high - low)) / 2
            zigzag = np.array([1j * (low - 2), 1j * level - 1j, 1j * level - 0.8 - 0.4j, 1j * level + 0.8 + 0.4j])
            for edge in (_PIECE / 2, _PIECE / 2 + _BREAK):
                for side in (1, -1):
                    figure.add_line("THIN", *side * edge + np.append(zigzag, [1j * level + 1j, 1j * (high + 2)]))
        figure.add_line("CENTRE", start - 3, end + 3)
        corners = complex(low, -start) / scale, complex(low, -end) / scale
        self._add_cutting_plane(figure, low, high)
        figure.add_sizes(
            [Size("face", corners, along_x=False)], 7 * bool(self.section), (right - left - end + start) / scale
        )
        return figure

    def _add_cutting_plane(self, figure: Figure, low: float, high: float) -> None:
        for height, sense in ((low - 3, -1), (high + 3, 1)) if self.section else ():
            figure.add_line("FRAME", 1j * height, 1j * (height + 3 * sense))
            tip = 1j * (height + 1.5 * sense)
            figure.add_line("THIN", tip, tip - 5)
            figure.leaders.append(Leader(np.array([tip, tip - 5])))
            figure.add_text(Text(_CUT, tip - 5.8 - 1.2j, 3.5, 1))

    def face(self, scale: float, enlarged: Callout | None) -> Figure:
        """Draw the face. ``enlarged`` names the teeth of which one has a view of its own."""
        figure = self._rack_face(scale) if self.part.rack else self._round_face(scale)
        if not self.part.rack:
            self._add_cutting_plane(figure, -scale * self.extent.real / 2, scale * self.extent.real / 2)
        sizes, callouts = self._sizes("face"), self._callouts("face")
        callouts += [Callout("face", [at], Phrase("mark Ø{}", [2 * size]), radius=size) for at, size in self.part.marks]
        if not self.section:
            # Without a section, its sizes stand beside the face.
            edge = self._right_end(scale) if self.part.rack else 0
            sizes += [
                size._replace(ends=(size.ends[0].real + edge, size.ends[1].real + edge))
                for size in self._sizes("section")
            ]
            callouts += [
                each._replace(places=[place.real + edge for place in each.places]) for each in self._callouts("section")
            ]
        figure.add_sizes(sizes)
        if enlarged:
            center = figure.add_callout(enlarged)
            figure.add_circle("THIN", Circle(center, scale * enlarged.radius))
        for callout in callouts:
            figure.add_callout(callout)
        return figure

    def _right_end(self, scale: float) -> complex:
        """Return the point of a rack's datum line at which its view ends on the right."""
        assert self.part.outline
        if scale * self.extent.real > _LONGEST + 1e-6:
            return -1j * (1.5 * _PIECE + _BREAK) / scale
        return 1j * float(self.part.outline.points.imag.min())

    def _chamfer_callouts(self, section: AxialSection) -> Iterator[Callout]:
        sides = [pair for line in lines_of(section.cut | section.teeth) for pair in pairwise(line.tolist())]
        slanted = [
            (start + end) / 2 for start, end in sides if min(abs((end - start).real), abs((end - start).imag)) > 1e-5
        ]
        if (size := self.part.finish.chamfer) and slanted:
            count = len(self.solid.blank.chamfers)
            yield Callout("section", slanted, Phrase("{} × 45°" + (f", {count} edges" if count > 1 else ""), [size]))

    def cut(self, scale: float) -> Figure | None:
        """Draw the section, if the part has a width."""
        if not (section := self.section):
            return None

        def on_paper(points: Points) -> Points:
            return 1j * scale * points.conjugate()

        area = shapely.transform(section.silhouette, lambda points: scale * points[:, ::-1])
        figure, (low, high) = Figure(area, scale, self.units, is_section=True), self.solid.ends
        edges = [section.cut.boundary, section.teeth.boundary, section.silhouette.boundary]
        edges += [shapely.LineString(plane(edge)) for edge in section.edges]
        drawn = shapely.line_merge(shapely.union_all(edges, grid_size=1e-5))
        figure.strokes += [Stroke(on_paper(line), "OUTLINE") for line in lines_of(drawn)]
        if rings := lines_of(section.cut):
            figure.hatches.append(Hatch([on_paper(ring) for ring in rings]))
        for level in (0, *(side * size / 2 for size in self.data.circles for side in (1, -1))):
            # Each ends where the part does at its own level.
            across = lines_of(section.silhouette & shapely.LineString([(level, low), (level, high)]))
            heights = np.concatenate(across).imag if across else np.array([low, high])
            figure.add_line(
                "CENTRE", *on_paper(level + 1j * np.array([heights.min(), heights.max()])) + np.array([-2, 2])
            )
        for height, size in self.data.threads:
            crests = [[(0, height + side * size / 2), (self.extent.real, height + side * size / 2)] for side in (1, -1)]
            if lines := lines_of(section.cut & shapely.MultiLineString(crests)):
                figure.strokes += [Stroke(on_paper(line), "THIN") for line in lines]
                depths = np.concatenate(lines).real
                figure.add_line("CENTRE", *on_paper(np.array([depths.min() - 1 / scale, depths.max()]) + 1j * height))
        figure.add_sizes(self._sizes("section"))
        for callout in (*self._callouts("section"), *self._chamfer_callouts(section)):
            figure.add_callout(callout)
        figure.add_heading(f"{_CUT}–{_CUT}")
        return figure
