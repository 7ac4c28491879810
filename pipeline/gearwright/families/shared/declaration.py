"""The checks and rules of bores, rims and loads, for the families that take those keys."""

from collections.abc import Collection, Iterator
from typing import Any

from gearwright.model.family import CheckInfo, Conflict
from gearwright.model.results import Keys
from gearwright.standards import din6885

__all__ = [
    "HINTS",
    "OVERLOAD",
    "PITTING",
    "WALL",
    "body_conflicts",
    "bore_conflicts",
    "for_wheel",
    "lacking_sizes",
    "of_wheel",
    "thin_wall",
]

WALL = CheckInfo(
    "wall", "Least wall.", "mm", (0, 1000), fails="A bore, keyway, hole or rim reaches the root circle or another hole."
)
OVERLOAD = CheckInfo(
    "overload",
    "Largest contact stress.",
    "MPa",
    (0, 1000000),
    warns="No material is given, and max_contact_stress is above 4000 MPa.",
)
PITTING = CheckInfo("pitting", "Least S_H.", "", (0, 100), "S_H is below 1.1; for plastics 1.4.", "Below 1.")
HINTS = {
    **dict.fromkeys(("bore_diameter", "hole_diameter", "shaft_diameter"), "the shaft's hole is bore"),
    "bore_radius": "give bore, which is a diameter",
    "rim_radius": "give rim_diameter, which is twice that",
    **dict.fromkeys(("width", "thickness"), "the size along the axis is face_width"),
    **dict.fromkeys(("tooth_count", "number_of_teeth", "num_teeth", "tooth", "z"), "the count is teeth"),
    "rpm": "give speed",
    **dict.fromkeys(("key", "keyseat", "keyslot"), "give keyway: din6885, or {width, depth}"),
    "kerf": "that is a setting of the batch: export: {kerf: ...}",
}


def thin_wall(warns: str) -> CheckInfo:
    return CheckInfo("thin_wall", "Least wall.", "mm", (0, 1000), warns)


def of_wheel(keys: Keys, key: str, index: int) -> Any:
    """What a per-wheel key says of this wheel in particular."""
    value = keys.get(key)
    return value[index] if isinstance(value, list) else None


def for_wheel(keys: Keys, key: str, index: int) -> Any:
    """The same, or the one value that it has for all."""
    value = keys.get(key)
    return value[index] if isinstance(value, list) else value


def lacking_sizes(keys: Keys, *, has_ring: bool) -> list[str]:
    """The keys without which a pair's parts have no volume."""
    rim = for_wheel(keys, "rim_diameter", 1)
    return ["face_width"] * (keys.get("face_width") in (None, [None, None])) + ["rim_diameter"] * (has_ring and not rim)


def _bore_conflict(key: str, value: Any, bore: float) -> str:
    if key == "flat":
        fits = bore / 2 < value < bore
        return "" if fits else f"the size across a flat must lie between half the bore and the whole, {bore:g} mm"
    if isinstance(value, str):
        fits = din6885.LEAST_BORE <= bore <= din6885.BORES[-1]
        span = f"{din6885.LEAST_BORE} to {din6885.BORES[-1]} mm"
        return "" if fits else f"din6885 is for bores from {span}, and this one is {bore:g}; give {{width, depth}}"
    return "" if value["width"] < bore else f"the keyway is as wide as its bore of {bore:g} mm; make it narrower"


def bore_conflicts(keys: Keys, bored: int, swept: Collection[str]) -> Iterator[Conflict]:
    """Of keyways and flats, where the first ``bored`` wheels can have a bore."""

    def each(key: str) -> list[Any]:
        return list(value) if isinstance(value := keys.get(key), list) else [value] * bored

    bores = each("bore")[:bored]
    for key in ("keyway", "flat"):
        stray = [number for number, value in enumerate(each(key), 1) if value and not [*bores, 0, 0][number - 1]]
        if stray and "bore" not in swept and (isinstance(keys[key], list) or not any(bores)):
            message = f"wheel {stray[0]} has no bore for a {key}; give it one, or null for its {key}"
            yield Conflict(key, message, inapplicable=True)
        for value, bore in zip(each(key), bores, strict=False):
            if value and bore and {"bore", key}.isdisjoint(swept) and (message := _bore_conflict(key, value, bore)):
                yield Conflict(key, message)
    if any(all(each) for each in zip(bores, each("keyway"), each("flat"), strict=False)):
        yield Conflict("flat", "a bore takes a keyway or a flat, not both; give null for one of them")


def body_conflicts(keys: Keys, mate: str, swept: Collection[str]) -> Iterator[Conflict]:
    """``mate`` is what wheel 2 is: a gear, a ring or a rack."""
    yield from bore_conflicts(keys, 2 if mate == "gear" else 1, swept)
    if mate == "rack" and of_wheel(keys, "bolt_holes", 1):
        yield Conflict("bolt_holes", "a rack has no axis to set bolt holes round; give null for it")
    has_ring = mate == "ring"
    if mate != "gear" and of_wheel(keys, "bore", 1):
        way_out = "give [bore, null]" + (", and rim_diameter for its outside" if has_ring else "")
        yield Conflict("bore", f"wheel 2 is a {mate}, which has no bore; {way_out}")
    if of_wheel(keys, "rim_diameter", 0) or (not has_ring and for_wheel(keys, "rim_diameter", 1)):
        way_out = "give one number, for wheel 2" if has_ring else "remove it"
        yield Conflict("rim_diameter", f"only a ring has a rim; {way_out}", inapplicable=not has_ring)
