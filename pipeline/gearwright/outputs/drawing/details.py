"""Draws the enlarged views of a part: one tooth, and a bore that is not round."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from gearwright.geometry.loops import Part
from gearwright.geometry.section import plane
from gearwright.model.sheets import Callout, Datasheet, Size, Teeth
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.figure import Figure
from gearwright.outputs.drawing.marks import Stroke
from gearwright.outputs.drawing.units import SheetUnits
from gearwright.outputs.drawing.views import reach_of

__all__ = ["ToothDetail", "bore_view", "scale_name", "standard_scale"]

# The most paper that a tooth takes, and a bore, in mm.
_TOOTH_ROOM, _BORE_ROOM = 80 + 40j, 54.0


def standard_scale(most: float) -> float:
    """Return the largest scale of ISO 5455 that is no larger than ``most``."""
    power = 10 ** np.floor(np.log10(most) + 1e-9)
    return float(power * max(digit for digit in (1, 2, 5) if digit * power <= most * (1 + 1e-9)))


def scale_name(scale: float) -> str:
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def bore_view(part: Part, data: Datasheet, units: SheetUnits) -> Figure | None:
    """Draw the bore alone, if it has sizes there. In the face view their lines would cross the whole wheel."""
    if not (sizes := [size for size in data.sizes.values() if size.view == "bore"]):
        return None
    bore = part.holes[0]
    scale = standard_scale(_BORE_ROOM / 2 / reach_of(bore))
    points = 1j * scale * bore.loop().flattened(0.05 / scale).points
    figure = Figure(shapely.Polygon(plane(points)), scale, units)
    figure.add_contours([bore])
    figure.add_line("CENTRE", points.real.min() - 2, points.real.max() + 2)
    figure.add_line("CENTRE", 1j * (points.imag.min() - 2), 1j * (points.imag.max() + 2))
    figure.add_sizes(sizes)
    figure.add_heading(f"Bore ({scale_name(scale)})")
    return figure


@dataclass(frozen=True, eq=False)
class ToothDetail:
    """The enlarged view of one tooth, pin or seat. It stands as the one at the top of the face view does."""

    part: Part
    teeth: Teeth

    @cached_property
    def _points(self) -> Points:
        """The points of the tooth on +x, from mid-gap to mid-gap."""
        part, pitch = self.part, self.teeth.rack_pitch
        if not part.outline:
            return np.asarray(part.pins[0].center + part.pins[0].radius * np.exp(2j * np.pi * np.linspace(0, 1, 97)))
        count = np.ptp(part.outline.points.imag) / pitch if pitch else part.repeats
        points = part.outline.flattened(float(part.outline.lengths.sum()) / count / 4000).points
        if pitch:
            near = (abs(points.imag) <= 0.51 * pitch) & (points.real > self.teeth.root - 1e-6)
        else:
            near = abs(np.angle(points)) <= 1.02 * np.pi / part.repeats
        # The long segment across a gap's bottom may end beyond its middle.
        near |= np.roll(near, 1) | np.roll(near, -1)
        start = int(np.flatnonzero(near & ~np.roll(near, 1))[0]) if not near.all() else 0
        tooth, reach = np.roll(points, -start)[: near.sum()], 0.6 * pitch or np.inf
        return np.asarray(tooth.real + 1j * tooth.imag.clip(-reach, reach))

    @cached_property
    def scale(self) -> float:
        points = np.append(self._points, [self.teeth.tip, self.teeth.root])
        return standard_scale(min(_TOOTH_ROOM.real / np.ptp(points.imag), _TOOTH_ROOM.imag / np.ptp(points.real)))

    def callout(self, scale: float) -> Callout:
        """Return the letter for the face view at this scale, with the teeth that it may point to."""
        tip, root, pitch, _ = self.teeth
        size = max(np.ptp(self._points.real), np.ptp(self._points.imag))
        radius, middle, count = float(np.clip(0.55 * size, 1.5 / scale, 5 / scale)), (tip + root) / 2, self.part.repeats
        # The cutting plane and its letters are at the top and the bottom.
        headings = np.exp(2j * np.pi * np.arange(count) / count)
        aside = headings[abs(headings.imag) > 0.4]
        places = [complex(middle, -pitch)] if pitch else middle * (aside if len(aside) else headings)
        return Callout("face", list(places), "Z", radius=radius)

    def _sizes(self) -> list[Size]:
        tip, root, _, chord = self.teeth
        if self.part.pins:
            center, radius = self.part.pins[0]
            # A seat may be wider than its pin.
            radius = abs(root - center.real) if self.part.outline else radius
            return [Size("face", (center - 1j * radius, center + 1j * radius), False, "Ø")]
        sizes = [Size("face", (tip - 1e-3j, root - 1e-3j))]
        if chord:
            level = tip - np.sign(tip - root) * chord[1]
            flanks = complex(level, chord[0] / 2), complex(level, -chord[0] / 2)
            sizes += [Size("face", flanks, along_x=False), Size("face", (tip, flanks[0]))]
        return [size for size in sizes if size.value > 1e-3]

    def view(self, units: SheetUnits) -> Figure:
        turn, (tip, root, pitch, _) = 1j * self.scale, self.teeth
        lines = [turn * self._points]
        if not (pitch or self.part.pins):
            lines.append(turn * root * np.exp(1j * np.pi / self.part.repeats * np.linspace(-1, 1, 25)))
        points = np.concatenate([*lines, turn * np.array([tip, root])])
        figure = Figure(shapely.MultiPoint(plane(points)).convex_hull, self.scale, units)
        figure.strokes += [Stroke(lines[0], "OUTLINE"), *(Stroke(line, "THIN") for line in lines[1:])]
        figure.add_line("CENTRE", 1j * (points.imag.min() - 2), 1j * (points.imag.max() + 2))
        figure.add_sizes(size._replace(role="auxiliary") for size in self._sizes())
        figure.add_heading(f"Z ({scale_name(self.scale)})")
        return figure
