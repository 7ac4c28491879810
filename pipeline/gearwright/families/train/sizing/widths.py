"""Finds the exact face widths and backlashes of candidates for one stage."""

from typing import Any, NamedTuple

import numpy as np

from gearwright.families.train.plans import scaled
from gearwright.families.train.sizing.judging import analysed, passes, usual_backlash
from gearwright.families.train.sizing.options import StageOptions
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flags, Indices, Reals, take

__all__ = ["Sized", "sized"]

# The first widths to try, as multiples of the estimate. They are clipped to those allowed.
_AROUND = np.array([0, 0.85, 0.95, 1.0, 1.05, 1.15, np.inf])
_BETWEEN = np.arange(1, 6) / 6


class Sized(NamedTuple):
    values: dict[str, Any]  # of the keys that are chosen
    cost: Reals  # infinite where no width passes


def sized(options: StageOptions, index: tuple[Indices, Indices], behind: Reals, load: Keys, imposed: Keys) -> Sized:
    """Return the narrowest width at which each option passes. ``load`` is the train's, and may hold arrays."""
    plan, count = options.plan, len(behind)
    values, load = options.values(*index), scaled(load, behind)
    estimate = np.minimum(options.width(index, behind), options.widest[index])
    at_estimate = {"face_width": estimate} if "face_width" in plan.open else {}
    if "backlash" in plan.open:
        analysis = analysed(plan, {**values, **imposed, **at_estimate}, load)
        values["backlash"] = np.broadcast_to(usual_backlash(analysis), count)

    def passing(among: Indices, widths: Reals) -> Flags:
        own, own_load = take(({**values, **imposed}, load), among[:, None], (count,))
        analysis = analysed(plan, own | ({"face_width": widths} if at_estimate else {}), own_load)
        return np.broadcast_to(passes(analysis, options.tolerated), widths.shape)

    among, narrowest, widest = np.arange(count), options.narrowest[index], options.widest[index]
    failing, width = narrowest - 1, np.full(count, np.inf)
    tried = np.clip(np.ceil(estimate[:, None] * (_AROUND if at_estimate else 1)), narrowest[:, None], widest[:, None])
    while len(among):
        width[among] = np.minimum(width[among], np.where(passing(among, tried), tried, np.inf).min(axis=1))
        failing[among] = np.maximum(failing[among], np.where(tried < width[among, None], tried, 0).max(axis=1))
        among = np.flatnonzero(np.isfinite(width) & (width - failing > 1))
        tried = failing[among, None] + np.maximum(np.floor((width - failing)[among, None] * _BETWEEN), 1)
    cost = np.where(np.isinf(width), np.inf, options.cost_at_0[index] + options.cost_per_mm[index] * width)
    return Sized(values | ({"face_width": width} if at_estimate else {}), cost)
