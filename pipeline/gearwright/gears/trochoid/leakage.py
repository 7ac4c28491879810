"""What leaks back in a pump: past the two sealing contacts, and over the rotors' faces."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.trochoid.equilibrium import LoadCycle, total
from gearwright.gears.trochoid.ports import Ports
from gearwright.numerics.arrays import Real

__all__ = ["leakage"]


def _face_paths(ports: Ports, bore: Real, rim: Real) -> Iterator[tuple[Real, Real]]:
    """Yield each path over the faces of centred rotors: its width over its length, and its least width."""
    (inner, outer), (start, end), faces = ports.radii, ports.inlet, ports.design.port_faces
    for land in (start, np.pi - end):
        yield faces * (outer - inner) / (outer + inner) / land, faces * (outer - inner)
    yield np.abs(2 * np.pi / np.log(inner / np.where(bore > 0, bore / 2, 1))), np.pi * bore
    yield np.abs(np.pi / np.log(np.where(rim > 0, rim / 2, 1) / outer)), np.pi * outer * (rim > 0)


def leakage(cycle: LoadCycle, ports: Ports, bore: Real, rim: Real) -> Real:
    """Return the leakage in mm³ a minute. It is viscous, but no gap passes more than a free jet of its area."""
    design, state = cycle.design, cycle.full_load
    viscosity = 1e-12 * design.conditions.viscosity * design.conditions.density  # MPa·s
    jet = 1e6 * np.sqrt(2 * design.pressure / design.conditions.density)  # mm/s

    def flow(conductance: Real, area: Real) -> Real:
        return np.minimum(design.pressure / viscosity * conductance, jet * area)

    gap, width = np.maximum(-state.squeeze, 0), design.face_width
    sealing = sum(np.arange(gap.shape[-1]) == pin for pin in cycle.seals)
    # This is Reynolds' flow between two cylinders.
    tips = flow(2 * width / (9 * np.pi) * gap**2.5 * np.sqrt(state.gaps.curvature / 2), width * gap)
    height = design.axial_clearance / 2
    faces = sum(flow(height**3 / 12 * shape, height * least) for shape, least in _face_paths(ports, bore, rim))
    leak: Real = 60 * (np.mean(total(np.asarray(sealing * tips)), axis=-2, keepdims=True) + faces)
    return leak
