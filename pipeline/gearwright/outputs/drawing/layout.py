"""Lays out a drawing: chooses its paper and scale, and places its views, data table, notes and title block."""

from collections.abc import Iterator, Sequence

from gearwright.geometry.loops import Part
from gearwright.model.sheets import DEFAULT, Datasheet
from gearwright.outputs.drawing.details import ToothDetail, bore_view, scale_name, standard_scale
from gearwright.outputs.drawing.diagrams import diagram_view
from gearwright.outputs.drawing.figure import Figure
from gearwright.outputs.drawing.marks import Elements, Sheet
from gearwright.outputs.drawing.tables import TITLE_HEIGHT, Block, data_table, notes_block, title_block
from gearwright.outputs.drawing.units import SheetUnits
from gearwright.outputs.drawing.views import MainViews

__all__ = ["lay_out"]

_PAPERS = {"A4": 297 + 210j, "A3": 420 + 297j, "A2": 594 + 420j, "A1": 841 + 594j, "A0": 1189 + 841j}
# The paper's margin, and the least gap round a view, in mm.
_BORDER, _GAP = 10.0, 4.0
# How many scales are tried on one paper.
_TRIES = 3
# A face that would be smaller than this on A4, in mm, gets larger paper.
_SMALLEST = 30.0


def _notes(name: str, views: MainViews, tolerance: float) -> Iterator[str]:
    part, data, units = views.part, views.data, views.units
    yield from data.title.notes
    yield from map(units.words, [*data.notes, *views.mark_notes()])
    if not views.section:
        yield "There is no section, as no face_width was given."
    elif views.section.turned:
        yield "Holes are turned into the section."
    if part.ring and part.outline and not part.rim:
        yield "The outside is not drawn, as no rim_diameter was given."
    yield f"The outline is in {name}.dxf, {'in mm, ' if units.inch else ''}within {tolerance:g} mm."
    sizes = "inches" if units.inch else "mm, with inches in square brackets" if units.both else "mm"
    yield f"Sizes are in {sizes}. Those in round brackets are for information."
    if data.general_tolerance:
        yield f"General tolerance: {data.general_tolerance}{DEFAULT}. It does not apply to the teeth."


def _footnote(data: Datasheet) -> str:
    marked = [*(size.limits for size in data.sizes.values()), *(callout.frame for callout in data.callouts)]
    has_defaults = data.general_tolerance or data.diagrams or any(each and each.default for each in marked)
    return f"Default: the spec gives none, so this is {data.defaults_from}." if has_defaults else ""


def _details(views: MainViews, tooth: ToothDetail | None) -> list[Figure]:
    """Return the figures that have their own scale, which stand in a row under the main views."""
    found = (
        tooth and tooth.view(views.units),
        bore_view(views.part, views.data, views.units),
        diagram_view(views.data.diagrams, views.units),
    )
    return [figure for figure in found if figure]


def _row(figures: Sequence[Figure], room: float, *, in_line: bool) -> tuple[Block, list[complex]]:
    """Spread figures over a width, and return them with their origins. Those ``in_line`` have their axes level."""
    corners = [figure.corners for figure in figures]
    widths = [(high - low).real for low, high in corners]
    gap = max((room - sum(widths)) / (len(figures) + 1), _GAP)
    tops = [max(high.imag for _, high in corners) if in_line else high.imag for _, high in corners]
    row, origins, left = Elements(), [], gap
    for figure, (low, _), across, top in zip(figures, corners, widths, tops, strict=True):
        origins.append(complex(left - low.real, -top))
        row.add(figure, origins[-1])
        left += across + gap
    height = max((top - low.imag for top, (low, _) in zip(tops, corners, strict=True)), default=0)
    return Block(row, complex(left, height)), origins


def _main_row(
    views: MainViews, tooth: ToothDetail | None, room: complex, least: float
) -> tuple[Block, complex, float] | None:
    """Return the main views at the largest scale that fits, with the face's origin and that scale."""
    if min(room.real, room.imag) < 60:
        return None
    # Few teeth are large, and their detail must still be an enlargement.
    scale = standard_scale(min(views.largest_scale(room), 0.99 * tooth.scale if tooth else 100))
    for _ in range(_TRIES):
        if scale < least:
            break
        face, cut = views.face(scale, tooth.callout(scale) if tooth else None), views.cut(scale)
        # The section is seen from the left. First angle puts it on the right, and third angle on the left.
        figures = [face] if not cut else [cut, face] if views.units.inch else [face, cut]
        row, origins = _row(figures, room.real, in_line=True)
        if row.size.real <= room.real + 1e-6 and row.size.imag <= room.imag:
            return row, origins[-1 if views.units.inch else 0], scale
        scale = standard_scale(0.99 * scale)
    return None


def lay_out(name: str, part: Part, data: Datasheet, tolerance: float, unit: str = "mm") -> Sheet:
    """Return a part's drawing: on A4 if all fits there at full size or larger, and otherwise on A3.

    Larger paper is taken only where the table and the notes leave the views too little room.
    """
    units = SheetUnits(unit, both=data.inches and unit == "mm")
    views, tooth = MainViews(part, data, units), data.teeth and ToothDetail(part, data.teeth)
    table, details, words = data_table(data, units), _details(views, tooth), list(_notes(name, views, tolerance))
    column, narrow = table.size.real, notes_block(words, _footnote(data), table.size.real)
    least = 1 if part.rack else max(1, _SMALLEST / views.extent.imag)
    for paper, size in _PAPERS.items():
        room = size - 2 * _BORDER * (1 + 1j) - column
        if (spare := room.imag - table.size.imag - TITLE_HEIGHT) < 0:
            continue
        # The notes stand over the title block, or else under the views.
        notes = narrow if narrow.size.imag <= spare else notes_block(words, _footnote(data), room.real)
        foot, (lower, _) = 0 if notes is narrow else notes.size.imag, _row(details, room.real, in_line=False)
        free = room - 1j * (foot + lower.size.imag + 3 * _GAP)
        if lower.size.real <= room.real + 1e-6 and (
            main := _main_row(views, tooth, free, least if paper == "A4" else 0)
        ):
            break
    else:
        raise ValueError(f"the drawing of {name} does not fit on {paper}; shorten its notes")
    (upper, origin, scale), corner = main, _BORDER * (1 + 1j)
    gap = _GAP + (free.imag - upper.size.imag) / 3
    top = corner + 1j * (room.imag - gap)
    sheet = Sheet(size=size, title=f"{data.entry}: {name}", scale=scale, origin=top + origin, inch=units.inch)
    sheet.add_box("FRAME", corner, size - 2 * corner)
    sheet.add(upper.elements, top)
    sheet.add(lower.elements, top - 1j * (upper.size.imag + gap))
    sheet.add(table.elements, corner + room)
    title = corner + complex(room.real, TITLE_HEIGHT)
    sheet.add(notes.elements, (title if notes is narrow else corner) + 1j * notes.size.imag)
    sheet.add(title_block(name, data, units, column, scale_name(scale), paper), title)
    return sheet
