"""The check that a load does not crush the flanks, for wheels whose material is not known."""

import numpy as np

from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real

__all__ = ["overload"]

# In MPa. The hardest bearing steel dents at about this pressure, at the first turn.
_CRUSHING = 4000.0


def overload(stress: Real | None) -> Check:
    """Return the check on a peak contact stress. None stands for a stress that needs a face width."""
    peak = np.float64(np.nan) if stress is None else stress

    def explain(limit: float) -> str:
        if np.isnan(peak):
            cause = "face_width is not given" if stress is None else "at some position no contact carries the torque"
            return f"the contact stress cannot be held to {limit:g} MPa: {cause}"
        crushes = ", which crushes any steel" if limit >= _CRUSHING else ""
        return f"the contact stress {peak:,.0f} MPa is above {limit:,g} MPa{crushes}"

    # A remedy aims well below the limit, where a hardened flank also lasts.
    return Check(
        "overload", None, "contact stress", "MPa", peak, explain, warn=_CRUSHING, upper=True, scale=_CRUSHING,
        target_margin=0.5,
    )  # fmt: skip
