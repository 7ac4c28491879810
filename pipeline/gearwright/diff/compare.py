"""Two runs compared in engineering terms. What lies within the tolerances is no difference."""

from collections.abc import Iterator
from pathlib import Path

from gearwright.declarations.columns import COLUMNS, PROSE
from gearwright.diff.changes import Change
from gearwright.diff.keys import key_changes
from gearwright.storage.stored import StoredRun

__all__ = ["compare"]

# Rounding to six decimals can differ by one digit, and a solver's last steps by a few more.
_ABSOLUTE, _RELATIVE = 5e-6, 1e-7
# Measured figures carry the ripple of the arcs: this many times the two runs' tolerances together.
_MEASURED_TOLERANCES = {"mesh_overlap": 1, "measured_backlash": 3, "transmission_error": 2000}


def _differs(column: str, old: str, new: str, tolerance: float) -> bool:
    try:
        before, after = float(old), float(new)
    except ValueError:
        return old != new
    allowed = _MEASURED_TOLERANCES.get(column, 0) * tolerance + _ABSOLUTE + _RELATIVE * abs(before)
    return not abs(after - before) <= allowed


def _outline_changes(pair: str, part: str, old: StoredRun, new: StoredRun) -> Iterator[Change]:
    name, spoken = f"pairs/{pair}/{part}.dxf", part.replace("_", " ")
    exported = name in old.files, name in new.files
    if not all(exported):
        if any(exported):
            yield Change(pair, f"{spoken} outline", *("exported" if there else "none" for there in exported))
        return
    if old.read(name) == new.read(name):
        return
    from gearwright.formats.dxf import read_loops
    from gearwright.geometry.distance import separation

    layers = []
    for run in (old, new):
        try:
            layers.append(read_loops(run.read(name)))
        except Exception as error:
            raise run.damaged(f"{name}: {error or type(error).__name__}") from None
    for layer in sorted({*layers[0], *layers[1]}):
        before, after = (found.get(layer, []) for found in layers)
        label = f"{spoken} {layer.lower()}"
        if not (before and after):
            yield Change(pair, label, *("exported" if loops else "none" for loops in (before, after)))
        # Two faithful outlines of one curve can lie both tolerances apart. Circles are exact.
        elif (moved := separation(before, after)) > (
            old.tolerance + new.tolerance if layer == "OUTLINE" else _ABSOLUTE
        ):
            yield Change(pair, label, remark=f"moved {1000 * moved:.{1 if moved > 1e-3 else 3}f} µm")


def _pair_changes(pair: str, old: StoredRun, new: StoredRun) -> Iterator[Change]:
    before, after = old.rows[pair], new.rows[pair]
    if before.get("status") != after.get("status"):
        reason = after.get("problems", "").split(" | ")[0]
        yield Change(pair, "status", before.get("status", ""), after.get("status", ""), reason)
    checks = old.checks.get(pair, {}), new.checks.get(pair, {})
    for check in checks[0] | checks[1]:
        # A check that only one run has, and passes, says nothing about the design.
        first, second = (", ".join(sorted(set(run.get(check, ())) - {"pass"})) or "pass" for run in checks)
        if first != second:
            yield Change(pair, f"check {check}", first, second)
    # A column that only one release has, or that the older one left empty, is no change of design.
    older = before if old.release < new.release else after if new.release < old.release else {}
    columns = [column for column in before if column in after and older.get(column) != ""]
    for column in columns:
        if column not in ("pair", "status", *PROSE) and _differs(
            column, before[column], after[column], old.tolerance + new.tolerance
        ):
            unit = COLUMNS[column].unit if column in COLUMNS else ""
            yield Change(
                pair, f"{column} ({unit})" if unit else column, before[column] or "empty", after[column] or "empty"
            )
    for part in sorted({*old.parts.get(pair, ()), *new.parts.get(pair, ())}):
        yield from _outline_changes(pair, part, old, new)
    if pair in old.parts and pair in new.parts:
        yield from key_changes(pair, old, new, [column for column in columns if before[column] and after[column]])


def compare(old_folder: Path, new_folder: Path) -> list[Change]:
    old, new = StoredRun(old_folder), StoredRun(new_folder)
    changes = [Change(pair, "removed") for pair in old.rows if pair not in new.rows]
    for pair, row in new.rows.items():
        changes += (
            _pair_changes(pair, old, new) if pair in old.rows else [Change(pair, "added", remark=row.get("status", ""))]
        )
    return changes
