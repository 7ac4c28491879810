"""A part's view and its section, with their sizes."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from gearwright.geometry.loops import Circle
from gearwright.outputs.drawing.marks import ARROW, SIZE, Sheet, Stroke, Text, width
from gearwright.outputs.drawing.view import STEP, View, standard_scale

__all__ = ["MainView"]

_HATCH = 2.0


class MainView(View):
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
        """The paper that dimensions and labels take."""
        return complex(22 + 10 * bool(self.part.width) + (STEP + 2) * len(self._spans), 38)

    def scale_within(self, room: complex) -> float:
        size, room = self._box[1] - self._box[0] + (self.part.width or 0), room - self._margins
        return standard_scale(min(room.real / size.real, room.imag / size.imag))

    def _view(self, sheet: Sheet) -> None:
        at, scale, data = sheet.origin, sheet.scale, self.data
        low, high = (at + scale * corner for corner in self._box)
        for shape in self._shown.contours:
            scaled = (
                Circle(at + scale * shape.center, scale * shape.radius)
                if isinstance(shape, Circle)
                else shape.moved(scale, at)
            )
            sheet.strokes.append(Stroke(scaled, "OUTLINE"))
        sheet.add_line("CENTRE", complex(low.real - 3, at.imag), complex(high.real + 3, at.imag))
        if self._is_rack:
            self._dimension(sheet, (low, complex(high.real, low.imag)), low - 2j * STEP, scale, upright=False)
            return
        sheet.add_line("CENTRE", complex(at.real, low.imag - 3), complex(at.real, high.imag + 3))
        circles = [*(circle for circle, _ in data.hole_circles), *filter(None, [data.sizes.get("reference")])]
        sheet.strokes += [Stroke(Circle(at, scale * size / 2), "CENTRE") for size in circles]
        if data.across_bore:
            start = at - scale * data.sizes["bore"] / 2
            end = start + scale * data.across_bore[0]
            self._dimension(sheet, (start, end), low - 2j * STEP, scale, "<>" + data.across_bore[1], upright=False)
            if data.keyway_width:
                half = 0.5j * scale * data.keyway_width[0]
                self._dimension(
                    sheet, (end - half, end + half), low - STEP, scale, "<>" + data.keyway_width[1], upright=True
                )

    def _steel(self) -> Iterator[tuple[float, float, bool]]:
        """Bands of the section, from the bottom or the axis, each with whether it is hatched. Teeth never are."""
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
        bands = list(self._steel())
        bands += [] if self._is_rack else [(-end, -start, solid) for start, end, solid in bands]
        for start, end, solid in bands:
            low, high = axis + scale * start, axis + scale * end
            for offset in _HATCH * np.arange(np.ceil((low - thickness) / _HATCH), high / _HATCH) if solid else ():
                x = np.clip([low - offset, high - offset], 0, thickness)
                sheet.strokes.append(Stroke(left + x + 1j * (offset + x), "THIN"))
        levels = sorted({axis + scale * edge for band in bands for edge in band[:2] if edge or self._is_rack})
        for level in levels:
            sheet.add_line("OUTLINE", complex(left, level), complex(right, level))
        for side in (left, right):
            for start, end in [(levels[0], levels[-1])] if self.part.outline else (levels[:2], levels[2:]):
                sheet.add_line("OUTLINE", complex(side, start), complex(side, end))
        chained = (
            [0.0]
            if self._is_rack
            else [0.0, self.data.sizes.get("reference", 0), *(size for size, _ in self.data.hole_circles)]
        )
        for level in {axis + sense * scale * size / 2 for size in chained for sense in (1, -1)}:
            sheet.add_line("CENTRE", complex(left - 2, level), complex(right + 2, level))
        top = complex(left, levels[-1])
        self._dimension(sheet, (top, top + thickness), top + 1j * STEP, scale, upright=False)
        sheet.texts.append(Text("A–A", top + thickness / 2 + 1j * (STEP + 6), 3.5, 0.5))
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
        """In this room, at the sheet's scale."""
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
        self._stack(sheet, start, edge + STEP + (0 if thickness else 6))

    def _stack(self, sheet: Sheet, start: float, place: float) -> None:
        """Words that a longer dimension's extension line would cross are lifted above them all."""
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
            place += STEP + 3 * beyond
