"""Reads materials and keyways as engineers write them, and says what to write where that is ambiguous."""

import re

from gearwright.gears.materials import Material
from gearwright.model.results import Keys
from gearwright.standards.materials import GRADES, MATERIALS, OTHER_NAMES

__all__ = ["COUNTS_ARE_POSITIVE", "is_negative", "material_hint", "shared_form", "squeezed"]

COUNTS_ARE_POSITIVE = "counts are positive, a ring's too"
_MATERIAL_KEYS = ("material", "material.name")
_STANDARD = re.compile(r"^(aisi|sae|astm|uns|din|en|jis|gb|bs|wnr\.?)+")
_KEYWAY = re.compile(r"(din)?6885(1|t1|teil1)?(form)?[ab]?")
_HARDNESS = re.compile(r"(?P<before>h[bv]w?)? ?(?P<number>[\d.,]+) ?(?:(?P<after>h[bv])w? ?\d*)?")
_COULD_MEAN = {
    ("nylon", "pa", "polyamide", "polyamid"): "pa66 for moulded or machined nylon, or pa12 for printed",
    ("steel", "stahl"): (
        "structural_steel if it is soft, tempered_carbon_steel or tempered_alloy_steel if it is through-hardened, "
        "or case_hardened; or give its grade, such as C45, 42CrMo4 or 16MnCr5"
    ),
    ("hardenedsteel", "hardened"): "case_hardened, induction_hardened, nitrided or bearing_steel",
    ("iron", "castiron"): "grey_iron or nodular_iron",
    ("plastic",): "pom or pa66 if it is moulded or machined, and pla, petg, abs or pa12 if it is printed",
    ("304", "316", "316l"): "stainless, whose data are for 303",
    ("pla+", "asa", "tpu", "pc", "resin"): (
        "the nearest of the printed plastics with data, which are pla, petg, abs and pa12, and give your own tensile "
        "strength as in {name: pla, bending_strength: 30}, with youngs_modulus"
    ),
}


def squeezed(text: str) -> str:
    """Return a name in lower case, without the spaces and hyphens that people put in as they please."""
    return re.sub(r"[\s_\-–/:]", "", text.lower())


def is_negative(text: str) -> bool:
    return text.startswith(("-", "−", "–"))


_MATERIAL_NAMES = {squeezed(name): name for name in (*MATERIALS, *GRADES)} | {
    squeezed(other): name for other, name in OTHER_NAMES.items()
}


def shared_form(key: str, text: str, beside: Keys) -> str:
    """Return the schema's spelling of a material, a hardness or a keyway, or else the text itself."""
    word = squeezed(text)
    if key in _MATERIAL_KEYS:
        return _MATERIAL_NAMES.get(word) or _MATERIAL_NAMES.get(_STANDARD.sub("", word), text)
    if key.endswith("keyway"):
        return "din6885" if _KEYWAY.fullmatch(word) else "none" if word in ("no", "false", "without") else text
    if (
        key == "material.hardness"
        and isinstance(beside.get("name"), str)
        and (found := _HARDNESS.fullmatch(text.lower()))
    ):
        scale = (found["before"] or found["after"] or "")[:2].upper()
        return found["number"] if scale == Material(beside["name"]).data.scale else text
    return text


def material_hint(key: str, text: str) -> str:
    if key == "material.hardness":
        in_brinell = ", ".join(name for name, data in MATERIALS.items() if data.scale == "HB")
        return f"give it in HB for {in_brinell}, and in HV for other steels; no scale is converted"
    if key not in _MATERIAL_KEYS:
        return ""
    word = _STANDARD.sub("", squeezed(text))
    if meant := next((advice for names, advice in _COULD_MEAN.items() if word in names), ""):
        return f"use {meant}"
    return (
        f"use one of {', '.join(MATERIALS)}; or a common grade, such as 16MnCr5; "
        "for any other, give {name: other, pitting_strength: ..., bending_strength: ...}"
    )
