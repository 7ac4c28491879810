"""The rules between the keys of an involute entry's load, its rating and its flank corrections. It imports no NumPy."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

from gearwright.families.shared import POWER_NEEDS_SPEED, for_wheel, has_face_widths, material_conflicts, materials_of
from gearwright.model.family import Conflict
from gearwright.model.results import Keys

__all__ = [
    "CONTACT_COLUMNS",
    "CONTACT_SECONDS",
    "duty_conflicts",
    "load_effort",
    "lubricant_of",
    "settle_contact",
    "starts_contact",
]

CONTACT_COLUMNS = frozenset({"static_transmission_error", "mesh_stiffness", "peak_line_load", "peak_contact_stress"})
CONTACT_SECONDS = 0.5
_CORRECTIONS = ("tip_relief", "crowning")
_LOADS = ("torque", "power", "force", "load_spectrum")
# The stress is sampled along the path of contact.
_EFFORT_OF_STRESS = 8
_EFFORT_OF_A_RATING = 2
# The loaded contact takes one candidate at a time.
_EFFORT_OF_CONTACT = 10_000


def lubricant_of(keys: Keys) -> str:
    """Return "oil", "grease" or "dry". Unless ``oil_grade`` is given, only an entry with a printed wheel runs dry."""
    if (oil := keys.get("oil_grade")) is None:
        return "dry" if any(material.is_printed for material in materials_of(keys)) else "oil"
    return oil if isinstance(oil, str) else "oil"


def _rating_conflicts(keys: Keys, meshes: Sequence[tuple[int, int]]) -> Iterator[Conflict]:
    """Yield what keeps an entry from being rated."""
    if "power" in keys and not keys.get("speed", keys.get("linear_speed")):
        yield POWER_NEEDS_SPEED
    if "material" not in keys:
        return
    present = {
        "torque or power": any(keys.get(key) is not None for key in _LOADS),
        "speed": any(keys.get(key) is not None for key in ("speed", "linear_speed", "load_spectrum")),
        "face_width": has_face_widths(keys, meshes),
    }
    if missing := [name for name, given in present.items() if not given]:
        yield Conflict("material", f"a rating also needs {', '.join(missing)}; add that, or give material: null")
    yield from (found := list(material_conflicts(keys)))
    if not found and lubricant_of(keys) == "dry":
        materials = materials_of(keys, meshes[-1][1] + 1)
        if not all(any(materials[index].is_plastic for index in mesh) for mesh in meshes):
            key = "oil_grade" if "oil_grade" in keys else "material"
            yield Conflict(key, "two metal wheels cannot be rated dry; give oil_grade: grease, or the oil's ISO VG")


def _is_auto(value: Any) -> bool:
    if isinstance(value, list | dict):
        return any(map(_is_auto, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str) and value == "auto"


def _spectrum_conflicts(keys: Keys) -> Iterator[Conflict]:
    if bins := keys.get("load_spectrum"):
        if not any(each["torque"] for each in bins):
            yield Conflict("load_spectrum", "every torque of the load_spectrum is 0; give the loads")
        if keys.get("application_factor", 1) != 1:
            message = "a load_spectrum stands in for application_factor; remove that, and put the shocks in the bins"
            yield Conflict("application_factor", message, inapplicable=True)
    if "material" in keys and not any(material_conflicts(keys)) and any(each.is_plastic for each in materials_of(keys)):
        for key in (key for key in ("load_spectrum", "peak_torque") if key in keys):
            yield Conflict(key, f"{key} is rated only for metals; for a plastic, give the largest load as torque")


def _shaft_conflicts(keys: Keys) -> Iterator[Conflict]:
    if not (shaft := keys.get("pinion_shaft")):
        return
    width = min(filter(None, (for_wheel(keys, "face_width", index) for index in (0, 1))), default=0)
    room = abs(shaft["offset"]) if shaft.get("overhung") else shaft["span"] / 2 - abs(shaft["offset"])
    if room < width / 2:
        problem = f"a face of {width:g} mm at an offset of {shaft['offset']:g} mm would reach past a bearing"
        advice = "the offset is to the middle of the face, and bare sizes are in mm"
        yield Conflict("pinion_shaft", f"{problem}; {advice}")


def duty_conflicts(keys: Keys, meshes: Sequence[tuple[int, int]] = ((0, 1),)) -> Iterator[Conflict]:
    """Yield the conflicts of an entry's load. ``meshes`` has the indices of each mesh's wheels."""
    yield from _rating_conflicts(keys, meshes)
    yield from _spectrum_conflicts(keys)
    yield from _shaft_conflicts(keys)
    if not (any(key in keys for key in _LOADS) and has_face_widths(keys, meshes)):
        for key in (key for key in _CORRECTIONS if _is_auto(keys.get(key))):
            message = f"{key}: auto follows from the load; add a torque and a face_width, or give an amount in µm"
            yield Conflict(key, message, inapplicable=True)


def starts_contact(keys: Keys) -> bool:
    """Tell whether an entry asks for its loaded contact."""
    return any(keys.get(key) is not None for key in (*_CORRECTIONS, "misalignment"))


def settle_contact(keys: dict[str, Any]) -> None:
    """Ask for the loaded contact where a goal names one of its columns, so that a search's winner has it too."""
    select = keys.get("select", {})
    if CONTACT_COLUMNS & {*keys.get("require", ()), *select.get("maximize", ()), *select.get("minimize", ())}:
        keys.setdefault("misalignment", "auto")


def load_effort(keys: Keys, columns: Collection[str], of_shifts: int = 1) -> int:
    """Return how many times more work one mesh is than a plain one, with its load and its choice of shifts."""
    effort = max(of_shifts, _EFFORT_OF_STRESS if "max_contact_stress" in columns else 1)
    if keys.get("material") is not None:
        effort *= _EFFORT_OF_A_RATING + len(keys.get("load_spectrum") or ())
    return effort + _EFFORT_OF_CONTACT * (starts_contact(keys) and not CONTACT_COLUMNS.isdisjoint(columns))
