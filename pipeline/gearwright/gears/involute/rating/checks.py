"""The checks of a rating, what its methods cover, and the largest torque that passes."""

from collections.abc import Callable, Iterator

import numpy as np

from gearwright.gears.involute.rating import LoadedMesh, RatedWheel, Rating, Stress
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.rating.scope import rating_range
from gearwright.model.checks import Check, least, margins
from gearwright.model.results import readable_safety
from gearwright.numerics.arrays import Real
from gearwright.numerics.solvers import find_root
from gearwright.standards.iso6336.loads import SUPERCRITICAL
from gearwright.standards.vdi2736 import HOTTEST

__all__ = ["load_checks", "rated_torque", "rating_checks"]

# VDI 2736's limits, in modules. It allows a wear of 0.1 to 0.2.
_WEAR, _DEFLECTION = 0.2, 0.07
# In °C. Every plastic here has melted, so a higher figure means nothing.
_MELTED = 270.0
# With this slack, a torque that is copied from the summary's six decimals still passes.
_SLACK = 1e-6
# In N/mm: no tooth is rated for less, and none carries more.
_LEAST_LOAD, _MOST_LOAD = 1e-4, 1e5


def _life(duty: Duty) -> str:
    return f"{'an assumed' if 'life' in duty.assumed else 'a'} life of {duty.life:,g} h"


def _safety(rated: RatedWheel, name: str, stress: Stress) -> Iterator[Check]:
    if (safety := stress.safety) is None:
        return
    wheel, warn = rated.tooth.wheel, rated.tooth.material.least_safety(name)
    place, kind = ("flanks", "contact") if name == "pitting" else ("roots", "root")
    label = f"{wheel.label}'s {'estimated ' if rated.tooth.material.data.estimated else ''}safety against {name}"

    def explain(limit: float) -> str:
        if not np.isfinite(safety):
            return f"the {wheel.label}'s {place} cannot be rated, as the teeth barely meet"
        stresses = f"{kind} stress {stress.working:.0f} MPa, permissible {stress.limit:.0f} MPa"
        if rated.duty.bins:
            stresses = f"{kind} stress {stress.working:.0f} MPa at the largest torque of the spectrum"
        if "life" in rated.duty.assumed and not rated.tooth.material.data.estimated:
            stresses += f" for {_life(rated.duty)}"
        return f"the {label} is {readable_safety(float(safety), limit)}, below {limit:g}: {stresses}"

    yield Check(name, wheel.name, label, "", safety, explain, warn=warn, fail=1.0, slack=_SLACK, scale=warn)


def _plastic_checks(loaded: LoadedMesh, rated: RatedWheel) -> Iterator[Check]:
    wheel, module = rated.tooth.wheel, rated.tooth.wheel.rack.module
    hottest, worn, material = np.maximum(*loaded.temperatures(rated)), loaded.wear(rated), rated.tooth.material

    def explain_heat(limit: float) -> str:
        if material.is_printed:
            end = f"; {material.name} softens at {material.data.softening:g} °C"
            end = f", where {material.name} softens" if limit == material.data.softening else end
        else:
            end = ", where the material's data end" if limit == HOTTEST else ""
        place = "flanks" if hottest > loaded.temperatures(rated)[0] else "teeth"
        reach = "heat to far" if hottest > _MELTED else f"reach {hottest:.{int(hottest < limit + 1)}f} °C,"
        return f"the {wheel.label}'s {place} {reach} above {limit:g} °C{end}"

    def explain_wear(limit: float) -> str:
        return (
            f"the {wheel.label}'s flanks wear by {worn:.3f} mm in {_life(rated.duty)}, above {limit:.3f} mm, at a "
            f"wear_coefficient of {loaded.rating.wear_coefficient:g}"
        )

    # No limit may lie past the end of the data.
    yield Check(
        "temperature", wheel.name, f"{wheel.label}'s hottest place", "°C", hottest, explain_heat,
        warn=material.data.softening, fail=HOTTEST, upper=True, slack=100 * _SLACK, scale=100.0,
        target_margin=0.05 if material.is_printed else 0.1, limit_from=lambda limit: min(limit, HOTTEST),
    )  # fmt: skip
    if loaded.rating.wears(rated):
        yield Check(
            "wear", wheel.name, f"{wheel.label}'s wear", "mm", worn, explain_wear, warn=_WEAR * module,
            upper=True, slack=_SLACK * module, scale=_WEAR * module, limit_from=lambda modules: modules * module,
        )  # fmt: skip


def load_checks(loaded: LoadedMesh) -> Iterator[Check]:
    """Yield the checks that a lower torque mends."""
    for wheel, (flank, root) in loaded.stresses.items():
        yield from _safety(wheel, "pitting", flank)
        yield from _safety(wheel, "bending", root)
        if wheel.tooth.material.is_plastic:
            yield from _plastic_checks(loaded, wheel)
    if loaded.rating.rated.plastics:
        bent, module = loaded.deflection, loaded.rating.rated.mesh.rack.module
        yield Check(
            "deflection", None, "teeth's deflection", "mm", bent,
            lambda limit: f"the teeth bend by {bent:.3f} mm, above {limit:.3f} mm, and so run roughly",
            warn=_DEFLECTION * module, upper=True, slack=_SLACK * module, scale=_DEFLECTION * module,
            limit_from=lambda modules: modules * module,
        )  # fmt: skip


def _resonance(loaded: LoadedMesh) -> Check:
    each = loaded.each_bin
    ratios, starts = each.rating.deviations.resonance(each.unit_load)
    outside = np.maximum(starts - ratios, ratios - SUPERCRITICAL)

    def explain(_: float) -> str:
        speed, ratio, start = (np.ravel(of)[np.argmin(outside)] for of in (each.rating.duty.speed, ratios, starts))
        return (
            f"{speed:,.0f} rpm is in or near the mesh's resonance, from {speed * start / ratio:,.0f} to "
            f"{speed * SUPERCRITICAL / ratio:,.0f} rpm"
        )

    label = "distance of N from the resonance range"
    return Check("resonance", None, label, "", loaded.worst_bin(outside), explain, warn=0.0)


def _peak(rated: RatedWheel, name: str, stress: Stress) -> Iterator[Check]:
    if (safety := stress.safety) is None:
        return
    wheel, material = rated.tooth.wheel, rated.tooth.material
    label = f"{wheel.label}'s safety against {'denting' if name == 'pitting' else 'breaking'} at the peak torque"

    def explain(limit: float) -> str:
        kind = "static limit" if material.has_life_curves else "no static limit is known, and the enduring one is"
        stresses = f"stress {stress.working:.0f} MPa, {kind} {stress.limit:.0f} MPa"
        return f"the {label} is {readable_safety(float(safety), limit)}, below {limit:g}: {stresses}"

    warn, fail = material.least_safety(name), 1.0 if material.has_life_curves else None
    yield Check("peak", wheel.name, label, "", safety, explain, warn=warn, fail=fail, slack=_SLACK, scale=warn)


def rating_checks(loaded: LoadedMesh) -> Iterator[Check]:
    yield from load_checks(loaded)
    for wheel, (flank, root) in loaded.peak_stresses.items():
        yield from (*_peak(wheel, "pitting", flank), *_peak(wheel, "bending", root))
    if not loaded.rating.rated.plastics:
        yield _resonance(loaded)
    yield rating_range(loaded.rating)


def rated_torque(rating: Rating, checks_of: Callable[[LoadedMesh], list[Check]]) -> Real:
    """Return the largest torque at which no check on the load warns: 0 if none passes, and NaN if any does.

    ``checks_of`` gives those checks, with the user's own limits and waivers. A spectrum is scaled as a whole.
    """
    per_load = rating.rated.width * rating.rated.diameter / 2000

    def reserve(exponent: Real) -> Real:
        judged = checks_of(rating.at(per_load * np.exp(exponent)))
        tightest = least(margins((), judged, "warn"))
        # This is nearly straight in the logarithm of the load, so the solver needs few steps.
        return np.where(tightest > -0.99, np.log1p(np.maximum(tightest, -0.99)), -4.6 + (tightest + 0.99) * 1e-6)[()]

    low: Real = np.log(_LEAST_LOAD)
    high = np.log(_MOST_LOAD)
    if rating.rated.mesh.has_relief and not rating.rated.plastics:
        # A load that the relief suits may pass although a lighter one does not.
        suited = np.log(rating.deviations.suited_loads[0] / rating.duty.service_factor * rating.rated.mesh.halves)
        suited = np.clip(np.nan_to_num(suited) + _SLACK, low, high)
        low = np.where(reserve(suited) >= 0, suited, low)[()]
    found = find_root(reserve, low, high, _SLACK / 10)
    if np.isnan(found).any():
        found = np.where(np.isnan(found) & (reserve(low) < 0), -np.inf, found)[()]
    # Stay on the passing side of the solver's last step, and leave the slack for the summary's rounding.
    torque: Real = per_load * np.exp(found) * (1 - 2 * _SLACK)
    return torque
