"""The real way to say what was typed, from the families that know the usual mistakes."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import Any

from jsonschema import Draft202012Validator

from gearwright.model.columns import COLUMNS
from gearwright.model.registry import FAMILIES, family_of
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries, key_name, unquoted
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.quantities import QuantityError, as_thousands, has_decimal_comma, read_number
from gearwright.spec.schema import Schema, branch, choices, describe

__all__ = ["INVALID", "PLUS_MINUS", "ValueReader", "key_hint", "value_hint"]


def key_hint(key: str, kinds: Iterable[str]) -> str:
    """For a pair of one of these types."""
    return next(filter(None, (family_of(kind).rules.hints.get(key) for kind in kinds)), "")


def value_hint(key: str, text: str) -> str:
    return next(filter(None, (family.rules.value_hint(key, text.strip()) for family in FAMILIES.values())), "")


# Stands for a value whose problem has been reported.
INVALID: Any = object()
# Spreadsheets write these in the language of their menus.
_TRUTH = dict.fromkeys(("true", "yes", "on", "1", "wahr", "vrai", "verdadero", "истина"), True) | dict.fromkeys(
    ("false", "no", "off", "0", "falsch", "faux", "falso", "ложь"), False
)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
PLUS_MINUS = re.compile(r"^(±|\+/?[-−])")
# Small torques are calculated, and copied with all their digits.
_OFTEN_TO_THREE_DECIMALS = ("N·m",)
_WHOLE = re.compile(r"[+\-−–]?\d+")


def _split_by_commas(node: Items, most: int | None) -> bool:
    """Whether a comma of the list stands tight between digits, while the list is too long or spaced elsewhere."""
    suspect, spaced = False, False
    for left, right in pairwise(node.items):
        if not (isinstance(left, Scalar) and isinstance(right, Scalar)):
            return False
        if right.position == left.position._replace(column=left.position.column + len(left.text) + 1):
            suspect |= bool(_WHOLE.fullmatch(left.text)) and right.text[:1].isdigit() and not right.quoted
        else:
            spaced = True
    return suspect and (spaced or len(node.items) > (most or math.inf))


class ValueReader:
    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        # Batches repeat their values. Each entry keeps its schema alive, so that the id in its key stays unique.
        self._scalars: dict[tuple[object, ...], tuple[Schema, Any]] = {}
        self._verdicts: dict[tuple[int, str], tuple[Schema, bool]] = {}
        self._decimal_commas: dict[str, Scalar] = {}  # the first of each file
        self._maybe_thousands: dict[Position, tuple[Scalar, str, str]] = {}  # with its label and its unit

    def is_valid(self, value: Any, schema: Schema) -> bool:
        key = id(schema), repr(value)
        if key not in self._verdicts:
            self._verdicts[key] = schema, Draft202012Validator(schema).is_valid(value)
        return self._verdicts[key][1]

    def refuse(self, node: Node, message: str) -> Any:
        self.problems.add(node.position, message)
        return INVALID

    def read(self, node: Node, schema: Schema, label: str, unit: str = "") -> Any:
        """The value, or ``INVALID`` with the problem reported."""
        unit = schema.get("x-unit", unit)
        value, typed = INVALID, ""
        if isinstance(node, Scalar):
            try:
                typing = id(schema), unit, node.text, node.quoted, node.unit, node.decimal_mark
                if typing not in self._scalars:
                    self._scalars[typing] = schema, self._scalar(node, schema, unit)
                value = self._scalars[typing][1]
            except QuantityError as error:
                hint = value_hint(label, node.text)
                return self.refuse(
                    node, f"{label} cannot be {shown(node.text)}; {hint}" if hint else f"{label} {error}"
                )
            typed = shown(node.text) if node.text else "empty"
        elif isinstance(node, Items):
            typed = f"a list of {len(node.items)}"
            if option := branch(schema, "array"):
                if _split_by_commas(node, option.get("maxItems")):
                    belong = " where two belong" if option.get("maxItems") == 2 else ""
                    return self.refuse(node, (
                        f"{label} is ambiguous: it has {len(node.items)} entries{belong}, and decimal commas are the "
                        "likely cause; use decimal points, and a space after each comma of the list"
                    ))  # fmt: skip
                lacking = [Scalar(node.position, "")] * node.open_ended * (option.get("minItems", 0) - len(node.items))
                value = [self.read(item, option["items"], label, unit) for item in [*node.items, *lacking]]
                if any(item is INVALID for item in value):
                    return INVALID
        else:
            typed = "a mapping" if node.pairs else "an empty mapping"
            if (option := branch(schema, "object")) and (value := self._mapping(node, option, label, unit)) is INVALID:
                return INVALID
        if value is not INVALID and self.is_valid(value, schema):
            if isinstance(node, Scalar) and isinstance(value, float) and not node.is_number:
                self._note_marks(node, value, schema, label, unit)
            return value
        hint = value_hint(label, node.text) if isinstance(node, Scalar) else ""
        return self.refuse(node, f"{label} cannot be {typed}; {hint or self._way_out(node, schema, unit)}")

    def _note_marks(self, node: Scalar, value: float, schema: Schema, label: str, unit: str) -> None:
        text = unquoted(node)
        if node.position.file not in self._decimal_commas and has_decimal_comma(text, value, unit, node.unit):
            self._decimal_commas[node.position.file] = node
        if (thousands := as_thousands(text, unit, node.unit)) not in (None, value) and self.is_valid(thousands, schema):
            self._maybe_thousands[node.position] = node, label, unit

    def check_thousands(self) -> None:
        """Refuse a number such as ``20.000`` in a file that has decimal commas, and warn of it in any other.

        Call it once all values are read.
        """
        for node, label, unit in self._maybe_thousands.values():
            whole, part = re.findall(r"\d+", node.text)[:2]
            decimal = f"{whole}.{part}".rstrip("0").rstrip(".") if part.endswith("0") else f"{whole}.{part}0"
            if comma := self._decimal_commas.get(node.position.file):
                self.refuse(node, (
                    f"{label} {shown(node.text)} is ambiguous, since {shown(comma.text)} at {comma.position.brief} has "
                    f"a decimal comma; write {whole}{part} or {decimal}"
                ))  # fmt: skip
            # A spec and its table often have one author.
            elif self._decimal_commas or unit not in _OFTEN_TO_THREE_DECIMALS:
                message = (
                    f"warning: {label} {shown(node.text)} is read as {float(decimal):g}, not as {whole}{part}; "
                    f"write {whole}{part} or {decimal} to say which"
                )
                self.problems.warnings.append(Problem(node.position, message))

    def _way_out(self, node: Node, schema: Schema, unit: str) -> str:
        words = choices(schema)
        if isinstance(node, Scalar) and len(words) > 4:
            return suggestion(key_name(node.text), words)
        if isinstance(node, Scalar) and _CONTROL.search(node.text):
            return "remove its control characters"
        return f"use {describe(schema, unit)}"

    def _scalar(self, node: Scalar, schema: Schema, unit: str) -> Any:
        text, is_text = unquoted(node), branch(schema, "string") is not None
        if node.is_null and not (is_text and node.text and schema.get("minLength")):
            return None
        word = key_name(text) if len(text) < 100 else ""
        for choice in choices(schema):
            if word == key_name(choice):
                return choice
        if branch(schema, "boolean") and word in _TRUTH and not (word.isdigit() and branch(schema, "array")):
            return _TRUTH[word]
        if option := branch(schema, "number", "integer"):
            text = PLUS_MINUS.sub("", text) if option.get("x-plus-minus") else text
            number = read_number(text, unit, lambda value: self.is_valid(value, option), node.unit, node.decimal_mark)
            if number is not None and math.isfinite(number):
                return int(number) if option["type"] == "integer" and number.is_integer() else number
        return text if is_text and not _CONTROL.search(text) else INVALID

    def known_entries(
        self, node: Keyed, known: Mapping[str, Any], label: str, hints: Callable[[str], str] = lambda _: ""
    ) -> dict[str, tuple[Scalar, Node]]:
        """The entries in the schema's order, with each unknown key reported."""
        found = entries(node, self.problems)
        for name, (key, _) in found.items():
            if name not in known:
                self.refuse(key, f"unknown key {shown(key.text)} in {label}; {hints(name) or suggestion(name, known)}")
        return {name: found[name] for name in known if name in found}

    def _mapping(self, node: Keyed, schema: Schema, label: str, unit: str) -> Any:
        known: dict[str, Any] = schema.get("properties") or dict.fromkeys(
            schema["propertyNames"]["enum"], schema["additionalProperties"]
        )
        before = self.problems.count
        value = {
            name: self.read(
                item, known[name], f"{label}.{name}", COLUMNS[name].unit if "propertyNames" in schema else unit
            )
            for name, (_, item) in self.known_entries(node, known, label).items()
        }
        for name in schema.get("required", ()):
            if name not in value:
                self.refuse(node, f"{label} has no {name}; add it as {describe(known[name], unit)}")
        if self.problems.count > before:
            return INVALID
        return {name: key["default"] for name, key in known.items() if "default" in key} | value
