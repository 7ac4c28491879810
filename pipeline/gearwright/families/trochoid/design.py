"""From a trochoid pair's keys to its sizes: synthesis, standard rollers and clearance."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gearwright.families.shared.load import Load
from gearwright.families.trochoid.curves import Trochoid
from gearwright.families.trochoid.hydraulics import area_swing
from gearwright.families.trochoid.loaded.duty import Duty
from gearwright.model.keys import both, number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, shape_of
from gearwright.numerics.solvers import find_least
from gearwright.standards.sizes import ROLLERS

__all__ = ["Design"]

# `eccentricity: max` stays this far below the sharpening limit.
_SHARPENING_MARGIN = 0.01


class SizeKey(NamedTuple):
    """The key by which a circle's size was typed. Advice must use the same."""

    key: str
    radii: int  # in one of its values


def _radius(keys: Keys, stem: str) -> tuple[SizeKey, Real]:
    typed = SizeKey(f"{stem}_diameter", 2) if keys.get(f"{stem}_radius") is None else SizeKey(f"{stem}_radius", 1)
    return typed, number(keys[typed.key]) / typed.radii


def _modified(nominal: Trochoid, clearance: Real, radial_clearance: Real) -> Trochoid:
    """A thicker pin, on a circle moved towards the wheel, takes more steel off it."""
    radius = nominal.circle_radius - nominal.side * radial_clearance
    return replace(nominal, circle_radius=radius, pin_radius=nominal.pin_radius + clearance)


def _nearest(sizes: Any, wanted: Real) -> Real:
    """The nearest size; the smaller of two that are equally near."""
    sizes = np.sort(np.asarray(sizes, dtype=float))
    nearest: Real = sizes[np.searchsorted((sizes[:-1] + sizes[1:]) / 2, wanted)]
    return nearest


@dataclass(frozen=True, eq=False)
class Design:
    nominal: Trochoid  # gives the pins, or the envelope
    envelope: bool
    scale_factor: Real
    clearance: Real
    radial_clearance: Real
    carrier: str
    carrier_diameter: Real  # NaN for a suitable one
    fillet_radius: Real
    speed: Real
    load: Load
    duty: Duty
    sharpest: bool  # eccentricity: max
    pin_key: SizeKey
    circle_key: SizeKey

    @classmethod
    def of(cls, keys: Keys) -> "Design":
        side = 1 if keys["type"] == "epicycloid" else -1
        pins = number(both(keys["teeth"])[0]) + (side > 0)
        (circle, circle_radius), (pin, pin_radius) = _radius(keys, "pin_circle"), _radius(keys, "pin")
        if isinstance(keys[pin.key], str):
            pin_radius = circle_radius * np.sin(np.pi / pins)
        elif isinstance(keys[circle.key], str):
            circle_radius = pin_radius / np.sin(np.pi / pins)
        scale: Real = 1.0
        if stock := keys["standard_rollers"]:
            scale = _nearest(ROLLERS if stock is True else stock, 2 * pin_radius) / (2 * pin_radius)
        nominal = Trochoid(side, pins, circle_radius * scale, pin_radius * scale, number(keys["eccentricity"]) * scale)
        clearances = number(keys["clearance"]), number(keys["radial_clearance"])
        if sharpest := isinstance(keys["eccentricity"], str):
            sharp = np.minimum(nominal.max_eccentricity, _modified(nominal, *clearances).max_eccentricity)
            # Source C's own bound keeps K clear of 1, where the roots would become cusps.
            largest = np.minimum((1 - _SHARPENING_MARGIN) * sharp, nominal.circle_radius / (pins + 1))
            nominal = replace(nominal, eccentricity=largest)
        return cls(
            nominal,
            keys["mate"] == "envelope",
            scale,
            *clearances,
            carrier=keys["carrier"],
            carrier_diameter=number(keys.get("carrier_diameter")),
            fillet_radius=np.nan_to_num(number(keys.get("fillet_radius"))),
            speed=number(keys.get("speed")),
            load=Load.of(keys),
            duty=Duty.of(keys),
            sharpest=sharpest,
            pin_key=pin,
            circle_key=circle,
        )

    @cached_property
    def wheel(self) -> Trochoid:
        """Gives the trochoid wheel as it is cut."""
        return _modified(self.nominal, self.clearance, self.radial_clearance)

    @cached_property
    def displacement(self) -> Real:
        """In mm³ a turn of wheel 1, with both axes fixed."""
        return self.teeth[0] * area_swing(self.nominal) * self.load.face_width

    @property
    def _motor_torque(self) -> Real:
        """For each MPa."""
        return self.teeth[1] * self.displacement / (2 * np.pi)

    @cached_property
    def torque(self) -> Real:
        """In N·mm, of all discs. A motor's may follow from its pressure, and its pressure from this."""
        derived = self.duty.use == "motor" and np.isnan(self.load.torque).all()
        return self.duty.pressure * self._motor_torque if derived else self.load.torque

    @cached_property
    def pressure(self) -> Real:
        derived = self.duty.use == "motor" and np.isnan(self.duty.pressure).all()
        return self.load.torque / self._motor_torque if derived else self.duty.pressure

    @property
    def is_loaded(self) -> bool:
        """Whether the keys give all that the sharing of the load needs."""
        load = self.duty.pressure if self.duty.use == "pump" else np.fmax(self.load.torque, self.duty.pressure)
        return not np.isnan(load * self.load.face_width).all()

    def typed_pin(self, radius: Real) -> Real:
        """The value of ``pin_key`` that gives pins of this radius."""
        return self.pin_key.radii * radius / self.scale_factor

    @property
    def wheel_number(self) -> int:
        """Of the trochoid wheel; the pins or the envelope have the other."""
        return 1 if self.nominal.side > 0 else 2

    @property
    def teeth(self) -> tuple[Real, Real]:
        fewer = np.minimum(self.nominal.pins, self.nominal.lobes)
        return fewer, fewer + 1

    @property
    def outer_axis(self) -> Real:
        """Seen from that of the pins, with the pitch point on +x. The inner wheel's is one eccentricity further."""
        return -self.nominal.eccentricity * (self.nominal.side < 0)

    @property
    def has_clearance(self) -> bool:
        return bool(np.any(self.clearance) or np.any(self.radial_clearance))

    @property
    def pin_seats_in_root(self) -> bool:
        """Whether a pin of the nominal size reaches the bottom of a root, and stands out past the tips."""
        wheel, radius = self.wheel, self.nominal.pin_radius
        return bool(radius > wheel.eccentricity and -wheel.side * wheel.profile_curvature(0.0) * radius <= 1)

    @property
    def engaged_share(self) -> Real:
        """Of the lobes' depth 2e, what the clearances leave in mesh."""
        return 1 - (self.clearance + self.radial_clearance) / (2 * self.nominal.eccentricity)

    @property
    def least_reach(self) -> Real:
        """How far wheel 1 reaches past the circle of wheel 2's tips, with a gap facing the mesh: the worst position.

        Wheel 2 can spin round a wheel 1 that stays inside that circle.
        """
        pins, wheel = self.nominal, self.wheel
        if pins.side < 0:
            center = pins.circle_radius * np.exp(1j * np.pi / pins.pins)
            return abs(center + pins.eccentricity) + pins.pin_radius - wheel.tip_radius
        # The profile is furthest from any point where the pin-centre path is.
        nearness = find_least(
            lambda t: -np.abs(wheel.path(t) + wheel.eccentricity), 0.0, np.pi / wheel.lobes, shape_of(wheel)
        )
        return -nearness - wheel.pin_radius - pins.pin_tip_radius

    @cached_property
    def _least_cosine(self) -> Real:
        """Between a contact normal and its pin's radius: 1 at tips and roots, least where the arm is longest."""
        return np.sqrt(np.maximum(1 - self.nominal.shortening**2, 0))

    @property
    def least_gap(self) -> Real:
        """Between the wheels in their ideal position, to first order in the clearances."""
        return self.clearance + np.minimum(self.radial_clearance, self.radial_clearance * self._least_cosine)

    @cached_property
    def backlash(self) -> Real:
        """On the working circles, to first order: twice the least gap per leverage."""
        opposed = (self.clearance > 0) & (self.radial_clearance < 0)
        cosine = np.where(opposed, -self.radial_clearance / np.where(opposed, self.clearance, 1), 0)
        cosine = np.maximum(np.minimum(cosine, 1 - 1e-12), self._least_cosine)
        gap = self.clearance + self.radial_clearance * cosine
        play: Real = 2 * self.nominal.shortening * gap / np.sqrt(1 - cosine**2)
        return play
