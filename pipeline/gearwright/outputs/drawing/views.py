"""Draws the views of a part, with their dimensions: the main view with its section, and one enlarged tooth."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from gearwright.geometry.loops import Circle, Part
from gearwright.model.sheets import Datasheet
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.marks import ARROW, OVERSHOOT, SIZE, Dimension, Sheet, Stroke, Text, width

__all__ = ["Detail", "MainView", "scale_name", "standard_scale"]

# The distance between two dimension lines, and from the first to the part, in mm on paper.
_SPACING = 7.0
_HATCH_SPACING = 2.0


def standard_scale(most: float) -> float:
    """Return the largest scale of ISO 5455 that is no larger than ``most``."""
    power = 10 ** np.floor(np.log10(most) + 1e-9)
    return float(power * max(digit for digit in (1, 2, 5) if digit * power <= most * (1 + 1e-9)))


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


@dataclass(frozen=True, eq=False)
class _View:
    """What all views share: the part's extent, and the adding of dimensions. A rack is drawn with its teeth up."""

    part: Part
    data: Datasheet

    @property
    def _is_rack(self) -> bool:
        return bool(self.data.rack_pitch)

    @cached_property
    def _shown(self) -> Part:
        """The part as it is drawn. Pins that lie in seats are left out, as they are parts of their own."""
        if self._is_rack:
            return self.part.moved(1j, 0)
        return replace(self.part, pins=()) if self.part.outline else self.part

    @cached_property
    def _box(self) -> tuple[complex, complex]:
        if self._is_rack and (outline := self._shown.outline):
            points = outline.points
            return complex(points.real.min(), points.imag.min()), complex(points.real.max(), self.data.sizes["tip"])
        radius = max(float(np.abs(shape.loop().points).max()) for shape in self._shown.contours)
        radius = max(radius, *(size / 2 for size in self.data.sizes.values()))
        return -radius * (1 + 1j), radius * (1 + 1j)

    def _dimension(
        self,
        sheet: Sheet,
        ends: tuple[complex, complex],
        through: complex,
        scale: float,
        words: str = "<>",
        *,
        upright: bool,
    ) -> bool:
        """Add a dimension. Return whether its text had to go beyond the line, for lack of room between the arrows."""
        along = 1j if upright else 1
        length = abs(((ends[1] - ends[0]) / along).real)
        if self.data.inches:
            words += f" [{length / scale / 25.4:.4f}]"
        dimension = Dimension(ends, through, upright, words, length / scale, 0j)
        middle, aside = sum(dimension.line) / 2, 1j * along
        if beyond := width(dimension.text) > length - 2:
            outward = np.sign(((through - ends[0]) / aside).real)
            middle += outward * aside * (OVERSHOOT + 0.7 * SIZE)
        else:
            middle += aside * 0.7 * SIZE
        sheet.dimensions.append(dimension._replace(text_at=complex(middle)))
        return beyond


class Detail(_View):
    """The enlarged view of one tooth or pin."""

    @cached_property
    def _tooth(self) -> Points:
        """The points of one tooth from mid-gap to mid-gap, turned to point up, with its tip at 0."""
        part, sizes = self.part, self.data.sizes
        if not part.outline:
            return np.asarray(part.pins[0].radius * (np.exp(2j * np.pi * np.linspace(0, 1, 97)) - 1j))
        points = part.outline.flattened(float(part.outline.lengths.sum()) / self._teeth / 4000).points
        if self._is_rack:
            near = (abs(points.imag) <= 0.51 * self.data.rack_pitch) & (points.real > sizes["root"] - 1e-6)
        else:
            near = abs(np.angle(points)) <= 1.02 * np.pi / part.repeats
        # The long segment across a gap's bottom may end beyond its middle.
        near |= np.roll(near, 1) | np.roll(near, -1)
        start = int(np.flatnonzero(near & ~np.roll(near, 1))[0]) if not near.all() else 0
        tooth = np.roll(points, -start)[: near.sum()] * (-1j if part.ring else 1j)
        reach = 0.6 * self.data.rack_pitch or np.inf
        tooth = tooth.real.clip(-reach, reach) + 1j * tooth.imag
        return np.asarray(tooth - 1j * tooth.imag[abs(tooth.real).argmin()])

    @property
    def _teeth(self) -> float:
        return (self._box[1] - self._box[0]).real / self.data.rack_pitch if self._is_rack else self.part.repeats

    @property
    def _depth(self) -> float:
        """The depth of a tooth; 0 for a pin."""
        sizes = self.data.sizes
        return 0.0 if self.part.pins else abs(sizes["tip"] - sizes["root"]) / (1 if self._is_rack else 2)

    def scale_within(self, room: complex) -> float:
        tooth, room = np.append(self._tooth, -1j * self._depth), room - complex(36, 22)
        return standard_scale(min(room.real / np.ptp(tooth.real), room.imag / np.ptp(tooth.imag)))

    def draw(self, sheet: Sheet, corner: complex, room: complex) -> None:
        scale, tooth, data = self.scale_within(room), self._tooth, self.data
        depth, lowest = self._depth, min(tooth.imag.min(), -self._depth)
        middle = complex(tooth.real.min() + tooth.real.max(), lowest + tooth.imag.max()) / 2
        tip = corner + room / 2 - 5j - scale * middle
        sheet.strokes.append(Stroke(tip + scale * tooth, "OUTLINE"))
        top, bottom = tip + 1j * scale * tooth.imag.max(), tip + 1j * scale * lowest
        side = scale * tooth.real.max()
        sheet.add_line("CENTRE", top + 2j, bottom - 2j)
        sheet.texts.append(Text(f"Z ({scale_name(scale)})", top + 1j * (_SPACING + 5.5), 3.5, 0.5))
        if not self.part.outline or self.part.pins:
            size = scale * self.part.pins[0].radius
            center = tip + 1j * size * (1 if self.part.outline else -1)
            self._dimension(sheet, (center - size, center + size), top + 1j * _SPACING, scale, "Ø<>", upright=False)
            return
        reach = 0 if self._is_rack else scale * data.sizes["root"] / 2 * np.sin(np.pi / self.part.repeats)
        self._dimension(sheet, (tip, tip - 1j * scale * depth), tip + max(side, reach) + _SPACING, scale, upright=True)
        if not self._is_rack:
            sense, radius = -1 if self.part.ring else 1, data.sizes["root"] / 2
            arc = sense * 1j * radius * (np.exp(1j * np.pi / self.part.repeats * np.linspace(-1, 1, 25)) - 1)
            sheet.strokes.append(Stroke(tip + scale * (arc - 1j * depth), "THIN"))
        if data.chord:
            half, level = scale * data.chord[0] / 2, tip - 1j * scale * data.chord[1]
            self._dimension(sheet, (level - half, level + half), top + 1j * _SPACING, scale, upright=False)
            self._dimension(sheet, (tip, level - half), tip - side - _SPACING, scale, upright=True)

    def mark(self, sheet: Sheet) -> None:
        """Draw a circle in the main view round the tooth that is enlarged."""
        sizes, scale = self.data.sizes, sheet.scale
        middle = sizes.get("reference", sizes["tip"]) / 2
        radius = float(np.clip(0.55 * scale * max(np.ptp(self._tooth.real), np.ptp(self._tooth.imag)), 1.5, 5))
        # On a rack, the middle tooth is where the section is taken.
        center = sheet.origin + scale * (self.data.rack_pitch if self._is_rack else middle)
        sheet.strokes.append(Stroke(Circle(center, radius), "THIN"))
        out = max(radius, scale * self._box[1].real - (center - sheet.origin).real)
        place = center + (1j * (scale * sizes["tip"] + 2) + 3 if self._is_rack else out + 1 + 2j)
        sheet.texts.append(Text("Z", place, 3.5, 0))


class MainView(_View):
    """The view along the part's axis, with its section on the right."""

    @property
    def _spans(self) -> list[tuple[float, float, str]]:
        """The upright dimensions beside the section, the shortest first."""
        sizes = self.data.sizes
        if self._is_rack:
            return [(self._box[0].imag, sizes[name], "<>") for name in ("reference", "tip")]
        diameters = {round(size, 6) for size in (*sizes.values(), *(circle for circle, _ in self.data.hole_circles))}
        return [(-size / 2, size / 2, "Ø<>") for size in sorted(diameters)]

    @property
    def _margins(self) -> complex:
        """The width and height of paper that dimensions and labels take."""
        return complex((32 if self.part.width else 22) + (_SPACING + 2) * len(self._spans), 38)

    def scale_within(self, room: complex) -> float:
        size, room = self._box[1] - self._box[0] + (self.part.width or 0), room - self._margins
        return standard_scale(min(room.real / size.real, room.imag / size.imag))

    def _view(self, sheet: Sheet) -> None:
        at, scale, data = sheet.origin, sheet.scale, self.data
        low, high = (at + scale * corner for corner in self._box)
        for shape in self._shown.contours:
            if isinstance(shape, Circle):
                sheet.strokes.append(Stroke(Circle(at + scale * shape.center, scale * shape.radius), "OUTLINE"))
            else:
                sheet.strokes.append(Stroke(shape.moved(scale, at), "OUTLINE"))
        sheet.add_line("CENTRE", complex(low.real - 3, at.imag), complex(high.real + 3, at.imag))
        if self._is_rack:
            self._dimension(sheet, (low, complex(high.real, low.imag)), low - 2j * _SPACING, scale, upright=False)
            return
        sheet.add_line("CENTRE", complex(at.real, low.imag - 3), complex(at.real, high.imag + 3))
        circles = [*(circle for circle, _ in data.hole_circles), *filter(None, [data.sizes.get("reference")])]
        sheet.strokes += [Stroke(Circle(at, scale * size / 2), "CENTRE") for size in circles]
        if data.across_bore:
            start = at - scale * data.sizes["bore"] / 2
            end = start + scale * data.across_bore[0]
            self._dimension(sheet, (start, end), low - 2j * _SPACING, scale, "<>" + data.across_bore[1], upright=False)
            if data.keyway_width:
                half = 0.5j * scale * data.keyway_width[0]
                self._dimension(
                    sheet, (end - half, end + half), low - _SPACING, scale, "<>" + data.keyway_width[1], upright=True
                )

    def _section_bands(self) -> Iterator[tuple[float, float, bool]]:
        """Yield the section's bands from the bottom or the axis, each with whether it is hatched. Teeth never are."""
        sizes, part = self.data.sizes, self.part
        if self._is_rack:
            yield from ((self._box[0].imag, sizes["root"], True), (sizes["root"], sizes["tip"], False))
            return
        if not part.outline:
            pin = part.pins[0]
            yield abs(pin.center) - pin.radius, abs(pin.center) + pin.radius, False
            return
        radii = np.abs(part.outline.divided(np.full(len(part.outline.points), 2)).points)
        low, high = float(radii.min()), float(radii.max())
        yield low, high, False
        inner, outer = (high, max(sizes.get("rim", 0) / 2, high)) if part.ring else (sizes.get("bore", 0) / 2, low)
        holes = [(circle / 2 - size / 2, circle / 2 + size / 2) for circle, size in self.data.hole_circles]
        for start, end in pairwise(sorted({inner, outer, *(edge for hole in holes for edge in hole)})):
            yield start, end, not any(low < (start + end) / 2 < high for low, high in holes)

    def _section(self, sheet: Sheet, left: float, thickness: float) -> None:
        axis, scale, right = sheet.origin.imag, sheet.scale, left + thickness
        bands = list(self._section_bands())
        bands += [] if self._is_rack else [(-end, -start, solid) for start, end, solid in bands]
        for start, end, solid in bands:
            low, high = axis + scale * start, axis + scale * end
            for offset in (
                _HATCH_SPACING * np.arange(np.ceil((low - thickness) / _HATCH_SPACING), high / _HATCH_SPACING)
                if solid
                else ()
            ):
                x = np.clip([low - offset, high - offset], 0, thickness)
                sheet.strokes.append(Stroke(left + x + 1j * (offset + x), "THIN"))
        levels = sorted({axis + scale * edge for band in bands for edge in band[:2] if edge or self._is_rack})
        for level in levels:
            sheet.add_line("OUTLINE", complex(left, level), complex(right, level))
        for side in (left, right):
            for start, end in [(levels[0], levels[-1])] if self.part.outline else (levels[:2], levels[2:]):
                sheet.add_line("OUTLINE", complex(side, start), complex(side, end))
        diameters = [0.0]
        if not self._is_rack:
            diameters += [self.data.sizes.get("reference", 0), *(size for size, _ in self.data.hole_circles)]
        for level in {axis + sense * scale * size / 2 for size in diameters for sense in (1, -1)}:
            sheet.add_line("CENTRE", complex(left - 2, level), complex(right + 2, level))
        top = complex(left, levels[-1])
        self._dimension(sheet, (top, top + thickness), top + 1j * _SPACING, scale, upright=False)
        sheet.texts.append(Text("A–A", top + thickness / 2 + 1j * (_SPACING + 6), 3.5, 0.5))
        below, above = (sheet.origin + scale * corner for corner in self._box)
        # The letters keep clear of the extension line that runs down beside them.
        beside = scale * (self.data.sizes["bore"] / 2 if self.data.across_bore else -self._box[0].real * self._is_rack)
        tail = beside + 0.5 if 4.5 < beside < 9 else 5
        for height, sense in ((below.imag - 3, -1), (above.imag + 3, 1)):
            foot = complex(sheet.origin.real, height)
            sheet.add_line("FRAME", foot, foot + 3j * sense)
            # Seen from the left, as a section on the right is in first-angle projection.
            tip = foot + 1.5j * sense
            sheet.add_line("THIN", tip - tail, tip, tip - ARROW + 0.5j, tip - ARROW - 0.5j, tip)
            sheet.texts.append(Text("A", tip - tail - 0.5 - 1.2j, 3.5, 1))

    def draw(self, sheet: Sheet, corner: complex, room: complex) -> None:
        """Draw the view and its section in the middle of this room, at the sheet's scale."""
        (low, high), scale = self._box, sheet.scale
        thickness = scale * (self.part.width or 0)
        used = scale * (high - low) + thickness + self._margins
        sheet.origin = corner + (room - used) / 2 + complex(13, 20) - scale * low
        self._view(sheet)
        edge = sheet.origin.real + scale * high.real
        start = edge if self._is_rack else sheet.origin.real
        if thickness:
            self._section(sheet, edge + 14, thickness)
            start, across = edge + 14 + thickness, sheet.dimensions[-1]
            edge = max(start, across.text_at.real + width(across.text) / 2 - 3)
        self._stack_dimensions(sheet, start, edge + _SPACING + (0 if thickness else 6))

    def _stack_dimensions(self, sheet: Sheet, start: float, place: float) -> None:
        """Add the upright dimensions side by side. Text that an extension line would cross is lifted above them all."""
        axis, scale = sheet.origin.imag, sheet.scale
        spans = [(axis + scale * bottom, axis + scale * top, words) for bottom, top, words in self._spans]
        for index, (bottom, top, words) in enumerate(spans):
            ends = complex(start, bottom), complex(start, top)
            beyond = self._dimension(sheet, ends, complex(place), sheet.scale, words, upright=True)
            last = sheet.dimensions[-1]
            half = width(last.text) / 2 + 0.5
            if any(abs(level - last.text_at.imag) < half for longer in spans[index + 1 :] for level in longer[:2]):
                middle = spans[-1][1] + 2 * ARROW + half
                sheet.dimensions[-1] = last._replace(text_at=complex(place - 0.7 * SIZE, middle))
                sheet.add_line("THIN", complex(place, top), complex(place, middle + half))
            place += _SPACING + 3 * beyond
