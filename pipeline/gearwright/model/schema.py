"""Assembles the JSON Schema of a parsed spec from the common keys, the families and the output formats."""

import copy
import json
from pathlib import Path
from typing import Any, TypeAlias

from gearwright.model.columns import COLUMNS
from gearwright.model.family import CheckInfo
from gearwright.model.registry import FAMILIES, FAMILY_KEYS, exporters
from gearwright.model.stage_schema import stage_schema

__all__ = ["COMMON_CHECKS", "Schema", "declared", "is_required", "of_type"]

Schema: TypeAlias = dict[str, Any]

# The simulation's checks, which every family has.
COMMON_CHECKS = (
    CheckInfo(
        "mesh",
        "Largest overlap.",
        "mm",
        (0, 10),
        fails="The exported outlines overlap by more than twice export.tolerance as they turn, or one crosses itself.",
    ),
    CheckInfo("engagement", "", "", (0, 1), fails="At some position the exported outlines let wheel 2 spin freely."),
    CheckInfo(
        "kerf", "Largest overlap.", "mm", (0, 10),
        fails="With export.kerf: the steel left in the roots jams the mesh, or the cut does not fit a gap or hole.",
    ),
)  # fmt: skip
# Every family has these keys, before and after its own. It takes any other common key by referring to it.
_BEFORE, _AFTER = ("name", "description"), ("limits", "waive", "require", "sweep", "select")


def is_required(key: Schema) -> bool:
    return "default" not in key or key.get("x-default") == "required"


def of_type(family: Schema) -> Schema:
    """Return a schema that matches the pairs of this family."""
    return {"properties": {"type": {"enum": family["properties"]["type"]["enum"]}}, "required": ["type"]}


def _checks() -> list[CheckInfo]:
    return [*(check for family in FAMILIES.values() for check in family.checks), *COMMON_CHECKS]


def _limits() -> dict[str, Schema]:
    """Return the schema of each key under ``limits``. Families that share a check's name must share its unit."""
    by_name: dict[str, list[CheckInfo]] = {}
    for check in _checks():
        by_name.setdefault(check.name, []).append(check)
    limits = {}
    for name, checks in by_name.items():
        if not any(check.limit for check in checks):
            continue
        ends = [end for check in checks for end in check.span]
        number = {"type": "number", "minimum": min(ends), "maximum": max(ends)}
        either = {"type": "object", "properties": {"warn": number, "fail": number}, "additionalProperties": False}
        limits[name] = {
            "description": " Or: ".join(dict.fromkeys(check.limit for check in checks if check.limit)),
            "x-unit": checks[0].unit,
            "anyOf": [number, either | {"minProperties": 1}],
        }
    return limits


def _family(name: str) -> Schema:
    before, after = ({key: {"$ref": f"#/$defs/keys/properties/{key}"} for key in keys} for keys in (_BEFORE, _AFTER))
    own = copy.deepcopy(FAMILY_KEYS[name])
    return own | {"type": "object", "properties": before | own["properties"] | after, "additionalProperties": False}


def _add_stages(families: dict[str, Schema], common: dict[str, Schema]) -> Schema:
    """Return the schema of a stage, and let the family that has stages take each of its keys for all of them."""
    (train,) = (family for family in families.values() if "x-stages" in family)
    others = [
        {name: common[name] if "$ref" in key else key for name, key in family["properties"].items()}
        for family in families.values()
        if family is not train
    ]
    stage = stage_schema(train.pop("x-stages"), others)
    for name, key in stage["properties"].items():
        if "x-of-stages" in key:
            train["properties"].setdefault(name, {"$ref": f"#/$defs/stage/properties/{name}"})
    return stage


def _needs(name: str) -> Schema:
    """Return a schema that demands each required key of a family, or one of its alternatives."""
    required = [
        key for key, schema in FAMILY_KEYS[name]["properties"].items() if "$ref" not in schema and is_required(schema)
    ]
    choices = (
        next((alternatives for alternatives in FAMILIES[name].rules.alternatives if key in alternatives), (key,))
        for key in required
    )
    return {"allOf": [{"anyOf": [{"required": [key]} for key in keys]} for keys in choices]}


def declared() -> Schema:
    """Return the whole schema of a parsed spec."""
    schema: Schema = json.loads(Path(__file__).with_name("common.schema.json").read_bytes())
    families, limits = {name: _family(name) for name in FAMILIES}, _limits()
    schema["$defs"]["keys"]["properties"]["limits"]["anyOf"][0]["properties"] = limits
    for exporter in exporters():
        schema["properties"]["export"]["anyOf"][0]["properties"] |= copy.deepcopy(exporter.SETTINGS)
    schema["$defs"]["stage"] = _add_stages(families, schema["$defs"]["keys"]["properties"])
    pair: Schema = {"anyOf": [{"$ref": f"#/$defs/{name}"} for name in families]}
    for name, family in reversed(families.items()):
        pair = {"if": of_type(family), "then": {"$ref": f"#/$defs/{name}"}, "else": pair}
    complete = {
        "description": "What a pair must have, where neither defaults nor a sweep supplies it.",
        "required": ["type"],
        "if": {"not": {"required": ["sweep"]}},
        "then": {"allOf": [{"if": of_type(family), "then": _needs(name)} for name, family in families.items()]},
    }
    for declaration in FAMILIES.values():
        schema["$defs"] |= {name: {"enum": list(words)} for name, words in declaration.choices.items()}
    schema["$defs"] |= families | {
        "pair": {"type": "object", "required": ["name"]} | pair,
        "complete": complete,
        "check": {"enum": [*dict.fromkeys(check.name for check in _checks()), "require"]},
        "column": {"enum": list(COLUMNS)},
    }
    return schema
