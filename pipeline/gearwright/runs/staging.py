"""Stages a run: it is written to a hidden folder, and forced to the disk and verified before it is published.

Locks are files inside the locked folder, so that every PC that writes to a network drive meets the same lock.
"""

import errno
import hashlib
import os
import platform
import re
import secrets
import shutil
import stat
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from gearwright.errors import RunError
from gearwright.runs.manifest import MANIFEST, read_manifest
from gearwright.runs.write_errors import naming_errors

__all__ = ["can_write", "locked", "remove_tree", "seal", "staging_folder", "sync_folder"]

_LOCK = ".gearwright-lock"
_NO_LOCKS_HERE = (errno.ENOLCK, errno.EOPNOTSUPP)
# ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED, which Python reports as EINVAL.
_NO_LOCKS_ON_WINDOWS = (1, 50)
_STAGING = re.compile(r"\.gearwright-staging-[0-9a-f]{6,12}")
_OWNER = "owner"
# Some network drives and synchronised folders pass no locks between PCs, so another PC's folder stays this long.
_OTHERS_SECONDS = 7 * 24 * 3600
# Waiting for the disk takes no processor, and several waits overlap.
_SEALING_THREADS = 8


def _acquired(path: Path, timeout: float) -> BaseFileLock:
    # Whoever may write to the folder may lock it.
    lock: BaseFileLock = FileLock(path, mode=0o666)
    try:
        lock.acquire(timeout)
    except OSError as error:
        if error.errno not in _NO_LOCKS_HERE and getattr(error, "winerror", 0) not in _NO_LOCKS_ON_WINDOWS:
            raise
        with suppress(OSError):
            path.unlink()
        # Where the file system has no locks, the presence of a file serves as the lock.
        (lock := SoftFileLock(path.with_name(f"{_LOCK}-held"), mode=0o666)).acquire(timeout)
    return lock


@contextmanager
def locked(folder: Path, *, wait: bool = True) -> Iterator[None]:
    """Lock a folder against other runs. The system releases the lock if the process is killed.

    Raises:
        BlockingIOError: another run holds it, and ``wait`` is false.
    """
    try:
        lock = _acquired(folder / _LOCK, -1 if wait else 0)
    except Timeout:
        raise BlockingIOError from None
    try:
        yield
    finally:
        if not isinstance(lock, SoftFileLock):
            # A run that was waiting sees that its file is gone, and makes another. On Windows the release removes it.
            with suppress(OSError):
                (folder / _LOCK).unlink()
        lock.release()


def _is_ours_or_old(holder: Path) -> bool:
    with suppress(OSError):
        if (holder / _OWNER).read_text(encoding="utf-8") == platform.node():
            return True
    return not any(holder.iterdir()) or time.time() - holder.stat().st_mtime > _OTHERS_SECONDS


def _remove_abandoned(parent: Path) -> None:
    """Remove what killed runs left. Call it with the parent locked."""
    for path in parent.iterdir():
        # A folder that is in use, or is another user's, stays.
        with suppress(OSError):
            if _STAGING.fullmatch(path.name) and not path.is_symlink() and _is_ours_or_old(path):
                with locked(path, wait=False):
                    pass
                _remove(path)


def _remove(holder: Path) -> None:
    """Remove a staging folder. The owner file goes last, so that an interrupted removal is resumed later."""
    with suppress(OSError):
        for path in holder.iterdir():
            if path.is_dir() and not path.is_symlink():
                with suppress(OSError):
                    remove_tree(path)
    shutil.rmtree(holder, ignore_errors=True)


def remove_tree(folder: Path) -> None:
    """Remove a folder with all that is in it. Windows removes nothing that is read-only, so that is cleared first."""
    try:
        shutil.rmtree(folder)
    except PermissionError:
        for path in (folder, *folder.rglob("*")):
            if not path.is_symlink():
                path.chmod(path.stat().st_mode | stat.S_IWUSR)
        shutil.rmtree(folder)


def _new_holder(parent: Path) -> Path:
    return parent / f".gearwright-staging-{secrets.token_hex(3)}"


def can_write(folder: Path) -> bool:
    """Tell whether something can be made in a folder, by trying. On Windows, ``os.access`` says yes to any folder."""
    try:
        (probe := _new_holder(folder)).mkdir()
    except OSError as error:
        if error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            return False
        raise
    # Another run may have taken it for an abandoned one.
    with suppress(OSError):
        probe.rmdir()
    return True


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """Yield an empty folder on the parent's file system, and afterwards remove whatever is left in it.

    It lies inside a locked folder, which also has room for what is being replaced.
    """
    parent.mkdir(parents=True, exist_ok=True)
    holder = _new_holder(parent)
    with ExitStack() as stack:
        with locked(parent):
            _remove_abandoned(parent)
            holder.mkdir()
            stack.callback(_remove, holder)
            with naming_errors(holder / _OWNER):
                (holder / _OWNER).write_text(platform.node(), encoding="utf-8")
            stack.enter_context(locked(holder))
            (holder / "run").mkdir()
        yield holder / "run"


def sync_folder(folder: Path) -> None:
    """Force a folder's list of names to the disk, where the system allows that."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _sync_and_verify(path: Path, digest: str | None) -> bool:
    try:
        # Windows forces only a file that is open for writing.
        with naming_errors(path), path.open("r+b", buffering=0) as file:
            os.fsync(file)
            return digest in (None, hashlib.sha256(file.readall()).hexdigest())
    except FileNotFoundError:
        return False


def seal(staged: Path) -> None:
    """Force a staged run to the disk, and raise ``RunError`` if a file differs from its manifest."""
    listed: dict[str, str | None] = {MANIFEST: None, **(read_manifest(staged) if (staged / MANIFEST).exists() else {})}
    paths = [staged / name for name in listed]
    with ThreadPoolExecutor(_SEALING_THREADS) as threads:
        valid = list(threads.map(_sync_and_verify, paths, listed.values()))
        threads.map(sync_folder, {staged / "pairs", *(path.parent for path in paths)})
    if lost := [name for name, is_valid in zip(listed, valid, strict=True) if not is_valid]:
        others = f" and {len(lost) - 1:,} more files" if lost[1:] else ""
        raise RunError(
            f"another program removed or changed {lost[0]}{others} while the run was being written, so it was not "
            "published; earlier results are intact; keep cleaners away from .gearwright-staging-*, and run it again"
        )
