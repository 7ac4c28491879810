"""Shares the load among elastic contacts across their gaps, by Palmgren's law. Contacts lie along the last axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.gears.trochoid import RINGS, position_count
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.gaps import Gaps, common_count, ideal_gaps, pin_phases, true_gaps, with_pin_errors
from gearwright.numerics.arrays import Points, Real, Reals
from gearwright.numerics.meter import spend
from gearwright.numerics.solvers import find_root
from gearwright.standards.hertz import hertz_stress, line_compliance

__all__ = ["Equilibrium", "LoadCycle", "forces", "total", "wind_up"]

_EXPONENT = 1 / 0.9
# The moments balance within this share of the torque after about six steps, or a few dozen where pins bind.
_BALANCED, _MOST_STEPS = 1e-10, 80
# This turn, in radians, is beyond any answer, even at the extremes that the search for a motor's shift tries.
_FAR = 1e4


def _secant(squeeze: Reals, compliance: Real) -> Reals:
    """Return the secant stiffness, force over compression. It is 0 where the gap is open."""
    secant: Reals = np.power(squeeze, _EXPONENT - 1, where=squeeze > 0, out=np.zeros(squeeze.shape))
    return secant / compliance**_EXPONENT


def forces(squeeze: Reals, compliance: Real) -> Reals:
    """Return the force on contacts that are compressed by this much."""
    return _secant(squeeze, compliance) * np.maximum(squeeze, 0)


def wind_up(arm: Reals, gap: Reals, torque: Real, compliance: Real) -> Reals:
    """Return the turn at which the contacts' moments add up to the torque, of either sign, or NaN if none does.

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


# A contact is idle if its arm points backwards by more than this share of the longest arm.
_IDLE_ARM = 0.1


def total(values: Reals) -> Reals:
    """Sum over the contacts, and keep their axis."""
    summed: Reals = values.sum(axis=-1, keepdims=True)
    return summed


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The wheels under one load, at each position of the cycle."""

    gaps: Gaps
    wind_up: Reals
    squeeze: Reals  # negative where a gap stays open
    force: Reals


@dataclass(frozen=True, eq=False)
class LoadCycle:
    """A design at each position of its cycle. Candidates must agree in pins, discs and whether they have pin errors."""

    design: TrochoidDesign
    skip_idle: bool = False  # contacts that carry nothing may be left out

    @property
    def has_pin_errors(self) -> bool:
        return bool(np.any(self.design.pin_tolerance))

    @cached_property
    def orbit(self) -> Reals:
        """The orbit angle of each position."""
        pins, one_ring = common_count(self.design.nominal.pins), self.design.one_ring is not None
        count = position_count(self.design.conditions.use, pins, pin_errors=self.has_pin_errors, one_ring=one_ring)
        if self.has_pin_errors:
            return 2 * np.pi / count * (np.arange(count, dtype=float) + 0.25)
        return 2 * np.pi / (pins * count) * (np.arange(count, dtype=float) + 0.5)

    @cached_property
    def compliance(self) -> Real:
        return line_compliance(self.design.face_width, self.design.contact_modulus)

    @cached_property
    def _ideal(self) -> Gaps:
        return ideal_gaps(self.design, self.orbit)

    @cached_property
    def seals(self) -> list[Reals]:
        """The numbers of the two pins whose contacts separate the ports at each position: the near and the far one."""
        pins = common_count(self.design.nominal.pins)
        return [np.round((self.orbit[:, None] + side) * pins / (2 * np.pi)) % pins for side in (0, np.pi)]

    @cached_property
    def _seal_points(self) -> list[Points]:
        shape = self.design.nominal
        return [np.asarray(shape.contact(2 * np.pi * pin / shape.pins - self.orbit[:, None])) for pin in self.seals]

    @cached_property
    def thrust(self) -> Points:
        """The pressure's force on the inner wheel, which is from below."""
        near, far = self._seal_points
        return np.asarray(1j * self.design.pressure * self.design.face_width * (near - far))

    @cached_property
    def moment(self) -> Real:
        """The moment that the contacts hold about the trochoid wheel's axis, in N·mm."""
        design, shape = self.design, self.design.nominal
        if design.conditions.use == "reducer":
            return design.torque
        if design.conditions.use == "motor":
            return np.asarray(shape.eccentricity * shape.lobes * self.thrust.imag)
        # In a pump they only keep the outer rotor turning.
        near, far = (abs(point - design.outer_axis) ** 2 for point in self._seal_points)
        outer: Real = design.pressure * design.face_width * (near - far) / 2
        return outer * shape.lobes / design.teeth[1]

    def _balance(self, gaps: Gaps, share: Real) -> tuple[Reals, Real]:
        """Return the wind-up and the shift. Only a motor's rotor shifts, as it has no bearing."""

        def turn(shift: Real) -> Reals:
            return wind_up(gaps.arm, gaps.gap - shift * gaps.normal.real, share * self.moment, self.compliance)

        def excess(shift: Real) -> Reals:
            carried = total(forces(gaps.squeeze(turn(shift), shift), self.compliance) * gaps.normal.real)
            return np.asarray(carried - share * self.thrust.real)

        if self.design.conditions.use != "motor":
            return turn(0.0), 0.0
        far = 2 * self.design.nominal.eccentricity
        shift = find_root(excess, -far, far, 1e-11)
        return turn(shift), shift

    def _active_gaps(self, share: Real) -> tuple[Gaps, Reals]:
        """Return the gaps that may close, and their pins' phases. On a disc's idle side the load only widens them."""
        design, ideal, phase = self.design, self._ideal, pin_phases(self.design, self.orbit)
        if not self.skip_idle or design.conditions.use != "reducer" or design.envelope or self.has_pin_errors:
            return ideal, phase
        idle = (np.sign(share) * ideal.normal.imag < -_IDLE_ARM) & (ideal.gap >= 0)
        kept = np.flatnonzero(~idle.reshape(-1, phase.shape[1]).all(axis=0))
        return Gaps._make(np.take(values, kept, axis=-1) for values in ideal), phase[:, kept]

    def at(self, share: Real) -> Equilibrium:
        """Return the equilibrium under this share of the load."""
        ideal, phase = self._active_gaps(share)
        turn, shift = self._balance(ideal, share)
        gaps = true_gaps(self.design, phase, ideal, turn, shift)
        if self.design.conditions.use == "motor":
            # From here its rotor moves across the eccentricity, so that the forces balance and not the moments.
            across = self.design.nominal.eccentricity * self.design.nominal.lobes * gaps.normal.imag
            gaps = gaps._replace(arm=across, gap=gaps.gap + turn * (across - gaps.arm))
        if self.has_pin_errors:
            gaps = with_pin_errors(self.design, self.orbit, gaps, RINGS)
        turn, shift = self._balance(gaps, share)
        squeeze = gaps.squeeze(turn, shift)
        return Equilibrium(gaps, turn, squeeze, forces(squeeze, self.compliance))

    @cached_property
    def full_load(self) -> Equilibrium:
        return self.at(1.0)

    def stress(self, state: Equilibrium) -> Reals:
        """Return the Hertz stress at each contact, in MPa."""
        design = self.design
        return np.asarray(hertz_stress(state.force / design.face_width, state.gaps.curvature, design.contact_modulus))
