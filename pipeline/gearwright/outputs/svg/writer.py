"""Writes a part as SVG at true size, for laser cutters: hairlines, no fill, and one user unit to the millimetre."""

import numpy as np

from gearwright.geometry.loops import Circle, Loop, Part

__all__ = ["part_svg"]

_BORDER = 1.0
# An arc flatter than this, in mm, is a line to every reader.
_FLAT = 1e-6


def _path(loop: Loop) -> str:
    # Some readers draw any arc with a few chords, so long arcs are divided. SVG's y runs down.
    loop = loop.divided(np.maximum(loop.chords_needed(0.01), abs(loop.half_sweeps)))
    ends, chord = loop.ends, abs(loop.ends - loop.points)
    flat = abs(loop.bulges) * chord / 2 < _FLAT
    radius = np.where(flat, 0, chord / 2 / np.where(flat, 1, abs(np.sin(loop.half_sweeps))))
    numbers = np.round([radius, radius, loop.bulges < 0, ends.real, -ends.imag], 6).T + 0.0
    arcs = np.where(flat, "L%.6f %.6f\n", "A%.6f %.6f 0 0 %d %.6f %.6f\n")
    used = ~(flat[:, None] & (np.arange(5) < 3))
    start = f"M{numbers[-1, 3]:.6f} {numbers[-1, 4]:.6f}\n"
    return start + "".join(arcs.tolist()) % tuple(numbers[used].tolist()) + "Z"


def _circle(circle: Circle) -> str:
    x, y, radius = np.round([circle.center.real, -circle.center.imag, circle.radius], 6) + 0.0
    return f'<circle cx="{x:.6f}" cy="{y:.6f}" r="{radius:.6f}"/>'


def part_svg(part: Part) -> bytes:
    low, high = part.extent()
    width, height = (f"{size + 2 * _BORDER:.3f}" for size in ((high - low).real, (high - low).imag))
    box = f"{low.real - _BORDER:.3f} {-high.imag - _BORDER:.3f} {width} {height}"
    # The whole part is one path, so that a CAD program recognises its holes as holes.
    cuts = [circle.loop() for circle in (*part.holes, part.rim) if circle]
    body = "\n".join(map(_path, [part.outline, *cuts] if part.outline else cuts))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" viewBox="{box}">',
        '<g fill="none" fill-rule="evenodd" stroke="#000" stroke-width="0.025">',
        *([f'<path d="{body}"/>'] if body else []),
        *map(_circle, part.pins),
        # Laser programs tell what to engrave by its colour.
        *(['<g id="MARKS" stroke="#00f">', *map(_circle, part.marks), "</g>"] if part.marks else []),
        "</g>\n</svg>\n",
    ]
    return "\n".join(lines).encode()
