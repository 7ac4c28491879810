"""The analysis of a trochoid pair, which joins its keys to the mathematics in ``gears.trochoid``."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.families.shared import estimate_notes, materials_of, suspect_materials
from gearwright.families.shared.fixes import body_fixes
from gearwright.families.shared.reading import overload_checks, read_body
from gearwright.families.shared.titles import with_titles
from gearwright.families.trochoid import FAMILY, LOADED_COLUMNS, fixes, notes
from gearwright.families.trochoid.key_rules import is_reducer
from gearwright.families.trochoid.reading import read_design
from gearwright.gears.body import Body
from gearwright.gears.shaft_key import key_checks
from gearwright.gears.trochoid import charts, checks, parts
from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.contacts import mean_second_contacts
from gearwright.gears.trochoid.datasheet import datasheet
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.hydraulics import flow_ripple
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.ports import Ports
from gearwright.gears.trochoid.rigid_loads import peak_loads
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures, Fix, Prefilter, Purpose, wants
from gearwright.model.assembly import Assembly, Plate
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real

__all__ = ["TrochoidPair"]

# A wall is thin below this share of the pin circle's diameter.
_THIN_WALL = 0.01
# Above this effort for each candidate, the feasible region is drawn on a coarser grid.
_CHEAP_EFFORT = 8


class TrochoidPair(Analysis):
    """The analysis of a trochoid pair. A ``design`` replaces the one that the keys describe."""

    def __init__(self, keys: Keys, design: TrochoidDesign | None = None) -> None:
        self.keys = keys
        self.design = design = design or read_design(keys)
        self._bodies = (
            read_body(keys, 0, "wheel_1", eccentricity=design.nominal.eccentricity),
            read_body(keys, 1, "wheel_2", ring=True),
        )
        self._materials = materials_of(keys)
        self._carrier = None if design.carrier == "none" else PinCarrier(design)

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        pair = cls(keys)
        cheap = [name for name in columns if name not in LOADED_COLUMNS and not name.startswith("max_contact")]
        return Prefilter(pair.preconditions(), list(checks.geometry(pair.design)), pair.figures(cheap))

    @cached_property
    def _peak_loads(self) -> tuple[Real, Real]:
        return peak_loads(self.design)

    @cached_property
    def _performance(self) -> Performance:
        return Performance(self.design, self._bodies, self.design.is_valid & self.design.wheel.is_smooth)

    def _root_radii(self) -> Iterator[tuple[Body, Real]]:
        """Yield each body, with the radius from which its walls are measured."""
        design, shape = self.design, self.design.nominal
        mate = self._carrier.root_radius if self._carrier else shape.swept_radius
        if not design.envelope and not self._carrier:
            mate = np.maximum(shape.circle_radius + shape.side * shape.pin_radius, 1e-9)
        yield from zip(self._bodies, design.inner_and_outer(design.wheel.root_radius, mate), strict=True)

    def preconditions(self) -> list[Precondition]:
        width, depth = self.design.face_width, 2 * self.design.nominal.eccentricity
        of_bodies = (each for body in self._bodies for each in body.preconditions(width, depth))
        return [*checks.preconditions(self.design), *of_bodies]

    def _hub_checks(self) -> Iterator[Check]:
        """Check the hub of wheel 1, which orbits inside the tips of a wider wheel 2, and must leave the ports free."""
        if self._bodies[0].hub:
            sizes = self.figures(())
            reach, wider = (
                sizes["tip_diameter_2"] / 2 - sizes["eccentricity"],
                sizes["face_width_2"] > sizes["face_width_1"],
            )
            yield from self._bodies[0].hub_check("the wider wheel 2", reach, where=wider)
            if self.design.conditions.use != "reducer":
                yield from self._bodies[0].hub_check("the ports", sizes["root_diameter_1"] / 2)

    def checks(self) -> list[Check]:
        found = [*checks.geometry(self.design), *(self._carrier.checks() if self._carrier else ())]
        found += [wall for body, root in self._root_radii() for wall in body.walls(root)]
        if self._materials or self.design.conditions.use == "pump":
            found += [*checks.ports(self._performance), *checks.strength(self._performance, self._materials)]
        return [*found, *self._hub_checks(), *checks.binding(self.design), *checks.floating(self.design)]

    def _overload(self) -> Iterable[Check]:
        """Check the rigid stress, or the loaded one of a pump that has no torque. An invalid profile has neither."""
        design, rigid = self.design, not np.isnan(self.design.torque).all()

        def stress() -> Real:
            if rigid:
                return np.where(design.is_valid, self._peak_loads[1], 0.0)[()]
            return np.where(self._performance.valid, self._performance["loaded_contact_stress"], 0.0)[()]

        load = design.torque if rigid else design.pressure * design.displacement
        return overload_checks(self.keys, load, design.face_width, stress) if np.any(design.is_valid) else ()

    def _key_checks(self) -> Iterable[Check]:
        """Check the key of wheel 1. A disc with output holes passes its torque through those, and not its bore."""
        design, body = self.design, self._bodies[0]
        if body.holes or not body.bore.keyway:
            return ()
        lobes, pins = design.nominal.lobes, design.nominal.pins
        torque, _ = design.inner_and_outer(design.torque, design.torque * pins / lobes)
        if design.conditions.use == "pump":
            torque = np.where(np.isnan(torque), design.pressure * design.displacement / (2 * np.pi), torque)[()]
        torque = torque * design.conditions.application_factor / design.discs / 1000
        return key_checks(
            body, "wheel 1", design.face_width + body.hub_length, torque, next(iter(self._materials), None)
        )

    def _thin_walls(self) -> list[Check]:
        thin = _THIN_WALL * 2 * self.design.nominal.circle_radius
        walls = [wall for body, root in self._root_radii() for wall in body.thin_walls(root, thin)]
        return [*walls, *(tips for body in self._bodies for tips in body.narrow_tips(self.design.face_width))]

    def advisory_checks(self) -> list[Advisory]:
        chosen = isinstance(self.keys["eccentricity"], str)
        return [
            Advisory("sharpness", lambda: checks.sharpness(self.design, intended=chosen)),
            Advisory("seat", lambda: self._carrier.seat() if self._carrier else ()),
            Advisory("thin_wall", self._thin_walls),
            Advisory("overload", self._overload),
            Advisory("key", self._key_checks),
            Advisory("floating", lambda: checks.wedging(self._performance)),
            Advisory("filling", lambda: checks.filling(self._performance)),
            Advisory("leakage", lambda: checks.leakage(self._performance)),
        ]

    def fixes(self) -> list[Fix]:
        return [*fixes.fixes(self.keys, self.design), *body_fixes(self.keys, self._bodies)]

    def purposes(self) -> dict[str, Purpose]:
        return fixes.purposes(self.keys, self.design, self._bodies[1].rim)

    def changed(self, changes: Keys) -> "TrochoidPair":
        """Analyse changed copies. With pin errors, this design's median ring stands for all the random rings."""
        keys = {**self.keys, **changes}
        one_ring = self._performance.median_ring if self.design.pin_tolerance else None
        return TrochoidPair(keys, read_design(keys, one_ring))

    def without_load(self) -> "TrochoidPair":
        return TrochoidPair({**self.keys, **dict.fromkeys(("torque", "pressure", "speed", "material", "require"))})

    def figures(self, columns: Collection[str]) -> Figures:
        design, shape, wheel = self.design, self.design.nominal, self.design.wheel
        (z1, z2), widths = design.teeth, map(number, per_wheel(self.keys.get("face_width")))
        first, second = (np.fmax(width, design.face_width) for width in widths)
        valid = np.where(design.is_valid, 1.0, np.nan)[()]
        second_contacts = valid * (mean_second_contacts(shape) if design.envelope else 0.0)
        gap = design.clearance + design.radial_clearance
        found: Figures = {
            "teeth_1": z1,
            "teeth_2": z2,
            "ratio": z2 / z1,
            "orbit_ratio": z1,
            "face_width_1": first,
            "face_width_2": np.where(design.discs > 1, np.maximum(second, design.discs * first), second)[()],
            "center_distance": shape.eccentricity,
            "eccentricity": shape.eccentricity,
            "pin_circle_diameter": 2 * shape.circle_radius,
            "pin_diameter": 2 * shape.pin_radius,
            "shortening_factor": shape.shortening,
            "min_curvature_radius": wheel.min_curvature_radius,
            "max_eccentricity": wheel.max_eccentricity,
            "scale_factor": design.scale_factor,
            "contact_ratio": shape.pins + second_contacts,
            "second_contacts": second_contacts,
            "centrode_diameter_1": 2 * shape.eccentricity * z1,
            "centrode_diameter_2": 2 * shape.eccentricity * z2,
            "tip_gap": gap,
            "root_gap": gap,
            "backlash": valid * design.backlash,
            "angular_backlash": valid * np.degrees(design.backlash / (shape.eccentricity * shape.lobes)),
        }
        tips = design.inner_and_outer(wheel.tip_radius, shape.pin_tip_radius)
        roots = design.inner_and_outer(wheel.root_radius, self._carrier.radius if self._carrier else shape.swept_radius)
        found["tip_diameter_1"], found["tip_diameter_2"] = 2 * tips[0], 2 * tips[1]
        found["root_diameter_1"], found["root_diameter_2"] = 2 * roots[0], 2 * roots[1]
        if wants(columns, "displacement", "motor_displacement", "flow"):
            volume = valid * design.displacement / 1000
            found |= {"displacement": volume, "motor_displacement": z2 * volume}
            found["flow"] = volume * design.conditions.speed / 1000
        if "flow_ripple" in columns:
            found["flow_ripple"] = valid * flow_ripple(shape)
        if wants(columns, "max_contact") and not np.isnan(design.torque).all():
            found["max_contact_force"], found["max_contact_stress"] = self._peak_loads
        return found | self._performance.figures(columns, self._materials)

    def calculation_sheet(self) -> list[SheetSection]:
        return notes.calculation_sheet(self._performance, self.keys)

    def suspect_values(self) -> list[str]:
        return suspect_materials(self.keys)

    def notes(self) -> list[str]:
        return [*notes.notes(self._performance, self.keys), *estimate_notes(self.keys)]

    def making_notes(self) -> list[str]:
        if self.design.clearance or self.design.radial_clearance:
            return []
        return ["the parts have no clearance, so they jam at the least error in making them; give clearance"]

    def unchecked(self) -> list[str]:
        if not self._materials or not all(material.pitting_strength for material in self._materials):
            return ["strength"]
        return ["wear", "scuffing", *["bending of the pins", "bearings"] * (self.design.conditions.use == "reducer")]

    def assembly(self, accuracy: Accuracy) -> Assembly:
        design, (first, second) = self.design, per_wheel(self.keys.get("face_width"))
        pair = parts.assembly(design, self._bodies, (first or second, second or first), accuracy)
        if np.isfinite(self._performance["inlet_start"]):
            plate = Plate(Ports(design).outlines(accuracy), -float(design.nominal.eccentricity))
            pair = replace(pair, plates={"ports": plate})
        return with_marks(replace(pair, datasheets=self._datasheets))

    def _datasheets(self) -> dict[str, Datasheet]:
        row, sheets = self.figures(()), {}
        bodies = {body.wheel: body for body in self._bodies} | parts.further_discs(self.design, self._bodies[0])
        indices = {name: self.wheel_names.index(body.wheel) for name, body in bodies.items()}
        for name, body in bodies.items():
            material = self._materials[indices[name]] if self._materials else None
            sheets[name] = datasheet(self.design, self.keys["name"], row, body, material)
        return with_titles(sheets, self.keys, indices)

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.design) if self.design.nominal.shortening < 1 else []

    def close_up(self) -> tuple[complex, float]:
        shape = self.design.nominal
        return complex(shape.pin_tip_radius), float(min(2 * np.pi / shape.pins, 0.7) * shape.circle_radius)

    def charts(self) -> list[Chart]:
        design = self.design
        expensive = FAMILY.rules.effort(self.keys, self.keys.get("require") or ()) > _CHEAP_EFFORT
        region = charts.feasible_region(design, partial(TrochoidPair, self.keys), 25 if expensive else 121)
        found = [charts.curvature_chart(design), region]
        if design.is_valid:
            # A reducer keeps the file, since programs may look for it.
            as_pump = charts.hydraulics_chart(design, self.figures(["flow"])["flow"])
            found += [charts.envelope_chart(design), replace(as_pump, in_report=not is_reducer(self.keys))]
            if not np.isnan(design.torque) and design.nominal.pins > 2:
                found.append(charts.loads_chart(design))
        return [*found, *charts.loaded_charts(self._performance)]
