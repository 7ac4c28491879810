"""The delivered outlines as JSON for the report's turning mesh."""

import json
from typing import Any

import numpy as np

from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing

__all__ = ["mesh_data"]


def _rounded(*columns: Any) -> Any:
    return (np.round(np.array(columns, dtype=float), 5).T + 0.0).tolist()


def _part(part: Part, repeats: int) -> dict[str, Any]:
    """One tooth and a count stand for a wheel, which keeps a report of a thousand pairs small."""
    data: dict[str, Any] = {"ring": part.ring, "repeats": repeats, "tooth": []}
    if part.outline:
        count = len(part.outline.points) // repeats
        points = part.outline.points[:count]
        data["tooth"] = _rounded(points.real, points.imag, part.outline.bulges[:count])
    for name, circles in (("pins", part.pins[:1]), ("holes", part.holes), ("rim", [part.rim] if part.rim else [])):
        data[name] = [_rounded(circle.center.real, circle.center.imag, circle.radius) for circle in circles]
    return data


def mesh_data(parts: tuple[Part, Part], gearing: Gearing, close_up: tuple[complex, float]) -> str:
    repeats = gearing.teeth[0], 1 if gearing.kind == "rack" else gearing.teeth[1]
    data = {
        "kind": gearing.kind,
        "teeth": gearing.teeth,
        "centers": round(gearing.center_distance, 5),
        "pitch": round(gearing.pitch, 5),
        "contact": _rounded(close_up[0].real, close_up[1]),
        "parts": [_part(part, count) for part, count in zip(parts, repeats, strict=True)],
    }
    return json.dumps(data, separators=(",", ":"))
