"""Tooth-thickness fits of DIN 3967, from two transcriptions that agree. Imports no NumPy."""

import re

__all__ = ["DIAMETERS", "NAMES", "allowances", "split_grade"]

_SERIES = ("a", "ab", "b", "bc", "c", "cd", "d", "e", "f", "g", "h")
_TOLERANCE_SERIES = range(21, 31)
# The standard writes 25cd, and many programs cd25.
NAMES = tuple(
    name for letters in _SERIES for number in _TOLERANCE_SERIES for name in (f"{letters}{number}", f"{number}{letters}")
)
# A row is for reference diameters up to and including one of these, in mm.
DIAMETERS = (10, 50, 125, 280, 560, 1000, 1600, 2500, 4000, 6300, 10000)
# How much thinner than nominal the thickest tooth is, for each series, in µm in the normal section.
_THINNING = (
    ( 100,   85,   70,   58,   48,   40,   33,   22,   10,    5,    0),
    ( 135,  110,   95,   75,   65,   54,   44,   30,   14,    7,    0),
    ( 180,  150,  125,  105,   85,   70,   60,   40,   19,    9,    0),
    ( 250,  200,  170,  140,  115,   95,   80,   56,   26,   12,    0),
    ( 330,  280,  230,  190,  155,  130,  110,   75,   35,   17,    0),
    ( 450,  370,  310,  260,  210,  175,  145,  100,   48,   22,    0),
    ( 600,  500,  420,  340,  290,  240,  200,  135,   64,   30,    0),
    ( 820,  680,  560,  460,  390,  320,  270,  180,   85,   41,    0),
    (1100,  920,  760,  620,  520,  430,  360,  250,  115,   56,    0),
    (1500, 1250, 1020,  840,  700,  580,  480,  330,  155,   75,    0),
    (2000, 1650, 1350, 1150,  940,  780,  640,  450,  210,  100,    0),
)  # fmt: skip
_TOLERANCES = (
    (   3,    5,    8,   12,   20,   30,   50,   80,  130,  200),
    (   5,    8,   12,   20,   30,   50,   80,  130,  200,  300),
    (   6,   10,   16,   25,   40,   60,  100,  160,  250,  400),
    (   8,   12,   20,   30,   50,   80,  130,  200,  300,  500),
    (  10,   16,   25,   40,   60,  100,  160,  250,  400,  600),
    (  12,   20,   30,   50,   80,  130,  200,  300,  500,  800),
    (  16,   25,   40,   60,  100,  160,  250,  400,  600, 1000),
    (  20,   30,   50,   80,  130,  200,  300,  500,  800, 1300),
    (  25,   40,   60,  100,  160,  250,  400,  600, 1000, 1600),
    (  30,   50,   80,  130,  200,  300,  500,  800, 1300, 2000),
    (  40,   60,  100,  160,  250,  400,  600, 1000, 1600, 2400),
)  # fmt: skip


def split_grade(name: str) -> tuple[int | None, str]:
    """Split the grade of DIN 3961 off a fit that has one.

    >>> split_grade("8e25"), split_grade("25cd")
    ((8, 'e25'), (None, '25cd'))
    """
    found = re.fullmatch(r"(\d+)([a-h]+\d+)", name)
    return (int(found[1]), found[2]) if found else (None, name)


def allowances(name: str) -> list[tuple[float, float]]:
    """Return the upper and lower thickness allowances of a DIN 3967 fit, in mm, for each of ``DIAMETERS``.

    >>> allowances("27cd")[DIAMETERS.index(125)]
    (-0.07, -0.17)
    """
    letters, number = _SERIES.index(re.sub(r"\d", "", name)), _TOLERANCE_SERIES.index(int(re.sub(r"\D", "", name)))
    return [
        (-thinning[letters] / 1000, -(thinning[letters] + tolerance[number]) / 1000)
        for thinning, tolerance in zip(_THINNING, _TOLERANCES, strict=True)
    ]
