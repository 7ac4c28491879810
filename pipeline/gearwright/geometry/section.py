"""Cuts a solid along its axis, in the plane y = 0, as a drawing shows it. Points are x + iz.

Two conventions of drawing apply: teeth are shown uncut on both sides, and a circle of holes is turned into the plane.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.solid import Drilling, Solid
from gearwright.numerics.arrays import Points

__all__ = ["AxialSection", "axial_section", "lines_of", "plane"]

# Coordinates are rounded to this, in mm, so that faces which meet are joined.
_GRID = 1e-6
_Span = tuple[float, float]


class AxialSection(NamedTuple):
    cut: BaseGeometry  # the material that is hatched
    teeth: BaseGeometry  # and that which is not
    silhouette: BaseGeometry  # all that is seen, with what lies behind the plane
    edges: list[Points]  # of the holes' far walls, which are those at negative y
    turned: bool  # a hole is shown that is not in the plane


def plane(points: Points) -> np.ndarray:
    """Return complex points as the pairs that shapely takes."""
    return np.stack([points.real, points.imag], axis=-1)


def lines_of(shape: BaseGeometry) -> list[Points]:
    """Return the boundaries of a shape's areas, and its lines."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    lines = [*shapely.get_rings(parts), *(part for part in parts if isinstance(part, shapely.LineString))]
    return [shapely.get_coordinates(line) @ np.array([1, 1j]) for line in lines if not line.is_empty]


def _union(shapes: Iterable[BaseGeometry]) -> BaseGeometry:
    return shapely.union_all([shapely.Polygon(), *shapes], grid_size=_GRID)


def _bands(spans: Iterable[_Span], low: float, high: float) -> list[BaseGeometry]:
    return [shapely.box(start, low, end, high) for start, end in spans if end - start > _GRID]


def _both_sides(inner: float, outer: float) -> list[_Span]:
    return [(-outer, -inner), (inner, outer)]


def _crossings(shape: Circle | Loop) -> list[_Span]:
    """Return the spans of the x axis that lie inside a contour."""
    if isinstance(shape, Circle):
        half = np.sqrt(max(shape.radius**2 - shape.center.imag**2, 0))
        return [(shape.center.real - half, shape.center.real + half)]
    points = shape.flattened(1e-4).points
    axis = shapely.LineString([(points.real.min() - 1, 0), (points.real.max() + 1, 0)])
    return [(line.real.min(), line.real.max()) for line in lines_of(shapely.Polygon(plane(points)) & axis)]


def _spans(part: Part) -> tuple[list[_Span], list[_Span]]:
    """Return where a layer of a solid is cut, and where its teeth or pins are."""
    rim = _crossings(part.rim) if part.rim else []
    if not part.outline:
        if not part.pins:
            return rim, []
        center, radius = part.pins[0]
        return [], _both_sides(abs(center) - radius, abs(center) + radius)
    if part.repeats == 1 and not part.rack:
        inside = _crossings(part.outline)
        if not part.ring:
            return inside, []
        edges = sorted(edge for span in (*rim, *inside) for edge in span) if rim else []
        return list(zip(edges[::2], edges[1::2], strict=True)), []
    root, tip = part.root_and_tip()
    if part.rack:
        return [(float(part.outline.points.real.min()), root)], [(root, tip)]
    if part.ring:
        return [span for low, high in rim for span in ((low, -root), (root, high))], _both_sides(tip, root)
    return [(-root, root)], _both_sides(root, tip)


def _hole_spans(holes: Iterable[Circle | Loop]) -> tuple[list[_Span], bool]:
    spans, turned = [], False
    circles: dict[tuple[float, float], list[complex]] = defaultdict(list)
    for hole in holes:
        if isinstance(hole, Circle) and abs(hole.center) > hole.radius:
            circles[round(abs(hole.center), 6), hole.radius].append(hole.center)
        else:
            spans += _crossings(hole)
    for (circle, radius), centers in circles.items():
        sides = [side for side in (1, -1) if min(abs(center - side * circle) for center in centers) < 10 * _GRID]
        turned |= not sides
        spans += [(side * circle - radius, side * circle + radius) for side in sides or [1, -1][: 2 - len(centers) % 2]]
    return spans, turned


def _drilled(drilling: Drilling) -> list[BaseGeometry]:
    (x, y, z), axis, radius, length = drilling
    if (half := np.sqrt(max(radius**2 - y**2, 0))) == 0:
        return []
    return (
        _bands([(x, x + length)], z - half, z + half) if axis == "x" else _bands([(x - half, x + half)], z, z + length)
    )


def _revolved(solid: Solid, profiles: Iterable[Points]) -> BaseGeometry:
    sides = (1,) if solid.blank.along_y else (1, -1)
    return _union(shapely.Polygon(plane(side * each.real + 1j * each.imag)) for each in profiles for side in sides)


def _far_edges(solid: Solid, blank: BaseGeometry) -> Iterator[Points]:
    """Yield the corners along each hole round the axis, and the rims of its chamfers. ``blank`` has no holes yet."""
    low, high = solid.ends

    def heights(radius: float) -> list[Points]:
        return [line.imag for line in lines_of(blank & shapely.LineString([(radius, low), (radius, high)]))]

    for hole in solid.holes:
        loop = hole.loop()
        if abs(np.sum(np.angle(loop.ends / (loop.points + 1e-12)))) < np.pi:
            continue
        if isinstance(hole, Loop):
            # A corner is where a straight side ends.
            is_corner = (loop.bulges == 0) | (np.roll(loop.bulges, 1) == 0)
            for corner in loop.points[is_corner & (loop.points.imag < 0)]:
                yield from (corner.real + 1j * ends for ends in heights(abs(corner)))
        arcs = np.concatenate([loop.points[loop.bulges != 0], loop.ends[loop.bulges != 0]])
        if len(arcs) and np.ptp(abs(arcs)) < _GRID and (walls := heights(abs(arcs[0]))):
            for height in (np.concatenate(walls).min(), np.concatenate(walls).max()):
                yield np.array([arcs.real.min(), arcs.real.max()]) + 1j * height


def axial_section(solid: Solid) -> AxialSection:
    """Return the section of any solid: of stacked layers with teeth or without, and of a blank with several steps."""
    cut, teeth, whole = [steps := _revolved(solid, solid.blank.steps)], [], []
    for part, level in solid.sections:
        (body, toothed), top = _spans(part), level + part.stations[-1]
        cut += _bands(body, level, top)
        teeth += _bands(toothed, level, top)
        edges = [edge for span in (*body, *toothed) for edge in span]
        whole += _bands([(min(edges), max(edges))] if part.outline or body else toothed, level, top)
    for step in solid.blank.steps if not solid.blank.along_y else ():
        whole.append(_revolved(solid, [step]).convex_hull if step.real.min() > 0 else steps)
    chamfers, (spans, turned) = _revolved(solid, solid.blank.chamfers), _hole_spans(solid.holes)
    drilled = [band for each in solid.drillings for band in _drilled(each)]
    removed = _union([chamfers, *_bands(spans, *solid.ends), *drilled])
    # Only the chamfers of outer edges show against the background.
    envelope = _union(whole)
    corners = shapely.multipoints(shapely.get_coordinates(envelope.simplify(_GRID)))
    outer = _union(each for each in shapely.get_parts(chamfers) if each.intersects(corners))
    material = _union(cut)
    return AxialSection(
        shapely.difference(material, removed, grid_size=_GRID).simplify(_GRID),
        shapely.difference(_union(teeth), _union([removed, material]), grid_size=_GRID).simplify(_GRID),
        shapely.difference(envelope, outer, grid_size=_GRID).simplify(_GRID),
        list(_far_edges(solid, material - chamfers)),
        turned,
    )
