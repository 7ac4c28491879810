"""The tolerance grades IT5 to IT11 and some fits of holes, from transcriptions of ISO 286. Imports no NumPy."""

from bisect import bisect_left

__all__ = ["SIZES", "hole_deviations", "largest_hole", "symmetric_allowances", "tolerance"]

# A column is for sizes up to and including one of these, in mm.
SIZES = (3, 6, 10, 18, 30, 50, 80, 120, 180, 250, 315, 400, 500, 630, 800, 1000, 1250, 1600, 2000, 2500, 3150)
_FIRST_GRADE = 5
_MICRONS = (
    ( 4,  5,  6,   8,   9,  11,  13,  15,  18,  20,  23,  25,  27,  32,  36,  40,  47,  55,  65,   78,   96),
    ( 6,  8,  9,  11,  13,  16,  19,  22,  25,  29,  32,  36,  40,  44,  50,  56,  66,  78,  92,  110,  135),
    (10, 12, 15,  18,  21,  25,  30,  35,  40,  46,  52,  57,  63,  70,  80,  90, 105, 125, 150,  175,  210),
    (14, 18, 22,  27,  33,  39,  46,  54,  63,  72,  81,  89,  97, 110, 125, 140, 165, 195, 230,  280,  330),
    (25, 30, 36,  43,  52,  62,  74,  87, 100, 115, 130, 140, 155, 175, 200, 230, 260, 310, 370,  440,  540),
    (40, 48, 58,  70,  84, 100, 120, 140, 160, 185, 210, 230, 250, 280, 320, 360, 420, 500, 600,  700,  860),
    (60, 75, 90, 110, 130, 160, 190, 220, 250, 290, 320, 360, 400, 440, 500, 560, 660, 780, 920, 1100, 1350),
)  # fmt: skip
# In µm, for the sizes up to 500 mm: the lower deviation of the loose holes, and the upper one of the tight in grade 7.
_LOWER = {
    "F": (6, 10, 13, 16, 20, 25, 30, 36, 43, 50, 56, 62, 68),
    "G": (2,  4,  5,  6,  7,  9, 10, 12, 14, 15, 17, 18, 20),
}  # fmt: skip
_UPPER = {
    "K": ( 0,  3,  5,   6,   6,   7,   9,  10,  12,  13,  16,  17,  18),
    "M": (-2,  0,  0,   0,   0,   0,   0,   0,   0,   0,   0,   0,   0),
    "N": (-4, -4, -4,  -5,  -7,  -8,  -9, -10, -12, -14, -14, -16, -17),
    "P": (-6, -8, -9, -11, -14, -17, -21, -24, -28, -33, -36, -41, -45),
}  # fmt: skip


def tolerance(grade: int, size: float) -> float:
    """Return the width of a tolerance grade of ISO 286 for a size up to 3150, both in mm."""
    return _MICRONS[grade - _FIRST_GRADE][bisect_left(SIZES, size - 1e-9)] / 1000


def largest_hole(fit: str) -> float:
    """Return the largest size in mm for which the table has this fit."""
    return SIZES[-1] if fit[0] in "HJ" else SIZES[len(_LOWER["F"]) - 1]


def hole_deviations(fit: str, size: float) -> tuple[float, float]:
    """Return the upper and the lower deviation of a hole, in mm.

    >>> hole_deviations("H7", 30), hole_deviations("P7", 30)
    ((0.021, 0.0), (-0.014, -0.035))
    """
    letters, column = fit.rstrip("0123456789"), bisect_left(SIZES, size - 1e-9)
    width = _MICRONS[int(fit.removeprefix(letters)) - _FIRST_GRADE][column]
    if letters in _UPPER:
        lower: float = _UPPER[letters][column] - width
    else:
        lower = _LOWER[letters][column] if letters in _LOWER else -width / 2 if letters == "JS" else 0
    return (lower + width) / 1000, lower / 1000


def symmetric_allowances(field: str) -> list[float]:
    """Return the ± allowance of a js field of ISO 286, in mm, for each of ``SIZES``.

    >>> symmetric_allowances("js7")[SIZES.index(120)]
    0.0175
    """
    return [width / 2000 for width in _MICRONS[int(field.removeprefix("js")) - _FIRST_GRADE]]
