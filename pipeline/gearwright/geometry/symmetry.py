"""Whole outlines from half a tooth: fit once, mirror, repeat. The symmetry is then exact."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gearwright.geometry.arrays import Array
from gearwright.geometry.fitting import Curve, fit_arcs
from gearwright.geometry.loops import Loop

__all__ = ["Accuracy", "OutlineTooLongError", "rack_outline", "wheel_outline"]

MAX_SEGMENTS = 500_000
_ORDINARY_SEGMENTS = 25
# Shares of the tolerance that a fit may use. The errors of four flanks add up in the backlash, so the first is
# preferred; the others serve where they keep a tooth to an ordinary number of segments.
_SHARES = (0.55, 0.7, 0.85, 0.98)
# Segments shorter than this, in mm, count as zero-length in CAM programs.
_SHORTEST = 2e-6


class OutlineTooLongError(ValueError):
    def __init__(self, count: int) -> None:
        super().__init__(
            f"the outline needs {count:,} segments, and the limit is {MAX_SEGMENTS:,}; "
            "raise export.tolerance, or leave export.arcs on"
        )


@dataclass(frozen=True)
class Accuracy:
    tolerance: float
    arcs: bool = True


def _fit_tooth(half: Sequence[Curve], tolerance: float, gap_normal: complex) -> tuple[Array, Array]:
    """One tooth from its middle to the middle of the next gap, and back to that of the gap before."""
    points: list[complex] = [complex(half[0](np.zeros(1))[0])]
    bulges: list[float] = []
    for curve in half:
        stops, arcs = fit_arcs(curve, tolerance)
        for stop, bulge in zip(stops[1:], arcs, strict=True):
            if abs(stop - points[-1]) > _SHORTEST:
                points.append(stop)
                bulges.append(bulge)
    upper, bulge_up = np.array(points), np.array(bulges)
    tooth = np.concatenate([upper[:0:-1].conj(), upper[:-1]])
    tooth_bulges = np.concatenate([bulge_up[::-1], bulge_up])
    keep = np.ones(len(tooth), dtype=bool)
    # An arc that crosses a mirror line at a right angle and its mirror image are one arc.
    half_sweep, chord = 2 * np.arctan(bulge_up), np.diff(upper)
    for segment, sense, normal, vertex in ((0, -1, 1, len(bulges)), (-1, 1, gap_normal, 0)):
        tangent = chord[segment] * np.exp(1j * sense * half_sweep[segment]) / normal
        if len(bulges) > 1 and abs(tangent.real) < 1e-9 * abs(tangent) and abs(half_sweep[segment]) < np.pi / 4:
            keep[vertex] = False
            tooth_bulges[vertex - 1] = np.tan(half_sweep[segment])
    return tooth[keep], tooth_bulges[keep]


def _tooth(half: Sequence[Curve], accuracy: Accuracy, gap_normal: complex) -> tuple[Array, Array]:
    ends = np.array([curve(np.array([0.0, 1.0])) for curve in half])
    # A tolerance as large as the tooth would let the arcs cross.
    tolerance = min(accuracy.tolerance, float(abs(np.diff(ends)).sum()) / 500)
    if not accuracy.arcs:
        return _fit_tooth(half, tolerance * 0.2, gap_normal)
    finest = _fit_tooth(half, tolerance * _SHARES[0], gap_normal)
    if len(finest[0]) > _ORDINARY_SEGMENTS:
        for share in _SHARES[1:]:
            tooth = _fit_tooth(half, tolerance * share, gap_normal)
            if len(tooth[0]) <= _ORDINARY_SEGMENTS:
                return tooth
    return finest


def _finished(loop: Loop, accuracy: Accuracy, teeth: int) -> Loop:
    sag = min(accuracy.tolerance * 0.4, float(loop.lengths.sum()) / teeth / 2500)
    count = len(loop.points) if accuracy.arcs else int(loop.chords_needed(sag).sum())
    if count > MAX_SEGMENTS:
        raise OutlineTooLongError(count)
    return loop if accuracy.arcs else loop.flattened(sag)


def wheel_outline(half: Sequence[Curve], teeth: int, accuracy: Accuracy) -> Loop:
    """A wheel from the curves that lead from the middle of a tooth on +x to the gap at π/teeth."""
    points, bulges = _tooth(half, accuracy, np.exp(1j * np.pi / teeth))
    turns = np.exp(2j * np.pi * np.arange(teeth) / teeth)
    return _finished(Loop(np.outer(turns, points).ravel(), np.tile(bulges, teeth)), accuracy, teeth)


def rack_outline(half: Sequence[Curve], teeth: int, back: float, accuracy: Accuracy) -> Loop:
    """A bar whose teeth point to +x, one of them on the x axis. It ends in the middle of a gap at each end."""
    points, bulges = _tooth(half, accuracy, 1)
    gap = complex(half[-1](np.ones(1))[0])
    offsets = 2j * gap.imag * (np.arange(teeth) - teeth // 2)
    points, bulges = np.add.outer(offsets, points).ravel(), np.tile(bulges, teeth)
    first, last = gap.conjugate() + offsets[0], gap + offsets[-1]
    if abs(points[0] - first) > _SHORTEST:
        # The root was joined across each gap, so the two ends need their halves of it.
        bulges[-1] = np.tan(np.arctan(bulges[-1]) / 2)
        points, bulges = np.append(first, points), np.append(bulges[-1], bulges)
    corners = [last, complex(back, last.imag), complex(back, first.imag)]
    return _finished(Loop(np.append(points, corners), np.append(bulges, np.zeros(3))), accuracy, teeth)
