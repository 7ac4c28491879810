"""Writes a run to ``outputs/<batch>/<time>-<hash>``, and points ``latest`` beside it there."""

import hashlib
import shutil
import time
from collections.abc import Callable
from pathlib import Path

from gearwright.errors import RunError
from gearwright.runs.manifest import MANIFEST, read_manifest
from gearwright.runs.staging import locked, seal, staging_folder, sync_folder
from gearwright.runs.write_errors import explain_write_error

__all__ = ["write_dated"]


def _check_replaceable(latest: Path) -> None:
    """Raise ``RunError`` unless ``latest`` is absent, a link, or a copy of a run with nothing else in it."""
    if latest.is_symlink() or not latest.exists():
        return
    if not (latest / MANIFEST).is_file():
        raise RunError("gearwright did not write it; move it away")
    present = {path.relative_to(latest).as_posix() for path in latest.rglob("*") if not path.is_dir()}
    if foreign := sorted(present - {MANIFEST, *read_manifest(latest)}):
        raise RunError(
            f"it holds {foreign[0]}, which gearwright did not write; close the program that made that, or move it"
        )


def _point_latest(latest: Path, folder: Path, scratch: Path) -> None:
    _check_replaceable(latest)
    pointer = scratch / "new"
    try:
        pointer.symlink_to(folder.name, target_is_directory=True)
    except (OSError, NotImplementedError):
        # Many Windows machines allow no links.
        shutil.copytree(folder, pointer)
        seal(pointer)
    try:
        pointer.replace(latest)
    except OSError:
        if not latest.exists():
            raise
        # A folder cannot be replaced in one step, so for an instant there is no `latest`.
        before = latest.rename(scratch / "old")
        try:
            pointer.rename(latest)
        except BaseException:
            before.rename(latest)
            raise


def write_dated(batch_folder: Path, spec: bytes, fill: Callable[[Path], None], warn: Callable[[str], None]) -> Path:
    """Have ``fill`` write a run, publish it under a new dated name, and return its folder."""
    latest = batch_folder / "latest"
    with staging_folder(batch_folder) as staged:
        fill(staged)
        seal(staged)
        with locked(batch_folder):
            inputs = hashlib.sha256(spec).hexdigest()[:8]
            while (folder := batch_folder / f"{time.strftime('%Y%m%dT%H%M%SZ', time.gmtime())}-{inputs}").exists():
                time.sleep(0.05)
            staged.rename(folder)
            try:
                _point_latest(latest, folder, staged.parent)
            except (OSError, RunError) as error:
                cause = explain_write_error(error, latest) if isinstance(error, OSError) else error
                warn(f"{latest} is stale, as it could not be replaced: {cause}. The whole run is in {folder}")
            sync_folder(batch_folder)
    return folder
