"""Reads a ``sweep``: the keys that it varies, and the values of each."""

import math
from typing import Any

from gearwright.model.key_schemas import Schema, branch, branches, root, sweepable
from gearwright.model.sweeps import Steps, is_numeric, split_wheel
from gearwright.spec import limits
from gearwright.spec.nodes import Items, Keyed, Node, entries
from gearwright.spec.problems import shown, suggestion
from gearwright.spec.values import INVALID, ValueReader

__all__ = ["read_sweep"]


def _swept_values(reader: ValueReader, node: Node, schema: Schema, label: str) -> Any:
    number, unit = branch(schema, "number", "integer"), schema["x-unit"]
    if isinstance(node, Items):
        given = {"anyOf": [option for option in branches(schema) if option.get("type") != "null"]}
        values = reader.read(node, {"type": "array", "minItems": 1, "items": given}, label, unit)
        if values is not INVALID and len(set(map(repr, values))) < len(values):
            return reader.refuse(node, f"{label} lists a value twice, perhaps through decimal commas; list each once")
        return values
    if not (isinstance(node, Keyed) and number):
        advice = "a list, or {from, to, step}" if number else "a list, or sweep one wheel with _1 or _2"
        return reader.refuse(node, f"{label} needs the values to try; give {advice}")
    shape = root()["$defs"]["range"]
    required = ["from", "to"] if number["type"] == "integer" else ["from", "to", "step"]
    step = shape["properties"]["step"] | {"type": number["type"], "maximum": 1e9, "x-step": True}
    properties = {"from": number, "to": number, "step": step}
    span = reader.read(node, shape | {"properties": properties, "required": required}, label, unit)
    if span is INVALID:
        return INVALID
    if not Steps(span).size:
        return reader.refuse(node, f"{label} runs backwards; swap from and to")
    return span | {"step": span.get("step", 1)}


def read_sweep(reader: ValueReader, node: Node, family: dict[str, Schema]) -> Any:
    """Return a ``sweep`` or ``INVALID``. Each value is checked by the schema of the key that it is for."""
    if not isinstance(node, Keyed) or not node.pairs:
        return reader.refuse(node, "sweep needs keys to vary; give for instance {teeth_1: {from: 17, to: 25}}")
    known = sweepable(family)
    sweep, wheels = {}, dict[tuple[str, int | None], str]()
    found = entries(node, reader.problems)
    for name, (key, values) in found.items():
        if name not in known:
            sweep[name] = reader.refuse(key, f"{shown(key.text)} cannot be swept; {suggestion(name, known)}")
        elif (twin := wheels.setdefault(split_wheel(name, family["type"]["enum"][0]), name)) != name:
            sweep[name] = reader.refuse(key, f"{twin} and {name} are the same wheel's; sweep only one")
        elif (stem := split_wheel(name)[0]) != name and stem in found:
            sweep[name] = reader.refuse(key, f"{stem} is swept whole already; sweep either it or {name}")
        else:
            sweep[name] = _swept_values(reader, values, known[name], f"sweep.{name}")
    if not sweep or any(values is INVALID for values in sweep.values()):
        return INVALID
    if math.prod(len(values) for values in sweep.values() if not is_numeric(values)) > limits.SWEPT_CHOICES:
        problem = f"more than the limit of {limits.SWEPT_CHOICES:,} combinations of words"
        return reader.refuse(node, f"{problem}; sweep words apart from numbers")
    return sweep
