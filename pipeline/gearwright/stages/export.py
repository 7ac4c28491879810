"""Stage 3: a pair's files, as bytes."""

from dataclasses import replace
from functools import partial

from gearwright.analysis.base import Analysis
from gearwright.declarations.registry import exporters
from gearwright.records.results import Export, Outcome, Remark, Row, with_notes
from gearwright.stages.mesh_charts import mesh_chart, simulation_charts
from gearwright.stages.plotting import add_plots
from gearwright.stages.trial import Trial

__all__ = ["add_pair_plots", "add_parts"]


def add_parts(outcome: Outcome, trial: Trial, export: Export) -> None:
    """A failed pair gets no outlines, so that nobody cuts it."""
    if not outcome.row or outcome.row["status"] not in ("pass", "warn"):
        return
    assembly = replace(trial.assembly, name=outcome.row["pair"])
    made = [each for exporter in exporters() for each in exporter.files(assembly, export)]
    remarks = dict.fromkeys(each for each in made if isinstance(each, Remark))
    outcome.files.update(each for each in made if not isinstance(each, Remark))
    outcome.row = with_notes(outcome.row, (remark.text for remark in remarks))
    outcome.warnings += [remark.text for remark in remarks if remark.warns]


def add_pair_plots(outcome: Outcome, row: Row, analysis: Analysis, trial: Trial, export: Export) -> None:
    """A failed pair gets them too, so that the user can see why."""
    if export.plots:
        verdict = f"{row['status']}: {row['problems']}" if row["problems"] else ""
        sources = (
            lambda: [mesh_chart(analysis, trial.assembly, verdict)],
            analysis.charts,
            partial(simulation_charts, trial),
        )
        add_plots(outcome, row["pair"], *sources)
