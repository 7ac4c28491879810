"""Valid keys that are probably not what was meant."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from gearwright.families.involute.design import Design
from gearwright.families.involute.mesh import center_distance_for
from gearwright.model.keys import both
from gearwright.model.results import Keys

__all__ = ["Mistake", "mistakes"]

_INCH = 25.4


class Mistake(NamedTuple):
    words: str
    changes: Keys  # that put it right
    spelt: Keys  # the same, as they are best typed


def _likely_sizes(design: Design) -> dict[str, list[tuple[float, float]]]:
    """For each wheel, the range in mm that a size usually lies in. Each is far narrower than from 1 to 25.4."""
    module, centers = float(design.rack.module), float(np.abs(design.reference_center_distance))
    across = [float(design.rack.transverse_module * np.abs(teeth)) for teeth in design.teeth]
    return {
        "center_distance": [(centers / 2, 2 * centers + 4 * module)] * 2,
        "backlash": [(module / 100, module / 5)] * 2,
        "face_width": [(2 * module, 40 * module)] * 2,
        "bore": [(size / 15, size) for size in across],
        "rim_diameter": [(size, 4 * size) for size in across],
        "tip_diameter": [(size / 2, 2 * size) for size in across],
        "measured_span": [(module, 20 * module + size / 2) for size in across],
    }


def _bare_inches(keys: Keys, design: Design) -> Iterator[Mistake]:
    changes: dict[str, Any] = {}
    spelt: dict[str, Any] = {}
    for key, ranges in _likely_sizes(design).items():
        typed = keys.get(key)
        suspect = [
            bool(size) and size < low <= _INCH * size <= high
            for size, (low, high) in zip(both(typed), ranges, strict=True)
        ]
        if any(suspect) and isinstance(typed, list):
            changes[key] = [_INCH * size if odd else size for size, odd in zip(typed, suspect, strict=True)]
            spelt[key] = [f"{size:.10g} in" if odd else size for size, odd in zip(typed, suspect, strict=True)]
        elif any(suspect) and typed:
            changes[key], spelt[key] = _INCH * typed, f"{typed:.10g} in"
    if changes:

        def shown(value: Any) -> str:
            return (
                f"[{', '.join(map(shown, value))}]"
                if isinstance(value, list)
                else "null"
                if value is None
                else str(value)
            )

        were = "were read as mm, and look" if len(changes) > 1 else "was read as mm, and looks"
        typing = " and ".join(f"{key}: {shown(value)}" for key, value in spelt.items())
        yield Mistake(f"{' and '.join(changes)} {were} like inches; if so, type {typing}", changes, spelt)


def _ring_sign(keys: Keys, design: Design) -> Iterator[Mistake]:
    shift = keys["shift"]
    if design.mate == "internal" and isinstance(shift, list) and not isinstance(shift[1], str) and shift[1] > 0:
        words = (
            "a positive shift moves a ring's teeth inward here, as in ISO 21771, and many tables (KHK, SDP/SI) sign it "
            f"the other way; from one of those, type {-shift[1]:g}"
        )
        centers = center_distance_for(design, design.shift[0] - shift[1])
        if design.rule == "given" and not design.fixed_centers and np.isfinite(centers):
            words += f", which gives a centre distance of {-centers:.3f} mm"
        changes = {"shift": [shift[0], -shift[1]]}
        yield Mistake(words, changes if np.isnan(design.shift_sum) or design.rule != "given" else {}, {})


def mistakes(keys: Keys, design: Design) -> list[Mistake]:
    return [*(_bare_inches(keys, design) if keys.get("diametral_pitch") is not None else ()), *_ring_sign(keys, design)]
