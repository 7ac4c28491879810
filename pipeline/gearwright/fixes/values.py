"""The round values that a fix may give a key, and what common changes cost."""

import math

import numpy as np

from gearwright.model.analysis import Fix
from gearwright.numerics.arrays import Real, Reals

__all__ = [
    "KEEP_CENTERS",
    "KEEP_FUNCTION",
    "KEEP_SIZE",
    "multiples",
    "resizing",
    "round_sizes",
    "round_step",
    "single",
    "untidiness",
]

# What it costs to give up a purpose: what the machine does, such as its ratio; a size that it must fit into; and a
# centre distance that merely follows from the teeth.
KEEP_FUNCTION, KEEP_SIZE, KEEP_CENTERS = 20.0, 12.0, 4.0
# Steps of 5, 10 and 20 or 50 keep neighbours from 2 to 5 % apart.
_MANTISSAS = np.unique(np.r_[100:200:5, 200:500:10, 500:1000:20, 500:1000:50])


def round_sizes(low: Real, high: Real) -> Reals:
    """Return sizes a few per cent apart, as a designer would write them.

    >>> round_sizes(1.8, 2.2).tolist()
    [1.8, 1.85, 1.9, 1.95, 2.0, 2.1, 2.2]
    """
    sizes = np.round(np.outer(10.0 ** np.arange(-5, 5), _MANTISSAS).ravel(), 6)
    return sizes[(sizes >= low) & (sizes <= high)]


def round_step(size: Real) -> float:
    """Return the largest of 1, 2 or 5 times a power of ten that does not exceed the size."""
    power = 10 ** np.floor(np.log10(size) + 1e-9)
    return float(power * max(digit for digit in (1, 2, 5) if digit * power <= size * (1 + 1e-8)))


def multiples(step: float, low: Real, high: Real) -> Reals:
    """Return the multiples of a step that lie between the bounds."""
    return np.round(np.arange(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1) * step, 6) + 0.0


def untidiness(values: Reals) -> Reals:
    """Return a small cost for each digit after the first, so that 8 wins over 8.2."""
    mantissa = abs(values) / 10 ** np.floor(np.log10(np.maximum(abs(values), 1e-9)) + 1e-9)
    scaled = np.multiply.outer([1, 2, 10], mantissa)  # whole, in halves, in tenths
    cost: Reals = 0.04 * (abs(scaled - np.round(scaled)) > 1e-6).sum(axis=0)
    return cost


def resizing(key: str, now: Real, values: Reals, least: float = 0.0) -> Fix:
    """Return the fix that gives a positive size these values. Any change costs at least ``least``."""
    values = np.asarray(values, dtype=float)
    return Fix({key: values}, least + 2.5 * abs(np.log(values / now)) + untidiness(values))


def single(cost: Real, **changes: object) -> Fix:
    """Return the fix that makes this one change."""
    return Fix(changes, np.array([cost]))
