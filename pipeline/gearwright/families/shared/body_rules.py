"""The rules between the keys of a wheel's body: its bore, its hub and the rest. It imports no NumPy."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from gearwright.families.shared import for_wheel, has_face_widths, of_wheel
from gearwright.gears.finish import Hub, misfits
from gearwright.model.family import Conflict
from gearwright.model.results import Keys
from gearwright.standards import din6885, iso286

__all__ = ["POLYGONS", "BodyKeys", "body_conflicts", "body_keys", "bore_conflict"]

# The keys for a bore with flat sides, and the number of those.
POLYGONS = {"hex": 6, "square": 4}


class BodyKeys(NamedTuple):
    """The values that reach one wheel on a shaft. A single value passes over a wheel that cannot take it."""

    bore: Any  # across the flats of a polygon
    sides: int
    keyway: Any
    flat: Any
    fit: str
    hub: Hub | None
    set_screw: str | None


_WITHOUT_BORE = BodyKeys(None, 0, None, None, "", None, None)


def body_keys(keys: Keys, index: int) -> BodyKeys:
    bore, keyway, flat, fit, hub, screw = (
        for_wheel(keys, key, index) for key in ("bore", "keyway", "flat", "bore_fit", "hub", "set_screw")
    )
    # What is given for this wheel wins over what is given for all.
    shapes = [key for key in ("bore", *POLYGONS) if for_wheel(keys, key, index) is not None]
    shape = min(shapes, key=lambda key: (not isinstance(keys[key], list), key == "bore"), default="bore")
    if shape != "bore":
        bore, keyway, flat = for_wheel(keys, shape, index), None, None
    has_screw = hub and bore is not None and (not isinstance(bore, int | float) or bore > 0)
    return BodyKeys(
        bore, POLYGONS.get(shape, 0), keyway, flat, fit or "", hub and Hub(**hub), screw if has_screw else None
    )


def bore_conflict(key: str, value: Any, bore: float) -> str:
    """Say why a flat or a keyway does not suit a bore, or return an empty string."""
    if key == "flat":
        fits = bore / 2 < value < bore
        return "" if fits else f"the size across a flat must lie between half the bore and the whole, {bore:g} mm"
    if isinstance(value, str):
        fits = din6885.LEAST_BORE <= bore <= din6885.BORES[-1]
        span = f"{din6885.LEAST_BORE} to {din6885.BORES[-1]} mm"
        return "" if fits else f"din6885 is for bores from {span}, and this one is {bore:g}; give {{width, depth}}"
    return "" if value["width"] < bore else f"the keyway is as wide as its bore of {bore:g} mm; make it narrower"


def _strays(keys: Keys, key: str, takers: Sequence[bool]) -> list[int]:
    """Return the numbers of the wheels that get a value and cannot take it. A single one needs only one that can."""
    if isinstance(value := keys.get(key), list):
        return [number for number, each in enumerate(value, 1) if each and not takers[number - 1]]
    return [1] if value and not any(takers) else []


def _shape_conflicts(keys: Keys, bored: Sequence[int]) -> Iterator[Conflict]:
    for index in bored:
        given = [key for key in ("bore", *POLYGONS) if for_wheel(keys, key, index)]
        rivals = [key for key in given if isinstance(keys[key], list)] or given
        if len(rivals) > 1:
            message = f"wheel {index + 1} has both {' and '.join(rivals)}; give one for it, and null for the other"
            yield from (Conflict(key, message, inapplicable=True) for key in rivals)
            return


def _bore_conflicts(keys: Keys, wheels: Sequence[BodyKeys], swept: Collection[str]) -> Iterator[Conflict]:
    round_bores = [bool(wheel.bore and not wheel.sides) for wheel in wheels]
    for key in ("keyway", "flat"):
        if (stray := _strays(keys, key, round_bores)) and "bore" not in swept:
            message = f"wheel {stray[0]} has no bore for a {key}; give it one, or null for its {key}"
            yield Conflict(key, message, inapplicable=True)
        for value, bore in ((getattr(wheel, key), wheel.bore) for wheel in wheels):
            if value and bore and {"bore", key}.isdisjoint(swept) and (message := bore_conflict(key, value, bore)):
                yield Conflict(key, message)
    if any(wheel.bore and wheel.keyway and wheel.flat for wheel in wheels):
        yield Conflict("flat", "a bore takes a keyway or a flat, not both; give null for one of them")
    if (stray := _strays(keys, "bore_fit", [bool(wheel.bore) for wheel in wheels])) and "bore" not in swept:
        yield Conflict("bore_fit", f"wheel {stray[0]} has no bore for a fit; give it one, or null", inapplicable=True)
    for wheel in wheels:
        if wheel.fit and (wheel.bore or 0) > (largest := iso286.largest_hole(wheel.fit)):
            yield Conflict(
                "bore_fit", f"{wheel.fit} is known only up to {largest} mm; give the limits in drawing.notes"
            )


def _finish_conflicts(keys: Keys, wheels: Sequence[BodyKeys], swept: Collection[str]) -> Iterator[Conflict]:
    if (stray := _strays(keys, "set_screw", [bool(wheel.set_screw) for wheel in wheels])) and "bore" not in swept:
        lacking = (
            "bore for its set screw to reach" if for_wheel(keys, "hub", stray[0] - 1) else "hub to hold a set screw"
        )
        message = f"wheel {stray[0]} has no {lacking}; give it one, or null for its set_screw"
        yield Conflict("set_screw", message, inapplicable=True)
    if not {"bore", "flat", "face_width", "chamfer", *POLYGONS}.isdisjoint(swept):
        return
    for index, wheel in enumerate(wheels):
        if wheel is not _WITHOUT_BORE and (width := for_wheel(keys, "face_width", index)):
            sizes = wheel.bore or 0, wheel.flat, width, wheel.hub, wheel.set_screw, for_wheel(keys, "chamfer", index)
            for key, margin, explain in misfits(*sizes):
                if margin <= 0:
                    yield Conflict(key, f"wheel {index + 1}'s {explain()}")


def _number_conflicts(keys: Keys, count: int) -> Iterator[Conflict]:
    for index in range(count):
        numbers = (for_wheel(keys, "drawing", index) or {}).get("number")
        if isinstance(numbers, list) and len(numbers) != count:
            yield Conflict("drawing", f"drawing.number needs one number, or a list with one for each of {count} wheels")
            return


def _ring_conflicts(keys: Keys, kinds: Sequence[str]) -> Iterator[Conflict]:
    """Yield the keys that a ring or a rack cannot have, and a rim on any other wheel."""
    for index, kind in ((index, kind) for index, kind in enumerate(kinds) if kind != "gear"):
        if kind == "rack" and of_wheel(keys, "bolt_holes", index):
            yield Conflict("bolt_holes", "a rack has no axis to set bolt holes round; give null for it")
        for key in (key for key in ("bore", "hex", "square", "hub") if of_wheel(keys, key, index)):
            outside = ", and rim_diameter for its outside" if kind == "ring" and key == "bore" else ""
            form = f"[{', '.join(key if each == 'gear' else 'null' for each in kinds)}]"
            yield Conflict(key, f"wheel {index + 1} is a {kind}, which has no {key}; give {form}{outside}")
    has_ring = "ring" in kinds
    rims = of_wheel if has_ring else for_wheel
    if any(rims(keys, "rim_diameter", index) for index, kind in enumerate(kinds) if kind != "ring"):
        advice = f"give one number, for wheel {len(kinds)}" if has_ring else "remove it"
        yield Conflict("rim_diameter", f"only a ring has a rim; {advice}", inapplicable=not has_ring)


def body_conflicts(keys: Keys, kinds: Sequence[str], swept: Collection[str]) -> Iterator[Conflict]:
    """Yield the conflicts of an entry's bodies. Each wheel is a "gear", a "ring" or a "rack"."""
    wheels = [body_keys(keys, index) if kind == "gear" else _WITHOUT_BORE for index, kind in enumerate(kinds)]
    yield from _shape_conflicts(keys, [index for index, kind in enumerate(kinds) if kind == "gear"])
    yield from _bore_conflicts(keys, wheels, swept)
    yield from _finish_conflicts(keys, wheels, swept)
    yield from _number_conflicts(keys, len(kinds))
    for key in () if has_face_widths(keys, list(pairwise(range(len(kinds))))) else ("hub", "chamfer"):
        if keys.get(key):
            yield Conflict(key, f"a {key} stands at the end of the face, so it needs face_width", inapplicable=True)
    yield from _ring_conflicts(keys, kinds)
