"""Builds a spec's tree, from YAML or from a Python mapping. Its leaves are text; the schema says what they mean."""

import numbers
import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, TypeAlias

import yaml

from gearwright.spec import limits
from gearwright.spec.problems import Position, Problems, shown
from gearwright.spec.text import plain_spaces

__all__ = [
    "Items",
    "Keyed",
    "Node",
    "Scalar",
    "entries",
    "from_python",
    "is_null",
    "key_name",
    "parse_yaml",
    "unquoted",
]

_SEPARATORS = re.compile(r"[\s_\-]+")
_SPELLINGS = {
    "centre": "center",
    "maximise": "maximize",
    "minimise": "minimize",
    "young's": "youngs",
    "poisson's": "poisson",
}
_OPENING, _CLOSING = "“”„‟‘’‚«»‹›", "“”‟‘’«»‹›"
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_TAGGED_TYPES = ("str", "int", "float", "bool", "null", "seq", "map")
_HARMLESS_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in _TAGGED_TYPES)}
_TOO_DEEP = f"nested deeper than the limit of {limits.DEPTH} levels; flatten it"
_TAB_INDENT = re.compile(r"^ *(- +)*\t[ \t]*[^\s#]")
_BLANK_WITH_TAB = re.compile(r"^[ \t]*\t[ \t]*(?=#|$)", re.MULTILINE)


@dataclass(slots=True)
class Scalar:
    """A leaf of the tree: one value, still as text."""

    position: Position
    text: str
    quoted: bool = False
    unit: str = ""  # from a table's header
    decimal_mark: str = ""  # the one that the table's other cells use, if they show it
    is_number: bool = False  # a program passed a number, so its point is certainly a decimal point


@dataclass(slots=True)
class Items:
    """A list in the tree."""

    position: Position
    items: list["Node"] = field(default_factory=list)
    open_ended: bool = False  # made from a table's per-wheel columns, so the last wheels may be missing


@dataclass(slots=True)
class Keyed:
    """A mapping in the tree. It keeps duplicate keys, so that they can be reported."""

    position: Position
    pairs: list[tuple["Node", "Node"]] = field(default_factory=list)


Node: TypeAlias = Scalar | Items | Keyed


def is_null(node: Node) -> bool:
    return isinstance(node, Scalar) and not node.quoted and node.text in ("", "~", "null", "Null", "NULL")


def unquoted(node: Scalar) -> str:
    """Return the text without any typographic quotes round it."""
    text = node.text
    enclosed = len(text) > 1 and text[0] in _OPENING and text[-1] in _CLOSING and text[0] not in text[1:-1]
    return text[1:-1] if enclosed and not node.quoted else text


@lru_cache(maxsize=1024)
def key_name(text: str) -> str:
    """Return a key or a choice in the schema's spelling.

    >>> key_name("Centre distance")
    'center_distance'
    """
    words = _SEPARATORS.split(unicodedata.normalize("NFKC", text).strip().lower().replace("’", "'"))
    return "_".join(_SPELLINGS.get(word, word) for word in words)


def entries(node: Keyed, problems: Problems) -> dict[str, tuple[Scalar, Node]]:
    """Return a mapping's key and value nodes by the key's name, including those that ``<<`` merges in."""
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
            places = f"{own[name][0].position.brief} and {key.position.brief}"
            problems.add(key.position, f"{shown(name)} is given twice, at {places}; remove one")
        else:
            own[name] = key, value
        before = value
    return merged | own


def from_python(data: Any, file: str, problems: Problems) -> Node:
    """Return the tree of a mapping that a program passed. Its positions are paths instead of lines."""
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


@dataclass(slots=True)
class _OpenNode:
    """A list or mapping whose end has not come yet."""

    position: Position
    is_mapping: bool
    anchor: str | None
    values_before: int
    children: list[Node]
    depth: int = 0  # levels below it, through aliases too


def _documents(text: str, locate: Callable[[Any], Position], problems: Problems) -> list[Node]:
    """Build trees from the parser's events, so that YAML guesses no types and the limits apply while reading."""
    documents = _OpenNode(Position(""), False, None, 0, [])
    stack, values = [documents], 0
    anchors: dict[str | None, tuple[Node, int, int]] = {}
    loader = _LOADER(text)
    while (event := loader.get_event()) is not None:
        kind, size, depth, place = type(event), 1, 0, locate(event.start_mark)
        node: Node
        if getattr(event, "tag", None) not in _HARMLESS_TAGS:
            raise problems.fatal(place, f"the tag {shown(event.tag)} is not read; remove or quote it")
        if kind is yaml.ScalarEvent:
            quoted = bool(event.style) or event.tag == "tag:yaml.org,2002:str"
            node, anchor = Scalar(place, event.value, quoted), event.anchor
            values += 1
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                advice = f"define &{event.anchor} earlier, outside this value"
                raise problems.fatal(place, f"*{event.anchor} names no finished anchor; {advice}")
            (node, size, depth), anchor = anchors[event.anchor], None
            values += size
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            stack.append(_OpenNode(place, kind is yaml.MappingStartEvent, event.anchor, values, []))
            values += 1
            if len(stack) <= limits.DEPTH:
                continue
            node, anchor = Items(stack[-1].position), None
        elif kind is yaml.MappingEndEvent or kind is yaml.SequenceEndEvent:
            done = stack.pop()
            pairs = zip(done.children[::2], done.children[1::2], strict=True) if done.is_mapping else None
            node = Keyed(done.position, list(pairs)) if pairs else Items(done.position, done.children)
            anchor, size, depth = done.anchor, values - done.values_before, done.depth + 1
        else:
            continue
        parent = stack[-1]
        if len(stack) + depth > limits.DEPTH:
            raise problems.fatal(place, _TOO_DEEP)
        if values > limits.VALUES:
            message = f"more than the limit of {limits.VALUES:,} values, with aliases expanded; split the spec"
            raise problems.fatal(place, message)
        if len(parent.children) >= (2 * limits.PAIRS if parent.is_mapping else limits.PAIRS):
            message = f"more than the limit of {limits.PAIRS:,} pairs or other entries in one list; split it"
            raise problems.fatal(place, message)
        if anchor:
            anchors[anchor] = node, size, depth
        parent.children.append(node)
        parent.depth = max(parent.depth, depth)
    return documents.children


def _syntax_message(error: yaml.MarkedYAMLError) -> str:
    if "nesting depth" in str(error.problem):
        # The scanner looks ahead, and can meet its own limit first.
        return _TOO_DEEP
    start = error.context_mark
    context = f" {error.context} from line {start.line + 1}" if error.context and start else ""
    return (
        f"not valid YAML: {error.problem}{context}; check the indentation and brackets, "
        "and put text that holds ': ' or starts with a sign in straight quotes"
    )


def parse_yaml(text: str, file: str, problems: Problems, cell: Position | None = None) -> Node:
    """Return the tree of a file, or of a table's ``cell``, whose position all the nodes then take."""

    def locate(mark: Any) -> Position:
        return cell or Position(file, mark.line + 1, mark.column + 1)

    try:
        documents = _documents(_BLANK_WITH_TAB.sub("", text) if "\t" in text else text, locate, problems)
    except yaml.MarkedYAMLError as error:
        place, lines = locate(error.problem_mark or error.context_mark), text.split("\n")
        if not cell and place.line <= len(lines) and _TAB_INDENT.match(line := lines[place.line - 1]):
            place = place._replace(column=line.index("\t") + 1)
            raise problems.fatal(place, "this line is indented with a tab, which YAML forbids; use spaces") from None
        raise problems.fatal(place, _syntax_message(error)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise problems.fatal(cell or Position(file), f"not valid YAML: {error}; save the file as UTF-8 text") from None
    documents = [node for node in documents if not is_null(node)]
    if len(documents) > 1:
        raise problems.fatal(documents[1].position, "a second YAML document; give each batch a file of its own")
    return documents[0] if documents else Scalar(cell or Position(file), "")
