"""Many changes to one pair's keys, judged by the formulas in as few array calculations as they allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gearwright.model.analysis import Analysis, Proportions, analyse
from gearwright.model.checks import Check, Severity, existence
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.model.sweeps import split_wheel, with_values
from gearwright.numerics.arrays import Flags, Indices, Reals, shape_of
from gearwright.numerics.meter import metered

__all__ = ["Limit", "Variants", "affordable_variants", "evenly", "fair_share", "judge_variants"]

# Stands for the margin of a check that a variant does not have, and bounds those that it has.
_FAR = 50.0
# mm, at the default tolerance.
_RIPPLE = 0.003


class Limit(NamedTuple):
    """One limit of one check, by which it is known from variant to variant."""

    name: str
    wheel: int | None
    label: str
    severity: Severity
    target_margin: float

    @classmethod
    def of(cls, check: Check, severity: Severity) -> "Limit":
        return cls(check.name, check.wheel, check.label, severity, check.target_margin)


@dataclass(frozen=True, eq=False)
class Variants:
    """Arrays with an entry for each variant, in the order of the changes."""

    exists: Flags
    margins: dict[Limit, Reals]
    proportions: Proportions
    starts: Indices  # where each change's variants begin, and where the last end

    def table(self, limits: Sequence[Limit]) -> Reals:
        """A row for each of these limits."""
        return np.array([self.margins.get(limit, np.full(len(self.exists), _FAR)) for limit in limits])


def _is_word(value: Any) -> bool:
    return value is None or isinstance(value, str | bool)


def _form(value: Any) -> Any:
    """Equal for values that differ only in their numbers."""
    if isinstance(value, list | dict):
        return tuple(map(_form, value.values() if isinstance(value, dict) else value))
    return value if _is_word(value) else float


def _joined(values: Sequence[Any], counts: Sequence[int]) -> Any:
    """Values of one form, with their numbers end to end."""
    first = values[0]
    if isinstance(first, list):
        return [_joined(each, counts) for each in zip(*values, strict=True)]
    if isinstance(first, dict):
        return {key: _joined([value[key] for value in values], counts) for key in first}
    if _is_word(first):
        return first
    return np.concatenate([np.broadcast_to(value, count) for value, count in zip(values, counts, strict=True)]) + 0.0


def _checks(analysis: Analysis) -> list[Check]:
    # What a sound pair's outlines will measure, less the ripple of their arcs.
    backlash = analysis.figures(["backlash"]).get("backlash", np.nan) - _RIPPLE
    expected = {"measured_backlash": backlash, "mesh_overlap": 0.0, "transmission_error": 0.0}
    return [check for check in judged_checks(analysis, (), expected, advisory=True) if not check.waived]


def judge_variants(original: Analysis, changes: Sequence[Keys], *, rough: bool = False) -> Variants:
    """Each change is one variant, or holds arrays of one length. One that alters a part that is made does not exist."""
    keys = original.quick_keys(rough=rough)
    counts = [int(np.prod(shape_of(dict(change)))) for change in changes]
    starts = np.cumsum([0, *counts])
    pairs = [with_values(keys, change) for change in changes]
    touched = [{split_wheel(key)[0] for key in change} for change in changes]
    varied = sorted(set().union(*touched))
    groups: dict[Any, list[int]] = {}
    for index, pair in enumerate(pairs):
        if counts[index]:
            groups.setdefault(_form([pair.get(key) for key in varied]), []).append(index)

    exists, proportions = np.zeros(starts[-1], dtype=bool), np.zeros((3, starts[-1]))
    margins: dict[Limit, Reals] = {}
    for members in groups.values():
        places = np.concatenate([np.arange(starts[index], starts[index + 1]) for index in members])
        stacked = {
            key: _joined([pairs[index].get(key) for index in members], [counts[index] for index in members])
            for key in set().union(*(touched[index] for index in members))
        }
        analysis = analyse({**keys, **stacked})
        exists[places] = existence(analysis.preconditions()) >= 0
        for size, before in zip(analysis.fixed_sizes(), original.fixed_sizes(), strict=True):
            exists[places] &= np.isclose(size, before, rtol=1e-9, atol=0, equal_nan=True)
        for row, values in zip(proportions, analysis.proportions(), strict=True):
            row[places] = values
        for check in _checks(analysis):
            for severity in check.severities:
                row = margins.setdefault(Limit.of(check, severity), np.full(starts[-1], _FAR))
                row[places] = np.minimum(row[places], np.fmax(check.margin(severity), -_FAR))
    return Variants(exists, margins, Proportions(*proportions), starts)


def affordable_variants(analysis: Analysis, work: float, *, rough: bool) -> int:
    """Return how many changed copies the formulas judge for this much work, by counting that of the pair itself."""
    with metered() as meter:
        judge_variants(analysis, [{}], rough=rough)
    return int(work / max(meter.growing, 1))


def fair_share(counts: Sequence[int], total: int) -> int:
    """Return the largest cap on each count at which they add up to no more than the total.

    >>> fair_share([2, 50, 100], 32)
    15
    """
    for index, count in enumerate(ordered := sorted(counts)):
        if count * (len(ordered) - index) > total:
            return total // (len(ordered) - index)
        total -= count
    return max(counts, default=0)


def evenly(count: int, most: int) -> Indices:
    """Return at most this many indices below ``count``, with the first and the last, and denser near the first.

    >>> evenly(100, 4).tolist()
    [0, 19, 54, 99]
    """
    if count <= most:
        return np.arange(count)
    return np.unique(np.round(np.linspace(0, 1, most) ** 1.5 * (count - 1)).astype(int))
