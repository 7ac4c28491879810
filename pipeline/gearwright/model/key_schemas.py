"""Looks things up in the declared schema: a family's keys, and in words what a key takes."""

from functools import cache
from typing import Any

from gearwright.model.registry import FAMILIES
from gearwright.model.schema import Schema, declared

__all__ = ["Schema", "branch", "branches", "choices", "describe", "families", "key_schemas", "root", "sweepable"]


@cache
def root() -> Schema:
    """Return the schema with every ``$ref`` replaced by its target."""
    document = declared()

    def inline(part: Any) -> Any:
        if isinstance(part, list):
            return [inline(item) if isinstance(item, dict) else item for item in part]
        if not isinstance(part, dict):
            return part
        if "$ref" in part:
            target = document
            for step in part["$ref"].split("/")[1:]:
                target = target[step]
            return inline(target)
        return {key: inline(value) for key, value in part.items()}

    schema: Schema = inline(document)
    return schema


@cache
def families() -> dict[str, dict[str, Schema]]:
    """Return, for each ``type``, the schemas of its keys."""
    keys = [root()["$defs"][name]["properties"] for name in FAMILIES]
    return {name: family for family in keys for name in family["type"]["enum"]}


def branches(schema: Schema) -> list[Schema]:
    """Return a schema's alternatives: those of its ``anyOf``, or else itself."""
    found: list[Schema] = schema.get("anyOf", [schema])
    return found


def branch(schema: Schema, *types: str) -> Schema | None:
    """Return the first alternative that has one of these JSON types, or None."""
    return next((option for option in branches(schema) if option.get("type") in types), None)


def choices(schema: Schema) -> list[str]:
    """List the words that a key takes."""
    return [word for option in branches(schema) for word in option.get("enum", ())]


def key_schemas(family: dict[str, Schema]) -> dict[str, Schema]:
    """Return a family's keys, with ``key_1``, ``key_2``, ``key_sun`` and so on added for each per-wheel key."""
    schemas = dict(family)
    for key, schema in family.items():
        if schema.get("x-per-wheel") and (both := branch(schema, "array")):
            each = both["items"] | {"x-unit": schema["x-unit"]}
            schemas |= {f"{key}_{number + 1}": each for number in range(both["maxItems"])}
            schemas |= {f"{key}_{name}": each for name in both.get("x-entries", ())}
    return schemas


def sweepable(family: dict[str, Schema]) -> dict[str, Schema]:
    """Return the keys of a family that a ``sweep`` may vary."""
    return {key: schema for key, schema in key_schemas(family).items() if schema.get("x-sweep", True)}


def _digits(number: float) -> str:
    return f"{number:.9f}".rstrip("0").rstrip(".")


def _describe_branch(option: Schema, unit: str) -> str:
    match option.get("type"):
        case "number" | "integer" as kind:
            low, high = option.get("minimum"), option.get("maximum")
            noun = "a whole number" if kind == "integer" else "a number"
            if low is not None:
                noun += f" of at least {_digits(low)}" if high is None else f" from {_digits(low)} to {_digits(high)}"
            return f"{noun} {unit}".rstrip()
        case "boolean":
            return "true or false"
        case "string" if "maxLength" in option:
            return f"text of at most {option['maxLength']} characters"
        case "string":
            return str(option.get("title", "a file name ending in .csv or .xlsx"))
        case "array":
            each = describe(option["items"], unit) if "items" in option and "if" not in option["items"] else "entries"
            if "maxItems" in option and option["maxItems"] == option.get("minItems"):
                names = option.get("x-entries") or [f"wheel {number + 1}" for number in range(option["maxItems"])]
                return f"[{', '.join(names)}], each {each}"
            most = f" at most {option['maxItems']}" if "maxItems" in option else ""
            noun = "different entries" if option.get("uniqueItems") else "entries"
            return f"a list of{most} {noun}" + (f", each {each}" if each != "entries" else "")
        case "object":
            keys = list(option.get("properties", ()))
            return "{" + ", ".join(keys) + "}" if 0 < len(keys) <= 4 else "a mapping of key: value"
    words = option["enum"]
    return " or ".join(words) if len(words) <= 16 else "one of the names listed for it"


def describe(schema: Schema, unit: str = "") -> str:
    """Say in words what a key takes."""
    unit = schema.get("x-unit", unit)
    return ", or ".join(_describe_branch(option, unit) for option in branches(schema) if option.get("type") != "null")
