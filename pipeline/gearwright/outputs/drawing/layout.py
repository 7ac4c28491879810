"""Lays out a drawing: its views, and round them the frame, data table, notes and title block."""

import numpy as np

from gearwright.geometry.loops import Loop, Part
from gearwright.model.sheets import Datasheet, Entry
from gearwright.outputs.drawing.marks import SIZE, Pen, Sheet, Stroke, Text, fitted_size, wrapped
from gearwright.outputs.drawing.views import Detail, MainView, scale_name, standard_scale

__all__ = ["lay_out"]

_PAPERS = {"A4": 297 + 210j, "A3": 420 + 297j}
# The paper's margin, the height of a table row, and the room for the enlarged tooth, in mm.
_BORDER, _ROW, _DETAIL_HEIGHT = 10.0, 4.4, 68.0
# The widths of the table's columns: label, symbol, value and inches.
_COLUMNS = (56.0, 17.0, 33.0, 29.0)
_TITLE_ROWS = (13.0, 9.0, 9.0)
_NOTE_LINE = 3.6


def _box(sheet: Sheet, corner: complex, size: complex, pen: Pen) -> None:
    sheet.strokes.append(Stroke(Loop(corner + np.array([0, size.real, size, 1j * size.imag]), np.zeros(4)), pen))


def _cells(entry: Entry) -> list[str]:
    value = entry.text + " / ".join(f"{length:z.3f}" for length in entry.lengths)
    converted = " / ".join(f"{length / 25.4:z.4f}" for length in entry.lengths)
    return [entry.label, entry.symbol, value, converted]


def _column_widths(data: Datasheet) -> tuple[float, ...]:
    return _COLUMNS if data.inches else _COLUMNS[:-1]


def _table(sheet: Sheet, data: Datasheet, top_left: complex) -> None:
    widths, at = _column_widths(data), top_left
    for heading, entries in data.table.items():
        for index, cells in enumerate([[heading.upper(), "", "mm", "in"], *map(_cells, entries)]):
            at -= 1j * _ROW
            sheet.add_line("THIN", at, at + sum(widths))
            for left, room, words in zip(np.cumsum([0, *widths]), widths, cells, strict=False):
                if words:
                    sheet.texts.append(Text(words, at + left + 1 + 1.25j, fitted_size(words, room - 2)))
                if index and left:
                    sheet.add_line("THIN", at + left, at + left + 1j * _ROW)
        sheet.add_line("OUTLINE", at, at + sum(widths))
    sheet.add_line("OUTLINE", top_left, at)


def _title_block(sheet: Sheet, corner: complex, room: float, rows: list[dict[str, str]]) -> None:
    """Draw the title block from its lower left corner. A long name takes up to three lines."""
    for cells, height in zip(rows[::-1], _TITLE_ROWS[::-1], strict=True):
        each = room / len(cells)
        for index, (label, words) in enumerate(cells.items()):
            at, size = corner + index * each, 3.5
            _box(sheet, at, complex(each, height), "OUTLINE")
            sheet.texts.append(Text(label, at + 1 + 1j * (height - 2.4), 1.8))
            while len(lines := wrapped(words, each - 2, size)) * 1.15 * size > height - 3.4:
                size *= 0.9
            sheet.texts += [
                Text(line, at + 1 + 1.4j + 1.15j * size * k, size) for k, line in enumerate(lines[::-1]) if line
            ]
        corner += 1j * height


def _notes(name: str, part: Part, data: Datasheet, tolerance: float) -> list[str]:
    notes = [*data.notes, f"The outline is in {name}.dxf, within {tolerance:g} mm."]
    if not part.width:
        notes.append("There is no section, as no face_width was given.")
    if part.ring and part.outline and not part.rim:
        notes.append("The outside is not drawn, as no rim_diameter was given.")
    if part.width and data.hole_circles:
        notes.append("Holes are turned into the section.")
    units = "mm, with inches in brackets" if data.inches else "mm"
    return [*notes, f"Sizes are in {units}. Those without limits are nominal: agree on their tolerances."]


def lay_out(name: str, part: Part, data: Datasheet, tolerance: float) -> Sheet:
    """Return a part's drawing: on A4 if everything fits there at full size or larger, and otherwise on A3."""
    view, tooth, table_width = MainView(part, data), Detail(part, data), sum(_column_widths(data))
    notes = [
        ("" if index else f"{number}.", line)
        for number, note in enumerate(_notes(name, part, data, tolerance), 1)
        for index, line in enumerate(wrapped(note, table_width - 8))
    ]
    table_rows = sum(len(entries) + 1 for entries in data.table.values())
    table_height = _ROW * table_rows + _NOTE_LINE * len(notes) + sum(_TITLE_ROWS) + 6
    for paper, size in _PAPERS.items():
        room = size - 2 * _BORDER * (1 + 1j) - table_width
        detail = complex(room.real, _DETAIL_HEIGHT)
        main = room - 1j * detail.imag
        # Few teeth are large, and their detail must still be an enlargement.
        scale = min(view.scale_within(main), standard_scale(0.99 * tooth.scale_within(detail)))
        if paper == "A3" or (scale >= 1 and table_height <= room.imag):
            break
    sheet, corner = Sheet(size, f"{data.entry}: {name}", scale), _BORDER * (1 + 1j)
    _box(sheet, corner, size - 2 * corner, "FRAME")
    view.draw(sheet, corner + 1j * detail.imag, main)
    tooth.mark(sheet)
    tooth.draw(sheet, corner, detail)
    _table(sheet, data, corner + room)
    foot = corner + room.real + 1j * (sum(_TITLE_ROWS) + 2.5)
    for index, (number, line) in enumerate(notes[::-1]):
        for words, indent in ((number, 1), (line, 6)):
            if words:
                sheet.texts.append(Text(words, foot + indent + 1j * _NOTE_LINE * index, SIZE))
    rows = [
        {"Design": data.entry},
        {"Part": f"{name}: {data.kind}", "Material": data.material or "not given"},
        {"Scale": scale_name(scale), "Paper": paper, "Projection": "first angle", "Made with": "gearwright"},
    ]
    _title_block(sheet, corner + room.real, table_width, rows)
    return sheet
