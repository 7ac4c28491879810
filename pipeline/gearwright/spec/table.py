"""Reads pairs, or the rows of one key, from a CSV table, in any of the forms that spreadsheets save."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from gearwright.model.key_schemas import Schema, choices, families, key_schemas
from gearwright.model.registry import entry_names
from gearwright.model.sweeps import split_wheel
from gearwright.spec import limits
from gearwright.spec.nodes import Items, Keyed, Node, Scalar, key_name, parse_yaml
from gearwright.spec.problems import Position, Problem, Problems, shown, suggestion
from gearwright.spec.quantities import QuantityError, decimal_mark_of, is_quantity, unit_factor
from gearwright.spec.values import INVALID, ValueReader, key_hint

__all__ = ["parse_rows", "parse_table"]

# A column of remarks is told from a misspelt key by the first releases' types, keys, words and units alone, so that a
# table that was read then is still read.
_FIRST_TYPES = ("involute", "epicycloid", "hypocycloid", "planetary")
_KEYS = {
    key: schema
    for kind in sorted(families(), key=_FIRST_TYPES.__contains__)
    for key, schema in key_schemas(families()[kind]).items()
    if "x-of-stages" not in schema
}
_FIRST_KEYS = {
    key: _KEYS[key]
    for kind in _FIRST_TYPES
    for key in key_schemas(families()[kind])
    if not (_KEYS[split_wheel(key)[0]].get("x-added") or key.endswith(tuple(f"_{name}" for name in entry_names())))
}
_ADDED_WORDS = {
    "abs", "aluminium", "aluminum", "bearing_steel", "brass", "bronze", "100Cr6", "pa12", "petg", "pla", "stainless",
}  # fmt: skip
_ADDED_UNITS = ("lbf", "m/s", "mm/s", "in/s", "m/min", "mm/min", "ft/min", "parts", "%")
_WORDS = {
    word
    for keys in map(families().__getitem__, _FIRST_TYPES)
    for key in keys.keys() & _FIRST_KEYS
    for word in choices(keys[key])
}
_CHOICES = (_WORDS | {"true", "false"}) - {"none"} - _ADDED_WORDS
# From this likeness on, a header is taken for a misspelt key.
_RESEMBLES = 0.65
_TEXT_KEYS = ("name", "description")
_BRACKETED = re.compile(r"[\[(]([^\[\]()]*)[\])]\s*$")
_ROWS_ABOVE_HEADER = 50
_MAX_COLUMNS = 1000


class _Row(NamedTuple):
    line: int
    number: int  # as the spreadsheet counts: a cell may hold line breaks
    cells: list[str]
    width: int  # the number of cells, including the empty ones at its end


class _Column(NamedTuple):
    key: str
    unit: str


def _column(header: str) -> _Column:
    header = header[:200]
    unit = _BRACKETED.search(header)
    name = re.sub(r"(?<=[a-z])([12])$", r"_\1", key_name(header[: unit.start()] if unit else header))
    return _Column(name, unit[1].strip() if unit and unit[1].strip() not in ("-", "–", "1") else "")


def _rows(text: str, delimiter: str, file: str, problems: Problems | None) -> Iterator[_Row]:
    """Yield the rows that are not empty. Without ``problems``, stop quietly at a broken row."""
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=problems is not None)
    line = 1
    try:
        for number, cells in enumerate(reader, 1):
            if number > limits.VALUES and problems:
                message = f"more than the limit of {limits.VALUES:,} rows; remove the empty ones"
                raise problems.fatal(Position(file, line), message)
            if "".join(cells).strip():
                width = len(cells)
                while not cells[-1].strip():
                    cells.pop()
                yield _Row(line, number, [cell.strip() for cell in cells[: _MAX_COLUMNS + 1]], width)
            elif number > limits.VALUES:
                return
            line = reader.line_num + 1
    except csv.Error as error:
        if problems:
            message = f"this row is not valid CSV: {error}; check its quotes"
            raise problems.fatal(Position(file, line), message) from None


def _find_header(text: str, keys: Collection[str], example: str, file: str, problems: Problems) -> tuple[str, _Row]:
    """Return the delimiter and the row that give the most of these keys."""
    best: tuple[int, str, _Row | None] = (0, "", None)
    for delimiter in ",;\t|":
        for row in islice(_rows(text[:200_000], delimiter, file, None), _ROWS_ABOVE_HEADER):
            known = len({_column(cell).key for cell in row.cells}.intersection(keys))
            if known > best[0]:
                best = known, delimiter, row
    if best[2] is None:
        raise problems.fatal(Position(file), f"no header row found; start with one such as {example}")
    return best[1], best[2]


def _cell(file: str, row: _Row, index: int) -> Position:
    letters, rest = "", index + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return Position(file, row.line, index + 1, f"row {row.number}, column {letters}")


def _looks_like_value(cell: str) -> bool:
    """Tell whether a cell holds what some key could take: a number, a list or one of the choices."""
    return cell[0] in "[{" or key_name(cell[:100]) in _CHOICES or is_quantity(cell, _ADDED_UNITS)


def _why_not_ignored(name: str, cells: set[str], present: set[str]) -> str:
    """Say why an unknown column cannot be ignored as remarks, or return an empty string if it can."""
    words = set(name.split("_")) & (_FIRST_KEYS.keys() - present)
    if hint := key_hint(split_wheel(name)[0], _FIRST_TYPES):
        return hint
    if words:
        return f"if it is {sorted(words)[0]}, name it so"
    if get_close_matches(name[:60], _FIRST_KEYS, n=1, cutoff=_RESEMBLES):
        return suggestion(name, _KEYS, "it resembles a key, and `gearwright schema` lists those")
    if value := next((cell for cell in sorted(cells) if _looks_like_value(cell)), None):
        return f"it holds {shown(value)}, so it may be meant as a key; {suggestion(name, _KEYS, 'use one')}"
    return ""


def _is_key(column: _Column, cells: set[str], place: Position) -> bool:
    """Tell whether a column is read as a key. One that was added later may also be the title of some remarks."""
    if column.key in _FIRST_KEYS or column.key not in _KEYS:
        return column.key in _KEYS
    if any(map(_looks_like_value, cells)):
        return True
    quiet, schema = ValueReader(Problems()), _KEYS[column.key]
    return all(quiet.read(Scalar(place, cell), schema, column.key) is not INVALID for cell in cells)


def _columns(
    header: _Row, rows: list[_Row], keys: Mapping[str, Schema], file: str, problems: Problems
) -> dict[int, _Column]:
    columns: dict[int, _Column] = {}
    present = {split_wheel(_column(text).key)[0] for text in header.cells}
    for index, text in enumerate(header.cells):
        column, place = _column(text), _cell(file, header, index)
        twin = next((other for other in columns if columns[other].key == column.key), None)
        if column.key.startswith("x_"):
            continue
        cells = {cell for row in rows for cell in row.cells[index : index + 1] if cell}
        # Only a pair has keys that may be left out, so only there could a misspelt one go unnoticed.
        of_pairs = keys is _KEYS
        if text and not (_is_key(column, cells, place) if of_pairs else column.key in keys):
            if of_pairs and column.key not in keys and (refusal := _why_not_ignored(column.key, cells, present)):
                message = f"unknown column {shown(text)}; {refusal} (a header that starts with x- is ignored)"
                problems.add(place, message)
            else:
                cause = f"holds no values of {column.key}" if column.key in keys else "is no key"
                message = f"warning: the column {shown(text)} {cause}, and is passed over; start it with x- to say so"
                problems.warnings.append(Problem(place, message))
        elif twin is not None:
            other = _cell(file, header, twin).brief
            problems.add(place, f"{column.key} is given twice, here and at {other}; remove one")
        elif text:
            try:
                unit_factor(column.unit, keys[column.key]["x-unit"])
                columns[index] = column
            except QuantityError as error:
                hint = ValueReader(problems).value_hint(column.key, column.unit) if column.unit.isalpha() else ""
                problems.add(place, f"{column.key} {error}" + (f"; note that {hint}" if hint else ""))
    return columns


def _with_unit(node: Node, unit: str) -> Node:
    if isinstance(node, Scalar):
        node.unit = unit
    for item in node.items if isinstance(node, Items) else ():
        _with_unit(item, unit)
    return node


def _pair(row: _Row, header: _Row, columns: dict[int, _Column], mark: str, file: str, problems: Problems) -> Keyed:
    pair = Keyed(Position(file, row.line, 1, f"row {row.number}"))
    per_wheel: dict[str, Items] = {}
    by_name: dict[str, Keyed] = {}
    for index, text in enumerate(row.cells):
        if not text:
            continue
        place = _cell(file, row, index)
        if index not in columns:
            if index >= len(header.cells) or not header.cells[index]:
                advice = "name its column, or quote a cell with a decimal comma"
                problems.add(place, f"{shown(text)} stands under no header; {advice}")
            continue
        key, unit = columns[index]
        value: Node = Scalar(place, text, key in _TEXT_KEYS, unit, mark)
        if text[0] in "[{" and key not in _TEXT_KEYS:
            value = _with_unit(parse_yaml(text, file, problems, cell=place), unit)
        column, (key, wheel) = key, split_wheel(key)
        if wheel is None and key != column:
            if key not in by_name:
                pair.pairs.append((Scalar(place, key), by_name.setdefault(key, Keyed(place))))
            by_name[key].pairs.append((Scalar(place, column.removeprefix(f"{key}_")), value))
            continue
        if wheel is None:
            pair.pairs.append((Scalar(place, key), value))
            continue
        if key not in per_wheel:
            per_wheel[key] = Items(place, open_ended=True)
            pair.pairs.append((Scalar(place, key), per_wheel[key]))
        per_wheel[key].items += [Scalar(pair.position, "")] * (wheel + 1 - len(per_wheel[key].items))
        per_wheel[key].items[wheel] = value
    return pair


def _parse(text: str, keys: Mapping[str, Schema], example: str, file: str, problems: Problems) -> Items:
    delimiter, header = _find_header(text, keys, example, file, problems)
    below = (row for row in _rows(text, delimiter, file, problems) if row.number > header.number)
    rows = list(islice(below, limits.PAIRS + 1))
    if len(rows) > limits.PAIRS:
        message = f"more than the limit of {limits.PAIRS:,} {'pairs' if keys is _KEYS else 'rows'}; split the table"
        raise problems.fatal(_cell(file, rows[-1], 0), message)
    columns = _columns(header, rows, keys, file, problems)
    for row in rows:
        # An unquoted decimal comma splits a cell, and moves the next ones into columns where they may look valid.
        if delimiter == "," and row.width > header.width >= len(row.cells):
            message = "this row has more cells than the header; quote a cell with a decimal comma, or remove the extra"
            problems.add(_cell(file, row, header.width), message)
    numeric = [index for index, column in columns.items() if column.key not in _TEXT_KEYS]
    cells = {row.cells[index] for row in rows for index in numeric if index < len(row.cells)}
    marks = set(map(decimal_mark_of, cells)) - {""}
    # Semicolons are what a spreadsheet uses where the comma is the decimal mark.
    mark = marks.pop() if len(marks) == 1 else "," if not marks and delimiter == ";" else ""
    return Items(Position(file, header.line), [_pair(row, header, columns, mark, file, problems) for row in rows])


def parse_table(text: str, file: str, problems: Problems) -> Items:
    """Return the table as the same tree that a YAML list of pairs gives."""
    return _parse(text, _KEYS, "name,type,module,teeth_1,teeth_2", file, problems)


def parse_rows(text: str, keys: Mapping[str, Schema], file: str, problems: Problems) -> Items:
    """Return the table as the same tree that a YAML list of mappings with these keys gives."""
    return _parse(text, keys, ",".join(keys), file, problems)
