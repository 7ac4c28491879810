"""The load factors of a metal pair, by ISO 6336. Each gives way to one that is typed."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.families.involute.rating.duty import Duty
from gearwright.families.involute.rating.strengths import velocity
from gearwright.families.involute.rating.teeth import RatedMesh, Tooth
from gearwright.families.involute.wheels import Wheel
from gearwright.numerics.arrays import Flag, Real
from gearwright.standards import iso1328
from gearwright.standards.iso6336 import loads

__all__ = ["Deviations", "LoadFactors", "typed_factors"]

_STEEL_MODULUS = 206_000
# Up to this grade, the deviations are small enough for running in to relieve the tips.
_FINE_GRADE = 5


class LoadFactors(NamedTuple):
    dynamic: Real
    face_flank: Real
    face_root: Real
    transverse_flank: Real
    transverse_root: Real
    # On the way to them; NaN for plastics.
    single_stiffness: Real = np.nan
    mesh_stiffness: Real = np.nan
    resonance_ratio: Real = np.nan
    resonance_start: Real = np.nan
    misalignment: Real = np.nan

    @property
    def flank(self) -> Real:
        return self.dynamic * self.face_flank * self.transverse_flank

    @property
    def root(self) -> Real:
        return self.dynamic * self.face_root * self.transverse_root


def _width_in_depths(rated: RatedMesh) -> Real:
    first, second = (tooth.width / tooth.depth for tooth in rated.teeth)
    return np.minimum(first, second)


def typed_factors(rated: RatedMesh, duty: Duty) -> LoadFactors:
    """VDI 2736 takes 1 for any that is not typed."""
    dynamic, face, transverse = (duty.factors.get(key, 1.0) for key in ("dynamic", "face_load", "transverse_load"))
    return LoadFactors(
        dynamic, face, loads.face_load_root_factor(face, _width_in_depths(rated)), transverse, transverse
    )


@dataclass(frozen=True, eq=False)
class Deviations:
    """What the load factors rest on."""

    rated: RatedMesh
    duty: Duty

    def diameter(self, tooth: Tooth) -> Real:
        """A rack is held to its pinion's tolerances."""
        return 2 * np.abs(tooth.wheel.cut.radius) if isinstance(tooth.wheel, Wheel) else self.rated.diameter

    @cached_property
    def tolerances(self) -> list[iso1328.Tolerances]:
        duty, module = self.duty, self.rated.mesh.design.rack.module
        return [
            iso1328.tolerances(duty.edition.tolerances, duty.grade, module, self.diameter(tooth), tooth.width)
            for tooth in self.rated.teeth
        ]

    @cached_property
    def _velocity(self) -> Real:
        return velocity(self.rated, self.duty)

    def _run_in(self, law: Callable[[str, float, Real, Real], Real], deviation: Real) -> Real:
        """The mean of both materials. One of which nothing is known does not run in."""
        known = (stock for stock in self.duty.stocks if stock.has_life_curves)
        return sum(law(stock.data.group, stock.pitting_strength, self._velocity, deviation) for stock in known) / 2

    @cached_property
    def effective(self) -> tuple[Real, Real, Real]:
        """What running in leaves of f_pb, of f_fα, and of the deviation that K_Hα takes."""
        (first, second), angle = self.tolerances, self.rated.mesh.design.rack.transverse_angle
        pitch = np.maximum(first.pitch, second.pitch) * np.cos(angle)
        form = np.maximum(first.profile_form, second.profile_form)
        larger = np.maximum(pitch, form)
        from_pitch, from_form = (self._run_in(loads.pitch_running_in, each) for each in (pitch, form))
        worn = from_pitch if self.duty.edition.runs_in_from_pitch else np.maximum(from_pitch, from_form)
        return pitch - from_pitch, form - from_form, larger - worn

    @property
    def _second_is_pinion(self) -> Flag:
        """ISO 6336 takes the smaller wheel for the pinion. Of two with equal counts, that has the lower shift."""
        mesh = self.rated.mesh
        (z1, z2), (x1, x2) = mesh.design.teeth, mesh.shift
        return mesh.design.mate == "external" and (z2 < z1) | ((z2 == z1) & (x2 < x1))

    @cached_property
    def full_stiffness(self) -> Real:
        """c′, before a light load lowers it."""
        mesh, (first, second), (one, other) = self.rated.mesh, self.rated.teeth, self.duty.moduli
        rack, inverse = mesh.design.rack, (1 / first.virtual_teeth, np.maximum(1 / second.virtual_teeth, 0))
        dedendum = (mesh.design.racks[0].dedendum + mesh.design.racks[1].dedendum) / 2
        swap = self._second_is_pinion
        inverse, shifts = ((np.where(swap, b, a)[()], np.where(swap, a, b)[()]) for a, b in (inverse, mesh.shift))
        steel = loads.single_stiffness(inverse, shifts, rack.angle, rack.helix, dedendum)
        return steel * 2 * one * other / (one + other) / _STEEL_MODULUS

    @cached_property
    def reduced_mass(self) -> Real:
        """A ring or rack is taken to be held, or far heavier than the pinion. Planets share their sun's mass."""
        inverse: Real = 0.0
        for tooth, stock, mates in zip(self.rated.teeth, self.duty.stocks, self.duty.role.mates, strict=True):
            if isinstance(wheel := tooth.wheel, Wheel) and not tooth.is_ring:
                sizes = wheel.tip_radius + wheel.cut.root_radius, tooth.body.bore.diameter, 2 * wheel.cut.base_radius
                inverse = inverse + mates / np.maximum(loads.wheel_mass(stock.data.density, *sizes), 1e-12)
        return 1 / inverse

    @cached_property
    def _width_in_depths(self) -> Real:
        return _width_in_depths(self.rated)

    def factors(self, force: Real) -> LoadFactors:
        """At this nominal tangential force."""
        rated, duty, typed = self.rated, self.duty, self.duty.factors
        mesh, (pitch, form, larger) = rated.mesh, self.effective
        load = force * duty.service_factor / rated.width
        single = self.full_stiffness * loads.light_load_factor(load)
        across, along = loads.mesh_stiffness(single, mesh.contact_ratio)
        ratio = loads.resonance_ratio(duty.speed, mesh.design.teeth[0], self.reduced_mass, across)
        start, yielding = loads.resonance_start(load), single / load

        if (dynamic := typed.get("dynamic")) is None:
            relief = sum(loads.natural_relief(stock.pitting_strength) for stock in duty.stocks) / 2
            unrelieved = np.where(duty.grade <= _FINE_GRADE, np.abs(1 - yielding * relief), 1.0)[()]
            total = mesh.contact_ratio + mesh.overlap_ratio
            dynamic = loads.dynamic_factor(ratio, start, total, yielding * pitch, yielding * form, unrelieved)
        load = load * dynamic
        misalignment: Real = np.nan
        if (face := typed.get("face_load")) is None:
            first, second = (each.helix_slope for each in self.tolerances)
            initial = loads.initial_misalignment(load, rated.width, mesh.design.pinion_diameter, (first, second))
            misalignment = initial - self._run_in(loads.helix_running_in, initial)
            face = loads.face_load_factor(misalignment, along, load)
        if "transverse_load" in typed:
            transverse = typed["transverse_load"], typed["transverse_load"]
        else:
            contact = mesh.contact_ratio, mesh.overlap_ratio, rated.flank_factors[2]
            transverse = loads.transverse_load_factors(larger, across, load * face, *contact)
        face_root = loads.face_load_root_factor(face, self._width_in_depths)
        return LoadFactors(dynamic, face, face_root, *transverse, single, across, ratio, start, misalignment)
