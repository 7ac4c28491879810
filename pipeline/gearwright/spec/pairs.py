"""Resolves one pair: merges its own keys with the batch's and the schema's defaults, and checks them together."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from gearwright.model.family import KeyRules
from gearwright.model.key_schemas import Schema, branch, describe, families, root
from gearwright.model.registry import family_of
from gearwright.model.resolving import missing_keys, not_overruled, resolve
from gearwright.spec.by_name import as_list, stages_as_lists
from gearwright.spec.followers import split_followers, with_nested_followers
from gearwright.spec.names import name_problem
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries, is_null
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.sweep import read_sweep
from gearwright.spec.table import parse_rows
from gearwright.spec.values import INVALID, ValueReader, key_hint
from gearwright.spec.workbook import read_table

__all__ = ["PairReader"]

_TYPE: Schema = {"enum": list(families())}


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


class PairReader:
    """Reads the pairs of one batch, with that batch's ``defaults``. From version 2 on, each pair gets the version.

    The paths of tables are relative to ``folder``.
    """

    def __init__(self, reader: ValueReader, defaults: Node | None, version: int = 1, folder: Path = Path()) -> None:
        self._reader, self._folder = reader, folder
        self._tables: dict[str, Any] = {}
        self._version = version
        self._defaults: dict[str, tuple[Scalar, Node]] = {}
        self._read_defaults: dict[tuple[str, int], Any] = {}
        self._kinds: set[str] = set()
        if isinstance(defaults, Keyed):
            known = dict.fromkeys(sorted({key for family in families().values() for key in family} - {"name"}))
            given = reader.known_entries(defaults, known, "defaults", lambda key: key_hint(key, families()))
            self._defaults = split_followers(given, reader)
        elif defaults is not None and not is_null(defaults):
            reader.refuse(defaults, "defaults must be a mapping; give key: value, as in a pair")

    def check_unused_defaults(self) -> None:
        """Check the defaults that reached no pair, since they must be valid too."""
        for key in sorted(self._defaults.keys() - {key for key, _ in self._read_defaults}):
            if not self._suits_a_family(key):
                self._default(key, next(family for family in families().values() if key in family))
            elif hint := key_hint(key, sorted(self._kinds)):
                message = f"warning: the default for {key} reaches no pair; {hint}"
                self._reader.problems.warnings.append(Problem(self._defaults[key][0].position, message))

    def _suits(self, key: str, family: dict[str, Schema]) -> bool:
        """Tell whether this family could take the default, without reporting anything."""
        quiet = PairReader(ValueReader(problems := Problems()), None, folder=self._folder)
        return key in family and quiet._value(key, self._defaults[key][1], family) is not INVALID and not problems.count

    def _suits_a_family(self, key: str) -> bool:
        # A train takes every form of a stage's key, and so would excuse any.
        owners = (family for family in families().values() if "x-of-stages" not in family.get(key, ()))
        return any(self._suits(key, family) for family in owners)

    def _table(self, key: str, name: str, asked_at: Position, schema: Schema) -> Any:
        """Return the rows of a key that names a table. They become its value, so a resolved spec needs no file."""
        if name not in self._tables:
            path, problems = self._folder / name.replace("\\", "/"), self._reader.problems
            columns = (branch(schema, "array") or {})["items"]["properties"]
            rows = parse_rows(read_table(path, asked_at, problems), columns, str(path), problems)
            self._tables[name] = self._reader.read(rows, schema, key)
        return self._tables[name]

    def _value(self, key: str, node: Node, family: dict[str, Schema]) -> Any:
        if key != "name" and is_null(node):
            return None
        self._reader.kind = family["type"]["enum"][0] if "type" in family else ""
        if family[key].get("x-holds-stages"):
            node = with_nested_followers(stages_as_lists(node, self._reader), self._reader)
        elif "type" in family:
            node = as_list(key, node, family["type"]["enum"][0], self._reader)
        value = read_sweep(self._reader, node, family) if key == "sweep" else self._reader.read(node, family[key], key)
        if family[key].get("x-table") and isinstance(value, str):
            return self._table(key, value, node.position, family[key])
        if key == "name" and value is not INVALID and (problem := name_problem(value)):
            return self._reader.refuse(node, problem)
        if key == "select" and value is not INVALID:
            return {goal: value[goal] if goal == "keep" else _as_list(value[goal]) for goal in value}
        return _as_list(value) if key == "waive" and value is not INVALID else value

    def _default(self, key: str, family: dict[str, Schema]) -> Any:
        if (key, id(family)) not in self._read_defaults:
            # A value that is meant for another family, such as its `mate`, does not reach this one.
            foreign = not self._suits(key, family) and self._suits_a_family(key)
            self._read_defaults[key, id(family)] = None if foreign else self._value(key, self._defaults[key][1], family)
        return self._read_defaults[key, id(family)]

    def _type(self, node: Keyed, own: dict[str, tuple[Scalar, Node]]) -> Any:
        if given := own.get("type") or self._defaults.get("type"):
            return self._reader.read(given[1], _TYPE, "type")
        return self._reader.refuse(node, f"this pair has no type; add type: {describe(_TYPE)}")

    def _refuse_unknown(self, own: dict[str, tuple[Scalar, Node]], kind: Any) -> None:
        every = {key: name for name, family in reversed(families().items()) for key in family}
        known = every if kind is INVALID else families()[kind]
        for name, (key, _) in own.items():
            if name not in known and (hint := key_hint(name, families() if kind is INVALID else [kind])):
                self._reader.refuse(key, f"{shown(key.text)} is no key of this pair; {hint}")
            elif name in every and name not in known:
                problem = f"{name} is a key of {every[name]} pairs, not of {kind} ones"
                self._reader.refuse(key, f"{problem}; remove it, or change the type")
            elif name not in known:
                self._reader.refuse(key, f"unknown key {shown(key.text)}; {suggestion(name, known)}")

    def _inherited(self, given: dict[str, Any], family: dict[str, Schema], rules: KeyRules) -> dict[str, Any]:
        """Return the batch's defaults that apply to this pair."""
        inherited = {key: self._default(key, family) for key in self._defaults if key in family}
        return not_overruled(inherited, given, rules)

    def _warn_of_unfit_lists(self, node: Node, keys: Collection[str], family: dict[str, Schema]) -> None:
        for key, (_, value) in self._defaults.items():
            if key in keys and isinstance(value, Items) and self._default(key, family) is None:
                message = f"warning: the default for {key} is a list for other wheels, and does not reach this entry"
                self._reader.problems.warnings.append(Problem(node.position, f"{message}; give it its own, or null"))

    def read(self, node: Node) -> tuple[dict[str, Any] | None, str | None, Position]:
        """Return a pair's resolved keys, its name, and the name's position. Keys or name are None if invalid."""
        if not isinstance(node, Keyed):
            self._reader.refuse(node, "a pair must be a mapping; start it with '- name: ...'")
            return None, None, node.position
        before = self._reader.problems.count
        own = entries(node, self._reader.problems)
        if (kind := self._type(node, own)) is not INVALID:
            own = {name: (key, as_list(name, value, kind, self._reader)) for name, (key, value) in own.items()}
        own = split_followers(own, self._reader)
        self._refuse_unknown(own, kind)
        family = families()[kind] if kind is not INVALID else root()["$defs"]["keys"]["properties"]
        # Without a type, nothing says what may be swept, or how the wheels are named.
        wanted = [key for key in family if key in own and (kind is not INVALID or not isinstance(own[key][1], Keyed))]
        given = {key: self._value(key, own[key][1], family) for key in wanted}
        name = None if given.get("name") is INVALID else given.get("name")
        place = own["name"][1].position if "name" in own else node.position
        if kind is INVALID:
            return None, name, place
        rules = family_of(kind).rules
        self._kinds.add(kind)
        inherited = self._inherited(given, family, rules)
        if rules.first_version > 1:
            self._warn_of_unfit_lists(node, family.keys() - own.keys(), family)
        valid = self._reader.problems.count == before and not any(value is INVALID for value in inherited.values())
        if not self._is_complete(node, inherited | given, family, rules) or not valid:
            return None, name, place

        keys, conflicts = resolve(given, inherited, family, rules)
        for conflict in conflicts:
            source = own.get(conflict.key) or self._defaults.get(conflict.key) or own.get("sweep")
            self._reader.refuse(_place(*source, conflict.within) if source else node, conflict.message)
        if (version := max(self._version, rules.first_version)) > 1:
            keys["version"] = version
        return (keys if self._reader.problems.count == before else None), name, place

    def _is_complete(self, node: Node, keys: dict[str, Any], family: dict[str, Schema], rules: KeyRules) -> bool:
        if keys.get("sweep") is INVALID:
            return False
        missing = missing_keys(keys, family, rules)
        for key in missing:
            self._reader.refuse(node, f"this pair has no {key}; add it as {describe(family[key])}")
        return not missing


def _place(key: Node, value: Node, path: Sequence[int | str]) -> Node:
    """Follow a path into a key's value as far as it leads, and return the last key or item that it reaches."""
    for step in path:
        if isinstance(value, Items) and isinstance(step, int) and step < len(value.items):
            key = value = value.items[step]
        elif isinstance(value, Keyed) and (found := entries(value, Problems()).get(str(step))):
            key, value = found
    return key
