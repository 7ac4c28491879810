"""One design as an object, for notebooks and scripts: it shows itself, draws its plots and saves its parts."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Analysis
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart
from gearwright.model.columns import MEASURED
from gearwright.model.registry import exporter_hooks, exporters
from gearwright.model.results import CheckRow, Export, Keys, Remark, Row, Status
from gearwright.numerics.arrays import Reals
from gearwright.outputs import plots
from gearwright.outputs.report.notebook import design_html
from gearwright.stages.export import chart_sources
from gearwright.stages.pair import Judgement, judge, listed_checks, member_verdict
from gearwright.stages.verify import Verdict

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Design", "DesignPart"]

# For each suffix, the export settings that make such a file, and how the file's name ends.
_FORMATS: dict[str, tuple[dict[str, Any], str]] = {
    ".dxf": ({}, ".dxf"),
    ".svg": ({}, ".svg"),
    ".pdf": ({"drawings": True}, "_drawing.pdf"),
    ".step": ({"solids": "step"}, ".step"),
    ".stp": ({"solids": "step"}, ".step"),
    ".stl": ({"solids": "stl"}, ".stl"),
    ".3mf": ({"solids": "3mf"}, ".3mf"),
}
_CHECK_COLUMNS = ("check", "wheel", "status", "value", "limit", "message")


class DesignPart:
    """One part of a design that does not fail."""

    def __init__(self, name: str, analysis: Analysis, assembly: Assembly, export: Export) -> None:
        self._name, self._analysis, self._assembly, self._export = name, analysis, assembly, export

    def __repr__(self) -> str:
        return f"<part {self._name} of {self._assembly.name}>"

    @cached_property
    def outline(self) -> Reals:
        """The teeth as an n × 2 array of points in mm, within the tolerance.

        Bare pins give one circle after another.
        """
        with np.errstate(all="ignore"):
            part = self._analysis.assembly(Accuracy(self._export.tolerance, False)).parts[self._name]
        loops = [part.outline] if part.outline else [pin.loop().flattened(self._export.tolerance) for pin in part.pins]
        points = np.concatenate([loop.points for loop in loops])
        return np.column_stack([points.real, points.imag])

    def save(self, path: str | os.PathLike[str]) -> Path:
        """Write the part as a run would, in the format that the suffix names, and return the path.

        The suffix is .dxf or .svg for the outline, .step, .stl or .3mf for the solid, or .pdf for the drawing.

        Raises:
            ValueError: the suffix is none of these, or the design lacks a key that such a file needs.
        """
        path = Path(path)
        if path.suffix.lower() not in _FORMATS:
            raise ValueError(f"cannot tell a format from the name {path.name!r}; end it in {', '.join(_FORMATS)}")
        settings, ending = _FORMATS[path.suffix.lower()]
        export = self._export._replace(settings=self._export.settings | settings)
        if reasons := [why for hook in exporter_hooks("refusals") for why in hook(self._analysis.keys, export)]:
            raise ValueError(f"cannot write {path.name}: {reasons[0]}")
        for prepare in exporter_hooks("prepare"):
            prepare(export)
        for refuse_too_large in exporter_hooks("refuse_too_large"):
            refuse_too_large(self._assembly, export)
        # A part that is joined to others has an outline of its own, and shares their solid and their drawing.
        joined = [at.joined for at in self._assembly.placements if at.part == self._name and at.joined]
        names = [stem + ending for stem in [self._name, *(joined[:1] if settings else ())]]
        with np.errstate(all="ignore"):
            made = (each for exporter in exporters() for each in exporter.files(self._assembly, export))
            data = next(each[1] for each in made if not isinstance(each, Remark) and each[0] in names)
        path.write_bytes(data)
        return path


def _rows(judged: Judgement, prefix: str = "") -> Iterator[tuple[str, tuple[Analysis, Verdict, list[CheckRow]]]]:
    """Yield what each row of an entry is made from, with the start of the names of its plots."""
    yield prefix, (judged.analysis, judged.verdict, judged.outcome.checks)
    for name, mesh in judged.analysis.members().items():
        own = member_verdict(name, mesh, judged.verdict)
        yield f"{prefix}{name}/", (mesh, own, listed_checks(own.row, own))
    for name, entry in judged.entries.items():
        yield from _rows(entry, f"{prefix}{name}/")


class Design:
    """One entry, calculated and verified. ``gearwright.design`` makes it.

    Attributes:
        status: "pass", "warn", "fail" or "error".
        figures: the row of the summary, as ``gearwright.calculate`` gives it.
        checks: the rows of checks.csv, as mappings.
        parts: each part by its name, which in a train is as in "stage-1/wheel_2". A design that fails has none.
    """

    @np.errstate(all="ignore")
    def __init__(self, keys: Keys, export: Export) -> None:
        judged = judge(keys, export)
        self._analysis, self._rows, row = judged.analysis, dict(_rows(judged)), judged.row
        self.status: Status = row["status"]
        self.figures: Row = row if MEASURED.intersection(keys.get("require", ())) else row | dict.fromkeys(MEASURED)
        self.checks: list[dict[str, Any]] = [
            {"pair": analysis.keys["name"]} | {column: getattr(check, column) for column in _CHECK_COLUMNS}
            for analysis, _, checks in self._rows.values()
            for check in checks
        ]
        self.parts: dict[str, DesignPart] = {}
        for prefix, each in {"": judged, **{f"{name}/": entry for name, entry in judged.entries.items()}}.items():
            if judged.exports and (simulation := each.verdict.simulation):
                assembly = replace(simulation.assembly, name=each.row["pair"])
                self.parts |= {
                    prefix + name: DesignPart(name, each.analysis, assembly, export) for name in assembly.delivered
                }

    def __repr__(self) -> str:
        problems = f": {self.figures['problems']}" if self.figures["problems"] else ""
        return f"<Design {self.figures['pair']}, {self.status}{problems}>"

    def _charts(self) -> Iterator[tuple[str, Chart]]:
        for prefix, (analysis, (row, _, simulation), _) in self._rows.items():
            for source in [*chart_sources(row, analysis, simulation), analysis.overviews] if simulation else ():
                yield from ((prefix + chart.name, chart) for chart in source())

    @np.errstate(all="ignore")
    def plot(self, name: str = "mesh") -> "Figure":
        """Return one of the plots that a run would write, by the stem of its file, as a matplotlib figure.

        The plots of a planetary set's meshes have names such as "sun-planet/safety".

        Raises:
            ValueError: this design has no such plot. The message lists those that it has.
        """
        names = []
        for found, chart in self._charts():
            if found == name:
                return plots.draw(chart, self.figures["pair"])
            names.append(found)
        other = f"use one of {', '.join(names)}" if names else f"it has none, since {self.figures['problems']}"
        raise ValueError(f"this design has no plot {name!r}; {other}")

    @np.errstate(all="ignore")
    def _repr_html_(self) -> str:
        pictures = (plots.draw(chart, self.figures["pair"]).as_bytes("svg") for _, chart in self._charts())
        return design_html(self._analysis.keys, self.figures, next(pictures, b""))
