"""Finds the choices of teeth, one for each stage, whose ratios multiply to a given one."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from gearwright.numerics.arrays import Indices, Reals

__all__ = ["Matches", "StageRatios", "matches"]

# Where too many beginnings of trains are left, this many of the cheapest are kept of each ratio.
_ALIKE = 4


class StageRatios(NamedTuple):
    ratios: Reals  # in rising order
    cost: Callable[[Indices, Reals], Reals]  # of these choices behind these ratios; infinite where they fail


class Matches(NamedTuple):
    choices: Indices  # a row for each stage, and a column for each train
    ratio: Reals
    cost: Reals


def _thinned(ratio: Reals, cost: Reals, count: int) -> Indices:
    """Return the places of about this many trains: the cheapest of each ratio, since the rest depends on that alone."""
    logs = np.log(ratio)
    bins = ((logs - logs.min()) / (np.ptp(logs) + 1e-12) * max(count // _ALIKE, 1)).astype(int)
    order = np.argsort(bins + cost / (2 * cost.max() + 1e-300), kind="stable")
    rank = np.arange(len(order)) - np.searchsorted(bins[order], bins[order])
    kept: Indices = order[np.argsort(rank, kind="stable")[:count]]
    return kept


def matches(stages: Sequence[StageRatios], low: float, high: float, most: int) -> Matches:
    """Return the trains with a ratio from ``low`` to ``high``. It finds all, unless a step has over ``most``."""
    choices = np.zeros((0, 1), dtype=np.int32)
    before, ratio, cost = np.ones(1), np.ones(1), np.zeros(1)
    for index, stage in enumerate(stages):
        least, greatest = (np.prod([later.ratios[end] for later in stages[index + 1 :]]) for end in (0, -1))
        first = np.searchsorted(stage.ratios, low / greatest * (1 - 1e-13) / ratio)
        counts = np.searchsorted(stage.ratios, high / least * (1 + 1e-13) / ratio, side="right") - first
        # A stage's cost is worked out only for the trains that can go on.
        kept = np.flatnonzero(counts > 0)
        if index:
            cost[kept] += stages[index - 1].cost(choices[-1, kept], before[kept])
            kept = kept[np.isfinite(cost[kept])]
        if (total := int(counts[kept].sum())) > most:
            kept = kept[_thinned(ratio[kept], cost[kept], max(len(kept) * most // total, 1))]
        heads, starts = np.repeat(kept, counts[kept]), np.cumsum(counts[kept]) - counts[kept]
        own = first[heads] + np.arange(len(heads)) - np.repeat(starts, counts[kept])
        choices = np.vstack([choices[:, heads], own.astype(np.int32)])
        before, cost = ratio[heads], cost[heads]
        ratio = before * stage.ratios[own]
    cost += stages[-1].cost(choices[-1], before)
    passes = np.isfinite(cost)
    return Matches(choices[:, passes], ratio[passes], cost[passes])
