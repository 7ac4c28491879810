"""Builds the published JSON Schema, for editors and plain validators. It allows numbers as text with units."""

import json
import re
from collections.abc import Sequence
from itertools import chain
from typing import Any

from gearwright.model.key_schemas import Schema, branch, branches, families, sweepable
from gearwright.model.registry import FAMILIES, entry_names
from gearwright.model.schema import declared, of_type
from gearwright.spec.followers import FOLLOWED
from gearwright.spec.quantities import spellings
from gearwright.spec.values import PLUS_MINUS

__all__ = ["schema_text"]

_NUMBER = r"[+\-−–]? ?([0-9]+([.,'’ ][0-9]+)*[.,]?|[.,][0-9]+)([eE][+\-]?[0-9]{1,3})?"
_FRACTION = r"[+\-−–]? ?([0-9]+[ \-]*)?([0-9]+ ?[/⁄] ?[1-9][0-9]*|[¼-¾⅐-⅞])"
_MINUTES = r"[+\-−–]? ?[0-9]+ ?[°º˚] ?[0-9.,]+ ?['′’]( ?[0-9.,]+ ?(\"|″|''|”))?"
# The characters that the reader accepts in place of these letters of a unit.
_LOOK_ALIKES = {"μ": "μµ", "2": "2²", "3": "3³", "1": "1¹", "-": r"\-−⁻", "°": "°º˚"}
_BETWEEN_LETTERS = r"[ ·⋅*.^\-]?"
_IN_ASCII = str.maketrans({"²": "2", "³": "3", "µ": "u", "°": "deg"})
_ANY_UNIT = "*"
_PLUS_MINUS_TEXT = {"type": "string", "pattern": PLUS_MINUS.pattern}
_WIDTH = 120


def _unit_pattern(spelling: str) -> str:
    """Return a pattern for a unit in either case, since JSON Schema has no flag for ignoring case."""
    letters = (_LOOK_ALIKES.get(letter) or "".join(dict.fromkeys(letter + letter.upper())) for letter in spelling)
    return _BETWEEN_LETTERS.join(f"[{letter}]" for letter in letters) + r"\.?"


class _AllowText:
    """Widens a schema so that text may stand for a number, in any unit of the right kind."""

    def __init__(self) -> None:
        self.quantities: dict[str, Schema] = {}

    def _quantity(self, unit: str) -> Schema:
        units = ".+" if unit == _ANY_UNIT else "|".join(map(_unit_pattern, spellings(unit)))
        letters = re.sub(r"\W", "", unit.translate(_IN_ASCII), flags=re.ASCII)
        name = "quantity_" + (letters or ("plain" if unit == "" else "any"))
        forms = [f"{_NUMBER} *({units})?", f"{_FRACTION} *({units})"] if units else [_NUMBER]
        if unit in ("deg", _ANY_UNIT):
            forms.append(_MINUTES)
        self.quantities[name] = {"type": "string", "pattern": f"^ *({'|'.join(forms)}) *$"}
        return {"$ref": f"#/$defs/{name}"}

    def __call__(self, schema: Any, unit: str = "") -> Any:
        if not isinstance(schema, dict) or "$ref" in schema:
            return schema
        unit = schema.get("x-unit", unit)
        if schema.get("type") in ("number", "integer"):
            wider = _or(schema, self._quantity(unit))
            return _or(wider, _PLUS_MINUS_TEXT) if schema.get("x-plus-minus") else wider
        if "x-followed-by" in schema:
            return _with_text(self({key: part for key, part in schema.items() if key != "x-followed-by"}))
        wider = dict(schema)
        if "anyOf" in schema:
            options = (self(option, unit) for option in schema["anyOf"])
            flattened = (branches(option) if len(option) == 1 else [option] for option in options)
            wider["anyOf"] = list(chain.from_iterable(flattened))
        if "properties" in schema:
            wider["properties"] = {key: self(each, unit) for key, each in schema["properties"].items()}
        if "items" in schema:
            wider["items"] = self(schema["items"], unit)
        if "additionalProperties" in schema:
            wider["additionalProperties"] = self(schema["additionalProperties"], _ANY_UNIT)
        return wider


def _with_text(schema: Schema) -> Schema:
    """Let a size with its fit stand for the key's number, and for each number in its list."""
    text = {"type": "string", "pattern": f"^{FOLLOWED.pattern}$"}
    options = [each | {"items": _or(each["items"], text)} if "items" in each else each for each in schema["anyOf"]]
    return _or(schema | {"anyOf": options}, text)


def _by_name(schema: Schema, names: Sequence[str]) -> Schema:
    """Let a mapping by these names stand for a key's list."""
    if not names or not (each := branch(schema, "array")):
        return schema
    return _or(
        schema, {"type": "object", "propertyNames": {"enum": list(names)}, "additionalProperties": each["items"]}
    )


def _or(schema: Schema, option: Schema) -> Schema:
    """Return the schema with one more alternative, keeping its help at the top level."""
    is_help = re.compile("description|default|title|x-.*").fullmatch
    options = schema.get("anyOf") or [{key: value for key, value in schema.items() if not is_help(key)}]
    help_ = {key: value for key, value in schema.items() if is_help(key)}
    return help_ | {"anyOf": options if option in options else [*options, option]}


def _defaults_schema(parts: dict[str, Schema]) -> Schema:
    """Return the schema of ``defaults``, which takes each key in the form of any family."""
    keys: dict[str, list[Schema]] = {}
    for name, part in parts.items():
        for key, schema in part["properties"].items():
            option = schema if "$ref" in schema else {"$ref": f"#/$defs/{name}/properties/{key}"}
            if key != "name" and option not in keys.setdefault(key, []):
                keys[key].append(option)
    properties = {key: options[0] if len(options) == 1 else {"anyOf": options} for key, options in keys.items()}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _published() -> Schema:
    schema, allow_text = declared(), _AllowText()
    parts = schema["$defs"]
    family_parts = {name: parts[name] for name in FAMILIES}

    def names_of(part: Schema, key: str) -> list[str]:
        kinds = list(families()) if part is parts["stage"] else part["properties"].get("type", {}).get("enum", ())
        return list(dict.fromkeys(name for kind in kinds for name in entry_names(kind, key)))

    for part in (parts["keys"], parts["stage"], *family_parts.values()):
        for key, each in part["properties"].items():
            if key in ("name", "description") and "$ref" not in each:
                # YAML takes `007` for a number and `no` for a boolean; the reader keeps both as text.
                each = _or(each, {"type": ["number", "boolean"]})
            # A null cancels a default of the batch.
            nullable = key not in ("name", "type") and "$ref" not in each
            part["properties"][key] = (
                _or(_by_name(allow_text(each), names_of(part, key)), {"type": "null"}) if nullable else each
            )
    # Until an entry has a type, no family's schema applies to it, and an editor needs the words from here.
    parts["pair"]["properties"] = {"type": {"description": "The kind of gear.", "enum": list(families())}}
    swept = sorted({key for family in families().values() for key in sweepable(family)})
    branches(parts["keys"]["properties"]["sweep"])[0]["propertyNames"] = {"enum": swept}
    for name in {name for family in FAMILIES.values() for name in family.choices}:
        # YAML takes a grade such as 4140 for a number.
        parts[name]["enum"] += [int(word) for word in parts[name]["enum"] if word.isdecimal()]
    parts["range"] = allow_text(parts["range"], _ANY_UNIT)
    top = schema["properties"]
    top["export"], top["name"] = allow_text(top["export"]), _or(top["name"], {"type": ["number", "boolean"]})
    top["defaults"]["anyOf"][0] = _defaults_schema(family_parts)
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
    parts |= dict(sorted(allow_text.quantities.items()))
    return schema


def _with_units(part: Any) -> Any:
    """Add each key's unit to its description, which is all that an editor shows."""
    if not isinstance(part, dict):
        return list(map(_with_units, part)) if isinstance(part, list) else part
    unit = part.get("x-unit")
    has_unit = unit and isinstance(unit, str) and isinstance(part.get("description"), str)
    return {word: _with_units(each) for word, each in part.items()} | (
        {"description": f"{part['description']} In {unit}."} if has_unit else {}
    )


def _compact_json(value: Any, indent: int = 0, taken: int = 0) -> str:
    """Return indented JSON, keeping on one line whatever fits there."""
    line = json.dumps(value, ensure_ascii=False)
    if indent + taken + len(line) < _WIDTH or not isinstance(value, dict | list):
        return line
    if isinstance(value, dict):
        ends, lines = "{}", [f'"{key}": {_compact_json(item, indent + 2, len(key) + 4)}' for key, item in value.items()]
    else:
        ends, lines = "[]", [_compact_json(item, indent + 2) for item in value]
    return f"{ends[0]}\n" + ",\n".join(" " * (indent + 2) + line for line in lines) + f"\n{' ' * indent}{ends[1]}"


def schema_text() -> str:
    """Return the text that ``gearwright schema`` prints."""
    return _compact_json(_with_units(_published())) + "\n"
