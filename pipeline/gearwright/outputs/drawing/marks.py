"""The elements of a drawing (strokes, texts and dimensions, in mm on paper), and the font that measures its text."""

import threading
import unicodedata
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import distribution
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from gearwright.geometry.loops import Circle, Loop
from gearwright.numerics.arrays import Points

__all__ = [
    "ARROW",
    "CAPITALS",
    "FONT_LOCK",
    "OVERSHOOT",
    "PENS",
    "SIZE",
    "Dimension",
    "Pen",
    "Sheet",
    "Stroke",
    "Text",
    "fitted_size",
    "font",
    "is_legible",
    "legible",
    "width",
    "wrapped",
]

SIZE = 2.6
# The height of a capital, as a fraction of the font's size.
CAPITALS = 0.729
# ReportLab keeps a font's subsets in the font itself, so only one thread may write a PDF at a time.
FONT_LOCK = threading.Lock()
Pen: TypeAlias = Literal["OUTLINE", "THIN", "CENTRE", "FRAME"]
PENS: dict[Pen, float] = {"OUTLINE": 0.35, "THIN": 0.13, "CENTRE": 0.13, "FRAME": 0.5}
ARROW, OVERSHOOT = 2.2, 1.0


@cache
def font() -> TTFont:
    """Return DejaVu Sans, which comes with matplotlib and has Latin, Greek and Cyrillic."""
    found = TTFont(
        "gearwright", str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf/DejaVuSans.ttf"))
    )
    registerFont(found)
    return found


def legible(words: str) -> str:
    """Return the text with a code point for each letter that the font lacks, or that is set from right to left.

    >>> legible("Вал 歯")
    'Вал [U+6B6F]'
    """
    known = font().face.charToGlyph
    return "".join(
        letter
        if ord(letter) in known and unicodedata.bidirectional(letter) not in ("R", "AL")
        else f"[U+{ord(letter):04X}]"
        for letter in unicodedata.normalize("NFC", words)
    )


def is_legible(words: str) -> bool:
    return legible(words) == unicodedata.normalize("NFC", words)


def width(words: str, size: float = SIZE) -> float:
    return float(font().stringWidth(legible(words), size))


def fitted_size(words: str, room: float, size: float = SIZE) -> float:
    """Return the font size, at most ``size``, at which the text fits in this room."""
    return size * min(room / max(width(words, size), 1e-9), 1)


def wrapped(words: str, room: float, size: float = SIZE) -> list[str]:
    """Break text into lines at its spaces. A word that is too long by itself is broken anywhere."""
    lines = [""]
    for word in words.split(" "):
        if lines[-1] and width(f"{lines[-1]} {word}", size) > room:
            lines.append("")
        for letter in f" {word}" if lines[-1] else word:
            if width(lines[-1] + letter, size) > room:
                lines.append("")
            lines[-1] += letter
    return lines


class Stroke(NamedTuple):
    shape: Points | Loop | Circle  # points are an open line
    pen: Pen


class Text(NamedTuple):
    words: str
    at: complex  # on the base line
    size: float = 2.6  # the font size
    align: float = 0.0  # 0.5 centres it, and 1 ends it there


class Dimension(NamedTuple):
    ends: tuple[complex, complex]
    through: complex  # a point of its line
    upright: bool
    words: str  # with <> for the size
    size: float  # as it is on the part
    text_at: complex  # the middle of the text

    @property
    def text(self) -> str:
        return self.words.replace("<>", f"{self.size:.3f}")

    @property
    def line(self) -> list[complex]:
        return [
            complex(self.through.real, end.imag) if self.upright else complex(end.real, self.through.imag)
            for end in self.ends
        ]

    @property
    def is_narrow(self) -> bool:
        """Whether the line is so short that its arrows must stand outside."""
        return abs(self.line[1] - self.line[0]) < 3 * ARROW


@dataclass
class Sheet:
    """One drawing, as the elements that the DXF and PDF writers both take."""

    size: complex
    title: str
    scale: float = 1.0  # the scale of the main view
    origin: complex = 0j  # where the part's origin is in that view
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)

    def add_line(self, pen: Pen, *points: complex) -> None:
        self.strokes.append(Stroke(np.array(points), pen))
