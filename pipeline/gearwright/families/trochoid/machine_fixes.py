"""The fixes for a trochoid machine's parts without teeth: output pins, cam, bearing, flange and port plate."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.shared.fixes import crossed, sizes_from
from gearwright.fixes.values import resizing
from gearwright.model.analysis import Fix
from gearwright.model.results import Keys

__all__ = ["machine_fixes"]

# The diameters in which dowels are sold.
_DOWELS = np.array([2, 2.5, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 25, 30, 40, 50])
# And the bores in which bearings are sold.
_BEARING_BORES = np.array([*range(3, 11), 12, 15, 17, *range(20, 205, 5)], dtype=float)


def _resized(keys: Keys, key: str, size: str, least: float, most: float) -> Iterator[Fix]:
    """Offer other values of one size in a key that has several, between these multiples of it."""
    if now := (keys.get(key) or {}).get(size):
        sizes, cost = sizes_from(now, least * now, most * now)
        yield Fix({key: keys[key] | {size: sizes}}, cost)


def _stronger_pins(holes: Keys) -> Iterator[Fix]:
    count, pin = holes["count"], holes["pin_diameter"]
    counts = np.arange(max(count, 3), max(count, 3) + 5)
    pins = np.append(pin, _DOWELS[(pin < _DOWELS) & (3 * pin >= _DOWELS)])
    (counts, pins), cost = crossed((counts, 2 * np.log(counts / count)), (pins, resizing("", pin, pins).cost))
    stronger = {**holes, "count": counts, "pin_diameter": pins}
    yield Fix({"output_holes": stronger}, cost)
    if not holes.get("supported"):
        yield Fix({"output_holes": stronger | {"supported": True}}, cost + 3)


def machine_fixes(keys: Keys) -> Iterator[Fix]:
    if holes := keys.get("output_holes"):
        yield from _stronger_pins(holes)
    yield from _resized(keys, "output_holes", "flange_diameter", 1, 3)
    yield from _resized(keys, "output_holes", "flange_bore", 0.2, 10)
    yield from _resized(keys, "output_holes", "flange_thickness", 1, 30)
    if cam := keys.get("cam"):
        yield Fix({"cam": cam | {"diameter": _BEARING_BORES}}, resizing("", cam["diameter"], _BEARING_BORES).cost)
    yield from _resized(keys, "port_plate", "diameter", 1, 4)
    yield from _resized(keys, "bearing", "dynamic_rating", 1, 30)
    if cam and "flat" not in cam:
        # The motor's shaft is usually given, so a thinner one comes last.
        yield from (fix._replace(cost=fix.cost + 3) for fix in _resized(keys, "cam", "bore", 0.3, 1))
