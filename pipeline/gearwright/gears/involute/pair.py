"""The involute family, as the pipeline sees it."""

from collections.abc import Collection
from dataclasses import replace
from functools import partial

import numpy as np

from gearwright.gears.body import bodies
from gearwright.gears.checks import Check, Fault, Severity, margins
from gearwright.gears.family import Analysis, Figures
from gearwright.gears.involute import charts, checks, figures, teeth
from gearwright.gears.involute.advice import Adviser
from gearwright.gears.involute.contour import blocking_contour
from gearwright.gears.involute.design import Design
from gearwright.gears.involute.faults import design_faults, shift_faults
from gearwright.gears.involute.inspection import inspection_notes
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.shifts import choose_shifts
from gearwright.gears.rules import judged_checks
from gearwright.geometry.arrays import Array, shape_of
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing
from gearwright.geometry.symmetry import Accuracy
from gearwright.records.charts import Chart, Layer
from gearwright.records.results import Keys

__all__ = ["InvolutePair"]


def _judge(keys: Keys, mesh: Mesh, severity: Severity) -> Array:
    pair = InvolutePair(keys, mesh)
    shape = shape_of(keys, mesh)
    stack = np.array(
        [np.broadcast_to(margin, shape) for margin in margins(pair.faults(), judged_checks(pair), severity)]
    )
    return np.nan_to_num(stack, copy=False, nan=-1e6, posinf=1e6, neginf=-1e6)


class InvolutePair(Analysis):
    def __init__(self, keys: Keys, mesh: Mesh | None = None) -> None:
        self.keys = keys
        self.mesh = mesh or choose_shifts(Design.of(keys), _judge, dict(keys))
        self._adviser = Adviser(keys, self.mesh, InvolutePair)
        self._bodies = bodies(keys, self.mesh.design.mate)

    def faults(self) -> list[Fault]:
        found = list(shift_faults(self.mesh))
        if self.mesh.design.fixed_centers:
            found = [replace(fault, explain=partial(self._adviser.at_fixed_centers, fault)) for fault in found]
        return [*design_faults(self.mesh.design), *found]

    def checks(self) -> list[Check]:
        walls = [
            wall
            for number, wheel in self.mesh.round_wheels.items()
            for wall in self._bodies[number - 1].checks(wheel.cut.root_radius)
        ]
        return [*checks.checks(self.mesh), *walls]

    def figures(self, columns: Collection[str]) -> Figures:
        return figures.figures(self.mesh, self.keys, columns)

    def notes(self) -> list[str]:
        return list(inspection_notes(self.mesh, self.keys))

    def advice(self) -> str:
        return "" if self.mesh.design.rule == "given" else self._adviser.on_shifts()

    def parts(self, accuracy: Accuracy) -> tuple[Part, Part]:
        first, second = teeth.parts(self.mesh, accuracy)
        return self._bodies[0].added_to(first), self._bodies[1].added_to(second)

    def gearing(self) -> Gearing:
        design = self.mesh.design
        z1, z2 = (int(abs(count)) for count in design.teeth)
        pitch = np.pi * design.rack.transverse_module if design.mate == "rack" else 0.0
        return Gearing(design.mate, (z1, z2), float(abs(self.mesh.center_distance)), float(pitch))

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.mesh)

    def close_up(self) -> tuple[complex, float]:
        return complex(self.mesh.pinion.working_radius), float(4 * self.mesh.design.rack.transverse_module)

    def charts(self) -> list[Chart]:
        contour = (
            [] if self.mesh.design.mate == "rack" else [blocking_contour(self.mesh, partial(InvolutePair, self.keys))]
        )
        return [*charts.sliding_chart(self.mesh), *contour]
