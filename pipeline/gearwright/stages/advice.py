"""Messages with only those ways out that work for this pair when they are followed to the letter."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearwright.fixes.variants import Limit, Variants, affordable_variants, evenly, fair_share, judge_variants
from gearwright.model.analysis import Analysis
from gearwright.model.checks import Check, Precondition, WayOut
from gearwright.numerics.arrays import Flags, Indices, shape_of, take
from gearwright.numerics.meter import OutOfWorkError, metered

__all__ = ["check_messages", "fault_message"]

# For trying the ways out, in the unit of `numerics.meter`.
_WORK = 4e5


def _advice(ways: Sequence[WayOut], starts: Indices, works: Flags) -> Iterator[str]:
    for way, start, end in zip(ways, starts, starts[1:], strict=False):
        if (found := works[start:end]).any():
            changes = dict(way.changes)
            yield way.advice.format_map(take(changes, found.argmax(), shape_of(changes)))


def _message(cause: str, advice: Iterator[str]) -> str:
    return "; ".join(filter(None, [cause, ", or ".join(advice)]))


def _thinned(ways: Sequence[WayOut], most: int) -> list[WayOut]:
    """Keep at most this many values of each way out."""
    shapes = [shape_of(dict(way.changes)) for way in ways]
    return [
        WayOut(way.advice, take(dict(way.changes), evenly(shape[0], most), shape)) if shape else way
        for way, shape in zip(ways, shapes, strict=True)
        if most
    ]


def _values_each(analysis: Analysis, ways: Sequence[WayOut]) -> int:
    if not ways:
        return 0
    counts = [int(np.prod(shape_of(dict(way.changes)))) for way in ways]
    return fair_share(counts, affordable_variants(analysis, _WORK, rough=False))


def _holds(variants: Variants, limits: Sequence[Limit]) -> Flags:
    return variants.exists & (variants.table(limits) >= 0).all(axis=0)


def fault_message(analysis: Analysis, precondition: Precondition) -> str:
    """A way out of an error must lead to a pair that does not fail."""
    ways = list(precondition.ways_out())
    ways = _thinned(ways, _values_each(analysis, ways))
    variants = judge_variants(analysis, [way.changes for way in ways])
    works = _holds(variants, [limit for limit in variants.margins if limit.severity == "fail"])
    return _message(precondition.explain(), _advice(ways, variants.starts, works))


def check_messages(analysis: Analysis, violated: Sequence[tuple[Check, float]]) -> list[str]:
    """For all checks that a pair violates, each with that limit. A way out must mend its own, and trip no other."""
    ways = [[] if check.waived else list(check.ways_out(limit)) for check, limit in violated]
    most = _values_each(analysis, [way for own in ways for way in own])
    ways = [_thinned(own, most) for own in ways]
    try:
        # A changed pair can need far more work than one that fails too badly to be loaded.
        with metered(2 * _WORK):
            variants = judge_variants(analysis, [way.changes for own in ways for way in own])
    except OutOfWorkError:
        return [check.explain(limit) for check, limit in violated]
    messages, first = [], 0
    for (check, limit), own in zip(violated, ways, strict=True):
        # What is wrong in another way already may stay so.
        excused = {
            Limit.of(other, severity)
            for other, _ in violated
            for severity in other.severities
            if other is not check and not np.all(other.margin(severity) >= 0)
        }
        works = _holds(variants, [limit for limit in variants.margins if limit not in excused])
        messages.append(_message(check.explain(limit), _advice(own, variants.starts[first:], works)))
        first += len(own)
    return messages
