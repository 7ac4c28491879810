"""What a gear family supplies. Nothing outside a family asks which one it is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from gearwright.fixes.values import Lever
from gearwright.geometry.fitting import Accuracy
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.registry import analysis_class
from gearwright.model.results import Keys
from gearwright.model.sheets import SheetSection
from gearwright.numerics.arrays import Real

__all__ = ["AdvisoryChecks", "Analysis", "Figures", "Prefilter", "Proportions", "analyse", "analyse_as_given", "wants"]

Figures: TypeAlias = dict[str, Any]
# By name, and calculated only when called, since a search needs few of them.
AdvisoryChecks: TypeAlias = dict[str, Callable[[], Iterable[Check]]]


class Proportions(NamedTuple):
    """What the machine round a pair depends on, and a remedy would rather keep."""

    ratio: Real
    center_distance: Real
    outer_size: Real


class Prefilter(NamedTuple):
    """Some of an analysis's faults, checks and figures: those that cost little, and that no later choice changes."""

    preconditions: Sequence[Precondition]
    checks: Sequence[Check]
    figures: Figures


def wants(columns: Collection[str], *prefixes: str) -> bool:
    return any(column.startswith(prefixes) for column in columns)


class Analysis(ABC):
    """One pair, or an array of candidates. Faults, checks and figures work on both; the rest on one pair."""

    keys: Keys  # the one argument of its constructor
    fallbacks: tuple[str, ...] = ()  # in words, those that `with_fallbacks` has applied

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        """What a search may remove candidates by, before it analyses them. ``columns`` are the required ones."""
        return Prefilter((), (), {})

    @abstractmethod
    def preconditions(self) -> list[Precondition]:
        """Conditions for the geometry to exist, the most basic first."""

    @abstractmethod
    def checks(self) -> list[Check]:
        """The formula checks, with their default limits."""

    def advisory_checks(self) -> AdvisoryChecks:
        """Checks that only warn, and that steer no choice unless the spec asks for them."""
        return {}

    def with_fallbacks(self) -> "Analysis":
        """The same, but that what fails as typed gets whatever concession the keys leave room for."""
        return self

    @abstractmethod
    def levers(self) -> list[Lever]:
        """The changes that a remedy may choose from. The pair need not exist."""

    def fixed_sizes(self) -> list[Real]:
        """Those of parts that are made already. No advice or remedy may change one."""
        return []

    def quick_keys(self, *, rough: bool) -> Keys:
        """The keys for judging many changes: a choice that is too dear to repeat stays as it fell out.

        With ``rough``, other choices may be made coarsely, since the change that wins is run in full.
        """
        return self.keys

    def unloaded(self) -> Keys:
        """Changes to the keys that leave only the checks that cost little. Empty if all cost little."""
        return {}

    @abstractmethod
    def proportions(self) -> Proportions:
        """Of each candidate."""

    @abstractmethod
    def figures(self, columns: Collection[str]) -> Figures:
        """At least these columns, as far as the pair has them. NaN is an empty cell."""

    def notes(self) -> list[str]:
        """Remarks on the figures."""
        return []

    def calculation_sheet(self) -> list[SheetSection]:
        """The calculation sheet."""
        return []

    def suspect_values(self) -> list[str]:
        """Keys that are valid, and probably not what was meant. The pair need not exist."""
        return []

    def advice(self) -> str:
        """A way out for a failed pair that no single check can see."""
        return ""

    @abstractmethod
    def assembly(self, accuracy: Accuracy) -> Assembly:
        """The parts as they are to be cut, and how they move."""

    def members(self) -> "dict[str, Analysis]":
        """The meshes that its family declares rows for. Their checks are among its own."""
        return {}

    def contact_layers(self) -> list[Layer]:
        """Lines of action and contacts, to draw on the assembly."""
        return []

    @abstractmethod
    def close_up(self) -> tuple[complex, float]:
        """The middle and half the width of a window on the contact."""

    def charts(self) -> list[Chart]:
        """The family's own plots."""
        return []


def analyse_as_given(keys: Keys) -> Analysis:
    analysis: Analysis = analysis_class(keys["type"])(keys)
    return analysis


def analyse(keys: Keys) -> Analysis:
    return analyse_as_given(keys).with_fallbacks()
