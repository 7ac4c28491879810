"""Judges many sizes of one stage at once, by the checks that give its verdict."""

from collections.abc import Collection
from typing import Any

import numpy as np

from gearwright.families.shared import materials_of
from gearwright.families.train.plans import Plan
from gearwright.gears.involute.rating.cautions import PRINTER_BACKLASH
from gearwright.model.analysis import Analysis, analyse_as_given
from gearwright.model.checks import existence, least
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.numerics.arrays import Flag, Real

__all__ = ["NO_GEOMETRY", "NamedLimit", "analysed", "limits_of", "passes", "usual_backlash"]

NO_GEOMETRY = "geometry"
# A check's name and a severity.
NamedLimit = tuple[str, str]
# In mm.
_BACKLASH_STEP = 0.01
# In modules. More would leave small teeth too thin.
_MOST_BACKLASH = 0.25


def analysed(plan: Plan, values: Keys, load: Keys) -> Analysis:
    """Analyse a stage with these values. Shifts that would be searched for are balanced, where that search starts."""
    keys: dict[str, Any] = plan.loaded(load, values)
    keys |= {"shift": "balanced"} if keys["shift"] == "auto" else {}
    keys |= {"shift_sum": 0.0} if keys.get("shift_sum") == "auto" else {}
    return analyse_as_given(keys)


def limits_of(analysis: Analysis) -> list[tuple[NamedLimit, Real]]:
    """Return the margin to every limit that is not waived."""
    return [((NO_GEOMETRY, "fail"), existence(analysis.preconditions()))] + [
        ((check.name, severity), least([check.margin(severity)]))
        for check in judged_checks(analysis, advisory=True)
        if not check.waived
        for severity in check.severities
    ]


def passes(analysis: Analysis, tolerated: Collection[NamedLimit]) -> Flag:
    return least(margin for limit, margin in limits_of(analysis) if limit not in tolerated) >= 0


def usual_backlash(analysis: Analysis) -> Real:
    """Return a round backlash that passes ``play``, and that a shop can hold. The stage was analysed without any."""
    reserves = (check.reserve("warn") for check in judged_checks(analysis, advisory=True) if check.name == "play")
    sizes = analysis.figures(())
    # The least that ISO/TR 10064-2 recommends for industrial drives; recalled.
    usual = 2 / 3 * (0.06 + 0.0005 * sizes["center_distance"] + 0.03 * sizes["module"])
    if any(material.is_printed for material in materials_of(analysis.keys)):
        usual = np.maximum(usual, PRINTER_BACKLASH)
    wanted = np.maximum(1e-4 - least(reserves), np.minimum(usual, _MOST_BACKLASH * sizes["module"]))
    return np.asarray(np.round(np.ceil(wanted / _BACKLASH_STEP - 1e-9) * _BACKLASH_STEP, 6))
