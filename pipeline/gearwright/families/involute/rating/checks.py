"""The checks of a rating, and the largest torque that passes them."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from gearwright.families.involute.rating.rating import Loaded, Rating, Stress
from gearwright.families.involute.rating.scope import scope_check
from gearwright.families.shared import SAFETIES
from gearwright.fixes.values import round_sizes
from gearwright.model.checks import Check, WayOut, least, margins
from gearwright.model.results import Keys
from gearwright.model.rules import own_checks
from gearwright.numerics.arrays import Real
from gearwright.numerics.solvers import find_root
from gearwright.standards.iso6336.loads import SUPERCRITICAL
from gearwright.standards.vdi2736 import HOTTEST

__all__ = ["checks", "load_checks", "rated_torque"]

# VDI 2736's limits, in modules. It allows a wear of 0.1 to 0.2.
_WEAR, _DEFLECTION = 0.2, 0.07
# A torque that is copied from the summary's six decimals still passes.
_SLACK = 1e-6
# In N/mm: no tooth is rated for less, and none bears more.
_LEAST_LOAD, _MOST_LOAD = 1e-4, 1e5


def _wider(loaded: Loaded, _: float) -> Iterator[WayOut]:
    rated, halves = loaded.rating.rated, loaded.rating.halves
    widths = round_sizes(halves * rated.width, np.minimum(halves * rated.mesh.design.pinion_diameter, 10_000))
    yield WayOut("use a face_width of {face_width:g} mm", {"face_width": widths})


def _safety(loaded: Loaded, index: int, name: str, stress: Stress) -> Iterator[Check]:
    if (safety := stress.safety) is None:
        return
    wheel, place = loaded.rating.rated.mesh.design.name(index + 1), "flanks" if name == "pitting" else "roots"

    def explain(limit: float) -> str:
        if not np.isfinite(safety):
            return f"the {wheel}'s {place} cannot be rated, as the teeth barely meet"
        return (
            f"the {wheel}'s safety against {name} is {safety:.3f}, below {limit:g}: its {place} bear "
            f"{stress.limit:,.0f} MPa for this life, and carry {stress.working:,.0f} MPa"
        )

    warn = SAFETIES[name][loaded.rating.duty.stocks[index].is_plastic]
    yield Check(
        name, index + 1, f"{wheel}'s safety against {name}", "", safety, explain, partial(_wider, loaded), warn=warn,
        fail=1.0, slack=_SLACK, scale=warn,
    )  # fmt: skip


def _plastic_checks(loaded: Loaded, index: int) -> Iterator[Check]:
    design = loaded.rating.rated.mesh.design
    wheel, module = design.name(index + 1), design.rack.module
    hottest, worn = np.maximum(*loaded.temperatures(index)), loaded.wear(index)
    yield Check(
        "temperature",
        index + 1,
        f"{wheel}'s hottest place",
        "°C",
        hottest,
        lambda limit: (
            f"the {wheel}'s teeth reach {hottest:.0f} °C, above {limit:g} °C"
            + ", where the material's data end" * (limit == HOTTEST)
        ),
        partial(_wider, loaded),
        fail=HOTTEST,
        upper=True,
        slack=100 * _SLACK,
        scale=100.0,
        target_margin=0.1,
        # Past the data, nothing is known to hold.
        limit_from=lambda limit: min(limit, HOTTEST),
    )
    yield Check(
        "wear",
        index + 1,
        f"{wheel}'s wear",
        "mm",
        worn,
        lambda limit: (
            f"the {wheel}'s flanks wear by {worn:.3f} mm in this life, above {limit:.3f} mm, at a wear_coefficient of "
            f"{loaded.rating.wear_coefficient:g}"
        ),
        partial(_wider, loaded),
        warn=_WEAR * module,
        upper=True,
        slack=_SLACK * module,
        scale=_WEAR * module,
        limit_from=lambda modules: modules * module,
    )


def load_checks(loaded: Loaded) -> Iterator[Check]:
    """Those that a lower torque mends."""
    rating, module = loaded.rating, loaded.rating.rated.mesh.design.rack.module
    for index, (flank, root) in enumerate(loaded.stresses):
        yield from _safety(loaded, index, "pitting", flank)
        yield from _safety(loaded, index, "bending", root)
        if rating.duty.stocks[index].is_plastic:
            yield from _plastic_checks(loaded, index)
    if rating.duty.plastics:
        bent = loaded.deflection
        yield Check(
            "deflection",
            None,
            "teeth's deflection",
            "mm",
            bent,
            lambda limit: f"the teeth bend by {bent:.3f} mm, above {limit:.3f} mm, and so run roughly",
            partial(_wider, loaded),
            warn=_DEFLECTION * module,
            upper=True,
            slack=_SLACK * module,
            scale=_DEFLECTION * module,
            limit_from=lambda modules: modules * module,
        )


def _resonance(loaded: Loaded) -> Check:
    ratio, start = loaded.factors.resonance_ratio, loaded.factors.resonance_start

    def explain(_: float) -> str:
        speed = loaded.rating.duty.speed
        return (
            f"{speed:,.0f} rpm is in or near the mesh's resonance, from {speed * start / ratio:,.0f} to "
            f"{speed * SUPERCRITICAL / ratio:,.0f} rpm"
        )

    outside = np.maximum(start - ratio, ratio - SUPERCRITICAL)
    return Check("resonance", None, "distance of N from the resonance range", "", outside, explain, warn=0.0)


def checks(loaded: Loaded) -> Iterator[Check]:
    yield from load_checks(loaded)
    if not loaded.rating.duty.plastics:
        yield _resonance(loaded)
    yield scope_check(loaded.rating)


def rated_torque(rating: Rating, keys: Keys) -> Real:
    """Under the pair's limits and waivers. It is 0 where no torque passes, and NaN where any does."""
    per_load = rating.rated.width * rating.rated.diameter / 2000

    def reserve(exponent: Real) -> Real:
        judged = own_checks(keys, list(load_checks(rating.at(per_load * np.exp(exponent)))))
        tightest = least(margins((), judged, "warn"))
        # Nearly straight in the logarithm of the load, which the solver needs few steps for.
        return np.where(tightest > -0.99, np.log1p(np.maximum(tightest, -0.99)), -4.6 + (tightest + 0.99) * 1e-6)[()]

    low, high = np.log(_LEAST_LOAD), np.log(_MOST_LOAD)
    found = find_root(reserve, low, high, _SLACK / 10)
    if np.isnan(found).any():
        found = np.where(np.isnan(found) & (reserve(low) < 0), -np.inf, found)[()]
    # On the passing side of the solver's last step, and with the slack left for the summary's rounding.
    torque: Real = per_load * np.exp(found) * (1 - 2 * _SLACK)
    return torque
