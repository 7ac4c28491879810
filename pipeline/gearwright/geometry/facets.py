"""Triangulates a solid as a closed mesh that lies within a tolerance of it."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold, Mesh64, OpType, triangulate

from gearwright.errors import TooFineError
from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.solid import Blank, Drilling, Solid
from gearwright.numerics.arrays import Indices, Points, Reals

__all__ = ["MOST_TRIANGLES", "Facets", "facets", "refuse_too_many_triangles"]

# The tolerance is split between the chords along the outline, those along the helix, and the fold of a twisted quad.
_CHORDS, _HELIX, _FOLD = 0.5, 0.2, 0.3
MOST_TRIANGLES = 5_000_000
# STL keeps seven digits, so corners that are closer than this share of a part's size would fall together in it.
_RESOLUTION = 1e-6
_TOLERANCES = (0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1.0)


class Facets(NamedTuple):
    vertices: Reals  # rows of x, y and z
    triangles: Indices  # anticlockwise from outside

    def moved(self, turn: complex, offset: complex, lift: float) -> "Facets":
        plane = (self.vertices[:, 0] + 1j * self.vertices[:, 1]) * turn + offset
        return Facets(np.column_stack([plane.real, plane.imag, self.vertices[:, 2] + lift]), self.triangles)


def _sides(radius: float, tolerance: float) -> int:
    """Return how many chords follow a circle within the tolerance."""
    return max(int(np.ceil(np.pi * np.sqrt(radius / (2 * tolerance)))), 12)


def _polygon(shape: Circle | Loop, tolerance: float) -> Points:
    if isinstance(shape, Loop):
        return shape.flattened(tolerance).points
    count = _sides(shape.radius, tolerance)
    # Rollers that touch must share no corner, so the first is set off from any line of symmetry.
    angles = 2 * np.pi * (np.arange(count) + 0.29) / count + np.angle(shape.center)
    return np.asarray(shape.center + shape.radius * np.exp(1j * angles))


def _divisions(part: Part, outline: Loop, tolerance: float) -> tuple[Reals, Reals]:
    """Return into how many chords each segment is cut, and the heights of the layers."""
    pieces, heights = outline.chords_needed(_CHORDS * tolerance), np.array(part.stations)
    if part.twist and not part.rack:
        halves, radius = len(heights) - 1, float(np.abs(outline.points).max())
        layers = halves * np.ceil(abs(part.twist) / halves / np.sqrt(8 * _HELIX * tolerance / radius))
        pieces = np.maximum(pieces, np.ceil(outline.lengths * abs(part.twist) / layers / (4 * _FOLD * tolerance)))
        heights = np.linspace(0, heights[-1], int(layers) + 1)
    return pieces, heights


def _triangle_count(solid: Solid, tolerance: float) -> float:
    divisions = (_divisions(teeth, teeth.outline, tolerance) for teeth, _ in solid.sections if teeth.outline)
    return sum(2 * float(pieces.sum()) * len(heights) for pieces, heights in divisions)


def refuse_too_many_triangles(solids: Mapping[str, Solid], tolerance: float) -> None:
    """Raise an error that names a tolerance at which every part is within the limit, if there is one."""

    def counts(tolerance: float) -> dict[str, float]:
        return {name: _triangle_count(solid, tolerance) for name, solid in solids.items()}

    for name, count in counts(tolerance).items():
        if count > MOST_TRIANGLES:
            coarser = (each for each in _TOLERANCES if each > tolerance)
            enough = next((each for each in coarser if max(counts(each).values()) <= MOST_TRIANGLES), None)
            fix = (
                f"raise export.solid_tolerance to {enough:g} mm"
                if enough
                else "no export.solid_tolerance is coarse enough, so narrow the face, or leave out stl and 3mf"
            )
            raise TooFineError(
                f"the mesh of {name} needs {count:,.0f} triangles, and the limit is {MOST_TRIANGLES:,}; {fix}"
            )


def _teeth(part: Part, outline: Loop, tolerance: float) -> tuple[Points, Reals]:
    """Return the outline's points in each layer, and the heights of the layers."""
    pieces, heights = _divisions(part, outline, tolerance)
    turn, offset = part.teeth_at(heights[:, None])
    return outline.divided(pieces).points * turn + offset, heights


def _wall(points: Points, first: int) -> Indices:
    """Return the triangles between a contour's layers. Its vertices count from ``first``; material is on its left."""
    index = first + np.arange(points.size).reshape(points.shape)
    following, ahead = np.roll(index, -1, axis=1), np.roll(points, -1, axis=1)
    a, b, c, d = index[:-1], following[:-1], following[1:], index[1:]
    # The shorter diagonal keeps nearer to a twisted flank.
    rising = abs(ahead[1:] - points[:-1]) <= abs(points[1:] - ahead[:-1])
    both = np.where(rising, [a, b, c, a, c, d], [a, b, d, b, c, d])
    return np.moveaxis(both, 0, -1).reshape(-1, 3)


def _extruded(part: Part, tolerance: float) -> Facets:
    """Return a part's closed triangle mesh. Only the teeth twist, and a part without an outline is just its pins."""
    ends = np.array([0.0, part.stations[-1]])

    def straight(shape: Circle | Loop, sense: int) -> tuple[Points, Reals]:
        return np.tile(_polygon(shape, _CHORDS * tolerance)[::sense], (2, 1)), ends

    if part.outline:
        points, heights = _teeth(part, part.outline, tolerance)
        contours = [(points[:, :: -1 if part.ring else 1], heights), *(straight(hole, -1) for hole in part.holes)]
        bodies = [contours + ([straight(part.rim, 1)] if part.rim else [])]
    else:
        bodies = [[straight(pin, 1)] for pin in part.pins]
    vertices, triangles, count = [], [], 0
    for contours in bodies:
        numbers = []
        for points, heights in contours:
            vertices.append(
                np.stack(np.broadcast_arrays(points.real, points.imag, heights[:, None]), axis=-1).reshape(-1, 3)
            )
            triangles.append(_wall(points, count))
            numbers.append(count + np.arange(points.size).reshape(points.shape))
            count += points.size
        for layer, sense in ((0, -1), (-1, 1)):
            polygons = [np.column_stack([points[layer].real, points[layer].imag]) for points, _ in contours]
            cap = np.asarray(triangulate(polygons, allow_convex=False))
            triangles.append(np.concatenate([each[layer] for each in numbers])[cap[:, ::sense]])
    return Facets(np.concatenate(vertices), np.concatenate(triangles))


def _manifold(mesh: Facets) -> Manifold:
    return Manifold(Mesh64(np.ascontiguousarray(mesh.vertices), np.ascontiguousarray(mesh.triangles, np.uint64)))


def _area(points: Points) -> CrossSection:
    anticlockwise = (points.conjugate() * np.roll(points, -1)).imag.sum() > 0
    return CrossSection([np.column_stack([points.real, points.imag])[:: 1 if anticlockwise else -1].copy()])


def _swept(profile: Points, blank: Blank, tolerance: float) -> Manifold:
    if blank.along_y:
        low, high = blank.along_y
        return Manifold.extrude(_area(profile), high - low).rotate((90, 0, 0)).translate((0, high, 0))
    # The odd angle keeps its edges off those of the teeth and the holes, where they would leave slivers.
    return Manifold.revolve(_area(profile), _sides(float(profile.real.max()), tolerance)).rotate((0, 0, 0.37))


def _drilled(drilling: Drilling, tolerance: float) -> Manifold:
    rod = Manifold.extrude(_area(_polygon(Circle(0j, drilling.radius), tolerance)), drilling.length)
    return rod.rotate((0, 90 if drilling.axis == "x" else 0, 0)).translate(drilling.start)


def facets(solid: Solid, tolerance: float) -> Facets:
    """Return a solid's closed triangle mesh."""
    if part := solid.extrusion:
        return _extruded(part, tolerance)
    (low, high), blank, chords = solid.ends, solid.blank, _CHORDS * tolerance
    material = [_manifold(_extruded(teeth, tolerance).moved(1, 0j, level)) for teeth, level in solid.sections]
    material += [_swept(step, blank, chords) for step in blank.steps]
    waste = [_swept(chamfer, blank, chords) for chamfer in blank.chamfers]
    waste += [_drilled(drilling, chords) for drilling in solid.drillings]
    waste += [
        Manifold.extrude(_area(_polygon(hole, chords)), high - low + 2).translate((0, 0, low - 1))
        for hole in solid.holes
    ]
    whole = Manifold.batch_boolean([Manifold.batch_boolean(material, OpType.Add), *waste], OpType.Subtract)
    size = max(map(abs, whole.bounding_box()))
    mesh = whole.as_original().simplify(min(_RESOLUTION * size, tolerance / 10)).to_mesh64()
    return Facets(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=np.intp))
