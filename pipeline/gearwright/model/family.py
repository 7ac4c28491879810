"""What a gear family declares in its ``__init__.py``. Its keys are in ``keys.schema.json`` beside that file."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

from gearwright.model.results import Keys

__all__ = [
    "CheckInfo",
    "ColumnGroups",
    "Conflict",
    "Family",
    "KeyRules",
    "assumed_values",
    "common_keys",
    "title_of",
    "titled",
]

# The columns under each heading, as (name, symbol, unit, meaning). A name that ends in _k stands for both wheels.
# A column that is not a real number has "text" or "count" for its unit.
ColumnGroups: TypeAlias = Mapping[str, Sequence[tuple[str, str, str, str]]]
_COMMON_TITLES = {
    "ratio": "gear ratio",
    "center_distance": "centre distance",
    "contact_ratio": "transverse contact ratio",
    "flank_safety": "pitting safety",
    "root_safety": "bending safety",
    "max_contact_force": "rigid contact force",
    "max_contact_stress": "rigid contact stress",
}


def title_of(stem: str, titles: Mapping[str, str]) -> str:
    """Return the words for a column's name without its wheel. A family's own ``titles`` come first."""
    return titles.get(stem) or _COMMON_TITLES.get(stem) or stem.replace("_", " ")


def titled(names: Iterable[str], titles: Mapping[str, str], wheels: Sequence[str]) -> dict[str, str]:
    """Return these columns with their titles. A name that ends in _k stands for each of the wheels.

    >>> titled(["ratio", "teeth_k"], {}, ["pinion", "ring"])
    {'ratio': 'gear ratio', 'teeth_1': 'teeth, pinion', 'teeth_2': 'teeth, ring'}
    """
    found = {}
    for name in names:
        stem = name.removesuffix("_k")
        if stem == name:
            found[name] = title_of(name, titles)
            continue
        for number, wheel in enumerate(wheels, 1):
            found[f"{stem}_{number}"] = title_of(stem, titles) + (f", {wheel}" if len(wheels) > 1 else "")
    return found


def common_keys() -> dict[str, Any]:
    keys: dict[str, Any] = json.loads(Path(__file__).with_name("common.schema.json").read_bytes())["$defs"]["keys"]
    return dict(keys["properties"])


def assumed_values(schema: Path) -> dict[str, Any]:
    """Return the values assumed for missing keys. Resolved specs omit them, so that a report can mark them as such."""
    common = common_keys()
    own = json.loads(schema.read_bytes())["properties"]
    keys = {name: common[name] if "$ref" in key else key for name, key in own.items()}
    return {name: key["x-assumed"] for name, key in keys.items() if "x-assumed" in key}


class CheckInfo(NamedTuple):
    """The description of a check, for the schema and the reference pages."""

    name: str
    limit: str  # what its number in `limits` means
    unit: str
    span: tuple[float, float]  # the range that this number may have
    warns: str = ""
    fails: str = ""
    is_safety: bool = False  # its value is a safety, which the report shows with two decimals
    # The first spec version in which its advisory part counts in `require: {status}` and in automatic choices.
    counts_from: int = 1
    wider_from: int = 1  # likewise, for the cases that were added to it later


class Conflict(NamedTuple):
    """A key that contradicts the pair's other keys, with the message that says why."""

    key: str
    message: str
    # The key has no meaning for this pair, so a batch's default for it simply does not reach the pair.
    inapplicable: bool = False
    within: Sequence[int | str] = ()  # the indices and keys that lead to the place inside the key's value


class KeyRules:
    """The rules between a family's keys, beyond what the schema says of each alone. This base class has none."""

    # Keys that say the same thing in different ways. Only one may be given, and it overrules a default for the others.
    alternatives: Sequence[tuple[str, ...]] = ()

    # A pair's own key also overrules the batch's defaults for these.
    overrules: Mapping[str, Collection[str]] = MappingProxyType({})
    # Keys whose values `conflicts` compares, and that no precondition covers. For others it only tests for 0.
    compared: Collection[str] = ()
    # What to write instead of keys that people expect, but that do not exist here.
    hints: Mapping[str, str] = MappingProxyType({})

    # A family that came with a later version of the spec behaves by that version in any spec.
    first_version = 1

    # The keys that a train may choose for such a stage, each with a value that stands in for it until then.
    open_keys: Mapping[str, Any] = MappingProxyType({})

    def value_hint(self, key: str, text: str) -> str:
        """Return what to write instead of a value that is refused, or an empty string."""
        return ""

    def usual_form(self, key: str, text: str, beside: Keys) -> str:
        """Return the schema's spelling of a value that is written as the trade writes it, or else the text itself."""
        return text

    def requirement_hints(self, keys: Keys) -> Mapping[str, str]:
        """Return hints for columns that people put under ``require`` when they mean another."""
        return {}

    def defaults(self, given: Keys) -> Keys:
        """Return the defaults that depend on the given keys, which include the swept ones. None means no default."""
        return {}

    def reaches(self, key: str, wheel: int) -> bool:
        """Tell whether a batch's single default for a key fills a wheel's empty entry. Wheels count from 0."""
        return True

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        """Make the last changes to an entry that has all its defaults."""

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterable[Conflict]:
        """Return the contradictions in a pair that has its defaults, and one value of each swept key."""
        return ()

    def members(self, keys: Keys) -> Sequence[str]:
        """Return the meshes and stages that may get a summary row of their own, named <pair>-<member>."""
        return ()

    def member_keys(self, keys: Keys) -> Mapping[str, Keys]:
        """Return the keys of the members that have parts of their own, as far as the spec gives them."""
        return {}

    def stage_wheels(self, given: Keys) -> int | None:
        """Return how many wheels such a stage has, if that is more than the family's schema allows."""
        return None

    def shaft_wheels(self, keys: Keys) -> tuple[int | None, int | None]:
        """Return the indices of the external wheels on a stage's input and output, or None where there is none."""
        return None, None

    def stage_load(self, keys: Keys, load: Keys) -> Keys:
        """Return the keys that put a train's load on such a stage. ``load`` is that on the stage's input."""
        return load

    def stage_conflicts(self, keys: Keys, *, is_last: bool) -> Iterable[Conflict]:
        """Return what keeps an entry from being a stage of a train."""
        return [Conflict("type", f"an entry of type {keys['type']} cannot be a stage")]

    def hands(self, keys: Keys) -> tuple[int, int]:
        """Return the hands of the wheels on the input and on the output, as signs on the entry's helix angle."""
        return 1, 1

    def missing_for_solids(self, keys: Keys) -> list[str]:
        """Return the keys that the pair still needs for its parts to have a volume."""
        return []

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        """Estimate how many times more work these columns of such a candidate are than a plain candidate."""
        return 1

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        """Estimate a candidate's time in a search. It exceeds the effort where work is done in small batches."""
        return self.effort(keys, columns)

    def tooth_counts(self, keys: Keys) -> list[int]:
        """Return the tooth count of each part, for estimates of time."""
        return []

    def twist(self, keys: Keys) -> tuple[float, float]:
        """Estimate how far the helical teeth advance from face to face, and their pitch; both in mm."""
        return 0.0, 1.0

    def seconds(self, keys: Keys) -> float:
        """Estimate how long it takes to find one pair's status, the simulation included."""
        columns = ["status", *keys.get("require", ())]
        return 0.02 + 1e-4 * sum(self.tooth_counts(keys)) + 1e-6 * self.microseconds(keys, columns)


@dataclass(frozen=True, eq=False)
class Family:
    """A gear family's declaration: all that is known of it without importing its calculations."""

    analysis: str  # "module:Class" in the family's folder; imported when a pair is calculated
    rules: KeyRules
    columns: ColumnGroups  # the columns that it adds to the common ones
    checks: Sequence[CheckInfo]
    headline: Callable[[Keys], Mapping[str, str]]  # the columns that a designer looks for first, with their titles
    # Allowed words that come from a table, by the name under which the family's schema refers to them in `$defs`.
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)
    # Titles and symbols by a column's name without its wheel. They count for this family's pairs alone, so a column
    # that holds another quantity here than elsewhere can say so.
    titles: Mapping[str, str] = field(default_factory=dict)
    symbols: Mapping[str, str] = field(default_factory=dict)
    wheel_titles: Callable[[Keys], Sequence[str]] = lambda _: ()  # the trade's words for the wheels, in their order
    irrelevant: Callable[[Keys], Collection[str]] = lambda _: ()  # columns that say nothing about such a machine
    choose_main_figures: Callable[[Keys], Mapping[str, str]] | None = None
    always_metric: Collection[str] = ()  # columns and keys that a report in US units leaves as they are

    def main_figures(self, keys: Keys) -> Mapping[str, str]:
        """Return the columns of the dozen figures that matter for this kind of machine, with their titles.

        A figure of the wheels has a column for each wheel. Some columns may be empty in the pair's row. A family that
        chooses no such figures gets its headline.
        """
        return (self.choose_main_figures or self.headline)(keys)
