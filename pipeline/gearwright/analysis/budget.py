"""How many changes of a pair may be tried. The bound is a count of work, so that results repeat on any machine."""

from collections.abc import Sequence

import numpy as np

from gearwright.analysis.base import Analysis
from gearwright.analysis.variants import judge_variants
from gearwright.numerics.meter import metered
from gearwright.numerics.types import Indices

__all__ = ["affordable_variants", "evenly", "fair_share"]


def affordable_variants(analysis: Analysis, work: float, *, rough: bool) -> int:
    """Return how many changed copies the formulas judge for this much work, by counting that of the pair itself."""
    with metered() as meter:
        judge_variants(analysis, [{}], rough=rough)
    return int(work / max(meter.growing, 1))


def fair_share(counts: Sequence[int], total: int) -> int:
    """Return the largest cap on each count at which they add up to no more than the total.

    >>> fair_share([2, 50, 100], 32)
    15
    """
    for index, count in enumerate(ordered := sorted(counts)):
        if count * (len(ordered) - index) > total:
            return total // (len(ordered) - index)
        total -= count
    return max(counts, default=0)


def evenly(count: int, most: int) -> Indices:
    """Return at most this many indices below ``count``, with the first and the last, and denser near the first.

    >>> evenly(100, 4).tolist()
    [0, 19, 54, 99]
    """
    if count <= most:
        return np.arange(count)
    return np.unique(np.round(np.linspace(0, 1, most) ** 1.5 * (count - 1)).astype(int))
