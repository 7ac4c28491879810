"""Reads the value of a key as numbers, for one wheel or for all."""

from typing import Any

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["number", "per_wheel"]


def number(value: Any) -> Real:
    """Return a number or an array. NaN stands for a key that is absent, or that holds a word such as ``auto``."""
    return np.asarray(np.nan if value is None or isinstance(value, str) else value, dtype=float)[()]


def per_wheel(value: Any, wheels: int = 2) -> list[Any]:
    """Return a key's value for each wheel. A single value serves all of them."""
    return list(value) if isinstance(value, list) else [value] * wheels
