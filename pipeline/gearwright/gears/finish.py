"""What the sizes of a hub, a set screw and a chamfer ask of each other.

It imports no NumPy and uses plain arithmetic, so the reader applies it to one spec, and a search to arrays.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from gearwright.standards.sizes import TAPPING_SIZES

__all__ = ["Hub", "Misfit", "misfits", "thread_diameter"]


class Hub(NamedTuple):
    diameter: Any
    length: Any


class Misfit(NamedTuple):
    """A margin that must be above 0 for the part to be made. The message follows the wheel's name and "'s"."""

    key: str
    margin: Any
    explain: Callable[[], str]


def thread_diameter(thread: str) -> float:
    return float(thread.removeprefix("M"))


def misfits(bore: Any, flat: Any, width: Any, hub: Hub | None, set_screw: str | None, chamfer: Any) -> Iterator[Misfit]:
    """Yield the margins of one wheel. A bore of 0 is none, and a chamfer of None."""
    if hub:
        opening = bore + 2 * (bore > 0) * (0 if chamfer is None else chamfer)
        yield Misfit(
            "hub",
            hub.diameter - opening,
            lambda: (
                f"hub of {hub.diameter:g} mm is no larger than its bore{' with its chamfer' if chamfer else ''}, "
                f"{opening:g} mm; a usual hub is 1.6 times the bore across"
            ),
        )
    if hub and set_screw:
        yield Misfit(
            "set_screw",
            hub.length - thread_diameter(set_screw),
            lambda: (
                f"hub of length {hub.length:g} mm has no room for {set_screw}; make it at least "
                f"{1.5 * thread_diameter(set_screw):g} mm long, or take a smaller screw"
            ),
        )
        yield Misfit(
            "set_screw",
            bore - TAPPING_SIZES[set_screw],
            lambda: f"bore of {bore:g} mm is no larger than the drill for {set_screw}; take a smaller screw",
        )
    if chamfer is not None:
        # The cone runs on until it has passed a flat.
        past_flat = 0 if flat is None else (bore > 0) * (chamfer > 0) * (bore - flat)
        yield Misfit(
            "chamfer",
            width / 2 - chamfer - past_flat,
            lambda: (
                f"chamfers of {chamfer:g} mm meet in the middle of its face of {width:g} mm"
                f"{', on the flat of its bore' if past_flat else ''}; make them smaller"
            ),
        )
