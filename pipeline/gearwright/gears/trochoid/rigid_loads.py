"""Contact forces and stresses for rigid wheels, with equally stiff contacts, no clearance and no friction."""

from typing import NamedTuple

import numpy as np

from gearwright.gears.trochoid.contacts import Contacts, first_contacts, second_contacts
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.numerics.arrays import Flags, Indices, Points, Real, Reals, joined, shape_of, take
from gearwright.numerics.meter import spend
from gearwright.standards.hertz import hertz_stress

__all__ = ["RigidLoads", "contact_loads", "peak_loads"]

# Positions in one pitch are chosen so that all contacts together sample an orbit at about this many places.
_SAMPLES, _LEAST_POSITIONS = 2400, 24


class RigidLoads(NamedTuple):
    """The loads at several orbit angles. Each array has one entry for each contact."""

    step: Indices
    is_second: Flags
    point: Points
    arm: Reals  # about the trochoid wheel's axis
    force: Reals
    stress: Reals


def contact_loads(design: TrochoidDesign, orbit: Reals) -> RigidLoads:
    """Share the torque among the contacts, in proportion to their moment arms."""
    shape = design.nominal
    contacts = first_contacts(shape, orbit)
    firsts = len(contacts.step)
    if design.envelope:
        contacts = Contacts._make(joined(contacts, second_contacts(shape, orbit)))
    step = contacts.step
    spend(0, 300 + 0.2 * len(step))
    arm = shape.eccentricity * shape.lobes * np.sin(contacts.normal - orbit[step])
    carrying = np.maximum(arm, 0)
    force = design.torque / design.discs * carrying / np.bincount(step, carrying**2)[step]
    stress = hertz_stress(force / design.face_width, contacts.relative_curvature, design.contact_modulus)
    return RigidLoads(step, np.arange(len(step)) >= firsts, contacts.point, arm, force, np.asarray(stress))


def peak_loads(design: TrochoidDesign) -> tuple[Real, Real]:
    """Return the largest force and stress over an orbit. Candidates go one by one, as their contacts differ."""
    shape = shape_of(design)
    force, stress = np.full(shape, np.nan), np.full(shape, np.nan)
    # With two pins there is a dead point, at which neither has an arm.
    wanted = np.broadcast_to(design.is_valid & (design.nominal.pins > 2), shape)
    curve = design.nominal.pins, design.nominal.circle_radius, design.nominal.pin_radius, design.nominal.eccentricity
    inputs = *curve, design.torque / design.discs, design.face_width, design.contact_modulus
    table = np.stack([np.broadcast_to(value, shape) for value in inputs], axis=-1)
    # Candidates that differ only in their bores or clearances carry the same loads.
    known: dict[bytes, tuple[Real, Real]] = {}
    for index in map(tuple, np.argwhere(wanted)):
        if (key := table[index].tobytes()) not in known:
            one = take(design, index, shape)
            count = max(_LEAST_POSITIONS, _SAMPLES // int(one.nominal.pins))
            loads = contact_loads(one, (np.arange(count) + 0.5) / count * 2 * np.pi / one.nominal.pins)
            known[key] = loads.force.max(), loads.stress.max()
        force[index], stress[index] = known[key]
    return force[()], stress[()]
