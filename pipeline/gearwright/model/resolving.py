"""Merges an entry's own keys with those that it inherits and with the schema's defaults, and checks them together."""

from collections.abc import Collection, Iterator
from typing import Any

from gearwright.model.columns import COLUMNS, MEASURED, PROSE
from gearwright.model.family import Conflict, KeyRules
from gearwright.model.key_schemas import Schema, branch, choices
from gearwright.model.registry import family_of
from gearwright.model.results import Keys
from gearwright.model.schema import is_required
from gearwright.model.sweeps import samples, split_wheel

__all__ = ["missing_keys", "not_overruled", "resolve", "with_alternatives"]


def with_alternatives(keys: Collection[str], rules: KeyRules) -> set[str]:
    """Return these keys, with all others that say the same thing."""
    return set(keys).union(*(each for each in rules.alternatives if not set(each).isdisjoint(keys)))


def not_overruled(inherited: Keys, given: Keys, rules: KeyRules) -> dict[str, Any]:
    """Return the inherited keys that still apply beside an entry's own."""
    sweep = given.get("sweep", inherited.get("sweep"))
    own = {key for key, value in given.items() if value is not None} | set(sweep if isinstance(sweep, dict) else ())
    overruled = {key for alternatives in rules.alternatives if own.intersection(alternatives) for key in alternatives}
    overruled.update(*(rules.overrules.get(key, ()) for key in own))
    return {key: value for key, value in inherited.items() if value is not None and key not in overruled}


def _swept_whole(key: str, schema: Schema, swept: Collection[tuple[str, int | None]]) -> bool:
    """Tell whether a per-wheel key is swept for two wheels, or for wheel 1 where one number serves for both."""
    return (key, 0) in swept and ((key, 1) in swept or branch(schema, "integer", "number") is not None)


def missing_keys(keys: Keys, family: dict[str, Schema], rules: KeyRules) -> list[str]:
    """Return the required keys that are neither given nor swept."""
    sweep = keys.get("sweep") or {}
    present = {key for key, value in keys.items() if value is not None} | set(sweep)
    swept = [split_wheel(key, family["type"]["enum"][0]) for key in sweep]
    present |= {key for key, schema in family.items() if _swept_whole(key, schema, swept)}
    present = with_alternatives(present, rules)
    return [key for key, schema in family.items() if key not in present and is_required(schema)]


def resolve(
    given: dict[str, Any], inherited: dict[str, Any], family: dict[str, Schema], rules: KeyRules
) -> tuple[dict[str, Any], list[Conflict]]:
    """Return an entry's keys and their conflicts. An inherited key that has no meaning for it is left out."""
    keys = _merged(given, inherited, family, rules)
    found = list(_conflicts(keys))
    if inapplicable := {conflict.key for conflict in found if conflict.inapplicable} - given.keys():
        keys = _merged(
            given, {key: value for key, value in inherited.items() if key not in inapplicable}, family, rules
        )
        found = list(_conflicts(keys))
    return keys, found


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
    for key in [key for key in keys if family[key].get("x-per-wheel") and "none" in choices(family[key])]:
        # Unlike a null, this word has kept the batch's default from its wheel.
        if isinstance(keys[key], list):
            keys[key] = [None if each == "none" else each for each in keys[key]]
        elif keys[key] == "none":
            del keys[key]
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
