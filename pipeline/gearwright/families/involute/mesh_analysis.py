"""One involute mesh under its duty, as the stages see it. A pair is one, and a planetary set has two."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from gearwright.families.involute.duty import (
    grade_notes,
    spectrum_notes,
    suspect_loads,
    suspect_roughness,
    temperature_notes,
)
from gearwright.families.involute.duty_rules import CONTACT_COLUMNS
from gearwright.families.involute.key_rules import ASSUMED
from gearwright.families.shared import estimate_notes, suspect_materials
from gearwright.families.shared.reading import load_notes, overload_checks
from gearwright.families.shared.titles import with_titles
from gearwright.gears.involute import charts, checks, figures, outline, preconditions
from gearwright.gears.involute.contact.results import (
    LoadedContact,
    contact_figures,
    corner_checks,
    is_loaded,
    missing_contact,
)
from gearwright.gears.involute.correction_sheet import add_corrections, correction_notes, suspect_corrections
from gearwright.gears.involute.datasheet import datasheet
from gearwright.gears.involute.inspection import inspection_notes
from gearwright.gears.involute.mesh import LOOSE, TIGHT, InvoluteMesh
from gearwright.gears.involute.rating import LoadedMesh, cautions, nominal_root_stresses, rate, rate_as_metal
from gearwright.gears.involute.rating.checks import load_checks, rated_torque, rating_checks
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.rating.results import (
    add_extremes,
    add_rating,
    lacking_corrections,
    life_chart,
    rating_notes,
    safety_chart,
    unrated_failures,
)
from gearwright.gears.involute.rating.scope import ordinary_range
from gearwright.gears.involute.rating.scuffing import scuffing_checks, temperature_chart
from gearwright.gears.involute.rating.sheet import calculation_sheet
from gearwright.gears.involute.stress import peak_stress
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.columns import COLUMNS
from gearwright.model.results import Keys
from gearwright.model.rules import counts, with_limits
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real

__all__ = ["MeshAnalysis", "root_stress_notes", "section_notes"]

_OF_A_RATING = {column.name for column in COLUMNS.values() if column.group == "Strength"}
# In mm. Less than this is only the rounding of given shifts.
_NO_BACKLASH = 0.001


class MeshAnalysis(Analysis):
    """A mesh at known shifts. Of its entry's keys it takes only the name, and the user's limits and waivers.

    ``chosen`` names the wheels whose shifts the user did not give. Only a ``final`` mesh, which is one design and no
    mere candidate, is judged by its loaded contact.
    """

    def __init__(
        self, keys: Keys, mesh: InvoluteMesh, duty: Duty, chosen: Collection[str] = (), *, final: bool = False
    ) -> None:
        self.keys, self.mesh, self.duty, self._chosen, self._final = keys, mesh, duty, chosen, final
        self.wheel_names = [wheel.name for wheel in mesh.wheels]
        self._tightest, self._loosest = mesh.at_limits(TIGHT, TIGHT), mesh.at_limits(LOOSE, LOOSE)

    @cached_property
    def loaded(self) -> LoadedMesh | None:
        """The rating under the duty, or None if the wheels have no material."""
        return rate(self.mesh, self.duty) if self.mesh.wheels[0].material else None

    @cached_property
    def contact(self) -> LoadedContact | None:
        possible = self._final and not missing_contact(self.mesh, self.duty)
        return LoadedContact(self.mesh, self.duty) if possible else None

    def efficiency(self, friction: Real) -> Real:
        """Return the mesh's efficiency in its frame: the rating's, or else that at this coefficient of friction."""
        return 1 - self.loaded.loss_share if self.loaded else self.efficiency_at(friction)

    def efficiency_at(self, friction: Real) -> Real:
        return 1 - friction * rate_as_metal(self.mesh, self.duty).rating.rated.loss_factor

    def _strength_checks(self, loaded: LoadedMesh) -> list[Check]:
        """Return the checks that set the rated torque."""
        scuffing = scuffing_checks(loaded) if counts(self.keys, "scuffing") else ()
        return with_limits(self.keys, [*load_checks(loaded), *scuffing])

    def _rated_torque(self, loaded: LoadedMesh) -> Real:
        return rated_torque(loaded.rating, self._strength_checks)

    def preconditions(self) -> list[Precondition]:
        return [
            *preconditions.tooth_preconditions(self.mesh),
            *preconditions.fit_preconditions(self.mesh),
            *self._shift_preconditions(),
            *(preconditions.shift_preconditions(self._loosest) if self.mesh.has_fits else ()),
            *preconditions.relief_preconditions(self.mesh),
            *preconditions.body_preconditions(self.mesh),
        ]

    def _shift_preconditions(self) -> list[Precondition]:
        return list(preconditions.shift_preconditions(self.mesh))

    def checks(self) -> list[Check]:
        return [*checks.checks(self._tightest, self._loosest), *(rating_checks(self.loaded) if self.loaded else ())]

    def tooth_advisories(self) -> list[Advisory]:
        """Return the advisory checks of the teeth. Those of the shafts depend on the whole entry."""
        mesh, torque, loaded = self.mesh, self.duty.torque, self.loaded
        stress = partial(peak_stress, mesh, torque)
        found = [
            Advisory("transverse_ratio", partial(checks.transverse_ratio, self._loosest)),
            Advisory("thin_wall", partial(checks.thin_walls, self._loosest)),
            Advisory("overload", partial(overload_checks, self.keys, torque, mesh.face_width, stress)),
            Advisory("proportions", partial(checks.chosen_shifts, mesh, self._chosen)),
            Advisory("corner_contact", lambda: corner_checks(mesh, self.duty, self.contact), shift_may_mend=False),
        ]
        if loaded:
            found.append(Advisory("scuffing", partial(scuffing_checks, loaded)))
            whatever_the_shift = {
                "play": lambda: cautions.play(loaded, self._tightest.backlash),
                "lubrication": lambda: cautions.lubrication(loaded, partial(with_limits, self.keys)),
                "proportions": lambda: cautions.face_proportion(loaded),
                "rating_range": lambda: ordinary_range(loaded.rating),
            }
            found += [Advisory(name, make, shift_may_mend=False) for name, make in whatever_the_shift.items()]
        return found

    def advisory_checks(self) -> list[Advisory]:
        return self.tooth_advisories()

    def mesh_figures(self, columns: Collection[str]) -> figures.MeshFigures:
        """Return at least these columns, with each wheel's figures under its name."""
        found = figures.figures(self.mesh, self.duty.torque, columns)
        if self.mesh.has_fits:
            found.common.update(backlash_min=self._tightest.backlash, backlash_max=self._loosest.backlash)
        if self.loaded and not _OF_A_RATING.isdisjoint(columns):
            add_rating(found, self.loaded)
            add_extremes(found, self.loaded, columns)
            if "efficiency" in columns:
                found.common["efficiency"] = 1 - self.loaded.loss_share
            if "rated_torque" in columns:
                found.common["rated_torque"] = self._rated_torque(self.loaded)
        if self.duty.wants_contact and is_loaded(self.mesh, self.duty) and not CONTACT_COLUMNS.isdisjoint(columns):
            found.common.update(self.contact.figures() if self.contact else contact_figures(self.mesh, self.duty))
        return found

    def figures(self, columns: Collection[str]) -> Figures:
        return self.mesh_figures(columns).as_columns()

    def calculation_sheet(self) -> list[SheetSection]:
        return calculation_sheet(self.loaded) if self.loaded else []

    def notes(self) -> list[str]:
        mesh = self.mesh
        notes = [
            *inspection_notes(mesh),
            *figures.hub_notes(mesh),
            *load_notes(self.duty.torque, mesh.face_width),
            *figures.notes(mesh),
            *correction_notes(mesh),
            *spectrum_notes(self.keys),
            *grade_notes(self.keys),
        ]
        if self.duty.wants_contact:
            notes += self.contact.notes() if self.contact else [missing_contact(mesh, self.duty)]
        if self.loaded:
            notes += cautions.printer_notes(self.loaded, self._tightest.backlash)
            return [
                *notes,
                *temperature_notes(self.keys, self.duty),
                *estimate_notes(self.keys),
                *rating_notes(self.loaded),
            ]
        used = [
            "accuracy_grade",
            "defined_in",
            *(["application_factor", "peak_torque"] if "keyway" in self.keys else []),
        ]
        used += ["application_factor", "pinion_shaft"] * any(each.asked.is_chosen for each in mesh.wheels)
        if unused := [
            key for key in (*ASSUMED, "factors", "peak_torque", "pinion_shaft") if key in self.keys and key not in used
        ]:
            notes.append(f"the pair is not rated, as it has no material, so {', '.join(unused)} went unused")
        return [*notes, *root_stress_notes([self])]

    def making_notes(self) -> list[str]:
        advice = (
            "so the parts jam at the least error in making them; give backlash or tooth_fit, unless the shop thins them"
        )
        return [f"the teeth have no backlash, {advice}"] if self._loosest.backlash < _NO_BACKLASH else []

    def unchecked(self) -> list[str]:
        if not self.loaded:
            return ["strength"]
        return [
            *unrated_failures(self.loaded),
            *(grip for wheel in self.mesh.wheels for grip in wheel.body.unrated_grips),
        ]

    def suspect_values(self) -> list[str]:
        return [
            *suspect_materials(self.keys),
            *suspect_loads(self.duty),
            *suspect_roughness(self.mesh),
            *suspect_corrections(self.mesh, self.duty.misalignment),
        ]

    def assembly(self, accuracy: Accuracy) -> Assembly:
        tightest = [outline.assembly(self._tightest, accuracy)] if self.mesh.has_fits else []
        return with_marks(replace(outline.assembly(self.mesh, accuracy), tightest=tightest, datasheets=self._titled))

    def _titled(self) -> dict[str, Datasheet]:
        indices = {wheel.name: index for index, wheel in enumerate(self.mesh.wheels)}
        sheets = with_titles(self.datasheets(), self.keys, indices)
        for sheet in sheets.values():
            sheet.notes[:0] = [f"Check the spec: {suspect}." for suspect in self.suspect_values()]
        return sheets

    def datasheets(self) -> dict[str, Datasheet]:
        """Return what each wheel's drawing says, by the wheel's name."""
        sheets, lacking = {}, list(lacking_corrections(self.loaded)) if self.loaded else []
        for wheel in self.mesh.delivered:
            sheet = sheets[wheel.name] = datasheet(self.keys["name"], self.mesh, wheel, self.duty)
            add_corrections(sheet, self.mesh, wheel)
            sheet.notes += [f"{words[0].upper()}{words[1:]}." for words in lacking]
        return sheets

    def contact_layers(self) -> list[Layer]:
        return charts.contact_layers(self.mesh)

    def close_up(self) -> tuple[complex, float]:
        return complex(self.mesh.first.working_radius), float(4 * self.mesh.rack.transverse_module)

    def _shift_charts(self) -> list[Chart]:
        return []

    def charts(self) -> list[Chart]:
        found = [
            *([] if self.mesh.alone else charts.sliding_chart(self.mesh, self.duty.torque)),
            *self._shift_charts(),
            charts.generation_chart(self.mesh),
        ]
        if (loaded := self.loaded) and self.mesh.contact_ratio > 0:
            found += [
                safety_chart(loaded, self._rated_torque(loaded), self._strength_checks),
                *life_chart(loaded),
                *temperature_chart(loaded),
            ]
        return found + (self.contact.charts() if self.contact else [])


def root_stress_notes(meshes: Iterable[MeshAnalysis]) -> Iterator[str]:
    """Give the root stresses of wheels that have a load and no material. A wheel in two meshes gets the higher."""
    stresses: dict[str, float] = {}
    for each in (each for each in meshes if not each.loaded):
        for wheel, stress in zip(each.mesh.delivered, nominal_root_stresses(each.mesh, each.duty), strict=True):
            if np.isfinite(stress):
                stresses[wheel.label] = max(stresses.get(wheel.label, 0.0), float(stress))
    if stresses:
        listed = " and ".join(
            f"{stress:.{0 if stress >= 10 else 1}f} MPa in the {label}" for label, stress in stresses.items()
        )
        yield f"the roots carry {listed}, before any load factor; give a material to have that checked"


def section_notes(keys: Keys) -> Iterator[str]:
    """Point out that a transverse module alone leaves the pressure angle and the heights in the normal section."""
    if "transverse_module" in keys and keys["helix_angle"] and "defined_in" not in keys:
        yield (
            "the pressure angle and the tooth heights are taken in the normal section; for a gear that has them in the "
            "plane of rotation, as it has its module, give defined_in: transverse"
        )
