"""Turns the nodes of a spec's tree into values that its schema accepts, or reports why it cannot."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import pairwise
from types import MappingProxyType
from typing import Any

from jsonschema import Draft202012Validator

from gearwright.model.columns import COLUMNS
from gearwright.model.key_schemas import Schema, branch, choices, describe, families
from gearwright.model.registry import FAMILIES, family_of
from gearwright.model.results import Keys
from gearwright.model.sweeps import split_wheel
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, entries, is_null, key_name, unquoted
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.quantities import QuantityError, as_thousands, clear_decimal, has_decimal_comma, read_number

__all__ = ["INVALID", "PLUS_MINUS", "ValueReader", "key_hint"]

# Stands for a value whose problem has been reported.
INVALID: Any = object()
# Spreadsheets write these in the language of their menus.
_BOOLEANS = dict.fromkeys(("true", "yes", "on", "1", "wahr", "vrai", "verdadero", "истина"), True) | dict.fromkeys(
    ("false", "no", "off", "0", "falsch", "faux", "falso", "ложь"), False
)
_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
PLUS_MINUS = re.compile(r"^(±|\+/?[-−])")
# A small torque is often copied from a calculation with three decimals, so 1.250 N·m gets no warning.
_OFTEN_TO_THREE_DECIMALS = ("N·m",)
_BETWEEN_WORDS = re.compile("[_:/]")
_DIAMETER_SIGN = re.compile(r"^([Øø⌀∅Φφϕ]|dia\.?) *", re.IGNORECASE)
_RATIO_KEY = re.compile(r"ratio(\.m(in|ax))?$")
_RATIO = re.compile(r" *: *".join([r"((?=[\d.,]*[1-9])\d{1,9}(?:[.,]\d{1,9})?)"] * 2))
_WHOLE = re.compile(r"[+\-−–]?\d+")


def key_hint(key: str, kinds: Iterable[str]) -> str:
    """Return the hint that a family of these types has for a commonly mistaken key, or an empty string."""
    return next(filter(None, (family_of(kind).rules.hints.get(key) for kind in kinds)), "")


def _key_of(label: str) -> str:
    """Return the key that a label stands for, without the sweep or the wheel."""
    return split_wheel(label.removeprefix("sweep."))[0]


def _squeezed(word: str) -> str:
    return _BETWEEN_WORDS.sub("", key_name(word))


def _common_form(key: str, text: str) -> str:
    """Return a diameter without its sign, and a ratio such as 3:1 as one number."""
    if key.endswith(("bore", "diameter")):
        return _DIAMETER_SIGN.sub("", text)
    if _RATIO_KEY.search(key) and (found := _RATIO.fullmatch(text)):
        more, fewer = (float(each.replace(",", ".")) for each in found.groups())
        if more < fewer:
            advice = f"write {fewer / more:.6g} to lower the speed, or {more / fewer:.6g} to raise it"
            raise QuantityError(f"{shown(text)} is ambiguous; {advice}")
        return f"{more / fewer:.15e}"
    return text


def _split_by_commas(node: Items, most: int | None) -> bool:
    """Tell whether decimal commas seem to have split a list's numbers, as in ``[0,5, 0,3]``."""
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
    """Reads nodes by their schemas, and reports what is wrong to ``problems``."""

    def __init__(self, problems: Problems) -> None:
        self.problems = problems
        self.kind = ""  # the type of the entry that is being read, whose hints come first
        # Batches repeat their values. Each entry keeps its schema alive, so that the id in its key stays unique.
        self._scalars: dict[tuple[object, ...], tuple[Schema, Any]] = {}
        self._validity: dict[tuple[int, str], tuple[Schema, bool]] = {}
        self._decimal_commas: dict[str, Scalar] = {}  # the first of each file
        self._maybe_thousands: dict[Position, tuple[Scalar, str, bool]] = {}  # with its label, and whether it is usual

    def is_valid(self, value: Any, schema: Schema) -> bool:
        key = id(schema), repr(value)
        if key not in self._validity:
            self._validity[key] = schema, Draft202012Validator(schema).is_valid(value)
        return self._validity[key][1]

    def refuse(self, node: Node, message: str) -> Any:
        """Report a problem at this node, and return ``INVALID``."""
        self.problems.add(node.position, message)
        return INVALID

    def value_hint(self, label: str, text: str) -> str:
        """Return what a family says to write instead of a value that is refused, or an empty string."""
        families = [*([family_of(self.kind)] if self.kind else []), *FAMILIES.values()]
        return next(filter(None, (family.rules.value_hint(_key_of(label), text.strip()) for family in families)), "")

    def _in_any_form(self, node: Scalar, schema: Schema, label: str, unit: str, beside: Keys) -> Any:
        """Read a value as it stands or, where the schema does not take that, in the form that it has in the trade."""
        cache_key = id(schema), unit, node.text, node.quoted, node.unit, node.decimal_mark
        key, text = _key_of(label), unquoted(node).strip()

        def in_usual_form() -> Scalar | None:
            forms = (
                _common_form(key, text),
                *(family.rules.usual_form(key, text, beside) for family in FAMILIES.values()),
            )
            return next((replace(node, text=form) for form in forms if form != text), None)

        try:
            if cache_key not in self._scalars:
                self._scalars[cache_key] = schema, self._scalar(node, schema, unit)
        except QuantityError:
            if other := len(text) < 100 and in_usual_form():
                return self._scalar(other, schema, unit)
            raise
        value = self._scalars[cache_key][1]
        # A requirement takes any text, but none is meant for a ratio.
        is_read = value is not INVALID and self.is_valid(value, schema) and not _RATIO_KEY.search(key)
        if not is_read and (other := len(text) < 100 and in_usual_form()):
            return self._scalar(other, schema, unit)
        return value

    def read(self, node: Node, schema: Schema, label: str, unit: str = "", beside: Keys = MappingProxyType({})) -> Any:
        """Return a node's value in the schema's unit, or report the problem and return ``INVALID``.

        ``beside`` has the earlier values of the mapping that it stands in.
        """
        unit = schema.get("x-unit", unit)
        value, given = INVALID, ""
        if isinstance(node, Scalar):
            try:
                value = self._in_any_form(node, schema, label, unit, beside)
            except QuantityError as error:
                hint = self.value_hint(label, node.text)
                reason = f"cannot be {shown(node.text)}; {hint}" if hint else error
                return self.refuse(node, f"{label} {reason}")
            given = shown(node.text) if node.text else "empty"
        elif isinstance(node, Items):
            given = f"a list of {len(node.items)}"
            if option := branch(schema, "array"):
                if _split_by_commas(node, option.get("maxItems")):
                    belong = " where two belong" if option.get("maxItems") == 2 else ""
                    return self.refuse(node, (
                        f"{label} is ambiguous: it has {len(node.items)} entries{belong}, and decimal commas are the "
                        "likely cause; use decimal points, and a space after each comma of the list"
                    ))  # fmt: skip
                missing = option.get("minItems", 0) - len(node.items) if node.open_ended else 0
                items = node.items + [Scalar(node.position, "")] * missing
                value = [self.read(item, option["items"], label, unit) for item in items]
                if any(item is INVALID for item in value):
                    return INVALID
        else:
            given = "a mapping" if node.pairs else "an empty mapping"
            if (option := branch(schema, "object")) and (value := self._mapping(node, option, label, unit)) is INVALID:
                return INVALID
        if value is not INVALID and self.is_valid(value, schema):
            if isinstance(node, Scalar) and isinstance(value, float) and not node.is_number:
                self._note_marks(node, value, schema, label, unit)
            return value
        hint = self.value_hint(label, node.text) if isinstance(node, Scalar) else ""
        return self.refuse(node, f"{label} cannot be {given}; {hint or self._advice(node, schema, unit)}")

    def _note_marks(self, node: Scalar, value: float, schema: Schema, label: str, unit: str) -> None:
        text = unquoted(node)
        if node.position.file not in self._decimal_commas and has_decimal_comma(text, value, unit, node.unit):
            self._decimal_commas[node.position.file] = node
        if (thousands := as_thousands(text, unit, node.unit)) not in (None, value) and self.is_valid(thousands, schema):
            self._maybe_thousands[node.position] = node, label, unit in _OFTEN_TO_THREE_DECIMALS and value >= 1

    def check_thousands(self) -> None:
        """Refuse a number such as ``20.000`` in a file that has decimal commas, and warn of it in any other.

        Call it once all values are read.
        """
        for node, label, is_usual in self._maybe_thousands.values():
            whole, part = re.findall(r"\d+", node.text)[:2]
            decimal = clear_decimal(whole, part)
            if comma := self._decimal_commas.get(node.position.file):
                self.refuse(node, (
                    f"{label} {shown(node.text)} is ambiguous, since {shown(comma.text)} at {comma.position.brief} has "
                    f"a decimal comma; write {whole}{part} or {decimal}"
                ))  # fmt: skip
            # A decimal comma in another file counts too, since a spec and its table often have one author.
            elif self._decimal_commas or not is_usual:
                message = (
                    f"warning: {label} {shown(node.text)} is read as {float(decimal):g}, not as {whole}{part}; "
                    f"write {whole}{part} or {decimal} to say which"
                )
                self.problems.warnings.append(Problem(node.position, message))

    def _advice(self, node: Node, schema: Schema, unit: str) -> str:
        words = choices(schema)
        if isinstance(node, Scalar) and len(words) > 4:
            return suggestion(key_name(node.text), words)
        if isinstance(node, Scalar) and _CONTROL.search(node.text):
            return "remove its control characters"
        return f"use {describe(schema, unit)}"

    def _scalar(self, node: Scalar, schema: Schema, unit: str) -> Any:
        text, is_text = unquoted(node), branch(schema, "string") is not None
        if is_null(node) and not (is_text and node.text and schema.get("minLength")):
            return None
        word = key_name(text) if len(text) < 100 else ""
        for spelling in (key_name, _squeezed):
            if word and (choice := next((each for each in choices(schema) if spelling(each) == spelling(word)), None)):
                return choice
        if branch(schema, "boolean") and word in _BOOLEANS and not (word.isdigit() and branch(schema, "array")):
            return _BOOLEANS[word]
        if option := branch(schema, "number", "integer"):
            text = PLUS_MINUS.sub("", text) if option.get("x-plus-minus") else text
            number = read_number(
                text,
                unit,
                lambda value: self.is_valid(value, option),
                node.unit,
                node.decimal_mark,
                difference="x-step" in option,
            )
            if number is not None and math.isfinite(number):
                return int(number) if option["type"] == "integer" and number.is_integer() else number
        return text if is_text and not _CONTROL.search(text) else INVALID

    def known_entries(
        self, node: Keyed, known: Mapping[str, Any], label: str, hints: Callable[[str], str] = lambda _: ""
    ) -> dict[str, tuple[Scalar, Node]]:
        """Return a mapping's known entries in the schema's order, and report each unknown key."""
        found = entries(node, self.problems)
        for name, (key, _) in found.items():
            if name not in known:
                self.refuse(key, f"unknown key {shown(key.text)} in {label}; {hints(name) or suggestion(name, known)}")
        return {name: found[name] for name in known if name in found}

    def _mapping(self, node: Keyed, schema: Schema, label: str, unit: str) -> Any:
        known: dict[str, Any] = schema.get("properties") or dict.fromkeys(
            schema["propertyNames"]["enum"], schema["additionalProperties"]
        )
        # A stage is read as an entry is: its keys go by their own names, and get their defaults later.
        before, value, as_given = self.problems.count, dict[str, Any](), schema.get("x-as-given")

        def hints(key: str) -> str:
            return (schema["x-hints"].get(key) or key_hint(key, families())) if as_given else ""

        for name, (_, item) in self.known_entries(node, known, label, hints).items():
            own_unit = COLUMNS[name].unit if "propertyNames" in schema else unit
            value[name] = self.read(item, known[name], name if as_given else f"{label}.{name}", own_unit, value)
        for name in schema.get("required", ()):
            if name not in value:
                self.refuse(node, f"{label} has no {name}; add it as {describe(known[name], unit)}")
        if self.problems.count > before:
            return INVALID
        return value if as_given else {name: key["default"] for name, key in known.items() if "default" in key} | value
