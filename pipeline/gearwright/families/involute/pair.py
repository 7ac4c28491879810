"""An involute pair: one mesh whose shifts may have to be chosen, and which may need a fallback or a fix."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from gearwright.families.involute import diagnosis, fixes
from gearwright.families.involute.choices import balance_note, beyond, strength_gained
from gearwright.families.involute.idlers import IdlerChain
from gearwright.families.involute.key_rules import given_shifts, has_idlers, measured_spans
from gearwright.families.involute.mesh_analysis import MeshAnalysis, section_notes
from gearwright.families.involute.reading import GivenPair, read_pair
from gearwright.fixes.values import KEEP_CENTERS, KEEP_FUNCTION, KEEP_SIZE
from gearwright.gears.involute.charts import blocking_contour
from gearwright.gears.involute.checks import backlash_slack
from gearwright.gears.involute.contact.choice import corrected, optimised
from gearwright.gears.involute.correction_sheet import choice_notes
from gearwright.gears.involute.figures import tooth_figures
from gearwright.gears.involute.mesh import ROUNDING, InvoluteMesh
from gearwright.gears.involute.preconditions import tooth_preconditions
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.shifts import MAX_SHIFT, ShiftLine, ShiftRule, balanced_start, choose_shifts
from gearwright.gears.involute.stage import drive_stage, pair_choices, rack_stage
from gearwright.gears.kinematics import Drive
from gearwright.gears.shaft_key import key_checks
from gearwright.model.analysis import Advisory, Analysis, Fix, Prefilter, Purpose
from gearwright.model.charts import Chart
from gearwright.model.checks import Check, Precondition, existence, least, margins, stacked
from gearwright.model.region import admissible
from gearwright.model.results import Keys
from gearwright.model.rules import Aim, aims_of, with_limits
from gearwright.model.stage import Stage, ToothChoices
from gearwright.numerics.arrays import Flag, Point, Real, Reals, only_where, shape_of

__all__ = ["InvolutePair"]


def _choose(keys: Keys, given: GivenPair) -> InvoluteMesh:
    """Choose the shifts by the same checks that give the verdict."""
    kind = ShiftRule(given.rule.kind)

    def judge(mesh: InvoluteMesh, duty: Duty, aim: Aim) -> Reals:
        pair = InvolutePair(keys, GivenPair(mesh, kind, duty), mesh)
        return stacked(margins(pair.preconditions(), aim.checks(pair), aim.severity), shape_of(mesh, duty))

    judges = [partial(judge, aim=aim) for aim in aims_of(keys, free_sum=given.rule.free_sum)]
    return choose_shifts(given.mesh, given.rule, judges, given.duty)


def _measured_shifts(keys: Keys, mesh: InvoluteMesh) -> Iterator[Precondition]:
    def explain(label: str, shift: Real) -> str:
        return f"measured_span gives the {label} a shift of {shift:.2f}, so it is not of such a wheel"

    for wheel, span in zip(mesh.wheels, measured_spans(keys), strict=True):
        if span is not None:
            yield Precondition(MAX_SHIFT - np.abs(wheel.shift), partial(explain, wheel.label, wheel.shift))


def _with_roundings(mesh: InvoluteMesh, where: Flag, radii: Sequence[Real]) -> InvoluteMesh:
    each = zip(mesh.wheels, radii, strict=True)
    return mesh.with_each(
        "rack", *(replace(w.rack, fallback_root_radius=np.where(where, r, np.nan)[()]) for w, r in each)
    )


class InvolutePair(MeshAnalysis):
    """An entry of ``type: involute``. With a ``mesh``, it is judged at that mesh's shifts and chooses none."""

    def __init__(
        self, keys: Keys, given: GivenPair | None = None, mesh: InvoluteMesh | None = None, *, final: bool = False
    ) -> None:
        self.given = given or read_pair(keys)
        chosen = {"given": (), "first": ["wheel_2"], "second": ["wheel_1"]}.get(self.given.rule.kind, self.wheel_names)
        duties = [self.given.duty]
        meshes = corrected([mesh or _choose(keys, self.given)], duties)
        super().__init__(keys, (optimised(meshes, duties) if final else meshes)[0], duties[0], chosen, final=final)

    @classmethod
    def of(cls, keys: Keys) -> Analysis:
        return IdlerChain(keys) if has_idlers(keys) else cls(keys)

    def at(self, mesh: InvoluteMesh) -> "InvolutePair":
        """Return the same pair with another mesh."""
        return InvolutePair(self.keys, self.given, mesh)

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        mesh, rule, _ = read_pair(keys)
        preconditions, known = (
            [*tooth_preconditions(mesh), *_measured_shifts(keys, mesh)],
            tooth_figures(mesh).as_columns(),
        )
        if rule.kind != "given" and mesh.kind != "rack" and not rule.free_sum:
            line = ShiftLine.of(mesh, rule)
            # A search shows no message, so this needs none. It is NaN where the centre distance is.
            preconditions.append(
                Precondition(2 * MAX_SHIFT + 1e-6 - np.abs(line.shift_sum + 0 * line.center_distance), str)
            )
            known |= {"center_distance": np.abs(line.center_distance), "shift_sum": line.shift_sum}
        return Prefilter(preconditions, (), known)

    def _shift_preconditions(self) -> list[Precondition]:
        meshes, *of_wheels = super()._shift_preconditions()
        found = [meshes, *self.given.rule.preconditions(self.mesh), *of_wheels]
        if self.given.rule.fixed_centers and not any(wheel.existing for wheel in self.mesh.wheels):
            explain = partial(diagnosis.at_fixed_centers, self.given, self.at)
            found = [replace(each, explain=partial(explain, each)) for each in found]
        return [*_measured_shifts(self.keys, self.given.mesh), *found]

    def _key_checks(self) -> Iterator[Check]:
        mesh, torque = self.mesh, self.duty.highest_torque
        for wheel in mesh.delivered:
            own = torque * np.abs(wheel.teeth) / mesh.teeth[0]
            yield from key_checks(
                wheel.body, f"the {wheel.label}", mesh.width_of(wheel) + wheel.body.hub_length, own, wheel.material
            )

    def advisory_checks(self) -> list[Advisory]:
        return [*self.tooth_advisories(), Advisory("key", self._key_checks, shift_may_mend=False)]

    def _thinned(self) -> InvoluteMesh | None:
        """Thin the teeth where given shifts jam at the centre distance by no more than their rounding."""
        mesh, waived = self.mesh, "backlash" in (self.keys.get("waive") or ())
        if not mesh.backlash_follows or mesh.has_fits or waived or all(wheel.existing for wheel in mesh.wheels):
            return None
        rounded = (mesh.backlash < -backlash_slack(mesh)) & (mesh.backlash > -ROUNDING * mesh.rack.module)
        return replace(mesh, rounded_shifts=rounded) if np.any(rounded) else None

    def _interferes(self, mesh: InvoluteMesh) -> Flag:
        checks = with_limits(self.keys, self.at(mesh).checks())
        return least(check.margin("fail") for check in checks if check.name == "interference" and not check.waived) < 0

    def _smaller_fillets(self, mesh: InvoluteMesh) -> InvoluteMesh | None:
        """Take a smaller rounding of the tool where the pair fails because its tips run into the standard fillet."""
        racks, rule = [wheel.rack for wheel in mesh.wheels], self.given.rule
        radii = [rack.rounding_clear_of(mate.addendum) for rack, mate in zip(racks, racks[::-1], strict=True)]
        if not np.any(possible := ~np.isnan(np.fmin(radii[0], radii[1]))):
            return None
        if not np.any(failing := possible & (admissible(self.at(mesh)) < 0)):
            return None

        def chosen(given: GivenPair) -> Point:
            x1, x2 = _choose(self.keys, given).shifts
            return x1 + 1j * x2  # `only_where` gives one array, so the two shifts travel as one complex number

        shifts: Point = mesh.shifts[0] + 1j * mesh.shifts[1]
        if rule.kind != "given":
            eased = self.given._replace(mesh=_with_roundings(self.given.mesh, failing, radii))
            shifts = only_where(failing, chosen, eased, otherwise=shifts)

        def moved(where: Flag) -> InvoluteMesh:
            x1, x2 = (
                np.where(where, new, old)[()] for new, old in zip((shifts.real, shifts.imag), mesh.shifts, strict=True)
            )
            follows = np.logical_and(where, not rule.fixed_centers)
            return mesh.shifted(x1, x2, np.where(follows, mesh.center_distance_for(x1 + x2), mesh.center_distance)[()])

        clear = np.logical_not(self._interferes(_with_roundings(moved(failing), failing, radii)))
        cured = failing & self._interferes(moved(failing)) & clear
        return _with_roundings(moved(cured), cured, radii) if np.any(cured) else None

    def with_fallbacks(self) -> Analysis:
        thinned = self._thinned()
        rounded = self._smaller_fillets(thinned or self.mesh)
        if not (mesh := rounded or thinned):
            return self
        pair = self.at(mesh)
        applied = {"a smaller root_radius": rounded, "teeth thinned for the rounding of their shifts": thinned}
        pair.fallbacks = tuple(words for words, each in applied.items() if each)
        return pair

    def refined(self) -> Analysis:
        if not self.duty.wants_contact or shape_of(self.mesh, self.duty) or existence(self.preconditions()) < 0:
            return self
        pair = InvolutePair(self.keys, self.given, self.mesh, final=True)
        pair.fallbacks = self.fallbacks
        return pair

    def as_stage(self, friction: Real) -> Stage:
        if self.mesh.kind == "rack":
            return rack_stage(self.mesh, self.efficiency(friction))
        return drive_stage([self.mesh], Drive([self.mesh], "input", "output"), [self.efficiency(friction)])

    @classmethod
    def tooth_choices(cls, keys: Keys) -> ToothChoices:
        return pair_choices(internal=keys["mate"] == "internal")

    def fixes(self) -> list[Fix]:
        return [
            *diagnosis.likely_slips(self.keys, self.given),
            *fixes.pair_fixes(self.keys, self.mesh, self.given.rule, self.duty),
        ]

    def changed(self, changes: Keys) -> Analysis:
        # Choosing the sum anew for each copy would take seconds.
        kept = {"shift_sum": np.nan_to_num(np.round(self.mesh.shift_sum, 6))} if self.given.rule.free_sum else {}
        given = read_pair(keys := {**self.keys, **kept, **changes}, [wheel.label for wheel in self.mesh.wheels])
        return InvolutePair(keys, given._replace(rule=replace(given.rule, coarse=True))).with_fallbacks()

    def objection(self, changed: "InvolutePair") -> Real:
        allowed = fixes.may_replace(self.mesh, changed.mesh, given_shifts(self.keys), given_shifts(changed.keys))
        return np.where(allowed, 0.0, np.inf)

    def purposes(self) -> dict[str, Purpose]:
        mesh, module = self.mesh, self.mesh.rack.module
        if mesh.alone:
            return {
                "number of teeth": Purpose(mesh.teeth[0], "", KEEP_FUNCTION),
                "module": Purpose(module, "mm", KEEP_FUNCTION),
                "outer diameter": fixes.outer_size(mesh),
            }
        if mesh.kind == "rack":
            length = np.pi * mesh.rack.transverse_module * mesh.teeth[1]
            motion = {"travel per turn": Purpose(2 * np.pi * mesh.first.profile.radius, "mm", KEEP_FUNCTION)}
            motion["rack's length"] = Purpose(length, "mm", KEEP_FUNCTION, may_grow=True)
        else:
            motion = {"ratio": Purpose(1 / np.abs(mesh.inverse_ratio), "", KEEP_FUNCTION)}
        centers = Purpose(
            np.abs(mesh.center_distance), "mm", KEEP_SIZE if self.given.rule.fixed_centers else KEEP_CENTERS
        )
        return motion | {"centre distance": centers, "outer diameter": fixes.outer_size(mesh)} | fixes.tooth_size(mesh)

    def diagnosis(self) -> str:
        if self.given.rule.kind == "given" or any(wheel.existing for wheel in self.mesh.wheels):
            return ""
        return diagnosis.of_shifts(self.given, self.at)

    def suspect_values(self) -> list[str]:
        return [*map(diagnosis.as_note, diagnosis.likely_slips(self.keys, self.given)), *super().suspect_values()]

    def _choice_notes(self) -> Iterator[str]:
        """Say where "auto" has left the balanced shifts for the sake of strength."""
        mesh, rule = self.mesh, self.given.rule
        if not self.loaded or rule.kind != "auto" or (mesh.kind == "rack" and rule.fixed_centers):
            return
        line = ShiftLine.of(mesh, rule)
        start = balanced_start(line)
        moved = not np.isclose(start, mesh.shifts[0]) or (rule.free_sum and mesh.shift_sum)
        if not moved or not (causes := strength_gained(self.at(line.at(start)), self)):
            return
        first = beyond(mesh.shifts[0], start)
        these: dict[str, Any] = {"shift": first if mesh.alone else [first, "auto"]}
        others: dict[str, Any] = {"shift": 0 if mesh.alone else "balanced"}
        if rule.free_sum:
            these["shift_sum"], others["shift_sum"] = beyond(mesh.shift_sum, 0), 0
        yield balance_note(causes, these, others)

    def _rack_notes(self) -> Iterator[str]:
        duty, radius = self.duty, self.mesh.first.profile.radius
        if duty.torque_from == "force":
            speed = f" at {duty.speed:,.5g} rpm" if duty.speed > 0 else ""
            yield f"the pinion carries {duty.torque:.4g} N·m{speed}; each N·m is {1000 / radius:.4g} N on the rack"

    def notes(self) -> list[str]:
        notes = [*super().notes(), *self._choice_notes(), *self._rack_notes(), *section_notes(self.keys)]
        notes += choice_notes(self.mesh.delivered)
        each = zip(self.mesh.wheels, measured_spans(self.keys), given_shifts(self.keys), strict=True)
        for wheel, span, shift in (one for one in each if one[0].keeps_tips and not one[0].is_rack):
            if span is None and not shift:
                notes.append(
                    f"the existing {wheel.label} is assumed unshifted and unthinned; give its shift, or "
                    "its measured_span"
                )
            elif span is not None and np.isnan(wheel.tip_diameter):
                notes.append(
                    f"the existing {wheel.label}'s tip diameter is assumed to follow from its shift as "
                    "cut; a thinned or "
                    "worn wheel's is larger, so give the tip_diameter that you measure"
                )
        return notes

    def _shift_charts(self) -> list[Chart]:
        return (
            []
            if self.mesh.kind == "rack"
            else [blocking_contour(self.mesh, partial(MeshAnalysis, self.keys, duty=self.duty))]
        )
