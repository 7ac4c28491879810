"""The rules between the keys of a stepped or a Wolfrom set. It imports no NumPy."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from types import MappingProxyType
from typing import Any

from gearwright.families.involute.duty_rules import duty_conflicts, load_effort, settle_contact
from gearwright.families.involute.key_rules import InvoluteRules, fit_conflicts
from gearwright.families.planetary.key_rules import PlanetaryRules, driver_of
from gearwright.families.shared import for_wheel, has_face_widths, share_between
from gearwright.families.shared.body_rules import body_conflicts
from gearwright.model.family import Conflict
from gearwright.model.results import Keys

__all__ = ["WHEELS", "SteppedRules", "by_wheel", "roles_of", "steps_of"]

WHEELS = {
    "stepped_planetary": ("sun", "planet_1", "planet_2", "ring"),
    "wolfrom": ("sun", "planet_1", "ring_1", "planet_2", "ring_2"),
}
# The wheels of each mesh, by their indices in a per-wheel key.
_MESHES = {"stepped_planetary": ((0, 1), (2, 3)), "wolfrom": ((0, 1), (1, 2), (3, 4))}
# A planet turns on its pin, so a single value of these is the sun's.
_OF_THE_SUN = ("keyway", "flat", "hex", "square", "hub", "set_screw", "bolt_holes")
# The two steps are one solid.
_OF_THE_PLANET = ("bore", "bore_fit", "material")
# `auto` tries about 90 shifts where the balanced ones do not pass.
_EFFORTS = {"auto": 64, "balanced": 8}


def steps_of(keys: Keys) -> tuple[int, int]:
    """Return the indices of a planet's two steps in a per-wheel key."""
    return 1, len(WHEELS[keys["type"]]) - 2


def roles_of(keys: Keys) -> tuple[str, str]:
    """Return the member that is held, and the one that drives."""
    return ("ring_1", "sun") if keys["type"] == "wolfrom" else (keys["held"], driver_of(keys))


def by_wheel(keys: Keys) -> dict[str, Any]:
    """Return the keys as any involute wheels have them: with a face width for each wheel, and not for each plane."""
    view, count, second = dict(keys), len(WHEELS[keys["type"]]), steps_of(keys)[1]
    if isinstance(widths := keys.get("face_width"), list):
        view["face_width"] = [widths[index >= second] for index in range(count)]
    for key in (key for key in _OF_THE_SUN if not isinstance(keys.get(key), list | None)):
        view[key] = [keys[key], *[None] * (count - 1)]
    return view


def _teeth_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    teeth = dict(zip(WHEELS[keys["type"]], keys["teeth"], strict=True))
    if lacking := [name for name, count in teeth.items() if not isinstance(count, int) and not name.startswith("ring")]:
        yield Conflict("teeth", f"only a ring's teeth can be auto; give those of {' and '.join(lacking)}")
        return
    order = f"the order is [{', '.join(teeth)}]"
    for planet, ring in ((keys["teeth"][one], keys["teeth"][other]) for one, other in _MESHES[keys["type"]][1:]):
        if isinstance(ring, int) and ring <= planet and "teeth" not in swept:
            yield Conflict("teeth", f"a ring of {ring} teeth is too small for its planets of {planet}; {order}")


def _planet_conflicts(view: Keys) -> Iterator[Conflict]:
    first, second = steps_of(view)
    for key in (key for key in _OF_THE_PLANET if for_wheel(view, key, first) != for_wheel(view, key, second)):
        yield Conflict(key, f"the two steps of a planet are one solid; give them the same {key}")
    for key in (key for key in _OF_THE_SUN if for_wheel(view, key, first) or for_wheel(view, key, second)):
        yield Conflict(key, f"a planet turns on its pin, and takes no {key}; give it for the sun alone")


class SteppedRules(PlanetaryRules):
    first_version = 2
    open_keys: Mapping[str, Any] = MappingProxyType({})  # type: ignore[assignment]
    hints = InvoluteRules.hints | {
        **dict.fromkeys(
            {name for names in WHEELS.values() for name in names}, "give it within teeth, as in teeth: {sun: 12, ...}"
        ),
        **dict.fromkeys(("planet_count", "number_of_planets", "num_planets"), "the count is planets"),
        "disc_gap": "give plane_gap",
    }

    def reaches(self, key: str, wheel: int) -> bool:
        return wheel == 0 or key not in (*_OF_THE_SUN, "bore", "bore_fit", "rim_diameter")

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        settle_contact(keys)
        share_between(keys, _OF_THE_PLANET, steps_of(keys))

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        view, meshes, (held, driver) = by_wheel(keys), _MESHES[keys["type"]], roles_of(keys)
        yield from _teeth_conflicts(keys, swept)
        if isinstance(keys["shift"], list) and {"equal", "balanced"} & set(keys["shift"]):
            yield Conflict("shift", "a swept shift cannot also be equal or balanced; leave shift out")
        if held == driver:
            yield Conflict(
                "driver", f"the {held} cannot drive while it is held; give another driver", inapplicable=True
            )
        for key in (key for key in ("module", "face_width") if isinstance(keys.get(key), list) and None in keys[key]):
            yield Conflict(key, f"one plane has no {key}; give one for both, or one for each")
        if any(isinstance(each, list) and len(each) != len(meshes) for each in keys.get("factors", {}).values()):
            yield Conflict("factors", "a Wolfrom set takes each factor as one number, for all its meshes")
        yield from _planet_conflicts(view)
        kinds = ["ring" if name.startswith("ring") else "gear" for name in WHEELS[keys["type"]]]
        yield from body_conflicts(view, kinds, swept)
        yield from dict.fromkeys(fit_conflicts(view, swept, [None] * len(kinds)))
        yield from duty_conflicts(view, meshes)

    def members(self, keys: Keys) -> Sequence[str]:
        names = WHEELS[keys["type"]]
        return [f"{names[one]}-{names[other]}" for one, other in _MESHES[keys["type"]]]

    def shaft_wheels(self, keys: Keys) -> tuple[int | None, int | None]:
        return (0, None) if keys["type"] == "wolfrom" else super().shaft_wheels(keys)

    def hands(self, keys: Keys) -> tuple[int, int]:
        return (1, -1) if keys["type"] == "wolfrom" else super().hands(keys)

    def missing_for_solids(self, keys: Keys) -> list[str]:
        view, rings = by_wheel(keys), [ring for _, ring in _MESHES[keys["type"]][1:]]
        present = {"face_width": has_face_widths(view, _MESHES[keys["type"]])}
        present["rim_diameter"] = all(for_wheel(view, "rim_diameter", ring) for ring in rings)
        return [key for key, there in present.items() if not there]

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        shifts = keys["shift"] if isinstance(keys["shift"], list) else [keys["shift"]]
        word = next((shift or "auto" for shift in shifts if isinstance(shift, str | None)), "")
        return len(_MESHES[keys["type"]]) * load_effort(keys, columns) * _EFFORTS.get(word, 1)

    def tooth_counts(self, keys: Keys) -> list[int]:
        sun, planet = keys["teeth"][:2]
        return [count if isinstance(count, int) else sun + 2 * planet for count in keys["teeth"]]

    def twist(self, keys: Keys) -> tuple[float, float]:
        return super().twist({**keys, "module": for_wheel(keys, "module", 0)})
