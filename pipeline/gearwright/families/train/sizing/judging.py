"""Judges many sizes of one stage at once, by the checks that give its verdict."""

from collections.abc import Collection
from typing import Any

import numpy as np

from gearwright.families.train.plans import Plan
from gearwright.model.analysis import Analysis, analyse_as_given
from gearwright.model.checks import existence, least
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.numerics.arrays import Flag, Real

__all__ = ["NO_GEOMETRY", "Limit", "analysed", "limits_of", "needed_backlash", "passes"]

NO_GEOMETRY = "geometry"
# A check's name and a severity.
Limit = tuple[str, str]
# In mm.
_BACKLASH_STEP = 0.01


def analysed(plan: Plan, values: Keys, load: Keys) -> Analysis:
    """Analyse a stage with these values. Shifts that would be searched for are balanced, where that search starts."""
    keys: dict[str, Any] = plan.loaded(load, values)
    keys |= {"shift": "balanced"} if keys["shift"] == "auto" else {}
    keys |= {"shift_sum": 0.0} if keys.get("shift_sum") == "auto" else {}
    return analyse_as_given(keys)


def limits_of(analysis: Analysis) -> list[tuple[Limit, Real]]:
    """Return the margin to every limit that is not waived."""
    return [((NO_GEOMETRY, "fail"), existence(analysis.preconditions()))] + [
        ((check.name, severity), least([check.margin(severity)]))
        for check in judged_checks(analysis, advisory=True)
        if not check.waived
        for severity in check.severities
    ]


def passes(analysis: Analysis, tolerated: Collection[Limit]) -> Flag:
    return least(margin for limit, margin in limits_of(analysis) if limit not in tolerated) >= 0


def needed_backlash(analysis: Analysis) -> Real:
    """Return the round backlash at which a stage passes ``play``. It must have been analysed without any."""
    reserves = (check.reserve("warn") for check in judged_checks(analysis, advisory=True) if check.name == "play")
    steps: Real = np.ceil(np.maximum(-least(reserves), 0) / _BACKLASH_STEP + 0.05)
    return np.round(steps * _BACKLASH_STEP, 6)
