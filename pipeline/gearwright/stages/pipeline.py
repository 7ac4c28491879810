"""The stages in a row, for one pair or one search."""

import pickle
from itertools import islice

import numpy as np

from gearwright.analysis.attempts import analyse
from gearwright.analysis.base import Analysis
from gearwright.declarations.columns import MEASURED
from gearwright.formats.report.mesh_data import mesh_data
from gearwright.numerics.meter import OutOfWorkError, metered
from gearwright.records.results import Export, Keys, Outcome, Row, with_notes
from gearwright.records.tasks import Conclusion, Share, Task, entry_of
from gearwright.stages.calculate import Calculation, calculate
from gearwright.stages.export import add_pair_plots, add_parts
from gearwright.stages.members import member_outcomes
from gearwright.stages.outcomes import broken, finished, optional
from gearwright.stages.remedy import as_yaml, remedies
from gearwright.stages.search.scan import count_shares, scan
from gearwright.stages.search.winners import concluded
from gearwright.stages.verify import Verdict, size_problem, status_of, verify

__all__ = ["figures", "process", "with_remedy"]

# The formulas and the simulation seldom disagree, so a remedy is found among the first few or not at all.
_TRIALS = 4
# In the unit of `numerics.meter`.
_REMEDY_WORK = 2.4e6
# A search of no more shares is done before further workers would have started.
_FEW_SHARES = 6


@np.errstate(all="ignore")
def with_remedy(row: Row, analysis: Analysis, export: Export) -> Row:
    """Each change is run in full, the simulation included, until one does as well as the formulas foretold."""
    if row["status"] == "pass":
        return row
    offer, fails, note = None, row["status"] != "warn", "no remedy of one or two keys was found"
    try:
        with metered(_REMEDY_WORK):
            for change in islice(remedies(analysis, fails), _TRIALS):
                status = status_of(analyse({**analysis.keys, **change.keys}), export)
                if status == "pass" or (status == "warn" and not offer and (fails or change.warns)):
                    offer = as_yaml(change.spelt)
                if status == "pass" or (offer and change.warns):
                    break
    except OutOfWorkError:
        note = "the search for a remedy was cut short, since this pair takes long to calculate"
    return with_notes(row, [] if offer else [note]) | {"remedy": offer}


def _verdict(calculation: Calculation, simulated: Export | None) -> Verdict:
    row, analysis = calculation
    return verify(row, analysis, simulated) if calculation.exists else Verdict(row, [], None)


def figures(keys: Keys, export: Export) -> Row:
    """A pair's row alone, with outlines only where a requirement or a remedy needs them."""
    calculation = calculate(keys)
    verdict = _verdict(calculation, None if MEASURED.isdisjoint(keys.get("require", ())) else export)
    return with_remedy(verdict.row, calculation.analysis, export)


@np.errstate(all="ignore")
def _pair(keys: Keys, export: Export) -> Outcome:
    calculation = calculate(keys)
    verdict, analysis = _verdict(calculation, export), calculation.analysis
    # What a member passes is listed there alone.
    own = {check._replace(member=""): None for check in verdict.checks if check.member and check.status != "pass"}
    checks = [*(check for check in verdict.checks if not check.member), *own]
    outcome = Outcome(verdict.row, checks, members=member_outcomes(analysis, verdict, export))
    trial = verdict.trial
    if trial and verdict.row["status"] != "fail" and (too_large := size_problem(trial, export)):
        # The message has the way out, which is a setting of the batch.
        outcome.row = verdict.row | {"status": "error", "problems": too_large}
    else:
        with optional(outcome, "the search for a remedy"):
            outcome.row = with_remedy(verdict.row, analysis, export)
    if trial is None:
        return finished(keys, outcome)
    add_parts(outcome, trial, export)
    add_pair_plots(outcome, verdict.row, analysis, trial, export)
    return finished(keys, outcome, mesh_data(trial.assembly, analysis.close_up()), analysis.workings())


def _search(keys: Keys, export: Export) -> Outcome | int:
    if (shares := count_shares(keys)) > _FEW_SHARES:
        return shares
    answer: Outcome | str = ""
    while isinstance(answer, str):
        answer = concluded(keys, export, [scan(keys, 0, 1, conceding=bool(answer))], answer)
    return answer


def process(task: Task, export: Export) -> Outcome | int | bytes | str:
    """Never raises: one pair must not stop the others."""
    try:
        if isinstance(task, Share):
            return pickle.dumps(scan(task.keys, task.number, task.shares, conceding=bool(task.concessions)))
        if isinstance(task, Conclusion):
            return concluded(task.keys, export, map(pickle.loads, task.scans), task.concessions)
        return _search(task, export) if "select" in task else _pair(task, export)
    except Exception as error:
        cause = f"a stage broke ({type(error).__name__}: {error}); please report this pair as a bug"
        return broken(entry_of(task), cause)
