"""Compares two run folders in engineering terms: verdicts, figures, outlines and the keys that shape files."""

import json
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from gearwright.model.columns import COLUMNS, PROSE
from gearwright.model.key_schemas import families
from gearwright.model.registry import exporter_hooks, family_of
from gearwright.model.results import Export
from gearwright.runs.stored import StoredRun

__all__ = ["Difference", "compare"]

# Rounding to six decimals can differ by one digit, and a solver's last steps by a few more.
_ABSOLUTE, _RELATIVE = 5e-6, 1e-7
# Measured figures vary with the fitted arcs, by up to this many times the sum of the two runs' tolerances.
_MEASURED_TOLERANCES = {"mesh_overlap": 1, "measured_backlash": 3, "transmission_error": 2000}


class Difference(NamedTuple):
    """One difference between two runs."""

    pair: str
    what: str
    old: str = ""
    new: str = ""
    remark: str = ""


def _normalised(value: Any) -> Any:
    """Return a form that is equal for equivalent values: 20 and 20.0, or one value and the same for each wheel."""
    if isinstance(value, dict):
        return (
            _normalised(value["name"]) if value.keys() == {"name"} else {key: _normalised(value[key]) for key in value}
        )
    if isinstance(value, list):
        items = list(map(_normalised, value))
        return items[0] if items and all(item == items[0] for item in items) else items
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _as_json(value: Any) -> str:
    return "none" if value is None else json.dumps(value, ensure_ascii=False).replace('"', "")


def _settings_by_file_kind(run: StoredRun) -> dict[str, dict[str, Any]]:
    export = Export.of({"workbook": False, **run.export})
    return {kind: settings for hook in exporter_hooks("file_kinds") for kind, settings in hook(export).items()}


def _key_changes(pair: str, old: StoredRun, new: StoredRun, compared: Collection[str]) -> Iterator[Difference]:
    """Yield what changed in the drawings and solids of a pair that both runs export.

    ``compared`` are the columns that both runs fill. A key that is one of them needs no second line.
    """
    files = _settings_by_file_kind(old), _settings_by_file_kind(new)
    for kind in files[0] | files[1]:
        if kind not in files[0] or kind not in files[1]:
            yield Difference(pair, f"{kind} files", *("exported" if kind in each else "none" for each in files))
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
        first, second = map(_normalised, both)
        # Zero and false say the same as no value.
        if (first or None) != (second or None):
            yield Difference(pair, name, _as_json(first), _as_json(second))


def _differs(column: str, old: str, new: str, tolerance: float) -> bool:
    try:
        before, after = float(old), float(new)
    except ValueError:
        return old != new
    allowed = _MEASURED_TOLERANCES.get(column, 0) * tolerance + _ABSOLUTE + _RELATIVE * abs(before)
    return not abs(after - before) <= allowed


def _outline_changes(pair: str, part: str, old: StoredRun, new: StoredRun) -> Iterator[Difference]:
    name, part_label = f"pairs/{pair}/{part}.dxf", part.replace("_", " ")
    exported = name in old.files, name in new.files
    if not all(exported):
        if any(exported):
            yield Difference(pair, f"{part_label} outline", *("exported" if there else "none" for there in exported))
        return
    if old.read(name) == new.read(name):
        return
    from gearwright.geometry.distance import separation
    from gearwright.outputs.dxf.writer import read_loops

    layers = []
    for run in (old, new):
        try:
            layers.append(read_loops(run.read(name)))
        except Exception as error:
            raise run.damaged(f"{name}: {error or type(error).__name__}") from None
    for layer in sorted({*layers[0], *layers[1]}):
        before, after = (found.get(layer, []) for found in layers)
        label = f"{part_label} {layer.lower()}"
        # Two correct outlines of one curve can differ by the sum of their tolerances. Circles are exact.
        allowed = old.tolerance + new.tolerance if layer == "OUTLINE" else _ABSOLUTE
        if not (before and after):
            yield Difference(pair, label, *("exported" if loops else "none" for loops in (before, after)))
        elif (moved := separation(before, after)) > allowed:
            yield Difference(pair, label, remark=f"moved {1000 * moved:.{1 if moved > 1e-3 else 3}f} µm")


def _pair_changes(pair: str, old: StoredRun, new: StoredRun) -> Iterator[Difference]:
    before, after = old.rows[pair], new.rows[pair]
    if before.get("status") != after.get("status"):
        reason = after.get("problems", "").split(" | ")[0]
        yield Difference(pair, "status", before.get("status", ""), after.get("status", ""), reason)
    checks = old.checks.get(pair, {}), new.checks.get(pair, {})
    for check in checks[0] | checks[1]:
        # A check that only one run has, and passes, says nothing about the design.
        first, second = (", ".join(sorted(set(run.get(check, ())) - {"pass"})) or "pass" for run in checks)
        if first != second:
            yield Difference(pair, f"check {check}", first, second)
    # A column that only one release has, or that the older one left empty, is no change of design.
    older = before if old.release < new.release else after if new.release < old.release else {}
    columns = [column for column in before if column in after and older.get(column) != ""]
    tolerance = old.tolerance + new.tolerance
    for column in columns:
        if column not in ("pair", "status", *PROSE) and _differs(column, before[column], after[column], tolerance):
            unit = COLUMNS[column].unit if column in COLUMNS else ""
            label = f"{column} ({unit})" if unit else column
            yield Difference(pair, label, before[column] or "empty", after[column] or "empty")
    for part in sorted({*old.parts.get(pair, ()), *new.parts.get(pair, ())}):
        yield from _outline_changes(pair, part, old, new)
    if pair in old.parts and pair in new.parts:
        yield from _key_changes(pair, old, new, [column for column in columns if before[column] and after[column]])


def compare(old_folder: Path, new_folder: Path) -> list[Difference]:
    """List the differences between two run folders, pair by pair."""
    old, new = StoredRun(old_folder), StoredRun(new_folder)
    changes = [Difference(pair, "removed") for pair in old.rows if pair not in new.rows]
    for pair, row in new.rows.items():
        added = Difference(pair, "added", remark=row.get("status", ""))
        changes += _pair_changes(pair, old, new) if pair in old.rows else [added]
    return changes
