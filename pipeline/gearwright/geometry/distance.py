"""Exact distances from points to outlines of arcs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import cKDTree

from gearwright.geometry.loops import Loop
from gearwright.numerics.arrays import Flags, Indices, Points, Reals, pick
from gearwright.numerics.meter import spend

__all__ = ["Boundary", "Nearest", "crosses_itself", "separation"]

_MAX_HALF_SWEEP = 0.15
_NEIGHBOURS = 6
_POINTS_PER_BLOCK = 96


class Nearest(NamedTuple):
    gap: Reals  # negative inside the material
    normal: Points  # points out of the material


def _as_xy(points: Points) -> Reals:
    return np.column_stack([points.real, points.imag])


class Boundary:
    """An index for distance queries. Its arcs are so short that the nearest one ends at one of the nearest vertices."""

    def __init__(self, loops: Sequence[Loop], spacing: float, *, ring: bool = False) -> None:
        pieces = [
            np.ceil(np.maximum(loop.lengths / spacing, abs(loop.half_sweeps) / _MAX_HALF_SWEEP)).astype(int)
            for loop in loops
        ]
        short = [loop.divided(count) for loop, count in zip(loops, pieces, strict=True)]
        self.points: Points = np.concatenate([loop.points for loop in short])
        self.half_sweeps: Reals = np.concatenate([loop.half_sweeps for loop in short])
        count = np.maximum(np.concatenate(pieces), 1)
        self.is_vertex: Flags = np.zeros(len(self.points), dtype=bool)
        self.is_vertex[np.cumsum(count) - count] = True
        lasts = np.cumsum([len(loop.points) for loop in short]) - 1
        self.after: Indices = np.arange(len(self.points)) + 1
        self.after[lasts] = np.append(0, lasts[:-1] + 1)
        self._before = np.empty_like(self.after)
        self._before[self.after] = np.arange(len(self.points))
        chord = self.points[self.after] - self.points
        self._half_chord = abs(chord) / 2
        self._direction = chord / abs(chord)
        self._middle = self.points + chord / 2
        self._bend: Points = np.exp(1j * self.half_sweeps)
        self.leaving: Points = self._direction / self._bend
        self.arriving: Points = self._direction * self._bend
        self._outward = -1 if ring else 1
        self._indexed: Indices = np.arange(0)
        self._tree: cKDTree = None
        self._ranks = [1]

    def focus(self, vertices: Indices) -> None:
        """Search only among these vertices from now on; the rest are known to be far away."""
        self._indexed = vertices
        self._tree = cKDTree(_as_xy(self.points[vertices]), balanced_tree=False, compact_nodes=False)
        # Across a thin tooth or a narrow gap, the nearest vertex can lie on the far side. Then query several.
        ranks = list(range(1, min(_NEIGHBOURS, len(vertices)) + 1))
        distance, near = self._tree.query(self._tree.data, k=ranks)
        facing = (self.leaving[vertices[near]] * self.leaving[vertices, None].conj()).real < -0.3
        narrow = facing & (distance < 2.5 * self._half_chord[vertices].max())
        self._ranks = ranks if narrow.any() else [1]

    def _perpendiculars(self, arc: Indices, points: Points) -> Nearest:
        """Return each point's signed distance from its arc; infinite where the foot lies beyond the arc's ends."""
        half, direction, bend = self._half_chord[arc], self._direction[arc], self._bend[arc]
        local = (points - self._middle[arc]) * direction.conj()
        # The arc's equation in this form holds for lines too.
        curvature = bend.imag / half
        level = curvature * (local.real**2 + local.imag**2 - half**2) / 2 - local.imag * bend.real
        slope = curvature * local - 1j * bend.real
        size = np.maximum(abs(slope), 1e-300)
        gap, normal = 2 * level / (1 + size), slope / size
        beside = (abs(local.real - gap * normal.real) <= half) & (slope.imag < 0)
        return Nearest(np.where(beside, gap, np.inf), normal * direction)

    def distance(self, points: Points, reach: float) -> Reals:
        """Return unsigned distances up to ``reach``. It tries every arc in reach, so it is right between two flanks."""
        found = []
        for block in np.array_split(points, len(points) // _POINTS_PER_BLOCK + 1):
            middle = block.mean()
            within = abs(block - middle).max() + reach + 2 * self._half_chord
            arc = np.flatnonzero(abs(self._middle - middle) < within)[:, None]
            gaps = np.minimum(abs(self._perpendiculars(arc, block).gap), abs(block - self.points[arc]))
            spend(100, 0.1 * gaps.size)
            found.append(gaps.min(axis=0, initial=reach))
        return np.concatenate(found)

    def nearest(self, points: Points) -> Nearest:
        """Return each point's signed distance from the loops, and the normal at the nearest place."""
        spend(200, 0.9 * len(points) * len(self._ranks))
        if self._tree is None:
            self.focus(np.arange(len(self.points)))
        vertex = self._indexed[self._tree.query(_as_xy(points), k=self._ranks)[1].T]
        arc = np.concatenate([vertex, self._before[vertex]])
        gap, normal = self._perpendiculars(arc, points)
        best = abs(gap).argmin(axis=0)
        gap, normal = pick(gap, best), pick(normal, best)

        corner = vertex[0]
        away = points - self.points[corner]
        bisector = -1j * (self.leaving[corner] + self.arriving[self._before[corner]])
        side = np.where((away * bisector.conj()).real < 0, -1, 1)
        distance = abs(away)
        nearer = distance < abs(gap) - 1e-12
        heading = np.where(distance > 1e-12, side * away, bisector)
        gap = np.where(nearer, side * distance, gap)
        normal = np.where(nearer, heading / np.maximum(abs(heading), 1e-300), normal)
        return Nearest(self._outward * gap, self._outward * normal)


def separation(first: Sequence[Loop], second: Sequence[Loop]) -> float:
    """Return the Hausdorff distance: the furthest that a point of either set of loops lies from the other set."""
    lengths = np.concatenate([loop.lengths for loop in (*first, *second)])
    spacing = max(float(lengths.mean()) / 12, float(lengths.sum()) / 400_000)
    one, other = Boundary(first, spacing), Boundary(second, spacing)
    return max(float(abs(a.nearest(b.points).gap).max()) for a, b in ((one, other), (other, one)))


def crosses_itself(loop: Loop, teeth: int, tolerance: float) -> bool:
    """Return whether the loop has a crossing that shows at this tolerance, or runs clockwise."""
    # Small teeth need finer chords, and huge ones need not run to millions of them.
    tooth = float(loop.lengths.sum()) / teeth
    ring = shapely.LinearRing(_as_xy(loop.flattened(np.clip(tolerance, tooth / 1e5, tooth / 2e3)).points))
    return not (ring.is_simple and ring.is_ccw)
