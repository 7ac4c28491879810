"""A check is a signed margin, negative when violated. Its message is made later, only for what is shown."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from gearwright.geometry.arrays import Array

__all__ = ["STRICT", "Check", "Fault", "Severity", "down", "existence", "least", "margins", "up"]

Severity: TypeAlias = Literal["warn", "fail"]
# The slack of a check that its limit itself violates.
STRICT = -1e-9


def up(value: Array, digits: int = 3) -> str:
    """A lower bound for a message, rounded so that typing it in passes."""
    return f"{np.ceil(value * 10**digits - 1e-6) / 10**digits + 0.0:.{digits}f}"


def down(value: Array, digits: int = 3) -> str:
    """An upper bound for a message, rounded so that typing it in passes."""
    return f"{np.floor(value * 10**digits + 1e-6) / 10**digits + 0.0:.{digits}f}"


@dataclass(frozen=True, eq=False)
class Check:
    name: str
    wheel: int | None
    label: str  # what the value is, for legends and passed checks
    unit: str
    value: Array
    explain: Callable[[float], str]  # from the violated limit to the message
    warn: Array | None = None
    fail: Array | None = None
    upper: bool = False  # the value must stay below the limit
    two_sided: bool = False  # the value must meet the limit
    slack: Array = 1e-9  # how far past the limit still passes
    scale: Array = 1.0  # a typical size, which makes margins of different checks comparable
    limit_from: Callable[[float], Array] = float  # from a number in `limits` to the limit
    waived: bool = False

    def limit(self, severity: Severity) -> Array | None:
        return self.warn if severity == "warn" else self.fail

    def reserve(self, severity: Severity) -> Array:
        """How far the value is inside the limit, in its own unit."""
        excess = self.value - self.limit(severity)
        return -abs(excess) if self.two_sided else -excess if self.upper else excess

    def margin(self, severity: Severity) -> Array:
        """NaN, where the value does not exist, counts as violated: test it with ``>= 0``."""
        return (self.reserve(severity) + self.slack) / self.scale


@dataclass(frozen=True, eq=False)
class Fault:
    """A condition for the geometry to exist at all."""

    margin: Array
    explain: Callable[[], str]


def margins(faults: Iterable[Fault], checks: Iterable[Check], severity: Severity) -> list[Array]:
    """All that must hold for a pair not to fail; with "warn", not even to warn."""
    severities: tuple[Severity, ...] = ("fail",) if severity == "fail" else ("fail", "warn")
    return [fault.margin for fault in faults] + [
        check.margin(level)
        for check in checks
        for level in severities
        if not check.waived and check.limit(level) is not None
    ]


def least(values: Iterable[Array]) -> Array:
    """The tightest margin; very negative where any is NaN."""
    tightest: Array = np.inf
    for value in values:
        tightest = np.minimum(tightest, value)
    return np.nan_to_num(tightest, nan=-1e6, posinf=1e6, neginf=-1e6)


def existence(faults: Iterable[Fault]) -> Array:
    """A margin that is negative where there is no such geometry."""
    return least(fault.margin for fault in faults)
