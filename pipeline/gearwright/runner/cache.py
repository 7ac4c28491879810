"""Keeps finished outcomes on disk, keyed by all that they depend on. A cache that fails only costs time."""

import hashlib
import io
import json
import os
import re
import secrets
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from gearwright.errors import RunError
from gearwright.model.results import CheckRow, Export, Keys, Outcome
from gearwright.runs.manifest import environment, export_versions, is_inside

__all__ = ["Cache", "cache_folder", "cache_key"]

_DEFAULT_MEGABYTES = 2000
# Only files named like these are ever deleted: the folder may be one that the user shares with other things.
_OUR_FILES = re.compile(r"[0-9a-f]{64}\.(entry|[0-9a-f]{8}\.part)")
_ABANDONED_SECONDS = 3600


def cache_folder(output: Path | None) -> Path:
    """Return ``GEARWRIGHT_CACHE`` if it is set, else ``.cache`` under the output folder, else the user's cache."""
    if chosen := os.environ.get("GEARWRIGHT_CACHE"):
        return Path(chosen)
    if output:
        return output / ".cache"
    from platformdirs import user_cache_path

    return user_cache_path("gearwright", appauthor=False)


def cache_key(keys: Keys, export: Export) -> str:
    """Return a hash of all that an entry's outcome depends on."""
    return hashlib.sha256(json.dumps([keys, export, environment(), export_versions(export)]).encode()).hexdigest()


def _header(outcome: Outcome) -> dict[str, Any]:
    """Return an outcome as JSON data, with each file's size in place of its bytes."""
    sizes = {name: len(data) for name, data in outcome.files.items()}
    return vars(outcome) | {"files": sizes, "members": {name: _header(each) for name, each in outcome.members.items()}}


def _unpacked(header: dict[str, Any], stream: io.BytesIO) -> Outcome:
    files = {name: stream.read(size) for name, size in header["files"].items()}
    if not all(
        is_inside(name) and hashlib.sha256(data).hexdigest() == header["digests"][name] for name, data in files.items()
    ):
        raise ValueError("a damaged entry")
    members = {name: _unpacked(each, stream) for name, each in header["members"].items()}
    header.update(files=files, members=members, checks=[CheckRow(*each) for each in header["checks"]])
    return Outcome(**header)


class Cache:
    """A folder of outcomes. Each file holds a checksum, a line of JSON, and the bytes of the outcome's files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        size = os.environ.get("GEARWRIGHT_CACHE_MB") or str(_DEFAULT_MEGABYTES)
        if not size.isdecimal():
            raise RunError(f"GEARWRIGHT_CACHE_MB is {size!r}; set it to a whole number of megabytes")
        self._limit = self._room = int(size) * 10**6

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.entry"

    def has(self, key: str) -> bool:
        return os.access(self._path(key), os.R_OK)

    def get(self, key: str) -> Outcome | None:
        """Return the stored outcome, or None if it is missing or damaged."""
        try:
            data = self._path(key).read_bytes()
            start = data.index(b"\n", 32)
            if hashlib.sha256(key.encode() + data[32:start]).digest() != data[:32]:
                return None
            outcome = _unpacked(json.loads(data[32:start]), io.BytesIO(data[start + 1 :]))
        except (OSError, ValueError, TypeError, AttributeError, KeyError):
            return None
        with suppress(OSError):
            self._path(key).touch()
        return outcome

    def put(self, key: str, outcome: Outcome) -> None:
        """Store an outcome, unless something in it broke or this run has filled the cache."""
        header, outcomes = json.dumps(_header(outcome)).encode(), (outcome, *outcome.members.values())
        files = [data for each in outcomes for data in each.files.values()]
        body = b"".join([hashlib.sha256(key.encode() + header).digest(), header, b"\n", *files])
        if not outcome.reproducible or any(each.breakdowns for each in outcomes) or len(body) > self._room:
            return
        self._room -= len(body)
        part = self._folder / f"{key}.{secrets.token_hex(4)}.part"
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            part.write_bytes(body)
            part.replace(self._path(key))
        except OSError:
            self._room = 0
        finally:
            with suppress(OSError):
                part.unlink(missing_ok=True)

    def prune(self) -> None:
        """Drop the least recently used entries until the rest fit the size limit."""
        with suppress(OSError), os.scandir(self._folder) as listing:
            entries = [(entry.stat(), Path(entry.path)) for entry in listing if _OUR_FILES.fullmatch(entry.name)]
            total = 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                total += status.st_size
                if total > self._limit or (
                    path.suffix == ".part" and time.time() - status.st_mtime > _ABANDONED_SECONDS
                ):
                    path.unlink(missing_ok=True)
