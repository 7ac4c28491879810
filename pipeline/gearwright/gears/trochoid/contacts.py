"""Finds where the wheels touch, seen from the pins. The orbit angle is the bearing of the pitch point."""

from typing import NamedTuple

import numpy as np

from gearwright.gears.trochoid.curves import Trochoid
from gearwright.numerics.arrays import Indices, Points, Real, Reals
from gearwright.numerics.meter import spend

__all__ = ["Contacts", "first_contacts", "mean_second_contacts", "second_contact_orbit", "second_contacts"]


class Contacts(NamedTuple):
    """The contacts at several orbit angles. Each array has one entry for each contact."""

    step: Indices  # index of its orbit angle
    point: Points
    normal: Reals  # outward, as an angle
    relative_curvature: Reals
    phase: Reals  # of the trochoid wheel's own point: 0 in a root, ±π on a tip


def first_contacts(shape: Trochoid, orbit: Reals) -> Contacts:
    """Return the contact on each pin, or on that pin's arc of the envelope."""
    step, pin = np.divmod(np.arange(len(orbit) * int(shape.pins)), int(shape.pins))
    bearing = 2 * np.pi * pin / shape.pins
    center = shape.circle_radius * np.exp(1j * bearing)
    normal = np.angle(center - shape.eccentricity * shape.pins * np.exp(1j * orbit[step]))
    curvature = 1 / shape.pin_radius + shape.side * shape.profile_curvature(bearing - orbit[step])
    point = center - shape.side * shape.pin_radius * np.exp(1j * normal)
    return Contacts(step, point, normal, np.asarray(curvature), bearing - orbit[step])


def second_contact_orbit(shape: Trochoid, u: Real) -> Real:
    """Return the orbit angle at which the point u of the envelope's flank touches the trochoid wheel."""
    return shape.flank_normal(u) + shape.side * (np.pi / 2 - u)


def _turning_point(shape: Trochoid) -> Real:
    """Return the u past which the second contact runs backwards, or π/2 if it never does."""
    k, rate = shape.shortening, 1 - 2 * shape.side / shape.pins
    return np.arcsin(np.sqrt(np.where(k > rate, rate**2 * (1 - k**2) / (k**2 * (1 - rate**2)), 1)))


def mean_second_contacts(shape: Trochoid) -> Real:
    """Return the mean number of second contacts: the orbit angle's total variation along a flank, in pitches.

    >>> round(float(mean_second_contacts(Trochoid(-1, 6, 40.0, 6.0, 4.0))), 2)
    2.77
    """
    start, turn, middle = (second_contact_orbit(shape, u) for u in (0.0, _turning_point(shape), np.pi / 2))
    contacts: Real = (np.abs(turn - start) + np.abs(middle - turn)) * shape.pins / np.pi
    return contacts


def second_contacts(shape: Trochoid, orbit: Reals) -> Contacts:
    """Return the contacts on the envelope's flanks, between the arcs of the pins."""
    turn, pitch = float(_turning_point(shape)), 2 * np.pi / shape.pins
    steps, flanks, places = [], [], []
    spend(0, 600 + 3 * len(orbit))
    for low, high in ((0, turn), (turn, np.pi - turn), (np.pi - turn, np.pi)):
        u = np.linspace(low, high, 400)
        angle = np.asarray(second_contact_orbit(shape, u))
        if angle[0] > angle[-1]:
            u, angle = u[::-1], angle[::-1]
        flank = np.arange(np.floor((orbit.min() - angle[-1]) / pitch), np.ceil((orbit.max() - angle[0]) / pitch) + 1)
        wanted = orbit[:, None] - flank * pitch
        step, column = np.nonzero((wanted >= angle[0]) & (wanted < angle[-1]))
        steps.append(step)
        flanks.append(flank[column] * pitch)
        places.append(np.interp(wanted[step, column], angle, u))
    step, bearing, u = np.concatenate(steps), np.concatenate(flanks), np.concatenate(places)
    point, normal = shape.flank(u) * np.exp(1j * bearing), shape.flank_normal(u) + bearing
    # The distance of the pin-centre path from the trochoid wheel's axis tells which of its points touches.
    r, e = shape.circle_radius, shape.eccentricity
    path = point + shape.side * (shape.pin_radius * np.exp(1j * normal) - e * np.exp(1j * orbit[step]))
    phase = np.arccos(np.clip((r**2 + e**2 - abs(path) ** 2) / (2 * shape.side * r * e), -1, 1))
    curvature = shape.side * (shape.profile_curvature(phase) - shape.flank_curvature(u))
    return Contacts(step, point, normal, np.maximum(curvature, 0), phase)
