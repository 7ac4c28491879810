"""What a part's drawing says of it, besides its outline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

__all__ = ["Datasheet", "Entry", "SheetSection", "Step"]


class Entry(NamedTuple):
    """A row of the data table."""

    label: str
    symbol: str
    text: str = ""
    lengths: Sequence[float] = ()  # in mm, after the text: one, or the two limits


@dataclass
class Datasheet:
    """Sizes are in mm."""

    entry: str  # the pair's name
    kind: str
    # Diameters by name, among them tip and root; of a rack, heights over its datum line.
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
    label: str
    symbol: str
    values: Sequence[float | str | None]  # one, or one a wheel
    unit: str = ""
    origin: str = ""  # "given" or "assumed", or how it is found


class SheetSection(NamedTuple):
    """Under one heading."""

    title: str
    steps: Sequence[Step]
