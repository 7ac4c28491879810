"""Trochoid pairs as reducers, pumps and orbit motors. The methods are in docs/theory.md and docs/loaded.md.

This module says how finely the loads are sampled. It imports no NumPy, since estimates of time need it too.
"""

__all__ = ["RINGS", "position_count"]

# With a pin tolerance, the loaded figures are medians over this many rings with random pin errors.
RINGS = 21
# These many positions in a pitch, and at least these in a whole orbit, find the peaks within 0.2 %.
_PER_PITCH, _PER_ORBIT = 24, 336
# A pump needs more, since its load peaks in a corner, where a sealing contact changes.
_PER_PUMP_ORBIT = 1008
# Pin errors need a whole orbit. A prime number of positions meets each pin at another phase.
_WITH_PIN_ERRORS, _WITH_ONE_RING = 127, 31


def position_count(use: str, pins: int, *, pin_errors: bool, one_ring: bool = False) -> int:
    """Return at how many positions the load is shared: over a pitch, or with pin errors over a whole orbit."""
    if pin_errors:
        return _WITH_ONE_RING if one_ring else _WITH_PIN_ERRORS
    # An even count keeps the positions off the instants at which a pump's sealing contacts change.
    return max(_PER_PITCH, (_PER_PUMP_ORBIT if use == "pump" else _PER_ORBIT) // pins // 2 * 2)
