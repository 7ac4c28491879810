"""The table of what one stage may be: for each choice of teeth and of module, about how wide it must then be.

The table is made under one likely load. It only ranks the candidates, whose widths are then found exactly.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gearwright.families.involute.reading import read_racks
from gearwright.families.train.plans import Plan, scaled
from gearwright.families.train.sizing.judging import NO_GEOMETRY, NamedLimit, analysed, limits_of
from gearwright.model.analysis import analyse
from gearwright.model.registry import analysis_class
from gearwright.model.results import Keys
from gearwright.model.stage import Stage, ToothChoices
from gearwright.numerics.arrays import Indices, Real, Reals, take
from gearwright.standards.sizes import FIRST_MODULES

__all__ = ["NoSizeError", "StageOptions", "choices_of", "options_of", "widths_allowed"]

# In diameters of the pinion. The table is calculated at these two and at their geometric mean.
_NARROWEST, _WIDEST = 0.4, 1.0
_WIDTHS = np.geomspace(_NARROWEST, _WIDEST, 3)
# The table may be this much too pessimistic, so a candidate that needs this much more than the widest face stays in.
_DOUBT = 1.06
# The width grows a little faster than the torque, since a wider face carries less evenly.
_WITH_THE_TORQUE = 1.15
# Some choices are tried with every module, to find the few modules that are worth trying with each of the others.
_PROBES, _MODULES_TRIED, _MODULES_OF_GIVEN_TEETH = 80, 4, 7
_OF_THE_LOAD = ("pitting", "bending", "peak")


class NoSizeError(Exception):
    """No size lets a stage pass. The message says what stands in the way."""


def widths_allowed(diameter: Real) -> tuple[Real, Real]:
    """Return the least and the greatest face width, in whole mm, for a pinion of this diameter."""
    return np.ceil(_NARROWEST * diameter - 1e-9), np.floor(_WIDEST * diameter + 1e-9)


@dataclass(frozen=True, eq=False)
class StageOptions:
    """Arrays with a row for each choice of teeth, and a column for each module. A given width counts as 1."""

    plan: Plan
    choices: ToothChoices
    behind: Reals  # the ratio before the stage, for which each row was calculated
    module: Reals
    narrowest: Reals
    widest: Reals
    needed: Reals  # the least width that carries the load; infinite where no width passes
    cost_at_0: Reals
    cost_per_mm: Reals
    stage: Stage  # at a middling width
    tolerated: frozenset[NamedLimit] = frozenset()  # warnings that no size avoids

    def width(self, index: Any, behind: Real) -> Reals:
        """Estimate the width of the options at an index, behind these ratios. It is infinite where none passes."""
        rows = index[0] if isinstance(index, tuple) else index[:, None]
        needed = self.needed[index] * (behind / self.behind[rows]) ** _WITH_THE_TORQUE
        widest = self.widest[index]
        return np.where(needed <= _DOUBT * widest, np.clip(needed, self.narrowest[index], widest), np.inf)

    def cost(self, index: Any, behind: Real) -> Reals:
        width = self.width(index, behind)
        return np.where(np.isinf(width), np.inf, self.cost_at_0[index] + self.cost_per_mm[index] * width)

    def least_cost(self, rows: Indices, behind: Reals) -> Reals:
        least: Reals = self.cost(rows, behind[:, None]).min(axis=1)
        return least

    def values(self, rows: Any, columns: Any) -> dict[str, Any]:
        """Return the teeth and the module of these options, as far as they are chosen."""
        return _values(self.plan, [teeth[rows] for teeth in self.choices.teeth], self.module[rows, columns])

    def only(self, rows: Any, columns: Indices | None = None) -> "StageOptions":
        index = rows if columns is None else (np.arange(len(self.behind))[rows][:, None], columns[rows])
        tables = ("module", "narrowest", "widest", "needed", "cost_at_0", "cost_per_mm", "stage")
        return replace(
            self, choices=take(self.choices, rows, self.behind.shape), behind=self.behind[rows],
            **{name: take(getattr(self, name), index, self.needed.shape) for name in tables},
        )  # fmt: skip


def _values(plan: Plan, teeth: list[Reals], module: Reals) -> dict[str, Any]:
    return {key: value for key, value in (("teeth", teeth), ("module", module)) if key in plan.open}


def choices_of(plan: Plan) -> ToothChoices:
    """Return the teeth that a stage may have, by rising ratio. Given teeth are its one choice."""
    if "teeth" in plan.open:
        choices: ToothChoices = analysis_class(plan.keys["type"]).tooth_choices(plan.keys)
        rising: ToothChoices = take(choices, np.argsort(choices.ratio, kind="stable"), choices.ratio.shape)
        return rising
    counts = plan.rules.tooth_counts(plan.keys)[: 1 if plan.keys.get("mate") == "rack" else None]
    ratio = np.abs(analyse(plan.keys).as_stage(plan.friction).ratio)
    return ToothChoices([], np.array([ratio]), np.array([min(counts) + 0.0]), np.ones(1))


def _heavier(load: Keys, factor: Real) -> Keys:
    """Return a load with every torque this many times as large, at the same speeds."""
    bins = (
        {"load_spectrum": [_heavier(each, factor) for each in load["load_spectrum"]]} if "load_spectrum" in load else {}
    )
    return {key: value * factor if key.endswith("torque") else value for key, value in load.items()} | bins


def _needed_share(reserves: Reals) -> Reals:
    """Return the width, in pinion diameters, at which reserves that are known at ``_WIDTHS`` fall to 0."""
    narrow, middle, wide = np.moveaxis(np.log1p(np.clip(reserves, -0.99, 1e3)), -1, 0)
    slope = np.maximum(np.where(middle >= 0, middle - narrow, wide - middle) / np.log(_WIDTHS[1] / _WIDTHS[0]), 0.05)
    share: Reals = _WIDTHS[1] * np.exp(-middle / slope)
    return share


def _unavoidable(plan: Plan, missed: dict[NamedLimit, Any]) -> frozenset[NamedLimit]:
    """Return the warnings of the size that misses the fewest limits, and those of its strength last of all."""

    def weight(name: str, severity: str) -> float:
        return 1e6 if name == NO_GEOMETRY else 1e3 if severity == "fail" else 30 if name in _OF_THE_LOAD else 1

    best = np.argmin(sum(weight(*limit) * where for limit, where in missed.items()))
    left = [limit for limit, where in missed.items() if where.flat[best]]
    if failed := [name for name, severity in left if severity == "fail"]:
        cause = "has no such geometry" if NO_GEOMETRY in failed else f"still fails {' and '.join(failed)}"
        raise NoSizeError(f"no size that may be chosen lets stage {plan.number} pass: the best {cause}")
    return frozenset(left)


def _table(
    plan: Plan, choices: ToothChoices, behind: Reals, module: Reals, load: Keys, *, tolerant: bool
) -> StageOptions:
    """Calculate these choices with these modules. A ``tolerant`` table puts up with unavoidable warnings."""
    values = _values(plan, [teeth[:, None, None] for teeth in choices.teeth], module[..., None])
    stretch = read_racks({**plan.keys, **values}, 1)[0].transverse_module
    diameter = np.broadcast_to(choices.pinion[:, None, None] * stretch, (*module.shape, 1))
    own_load, shape = scaled(load, behind[:, None, None]), (*module.shape, len(_WIDTHS))
    if "face_width" in plan.open:
        values["face_width"], bounds = diameter * _WIDTHS, widths_allowed(diameter[..., 0])
    else:
        # A lighter load stands in for a wider face.
        diameter, bounds = np.full(diameter.shape, 1 / _WIDTHS[1]), (np.ones(module.shape), np.ones(module.shape))
        own_load = dict(_heavier(own_load, _WIDTHS[1] / _WIDTHS))
    analysis = analysed(plan, values, own_load)
    later = ("play", "backlash") if "backlash" in plan.open else ()
    limits = [(limit, np.broadcast_to(margin, shape)) for limit, margin in limits_of(analysis) if limit[0] not in later]

    tolerated: frozenset[NamedLimit] = frozenset()
    if tolerant:
        missed: dict[NamedLimit, Any] = {}
        for limit, margin in limits:
            missed[limit] = (
                missed.get(limit, False) | (margin < 0)[..., slice(None) if "face_width" in plan.open else 1]
            )
        tolerated = _unavoidable(plan, missed)
    reserves, sound = np.full(shape, np.inf), np.ones(shape, dtype=bool)
    for margin in (margin for limit, margin in limits if limit not in tolerated):
        rises = (margin[..., 1] > margin[..., 0] + 0.01 * np.abs(1 + margin[..., 0]))[..., None]
        reserves, sound = np.where(rises, np.minimum(reserves, margin), reserves), sound & (rises | (margin >= 0))
    possible = sound.any(axis=-1) & (bounds[0] <= bounds[1])
    needed = np.where(possible, _needed_share(reserves) * diameter[..., 0], np.inf)

    stage = analysis.as_stage(plan.friction)
    teeth = sum(choices.teeth, np.zeros(1))[:, None, None]
    costs = np.broadcast_to(stage.mass if plan.is_rated else teeth, shape)
    per_mm = (costs[..., 2] - costs[..., 0]) / ((_WIDEST - _NARROWEST) * diameter[..., 0])
    at_0 = costs[..., 2] - per_mm * _WIDEST * diameter[..., 0]
    middling = take(stage, (..., 1), shape)
    narrowest, widest = map(np.asarray, bounds)
    return StageOptions(plan, choices, behind, module, narrowest, widest, needed, at_0, per_mm, middling, tolerated)


def _given(plan: Plan, choices: ToothChoices, behind: Reals, load: Keys) -> StageOptions:
    """Return the one option of a stage that leaves nothing open. It is judged only with the whole train."""
    stage, one = analyse(plan.loaded(scaled(load, float(behind[0])))).as_stage(plan.friction), np.ones((1, 1))
    return StageOptions(plan, choices, behind, one, one, one, 0 * one, 0 * one, 0 * one, stage)


def _first_passing(table: StageOptions, reach: float = 1.0) -> Indices:
    """Return each row's first column that passes with ``reach`` times its widest face, or −1."""
    passing = table.needed <= reach * table.widest
    return np.where(passing.any(axis=1), passing.argmax(axis=1), -1)


def _windows(first: Indices, count: int, among: int) -> Indices:
    return np.clip(first, 0, max(among - count, 0))[:, None] + np.arange(min(count, among))


def options_of(plan: Plan, choices: ToothChoices, behind: Reals, load: Keys) -> StageOptions:
    """Return the options of a stage that may pass. ``behind`` is the likely ratio before it, for each choice."""
    if not plan.open:
        return _given(plan, choices, behind, load)
    modules, count = np.array(FIRST_MODULES if "module" in plan.open else [1], dtype=float), len(behind)

    def table(rows: Indices, module: Reals, *, tolerant: bool = False) -> StageOptions:
        module = np.broadcast_to(module, (len(rows), module.shape[-1]))
        return _table(plan, take(choices, rows, (count,)), behind[rows], module, load, tolerant=tolerant)

    every, found = np.arange(count), None
    # At a given centre distance, one choice's module says nothing of its neighbour's.
    if count > _PROBES and len(modules) > 1 and "center_distance" not in plan.keys:
        probes = np.linspace(0, count - 1, _PROBES).astype(int)
        first = _first_passing(table(probes, modules))
        if len(probes := probes[first >= 0]):
            places = np.log(choices.ratio) + 2j * np.log(choices.pinion)
            nearest = np.abs(places[:, None] - places[probes]).argmin(axis=1)
            likely = modules[first[first >= 0]][nearest] * choices.pinion[probes][nearest] / choices.pinion
            smallest = np.abs(np.log(likely[:, None] / modules)).argmin(axis=1) - 1
            found = table(every, modules[_windows(smallest, _MODULES_TRIED, len(modules))])
    if found is None:
        found = table(every, modules, tolerant=True)
        tried = _MODULES_TRIED if count > 1 else _MODULES_OF_GIVEN_TEETH
        found = found.only(every, _windows(_first_passing(found, reach=1.6), tried, len(modules)))
    return found.only(np.isfinite(found.needed).any(axis=1))
