"""How large a part's STEP file will be, and how long it will take. Needs no OpenCascade."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from gearwright.errors import TooFineError

if TYPE_CHECKING:
    from gearwright.geometry.loops import Part

__all__ = ["helix_spans", "refuse_too_large", "seconds_for", "seconds_for_faces"]

# In mm: a spline's helix is no further from the true one.
_HELIX = 5e-5
# 5,000 teeth have about 40,000 faces. Each span of a twisted face adds 0.8 kB to the file, and takes 7 kB of memory.
_MOST_FACES, _MOST_SPANS = 50_000, 250_000


def helix_spans(turn: float, radius: float) -> int:
    """Return how many cubic spans follow a helix of this radius through this angle, in radians."""
    return max(math.ceil(abs(turn) / (384 * _HELIX / radius) ** 0.25), 1)


def _faces_and_spans(part: "Part") -> tuple[int, int]:
    if not part.outline:
        return len(part.pins), 0
    halves = len(part.stations) - 1
    faces = halves * len(part.outline.points)
    turn = 0.0 if part.rack else part.twist / halves
    return faces, faces * helix_spans(turn, max(map(abs, part.outline.points.tolist()))) if part.twist else 0


def seconds_for_faces(faces: float, spans: float) -> float:
    """OpenCascade checks its model in a time that grows with the square of the faces."""
    return 1e-3 * faces + 5e-7 * faces**2 + 1.2e-4 * spans


def seconds_for(part: "Part") -> float:
    return seconds_for_faces(*_faces_and_spans(part))


def refuse_too_large(parts: Mapping[str, "Part"]) -> None:
    """Raise an error, with a way out, for the first part that is beyond a limit."""
    sizes = {name: _faces_and_spans(part) for name, part in parts.items()}
    for name, (faces, _) in sizes.items():
        if faces > _MOST_FACES:
            raise TooFineError(
                f"{name}.step needs {faces:,} faces, and the limit is {_MOST_FACES:,}; raise export.tolerance, leave "
                "export.arcs on, or leave step out of export.solids"
            )
    widest = {
        name: parts[name].stations[-1] * (_MOST_SPANS // faces) / (spans // faces)
        for name, (faces, spans) in sizes.items()
        if spans > _MOST_SPANS
    }
    if widest:
        name = min(widest, key=widest.__getitem__)
        raise TooFineError(
            f"{name}.step needs {sizes[name][1]:,} patches for its twisted flanks, and the limit is {_MOST_SPANS:,}; "
            f"use a face_width of {math.floor(widest[name])} mm or less, or leave step out of export.solids"
        )
