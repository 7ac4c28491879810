"""The mesh simulation. It turns two exported parts against each other, and knows nothing of their tooth form."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gearwright.geometry.distance import Boundary
from gearwright.geometry.loops import Loop, Part, along_arc
from gearwright.geometry.motion import Gearing, Pose
from gearwright.numerics.arrays import Flags, Indices, Points, Real, Reals, joined
from gearwright.numerics.meter import spend

__all__ = ["Rolling", "roll"]

_POSES_PER_PITCH = 32
_POSES_PER_TURN = 288
_PROBES_PER_TOOTH = 24
# Probes further than this many of their spacings outside the mate's tips cannot be the nearest.
_NEAR = 1.5
# The searches below converge in three or four steps where they converge at all.
_MOST_STEPS = 12
# A contact whose normal is nearly square to the motion cannot stop the wheel.
_LEAST_LEVERAGE = 0.1
# With this many steps to a pitch, a step is shorter than a tip is wide, so it cannot jump over one.
_MARCH_STEPS = 24


@dataclass(frozen=True, eq=False)
class Rolling:
    """What the simulation measured. Lengths are in mm, play along the pitch circle, phases in pitches."""

    phases: Reals
    gaps: Reals  # the least distance between the parts in ideal motion; negative where they overlap
    forward: Reals  # how far wheel 2 can lead until it touches; NaN where nothing stops it
    backward: Reals
    overlap: float
    worst_phase: float
    worst_point: complex
    free: Flags  # whether wheel 2 can turn on for ever at each phase, in every section across the face

    @property
    def backlash(self) -> float:
        return np.nan if self.free.any() else float(np.fmin.reduce(self.forward + self.backward))

    @property
    def transmission_error(self) -> float:
        return float(np.maximum(np.ptp(self.forward), np.ptp(self.backward)))


class _Gaps(NamedTuple):
    """The places where the parts come close, with the gap and the normal at each."""

    pose: Indices
    gap: Reals
    point: Points
    normal: Points  # from wheel 2 towards wheel 1


class _Surface:
    """The toothed outline of a part, or its pins."""

    def __init__(self, loops: list[Loop], teeth: int, *, hollow: bool, ring: bool, rack: bool) -> None:
        self.spacing = sum(float(loop.lengths.sum()) for loop in loops) / (teeth * _PROBES_PER_TOOTH)
        self.boundary = Boundary(loops, self.spacing, ring=hollow)
        spend(1000, 2 * len(self.boundary.points))
        self._ring, self._rack = ring, rack
        self._tips = float(self._height(self.boundary.points).max())
        self.probes: Indices = np.arange(0)
        self.pitch = self.spacing * _PROBES_PER_TOOTH / 2 if rack else 2 * np.pi * abs(self._tips) / teeth

    def _height(self, points: Points) -> Reals:
        return points.real if self._rack else -np.abs(points) if self._ring else np.abs(points)

    def above_tips(self, points: Points) -> Reals:
        return self._height(points) - self._tips


def _surfaces(part: Part, teeth: int, *, ring: bool, rack: bool) -> list[_Surface]:
    groups = [([part.outline] if part.outline else [], ring), ([pin.loop() for pin in part.pins], False)]
    return [_Surface(loops, teeth, hollow=hollow, ring=ring, rack=rack) for loops, hollow in groups if loops]


def _seen_from(target: Pose, source: Pose) -> Pose:
    return Pose(source.turn / target.turn, (source.offset - target.offset) / target.turn)


def _dips(target: Boundary, arcs: Points, slopes: Reals, resolution: float) -> tuple[Points, Reals, Points]:
    """Return the point of each arc (start, end, half sweep) that is nearest the target, with its gap and normal.

    Along each arc the gap falls at the start and rises at the end; this narrows in on where its slope is zero.
    """
    start, end, half_sweep = arcs[0], arcs[1], arcs[2].real
    bounds = np.array([np.zeros(len(start)), np.ones(len(start))])
    point, gap, normal = start.copy(), np.zeros(len(start)), start.copy()
    rest = np.arange(len(start))
    for attempt in range(_MOST_STEPS):
        (low, high), (falling, rising) = bounds[:, rest], slopes[:, rest]
        # The secant is exact where both curvatures are constant; halving serves where they are not.
        fraction = low + (high - low) * (0.5 if attempt % 2 else falling / (falling - rising))
        point[rest] = along_arc(start[rest], end[rest], half_sweep[rest], fraction)
        gap[rest], normal[rest] = target.nearest(point[rest])
        heading = (end[rest] - start[rest]) * np.exp(1j * half_sweep[rest] * (2 * fraction - 1))
        slope = (heading * normal[rest].conj()).real
        side = (slope > 0).astype(int)
        bounds[side, rest], slopes[side, rest] = fraction, slope
        rest = rest[abs(slope) * (bounds[1, rest] - bounds[0, rest]) > resolution]
        if not len(rest):
            break
    return point, gap, normal


def _probe(source: _Surface, target: _Surface, view: Pose, resolution: float | None) -> _Gaps:
    """Return the gaps at the source's vertices, in the target's frame; with a resolution, also the minima between."""
    edge, (turn, offset) = source.boundary, np.broadcast_arrays(*view)
    probes = source.probes if resolution else source.probes[edge.is_vertex[source.probes]]
    spend(100, 0.02 * len(turn) * len(probes))
    grid = np.outer(turn, edge.points[probes]) + offset[:, None]
    pose, column = np.nonzero(target.above_tips(grid) < _NEAR * max(source.spacing, target.spacing))
    point, probe = grid[pose, column], probes[column]
    gap, normal = target.boundary.nearest(point)
    if resolution:
        row = np.full((len(turn), len(probes) + 1), -1)
        row[pose, column] = np.arange(len(pose))
        place = np.minimum(np.searchsorted(probes, edge.after[probe]), len(probes) - 1)
        following = row[pose, np.where(probes[place] == edge.after[probe], place, -1)]
        headings = np.array([edge.leaving[probe], edge.arriving[probe]]) * turn[pose]
        slopes = (headings * np.array([normal, normal[following]]).conj()).real * abs(point[following] - point)
        dip = np.flatnonzero((following >= 0) & (slopes[0] < 0) & (slopes[1] > 0))
        arcs = np.array([point[dip], point[following[dip]], edge.half_sweeps[probe[dip]]])
        found = pose[dip], *_dips(target.boundary, arcs, slopes[:, dip], resolution)
        pose, point, gap, normal = joined((pose, point, gap, normal), found)
    return _Gaps(pose, gap, point, normal)


def _argmin_by_pose(values: Reals, pose: Indices, count: int) -> Indices:
    """Return the index of each pose's least value; -1 where it has none."""
    least = np.full(count, np.inf)
    np.minimum.at(least, pose, values)
    index = np.full(count, -1)
    found = np.flatnonzero((values == least[pose]) & np.isfinite(values))
    index[pose[found]] = found
    return index


class _Simulator:
    def __init__(self, parts: tuple[Part, Part], gearing: Gearing, tolerance: float) -> None:
        self.gearing, self.tolerance = gearing, tolerance
        self.first = _surfaces(parts[0], gearing.teeth[0], ring=False, rack=False)
        self.second = _surfaces(
            parts[1], gearing.teeth[1], ring=gearing.kind == "internal", rack=gearing.kind == "rack"
        )

    def focus(self, phase: float) -> None:
        """Leave out whatever cannot come near the mate within half a pitch of this phase."""
        poses = self.gearing.poses(phase)
        for surfaces, mates, own, other in ((self.first, self.second, *poses), (self.second, self.first, *poses[::-1])):
            turn, offset = _seen_from(other, own)
            for surface in surfaces:
                height = np.min([mate.above_tips(surface.boundary.points * turn + offset) for mate in mates], axis=0)
                surface.probes = np.flatnonzero(height < max(float(height.min()), 0.0) + surface.pitch)
                surface.boundary.focus(surface.probes)

    def contacts(self, phases: Reals, lead: Real = 0.0) -> _Gaps:
        one, two = self.gearing.poses(phases, lead)
        # An infinite gap stays last, so that the index -1 of a pose without contacts selects it.
        found = [_Gaps(np.zeros(1, dtype=int), np.full(1, np.inf), np.zeros(1), np.ones(1))]
        for first in self.first:
            for second in self.second:
                for source, target, own, other, sign in ((first, second, one, two, 1), (second, first, two, one, -1)):
                    # Two arcs come nearest at a vertex or at one shared dip, so one side's dips are enough.
                    resolution = self.tolerance / 2 if sign == 1 else None
                    pose, gap, point, normal = _probe(source, target, _seen_from(other, own), resolution)
                    turn, offset = (np.asarray(values)[pose] for values in other)
                    found.insert(0, _Gaps(pose, gap, point * turn + offset, sign * normal * turn))
        contacts = _Gaps._make(joined(*found))
        if np.isnan(contacts.gap).any():
            raise ArithmeticError("a gap between the outlines is not a number, and could hide a collision")
        return contacts

    def play(self, phases: Reals, contacts: _Gaps, sense: int) -> Reals:
        """Return how far wheel 2 can turn one way, by Newton's method on the contact that stops it first."""
        lead, open_poses = np.zeros(len(phases)), np.arange(len(phases))
        # A step this short has a second-order error far below the tolerance.
        settled = 0.1 * np.sqrt(self.tolerance * self.gearing.pitch)
        for _ in range(_MOST_STEPS):
            leverage = sense * (self.gearing.mate_velocity(contacts.point) * contacts.normal.conj()).real
            leverage = np.where(leverage > _LEAST_LEVERAGE, leverage, np.nan)
            # The arcs' own ripple, divided by a small leverage, must not pass for a stop.
            cautious = contacts.gap / leverage + 3 * self.tolerance / np.minimum(leverage, 1)
            cautious = np.nan_to_num(cautious, nan=np.inf, posinf=np.inf)
            stop = _argmin_by_pose(cautious, contacts.pose, len(open_poses))
            step = np.where(stop >= 0, contacts.gap[stop] / leverage[stop], np.nan)
            lead[open_poses] += step
            lead[abs(lead) > self.gearing.pitch] = np.nan
            open_poses = open_poses[(abs(step) > settled) & ~np.isnan(lead[open_poses])]
            if not len(open_poses):
                break
            contacts = self.contacts(phases[open_poses], sense * lead[open_poses])
        lead[open_poses] = np.nan
        if (lost := np.isnan(lead)).any():
            lead[lost] = self._march(phases[lost], sense)
        return lead

    def least_gaps(self, phases: Reals, lead: Real) -> Reals:
        contacts = self.contacts(phases, lead)
        return contacts.gap[_argmin_by_pose(contacts.gap, contacts.pose, len(phases))]

    def _march(self, phases: Reals, sense: int) -> Reals:
        """Return the play by stepping wheel 2 through a whole pitch, where Newton's method has no contact to follow."""
        stride, start = self.gearing.pitch / _MARCH_STEPS, self.least_gaps(phases, 0.0)
        # Jammed parts have no room to turn in.
        lead = np.where(start < -self.tolerance, start, np.nan)
        blocked = np.full(len(phases), np.nan)
        for step in range(1, _MARCH_STEPS + 1):
            moving = np.flatnonzero(np.isnan(lead) & np.isnan(blocked))
            if len(moving):
                gaps = self.least_gaps(phases[moving], sense * step * stride)
                blocked[moving[gaps < -self.tolerance]] = step * stride
        stopped = ~np.isnan(blocked)
        far = blocked[stopped]
        while len(far) and stride > self.tolerance / 4:
            stride /= 2
            far -= stride * (self.least_gaps(phases[stopped], sense * (far - stride)) < -self.tolerance / 2)
        lead[stopped] = far
        return lead

    def deepest(self, phases: Reals, contacts: _Gaps) -> tuple[float, float, complex]:
        """Return the least gap, its phase and its place. It zooms in, as a corner can dip in between two poses."""
        step = float(phases[1] - phases[0])
        best = (np.inf, 0.0, 0j)
        for zoom in range(3):
            worst = contacts.gap.argmin()
            if contacts.gap[worst] < best[0]:
                best = float(contacts.gap[worst]), float(phases[contacts.pose[worst]]), complex(contacts.point[worst])
            slip = 1j * contacts.point / self.gearing.pitch_radius - self.gearing.mate_velocity(contacts.point)
            rate = (slip * contacts.normal.conj()).real * self.gearing.pitch
            lower_bound = contacts.gap - abs(rate) * step / 2
            lowest = _argmin_by_pose(lower_bound, contacts.pose, len(phases))
            lowest = lowest[np.argsort(lower_bound[lowest], kind="stable")[:4]]
            lowest = lowest[lower_bound[lowest] < min(best[0], 0) - self.tolerance / 2]
            if zoom == 2 or not len(lowest):
                break
            step /= 5
            toward = -np.sign(rate[lowest])[:, None] * step * np.arange(1, 4)
            phases = (phases[contacts.pose[lowest]][:, None] + toward).ravel()
            contacts = self.contacts(phases)
        return best


def _has_identical_teeth(part: Part, teeth: int, rack_pitch: float) -> bool:
    rows = [(np.array([pin.center for pin in part.pins]), np.array([pin.radius for pin in part.pins]))]
    if part.outline:
        points, bulges = part.outline.points, part.outline.bulges
        if rack_pitch:
            # Leave out the back of the bar, and the corner where the last gap ends.
            inner = (points.real > points.real.min() + 1e-7) & (points.imag < points.imag.max() - 1e-7)
            points, bulges = points[inner], bulges[inner]
        rows.append((points, bulges))
    for points, sizes in rows:
        if len(points) % teeth:
            return False
        each = len(points) // teeth
        if each:
            moved = points[:-each] + 1j * rack_pitch if rack_pitch else points[:-each] * np.exp(2j * np.pi / teeth)
            if (abs(moved - points[each:]) > 1e-6).any() or (abs(sizes[:-each] - sizes[each:]) > 1e-6).any():
                return False
    return True


def roll(parts: tuple[Part, Part], gearing: Gearing, tolerance: float) -> Rolling:
    """Turn the parts through a full mesh cycle: one pitch if all teeth are alike, else until each has meshed."""
    simulator = _Simulator(parts, gearing, tolerance)
    z1, z2 = gearing.teeth
    alike = _has_identical_teeth(parts[0], z1, 0.0) and _has_identical_teeth(parts[1], z2, gearing.rack_pitch)
    pitches = 1 if alike else z2 if gearing.kind == "rack" else max(z1, z2)
    # Few teeth turn through a wide angle in one pitch.
    poses = max(_POSES_PER_PITCH, _POSES_PER_TURN // z1)
    tracks, worst = [], []
    for pitch in range(-((pitches - 1) // 2), pitches // 2 + 1):
        middle = pitch + 0.5
        phases = pitch + np.arange(poses) / poses
        simulator.focus(middle)
        contacts = simulator.contacts(phases)
        gaps = contacts.gap[_argmin_by_pose(contacts.gap, contacts.pose, len(phases))]
        tracks.append((phases, gaps, simulator.play(phases, contacts, 1), simulator.play(phases, contacts, -1)))
        worst.append(simulator.deepest(phases, contacts))
    gap, phase, point = min(worst, key=lambda found: found[0])
    phases, gaps, forward, backward = joined(*tracks)
    # The other sections of helical teeth stand at other phases, and any of them may hold the wheel.
    sections = range(int(min(gearing.twist, pitches) * poses) + 1)
    free = np.any([np.all([np.roll(np.isnan(lead), by) for by in sections], axis=0) for lead in (forward, backward)], 0)
    return Rolling(phases, gaps, forward, backward, max(-gap, 0.0), phase, point, free)
