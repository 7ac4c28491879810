"""Writes the exported outlines as JSON, for the report's animation of the mesh."""

import json
from typing import Any

import numpy as np

from gearwright.geometry.loops import Loop, Part
from gearwright.model.assembly import Assembly, Placement

__all__ = ["mesh_data"]


def _rounded(*columns: Any) -> Any:
    return (np.round(np.array(columns, dtype=float), 5).T + 0.0).tolist()


def _part(part: Part) -> dict[str, Any]:
    """Return a part as one tooth and a count, which keeps a report of a thousand pairs small."""
    data: dict[str, Any] = {"ring": part.ring, "repeats": part.repeats, "tooth": []}
    if part.outline:
        count = len(part.outline.points) // part.repeats
        points = part.outline.points[:count]
        data["tooth"] = _rounded(points.real, points.imag, part.outline.bulges[:count])
    for name, circles in (
        ("pins", part.pins[: len(part.pins) // part.repeats]),
        ("holes", part.round_holes),
        ("rim", [part.rim] if part.rim else []),
    ):
        data[name] = [_rounded(circle.center.real, circle.center.imag, circle.radius) for circle in circles]
    if bores := [hole for hole in part.holes if isinstance(hole, Loop)]:
        data["bores"] = [_rounded(bore.points.real, bore.points.imag, bore.bulges) for bore in bores]
    return data


def _placement(assembly: Assembly, placement: Placement) -> dict[str, Any]:
    (turn, axis), slide = assembly.pose(placement), placement.slide
    return {
        "part": assembly.number(placement.part) - 1,
        **({"gauge": True} if placement.part in assembly.gauges else {}),
        "at": _rounded(axis.real, axis.imag),
        "slide": _rounded(slide.real, slide.imag),
        **({"orbit": round(float(np.degrees(placement.orbit)), 9)} if placement.orbit else {}),
        **({"about": _rounded(placement.about.real, placement.about.imag)} if placement.about else {}),
        "angle": round(float(np.angle(turn, deg=True)), 7),
        "spin": round(float(np.degrees(placement.spin)), 9),
    }


def mesh_data(assembly: Assembly, close_up: tuple[complex, float]) -> str:
    # The animation lasts one turn of the first wheel. A rack runs to and fro over its teeth, less two at each end.
    teeth = [
        max(1, min(g.teeth[0], g.teeth[1] - 4)) if g.kind == "rack" else g.teeth[0] for _, _, g, _ in assembly.meshes
    ]
    # With planets, it lasts one orbit.
    teeth[:0] = [round(2 * np.pi / abs(placement.orbit)) for placement in assembly.placements if placement.orbit]
    data = {
        "pitches": round(assembly.period, 3) or (teeth[0] if teeth else 1),
        "contact": _rounded(close_up[0].real, close_up[1], *([close_up[0].imag] if assembly.whole_only else [])),
        "parts": [_part(part) for part in assembly.parts.values()],
        "placed": [_placement(assembly, placement) for placement in assembly.shown],
    }
    if loops := [loop.moved(1, origin) for openings, origin in assembly.plates.values() for loop in openings.values()]:
        data["openings"] = [_rounded(loop.points.real, loop.points.imag, loop.bulges) for loop in loops]
    return json.dumps(data, separators=(",", ":"))
