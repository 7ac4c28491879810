"""Gear materials as data. Imports no NumPy, so that a spec can be checked against it.

The metals are from transcriptions of ISO 6336-5 at quality MQ, and the plastics of VDI 2736 part 2. The irons' and cast
steel's moduli and densities, the yield strengths and the common grades are recalled, and have no source.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

__all__ = ["GRADES", "MATERIALS", "OTHER", "PLASTIC", "HardnessLine", "MaterialClass"]

PLASTIC, OTHER = "plastic", "other"


class HardnessLine(NamedTuple):
    """A strength in MPa as a linear function of the surface hardness, which is constant above ``levels_at``."""

    slope: float
    offset: float
    levels_at: float = math.inf

    def at(self, hardness: float) -> float:
        return self.slope * min(hardness, self.levels_at) + self.offset


class MaterialClass(NamedTuple):
    """The properties of one class of material. Strengths and the modulus are in MPa."""

    group: str  # ISO 6336's abbreviation, or PLASTIC or OTHER
    hardness: tuple[float, float] | None = None
    scale: str = ""
    pitting: HardnessLine | None = None  # σ_Hlim
    bending: HardnessLine | None = None  # σ_Flim
    yield_strength: HardnessLine = HardnessLine(0, 300)
    modulus: float = 206_000.0
    poisson_ratio: float = 0.3
    density: float = 7830.0  # kg/m³


_TEMPERED, _NODULAR = HardnessLine(2.7, 0), HardnessLine(1.6, 0)


def _metal(
    group: str, hardness: tuple[int, int], scale: str, pitting: Sequence[float], bending: Sequence[float], **others: Any
) -> MaterialClass:
    return MaterialClass(group, hardness, scale, HardnessLine(*pitting), HardnessLine(*bending), **others)


# fmt: off
MATERIALS = {
    "structural_steel":      _metal("St",  (110, 210), "HB", (1, 190),     (0.455, 69)),
    "cast_steel":            _metal("St",  (140, 210), "HB", (0.986, 131), (0.313, 62), modulus=202_000),
    "grey_iron":             _metal("GG",  (150, 240), "HB", (1.033, 132), (0.256, 8), modulus=118_000, density=7200),
    "nodular_iron":          _metal("GGG", (175, 300), "HB", (1.434, 211), (0.350, 119), yield_strength=_NODULAR,
                                    modulus=173_000, density=7200),
    "tempered_carbon_steel": _metal("V",   (135, 210), "HV", (0.925, 360), (0.240, 163), yield_strength=_TEMPERED),
    "tempered_alloy_steel":  _metal("V",   (200, 360), "HV", (1.313, 373), (0.425, 187), yield_strength=_TEMPERED),
    # 425 is for a core of 25 HRC. From 30 HRC on it is 500.
    "case_hardened":         _metal("Eh",  (660, 800), "HV", (0, 1500),    (0, 425)),
    "induction_hardened":    _metal("IF",  (500, 615), "HV", (0.541, 882), (0.138, 290, 570)),
    "nitrided":              _metal("NT",  (650, 900), "HV", (0, 1250),    (0, 420)),
    "nitrided_tempered":     _metal("NT",  (450, 650), "HV", (0, 998),     (0, 363)),
    "nitrocarburized":       _metal("NVc", (300, 450), "HV", (1.167, 425), (0.653, 94)),
    "pom":                   MaterialClass(PLASTIC, modulus=3200, poisson_ratio=0.35, density=1410),
    "pa66":                  MaterialClass(PLASTIC, modulus=1850, poisson_ratio=0.30, density=1140),
    "other":                 MaterialClass(OTHER),
}
# Common grades, each under the heat treatment that it usually gets.
_GRADES = {
    "structural_steel":      "S235 S355 E295 E335",
    "grey_iron":             "GJL-200 GJL-250 GG20 GG25",
    "nodular_iron":          "GJS-600 GJS-700 GGG60 GGG70",
    "tempered_carbon_steel": "C45 C45E C60 1045",
    "tempered_alloy_steel":  "42CrMo4 34CrMo4 34CrNiMo6 30CrNiMo8 4140 4340",
    "case_hardened":         "16MnCr5 20MnCr5 18CrNiMo7-6 17CrNiMo6 8620 9310",
    "nitrided":              "31CrMoV9",
    "pom":                   "acetal",
}
# fmt: on
GRADES = {grade: name for name, grades in _GRADES.items() for grade in grades.split()}
