"""Finished outcomes on disk, keyed by all that they depend on. A cache that fails only costs time."""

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
_OURS = re.compile(r"[0-9a-f]{64}\.(entry|[0-9a-f]{8}\.part)")
_ABANDONED_AFTER = 3600


def cache_folder(output: Path | None) -> Path:
    """Under the output folder; the user's cache folder if there is none."""
    if chosen := os.environ.get("GEARWRIGHT_CACHE"):
        return Path(chosen)
    if output:
        return output / ".cache"
    from platformdirs import user_cache_path

    return user_cache_path("gearwright", appauthor=False)


def cache_key(keys: Keys, export: Export) -> str:
    return hashlib.sha256(json.dumps([keys, export, environment(), export_versions(export)]).encode()).hexdigest()


def _head(outcome: Outcome) -> dict[str, Any]:
    sizes = {name: len(data) for name, data in outcome.files.items()}
    return vars(outcome) | {"files": sizes, "members": {name: _head(each) for name, each in outcome.members.items()}}


def _unpacked(head: dict[str, Any], stream: io.BytesIO) -> Outcome:
    files = {name: stream.read(size) for name, size in head["files"].items()}
    if not all(
        is_inside(name) and hashlib.sha256(data).hexdigest() == head["digests"][name] for name, data in files.items()
    ):
        raise ValueError("a damaged entry")
    members = {name: _unpacked(each, stream) for name, each in head["members"].items()}
    head.update(files=files, members=members, checks=[CheckRow(*each) for each in head["checks"]])
    return Outcome(**head)


class Cache:
    """An entry is a checksum, a line of JSON that holds the files' checksums, and their bytes one after another."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        size = os.environ.get("GEARWRIGHT_CACHE_MB") or str(_DEFAULT_MEGABYTES)
        if not size.isdecimal():
            raise RunError(f"GEARWRIGHT_CACHE_MB is {size!r}; set it to a whole number of megabytes")
        self._bound = self._room = int(size) * 10**6

    def _path(self, key: str) -> Path:
        return self._folder / f"{key}.entry"

    def has(self, key: str) -> bool:
        return os.access(self._path(key), os.R_OK)

    def get(self, key: str) -> Outcome | None:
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
        head, everyone = json.dumps(_head(outcome)).encode(), (outcome, *outcome.members.values())
        files = [data for each in everyone for data in each.files.values()]
        body = b"".join([hashlib.sha256(key.encode() + head).digest(), head, b"\n", *files])
        if not outcome.reproducible or any(each.breakdowns for each in everyone) or len(body) > self._room:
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
        """Drop the least recently used entries until the rest fit the bound."""
        with suppress(OSError), os.scandir(self._folder) as listing:
            entries = [(entry.stat(), Path(entry.path)) for entry in listing if _OURS.fullmatch(entry.name)]
            total = 0
            for status, path in sorted(entries, key=lambda entry: -entry[0].st_mtime):
                total += status.st_size
                if total > self._bound or (path.suffix == ".part" and time.time() - status.st_mtime > _ABANDONED_AFTER):
                    path.unlink(missing_ok=True)
