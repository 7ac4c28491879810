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
    "HATCH_SPACING",
    "OVERSHOOT",
    "PENS",
    "SIZE",
    "Dimension",
    "Elements",
    "Hatch",
    "Leader",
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
ARROW, OVERSHOOT, HATCH_SPACING = 2.2, 1.0, 2.0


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
    """Break text into lines at its spaces and line breaks. A word that is too long by itself is broken anywhere."""
    lines = []
    for paragraph in words.splitlines() or [""]:
        lines.append("")
        for word in paragraph.replace("\t", " ").split(" "):
            if lines[-1] and width(f"{lines[-1]} {word}", size) > room:
                lines.append("")
            piece = f" {word}" if lines[-1] else word
            for letters in [piece] if width(word, size) <= room else piece:
                if letters is not piece and width(lines[-1] + letters, size) > room:
                    lines.append("")
                lines[-1] += letters
    return lines


class Stroke(NamedTuple):
    shape: Points | Loop | Circle  # points are an open line
    pen: Pen


class Text(NamedTuple):
    words: str
    at: complex  # on the base line
    size: float = 2.6  # the font size
    align: float = 0.0  # 0.5 centres it, and 1 ends it there


class Hatch(NamedTuple):
    rings: list[Points]  # the boundaries of its areas, and of the holes in them


class Leader(NamedTuple):
    points: Points  # from the tip of its arrow on


class Dimension(NamedTuple):
    ends: tuple[complex, complex]
    through: complex  # a point of its line
    upright: bool
    words: str  # with <> for the size
    size: float  # as it is on the part, in the drawing's units
    number: str  # that size as it is written
    text_at: complex = 0j  # the middle of the text

    @property
    def text(self) -> str:
        return self.words.replace("<>", self.number)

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
class Elements:
    """Things to draw, which the DXF and PDF writers both take."""

    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)
    leaders: list[Leader] = field(default_factory=list)
    hatches: list[Hatch] = field(default_factory=list)
    triangles: list[Points] = field(default_factory=list)  # filled

    def add_line(self, pen: Pen, *points: complex) -> None:
        self.strokes.append(Stroke(np.array(points), pen))

    def add_box(self, pen: Pen, corner: complex, size: complex) -> None:
        self.strokes.append(Stroke(Loop(corner + np.array([0, size.real, size, 1j * size.imag]), np.zeros(4)), pen))

    def add(self, other: "Elements", offset: complex) -> None:
        """Add copies of other elements, moved by an offset."""
        self.strokes += [
            Stroke(shape + offset if isinstance(shape, np.ndarray) else shape.moved(1, offset), pen)
            for shape, pen in other.strokes
        ]
        self.texts += [text._replace(at=text.at + offset) for text in other.texts]
        self.dimensions += [
            each._replace(
                ends=(each.ends[0] + offset, each.ends[1] + offset),
                through=each.through + offset,
                text_at=each.text_at + offset,
            )
            for each in other.dimensions
        ]
        self.leaders += [Leader(leader.points + offset) for leader in other.leaders]
        self.hatches += [Hatch([ring + offset for ring in hatch.rings]) for hatch in other.hatches]
        self.triangles += [triangle + offset for triangle in other.triangles]


@dataclass(kw_only=True)
class Sheet(Elements):
    """One drawing."""

    size: complex
    title: str
    scale: float = 1.0  # the scale of the main view
    origin: complex = 0j  # where the part's origin is in that view
    inch: bool = False
