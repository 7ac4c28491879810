"""Writes a run for ``--into``, replacing the earlier one in a folder that may also hold the user's own files.

A folder with nothing but the earlier run is swapped for the new one in a single step, where the system can.
Otherwise the changed files move one by one under a journal, by which the move is undone if it does not finish.
"""

import ctypes
import filecmp
import json
import os
import shutil
import sys
from collections.abc import Callable, Collection
from contextlib import suppress
from pathlib import Path

from gearwright.errors import RunError
from gearwright.runs.manifest import MANIFEST, is_inside, read_manifest
from gearwright.runs.staging import can_write, locked, remove_tree, seal, staging_folder, sync_folder
from gearwright.runs.stored import StoredRun
from gearwright.runs.write_errors import explain_write_error, naming_errors
from gearwright.spec.names import folded

__all__ = ["write_into"]

_UNDO = ".gearwright-undo"
_JOURNAL = "journal.json"


def _link_on_the_way(folder: Path, name: str) -> Path | None:
    paths = (folder / part for part in (Path(name), *Path(name).parents[:-1]))
    return next((path for path in paths if path.is_symlink()), None)


def _own_files(folder: Path) -> set[str]:
    """Return the earlier run's files that are still there. Links are not followed."""
    if not os.path.lexists(folder / MANIFEST):
        return set()
    listed = (*read_manifest(folder), MANIFEST)
    return {name for name in listed if (folder / name).is_file() and not _link_on_the_way(folder, name)}


def _holds_only(folder: Path, own: Collection[str]) -> bool:
    expected = {folder / part for name in own for part in (Path(name), *Path(name).parents)}
    return all(path in expected for path in folder.rglob("*"))


def _refuse_to_overwrite(folder: Path, names: Collection[str], own: Collection[str]) -> None:
    by_case = {name.casefold(): folder / name for name in own}
    for name in names:
        path = folder / name
        parents = (folder / part for part in Path(name).parents)
        in_the_way = _link_on_the_way(folder, name) or next((parent for parent in parents if parent.is_file()), None)
        if not in_the_way and path.exists() and name not in own:
            # On macOS and Windows, a pair renamed only in its case finds its old files under the new name.
            in_the_way = None if path.samefile(by_case.get(name.casefold(), folder)) else path
        if in_the_way:
            raise RunError(f"{in_the_way} is in the way, and no earlier run wrote it; move it, or use another folder")


def _swap(first: Path, second: Path) -> bool:
    """Exchange two folders atomically. Return False if the system or the file system cannot."""
    if sys.platform != "linux" or not hasattr(library := ctypes.CDLL(None), "renameat2"):
        return False
    here, exchange = -100, 2  # AT_FDCWD, RENAME_EXCHANGE
    return bool(library.renameat2(here, os.fsencode(first), here, os.fsencode(second), exchange) == 0)


def _move(name: str, source: Path, target: Path) -> None:
    (target / name).parent.mkdir(parents=True, exist_ok=True)
    (source / name).replace(target / name)


def _drop_empty_folders(folder: Path, names: Collection[str]) -> None:
    for parent in sorted({parent for name in names for parent in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / parent).rmdir()


def _undo(folder: Path) -> None:
    """Put the earlier run back if a replacement did not finish. This is safe to interrupt and repeat."""
    undo = folder / _UNDO
    if undo.is_symlink() or not undo.is_dir():
        return
    with suppress(FileNotFoundError, ValueError):
        added, removed = (
            [name for name in names if is_inside(name) and not _link_on_the_way(folder, name)]
            for names in json.loads((undo / _JOURNAL).read_bytes())
        )
        for name in added:
            # A file that is still under new/ was never moved in, so the one in the folder is not ours to remove.
            if not (undo / "new" / name).exists() and (folder / name).is_file():
                _move(name, folder, undo / "new")
        for name in reversed(removed):
            if (undo / "old" / name).exists():
                _move(name, undo / "old", folder)
        _drop_empty_folders(folder, added)
        (undo / _JOURNAL).unlink()
    remove_tree(undo)


def _replace_files(folder: Path, staged: Path, names: Collection[str], own: set[str]) -> None:
    """Move the changed files in one by one, under a journal that ``_undo`` can reverse."""
    common = own.intersection(names) - {MANIFEST}
    same = {name for name in common if filecmp.cmp(folder / name, staged / name, shallow=False)}
    # The manifest leaves first and arrives last, so a folder that has one is complete.
    removed = sorted(own - same, key=lambda name: name != MANIFEST)
    added = sorted(set(names) - same, key=lambda name: name == MANIFEST)
    undo = folder / _UNDO
    try:
        undo.mkdir()
        staged.rename(undo / "new")
        with naming_errors(undo / _JOURNAL), (undo / _JOURNAL).open("w") as journal:
            json.dump([added, removed], journal)
            journal.flush()
            os.fsync(journal)
        sync_folder(undo)
        for name in removed:
            _move(name, folder, undo / "old")
        _drop_empty_folders(folder, [name for name in removed if name not in names])
        for name in added:
            _move(name, undo / "new", folder)
        (undo / _JOURNAL).unlink()
    except BaseException as cause:
        try:
            _undo(folder)
        except OSError as error:
            raise RunError(
                f"cannot write {explain_write_error(error, folder)}; the folder is incomplete, and the earlier run's "
                f"other files are in {undo}, from where the next run puts them back"
            ) from cause
        raise
    # The new run is whole. What cannot be removed of the old one now, the next run removes.
    with suppress(OSError):
        _undo(folder)


def _lost_pairs(old: StoredRun, new: StoredRun) -> list[str]:
    """List the earlier run's pairs that were not run again. A search may well have other winners now."""
    kept = {folded(name) for name in (*new.rows, *new.entries)}
    return [pair for pair in old.rows if kept.isdisjoint([folded(pair), folded(old.entry_of(pair))])]


def write_into(given: Path, fill: Callable[[Path], None], *, partial: bool) -> Path:
    """Have ``fill`` write a run, and publish it in the folder. A ``partial`` run may not remove other pairs."""
    folder = given.resolve()
    if folder.exists() and not (folder.is_dir() and can_write(folder)):
        raise RunError(f"{given} is not a folder that can be written; make it writable, or name another")
    folder.parent.mkdir(parents=True, exist_ok=True)
    # The lock lies in the parent, so that a swap does not move it. If the parent is read-only, there is no swap.
    lock_folder = folder.parent if not folder.exists() or can_write(folder.parent) else folder
    with locked(lock_folder):
        _undo(folder)
        own = _own_files(folder)
        # A swap would leave a shell whose current folder is this one in the old folder.
        swappable = not folder.exists() or (
            _holds_only(folder, own) and lock_folder != folder
            and not os.path.ismount(folder) and not Path.cwd().is_relative_to(folder)
        )  # fmt: skip
    with staging_folder(folder.parent if swappable else folder) as staged:
        fill(staged)
        seal(staged)
        names = {*read_manifest(staged), MANIFEST}
        with locked(lock_folder):
            if not folder.exists():
                staged.rename(folder)
                sync_folder(lock_folder)
                return given
            _undo(folder)
            own = _own_files(folder)
            _refuse_to_overwrite(folder, names, own)
            if partial and own and (lost := _lost_pairs(StoredRun(folder), StoredRun(staged))):
                raise RunError(
                    f"--only would remove the other pairs from {given}, such as {lost[0]!r}; "
                    "leave it out, or use --output"
                )
            shutil.copymode(folder, staged)
            if not (swappable and _holds_only(folder, own) and _swap(staged, folder)):
                _replace_files(folder, staged, names, own)
            sync_folder(lock_folder)
    return given
