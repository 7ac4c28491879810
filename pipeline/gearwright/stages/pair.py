"""Takes one entry through the stages: calculate, verify, remedy and export."""

import numpy as np

from gearwright.errors import TooFineError
from gearwright.model.analysis import Analysis
from gearwright.model.columns import MEASURED, blank_row
from gearwright.model.results import CheckRow, Export, Keys, Outcome, Row, with_notes
from gearwright.outputs.report.mesh_data import mesh_data
from gearwright.outputs.units import units_of
from gearwright.stages.calculate import Calculation, calculate, cell, row_of
from gearwright.stages.export import add_parts, add_plots, chart_sources
from gearwright.stages.outcomes import finished, optional
from gearwright.stages.remedy import with_remedy
from gearwright.stages.verify import Verdict, size_problem, verify, with_verdict

__all__ = ["figures", "judge", "listed_checks", "member_verdict", "run_pair"]


def member_verdict(member: str, analysis: Analysis, whole: Verdict) -> Verdict:
    """Return the verdict on one mesh. Its checks are taken from the entry's, so that the two cannot disagree."""
    if whole.simulation is None:
        return Verdict(blank_row(analysis.keys) | {name: whole.row[name] for name in ("status", "problems")}, [], None)
    simulation = whole.simulation.of_member(member)
    numbers = {whole.simulation.assembly.number(name): number for number, name in enumerate(analysis.wheel_names, 1)}
    checks = [
        check._replace(wheel=numbers.get(check.wheel or 0), member="")
        for check in whole.checks
        if check.member == member
    ]
    row = row_of(analysis) | {column: cell(column, value) for column, value in simulation.measured().items()}
    row = with_notes(with_verdict(row, checks), [f"the parts, and any remedy, are those of {whole.row['pair']}"])
    return Verdict(row, checks, simulation)


def listed_checks(row: Row, verdict: Verdict) -> list[CheckRow]:
    """Return an entry's rows of checks.csv. The checks that one of its meshes passes are listed only with that mesh."""
    if row["status"] == "error":
        return [CheckRow.of_error(row["problems"])]
    of_meshes = {check._replace(member=""): None for check in verdict.checks if check.member and check.status != "pass"}
    return [*(check for check in verdict.checks if not check.member), *of_meshes]


def _verdict(calculation: Calculation, export: Export | None) -> Verdict:
    row, analysis = calculation
    return verify(row, analysis, export) if calculation.exists else Verdict(row, [], None)


def figures(keys: Keys, export: Export) -> Row:
    """Return an entry's row alone. Outlines are made only where a requirement or a remedy needs them."""
    calculation = calculate(keys)
    verdict = _verdict(calculation, None if MEASURED.isdisjoint(keys.get("require", ())) else export)
    return with_remedy(verdict, calculation.analysis, export).row


def judge(keys: Keys, export: Export, outcome: Outcome) -> tuple[Analysis, Verdict, Row]:
    """Calculate and verify an entry, and find its remedy. The row is the verdict's, unless a file would be too large.

    If the search for a remedy breaks, that is recorded in the outcome.
    """
    calculation = calculate(keys)
    verdict, analysis = _verdict(calculation, export), calculation.analysis
    if (
        verdict.simulation
        and verdict.row["status"] != "fail"
        and (too_large := size_problem(verdict.simulation, export))
    ):
        return analysis, verdict, verdict.row | {"status": "error", "problems": too_large}
    with optional(outcome, "the search for a remedy"):
        verdict = with_remedy(verdict, analysis, export)
    return analysis, verdict, with_notes(verdict.row, outcome.breakdowns)


def _with_plots(outcome: Outcome, analysis: Analysis, verdict: Verdict, export: Export) -> Outcome:
    if not (simulation := verdict.simulation):
        return finished(analysis.keys, outcome, units_of(export))
    add_plots(outcome, analysis.keys["name"], export, *chart_sources(verdict.row, analysis, simulation))
    animation = mesh_data(simulation.assembly, analysis.close_up())
    return finished(analysis.keys, outcome, units_of(export), animation, analysis.calculation_sheet())


@np.errstate(all="ignore")
def run_pair(keys: Keys, export: Export) -> Outcome:
    """Return all that an entry adds to a run: its row, its checks and its files."""
    analysis, verdict, row = judge(keys, export, outcome := Outcome(None))
    outcome.row, outcome.checks = row, listed_checks(row, verdict)
    for name, mesh in analysis.members().items():
        own = member_verdict(name, mesh, verdict)
        outcome.members[name] = _with_plots(Outcome(own.row, own.checks), mesh, own, export)
    if verdict.simulation:
        try:
            add_parts(outcome, verdict.simulation, export)
        except TooFineError as error:
            outcome.row = row | {"status": "error", "problems": str(error)}
            outcome.checks = listed_checks(outcome.row, verdict)
    return _with_plots(outcome, analysis, verdict, export)
