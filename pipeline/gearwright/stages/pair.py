"""The rows of an entry's meshes. Their verdicts are parts of the entry's, so that the two cannot disagree."""

from itertools import islice

import numpy as np

from gearwright.fixes.ranking import as_yaml, remedies
from gearwright.model.analysis import Analysis, analyse
from gearwright.model.columns import MEASURED, blank_row
from gearwright.model.results import Export, Keys, Outcome, Row, with_notes
from gearwright.numerics.meter import OutOfWorkError, metered
from gearwright.outputs.report.mesh_data import mesh_data
from gearwright.stages.calculate import Calculation, calculate, cell, row_of
from gearwright.stages.export import add_pair_plots, add_parts
from gearwright.stages.outcomes import finished, optional
from gearwright.stages.verify import Verdict, size_problem, status_of, verify, with_verdict

__all__ = ["figures", "member_outcomes", "run_pair", "with_remedy"]


def _member(member: str, analysis: Analysis, whole: Verdict, export: Export) -> Outcome:
    keys = analysis.keys
    if whole.simulation is None:
        return finished(keys, Outcome(blank_row(keys) | {name: whole.row[name] for name in ("status", "problems")}))
    simulation = whole.simulation.of_member(member)
    before = whole.simulation.assembly.number(simulation.assembly.meshes[0].first) - 1
    checks = [
        check._replace(wheel=check.wheel and check.wheel - before) for check in whole.checks if check.member == member
    ]
    row = row_of(analysis) | {column: cell(column, value) for column, value in simulation.measured().items()}
    row = with_notes(with_verdict(row, checks), [f"the parts, and any remedy, are those of {whole.row['pair']}"])
    outcome = Outcome(row, checks)
    add_pair_plots(outcome, row, analysis, simulation, export)
    return finished(keys, outcome, mesh_data(simulation.assembly, analysis.close_up()), analysis.calculation_sheet())


@np.errstate(all="ignore")
def member_outcomes(analysis: Analysis, verdict: Verdict, export: Export) -> dict[str, Outcome]:
    return {member: _member(member, own, verdict, export) for member, own in analysis.members().items()}


# The formulas and the simulation seldom disagree, so a remedy is found among the first few or not at all.
_TRIALS = 4
# In the unit of `numerics.meter`.
_REMEDY_WORK = 2.4e6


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
def run_pair(keys: Keys, export: Export) -> Outcome:
    calculation = calculate(keys)
    verdict, analysis = _verdict(calculation, export), calculation.analysis
    # What a member passes is listed there alone.
    own = {check._replace(member=""): None for check in verdict.checks if check.member and check.status != "pass"}
    checks = [*(check for check in verdict.checks if not check.member), *own]
    outcome = Outcome(verdict.row, checks, members=member_outcomes(analysis, verdict, export))
    simulation = verdict.simulation
    if simulation and verdict.row["status"] != "fail" and (too_large := size_problem(simulation, export)):
        # The message has the way out, which is a setting of the batch.
        outcome.row = verdict.row | {"status": "error", "problems": too_large}
    else:
        with optional(outcome, "the search for a remedy"):
            outcome.row = with_remedy(verdict.row, analysis, export)
    if simulation is None:
        return finished(keys, outcome)
    add_parts(outcome, simulation, export)
    add_pair_plots(outcome, verdict.row, analysis, simulation, export)
    return finished(keys, outcome, mesh_data(simulation.assembly, analysis.close_up()), analysis.calculation_sheet())
