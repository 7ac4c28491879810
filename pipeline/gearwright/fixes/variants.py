"""Judges many changes of one design by the formulas, in as few array calculations as they allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.checks import Severity, existence
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.numerics.arrays import Flags, Indices, Reals, shape_of
from gearwright.numerics.meter import metered

__all__ = ["Limit", "Variants", "affordable_variants", "judge_variants", "margins_of"]

# Stands for the margin of a check that a variant does not have, and bounds the margins that it has.
_FAR = 50.0
# In mm: how much of the backlash the arcs of an outline may take, at the default tolerance.
_RIPPLE = 0.003


class Limit(NamedTuple):
    """One limit of one check, by which it is recognised from variant to variant."""

    name: str
    subject: str | None
    label: str
    severity: Severity
    target_margin: float


@dataclass(frozen=True, eq=False)
class Variants:
    """Changed copies of a design. Each array has one entry for each, in the order of the changes."""

    exists: Flags
    objection: Reals
    margins: dict[Limit, Reals]
    purposes: dict[str, Reals]
    starts: Indices  # where each change's variants begin, and where the last end

    def table(self, limits: Sequence[Limit]) -> Reals:
        """Return the margins, with a row for each of these limits."""
        return np.array([self.margins.get(limit, np.full(len(self.exists), _FAR)) for limit in limits])


def _is_word(value: Any) -> bool:
    return value is None or isinstance(value, str | bool)


def _form(value: Any) -> Any:
    """Return something that is equal for all values that differ only in their numbers."""
    if isinstance(value, list | dict):
        return tuple(map(_form, value.values() if isinstance(value, dict) else value))
    return value if _is_word(value) else float


def _joined(values: Sequence[Any], counts: Sequence[int]) -> Any:
    """Join values of one form into one, whose numbers are arrays."""
    first = values[0]
    if isinstance(first, list):
        return [_joined(each, counts) for each in zip(*values, strict=True)]
    if isinstance(first, dict):
        return {key: _joined([value[key] for value in values], counts) for key in first}
    if _is_word(first):
        return first
    return np.concatenate([np.broadcast_to(value, count) for value, count in zip(values, counts, strict=True)]) + 0.0


def margins_of(analysis: Analysis) -> dict[Limit, Reals]:
    """Return the margin to every limit that is not waived, as if the simulation found nothing wrong."""
    backlash = analysis.figures(["backlash"]).get("backlash", np.nan) - _RIPPLE
    expected = {"measured_backlash": backlash, "mesh_overlap": 0.0, "transmission_error": 0.0}
    margins: dict[Limit, Reals] = {}
    for check in judged_checks(analysis, (), expected, advisory=True):
        for severity in () if check.waived else check.severities:
            limit = Limit(check.name, check.subject, check.label, severity, check.target_margin)
            margins[limit] = np.minimum(margins.get(limit, _FAR), np.fmax(check.margin(severity), -_FAR))
    return margins


def judge_variants(original: Analysis, changes: Sequence[Keys]) -> Variants:
    """Judge the design under each change. A change is one variant, or holds arrays of one length."""
    starts = np.cumsum([0, *(counts := [int(np.prod(shape_of(dict(change)))) for change in changes])])
    entries = [{**original.keys, **change} for change in changes]
    varied = sorted({key for change in changes for key in change})
    groups: dict[Any, list[int]] = {}
    for index, entry in enumerate(entries):
        if counts[index]:
            groups.setdefault(_form([entry.get(key) for key in varied]), []).append(index)

    total = starts[-1]
    purposes = {name: np.full(total, np.nan) for name in original.purposes()}
    found = Variants(np.zeros(total, dtype=bool), np.zeros(total), {}, purposes, starts)
    for members in groups.values():
        places = np.concatenate([np.arange(starts[index], starts[index + 1]) for index in members])
        analysis = original.changed({
            key: _joined([entries[index].get(key) for index in members], [counts[index] for index in members])
            for key in {key for index in members for key in changes[index]}
        })  # fmt: skip
        found.exists[places], found.objection[places] = (
            existence(analysis.preconditions()) >= 0,
            original.objection(analysis),
        )
        for name, purpose in analysis.purposes().items():
            if name in purposes:
                purposes[name][places] = purpose.value
        for limit, margin in margins_of(analysis).items():
            found.margins.setdefault(limit, np.full(total, _FAR))[places] = margin
    return found


def affordable_variants(analysis: Analysis, work: float) -> int:
    """Return how many changed copies can be judged for this much work, by counting that of an unchanged one."""
    with metered() as meter:
        margins_of(analysis.changed({}))
    return int(work / max(meter.growing, 1))
