"""YAML to a tree of text. Working from the parser's events leaves YAML's own guesses at types out, and lets the
limits apply before anything is built."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import yaml

from gearwright.spec import limits
from gearwright.spec.nodes import Items, Keyed, Node, Scalar
from gearwright.spec.problems import Position, Problems, shown

__all__ = ["parse_yaml"]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_HARMLESS_TAGS = {
    None,
    "!",
    *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "bool", "null", "seq", "map")),
}
_TOO_DEEP = f"nested deeper than the limit of {limits.DEPTH} levels; flatten it"
_TAB_INDENT = re.compile(r"^ *(- +)*\t[ \t]*[^\s#]")
_BLANK_WITH_TAB = re.compile(r"^[ \t]*\t[ \t]*(?=#|$)", re.MULTILINE)


@dataclass(slots=True)
class _Open:
    """A list or mapping whose end has not come yet."""

    position: Position
    is_mapping: bool
    anchor: str | None
    values_before: int
    children: list[Node]
    depth: int = 0  # levels below it, through aliases too


def _build(text: str, locate: Callable[[Any], Position], problems: Problems) -> list[Node]:
    documents = _Open(Position(""), False, None, 0, [])
    stack, values = [documents], 0
    anchors: dict[str | None, tuple[Node, int, int]] = {}
    loader = _LOADER(text)
    while (event := loader.get_event()) is not None:
        kind, size, depth = type(event), 1, 0
        node: Node
        if getattr(event, "tag", None) not in _HARMLESS_TAGS:
            raise problems.fatal(
                locate(event.start_mark), f"the tag {shown(event.tag)} is not read; remove or quote it"
            )
        if kind is yaml.ScalarEvent:
            quoted = bool(event.style) or event.tag == "tag:yaml.org,2002:str"
            node, anchor = Scalar(locate(event.start_mark), event.value, quoted), event.anchor
            values += 1
        elif kind is yaml.AliasEvent:
            if event.anchor not in anchors:
                message = (
                    f"*{event.anchor} names no finished anchor; define &{event.anchor} earlier, outside this value"
                )
                raise problems.fatal(locate(event.start_mark), message)
            (node, size, depth), anchor = anchors[event.anchor], None
            values += size
        elif kind is yaml.MappingStartEvent or kind is yaml.SequenceStartEvent:
            stack.append(_Open(locate(event.start_mark), kind is yaml.MappingStartEvent, event.anchor, values, []))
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
            raise problems.fatal(locate(event.start_mark), _TOO_DEEP)
        if values > limits.VALUES:
            message = f"more than the limit of {limits.VALUES:,} values, with aliases expanded; split the spec"
            raise problems.fatal(locate(event.start_mark), message)
        if len(parent.children) >= limits.PAIRS * (1 + parent.is_mapping):
            message = f"more than the limit of {limits.PAIRS:,} pairs or other entries in one list; split it"
            raise problems.fatal(locate(event.start_mark), message)
        if anchor:
            anchors[anchor] = node, size, depth
        parent.children.append(node)
        if depth > parent.depth:
            parent.depth = depth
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
    """The tree of a file; or of one cell of a table, whose position all its nodes then take."""

    def locate(mark: Any) -> Position:
        return cell or Position(file, mark.line + 1, mark.column + 1)

    try:
        documents = _build(_BLANK_WITH_TAB.sub("", text) if "\t" in text else text, locate, problems)
    except yaml.MarkedYAMLError as error:
        place, lines = locate(error.problem_mark or error.context_mark), text.split("\n")
        if not cell and place.line <= len(lines) and _TAB_INDENT.match(line := lines[place.line - 1]):
            place = place._replace(column=line.index("\t") + 1)
            raise problems.fatal(place, "this line is indented with a tab, which YAML forbids; use spaces") from None
        raise problems.fatal(place, _syntax_message(error)) from None
    except (yaml.YAMLError, UnicodeError) as error:
        raise problems.fatal(cell or Position(file), f"not valid YAML: {error}; save the file as UTF-8 text") from None
    documents = [node for node in documents if not (isinstance(node, Scalar) and node.is_null)]
    if len(documents) > 1:
        raise problems.fatal(documents[1].position, "a second YAML document; give each batch a file of its own")
    return documents[0] if documents else Scalar(cell or Position(file), "")
