"""A planetary set, as the stages see it: its two meshes, and what only the whole set has."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gearwright.families.involute.choices import balance_note, beyond, problems_in_words, strength_gained
from gearwright.families.involute.diagnosis import as_note, bare_inches
from gearwright.families.involute.fixes import may_replace, outer_size, tooth_size
from gearwright.families.involute.mesh_analysis import MeshAnalysis, root_stress_notes, section_notes
from gearwright.families.planetary.checks import planet_bore, surplus_backlash
from gearwright.families.planetary.fixes import planetary_fixes
from gearwright.families.planetary.key_rules import given_shifts
from gearwright.families.planetary.reading import read_layout, read_set
from gearwright.families.shared import estimate_notes, for_wheel
from gearwright.families.shared.reading import load_notes
from gearwright.families.shared.titles import with_titles
from gearwright.fixes.values import KEEP_CENTERS, KEEP_FUNCTION, KEEP_SIZE
from gearwright.gears.involute.contact.choice import corrected, optimised
from gearwright.gears.involute.correction_sheet import choice_notes, correction_notes
from gearwright.gears.involute.figures import HERRINGBONE_RING
from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.shifts import MAX_SHIFT
from gearwright.gears.planetary.shifts import GivenSet, choose_shifts, starting_point
from gearwright.gears.shaft_key import key_checks
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures, Fix, Prefilter, Purpose, wants
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart, Marks, Panel
from gearwright.model.checks import Check, Precondition, existence, margins, stacked
from gearwright.model.region import LIMITS_NOTE, grid_over, region_layers
from gearwright.model.results import Keys, as_yaml, member_name
from gearwright.model.rules import Aim, aims_of
from gearwright.model.sheets import Datasheet
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real, Reals, shape_of

__all__ = ["PlanetarySet"]

_SAFETIES = ("flank_safety", "root_safety", "peak_flank_safety", "peak_root_safety")
# The set's row takes these columns from its meshes: those of each wheel, those of the worse mesh, and those of either.
_OF_WHEELS = ("teeth", "shift", "tip_diameter", "root_diameter", "face_width", "tip_relief", "crowning", *_SAFETIES)
_OF_THE_WORSE = {
    "contact_ratio": np.minimum,
    "backlash": np.minimum,
    "backlash_min": np.minimum,
    "backlash_max": np.maximum,
    "max_contact_stress": np.maximum,
    **dict.fromkeys(("scuffing_safety", "flash_safety", "expected_life"), np.fmin),
    **dict.fromkeys(("static_transmission_error", "peak_line_load", "peak_contact_stress"), np.maximum),
    "mesh_stiffness": np.minimum,
}
_OF_EITHER = ("module", "pressure_angle", "helix_angle", "center_distance")
_EXPENSIVE = (*_SAFETIES, *_OF_THE_WORSE, "rated_torque", "efficiency")
# These checks are about one wheel, whatever its mate.
_OF_A_WHEEL = ("undercut", "tip_thickness", "wall", "thin_wall")


def _margins(keys: Keys, aim: Aim, given: GivenSet, distance: Real, shift: Real) -> Reals:
    tried = PlanetarySet(keys, given, (distance, shift))
    # No shift lets in planets that do not fit, and one at which they only just miss each other is no cure.
    left_out = ("assembly",) if aim.severity == "warn" else ("assembly", "planet_spacing")
    checks = [check for check in aim.checks(tried) if check.name not in left_out]
    return stacked(margins(tried.preconditions(), checks, aim.severity), shape_of(given, distance, shift))


def _of_mesh(check: Check, name: str) -> Check:
    """Mark a check as one mesh's, and name that mesh in its words."""
    where = "" if check.name in _OF_A_WHEEL else f"{name}: "
    boundary = check.boundary and where + check.boundary
    return replace(
        check,
        label=where + check.label,
        boundary=boundary,
        explain=lambda limit: where + check.explain(limit),
        member=name,
    )


class PlanetarySet(Analysis):
    """An entry of ``type: planetary``. ``at`` fixes its centre distance and its planet's shift."""

    wheel_names = ("sun", "planet", "ring")

    def __init__(
        self, keys: Keys, given: GivenSet | None = None, at: tuple[Real, Real] | None = None, *, final: bool = False
    ) -> None:
        self.keys, self.given = keys, given or read_set(keys)
        self.layout, self.module = self.given.layout, self.given.wheels[0].rack.module
        self.distance, self.shift = at or choose_shifts(
            self.given, [partial(_margins, keys, aim) for aim in aims_of(keys)]
        )
        meshes = corrected(self.given.meshes(self.distance, self.shift), self.given.duties)
        self.outer, self.inner = optimised(meshes, self.given.duties) if final else meshes
        chosen = [name for name, shift in zip(self.wheel_names, self.given.shifts, strict=True) if shift is None]
        self.meshes = {
            mesh.name: MeshAnalysis(self._keys_of_row(mesh), mesh, duty, chosen, final=final)
            for mesh, duty in zip((self.outer, self.inner), self.given.duties, strict=True)
        }

    def _keys_of_row(self, mesh: InvoluteMesh) -> Keys:
        row = {"name": member_name(self.keys["name"], mesh.name), "type": "involute", "mate": mesh.kind}
        place = {"member_of": self.keys["name"], "member_wheels": [wheel.name for wheel in mesh.wheels]}
        return {**self.keys, **row, **place, "description": None, "require": None}

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        layout = read_layout(keys)
        counts = {f"teeth_{k}": teeth for k, teeth in enumerate(layout.teeth, 1)}
        return Prefilter((), [layout.assembly_check()], counts | {"ratio": layout.ratio, "planets": layout.planets})

    @property
    def _planet_gap(self) -> Real:
        gap = 2 * self.distance * np.sin(self.layout.least_angle / 2) - 2 * self.inner.first.tip_radius
        return np.where(self.layout.planets > 1, gap, np.nan)[()]

    def preconditions(self) -> list[Precondition]:
        def explain() -> str:
            outer, inner = (np.abs(mesh.reference_center_distance) for mesh in (self.outer, self.inner))
            return (
                f"no shifts within ±{MAX_SHIFT:g} give both meshes the centre distance they need: unshifted, the "
                f"sun's mesh has {outer:.3f} mm and the ring's {inner:.3f} mm, at module {self.module:g}"
            )

        def of_mesh(name: str, each: Precondition) -> Precondition:
            return Precondition(each.margin, lambda: f"{name}: {each.explain()}")

        largest = np.maximum(np.abs(self.shift), np.maximum(np.abs(self.outer.shifts[0]), np.abs(self.inner.shifts[1])))
        of_meshes = (of_mesh(name, each) for name, mesh in self.meshes.items() for each in mesh.preconditions())
        return [Precondition(MAX_SHIFT + 1e-9 - largest, explain), *of_meshes]

    def _hub_checks(self) -> Iterator[Check]:
        """Check the hubs against what they do not mesh with."""
        sun, planet, ring = self.given.wheels
        half_apart = self.distance * np.sin(self.layout.least_angle / 2)
        yield from planet.body.hub_check("the next planet's hub", half_apart, where=self.layout.planets > 1)
        wider = self.inner.width_of(ring) > self.outer.width_of(sun)
        yield from sun.body.hub_check("the wider ring", -self.inner.round_sides[1].tip_radius, where=wider)

    def checks(self) -> list[Check]:
        found = [self.layout.assembly_check(), *self.layout.spacing_checks(self._planet_gap, self.module)]
        found += self._hub_checks()
        shifts = dict(zip(self.wheel_names, self.given.shifts, strict=True))
        for mesh in (self.outer, self.inner):
            if np.any(mesh.asked_backlash) and all(shifts[wheel.name] is not None for wheel in mesh.wheels):
                found.append(_of_mesh(surplus_backlash(mesh), mesh.name))
        return found + [_of_mesh(check, name) for name, mesh in self.meshes.items() for check in mesh.checks()]

    def advisory_checks(self) -> list[Advisory]:
        def of_mesh(name: str, advisory: Advisory) -> Iterator[Check]:
            return (_of_mesh(check, name) for check in advisory.checks())

        return [
            advisory._replace(checks=partial(of_mesh, name, advisory))
            for name, mesh in self.meshes.items()
            for advisory in mesh.tooth_advisories()
        ] + [
            Advisory("key", self._key_checks, shift_may_mend=False),
            Advisory("planet_bore", partial(planet_bore, self.keys, self.given.wheels[1]), shift_may_mend=False),
        ]

    def _key_checks(self) -> Iterator[Check]:
        """Check the sun's key, which carries the torque of all planets. A planet turns on its pin, and has none."""
        sun, duty = self.given.wheels[0], self.given.duties[0]
        torque = duty.highest_torque * self.layout.planets
        return key_checks(sun.body, "the sun", self.outer.width_of(sun) + sun.body.hub_length, torque, sun.material)

    def refined(self) -> Analysis:
        at = self.distance, self.shift
        if not self.given.duties[0].wants_contact or shape_of(self.given, at) or existence(self.preconditions()) < 0:
            return self
        return PlanetarySet(self.keys, self.given, at, final=True)

    def fixes(self) -> list[Fix]:
        return [
            *bare_inches(self.keys, self.outer, self.given.wheels),
            *planetary_fixes(self.keys, self.given, self.distance),
        ]

    def changed(self, changes: Keys) -> Analysis:
        return PlanetarySet(keys := {**self.keys, **changes}, read_set(keys, coarse=True))

    def objection(self, changed: "PlanetarySet") -> Real:
        old, new = given_shifts(self.keys), given_shifts(changed.keys)
        outer, inner = zip(self.given.bare_meshes, changed.given.bare_meshes, strict=True)
        return np.where(may_replace(*outer, old, new) & may_replace(*inner, old[1:], new[1:]), 0.0, np.inf)

    def purposes(self) -> dict[str, Purpose]:
        return {
            "ratio": Purpose(self.layout.ratio, "", KEEP_FUNCTION),
            "centre distance": Purpose(
                self.distance, "mm", KEEP_SIZE if self.given.rule.fixed_centers else KEEP_CENTERS
            ),
            "outer diameter": outer_size(self.inner),
        } | tooth_size(self.outer)

    def figures(self, columns: Collection[str]) -> Figures:
        asked = [name for stem in _EXPENSIVE if wants(columns, stem) for name in (stem, f"{stem}_1")]
        (outer, of_outer), (inner, of_inner) = (mesh.mesh_figures(asked) for mesh in self.meshes.values())
        layout, found = self.layout, {name: outer[name] for name in _OF_EITHER}
        for stem in _OF_WHEELS:
            found[f"{stem}_1"], found[f"{stem}_3"] = (
                of_outer["sun"].get(stem, np.nan),
                of_inner["ring"].get(stem, np.nan),
            )
            found[f"{stem}_2"] = np.fmin(of_outer["planet"].get(stem, np.nan), of_inner["planet"].get(stem, np.nan))
        both = outer.keys() & inner.keys()
        found |= {name: worse(outer[name], inner[name]) for name, worse in _OF_THE_WORSE.items() if name in both}
        if "rated_torque" in outer:
            shares = [layout.drive.torque(mesh) / layout.planets for mesh in layout.drive.meshes]
            found["rated_torque"] = np.fmin(outer["rated_torque"] / shares[0], inner["rated_torque"] / shares[1])
        if "efficiency" in outer:
            found["efficiency"] = layout.efficiency(outer["efficiency"] * inner["efficiency"])
        return found | {
            "face_width_2": of_outer["planet"]["face_width"],
            "ratio": layout.ratio,
            "planets": layout.planets,
            "planet_gap": self._planet_gap,
            "ring_diameter": found["root_diameter_3"],
        }

    def _choice_notes(self) -> Iterator[str]:
        """Say where "auto" has moved the planets, or has left the balanced shifts for the sake of strength."""
        distance, shift = starting_point(self.given)
        if np.isclose(distance, self.distance) and np.isclose(shift, self.shift):
            return
        if not np.isclose(distance, self.distance):
            keys = {"center_distance": round(float(distance), 6) if distance % 1 else int(distance)}
            there = problems_in_words(PlanetarySet({**self.keys, **keys}), self)
            yield (
                f"shift: auto has moved the planets from the standard centre distance of {distance:.6g} mm to "
                f"{self.distance:.6g} mm; for a carrier that has the standard one, give {as_yaml(keys)}{there}"
            )
        elif causes := strength_gained(PlanetarySet(self.keys, self.given, (distance, shift)), self):
            yield balance_note(causes, {"shift": ["auto", beyond(self.shift, shift), "auto"]}, {"shift": "balanced"})

    def diagnosis(self) -> str:
        ring = self.inner.wheels[1]
        if ring.existing and np.isnan(ring.tip_diameter):
            return (
                f"the existing ring's bore is assumed to be the standard {-2 * ring.full_tip_radius:.6g} mm, and many "
                "are larger, so give the tip_diameter that you measure"
            )
        return ""

    def _existing_notes(self) -> Iterator[str]:
        for index, wheel in enumerate(self.given.wheels):
            if wheel.existing and isinstance(for_wheel(self.keys, "shift", index), str | None):
                yield f"the existing {wheel.name} is assumed unshifted and unthinned; give its shift if it has one"

    def making_notes(self) -> list[str]:
        return list(dict.fromkeys(note for mesh in self.meshes.values() for note in mesh.making_notes()))

    def unchecked(self) -> list[str]:
        return [failure for mesh in self.meshes.values() for failure in mesh.unchecked()]

    def notes(self) -> list[str]:
        duty = self.given.duties[0]
        found = [*self.layout.notes(), *self._choice_notes(), *self._existing_notes()]
        found += load_notes(duty.torque, self.outer.face_width)
        found += [*root_stress_notes(self.meshes.values()), *estimate_notes(self.keys), *section_notes(self.keys)]
        found += dict.fromkeys(note for mesh in (self.outer, self.inner) for note in correction_notes(mesh))
        found += choice_notes([*self.outer.wheels, self.inner.wheels[1]])
        if self.outer.halves > 1:
            found.append(HERRINGBONE_RING)
        if self.given.wheels[0].material:
            if "load_sharing" not in duty.factors:
                found.append(f"K_γ is assumed to be {self.layout.load_sharing:g}, for {self.layout.planets:g} planets")
            found.append("efficiency is of the meshes alone, without bearings, seals or churning")
        return found

    def suspect_values(self) -> list[str]:
        of_meshes = dict.fromkeys(words for mesh in self.meshes.values() for words in mesh.suspect_values())
        return [*map(as_note, bare_inches(self.keys, self.outer, self.given.wheels)), *of_meshes]

    def members(self) -> dict[str, Analysis]:
        return dict(self.meshes)

    def assembly(self, accuracy: Accuracy) -> Assembly:
        def named(pair: Assembly, name: str) -> Assembly:
            return replace(pair, meshes=[meshing._replace(member=name) for meshing in pair.meshes])

        pairs = {name: mesh.assembly(accuracy) for name, mesh in self.meshes.items()}
        outer, inner = (named(pair, name) for name, pair in pairs.items())
        whole = Assembly(
            {**outer.parts, "ring": inner.parts["ring"]},
            self.layout.placements(float(self.distance)),
            [*outer.meshes, *inner.meshes],
            tightest=[named(tight, name) for name, pair in pairs.items() for tight in pair.tightest],
            datasheets=self._datasheets,
        )
        return with_marks(whole)

    def _datasheets(self) -> dict[str, Datasheet]:
        outer, inner = (mesh.datasheets() for mesh in self.meshes.values())
        planet, sheets = outer["planet"], {**outer, "ring": inner["ring"]}
        rows = [*planet.table.items()]
        rows.insert(list(planet.table).index("Mate") + 1, ("Second mate", inner["planet"].table["Mate"]))
        planet.table, planet.mates["Second mate"] = dict(rows), "ring"
        planet.notes.insert(0, f"The set needs {self.layout.planets:g} of these.")
        return with_titles(sheets, self.keys, {name: index for index, name in enumerate(self.wheel_names)})

    def close_up(self) -> tuple[complex, float]:
        return complex(self.distance), float(1.35 * self.inner.first.tip_radius)

    def charts(self) -> list[Chart]:
        here = complex(self.shift, self.distance)
        window = here - complex(1.2, 1.2 * self.module), here + complex(1.2, 1.8 * self.module)
        grid, free = grid_over(*window, 81), {**self.keys, "shift": "auto", "existing": 0}
        plane = PlanetarySet(free, at=(grid.imag[:, :1], grid.real[:1]))
        mark = Marks(np.array([here]), "accent", f"this set: {here.real:.4f}, {here.imag:.3f} mm")
        panel = Panel(
            "", "planet's shift (modules)", "centre distance (mm)", [*region_layers(plane, grid, here), mark], window
        )
        return [
            Chart(
                "blocking_contour",
                "blocking contour",
                [panel],
                f"The shifts of sun and ring follow from these two. {LIMITS_NOTE}",
            )
        ]
