"""Resolves one pair: merges its own keys with the batch's and the schema's defaults, and checks them together."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from gearwright.model.columns import COLUMNS, MEASURED, PROSE
from gearwright.model.family import Conflict, KeyRules
from gearwright.model.key_schemas import Schema, branch, choices, describe, families, root
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.model.schema import is_required
from gearwright.model.sweeps import samples, split_wheel
from gearwright.spec.followers import split_followers
from gearwright.spec.names import name_problem
from gearwright.spec.nodes import Keyed, Node, Scalar, entries, is_null
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.table import parse_rows
from gearwright.spec.text import read_text
from gearwright.spec.values import INVALID, ValueReader, key_hint, read_sweep

__all__ = ["PairReader"]

_TYPE: Schema = {"enum": list(families())}


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _swept_whole(key: str, schema: Schema, sweep: Collection[str]) -> bool:
    """Tell whether a per-wheel key is swept for each wheel, or for wheel 1 where one number serves for both."""
    return f"{key}_1" in sweep and (f"{key}_2" in sweep or branch(schema, "integer", "number") is not None)


class PairReader:
    """Reads the pairs of one batch, with that batch's ``defaults``. From version 2 on, each pair gets the version.

    The paths of tables are relative to ``folder``.
    """

    def __init__(self, reader: ValueReader, defaults: Node | None, version: int = 1, folder: Path = Path()) -> None:
        self._reader, self._folder = reader, folder
        self._tables: dict[str, Any] = {}
        self._version = {"version": version} if version > 1 else {}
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
        quiet = PairReader(ValueReader(Problems()), None, folder=self._folder)
        return key in family and quiet._value(key, self._defaults[key][1], family) is not INVALID

    def _suits_a_family(self, key: str) -> bool:
        return any(self._suits(key, family) for family in families().values())

    def _table(self, key: str, name: str, asked_at: Position, schema: Schema) -> Any:
        """Return the rows of a key that names a CSV file. They become its value, so a resolved spec needs no file."""
        if name not in self._tables:
            path, problems = self._folder / name.replace("\\", "/"), self._reader.problems
            columns = (branch(schema, "array") or {})["items"]["properties"]
            rows = parse_rows(read_text(path, asked_at, problems), columns, str(path), problems)
            self._tables[name] = self._reader.read(rows, schema, key)
        return self._tables[name]

    def _value(self, key: str, node: Node, family: dict[str, Schema]) -> Any:
        if key != "name" and is_null(node):
            return None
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
        sweep = given.get("sweep", inherited.get("sweep"))
        own = {key for key, value in given.items() if value is not None} | set(sweep if isinstance(sweep, dict) else ())
        overruled = {
            key for alternatives in rules.alternatives if own.intersection(alternatives) for key in alternatives
        }
        overruled.update(*(rules.overrules.get(key, ()) for key in own))
        return {key: value for key, value in inherited.items() if value is not None and key not in overruled}

    def read(self, node: Node) -> tuple[dict[str, Any] | None, str | None, Position]:
        """Return a pair's resolved keys, its name, and the name's position. Keys or name are None if invalid."""
        if not isinstance(node, Keyed):
            self._reader.refuse(node, "a pair must be a mapping; start it with '- name: ...'")
            return None, None, node.position
        before = self._reader.problems.count
        own = split_followers(entries(node, self._reader.problems), self._reader)
        kind = self._type(node, own)
        self._refuse_unknown(own, kind)
        family = families()[kind] if kind is not INVALID else root()["$defs"]["keys"]["properties"]
        wanted = [key for key in family if key in own and (kind is not INVALID or key != "sweep")]
        given = {key: self._value(key, own[key][1], family) for key in wanted}
        name = None if given.get("name") is INVALID else given.get("name")
        place = own["name"][1].position if "name" in own else node.position
        if kind is INVALID:
            return None, name, place
        rules = family_of(kind).rules
        self._kinds.add(kind)
        inherited = self._inherited(given, family, rules)
        valid = self._reader.problems.count == before and not any(value is INVALID for value in inherited.values())
        if not self._is_complete(node, inherited | given, family, rules) or not valid:
            return None, name, place

        keys = _merged(given, inherited, family, rules)
        found = list(_conflicts(keys))
        if inapplicable := {conflict.key for conflict in found if conflict.inapplicable} - given.keys():
            keys = _merged(
                given, {key: value for key, value in inherited.items() if key not in inapplicable}, family, rules
            )
            found = list(_conflicts(keys))
        for conflict in found:
            source = own.get(conflict.key) or self._defaults.get(conflict.key) or own.get("sweep")
            self._reader.refuse(source[0] if source else node, conflict.message)
        return (keys | self._version if self._reader.problems.count == before else None), name, place

    def _is_complete(self, node: Node, keys: dict[str, Any], family: dict[str, Schema], rules: KeyRules) -> bool:
        if (sweep := keys.get("sweep") or {}) is INVALID:
            return False
        present = {key for key, value in keys.items() if value is not None} | set(sweep)
        present |= {key for key, schema in family.items() if _swept_whole(key, schema, sweep)}
        present |= {
            key for alternatives in rules.alternatives if present.intersection(alternatives) for key in alternatives
        }
        missing = [key for key, schema in family.items() if key not in present and is_required(schema)]
        for key in missing:
            self._reader.refuse(node, f"this pair has no {key}; add it as {describe(family[key])}")
        return not missing


def _merged(
    given: dict[str, Any], inherited: dict[str, Any], family: dict[str, Schema], rules: KeyRules
) -> dict[str, Any]:
    """Return every key that applies, in the schema's order. A null cancels the batch's default."""
    explicit = {key: value for key, value in (inherited | given).items() if value is not None}
    defaults = {key: schema["default"] for key, schema in family.items() if schema.get("default") is not None}
    defaults |= rules.defaults(explicit | explicit.get("sweep", {}))
    keys = {key: value for key, value in defaults.items() if value is not None} | explicit
    for key in ("limits", "require"):
        if key in keys:
            keys[key] = dict(sorted((inherited.get(key, {}) | keys[key]).items()))

    def filled(key: str, value: Any) -> Any:
        """Give each wheel that was left empty its default."""
        for default in (inherited.get(key), defaults.get(key)):
            if isinstance(value, list) and None in value and family[key].get("x-per-wheel"):
                # A word that only both wheels together can take, such as `equal`, leaves one wheel to `auto`.
                item = (branch(family[key], "array") or {})["items"]
                single = "auto" if isinstance(default, str) and default not in choices(item) else default
                both = default if isinstance(default, list) else [single] * len(value)
                both = [
                    each if isinstance(default, list) or rules.reaches(key, k) else None for k, each in enumerate(both)
                ]
                value = [other if own is None else own for own, other in zip(value, both, strict=True)]
        return value

    keys = {key: filled(key, value) if isinstance(value, list) else value for key, value in keys.items()}
    if "sweep" in keys:
        keys["sweep"] = {
            key: [filled(key, value) for value in values] if key in family and isinstance(values, list) else values
            for key, values in keys["sweep"].items()
        }
    rules.settle(keys, explicit)
    return {key: keys[key] for key in family if key in keys}


def _conflicts(keys: Keys) -> Iterator[Conflict]:
    """Yield the conflicts between an entry's resolved keys, which the schema of each key alone cannot find."""
    rules = family_of(keys["type"]).rules
    swept = {name for key in keys.get("sweep", ()) for name in (key, split_wheel(key)[0])}
    for sample in samples(keys):
        for alternatives in rules.alternatives:
            first, *others = [key for key in alternatives if key in sample] or [""]
            yield from (Conflict(key, f"{first} and {key} say the same thing; give only one") for key in others)
        yield from rules.conflicts(sample, swept)
    yield from _goal_conflicts(keys)


def _goal_conflicts(keys: Keys) -> Iterator[Conflict]:
    """Yield the conflicts in ``require`` and ``select``."""
    for column, wanted in keys.get("require", {}).items():
        if column in PROSE:
            yield Conflict("require", f"{column} is prose, not a figure; require status: pass instead")
        elif isinstance(wanted, str) != (COLUMNS[column].kind == "text"):
            advice = "give the text it must be" if COLUMNS[column].kind == "text" else "give a number, or {min, max}"
            yield Conflict("require", f"{column} cannot be required to be {wanted!r}; {advice}")
        elif isinstance(wanted, dict) and wanted.get("min", float("-inf")) > wanted.get("max", float("inf")):
            yield Conflict("require", f"{column} has its min above its max; swap them")
    if select := keys.get("select"):
        goals = [*select.get("maximize", ()), *select.get("minimize", ())]
        if "sweep" not in keys:
            yield Conflict("select", "select chooses among swept candidates; add a sweep", inapplicable=True)
        if not goals or len(set(goals)) < len(goals):
            yield Conflict("select", "select needs different columns to maximize or minimize; name each once")
        for column in goals:
            if column in MEASURED or COLUMNS[column].kind == "text":
                yield Conflict("select", f"candidates cannot be ranked by {column}; choose a calculated figure")
