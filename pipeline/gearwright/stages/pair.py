"""Takes one entry through the stages: calculate, verify, remedy and export."""

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.columns import MEASURED, blank_row
from gearwright.model.results import Export, Keys, Outcome, Row, with_notes
from gearwright.outputs.report.mesh_data import mesh_data
from gearwright.stages.calculate import Calculation, calculate, cell, row_of
from gearwright.stages.export import add_pair_plots, add_parts
from gearwright.stages.outcomes import finished, optional
from gearwright.stages.remedy import with_remedy
from gearwright.stages.verify import Verdict, size_problem, verify, with_verdict

__all__ = ["figures", "run_pair"]


def _member(member: str, analysis: Analysis, whole: Verdict, export: Export) -> Outcome:
    """Return the outcome of one mesh. Its checks are taken from the entry's, so that the two cannot disagree."""
    keys = analysis.keys
    if whole.simulation is None:
        return finished(keys, Outcome(blank_row(keys) | {name: whole.row[name] for name in ("status", "problems")}))
    simulation = whole.simulation.of_member(member)
    numbers = {whole.simulation.assembly.number(name): number for number, name in enumerate(analysis.wheel_names, 1)}
    checks = [check._replace(wheel=numbers.get(check.wheel or 0)) for check in whole.checks if check.member == member]
    row = row_of(analysis) | {column: cell(column, value) for column, value in simulation.measured().items()}
    row = with_notes(with_verdict(row, checks), [f"the parts, and any remedy, are those of {whole.row['pair']}"])
    outcome = Outcome(row, checks)
    add_pair_plots(outcome, row, analysis, simulation, export)
    return finished(keys, outcome, mesh_data(simulation.assembly, analysis.close_up()), analysis.calculation_sheet())


def _verdict(calculation: Calculation, export: Export | None) -> Verdict:
    row, analysis = calculation
    return verify(row, analysis, export) if calculation.exists else Verdict(row, [], None)


def figures(keys: Keys, export: Export) -> Row:
    """Return an entry's row alone. Outlines are made only where a requirement or a remedy needs them."""
    calculation = calculate(keys)
    verdict = _verdict(calculation, None if MEASURED.isdisjoint(keys.get("require", ())) else export)
    return with_remedy(verdict, calculation.analysis, export).row


@np.errstate(all="ignore")
def run_pair(keys: Keys, export: Export) -> Outcome:
    """Return all that an entry adds to a run: its row, its checks and its files."""
    calculation = calculate(keys)
    verdict, analysis = _verdict(calculation, export), calculation.analysis
    simulation, outcome = verdict.simulation, Outcome(None)
    too_large = size_problem(simulation, export) if simulation and verdict.row["status"] != "fail" else ""
    if not too_large:
        with optional(outcome, "the search for a remedy"):
            verdict = with_remedy(verdict, analysis, export)
    outcome.row = with_notes(verdict.row, outcome.breakdowns)
    if too_large:
        outcome.row |= {"status": "error", "problems": too_large}
    # The checks that a mesh passes are listed only in its own rows.
    of_meshes = {check._replace(member=""): None for check in verdict.checks if check.member and check.status != "pass"}
    outcome.checks = [*(check for check in verdict.checks if not check.member), *of_meshes]
    outcome.members = {name: _member(name, own, verdict, export) for name, own in analysis.members().items()}
    if simulation is None:
        return finished(keys, outcome)
    add_parts(outcome, simulation, export)
    add_pair_plots(outcome, verdict.row, analysis, simulation, export)
    return finished(keys, outcome, mesh_data(simulation.assembly, analysis.close_up()), analysis.calculation_sheet())
