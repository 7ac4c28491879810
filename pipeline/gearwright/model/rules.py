"""The user's own rules on top of a family's checks: ``limits``, ``waive`` and ``require``."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from gearwright.model.analysis import Advisory, Analysis, Figures
from gearwright.model.checks import Check, Severity, existence, least, margins
from gearwright.model.columns import COLUMNS, MEASURED
from gearwright.model.registry import FAMILIES, family_of
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = [
    "Aim",
    "aims_of",
    "counts",
    "judged_checks",
    "passed_over_notes",
    "requirement_checks",
    "statuses",
    "with_limits",
]

_COUNTS_FROM = {
    (check.name, wider): version
    for family in FAMILIES.values()
    for check in family.checks
    for wider, version in ((False, check.counts_from), (True, check.wider_from))
    if version > 1
}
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
    later = np.maximum if check.upper else np.minimum
    return replace(check, warn=limit, fail=None if check.fail is None else later(check.fail, limit))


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


def _is_named(keys: Keys, name: str) -> bool:
    return name in (keys.get("limits") or ())


def counts(keys: Keys, name: str, *, wider: bool = False) -> bool:
    """Tell whether the advisory checks of this name count in an entry's choices, by its version or its ``limits``."""
    return keys.get("version", 1) >= _COUNTS_FROM.get((name, wider), 1) or _is_named(keys, name)


def _counts(keys: Keys, advisory: Advisory) -> bool:
    return counts(keys, advisory.name, wider=advisory.wider)


def _requires_status(keys: Keys) -> bool:
    return "status" in (keys.get("require") or ())


def _made(keys: Keys, advisories: Iterable[Advisory]) -> list[Check]:
    return with_limits(keys, [check for advisory in advisories for check in advisory.checks()])


def _counting(analysis: Analysis, *, advisory: bool) -> list[Advisory]:
    """Return the advisory checks that count in a choice: with ``advisory`` all that may, and else those asked for."""
    keys = analysis.keys
    wanted = advisory or _requires_status(keys)
    return [
        each for each in analysis.advisory_checks() if _counts(keys, each) and (wanted or _is_named(keys, each.name))
    ]


def _requirements(analysis: Analysis, checks: Sequence[Check], measured: Figures | None) -> list[Check]:
    keys = analysis.keys
    if not (required := [name for name in keys.get("require") or () if measured is not None or name not in MEASURED]):
        return []
    figures = analysis.figures(required) | (measured or {})
    figures |= {"pair": keys["name"], "type": keys["type"], "mate": keys.get("mate")}
    if "status" in required:
        figures["status"] = statuses(analysis, checks)
    return requirement_checks(keys, required, figures, analysis.wheel_names)


def judged_checks(
    analysis: Analysis, simulated: Sequence[Check] = (), measured: Figures | None = None, *, advisory: bool = False
) -> list[Check]:
    """Return the checks that decide whether a design fails, with the user's rules applied.

    With ``advisory`` these are all the checks of its verdict. Requirements on the simulation's figures count only if
    those are ``measured``.
    """
    keys = analysis.keys
    checks = with_limits(keys, analysis.checks()) + _made(keys, _counting(analysis, advisory=advisory))
    passed_over = _made(keys, (each for each in analysis.advisory_checks() if advisory and not _counts(keys, each)))
    # An entry within this one is judged by its own rules.
    entries = analysis.entries()
    for name, entry in entries.items():
        checks += [check.within(name) for check in judged_checks(entry, advisory=advisory or _requires_status(keys))]
    of_outlines = [
        limited for check in simulated for limited in with_limits(entries.get(check.member, analysis).keys, [check])
    ]
    return [*checks, *passed_over, *of_outlines, *_requirements(analysis, checks + of_outlines, measured)]


def passed_over_notes(analysis: Analysis) -> Iterator[str]:
    """Name the warnings that a required status has passed over, as the spec's version is older than they are."""
    keys = analysis.keys
    if _requires_status(keys):
        checks = _made(keys, (each for each in analysis.advisory_checks() if not _counts(keys, each)))
        if names := dict.fromkeys(check.name for check in checks if least(margins((), [check], "warn")) < 0):
            yield f"require has passed over the warning of {', '.join(names)}, which counts only in version: 2"


class Aim(NamedTuple):
    """What a choice of shifts tries to reach: to stay clear of every limit of a severity."""

    severity: Severity
    advisory: bool = False

    def checks(self, analysis: Analysis) -> list[Check]:
        """Return the checks that steer the choice. One that no shift can mend would only hide those that it can."""
        steering = (each for each in _counting(analysis, advisory=self.advisory) if each.shift_may_mend)
        checks = with_limits(analysis.keys, analysis.checks()) + _made(analysis.keys, steering)
        return checks + _requirements(analysis, checks, None)


def aims_of(keys: Keys, *, free_sum: bool = False) -> list[Aim]:
    """Return the aims of a choice of shifts. Each is given up for the next only if no shift reaches it."""
    if keys.get("version", 1) >= 2:
        return [Aim("warn", advisory=True), Aim("warn"), Aim("fail")]
    return [Aim("warn", advisory=free_sum), Aim("fail")]
