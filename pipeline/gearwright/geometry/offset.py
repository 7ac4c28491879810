"""Offsets outlines by half the kerf, to give the path of a beam or wire.

It is written by hand because the offset of an arc is an arc, whereas Shapely turns 480 arcs into 6,000 chords.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree

from gearwright.geometry.distance import Boundary
from gearwright.geometry.loops import Circle, Loop, Part, along_arc
from gearwright.numerics.arrays import Flags, Points, Reals

__all__ = ["KerfResult", "cut_with"]

# How far a mitre may stray from a round join, and a path from its distance, as fractions of the tolerance.
_MITRE, _SLACK = 0.05, 0.1
# A stretch of the path that is shorter than this many tolerances is bridged.
_SHORTEST_STRETCH = 3
# A segment gets a few samples for each length of the offset distance, within these bounds.
_MIN_SAMPLES, _MAX_SAMPLES, _SAMPLES_PER_OFFSET = 4, 400, 4
# If the samples miss a short stretch, the path strays. The next attempt takes them this many times closer.
_FINENESS = (1, 16, 256)
_HALVINGS = 30


class _Arcs(NamedTuple):
    start: Points
    middle: Points
    end: Points

    def loop(self) -> Loop:
        """Return the arcs as a loop, in which each ends where the next starts."""
        ends = np.roll(self.start, -1)
        first, second = self.middle - self.start, ends - self.middle
        turn = np.angle(second * first.conj())
        # If an arc has shrunk to a point, its middle can slip past an end. That would make it a whole circle.
        slipped = (abs(turn) > np.pi / 2) & (abs(abs(first) - abs(second)) > 0.5 * abs(ends - self.start))
        return Loop(self.start, np.where(slipped, 0.0, np.tan(turn / 2)))


def _at(loop: Loop, place: Reals) -> Points:
    """Return the loop's points at these places. Place 2.5 is the middle of the segment with the index 2."""
    index = np.floor(place).astype(int)
    segment = index % len(loop.points)
    return along_arc(loop.points[segment], loop.ends[segment], loop.half_sweeps[segment], place - index)


def _raw_offset(loop: Loop, distance: float, tolerance: float) -> tuple[Loop, Flags]:
    """Return the loop with each segment moved to its right and joined by arcs, and which segments run backwards."""
    chord = loop.ends - loop.points
    normal, bend = -1j * chord / abs(chord), np.exp(1j * loop.half_sweeps)
    start, end = loop.points + distance * normal / bend, loop.ends + distance * normal * bend
    middle = _at(loop, np.arange(len(chord)) + 0.5) + distance * normal
    kink = np.angle(np.roll(normal / bend, -1) / (normal * bend))
    # Fitted arcs meet at slight kinks, which need no segment of their own.
    length = ((end - start) * (1j * normal).conj()).real
    mitred = abs(distance) * (1 / np.cos(kink / 2) - 1) < _MITRE * tolerance
    mitred &= abs(distance * kink) <= np.maximum(np.minimum(length, np.roll(length, -1)) / 2, 1e-9)
    join = loop.ends + distance * normal * bend * np.exp(0.5j * kink) / np.where(mitred, np.cos(kink / 2), 1)
    end, start = np.where(mitred, join, end), np.where(np.roll(mitred, 1), np.roll(join, 1), start)
    kept = np.column_stack([np.ones(len(chord), dtype=bool), ~mitred]).ravel()
    arcs = _Arcs(*(np.column_stack(both).ravel()[kept] for both in ((start, end), (middle, join), (end, end))))
    folded = 1 + distance * 2 * loop.half_sweeps / loop.lengths < 0
    return arcs.loop(), np.column_stack([folded, distance * kink < 0]).ravel()[kept]


def _closed(arcs: _Arcs, shortest: float) -> Loop | None:
    """Return the arcs as a loop, without the slivers, and with neighbours meeting half way."""
    arcs = _Arcs._make(points[abs(arcs.end - arcs.start) > shortest] for points in arcs)
    return arcs._replace(start=(arcs.start + np.roll(arcs.end, 1)) / 2).loop() if len(arcs.start) > 1 else None


def _clear_stretches(
    raw: Loop, backward: Flags, boundary: Boundary, reach: float, repeats: int, slack: float, fineness: int
) -> Reals:
    """Return the start and end of each stretch of the raw offset that keeps its distance from the outline."""

    def clear(place: Reals) -> Flags:
        far = boundary.distance(_at(raw, place), reach) > reach - slack
        return np.asarray(far & ~backward[place.astype(int) % len(backward)])

    period = len(raw.points) // repeats
    counts = (
        np.clip(np.ceil(_SAMPLES_PER_OFFSET * raw.lengths[:period] / reach), _MIN_SAMPLES, _MAX_SAMPLES).astype(int)
        * fineness
    )
    places = np.concatenate([index + np.arange(count) / count for index, count in enumerate(counts)])
    good = clear(places)
    if good.all() or not good.any():
        return np.array([[0.0, len(raw.points)]])[: int(good.all())]
    changes = np.flatnonzero(good != np.roll(good, -1))
    low, high, leaving = places[changes], np.append(places, period)[changes + 1], good[changes]
    for _ in range(_HALVINGS):
        same = clear(middle := (low + high) / 2) == leaving
        low, high = np.where(same, middle, low), np.where(same, high, middle)
    edges = np.add.outer(period * np.arange(repeats), low).ravel()
    return (np.append(edges[1:], edges[0] + len(raw.points)) if leaving[0] else edges).reshape(-1, 2)


def _longest_cycle(raw: Loop, stretches: Reals, shortest: float) -> Reals:
    """Link the stretches end to start, and return the longest cycle. The others are pockets behind a narrow neck."""
    run = np.cumsum([0, *raw.lengths, *raw.lengths])
    along = np.diff(np.interp(stretches, np.arange(len(run)), run))[:, 0]
    # A tiny stretch would be taken for its own successor.
    kept = along >= min(shortest, along.max())
    stretches, along = stretches[kept], along[kept]
    starts, ends = (np.column_stack([points.real, points.imag]) for points in (_at(raw, each) for each in stretches.T))
    following, cycles, seen = cKDTree(starts).query(ends)[1], [], set()
    for index in range(len(stretches)):
        cycle = []
        while index not in seen:
            seen.add(index)
            cycle.append(index)
            index = int(following[index])
        cycles.append(cycle)
    return np.asarray(stretches[max(cycles, key=lambda cycle: along[cycle].sum())])


def _offset(loop: Loop, distance: float, repeats: int, tolerance: float) -> Loop | None:
    """Return the offset loop, outward for a positive distance; None if nothing is left or it misses the tolerance."""
    (raw, backward), reach = _raw_offset(loop, distance, tolerance), abs(distance)
    boundary = Boundary([loop], float(loop.lengths.max()))
    repeats = repeats if len(raw.points) % repeats == 0 else 1
    for fineness in _FINENESS:
        if not len(
            stretches := _clear_stretches(raw, backward, boundary, reach, repeats, _SLACK * tolerance, fineness)
        ):
            return None
        linked = _longest_cycle(raw, stretches, _SHORTEST_STRETCH * tolerance)
        cuts = [np.unique([low, *range(int(np.ceil(low)), int(high) + 1), high]) for low, high in linked]
        low, high = np.concatenate([each[:-1] for each in cuts]), np.concatenate([each[1:] for each in cuts])
        if path := _closed(_Arcs(_at(raw, low), _at(raw, (low + high) / 2), _at(raw, high)), 4 * _SLACK * tolerance):
            found = boundary.distance(_at(path, np.arange(0, len(path.points), 1 / 4)), reach + 2 * tolerance)
            if abs(found - reach).max() <= 0.8 * tolerance:
                return path
    return None


class KerfResult(NamedTuple):
    """The result of cutting a part with a beam or wire of some width."""

    path: Part | None  # the path of the beam's centre; None if the beam does not fit into a gap or a hole
    left: Part  # the part as cut, with the material that the beam cannot reach
    in_roots: float = 0.0  # the depth of that material in the roots, in mm
    in_bore: float = 0.0


def _uncut_depth(loop: Loop, path: Loop, reach: float, repeats: int) -> float:
    """Return how far the loop's furthest point is from the beam's edge."""
    period = len(loop.points) // repeats
    boundary = Boundary([path], float(path.lengths.sum()) / (200 * repeats + 2000))
    return max(float(abs(boundary.nearest(_at(loop, np.arange(0, period, 1 / 16))).gap).max()) - reach, 0.0)


@lru_cache(maxsize=16)
def cut_with(part: Part, kerf: float, tolerance: float) -> KerfResult:
    """Return the cutting path for a kerf of this width, in mm, and the part that the cut leaves."""
    half, outward = kerf / 2, -1 if part.ring else 1

    def moved(shape: Circle | Loop, distance: float) -> Circle | Loop | None:
        if isinstance(shape, Loop):
            return _offset(shape, distance, 1, tolerance)
        return Circle(shape.center, shape.radius + distance) if shape.radius + distance > 0 else None

    outline = part.outline and _offset(part.outline, outward * half, part.repeats, tolerance)
    holes = tuple(filter(None, (moved(hole, -half) for hole in part.holes)))
    if len(holes) < len(part.holes) or (part.outline and not outline):
        return KerfResult(None, part)
    pins = tuple(Circle(pin.center, pin.radius + half) for pin in part.pins)
    path = replace(part, outline=outline, pins=pins, holes=holes, rim=part.rim and Circle(0j, part.rim.radius + half))
    bores = ((hole, inner) for hole, inner in zip(part.holes, holes, strict=True) if isinstance(hole, Loop))
    in_bore = max((_uncut_depth(hole, inner.loop(), half, 1) for hole, inner in bores), default=0.0)
    in_roots = _uncut_depth(part.outline, outline, half, part.repeats) if part.outline and outline else 0.0
    if not outline or in_roots < tolerance:
        return KerfResult(path, part, 0.0, in_bore)
    back, backward = _raw_offset(outline, -outward * half, tolerance)
    places = np.flatnonzero(~backward).astype(float)
    left = _closed(_Arcs(*(_at(back, places + fraction) for fraction in (0, 0.5, 1))), _SHORTEST_STRETCH * tolerance)
    return KerfResult(path, replace(part, outline=left), in_roots, in_bore)
