"""Reads whole specs, from files or mappings, into batches of resolved pairs, and writes them back as YAML."""

import glob
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import Any

from gearwright.model import sweeps
from gearwright.model.key_schemas import branch, root
from gearwright.model.registry import exporter_hooks, family_of
from gearwright.model.results import Export, Keys, member_name
from gearwright.model.spec_text import spec_yaml
from gearwright.spec import limits
from gearwright.spec.names import folded, name_problem
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries, from_python, is_null, parse_yaml
from gearwright.spec.pairs import PairReader
from gearwright.spec.problems import Position, Problem, Problems, SpecError, shown, suggestion
from gearwright.spec.table import parse_table
from gearwright.spec.text import read_text, retry_code_pages
from gearwright.spec.values import INVALID, ValueReader
from gearwright.spec.workbook import read_table

__all__ = ["DEFAULT_EXPORT", "Batch", "read_file", "read_mapping", "read_pair", "read_specs"]

SPEC_VERSION = 2
_VERSION_SCHEMA = {"type": "integer", "minimum": 1}
_TOP = root()["properties"]
DEFAULT_EXPORT = Export.of(
    {key: part["default"] for key, part in _TOP["export"]["anyOf"][0]["properties"].items() if "default" in part}
)


def _expanded(keys: Keys) -> Iterator[Keys]:
    return sweeps.catalogue(keys) if "sweep" in keys and "select" not in keys else iter([keys])


@dataclass(frozen=True)
class Batch:
    """One valid spec, with every default filled in."""

    name: str
    export: Export
    pairs: tuple[Keys, ...]  # as written: a sweep is one entry
    position: Position
    version: int
    warnings: tuple[str, ...] = ()

    def expanded(self) -> list[Keys]:
        """Return the entries to run: a sweep without ``select`` becomes its pairs, and a search stays one entry."""
        return [pair for keys in self.pairs for pair in _expanded(keys)]

    def to_yaml(self) -> bytes:
        """Return the resolved spec, which a run folder keeps as spec.yaml."""
        return spec_yaml(self.version, self.name, self.export, self.pairs)


def _pair_nodes(node: Node, folder: Path, reader: ValueReader) -> list[Node]:
    if isinstance(node, Scalar) and not is_null(node):
        table = reader.read(node, branch(_TOP["pairs"], "string") or {}, "pairs")
        if table is INVALID:
            return []
        path = folder / table.replace("\\", "/")
        node = parse_table(read_table(path, node.position, reader.problems), str(path), reader.problems)
    if not isinstance(node, Items) or not node.items:
        reader.refuse(node, "there is no list of pairs here; start each with '- name: ...', or give each a table row")
        return []
    if len(node.items) > limits.PAIRS:
        raise reader.problems.fatal(node.position, f"more than the limit of {limits.PAIRS:,} pairs; split the batch")
    return node.items


def _most_pairs(keys: Keys, place: Position, problems: Problems) -> int:
    """Return how many pairs this entry can add to a run."""
    if "sweep" not in keys:
        return 1
    count = sweeps.count(keys)
    if "select" in keys and count > limits.CANDIDATES:
        message = f"{count:,} candidates are over the limit of {limits.CANDIDATES:,}; take larger steps, or fewer keys"
        raise problems.fatal(place, message)
    return min(count, keys["select"]["keep"]) if "select" in keys else count


def _read_pairs(nodes: list[Node], pairs: PairReader, export: Export, problems: Problems) -> list[Keys]:
    found: list[Keys] = []
    taken: dict[str, Position] = {}
    searches: dict[str, Position] = {}
    total = 0
    for node in nodes:
        keys, name, place = pairs.read(node)
        names = [name] if name else []
        if keys:
            found.append(keys)
            refused = (hook(sample, export) for hook in exporter_hooks("refusals") for sample in sweeps.samples(keys))
            for message in dict.fromkeys(chain.from_iterable(refused)):
                problems.add(place, message)
            if (total := total + _most_pairs(keys, place, problems)) > limits.PAIRS:
                message = f"{total:,} pairs are over the limit of {limits.PAIRS:,}; use select, or split the batch"
                raise problems.fatal(place, message)
        if keys and "select" in keys:
            searches[folded(f"{name}-{next(iter(keys['sweep']))}=")] = place
            names.append(sweeps.longest_name(keys))
        elif keys and "sweep" in keys:
            names += [pair["name"] for pair in sweeps.catalogue(keys)]
        members = family_of(keys["type"]).rules.members(next(sweeps.samples(keys))) if keys else ()
        for each in [*names, *(member_name(name, member) for name in names for member in members)]:
            problem = name_problem(each)
            if not problem and (twin := taken.get(folded(each))):
                problem = f"the name {shown(each)} is taken at {twin.brief}, ignoring case; rename one of them"
            if problem:
                problems.add(place, problem)
                break
            taken[folded(each)] = place
    for start, place in searches.items():
        if rival := next((at for other, at in taken.items() if at != place and other.startswith(start)), None):
            problems.add(rival, f"this name may be taken by a winner of the search at {place.brief}; rename it")
    pairs.check_unused_defaults()
    return found


def _read_version(node: Node, reader: ValueReader) -> int:
    version = reader.read(node, _VERSION_SCHEMA, "version")
    if version is not INVALID and version > SPEC_VERSION:
        message = f"version {version} is newer than this gearwright reads; upgrade it, or use version: {SPEC_VERSION}"
        raise reader.problems.fatal(node.position, message)
    return SPEC_VERSION if version is INVALID else int(version)


def _read(top: Node, stem: str, folder: Path, problems: Problems) -> Batch:
    if not isinstance(top, Keyed):
        message = f"this is not a spec; start with 'version: {SPEC_VERSION}' and 'pairs:', as `gearwright init` does"
        raise problems.fatal(top.position, message)
    reader = ValueReader(problems)
    nodes = {}
    for word, (key, node) in entries(top, problems).items():
        if word in _TOP:
            nodes[word] = node
        elif not word.startswith("x_"):
            reader.refuse(key, f"unknown key {shown(key.text)}; {suggestion(word, _TOP)}")
    if "version" not in nodes:
        reader.refuse(top, f"the spec has no version; start it with 'version: {SPEC_VERSION}'")
    version = _read_version(nodes["version"], reader) if "version" in nodes else SPEC_VERSION
    name, export = (reader.read(nodes[key], _TOP[key], key) if key in nodes else None for key in ("name", "export"))
    place = nodes.get("name", top).position
    if name is not INVALID and (problem := name_problem(name or stem)):
        problems.add(place, problem if name else f"{problem}, or give the batch a name")
    if "pairs" not in nodes:
        raise problems.fatal(top.position, "the spec has no pairs; list them under 'pairs:'")
    settings = Export.of(export) if export and export is not INVALID else DEFAULT_EXPORT
    pair_nodes = _pair_nodes(nodes["pairs"], folder, reader)
    pairs = _read_pairs(pair_nodes, PairReader(reader, nodes.get("defaults"), version, folder), settings, problems)
    reader.check_thousands()
    problems.raise_any()
    return Batch(name or stem, settings, tuple(pairs), place, version, tuple(map(str, problems.warnings)))


def read_file(path: Path) -> Batch:
    """Read a YAML spec, or raise ``SpecError``."""

    def read(problems: Problems) -> Batch:
        tree = parse_yaml(read_text(path, Position(str(path)), problems), str(path), problems)
        return _read(tree, path.stem, path.parent, problems)

    return retry_code_pages(read)


def read_mapping(spec: Mapping[str, Any]) -> Batch:
    """Read a spec that a program passed, or raise ``SpecError``."""
    problems = Problems()
    return _read(from_python(spec, "spec", problems), "batch", Path(), problems)


def read_pair(keys: Mapping[str, Any], caller: str = "calculate", version: int = 1) -> Keys:
    """Return the resolved keys of one pair, which may have no sweep. Errors name the ``caller`` as their place."""
    problems = Problems()
    reader = ValueReader(problems)
    pairs = PairReader(reader, None, _read_version(from_python(version, caller, problems), reader))
    pair, _, place = pairs.read(from_python({"name": "pair", **keys}, caller, problems))
    reader.check_thousands()
    if pair and "sweep" in pair:
        problems.add(place._replace(detail="sweep"), "this call is for one pair; pass a sweep to gearwright.run")
    problems.raise_any()
    for warning in problems.warnings:
        warnings.warn(str(warning), stacklevel=3)
    assert pair is not None
    return pair


def _spec_files(path: Path) -> list[Path]:
    place = Position(str(path))
    try:
        # Windows' shells pass a pattern on as it is.
        if {"*", "?"} & set(str(path)) and not os.path.lexists(path):
            if not (matches := sorted(glob.glob(str(path).replace("\\", "/").replace("[", "[[]")))):  # noqa: PTH207
                raise SpecError([Problem(place, "no file matches this pattern; check the path")])
            return [file for match in matches for file in _spec_files(Path(match))]
        if not path.is_dir():
            return [path]
        files = [file for file in path.iterdir() if file.suffix.lower() in (".yaml", ".yml") and file.name[0] != "."]
    except OSError as error:
        raise SpecError([Problem(place, f"cannot be read: {error.strerror}; check the path")]) from None
    if not files:
        raise SpecError([Problem(place, "this folder has no .yaml file; name a spec, or run `gearwright init`")])
    return sorted(files)


def read_specs(paths: Sequence[Path]) -> list[Batch]:
    """Read the spec files and folders of a command line, or raise one error with the problems of all."""
    problems: list[object] = []
    files: dict[Path, Path] = {}
    for path in paths:
        try:
            files |= {file.absolute(): file for file in _spec_files(path)}
        except SpecError as error:
            problems += error.problems
    batches: dict[str, Batch] = {}
    for file in files.values():
        try:
            batch = read_file(file)
        except SpecError as error:
            problems += error.problems
            continue
        if (twin := batches.setdefault(folded(batch.name), batch)) is not batch:
            message = f"the batch {shown(batch.name)} is also that of {twin.position.file}; give one another name"
            problems.append(Problem(batch.position, message))
    if problems:
        raise SpecError(problems)
    return list(batches.values())
