"""Ranks a design's fixes, alone and in twos, by what they cost and by what they leave unmended.

The work is bounded by a count and never by the clock, so that every machine finds the same.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import numpy as np

from gearwright.fixes.values import KEEP_SIZE
from gearwright.fixes.variants import Limit, Variants, affordable_variants, judge_variants, margins_of
from gearwright.model.analysis import Analysis, Fix, Purpose
from gearwright.model.checks import existence
from gearwright.numerics.arrays import Flag, Indices, Real, Reals, take
from gearwright.numerics.meter import OutOfWorkError, metered

__all__ = ["Prospect", "gives_up", "ranked_fixes"]

# On the scale of a fix's cost: for each key that changes, for missing a target margin, and for a warning that is left.
_A_KEY, _NO_RESERVE, _A_WARNING = 0.5, 2.5, 1000.0
# This many values of each fix are combined with those of others, and at most this many combinations are judged.
_PARTNERS, _COMBINATIONS = 80, 12_000
# The violation that stands for a geometry that does not exist.
_HOPELESS = 6.0
# The work for judging fixes, and for sorting them by the cheap checks first; see `numerics.meter`.
_WORK, _CHEAP_WORK = 1.1e6, 2e5


class Prospect(NamedTuple):
    """A fix with one value for each key, and the status that the formulas predict for it."""

    fix: Fix
    status: str
    is_correction: bool  # it only puts a slip right, and so gives up nothing


class _Original(NamedTuple):
    exists: bool
    margins: dict[Limit, Reals]
    purposes: dict[str, Purpose]


@dataclass(frozen=True, eq=False)
class _Round:
    """Some fixes, with all their values judged."""

    fixes: Sequence[Fix]
    variants: Variants
    price: Reals  # the cost of the change itself
    loss: Reals  # the cost of the purposes that it gives up
    combined: bool
    unmended: Reals  # the cost of what still warns or lacks a reserve; infinite if the design still fails

    @property
    def total(self) -> Reals:
        return self.price + self.loss + self.unmended

    def prospect(self, place: int) -> Prospect:
        index = int(np.searchsorted(self.variants.starts, place, side="right")) - 1
        fix, unmended = _only(self.fixes[index], place - self.variants.starts[index]), self.unmended[place]
        status = "fail" if np.isinf(unmended) else "warn" if unmended >= _A_WARNING else "pass"
        return Prospect(fix._replace(changes=_plain(fix.changes)), status, bool(fix.reason) and not self.combined)


def _plain(value: Any) -> Any:
    """Turn NumPy's numbers into those that a spec would hold."""
    if isinstance(value, list):
        return list(map(_plain, value))
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, float | np.number):
        return int(value) if value == int(value) else round(float(value), 9)
    return value


def _unwanted(purpose: Purpose, change: Real) -> Real:
    """Return the size of a change, or 0 if the purpose allows a change in that direction."""
    return np.maximum(0 if purpose.may_grow else change, 0 if purpose.may_shrink else -change)


def gives_up(purpose: Purpose, value: Real) -> Flag:
    """Tell whether a design with this value no longer serves the purpose."""
    change = value - purpose.value
    return _unwanted(purpose, change) > purpose.tolerance * np.abs(purpose.value) + 1e-9


def _judged(analysis: Analysis, original: _Original, fixes: Sequence[Fix], *, combined: bool = False) -> _Round:
    variants = judge_variants(analysis, [fix.changes for fix in fixes])
    price = np.concatenate([fix.cost + _A_KEY * len(fix.changes) for fix in fixes])
    loss, shortfall = np.zeros(len(price)), np.zeros(len(price))
    for name, purpose in original.purposes.items():
        value = variants.purposes[name]
        growth = np.nan_to_num(np.log(value / purpose.value), posinf=1.0, neginf=-1.0)
        loss += purpose.cost * (gives_up(purpose, value) + _unwanted(purpose, growth) / 2)
    # What the user meant to write gives up nothing, whatever it moves.
    if not combined:
        loss *= np.concatenate([np.full(len(fix.cost), not fix.reason) for fix in fixes])
    unmended = np.where(variants.exists, variants.objection, np.inf)
    for limit, margin in variants.margins.items():
        unmended += np.where(margin >= 0, 0, np.inf if limit.severity == "fail" else _A_WARNING)
        if target := limit.target_margin:
            # A check that the designer had left near its limit may stay there.
            old = float(original.margins.get(limit, -1.0)) if original.exists else -1.0
            wanted = min(old, target) if old >= 0 else target
            shortfall = np.maximum(shortfall, np.clip((wanted - margin) / target, 0, 1))
    return _Round(fixes, variants, price, loss, combined, unmended + _NO_RESERVE * shortfall)


def _only(fix: Fix, places: Indices) -> Fix:
    return fix._replace(changes=take(dict(fix.changes), places, fix.cost.shape), cost=fix.cost[places])


def _thinned_evenly(fixes: Sequence[Fix], total: int) -> list[Fix]:
    """Keep at most this many values in all: an equal number of each fix, and more of its cheap ones."""
    counts = sorted(len(fix.cost) for fix in fixes)
    for index, count in enumerate(counts):
        if count > (most := total // (len(counts) - index)):
            spread = np.linspace(0, 1, most) ** 1.5
            kept = (np.unique(np.round(spread * (len(fix.cost) - 1)).astype(int)) for fix in fixes)
            return [
                _only(fix, np.argsort(fix.cost, kind="stable")[places]) if len(fix.cost) > most else fix
                for fix, places in zip(fixes, kept, strict=True)
                if most
            ]
        total -= count
    return list(fixes)


def _thinned(analysis: Analysis, fixes: Sequence[Fix], total: int) -> list[Fix]:
    """Keep at most this many values in all, out of those that miss the fewest cheap checks."""
    if sum(len(fix.cost) for fix in fixes) > total and (bare := analysis.without_load()):
        fixes = _thinned_evenly(fixes, affordable_variants(bare, _CHEAP_WORK))
        cheap = judge_variants(bare, [fix.changes for fix in fixes])
        missed = np.where(cheap.exists, (cheap.table(list(cheap.margins)) < 0).sum(axis=0), np.inf)
        each = zip(fixes, np.split(missed, cheap.starts[1:-1]), strict=False)
        fixes = [_only(fix, np.flatnonzero(own == own.min())) for fix, own in each]
    return _thinned_evenly(fixes, total)


def _violation(margins: Reals) -> Reals:
    """Return a measure that grows with the number of limits that are missed, and with how far."""
    violation: Reals = np.where(margins < 0, 0.2 - np.maximum(margins, -1), 0).sum(axis=0)
    return violation


def _combined(one: Fix, other: Fix) -> Fix:
    changes, written = {**one.changes, **other.changes}, {**one.written, **other.written}
    return Fix(changes, one.cost + other.cost, one.reason or other.reason, written)


def _combinations(original: _Original, singles: _Round, count: int) -> list[Fix]:
    """Return the most promising changes of two keys, predicted as if their effects on the margins added up."""
    variants, starts = singles.variants, singles.variants.starts
    margins = variants.table(list(variants.margins))
    own = np.array([[original.margins.get(limit, margin.max())] for limit, margin in variants.margins.items()])
    violation = np.where(variants.exists, _violation(margins), _HOPELESS)
    # Until something passes, to pass matters more than to keep a purpose.
    outlook = singles.price + singles.loss * (1 if singles.unmended.min() < _A_WARNING else 0.25)
    # Take the values that come nearest to passing, and for each limit that is missed, the best that mend it.
    eligible = [
        np.ones(len(outlook), dtype=bool),
        *(variants.exists & (margins >= 0))[(own < 0)[:, 0] & original.exists],
    ]
    partners, each = {}, _PARTNERS // len(eligible) + 1
    for index in (index for index, fix in enumerate(singles.fixes) if len(fix.changes) == 1):
        places = np.arange(starts[index], starts[index + 1])
        places = places[np.argsort((10 * violation + outlook)[places], kind="stable")]
        partners[index] = np.unique(np.concatenate([places[mask[places]][:each] for mask in eligible]))
    ranks, best = {}, singles.total.min()
    for first, second in combinations(partners, 2):
        if singles.fixes[first].changes.keys() != singles.fixes[second].changes.keys():
            one, other = np.ix_(partners[first], partners[second])
            predicted = np.minimum(violation[one], violation[other]) + 0.5
            if original.exists:
                added = _violation(margins[:, one] + margins[:, other] - own[:, :, None])
                predicted = np.where(variants.exists[one] & variants.exists[other], added, predicted + 1)
            rank = outlook[one] + outlook[other] + 20 * predicted
            ranks[first, second] = np.where(singles.price[one] + singles.price[other] < best, rank, np.inf)
    every = np.sort(np.concatenate([[np.inf], *(rank.ravel() for rank in ranks.values())]))
    bound, fixes = every[min(count, len(every) - 1)], []
    for both, rank in ranks.items():
        if (chosen := rank < bound).any():
            halves = zip(both, np.nonzero(chosen), strict=True)
            fixes.append(_combined(*(_only(singles.fixes[k], partners[k][at] - starts[k]) for k, at in halves)))
    return fixes


def _rounds(analysis: Analysis, original: _Original) -> list[_Round]:
    """Judge the family's fixes and then combinations of two, as many as the work allows."""
    tied = analysis.keys.get("tied", ())  # the keys that a stage has from its train or shares with its neighbour
    fixes = [fix for fix in analysis.fixes() if len(fix.cost) and fix.changes.keys().isdisjoint(tied)]
    affordable, rounds = affordable_variants(analysis, _WORK), list[_Round]()
    # A changed design can need far more work than the original did. Then fewer are tried.
    fewer = min(affordable, sum(len(fix.cost) for fix in fixes)) // 8
    for count in (affordable, fewer, min(affordable // 64, 60)):
        if rounds or not (singles := _thinned(analysis, fixes, count * 2 // 3)):
            break
        with suppress(OutOfWorkError), metered(1.3 * _WORK if count == affordable else 0.4 * _WORK) as meter:
            rounds.append(_judged(analysis, original, singles))
            # The work that these took says more than that of the original, whose loads may not even exist.
            judged = len(rounds[0].price)
            count = min(count, int(_WORK * judged / max(meter.growing, 1)))
            # A few combinations usually hold one that passes and gives up little. Only if not are more worth their
            # work.
            for most in (max(count // 16, 150), count // 2):
                if len(rounds) > 1 and min((done.unmended + done.loss).min() for done in rounds) < KEEP_SIZE:
                    break
                if combined := _combinations(original, rounds[0], min(_COMBINATIONS, most, max(count - judged, 0))):
                    rounds.append(_judged(analysis, original, combined, combined=True))
    return rounds


def _partial_cure(original: _Original, done: _Round) -> Iterator[Prospect]:
    """Yield the change that mends the most limits and violates no other, if there is one."""
    violated = done.variants.table(list(done.variants.margins)) < 0
    before = np.array([original.margins.get(limit, 0) < 0 for limit in done.variants.margins])
    helps = done.variants.exists & np.isfinite(done.variants.objection) & ~violated[~before].any(axis=0)
    if original.exists and (helps := helps & (violated.sum(axis=0) < before.sum())).any():
        cost = np.where(helps, _A_WARNING * violated.sum(axis=0) + done.price + done.loss, np.inf)
        yield done.prospect(int(cost.argmin()))


def ranked_fixes(analysis: Analysis, *, fails: bool) -> list[Prospect]:
    """Return the best value of each fix that improves the design, the cheapest first.

    A design that only warns is offered nothing that warns as much. Where every change still fails, the list holds the
    one that mends most.
    """
    original = _Original(bool(existence(analysis.preconditions()) >= 0), margins_of(analysis), analysis.purposes())
    rounds = _rounds(analysis, original)
    warnings = sum(margin < 0 for margin in original.margins.values())
    ceiling, best = np.inf if fails else max(warnings, 1) * _A_WARNING, []
    for done in rounds:
        total, starts = done.total, done.variants.starts
        for place in (start + total[start:end].argmin() for start, end in pairwise(starts)):
            if done.unmended[place] < ceiling:
                best.append((round(float(total[place]), 6), done.prospect(place)))
    ranked = list({each.fix.as_yaml(): each for _, each in sorted(best, key=lambda found: found[0])}.values())
    return ranked or [prospect for done in rounds[:1] for prospect in _partial_cure(original, done)]
