"""What keys must say about each other, beyond what the schema says of each alone."""

from collections.abc import Iterator

from gearwright.model.columns import COLUMNS, MEASURED, PROSE
from gearwright.model.family import Conflict
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.model.sweeps import samples, split_wheel

__all__ = ["conflicts"]


def conflicts(keys: Keys) -> Iterator[Conflict]:
    """For an entry with its defaults."""
    rules = family_of(keys["type"]).rules
    swept = {name for key in keys.get("sweep", ()) for name in (key, split_wheel(key)[0])}
    for sample in samples(keys):
        for rivals in rules.rivals:
            first, *others = [key for key in rivals if key in sample] or [""]
            yield from (Conflict(key, f"{first} and {key} say the same thing; give only one") for key in others)
        yield from rules.conflicts(sample, swept)
    yield from _goal_conflicts(keys)


def _goal_conflicts(keys: Keys) -> Iterator[Conflict]:
    """For ``require`` and ``select``."""
    for column, wanted in keys.get("require", {}).items():
        if column in PROSE:
            yield Conflict("require", f"{column} is prose, not a figure; require status: pass instead")
        elif isinstance(wanted, str) != (COLUMNS[column].kind == "text"):
            way_out = "give the text it must be" if COLUMNS[column].kind == "text" else "give a number, or {min, max}"
            yield Conflict("require", f"{column} cannot be required to be {wanted!r}; {way_out}")
        elif isinstance(wanted, dict) and wanted.get("min", float("-inf")) > wanted.get("max", float("inf")):
            yield Conflict("require", f"{column} has its min above its max; swap them")
    if select := keys.get("select"):
        goals = [*select.get("maximize", ()), *select.get("minimize", ())]
        if "sweep" not in keys:
            yield Conflict("select", "select chooses among swept candidates; add a sweep", inapplicable=True)
        if not goals or len(set(goals)) < len(goals):
            yield Conflict("select", "select needs different columns to maximize or minimize; name each once")
        for column in goals:
            if column in MEASURED or COLUMNS[column].kind == "text":
                yield Conflict("select", f"candidates cannot be ranked by {column}; choose a calculated figure")
