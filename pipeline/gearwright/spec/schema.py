"""Reading the declared schema: a family's keys, and what a key takes in words."""

from functools import cache
from typing import Any

from gearwright.model.registry import FAMILIES
from gearwright.model.schema import Schema, declared

__all__ = ["Schema", "branch", "branches", "choices", "describe", "families", "root"]


@cache
def root() -> Schema:
    """The schema with every ``$ref`` put in place."""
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
    """For each ``type``, its keys."""
    keys = [root()["$defs"][name]["properties"] for name in FAMILIES]
    return {name: family for family in keys for name in family["type"]["enum"]}


def branches(schema: Schema) -> list[Schema]:
    found: list[Schema] = schema.get("anyOf", [schema])
    return found


def branch(schema: Schema, *types: str) -> Schema | None:
    return next((option for option in branches(schema) if option.get("type") in types), None)


def choices(schema: Schema) -> list[str]:
    return [word for option in branches(schema) for word in option.get("enum", ())]


def _plain(number: float) -> str:
    return f"{number:.9f}".rstrip("0").rstrip(".")


def _option(option: Schema, unit: str) -> str:
    match option.get("type"):
        case "number" | "integer" as kind:
            low, high = option.get("minimum"), option.get("maximum")
            span = (
                ""
                if low is None
                else f" of at least {_plain(low)}"
                if high is None
                else f" from {_plain(low)} to {_plain(high)}"
            )
            return f"{'a whole number' if kind == 'integer' else 'a number'}{span} {unit}".rstrip()
        case "boolean":
            return "true or false"
        case "string":
            return (
                f"text of at most {option['maxLength']} characters"
                if "maxLength" in option
                else "a file name ending in .csv"
            )
        case "array":
            each = describe(option["items"], unit) if "items" in option and "if" not in option["items"] else "entries"
            if "maxItems" in option and option["maxItems"] == option.get("minItems"):
                names = option.get("x-entries") or [f"wheel {number + 1}" for number in range(option["maxItems"])]
                return f"[{', '.join(names)}], each {each}"
            most = f" at most {option['maxItems']}" if "maxItems" in option else ""
            return f"a list of{most}{' different' * option.get('uniqueItems', False)} entries" + (
                f", each {each}" if each != "entries" else ""
            )
        case "object":
            keys = list(option.get("properties", ()))
            return "{" + ", ".join(keys) + "}" if 0 < len(keys) <= 4 else "a mapping of key: value"
    words = option["enum"]
    return " or ".join(words) if len(words) <= 16 else "one of the names listed for it"


def describe(schema: Schema, unit: str = "") -> str:
    """What a key takes, in words."""
    unit = schema.get("x-unit", unit)
    return ", or ".join(_option(option, unit) for option in branches(schema) if option.get("type") != "null")
