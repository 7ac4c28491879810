"""A compound cycloid: two discs that are one solid on one cam, between a held ring and a ring that follows."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from gearwright.families.compound_cycloid.key_rules import OF_PLANES, WHEELS, plane_keys
from gearwright.families.compound_cycloid.planes import Plane
from gearwright.families.shared import estimate_notes, for_wheel, materials_of
from gearwright.families.shared.body_rules import body_keys
from gearwright.families.shared.members import member_advisories, member_preconditions, of_mesh
from gearwright.families.shared.reading import read_bore, read_torque
from gearwright.fixes.values import KEEP_FUNCTION, KEEP_SIZE
from gearwright.gears.blank import joint_notes
from gearwright.gears.body import Body
from gearwright.gears.kinematics import Drive, Mesh, Wheel
from gearwright.gears.losses import Losses
from gearwright.gears.shaft_key import key_checks
from gearwright.gears.trochoid.machine_sheets import pins_item
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures, Fix, Prefilter, Purpose, wants
from gearwright.model.assembly import Assembly, Item
from gearwright.model.charts import Chart
from gearwright.model.checks import Check, Precondition
from gearwright.model.key_schemas import families
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet
from gearwright.model.stage import Stage
from gearwright.numerics.arrays import Real

__all__ = ["CompoundCycloid"]

_OF_WHEELS = ("teeth", "tip_diameter", "root_diameter", "face_width", "flank_safety")
_OF_THE_WORSE = {"loaded_contact_stress": np.maximum, "bearing_load": np.maximum, "bearing_life": np.minimum}


def _drive(keys: Keys) -> Drive:
    each = enumerate(map(number, keys["teeth"]), 1)
    meshes = [
        Mesh((Wheel(f"disc_{k}", lobes, "disc"), Wheel(f"ring_{k}", -lobes - 1, f"ring_{k}")), "cam")
        for k, lobes in each
    ]
    return Drive(meshes, "cam", "ring_2", "ring_1")


def _turns(drive: Drive) -> Precondition:
    message = "the output cannot turn, since both discs have the same number of lobes; give one a lobe more or less"
    return Precondition(np.where(np.isfinite(drive.ratio), 1.0, -1.0)[()], lambda: message)


class CompoundCycloid(Analysis):
    """An entry of ``type: compound_cycloid``."""

    wheel_names = WHEELS

    def __init__(self, keys: Keys) -> None:
        self.keys, self.drive, self._torque = keys, _drive(keys), read_torque(keys)
        self.planes = []
        for index, mesh in enumerate(self.drive.meshes):
            torque = (
                None
                if np.isnan(self._torque).all()
                else self._torque * np.nan_to_num(self.drive.torque(mesh), posinf=1)
            )
            self.planes.append(
                Plane(plane_keys({**keys, "torque": torque, "power": None}, index), index + 1, keys["name"])
            )
        self._design = self.planes[0].pair.design

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        bare = cls(keys).without_load()
        return Prefilter(bare.preconditions(), bare.checks(), {"ratio": np.abs(bare.drive.ratio)})

    def without_load(self) -> "CompoundCycloid":
        return CompoundCycloid({**self.keys, **dict.fromkeys(("torque", "power", "speed", "material", "require"))})

    def members(self) -> dict[str, Analysis]:
        return {plane.name: plane for plane in self.planes}

    def preconditions(self) -> list[Precondition]:
        return [_turns(self.drive), *member_preconditions(self.members())]

    def checks(self) -> list[Check]:
        # Both planes have the same cam.
        own = ((plane, check) for plane in self.planes for check in plane.checks())
        return [
            of_mesh(check, plane.name, always=True)
            for plane, check in own
            if check.name != "cam" or plane is self.planes[0]
        ]

    @property
    def _levels(self) -> tuple[Real, Real]:
        """The height of the second plane's middle above the first's, and the width of both with their gap."""
        first, second = (plane.pair.design.face_width for plane in self.planes)
        return np.nan_to_num((first + second) / 2 + self._design.disc_gap), first + second + self._design.disc_gap

    def _key_checks(self) -> Iterator[Check]:
        if cam := self.keys.get("cam"):
            body, torque = (
                Body("cam", bore=read_bore(body_keys(cam, 0))),
                self._design.conditions.application_factor * self._torque,
            )
            printed = next((material for material in materials_of(self.keys)[:1] if material.is_printed), None)
            yield from (
                replace(check, subject=None) for check in key_checks(body, "the cam", self._levels[1], torque, printed)
            )

    def advisory_checks(self) -> list[Advisory]:
        return [*member_advisories(self.members(), always=True), Advisory("key", self._key_checks)]

    @property
    def _losses(self) -> Losses:
        def at_friction(friction: Real) -> list[Real]:
            return [plane.efficiency(friction) for plane in self.planes]

        friction = self._design.conditions.friction
        return Losses(self.drive, partial(at_friction, friction), at_friction, friction, "friction" not in self.keys)

    @property
    def _backlash(self) -> Real:
        designs = (plane.pair.design for plane in self.planes)
        return self.drive.output_backlash(
            [each.backlash / each.nominal.eccentricity / each.teeth[0] for each in designs]
        )

    def figures(self, columns: Collection[str]) -> Figures:
        asked = [name for name in (*_OF_THE_WORSE, "rated_torque") if name in columns]
        rows = [
            plane.figures(asked + (["flank_safety_1", "flank_safety_2"] if wants(columns, "flank_safety") else []))
            for plane in self.planes
        ]
        found = {
            f"{stem}_{2 * wheel + index + 1}": row.get(f"{stem}_{wheel + 1}", np.nan)
            for index, row in enumerate(rows)
            for wheel in (0, 1)
            for stem in _OF_WHEELS
        }
        found |= {name: worse(rows[0][name], rows[1][name]) for name, worse in _OF_THE_WORSE.items() if name in asked}
        if "rated_torque" in rows[0]:
            each = zip(rows, self.drive.meshes, strict=True)
            found["rated_torque"] = reduce(
                np.minimum, (row["rated_torque"] / self.drive.torque(mesh) for row, mesh in each)
            )
        return (
            found
            | self._losses.figures(columns)
            | {
                "eccentricity": self._design.nominal.eccentricity,
                "ring_diameter": 2 * reduce(np.maximum, (plane.pair.ring_radius for plane in self.planes)),
                "output_backlash": 60 * np.degrees(self._backlash),
            }
        )

    def as_stage(self, friction: Real) -> Stage:
        stages, rotors = [plane.pair.as_stage(friction) for plane in self.planes], []
        for index, (plane, (disc, ring, cam)) in enumerate(
            zip(self.planes, (stage.rotors for stage in stages), strict=True)
        ):
            level = index * self._levels[0]
            rotors += [disc._replace(part=plane.wheel_names[0], level=level), cam._replace(level=level)]
            # The turning of the output ring adds too little inertia to count.
            rotors.append(ring._replace(part=plane.wheel_names[1], level=level))
        efficiency = self._losses.figures(["efficiency"])["efficiency"]
        return Stage(self.drive.ratio, efficiency, self._backlash, rotors, stages[0].frame, assumed=stages[0].assumed)

    def fixes(self) -> list[Fix]:
        """Offer each plane's fixes for that plane alone, and those of the first for both as well."""
        first, second = self.keys["teeth"]
        found = [Fix({"teeth": [first, second + np.array([-1.0, 1.0])[second <= 2 :]]}, np.ones(2)[second <= 2 :])]
        known = families()[self.keys["type"]].keys() - {"teeth"}
        for index, plane in enumerate(self.planes):
            for fix in plane.pair.fixes():
                words = any(
                    isinstance(fix.changes[key], str | list)
                    for key in fix.changes
                    if key in OF_PLANES or key == "eccentricity"
                )
                if fix.changes.keys() <= known and not words:
                    other = {key: for_wheel(self.keys, key, 1 - index) for key in fix.changes if key in OF_PLANES[:5]}
                    alone = {key: [fix.changes[key], value][:: 1 - 2 * index] for key, value in other.items() if value}
                    found += [fix._replace(changes={**fix.changes, **alone}, cost=fix.cost + 0.1)] if alone else []
                    found += [] if index and not alone else [fix]
        return found

    def purposes(self) -> dict[str, Purpose]:
        outer = (plane.pair.purposes()["outer diameter"] for plane in self.planes)
        size = reduce(np.maximum, (purpose.value for purpose in outer))
        return {
            "ratio": Purpose(self.drive.ratio, "", KEEP_FUNCTION),
            "outer diameter": Purpose(size, "mm", KEEP_SIZE, 0.02, may_shrink=True),
        }

    def assembly(self, accuracy: Accuracy) -> Assembly:
        (level, width), (lobes, others) = map(float, self._levels), self.keys["teeth"]
        first, second = (plane.assembly(accuracy, width) for plane in self.planes)
        disc, ring, *cam = first.placements
        parts = {name: {**second.parts, **first.parts}[name] for name in WHEELS}
        placements = [
            disc._replace(joined="disc"),
            second.placements[0]._replace(joined="disc", spin=disc.spin, level=level),
            ring,
            second.placements[1]._replace(spin=second.placements[1].spin * others / lobes, level=level),
        ]
        if cam:
            parts["cam"] = first.parts["cam"]
            placements.append(cam[0]._replace(level=(width - parts["disc_1"].stations[-1]) / 2))
        whole = Assembly(parts, placements, [*first.meshes, *second.meshes])
        return replace(whole, datasheets=partial(self._datasheets, first, second), parts_list=list(self._items(whole)))

    def _items(self, whole: Assembly) -> Iterator[Item]:
        grades = [material.grade for material in materials_of(self.keys, len(WHEELS))] or [""] * len(WHEELS)
        yield Item("disc", 1, "made", "both discs, in one piece", grades[0])
        for name, grade in zip(WHEELS[2:], grades[2:], strict=True):
            part = whole.parts[name]
            yield from ([Item(name, 1, "made", "ring", grade)] if part.outline else [])
            yield from [pins_item(f"{name}_pins" if part.outline else name, part, "pin")] if part.pins else ()
        yield from ([Item("cam", 1, "made", "cam")] if "cam" in whole.parts else [])
        yield from (item for plane in self.planes for item in plane.pair.bearings())

    def _datasheets(self, *planes: Assembly) -> dict[str, Datasheet]:
        sheets = {name: sheet for plane in planes for name, sheet in plane.datasheets().items()}
        for name, other in zip(WHEELS[:2], WHEELS[1::-1], strict=True):
            widths = [plane.pair.design.face_width for plane in self.planes]
            sheets[name].notes[:0] = [
                *joint_notes(other, widths, float(self._design.disc_gap)),
                "Their first lobes are in line.",
            ]
        for sheet in sheets.values():
            sheet.entry = self.keys["name"]
        return sheets

    def close_up(self) -> tuple[complex, float]:
        return self.planes[0].close_up()

    def suspect_values(self) -> list[str]:
        return self.planes[0].pair.suspect_values()

    def notes(self) -> list[str]:
        sense = "same" if self.drive.ratio > 0 else "other"
        found = [f"ring_1 is held, the cam drives, and ring_2 follows in the {sense} sense", *self._losses.notes()]
        if self._torque > 0:
            output = self._torque * np.abs(self.drive.ratio)
            found.append(f"both rings carry about the whole output torque, which without losses is {output:.4g} N·m")
        return [
            *found,
            "the disc is not balanced, and its two meshes tilt it; give it a bearing in each plane",
            *estimate_notes(self.keys),
        ]

    def making_notes(self) -> list[str]:
        rub = [] if self._design.disc_gap else ["with no disc_gap, the rings rub on each other and on the disc's faces"]
        return [*self.planes[0].pair.making_notes(), *rub]

    def unchecked(self) -> list[str]:
        return self.planes[0].unchecked()

    def charts(self) -> list[Chart]:
        return [self._losses.chart()]
