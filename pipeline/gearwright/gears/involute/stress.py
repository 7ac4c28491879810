"""The nominal Hertz stress along the path of contact, for rigid teeth that share the load evenly."""

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.numerics.arrays import Real, Reals, shape_of, steps
from gearwright.standards.hertz import hertz_stress

__all__ = ["normal_force", "path_samples", "peak_stress", "stress_at"]


def normal_force(mesh: InvoluteMesh, torque: Real) -> Real:
    """Return the force on the flanks in N, from the first wheel's torque in N·m."""
    return 1000 * torque / (mesh.first.profile.base_radius * np.cos(mesh.rack.base_helix))


def _teeth_sharing(mesh: InvoluteMesh, position: Real) -> Real:
    """Return the least length of contact, in face widths, while a line of contact covers this position, in pitches.

    The field of contact is the path, ε pitches long, by the face. Lines of contact cross it one pitch apart, each
    slanting over `overlap` pitches. Folded onto one pitch, the field is `whole` deep, and one more along `extra`:

        | /    /    / |      ######.....   whole + 1 lines, then whole lines
        |/    /    /  |      0   extra  1
        0      ε

    The length in contact is that depth, averaged over one line's slant. It is least with the slant centred on
    `leanest`; a line that must also cover the position stands at least `away` from there.
    """
    # At the very ends of the path, the neighbouring pair is still in contact.
    position = np.clip(position, 1e-6, mesh.contact_ratio - 1e-6)
    whole, extra = np.divmod(mesh.contact_ratio, 1)
    # A spur pair is the limit of a very slight helix.
    overlap = np.maximum(mesh.overlap_ratio, 1e-7)

    def covered(upto: Real) -> Real:
        area: Real = whole * upto + np.floor(upto) * extra + np.minimum(upto % 1, extra)
        return area

    leanest = (extra + 1 + np.floor(overlap)) / 2
    away = np.maximum(abs((position - leanest + 0.5) % 1 - 0.5) - overlap / 2, 0)
    sharing = (covered(leanest + away + overlap / 2) - covered(leanest + away - overlap / 2)) / overlap
    return np.where(sharing > 1e-3, sharing, np.nan)


def stress_at(mesh: InvoluteMesh, torque: Real, roll: Real) -> Real:
    """Return the Hertz stress at a place on the line of action, in MPa."""
    rack = mesh.rack
    slant = np.cos(rack.base_helix)
    length = mesh.face_width / slant * _teeth_sharing(mesh, (roll - mesh.start) / rack.base_pitch)
    curvature = (1 / roll + mesh.inverse_ratio / mesh.mate_speed(roll)) * slant
    return hertz_stress(normal_force(mesh, torque) / length, curvature, mesh.contact_modulus)


def path_samples(mesh: InvoluteMesh, torque: Real, count: int) -> Reals:
    """Return rolls along the path of contact, with those at which the number of teeth that carry changes."""
    pitch, overlap = mesh.rack.base_pitch, np.nan_to_num(mesh.overlap_ratio)
    shape, extra = shape_of(mesh, torque), mesh.contact_ratio % 1
    # The lines of contact of a helical pair carry the lean stretch on, to either side.
    spread = np.clip(overlap - (1 - extra), 0, 1)
    kinks = [mesh.start + pitch * (extra + 1e-6 - spread), mesh.start + pitch * (1 - 1e-6 + spread)]
    kinks += [mesh.start + mesh.end - kink for kink in kinks]
    inside = [np.broadcast_to(np.minimum(np.maximum(kink, mesh.start), mesh.end), (1, *shape)) for kink in kinks]
    return np.sort(np.concatenate([steps(mesh.start, mesh.end, count, shape), *inside]), axis=0)


def peak_stress(mesh: InvoluteMesh, torque: Real) -> Real:
    stress: Real = np.fmax.reduce(stress_at(mesh, torque, path_samples(mesh, torque, 17)), axis=0)
    return stress
