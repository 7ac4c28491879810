"""The sizes of keyways in hubs, in mm, from a transcription of DIN 6885-1. Imports no NumPy."""

__all__ = ["BORES", "DEPTHS", "HEIGHTS_IN_HUB", "LEAST_BORE", "WIDTHS", "depth_tolerance"]

LEAST_BORE = 6
# A column is for bores up to and including its own. The depth t2 is added to the bore.
BORES =  (  8,  10,  12,  17,  22,  30,  38,  44,  50,  58,  65,  75,  85,  95, 110, 130)  # fmt: skip
WIDTHS = (  2,   3,   4,   5,   6,   8,  10,  12,  14,  16,  18,  20,  22,  25,  28,  32)  # fmt: skip
DEPTHS = (1.0, 1.4, 1.8, 2.3, 2.8, 3.3, 3.3, 3.3, 3.8, 4.3, 4.4, 4.9, 5.4, 5.4, 6.4, 7.4)  # fmt: skip
# h − t1: how far the key stands out of its shaft.
HEIGHTS_IN_HUB = (0.8, 1.2, 1.5, 2.0, 2.5, 3.0, 3.0, 3.0, 3.5, 4.0, 4.0, 4.5, 5.0, 5.0, 6.0, 7.0)


def depth_tolerance(bore: float) -> float:
    """Return how much deeper than t2 a keyway may be by DIN 6885-1. The bore and the result are in mm.

    >>> depth_tolerance(22), depth_tolerance(25)
    (0.1, 0.2)
    """
    return 0.1 if bore <= 22 else 0.2
