"""Gear materials as data. Imports no NumPy, so that a spec can be checked against it.

The metals are ISO 6336-5 at quality MQ, and the plastics VDI 2736 part 2, both at second hand. The irons' and cast
steel's moduli and densities, the yield strengths and the everyday grades are recalled, and have no source.
"""

import math
from typing import NamedTuple

__all__ = ["GRADES", "MATERIALS", "OTHER", "PLASTIC", "HardnessLine", "MaterialClass"]

PLASTIC, OTHER = "plastic", "other"


class HardnessLine(NamedTuple):
    """A strength in MPa, from the surface hardness."""

    slope: float
    offset: float
    levels_at: float = math.inf

    def at(self, hardness: float) -> float:
        return self.slope * min(hardness, self.levels_at) + self.offset


class MaterialClass(NamedTuple):
    group: str  # ISO 6336's abbreviation, or one of the two above
    hardness: tuple[float, float] | None = None
    scale: str = ""
    pitting: HardnessLine | None = None  # σ_Hlim
    bending: HardnessLine | None = None  # σ_Flim
    yield_strength: HardnessLine = HardnessLine(0, 300)
    modulus: float = 206_000.0
    poisson_ratio: float = 0.3
    density: float = 7830.0  # kg/m³


_TEMPERED, _NODULAR = HardnessLine(2.7, 0), HardnessLine(1.6, 0)
# fmt: off
MATERIALS = {
    "structural_steel":      MaterialClass("St",  (110, 210), "HB", HardnessLine(1, 190),     HardnessLine(0.455, 69)),
    "cast_steel":            MaterialClass("St",  (140, 210), "HB", HardnessLine(0.986, 131), HardnessLine(0.313, 62), modulus=202_000),
    "grey_iron":             MaterialClass("GG",  (150, 240), "HB", HardnessLine(1.033, 132), HardnessLine(0.256, 8),
                                      modulus=118_000, density=7200),
    "nodular_iron":          MaterialClass("GGG", (175, 300), "HB", HardnessLine(1.434, 211), HardnessLine(0.350, 119), _NODULAR,
                                      modulus=173_000, density=7200),
    "tempered_carbon_steel": MaterialClass("V",   (135, 210), "HV", HardnessLine(0.925, 360), HardnessLine(0.240, 163), _TEMPERED),
    "tempered_alloy_steel":  MaterialClass("V",   (200, 360), "HV", HardnessLine(1.313, 373), HardnessLine(0.425, 187), _TEMPERED),
    # 425 is for a core of 25 HRC. From 30 HRC on it is 500.
    "case_hardened":         MaterialClass("Eh",  (660, 800), "HV", HardnessLine(0, 1500),    HardnessLine(0, 425)),
    "induction_hardened":    MaterialClass("IF",  (500, 615), "HV", HardnessLine(0.541, 882), HardnessLine(0.138, 290, levels_at=570)),
    "nitrided":              MaterialClass("NT",  (650, 900), "HV", HardnessLine(0, 1250),    HardnessLine(0, 420)),
    "nitrided_tempered":     MaterialClass("NT",  (450, 650), "HV", HardnessLine(0, 998),     HardnessLine(0, 363)),
    "nitrocarburized":       MaterialClass("NVc", (300, 450), "HV", HardnessLine(1.167, 425), HardnessLine(0.653, 94)),
    "pom":                   MaterialClass(PLASTIC, modulus=3200, poisson_ratio=0.35, density=1410),
    "pa66":                  MaterialClass(PLASTIC, modulus=1850, poisson_ratio=0.30, density=1140),
    "other":                 MaterialClass(OTHER),
}
# Each with the treatment that it is usually given.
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
