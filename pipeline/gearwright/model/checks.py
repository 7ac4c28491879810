"""A check is a signed margin, negative when violated. Its message is made later, only for what is shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals
from gearwright.numerics.meter import spend

__all__ = [
    "STRICT",
    "Check",
    "Precondition",
    "Severity",
    "WayOut",
    "down",
    "existence",
    "least",
    "margins",
    "stacked",
    "up",
]

Severity: TypeAlias = Literal["warn", "fail"]
# The slack of a check that its limit itself violates.
STRICT = -1e-9


def up(value: Real, digits: int = 3) -> str:
    """A lower bound for a message, rounded so that typing it in passes."""
    return f"{np.ceil(value * 10**digits - 1e-6) / 10**digits + 0.0:.{digits}f}"


def down(value: Real, digits: int = 3) -> str:
    """An upper bound for a message, rounded so that typing it in passes."""
    return f"{np.floor(value * 10**digits + 1e-6) / 10**digits + 0.0:.{digits}f}"


class WayOut(NamedTuple):
    """Advice, and what following it does to the keys. It is tried before it is given.

    The changes may be arrays. The first that works then fills the advice's braces.
    """

    advice: str
    changes: Keys  # per-wheel keys may be named as in a sweep: teeth_1


@dataclass(frozen=True, eq=False)
class Check:
    name: str
    wheel: int | None
    label: str  # what the value is, for legends and passed checks
    unit: str
    value: Real
    explain: Callable[[float], str]  # from the violated limit to what is wrong
    ways_out: Callable[[float], Iterable[WayOut]] = lambda _: ()
    warn: Real | None = None
    fail: Real | None = None
    upper: bool = False  # the value must stay below the limit
    two_sided: bool = False  # the value must meet the limit
    slack: Real = 1e-9  # how far past the limit still passes
    scale: Real = 1.0  # a typical size, which makes margins of different checks comparable
    target_margin: float = 0.05  # the margin that a remedy aims for; 0 where sound designs meet the limit exactly
    limit_from: Callable[[float], Real] | None = float  # from a number in `limits` to the limit; None if it is fixed
    waived: bool = False
    member: str = ""  # of an entry with several meshes: the one that it is about

    def limit(self, severity: Severity) -> Real | None:
        return self.warn if severity == "warn" else self.fail

    @property
    def severities(self) -> list[Severity]:
        """Those that it has a limit for, the graver first."""
        levels: tuple[Severity, ...] = ("fail", "warn")
        return [level for level in levels if self.limit(level) is not None]

    def under(self, condition: str) -> "Check":
        """With that condition in its label and its message."""
        return replace(
            self, label=f"{self.label}, {condition}", explain=lambda limit: f"{condition}, {self.explain(limit)}"
        )

    def reserve(self, severity: Severity) -> Real:
        """How far the value is inside the limit, in its own unit."""
        limit = self.limit(severity)
        assert limit is not None
        excess = self.value - limit
        return -np.abs(excess) if self.two_sided else -excess if self.upper else excess

    def margin(self, severity: Severity) -> Real:
        """NaN, where the value does not exist, counts as violated: test it with ``>= 0``."""
        margin: Real = (self.reserve(severity) + self.slack) / self.scale
        spend(110, 0.2 * np.size(margin))
        return margin


@dataclass(frozen=True, eq=False)
class Precondition:
    """A condition for the geometry to exist at all."""

    margin: Real
    explain: Callable[[], str]
    ways_out: Callable[[], Iterable[WayOut]] = tuple


def margins(preconditions: Iterable[Precondition], checks: Iterable[Check], severity: Severity) -> list[Real]:
    """All that must hold for a pair not to fail; with "warn", not even to warn."""
    return [precondition.margin for precondition in preconditions] + [
        check.margin(level)
        for check in checks
        for level in check.severities
        if not check.waived and level in ("fail", severity)
    ]


def stacked(values: Iterable[Real], shape: tuple[int, ...]) -> Reals:
    """Margins along a new first axis; very negative where one is NaN."""
    stack = np.array([np.broadcast_to(value, shape) for value in values])
    finite: Reals = np.nan_to_num(stack, copy=False, nan=-1e6, posinf=1e6, neginf=-1e6)
    return finite


def least(values: Iterable[Real]) -> Real:
    """The tightest margin; very negative where any is NaN."""
    tightest: Real = np.inf
    for value in values:
        tightest = np.minimum(tightest, value)
    return np.nan_to_num(tightest, nan=-1e6, posinf=1e6, neginf=-1e6)


def existence(preconditions: Iterable[Precondition]) -> Real:
    """A margin that is negative where there is no such geometry."""
    return least(precondition.margin for precondition in preconditions)
