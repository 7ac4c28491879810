"""A trochoid pair's sizes, clearances and operating conditions. Lengths are in mm, and NaN means absent."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.gears.trochoid.curves import Trochoid
from gearwright.gears.trochoid.hydraulics import area_swing
from gearwright.numerics.arrays import Flag, Real, shape_of
from gearwright.numerics.solvers import find_least

__all__ = ["OperatingConditions", "TrochoidDesign"]


@dataclass(frozen=True, eq=False)
class OperatingConditions:
    """What a pair is used for, its load as given, and a pump's fluid."""

    use: str  # "reducer", "pump" or "motor"
    torque: Real  # N·mm
    pressure: Real  # MPa
    speed: Real  # rpm
    application_factor: Real
    friction: Real
    viscosity: Real  # mm²/s
    density: Real  # kg/m³
    suction_head: Real  # MPa


@dataclass(frozen=True, eq=False)
class TrochoidDesign:
    """A trochoid wheel with its mate, which is a set of pins or the wheel's envelope."""

    nominal: Trochoid  # without clearance; it gives the mate
    envelope: bool
    scale_factor: Real  # that was applied to reach a standard roller
    carrier: str  # "none", "integral" or "pockets"
    carrier_diameter: Real  # NaN chooses a suitable one
    face_width: Real  # over which both wheels carry, on each disc
    contact_modulus: Real  # E*, in MPa
    conditions: OperatingConditions
    clearance: Real
    radial_clearance: Real
    axial_clearance: Real
    fillet_radius: Real
    discs: Real
    pin_tolerance: Real
    disc_gap: Real = 0.0
    seat_clearance: Real = 0.0  # on the diameter
    port_faces: Real = 1
    one_ring: int | None = None  # for a quick estimate with pin errors: the random ring that stands for all

    @cached_property
    def wheel(self) -> Trochoid:
        """The curve of the trochoid wheel as it is cut, with its clearances."""
        return self.nominal.with_clearance(self.clearance, self.radial_clearance)

    @cached_property
    def is_valid(self) -> Flag:
        """Whether the nominal profile is a smooth curve. If not, contacts, flow and loads mean nothing."""
        return self.nominal.is_smooth & (self.nominal.root_radius > 0)

    @cached_property
    def displaced_area(self) -> Real:
        """The displacement for each mm of face width, in mm²."""
        return self.teeth[0] * area_swing(self.nominal)

    @cached_property
    def displacement(self) -> Real:
        """The volume in mm³ that one turn of wheel 1 delivers, with both axes fixed."""
        return self.displaced_area * self.face_width

    @property
    def _motor_torque(self) -> Real:
        """A motor's torque in N·mm for each MPa of pressure."""
        return self.teeth[1] * self.displacement / (2 * np.pi)

    @cached_property
    def torque(self) -> Real:
        """The torque on all discs together, in N·mm. A motor's may follow from its pressure."""
        derived = self.conditions.use == "motor" and np.isnan(self.conditions.torque).all()
        return self.conditions.pressure * self._motor_torque if derived else self.conditions.torque

    @cached_property
    def pressure(self) -> Real:
        """The pressure between the ports, in MPa. A motor's may follow from its torque."""
        derived = self.conditions.use == "motor" and np.isnan(self.conditions.pressure).all()
        return self.conditions.torque / self._motor_torque if derived else self.conditions.pressure

    @property
    def is_loaded(self) -> bool:
        """Whether the load and the face width are known, which the sharing of the load needs."""
        load = (
            self.conditions.pressure
            if self.conditions.use == "pump"
            else np.fmax(self.conditions.torque, self.conditions.pressure)
        )
        return not np.isnan(load * self.face_width).all()

    def stack_width(self, each: Real) -> Real:
        """Return the width of all discs with the gaps between them, if each disc has this width."""
        return self.discs * (each + self.disc_gap) - self.disc_gap

    @property
    def wheel_name(self) -> str:
        """The name of the trochoid wheel. Wheel 1 is always the inner one."""
        return "wheel_1" if self.nominal.side > 0 else "wheel_2"

    @property
    def mate_name(self) -> str:
        """The name of the wheel that the pins or the envelope make."""
        return "wheel_2" if self.nominal.side > 0 else "wheel_1"

    def inner_and_outer(self, of_wheel: Real, of_mate: Real) -> tuple[Real, Real]:
        """Put a value of the trochoid wheel and one of its mate in the order of wheels 1 and 2."""
        return (of_wheel, of_mate) if self.nominal.side > 0 else (of_mate, of_wheel)

    @property
    def teeth(self) -> tuple[Real, Real]:
        fewer = np.minimum(self.nominal.pins, self.nominal.lobes)
        return fewer, fewer + 1

    @property
    def outer_axis(self) -> Real:
        """The x of the outer wheel's axis, seen from the pins' axis with the pitch point on +x."""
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
    def least_reach(self) -> Real:
        """The distance that wheel 1 reaches past wheel 2's tip circle at worst, which is with a gap facing the mesh.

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
        """The least cosine between a contact normal and its pin's radius. It occurs where the arm is longest."""
        return np.sqrt(np.maximum(1 - self.nominal.shortening**2, 0))

    @property
    def least_gap(self) -> Real:
        """The least gap between the wheels in their ideal position, to first order in the clearances."""
        return self.clearance + np.minimum(self.radial_clearance, self.radial_clearance * self._least_cosine)

    @cached_property
    def backlash(self) -> Real:
        """The backlash on the working circles, to first order: twice the least ratio of gap to leverage."""
        opposed = (self.clearance > 0) & (self.radial_clearance < 0)
        cosine = np.where(opposed, -self.radial_clearance / np.where(opposed, self.clearance, 1), 0)
        cosine = np.maximum(np.minimum(cosine, 1 - 1e-12), self._least_cosine)
        gap = self.clearance + self.radial_clearance * cosine
        play: Real = 2 * self.nominal.shortening * gap / np.sqrt(1 - cosine**2)
        return play
