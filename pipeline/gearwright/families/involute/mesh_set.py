"""An entry of several involute meshes that share wheels. Each mesh gets a row of its own."""

from abc import abstractmethod
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import reduce

import numpy as np

from gearwright.families.involute.duty import grade_notes
from gearwright.families.involute.mesh_analysis import MeshAnalysis, root_stress_notes, section_notes
from gearwright.families.shared import estimate_notes
from gearwright.families.shared.members import member_advisories, member_preconditions, of_mesh
from gearwright.families.shared.reading import load_notes
from gearwright.families.shared.titles import with_titles
from gearwright.gears.involute.contact.choice import corrected, optimised
from gearwright.gears.involute.correction_sheet import choice_notes, correction_notes
from gearwright.gears.involute.figures import HERRINGBONE_RING
from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.stage import drive_stage
from gearwright.gears.kinematics import Drive
from gearwright.gears.shaft_key import key_checks
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures, wants
from gearwright.model.assembly import Assembly, Placement
from gearwright.model.checks import Check, Precondition, existence, spoken
from gearwright.model.columns import COLUMNS
from gearwright.model.results import Keys, member_name
from gearwright.model.sheets import Datasheet
from gearwright.model.stage import Stage
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real, shape_of

__all__ = ["MeshSet"]

_SAFETIES = ("flank_safety", "root_safety", "peak_flank_safety", "peak_root_safety")
# The set's row takes these columns from its meshes: those of each wheel, of the worse mesh, and of the first.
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
_OF_THE_FIRST = ("module", "pressure_angle", "helix_angle", "center_distance")
_EXPENSIVE = (*_SAFETIES, *_OF_THE_WORSE, "rated_torque", "efficiency")


class MeshSet(Analysis):
    """Meshes at known shifts. ``copies`` of each share the load, as in a set with that many planets.

    ``chosen`` names the wheels whose shifts the user did not give. A ``final`` set is one design, not a candidate.
    """

    def __init__(
        self, keys: Keys, meshes: Sequence[InvoluteMesh], duties: Sequence[Duty], drive: Drive, copies: Real = 1,
        chosen: Collection[str] = (), *, final: bool = False,
    ) -> None:  # fmt: skip
        self.keys, self.drive, self._copies, self._duties = keys, drive, copies, duties
        meshes = corrected(meshes, duties)
        self.gears = optimised(meshes, duties) if final else meshes
        self.meshes = {
            mesh.name: MeshAnalysis(self._keys_of_row(mesh), mesh, duty, chosen, final=final)
            for mesh, duty in zip(self.gears, duties, strict=True)
        }
        self.wheels = {wheel.name: wheel for mesh in self.gears for wheel in mesh.wheels}
        self.wheel_names = list(self.wheels)

    @abstractmethod
    def _final(self) -> "MeshSet":
        """Return the same design as a final one."""

    @abstractmethod
    def _placements(self) -> list[Placement]:
        """Place every copy of every wheel."""

    def _keys_of_row(self, mesh: InvoluteMesh) -> Keys:
        row = {"name": member_name(self.keys["name"], mesh.name), "type": "involute", "mate": mesh.kind}
        place = {"member_of": self.keys["name"], "member_wheels": [spoken(wheel.name) for wheel in mesh.wheels]}
        return {**self.keys, **row, **place, "description": None, "require": None}

    def refined(self) -> Analysis:
        if (
            not self._duties[0].wants_contact
            or shape_of(self.gears, self._duties)
            or existence(self.preconditions()) < 0
        ):
            return self
        return self._final()

    def preconditions(self) -> list[Precondition]:
        return member_preconditions(self.meshes)

    def checks(self) -> list[Check]:
        return [of_mesh(check, name) for name, mesh in self.meshes.items() for check in mesh.checks()]

    def advisory_checks(self) -> list[Advisory]:
        return [*member_advisories(self.meshes), Advisory("key", self._key_checks, shift_may_mend=False)]

    def _key_checks(self) -> Iterator[Check]:
        """Check the first wheel's key, which carries the torque of all copies. A planet turns on a pin, with none."""
        return self._checks_of_key(self.gears[0], 0, self._copies)

    def _checks_of_key(self, mesh: InvoluteMesh, index: int, times: Real) -> Iterator[Check]:
        """Check the key of a mesh's wheel, under this many times the torque of the first mesh."""
        wheel, torque = mesh.wheels[index], times * self._duties[0].highest_torque
        length = mesh.width_of(wheel) + wheel.body.hub_length
        return key_checks(wheel.body, f"the {wheel.label}", length, torque, wheel.material)

    def figures(self, columns: Collection[str]) -> Figures:
        asked = [name for stem in _EXPENSIVE if wants(columns, stem) for name in (stem, f"{stem}_1")]
        common, of_wheels = zip(*(mesh.mesh_figures(asked) for mesh in self.meshes.values()), strict=True)
        found = {name: common[0][name] for name in _OF_THE_FIRST} | {"ratio": np.abs(self.drive.ratio)}
        for number, name in enumerate(self.wheel_names, 1):
            own = [each[name] for each in of_wheels if name in each]
            least = {stem: reduce(np.fmin, (each.get(stem, np.nan) for each in own)) for stem in _OF_WHEELS}
            of_wheel = least | {"face_width": own[0]["face_width"]}
            found |= {f"{stem}_{number}": value for stem, value in of_wheel.items() if f"{stem}_{number}" in COLUMNS}
        for name, worse in _OF_THE_WORSE.items():
            if all(name in each for each in common):
                found[name] = reduce(worse, (each[name] for each in common))
        if "rated_torque" in common[0]:
            shares = (self.drive.torque(mesh) / self._copies for mesh in self.drive.meshes)
            found["rated_torque"] = reduce(
                np.fmin, (each["rated_torque"] / share for each, share in zip(common, shares, strict=True))
            )
        if "efficiency" in common[0]:
            found["efficiency"] = self.drive.efficiency([each["efficiency"] for each in common])
        return found

    def as_stage(self, friction: Real) -> Stage:
        return drive_stage(
            self.gears, self.drive, [mesh.efficiency(friction) for mesh in self.meshes.values()], self._copies
        )

    def notes(self) -> list[str]:
        found = [
            *load_notes(self._duties[0].torque, self.gears[0].face_width),
            *root_stress_notes(self.meshes.values()),
        ]
        found += [*estimate_notes(self.keys), *section_notes(self.keys), *grade_notes(self.keys)]
        found += dict.fromkeys(note for mesh in self.gears for note in correction_notes(mesh))
        found += choice_notes(list(self.wheels.values()))
        if self.gears[0].halves > 1 and any(wheel.is_ring for wheel in self.wheels.values()):
            found.append(HERRINGBONE_RING)
        return [*found, *self._efficiency_notes()]

    def _efficiency_notes(self) -> Iterator[str]:
        if self.gears[0].wheels[0].material:
            yield "efficiency is of the meshes alone, without bearings, seals or churning"

    def making_notes(self) -> list[str]:
        return list(dict.fromkeys(note for mesh in self.meshes.values() for note in mesh.making_notes()))

    def unchecked(self) -> list[str]:
        return [failure for mesh in self.meshes.values() for failure in mesh.unchecked()]

    def suspect_values(self) -> list[str]:
        return list(dict.fromkeys(words for mesh in self.meshes.values() for words in mesh.suspect_values()))

    def members(self) -> dict[str, Analysis]:
        return dict(self.meshes)

    def assembly(self, accuracy: Accuracy) -> Assembly:
        def named(pair: Assembly, name: str) -> Assembly:
            return replace(pair, meshes=[meshing._replace(member=name) for meshing in pair.meshes])

        pairs = {name: named(mesh.assembly(accuracy), name) for name, mesh in self.meshes.items()}
        parts = {name: part for pair in reversed(pairs.values()) for name, part in pair.parts.items()}
        whole = Assembly(
            {name: parts[name] for name in self.wheel_names},
            self._placements(),
            [meshing for pair in pairs.values() for meshing in pair.meshes],
            tightest=[named(tight, name) for name, pair in pairs.items() for tight in pair.tightest],
            datasheets=self._datasheets,
        )
        return with_marks(whole)

    def _datasheets(self) -> dict[str, Datasheet]:
        sheets: dict[str, Datasheet] = {}
        for mesh in self.meshes.values():
            for name, sheet in mesh.datasheets().items():
                if (first := sheets.setdefault(name, sheet)) is not sheet:
                    rows = [*first.table.items()]
                    rows.insert(list(first.table).index("Mate") + 1, ("Second mate", sheet.table["Mate"]))
                    first.table, first.mates["Second mate"] = dict(rows), sheet.mates["Mate"]
        return with_titles(sheets, self.keys, {name: index for index, name in enumerate(self.wheel_names)})
