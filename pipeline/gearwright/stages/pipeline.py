"""The stages in a row, for one pair or one search."""

from gearwright.formats.mesh_data import mesh_data
from gearwright.records.columns import MEASURED
from gearwright.records.results import Export, Keys, Outcome, Row
from gearwright.stages.calculate import calculate
from gearwright.stages.export import export_files
from gearwright.stages.outcomes import broken, finished
from gearwright.stages.search import search
from gearwright.stages.verify import verify

__all__ = ["figures", "process"]


def figures(keys: Keys, export: Export) -> Row:
    """A pair's row alone, with outlines only where a requirement needs them."""
    row, analysis = calculate(keys)
    if analysis is None:
        return row
    return verify(row, analysis, None if MEASURED.isdisjoint(keys.get("require", ())) else export).row


def _pair(keys: Keys, export: Export) -> Outcome:
    row, analysis = calculate(keys)
    if analysis is None:
        return finished(keys, Outcome(row))
    verdict = verify(row, analysis, export)
    outcome = Outcome(verdict.row, verdict.checks)
    if (trial := verdict.trial) is None:
        return finished(keys, outcome)
    outcome.files = export_files(verdict.row, analysis, trial, export)
    return finished(keys, outcome, mesh_data(trial.parts, trial.gearing, analysis.close_up()))


def process(keys: Keys, export: Export) -> Outcome:
    """Never raises: one pair must not stop the others."""
    try:
        return finished(keys, search(keys, export)) if "select" in keys else _pair(keys, export)
    except Exception as error:
        return broken(keys, f"a stage broke ({type(error).__name__}: {error}); please report this pair as a bug")
