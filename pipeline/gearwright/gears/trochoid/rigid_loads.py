"""Contact forces and stresses for rigid wheels, with equally stiff contacts, no clearance and no friction."""

from typing import NamedTuple

import numpy as np

from gearwright.gears.trochoid.contacts import Contacts, first_contacts, second_contacts
from gearwright.gears.trochoid.curves import Trochoid
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.numerics.arrays import Flags, Indices, Points, Real, Reals, joined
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
    force: Reals
    stress: Reals


def _unit_loads(shape: Trochoid, orbit: Reals, *, envelope: bool) -> RigidLoads:
    """Share a torque of 1 N·mm in proportion to the moment arms. The stress is for a width and an E* of 1."""
    contacts = first_contacts(shape, orbit)
    firsts = len(contacts.step)
    if envelope:
        contacts = Contacts._make(joined(contacts, second_contacts(shape, orbit)))
    step = contacts.step
    spend(0, 300 + 0.2 * len(step))
    arm = np.maximum(shape.eccentricity * shape.lobes * np.sin(contacts.normal - orbit[step]), 0)
    force = arm / np.bincount(step, arm**2)[step]
    stress = np.asarray(hertz_stress(force, contacts.relative_curvature, 1.0))
    return RigidLoads(step, np.arange(len(step)) >= firsts, contacts.point, force, stress)


def _scaled(design: TrochoidDesign, force: Reals, stress: Reals) -> tuple[Reals, Reals]:
    """Scale a unit force and stress to the design's torque, width and modulus."""
    torque = design.torque / design.discs
    return torque * force, np.sqrt(torque / design.face_width * design.contact_modulus) * stress


def contact_loads(design: TrochoidDesign, orbit: Reals) -> RigidLoads:
    """Return the loads on one disc of one design, at these orbit angles."""
    unit = _unit_loads(design.nominal, orbit, envelope=design.envelope)
    force, stress = _scaled(design, unit.force, unit.stress)
    return unit._replace(force=force, stress=stress)


def peak_loads(design: TrochoidDesign) -> tuple[Real, Real]:
    """Return the largest force and stress over an orbit. Curves go one by one, since their contacts differ."""
    nominal = design.nominal
    curve = nominal.pins, nominal.circle_radius, nominal.pin_radius, nominal.eccentricity
    sizes = np.stack(np.broadcast_arrays(*curve), axis=-1)
    force, stress = np.full(sizes.shape[:-1], np.nan), np.full(sizes.shape[:-1], np.nan)
    known: dict[bytes, tuple[Real, Real]] = {}
    # With two pins there is a dead point, at which neither has an arm.
    for index in map(tuple, np.argwhere(design.is_valid & (nominal.pins > 2))):
        if (key := sizes[index].tobytes()) not in known:
            shape = Trochoid(nominal.side, *sizes[index])
            count = max(_LEAST_POSITIONS, _SAMPLES // int(shape.pins))
            orbit = (np.arange(count) + 0.5) / count * 2 * np.pi / shape.pins
            unit = _unit_loads(shape, orbit, envelope=design.envelope)
            known[key] = unit.force.max(), unit.stress.max()
        force[index], stress[index] = known[key]
    return _scaled(design, force, stress)
