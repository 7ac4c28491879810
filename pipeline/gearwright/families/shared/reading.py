"""Reads the keys that several families share into bodies and loads, and offers the fixes for those keys."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from gearwright.families.shared import for_wheel, materials_of
from gearwright.fixes.values import resizing, round_sizes
from gearwright.gears.body import Body, Bore, Holes
from gearwright.gears.overload import overload
from gearwright.model.analysis import Fix
from gearwright.model.checks import Check
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals, look_up
from gearwright.standards import din6885

__all__ = ["body_fixes", "elastic_constants", "load_notes", "overload_checks", "read_body", "read_torque"]

# The usual diameters of keyed shafts.
_SHAFTS = np.array([8, 10, 12, 14, 15, 16, 18, 20, 22, 25, 28, *range(30, 100, 5), 100, 110, 120, 130.0])


def _bore(keys: Keys, index: int) -> Bore:
    diameter, keyway, flat = (for_wheel(keys, key, index) for key in ("bore", "keyway", "flat"))
    if not np.any(diameter := np.nan_to_num(number(diameter))):
        return Bore()
    if isinstance(keyway, str):
        covered = np.where(diameter >= din6885.LEAST_BORE, diameter, np.inf)[()]
        width, depth = (look_up(din6885.BORES, sizes, covered) for sizes in (din6885.WIDTHS, din6885.DEPTHS))
        return Bore(diameter, (width, depth), standard=True)
    return Bore(diameter, keyway and (keyway["width"], keyway["depth"]), flat=flat)


def read_body(keys: Keys, index: int, name: str, *, ring: bool = False, eccentricity: Real | None = None) -> Body:
    """Read the body of the wheel at an index of the per-wheel keys. One with an ``eccentricity`` has the output holes.

    A single ``bore`` or ``bolt_holes`` reaches every wheel but a ring, and a single ``rim_diameter`` only a ring.
    """
    bolts = holes = None
    if (given := for_wheel(keys, "bolt_holes", index)) and (not ring or isinstance(keys["bolt_holes"], list)):
        bolts = Holes("bolt holes", given["count"], given["circle_diameter"] / 2, given["diameter"] / 2)
    if ring:
        return Body(name, ring, rim=np.nan_to_num(number(for_wheel(keys, "rim_diameter", index))), bolts=bolts)
    if eccentricity is not None and (given := keys.get("output_holes")):
        radii = given["circle_diameter"] / 2, given["pin_diameter"] / 2
        holes = Holes("output holes", given["count"], *radii, eccentricity, given.get("clearance", 0.0))
    return Body(name, bore=_bore(keys, index), holes=holes, bolts=bolts)


def elastic_constants(keys: Keys, index: int) -> tuple[Real, Real]:
    """Return a wheel's Young's modulus and Poisson's ratio: as given, or else those of its material."""
    modulus, ratio = for_wheel(keys, "youngs_modulus", index), for_wheel(keys, "poisson_ratio", index)
    if materials := materials_of(keys, index + 1):
        data = materials[index].data
        modulus, ratio = data.modulus if modulus is None else modulus, data.poisson_ratio if ratio is None else ratio
    return number(modulus), number(ratio)


def read_torque(keys: Keys) -> Real:
    """Return the torque in N·m, as given or from the power. It is NaN if neither is given."""
    if keys.get("power") is not None:
        return 30_000 / np.pi * number(keys["power"]) / number(keys["speed"])
    return number(keys.get("torque"))


def load_notes(torque: Real, face_width: Real) -> Iterator[str]:
    if np.isnan(face_width) and not np.isnan(torque):
        yield "the torque is not checked for overload, since the stress needs face_width"


def overload_checks(keys: Keys, torque: Real, face_width: Real, stress: Callable[[], Real]) -> Iterator[Check]:
    """Check a load that has no material to be rated against. Without a face width, only if ``limits`` asks."""
    if keys.get("material") is None and not np.isnan(torque).all():
        if not np.isnan(face_width).all():
            yield overload(stress())
        elif "overload" in (keys.get("limits") or ()):
            yield overload(None)


def _sizes_from(now: Real, low: Real, high: Real) -> tuple[Reals, Reals]:
    """Return the present size and the round sizes in a range, with the cost of each."""
    fix = resizing("size", now, round_sizes(low, high))
    return np.append(now, fix.changes["size"]), np.append(0, fix.cost)


def _crossed(*choices: tuple[Reals, Reals]) -> tuple[list[Reals], Reals]:
    """Return every combination of these values, with the sum of their costs."""
    values, costs = (np.meshgrid(*arrays) for arrays in zip(*choices, strict=True))
    return [value.ravel() for value in values], np.sum(costs, axis=0).ravel()


def _hole_fix(keys: Keys, key: str, size_key: str, index: int) -> Fix:
    given = for_wheel(keys, key, index)
    count, circle, size = given["count"], given["circle_diameter"], given[size_key]
    counts = np.arange(max(min(count, 3), count - 6), count + 1)
    values, cost = _crossed(
        (counts, 3 * np.log(count / counts)),
        _sizes_from(circle, 0.6 * circle, 1.5 * circle),
        _sizes_from(size, size / 3, size),
    )
    holes = given | dict(zip(("count", "circle_diameter", size_key), values, strict=True))
    return Fix(
        {key: [*keys[key][:index], holes, *keys[key][index + 1 :]] if isinstance(keys[key], list) else holes}, cost
    )


def _bore_fixes(keys: Keys, bodies: Sequence[Body]) -> Iterator[Fix]:
    """Offer smaller bores, and for a key that may be overloaded a thicker shaft."""
    bored = {index: body.bore for index, body in enumerate(bodies) if body.bore.diameter}

    def fix(*choices: tuple[Reals, Reals]) -> Fix:
        sizes, cost = _crossed(*choices)
        changed = dict(zip(bored, sizes, strict=True))
        bores = [changed.get(index) for index in range(len(bodies))]
        return Fix({"bore": bores if len(bored) > 1 or isinstance(keys["bore"], list) else sizes[0]}, cost)

    def thicker(bore: Bore) -> tuple[Reals, Reals]:
        sizes = np.append(bore.diameter, _SHAFTS[(bore.diameter < _SHAFTS) & bool(bore.keyway)])
        return sizes, resizing("bore", bore.diameter, sizes).cost

    if bored:
        least = 5 if len(bored) > 1 else 10
        yield fix(*(_sizes_from(bore.diameter, bore.diameter / least, bore.diameter) for bore in bored.values()))
    if any(bore.keyway for bore in bored.values()):
        yield fix(*map(thicker, bored.values()))


def body_fixes(keys: Keys, bodies: Sequence[Body]) -> Iterator[Fix]:
    """Offer other bores, a larger rim, and other holes. ``bodies`` are in the order of the per-wheel keys."""
    yield from _bore_fixes(keys, bodies)
    for index, body in enumerate(bodies):
        if body.rim:
            yield resizing("rim_diameter", body.rim, round_sizes(body.rim, 4 * body.rim))
        if body.holes:
            yield _hole_fix(keys, "output_holes", "pin_diameter", index)
        if body.bolts and (index == 0 or isinstance(keys["bolt_holes"], list)):
            yield _hole_fix(keys, "bolt_holes", "diameter", index)
