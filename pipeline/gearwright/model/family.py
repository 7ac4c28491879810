"""What a family declares of itself, in its ``declaration.py``. Its keys are in ``keys.schema.json`` beside that."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple, TypeAlias

from gearwright.model.results import Keys

__all__ = ["CheckInfo", "ColumnGroups", "Conflict", "Family", "KeyRules", "assumed_values", "common_keys"]

# Under each heading: name, symbol, unit and meaning. A name in _k stands for both wheels. The unit "text" or "count"
# gives the kind.
ColumnGroups: TypeAlias = Mapping[str, Sequence[tuple[str, str, str, str]]]


def common_keys() -> dict[str, Any]:
    keys: dict[str, Any] = json.loads(Path(__file__).with_name("common.schema.json").read_bytes())["$defs"]["keys"]
    return dict(keys["properties"])


def assumed_values(schema: Path) -> dict[str, Any]:
    """Of a family's keys. A resolved spec leaves them out, so that a calculation sheet can tell them from the given."""
    common = common_keys()
    own = json.loads(schema.read_bytes())["properties"]
    keys = {name: common[name] if "$ref" in key else key for name, key in own.items()}
    return {name: key["x-assumed"] for name, key in keys.items() if "x-assumed" in key}


class CheckInfo(NamedTuple):
    name: str
    limit: str  # what its number in `limits` means
    unit: str
    span: tuple[float, float]  # of that number
    warns: str = ""
    fails: str = ""


class Conflict(NamedTuple):
    key: str
    message: str
    # The key has no meaning for this pair, so a batch's default for it simply does not reach the pair.
    inapplicable: bool = False


class KeyRules:
    """What keys say about each other, beyond what the schema says of each alone. These say nothing."""

    # Keys that say the same thing in different ways. Only one may be given, and it overrules a default for the others.
    rivals: Sequence[tuple[str, ...]] = ()

    # A pair's own key also overrules the batch's defaults for these.
    overrules: Mapping[str, Collection[str]] = MappingProxyType({})
    # Keys whose numbers `conflicts` compares, and that no fault covers. Of others it asks only whether they are 0.
    compared: Collection[str] = ()
    # For keys that people expect and that do not exist here: the real way to say it.
    hints: Mapping[str, str] = MappingProxyType({})

    def value_hint(self, key: str, text: str) -> str:
        """The same for a value that is refused."""
        return ""

    def requirement_hints(self, keys: Keys) -> Mapping[str, str]:
        """The same for a required column that is not the one that is meant."""
        return {}

    def defaults(self, stated: Keys) -> Keys:
        """Those that depend on other keys. ``stated`` includes the swept ones, and None is no default."""
        return {}

    def settle(self, keys: dict[str, Any], stated: Collection[str]) -> None:
        """Make the last changes to an entry that has all its defaults."""

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterable[Conflict]:
        """For a pair with its defaults and one value of each swept key."""
        return ()

    def lacks_for_solids(self, keys: Keys) -> list[str]:
        """The keys that such a pair still needs for its parts to have a volume."""
        return []

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        """About how many times more work such a candidate is than a plain one, with these columns."""
        return 1

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        """About how long it takes in a search. That is more where part of the work goes a few candidates at a time."""
        return self.effort(keys, columns)

    def tooth_counts(self, keys: Keys) -> list[int]:
        """Of each part, for estimates of time."""
        return []

    def twist(self, keys: Keys) -> tuple[float, float]:
        """About how far the helical teeth run round from face to face, and a tooth's pitch; both in mm."""
        return 0.0, 1.0

    def seconds(self, keys: Keys) -> float:
        """About how long it takes to find one pair's status, the simulation included."""
        return (
            0.02
            + 1e-4 * sum(self.tooth_counts(keys))
            + 1e-6 * self.microseconds(keys, ["status", *keys.get("require", ())])
        )


@dataclass(frozen=True, eq=False)
class Family:
    analysis: str  # "module:Class" in the family's folder; imported when a pair is calculated
    rules: KeyRules
    columns: ColumnGroups  # those that it adds to the common ones
    checks: Sequence[CheckInfo]
    headline: Callable[[Keys], Mapping[str, str]]  # the columns that a designer looks for first, with their titles
    # Lists of words that come from a table, by the name under which its keys refer to them in `$defs`.
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)
    members: Sequence[str] = ()  # its meshes that get a row of their own, under the entry's name and this
