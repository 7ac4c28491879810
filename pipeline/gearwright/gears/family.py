"""What a gear family supplies. Nothing outside a family asks which one it is."""

from abc import ABC, abstractmethod
from collections.abc import Collection
from typing import TypeAlias

from gearwright.gears.checks import Check, Fault
from gearwright.geometry.arrays import Array
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Gearing
from gearwright.geometry.symmetry import Accuracy
from gearwright.records.charts import Chart, Layer
from gearwright.records.results import Keys

__all__ = ["Analysis", "Figures", "wants"]

Figures: TypeAlias = dict[str, Array]


def wants(columns: Collection[str], *prefixes: str) -> bool:
    return any(column.startswith(prefixes) for column in columns)


class Analysis(ABC):
    """One pair, or an array of candidates. Faults, checks and figures work on both; the rest on one pair."""

    keys: Keys

    @abstractmethod
    def faults(self) -> list[Fault]:
        """Conditions for the geometry to exist, the most basic first."""

    @abstractmethod
    def checks(self) -> list[Check]:
        """The formula checks, with their default limits."""

    @abstractmethod
    def figures(self, columns: Collection[str]) -> Figures:
        """At least these columns, as far as the pair has them. NaN is an empty cell."""

    @abstractmethod
    def notes(self) -> list[str]:
        """Remarks on the figures."""

    def advice(self) -> str:
        """A way out for a failed pair that no single check can see."""
        return ""

    @abstractmethod
    def parts(self, accuracy: Accuracy) -> tuple[Part, Part]:
        """Both wheels as they are to be cut."""

    @abstractmethod
    def gearing(self) -> Gearing:
        """How the wheels move."""

    @abstractmethod
    def contact_layers(self) -> list[Layer]:
        """Lines of action and contacts, to draw on the assembled pair."""

    @abstractmethod
    def close_up(self) -> tuple[complex, float]:
        """The middle and half the width of a window on the contact."""

    @abstractmethod
    def charts(self) -> list[Chart]:
        """The family's own plots."""
