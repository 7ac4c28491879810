"""The trochoid family, as the pipeline sees it."""

from collections.abc import Collection
from functools import cached_property, partial

import numpy as np

from gearwright.gears.body import bodies
from gearwright.gears.checks import Check, Fault
from gearwright.gears.family import Analysis, Figures, wants
from gearwright.gears.trochoid import charts, checks, teeth
from gearwright.gears.trochoid.carrier import Carrier
from gearwright.gears.trochoid.contacts import mean_second_contacts
from gearwright.gears.trochoid.design import Design
from gearwright.gears.trochoid.hydraulics import area_swing, flow_ripple
from gearwright.gears.trochoid.loads import peak_loads
from gearwright.geometry.arrays import Array
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing
from gearwright.geometry.symmetry import Accuracy
from gearwright.records.charts import Chart, Layer
from gearwright.records.results import Keys

__all__ = ["TrochoidPair"]


class TrochoidPair(Analysis):
    def __init__(self, keys: Keys, design: Design | None = None) -> None:
        self.keys = keys
        self.design = design or Design.of(keys)
        self._bodies = bodies(keys, "internal", self.design.nominal.eccentricity)
        self._carrier = None if self.design.carrier == "none" else Carrier(self.design)

    @cached_property
    def _sound(self) -> Array:
        """Whether the profile is a smooth curve. If not, contacts, flow and loads mean nothing."""
        shape = self.design.nominal
        return (shape.shortening < 1) & (shape.pin_radius < shape.min_curvature_radius) & (shape.root_radius > 0)

    def _by_wheel(self, trochoid: Array, mate: Array) -> tuple[Array, Array]:
        return (trochoid, mate) if self.design.wheel_number == 1 else (mate, trochoid)

    def faults(self) -> list[Fault]:
        return list(checks.faults(self.design))

    def checks(self) -> list[Check]:
        design, shape = self.design, self.design.nominal
        found = [*checks.checks(design), *(self._carrier.checks() if self._carrier else ())]
        behind_pins = np.maximum(shape.circle_radius + shape.side * shape.pin_radius, 1e-9)
        mate = self._carrier.root_radius if self._carrier else shape.swept_radius
        if not design.envelope and not self._carrier:
            mate = behind_pins
        for body, root in zip(self._bodies, self._by_wheel(design.wheel.root_radius, mate), strict=True):
            found += body.checks(root)
        return found

    def figures(self, columns: Collection[str]) -> Figures:
        design, shape, wheel = self.design, self.design.nominal, self.design.wheel
        z1, z2 = design.teeth
        sound = np.where(self._sound, 1.0, np.nan)[()]
        second = sound * (mean_second_contacts(shape) if design.envelope else 0.0)
        gap = design.clearance + design.radial_clearance
        found: Figures = {
            "teeth_1": z1,
            "teeth_2": z2,
            "ratio": z2 / z1,
            "orbit_ratio": z1,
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
            volume = sound * z1 * area_swing(shape) * design.load.face_width / 1000
            found |= {"displacement": volume, "motor_displacement": z2 * volume, "flow": volume * design.speed / 1000}
        if "flow_ripple" in columns:
            found["flow_ripple"] = sound * flow_ripple(shape)
        if wants(columns, "max_contact") and not np.isnan(design.load.torque).all():
            found["max_contact_force"], found["max_contact_stress"] = peak_loads(design, self._sound)
        return found

    def notes(self) -> list[str]:
        design = self.design
        if np.isnan(design.load.torque):
            return []
        if design.nominal.pins == 2:
            return ["the loads are empty: two pins have a dead point at which they carry no torque"]
        if design.has_clearance:
            return ["the loads are for no clearance: with it fewer contacts carry, and the real peaks are higher"]
        return []

    def parts(self, accuracy: Accuracy) -> tuple[Part, Part]:
        first, second = teeth.parts(self.design, accuracy)
        return self._bodies[0].added_to(first), self._bodies[1].added_to(second)

    def gearing(self) -> Gearing:
        z1, z2 = self.design.teeth
        return Gearing("internal", (int(z1), int(z2)), float(self.design.nominal.eccentricity))

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.design) if self.design.nominal.shortening < 1 else []

    def close_up(self) -> tuple[complex, float]:
        shape = self.design.nominal
        return complex(shape.pin_tip_radius), float(min(2 * np.pi / shape.pins, 0.7) * shape.circle_radius)

    def charts(self) -> list[Chart]:
        design = self.design
        found = [charts.curvature_chart(design), charts.feasible_region(design, partial(TrochoidPair, self.keys))]
        if self._sound:
            found.append(charts.hydraulics_chart(design, self.figures(["flow"])["flow"]))
            if not np.isnan(design.load.torque) and design.nominal.pins > 2:
                found.append(charts.loads_chart(design))
        return found
