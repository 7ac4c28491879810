"""The rules between a compound cycloid's keys. Each plane obeys those of a plain reducer. It imports no NumPy."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from gearwright.families import trochoid
from gearwright.families.shared import (
    HINTS,
    POWER_NEEDS_SPEED,
    for_wheel,
    largest_load,
    material_defaults,
    share_between,
)
from gearwright.model.family import Conflict, KeyRules
from gearwright.model.results import Keys, member_name

__all__ = ["MEMBERS", "OF_PLANES", "WHEELS", "CompoundRules", "plane_keys"]

WHEELS = ("disc_1", "disc_2", "ring_1", "ring_2")
MEMBERS = ("disc_1-ring_1", "disc_2-ring_2")
OF_PLANES = ("teeth", "face_width", "pin_circle_diameter", "pin_diameter", "rim_diameter", "bore", "bore_fit")
_OF_WHEELS = ("material", "youngs_modulus", "poisson_ratio", "chamfer", "marks", "bolt_holes", "drawing")
_REDUCER = trochoid.FAMILY.rules


def plane_keys(keys: Keys, plane: int) -> dict[str, Any]:
    """Return the keys of one disc with its ring, as a plain reducer has them. The torque is still the cam's."""
    own = {key: for_wheel(keys, key, plane) for key in OF_PLANES if key in keys}
    own |= {key: keys[key][plane::2] for key in _OF_WHEELS if isinstance(keys.get(key), list)}
    name = member_name(keys["name"], MEMBERS[plane])
    reducer = {"name": name, "type": "epicycloid", "use": "reducer", "standard_rollers": False, "speed": None}
    reducer |= {"input_speed": keys.get("speed"), "description": None, "require": None, "sweep": None, "select": None}
    return {key: value for key, value in {**keys, **own, **reducer}.items() if value is not None}


class CompoundRules(KeyRules):
    first_version = 2
    alternatives = (("torque", "power"),)
    compared = ("teeth", "bore", *_REDUCER.compared)
    hints = HINTS | {
        **dict.fromkeys(
            ("input_speed", "input_torque", "output_torque", "output_speed"), "torque and speed are the cam's"
        ),
        **dict.fromkeys(("discs", "output_holes"), "the two discs are one solid, and ring_2 is the output"),
        "plane_gap": "give disc_gap",
        **dict.fromkeys(("pins", "lobes"), "give teeth: the lobes of each disc; its ring has one pin more"),
    }

    def value_hint(self, key: str, text: str) -> str:
        return _REDUCER.value_hint(key, text)

    def defaults(self, given: Keys) -> Keys:
        return material_defaults(given)

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        share_between(keys, ("bore", "bore_fit", "material"), (0, 1))

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        lists = {key: keys[key] for key in OF_PLANES[:4] if isinstance(keys.get(key), list)}
        if lacking := [key for key, each in lists.items() if None in each]:
            yield Conflict(lacking[0], f"one plane has no {lacking[0]}; give one for each")
            return
        if "power" in keys and not keys.get("speed"):
            yield POWER_NEEDS_SPEED
        planes = [plane_keys({**keys, "torque": keys.get("torque", keys.get("power"))}, plane) for plane in (0, 1)]
        for key in ("bore", "material"):
            if for_wheel(planes[0], key, 0) != for_wheel(planes[1], key, 0):
                yield Conflict(key, f"the two discs are one solid; give them the same {key}")
        each = (conflict for plane in planes for conflict in _REDUCER.conflicts(plane, swept))
        yield from dict.fromkeys(one._replace(message=one.message.replace("input_speed", "speed")) for one in each)

    def members(self, keys: Keys) -> Sequence[str]:
        return MEMBERS

    def stage_load(self, keys: Keys, load: Keys) -> Keys:
        largest = largest_load(load)
        return {"torque": largest.get("torque") or None, "speed": largest.get("speed")}

    def stage_conflicts(self, keys: Keys, *, is_last: bool) -> Iterator[Conflict]:
        return iter(())

    def missing_for_solids(self, keys: Keys) -> list[str]:
        return list(
            dict.fromkeys(key for plane in (0, 1) for key in _REDUCER.missing_for_solids(plane_keys(keys, plane)))
        )

    def _as_a_reducer(self, keys: Keys, columns: Collection[str]) -> tuple[Keys, list[str]]:
        loaded = "efficiency" in columns or "back_efficiency" in columns
        return plane_keys(keys, 0) | ({"torque": 1.0} if loaded else {}), [
            *columns,
            *(["efficiency"] if loaded else []),
        ]

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        return 2 * _REDUCER.effort(*self._as_a_reducer(keys, columns))

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        return 2 * _REDUCER.microseconds(*self._as_a_reducer(keys, columns))

    def tooth_counts(self, keys: Keys) -> list[int]:
        return [count for plane in (0, 1) for count in _REDUCER.tooth_counts(plane_keys(keys, plane))]
