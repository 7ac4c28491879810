"""outputs/<batch>/<time>-<hash>, and ``latest`` beside it."""

import hashlib
import shutil
import time
from collections.abc import Callable
from pathlib import Path

from gearwright.records.errors import RunError
from gearwright.runs.manifest import MANIFEST, read_manifest
from gearwright.runs.staging import locked, staging_folder

__all__ = ["write_dated"]


def _refuse_foreign(latest: Path) -> None:
    """``latest`` is a link, or a copy of a run with nothing else in it."""
    if latest.is_symlink() or not latest.exists():
        return
    if (latest / MANIFEST).is_file():
        present = {path.relative_to(latest).as_posix() for path in latest.rglob("*") if not path.is_dir()}
        if present <= {MANIFEST, *read_manifest(latest)}:
            return
    raise RunError(f"{latest} is or holds something that gearwright did not write; move that away")


def write_dated(batch_folder: Path, spec: bytes, fill: Callable[[Path], None]) -> Path:
    latest = batch_folder / "latest"
    _refuse_foreign(latest)
    with staging_folder(batch_folder) as staged:
        fill(staged)
        with locked(batch_folder):
            _refuse_foreign(latest)
            inputs = hashlib.sha256(spec).hexdigest()[:8]
            while (folder := batch_folder / f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{inputs}").exists():
                time.sleep(0.05)
            pointer = staged.with_name("latest")
            try:
                pointer.symlink_to(folder.name, target_is_directory=True)
            except (OSError, NotImplementedError):
                # Many Windows machines allow no links.
                shutil.copytree(staged, pointer)
            staged.rename(folder)
            try:
                pointer.replace(latest)
            except OSError:
                # A folder cannot be replaced in one step, so for an instant there is no `latest`.
                before = latest.rename(staged.with_name("before"))
                try:
                    pointer.rename(latest)
                except BaseException:
                    before.rename(latest)
                    raise
    return folder
