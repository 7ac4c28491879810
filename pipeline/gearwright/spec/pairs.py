"""One pair: its own keys, the batch's defaults and the schema's, merged and checked."""

from collections.abc import Collection
from typing import Any

from gearwright.model.family import KeyRules
from gearwright.model.registry import family_of
from gearwright.model.schema import is_required
from gearwright.spec.names import name_problem
from gearwright.spec.nodes import Keyed, Node, Scalar, entries
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.rules import conflicts
from gearwright.spec.schema import Schema, branch, choices, describe, families, root
from gearwright.spec.sweep import read_sweep
from gearwright.spec.values import INVALID, ValueReader, key_hint

__all__ = ["PairReader"]

_TYPE: Schema = {"enum": list(families())}


def _is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and node.is_null


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _swept_whole(key: str, schema: Schema, sweep: Collection[str]) -> bool:
    """Whether a per-wheel key is swept for each wheel, or for wheel 1 where one number serves for both."""
    return f"{key}_1" in sweep and (f"{key}_2" in sweep or branch(schema, "integer", "number") is not None)


class PairReader:
    def __init__(self, reader: ValueReader, defaults: Node | None) -> None:
        self._reader = reader
        self._defaults: dict[str, tuple[Scalar, Node]] = {}
        self._read_defaults: dict[tuple[str, int], Any] = {}
        self._kinds: set[str] = set()
        if isinstance(defaults, Keyed):
            known = sorted({key for family in families().values() for key in family} - {"name"})
            self._defaults = reader.known_entries(
                defaults, dict.fromkeys(known), "defaults", lambda key: key_hint(key, families())
            )
        elif defaults is not None and not _is_null(defaults):
            reader.refuse(defaults, "defaults must be a mapping; give key: value, as in a pair")

    def check_unused_defaults(self) -> None:
        """A default that reaches no pair today must still be valid."""
        for key in sorted(self._defaults.keys() - {key for key, _ in self._read_defaults}):
            if not self._suits_a_family(key):
                self._default(key, next(family for family in families().values() if key in family))
            elif hint := key_hint(key, sorted(self._kinds)):
                message = f"warning: the default for {key} reaches no pair; {hint}"
                self._reader.problems.warnings.append(Problem(self._defaults[key][0].position, message))

    def _suits(self, key: str, family: dict[str, Schema]) -> bool:
        """Whether this family could take the default; nothing is reported."""
        quiet = PairReader(ValueReader(Problems()), None)
        return key in family and quiet._value(key, self._defaults[key][1], family) is not INVALID

    def _suits_a_family(self, key: str) -> bool:
        return any(self._suits(key, family) for family in families().values())

    def _value(self, key: str, node: Node, family: dict[str, Schema]) -> Any:
        if key != "name" and _is_null(node):
            return None
        value = read_sweep(self._reader, node, family) if key == "sweep" else self._reader.read(node, family[key], key)
        if key == "name" and value is not INVALID and (problem := name_problem(value)):
            return self._reader.refuse(node, problem)
        if key == "select" and value is not INVALID:
            return {goal: value[goal] if goal == "keep" else _listed(value[goal]) for goal in value}
        return _listed(value) if key == "waive" and value is not INVALID else value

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
                self._reader.refuse(
                    key, f"{name} is a key of {every[name]} pairs, not of {kind} ones; remove it, or change the type"
                )
            elif name not in known:
                self._reader.refuse(key, f"unknown key {shown(key.text)}; {suggestion(name, known)}")

    def _inherited(self, given: dict[str, Any], family: dict[str, Schema], rules: KeyRules) -> dict[str, Any]:
        """The batch's defaults that reach this pair."""
        inherited = {key: self._default(key, family) for key in self._defaults if key in family}
        sweep = given.get("sweep", inherited.get("sweep"))
        own = {key for key, value in given.items() if value is not None} | set(sweep if isinstance(sweep, dict) else ())
        overruled = {key for rivals in rules.rivals if own.intersection(rivals) for key in rivals}
        overruled.update(*(rules.overrules.get(key, ()) for key in own))
        return {key: value for key, value in inherited.items() if value is not None and key not in overruled}

    def read(self, node: Node) -> tuple[dict[str, Any] | None, str | None, Position]:
        """The resolved keys, unless the pair has a problem; its name, if that is sound; and where the name is."""
        if not isinstance(node, Keyed):
            self._reader.refuse(node, "a pair must be a mapping; start it with '- name: ...'")
            return None, None, node.position
        before = self._reader.problems.count
        own = entries(node, self._reader.problems)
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
        sound = self._reader.problems.count == before and not any(value is INVALID for value in inherited.values())
        if not self._is_complete(node, inherited | given, family, rules) or not sound:
            return None, name, place

        keys = _merged(given, inherited, family, rules)
        found = list(conflicts(keys))
        if idle := {conflict.key for conflict in found if conflict.inapplicable} - given.keys():
            keys = _merged(given, {key: value for key, value in inherited.items() if key not in idle}, family, rules)
            found = list(conflicts(keys))
        for conflict in found:
            source = own.get(conflict.key) or self._defaults.get(conflict.key) or own.get("sweep")
            self._reader.refuse(source[0] if source else node, conflict.message)
        return (keys if self._reader.problems.count == before else None), name, place

    def _is_complete(self, node: Node, keys: dict[str, Any], family: dict[str, Schema], rules: KeyRules) -> bool:
        if (sweep := keys.get("sweep") or {}) is INVALID:
            return False
        present = {key for key, value in keys.items() if value is not None} | set(sweep)
        present |= {key for key, schema in family.items() if _swept_whole(key, schema, sweep)}
        present |= {key for rivals in rules.rivals if present.intersection(rivals) for key in rivals}
        missing = [key for key, schema in family.items() if key not in present and is_required(schema)]
        for key in missing:
            self._reader.refuse(node, f"this pair has no {key}; add it as {describe(family[key])}")
        return not missing


def _merged(
    given: dict[str, Any], inherited: dict[str, Any], family: dict[str, Schema], rules: KeyRules
) -> dict[str, Any]:
    """Every key that applies, in the schema's order. A null cancels the batch's default."""
    stated = {key: value for key, value in (inherited | given).items() if value is not None}
    defaults = {key: schema["default"] for key, schema in family.items() if schema.get("default") is not None}
    defaults |= rules.defaults(stated | stated.get("sweep", {}))
    keys = {key: value for key, value in defaults.items() if value is not None} | stated
    for key in ("limits", "require"):
        if key in keys:
            keys[key] = dict(sorted((inherited.get(key, {}) | keys[key]).items()))

    def filled(key: str, value: Any) -> Any:
        """A wheel left empty takes its default."""
        for fallback in (inherited.get(key), defaults.get(key)):
            if isinstance(value, list) and None in value and family[key].get("x-per-wheel"):
                # A word that only both wheels together can take, such as `equal`, leaves one wheel to `auto`.
                item = (branch(family[key], "array") or {})["items"]
                single = "auto" if isinstance(fallback, str) and fallback not in choices(item) else fallback
                both = fallback if isinstance(fallback, list) else [single] * len(value)
                value = [other if own is None else own for own, other in zip(value, both, strict=True)]
        return value

    keys = {key: filled(key, value) if isinstance(value, list) else value for key, value in keys.items()}
    if "sweep" in keys:
        keys["sweep"] = {
            key: [filled(key, value) for value in values] if key in family and isinstance(values, list) else values
            for key, values in keys["sweep"].items()
        }
    rules.settle(keys, stated)
    return {key: keys[key] for key in family if key in keys}
