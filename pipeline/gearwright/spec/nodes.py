"""A spec as typed: a tree of text with positions. What a scalar means is left to the schema."""

import numbers
import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

from gearwright.spec import limits
from gearwright.spec.problems import Position, Problems, shown
from gearwright.spec.text import plain_spaces

__all__ = ["Items", "Keyed", "Node", "Scalar", "entries", "from_python", "key_name", "unquoted"]

_SEPARATORS = re.compile(r"[\s_\-]+")
_SPELLINGS = {
    "centre": "center",
    "maximise": "maximize",
    "minimise": "minimize",
    "young's": "youngs",
    "poisson's": "poisson",
}
_OPENING, _CLOSING = "“”„‟‘’‚«»‹›", "“”‟‘’«»‹›"


@dataclass(slots=True)
class Scalar:
    position: Position
    text: str
    quoted: bool = False
    unit: str = ""  # from a table's header
    decimal_mark: str = ""  # where a table shows which it uses
    is_number: bool = False  # a program gave it as one, so its point is a decimal point

    @property
    def is_null(self) -> bool:
        return not self.quoted and self.text in ("", "~", "null", "Null", "NULL")


@dataclass(slots=True)
class Items:
    position: Position
    items: list["Node"] = field(default_factory=list)
    open_ended: bool = False  # a table's per-wheel columns, of which the last may be missing


@dataclass(slots=True)
class Keyed:
    position: Position
    pairs: list[tuple["Node", "Node"]] = field(default_factory=list)


Node: TypeAlias = Scalar | Items | Keyed


def unquoted(node: Scalar) -> str:
    """The text without typographic quotes round it."""
    text = node.text
    enclosed = len(text) > 1 and text[0] in _OPENING and text[-1] in _CLOSING and text[0] not in text[1:-1]
    return text[1:-1] if enclosed and not node.quoted else text


@lru_cache(maxsize=1024)
def key_name(text: str) -> str:
    """A key or a choice as the schema spells it.

    >>> key_name("Centre distance")
    'center_distance'
    """
    words = _SEPARATORS.split(unicodedata.normalize("NFKC", text).strip().lower().replace("’", "'"))
    return "_".join(_SPELLINGS.get(word, word) for word in words)


def entries(node: Keyed, problems: Problems) -> dict[str, tuple[Scalar, Node]]:
    """The keys and values of a mapping, with those that ``<<`` merges in."""
    own: dict[str, tuple[Scalar, Node]] = {}
    merged: dict[str, tuple[Scalar, Node]] = {}
    before: Node | None = None
    for key, value in node.pairs:
        if not isinstance(key, Scalar):
            problems.add(key.position, "a key must be a word, not a list or mapping; check the colons and brackets")
        elif key.text == "<<" and not key.quoted:
            for source in value.items if isinstance(value, Items) else [value]:
                if isinstance(source, Keyed):
                    merged = entries(source, problems) | merged
                else:
                    problems.add(key.position, "<< merges mappings only; point it at an anchored mapping, as <<: *base")
        elif key.text[:1].isdigit() and isinstance(before, Scalar) and isinstance(value, Scalar) and not value.text:
            number = f"{before.text},{key.text}"
            problems.add(before.position, f"inside braces a decimal comma splits {shown(number)}; use a decimal point")
        elif (name := key_name(unquoted(key))) in own:
            first = own[name][0].position
            problems.add(
                key.position, f"{shown(name)} is given twice, at {first.brief} and {key.position.brief}; remove one"
            )
        else:
            own[name] = key, value
        before = value
    return merged | own


def from_python(data: Any, file: str, problems: Problems) -> Node:
    """The tree of a mapping made by a program. Paths take the place of lines."""
    count = 0

    def convert(value: Any, path: str, depth: int) -> Node:
        nonlocal count
        position = Position(file, 0, 0, path)
        count += 1
        if depth > limits.DEPTH or count > limits.VALUES:
            message = f"over the limit of {limits.DEPTH} levels or {limits.VALUES:,} values; split or flatten the spec"
            raise problems.fatal(position, message)
        if hasattr(value, "tolist"):
            value = value.tolist()
        if isinstance(value, Mapping):
            paths = ((key, f"{path}.{key}".lstrip(".")) for key in value)
            pairs = [(convert(key, inner, depth + 1), convert(value[key], inner, depth + 1)) for key, inner in paths]
            return Keyed(position, pairs)
        if isinstance(value, list | tuple | range):
            return Items(position, [convert(item, f"{path}[{index}]", depth + 1) for index, item in enumerate(value)])
        if value is None:
            return Scalar(position, "")
        if isinstance(value, numbers.Real) and not isinstance(value, int):
            value = float(value)
        text = plain_spaces(os.fspath(value) if isinstance(value, os.PathLike) else str(value))
        return Scalar(position, text, quoted=True, is_number=isinstance(value, numbers.Number))

    return convert(data, "", 0)
