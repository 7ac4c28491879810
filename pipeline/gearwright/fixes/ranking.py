"""The smallest changes of one or two keys that make an unsound pair pass by the formulas."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np

from gearwright.fixes.values import Lever
from gearwright.fixes.variants import Limit, Variants, affordable_variants, evenly, fair_share, judge_variants
from gearwright.model.analysis import Analysis, analyse
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Indices, Reals, take
from gearwright.numerics.meter import OutOfWorkError, metered

__all__ = ["Change", "as_yaml", "remedies"]

# Costs, in the unit of a lever's size.
_A_KEY = 0.5
_OTHER_RATIO, _OTHER_CENTERS, _LARGER = 6.0, 2.5, 2.5
_NO_RESERVE = 2.5
_A_WARNING = 1000.0  # more than any change
# A shift moves the tips by a little, which does not count as another outer size.
_SAME_SIZE = 0.05
# Of each lever, this many values are paired with those of others. Of the pairings, this many plain ones are judged.
_PARTNERS, _PAIRINGS = 80, 12_000
_HOPELESS = 6.0
# For judging changes by the formulas, and for sorting them by the cheap checks first; see `numerics.meter`.
_WORK, _CHEAP_WORK = 1.1e6, 2e5


class Change(NamedTuple):
    keys: Keys
    spelt: Keys  # as they are to be typed
    warns: bool  # by the formulas


@dataclass(frozen=True, eq=False)
class _Round:
    """Levers, with all their values judged."""

    levers: Sequence[Lever]
    variants: Variants
    outlay: Reals  # the cost of each change, whatever it mends
    cost: Reals  # with what is left to mend; infinite if the pair fails

    def change(self, place: int) -> Change:
        index = int(np.searchsorted(self.variants.starts, place, side="right")) - 1
        lever = self.levers[index]
        keys = _plain(take(dict(lever.changes), place - self.variants.starts[index], lever.size.shape))
        return Change(keys, keys | _plain(dict(lever.spelt)), self.cost[place] - self.outlay[place] >= _A_WARNING)


def _lost_proportions(before: Variants, after: Variants) -> Reals:
    ratio, centers, size = (
        np.nan_to_num(np.log(new / old)) for old, new in zip(before.proportions, after.proportions, strict=True)
    )
    lost = _OTHER_RATIO * (abs(ratio) > 1e-6) + _OTHER_CENTERS * (abs(centers) > 1e-6) + _LARGER * (size > _SAME_SIZE)
    cost: Reals = lost + 10 * abs(ratio) + abs(centers) + 5 * abs(size)
    return cost


def _judged(analysis: Analysis, before: Variants, levers: Sequence[Lever]) -> _Round:
    variants = judge_variants(analysis, [lever.changes for lever in levers], rough=True)
    outlay = np.concatenate([lever.size + _A_KEY * len(lever.changes) for lever in levers])
    outlay = outlay + _lost_proportions(before, variants)
    cost, shortfall = np.where(variants.exists, outlay, np.inf), np.zeros(len(outlay))
    for limit, margin in variants.margins.items():
        cost += np.where(margin >= 0, 0, np.inf if limit.severity == "fail" else _A_WARNING)
        if limit.target_margin:
            # A check that the designer had left near its limit may stay there.
            old = before.margins[limit][0] if before.exists[0] and limit in before.margins else -1.0
            wanted = min(old, limit.target_margin) if old >= 0 else limit.target_margin
            shortfall = np.maximum(shortfall, np.clip((wanted - margin) / limit.target_margin, 0, 1))
    return _Round(levers, variants, outlay, cost + _NO_RESERVE * shortfall)


def _only(lever: Lever, places: Indices) -> Lever:
    return Lever(take(dict(lever.changes), places, lever.size.shape), lever.size[places], lever.spelt)


def _thinned_evenly(levers: Sequence[Lever], most: int) -> list[Lever]:
    """Keep at most this many values of each lever, from its smallest change to its largest."""
    return [
        _only(lever, np.argsort(lever.size, kind="stable")[evenly(len(lever.size), most)]) for lever in levers if most
    ]


def _thinned(analysis: Analysis, levers: Sequence[Lever], total: int) -> list[Lever]:
    """Keep at most this many values in all. Those that miss the fewest cheap checks go first."""
    counts = [len(lever.size) for lever in levers]
    if (most := fair_share(counts, total)) >= max(counts, default=0):
        return list(levers)
    missed = np.zeros(sum(counts))
    if unloaded := analysis.unloaded():
        bare = analyse({**analysis.keys, **unloaded})
        levers = _thinned_evenly(levers, fair_share(counts, affordable_variants(bare, _CHEAP_WORK, rough=True)))
        counts = [len(lever.size) for lever in levers]
        cheap = judge_variants(bare, [lever.changes for lever in levers], rough=True)
        missed = np.where(cheap.exists, (cheap.table(list(cheap.margins)) < 0).sum(axis=0), np.inf)
    each = zip(levers, np.split(missed, np.cumsum(counts)[:-1]), strict=False)
    return _thinned_evenly([_only(lever, np.flatnonzero(own == own.min())) for lever, own in each], most)


def _violation(margins: Reals) -> Reals:
    """Grows with the number of limits that are missed, and with how far."""
    violation: Reals = np.where(margins < 0, 0.2 - np.maximum(margins, -1), 0).sum(axis=0)
    return violation


def _pairings(before: Variants, singles: _Round, count: int) -> list[Lever]:
    """The likeliest changes of two keys, foretold as if their effects on the margins added up."""
    variants = singles.variants
    limits: list[Limit] = list(variants.margins)
    margins, own = variants.table(limits), before.table(limits)
    violation = np.where(variants.exists, _violation(margins), _HOPELESS)
    promise = 10 * violation + singles.outlay
    # Those that come nearest to passing, and for each limit that is missed, the best that mend it.
    eligible = [np.ones(len(promise), dtype=bool), *(variants.exists & (margins >= 0))[(own < 0)[:, 0] & before.exists]]
    partners = {}
    for index, lever in enumerate(singles.levers):
        if len(lever.changes) == 1:
            places = np.arange(variants.starts[index], variants.starts[index + 1])
            places = places[np.argsort(promise[places], kind="stable")]
            count_each = _PARTNERS // len(eligible) + 1
            partners[index] = np.unique(np.concatenate([places[mask[places]][:count_each] for mask in eligible]))
    ranks = {}
    for first, second in combinations(partners, 2):
        if singles.levers[first].changes.keys() == singles.levers[second].changes.keys():
            continue
        one, other = np.ix_(partners[first], partners[second])
        foretold = np.minimum(violation[one], violation[other]) + 0.5
        if before.exists[0]:
            added = _violation(margins[:, one] + margins[:, other] - own[:, :, None])
            foretold = np.where(variants.exists[one] & variants.exists[other], added, foretold + 1)
        sizes = [
            singles.levers[index].size[places - variants.starts[index]]
            for index, places in ((first, one), (second, other))
        ]
        rank = singles.outlay[one] + singles.outlay[other] + 20 * foretold
        ranks[first, second] = np.where(sum(sizes) + 2 * _A_KEY < singles.cost.min(), rank, np.inf)
    every = np.sort(np.concatenate([[np.inf], *(rank.ravel() for rank in ranks.values())]))
    bound, levers = every[min(count, len(every) - 1)], []
    for both, rank in ranks.items():
        changes: dict[str, Any] = {}
        spelt: dict[str, Any] = {}
        size = np.zeros(1)
        for index, chosen in zip(both, np.nonzero(rank < bound), strict=True):
            lever, places = singles.levers[index], partners[index][chosen] - variants.starts[index]
            changes |= take(dict(lever.changes), places, lever.size.shape)
            spelt |= lever.spelt
            size = size + lever.size[places]
        if len(size):
            levers.append(Lever(changes, size, spelt))
    return levers


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, float | np.number):
        return int(value) if value == int(value) else round(float(value), 9)
    return value


def _rounds(analysis: Analysis, before: Variants) -> list[_Round]:
    """Judge changes of one key and then of two, as many as the work allows."""
    keys, levers = analysis.quick_keys(rough=True), [lever for lever in analysis.levers() if len(lever.size)]
    affordable, rounds = affordable_variants(analysis, _WORK, rough=True), list[_Round]()
    # A changed pair can need far more work than the pair itself did. Then fewer are tried.
    for count in (affordable, affordable // 8):
        if not (singles := _thinned(analysis, levers, count * 2 // 3)):
            break
        with suppress(OutOfWorkError), metered(1.3 * _WORK):
            rounds.append(_judged(analysis, before, singles))
            stressed = any(limit.name == "overload" for limit in rounds[0].variants.margins)
            columns = [*(keys.get("require") or ()), *["max_contact_stress"] * stressed]
            most = min(_PAIRINGS // family_of(keys["type"]).rules.effort(keys, columns), count - len(rounds[0].cost))
            if pairings := _pairings(before, rounds[0], most):
                rounds.append(_judged(analysis, before, pairings))
        if rounds:
            break
    return rounds


def remedies(analysis: Analysis, fails: bool) -> Iterator[Change]:
    """The best first, and one a lever. A pair that only warns is offered nothing that warns as much."""
    before = judge_variants(analysis, [{}])
    rounds = _rounds(analysis, before)
    warnings = sum(margin[0] < 0 for margin in before.margins.values())
    ceiling = np.inf if fails else max(warnings, 1) * _A_WARNING
    best = []
    for done in rounds:
        for start, end in zip(done.variants.starts, done.variants.starts[1:], strict=False):
            place = start + done.cost[start:end].argmin()
            if done.cost[place] - done.outlay[place] < ceiling:
                best.append((round(float(done.cost[place]), 6), done.change(place)))
    return (change for _, change in sorted(best, key=lambda found: found[0]))


def as_yaml(change: Any) -> str:
    """On one line. Its words are the schema's own, or units, and need no quotes.

    >>> as_yaml({"bore": [12.5, None]})
    '{bore: [12.5, null]}'
    """
    return json.dumps(change).replace('"', "")
