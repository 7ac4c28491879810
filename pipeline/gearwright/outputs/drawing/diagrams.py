"""Draws the diagrams of a part's flank corrections, one above the other."""

from collections.abc import Sequence

import numpy as np
import shapely

from gearwright.model.sheets import DEFAULT, Diagram
from gearwright.outputs.drawing.figure import Figure
from gearwright.outputs.drawing.marks import SIZE, Text, width
from gearwright.outputs.drawing.units import SheetUnits

__all__ = ["diagram_view"]

# The paper that one curve takes, and the distance from one diagram to the next, in mm.
_WIDTH, _DEPTH, _PITCH = 52.0, 11.0, 30.0


def _add_diagram(figure: Figure, diagram: Diagram, top: float) -> None:
    shape, (most, least) = np.array(diagram.shape), diagram.amount.lengths
    figure.add_text(Text(f"{diagram.title} (not to scale)", complex(_WIDTH / 2, top + 7), 3.5, 0.5))
    figure.add_line("CENTRE", complex(-2, top), complex(_WIDTH + 2, top))
    for amount in (most, least, (most + least) / 2):
        points = _WIDTH * shape.real + 1j * (top - _DEPTH * shape.imag * amount / most)
        figure.add_line("THIN" if amount in (most, least) else "OUTLINE", *points)
    # A name near an end of the line gives way to the end's own.
    room = max(width(name) for _, name in diagram.marks) * 1.5
    for place, name in diagram.marks:
        along = _WIDTH * place
        figure.add_line("THIN", complex(along, top + 1), complex(along, top - _DEPTH))
        named_at = along if place in (0, 1) else min(max(along, room), _WIDTH - room)
        figure.add_text(Text(name, complex(named_at, top + 2), SIZE, 0.5))
    limits = f"{diagram.amount.symbol} {figure.units.values(diagram.amount)[0]}{DEFAULT}"
    figure.add_text(Text(limits, complex(_WIDTH, top - _DEPTH - 4), SIZE, 1.0))


def diagram_view(diagrams: Sequence[Diagram], units: SheetUnits) -> Figure | None:
    """Draw each correction between its two limits, under the line of the flank that has none."""
    if not diagrams:
        return None
    figure = Figure(shapely.box(0, -_DEPTH, _WIDTH, 0), 1.0, units)
    for index, diagram in enumerate(diagrams):
        _add_diagram(figure, diagram, -_PITCH * index)
    return figure
