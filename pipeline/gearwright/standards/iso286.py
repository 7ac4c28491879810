"""The tolerance grades IT5 to IT11, from a transcription of ISO 286. Imports no NumPy."""

__all__ = ["SIZES", "symmetric_allowances"]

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


def symmetric_allowances(field: str) -> list[float]:
    """Return the ± allowance of a js field of ISO 286, in mm, for each of ``SIZES``.

    >>> symmetric_allowances("js7")[SIZES.index(120)]
    0.0175
    """
    return [width / 2000 for width in _MICRONS[int(field.removeprefix("js")) - _FIRST_GRADE]]
