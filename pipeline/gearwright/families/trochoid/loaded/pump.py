"""A pump's shaft load and leakage. Arrays keep their last two axes."""

import numpy as np

from gearwright.families.trochoid.loaded.ports import Ports
from gearwright.families.trochoid.loaded.reducer import mean
from gearwright.families.trochoid.loaded.state import Rig, total
from gearwright.numerics.arrays import Real

__all__ = ["leakage", "shaft_load"]


def shaft_load(rig: Rig) -> Real:
    """The size of the mean force."""
    state = rig.working
    load = rig.thrust - (state.force * state.gaps.normal).sum(axis=-1, keepdims=True)
    return np.asarray(np.abs(load.mean(axis=-2, keepdims=True)))


def _tips(rig: Rig) -> Real:
    """Reynolds' flow between two cylinders, at the two sealing contacts with the backlash taken up."""
    state = rig.working
    sealing = sum(np.arange(state.squeeze.shape[-1]) == pin for pin in rig.seals)
    each = np.maximum(-state.squeeze, 0) ** 2.5 * np.sqrt(state.gaps.curvature / 2)
    return 2 * rig.design.load.face_width / (9 * np.pi) * mean(total(sealing * each))


def _faces(ports: Ports, bore: Real, rim: Real) -> Real:
    """With the rotors midway between the walls: to the bore, round the rim, and over both lands of the ported face."""
    (inner, outer), (start, end) = ports.radii, ports.inlet
    lands = (outer - inner) / (outer + inner) * (1 / start + 1 / (np.pi - end))
    to_bore = np.where(bore > 0, 2 * np.pi / np.log(inner / np.where(bore > 0, bore / 2, 1)), 0)
    round_rim = np.where(rim > 0, np.pi / np.log(np.where(rim > 0, rim / 2, 1) / outer), 0)
    paths: Real = lands + np.abs(to_bore) + np.abs(round_rim)
    return (ports.design.duty.axial_clearance / 2) ** 3 / 12 * paths


def leakage(rig: Rig, ports: Ports, bore: Real, rim: Real) -> Real:
    """In mm³ a minute."""
    design = rig.design
    viscosity = 1e-12 * design.duty.viscosity * design.duty.density  # MPa·s
    return 60 * design.pressure / viscosity * (_tips(rig) + _faces(ports, bore, rim))
