"""The stage that exports: an entry's parts and plots, as bytes."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart
from gearwright.model.registry import exporters
from gearwright.model.results import Export, Outcome, Remark, Row, with_notes
from gearwright.stages.export.charts import mesh_chart, simulation_charts
from gearwright.stages.outcomes import optional
from gearwright.stages.verify.simulation import Simulation

__all__ = ["add_pair_plots", "add_parts", "add_plots"]


@np.errstate(all="ignore")
def add_plots(outcome: Outcome, name: str, *sources: Callable[[], Iterable[Chart]]) -> None:
    """Draw the charts of each source. A plot that breaks does no harm to the others."""
    for charts in sources:
        with optional(outcome, "a plot"):
            from gearwright.outputs.plots.page import render

            for chart in charts():
                with optional(outcome, f"the plot {chart.name}.svg"):
                    outcome.files[f"{chart.name}.svg"] = render(chart, name)
                    outcome.plots.append(f"{chart.name}.svg")


def add_parts(outcome: Outcome, simulation: Simulation, export: Export) -> None:
    """Add the files of every format. An entry that fails gets none, so that nobody cuts it."""
    if not outcome.row or outcome.row["status"] not in ("pass", "warn"):
        return
    assembly = replace(simulation.assembly, name=outcome.row["pair"])
    made = [each for exporter in exporters() for each in exporter.files(assembly, export)]
    remarks = dict.fromkeys(each for each in made if isinstance(each, Remark))
    outcome.files.update(each for each in made if not isinstance(each, Remark))
    outcome.row = with_notes(outcome.row, (remark.text for remark in remarks))
    outcome.warnings += [remark.text for remark in remarks if remark.warns]


def add_pair_plots(outcome: Outcome, row: Row, analysis: Analysis, simulation: Simulation, export: Export) -> None:
    """Add an entry's plots. One that fails gets them too, so that the user can see why."""
    if export.plots:
        verdict = f"{row['status']}: {row['problems']}" if row["problems"] else ""
        sources = (
            lambda: [mesh_chart(analysis, simulation.assembly, verdict)],
            analysis.charts,
            partial(simulation_charts, simulation),
        )
        add_plots(outcome, row["pair"], *sources)
