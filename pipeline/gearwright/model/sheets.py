"""The contents of a part's data sheet, for its drawing, and of a pair's calculation sheet, for the report.

A data sheet has all lengths in mm, and as numbers, so that the drawing can write them in either system of units.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeAlias

from gearwright.model.columns import Column

# `validate` reaches this module, and must not import NumPy.
if TYPE_CHECKING:
    from gearwright.geometry.solid import Solid

__all__ = [
    "DEFAULT",
    "Callout",
    "Datasheet",
    "Diagram",
    "Entry",
    "Frame",
    "Limits",
    "Phrase",
    "SheetSection",
    "Size",
    "Step",
    "Table",
    "Teeth",
    "Title",
    "View",
    "Words",
]

# This follows a figure that the spec does not give. A note on the drawing says so.
DEFAULT = "*"
# Points are x + iy in the view of the face and in that of the bore alone, and x + iz in the section.
View: TypeAlias = Literal["face", "bore", "section"]


class Phrase(NamedTuple):
    """Words with a {} for each of the lengths."""

    template: str
    lengths: Sequence[float]


Words: TypeAlias = str | Phrase


class Entry(NamedTuple):
    """A row of a drawing's data table."""

    label: Words
    symbol: str
    text: Words = ""
    lengths: Sequence[float] = ()  # after the text: one, or the two limits
    fine: bool = False  # the lengths are written in µm on a metric drawing
    only: Literal["", "mm", "inch"] = ""  # the row is only on drawings in these units


class Limits(NamedTuple):
    """The deviations that a size may have, with the name of their fit if they have one."""

    upper: float
    lower: float
    fit: str = ""
    default: bool = True


class Size(NamedTuple):
    """A dimension between two points of a view. It stands on the side of the view that they are nearest to."""

    view: View
    ends: tuple[complex, complex]
    along_x: bool = True
    sign: str = ""  # such as Ø
    limits: Limits | None = None
    # An auxiliary size is in brackets, and an exact one in a box. The general tolerance applies to neither.
    role: Literal["plain", "auxiliary", "exact"] = "plain"
    datum: str = ""  # the letter of the datum that is this feature's axis

    @classmethod
    def diameter(cls, size: float, level: float = 0.0) -> "Size":
        """Return a diameter about the axis, in the section at the height z = ``level``."""
        return cls("section", (complex(-size / 2, level), complex(size / 2, level)), sign="Ø")

    @property
    def value(self) -> float:
        between = self.ends[1] - self.ends[0]
        return abs(between.real if self.along_x else between.imag)


class Frame(NamedTuple):
    """A feature-control frame. The zone of a position is a diameter, and any other zone is a width."""

    symbol: Literal["runout", "position", "profile", "parallelism", "perpendicularity"]
    zone: float
    datums: str = ""  # their letters, in order
    default: bool = True


class Callout(NamedTuple):
    """Words, a frame, a datum's letter or several of these, on a leader that points to a feature."""

    view: View
    places: Sequence[complex]  # the drawing takes the one that has most room
    words: Words = ""
    frame: Frame | None = None
    datum: str = ""
    # The way out of a surface that the leader must be square to; 0 for any way. On a face, 1 is away from the axis.
    normal: complex = 0j
    radius: float = 0.0  # of a circle round each place, at which the leader ends


class Teeth(NamedTuple):
    """What the enlarged view of a tooth shows. Tip and root are radii, or values of x for a rack."""

    tip: float
    root: float
    rack_pitch: float = 0.0
    chord: tuple[float, float] | None = None  # a tooth's thickness, and how far below its tip


class Diagram(NamedTuple):
    """A correction of the flanks as a gear tester plots it: what is taken off, along the flank or across the face."""

    title: str
    shape: Sequence[complex]  # x from 0 to 1 along the flank, and y as a share of the amount
    amount: Entry  # its lengths are the two limits
    marks: Sequence[tuple[float, str]]  # places along x, with their names


class Title(NamedTuple):
    """The designer's own words for a drawing."""

    number: str = ""
    revision: str = ""
    notes: Sequence[str] = ()
    sheet: tuple[int, int] = (1, 1)  # which of how many that have this number


@dataclass
class Datasheet:
    """What a drawing says about a part, besides its shape."""

    entry: str  # the pair's name
    kind: str
    table: dict[str, list[Entry]] = field(default_factory=dict)  # by heading
    notes: list[Words] = field(default_factory=list)
    sizes: dict[str, Size] = field(default_factory=dict)  # by the name under which the table gives their limits
    callouts: list[Callout] = field(default_factory=list)
    circles: list[float] = field(default_factory=list)  # the diameters of the reference circle and the circles of holes
    threads: list[tuple[float, float]] = field(default_factory=list)  # the height z and diameter of each along +x
    teeth: Teeth | None = None
    diagrams: list[Diagram] = field(default_factory=list)
    solid: "Solid | None" = None  # where the part is more than ``Solid.of`` makes of it
    material: str = ""
    general_tolerance: str = ""
    defaults_from: str = "a usual value"  # completes "The spec gives none, so this is"
    mates: dict[str, str] = field(default_factory=dict)  # the parts that it meshes with, by their heading in the table
    title: Title = field(default_factory=Title)
    inches: bool = False  # a metric drawing gives inches too


class Step(NamedTuple):
    """A row of a calculation sheet."""

    label: str
    symbol: str
    values: Sequence[float | str | None]  # one value, or one for each wheel
    unit: str = ""
    origin: str = ""  # "given" or "assumed", or how it is found


class SheetSection(NamedTuple):
    """The rows of a calculation sheet that stand under one heading."""

    title: str
    steps: Sequence[Step]


class Table(NamedTuple):
    """A table of an entry's own, for the report."""

    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[float | int | str | None]]
    file: str = ""  # it is also written under this name, with the columns' names for a header
