"""Finds the one change to suggest for a design that does not pass, and writes it into the messages."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gearwright.fixes.ranking import Prospect, gives_up, ranked_fixes
from gearwright.model.analysis import Analysis, Fix, analyse
from gearwright.model.results import STATUSES, CheckRow, Export, with_notes, worst
from gearwright.model.rules import judged_checks, statuses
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
    fix: Fix | None = None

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
    return _Suggestion(advice, checks_of_full_run(changed, export), keys, losses, fix)


def _one_by_one(analysis: Analysis, export: Export) -> list[Prospect]:
    """Judge the fixes of a design that takes no arrays, each together with the remedies of the entries within it."""
    remedies: dict[str, Fix] = {}
    for name, entry in analysis.entries().items():
        checks = checks_of_full_run(entry, export)
        if worst(check.status for check in checks) != "pass":
            best, _ = _best_change(checks, entry, export)
            remedies |= {name: best.fix} if best and best.remedy and best.fix else {}
    prospects = []
    for fix in analysis.fixes_with(remedies):
        changed = analyse({**analysis.keys, **fix.changes})
        prospects.append(Prospect(fix, str(statuses(changed, judged_checks(changed, advisory=True))), False))
        if prospects[-1].status == "pass":
            break
    return sorted(prospects, key=lambda each: STATUSES.index(each.status))


def _changes_of_keys(checks: Sequence[CheckRow], analysis: Analysis, export: Export) -> Iterator[_Suggestion]:
    """Yield ever better suggestions, until one does as well in a full run as the formulas predicted."""
    fails, found = worst(check.status for check in checks) != "warn", False
    prospects = ranked_fixes(analysis, fails=fails) if analysis.takes_arrays else _one_by_one(analysis, export)
    for fix, predicted, is_correction in prospects[:_FULL_RUNS]:
        tried = _tried(fix, analysis, export)
        tried = tried._replace(losses="") if is_correction else tried
        # The ranking offers no fix that warns as much as the design, but those that are tried one by one may.
        helps = predicted == "warn" and (analysis.takes_arrays or _problems(tried.checks) < _problems(checks))
        if tried.status == "pass" or (tried.status == "warn" and not found and (fails or helps)):
            found = True
            yield tried
        elif predicted == "fail" and _problems(tried.checks) < _problems(checks):
            yield tried._replace(advice=f"{tried.advice}, though that does not mend all", remedy=None, losses="")
        if tried.status == "pass" or (found and predicted == "warn"):
            return


def _best_change(checks: Sequence[CheckRow], analysis: Analysis, export: Export) -> tuple[_Suggestion | None, str]:
    """Return the best change of keys for a design with these checks, and the note to give if there is none."""
    best = None
    try:
        # Fixes that are tried one by one are bounded by their number.
        with metered(_WORK if analysis.takes_arrays else np.inf):
            for suggestion in _changes_of_keys(checks, analysis, export):
                best = suggestion
    except OutOfWorkError:
        return best, "the search for a remedy was cut short, since this pair takes long to calculate"
    return best, "no remedy of one or two keys was found"


def _narrower_kerf(verdict: Verdict, analysis: Analysis, export: Export) -> _Suggestion | None:
    """Suggest a narrower kerf. That is a setting of the batch, and so cannot be an entry's remedy."""
    if any(check.check == "kerf" and check.status == "fail" for check in verdict.checks):
        for share in (0.8, 0.6, 0.4, 0.2, 0.1):
            kerf = float(f"{share * export.settings['kerf']:.2g}")
            checks = checks_of_full_run(analysis, export._replace(settings=export.settings | {"kerf": kerf}))
            if all(check.status == "pass" for check in checks if check.check == "kerf"):
                return _Suggestion(f"an export.kerf of {kerf:g} mm or less works", checks)
    return None


def _quoting(
    verdict: Verdict, advice: str, left: Sequence[CheckRow], drawbacks: str = "", *, once: bool = False
) -> Verdict:
    """Add advice to the message of each problem that is not among those left, and its drawbacks to the gravest.

    With ``once``, the advice too goes only to the gravest.
    """
    if verdict.row["status"] == "error":
        return verdict._replace(row=verdict.row | {"problems": f"{verdict.row['problems']}; {advice}{drawbacks}"})
    gone = _problems(verdict.checks) - _problems(left)
    mended = [check for check in verdict.checks if _problem(check) in gone]
    first = min(mended, key=lambda check: check.status != "fail").message if mended else None
    mended = [check for check in mended if check.message == first or not once]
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
    best, note = _best_change(
        [CheckRow.of_error("")] if verdict.row["status"] == "error" else verdict.checks, analysis, export
    )
    if best and best.remedy:
        warnings = " and ".join(dict.fromkeys(check.check for check in best.checks if check.status == "warn"))
        drawbacks = [
            f"{verb} {what}" for verb, what in (("changes", best.losses), ("leaves a warning of", warnings)) if what
        ]
        clause = ", and ".join(drawbacks)
        verdict = _quoting(
            verdict,
            best.advice,
            best.checks,
            f", which {clause}" if clause else "",
            once=bool(analysis.entries()) or len(analysis.members()) > 2,
        )
        notes = [f"the remedy {clause}"] if clause else []
        return verdict._replace(row=with_notes(verdict.row, notes) | {"remedy": best.remedy})
    if best := _narrower_kerf(verdict, analysis, export) or best:
        verdict = _quoting(verdict, best.advice, best.checks)
    elif suspects := analysis.suspect_values():
        verdict = _quoting(verdict, "; ".join(suspects), [check for check in verdict.checks if check.status == "warn"])
    return verdict._replace(row=with_notes(verdict.row, [note]))
