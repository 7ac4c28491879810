"""The interface that each gear family implements. Nothing outside a family asks which family it has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

from gearwright.geometry.fitting import Accuracy
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition
from gearwright.model.registry import analysis_class
from gearwright.model.results import Keys, as_yaml
from gearwright.model.sheets import SheetSection, Table
from gearwright.model.stage import Stage, ToothChoices
from gearwright.numerics.arrays import Real, Reals

__all__ = [
    "Advisory",
    "Analysis",
    "Figures",
    "Fix",
    "Prefilter",
    "Purpose",
    "analyse",
    "analyse_as_given",
    "wants",
]

Figures: TypeAlias = dict[str, Any]


class Advisory(NamedTuple):
    """Checks of one name that only warn. They are calculated on demand, since a search needs few of them."""

    name: str
    checks: Callable[[], Iterable[Check]]
    shift_may_mend: bool = True
    wider: bool = False  # these came after the first checks of that name; see `CheckInfo.wider_from`


class Fix(NamedTuple):
    """A change of keys that may mend a design. Arrays of one length offer many values at once."""

    changes: Keys
    cost: Reals  # of each value; 1 is about a shift of one module, or a length that grows by half
    reason: str = ""  # why the user probably meant this, if it corrects a slip
    written: Keys = MappingProxyType({})  # how to show a value that is best written with its unit

    def as_yaml(self) -> str:
        """Write a fix of one value as it is to be laid over an entry's keys."""
        return as_yaml({**self.changes, **self.written})


class Purpose(NamedTuple):
    """A figure that the machine round a design depends on. A remedy keeps it if it can, and else says so."""

    value: Real
    unit: str
    cost: float  # of giving it up, on the scale of a fix's cost
    tolerance: Real = 1e-6  # the share by which it may change and still count as kept
    may_shrink: bool = False
    may_grow: bool = False


class Prefilter(NamedTuple):
    """The preconditions, checks and figures that are cheap, and that no later choice of shifts can change."""

    preconditions: Sequence[Precondition]
    checks: Sequence[Check]
    figures: Figures


def wants(columns: Collection[str], *prefixes: str) -> bool:
    """Tell whether any of the columns begins with one of the prefixes."""
    return any(column.startswith(prefixes) for column in columns)


class Analysis(ABC):
    """One entry of a spec, or an array of candidates for it. A subclass is constructed from the entry's keys.

    Preconditions, checks, figures and purposes must work on arrays. The other methods get a single design.
    """

    keys: Keys
    wheel_names: Sequence[str] = ("wheel_1", "wheel_2")  # in the order in which specs and columns number them
    fallbacks: tuple[str, ...] = ()  # in words, those that `with_fallbacks` has applied

    # If not, the analysis takes one design at a time, and its fixes are tried one by one.
    takes_arrays = True

    @classmethod
    def of(cls, keys: Keys) -> "Analysis":
        """Analyse an entry of this class's family."""
        return cls(keys)  # type: ignore[call-arg]

    @classmethod
    def prefilter(cls, keys: Keys, columns: Collection[str]) -> Prefilter:
        """Return what a search may remove candidates by before it analyses them. ``columns`` are those required."""
        return Prefilter((), (), {})

    @abstractmethod
    def preconditions(self) -> list[Precondition]:
        """Return the conditions for the geometry to exist, the most basic first."""

    @abstractmethod
    def checks(self) -> list[Check]:
        """Return the checks that formulas can decide, with their default limits."""

    def advisory_checks(self) -> list[Advisory]:
        """Return the checks that only warn. The spec's version decides which choices they count in."""
        return []

    def with_fallbacks(self) -> "Analysis":
        """Return the design with the small automatic changes that save it from failing, or itself if none does."""
        return self

    def refined(self) -> "Analysis":
        """Return one design with the choices and the analyses that are too slow for candidates. An array is kept."""
        return self

    @abstractmethod
    def figures(self, columns: Collection[str]) -> Figures:
        """Return at least these columns, as far as the design has them. NaN is an empty cell."""

    @abstractmethod
    def assembly(self, accuracy: Accuracy) -> Assembly:
        """Return the parts as they are to be cut, and how they move."""

    @abstractmethod
    def close_up(self) -> tuple[complex, float]:
        """Return the middle and half the width of a window that shows the contact."""

    def fixes(self) -> list[Fix]:
        """Return every change that a remedy may choose from. The geometry need not exist."""
        return []

    def purposes(self) -> dict[str, Purpose]:
        """Return what a remedy should keep, by the words that name it in a sentence."""
        return {}

    def changed(self, changes: Keys) -> "Analysis":
        """Analyse many changed copies. It may be approximate, since the change that wins is then run in full."""
        return analyse({**self.keys, **changes})

    def objection(self, changed: Any) -> Real:
        """Return a further cost for each copy from ``changed``. It is infinite for one that must not be offered."""
        return 0.0

    def without_load(self) -> "Analysis | None":
        """Return the design with its cheap checks alone, if the others are too slow to try on every fix."""
        return None

    def diagnosis(self) -> str:
        """Return a cause of failure that no single check can see, such as limits that exclude each other."""
        return ""

    def notes(self) -> list[str]:
        """Return remarks on the figures."""
        return []

    def making_notes(self) -> list[str]:
        """Return remarks that matter only when the parts are exported for making."""
        return []

    def unchecked(self) -> list[str]:
        """Name what could break this design and was not calculated."""
        return []

    def suspect_values(self) -> list[str]:
        """Describe the keys that are valid but probably not what was meant. The geometry need not exist."""
        return []

    def calculation_sheet(self) -> list[SheetSection]:
        """Return every step of the calculation, for a checker to follow."""
        return []

    def members(self) -> "dict[str, Analysis]":
        """Return the meshes that get rows of their own. Their checks are also among this entry's."""
        return {}

    def entries(self) -> "dict[str, Analysis]":
        """Return the entries within this one, such as a train's stages. Each also runs as if it stood alone."""
        return {}

    def fixes_with(self, of_entries: Mapping[str, Fix]) -> list[Fix]:
        """Return the fixes to try in turn, each with the remedies of these ``entries``. Each has one value."""
        return []

    def tables(self) -> list[Table]:
        """Return the tables that the report shows with this design, or that are written as files."""
        return []

    def written_out(self) -> Keys | None:
        """Return the entry with every size that was chosen for it, or None if it gave them all."""
        return None

    def as_stage(self, friction: Real) -> Stage:
        """Describe the design as a stage of a train. ``friction`` gives the efficiency where no rating does."""
        raise NotImplementedError

    @classmethod
    def tooth_choices(cls, keys: Keys) -> ToothChoices:
        """Return the counts that a train may give such a stage. Only a family that lets it choose teeth has any."""
        raise NotImplementedError

    def contact_layers(self) -> list[Layer]:
        """Return the lines of action and the contacts, to be drawn on the assembly."""
        return []

    def overviews(self) -> list[Chart]:
        """Return the plots that belong to the design itself, and so are drawn even where plots are off."""
        return []

    def charts(self) -> list[Chart]:
        """Return the family's own plots, as data."""
        return []


def analyse_as_given(keys: Keys) -> Analysis:
    """Analyse an entry by its family, without any fallback."""
    analysis: Analysis = analysis_class(keys["type"]).of(keys)
    return analysis


def analyse(keys: Keys) -> Analysis:
    """Analyse an entry by its family, with the fallbacks that it needs, and in full."""
    return analyse_as_given(keys).with_fallbacks().refined()
