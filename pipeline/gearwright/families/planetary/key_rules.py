"""What a planetary set's keys must say about each other, and the keys of each of its meshes."""

from collections.abc import Collection, Iterator
from typing import Any

from gearwright.families.involute.key_rules import InvoluteRules, making_conflicts
from gearwright.families.involute.rating.declaration import rating_conflicts
from gearwright.families.shared import bore_conflicts, of_wheel
from gearwright.model.family import Conflict
from gearwright.model.results import Keys
from gearwright.model.sweeps import split_wheel

__all__ = ["MEMBERS", "WHEELS", "PlanetaryRules", "of_mesh", "stated_shifts", "three"]

WHEELS = ("sun", "planet", "ring")
MEMBERS = ("sun-planet", "planet-ring")
_OF_THE_SET = ("shift", "center_distance", "planets", "held", "spacing", "require", "description")
# `auto` searches a line of shifts, and where that fails a plane.
_EFFORTS = {"auto": 256, "roughly": 64, "balanced": 8}


def three(value: Any) -> list[Any]:
    """A per-wheel key; one value serves all wheels."""
    return list(value) if isinstance(value, list) else [value] * 3


def stated_shifts(keys: Keys) -> list[Any]:
    """For each wheel a number, or the word by which it is chosen. That of an existing wheel is not chosen."""
    shifts = ["auto" if shift is None else shift for shift in three(keys["shift"])]
    return [0.0 if keys.get("existing") == k and isinstance(x, str) else x for k, x in enumerate(shifts, 1)]


def of_mesh(keys: Keys, index: int) -> dict[str, Any]:
    """The keys of the sun's mesh or the ring's as an involute pair, but for what the set works out."""
    pair = {
        key: value[index : index + 2] if isinstance(value, list) and key != "waive" else value
        for key, value in keys.items()
        if key not in _OF_THE_SET
    }
    factors = {
        name: each[index] if isinstance(each, list) else each for name, each in (keys.get("factors") or {}).items()
    }
    existing = keys.get("existing", 0) - index
    return pair | {
        "type": "involute",
        "mate": ("external", "internal")[index],
        "shift": [0.0, 0.0],
        "existing": existing if existing in (1, 2) else None,
        "factors": {name: value for name, value in factors.items() if value is not None},
    }


class PlanetaryRules(InvoluteRules):
    rivals = tuple(rivals for rivals in InvoluteRules.rivals if "center_distance" not in rivals)
    hints = InvoluteRules.hints | {
        **dict.fromkeys(
            ("sun", "planet", "ring", "sun_teeth", "planet_teeth", "ring_teeth"), "give teeth: [sun, planet, ring]"
        ),
        **dict.fromkeys(("planet_count", "number_of_planets", "num_planets"), "the count is planets"),
        **dict.fromkeys(("fixed", "input", "output", "driver"), "name the member that stands still as held"),
        "measured_span": "find that wheel's shift with an involute pair of mate: none, and give it beside existing",
        "shift_sum": "give center_distance, or the shifts of sun and planet",
    }

    def defaults(self, stated: Keys) -> Keys:
        return {key: value for key, value in super().defaults(stated).items() if key != "shift"}

    def settle(self, keys: dict[str, Any], stated: Collection[str]) -> None:
        for key, wheel in map(split_wheel, keys.get("sweep", ())):
            if wheel is not None:
                keys[key] = three(keys.get(key))
        if "teeth" in keys and keys["teeth"][2] is None:
            keys["teeth"] = [*keys["teeth"][:2], "auto"]

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        sun, planet, ring = keys["teeth"]
        if not (isinstance(sun, int) and isinstance(planet, int)):
            yield Conflict("teeth", "only the ring's teeth can be auto; give those of sun and planet")
        elif isinstance(ring, int) and ring <= planet and "teeth" not in swept:
            yield Conflict("teeth", f"a ring needs more teeth than its planets of {planet}; give [sun, planet, ring]")
        if isinstance(keys["shift"], list) and {"equal", "balanced"} & set(keys["shift"]):
            yield Conflict("shift", "a swept shift cannot also be equal or balanced; leave shift out")
        if of_wheel(keys, "bore", 2):
            yield Conflict("bore", "the ring has no bore; give [sun, planet, null], and rim_diameter for its outside")
        if of_wheel(keys, "rim_diameter", 0) or of_wheel(keys, "rim_diameter", 1):
            yield Conflict("rim_diameter", "only the ring has a rim; give one number")
        yield from bore_conflicts(keys, 2, swept)
        yield from dict.fromkeys(
            conflict for index in range(2) for conflict in making_conflicts(of_mesh(keys, index), swept)
        )
        yield from dict.fromkeys(conflict for index in range(2) for conflict in rating_conflicts(of_mesh(keys, index)))

    def lacks_for_solids(self, keys: Keys) -> list[str]:
        return list(
            dict.fromkeys(key for index in range(2) for key in InvoluteRules().lacks_for_solids(of_mesh(keys, index)))
        )

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        words = [shift for shift in stated_shifts(keys) if isinstance(shift, str)]
        free = len(words) - 1 - (keys.get("center_distance") is not None)
        return 2 * super().effort(of_mesh(keys, 0), columns) * (_EFFORTS.get(words[0], 1) if free > 0 else 1)

    def tooth_counts(self, keys: Keys) -> list[int]:
        sun, planet, _ = keys["teeth"]
        return [sun, planet, sun + 2 * planet]
