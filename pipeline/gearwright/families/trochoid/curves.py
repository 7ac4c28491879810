"""The trochoid, its equidistant and their envelope (sources B, C and D in docs/theory.md). Points are complex."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearwright.numerics.arrays import Point, Real

__all__ = ["Trochoid"]


@dataclass(frozen=True, eq=False)
class Trochoid:
    """A phase is the angle, seen from the pins' axis, between a pin and the pitch point."""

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
        """K."""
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
        """How far from the pins' axis the trochoid wheel's tips reach."""
        return self.tip_radius + self.side * self.eccentricity

    def stretch(self, phase: Real) -> Real:
        """S: the distance from the pitch point to a pin, in pin-circle radii."""
        k = self.shortening
        distance: Real = np.sqrt((1 - k) ** 2 + 4 * k * np.sin(phase / 2) ** 2)
        return distance

    def contact(self, phase: Real) -> Point:
        """Where a pin touches the trochoid wheel, seen from the pins' axis with the pitch point on +x."""
        center = np.exp(1j * phase)
        point: Point = self.circle_radius * center - self.side * self.pin_radius * (
            center - self.shortening
        ) / self.stretch(phase)
        return point

    def path(self, t: Real) -> Point:
        """The path of a pin's centre, seen from the trochoid wheel: B's epitrochoid, or C's hypotrochoid.

        t is the pin's bearing in radians. On +x it stands one eccentricity off its circle:

        >>> complex(Trochoid(1, 12, 90.0, 7.0, 4.0).path(0.0))
        (86+0j)
        """
        return self.circle_radius * np.exp(1j * t) - self.side * self.eccentricity * np.exp(
            1j * self.side * self.pins * t
        )

    def profile(self, t: Real) -> Point:
        """The trochoid wheel, with a root on +x: the path's equidistant (B, C). Smooth while r is below ρ_min."""
        normal = np.exp(1j * t) - self.shortening * np.exp(1j * self.side * self.pins * t)
        return self.path(t) - self.side * self.pin_radius * normal / abs(normal)

    def orbiting(self, t: Real, orbit: Real) -> Point:
        """The profile seen from the pins, with the pitch point at this orbit angle."""
        turn = -self.side * orbit / self.lobes
        point: Point = self.profile(t) * np.exp(1j * turn) + self.side * self.eccentricity * np.exp(1j * orbit)
        return point

    def pressure_angle(self, phase: Real) -> Real:
        """In radians, between the profile's normal and its point's motion about the wheel's axis (B).

        The normal passes through the pitch point, which gives its moment arm.
        """
        arm = self.eccentricity * self.lobes * np.abs(np.sin(phase)) / self.stretch(phase)
        angle: Real = np.arccos(np.minimum(arm / np.abs(self.profile(phase / self.lobes)), 1))
        return angle

    def _path_curvature(self, cosine: Real, stretch: Real) -> Real:
        k, n = self.shortening, self.side * self.pins
        return (1 + n * k**2 - k * (1 + n) * cosine) / (self.circle_radius * stretch**2 * stretch)

    def path_curvature(self, phase: Real) -> Real:
        """In 1/mm, from the path's derivatives; positive where it bends round the wheel's axis. For K < 1."""
        return self._path_curvature(np.cos(phase), self.stretch(phase))

    def curvature_at(self, cosine: Real, stretch: Real) -> Real:
        """The profile's, where these two are known of the phase."""
        curvature = self._path_curvature(cosine, stretch)
        return curvature / (1 - self.side * self.pin_radius * curvature)

    def profile_curvature(self, phase: Real) -> Real:
        return self.curvature_at(np.cos(phase), self.stretch(phase))

    @cached_property
    def _flank_bound(self) -> Real:
        """Above this K the path bends hardest on a flank, and below it at the tip."""
        return (self.pins - 2 * self.side) / (2 * self.pins - self.side)

    @cached_property
    def _flank_factor(self) -> Real:
        return 27 * self.lobes / (self.pins + self.side) ** 3

    @cached_property
    def min_curvature_radius(self) -> Real:
        """Of the path, where it bends towards the profile. Infinite if it nowhere does, zero once it loops.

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
        """The direction, as an angle, of the outward normal on the envelope's flank; u runs from 0 to π."""
        normal: Real = 2 * u / self.pins - self.side * np.arcsin(self.shortening * np.cos(u))
        return normal

    def flank(self, u: Real) -> Point:
        """The envelope mate (B's stator, D's inner wheel), from the arc of the pin on +x to that of the next."""
        reach = self.side * (2 * self.eccentricity * np.sin(u) - self.pin_radius)
        return self.circle_radius * np.exp(2j * u / self.pins) + reach * np.exp(1j * self.flank_normal(u))

    def flank_curvature(self, u: Real) -> Real:
        """In 1/mm: the normal's turning per length of flank. For K < 1."""
        cosine = np.sqrt(1 - (self.shortening * np.cos(u)) ** 2)
        turning = 2 / self.pins + self.side * self.shortening * np.sin(u) / cosine
        reach = self.side * (2 * self.eccentricity * np.sin(u) - self.pin_radius)
        return turning / (2 * self.circle_radius * cosine / self.pins + reach * turning)
