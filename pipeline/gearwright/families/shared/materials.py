"""A wheel's ``material`` as it is typed. Imports no NumPy."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from gearwright.model.family import Conflict
from gearwright.model.results import Keys
from gearwright.standards.materials import GRADES, MATERIALS, OTHER, PLASTIC, MaterialClass

__all__ = [
    "NAMES",
    "SAFETIES",
    "Stock",
    "material_conflicts",
    "material_defaults",
    "material_hint",
    "stocks",
    "suspect_materials",
]

NAMES = (*MATERIALS, *GRADES)
# Below these a metal and a plastic wheel warn.
SAFETIES = {"pitting": (1.1, 1.4), "bending": (1.4, 2.0)}
_PRINTED = ("pla", "pla+", "petg", "pet-g", "abs", "asa", "tpu", "resin")


class Stock(NamedTuple):
    """What one wheel is made of."""

    typed: Keys  # name, and any of hardness, pitting_strength and bending_strength

    @property
    def name(self) -> str:
        """Of its class."""
        typed: str = self.typed["name"]
        return GRADES.get(typed, typed)

    @property
    def data(self) -> MaterialClass:
        return MATERIALS[self.name]

    @property
    def is_plastic(self) -> bool:
        return self.data.group == PLASTIC

    @property
    def has_life_curves(self) -> bool:
        """Of ISO 6336."""
        return self.data.group not in (PLASTIC, OTHER)

    @property
    def hardness(self) -> float:
        return float(self.typed.get("hardness") or (self.data.hardness or [0])[0])

    @property
    def pitting_strength(self) -> float:
        """0 for a plastic whose strength follows from its temperature; so too the next."""
        return float(
            self.typed.get("pitting_strength") or (self.data.pitting.at(self.hardness) if self.data.pitting else 0)
        )

    @property
    def bending_strength(self) -> float:
        return float(
            self.typed.get("bending_strength") or (self.data.bending.at(self.hardness) if self.data.bending else 0)
        )


def _each(keys: Keys) -> list[Any]:
    given = keys.get("material")
    return given if isinstance(given, list) else [given, given]


def stocks(keys: Keys) -> tuple[Stock, Stock]:
    first, second = (Stock({"name": each} if isinstance(each, str) else each) for each in _each(keys))
    return first, second


def material_hint(key: str, text: str) -> str:
    if key in ("material", "material.name") and text.lower() in _PRINTED:
        return (
            "a printed part's strength depends on the print, and there are no data for it; leave material out for the "
            "parts alone, or give your own as {name: other, pitting_strength: ..., bending_strength: ...}, with "
            "youngs_modulus"
        )
    if key in ("material", "material.name"):
        return (
            f"use one of {', '.join(MATERIALS)}; or a grade that names its class: {', '.join(GRADES)}; "
            "for any other, give {name: other, pitting_strength: ..., bending_strength: ...}"
        )
    return "give a bare number, in HB or HV as the class takes it" if key == "material.hardness" else ""


def material_defaults(stated: Keys) -> dict[str, None]:
    """A material brings its own elastic constants."""
    return dict.fromkeys(("youngs_modulus", "poisson_ratio") if "material" in stated else ())


def suspect_materials(keys: Keys) -> list[str]:
    if keys.get("material") is None or keys.get("youngs_modulus") is not None:
        return []
    other = any(stock.name == OTHER for stock in stocks(keys))
    return ["the material other is taken to be as stiff as steel; if it is not, give youngs_modulus"] * other


def material_conflicts(keys: Keys) -> Iterator[Conflict]:
    if None in _each(keys):
        yield Conflict("material", "one wheel has no material; give one for both, or one for each")
        return
    for stock in stocks(keys):
        hardness, span = stock.typed.get("hardness"), stock.data.hardness
        if hardness is not None and span is None:
            yield Conflict("material", f"the strength of {stock.name} does not follow from a hardness; remove that")
        elif span and not span[0] <= stock.hardness <= span[1]:
            yield Conflict(
                "material",
                f"a hardness of {hardness:g} is outside the {span[0]} to {span[1]} {stock.data.scale} of {stock.name}; "
                f"give one within that, in {stock.data.scale}, or name another class",
            )
        if stock.name == OTHER and not (stock.pitting_strength and stock.bending_strength):
            yield Conflict("material", "other has no data of its own; add pitting_strength and bending_strength")
