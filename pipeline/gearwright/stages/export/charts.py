"""The plots that every family shares, drawn from the exported outlines."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.rolling import Rolling
from gearwright.model.analysis import Analysis
from gearwright.model.assembly import Assembly, Meshing
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Shape, Tone
from gearwright.model.checks import spoken
from gearwright.model.results import Row
from gearwright.numerics.arrays import Points
from gearwright.stages.verify.simulation import Simulation

__all__ = ["mesh_chart", "simulation_charts"]

_Window = tuple[complex, complex]
_TONES: tuple[Tone, ...] = ("wheel_1", "wheel_2", "good", 0, 3)
_OPENINGS: tuple[Tone, ...] = (1, "bad")
_NOT_UNDER_LOAD = (
    "This transmission error is that of rigid, perfectly made parts: it shows only the tolerance of the "
    "outlines, and any "
    "clearance that they were given. Real teeth under load have far more."
)


def _polygon(loop: Loop, window: _Window) -> Points:
    """Return a loop as a polygon, as fine as the window shows. It is clipped so that a close-up's file stays small."""
    low, high = window
    size = abs(high - low)
    near = abs(loop.points - (low + high) / 2) < size + loop.lengths
    points = loop.divided(np.where(near, loop.chords_needed(size / 8000), abs(loop.half_sweeps) / 0.1)).points
    x = np.clip(points.real, low.real - size, high.real + size)
    points = x + 1j * np.clip(points.imag, low.imag - size, high.imag + size)
    points = points[points != np.roll(points, 1)]
    before, after = np.roll(points, 1), np.roll(points, -1)
    straight = [(part(points) == part(before)) & (part(points) == part(after)) for part in (np.real, np.imag)]
    polygon: Points = points[~(straight[0] | straight[1])]
    return polygon


def _with_rim(part: Part) -> Part:
    """Return the part with a rim if it is a ring without one, so that there is material to draw."""
    if not (part.ring and part.outline) or part.rim:
        return part
    radius = np.abs(part.outline.points)
    rim = Circle(0j, float(radius.max() + max(np.ptp(radius), 0.04 * radius.max())))
    return replace(part, rim=rim)


def _shapes(assembly: Assembly, placed: Iterable[tuple[str, Part]], window: _Window) -> list[Layer]:
    layers: list[Layer] = []
    for name, part in placed:
        index = assembly.number(name) - 1
        tone = "guide" if name in assembly.gauges else _TONES[index % len(_TONES)]
        solid, hollow = [pin.loop() for pin in part.pins], [hole.loop() for hole in part.holes]
        if part.outline:
            (hollow if part.ring else solid).append(part.outline)
            solid += [part.rim.loop()] if part.rim else []
        else:
            bare = [*hollow, *([part.rim.loop()] if part.rim else [])]
            layers += [Line(np.tile(_polygon(loop, window), 2), tone) for loop in bare]
            hollow = []
        polygons = [_polygon(loop, window) for loop in solid] + [_polygon(loop, window)[::-1] for loop in hollow]
        layers.append(Shape([polygon for polygon in polygons if len(polygon) > 2], tone, spoken(name)))
    return layers


def _around(center: complex, half: float) -> _Window:
    return center - half * (1 + 1j), center + half * (1 + 1j)


def mesh_chart(analysis: Analysis, assembly: Assembly, row: Row) -> Chart:
    """Return the chart of all parts in mesh, with a close-up of the contact."""
    placed = [(at.part, _with_rim(assembly.parts[at.part]).moved(*assembly.pose(at))) for at in assembly.shown]
    corners = np.array([corner for _, part in placed for corner in part.extent()])
    low, high = complex(corners.real.min(), corners.imag.min()), complex(corners.real.max(), corners.imag.max())
    whole = _around((low + high) / 2, 0.53 * max((high - low).real, (high - low).imag))
    contact = analysis.contact_layers()
    for openings, origin in assembly.plates.values():
        for tone, (layer, loop) in zip(_OPENINGS, openings.items(), strict=False):
            contact.insert(0, Line(np.tile(_polygon(loop.moved(1, origin), whole), 2), tone, layer.lower()))
    panels = [
        Panel(title, "x (mm)", "y (mm)", [*_shapes(assembly, placed, window), *contact], window, to_scale=True)
        for title, window in (("In mesh", whole), ("At the contact", _around(*analysis.close_up())))
    ]
    first, *others = (row["problems"] or "").split(" | ")
    verdict = f"{row['status']}: {first}" if first else ""
    verdict += f" (and {len(others)} more)" if others else ""
    title = f"the {'pair' if len(placed) == 2 else 'parts'} in mesh"
    return Chart("mesh", title, panels, verdict, alarming=row["status"] == "fail")


def _collision(assembly: Assembly, meshing: Meshing, rolling: Rolling) -> Panel:
    window = _around(rolling.worst_point, max(12 * rolling.overlap, meshing.gearing.pitch / 5))
    poses = meshing.gearing.poses(rolling.worst_phase)
    placed = [
        (name, _with_rim(assembly.parts[name]).moved(*pose)) for name, pose in zip(meshing[:2], poses, strict=True)
    ]
    mark = Marks(np.array([rolling.worst_point]), "bad", f"overlap {rolling.overlap:.4f} mm")
    layers = [*_shapes(assembly, placed, window), mark]
    return Panel("Where the outlines collide", "x (mm)", "y (mm)", layers, window, to_scale=True)


def simulation_charts(simulation: Simulation) -> Iterator[Chart]:
    """Yield a chart for each simulated mesh: its play, and its transmission error or its collision."""
    distinct = {rolling: meshing for meshing, rolling in reversed(simulation.rollings)}
    for index, (rolling, meshing) in enumerate(reversed(distinct.items())):
        turn, label = rolling.phases * 360 / meshing.gearing.teeth[0], f"turn of {spoken(meshing.first)} (deg)"
        gaps: list[Layer] = [
            Line(turn + 1000j * rolling.gaps, "wheel_1", "least gap in ideal motion"),
            Line(turn + 1000j * (rolling.forward + rolling.backward), "accent", "backlash"),
            Line(turn[[0, -1]] - 1000j * simulation.allowance, "bad", "overlap allowed", dashed=True),
        ]
        errors: list[Layer] = [
            Line(turn + 1000j * (lead - np.nanmean(lead)), tone, name)
            for lead, tone, name in ((-rolling.backward, 0, "anticlockwise"), (rolling.forward, 1, "clockwise"))
            if not np.isnan(lead).all()
        ]
        panels = [Panel("Play", label, "µm", gaps)]
        if rolling.overlap > simulation.allowance:
            panels.append(_collision(simulation.assembly, meshing, rolling))
        elif errors:
            panels.append(Panel("Transmission error of the outlines", label, "on the working circle (µm)", errors))
        slips, note = bool(rolling.free.any()), _NOT_UNDER_LOAD if rolling.overlap <= simulation.allowance else ""
        note = f"Where no backlash is drawn, nothing stops {spoken(meshing.second)}." if slips else note
        name = f"simulation_{index + 1}" if index else "simulation"
        yield Chart(name, "the exported outlines, turned against each other", panels, note, alarming=slips)
