"""The analysis of a trochoid pair, which joins its keys to the mathematics in ``gears.trochoid``."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.families.shared import estimate_notes, materials_of, suspect_materials
from gearwright.families.shared.fixes import body_fixes
from gearwright.families.shared.reading import elastic_constants, overload_checks, read_body, read_torque
from gearwright.families.shared.titles import with_titles
from gearwright.families.trochoid import FAMILY, LOADED_COLUMNS, fixes, notes
from gearwright.families.trochoid.key_rules import is_reducer, use_is_known
from gearwright.families.trochoid.machine_fixes import machine_fixes
from gearwright.families.trochoid.reading import read_design, read_plate, read_reducer
from gearwright.fixes.values import KEEP_SIZE
from gearwright.gears.body import Body
from gearwright.gears.materials import Material
from gearwright.gears.shaft_key import key_checks
from gearwright.gears.trochoid import charts, checks, fluid_checks, parts
from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.datasheet import datasheet
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.figures import shape_figures
from gearwright.gears.trochoid.machine import with_ports, with_reducer_parts
from gearwright.gears.trochoid.machine_sheets import bearing_items, machine_sheets, parts_list
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.ports import Ports
from gearwright.gears.trochoid.reducer import Reducer
from gearwright.gears.trochoid.rigid_loads import peak_loads
from gearwright.gears.trochoid.stage import reducer_stage
from gearwright.gears.trochoid.strength import Flanks
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures, Fix, Prefilter, Purpose, wants
from gearwright.model.assembly import Assembly, Item
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys
from gearwright.model.rules import with_limits
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.model.stage import Stage
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real

__all__ = ["TrochoidPair"]

# A wall is thin below this share of the pin circle's diameter.
_THIN_WALL = 0.01
# Above this effort for each candidate, the feasible region is drawn on a coarser grid.
_CHEAP_EFFORT = 8
# In N·m, for each mm³ of the pin circle's radius cubed.
_LIGHT_LOAD = 3e-4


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
        self._plate = read_plate(keys)
        # A pair that has neither a known use nor a torque may as well be a pump.
        self._drives = design.conditions.use == "reducer" and (use_is_known(keys) or keys.get("torque") is not None)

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

    @cached_property
    def _reducer(self) -> Reducer:
        return read_reducer(self.keys, self._performance)

    @cached_property
    def _flanks(self) -> Flanks:
        moduli = [elastic_constants(self.keys, index)[0] for index in (0, 1)]
        return Flanks(self._performance, self._materials, moduli, lambda: self._peak_loads[1])

    @property
    def _printed(self) -> Material | None:
        """The material of the parts without teeth. It is taken to be wheel 1's only if that is printed."""
        return next((material for material in self._materials[:1] if material.is_printed), None)

    def _root_radii(self) -> Iterator[tuple[Body, Real]]:
        """Yield each body, with the radius from which its walls are measured."""
        design, shape = self.design, self.design.nominal
        mate = self._carrier.root_radius if self._carrier else shape.swept_radius
        if not design.envelope and not self._carrier:
            mate = np.maximum(shape.circle_radius + shape.side * shape.pin_radius, 1e-9)
        yield from zip(self._bodies, design.inner_and_outer(design.wheel.root_radius, mate), strict=True)

    @property
    def ring_radius(self) -> Real:
        """The radius inside which wheel 2 has its teeth, with any pins and their seats."""
        return list(self._root_radii())[1][1]

    def bearings(self) -> Iterator[Item]:
        return bearing_items(self._reducer, float(self.design.face_width) if self.design.face_width > 0 else None)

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
        design = self.design
        found = [*checks.geometry(design), *(self._carrier.checks() if self._carrier else ())]
        found += [wall for body, root in self._root_radii() for wall in body.walls(root)]
        if self._materials or design.conditions.use == "pump":
            found += [*fluid_checks.ports(self._performance), *self._flanks.pitting()]
        found += [*self._hub_checks(), *checks.binding(design), *fluid_checks.floating(design)]
        return [*found, *self._reducer.fit_checks(), *(self._plate.checks(Ports(design)) if self._plate else ())]

    @property
    def _fails_on_first_overload(self) -> bool:
        """Whether a spec of version 1 has made `overload` fail. It must keep its parts, and so that check as it was."""
        limit = (self.keys.get("limits") or {}).get("overload")
        return self.keys.get("version", 1) < 2 and isinstance(limit, Mapping) and "fail" in limit

    def _first_overload(self) -> Iterable[Check]:
        """Check the rigid stress against steel's, where that decides in a spec of version 1."""
        design, rigid = self.design, not np.isnan(self.design.torque).all()

        def stress() -> Real:
            if rigid:
                return np.where(design.is_valid, self._peak_loads[1], 0.0)[()]
            return np.where(self._performance.valid, self._performance["peak_stress"], 0.0)[()]

        load = design.torque if rigid else design.pressure * design.displacement
        decides = self.keys.get("version", 1) < 2 and "status" in (self.keys.get("require") or ())
        decides &= "overload" not in (self.keys.get("limits") or ())
        if np.any(design.is_valid) and (decides or self._fails_on_first_overload or not design.is_loaded):
            return overload_checks(self.keys, load, design.face_width, stress)
        return ()

    def _overload(self) -> Iterable[Check]:
        applies = self.design.is_loaded and np.any(self.design.is_valid) and not self._fails_on_first_overload
        return self._flanks.overload() if applies else ()

    def _key_checks(self) -> Iterable[Check]:
        """Check the key of wheel 1. A disc with output holes passes its torque through those, and not its bore."""
        design, body = self.design, self._bodies[0]
        if body.holes or not body.bore.keyway:
            return self._reducer.key_checks(self._printed)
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
        walls += self._reducer.thin_walls(thin)
        return [*walls, *(tips for body in self._bodies for tips in body.narrow_tips(self.design.face_width))]

    def advisory_checks(self) -> list[Advisory]:
        chosen = isinstance(self.keys["eccentricity"], str)
        return [
            Advisory("sharpness", lambda: checks.sharpness(self.design, intended=chosen)),
            Advisory("seat", lambda: self._carrier.seat() if self._carrier else ()),
            Advisory("thin_wall", self._thin_walls),
            Advisory(
                "thin_wall", lambda: fluid_checks.hoop_stress(self.design, *list(self._root_radii())[1]), wider=True
            ),
            Advisory("overload", self._first_overload),
            Advisory("overload", self._overload, wider=True),
            Advisory(
                "output_pins",
                lambda: self._reducer.pin_checks(next(iter(self._materials), None)) if self._drives else (),
            ),
            Advisory("bearing", self._reducer.bearing_checks),
            Advisory("sealing", lambda: fluid_checks.sealing(self.design)),
            Advisory("key", self._key_checks),
            Advisory("floating", lambda: fluid_checks.wedging(self._performance)),
            Advisory("filling", lambda: fluid_checks.filling(self._performance)),
            Advisory("leakage", lambda: fluid_checks.leakage(self._performance)),
        ]

    def _under_load(self, **changes: Real) -> "TrochoidPair":
        """Return the pair with a light load if it has none. The efficiency needs one, but hardly depends on it."""
        size = self.design.nominal.circle_radius
        load = {} if self.design.is_loaded else {"face_width": size / 5, "torque": _LIGHT_LOAD * size**3}
        return TrochoidPair({**self.keys, **load, **changes}) if load or changes else self

    @cached_property
    def loss_per_friction(self) -> Real:
        """The power that a reducer loses over that which it delivers, for a coefficient of friction of 1."""
        friction = self.design.conditions.friction
        loaded = self._under_load() if np.all(friction) else self._under_load(friction=1.0)
        return (1 / loaded._reducer.efficiency - 1) / loaded.design.conditions.friction

    def as_stage(self, friction: Real) -> Stage:
        return reducer_stage(self._reducer, self.figures(()), self._materials, self._under_load()._reducer.efficiency)

    def fixes(self) -> list[Fix]:
        return [*fixes.fixes(self.keys, self.design), *body_fixes(self.keys, self._bodies), *machine_fixes(self.keys)]

    def purposes(self) -> dict[str, Purpose]:
        kept = fixes.purposes(self.keys, self.design, self._bodies[1].rim)
        if bearing := self.keys.get("bearing"):
            # No stronger bearing may exist in the same size.
            kept["bearing's dynamic rating"] = Purpose(bearing["dynamic_rating"], "N", KEEP_SIZE, may_shrink=True)
        return kept

    def changed(self, changes: Keys) -> "TrochoidPair":
        """Analyse changed copies. With pin errors, this design's median ring stands for all the random rings."""
        keys = {**self.keys, **changes}
        one_ring = self._performance.median_ring if self.design.pin_tolerance else None
        return TrochoidPair(keys, read_design(keys, one_ring))

    def without_load(self) -> "TrochoidPair":
        return TrochoidPair(
            {**self.keys, **dict.fromkeys(("torque", "pressure", "speed", "input_speed", "material", "require"))}
        )

    def figures(self, columns: Collection[str]) -> Figures:
        design, performance = self.design, self._performance
        found = shape_figures(design, map(number, per_wheel(self.keys.get("face_width"))), columns)
        if wants(columns, "max_contact") and not np.isnan(design.torque).all():
            found["max_contact_force"], found["max_contact_stress"] = self._peak_loads
        found |= performance.figures(columns, self._materials)
        if self._drives:
            found |= self._reducer.figures(columns)
            if self._materials and "rated_torque" in columns:
                share = self._flanks.bearable_share(partial(with_limits, self.keys))
                found["rated_torque"] = share * read_torque(self.keys)
        return found

    def calculation_sheet(self) -> list[SheetSection]:
        return notes.calculation_sheet(self._performance, self.keys)

    def suspect_values(self) -> list[str]:
        return suspect_materials(self.keys)

    def notes(self) -> list[str]:
        return [*notes.notes(self._reducer, self.keys), *estimate_notes(self.keys)]

    def making_notes(self) -> list[str]:
        return list(notes.missing_clearances(self._reducer))

    def unchecked(self) -> list[str]:
        rated = self._materials and all(material.pitting_strength for material in self._materials)
        found = ["wear", "scuffing"] if rated else ["strength"]
        if self.design.conditions.use == "motor":
            found += ["valve", "shaft"]
        elif self.design.conditions.use == "pump":
            found += ["shaft", "housing"]
        elif self._drives and (rated or self._reducer.cam):
            found += (
                ["bending of the ring's pins"] if self.design.carrier == "none" and not self.design.envelope else []
            )
            found += ["output pins"] if np.isnan(self._reducer.pin_stress) else []
            found += ["eccentric bearing"] if np.isnan(self._reducer.bearing_life) else []
            found += ["output bearing", "housing", "heat"]
        return found

    def assembly(self, accuracy: Accuracy) -> Assembly:
        design, (first, second) = self.design, per_wheel(self.keys.get("face_width"))
        pair = parts.assembly(design, self._bodies, (first or second, second or first), accuracy)
        if np.isfinite(self._performance["inlet_start"]):
            bore = self._bodies[0].bore
            shaft = 2 * bore.reach if bore.sides else bore.diameter
            pair = with_ports(pair, Ports(design), shaft, self._plate, accuracy)
        pair = with_reducer_parts(pair, self._reducer, accuracy)
        kinds = dict(zip(self.wheel_names, FAMILY.wheel_titles(self.keys), strict=True))
        items = parts_list(pair, self._reducer, kinds, self._materials) if use_is_known(self.keys) else ()
        return with_marks(replace(pair, datasheets=partial(self.datasheets, pair), parts_list=items))

    def datasheets(self, assembly: Assembly) -> dict[str, Datasheet]:
        """Return what the drawing of each of the assembly's parts says."""
        row, sheets = self.figures(()), {}
        bodies = {body.wheel: body for body in self._bodies} | parts.further_discs(self.design, self._bodies[0])
        indices = {name: self.wheel_names.index(body.wheel) for name, body in bodies.items()}
        for name, body in bodies.items():
            material = self._materials[indices[name]] if self._materials else None
            sheets[name] = datasheet(self.design, self.keys["name"], row, body, material)
        others = machine_sheets(assembly, self._reducer, self._printed)
        return with_titles(sheets | others, self.keys, indices | dict.fromkeys(others, 0))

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
            as_pump = charts.hydraulics_chart(design, design.displacement * design.conditions.speed / 1e6)
            found += [charts.envelope_chart(design), replace(as_pump, in_report=not is_reducer(self.keys))]
            if not np.isnan(design.torque) and design.nominal.pins > 2:
                found.append(charts.loads_chart(design))
        return [*found, *charts.loaded_charts(self._performance)]
