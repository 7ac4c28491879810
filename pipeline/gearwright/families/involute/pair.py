"""The involute family, as the pipeline sees it."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.families.involute import charts, checks, concessions, figures, levers, teeth
from gearwright.families.involute.advice import Adviser
from gearwright.families.involute.contour import blocking_contour
from gearwright.families.involute.datasheet import datasheet
from gearwright.families.involute.design import Design
from gearwright.families.involute.inspection import inspection_notes
from gearwright.families.involute.key_rules import stated_shifts
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.mistakes import mistakes
from gearwright.families.involute.notes import notes
from gearwright.families.involute.preconditions import design_preconditions, fit_faults, shift_faults
from gearwright.families.involute.rating import charts as rating_charts
from gearwright.families.involute.rating import checks as rating_checks
from gearwright.families.involute.rating import figures as rating_figures
from gearwright.families.involute.rating.declaration import ASSUMED, RATED_COLUMNS
from gearwright.families.involute.rating.duty import Duty
from gearwright.families.involute.rating.rating import Loaded, Rating
from gearwright.families.involute.rating.sheet import calculation_sheet
from gearwright.families.involute.rating.teeth import RatedMesh
from gearwright.families.involute.role import Role
from gearwright.families.involute.shifts import MAX_SHIFT, Line, choose_shifts
from gearwright.families.involute.stress import peak_stress
from gearwright.families.shared import suspect_materials
from gearwright.families.shared.body import Body, bodies, body_levers
from gearwright.families.shared.datasheet import with_body
from gearwright.families.shared.load import overload, part_widths
from gearwright.fixes.values import Lever
from gearwright.geometry.fitting import Accuracy
from gearwright.geometry.motion import Gearing
from gearwright.model.analysis import AdvisoryChecks, Analysis, Figures, Prefilter, Proportions
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition, Severity, margins, stacked
from gearwright.model.columns import COLUMNS
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.numerics.arrays import Real, Reals, shape_of

__all__ = ["InvolutePair"]

# Modules of steel behind a ring's roots, below which it bends with each tooth.
_THIN_RIM = 1.75
_MEANT = -30.0


def _judge(keys: Keys, mesh: Mesh, severity: Severity) -> Reals:
    pair = InvolutePair(keys, mesh)
    shape = shape_of(keys, mesh)
    judged = judged_checks(pair, advisory=mesh.design.free_sum and severity == "warn")
    return stacked(margins(pair.preconditions(), judged, severity), shape)


def _choose(keys: Keys, design: Design) -> Mesh:
    return choose_shifts(design, _judge, dict(keys))


class InvolutePair(Analysis):
    def __init__(self, keys: Keys, mesh: Mesh | None = None) -> None:
        self.keys = keys
        self.mesh = mesh or _choose(keys, Design.of(keys))
        self._adviser = Adviser(keys, self.mesh, InvolutePair)
        self._bodies = bodies(keys, self.mesh.design.mate, names=self.mesh.design.names)
        self._tightest, self._loosest = self.mesh.at_limits(-1, -1), self.mesh.at_limits(1, 1)

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        design = Design.of(keys)
        preconditions, known = list(design_preconditions(design)), figures.design_figures(design, keys)
        if design.rule != "given" and design.mate != "rack" and not design.free_sum:
            line = Line.of(design)
            preconditions.append(
                Precondition(2 * MAX_SHIFT + 1e-6 - np.abs(line.shift_sum + 0 * line.center_distance), str)
            )
            known |= {"center_distance": np.abs(line.center_distance), "shift_sum": line.shift_sum}
        return Prefilter(preconditions, (), known)

    def preconditions(self) -> list[Precondition]:
        found = list(shift_faults(self.mesh))
        if self.mesh.design.fixed_centers and not any(self.mesh.design.made):
            found = [
                replace(precondition, explain=partial(self._adviser.at_fixed_centers, precondition))
                for precondition in found
            ]
        found += [*shift_faults(self._loosest)] if self.mesh.design.fit else []
        bores = (precondition for body in self._bodies for precondition in body.preconditions())
        return [*design_preconditions(self.mesh.design), *fit_faults(self.mesh), *found, *bores]

    def _rims(self) -> Iterator[tuple[Body, Real, Real]]:
        """Each body, with its root radius and the least wall that is not thin."""
        for number, wheel in self._loosest.round_wheels.items():
            ring = number == 2 and self.mesh.design.mate == "internal"
            depth = wheel.tip_radius - wheel.cut.root_radius
            yield (
                self._bodies[number - 1],
                wheel.cut.root_radius,
                _THIN_RIM * wheel.cut.rack.module if ring else depth / 2,
            )

    @cached_property
    def loaded(self) -> Loaded | None:
        """The rating at the pair's own torque; None without a material."""
        if self.keys.get("material") is None:
            return None
        thinnest = self.mesh.at_limits(1, 0)
        return Rating(RatedMesh.of(thinnest, self._bodies), Duty.of(self.keys)).at(self.mesh.design.load.torque / 1000)

    def checks(self) -> list[Check]:
        walls = (wall for body, *sizes in self._rims() for wall in body.walls(*sizes))
        return [
            *checks.checks(self._tightest, self._loosest),
            *walls,
            *(rating_checks.checks(self.loaded) if self.loaded else ()),
        ]

    def advisory_checks(self) -> AdvisoryChecks:
        mesh = self.mesh
        return {
            "transverse_ratio": lambda: checks.transverse_ratio(self._loosest),
            "thin_wall": lambda: [wall for body, *sizes in self._rims() for wall in body.thin_walls(*sizes)],
            "overload": lambda: overload(
                self.keys, mesh.design.load, lambda: peak_stress(mesh), mesh.design.pinion_diameter
            ),
        }

    def with_fallbacks(self) -> Analysis:
        thinned = concessions.thinned(self.keys, self.mesh)
        relieved = concessions.relieved(self.keys, thinned or self.mesh, InvolutePair, _choose)
        if not (relieved or thinned):
            return self
        pair = InvolutePair(self.keys, relieved or thinned)
        made = {"a smaller root_radius": relieved, "teeth thinned for the rounding of their shifts": thinned}
        pair.fallbacks = tuple(words for words, mesh in made.items() if mesh)
        return pair

    def levers(self) -> list[Lever]:
        # What was meant costs less than any change of design, whatever proportions it moves.
        meant = [
            Lever(mistake.changes, np.array([_MEANT]), mistake.spelt)
            for mistake in mistakes(self.keys, self.mesh.design)
            if 0 < len(mistake.changes) <= 2
        ]
        stronger = rating_figures.levers(self.loaded) if self.loaded else ()
        return [*meant, *stronger, *levers.levers(self.keys, self.mesh), *body_levers(self.keys, *self._bodies)]

    def fixed_sizes(self) -> list[Real]:
        design, sizes = self.mesh.design, []
        for index in np.flatnonzero(design.made[: 1 if design.alone else 2]):
            rack, body = design.racks[index], self._bodies[index]
            sizes += [rack.module, rack.angle, rack.helix, rack.addendum, rack.dedendum, rack.asked_root_radius]
            sizes += [design.teeth[index], stated_shifts(self.keys)[index], design.tip_diameter[index]]
            sizes += [body.bore.diameter, body.rim, design.load.widths[index]]
            sizes += [size for holes in body.patterns for size in (holes.count, holes.circle_radius, holes.radius)]
        return sizes

    def quick_keys(self, *, rough: bool) -> Keys:
        design, keys = self.mesh.design, dict(self.keys)
        keys["role"] = Role.of(keys)._replace(larger_first=design.larger_first)
        if design.free_sum:
            keys["shift_sum"] = design.shift_sum
        if rough and design.rule == "auto":
            keys["shift"] = "roughly"
        return keys

    def proportions(self) -> Proportions:
        design, wheels = self.mesh.design, self.mesh.round_wheels.values()
        radii = [np.abs(radius) for wheel in wheels for radius in (wheel.tip_radius, wheel.cut.root_radius)]
        if design.alone:
            return Proportions(design.teeth[0], design.rack.module, self.mesh.pinion_cut.radius)
        # A rack moves by so many teeth a turn.
        ratio = design.teeth[0] * design.rack.transverse_module if design.mate == "rack" else 1 / design.inverse_ratio
        return Proportions(
            ratio, self.mesh.center_distance, np.max(np.broadcast_arrays(*radii, self._bodies[1].rim / 2), axis=0)
        )

    def figures(self, columns: Collection[str]) -> Figures:
        found = figures.figures(self.mesh, self.keys, columns)
        if self.mesh.design.fit:
            found |= {"backlash_min": self._tightest.backlash, "backlash_max": self._loosest.backlash}
        if self.loaded and not RATED_COLUMNS.isdisjoint(columns):
            found |= rating_figures.figures(self.loaded, self.keys, columns)
        return found

    def calculation_sheet(self) -> list[SheetSection]:
        return calculation_sheet(self.loaded, self.keys) if self.loaded else []

    def notes(self) -> list[str]:
        own = [*inspection_notes(self.mesh, self.keys), *self.mesh.design.load.notes(), *notes(self.mesh, self.keys)]
        if self.loaded:
            return [*own, *rating_figures.notes(self.loaded)]
        idle = [key for key in (*ASSUMED, "factors") if key in self.keys and key != "accuracy_grade"]
        return own + [f"the pair is not rated, as it has no material, so {', '.join(idle)} went unused"] * bool(idle)

    def suspect_values(self) -> list[str]:
        return [*(mistake.words for mistake in mistakes(self.keys, self.mesh.design)), *suspect_materials(self.keys)]

    def advice(self) -> str:
        design = self.mesh.design
        return "" if design.rule == "given" or any(design.made) else self._adviser.on_shifts()

    def _stretch(self, index: int) -> float:
        """A wheel's own width, in common widths."""
        load = self.mesh.design.load
        return float(np.nan_to_num(load.widths[index] / load.face_width, nan=1.0))

    def assembly(self, accuracy: Accuracy) -> Assembly:
        tightest = [self._assembly(self._tightest, accuracy)] if self.mesh.design.fit else []
        return replace(self._assembly(self.mesh, accuracy), tightest=tightest, datasheets=self.datasheets)

    def datasheets(self) -> dict[str, Datasheet]:
        row = self.figures([name for name in COLUMNS if name not in RATED_COLUMNS])
        return {
            f"wheel_{k}": with_body(datasheet(self.mesh, self.keys, row, k), body, self.keys)
            for k, body in enumerate(self._bodies[: 1 if self.mesh.design.alone else 2], 1)
        }

    def _assembly(self, mesh: Mesh, accuracy: Accuracy) -> Assembly:
        design = mesh.design
        z1, z2 = (int(np.abs(count)) for count in design.teeth)
        pitch = np.pi * design.rack.transverse_module if design.mate == "rack" else 0.0
        overlap = float(np.nan_to_num(mesh.overlap_ratio))
        gearing = Gearing(design.mate, (z1, z2), float(np.abs(mesh.center_distance)), float(pitch), overlap)
        # The far faces stand as the near ones would after turning through the overlap. A rack stands turned over.
        turned = math.copysign(overlap * design.halves, self.keys["helix_angle"])
        second = -pitch if design.mate == "rack" else -design.sign * 2 * np.pi / z2
        widths = part_widths(self.keys)
        twists = 2 * np.pi / z1 * self._stretch(0), second * self._stretch(1)
        first, mate = (
            replace(
                body.added_to(part),
                width=width,
                twist=float(turned * twist),
                herringbone=bool(design.halves > 1 and turned),
            )
            for body, part, width, twist in zip(self._bodies, teeth.parts(mesh, accuracy), widths, twists, strict=True)
        )
        return replace(Assembly.of_pair(first, mate, gearing), gauges=("wheel_2",) * design.alone)

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.mesh)

    def close_up(self) -> tuple[complex, float]:
        return complex(self.mesh.pinion.working_radius), float(4 * self.mesh.design.rack.transverse_module)

    def charts(self) -> list[Chart]:
        found = [] if self.mesh.design.alone else charts.sliding_chart(self.mesh)
        # The shifts of a set's mesh are not its own to choose.
        if self.mesh.design.mate != "rack" and not self.mesh.design.names:
            found.append(blocking_contour(self.mesh, partial(InvolutePair, self.keys)))
        if (loaded := self.loaded) and self.mesh.contact_ratio > 0:
            torque = rating_checks.rated_torque(loaded.rating, self.keys)
            found += [rating_charts.safety_chart(loaded, torque), rating_charts.life_chart(loaded)]
        return found
