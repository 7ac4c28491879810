"""The published JSON Schema: what a spec may hold as it is typed, with its units, for editors and plain validators."""

import json
import re
from typing import Any

from gearwright.model.registry import FAMILIES
from gearwright.model.schema import declared, of_type
from gearwright.spec.quantities import spellings
from gearwright.spec.schema import Schema, branches, families
from gearwright.spec.sweep import sweepable
from gearwright.spec.values import PLUS_MINUS

__all__ = ["schema_text"]

_NUMBER = r"[+\-−–]? ?([0-9]+([.,'’ ][0-9]+)*[.,]?|[.,][0-9]+)([eE][+\-]?[0-9]{1,3})?"
_FRACTION = r"[+\-−–]? ?([0-9]+[ \-]*)?([0-9]+ ?[/⁄] ?[1-9][0-9]*|[¼-¾⅐-⅞])"
_MINUTES = r"[+\-−–]? ?[0-9]+ ?[°º˚] ?[0-9.,]+ ?['′’]( ?[0-9.,]+ ?(\"|″|''|”))?"
# What the reader takes for these letters of a unit.
_ALIKE = {"μ": "μµ", "2": "2²", "3": "3³", "1": "1¹", "-": r"\-−⁻", "°": "°º˚"}
_BETWEEN_LETTERS = r"[ ·⋅*.^\-]?"
_IN_ASCII = str.maketrans({"²": "2", "³": "3", "µ": "u", "°": "deg"})
_ANY_UNIT = "*"
_WIDTH = 120


def _unit_pattern(spelling: str) -> str:
    """JSON Schema has no flag for ignoring case."""
    letters = (_ALIKE.get(letter) or "".join(dict.fromkeys(letter + letter.upper())) for letter in spelling)
    return _BETWEEN_LETTERS.join(f"[{letter}]" for letter in letters) + r"\.?"


class _Typed:
    """Lets text stand for a number, in any unit of the right kind."""

    def __init__(self) -> None:
        self.quantities: dict[str, Schema] = {}

    def _quantity(self, unit: str) -> Schema:
        units = ".+" if unit == _ANY_UNIT else "|".join(map(_unit_pattern, spellings(unit)))
        name = "quantity_" + (
            re.sub(r"\W", "", unit.translate(_IN_ASCII), flags=re.ASCII) or ("plain" if unit == "" else "any")
        )
        forms = [f"{_NUMBER} *({units})?", f"{_FRACTION} *({units})"] if units else [_NUMBER]
        forms += [_MINUTES] * (unit in ("deg", _ANY_UNIT))
        self.quantities[name] = {"type": "string", "pattern": f"^ *({'|'.join(forms)}) *$"}
        return {"$ref": f"#/$defs/{name}"}

    def __call__(self, schema: Any, unit: str = "") -> Any:
        if not isinstance(schema, dict) or "$ref" in schema:
            return schema
        unit = schema.get("x-unit", unit)
        if schema.get("type") in ("number", "integer"):
            typed = _or(schema, self._quantity(unit))
            return (
                _or(typed, {"type": "string", "pattern": PLUS_MINUS.pattern}) if schema.get("x-plus-minus") else typed
            )
        typed = dict(schema)
        if "anyOf" in schema:
            options = (self(option, unit) for option in schema["anyOf"])
            typed["anyOf"] = [
                each
                for option in options
                for each in (option["anyOf"] if len(option) == 1 and "anyOf" in option else [option])
            ]
        if "properties" in schema:
            typed["properties"] = {key: self(each, unit) for key, each in schema["properties"].items()}
        if "items" in schema:
            typed["items"] = self(schema["items"], unit)
        if "additionalProperties" in schema:
            typed["additionalProperties"] = self(schema["additionalProperties"], _ANY_UNIT)
        return typed


def _or(schema: Schema, option: Schema) -> Schema:
    """The same help, over one more choice."""
    is_help = re.compile("description|default|title|x-.*").fullmatch
    options = schema.get("anyOf") or [{key: value for key, value in schema.items() if not is_help(key)}]
    help_ = {key: value for key, value in schema.items() if is_help(key)}
    return help_ | {"anyOf": options if option in options else [*options, option]}


def _defaults(parts: dict[str, Schema]) -> Schema:
    """Each key as any family takes it."""
    keys: dict[str, list[Schema]] = {}
    for name, part in parts.items():
        for key, schema in part["properties"].items():
            option = schema if "$ref" in schema else {"$ref": f"#/$defs/{name}/properties/{key}"}
            if key != "name" and option not in keys.setdefault(key, []):
                keys[key].append(option)
    properties = {key: options[0] if len(options) == 1 else {"anyOf": options} for key, options in keys.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _published() -> Schema:
    schema, typed = declared(), _Typed()
    parts = schema["$defs"]
    family_parts = {name: parts[name] for name in FAMILIES}
    for part in (parts["keys"], *family_parts.values()):
        for key, each in part["properties"].items():
            if key in ("name", "description") and "$ref" not in each:
                # YAML takes `007` and `no` for other things; the reader does not.
                each = _or(each, {"type": ["number", "boolean"]})
            # A null cancels a default of the batch.
            nullable = key not in ("name", "type") and "$ref" not in each
            part["properties"][key] = _or(typed(each), {"type": "null"}) if nullable else each
    swept = sorted({key for family in families().values() for key in sweepable(family)})
    branches(parts["keys"]["properties"]["sweep"])[0]["propertyNames"] = {"enum": swept}
    for name in {name for family in FAMILIES.values() for name in family.choices}:
        # YAML takes a grade such as 4140 for a number.
        parts[name]["enum"] += [int(word) for word in parts[name]["enum"] if word.isdecimal()]
    parts["range"] = typed(parts["range"], _ANY_UNIT)
    top = schema["properties"]
    top["export"], top["name"] = typed(top["export"]), _or(top["name"], {"type": ["number", "boolean"]})
    top["defaults"]["anyOf"][0] = _defaults(family_parts)
    # A pair without a type has that of the defaults.
    schema["allOf"] = [
        {
            "if": {"properties": {"defaults": of_type(part) | {"type": "object"}}, "required": ["defaults"]},
            "then": {
                "properties": {"pairs": {"items": {"if": {"required": ["type"]}, "else": {"$ref": f"#/$defs/{name}"}}}}
            },
        }
        for name, part in family_parts.items()
    ]
    parts |= dict(sorted(typed.quantities.items()))
    return schema


def _laid_out(value: Any, indent: int = 0, taken: int = 0) -> str:
    """JSON with whatever fits on one line kept there."""
    line = json.dumps(value, ensure_ascii=False)
    if indent + taken + len(line) < _WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, dict):
        ends, lines = "{}", [f'"{key}": {_laid_out(item, indent + 2, len(key) + 4)}' for key, item in value.items()]
    else:
        ends, lines = "[]", [_laid_out(item, indent + 2) for item in value]
    return f"{ends[0]}\n" + ",\n".join(" " * (indent + 2) + line for line in lines) + f"\n{' ' * indent}{ends[1]}"


def schema_text() -> str:
    return _laid_out(_published()) + "\n"
