"""Says what ``shift: auto`` chose and why, with the keys that make the choice permanent."""

import math
from collections.abc import Sequence

from gearwright.families.shared import OF_STRENGTH
from gearwright.model.analysis import Analysis
from gearwright.model.checks import Severity, existence
from gearwright.model.results import Keys, as_yaml
from gearwright.model.rules import judged_checks
from gearwright.numerics.arrays import Real

__all__ = ["balance_note", "beyond", "problems_in_words", "strength_gained"]


def _missed_limits(analysis: Analysis) -> list[tuple[str, Severity]]:
    checks = (check for check in judged_checks(analysis, advisory=True) if not check.waived)
    return [(check.name, level) for check in checks for level in check.severities if not check.margin(level) >= 0]


def strength_gained(balanced: Analysis, chosen: Analysis) -> list[str]:
    """Name the checks of strength that the balanced shifts miss, and that the chosen ones meet."""
    mended = set(_missed_limits(balanced)) - set(_missed_limits(chosen))
    return [name for name in OF_STRENGTH if any(name == each for each, _ in mended)]


def beyond(chosen: Real, start: Real) -> float:
    """Round a chosen value away from its start. It stands on a limit, and so stays on the side that passes."""
    return (math.ceil if chosen > start else math.floor)(round(1e6 * float(chosen), 4)) / 1e6 + 0.0


def balance_note(causes: Sequence[str], these: Keys, balanced: Keys) -> str:
    return (
        f"the shifts have left the balanced ones for the sake of strength ({', '.join(causes)}), so another load gives "
        f"other parts; {as_yaml(these)} keeps these shifts, and {as_yaml(balanced)} the balanced ones"
    )


def problems_in_words(other: Analysis, chosen: Analysis) -> str:
    """Return the end of a sentence on what another design has wrong that the chosen one has not. It may be empty."""
    if existence(other.preconditions()) < 0:
        return " and other teeth, since these do not mesh there"
    anyway = _missed_limits(chosen)
    missed = [limit for limit in _missed_limits(other) if limit not in anyway]
    if failed := dict.fromkeys(name for name, level in missed if level == "fail"):
        return f" and follow its remedy, since these teeth fail {', '.join(failed)} there"
    return f", which warns of {', '.join(dict.fromkeys(name for name, _ in missed))}" if missed else ""
