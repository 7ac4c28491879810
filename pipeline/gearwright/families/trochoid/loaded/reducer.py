"""A reducer's play, stiffness, output pins, bearing and losses. Arrays keep their last two axes."""

from collections.abc import Collection

import numpy as np

from gearwright.families.shared.holes import Holes
from gearwright.families.trochoid.loaded.gaps import count_of
from gearwright.families.trochoid.loaded.sharing import forces, wind_up
from gearwright.families.trochoid.loaded.state import Rig, total
from gearwright.numerics.arrays import Real, Reals

__all__ = ["ARCMIN", "greatest", "mean", "reducer_figures"]

ARCMIN = 60 * 180 / np.pi
# Of the torque, either way: as the makers of precision reducers define lost motion.
_LIGHT_LOAD = 0.03
_PIN_POSITIONS = 24


def greatest(values: Real) -> Reals:
    """Over all positions and contacts."""
    found: Reals = np.max(values, axis=(-2, -1), keepdims=True)
    return found


def mean(values: Real) -> Reals:
    """Over the positions."""
    found: Reals = np.mean(values, axis=-2, keepdims=True)
    return found


def _output_forces(holes: Holes, torque: Reals, compliance: Real) -> Reals:
    """Through a pitch of the output pins. Every normal lies along the eccentricity."""
    count = count_of(holes.count)
    angle = 2 * np.pi * (np.arange(count) + np.arange(_PIN_POSITIONS)[:, None] / _PIN_POSITIONS) / count
    # With two pins there is a position at which neither has an arm.
    arm = holes.circle_radius * np.round(np.sin(angle), 12)
    gap = holes.clearance / 2 + 0 * arm
    return forces(wind_up(arm, gap, torque, compliance) * arm - gap, compliance)


def _drive(rig: Rig, holes: Holes | None) -> dict[str, Real]:
    """The output pins have a period of their own, so they meet each position of the mesh at each of theirs."""
    design, state = rig.design, rig.working
    (z1, z2), e, lobes = design.teeth, design.nominal.eccentricity, design.nominal.lobes
    # Each disc passes through the same cycle, unless pins stray. The discs take the last axis.
    resultant = np.concatenate(
        [
            total((state.gaps.disc == disc) * state.force * state.gaps.normal)
            for disc in range(count_of(design.duty.discs))
        ],
        axis=-1,
    )
    torque, whole = e * z1 * resultant.imag, design.torque * z1 / lobes
    found: dict[str, Real] = {}
    sliding = mean(total(state.force * state.gaps.reach)) / whole
    least = most = 0 * torque
    if holes:
        pins = _output_forces(holes, peak := greatest(torque), rig.compliance)
        # Their sum follows from statics, and so goes with the torque.
        pull = total(pins) / peak
        least, most = -greatest(-pull) * abs(torque), greatest(pull) * abs(torque)
        sliding = sliding + e * z2 * mean(pull)
        found["output_pin_force"] = greatest(pins)
    found["bearing_load"] = greatest(np.maximum(abs(resultant + least), abs(resultant + most)))
    return found | {"efficiency": 1 / (1 + design.duty.friction * sliding)}


def reducer_figures(rig: Rig, holes: Holes | None, columns: Collection[str]) -> dict[str, Real]:
    design, turn = rig.design, rig.working.wind_up
    found: dict[str, Real] = {"loaded_transmission_error": ARCMIN * (greatest(turn) + greatest(-turn))}
    if "lost_motion" in columns:
        play = holes.clearance / holes.circle_radius * design.teeth[0] / design.nominal.lobes if holes else 0.0
        found["lost_motion"] = ARCMIN * (greatest(rig.at(_LIGHT_LOAD).wind_up - rig.at(-_LIGHT_LOAD).wind_up) + play)
    if "torsional_stiffness" in columns:
        found["torsional_stiffness"] = design.torque / 2000 / (ARCMIN * mean(turn - rig.at(0.5).wind_up))
    if not {"output_pin_force", "bearing_load", "efficiency"}.isdisjoint(columns):
        found |= _drive(rig, holes)
    return found
