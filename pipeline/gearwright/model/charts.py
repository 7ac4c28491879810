"""Plots as plain data, so that a gear family can describe them without drawing. Points are complex: x + iy."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

__all__ = ["Chart", "Layer", "Level", "Line", "Marks", "Panel", "Region", "Shape", "Tone"]

# What a layer means; the renderer chooses the colour. A number picks from a palette of distinct colours.
Tone: TypeAlias = Literal["wheel_1", "wheel_2", "guide", "accent", "good", "warning", "bad"] | int


@dataclass(frozen=True, eq=False)
class Line:
    points: Any  # NaN breaks the line
    tone: Tone
    label: str = ""
    dashed: bool = False
    thin: bool = False
    label_unit: str = ""  # the unit of the numbers in the label, if it does not name one


@dataclass(frozen=True, eq=False)
class Marks:
    points: Any
    tone: Tone
    label: str = ""
    small: bool = False
    label_unit: str = ""  # the unit of the numbers in the label, if it does not name one


@dataclass(frozen=True, eq=False)
class Shape:
    """A filled area: anticlockwise polygons, less the clockwise ones."""

    polygons: list[Any]
    tone: Tone
    label: str = ""


@dataclass(frozen=True, eq=False)
class Level:
    """The curve on which a margin, given on a grid of points, is zero. Its label is written beside it."""

    grid: Any
    margin: Any
    tone: Tone
    label: str = ""
    dashed: bool = False


@dataclass(frozen=True, eq=False)
class Region:
    """The area in which a margin, given on a grid of points, is not negative."""

    grid: Any
    margin: Any
    tone: Tone
    label: str = ""
    shade: float | None = None  # in place of the tone: an opaque colour on a scale of heat, from 0 to 1


Layer: TypeAlias = Line | Marks | Shape | Level | Region


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    x_label: str  # ends with its unit in parentheses, by which the axis is converted to US units
    y_label: str
    layers: list[Layer]
    window: tuple[complex, complex] | None = None  # lower left, upper right
    to_scale: bool = False
    logarithmic: bool = False  # on both axes


@dataclass(frozen=True, eq=False)
class Chart:
    name: str  # the file's stem
    title: str
    panels: list[Panel]
    note: str = ""
    alarming: bool = False  # the note says why the design fails
    in_report: bool = True  # if not, the report only links to it
