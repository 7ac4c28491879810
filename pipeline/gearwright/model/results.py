"""What goes into a stage and what comes out."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

__all__ = [
    "STATUSES",
    "CheckRow",
    "Export",
    "Keys",
    "Outcome",
    "Remark",
    "Row",
    "RunResult",
    "Status",
    "member_name",
    "readable",
    "remedy_lines",
    "with_notes",
    "worst",
]

# A pair's keys with every default filled in. In a search, any number may be an array.
Keys: TypeAlias = Mapping[str, Any]
Row: TypeAlias = dict[str, Any]
Status: TypeAlias = Literal["pass", "warn", "fail", "error"]
STATUSES: tuple[Status, ...] = ("pass", "warn", "fail", "error")


def worst(statuses: Iterable[str]) -> Status:
    """The gravest of these statuses. A waived check counts as passed."""
    present = set(statuses)
    return next((status for status in reversed(STATUSES) if status in present), "pass")


def with_notes(row: Row, notes: Iterable[str]) -> Row:
    return row | {"notes": " | ".join(filter(None, [row["notes"], *notes])) or None}


def member_name(name: str, member: str) -> str:
    return f"{name}-{member}"


def remedy_lines(row: Row) -> list[str]:
    return [f"remedy: {row['remedy']}"] if row["remedy"] else []


class Export(NamedTuple):
    tolerance: float
    plots: bool
    arcs: bool
    workbook: bool
    settings: dict[str, Any]  # those that the exporters declare

    @classmethod
    def of(cls, keys: Keys) -> "Export":
        own = cls._fields[:-1]
        return cls._make([*(keys[key] for key in own), {key: keys[key] for key in keys if key not in own}])

    def as_keys(self) -> Keys:
        return dict(zip(self._fields[:-1], self, strict=False)) | self.settings


@dataclass(frozen=True)
class Remark:
    """An exporter's note for a pair's row."""

    text: str
    warns: bool = False  # it is also shown as the run goes


class CheckRow(NamedTuple):
    check: str
    wheel: int | None
    status: str
    value: float | None
    limit: float | None
    message: str
    margin: float | None = None  # how far inside the limit; negative past it
    unit: str = ""
    member: str = ""


@dataclass
class Outcome:
    """All that a pair, or a search, adds to a run. A search that found designs has no row of its own."""

    row: Row | None
    checks: list[CheckRow] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    headline: dict[str, str] = field(default_factory=dict)  # columns, with their titles
    plots: list[str] = field(default_factory=list)  # which of the files
    sheet: str = ""  # its section of the report
    summary_line: str = ""
    check_lines: str = ""
    digests: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each file
    winners: list[dict[str, Any]] = field(default_factory=list)
    breakdowns: list[str] = field(default_factory=list)  # of plots and other extras, which cost the pair nothing else
    warnings: list[str] = field(default_factory=list)
    reproducible: bool = True  # False after a breakdown that another try might not meet
    members: dict[str, "Outcome"] = field(default_factory=dict)  # meshes that have rows of their own

    def named(self, name: str) -> list[tuple[str, "Outcome"]]:
        """Itself and its members."""
        return [(name, self), *((member_name(name, member), outcome) for member, outcome in self.members.items())]


@dataclass(frozen=True)
class RunResult:
    """A finished run."""

    folder: Path
    status: Status  # the gravest of its pairs'
    rows: list[Row]  # those of summary.csv, unrounded, with None for an empty cell


# These are made to a micron, or stand on a drawing. Loads and volumes rest on assumptions that four digits flatter.
_GEOMETRIC = ("mm", "deg", "", "√MPa")


def readable(value: float | int | str | None, unit: str) -> str:
    """A figure in this unit as text; empty for None.

    >>> readable(5376.8982, "N"), readable(9.29512, "cm³"), readable(56.49998, "mm"), readable(0.42513, "")
    ('5377', '9.295', '56.500', '0.4251')
    """
    if not isinstance(value, float):
        return "" if value is None else str(value)
    whole = math.floor(math.log10(abs(value))) + 1 if value and math.isfinite(value) else 0
    decimals = (3 if whole > 1 else 4) if unit in _GEOMETRIC else min(max(4 - whole, 0), 1 if unit == "µm" else 3)
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
