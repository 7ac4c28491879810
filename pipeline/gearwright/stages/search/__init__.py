"""How long a search's candidates take. Imports no NumPy."""

from collections.abc import Collection
from statistics import fmean

from gearwright.model import sweeps
from gearwright.model.registry import family_of
from gearwright.model.results import Keys

__all__ = ["microseconds_each"]


def microseconds_each(keys: Keys, further_columns: Collection[str] = ()) -> float:
    """Estimate the mean time of a candidate, with the columns that the search requires and ranks by."""
    select, rules = keys["select"], family_of(keys["type"]).rules
    columns = [*select.get("maximize", ()), *select.get("minimize", ()), *keys.get("require", ()), *further_columns]
    return fmean(rules.microseconds(candidate, columns) for candidate in sweeps.spread(keys, 16))
