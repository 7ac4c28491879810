"""Draws charts with matplotlib, as SVG, PNG or PDF.

matplotlib is imported on first use, so a run without plots never loads it.
"""

import os
import sys
from contextlib import suppress
from importlib import import_module
from typing import TYPE_CHECKING

from gearwright.model.charts import Chart
from gearwright.model.results import Export
from gearwright.outputs.units import METRIC, Units

if TYPE_CHECKING:
    from gearwright.outputs.plots.figure import ChartFigure

__all__ = ["draw", "plot_formats"]


def plot_formats(export: Export) -> list[str]:
    """Return the suffixes in which a batch wants its plots."""
    asked = export.settings.get("plot_formats", "svg")
    return [asked] if isinstance(asked, str) else list(asked)


def _import_matplotlib() -> None:
    """Import matplotlib so that no setting of the user's can break it, or make it print anything."""
    import logging

    log, backend = logging.getLogger("matplotlib"), os.environ.pop("MPLBACKEND", "")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        import_module("matplotlib.figure")
    finally:
        log.setLevel(level)
        if backend:
            os.environ["MPLBACKEND"] = backend
    # A notebook's own plots still need the backend that it has asked for.
    if backend:
        with suppress(ValueError):
            import_module("matplotlib").rcParams["backend"] = backend


def draw(chart: Chart, name: str, units: Units = METRIC) -> "ChartFigure":
    """Return a chart as a matplotlib figure. ``name`` is that of its entry, for the title."""
    if "matplotlib" not in sys.modules:
        _import_matplotlib()
    from gearwright.outputs.plots.figure import figure_of
    from gearwright.outputs.plots.inches import in_inches

    return figure_of(in_inches(chart) if units.inches else chart, name)
