"""Gear materials as data. Imports no NumPy, so that a spec can be checked against it.

The metals are from transcriptions of ISO 6336-5 at quality MQ, and the plastics of VDI 2736 part 2. The irons' and cast
steel's moduli and densities, the yield strengths and the common grades are recalled, and have no source.

No standard covers the estimates. Bronze has AGMA's allowable stresses; stainless steel 303 and brass have those of a
stock-gear catalogue, and aluminium 6061-T6 the fatigue strength of a bar, all three recalled. Each printed plastic has
the lowest tensile strength and softening temperature among makers' sheets for test bars. All expansions and hub
strengths are recalled.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

__all__ = ["GRADES", "MATERIALS", "OTHER", "OTHER_NAMES", "PLASTIC", "HardnessLine", "MaterialClass"]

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
    expansion: float = 12.0  # in 10⁻⁶/K
    hub_strength: float = 295.0  # R_e for the pressure on a key: that of a plain steel shaft, or of a weaker hub
    estimated: bool = False  # its strengths are the limits themselves, whatever the life
    softening: float | None = None  # of a printed plastic, in °C


_TEMPERED, _NODULAR = HardnessLine(2.7, 0), HardnessLine(1.6, 0)


def _metal(
    group: str, hardness: tuple[int, int], scale: str, pitting: Sequence[float], bending: Sequence[float], **others: Any
) -> MaterialClass:
    return MaterialClass(group, hardness, scale, HardnessLine(*pitting), HardnessLine(*bending), **others)


def _estimated_metal(flank: float | None, root: float, **others: Any) -> MaterialClass:
    pitting = HardnessLine(0, flank) if flank else None
    return MaterialClass(OTHER, pitting=pitting, bending=HardnessLine(0, root), estimated=True, **others)


def _plastic(modulus: float, poisson_ratio: float, density: float, expansion: float) -> MaterialClass:
    return MaterialClass(
        PLASTIC, modulus=modulus, poisson_ratio=poisson_ratio, density=density, expansion=expansion, hub_strength=20
    )


def _printed(tensile: float, softening: float, modulus: float, density: float, expansion: float) -> MaterialClass:
    plastic = _plastic(modulus, 0.36, density, expansion)
    return plastic._replace(bending=HardnessLine(0, tensile), estimated=True, softening=softening)


# 425 is for a core of 25 HRC. From 30 HRC on it is 500.
_CASE_HARDENED = _metal("Eh", (660, 800), "HV", (0, 1500), (0, 425))
# fmt: off
MATERIALS = {
    "structural_steel":      _metal("St",  (110, 210), "HB", (1, 190),     (0.455, 69)),
    "cast_steel":            _metal("St",  (140, 210), "HB", (0.986, 131), (0.313, 62), modulus=202_000),
    "grey_iron":             _metal("GG",  (150, 240), "HB", (1.033, 132), (0.256, 8), modulus=118_000, density=7200,
                                    hub_strength=200),
    "nodular_iron":          _metal("GGG", (175, 300), "HB", (1.434, 211), (0.350, 119), yield_strength=_NODULAR,
                                    modulus=173_000, density=7200),
    "tempered_carbon_steel": _metal("V",   (135, 210), "HV", (0.925, 360), (0.240, 163), yield_strength=_TEMPERED),
    "tempered_alloy_steel":  _metal("V",   (200, 360), "HV", (1.313, 373), (0.425, 187), yield_strength=_TEMPERED),
    "case_hardened":         _CASE_HARDENED,
    "bearing_steel":         _CASE_HARDENED,
    "induction_hardened":    _metal("IF",  (500, 615), "HV", (0.541, 882), (0.138, 290, 570)),
    "nitrided":              _metal("NT",  (650, 900), "HV", (0, 1250),    (0, 420)),
    "nitrided_tempered":     _metal("NT",  (450, 650), "HV", (0, 998),     (0, 363)),
    "nitrocarburized":       _metal("NVc", (300, 450), "HV", (1.167, 425), (0.653, 94)),
    "stainless":             _estimated_metal(405, 103, modulus=193_000, density=8000, expansion=17, hub_strength=200),
    "bronze":                _estimated_metal(207, 39,  modulus=110_000, density=8800, expansion=19, hub_strength=130),
    "brass":                 _estimated_metal(None, 39, modulus=97_000,  density=8500, expansion=19, hub_strength=130),
    "aluminium":             _estimated_metal(None, 95, modulus=69_000,  density=2700, expansion=23, hub_strength=240),
    "pom":                   _plastic(modulus=3200, poisson_ratio=0.35, density=1410, expansion=110),
    "pa66":                  _plastic(modulus=1850, poisson_ratio=0.30, density=1140, expansion=100),
    "pla":                   _printed(tensile=35, softening=57, modulus=2750, density=1240, expansion=70),
    "petg":                  _printed(tensile=51, softening=68, modulus=2050, density=1270, expansion=70),
    "abs":                   _printed(tensile=33, softening=87, modulus=1880, density=1050, expansion=90),
    "pa12":                  _printed(tensile=42, softening=57, modulus=1650, density=1000, expansion=100),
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
    "bearing_steel":         "100Cr6 52100",
    "nitrided":              "31CrMoV9",
    "aluminium":             "aluminum",
    "pom":                   "acetal",
}
# Other names of those grades or classes, and their nearest equivalents in other countries. All are recalled.
_OTHER_NAMES = {
    "S235":        "1.0038 1.0037 S235JR St37 Q235 SS400 A36",
    "S355":        "1.0570 1.0577 S355J2 S355JR St52 Q345",
    "E295":        "1.0050 St50",
    "E335":        "1.0060 St60",
    "GJL-200":     "0.6020 FC200 HT200",
    "GJL-250":     "0.6025 FC250 HT250",
    "GJS-600":     "0.7060 GJS-600-3 FCD600 QT600-3",
    "GJS-700":     "0.7070 GJS-700-2 FCD700 QT700-2",
    "C45":         "1.0503 C45+QT S45C EN8 080M40 080M46",
    "C45E":        "1.1191 Ck45",
    "C60":         "1.0601 1060 S58C",
    "42CrMo4":     "1.7225 1.7227 42CrMoS4 42CrMo4+QT 42CrMo SCM440 EN19 708M40",
    "34CrMo4":     "1.7220 35CrMo SCM435 4135",
    "34CrNiMo6":   "1.6582 34CrNiMo6+QT EN24 817M40 SNCM439",
    "30CrNiMo8":   "1.6580",
    "16MnCr5":     "1.7131 1.7139 16MnCrS5 5115",
    "20MnCr5":     "1.7147 1.7149 20MnCrS5 5120",
    "18CrNiMo7-6": "1.6587",
    "8620":        "1.6523 8620H 20NiCrMo2-2 SNCM220",
    "case_hardened": "SCM415 SCM420 20CrMnTi EN36 655M13",
    "100Cr6":      "1.3505 GCr15 SUJ2 EN31",
    "31CrMoV9":    "1.8519",
    "stainless":   "stainless_steel 303 1.4305 SUS303",
    "bronze":      "CuSn12 CuSn10 C90700",
    "brass":       "CuZn39Pb3 C36000",
    "aluminium":   "6061 6061-T6",
    "grey_iron":   "gray_iron grey_cast_iron gray_cast_iron",
    "nodular_iron": "ductile_iron",
    "pom":         "Delrin POM-C POM-H polyacetal Duracon Hostaform",
    "pa66":        "nylon66 PA6.6 nylon6.6 polyamide66",
    "pa12":        "nylon12 polyamide12",
}
# fmt: on
OTHER_NAMES = {other: name for name, others in _OTHER_NAMES.items() for other in others.split()}
GRADES = {grade: name for name, grades in _GRADES.items() for grade in grades.split()}
