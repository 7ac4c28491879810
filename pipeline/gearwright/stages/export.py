"""Stage 3: a pair's files, as bytes."""

import numpy as np

from gearwright.formats import dxf, svg
from gearwright.gears.family import Analysis
from gearwright.records.results import Export, Row
from gearwright.stages.mesh_charts import mesh_chart, simulation_chart
from gearwright.stages.verify import Trial

__all__ = ["export_files"]


@np.errstate(all="ignore")
def export_files(row: Row, analysis: Analysis, trial: Trial, export: Export) -> dict[str, bytes]:
    """A failed pair gets plots, so that the user can see why, and no outlines, so that nobody cuts it."""
    files = {}
    if row["status"] in ("pass", "warn"):
        for number, part in enumerate(trial.parts, 1):
            files[f"wheel_{number}.dxf"] = dxf.wheel_dxf(part, export.dxf_version)
            files[f"wheel_{number}.svg"] = svg.wheel_svg(part)
        files["assembly.dxf"] = dxf.assembly_dxf(trial.gearing.assembled(trial.parts), export.dxf_version)
    if export.plots:
        from gearwright.formats.plots import render

        verdict = f"{row['status']}: {row['problems']}" if row["problems"] else ""
        for chart in (mesh_chart(analysis, trial, verdict), *analysis.charts(), *simulation_chart(trial)):
            files[f"{chart.name}.svg"] = render(chart, row["pair"])
    return files
