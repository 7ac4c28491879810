"""The round values that a remedy may give a key."""

import math
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, Reals

__all__ = ["Lever", "multiples", "resizing", "round_sizes", "round_step", "untidiness"]

# Steps of 5, 10 and 20 or 50 keep neighbours from 2 to 5 % apart.
_MANTISSAS = np.unique(np.r_[100:200:5, 200:500:10, 500:1000:20, 500:1000:50])


class Lever(NamedTuple):
    """Values for one key, or for two that move together."""

    changes: Keys  # with an array wherever a number varies
    size: Reals  # of each change: 1 is about a shift of one module, or a length that grows by half
    spelt: Keys = MappingProxyType({})  # for a lever with one value that is best typed with its unit


def round_sizes(low: Real, high: Real) -> Reals:
    """Sizes a few per cent apart, as a designer would type them.

    >>> round_sizes(1.8, 2.2).tolist()
    [1.8, 1.85, 1.9, 1.95, 2.0, 2.1, 2.2]
    """
    sizes = np.round(np.outer(10.0 ** np.arange(-5, 5), _MANTISSAS).ravel(), 6)
    return sizes[(sizes >= low) & (sizes <= high)]


def round_step(size: Real) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is no larger."""
    power = 10 ** np.floor(np.log10(size) + 1e-9)
    return float(power * max(digit for digit in (1, 2, 5) if digit * power <= size * (1 + 1e-8)))


def multiples(step: float, low: Real, high: Real) -> Reals:
    """Those of the step between the bounds."""
    return np.round(np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step, 6) + 0.0


def untidiness(values: Reals) -> Reals:
    """A small size for each digit after the first, so that 8 wins over 8.2."""
    mantissa = abs(values) / 10 ** np.floor(np.log10(np.maximum(abs(values), 1e-9)) + 1e-9)
    # Whole, in halves, in tenths.
    scaled = np.multiply.outer([1, 2, 10], mantissa)
    size: Reals = 0.04 * (abs(scaled - np.round(scaled)) > 1e-6).sum(axis=0)
    return size


def resizing(key: str, now: Real, values: Reals, least: float = 0.0) -> Lever:
    """For a key that is a positive size. Any change of it counts for at least ``least``."""
    values = np.asarray(values, dtype=float)
    return Lever({key: values}, least + 2.5 * abs(np.log(values / now)) + untidiness(values))
