"""The rules between a planetary set's keys. It imports no NumPy."""

from collections.abc import Collection, Iterator, Sequence
from types import MappingProxyType
from typing import Any

from gearwright.families.involute.duty_rules import duty_conflicts, load_effort, settle_contact
from gearwright.families.involute.key_rules import InvoluteRules, fit_conflicts, is_existing
from gearwright.families.shared import for_wheel, lacking_sizes
from gearwright.families.shared.body_rules import body_conflicts
from gearwright.families.shared.forms import COUNTS_ARE_POSITIVE, is_negative
from gearwright.model.family import Conflict
from gearwright.model.results import Keys
from gearwright.model.sweeps import split_wheel

__all__ = ["PlanetaryRules", "driver_of", "given_shifts"]

# The wheels of each mesh, by their indices in a per-wheel key.
_MESHES = ((0, 1), (1, 2))
# `auto` searches a line of shifts, and where that fails a plane.
_EFFORTS = {"auto": 256, "balanced": 8}


def _each(keys: Keys, key: str) -> list[Any]:
    return [for_wheel(keys, key, index) for index in range(3)]


def given_shifts(keys: Keys) -> list[Any]:
    """Return each wheel's shift, or the word by which it is chosen. That of an existing wheel is never chosen."""
    shifts = ["auto" if shift is None else shift for shift in _each(keys, "shift")]
    return [0.0 if is_existing(keys, k) and isinstance(x, str) else x for k, x in enumerate(shifts)]


def driver_of(keys: Keys) -> str:
    return keys.get("driver") or ("ring" if keys["held"] == "sun" else "sun")


class PlanetaryRules(InvoluteRules):
    alternatives = tuple(
        alternatives for alternatives in InvoluteRules.alternatives if "center_distance" not in alternatives
    )
    open_keys = MappingProxyType({**InvoluteRules.open_keys, "teeth": [21, 33, "auto"]})
    hints = InvoluteRules.hints | {
        **dict.fromkeys(
            ("sun", "planet", "ring", "sun_teeth", "planet_teeth", "ring_teeth"), "give teeth: [sun, planet, ring]"
        ),
        **dict.fromkeys(("planet_count", "number_of_planets", "num_planets"), "the count is planets"),
        **dict.fromkeys(
            ("fixed", "input", "output"), "name the member that stands still as held, and the input as driver"
        ),
        "measured_span": "find that wheel's shift with an involute pair of mate: none, and give it beside existing",
        "shift_sum": "give center_distance, or the shifts of sun and planet",
    }

    def value_hint(self, key: str, text: str) -> str:
        return COUNTS_ARE_POSITIVE if key == "teeth" and is_negative(text) else ""

    def defaults(self, given: Keys) -> Keys:
        return {key: value for key, value in super().defaults(given).items() if key != "shift"}

    def reaches(self, key: str, wheel: int) -> bool:
        # A ring has no bore, and a planet turns on its pin.
        return wheel < (
            1
            if key in ("keyway", "flat", "hex", "square", "set_screw")
            else 2
            if key in ("bore", "bore_fit", "hub")
            else 3
        )

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        settle_contact(keys)
        for key, wheel in (split_wheel(key, keys["type"]) for key in keys.get("sweep", ())):
            if wheel is not None:
                keys[key] = _each(keys, key)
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
        if driver_of(keys) == keys["held"]:
            message = (
                f"the {keys['held']} cannot drive while it is held; give another driver, or another member as held"
            )
            yield Conflict("driver", message, inapplicable=True)
        yield from body_conflicts(keys, ("gear", "gear", "ring"), swept)
        yield from dict.fromkeys(fit_conflicts(keys, swept, [None] * 3))
        yield from duty_conflicts(keys, _MESHES)

    def members(self, keys: Keys) -> Sequence[str]:
        return "sun-planet", "planet-ring"

    def stage_wheels(self, given: Keys) -> int | None:
        return None

    def shaft_wheels(self, keys: Keys) -> tuple[int | None, int | None]:
        drives = driver_of(keys) == "sun"
        return 0 if drives else None, None if drives or keys["held"] == "sun" else 0

    def stage_conflicts(self, keys: Keys, *, is_last: bool) -> Iterator[Conflict]:
        return iter(())

    def hands(self, keys: Keys) -> tuple[int, int]:
        sun_drives = driver_of(keys) == "sun"
        return 1 if sun_drives else -1, -1 if sun_drives or keys["held"] == "sun" else 1

    def missing_for_solids(self, keys: Keys) -> list[str]:
        return lacking_sizes(keys, has_ring=True, meshes=_MESHES)

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        words = [shift for shift in given_shifts(keys) if isinstance(shift, str)]
        free = len(words) - 1 - (keys.get("center_distance") is not None)
        return 2 * load_effort(keys, columns) * (_EFFORTS.get(words[0], 1) if free > 0 else 1)

    def tooth_counts(self, keys: Keys) -> list[int]:
        sun, planet, _ = keys["teeth"]
        return [sun, planet, sun + 2 * planet]
