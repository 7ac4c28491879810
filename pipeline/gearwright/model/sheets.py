"""The contents of a part's data sheet, for its drawing, and of a pair's calculation sheet, for the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

__all__ = ["Datasheet", "Entry", "SheetSection", "Step"]


class Entry(NamedTuple):
    """A row of a drawing's data table."""

    label: str
    symbol: str
    text: str = ""
    lengths: Sequence[float] = ()  # in mm, after the text: one, or the two limits


@dataclass
class Datasheet:
    """What a drawing says about a part, besides its outline. Sizes are in mm."""

    entry: str  # the pair's name
    kind: str
    # Diameters by name, among them tip and root. For a rack they are heights over its datum line.
    sizes: dict[str, float]
    table: Mapping[str, Sequence[Entry]]
    notes: list[str] = field(default_factory=list)
    material: str = ""
    inches: bool = False
    rack_pitch: float = 0.0
    chord: tuple[float, float] | None = None  # a tooth's thickness, and how far below its tip
    hole_circles: list[tuple[float, float]] = field(default_factory=list)  # the diameters of each circle and its holes
    across_bore: tuple[float, str] | None = None  # to a keyway's bottom or a flat, with its tolerance
    keyway_width: tuple[float, str] | None = None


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
