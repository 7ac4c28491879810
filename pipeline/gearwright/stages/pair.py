"""Takes one entry through the stages: calculate, verify, remedy and export."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from gearwright.errors import TooFineError
from gearwright.model.analysis import Analysis
from gearwright.model.columns import MEASURED, blank_row
from gearwright.model.results import CheckRow, Export, Keys, Outcome, Row, with_notes, worst
from gearwright.outputs.report.mesh_data import mesh_data
from gearwright.outputs.units import units_of
from gearwright.stages.calculate import Calculation, calculate, cell, row_of
from gearwright.stages.export import add_documents, add_parts, add_plots, chart_sources
from gearwright.stages.outcomes import finished, optional
from gearwright.stages.remedy import with_remedy
from gearwright.stages.verify import Verdict, size_problem, verify, with_verdict

__all__ = ["Judgement", "figures", "judge", "listed_checks", "member_verdict", "run_pair"]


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


class Judgement(NamedTuple):
    """An entry that is calculated and verified, with its remedy, and likewise the entries within it."""

    analysis: Analysis
    verdict: Verdict
    outcome: Outcome  # so far with its row and its checks
    entries: "dict[str, Judgement]"

    @property
    def row(self) -> Row:
        assert self.outcome.row
        return self.outcome.row

    @property
    def exports(self) -> bool:
        return self.row["status"] in ("pass", "warn")


def _with_graver_entries(verdict: Verdict, entries: Mapping[str, Judgement]) -> Verdict:
    """Take over what only an entry's own run can find, such as a kerf that is too wide for its teeth."""
    for name, entry in entries.items():
        status, where = entry.row["status"], f"{name.replace('-', ' ')}: "
        if verdict.row["status"] == "error":
            break
        if status == "error":
            verdict = verdict._replace(row=verdict.row | {"status": status, "problems": where + entry.row["problems"]})
        elif worst(check.status for check in verdict.checks if check.member == name) != status:
            own = (check for check in entry.outcome.checks if check.status == status)
            checks = [*verdict.checks, *(c._replace(wheel=None, message=where + c.message, member=name) for c in own)]
            verdict = verdict._replace(row=with_verdict(verdict.row, checks), checks=checks)
    return verdict


def judge(keys: Keys, export: Export) -> Judgement:
    """Calculate and verify an entry, and find its remedy. The row is the verdict's, unless a file would be too large.

    If the search for a remedy breaks, that is recorded in the outcome.
    """
    calculation, outcome = calculate(keys), Outcome(None)
    verdict, analysis = _verdict(calculation, export), calculation.analysis
    entries = {name: judge(entry.keys, export) for name, entry in analysis.entries().items()}
    if (
        verdict.simulation
        and verdict.row["status"] != "fail"
        and (too_large := size_problem(verdict.simulation, export))
    ):
        row = verdict.row | {"status": "error", "problems": too_large}
    else:
        with optional(outcome, "the search for a remedy"):
            verdict = with_remedy(verdict, analysis, export)
        verdict = _with_graver_entries(verdict, entries)
        row = with_notes(verdict.row, outcome.breakdowns)
    outcome.row, outcome.checks = row, listed_checks(row, verdict)
    return Judgement(analysis, verdict, outcome, entries)


def _with_plots(outcome: Outcome, analysis: Analysis, verdict: Verdict, export: Export) -> Outcome:
    if not (simulation := verdict.simulation):
        return finished(analysis.keys, outcome, units_of(export))
    add_documents(outcome, analysis, export)
    add_plots(outcome, analysis.keys["name"], export, *chart_sources(verdict.row, analysis, simulation))
    animation = mesh_data(simulation.assembly, analysis.close_up())
    return finished(
        analysis.keys, outcome, units_of(export), animation, analysis.calculation_sheet(), analysis.tables()
    )


def _add_all_parts(judged: Judgement, export: Export) -> None:
    """Add the parts of an entry and of those within it, or else none of them."""
    if not (judged.exports and (simulation := judged.verdict.simulation)):
        return
    outcomes = [judged.outcome, *(entry.outcome for entry in judged.entries.values())]
    try:
        for each in (judged, *judged.entries.values()):
            assert each.verdict.simulation
            add_parts(each.outcome, each.verdict.simulation.assembly, export)
        for name, joint in simulation.assembly.joints.items():
            add_parts(made := Outcome(judged.entries[name].row), joint, export)
            stem = joint.placements[0].joined
            judged.entries[name].outcome.files |= {f: data for f, data in made.files.items() if f.startswith(stem)}
    except TooFineError as error:
        for outcome in outcomes:
            outcome.files.clear()
        judged.outcome.row = judged.row | {"status": "error", "problems": str(error)}
        judged.outcome.checks = listed_checks(judged.row, judged.verdict)


def _finished(judged: Judgement, export: Export) -> Outcome:
    analysis, verdict, outcome, entries = judged
    for name, mesh in analysis.members().items():
        own = member_verdict(name, mesh, verdict)
        outcome.members[name] = _with_plots(Outcome(own.row, own.checks), mesh, own, export)
    for name, entry in entries.items():
        if entry.exports and not judged.exports:
            entry.outcome.row = with_notes(entry.row, [f"no parts are exported until {judged.row['pair']} passes"])
        inner = _finished(entry, export)
        outcome.members |= dict(inner.named(name))
        inner.members = {}
    return _with_plots(outcome, analysis, verdict, export)


@np.errstate(all="ignore")
def run_pair(keys: Keys, export: Export) -> Outcome:
    """Return all that an entry adds to a run: its row, its checks and its files."""
    judged = judge(keys, export)
    _add_all_parts(judged, export)
    return _finished(judged, export)
