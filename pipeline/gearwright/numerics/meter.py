"""Counts the work that is done, so that the search for a remedy can be limited.

A clock would give another answer on a busy machine. So the innermost loops report their work here instead, in about the
microseconds that it takes on a slow machine.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

__all__ = ["Meter", "OutOfWorkError", "metered", "spend"]


class OutOfWorkError(Exception):
    """The work inside ``metered`` has reached its limit."""


@dataclass
class Meter:
    limit: float
    total: float = 0.0
    growing: float = 0.0  # the part of the total that grows with the number of candidates


_RUNNING: ContextVar[tuple[Meter, ...]] = ContextVar("meters", default=())


def spend(fixed: float, growing: float) -> None:
    """Report a step's work: the fixed cost of a call, and the cost that grows with the number of candidates."""
    for meter in _RUNNING.get():
        meter.total += fixed + growing
        meter.growing += growing
        if meter.total > meter.limit:
            raise OutOfWorkError


@contextmanager
def metered(limit: float = float("inf")) -> Iterator[Meter]:
    """Count the work of a block, and raise ``OutOfWorkError`` in it at the limit."""
    token = _RUNNING.set((*_RUNNING.get(), meter := Meter(limit)))
    try:
        yield meter
    finally:
        _RUNNING.reset(token)
