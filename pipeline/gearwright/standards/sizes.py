"""Sizes that can be bought. These are common trade sizes, not copied from a standard."""

from typing import NamedTuple

__all__ = ["DIAMETRAL_PITCHES", "FIRST_MODULES", "MODULES", "ROLLERS", "TAPPING_SIZES", "TOOTH_SYSTEMS", "ToothSystem"]

# fmt: off
# Needle and cylindrical rollers, in mm.
ROLLERS = (
    1,  1.5, 2,  2.5, 3,  3.5, 4,  4.5, 5,  5.5, 6,  6.5, 7,  7.5, 8,  9,
    10, 11,  12, 13,  14, 15,  16, 17,  18, 19,  20, 21,  22, 24,  25, 26, 28,
    30, 32,  34, 36,  38, 40,  42, 45,  48, 50,  52, 54,  56, 60,  64, 68, 70, 75, 80,
)
# The modules of gear cutters, in mm.
MODULES = (
    0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8,
    1,   1.25, 1.5, 1.75, 2,   2.5, 3,   3.5, 4,   5,   6, 7, 8,
    10,  12,   16,  20,   25,  32,  40,  50,
)
# The first series of ISO 54, in mm; recalled.
FIRST_MODULES = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 12, 16, 20, 25, 32, 40, 50)
# The diametral pitches of gear cutters, in teeth per inch.
DIAMETRAL_PITCHES = (
    1,  1.5, 2,  2.5, 3,  4,  5,  6,  8,
    10, 12,  14, 16,  18, 20, 24, 32, 40, 48, 64, 72, 80, 96, 120, 200,
)
# fmt: on


class ToothSystem(NamedTuple):
    pressure_angle: float  # degrees
    addendum: float  # modules
    dedendum: float
    root_radius: float | None  # None where the system sets none
    extra_depth: float = 0.0  # mm, added to the dedendum


# fmt: off
TOOTH_SYSTEMS = {
    "iso53_a":         ToothSystem(20,   1.0, 1.25,  0.38),
    "iso53_b":         ToothSystem(20,   1.0, 1.25,  0.30),
    "iso53_c":         ToothSystem(20,   1.0, 1.25,  0.25),
    "iso53_d":         ToothSystem(20,   1.0, 1.40,  0.39),
    "agma_coarse":     ToothSystem(20,   1.0, 1.25,  0.30),
    "agma_fine":       ToothSystem(20,   1.0, 1.2,   None, extra_depth=0.0508),
    "agma_stub":       ToothSystem(20,   0.8, 1.0,   None),
    "full_depth_14_5": ToothSystem(14.5, 1.0, 1.157, None),
}
# fmt: on
# The drill for each coarse metric thread, in mm; recalled.
TAPPING_SIZES = {
    "M2": 1.6,
    "M2.5": 2.05,
    "M3": 2.5,
    "M4": 3.3,
    "M5": 4.2,
    "M6": 5.0,
    "M8": 6.8,
    "M10": 8.5,
    "M12": 10.2,
}
