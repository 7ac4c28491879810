"""Searches for the best sizes of a train with a fixed number of stages."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from gearwright.families.involute.reading import read_racks
from gearwright.families.train.flow import SAME_DISTANCE, layout_of, leader_of, may_follow
from gearwright.families.train.plans import Plan, load_of, ratio_range
from gearwright.families.train.sizing.judging import NamedLimit
from gearwright.families.train.sizing.options import NoSizeError, StageOptions, choices_of, options_of
from gearwright.families.train.sizing.widths import sized
from gearwright.gears.train.layout import TrainLayout
from gearwright.gears.train.ratios import Matches, StageRatios, matches
from gearwright.model.checks import least, margins
from gearwright.model.results import Keys
from gearwright.model.rules import with_limits
from gearwright.model.stage import ToothChoices
from gearwright.numerics.arrays import Flags, Indices, Reals, take

__all__ = ["Candidate", "candidates", "within_reach"]

# The most trains in a step of the search for teeth: at first, and where that finds fewer than `_ENOUGH`.
_FEW, _MANY, _ENOUGH = 500_000, 5_000_000, 300
# Where no teeth give the ratio, its range is widened by these shares in turn.
_WIDENINGS = (1e-8, 1e-6, 1e-4, 3e-3, 0.1, 1e9)
# The most trains that are ranked with their modules, tested for collisions at once, and sized exactly at once.
_RANKED, _PLACED, _SIZED = 1_500_000, 20_000, 400
_MOST_PLACINGS, _MOST_SIZINGS = 15, 8
# An estimate may be this much above the exact cost.
_DOUBT = 1.01
# In modules: how far a coaxial stage may be shifted outwards to meet the other's centre distance.
_MOST_STRETCH = 0.5
# The efficiency of a stage that is assumed at first, and the error of a whole train's in the tables.
_LIKELY_EFFICIENCY, _EFFICIENCY_DOUBT = 0.98, 0.001
# Teeth weigh nothing beside the mass of rated stages. Of trains that cost the same, that nearest in ratio wins.
_SLIGHT = 1e-6


class Candidate(NamedTuple):
    """A sized train. The better sorts first."""

    miss: float  # how far its ratio is outside the range, as a share
    collides: bool
    warnings: int
    cost: float
    ratio: float
    mass: float
    values: Sequence[Keys]  # what was chosen for each stage
    tolerated: Sequence[frozenset[NamedLimit]]

    @property
    def rank(self) -> tuple[float, ...]:
        return self.miss, self.collides, self.warnings, self.cost


class _Trains(NamedTuple):
    """Trains as indices into the options, with a row for each stage."""

    rows: Indices
    columns: Indices
    miss: Reals
    cost: Reals

    def only(self, places: Any) -> "_Trains":
        return _Trains(self.rows[:, places], self.columns[:, places], self.miss[places], self.cost[places])


def _reach(choices: Sequence[ToothChoices]) -> tuple[float, float]:
    least_ratio, greatest = (float(np.prod([each.ratio[end] for each in choices])) for end in (0, -1))
    return least_ratio, greatest


def within_reach(train: Keys, plans: Sequence[Plan]) -> bool:
    (low, high), (least_ratio, greatest) = ratio_range(train), _reach(list(map(choices_of, plans)))
    return low <= greatest and high >= least_ratio


def _useful(choices: Sequence[ToothChoices], low: float, high: float, *, hunting: bool) -> list[ToothChoices]:
    """Leave out the teeth with which the ratio is out of reach, and those that work against it where others do."""

    def kept(each: ToothChoices, where: Any) -> ToothChoices:
        found: ToothChoices = take(each, where, each.ratio.shape) if np.any(where) else each
        return found

    choices = [kept(each, (each.hunts > 0) | (not hunting)) for each in choices]
    for sign in (1, -1):
        one_way = [kept(each, sign * np.log(each.ratio) >= 0) for each in choices]
        if low <= _reach(one_way)[1] and high >= _reach(one_way)[0]:
            choices = one_way
            break
    low, high = np.clip([low, high], *_reach(choices)) * np.array([0.97, 1.03])
    others = (_reach([other for other in choices if other is not each]) for each in choices)
    return [
        kept(each, (each.ratio >= low / most) & (each.ratio <= high / fewest))
        for each, (fewest, most) in zip(choices, others, strict=True)
    ]


def _likely_ratios_before(choices: Sequence[ToothChoices], index: int, target: float) -> Reals:
    """Share what a stage leaves of the ratio among the others that have a choice. The earlier take more."""
    weights = [0.8**at * (len(each.ratio) > 1 and at != index) for at, each in enumerate(choices)]
    fixed = [1.0 if len(each.ratio) > 1 or at == index else float(each.ratio[0]) for at, each in enumerate(choices)]
    share = sum(weights[:index]) / (sum(weights) or 1)
    likely: Reals = np.prod(fixed[:index]) * (target / np.prod(fixed) / choices[index].ratio) ** share
    return np.clip(likely, *_reach(choices[:index]))


def _plain(value: Any, place: int) -> Any:
    if isinstance(value, list):
        return [_plain(each, place) for each in value]
    return int(number) if (number := float(value[place])) % 1 == 0 else number


class _Search:
    """The options of each stage, and the search among them. With ``hunting``, no pair's counts have a common factor."""

    def __init__(self, train: Keys, plans: Sequence[Plan], *, hunting: bool) -> None:
        self.train, self.plans, (self.low, self.high) = train, plans, ratio_range(train)
        choices = _useful(list(map(choices_of, plans)), self.low, self.high, hunting=hunting)
        self.target = float(np.clip(np.sqrt(self.low * self.high), *_reach(choices)))
        load = self._load(self.target, _LIKELY_EFFICIENCY ** len(plans))
        self.options = [
            options_of(plan, choices[index], _likely_ratios_before(choices, index, self.target), load)
            for index, plan in enumerate(plans)
        ]
        rated = any(plan.is_rated and plan.open for plan in plans)
        self.weights = [_SLIGHT if rated and not plan.is_rated else 1.0 for plan in plans]

    def _load(self, ratio: Any, efficiency: Any) -> Keys:
        load = load_of(self.train)
        return load | {"torque": load["torque"] / ratio / efficiency} if "output_torque" in self.train else load

    def _matches(self, widening: float) -> Matches:
        def weighed(options: StageOptions, weight: float) -> StageRatios:
            return StageRatios(options.choices.ratio, lambda rows, behind: weight * options.least_cost(rows, behind))

        stages = list(map(weighed, self.options, self.weights))
        window = self.low / (1 + widening), self.high * (1 + widening)
        found = matches(stages, *window, _FEW)
        may_find_more = np.prod([float(len(stage.ratios)) for stage in stages]) > _FEW
        return matches(stages, *window, _MANY) if len(found.cost) < _ENOUGH and may_find_more else found

    def _ratios_before(self, rows: Indices) -> Reals:
        """Return the ratio before each stage, and in a last row the whole train's."""
        ratios = [options.choices.ratio[own] for options, own in zip(self.options, rows, strict=True)]
        return np.cumprod([np.ones(rows.shape[1]), *ratios], axis=0)

    def _distance(self, trains: _Trains, index: int) -> Reals:
        options = self.options[index]
        distances: Reals = np.broadcast_to(np.abs(options.stage.along), options.needed.shape)
        return np.asarray(distances[trains.rows[index], trains.columns[index]])

    def _share_a_distance(self, trains: _Trains) -> Flags:
        other = 1 - (leader := leader_of(self.plans))
        stretch, room = self._distance(trains, leader) - self._distance(trains, other), SAME_DISTANCE
        if may_follow(plan := self.plans[other]):
            values = self.options[other].values(trains.rows[other], trains.columns[other])
            room = _MOST_STRETCH * read_racks({**plan.keys, **values}, 1)[0].module  # type: ignore[assignment]
        return (stretch >= -SAME_DISTANCE) & (stretch <= room)

    def _ranked(self, found: Matches) -> _Trains:
        """Give the best matches every combination of their modules, and sort them all by their estimated cost."""
        miss = np.round(np.maximum(np.maximum(self.low / found.ratio, found.ratio / self.high) - 1, 0), 12)
        modules = np.indices([options.needed.shape[1] for options in self.options]).reshape(len(self.options), -1)
        best = np.lexsort((found.cost, miss))[: max(_RANKED // modules.shape[1], 1)]
        rows, behind = found.choices[:, best], self._ratios_before(found.choices[:, best])
        each = zip(self.options, self.weights, rows, behind, modules, strict=False)
        cost = sum(
            weight * options.cost(own, before[:, None])[:, columns] for options, weight, own, before, columns in each
        )
        match, combination = np.nonzero(np.isfinite(cost))
        trains = _Trains(
            rows[:, match], modules[:, combination], miss[best][match], np.asarray(cost)[match, combination]
        )
        if self.train["layout"] == "coaxial":
            trains = trains.only(self._share_a_distance(trains))
        off_target = np.abs(np.log(self._ratios_before(trains.rows)[-1] / self.target))
        return trains.only(np.lexsort((trains.cost * (1 + _SLIGHT * off_target), trains.miss)))

    def _layout(self, trains: _Trains) -> TrainLayout:
        each = zip(self.options, trains.rows, trains.columns, strict=True)
        stages = [take(own.stage, tuple(index), own.needed.shape) for own, *index in each]
        if self.train["layout"] == "coaxial":
            distance = self._distance(trains, leader_of(self.plans))
            stages = [stage._replace(along=np.copysign(distance, stage.along)) for stage in stages]
        return layout_of(self.train, self.plans, stages)

    def _clear(self, trains: _Trains) -> Iterator[_Trains]:
        """Yield, in their order, the trains in which nothing collides."""
        for start in range(0, min(len(trains.cost), _MOST_PLACINGS * _PLACED), _PLACED):
            some = trains.only(slice(start, start + _PLACED))
            checks = with_limits(self.train, list(self._layout(some).collision_checks()))
            yield some.only(np.broadcast_to(least(margins((), checks, "warn")) >= 0, some.cost.shape))

    def _sized(self, trains: _Trains, *, collides: bool) -> list[Candidate]:
        behind, count = self._ratios_before(trains.rows), len(trains.cost)
        load = self._load(behind[-1], self._layout(trains).efficiency - _EFFICIENCY_DOUBT)
        values: list[Keys] = []
        cost, mass = np.zeros(count), np.zeros(count)
        for index, (options, weight) in enumerate(zip(self.options, self.weights, strict=True)):
            own, imposed = (trains.rows[index], trains.columns[index]), {}
            own_mass = np.broadcast_to(options.stage.mass, options.needed.shape)[own]
            if not options.plan.open:
                values, mass = [*values, {}], mass + own_mass
                continue
            if self.train["layout"] == "coaxial" and index != leader_of(self.plans) and may_follow(options.plan):
                imposed = {"center_distance": self._distance(trains, 1 - index)}
            found = sized(options, own, behind[index], load, imposed)
            values, cost = [*values, found.values], cost + weight * found.cost
            mass = mass + (found.cost if options.plan.is_rated else own_mass)
        cost *= 1 + _SLIGHT * np.abs(np.log(behind[-1] / self.target))
        tolerated = [options.tolerated for options in self.options]
        return [
            Candidate(
                float(trains.miss[at]), collides, sum(map(len, tolerated)), float(cost[at]), float(behind[-1, at]),
                float(mass[at]), [{key: _plain(own[key], at) for key in own} for own in values], tolerated,
            )
            for at in np.flatnonzero(np.isfinite(cost)).tolist()
        ]  # fmt: skip

    def _best(self, ranked: Iterator[_Trains], *, collides: bool) -> list[Candidate]:
        """Size the trains in their order, until no later one can be better than the best."""
        found: list[Candidate] = []
        batches = (
            some.only(slice(start, start + _SIZED)) for some in ranked for start in range(0, len(some.cost), _SIZED)
        )
        for _, trains in zip(range(_MOST_SIZINGS), batches, strict=False):
            if found and (trains.miss[0], trains.cost[0]) >= (found[0].miss, _DOUBT * found[0].cost):
                break
            found = sorted(found + self._sized(trains, collides=collides), key=lambda each: each.rank)
        return found

    def run(self, widening: float) -> list[Candidate]:
        if not all(len(options.behind) for options in self.options):
            return []
        trains = self._ranked(self._matches(widening))
        return self._best(self._clear(trains), collides=False) or self._best(iter([trains]), collides=True)


def candidates(train: Keys, plans: Sequence[Plan]) -> list[Candidate]:
    """Return the best trains, the best first. If none has the ratio, they are those nearest to it.

    Raises:
        NoSizeError: no train passes at any ratio.
    """
    may_choose = any("teeth" in plan.open for plan in plans)
    if may_choose and within_reach(train, plans):
        with suppress(NoSizeError):
            if (found := _Search(train, plans, hunting=True).run(0)) and not found[0].collides:
                return found
    search = _Search(train, plans, hunting=False)
    for widening in (0, *_WIDENINGS):
        if found := search.run(widening):
            return found
    shared = " and share a centre distance" if train["layout"] == "coaxial" else ""
    raise NoSizeError(f"no sizes were found with which all stages pass{shared}")
