"""Splits a value that carries another key's word after it, as a size carries its fit in ``16 H7``."""

import re
from dataclasses import replace
from typing import TypeAlias

from gearwright.model.key_schemas import families
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries
from gearwright.spec.values import ValueReader

__all__ = ["FOLLOWED", "split_followers", "with_nested_followers"]

Entries: TypeAlias = dict[str, tuple[Scalar, Node]]
# E is left out, since it begins a power of ten.
FOLLOWED = re.compile(r"(.*[0-9].*?) *((?:JS|js|[A-DF-Zf-kmnp])[0-9]{1,2})")
_FOLLOWERS = {
    key: schema["x-followed-by"]
    for family in families().values()
    for key, schema in family.items()
    if "x-followed-by" in schema
}


def _split(node: Node) -> tuple[Node, Node | None]:
    if isinstance(node, Scalar) and len(node.text) < 100 and (found := FOLLOWED.fullmatch(node.text)):
        return replace(node, text=found[1]), Scalar(node.position, found[2])
    if isinstance(node, Items):
        each = [_split(item) if isinstance(item, Scalar) else (item, None) for item in node.items]
        if any(word for _, word in each):
            words = [word or Scalar(node.position, "") for _, word in each]
            return replace(node, items=[value for value, _ in each]), replace(node, items=words)
    return node, None


def split_followers(given: Entries, reader: ValueReader) -> Entries:
    """Return a mapping's entries with each such word under its own key."""
    given = dict(given)
    for name in _FOLLOWERS.keys() & given.keys():
        (key, node), follower = given[name], _FOLLOWERS[name]
        value, word = _split(node)
        if word and follower in given:
            reader.refuse(node, f"{name} gives its {follower} here, and {follower} is given too; remove one")
        for each in word.items if isinstance(word, Items) else [word]:
            if isinstance(each, Scalar) and each.text.islower():
                reader.refuse(node, f"{each.text} is a shaft's fit; a hole's is in capitals, such as H7")
        if word:
            given |= {name: (key, value), follower: (replace(key, text=follower), word)}
    return given


def with_nested_followers(node: Node, reader: ValueReader) -> Node:
    """Split such words in a stage, or in each of a list of stages."""
    if isinstance(node, Items):
        return replace(node, items=[with_nested_followers(item, reader) for item in node.items])
    if isinstance(node, Keyed):
        return replace(node, pairs=list(split_followers(entries(node, reader.problems), reader).values()))
    return node
