"""The schema of a train's stage. It takes each key in the form of any family, and the train then checks it in full."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

__all__ = ["stage_schema"]

_Schema: TypeAlias = dict[str, Any]
_KEPT = ("description", "x-unit", "x-sweep", "x-followed-by")
_NULL = {"type": "null"}


def _form(option: _Schema) -> _Schema:
    """Return what a schema demands of a value, without what it says of a key."""
    words = (word for word in option if word == "x-plus-minus" or not word.startswith(("x-", "default", "description")))
    return {word: option[word] for word in words}


def _either(forms: Sequence[_Schema], most_wheels: int = 0) -> _Schema:
    """Return a schema that takes any of these forms. It has one branch of each type, as the reader tries only one."""
    found: dict[str, _Schema] = {}
    for option in (_form(option) for form in forms for option in form.get("anyOf", [form])):
        kind = option.get("type") or option.get("$ref", "enum")
        found[kind] = _wider(found[kind], option) if kind in found else option
    if most_wheels and "array" in found:
        found["array"] |= {"maxItems": most_wheels}
    return {word: forms[0][word] for word in _KEPT if word in forms[0]} | {"anyOf": [*found.values()]}


def _wider(one: _Schema, other: _Schema) -> _Schema:
    """Return a schema that takes all that either of two schemas of one type takes."""
    wider = one | other
    for word in (word for word in one if word in other and one[word] != other[word]):
        if word.startswith(("min", "max")):
            wider[word] = (min if word.startswith("min") else max)(one[word], other[word])
        elif word == "enum":
            wider[word] = list(dict.fromkeys(one[word] + other[word]))
        elif word == "items":
            wider[word] = _either([one[word], other[word]])
        elif word == "properties":
            wider[word] = _merged_keys([one[word], other[word]])
    return wider


def _merged_keys(families: Sequence[Mapping[str, _Schema]], most_wheels: int = 0) -> dict[str, _Schema]:
    merged = {}
    for name in dict.fromkeys(name for keys in families for name in keys):
        forms = [keys[name] for keys in families if name in keys]
        merged[name] = _either(forms, most_wheels * any(form.get("x-per-wheel", False) for form in forms))
    return merged


def stage_schema(asked: _Schema, families: Sequence[Mapping[str, _Schema]]) -> _Schema:
    """Return the schema of a stage, from a train's ``x-stages`` and the keys of the families that may be stages."""
    keys = {
        name: key for name, key in _merged_keys(families, asked["most_wheels"]).items() if name not in asked["without"]
    }
    for key in keys.values():
        # A null cancels what the train gives to all its stages.
        key["anyOf"] += [_NULL] if _NULL not in key["anyOf"] else []
        key |= {"default": None, "x-of-stages": True}
    whole = {"type": "object", "properties": keys | asked["properties"], "additionalProperties": False}
    return whole | {"x-as-given": True, "x-hints": dict.fromkeys(asked["without"], asked["hint"])}
