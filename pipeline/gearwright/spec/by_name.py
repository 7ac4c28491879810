"""Turns a value that is given by the names of the wheels, as in ``{sun: 12, ring: 90}``, into its list."""

from dataclasses import replace

from gearwright.model.key_schemas import branch, families
from gearwright.model.registry import entry_names
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries, key_name
from gearwright.spec.problems import Problems, shown
from gearwright.spec.values import ValueReader

__all__ = ["as_list", "stages_as_lists"]


def as_list(key: str, node: Node, kind: str, reader: ValueReader) -> Node:
    """Return the list that a mapping by name stands for, with the other wheels left empty. Keep any other node."""
    names = entry_names(kind, key)
    if not (names and isinstance(node, Keyed)):
        return node
    # A material or a hub is a mapping too, and that of one value for all wheels.
    if branch(families()[kind][key], "object") and entries(node, Problems()).keys().isdisjoint(entry_names()):
        return node
    given = entries(node, reader.problems)
    for word, _ in (given[name] for name in given if name not in names):
        reader.refuse(word, f"{key} has no entry {shown(word.text)}; use {', '.join(names)}")
    return Items(node.position, [given[name][1] if name in given else Scalar(node.position, "") for name in names])


def stages_as_lists(node: Node, reader: ValueReader) -> Node:
    """Do the same in each of a list of stages, or in one stage, that names its type."""
    if isinstance(node, Items):
        return replace(node, items=[stages_as_lists(item, reader) for item in node.items])
    if not isinstance(node, Keyed):
        return node
    given = entries(node, reader.problems)
    word = given["type"][1] if "type" in given else None
    if not isinstance(word, Scalar) or (kind := key_name(word.text)) not in families():
        return node
    return replace(node, pairs=[(key, as_list(name, value, kind, reader)) for name, (key, value) in given.items()])
