"""Reads a run folder back."""

import csv
import json
import re
from pathlib import Path

import yaml

from gearwright.errors import RunError
from gearwright.model.key_schemas import families
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.model.sweeps import candidate_named
from gearwright.outputs.tables import read_table
from gearwright.runs.manifest import MANIFEST, read_manifest

__all__ = ["StoredRun"]

_PART = re.compile(r"pairs/(?P<pair>[^/]+)/(?!assembly\.)(?P<part>[^/]+)(?<!_drawing)\.dxf")


def _entry_named(keys: Keys, name: str) -> Keys | None:
    return candidate_named(keys, name) if "sweep" in keys else keys if keys["name"] == name else None


class StoredRun:
    """A run folder's tables, spec and list of files. Reading a damaged one raises ``RunError``."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        try:
            self.files = read_manifest(folder)
            self.parts: dict[str, list[str]] = {}
            for found in filter(None, map(_PART.fullmatch, self.files)):
                self.parts.setdefault(found["pair"], []).append(found["part"])
            self.rows = {row["pair"]: row for row in read_table(self.read("summary.csv"))}
            self.checks: dict[str, dict[str, list[str]]] = {}
            for row in read_table(self.read("checks.csv")):
                name = row["check"] + (f" on wheel {row['wheel']}" if row["wheel"] else "")
                self.checks.setdefault(row["pair"], {}).setdefault(name, []).append(row["status"])
            spec = yaml.load(self.read("spec.yaml"), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
            self.export: Keys = spec["export"]
            self.tolerance = float(self.export["tolerance"])
            self.entries: dict[str, Keys] = {keys["name"]: keys for keys in spec["pairs"]}
            version = json.loads((folder / MANIFEST).read_bytes())["gearwright"]
            self.release = tuple(map(int, re.findall(r"\d+", str(version))))
        except (OSError, ValueError, KeyError, TypeError, csv.Error, yaml.YAMLError) as error:
            raise self.damaged(f"{type(error).__name__}: {error}") from None

    def entry_of(self, pair: str) -> str:
        """Return the name of the spec's entry that made this row: the pair itself, its sweep, or its set."""
        owners = (
            name
            for name, keys in self.entries.items()
            if pair.startswith(f"{name}-{next(iter(keys['sweep']))}=" if "sweep" in keys else f"{name}-")
        )
        return pair if pair in self.entries else max(owners, key=len, default=pair)

    def keys_of(self, pair: str) -> Keys | None:
        """Return the keys of a pair, a search's winner or a stage, or None for another row, such as a mesh of a set."""
        keys = self.entries.get(self.entry_of(pair))
        if not keys or pair.count("-stage-") <= keys["name"].count("-stage-"):
            return keys and _entry_named(keys, pair)
        train, _, number = pair.rpartition("-stage-")
        if (whole := _entry_named(keys, train)) and whole["type"] in families():
            return family_of(whole["type"]).rules.member_keys(whole).get(f"stage-{number}")
        return None

    def damaged(self, cause: str) -> RunError:
        """Return the error to raise for a damaged run folder."""
        return RunError(f"{self.folder} is not a whole run folder ({cause}); restore it, or regenerate it")

    def read(self, name: str) -> bytes:
        try:
            return (self.folder / name).read_bytes()
        except OSError as error:
            raise self.damaged(f"{name}: {error.strerror}") from None
