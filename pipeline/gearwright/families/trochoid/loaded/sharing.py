"""Elastic contacts that share a torque across their gaps, by Palmgren's law. Contacts lie along the last axis."""

import numpy as np

from gearwright.numerics.arrays import Real, Reals
from gearwright.numerics.meter import spend

__all__ = ["forces", "wind_up"]

_EXPONENT = 1 / 0.9
# Of the torque. The method needs about six steps; halving, where pins bind, a few dozen.
_BALANCED, _MOST_STEPS = 1e-10, 80
# In radians: beyond any answer, even at the extremes that the search for a motor's shift tries.
_FAR = 1e4


def _secant(squeeze: Reals, compliance: Real) -> Reals:
    """Force over squeeze; 0 where the gap is open."""
    secant: Reals = np.power(squeeze, _EXPONENT - 1, where=squeeze > 0, out=np.zeros(squeeze.shape))
    return secant / compliance**_EXPONENT


def forces(squeeze: Reals, compliance: Real) -> Reals:
    return _secant(squeeze, compliance) * np.maximum(squeeze, 0)


def wind_up(arm: Reals, gap: Reals, torque: Real, compliance: Real) -> Reals:
    """The turn at which the contacts' moments add up to the torque, of either sign; NaN where they never do.

    >>> wind_up(np.array([2.0, 2.0, -2.0]), np.array([0.5, 0.5, 0.0]), 4.0, 1.0).round(6)
    array([0.75])
    """
    sense = np.where(np.asarray(torque) < 0, -1.0, 1.0)
    arm, torque = sense * arm, np.abs(torque)
    # Newton's method comes down from the turn at which one contact alone would carry all.
    lever = np.where(arm > 0, arm, np.nan)
    alone = compliance * (torque / np.fmax.reduce(lever, axis=-1, keepdims=True)) ** 0.9
    turn = np.clip(np.fmin.reduce((gap + alone) / lever, axis=-1, keepdims=True), -_FAR, _FAR)
    low, high = np.full(turn.shape, -_FAR), np.full(turn.shape, _FAR)
    for _ in range(_MOST_STEPS):
        squeeze = turn * arm - gap
        spend(90, 0.04 * squeeze.size)
        weight = _secant(squeeze, compliance) * arm
        excess = np.einsum("...k,...k", weight, squeeze)[..., None] - torque
        # Those that are done stay put, so that a result does not depend on its neighbours.
        unsettled = (np.abs(excess) > _BALANCED * torque) & (high - low > 1e-16)
        if not unsettled.any():
            break
        low, high = np.where(excess < 0, turn, low), np.where(excess > 0, turn, high)
        step = turn - excess / np.maximum(_EXPONENT * np.einsum("...k,...k", weight, arm)[..., None], 1e-300)
        turn = np.where(unsettled, np.where((step > low) & (step < high), step, (low + high) / 2), turn)
    settled: Reals = np.where(np.abs(turn) < 0.99 * _FAR, sense * turn, np.nan)
    return settled
