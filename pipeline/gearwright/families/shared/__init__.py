"""The checks and the rules between keys that several families share. It imports no NumPy."""

from collections.abc import Iterator, Sequence
from typing import Any

from gearwright.gears.materials import Material
from gearwright.model.family import CheckInfo, Conflict
from gearwright.model.results import Keys
from gearwright.standards.materials import OTHER

__all__ = [
    "HIGH_RATIO_TITLES",
    "HINTS",
    "HUB",
    "KEY",
    "OF_STRENGTH",
    "OVERLOAD",
    "PITTING",
    "POWER_NEEDS_SPEED",
    "WALL",
    "estimate_notes",
    "for_wheel",
    "has_face_widths",
    "lacking_sizes",
    "largest_load",
    "material_conflicts",
    "material_defaults",
    "materials_of",
    "of_wheel",
    "share_between",
    "suspect_materials",
    "thin_wall",
]

POWER_NEEDS_SPEED = Conflict("power", "power gives a torque only at a speed; add a speed above 0, or give torque")
# The checks of whether teeth bear their load.
OF_STRENGTH = ("pitting", "bending", "peak", "scuffing", "temperature", "wear", "deflection")

WALL = CheckInfo(
    "wall",
    "Least wall.",
    "mm",
    (0, 1000),
    fails="A bore, keyway, hole or rim reaches the root circle, another hole or a hub's outside.",
)
OVERLOAD = CheckInfo(
    "overload",
    "Largest contact stress.",
    "MPa",
    (0, 1000000),
    warns="No material is given, and max_contact_stress is above 4000 MPa.",
)
PITTING = CheckInfo(
    "pitting", "Least S_H.", "", (0, 100), "S_H is below 1.1; for plastics 1.4.", "Below 1.", is_safety=True
)
HUB = CheckInfo(
    "hub", "Least gap.", "mm", (0, 1000), fails="A hub runs into a wider mate, another hub, or a pump's ports."
)
KEY = CheckInfo(
    "key",
    "Largest pressure.",
    "MPa",
    (0, 5000),
    "The pressure on a key is above 0.9 R_e of its shaft or its hub.",
    counts_from=2,
)
HIGH_RATIO_TITLES = {
    "ratio": "reduction",
    "direction": "output's sense against the input's",
    "efficiency": "efficiency, at best",
    "back_efficiency": "efficiency backwards, at best",
    "ring_diameter": "larger ring's root diameter",
    "rated_torque": "rated input torque",
}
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
    """Return a wheel's entry in a key that is given as a list, and else None."""
    value = keys.get(key)
    return value[index] if isinstance(value, list) else None


def for_wheel(keys: Keys, key: str, index: int) -> Any:
    """Return a wheel's entry in a key, or the one value that the key has for all wheels."""
    value = keys.get(key)
    return value[index] if isinstance(value, list) else value


def largest_load(load: Keys) -> Keys:
    """Return a steady load as it is, and for a spectrum the size and the speed of its largest torque."""
    if not (bins := load.get("load_spectrum")):
        return load
    torque, speed = max((abs(each["torque"]), each["speed"]) for each in bins)
    return {"torque": torque, "speed": speed}


def share_between(keys: dict[str, Any], shared: Sequence[str], wheels: tuple[int, int]) -> None:
    """Let a value that is given for one of two wheels, which are one solid, count for both."""
    for key in (key for key in shared if isinstance(keys.get(key), list)):
        known = next((keys[key][index] for index in wheels if keys[key][index] is not None), None)
        keys[key] = [known if each is None and index in wheels else each for index, each in enumerate(keys[key])]


def has_face_widths(keys: Keys, meshes: Sequence[tuple[int, int]]) -> bool:
    """Tell whether a wheel of every mesh has a face width. ``meshes`` has the indices of each mesh's wheels."""
    return all(any(for_wheel(keys, "face_width", index) for index in mesh) for mesh in meshes)


def lacking_sizes(keys: Keys, *, has_ring: bool, meshes: Sequence[tuple[int, int]] = ((0, 1),)) -> list[str]:
    """Return the missing keys without which an entry's parts have no volume. A ring is the last wheel."""
    present = {"face_width": has_face_widths(keys, meshes)}
    if has_ring:
        present["rim_diameter"] = for_wheel(keys, "rim_diameter", -1)
    return [key for key, value in present.items() if not value]


def materials_of(keys: Keys, wheels: int = 2) -> list[Material]:
    """Return each wheel's material, or an empty list if the entry has none."""
    if (given := keys.get("material")) is None:
        return []
    return [
        Material(each)
        if isinstance(each, str)
        else Material(each["name"], *map(each.get, ("hardness", "pitting_strength", "bending_strength", "density")))
        for each in (given if isinstance(given, list) else [given] * wheels)
    ]


def material_defaults(given: Keys) -> dict[str, None]:
    """Cancel the default elastic constants where a material brings its own."""
    return dict.fromkeys(("youngs_modulus", "poisson_ratio") if "material" in given else ())


def suspect_materials(keys: Keys) -> list[str]:
    if keys.get("material") is None or keys.get("youngs_modulus") is not None:
        return []
    words = "the material other is taken to be as stiff as steel; if it is not, give youngs_modulus"
    return [words] if any(material.name == OTHER for material in materials_of(keys)) else []


def estimate_notes(keys: Keys) -> Iterator[str]:
    """Say of each material whose strength is only an estimate what that rests on."""
    for material in dict.fromkeys(each for each in materials_of(keys) if each.data.estimated):
        if material.is_printed:
            yield (
                f"the rating of {material.name} is an estimate for a short load, with no life in hours: it takes a "
                f"tensile strength of {material.bending_strength:g} MPa, for a solid print with its axis upright"
            )
        else:
            yield (
                f"the rating of {material.name} is an estimate, with no life in hours: ISO 6336 has no data for it, so "
                "allowable stresses from other methods stand in as its limits"
            )


def material_conflicts(keys: Keys) -> Iterator[Conflict]:
    if None in (given if isinstance(given := keys["material"], list) else [given]):
        yield Conflict("material", "one wheel has no material; give one for both, or one for each")
        return
    for material in materials_of(keys):
        hardness, span = material.own_hardness, material.data.hardness
        if hardness is not None and span is None:
            yield Conflict("material", f"the strength of {material.name} does not follow from a hardness; remove that")
        elif span and not span[0] <= material.hardness <= span[1]:
            yield Conflict(
                "material",
                f"a hardness of {hardness:g} is outside the {span[0]} to {span[1]} {material.data.scale} "
                f"of {material.name}; "
                f"give one within that, in {material.data.scale}, or name another class",
            )
        if material.name == OTHER and not (material.pitting_strength and material.bending_strength):
            yield Conflict("material", "other has no data of its own; add pitting_strength and bending_strength")
