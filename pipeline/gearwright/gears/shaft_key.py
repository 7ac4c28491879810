"""The pressure on a parallel key, by method C of DIN 6892 at second hand."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.materials import Material
from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real, look_up
from gearwright.standards import din6885
from gearwright.standards.materials import OTHER

__all__ = ["key_checks"]

# In shaft diameters. The shaft twists, so any further length carries nothing.
_LONGEST = 1.3
_SHARE_OF_YIELD = 0.9


def key_checks(body: Body, label: str, length: Real, torque: Real, hub: Material | None) -> Iterator[Check]:
    """Check one key with square ends that is as long as the hub. The torque includes the application factor."""
    bore = body.bore
    if not bore.keyway or np.isnan(length * torque).all():
        return
    height = look_up(din6885.BORES, din6885.HEIGHTS_IN_HUB, bore.diameter) if bore.standard else bore.keyway[1]
    pressure = 2000 * torque / (bore.diameter * height * np.minimum(length, _LONGEST * bore.diameter))
    steel = Material(OTHER).data.hub_strength
    strength = hub.data.hub_strength if hub else steel
    allowed = _SHARE_OF_YIELD * strength

    def explain(limit: float) -> str:
        weakest = f"a hub of {hub.name}" if hub and strength < steel else "plain steel"
        basis = f" that {weakest} is assumed to bear" if limit == allowed else " that is allowed"
        return f"{torque:,.4g} N·m press on {label}'s key with {pressure:,.0f} MPa, above the {limit:.4g} MPa{basis}"

    yield Check(
        "key", body.wheel, f"pressure on {label}'s key", "MPa", np.where(bore.diameter > 0, pressure, 0.0)[()],
        explain, warn=allowed, upper=True, scale=allowed,
    )  # fmt: skip
