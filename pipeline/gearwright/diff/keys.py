"""The keys that reach drawings and solids. Those files are never compared themselves, as releases may redraw them."""

import json
from collections.abc import Collection, Iterator
from typing import Any

from gearwright.declarations.registry import exporter_hooks, family_of
from gearwright.diff.changes import Change
from gearwright.records.results import Export
from gearwright.spec.schema import families
from gearwright.storage.stored import StoredRun

__all__ = ["key_changes"]


def _plain(value: Any) -> Any:
    """Make values equal that say the same: 20 and 20.0, or one value and the same for each wheel."""
    if isinstance(value, dict):
        return _plain(value["name"]) if value.keys() == {"name"} else {key: _plain(value[key]) for key in value}
    if isinstance(value, list):
        items = list(map(_plain, value))
        return items[0] if items and all(item == items[0] for item in items) else items
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _shown(value: Any) -> str:
    return "none" if value is None else json.dumps(value, ensure_ascii=False).replace('"', "")


def _delivered(run: StoredRun) -> dict[str, dict[str, Any]]:
    """By kind of file, the batch's settings that shape it."""
    export = Export.of({"workbook": False, **run.export})
    return {kind: settings for hook in exporter_hooks("delivered") for kind, settings in hook(export).items()}


def key_changes(pair: str, old: StoredRun, new: StoredRun, compared: Collection[str]) -> Iterator[Change]:
    """Yield what changed in the drawings and solids of a pair that both runs export.

    ``compared`` are the columns that both runs fill. A key that is one of them needs no second line.
    """
    files = _delivered(old), _delivered(new)
    for kind in files[0] | files[1]:
        if kind not in files[0] or kind not in files[1]:
            yield Change(pair, f"{kind} files", *("exported" if kind in each else "none" for each in files))
    common = [kind for kind in files[0] if kind in files[1]]
    values = {
        f"export.{name}": (value, files[1][kind][name]) for kind in common for name, value in files[0][kind].items()
    }
    if (before := old.keys_of(pair)) and (after := new.keys_of(pair)) and after["type"] in families():
        # Whatever shapes a solid is on the drawing too.
        reached = {"drawing", "solid"} if "drawing" in common else {"solid"} if common else set()
        # Where a named set of values stands in for such keys, the outlines show any change.
        overrules = family_of(after["type"]).rules.overrules
        implied = {key for name, keys in overrules.items() if name in before or name in after for key in (name, *keys)}
        for key, schema in families()[after["type"]].items():
            if schema.get("x-reaches") in reached and {key, f"{key}_1"}.isdisjoint([*compared, *implied]):
                values[key] = before.get(key), after.get(key)
    for name, both in values.items():
        first, second = map(_plain, both)
        # Zero and false say the same as no value.
        if (first or None) != (second or None):
            yield Change(pair, name, _shown(first), _shown(second))
