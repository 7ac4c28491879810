"""The symbols of a drawing: feature-control frames, datums, and the sign for the method of projection."""

from typing import NamedTuple

import numpy as np

from gearwright.geometry.loops import Circle
from gearwright.model.sheets import DEFAULT, Callout, Frame
from gearwright.numerics.arrays import Points
from gearwright.outputs.drawing.marks import CAPITALS, SIZE, Elements, Stroke, Text, width
from gearwright.outputs.drawing.units import SheetUnits

__all__ = ["CELL", "Label", "add_datum", "label_of", "projection_symbol"]

# The height of a frame, and the side of a datum's box, in mm.
CELL = 5.0
_STEM = 3.5
_ARCH = 1.7 * np.exp(1j * np.linspace(0, np.pi, 17)) - 0.8j
# The lines of each symbol, round the middle of its cell.
_SYMBOLS: dict[str, list[Points | Circle]] = {
    "runout": [np.array([-1.2 - 1.6j, 1.2 + 1.6j]), np.array([1.2 + 1.6j, -0.12 + 0.59j, 0.6 + 0.05j, 1.2 + 1.6j])],
    "position": [Circle(0j, 1.1), np.array([-1.8, 1.8 + 0j]), np.array([-1.8j, 1.8j])],
    "profile": [np.append(_ARCH, _ARCH[0])],
    "parallelism": [np.array([-1.5 - 1.5j, 0.2 + 1.5j]), np.array([-0.2 - 1.5j, 1.5 + 1.5j])],
    "perpendicularity": [np.array([-1.6 - 1.4j, 1.6 - 1.4j]), np.array([-1.4j, 1.5j])],
}


class Label(NamedTuple):
    """What stands at the end of a leader. It runs from x = 0 to its width, and the leader joins it at y = 0."""

    elements: Elements
    width: float
    low: float
    high: float


def _centred(words: str, middle: complex) -> Text:
    return Text(words, middle - 0.5j * CAPITALS * SIZE, SIZE, 0.5)


def add_datum(elements: Elements, letter: str, foot: complex, end: complex) -> None:
    """Draw a datum: its triangle on ``foot``, and its boxed letter beyond ``end``."""
    way = (end - foot) / abs(end - foot)
    middle = end + way * CELL / 2
    elements.triangles.append(foot + way * np.array([1.2j, -1.2j, 2]))
    elements.add_line("THIN", foot, end)
    elements.add_box("THIN", middle - CELL / 2 * (1 + 1j), CELL * (1 + 1j))
    elements.texts.append(_centred(letter, middle))


def _add_frame(elements: Elements, frame: Frame, units: SheetUnits) -> float:
    """Draw a frame from the middle of its left side on, and return its width."""
    elements.add(Elements([Stroke(shape, "THIN") for shape in _SYMBOLS[frame.symbol]]), CELL / 2)
    zone, left = (
        ("Ø" if frame.symbol == "position" else "") + units.zone(frame.zone) + (DEFAULT if frame.default else ""),
        CELL,
    )
    for words in (zone, *frame.datums):
        room = max(width(words) + 2, CELL)
        elements.add_line("THIN", left - 0.5j * CELL, left + 0.5j * CELL)
        elements.texts.append(_centred(words, left + room / 2))
        left += room
    elements.add_box("THIN", -0.5j * CELL, complex(left, CELL))
    return left


def label_of(callout: Callout, units: SheetUnits) -> Label:
    """Return a callout's words, over its frame if it has one. A datum hangs under the frame."""
    elements, words = Elements(), units.words(callout.words)
    if not callout.frame:
        elements.texts.append(Text(words, 0.8 - 0.5j * CAPITALS * SIZE))
        return Label(elements, width(words) + 1.6, -0.6 * SIZE, 0.6 * SIZE)
    across, low, high = _add_frame(elements, callout.frame, units), -CELL / 2, CELL / 2
    if callout.datum:
        add_datum(elements, callout.datum, complex(across / 2, low), complex(across / 2, low - _STEM))
        low -= _STEM + CELL
    if words:
        # The frame stays the label's width, so that a leader reaches it from either side.
        elements.texts.append(Text(words, complex(across / 2, high + 1.2), SIZE, 0.5))
        high += 1.2 + SIZE
    return Label(elements, across, low, high)


def projection_symbol(*, third_angle: bool) -> Elements:
    """Return the cone and its end view, round the origin. In third angle the circles stand at its narrow end."""
    elements, side = Elements(), -1 if third_angle else 1
    cone = np.array([-2.4 - 1.2j, 2.4 - 2.4j, 2.4 + 2.4j, -2.4 + 1.2j, -2.4 - 1.2j]) - 3.3 * side
    elements.strokes += [Stroke(shape, "OUTLINE") for shape in (cone, Circle(3.3 * side, 1.2), Circle(3.3 * side, 2.4))]
    elements.add_line("THIN", -6.6, 6.6)
    elements.add_line("THIN", 3.3 * side - 3j, 3.3 * side + 3j)
    return elements
