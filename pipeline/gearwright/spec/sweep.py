"""Reading a ``sweep``: each value is held to the schema of the key that it is for."""

import math
from typing import Any

from gearwright.model.sweeps import Steps, is_numeric, split_wheel
from gearwright.spec import limits
from gearwright.spec.nodes import Items, Keyed, Node, entries
from gearwright.spec.problems import shown, suggestion
from gearwright.spec.schema import Schema, branch, branches, root
from gearwright.spec.values import INVALID, ValueReader

__all__ = ["key_schemas", "read_sweep", "sweepable"]


def key_schemas(family: dict[str, Schema]) -> dict[str, Schema]:
    """A family's keys, and each wheel's share of its per-wheel keys."""
    schemas = dict(family)
    for key, schema in family.items():
        if schema.get("x-per-wheel") and (both := branch(schema, "array")):
            each = both["items"] | {"x-unit": schema["x-unit"]}
            schemas |= {f"{key}_{number + 1}": each for number in range(both["maxItems"])}
    return schemas


def sweepable(family: dict[str, Schema]) -> dict[str, Schema]:
    return {key: schema for key, schema in key_schemas(family).items() if schema.get("x-sweep", True)}


def _axis(reader: ValueReader, node: Node, schema: Schema, label: str) -> Any:
    number, unit = branch(schema, "number", "integer"), schema["x-unit"]
    if isinstance(node, Items):
        given = {"anyOf": [option for option in branches(schema) if option.get("type") != "null"]}
        values = reader.read(node, {"type": "array", "minItems": 1, "items": given}, label, unit)
        if values is not INVALID and len(set(map(repr, values))) < len(values):
            return reader.refuse(node, f"{label} lists a value twice, perhaps through decimal commas; list each once")
        return values
    if not (isinstance(node, Keyed) and number):
        way_out = "a list, or {from, to, step}" if number else "a list, or sweep one wheel with _1 or _2"
        return reader.refuse(node, f"{label} needs the values to try; give {way_out}")
    shape = root()["$defs"]["range"]
    whole = number["type"] == "integer"
    ends = {
        "from": number,
        "to": number,
        "step": shape["properties"]["step"] | {"type": number["type"], "maximum": 1e9},
    }
    span = reader.read(node, shape | {"properties": ends, "required": list(ends)[: 2 if whole else 3]}, label, unit)
    if span is INVALID:
        return INVALID
    if not Steps(span).size:
        return reader.refuse(node, f"{label} runs backwards; swap from and to")
    return span | {"step": span.get("step", 1)}


def read_sweep(reader: ValueReader, node: Node, family: dict[str, Schema]) -> Any:
    if not isinstance(node, Keyed) or not node.pairs:
        return reader.refuse(node, "sweep needs keys to vary; give for instance {teeth_1: {from: 17, to: 25}}")
    known = sweepable(family)
    sweep = {}
    found = entries(node, reader.problems)
    for name, (key, values) in found.items():
        if name not in known:
            sweep[name] = reader.refuse(key, f"{shown(key.text)} cannot be swept; {suggestion(name, known)}")
        elif (stem := split_wheel(name)[0]) != name and stem in found:
            sweep[name] = reader.refuse(key, f"{stem} is swept whole already; sweep either it or {name}")
        else:
            sweep[name] = _axis(reader, values, known[name], f"sweep.{name}")
    if not sweep or any(values is INVALID for values in sweep.values()):
        return INVALID
    if math.prod(len(values) for values in sweep.values() if not is_numeric(values)) > limits.SWEPT_CHOICES:
        message = (
            f"more than the limit of {limits.SWEPT_CHOICES:,} combinations of words; sweep words apart from numbers"
        )
        return reader.refuse(node, message)
    return sweep
