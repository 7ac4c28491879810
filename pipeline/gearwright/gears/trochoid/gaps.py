"""The gap at each place where the wheels can touch.

The frame is that of the pins, turned so that the pitch point is on +x. The last two axes of an array are the
positions and the contacts; a design's own arrays come before them. All its candidates have as many pins and discs.
"""

from typing import NamedTuple

import numpy as np

from gearwright.gears.trochoid.contacts import second_contacts
from gearwright.gears.trochoid.curves import Trochoid
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.numerics.arrays import Flag, Point, Points, Real, Reals, shape_of, take
from gearwright.numerics.meter import spend

__all__ = ["Gaps", "common_count", "ideal_gaps", "pin_phases", "true_gaps", "with_pin_errors"]

# Newton's method finds the foot of a perpendicular in these steps, from the point that touches without clearance.
_FOOT_STEPS = 3
# With a wide clearance, a pin can stand so far from a tight root that a full step would land on another lobe. Steps
# are therefore bounded, and go on while they are long. Both lengths are in radians of the epicycle.
_LONGEST_STEP, _SHORT_STEP, _MOST_FOOT_STEPS = 0.8, 0.2, 10
# A place in the array that holds no contact gets this gap, in mm.
_NO_CONTACT = 1e6


class Gaps(NamedTuple):
    """The possible contacts. A wind-up θ and a shift u along the eccentricity compress each by θ arm + u Re n − gap."""

    arm: Reals  # about the trochoid wheel's axis
    gap: Reals
    normal: Points  # outward
    reach: Reals  # from the pitch point
    curvature: Reals  # relative
    disc: Reals

    def squeeze(self, wind_up: Real, shift: Real = 0.0) -> Reals:
        """Return how far each contact is compressed. It is negative where a gap stays open."""
        squeeze: Reals = wind_up * self.arm + shift * self.normal.real - self.gap
        return squeeze


def common_count(values: Real) -> int:
    """Return a whole number that all candidates share, such as their number of pins."""
    return int(np.ravel(values)[0])


def _disc_orbits(design: TrochoidDesign, orbit: Reals) -> Reals:
    """Return the orbit angles, with a row for each position and a column for each disc."""
    discs = common_count(design.discs)
    return orbit[:, None] + 2 * np.pi * np.arange(discs) / discs


def pin_phases(design: TrochoidDesign, orbit: Reals) -> Reals:
    """Return the phases of the first contacts: every pin against each disc in turn."""
    pins = common_count(design.nominal.pins)
    return (2 * np.pi * np.arange(pins) / pins - _disc_orbits(design, orbit)[:, :, None]).reshape(len(orbit), -1)


def _first_order(design: TrochoidDesign, phase: Reals) -> Reals:
    shape = design.nominal
    gap = design.clearance + design.radial_clearance * (1 - shape.shortening * np.cos(phase)) / shape.stretch(phase)
    return np.asarray(gap)


def _second_contacts(design: TrochoidDesign, orbit: Reals) -> list[Reals]:
    """Return the second contacts' normal, reach, curvature, phase and disc. Unused places hold NaN."""
    shape, orbits = shape_of(design.nominal), _disc_orbits(design, orbit)
    tables = []
    for index in np.ndindex(shape):
        one: Trochoid = take(design.nominal, index, shape)
        found = second_contacts(one, orbits.ravel())
        order = np.argsort(found.step, kind="stable")
        position, disc = np.divmod(found.step[order], orbits.shape[1])
        angle = orbits.ravel()[found.step[order]]
        reach = abs(found.point[order] - one.eccentricity * one.pins * np.exp(1j * angle))
        place = np.arange(len(position)) - np.searchsorted(position, position)
        values = found.normal[order] - angle, reach, found.relative_curvature[order], found.phase[order], disc
        tables.append((position, place, values))
    most = max(int(place.max(initial=0)) for _, place, _ in tables) + 1
    dense = np.full((5, len(tables), len(orbit), most), np.nan)
    for row, (position, place, values) in enumerate(tables):
        dense[:, row, position, place] = values
    return list(dense)


def _side_by_side(first: Gaps, second: Gaps) -> Gaps:
    leading = np.broadcast_shapes(*(np.shape(values)[:-1] for values in (*first, *second)))
    return Gaps._make(
        np.concatenate([np.broadcast_to(each, (*leading, np.shape(each)[-1])) for each in both], axis=-1)
        for both in zip(first, second, strict=True)
    )


def ideal_gaps(design: TrochoidDesign, orbit: Reals) -> Gaps:
    """Return the gaps to first order in the clearances: the first contacts, then an envelope's second ones."""
    shape, phase = design.nominal, pin_phases(design, orbit)
    lever, stretch = shape.eccentricity * shape.lobes, shape.stretch(phase)
    normal = np.asarray((np.exp(1j * phase) - shape.shortening) / stretch)
    first = Gaps(
        lever * normal.imag,
        _first_order(design, phase),
        normal,
        np.asarray(shape.circle_radius * stretch - shape.side * shape.pin_radius),
        np.asarray(1 / shape.pin_radius + shape.side * design.wheel.profile_curvature(phase)),
        np.arange(phase.shape[1]) // common_count(shape.pins) + 0.0,
    )
    if not design.envelope:
        return first
    angle, reach, curvature, own_phase, disc = _second_contacts(design, orbit)
    gap, normal = np.nan_to_num(_first_order(design, own_phase), nan=_NO_CONTACT), np.nan_to_num(np.exp(1j * angle))
    return _side_by_side(first, Gaps(lever * normal.imag, gap, normal, *map(np.nan_to_num, (reach, curvature, disc))))


def _turn_by_about(angle: Reals) -> Points:
    """Return a number of length exactly 1, whose angle is this one but for a twelfth of its cube."""
    scale, turn = 1 / (1 + angle**2 / 4), np.empty(angle.shape, dtype=complex)
    turn.real, turn.imag = 2 * scale - 1, angle * scale
    return turn


def _power(base: Points, exponent: int) -> Points:
    """Raise to a power by squaring whole arrays, which is faster than NumPy's own method."""
    result = base.copy()
    for bit in f"{exponent:b}"[1:]:
        np.multiply(result, result, out=result)
        if bit == "1":
            np.multiply(result, base, out=result)
    return result


def true_gaps(design: TrochoidDesign, phase: Reals, ideal: Gaps, wind_up: Real, shift: Real) -> Gaps:
    """Make the first contacts' gaps exact at this wind-up and shift, from each pin's centre to the wheel's path.

    Second contacts stay as they are. They nearly conform, so the point of a least gap is ill defined.
    """
    wheel = design.wheel
    side, pins, e = wheel.side, wheel.pins, wheel.eccentricity
    # In this frame the path is R exp(it) − s e exp(i(sNt − zφ)), for a pin at the phase φ, and its own point is t = φ.
    # Its two terms are carried along as unit vectors, since sines would take most of a search's time.
    turn, radius, k = np.exp(1j * side * wind_up), wheel.circle_radius, wheel.shortening
    circle: Point = np.exp(1j * phase)
    epicycle: Point = 1 + 0j
    center = (design.nominal.circle_radius * circle - side * (e + shift)) * turn.conj()
    target = center * (1 / radius)
    far: Flag = True
    for number in range(_MOST_FOOT_STEPS):
        away, outward = target + side * e / radius * epicycle - circle, circle - k * epicycle
        speed = outward.real**2 + outward.imag**2
        # In a tight root, the bare method can make for the farthest point.
        slope = np.maximum(speed + (away * np.conj(circle - side * pins * k * epicycle)).real, speed / 4)
        angle = np.clip((away * np.conj(outward)).imag / slope, -_LONGEST_STEP / pins, _LONGEST_STEP / pins) * far
        step = _turn_by_about(angle)
        circle, epicycle = circle * step, epicycle * _power(step if side > 0 else step.conj(), common_count(pins))
        if number + 1 >= _FOOT_STEPS and not np.any(far := np.abs(angle) * pins > _SHORT_STEP):
            break
    outward = circle - k * epicycle
    stretch = np.sqrt(outward.real**2 + outward.imag**2)
    normal = outward * (1 / stretch)
    squeeze = -design.clearance - side * ((center - radius * circle + side * e * epicycle) * normal.conj()).real
    arm, normal = (center.conj() * normal).imag, normal * turn
    curvature = 1 / design.nominal.pin_radius + side * wheel.curvature_at((circle * np.conj(epicycle)).real, stretch)
    spend(400, 0.4 * squeeze.size)
    count = phase.shape[1]
    gap = wind_up * arm + shift * normal.real - squeeze
    first = Gaps(arm, gap, normal, ideal.reach[..., :count], np.asarray(curvature), ideal.disc[..., :count])
    return _side_by_side(first, Gaps._make(values[..., count:] for values in ideal)) if design.envelope else first


def with_pin_errors(design: TrochoidDesign, orbit: Reals, gaps: Gaps, rings: int) -> Gaps:
    """Add a first axis of rings whose pins stand at random within the tolerance. Every run draws the same."""
    pins, discs = common_count(design.nominal.pins), common_count(design.discs)
    area, bearing = np.random.default_rng(0).random((2, rings, 1, 1, pins))
    errors = np.tile(np.sqrt(area) * np.exp(2j * np.pi * bearing), discs)
    if (ring := design.one_ring) is not None:
        errors = errors[ring : ring + 1]
    seen = errors * np.exp(-1j * np.repeat(_disc_orbits(design, orbit), pins, axis=1))
    return gaps._replace(gap=gaps.gap + design.nominal.side * design.pin_tolerance * (seen * gaps.normal.conj()).real)
