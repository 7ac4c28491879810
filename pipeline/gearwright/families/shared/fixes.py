"""The fixes for the keys of a wheel's body, which several families offer."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearwright.families.shared import for_wheel
from gearwright.families.shared.body_rules import POLYGONS
from gearwright.fixes.values import resizing, round_sizes
from gearwright.gears.body import Body
from gearwright.gears.bore import Bore
from gearwright.model.analysis import Fix
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals

__all__ = ["body_fixes", "crossed", "sizes_from"]

# The usual diameters of keyed shafts.
_SHAFTS = np.array([8, 10, 12, 14, 15, 16, 18, 20, 22, 25, 28, *range(30, 100, 5), 100, 110, 120, 130.0])


def sizes_from(now: Real, low: Real, high: Real) -> tuple[Reals, Reals]:
    """Return the present size and the round sizes in a range, with the cost of each."""
    fix = resizing("size", now, round_sizes(low, high))
    return np.append(now, fix.changes["size"]), np.append(0, fix.cost)


def crossed(*choices: tuple[Reals, Reals]) -> tuple[list[Reals], Reals]:
    """Return every combination of these values, with the sum of their costs."""
    values, costs = (np.meshgrid(*arrays) for arrays in zip(*choices, strict=True))
    return [value.ravel() for value in values], np.sum(costs, axis=0).ravel()


def _hole_fix(keys: Keys, key: str, size_key: str, index: int) -> Fix:
    given = for_wheel(keys, key, index)
    count, circle, size = given["count"], given["circle_diameter"], given[size_key]
    counts = np.arange(max(min(count, 3), count - 6), count + 1)
    values, cost = crossed(
        (counts, 3 * np.log(count / counts)),
        sizes_from(circle, 0.6 * circle, 1.5 * circle),
        sizes_from(size, size / 3, size),
    )
    holes = given | dict(zip(("count", "circle_diameter", size_key), values, strict=True))
    return Fix(_for_one(keys, key, index, holes), cost)


def _bore_fixes(keys: Keys, bodies: Sequence[Body]) -> Iterator[Fix]:
    """Offer smaller bores, and for a key that may be overloaded a thicker shaft."""
    bored = {index: body.bore for index, body in enumerate(bodies) if body.bore.diameter and not body.bore.sides}

    def fix(*choices: tuple[Reals, Reals]) -> Fix:
        sizes, cost = crossed(*choices)
        changed = dict(zip(bored, sizes, strict=True))
        bores = [changed.get(index) for index in range(len(bodies))]
        return Fix({"bore": bores if len(bored) > 1 or isinstance(keys["bore"], list) else sizes[0]}, cost)

    def thicker(bore: Bore) -> tuple[Reals, Reals]:
        sizes = np.append(bore.diameter, _SHAFTS[(bore.diameter < _SHAFTS) & bool(bore.keyway)])
        return sizes, resizing("bore", bore.diameter, sizes).cost

    if bored:
        least = 5 if len(bored) > 1 else 10
        yield fix(*(sizes_from(bore.diameter, bore.diameter / least, bore.diameter) for bore in bored.values()))
    if any(bore.keyway for bore in bored.values()):
        yield fix(*map(thicker, bored.values()))


def _for_one(keys: Keys, key: str, index: int, value: Any) -> Keys:
    """Return the change of a key for one wheel, or for all if it was given once for all."""
    given = keys[key]
    return {key: [*given[:index], value, *given[index + 1 :]] if isinstance(given, list) else value}


def _finish_fixes(keys: Keys, index: int, bodies: Sequence[Body]) -> Iterator[Fix]:
    body = bodies[index]
    if hub := body.hub:
        (diameter, length), cost = crossed(
            sizes_from(hub.diameter, hub.diameter / 2, 2 * hub.diameter),
            sizes_from(hub.length, hub.length, 4 * hub.length),
        )
        whole = (diameter % 0.5 == 0) & (length % 1 == 0) | (length == hub.length)
        yield Fix(_for_one(keys, "hub", index, {"diameter": diameter[whole], "length": length[whole]}), cost[whole])
    for key in (key for key, sides in POLYGONS.items() if sides == body.bore.sides):
        sizes, cost = sizes_from(body.bore.diameter, body.bore.diameter / 5, body.bore.diameter)
        # Such bars are sold in whole millimetres.
        cost = cost + 0.3 * (sizes % 1 > 0)
        yield Fix(_for_one(keys, key, index, sizes), cost + 0.5 * (not isinstance(keys[key], list)))
        each = [other.bore.diameter if other.bore.sides == body.bore.sides else None for other in bodies]
        yield Fix(_for_one({key: each}, key, index, sizes), cost)
    if body.chamfer:
        sizes, cost = sizes_from(body.chamfer, body.chamfer / 20, body.chamfer / 2)
        yield Fix(_for_one(keys, "chamfer", index, sizes), cost / 4)
    if body.rack_height:
        yield resizing("rack_height", body.rack_height, round_sizes(body.rack_height, 10 * body.rack_height))


def body_fixes(keys: Keys, bodies: Sequence[Body]) -> Iterator[Fix]:
    """Offer other bores, hubs and holes, and a larger rim. ``bodies`` are in the order of the per-wheel keys."""
    yield from _bore_fixes(keys, bodies)
    for index, body in enumerate(bodies):
        yield from _finish_fixes(keys, index, bodies)
        if body.rim:
            yield resizing("rim_diameter", body.rim, round_sizes(body.rim, 4 * body.rim))
        if body.holes:
            yield _hole_fix(keys, "output_holes", "pin_diameter", index)
        if body.bolts and (index == 0 or isinstance(keys["bolt_holes"], list)):
            yield _hole_fix(keys, "bolt_holes", "diameter", index)
