"""Finds the one change to suggest for a design that does not pass, and writes it into the messages."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gearwright.fixes.ranking import gives_up, ranked_fixes
from gearwright.model.analysis import Analysis, Fix, analyse
from gearwright.model.results import CheckRow, Export, with_notes, worst
from gearwright.numerics.meter import OutOfWorkError, metered
from gearwright.stages.verify import Verdict, checks_of_full_run, with_verdict

__all__ = ["with_remedy"]

# The formulas and the simulation seldom disagree, so a remedy is found among the first few fixes or not at all.
_FULL_RUNS = 4
# In the unit of `numerics.meter`.
_WORK = 2.4e6


class _Suggestion(NamedTuple):
    """A fix that was run in full."""

    advice: str
    checks: list[CheckRow]  # after the change
    remedy: str | None = None  # the changed keys, if they leave an entry that exports its parts
    losses: str = ""  # the purposes that it gives up

    @property
    def status(self) -> str:
        return worst(check.status for check in self.checks)


def _problem(check: CheckRow) -> tuple[object, ...]:
    return check.check, check.wheel, check.member, check.status


def _problems(checks: Sequence[CheckRow]) -> set[tuple[object, ...]]:
    return {_problem(check) for check in checks if check.status in ("warn", "fail", "error")}


def _losses(before: Analysis, after: Analysis) -> Iterator[str]:
    new = after.purposes()
    for name, old in before.purposes().items():
        if name in new and gives_up(old, value := new[name].value):
            yield f"the {name} from {old.value:.5g} to {value:.5g} {old.unit}".strip()


def _tried(fix: Fix, analysis: Analysis, export: Export) -> _Suggestion:
    changed, keys = analyse({**analysis.keys, **fix.changes}), fix.as_yaml()
    losses = ", and ".join(_losses(analysis, changed))
    advice = f"{fix.reason}; use {keys}" if fix.reason else f"use {keys}"
    return _Suggestion(advice, checks_of_full_run(changed, export), keys, losses)


def _changes_of_keys(verdict: Verdict, analysis: Analysis, export: Export) -> Iterator[_Suggestion]:
    """Yield ever better suggestions, until one does as well in a full run as the formulas predicted."""
    fails, found = verdict.row["status"] != "warn", False
    for fix, predicted, is_correction in ranked_fixes(analysis, fails=fails)[:_FULL_RUNS]:
        tried = _tried(fix, analysis, export)
        tried = tried._replace(losses="") if is_correction else tried
        if tried.status == "pass" or (tried.status == "warn" and not found and (fails or predicted == "warn")):
            found = True
            yield tried
        elif predicted == "fail" and _problems(tried.checks) < _problems(verdict.checks):
            yield tried._replace(advice=f"{tried.advice}, though that does not mend all", remedy=None, losses="")
        if tried.status == "pass" or (found and predicted == "warn"):
            return


def _narrower_kerf(verdict: Verdict, analysis: Analysis, export: Export) -> _Suggestion | None:
    """Suggest a narrower kerf. That is a setting of the batch, and so cannot be an entry's remedy."""
    if any(check.check == "kerf" and check.status == "fail" for check in verdict.checks):
        for share in (0.8, 0.6, 0.4, 0.2, 0.1):
            kerf = float(f"{share * export.settings['kerf']:.2g}")
            checks = checks_of_full_run(analysis, export._replace(settings=export.settings | {"kerf": kerf}))
            if all(check.status == "pass" for check in checks if check.check == "kerf"):
                return _Suggestion(f"an export.kerf of {kerf:g} mm or less works", checks)
    return None


def _quoting(verdict: Verdict, advice: str, left: Sequence[CheckRow], drawbacks: str = "") -> Verdict:
    """Add advice to the message of each problem that is not among those left, and its drawbacks to the gravest."""
    if verdict.row["status"] == "error":
        return verdict._replace(row=verdict.row | {"problems": f"{verdict.row['problems']}; {advice}{drawbacks}"})
    gone = _problems(verdict.checks) - _problems(left)
    mended = [check for check in verdict.checks if _problem(check) in gone]
    first = min(mended, key=lambda check: check.status != "fail").message if mended else None
    checks = [
        check._replace(message=f"{check.message}; {advice}{drawbacks if check.message == first else ''}")
        if check in mended
        else check
        for check in verdict.checks
    ]
    return verdict._replace(row=with_verdict(verdict.row, checks), checks=checks)


@np.errstate(all="ignore")
def with_remedy(verdict: Verdict, analysis: Analysis, export: Export) -> Verdict:
    """Return the verdict with its remedy in the row, and quoted in the message of each check that it mends."""
    if verdict.row["status"] == "pass":
        return verdict
    best, note = None, "no remedy of one or two keys was found"
    try:
        with metered(_WORK):
            for suggestion in _changes_of_keys(verdict, analysis, export):
                best = suggestion
    except OutOfWorkError:
        note = "the search for a remedy was cut short, since this pair takes long to calculate"
    if best and best.remedy:
        warnings = " and ".join(dict.fromkeys(check.check for check in best.checks if check.status == "warn"))
        drawbacks = [
            f"{verb} {what}" for verb, what in (("changes", best.losses), ("leaves a warning of", warnings)) if what
        ]
        clause = ", and ".join(drawbacks)
        verdict = _quoting(verdict, best.advice, best.checks, f", which {clause}" if clause else "")
        notes = [f"the remedy {clause}"] if clause else []
        return verdict._replace(row=with_notes(verdict.row, notes) | {"remedy": best.remedy})
    if best := _narrower_kerf(verdict, analysis, export) or best:
        verdict = _quoting(verdict, best.advice, best.checks)
    elif suspects := analysis.suspect_values():
        verdict = _quoting(verdict, "; ".join(suspects), [check for check in verdict.checks if check.status == "warn"])
    return verdict._replace(row=with_notes(verdict.row, [note]))
