"""A stepped or a Wolfrom set, as the stages see it: its meshes, and what only the whole set has."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from gearwright.families.involute.fixes import outer_size, tooth_size
from gearwright.families.involute.mesh_set import MeshSet
from gearwright.families.planetary.checks import surplus_backlash
from gearwright.families.shared.members import of_mesh
from gearwright.families.stepped import sheets
from gearwright.families.stepped.fixes import stepped_fixes
from gearwright.families.stepped.reading import read_layout, read_set
from gearwright.fixes.values import KEEP_CENTERS, KEEP_FUNCTION, KEEP_SIZE
from gearwright.gears.involute.shifts import MAX_SHIFT
from gearwright.gears.losses import Losses
from gearwright.gears.planetary.layout import spacing_checks
from gearwright.gears.planetary.stepped import STEPS, SteppedLayout, plane_of
from gearwright.gears.planetary.stepped_shifts import COSTS, GivenSteppedSet, Shifts, choose_shifts, shifts_like
from gearwright.gears.planetary.timing_chart import timing_chart
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Analysis, Figures, Fix, Prefilter, Purpose
from gearwright.model.assembly import Assembly, Placement
from gearwright.model.charts import Chart
from gearwright.model.checks import Check, Precondition, existence
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.model.rules import aims_of
from gearwright.model.sheets import Datasheet, Table
from gearwright.model.stage import Stage
from gearwright.model.timing import with_marks
from gearwright.numerics.arrays import Real

__all__ = ["SteppedSet"]

_FRICTION = 0.1


def _missed(keys: Keys, given: GivenSteppedSet, at: Shifts) -> tuple[Real, Real]:
    """Return how badly each plane misses its limits at these shifts."""
    tried = SteppedSet(keys, given, at)
    second = tried.gears[-1].name
    missed: list[Real] = [0.0, 0.0]
    for name, mesh in tried.meshes.items():
        missed[name == second] = missed[name == second] + COSTS["error"] * (existence(mesh.preconditions()) < 0)
    # No shift makes the planets alike.
    for check in (check for check in aims_of(keys)[0].checks(tried) if check.name != "assembly" and not check.waived):
        plane = check.member == second or check.subject == STEPS[1]
        for severity in check.severities:
            margin = np.fmax(check.margin(severity), -10)
            # A shift at which the planets only just miss each other is no cure.
            cost = COSTS["fail" if check.name == "planet_spacing" else severity]
            missed[plane] = missed[plane] + cost * np.where(margin < 0, 1 - 2 * margin, 0)
    return missed[0], missed[1]


def _turns(layout: SteppedLayout) -> Precondition:
    message = "the output cannot turn, since both rings have the same ratio to their steps; change one count"
    return Precondition(np.where(np.isfinite(layout.drive.ratio), 1.0, -1.0)[()], lambda: message)


class SteppedSet(MeshSet):
    """An entry of ``type: stepped_planetary`` or ``wolfrom``. ``at`` fixes its centre distance and its shifts."""

    def __init__(
        self, keys: Keys, given: GivenSteppedSet | None = None, at: Shifts | None = None, *, final: bool = False
    ) -> None:
        self.given = given = given or read_set(keys)
        self.layout, self.at = given.layout, at or choose_shifts(given, partial(_missed, keys))
        chosen = [name for name in self.layout.teeth if name not in given.shifts]
        super().__init__(
            keys, given.meshes(self.at), given.duties, self.layout.drive, self.layout.planets, chosen, final=final
        )
        self._steps = self.gears[0].round_sides[1], self.gears[-1].round_sides[0]

    def _final(self) -> MeshSet:
        return SteppedSet(self.keys, self.given, self.at, final=True)

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        layout = read_layout(keys)
        known = {f"teeth_{k}": teeth for k, teeth in enumerate(layout.teeth.values(), 1)}
        known |= {"ratio": np.abs(layout.drive.ratio), "planets": layout.planets, "planet_variants": layout.variants}
        return Prefilter([_turns(layout)], list(layout.assembly_checks()), known)

    def preconditions(self) -> list[Precondition]:
        def explain() -> str:
            each = ", ".join(f"{np.abs(mesh.reference_center_distance):.3f} mm in {mesh.name}" for mesh in self.gears)
            return f"no shifts within ±{MAX_SHIFT:g} give all meshes one centre distance: unshifted, it is {each}"

        largest = reduce(np.maximum, (np.abs(wheel.shift) for wheel in self.wheels.values()))
        return [_turns(self.layout), Precondition(MAX_SHIFT + 1e-9 - largest, explain), *super().preconditions()]

    @property
    def _planet_gaps(self) -> list[Real]:
        apart = 2 * self.at.distance * np.sin(np.pi / self.layout.planets)
        return [np.where(self.layout.planets > 1, apart - 2 * step.tip_radius, np.nan)[()] for step in self._steps]

    def checks(self) -> list[Check]:
        found = list(self.layout.assembly_checks())
        for name, gap in zip(STEPS, self._planet_gaps, strict=True):
            found += spacing_checks(name, self.layout.planets, gap, self.wheels[name].rack.module)
        found += self.wheels["sun"].body.hub_check(
            "the planets' second steps", self.at.distance - self._steps[1].tip_radius
        )
        for mesh in self.gears:
            if np.any(mesh.asked_backlash) and all(wheel.name in self.given.shifts for wheel in mesh.wheels):
                found.append(of_mesh(surplus_backlash(mesh), mesh.name))
        return found + super().checks()

    @property
    def _losses(self) -> Losses:
        def at_friction(friction: Real) -> Sequence[Real]:
            return [mesh.efficiency_at(friction) for mesh in self.meshes.values()]

        if (given := self.keys.get("friction")) is None and self.wheels["sun"].material:
            return Losses(
                self.drive, lambda: [mesh.efficiency(np.nan) for mesh in self.meshes.values()], at_friction, np.nan
            )
        friction = number(_FRICTION if given is None else given)
        return Losses(self.drive, partial(at_friction, friction), at_friction, friction, given is None)

    def figures(self, columns: Collection[str]) -> Figures:
        roots = [-2 * mesh.round_sides[1].profile.root_radius for mesh in self.gears[1:]]
        play = self.drive.output_backlash([mesh.backlash / mesh.first.working_radius for mesh in self.gears])
        return (
            super().figures(columns)
            | self._losses.figures(columns)
            | {
                "planets": self.layout.planets,
                "planet_gap": reduce(np.minimum, self._planet_gaps),
                "planet_variants": self.layout.variants,
                "ring_diameter": reduce(np.maximum, roots),
                "output_backlash": 60 * np.degrees(play),
            }
        )

    @property
    def _second_level(self) -> Real:
        widths = self.gears[0].face_width + self.gears[-1].face_width
        return np.nan_to_num(widths / 2 + np.nan_to_num(number(self.keys.get("plane_gap"))))

    def as_stage(self, friction: Real) -> Stage:
        stage = super().as_stage(friction)
        rotors = [rotor._replace(level=plane_of(rotor.part) * self._second_level) for rotor in stage.rotors]
        return stage._replace(rotors=rotors, efficiency=self._losses.figures(["efficiency"])["efficiency"])

    def fixes(self) -> list[Fix]:
        return list(stepped_fixes(self.keys, self.given, list(self.wheels.values())))

    def changed(self, changes: Keys) -> Analysis:
        given = read_set(keys := {**self.keys, **changes})
        return SteppedSet(keys, given, shifts_like(given, partial(_missed, keys), self.given, self.at))

    def purposes(self) -> dict[str, Purpose]:
        sizes = [outer_size(mesh) for mesh in self.gears[1:]]
        return {
            "ratio": Purpose(self.drive.ratio, "", KEEP_FUNCTION),
            "number of planets": Purpose(self.layout.planets, "", 0.0),
            "centre distance": Purpose(
                self.at.distance, "mm", KEEP_SIZE if self.given.rule.fixed_centers else KEEP_CENTERS
            ),
            "outer diameter": sizes[-1]._replace(value=reduce(np.maximum, (size.value for size in sizes))),
        } | tooth_size(self.gears[0])

    @property
    def _is_one_wheel(self) -> bool:
        """Whether both steps have the same teeth, and every planet has them in line."""
        return bool(self.given.is_plain and self.at.first == self.at.second and self.layout.variants == 1)

    def notes(self) -> list[str]:
        own = sheets.notes(self.keys, self.given, self.at, is_one_wheel=self._is_one_wheel)
        return [*own, *super().notes()]

    def _efficiency_notes(self) -> Iterator[str]:
        return self._losses.notes()

    def making_notes(self) -> list[str]:
        rub = "with no plane_gap, the wheels of one plane rub on the faces of the other's"
        cut = (
            "a hob or a grinding wheel needs room to run out beside the larger step; print, shape or erode the planets"
        )
        return [
            *super().making_notes(),
            *([rub] if not self.keys.get("plane_gap") else []),
            *([cut] if not self._is_one_wheel else []),
        ]

    def unchecked(self) -> list[str]:
        return [*super().unchecked(), "tilting of the planets", "their bearings"]

    def _placements(self) -> list[Placement]:
        level, rack = float(self._second_level), self.wheels[STEPS[0]].rack
        # The helix of a plain planet runs on through both planes.
        lead = self.wheels[STEPS[0]].hand * level * np.tan(rack.helix) / self._steps[0].profile.radius
        return self.layout.placements(float(self.at.distance), level, float(lead) * self._is_one_wheel)

    def assembly(self, accuracy: Accuracy) -> Assembly:
        whole = super().assembly(accuracy)
        timed = () if self._is_one_wheel or self.keys.get("marks") is False else STEPS
        marked = {
            name: replace(whole.parts[name], finish=whole.parts[name].finish._replace(marked=True)) for name in timed
        }
        return with_marks(replace(whole, parts={**whole.parts, **marked}), on_x=STEPS)

    def _datasheets(self) -> dict[str, Datasheet]:
        found = super()._datasheets()
        for name in STEPS:
            found[name].notes[:0] = sheets.step_notes(
                self.layout,
                name,
                [self.gears[0].face_width, self.gears[-1].face_width],
                self.keys.get("plane_gap") or 0,
                self.gears[-1].first.working_radius,
            )
        return found

    def close_up(self) -> tuple[complex, float]:
        return complex(self.at.distance), float(1.35 * max(step.tip_radius for step in self._steps))

    def tables(self) -> list[Table]:
        return [] if self._is_one_wheel else [sheets.planet_table(self.layout, float(self.at.distance))]

    def overviews(self) -> list[Chart]:
        tips = [float(side.tip_radius) for side in (self.gears[0].round_sides[0], *self._steps)]
        pitch = 2 * np.pi / float(self.layout.teeth[STEPS[0]])
        return [] if self._is_one_wheel else [timing_chart(self.layout.timing, float(self.at.distance), tips, pitch)]

    def charts(self) -> list[Chart]:
        return [self._losses.chart()]
