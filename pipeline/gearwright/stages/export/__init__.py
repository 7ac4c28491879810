"""The stage that exports: an entry's parts and plots, as bytes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart
from gearwright.model.registry import exporters
from gearwright.model.results import Export, Outcome, Remark, Row, with_notes
from gearwright.model.spec_text import spec_yaml
from gearwright.outputs import plots
from gearwright.outputs.tables import table_csv
from gearwright.outputs.units import units_of
from gearwright.stages.export.charts import mesh_chart, simulation_charts
from gearwright.stages.outcomes import optional
from gearwright.stages.verify.simulation import Simulation

__all__ = ["ChartSource", "add_documents", "add_parts", "add_plots", "chart_sources"]

ChartSource: TypeAlias = Callable[[], Iterable[Chart]]


@np.errstate(all="ignore")
def add_plots(outcome: Outcome, name: str, export: Export, *sources: ChartSource) -> None:
    """Draw the charts of each source, if the batch wants plots. One that breaks does no harm to the others."""
    for charts in sources if export.plots else ():
        _draw(outcome, name, export, charts, plots.plot_formats(export))


def _draw(outcome: Outcome, name: str, export: Export, charts: ChartSource, formats: Sequence[str]) -> None:
    shown = [kind for kind in ("svg", "png") if kind in formats][:1]
    with optional(outcome, "a plot"):
        for chart in charts():
            with optional(outcome, f"the plot {chart.name}.{formats[0]}"):
                figure = plots.draw(chart, name, units_of(export))
                outcome.files |= {f"{chart.name}.{kind}": figure.as_bytes(kind) for kind in formats}
                outcome.plots += [f"{chart.name}.{kind}" for kind in shown if chart.in_report]


def add_documents(outcome: Outcome, analysis: Analysis, export: Export) -> None:
    """Add the files that describe an entry as a whole. It gets them even if it fails, or if plots are off."""
    keys = analysis.keys
    _draw(outcome, keys["name"], export, analysis.overviews, list(dict.fromkeys(["svg", *plots.plot_formats(export)])))
    for table in (table for table in analysis.tables() if table.file):
        outcome.files[table.file] = table_csv([column.name for column in table.columns], table.rows)
    if entry := analysis.written_out():
        outcome.files["sized.yaml"] = spec_yaml(keys.get("version", 1), keys["name"], export, [entry])


def add_parts(outcome: Outcome, assembly: Assembly, export: Export) -> None:
    """Add the files of every format. An entry that fails gets none, so that nobody cuts it."""
    if not outcome.row or outcome.row["status"] not in ("pass", "warn"):
        return
    assembly = replace(assembly, name=outcome.row["pair"])
    made = [each for exporter in exporters() for each in exporter.files(assembly, export)]
    remarks = dict.fromkeys(each for each in made if isinstance(each, Remark))
    outcome.files.update(each for each in made if not isinstance(each, Remark))
    outcome.row = with_notes(outcome.row, (remark.text for remark in remarks))
    outcome.warnings += [remark.text for remark in remarks if remark.warns]


def chart_sources(row: Row, analysis: Analysis, simulation: Simulation) -> list[ChartSource]:
    """Return what makes an entry's charts. One that fails gets them too, so that the user can see why."""
    return [
        lambda: [mesh_chart(analysis, simulation.assembly, row)],
        analysis.charts,
        *([] if analysis.entries() else [partial(simulation_charts, simulation)]),
    ]
