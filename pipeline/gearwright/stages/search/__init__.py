"""Searches a sweep: ``grid`` makes the candidates, ``scan`` checks them, ``ranking`` and ``winners`` choose.

This file holds only what a time estimate needs, and imports no NumPy.
"""

from collections.abc import Collection
from statistics import fmean

from gearwright.model import sweeps
from gearwright.model.registry import family_of
from gearwright.model.results import Keys

__all__ = ["LISTED", "microseconds_each"]

# The most candidates that a search lists in candidates.csv.
LISTED = 1000


def microseconds_each(keys: Keys, further_columns: Collection[str] = ()) -> float:
    """Estimate the mean time of a candidate, with the columns that the search requires and ranks by."""
    select, rules = keys["select"], family_of(keys["type"]).rules
    columns = [*select.get("maximize", ()), *select.get("minimize", ()), *keys.get("require", ()), *further_columns]
    return fmean(rules.microseconds(candidate, columns) for candidate in sweeps.spread(keys, 16))
