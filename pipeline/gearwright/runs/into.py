"""``--into``: replacing a run in a folder that may also hold the user's own files.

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
from gearwright.runs.staging import force_folder, locked, seal, staging_folder
from gearwright.runs.stored import StoredRun
from gearwright.runs.write_errors import about
from gearwright.spec.names import folded

__all__ = ["write_into"]

_UNDO = ".gearwright-undo"
_JOURNAL = "journal.json"


def _link_on_the_way(folder: Path, name: str) -> Path | None:
    return next(
        (folder / part for part in (Path(name), *Path(name).parents[:-1]) if (folder / part).is_symlink()), None
    )


def _own_files(folder: Path) -> set[str]:
    """What the earlier run wrote and is still there. Nothing is followed through a link."""
    if not os.path.lexists(folder / MANIFEST):
        return set()
    listed = (*read_manifest(folder), MANIFEST)
    return {name for name in listed if (folder / name).is_file() and not _link_on_the_way(folder, name)}


def _holds_only(folder: Path, own: Collection[str]) -> bool:
    expected = {folder / part for name in own for part in (Path(name), *Path(name).parents)}
    return all(path in expected for path in folder.rglob("*"))


def _refuse_foreign(folder: Path, names: Collection[str], own: Collection[str]) -> None:
    by_case = {name.casefold(): folder / name for name in own}
    for name in names:
        path = folder / name
        in_the_way = _link_on_the_way(folder, name) or next(
            (folder / part for part in Path(name).parents if (folder / part).is_file()), None
        )
        # On macOS and Windows, a pair renamed only in its case finds its old files under the new name.
        if (
            not in_the_way
            and path.exists()
            and name not in own
            and not path.samefile(by_case.get(name.casefold(), folder))
        ):
            in_the_way = path
        if in_the_way:
            raise RunError(f"{in_the_way} is in the way, and no earlier run wrote it; move it, or use another folder")


def _swap(first: Path, second: Path) -> bool:
    """Exchange two folders atomically. False where the system or the file system cannot."""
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
    """Put the earlier run back, if a replacement did not finish. Safe to interrupt and repeat."""
    undo = folder / _UNDO
    if undo.is_symlink() or not undo.is_dir():
        return
    with suppress(FileNotFoundError, ValueError):
        added, removed = (
            [name for name in names if is_inside(name) and not _link_on_the_way(folder, name)]
            for names in json.loads((undo / _JOURNAL).read_bytes())
        )
        for name in added:
            # What is still waiting was never moved in, so a file of that name is not ours to remove.
            if not (undo / "new" / name).exists() and (folder / name).is_file():
                _move(name, folder, undo / "new")
        for name in reversed(removed):
            if (undo / "old" / name).exists():
                _move(name, undo / "old", folder)
        _drop_empty_folders(folder, added)
        (undo / _JOURNAL).unlink()
    shutil.rmtree(undo)


def _replace_files(folder: Path, staged: Path, names: Collection[str], own: set[str]) -> None:
    same = {
        name
        for name in own.intersection(names) - {MANIFEST}
        if filecmp.cmp(folder / name, staged / name, shallow=False)
    }
    # The manifest leaves first and arrives last, so a folder that has one is whole.
    removed = sorted(own - same, key=lambda name: name != MANIFEST)
    added = sorted(set(names) - same, key=lambda name: name == MANIFEST)
    undo = folder / _UNDO
    try:
        undo.mkdir()
        staged.rename(undo / "new")
        with about(undo / _JOURNAL), (undo / _JOURNAL).open("w") as journal:
            json.dump([added, removed], journal)
            journal.flush()
            os.fsync(journal)
        force_folder(undo)
        for name in removed:
            _move(name, folder, undo / "old")
        _drop_empty_folders(folder, [name for name in removed if name not in names])
        for name in added:
            _move(name, undo / "new", folder)
        (undo / _JOURNAL).unlink()
    finally:
        _undo(folder)


def _lost_pairs(old: StoredRun, new: StoredRun) -> list[str]:
    """List the earlier run's pairs that were not run again. A search may well have other winners now."""
    kept = {folded(name) for name in (*new.rows, *new.entries)}
    return [pair for pair in old.rows if kept.isdisjoint([folded(pair), folded(old.entry_of(pair))])]


def write_into(given: Path, fill: Callable[[Path], None], *, partial: bool) -> Path:
    """A ``partial`` run, of only some of a batch's pairs, may not remove the others."""
    folder = given.resolve()
    if folder.exists() and not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise RunError(f"{given} is not a folder that can be written; make it writable, or name another")
    folder.parent.mkdir(parents=True, exist_ok=True)
    # The lock must stay put while the folder is swapped. Where the parent is closed, there is no swap.
    home = folder.parent if not folder.exists() or os.access(folder.parent, os.W_OK) else folder
    with locked(home):
        _undo(folder)
        own = _own_files(folder)
        # Someone who stands in the folder would be left in the old one by a swap.
        whole = not folder.exists() or (
            _holds_only(folder, own) and home != folder
            and not os.path.ismount(folder) and not Path.cwd().is_relative_to(folder)
        )  # fmt: skip
    with staging_folder(folder.parent if whole else folder) as staged:
        fill(staged)
        seal(staged)
        names = {*read_manifest(staged), MANIFEST}
        with locked(home):
            if not folder.exists():
                staged.rename(folder)
                force_folder(home)
                return given
            _undo(folder)
            own = _own_files(folder)
            _refuse_foreign(folder, names, own)
            if partial and own and (lost := _lost_pairs(StoredRun(folder), StoredRun(staged))):
                raise RunError(
                    f"--only would remove the other pairs from {given}, such as {lost[0]!r}; "
                    "leave it out, or use --output"
                )
            shutil.copymode(folder, staged)
            if not (whole and _holds_only(folder, own) and _swap(staged, folder)):
                _replace_files(folder, staged, names, own)
            force_folder(home)
    return given
