"""The checks of a planetary set that are about how its keys were written."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.model.checks import Check
from gearwright.model.results import Keys

__all__ = ["planet_bore", "surplus_backlash"]


def surplus_backlash(mesh: InvoluteMesh) -> Check:
    """Two shifts fix the third. If all three are given, a mismatch becomes extra backlash, and this warns of it."""
    asked, play = mesh.asked_backlash, mesh.backlash
    return Check(
        "backlash", None, "backlash beyond what is asked", "mm", np.where(asked > 0, play - asked, 0)[()],
        lambda _: f"the given shifts leave a backlash of {play:.4f} mm, and not {asked:g} mm",
        warn=0.0, upper=True, scale=mesh.rack.module, target_margin=0.0, limit_from=None,
    )  # fmt: skip


def planet_bore(keys: Keys, planet: InvoluteWheel) -> Iterator[Check]:
    """Warn of a keyway or a flat that was probably meant for the sun alone."""
    if key := next((key for key in ("keyway", "flat") if not isinstance(keys.get(key), list | None)), None):
        yield Check(
            "planet_bore", planet.name, f"planets with the sun's {key}", "", 1.0 * (planet.body.bore.diameter > 0),
            lambda _: f"the planets got the {key} that was given once for all wheels, and cannot turn on their pins",
            warn=0.0, upper=True, target_margin=0.0, limit_from=None,
        )  # fmt: skip
