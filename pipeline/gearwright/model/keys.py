"""A pair's keys as numbers and arrays."""

from typing import Any

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["both", "number", "numbers"]


def number(value: Any) -> Real:
    """NaN stands for a key that is absent, or holds a word such as ``auto``."""
    return np.asarray(np.nan if value is None or isinstance(value, str) else value, dtype=float)[()]


def both(value: Any) -> tuple[Any, Any]:
    """A per-wheel key; one value serves both wheels."""
    return (value[0], value[1]) if isinstance(value, list) else (value, value)


def numbers(value: Any) -> tuple[Real, Real]:
    first, second = both(value)
    return number(first), number(second)
