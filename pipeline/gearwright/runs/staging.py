"""A run is written in a hidden folder first, and shown only when whole."""

import hashlib
import os
import re
import secrets
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

__all__ = ["locked", "staging_folder"]

_STAGING = re.compile(r"\.gearwright-staging-[0-9a-f]{12}")


@contextmanager
def _lock_file(folder: Path, *, wait: bool) -> Iterator[None]:
    """For Windows and network drives, which cannot lock a folder itself."""
    from filelock import FileLock, Timeout

    name = hashlib.sha256(os.fsencode(folder.resolve())).hexdigest()[:24]
    try:
        with FileLock(Path(tempfile.gettempdir(), f"gearwright-{name}.lock"), timeout=-1 if wait else 0):
            yield
    except Timeout:
        raise BlockingIOError from None


@contextmanager
def locked(folder: Path, *, wait: bool = True) -> Iterator[None]:
    """Held against other runs. The system releases it if the process is killed."""
    with ExitStack() as stack:
        try:
            import fcntl

            handle = os.open(folder, os.O_RDONLY)
            stack.callback(os.close, handle)
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            raise
        except (ImportError, OSError):
            stack.enter_context(_lock_file(folder, wait=wait))
        yield


def _remove_abandoned(parent: Path) -> None:
    """Remove what killed runs left. Call it with the parent locked."""
    for path in parent.iterdir():
        if _STAGING.fullmatch(path.name) and not path.is_symlink():
            try:
                with locked(path, wait=False):
                    shutil.rmtree(path, ignore_errors=True)
            except BlockingIOError:
                continue


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """An empty folder on the parent's file system. Whatever is still in it at the end is removed.

    It lies inside a locked one, which also gives room for what is being replaced.
    """
    parent.mkdir(parents=True, exist_ok=True)
    holder = parent / f".gearwright-staging-{secrets.token_hex(6)}"
    with ExitStack() as stack:
        stack.callback(shutil.rmtree, holder, ignore_errors=True)
        with locked(parent):
            _remove_abandoned(parent)
            (holder / "run").mkdir(parents=True)
            stack.enter_context(locked(holder))
        yield holder / "run"
