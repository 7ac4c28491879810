"""Fits arcs to the true curves of half a tooth, within a tolerance, and repeats them into a whole outline."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from gearwright.errors import TooFineError
from gearwright.geometry.loops import Loop
from gearwright.numerics.arrays import Point, Points, Real, Reals

__all__ = ["Accuracy", "Curve", "HalfTooth", "circular", "fit_arcs", "rack_outline", "sample", "wheel_outline"]

# A smooth curve, as a function from parameters between 0 and 1 to points.
Curve: TypeAlias = Callable[[Reals], Points]

# Samples are so dense that their chords stay within this fraction of the tolerance.
_SAG_FRACTION = 0.02
_MAX_HALF_SWEEP = 1.6
MAX_SEGMENTS = 500_000
_USUAL_SEGMENTS = 25
# Fractions of the tolerance that a flank's fit may use. A measuring pin magnifies a flank's error threefold, so the
# first is preferred; a later one is taken if that keeps a tooth to the usual number of segments.
_FLANK_FRACTIONS = (0.3, 0.45, 0.65, 0.98)
# Segments shorter than this, in mm, count as zero-length in CAM programs.
_SHORTEST = 2e-6


def circular(center: Point, radius: Real, start: Real, end: Real) -> Curve:
    """Return the arc of a circle between two polar angles."""
    return lambda t: center + radius * np.exp(1j * (start + (end - start) * t))


def sample(curve: Curve, sag: float) -> Points:
    """Return points of the curve, so close that no chord between them strays further than ``sag``."""
    t = np.linspace(0, 1, 33)
    points = curve(t)
    for _ in range(40):
        middle = (t[:-1] + t[1:]) / 2
        between = curve(middle)
        # Measured from the chord's middle, this also refines where the parameter's speed changes fast.
        coarse = np.flatnonzero(np.abs(between - (points[:-1] + points[1:]) / 2) > sag)
        if not len(coarse):
            break
        t, points = np.insert(t, coarse + 1, middle[coarse]), np.insert(points, coarse + 1, between[coarse])
    return points


def _half_sweep(points: Points, tolerance: float) -> float | None:
    """Return half the sweep of an arc from the first point to the last that passes near all others, or None."""
    chord = points[-1] - points[0]
    half = abs(chord) / 2
    if len(points) == 2:
        return 0.0
    if half == 0:
        return None
    local = (points[1:-1] - points[0] - chord / 2) * (2 * half / chord)
    inside = (half**2 - local.real**2 - local.imag**2) / (2 * half)
    # Each point admits an interval of sweeps round that of the arc through it.
    through = np.arctan2(-local.imag, inside)
    arm = np.hypot(local.imag, inside)
    leeway = np.where(arm > tolerance, np.arcsin(tolerance / np.maximum(arm, tolerance)), np.pi)
    low, high = (through - leeway).max(), (through + leeway).min()
    middle = float(low + high) / 2
    return middle if low <= high and abs(middle) <= _MAX_HALF_SWEEP else None


def fit_arcs(curve: Curve, tolerance: float) -> tuple[list[complex], list[float]]:
    """Return points on the curve, ends included, and the bulges of the arcs between them. Circles come out exact."""
    points = sample(curve, tolerance * _SAG_FRACTION)
    allowed = tolerance * (1 - 2 * _SAG_FRACTION)
    last = len(points) - 1
    stops, sweeps = [0], []
    while (start := stops[-1]) < last:
        reached, sweep, beyond, trial = start + 1, 0.0, last + 1, last
        while beyond - reached > 1:
            found = _half_sweep(points[start : trial + 1], allowed)
            if found is None:
                beyond = trial
            else:
                reached, sweep = trial, found
            trial = (reached + beyond) // 2
        stops.append(reached)
        sweeps.append(sweep)
    if len(stops) > 2:
        # The greedy walk can leave a sliver at the end; divide the last two arcs evenly.
        middle = (stops[-3] + last) // 2
        first, second = _half_sweep(points[stops[-3] : middle + 1], allowed), _half_sweep(points[middle:], allowed)
        if first is not None and second is not None:
            stops[-2], sweeps[-2:] = middle, [first, second]
    return [complex(point) for point in points[stops]], [float(np.tan(sweep / 2)) for sweep in sweeps]


@dataclass(frozen=True)
class Accuracy:
    """How far an outline may lie from the true curve, in mm, and whether it may use arcs or only chords."""

    tolerance: float
    arcs: bool = True


class HalfTooth(NamedTuple):
    """The curves that lead from the middle of a tooth to the middle of the next gap."""

    flank: Sequence[Curve]
    root: Sequence[Curve] = ()  # touches nothing, so it may use the whole tolerance


def _mirrored(fits: Sequence[tuple[list[complex], list[float]]], gap_normal: complex | None) -> tuple[Points, Reals]:
    """Return the points and bulges of a whole tooth, from mid-gap up to, but without, the next mid-gap point."""
    points, bulges = fits[0][0][:1], []
    for stops, arcs in fits:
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
        if normal is None:
            continue
        tangent = chord[segment] * np.exp(1j * sense * half_sweep[segment]) / normal
        if len(bulges) > 1 and abs(tangent.real) < 1e-9 * abs(tangent) and abs(half_sweep[segment]) < np.pi / 4:
            keep[vertex] = False
            tooth_bulges[vertex - 1] = np.tan(half_sweep[segment])
    return tooth[keep], tooth_bulges[keep]


def _tooth(half: HalfTooth, accuracy: Accuracy, gap_normal: complex | None) -> tuple[Points, Reals]:
    ends = np.array([curve(np.array([0.0, 1.0])) for curve in (*half.flank, *half.root)])
    # A tolerance as large as the tooth would let the arcs cross.
    tolerance = min(accuracy.tolerance, float(abs(np.diff(ends)).sum()) / 500)
    # Chords in place of the arcs need most of the tolerance for themselves.
    fractions = _FLANK_FRACTIONS if accuracy.arcs else (0.2,)
    root = [fit_arcs(curve, tolerance * fractions[-1]) for curve in half.root]
    teeth = (
        _mirrored([fit_arcs(curve, tolerance * fraction) for curve in half.flank] + root, gap_normal)
        for fraction in fractions
    )
    finest = next(teeth)
    return next((tooth for tooth in chain([finest], teeth) if len(tooth[0]) <= _USUAL_SEGMENTS), finest)


def _finished(loop: Loop, accuracy: Accuracy, teeth: int) -> Loop:
    sag = min(accuracy.tolerance * 0.4, float(loop.lengths.sum()) / teeth / 2500)
    count = len(loop.points) if accuracy.arcs else int(loop.chords_needed(sag).sum())
    if count > MAX_SEGMENTS:
        raise TooFineError(
            f"the outline needs {count:,} segments, and the limit is {MAX_SEGMENTS:,}; "
            "raise export.tolerance, or leave export.arcs on"
        )
    return loop if accuracy.arcs else loop.flattened(sag)


def wheel_outline(half: HalfTooth, teeth: int, accuracy: Accuracy) -> Loop:
    """Return the outline of a wheel with a tooth on +x, and the next gap at the angle π/teeth."""
    points, bulges = _tooth(half, accuracy, np.exp(1j * np.pi / teeth))
    turns = np.exp(2j * np.pi * np.arange(teeth) / teeth)
    return _finished(Loop(np.outer(turns, points).ravel(), np.tile(bulges, teeth)), accuracy, teeth)


def rack_outline(half: HalfTooth, teeth: int, back: float, accuracy: Accuracy) -> Loop:
    """Return the outline of a rack whose teeth point to +x, one of them on the x axis. Both ends are in mid-gap."""
    points, bulges = _tooth(half, accuracy, None)
    gap = complex(half.root[-1](np.ones(1))[0])
    offsets = 2j * gap.imag * (np.arange(teeth) - teeth // 2)
    points, bulges = np.add.outer(offsets, points).ravel(), np.tile(bulges, teeth)
    last = gap + offsets[-1]
    corners = [last, complex(back, last.imag), complex(back, points[0].imag)]
    return _finished(Loop(np.append(points, corners), np.append(bulges, np.zeros(3))), accuracy, teeth)
