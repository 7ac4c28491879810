"""The user's own rules on top of a family's checks: ``limits``, ``waive`` and ``require``."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gearwright.model.analysis import Analysis, Figures
from gearwright.model.checks import Check, existence, least, margins
from gearwright.model.columns import COLUMNS, MEASURED
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["judged_checks", "requirement_checks", "statuses", "with_limits"]

_EXACT_WITHIN = 0.001
# Half of the summary's last digit: a figure copied from it meets its own bound.
_PRINTED = 5e-7


def _moved(check: Check, given: float | Mapping[str, float] | None) -> Check:
    if given is None or check.limit_from is None:
        return check
    if isinstance(given, Mapping):
        moved = {severity: check.limit_from(number) for severity, number in given.items()}
        return replace(check, warn=moved.get("warn", check.warn), fail=moved.get("fail", check.fail))
    limit = check.limit_from(given)
    if check.warn is None:
        return replace(check, fail=limit)
    # A bare number moves the warning; the failure follows only where it would come first.
    return replace(check, warn=limit, fail=None if check.fail is None else np.minimum(check.fail, limit))


def with_limits(keys: Keys, checks: Sequence[Check]) -> list[Check]:
    """Return these checks with the entry's ``limits`` and ``waive`` applied."""
    limits, waived = keys.get("limits") or {}, keys.get("waive") or ()
    moved = (_moved(check, limits.get(check.name)) for check in checks)
    return [replace(check, waived=True) if check.name in waived else check for check in moved]


def _bound(column: str, value: Real, limit: float, words: str, hint: str | None, *, upper: bool, slack: float) -> Check:
    def explain(_: float) -> str:
        if np.isnan(value):
            return (
                f"{column} is required to be {words} {limit:g}, but this pair has no such figure; "
                "give the keys that it needs, or drop the requirement"
            )
        return f"{column} is {value:.6g}, and is required to be {words} {limit:g}" + (f"; {hint}" if hint else "")

    return Check(
        "require",
        None,
        f"required {column}",
        COLUMNS[column].unit,
        value,
        explain,
        fail=limit,
        upper=upper,
        slack=slack,
        scale=max(abs(limit), 1.0),
        target_margin=0.0,
    )


def _requirement(column: str, wanted: Any, value: Any, hint: str | None) -> Iterator[Check]:
    if isinstance(wanted, str):

        def explain(_: float) -> str:
            found = "empty" if value is None else value
            return f"{column} is {found}, and is required to be {wanted}"

        met = np.where(np.asarray(value) == wanted, 1.0, 0.0)
        yield Check("require", None, f"required {column} {wanted}", "", met, explain, fail=1.0, target_margin=0.0)
        return
    value = np.nan if value is None else value
    if isinstance(wanted, Mapping):
        for end, words in (("min", "at least"), ("max", "at most")):
            if end in wanted:
                yield _bound(column, value, wanted[end], words, hint, upper=end == "max", slack=_PRINTED)
    else:
        check = _bound(
            column, value, wanted, f"within {_EXACT_WITHIN} of", hint, upper=False, slack=_EXACT_WITHIN + 1e-9
        )
        yield replace(check, two_sided=True)


def requirement_checks(keys: Keys, columns: Iterable[str], figures: Figures, wheels: Sequence[str] = ()) -> list[Check]:
    """Return the checks that ``require`` asks for on these columns. ``wheels`` names their subjects."""
    hints, subjects = family_of(keys["type"]).rules.requirement_hints(keys), dict(enumerate(wheels, 1))
    checks = [
        replace(check, subject=subjects.get(COLUMNS[column].wheel or 0))
        for column in columns
        for check in _requirement(column, keys["require"][column], figures.get(column), hints.get(column))
    ]
    return with_limits(keys, checks)


def statuses(analysis: Analysis, checks: Sequence[Check]) -> Any:
    """Return the status of each candidate by these checks."""
    preconditions = analysis.preconditions()
    levels = [existence(preconditions), *(least(margins((), checks, level)) for level in ("fail", "warn"))]
    return np.select(np.broadcast_arrays(*(level < 0 for level in levels)), ["error", "fail", "warn"], "pass")


def judged_checks(
    analysis: Analysis, simulated: Sequence[Check] = (), measured: Figures | None = None, *, advisory: bool = False
) -> list[Check]:
    """Return every check that counts for a design's verdict, with the user's rules applied.

    Requirements on the simulation's figures count only if those are ``measured``. The advisory checks count only
    with ``advisory``, or where the spec asks for them.
    """
    keys = analysis.keys
    advisory = advisory or "status" in (keys.get("require") or ())
    advisory_checks = [
        check
        for name, make in analysis.advisory_checks().items()
        if advisory or name in (keys.get("limits") or ())
        for check in make()
    ]
    checks = with_limits(keys, [*analysis.checks(), *advisory_checks, *simulated])
    if required := [name for name in keys.get("require") or () if measured is not None or name not in MEASURED]:
        figures = analysis.figures(required) | (measured or {})
        figures |= {"pair": keys["name"], "type": keys["type"], "mate": keys.get("mate")}
        if "status" in required:
            figures["status"] = statuses(analysis, checks)
        checks += requirement_checks(keys, required, figures, analysis.wheel_names)
    return checks
