"""The planetary family, as the pipeline sees it."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gearwright.families.involute.notes import HERRINGBONE_RING
from gearwright.families.involute.pair import InvolutePair
from gearwright.families.involute.rating import figures as rating_figures
from gearwright.families.involute.shifts import MAX_SHIFT
from gearwright.families.planetary import checks, levers, shifts
from gearwright.families.planetary.key_rules import MEMBERS, WHEELS, stated_shifts, three
from gearwright.families.planetary.layout import Layout
from gearwright.families.planetary.meshes import Plan
from gearwright.families.planetary.notes import notes
from gearwright.families.shared import suspect_materials
from gearwright.families.shared.body import hole_lever
from gearwright.families.shared.holes import Holes
from gearwright.fixes.values import Lever
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import AdvisoryChecks, Analysis, Figures, Prefilter, Proportions, wants
from gearwright.model.assembly import Assembly, Meshing
from gearwright.model.charts import Chart, Marks, Panel
from gearwright.model.checks import Check, Precondition, Severity, WayOut, margins, stacked
from gearwright.model.keys import both
from gearwright.model.region import grid_over, region_layers
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.model.sheets import Datasheet
from gearwright.numerics.arrays import Real, Reals, shape_of

__all__ = ["PlanetarySet"]

# Of the meshes' columns: those of each wheel, of which the planet takes the lesser, and those of the worse mesh.
_OF_WHEELS = ("teeth", "shift", "tip_diameter", "root_diameter", "face_width", "flank_safety", "root_safety")
_WORSE = {
    "contact_ratio": np.minimum,
    "backlash": np.minimum,
    "backlash_min": np.minimum,
    "backlash_max": np.maximum,
    "max_contact_stress": np.maximum,
}
_COMMON = ("module", "pressure_angle", "helix_angle", "center_distance")
_DEAR = ("flank_safety", "root_safety", "max_contact_stress", "rated_torque", "efficiency")


def _judge(plan: Plan, distance: Real, shift: Real, severity: Severity) -> Reals:
    simulation = PlanetarySet(plan.keys, (plan, distance, shift))
    # No shift lets planets in that do not fit, and one at which they only just miss each other is no cure.
    left_out = ("assembly",) if severity == "warn" else ("assembly", "planet_spacing")
    judged = [check for check in judged_checks(simulation) if check.name not in left_out]
    return stacked(margins(simulation.preconditions(), judged, severity), shape_of(plan, distance, shift))


class PlanetarySet(Analysis):
    def __init__(self, keys: Keys, at: tuple[Plan, Real, Real] | None = None) -> None:
        if at is None:
            plan = Plan.of(keys)
            at = plan, *shifts.choose(plan, _judge)
        self.keys, (self.plan, self.distance, self.shift) = keys, at
        self.layout, self.meshes = self.plan.layout, self.plan.meshes(self.distance, self.shift)
        self.pairs = [InvolutePair(*each) for each in zip(self.plan.pairs, self.meshes, strict=True)]

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        layout = Layout.of(keys)
        counts = {f"teeth_{k}": teeth for k, teeth in enumerate(layout.teeth, 1)}
        return Prefilter(
            (), [checks.assembly(keys, layout)], counts | {"ratio": layout.ratio, "planets": layout.planets}
        )

    @property
    def _planet_gap(self) -> Real:
        gap = 2 * self.distance * np.sin(self.layout.least_angle / 2) - 2 * self.meshes[1].pinion.tip_radius
        return np.where(self.layout.planets > 1, gap, np.nan)[()]

    def preconditions(self) -> list[Precondition]:
        layout, module = self.layout, self.plan.designs[0].rack.module
        largest = np.maximum(
            np.abs(self.shift), np.maximum(np.abs(self.meshes[0].shift[0]), np.abs(self.meshes[1].shift[1]))
        )

        def explain() -> str:
            outer, inner = (np.abs(design.reference_center_distance) for design in self.plan.designs)
            return (
                f"no shifts within ±{MAX_SHIFT:g} give both meshes the centre distance they need: unshifted, the "
                f"sun's mesh has {outer:.3f} mm and the ring's {inner:.3f} mm, at module {module:g}"
            )

        def ways_out() -> Iterator[WayOut]:
            yield WayOut("leave center_distance out", {"center_distance": None})
            yield WayOut("use shift: auto", {"shift": "auto"})
            ring = layout.sun + 2 * layout.planet
            yield WayOut(f"give the ring {ring:g} teeth", {"teeth": [layout.sun, layout.planet, ring]})

        found = [Precondition(MAX_SHIFT + 1e-9 - largest, explain, ways_out)]
        for index, pair in enumerate(self.pairs):
            found += [checks.mesh_fault(precondition, self.keys, index) for precondition in pair.preconditions()]
        return found

    def checks(self) -> list[Check]:
        module = self.plan.designs[0].rack.module
        own = [checks.assembly(self.keys, self.layout), *checks.planet_spacing(self.layout, self._planet_gap, module)]
        own += [
            check for index, mesh in enumerate(self.meshes) for check in checks.surplus_backlash(mesh, self.keys, index)
        ]
        return own + [
            checks.mesh_check(check, self.keys, index)
            for index, pair in enumerate(self.pairs)
            for check in pair.checks()
        ]

    def _caution(self, name: str) -> list[Check]:
        return [
            checks.mesh_check(check, self.keys, index)
            for index, pair in enumerate(self.pairs)
            for check in pair.advisory_checks()[name]()
        ]

    def advisory_checks(self) -> AdvisoryChecks:
        return {name: partial(self._caution, name) for name in self.pairs[0].advisory_checks()}

    def levers(self) -> list[Lever]:
        both = [
            list(rating_figures.levers(pair.loaded)) if pair.loaded and not self.keys.get("existing") else []
            for pair in self.pairs
        ]
        # One material replaces all three, so it must suit both meshes.
        materials = [lever.changes.get("material") for lever in both[1]]
        stronger = [lever for lever in both[0] if lever.changes.get("material") in materials]
        return [*stronger, *levers.levers(self.plan, self.distance), *self._hole_levers()]

    def _hole_levers(self) -> Iterator[Lever]:
        for index in range(3):
            if holes := Holes.for_bolts(self.keys, index, takes_common=index == 0):
                yield hole_lever(self.keys, holes)

    def fixed_sizes(self) -> list[Real]:
        if not (number := self.keys.get("existing")):
            return []
        return [*self.pairs[number == 3].fixed_sizes(), stated_shifts(self.keys)[number - 1]]

    def quick_keys(self, *, rough: bool) -> Keys:
        return {**self.keys, "shift": "roughly"} if rough and self.keys["shift"] == "auto" else self.keys

    def proportions(self) -> Proportions:
        rim = np.nan_to_num(np.asarray(three(self.keys.get("rim_diameter"))[2], dtype=float))
        return Proportions(
            self.layout.ratio, self.distance, np.maximum(-self.meshes[1].round_wheels[2].cut.root_radius, rim / 2)
        )

    def figures(self, columns: Collection[str]) -> Figures:
        asked = [name for stem in _DEAR if wants(columns, stem) for name in (stem, f"{stem}_1")]
        outer, inner = (pair.figures(asked) for pair in self.pairs)
        layout, found = self.layout, {name: outer[name] for name in _COMMON}
        for stem in _OF_WHEELS:
            sun, planet, again, ring = (mesh.get(f"{stem}_{k}", np.nan) for mesh in (outer, inner) for k in (1, 2))
            found |= {f"{stem}_1": sun, f"{stem}_2": np.fmin(planet, again), f"{stem}_3": ring}
        found |= {name: worse(outer[name], inner[name]) for name, worse in _WORSE.items() if name in outer}
        if "rated_torque" in outer:
            found["rated_torque"] = np.fmin(
                outer["rated_torque"] / layout.torque_share(0), inner["rated_torque"] / layout.torque_share(1)
            )
        if "efficiency" in outer:
            found["efficiency"] = layout.efficiency(outer["efficiency"] * inner["efficiency"])
        return found | {
            "face_width_2": outer["face_width_2"],
            "ratio": layout.ratio,
            "planets": layout.planets,
            "planet_gap": self._planet_gap,
            "ring_diameter": found["root_diameter_3"],
        }

    def notes(self) -> list[str]:
        found = [*notes(self.layout), *self.plan.designs[0].load.notes()]
        found += [HERRINGBONE_RING] * bool(self.keys.get("herringbone"))
        if loaded := self.pairs[0].loaded:
            if "load_sharing" not in loaded.rating.duty.factors:
                found.append(f"K_γ is assumed to be {self.layout.load_sharing:g}, for {self.layout.planets:g} planets")
            found.append("efficiency is of the meshes alone, without bearings, seals or churning")
        return found

    def suspect_values(self) -> list[str]:
        return list(dict.fromkeys(doubt for keys in self.plan.pairs for doubt in suspect_materials(keys)))

    def members(self) -> dict[str, Analysis]:
        return dict(zip(MEMBERS, self.pairs, strict=True))

    def assembly(self, accuracy: Accuracy) -> Assembly:
        outer, inner = (pair.assembly(accuracy) for pair in self.pairs)
        parts = dict(zip(WHEELS, [*outer.parts.values(), inner.parts["wheel_2"]], strict=True))
        meshes = [
            Meshing(WHEELS[index], WHEELS[index + 1], pair.meshes[0].gearing, MEMBERS[index])
            for index, pair in enumerate((outer, inner))
        ]
        tightest = [
            replace(
                Assembly.of_pair(*both(list(tight.parts.values())), gearing, meshing[:2]),
                meshes=[meshing._replace(gearing=gearing)],
            )
            for meshing, pair in zip(meshes, (outer, inner), strict=True)
            for tight in pair.tightest
            for _, _, gearing, _ in tight.meshes
        ]
        return Assembly(
            parts, self.layout.placements(float(self.distance)), meshes, tightest=tightest, datasheets=self._datasheets
        )

    def _datasheets(self) -> dict[str, Datasheet]:
        (sun, planet), (again, ring) = (pair.datasheets().values() for pair in self.pairs)
        planet.table = {**planet.table, "Second mate": again.table["Mate"]}
        planet.notes.insert(0, f"{self.layout.planets:g} are needed.")
        sheets = zip(WHEELS, (sun, planet, ring), strict=True)
        return {name: replace(sheet, entry=self.keys["name"]) for name, sheet in sheets}

    def close_up(self) -> tuple[complex, float]:
        return complex(self.distance), float(1.35 * self.meshes[1].pinion.tip_radius)

    def charts(self) -> list[Chart]:
        here, module = complex(self.shift, self.distance), self.plan.designs[0].rack.module
        window = here - complex(1.2, 1.2 * module), here + complex(1.2, 1.8 * module)
        grid, free = grid_over(*window, 81), {**self.keys, "shift": "auto", "existing": 0}
        plane = PlanetarySet(free, (Plan.of(free), grid.imag[:, :1], grid.real[:1]))
        mark = Marks(np.array([here]), "accent", f"this set: {here.real:.4f}, {here.imag:.3f} mm")
        panel = Panel(
            "", "planet's shift (modules)", "centre distance (mm)", [*region_layers(plane, grid), mark], window
        )
        return [
            Chart("blocking_contour", "blocking contour", [panel], "The shifts of sun and ring follow from these two.")
        ]
