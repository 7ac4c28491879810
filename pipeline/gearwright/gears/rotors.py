"""The mass and the inertia of wheels, each taken as a cylinder up to half the depth of its teeth."""

from typing import NamedTuple

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.materials import Material
from gearwright.model.stage import Rotor
from gearwright.numerics.arrays import Real

__all__ = ["RoundWheel", "density_of", "mass_assumptions"]

# The wall behind the roots of a ring that has no rim_diameter, in depths of its teeth.
_ASSUMED_WALL = 1.5
_STEEL = Material("structural_steel")


def density_of(material: Material | None) -> float:
    """Return a density in kg/mm³. A wheel without a material is taken to be of steel."""
    return (material or _STEEL).density * 1e-9


def mass_assumptions(body: Body, material: Material | None) -> list[str]:
    without_rim = body.ring and not np.any(body.rim)
    return (["steel where no material is given"] if not material else []) + (
        [f"a wall of {_ASSUMED_WALL:g} tooth depths on a ring without rim_diameter"] if without_rim else []
    )


class RoundWheel(NamedTuple):
    """A round wheel, with the radii of its tips and its roots as sizes."""

    body: Body
    tip: Real
    root: Real
    width: Real
    material: Material | None

    @property
    def outer(self) -> Real:
        if not self.body.ring:
            return self.tip
        assumed = self.root + _ASSUMED_WALL * (self.root - self.tip)
        return np.where(self.body.rim > 0, self.body.rim / 2, assumed)[()]

    def _mass_and_moment(self) -> tuple[Real, Real]:
        """Return the mass in kg, and its moment about the wheel's axis in kg·mm²."""
        body, middle, bore = self.body, (self.tip + self.root) / 2, self.body.bore.diameter / 2
        # Each is a count, a radius, a length, and the distance of its axis.
        cylinders: list[tuple[Real, Real, Real, Real]] = [(1, self.outer if body.ring else middle, self.width, 0)]
        cylinders.append((-1, middle if body.ring else bore, self.width + body.hub_length, 0))
        cylinders += [(1, body.hub.diameter / 2, body.hub.length, 0)] if body.hub else []
        cylinders += [(-holes.count, holes.radius, self.width, holes.circle_radius) for holes in body.patterns]
        masses = [
            density_of(self.material) * count * np.pi * radius**2 * length for count, radius, length, _ in cylinders
        ]
        moments = (mass * (radius**2 / 2 + off**2) for mass, (_, radius, _, off) in zip(masses, cylinders, strict=True))
        return sum(masses), sum(moments)

    def rotor(self, name: str, speed: Real, copies: Real = 1, orbit: tuple[Real, Real] = (0.0, 0.0)) -> Rotor:
        """Return the wheel at a speed. ``orbit`` is the radius and the speed at which its axis goes round."""
        (mass, moment), hub = self._mass_and_moment(), self.body.hub
        return Rotor(
            name,
            self.outer + orbit[0],
            self.width,
            inner=self.tip if self.body.ring else 0.0,
            hub=(hub.diameter / 2 + orbit[0], hub.length) if hub else (0.0, 0.0),
            bore=self.body.bore.diameter,
            mass=copies * mass,
            inertia=1e-6 * copies * (moment * speed**2 + mass * (orbit[0] * orbit[1]) ** 2),
            speed=speed,
        )
