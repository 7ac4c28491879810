"""The data that passes between the stages: keys, export settings, summary rows, check results and outcomes."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias

__all__ = [
    "SMALL_UNITS",
    "STATUSES",
    "CheckRow",
    "Export",
    "Keys",
    "Outcome",
    "Remark",
    "Row",
    "RunResult",
    "Status",
    "as_yaml",
    "member_name",
    "readable",
    "readable_safety",
    "remedy_lines",
    "with_notes",
    "worst",
]

# A pair's keys with every default filled in. In a search, any number may be an array.
Keys: TypeAlias = Mapping[str, Any]
Row: TypeAlias = dict[str, Any]
Status: TypeAlias = Literal["pass", "warn", "fail", "error"]
STATUSES: tuple[Status, ...] = ("pass", "warn", "fail", "error")
# Figures in these units go on drawings, and need microns. Loads and volumes are too uncertain for over four digits.
_GEOMETRIC = ("mm", "deg", "", "√MPa")

# A small machine's figures in these units would be lost in a fixed number of decimals.
SMALL_UNITS = ("kg", "kg·m²")


def worst(statuses: Iterable[str]) -> Status:
    """Return the worst of these statuses. A waived check counts as passed."""
    present = set(statuses)
    return next((status for status in reversed(STATUSES) if status in present), "pass")


def with_notes(row: Row, notes: Iterable[str]) -> Row:
    """Return a copy of the row with these notes added to its own."""
    return row | {"notes": " | ".join(filter(None, [row["notes"], *notes])) or None}


def as_yaml(keys: Keys) -> str:
    """Write keys on one line, as in a spec. Their words must be the schema's own, or units, which need no quotes."""
    return json.dumps(keys).replace('"', "")


def member_name(name: str, member: str) -> str:
    return f"{name}-{member}"


def remedy_lines(row: Row) -> list[str]:
    return [f"remedy: {row['remedy']}"] if row["remedy"] else []


class Export(NamedTuple):
    """The settings under a spec's ``export`` key."""

    tolerance: float
    plots: bool
    arcs: bool
    workbook: bool
    settings: dict[str, Any]  # the keys that the output formats declare in their SETTINGS

    @classmethod
    def of(cls, keys: Keys) -> "Export":
        own = cls._fields[:-1]
        return cls._make([*(keys[key] for key in own), {key: keys[key] for key in keys if key not in own}])

    def as_keys(self) -> Keys:
        return dict(zip(self._fields[:-1], self, strict=False)) | self.settings


@dataclass(frozen=True)
class Remark:
    """A note that an output format adds to a pair's summary row."""

    text: str
    warns: bool = False  # whether it is also printed as a warning during the run


class CheckRow(NamedTuple):
    """The result of one check, as a row of checks.csv."""

    check: str
    wheel: int | None
    status: str
    value: float | None
    limit: float | None
    message: str
    margin: float | None = None  # how far inside the limit; negative past it
    unit: str = ""
    member: str = ""

    @classmethod
    def of_error(cls, cause: str, check: str = "geometry") -> "CheckRow":
        """Return the one row that stands for all checks of an entry whose status is ``error``."""
        return cls(check, None, "error", None, None, cause)


@dataclass
class Outcome:
    """All that a pair, or a search, adds to a run. A search that found designs has no row of its own."""

    row: Row | None
    checks: list[CheckRow] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)
    headline: dict[str, str] = field(default_factory=dict)  # columns, with their titles
    plots: list[str] = field(default_factory=list)  # the names of the files that are plots
    sheet: str = ""  # its section of the report
    summary_line: str = ""
    check_lines: str = ""
    digests: dict[str, str] = field(default_factory=dict)  # the SHA-256 of each file
    winners: list[dict[str, Any]] = field(default_factory=list)
    breakdowns: list[str] = field(default_factory=list)  # errors in optional outputs; the status stays
    warnings: list[str] = field(default_factory=list)
    reproducible: bool = True  # False after an error that might not happen again
    members: dict[str, "Outcome"] = field(default_factory=dict)  # meshes and stages that have rows of their own

    def named(self, name: str) -> list[tuple[str, "Outcome"]]:
        """Return this outcome and those of its members, each with the name of its row."""
        return [(name, self), *((member_name(name, member), outcome) for member, outcome in self.members.items())]


@dataclass(frozen=True)
class RunResult:
    """A finished run."""

    folder: Path
    status: Status  # the worst status of any pair
    rows: list[Row]  # the rows of summary.csv, unrounded, with None for an empty cell


def readable(value: float | int | str | None, unit: str) -> str:
    """Return a figure as text, with the digits that suit its unit; an empty string for None.

    >>> readable(5376.8982, "N"), readable(9.29512, "cm³"), readable(56.49998, "mm"), readable(0.42513, "")
    ('5377', '9.295', '56.500', '0.4251')
    """
    if not isinstance(value, float):
        return "" if value is None else str(value)
    if unit in SMALL_UNITS:
        return f"{float(f'{value:.4g}'):g}"
    whole = math.floor(math.log10(abs(value))) + 1 if value and math.isfinite(value) else 0
    decimals = (3 if whole > 1 else 4) if unit in _GEOMETRIC else min(max(4 - whole, 0), 1 if unit == "µm" else 3)
    return f"{round(value, decimals) + 0.0:.{decimals}f}"


def readable_safety(value: float | int | str | None, limit: float = 1.0) -> str:
    """Return a safety as text with two decimals. One that is below the limit never reads as the limit.

    >>> readable_safety(1.23456), readable_safety(2.086), readable_safety(0.998)
    ('1.23', '2.09', '0.99')
    """
    if not isinstance(value, float):
        return readable(value, "")
    return f"{min(value, limit - 0.01) if value < limit else value:.2f}"
