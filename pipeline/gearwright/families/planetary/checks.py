"""The checks of a planetary set that are about how its keys were written."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.shared.body_rules import POLYGONS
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
    bore = planet.body.bore
    has = {"keyway": bore.keyway, "flat": bore.flat is not None, "set_screw": planet.body.set_screw}
    has |= {key: bore.sides == sides for key, sides in POLYGONS.items()}
    if key := next((key for key, got in has.items() if got and not isinstance(keys[key], list)), None):
        yield Check(
            "planet_bore", planet.name, f"planets with the sun's {key}", "", 1.0 * (bore.diameter > 0),
            lambda _: f"the planets got the {key} that was given once for all wheels, and cannot turn on their pins",
            warn=0.0, upper=True, target_margin=0.0, limit_from=None,
        )  # fmt: skip
