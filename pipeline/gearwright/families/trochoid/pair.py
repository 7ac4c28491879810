"""The trochoid family, as the pipeline sees it."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.families.shared import Stock, stocks, suspect_materials
from gearwright.families.shared.body import Body, bodies, body_levers
from gearwright.families.shared.datasheet import with_body
from gearwright.families.shared.load import overload, part_widths
from gearwright.families.trochoid import charts, checks, levers, teeth
from gearwright.families.trochoid.carrier import Carrier
from gearwright.families.trochoid.contacts import mean_second_contacts
from gearwright.families.trochoid.datasheet import datasheet
from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.discs import disc_bodies, disc_notes, with_discs
from gearwright.families.trochoid.hydraulics import flow_ripple
from gearwright.families.trochoid.key_rules import is_loaded_column
from gearwright.families.trochoid.loaded import checks as loaded_checks
from gearwright.families.trochoid.loaded import notes as loaded_notes
from gearwright.families.trochoid.loaded.charts import charts as loaded_charts
from gearwright.families.trochoid.loaded.figures import Work
from gearwright.families.trochoid.loaded.ports import Ports
from gearwright.families.trochoid.loads import peak_loads
from gearwright.fixes.values import Lever
from gearwright.geometry.fitting import Accuracy
from gearwright.geometry.motion import Gearing
from gearwright.model.analysis import AdvisoryChecks, Analysis, Figures, Prefilter, Proportions, wants
from gearwright.model.assembly import Assembly, Plate
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.numerics.arrays import Flag, Real

__all__ = ["TrochoidPair"]

# Of the pin circle's diameter.
_THIN_WALL = 0.01


class TrochoidPair(Analysis):
    def __init__(self, keys: Keys, design: Design | None = None) -> None:
        self.keys = keys
        self.design = design or Design.of(keys)
        self._bodies = bodies(keys, "internal", self.design.nominal.eccentricity)
        self._carrier = None if self.design.carrier == "none" else Carrier(self.design)

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        pair = cls(keys)
        cheap = [column for column in columns if not is_loaded_column(column)]
        return Prefilter(pair.preconditions(), list(checks.checks(pair.design)), pair.figures(cheap))

    @cached_property
    def _sound(self) -> Flag:
        """Whether the profile is a smooth curve. If not, contacts, flow and loads mean nothing."""
        shape = self.design.nominal
        return (shape.shortening < 1) & (shape.pin_radius < shape.min_curvature_radius) & (shape.root_radius > 0)

    def _by_wheel(self, trochoid: Real, mate: Real) -> tuple[Real, Real]:
        return (trochoid, mate) if self.design.wheel_number == 1 else (mate, trochoid)

    def preconditions(self) -> list[Precondition]:
        return [*checks.preconditions(self.design), *self._bodies[0].preconditions()]

    @cached_property
    def _peak_loads(self) -> tuple[Real, Real]:
        return peak_loads(self.design, self._sound)

    @cached_property
    def work(self) -> Work:
        wheel = self.design.wheel
        cuttable = (wheel.shortening < 1) & (wheel.pin_radius < wheel.min_curvature_radius)
        return Work(self.design, self._bodies, self._sound & cuttable)

    @property
    def _stocks(self) -> tuple[Stock, ...]:
        return () if self.keys.get("material") is None else stocks(self.keys)

    def _rims(self) -> Iterator[tuple[Body, Real, Real]]:
        """Each body, with its root radius and the least wall that is not thin."""
        design, shape = self.design, self.design.nominal
        mate = self._carrier.root_radius if self._carrier else shape.swept_radius
        if not design.envelope and not self._carrier:
            mate = np.maximum(shape.circle_radius + shape.side * shape.pin_radius, 1e-9)
        for body, root in zip(self._bodies, self._by_wheel(design.wheel.root_radius, mate), strict=True):
            yield body, root, _THIN_WALL * 2 * shape.circle_radius

    def checks(self) -> list[Check]:
        walls = (wall for body, *sizes in self._rims() for wall in body.walls(*sizes))
        own = [*checks.checks(self.design), *(self._carrier.checks() if self._carrier else ()), *walls]
        if self._stocks or self.design.duty.use == "pump":
            own += [*loaded_checks.ports(self.work), *loaded_checks.strength(self.work, self._stocks)]
        return [*own, *loaded_checks.binding(self.design), *loaded_checks.floating(self.design)]

    def _overload(self) -> Iterable[Check]:
        """A profile that is not sound fails for that, and has no stress. A pump without torque has no rigid one."""
        design = self.design
        rigid = not np.isnan(design.torque).all()

        def stress() -> Real:
            peak, sound = (
                (self._peak_loads[1], self._sound) if rigid else (self.work["loaded_contact_stress"], self.work.sound)
            )
            return np.where(sound, peak, 0.0)[()]

        load = replace(design.load, torque=design.torque if rigid else design.pressure * design.displacement)
        return overload(self.keys, load, stress, design.nominal.circle_radius) if np.any(self._sound) else ()

    def advisory_checks(self) -> AdvisoryChecks:
        return {
            "sharpness": lambda: checks.sharpness(self.design),
            "seat": lambda: self._carrier.seat() if self._carrier else (),
            "thin_wall": lambda: [wall for body, *sizes in self._rims() for wall in body.thin_walls(*sizes)],
            "overload": self._overload,
            "floating": lambda: loaded_checks.wedging(self.work),
            "filling": lambda: loaded_checks.filling(self.work),
            "leakage": lambda: loaded_checks.leakage(self.work),
        }

    def levers(self) -> list[Lever]:
        return [
            *levers.levers(self.keys, self.design),
            *body_levers(self.keys, *self._bodies),
            *loaded_checks.levers(self.design),
        ]

    def quick_keys(self, *, rough: bool) -> Keys:
        if rough and self.design.duty.pin_tolerance:
            return {**self.keys, "one_ring": self.work.median_ring}
        return self.keys

    def unloaded(self) -> Keys:
        return dict.fromkeys(("torque", "pressure", "speed", "material", "require"))

    def proportions(self) -> Proportions:
        shape = self.design.nominal
        outside = shape.circle_radius + shape.pin_radius + (shape.side < 0) * shape.eccentricity
        return Proportions(self.design.teeth[0], shape.eccentricity, np.maximum(outside, self._bodies[1].rim / 2))

    def figures(self, columns: Collection[str]) -> Figures:
        design, shape, wheel = self.design, self.design.nominal, self.design.wheel
        (z1, z2), (first, second) = design.teeth, design.load.part_widths
        sound = np.where(self._sound, 1.0, np.nan)[()]
        second = sound * (mean_second_contacts(shape) if design.envelope else 0.0)
        gap = design.clearance + design.radial_clearance
        found: Figures = {
            "teeth_1": z1,
            "teeth_2": z2,
            "ratio": z2 / z1,
            "orbit_ratio": z1,
            "face_width_1": first,
            "face_width_2": np.where(design.duty.discs > 1, np.maximum(second, design.duty.discs * first), second)[()],
            "center_distance": shape.eccentricity,
            "eccentricity": shape.eccentricity,
            "pin_circle_diameter": 2 * shape.circle_radius,
            "pin_diameter": 2 * shape.pin_radius,
            "shortening_factor": shape.shortening,
            "min_curvature_radius": wheel.min_curvature_radius,
            "max_eccentricity": wheel.max_eccentricity,
            "scale_factor": design.scale_factor,
            "contact_ratio": shape.pins + second,
            "second_contacts": second,
            "centrode_diameter_1": 2 * shape.eccentricity * z1,
            "centrode_diameter_2": 2 * shape.eccentricity * z2,
            "tip_gap": gap,
            "root_gap": gap,
            "backlash": sound * design.backlash,
            "angular_backlash": sound * np.degrees(design.backlash / (shape.eccentricity * shape.lobes)),
        }
        mate_root = self._carrier.radius if self._carrier else shape.swept_radius
        found["tip_diameter_1"], found["tip_diameter_2"] = self._by_wheel(
            2 * wheel.tip_radius, 2 * shape.pin_tip_radius
        )
        found["root_diameter_1"], found["root_diameter_2"] = self._by_wheel(2 * wheel.root_radius, 2 * mate_root)
        if wants(columns, "displacement", "motor_displacement", "flow"):
            volume = sound * design.displacement / 1000
            found |= {"displacement": volume, "motor_displacement": z2 * volume, "flow": volume * design.speed / 1000}
        if "flow_ripple" in columns:
            found["flow_ripple"] = sound * flow_ripple(shape)
        if wants(columns, "max_contact") and not np.isnan(design.torque).all():
            found["max_contact_force"], found["max_contact_stress"] = self._peak_loads
        return found | self.work.figures(columns, [stock.pitting_strength for stock in self._stocks])

    def calculation_sheet(self) -> list[SheetSection]:
        return loaded_notes.calculation_sheet(self.work, self.keys)

    def suspect_values(self) -> list[str]:
        return suspect_materials(self.keys)

    def notes(self) -> list[str]:
        design, notes = self.design, self.design.load.notes()
        if self._carrier and self._carrier.half_tooth() is None:
            notes.append("the carrier's surface misses the pins, so it has no outline: only the pins are drawn")
        if not np.isnan(design.torque):
            if design.nominal.pins == 2:
                notes.append("the loads are empty: two pins have a dead point at which they carry no torque")
            elif design.has_clearance:
                notes.append(
                    "max_contact_force and max_contact_stress are for no clearance: the real peaks are higher"
                    + (", as the loaded columns show" if design.is_loaded else "")
                )
        if design.duty.discs > 1:
            notes += disc_notes(self._bodies[0].holes, int(design.teeth[0]), int(design.duty.discs))
        return [*notes, *loaded_notes.notes(self.work, self.keys)]

    def assembly(self, accuracy: Accuracy) -> Assembly:
        first, second = (
            replace(body.added_to(part), width=width)
            for body, part, width in zip(
                self._bodies, teeth.parts(self.design, accuracy), part_widths(self.keys), strict=True
            )
        )
        z1, z2 = self.design.teeth
        gearing = Gearing("internal", (int(z1), int(z2)), float(self.design.nominal.eccentricity))
        pair = replace(Assembly.of_pair(first, second, gearing), datasheets=self._datasheets)
        if np.isfinite(self.work["inlet_start"]):
            ports = Ports(self.design).outlines()
            ports = {
                layer: loop if accuracy.arcs else loop.flattened(accuracy.tolerance) for layer, loop in ports.items()
            }
            return replace(pair, plates={"ports": Plate(ports, -gearing.center_distance)})
        return with_discs(pair, self._bodies[0], int(discs)) if (discs := self.design.duty.discs) > 1 else pair

    def _datasheets(self) -> dict[str, Datasheet]:
        design, row = self.design, self.figures(())
        further = disc_bodies(self._bodies[0], int(design.teeth[0]), int(design.duty.discs))
        return {
            name: with_body(datasheet(design, self.keys["name"], row, body.wheel), body, self.keys)
            for name, body in {"wheel_1": self._bodies[0], "wheel_2": self._bodies[1], **further}.items()
        }

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.design) if self.design.nominal.shortening < 1 else []

    def close_up(self) -> tuple[complex, float]:
        shape = self.design.nominal
        return complex(shape.pin_tip_radius), float(min(2 * np.pi / shape.pins, 0.7) * shape.circle_radius)

    def charts(self) -> list[Chart]:
        design = self.design
        found = [charts.curvature_chart(design), charts.feasible_region(design, partial(TrochoidPair, self.keys))]
        if self._sound:
            found.append(charts.envelope_chart(design))
            found.append(charts.hydraulics_chart(design, self.figures(["flow"])["flow"]))
            if not np.isnan(design.torque) and design.nominal.pins > 2:
                found.append(charts.loads_chart(design))
        return [*found, *loaded_charts(self.work)]
