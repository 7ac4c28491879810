"""The wheels in equilibrium at each position, under the load that their use puts on them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.loaded.declaration import RINGS, ROUGH_POSITIONS, positions
from gearwright.families.trochoid.loaded.gaps import Gaps, count_of, ideal_gaps, pin_phases, true_gaps, with_stray_pins
from gearwright.families.trochoid.loaded.sharing import forces, wind_up
from gearwright.numerics.arrays import Points, Real, Reals
from gearwright.numerics.solvers import find_root
from gearwright.standards.hertz import hertz_stress, line_compliance

__all__ = ["Rig", "State", "total"]

# Of the longest arm.
_CLEARLY = 0.1


def total(values: Reals) -> Reals:
    """Over the contacts."""
    summed: Reals = values.sum(axis=-1, keepdims=True)
    return summed


@dataclass(frozen=True, eq=False)
class State:
    gaps: Gaps
    wind_up: Reals
    squeeze: Reals  # negative where a gap stays open
    force: Reals


@dataclass(frozen=True, eq=False)
class Rig:
    """A design at the positions of its cycle. Its candidates have as many pins and discs, and all or none stray."""

    design: Design
    lean: bool = False  # contacts that carry nothing may be left out

    @property
    def strays(self) -> bool:
        return bool(np.any(self.design.duty.pin_tolerance))

    @cached_property
    def orbit(self) -> Reals:
        pins = count_of(self.design.nominal.pins)
        count = positions(self.design.duty.use, pins, strays=self.strays)
        if self.strays:
            count = count if self.design.duty.one_ring is None else ROUGH_POSITIONS
            return 2 * np.pi / count * (np.arange(count, dtype=float) + 0.25)
        return 2 * np.pi / (pins * count) * (np.arange(count, dtype=float) + 0.5)

    @cached_property
    def compliance(self) -> Real:
        return line_compliance(self.design.load.face_width, self.design.load.contact_modulus)

    @cached_property
    def _ideal(self) -> Gaps:
        return ideal_gaps(self.design, self.orbit)

    @cached_property
    def seals(self) -> list[Reals]:
        """The pins whose contacts part the ports, the near one and the far one, by their number at each position."""
        pins = count_of(self.design.nominal.pins)
        return [np.round((self.orbit[:, None] + side) * pins / (2 * np.pi)) % pins for side in (0, np.pi)]

    @cached_property
    def _seal_points(self) -> list[Points]:
        shape = self.design.nominal
        return [np.asarray(shape.contact(2 * np.pi * pin / shape.pins - self.orbit[:, None])) for pin in self.seals]

    @cached_property
    def thrust(self) -> Points:
        """The pressure's force on the inner wheel, which is from below."""
        near, far = self._seal_points
        return np.asarray(1j * self.design.pressure * self.design.load.face_width * (near - far))

    @cached_property
    def moment(self) -> Real:
        """What the contacts hold about the trochoid wheel's axis."""
        design, shape = self.design, self.design.nominal
        if design.duty.use == "reducer":
            return design.torque
        if design.duty.use == "motor":
            return np.asarray(shape.eccentricity * shape.lobes * self.thrust.imag)
        # In a pump they only keep the outer rotor turning.
        near, far = (abs(point - design.outer_axis) ** 2 for point in self._seal_points)
        outer: Real = design.pressure * design.load.face_width * (near - far) / 2
        return outer * shape.lobes / design.teeth[1]

    def _balance(self, gaps: Gaps, share: Real) -> tuple[Reals, Real]:
        """The wind-up and the shift. Only a motor's rotor shifts, as it has no bearing."""

        def turn(shift: Real) -> Reals:
            return wind_up(gaps.arm, gaps.gap - shift * gaps.normal.real, share * self.moment, self.compliance)

        def excess(shift: Real) -> Reals:
            carried = total(forces(gaps.squeeze(turn(shift), shift), self.compliance) * gaps.normal.real)
            return np.asarray(carried - share * self.thrust.real)

        if self.design.duty.use != "motor":
            return turn(0.0), 0.0
        far = 2 * self.design.nominal.eccentricity
        shift = find_root(excess, -far, far, 1e-11)
        return turn(shift), shift

    def _in_play(self, share: Real) -> tuple[Gaps, Reals]:
        """With their pins' phases. On a disc's idle side the load only widens a gap that is open."""
        design, ideal, phase = self.design, self._ideal, pin_phases(self.design, self.orbit)
        if not self.lean or design.duty.use != "reducer" or design.envelope or self.strays:
            return ideal, phase
        idle = (np.sign(share) * ideal.normal.imag < -_CLEARLY) & (ideal.gap >= 0)
        kept = np.flatnonzero(~idle.reshape(-1, phase.shape[1]).all(axis=0))
        return Gaps._make(np.take(values, kept, axis=-1) for values in ideal), phase[:, kept]

    def at(self, share: Real) -> State:
        """Under this share of the load."""
        ideal, phase = self._in_play(share)
        turn, shift = self._balance(ideal, share)
        gaps = true_gaps(self.design, phase, ideal, turn, shift)
        if self.design.duty.use == "motor":
            # From here its rotor moves across the eccentricity, so that the forces balance and not the moments.
            across = self.design.nominal.eccentricity * self.design.nominal.lobes * gaps.normal.imag
            gaps = gaps._replace(arm=across, gap=gaps.gap + turn * (across - gaps.arm))
        if self.strays:
            gaps = with_stray_pins(self.design, self.orbit, gaps, RINGS)
        turn, shift = self._balance(gaps, share)
        squeeze = gaps.squeeze(turn, shift)
        return State(gaps, turn, squeeze, forces(squeeze, self.compliance))

    @cached_property
    def working(self) -> State:
        return self.at(1.0)

    def stress(self, state: State) -> Reals:
        load = self.design.load
        return np.asarray(hertz_stress(state.force / load.face_width, state.gaps.curvature, load.contact_modulus))
