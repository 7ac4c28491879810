"""A planetary set, as the stages see it: its two meshes, and what only the whole set has."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from gearwright.families.involute.choices import balance_note, beyond, problems_in_words, strength_gained
from gearwright.families.involute.diagnosis import as_note, bare_inches
from gearwright.families.involute.fixes import may_replace, outer_size, tooth_size
from gearwright.families.involute.mesh_set import MeshSet
from gearwright.families.planetary.checks import planet_bore, surplus_backlash
from gearwright.families.planetary.fixes import planetary_fixes
from gearwright.families.planetary.key_rules import given_shifts
from gearwright.families.planetary.reading import read_layout, read_set
from gearwright.families.shared import for_wheel
from gearwright.families.shared.members import of_mesh
from gearwright.fixes.values import KEEP_CENTERS, KEEP_FUNCTION, KEEP_SIZE
from gearwright.gears.involute.shifts import MAX_SHIFT
from gearwright.gears.planetary.layout import load_sharing, set_choices, spacing_checks
from gearwright.gears.planetary.shifts import GivenSet, choose_shifts, starting_point
from gearwright.model.analysis import Advisory, Analysis, Figures, Fix, Prefilter, Purpose
from gearwright.model.assembly import Placement
from gearwright.model.charts import Chart, Marks, Panel
from gearwright.model.checks import Check, Precondition, margins, stacked
from gearwright.model.region import LIMITS_NOTE, grid_over, region_layers
from gearwright.model.results import Keys, as_yaml
from gearwright.model.rules import Aim, aims_of
from gearwright.model.sheets import Datasheet
from gearwright.model.stage import ToothChoices
from gearwright.numerics.arrays import Real, Reals, shape_of

__all__ = ["PlanetarySet"]

# A ring that differs from sun + 2 planet by no more than this is usual.
_TEETH_THAT_SHIFTS_MAKE_UP = 2


def _margins(keys: Keys, aim: Aim, given: GivenSet, distance: Real, shift: Real) -> Reals:
    tried = PlanetarySet(keys, given, (distance, shift))
    # No shift lets in planets that do not fit, and one at which they only just miss each other is no cure.
    left_out = ("assembly",) if aim.severity == "warn" else ("assembly", "planet_spacing")
    checks = [check for check in aim.checks(tried) if check.name not in left_out]
    return stacked(margins(tried.preconditions(), checks, aim.severity), shape_of(given, distance, shift))


class PlanetarySet(MeshSet):
    """An entry of ``type: planetary``. ``at`` fixes its centre distance and its planet's shift."""

    def __init__(
        self, keys: Keys, given: GivenSet | None = None, at: tuple[Real, Real] | None = None, *, final: bool = False
    ) -> None:
        self.keys, self.given = keys, given or read_set(keys)
        self.layout, self.module = self.given.layout, self.given.wheels[0].rack.module
        self.distance, self.shift = at or choose_shifts(
            self.given, [partial(_margins, keys, aim) for aim in aims_of(keys)]
        )
        meshes, layout = self.given.meshes(self.distance, self.shift), self.layout
        chosen = [wheel.name for wheel, shift in zip(layout.wheels, self.given.shifts, strict=True) if shift is None]
        super().__init__(keys, meshes, self.given.duties, layout.drive, layout.planets, chosen, final=final)
        self.outer, self.inner = self.gears

    def _final(self) -> MeshSet:
        return PlanetarySet(self.keys, self.given, (self.distance, self.shift), final=True)

    @classmethod
    def tooth_choices(cls, keys: Keys) -> ToothChoices:
        return set_choices(read_layout(keys))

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

        largest = np.maximum(np.abs(self.shift), np.maximum(np.abs(self.outer.shifts[0]), np.abs(self.inner.shifts[1])))
        found = [Precondition(MAX_SHIFT + 1e-9 - largest, explain), *super().preconditions()]
        return [replace(each, explain=partial(self._with_misfit, each)) for each in found]

    @property
    def _misfit(self) -> str:
        """Say that the ring's count is far from that of the planets and the sun, if it is."""
        sun, planet, ring = self.layout.teeth
        if np.abs(ring - sun - 2 * planet) <= _TEETH_THAT_SHIFTS_MAKE_UP:
            return ""
        return (
            f"the ring's {ring:g} is not {sun:g} + 2 × {planet:g} = {sun + 2 * planet:g}, and shifts must make that up"
        )

    def _with_misfit(self, precondition: Precondition) -> str:
        return f"{self._misfit}: {precondition.explain()}" if self._misfit else precondition.explain()

    def _hub_checks(self) -> Iterator[Check]:
        """Check the hubs against what they do not mesh with."""
        sun, planet, ring = self.given.wheels
        half_apart = self.distance * np.sin(self.layout.least_angle / 2)
        yield from planet.body.hub_check("the next planet's hub", half_apart, where=self.layout.planets > 1)
        wider = self.inner.width_of(ring) > self.outer.width_of(sun)
        yield from sun.body.hub_check("the wider ring", -self.inner.round_sides[1].tip_radius, where=wider)

    def checks(self) -> list[Check]:
        found = [
            self.layout.assembly_check(),
            *spacing_checks("planet", self.layout.planets, self._planet_gap, self.module),
        ]
        found += self._hub_checks()
        shifts = dict(zip(self.wheel_names, self.given.shifts, strict=True))
        for mesh in (self.outer, self.inner):
            if np.any(mesh.asked_backlash) and all(shifts[wheel.name] is not None for wheel in mesh.wheels):
                found.append(of_mesh(surplus_backlash(mesh), mesh.name))
        return found + super().checks()

    def advisory_checks(self) -> list[Advisory]:
        return [
            *super().advisory_checks(),
            Advisory("planet_bore", partial(planet_bore, self.keys, self.given.wheels[1]), shift_may_mend=False),
        ]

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
        found = super().figures(columns)
        return found | {
            "planets": self.layout.planets,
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
        return self._misfit

    def _existing_notes(self) -> Iterator[str]:
        for index, wheel in enumerate(self.given.wheels):
            if wheel.existing and isinstance(for_wheel(self.keys, "shift", index), str | None):
                yield f"the existing {wheel.name} is assumed unshifted and unthinned; give its shift if it has one"

    def notes(self) -> list[str]:
        found = [*self.layout.notes(), *self._choice_notes(), *self._existing_notes()]
        if self.given.wheels[0].material and "load_sharing" not in self.given.duties[0].factors:
            found.append(
                f"K_γ is assumed to be {load_sharing(self.layout.planets):g}, for {self.layout.planets:g} planets"
            )
        return found + super().notes()

    def suspect_values(self) -> list[str]:
        return [*map(as_note, bare_inches(self.keys, self.outer, self.given.wheels)), *super().suspect_values()]

    def _placements(self) -> list[Placement]:
        return self.layout.placements(float(self.distance))

    def _datasheets(self) -> dict[str, Datasheet]:
        sheets = super()._datasheets()
        sheets["planet"].notes.insert(0, f"The set needs {self.layout.planets:g} of these.")
        return sheets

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
