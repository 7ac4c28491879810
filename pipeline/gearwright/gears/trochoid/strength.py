"""Whether a trochoid pair's flanks bear their load: pitting, denting, and the torque that they are good for."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce

import numpy as np

from gearwright.gears.materials import Material
from gearwright.gears.trochoid.performance import MOST_SQUEEZE, Performance
from gearwright.model.checks import Check, spoken
from gearwright.model.results import readable_safety
from gearwright.numerics.arrays import Real

__all__ = ["Flanks"]

# A hardened roller is allowed this stress at rest, in MPa. It has this σ_Hlim and this Young's modulus.
_DENTING, _ROLLER_STRENGTH, _STEEL = 4000.0, 1500.0, 210_000.0
# One ring at a few positions can miss the peak stress of the median ring by this factor.
_ONE_RING_RESERVE = 1.06
# The stress rises with about this power of the torque. The secant method then needs at most these steps.
_POWER, _MOST_STEPS, _SETTLED = 0.45, 12, 1e-6


@dataclass(frozen=True, eq=False)
class Flanks:
    """The flanks of both wheels under load. ``materials`` has one for each wheel, or is empty."""

    performance: Performance
    materials: Sequence[Material]
    moduli: Sequence[Real]
    rigid_stress: Callable[[], Real]

    @cached_property
    def denting_limit(self) -> Real:
        """The stress that dents the weaker wheel. Without a σ_Hlim it is estimated from the stiffness."""
        strengths = [material.pitting_strength for material in self.materials] or [0.0, 0.0]
        shares = (
            own / _ROLLER_STRENGTH or modulus / _STEEL for own, modulus in zip(strengths, self.moduli, strict=True)
        )
        limit: Real = _DENTING * reduce(np.minimum, shares)
        return limit

    def _or_rigid(self, stress: Real, factor: Real = 1.0) -> Real:
        """Beyond the model's range, put the rigid stress at this factor on the load, if that is less."""
        if not np.any(beyond := self.performance.beyond_range):
            return stress
        return np.where(beyond, np.fmin(stress, self.rigid_stress() * np.sqrt(factor)), stress)[()]

    @cached_property
    def _stresses(self) -> tuple[Real, Real]:
        """The stress at K_A times the load, and the same on perfect pins."""
        performance, design = self.performance, self.performance.design
        stress = performance["service_stress"] * (1.0 if design.one_ring is None else _ONE_RING_RESERVE)
        perfect = performance.of(pin_tolerance=0.0)["service_stress"] if np.any(design.pin_tolerance) else stress
        factor = design.conditions.application_factor
        return self._or_rigid(stress, factor), self._or_rigid(np.minimum(stress, perfect), factor)

    def _pitting(self, name: str, material: Material) -> Check:
        design, limit, wheel = self.performance.design, material.pitting_strength, spoken(name)
        if not limit:
            message = f"{wheel}'s flanks are not checked against pitting, as {material.name} has no σ_Hlim here"
            label = f"{wheel}'s σ_Hlim"
            return Check("rating_range", name, label, "MPa", limit, lambda _: message, warn=1.0, limit_from=None)
        (stress, perfect), is_motor = self._stresses, design.conditions.use == "motor"
        # An invalid profile fails its own checks.
        safety = np.where(self.performance.valid, limit / stress, np.inf)[()]
        # With pin errors, this is the safety at which the same pair would fail on perfect pins.
        fails = (_ROLLER_STRENGTH / _DENTING if is_motor else 1.0) * np.nan_to_num(perfect / stress, nan=1.0)

        def explain(least: float) -> str:
            if np.isnan(safety):
                return f"{wheel}'s flanks cannot be checked: at some position no contact carries the load"
            words = (
                f"{wheel}'s safety against pitting is {readable_safety(float(safety), least)}, below {least:.3g}: "
                f"contact stress {stress:,.0f} MPa at {design.conditions.application_factor:g} times the load, "
                f"σ_Hlim {limit:,.0f} MPa"
            )
            if safety < fails:
                return words + (", so the flanks dent" if is_motor else "")
            if is_motor:
                return f"{words}; orbit motors are sold with such stresses, for a limited life"
            if perfect < stress:
                return f"{words}; on perfect pins it is {limit / perfect:.2f}, and reducers with such errors are sold"
            return words

        label, warn = f"{wheel}'s safety against pitting", material.least_safety("pitting")
        return Check("pitting", name, label, "", safety, explain, warn=warn, fail=fails, slack=1e-6, scale=warn)

    def pitting(self) -> Iterator[Check]:
        """Check each wheel that has a material."""
        if np.any(self.performance.valid):
            for body, material in zip(self.performance.bodies, self.materials, strict=False):
                yield self._pitting(body.wheel, material)

    def overload(self) -> Iterator[Check]:
        """Warn where the load dents the flanks, or squeezes them beyond the model's range."""
        performance, most = self.performance, self.denting_limit
        stress = self._or_rigid(performance["peak_stress"])
        if np.isnan(stress).any():
            stress = np.where(np.isnan(stress), self.rigid_stress(), stress)
        stress = np.where(performance.valid, stress, 0.0)[()]

        def explain(limit: float) -> str:
            if np.isnan(stress):
                return "the contact stress cannot be checked: at some position no contact carries the torque"
            even = "even for rigid teeth, " if performance.beyond_range else ""
            words = f"{even}the contact stress {stress:,.0f} MPa is above {limit:,.4g} MPa"
            if limit != most:
                return words
            if most != _DENTING and np.isclose(most, _DENTING * np.array(self.moduli) / _STEEL).any():
                return f"{words}, at which a material as stiff as the softer one is assumed to dent"
            return f"{words}, at which {'the weaker material' if self.materials else 'hardened steel'} dents"

        # A remedy aims well below the limit, where a flank also lasts.
        yield Check(
            "overload", None, "contact stress", "MPa", stress, explain,
            warn=most, upper=True, scale=most, target_margin=0.0 if self.materials else 0.5,
        )  # fmt: skip
        if np.any(performance.beyond_range):
            share = np.nan_to_num(performance["squeeze"])
            message = "the load squeezes a contact by more than a quarter of the eccentricity, so the teeth may jump"
            yield Check(
                "overload", None, "squeeze over the eccentricity", "", share, lambda _: message,
                warn=MOST_SQUEEZE, upper=True, scale=MOST_SQUEEZE, limit_from=None,
            )  # fmt: skip

    def bearable_share(self, with_limits: Callable[[Sequence[Check]], Sequence[Check]]) -> Real:
        """Return the largest multiple of a reducer's torque at which its flanks neither pit nor dent."""
        performance, conditions = self.performance, self.performance.design.conditions
        most = self.denting_limit
        for check, material in zip(with_limits(list(self.pitting())), self.materials, strict=False):
            if material.pitting_strength and check.warn and not check.waived:
                most = np.minimum(most, material.pitting_strength / check.warn)
        # These are the logarithms of the multiple, and of the stress over its limit.
        share: Real = 0.0
        excess, power = np.log(performance["service_stress"] / most), np.float64(_POWER)
        for _ in range(_MOST_STEPS):
            if not np.any(moving := np.abs(excess) > _SETTLED):
                break
            step = np.where(moving, np.clip(-excess / power, -6, 6), 0.0)[()]
            share, before = share + step, excess
            loaded = performance.of(conditions=replace(conditions, torque=conditions.torque * np.exp(share)))
            excess = np.log(loaded["service_stress"] / most)
            power = np.clip((excess - before) / np.where(moving, step, 1.0), 0.05, 1)
        # Pins that bind are stressed at any torque, so that no answer is found.
        return np.where(np.abs(excess) < 100 * _SETTLED, np.exp(share - 1000 * _SETTLED), np.nan)[()]
