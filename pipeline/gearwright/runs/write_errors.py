"""Explains why a file could not be written, and what to do about it."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

__all__ = ["LONG_PATHS", "explain_write_error", "naming_errors"]

LONG_PATHS = "shorten the pair's name, sweep fewer keys, write to a shorter folder, or turn on Windows' long paths"
_IN_USE = "close the program that has it open"
_FULL = "free some space, or name another folder"
_BY_WINDOWS_CODE = {32: _IN_USE, 33: _IN_USE, 5: f"{_IN_USE}, or check its permissions", 206: LONG_PATHS}
_BY_ERRNO = {
    errno.ENOSPC: _FULL,
    errno.EDQUOT: _FULL,
    errno.EFBIG: "raise the limit on a file's size, or split the batch",
    errno.EACCES: f"check its permissions, or {_IN_USE}",
    errno.EPERM: f"check its permissions, or {_IN_USE}",
    errno.EBUSY: _IN_USE,
    errno.EROFS: "name a folder that can be written",
    errno.ENAMETOOLONG: LONG_PATHS,
    errno.ENOENT: "another program removed its folder, or the drive is gone; run it again",
    errno.ENOTDIR: "a file stands where a folder belongs; move it, or name another folder",
    errno.EEXIST: "something else has that name; move it, or name another folder",
}
_HIDDEN = re.compile(r".*[/\\]\.gearwright-(staging-\w+|undo)[/\\]\w+[/\\](?=.)")


@contextmanager
def naming_errors(path: Path) -> Iterator[None]:
    """Add this path to an ``OSError`` in the block, since a failed write to an open file names no file."""
    try:
        yield
    except OSError as error:
        error.filename = error.filename or path
        raise


def explain_write_error(error: OSError, target: Path) -> str:
    """Return ``file: cause; advice``. A file in a hidden staging folder is named as the user would have seen it."""
    name = str(error.filename or target)
    if hidden := _HIDDEN.match(name):
        name = f"{name[hidden.end() :]} for {target}"
    advice = _BY_WINDOWS_CODE.get(getattr(error, "winerror", 0)) or _BY_ERRNO.get(error.errno or 0)
    return f"{name}: {error.strerror or error}; {advice or 'check the drive, or name another folder'}"
