"""Estimates how long a batch will take, so that nobody starts days of work unawares."""

import os
from collections.abc import Iterable

from gearwright.model import sweeps
from gearwright.model.columns import COLUMNS
from gearwright.model.registry import exporter_hooks, family_of
from gearwright.model.results import Export, Keys
from gearwright.outputs.plots import plot_formats
from gearwright.stages.search import LISTED, microseconds_each

__all__ = ["LONG_SECONDS", "cores", "expected_seconds", "forecast", "in_words"]

# Work that takes longer than this is announced.
LONG_SECONDS = 300
_SECONDS_FOR_PLOTS = 0.35


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_words(seconds: float) -> str:
    """Return a duration as text, rounded to about one digit.

    >>> in_words(20), in_words(400), in_words(4000), in_words(9000), in_words(430_000)
    ('20 seconds', '7 minutes', '65 minutes', '2 hours', '5 days')
    """
    units = (("days", 86400), ("hours", 3600), ("minutes", 60))
    unit, size = next(((unit, size) for unit, size in units if seconds >= 2 * size), ("seconds", 1))
    count = round(seconds / size)
    return f"{5 * round(count / 5) if count > 20 else count:,} {unit}"


def forecast(seconds: float, workers: int) -> str:
    """Return the sentence that announces a long run."""
    return f"a run will take about {in_words(seconds)} on {workers} {'core' if workers == 1 else 'cores'}"


def _pair_seconds(keys: Keys, export: Export) -> float:
    plots = _SECONDS_FOR_PLOTS * len(plot_formats(export)) if export.plots else 0
    files = sum(seconds(keys, export) for seconds in exporter_hooks("seconds")) + plots
    return float(family_of(keys["type"]).rules.seconds(keys) + files)


def _search_seconds(keys: Keys, export: Export, workers: int) -> float:
    count = sweeps.count(keys)
    scanning = 1e-6 * count * microseconds_each(keys)
    if scanning / workers > LONG_SECONDS:
        # Imported late, so that `validate` is quick for all but such a search.
        from gearwright.stages.search.scan import prefilter_pass_rate

        scanning = max(scanning * prefilter_pass_rate(keys), 1e-6 * count)
    listing = 1e-6 * min(count, LISTED) * microseconds_each(keys, COLUMNS)
    winners = min(count, keys["select"]["keep"]) * _pair_seconds(next(sweeps.spread(keys, 1)), export)
    return scanning / workers + listing + winners


def expected_seconds(entries: Iterable[Keys], export: Export, workers: int) -> float:
    """Estimate the time for these pairs and searches, on a machine like that of the benchmarks."""
    searches, pairs = 0.0, [0.0]
    for keys in entries:
        if "select" in keys:
            searches += _search_seconds(keys, export, workers)
        else:
            pairs.append(_pair_seconds(keys, export))
    # A pair cannot be divided among workers, so the slowest one is a lower bound.
    return searches + max(sum(pairs) / workers, *pairs)
