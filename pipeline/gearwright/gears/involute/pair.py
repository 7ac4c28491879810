"""The involute family, as the pipeline sees it."""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.gears.body import bodies
from gearwright.gears.checks import Check, Fault, Severity, least, margins
from gearwright.gears.family import Analysis, Figures
from gearwright.gears.involute import advice, charts, checks, figures, teeth
from gearwright.gears.involute.contour import blocking_contour
from gearwright.gears.involute.design import Design
from gearwright.gears.involute.inspection import inspection_notes
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.shifts import MAX_SHIFT, Line, choose_shifts
from gearwright.gears.region import admissible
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
        self._at_shifts = partial(InvolutePair, keys)
        self._bodies = bodies(keys, self.mesh.design.mate)

    def faults(self) -> list[Fault]:
        return self._faults

    @cached_property
    def _faults(self) -> list[Fault]:
        mesh, design = self.mesh, self.mesh.design
        found = list(checks.shift_faults(mesh))
        if design.rule != "given":
            found.append(
                Fault(
                    "shift out of range",
                    MAX_SHIFT + 1e-9 - np.maximum(*map(abs, mesh.shift)),
                    lambda: (
                        f"the shifts would be {mesh.shift[0]:.3f} and {mesh.shift[1]:.3f}, beyond ±{MAX_SHIFT:g}; "
                        "use a sum of shifts nearer to zero"
                    ),
                )
            )
        if design.rule == "balanced":
            found.insert(
                1,
                Fault(
                    "no balance",
                    1 + 0 * mesh.shift[0],
                    lambda: "no shift makes the sliding equal at both roots; use shift: auto, or give the shifts",
                ),
            )
        if design.fixed_centers:
            found = [replace(fault, explain=partial(self._unreachable, fault)) for fault in found]
        return [*checks.design_faults(design), *found]

    def _unreachable(self, fault: Fault) -> str:
        mesh = self.mesh
        distance = f"center_distance {mesh.design.center_distance:g} mm"
        reach = advice.reachable_range(mesh, self._at_shifts)
        line = Line.of(mesh.design)
        along = line.mesh(line.shift_sum if mesh.design.mate == "rack" else np.linspace(*line.bounds, 161))
        if (
            np.any(least(fault.margin for fault in checks.shift_faults(along)) >= 0)
            and abs(line.shift_sum) <= 2 * MAX_SHIFT
        ):
            return f"at {distance}, {fault.explain()}; {reach}"
        return f"no shift reaches {distance}: {reach}; {advice.nearby_teeth(mesh, self.keys, InvolutePair)}"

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
        design = self.mesh.design
        if design.rule == "given":
            return ""
        best = InvolutePair({**self.keys, "shift": "auto"})
        if admissible(best) >= 0:
            return "shift: auto would pass, at [{:.6f}, {:.6f}]".format(*best.mesh.shift)
        teeth = advice.nearby_teeth(self.mesh, self.keys, InvolutePair)
        if design.mate == "rack" and design.fixed_centers:
            return f"the centre distance leaves no choice of shift; {teeth}"
        return f"no shift passes: {advice.colliding_limits(self.mesh, self._at_shifts)}; {teeth}"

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
        contour = [] if self.mesh.design.mate == "rack" else [blocking_contour(self.mesh, self._at_shifts)]
        return [*charts.sliding_chart(self.mesh), *contour]
