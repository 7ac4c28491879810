"""What a wheel is made of. It imports no NumPy, so that a spec can be checked against it."""

from typing import NamedTuple

from gearwright.standards.materials import GRADES, MATERIALS, OTHER, PLASTIC, MaterialClass

__all__ = ["Material"]

# Below these safeties a wheel warns: one of metal, of plastic, and of printed plastic.
_LEAST_SAFETIES = {"pitting": (1.1, 1.4, 1.4), "bending": (1.4, 2.0, 3.0)}


class Material(NamedTuple):
    """A grade or a class of material, with any values that replace those of its table."""

    grade: str
    own_hardness: float | None = None
    own_pitting_strength: float | None = None
    own_bending_strength: float | None = None
    own_density: float | None = None

    @property
    def name(self) -> str:
        """The name of its class, such as ``case_hardened`` for 16MnCr5."""
        return GRADES.get(self.grade, self.grade)

    @property
    def data(self) -> MaterialClass:
        return MATERIALS[self.name]

    @property
    def is_plastic(self) -> bool:
        return self.data.group == PLASTIC

    @property
    def is_printed(self) -> bool:
        return self.data.softening is not None

    @property
    def density(self) -> float:
        return float(self.own_density or self.data.density)

    @property
    def has_life_curves(self) -> bool:
        """Whether ISO 6336 says how its strength falls with the number of cycles."""
        return self.data.group not in (PLASTIC, OTHER)

    @property
    def hardness(self) -> float:
        return float(self.own_hardness or (self.data.hardness or [0])[0])

    @property
    def pitting_strength(self) -> float:
        """σ_Hlim in MPa. It is 0 where there are no data, or where it follows from a plastic's temperature."""
        return float(self.own_pitting_strength or (self.data.pitting.at(self.hardness) if self.data.pitting else 0))

    @property
    def bending_strength(self) -> float:
        """σ_Flim in MPa, or a printed plastic's tensile strength. It is 0 where it follows from the temperature."""
        return float(self.own_bending_strength or (self.data.bending.at(self.hardness) if self.data.bending else 0))

    def least_safety(self, against: str) -> float:
        """Return the safety against "pitting" or "bending" below which a wheel of this material warns."""
        return _LEAST_SAFETIES[against][2 if self.is_printed else self.is_plastic]

    @property
    def on_drawing(self) -> str:
        """The text for a title block."""
        return ", ".join(dict.fromkeys([self.grade, self.name])).replace("_", " ")
