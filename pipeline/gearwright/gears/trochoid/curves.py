"""The trochoid, its equidistant and their envelope (sources B, C and D in docs/theory.md). Points are complex."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearwright.numerics.arrays import Flag, Point, Real

__all__ = ["Trochoid"]


@dataclass(frozen=True, eq=False)
class Trochoid:
    """A trochoid and its generating pins. A phase is the angle at the pins' axis from the pitch point to a pin."""

    side: int  # +1 epicycloid, −1 hypocycloid
    pins: Real
    circle_radius: Real
    pin_radius: Real
    eccentricity: Real

    @cached_property
    def lobes(self) -> Real:
        return self.pins - self.side

    @cached_property
    def shortening(self) -> Real:
        """The shortening factor K = eN/R. The path loops from K = 1."""
        return self.eccentricity * self.pins / self.circle_radius

    @property
    def tip_radius(self) -> Real:
        return self.circle_radius + self.side * (self.eccentricity - self.pin_radius)

    @property
    def root_radius(self) -> Real:
        return self.circle_radius - self.side * (self.eccentricity + self.pin_radius)

    @property
    def pin_tip_radius(self) -> Real:
        return self.circle_radius - self.side * self.pin_radius

    @property
    def swept_radius(self) -> Real:
        """The distance from the pins' axis that the trochoid wheel's tips reach."""
        return self.tip_radius + self.side * self.eccentricity

    @property
    def pin_pitch(self) -> Real:
        """The distance between the centres of neighbouring pins."""
        return 2 * self.circle_radius * np.sin(np.pi / self.pins)

    @property
    def is_smooth(self) -> Flag:
        """Whether neither the path nor the profile loops."""
        return (self.shortening < 1) & (self.pin_radius < self.min_curvature_radius)

    def with_clearance(self, equidistant: Real, radial: Real) -> "Trochoid":
        """Return the curve of a thicker pin on a circle moved towards the wheel. Both take material off the wheel."""
        radius = self.circle_radius - self.side * radial
        return replace(self, circle_radius=radius, pin_radius=self.pin_radius + equidistant)

    def stretch(self, phase: Real) -> Real:
        """Return S, the distance from the pitch point to a pin, in pin-circle radii."""
        k = self.shortening
        distance: Real = np.sqrt((1 - k) ** 2 + 4 * k * np.sin(phase / 2) ** 2)
        return distance

    def contact(self, phase: Real) -> Point:
        """Return where a pin touches the trochoid wheel, seen from the pins' axis with the pitch point on +x."""
        center = np.exp(1j * phase)
        point: Point = self.circle_radius * center - self.side * self.pin_radius * (
            center - self.shortening
        ) / self.stretch(phase)
        return point

    def path(self, t: Real) -> Point:
        """Return the path of a pin's centre, seen from the trochoid wheel: B's epitrochoid, or C's hypotrochoid.

        t is the pin's bearing in radians. On +x it stands one eccentricity off its circle:

        >>> complex(Trochoid(1, 12, 90.0, 7.0, 4.0).path(0.0))
        (86+0j)
        """
        return self.circle_radius * np.exp(1j * t) - self.side * self.eccentricity * np.exp(
            1j * self.side * self.pins * t
        )

    def profile(self, t: Real) -> Point:
        """Return the trochoid wheel's outline, with a root on +x. It is the path's equidistant (B, C)."""
        normal = np.exp(1j * t) - self.shortening * np.exp(1j * self.side * self.pins * t)
        return self.path(t) - self.side * self.pin_radius * normal / abs(normal)

    def orbiting(self, t: Real, orbit: Real) -> Point:
        """Return the profile as seen from the pins, with the pitch point at this orbit angle."""
        turn = -self.side * orbit / self.lobes
        point: Point = self.profile(t) * np.exp(1j * turn) + self.side * self.eccentricity * np.exp(1j * orbit)
        return point

    def pressure_angle(self, phase: Real) -> Real:
        """Return the angle in radians from the profile's normal to its point's motion about the wheel's axis (B).

        The normal passes through the pitch point, which gives its moment arm.
        """
        arm = self.eccentricity * self.lobes * np.abs(np.sin(phase)) / self.stretch(phase)
        angle: Real = np.arccos(np.minimum(arm / np.abs(self.profile(phase / self.lobes)), 1))
        return angle

    def _path_curvature(self, cosine: Real, stretch: Real) -> Real:
        k, n = self.shortening, self.side * self.pins
        return (1 + n * k**2 - k * (1 + n) * cosine) / (self.circle_radius * stretch**2 * stretch)

    def path_curvature(self, phase: Real) -> Real:
        """Return the path's curvature in 1/mm, for K < 1. It is positive where it bends round the wheel's axis."""
        return self._path_curvature(np.cos(phase), self.stretch(phase))

    def curvature_at(self, cosine: Real, stretch: Real) -> Real:
        """Return the profile's curvature in 1/mm, from the cosine of the phase and the stretch there."""
        curvature = self._path_curvature(cosine, stretch)
        return curvature / (1 - self.side * self.pin_radius * curvature)

    def profile_curvature(self, phase: Real) -> Real:
        return self.curvature_at(np.cos(phase), self.stretch(phase))

    @cached_property
    def _flank_bound(self) -> Real:
        """The K above which the path bends hardest on a flank. Below it, it does so at the tip."""
        return (self.pins - 2 * self.side) / (2 * self.pins - self.side)

    @cached_property
    def _flank_factor(self) -> Real:
        return 27 * self.lobes / (self.pins + self.side) ** 3

    @cached_property
    def min_curvature_radius(self) -> Real:
        """The path's least radius ρ_min where it bends towards the profile: infinite if nowhere, 0 once it loops.

        >>> round(float(Trochoid(1, 12, 90.0, 7.0, 4.0).min_curvature_radius), 3)
        27.992
        """
        k = self.shortening
        on_flank = np.sqrt(self._flank_factor * np.maximum(1 - k**2, 0))
        bending = k * self.pins + self.side
        at_tip = np.where(bending > 0, (1 + k) ** 2 / np.where(bending > 0, bending, 1), np.inf)
        return self.circle_radius * np.where(k >= self._flank_bound, on_flank, at_tip)[()]

    @cached_property
    def max_eccentricity(self) -> Real:
        """The eccentricity at which the path's least radius of curvature equals the pin's radius (C's limit).

        >>> round(float(Trochoid(1, 11, 40.0, 5.875, 1.0).max_eccentricity), 3)
        3.376
        """
        size = self.pin_radius / self.circle_radius
        on_flank = np.sqrt(np.maximum(1 - size**2 / self._flank_factor, 0))
        half = size * self.pins / 2 - 1
        at_tip = half - np.sqrt(np.maximum(half**2 - 1 + size * self.side, 0))
        return np.where(on_flank >= self._flank_bound, on_flank, at_tip)[()] * self.circle_radius / self.pins

    def flank_normal(self, u: Real) -> Real:
        """Return the angle of the outward normal on the envelope's flank, along which u runs from 0 to π."""
        normal: Real = 2 * u / self.pins - self.side * np.arcsin(self.shortening * np.cos(u))
        return normal

    def flank(self, u: Real) -> Point:
        """Return the envelope (B's stator, D's inner wheel), from the arc of the pin on +x to that of the next."""
        reach = self.side * (2 * self.eccentricity * np.sin(u) - self.pin_radius)
        return self.circle_radius * np.exp(2j * u / self.pins) + reach * np.exp(1j * self.flank_normal(u))

    def flank_curvature(self, u: Real) -> Real:
        """Return the curvature of the envelope's flank in 1/mm, for K < 1."""
        cosine = np.sqrt(1 - (self.shortening * np.cos(u)) ** 2)
        turning = 2 / self.pins + self.side * self.shortening * np.sin(u) / cosine
        reach = self.side * (2 * self.eccentricity * np.sin(u) - self.pin_radius)
        return turning / (2 * self.circle_radius * cosine / self.pins + reach * turning)
