"""The written parts of a drawing: its data table, its notes and its title block. Each hangs from its top left."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gearwright.model.sheets import DEFAULT, Datasheet
from gearwright.outputs.drawing.marks import SIZE, Elements, Text, fitted_size, width, wrapped
from gearwright.outputs.drawing.symbols import projection_symbol
from gearwright.outputs.drawing.units import SheetUnits

__all__ = ["TITLE_HEIGHT", "Block", "data_table", "notes_block", "title_block"]

# The widths of the table's columns: label, symbol, value and inches.
_COLUMNS = (56.0, 18.0, 38.0, 34.0)
_ROW, _NOTE_LINE = 4.2, 3.6
_TITLE_ROWS = (11.0, 9.0, 9.0, 9.0)
TITLE_HEIGHT = sum(_TITLE_ROWS)


class Block(NamedTuple):
    elements: Elements
    size: complex


def _rows(data: Datasheet, heading: str, units: SheetUnits) -> Iterator[list[str]]:
    for entry in data.table[heading]:
        if entry.only in ("", units.name):
            yield [units.words(entry.label), entry.symbol, *units.values(entry)]


def _add_row(table: Elements, top: complex, cells: list[str], widths: Sequence[float], *, ruled: bool) -> complex:
    """Draw a row, and return its lower left corner. A long value takes an empty symbol's room, and then more lines."""
    if not cells[1] and width(cells[2]) > widths[2] - 2:
        cells, widths = [cells[0], *cells[2:]], [widths[0], widths[1] + widths[2], *widths[3:]]
    lines = [
        [words] if fitted_size(words, room - 2) > 0.75 * SIZE and words.isprintable() else wrapped(words, room - 2)
        for words, room in zip(cells, widths, strict=True)
    ]
    bottom = top - 1j * (_ROW + _NOTE_LINE * (max(map(len, lines)) - 1))
    for left, room, cell in zip(np.cumsum([0, *widths]), widths, lines, strict=False):
        for index, words in enumerate(cell):
            at = top + complex(left + 1, 1.2 - _ROW - _NOTE_LINE * index)
            table.texts += [Text(words, at, fitted_size(words, room - 2))] if words else []
        if left and ruled:
            table.add_line("THIN", top + left, bottom + left)
    table.add_line("THIN", bottom, bottom + sum(widths))
    return bottom


def data_table(data: Datasheet, units: SheetUnits) -> Block:
    table, at, widths = Elements(), 0j, _COLUMNS[: 3 + units.both]
    for heading in data.table:
        if rows := list(_rows(data, heading, units)):
            top = [heading.upper(), "", *(["in"] if units.inch else ["mm", "in"][: 1 + units.both])]
            for cells in (top, *rows):
                at = _add_row(table, at, cells, widths, ruled=cells is not top)
            table.add_line("OUTLINE", at, at + sum(widths))
    if at:
        table.add_line("OUTLINE", 0j, at)
    return Block(table, complex(sum(widths), -at.imag))


def notes_block(notes: Sequence[str], footnote: str, room: float) -> Block:
    """Return numbered notes, and under them any footnote to the sign for a default."""
    block, count = Elements(), 0
    marked = [(f"{number}.", note) for number, note in enumerate(notes, 1)] + (
        [(DEFAULT, footnote)] if footnote else []
    )
    for mark, words in marked:
        block.texts.append(Text(mark, complex(5.5, -_NOTE_LINE * (count + 1)), SIZE, 1))
        for line in wrapped(words, room - 9):
            count += 1
            block.texts += [Text(line, complex(7, -_NOTE_LINE * count))] if line else []
    return Block(block, complex(room, _NOTE_LINE * count + 2.5))


def _add_field(block: Elements, corner: complex, room: complex, label: str, words: str) -> None:
    """Draw one field from its lower left corner. Long words are set smaller, on more lines."""
    block.add_box("OUTLINE", corner, room)
    block.texts.append(Text(label, corner + 1 + 1j * (room.imag - 2.4), 1.8))
    size = 3.5
    while len(lines := wrapped(words, room.real - 2, size)) * 1.15 * size > room.imag - 3.4:
        size *= 0.9
    block.texts += [
        Text(line, corner + 1 + 1.4j + 1.15j * size * k, size) for k, line in enumerate(lines[::-1]) if line
    ]


def title_block(name: str, data: Datasheet, units: SheetUnits, room: float, scale: str, paper: str) -> Elements:
    number, revision, _, (sheet, sheets) = data.title
    rows = [
        [("Design", data.entry, 1.0)],
        [("Part", f"{name}: {data.kind}", 0.55), ("Material", data.material or "not given", 0.45)],
        [("Drawing number", number, 0.6), ("Revision", revision, 0.22), ("Sheet", f"{sheet} of {sheets}", 0.18)],
        [
            ("Scale", scale, 0.14),
            ("Paper", paper, 0.1),
            ("Units", units.name, 0.12),
            ("Projection", f"{'third' if units.inch else 'first'} angle", 0.4),
            ("Made with", "gearwright", 0.24),
        ],
    ]
    block, corner = Elements(), 0j
    for fields, height in zip(rows, _TITLE_ROWS, strict=True):
        corner = 1j * (corner.imag - height)
        for label, words, share in fields:
            _add_field(block, corner, complex(share * room, height), label, words)
            corner += share * room
            if label == "Projection":
                block.add(projection_symbol(third_angle=units.inch), corner + complex(-9, height / 2))
    return block
