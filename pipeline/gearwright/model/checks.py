"""Checks and preconditions. Each gives a margin, which is negative where it is violated."""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass, replace
from typing import Literal, TypeAlias

import numpy as np

from gearwright.numerics.arrays import Flag, Real, Reals
from gearwright.numerics.meter import spend

__all__ = [
    "STRICT",
    "Check",
    "Precondition",
    "Severity",
    "down",
    "existence",
    "least",
    "margins",
    "passing_by_name",
    "spoken",
    "stacked",
    "up",
]

Severity: TypeAlias = Literal["warn", "fail"]
# As a check's slack, this makes a value that equals the limit violate it.
STRICT = -1e-9


def up(value: Real, digits: int = 3) -> str:
    """Write a lower bound for a message, rounded up so that the printed number passes."""
    return f"{np.ceil(value * 10**digits - 1e-6) / 10**digits + 0.0:.{digits}f}"


def down(value: Real, digits: int = 3) -> str:
    """Write an upper bound for a message, rounded down so that the printed number passes."""
    return f"{np.floor(value * 10**digits + 1e-6) / 10**digits + 0.0:.{digits}f}"


def spoken(name: str) -> str:
    """Return a part's name as it stands in a sentence, such as "wheel 1" for ``wheel_1``."""
    return name.replace("_", " ")


@dataclass(frozen=True, eq=False)
class Check:
    """A value, with the limits at which a design warns and fails. It says what is wrong, and never what to change."""

    name: str
    subject: str | None  # the name of the wheel that it is about
    label: str  # what the value is, for legends and for checks that pass
    unit: str
    value: Real
    explain: Callable[[float], str]  # makes the message from the limit that is violated
    _: KW_ONLY
    warn: Real | None = None
    fail: Real | None = None
    upper: bool = False  # the value must stay below the limit
    two_sided: bool = False  # the value must equal the limit
    slack: Real = 1e-9  # how far past the limit a value still passes
    scale: Real = 1.0  # a typical size, which makes the margins of different checks comparable
    target_margin: float = 0.05  # what a remedy aims for; 0 where good designs meet the limit exactly
    limit_from: Callable[[float], Real] | None = float  # makes the limit from a number in `limits`; None if it is fixed
    boundary: str = ""  # what begins at the limit, for a plot; by default the label and the limit say that
    waived: bool = False
    member: str = ""  # the mesh that it is about, where an entry has several

    def limit(self, severity: Severity) -> Real | None:
        return self.warn if severity == "warn" else self.fail

    @property
    def severities(self) -> list[Severity]:
        """The severities for which this check has a limit, the graver first."""
        levels: tuple[Severity, ...] = ("fail", "warn")
        return [level for level in levels if self.limit(level) is not None]

    def under(self, condition: str) -> "Check":
        """Return a copy whose label and message name a condition, such as "at the tightest"."""
        return replace(
            self, label=f"{self.label}, {condition}", explain=lambda limit: f"{condition}, {self.explain(limit)}"
        )

    def within(self, entry: str) -> "Check":
        """Return the check of an entry as one of the whole that holds it."""
        where = f"{entry.replace('-', ' ')}: "
        return replace(
            self,
            subject=None,
            label=where + self.label,
            explain=lambda limit: where + self.explain(limit),
            member=entry,
        )

    def reserve(self, severity: Severity) -> Real:
        """Return how far the value is inside the limit, in its own unit."""
        limit = self.limit(severity)
        assert limit is not None
        excess = self.value - limit
        return -np.abs(excess) if self.two_sided else -excess if self.upper else excess

    def margin(self, severity: Severity) -> Real:
        """Return the reserve over the scale. Test it with ``>= 0``, so that NaN counts as violated."""
        margin: Real = (self.reserve(severity) + self.slack) / self.scale
        # Every calculation ends in margins, so their number measures its work.
        spend(110, 0.2 * np.size(margin))
        return margin


@dataclass(frozen=True, eq=False)
class Precondition:
    """A margin that is negative where the geometry cannot exist at all. Such a design has the status ``error``."""

    margin: Real
    explain: Callable[[], str]


def margins(preconditions: Iterable[Precondition], checks: Iterable[Check], severity: Severity) -> list[Real]:
    """Return every margin that must hold for a design not to fail, or with "warn" not even to warn."""
    return [precondition.margin for precondition in preconditions] + [
        check.margin(level)
        for check in checks
        for level in check.severities
        if not check.waived and level in ("fail", severity)
    ]


def stacked(values: Iterable[Real], shape: tuple[int, ...]) -> Reals:
    """Stack margins along a new first axis. NaN becomes a very negative margin."""
    stack = np.array([np.broadcast_to(value, shape) for value in values])
    finite: Reals = np.nan_to_num(stack, copy=False, nan=-1e6, posinf=1e6, neginf=-1e6)
    return finite


def least(values: Iterable[Real]) -> Real:
    """Return the tightest of these margins. It is very negative where any of them is NaN."""
    tightest: Real = np.inf
    for value in values:
        tightest = np.minimum(tightest, value)
    return np.nan_to_num(tightest, nan=-1e6, posinf=1e6, neginf=-1e6)


def existence(preconditions: Iterable[Precondition]) -> Real:
    """Return a margin that is negative where any precondition is violated."""
    return least(precondition.margin for precondition in preconditions)


def _cause_of(check: Check) -> str:
    """Return the words that name a check as a cause. Each requirement has its own."""
    return check.label if check.name == "require" else check.name


def passing_by_name(
    checks: Iterable[Check], among: Flag, name_of: Callable[[Check], str] = _cause_of
) -> dict[str, Flag]:
    """Tell, for each name, which of the designs in ``among`` fail no check of that name."""
    passing: dict[str, Flag] = {}
    for check in checks:
        if check.fail is not None and not check.waived:
            passing[name_of(check)] = passing.get(name_of(check), among) & (check.margin("fail") >= 0)
    return passing
