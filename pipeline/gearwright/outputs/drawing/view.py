"""What a part's views share: its extent, scales and dimensions."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.geometry.loops import Circle, Part
from gearwright.model.sheets import Datasheet
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.marks import OVERSHOOT, SIZE, Dimension, Sheet, Stroke, Text, width

__all__ = ["STEP", "Detail", "View", "scale_name", "standard_scale"]

# Between two dimension lines, and from the first to the part.
STEP = 7.0


def standard_scale(most: float) -> float:
    """The largest of ISO 5455's that is no larger."""
    power = 10 ** np.floor(np.log10(most) + 1e-9)
    return float(power * max(digit for digit in (1, 2, 5) if digit * power <= most * (1 + 1e-9)))


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


@dataclass(frozen=True, eq=False)
class View:
    """A rack is drawn lying down, with its teeth up."""

    part: Part
    data: Datasheet

    @property
    def _is_rack(self) -> bool:
        return bool(self.data.rack_pitch)

    @cached_property
    def _shown(self) -> Part:
        """Pins that lie in seats are other parts."""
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
        """Words that do not fit between the arrows stand beyond the line, clear of the extension lines. Says if so."""
        along = 1j if upright else 1
        length = abs(((ends[1] - ends[0]) / along).real)
        words += f" [{length / scale / 25.4:.4f}]" * self.data.inches
        dimension = Dimension(ends, through, upright, words, length / scale, 0j)
        middle, aside = sum(dimension.line) / 2, 1j * along
        if beyond := width(dimension.text) > length - 2:
            outward = np.sign(((through - ends[0]) / aside).real)
            middle += outward * aside * (OVERSHOOT + 0.7 * SIZE)
        else:
            middle += aside * 0.7 * SIZE
        sheet.dimensions.append(dimension._replace(text_at=complex(middle)))
        return beyond


class Detail(View):
    @cached_property
    def _tooth(self) -> Points:
        """From the middle of the gap before it to that of the next, turned to point up, with its tip at 0."""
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
        """Of a tooth; a pin has none."""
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
        top, bottom, side = (
            tip + 1j * scale * tooth.imag.max(),
            tip + 1j * scale * lowest,
            scale * tooth.real.max(),
        )
        sheet.add_line("CENTRE", top + 2j, bottom - 2j)
        sheet.texts.append(Text(f"Z ({scale_name(scale)})", top + 1j * (STEP + 5.5), 3.5, 0.5))
        if not self.part.outline or self.part.pins:
            size = scale * self.part.pins[0].radius
            center = tip + 1j * size * (1 if self.part.outline else -1)
            self._dimension(sheet, (center - size, center + size), top + 1j * STEP, scale, "Ø<>", upright=False)
            return
        reach = 0 if self._is_rack else scale * data.sizes["root"] / 2 * np.sin(np.pi / self.part.repeats)
        self._dimension(sheet, (tip, tip - 1j * scale * depth), tip + max(side, reach) + STEP, scale, upright=True)
        if not self._is_rack:
            sense, radius = -1 if self.part.ring else 1, data.sizes["root"] / 2
            arc = sense * 1j * radius * (np.exp(1j * np.pi / self.part.repeats * np.linspace(-1, 1, 25)) - 1)
            sheet.strokes.append(Stroke(tip + scale * (arc - 1j * depth), "THIN"))
        if data.chord:
            half, level = scale * data.chord[0] / 2, tip - 1j * scale * data.chord[1]
            self._dimension(sheet, (level - half, level + half), top + 1j * STEP, scale, upright=False)
            self._dimension(sheet, (tip, level - half), tip - side - STEP, scale, upright=True)

    def mark(self, sheet: Sheet) -> None:
        """A circle round the tooth that is enlarged."""
        sizes, scale = self.data.sizes, sheet.scale
        middle = sizes.get("reference", sizes["tip"]) / 2
        radius = float(np.clip(0.55 * scale * max(np.ptp(self._tooth.real), np.ptp(self._tooth.imag)), 1.5, 5))
        # On a rack, the middle tooth is where the section is taken.
        center = sheet.origin + scale * (self.data.rack_pitch if self._is_rack else middle)
        sheet.strokes.append(Stroke(Circle(center, radius), "THIN"))
        out = max(radius, scale * self._box[1].real - (center - sheet.origin).real)
        place = center + (1j * (scale * sizes["tip"] + 2) + 3 if self._is_rack else out + 1 + 2j)
        sheet.texts.append(Text("Z", place, 3.5, 0))
