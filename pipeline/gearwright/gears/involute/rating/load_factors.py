"""The load factors of a metal mesh, by ISO 6336. A factor that the duty gives replaces the calculated one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.rating.teeth import RatedMesh, Tooth
from gearwright.gears.involute.sides import RoundSide
from gearwright.numerics.arrays import Flag, Real
from gearwright.standards import iso1328
from gearwright.standards.iso6336 import loads

__all__ = ["LIGHT_LOAD", "SUITED", "Deviations", "LoadFactors", "given_factors"]

# In N/mm. Below this load the formulas grow without bound, and fail gears that are known to run.
LIGHT_LOAD = 100.0
_STEEL_MODULUS = 206_000
# Up to this grade, the deviations are small enough for running in to relieve the tips.
_FINE_GRADE = 5
# A relief suits its load between these multiples of C_eff, if it covers this share of the double contact. Both rules
# are our own.
SUITED, _LEAST_LENGTH = (0.75, 1.5), 0.25
# f_ZCa of flanks with the usual corrections.
_CORRECTED = 1.07


class LoadFactors(NamedTuple):
    """K_v, K_Hβ, K_Fβ, K_Hα and K_Fα, by which the real load exceeds the nominal one."""

    dynamic: Real
    face_flank: Real
    face_root: Real
    transverse_flank: Real
    transverse_root: Real
    # Intermediate results for the calculation sheet. They are NaN for plastics.
    single_stiffness: Real = np.nan
    mesh_stiffness: Real = np.nan
    resonance_ratio: Real = np.nan
    mean_load: Real = np.nan  # w_m in N/mm, with K_v
    relief_suits: Flag = False
    flank_correction: Real = 1.0  # f_ZCa

    @property
    def flank(self) -> Real:
        return self.dynamic * self.face_flank * self.transverse_flank

    @property
    def root(self) -> Real:
        return self.dynamic * self.face_root * self.transverse_root


def _width_in_depths(rated: RatedMesh) -> Real:
    first, second = (tooth.width / tooth.depth for tooth in rated.teeth)
    return np.minimum(first, second)


def given_factors(rated: RatedMesh, duty: Duty) -> LoadFactors:
    """Return the factors for a plastic mesh. VDI 2736 takes 1 for any that is not given."""
    dynamic, face, transverse = (duty.factors.get(key, 1.0) for key in ("dynamic", "face_load", "transverse_load"))
    return LoadFactors(
        dynamic, face, loads.face_load_root_factor(face, _width_in_depths(rated)), transverse, transverse
    )


@dataclass(frozen=True, eq=False)
class Deviations:
    """The deviations, the stiffness and the mass from which a metal mesh's load factors follow."""

    rated: RatedMesh
    duty: Duty

    def diameter(self, tooth: Tooth) -> Real:
        """Return the diameter that sets a wheel's tolerances. A rack is held to those of its pinion."""
        return 2 * np.abs(tooth.side.profile.radius) if isinstance(tooth.side, RoundSide) else self.rated.diameter

    @cached_property
    def tolerances(self) -> list[iso1328.Tolerances]:
        duty, module = self.duty, self.rated.mesh.rack.module
        return [
            iso1328.tolerances(duty.edition.tolerances, duty.accuracy_grade, module, self.diameter(tooth), tooth.width)
            for tooth in self.rated.teeth
        ]

    @cached_property
    def _velocity(self) -> Real:
        return self.rated.velocity(self.duty.speed)

    def _run_in(self, law: Callable[[str, float, Real, Real], Real], deviation: Real) -> Real:
        """Return what running in takes off a deviation, as the mean of both materials. An unknown one takes none."""
        known = (tooth.material for tooth in self.rated.teeth if tooth.material.has_life_curves)
        return (
            sum(law(material.data.group, material.pitting_strength, self._velocity, deviation) for material in known)
            / 2
        )

    def _left_after_running_in(self, share: float) -> tuple[Real, Real, Real]:
        (first, second), angle = self.tolerances, self.rated.mesh.rack.transverse_angle
        pitch = share * np.maximum(first.pitch, second.pitch) * np.cos(angle)
        form = share * np.maximum(first.profile_form, second.profile_form)
        larger = np.maximum(pitch, form)
        from_pitch, from_form = (self._run_in(loads.pitch_running_in, each) for each in (pitch, form))
        worn = from_pitch if self.duty.edition.runs_in_from_pitch else np.maximum(from_pitch, from_form)
        return pitch - from_pitch, form - from_form, larger - worn

    @cached_property
    def effective(self) -> tuple[Real, Real, Real]:
        """What running in leaves of f_pb, of f_fα, and of the deviation that K_Hα takes."""
        return self._left_after_running_in(1.0)

    @property
    def _second_is_pinion(self) -> Flag:
        """Whether the second wheel is ISO 6336's pinion: it has fewer teeth, or as many and a lower shift."""
        mesh = self.rated.mesh
        (z1, z2), (x1, x2) = mesh.teeth, mesh.shifts
        return mesh.kind == "external" and (z2 < z1) | ((z2 == z1) & (x2 < x1))

    @cached_property
    def full_stiffness(self) -> Real:
        """The single stiffness c′, before a light load lowers it."""
        mesh, (first, second) = self.rated.mesh, self.rated.teeth
        one, other = first.wheel.youngs_modulus, second.wheel.youngs_modulus
        rack, inverse = mesh.rack, (1 / first.virtual_teeth, np.maximum(1 / second.virtual_teeth, 0))
        dedendum = (first.wheel.rack.dedendum + second.wheel.rack.dedendum) / 2
        swap = self._second_is_pinion
        inverse, shifts = ((np.where(swap, b, a)[()], np.where(swap, a, b)[()]) for a, b in (inverse, mesh.shifts))
        steel = loads.single_stiffness(inverse, shifts, rack.angle, rack.helix, dedendum)
        return steel * 2 * one * other / (one + other) / _STEEL_MODULUS

    @cached_property
    def reduced_mass(self) -> Real:
        """m_red, in kg/mm. A ring or a rack counts as infinitely heavy, and planets share their sun's mass."""
        inverse: Real = 0.0
        for tooth in self.rated.teeth:
            if isinstance(side := tooth.side, RoundSide) and not tooth.is_ring:
                sizes = (
                    side.tip_radius + side.profile.root_radius,
                    tooth.wheel.body.bore.diameter,
                    2 * side.profile.base_radius,
                )
                inverse = inverse + tooth.wheel.mates / np.maximum(
                    loads.wheel_mass(tooth.material.density, *sizes), 1e-12
                )
        return 1 / inverse

    @cached_property
    def _width_in_depths(self) -> Real:
        return _width_in_depths(self.rated)

    def _resonance_ratio(self, single_stiffness: Real) -> Real:
        mesh = self.rated.mesh
        across, _ = loads.mesh_stiffness(single_stiffness, mesh.contact_ratio)
        return loads.resonance_ratio(self.duty.speed, mesh.teeth[0], self.reduced_mass, across)

    def resonance(self, load: Real) -> tuple[Real, Real]:
        """Return the resonance ratio N at the true load in N/mm, and the N at which the resonance range begins."""
        return self._resonance_ratio(self.full_stiffness * loads.light_load_factor(load)), loads.resonance_start(load)

    def deflection(self, load: Real) -> Real:
        """Return C_eff in µm: how far the teeth yield under a load in N/mm, which is about the relief that suits it."""
        mesh, single = self.rated.mesh, self.full_stiffness
        return load / np.where(mesh.rack.helix > 0, loads.mesh_stiffness(single, mesh.contact_ratio)[0], single)[()]

    @cached_property
    def suited_loads(self) -> tuple[Real, Real]:
        """The least and the greatest load in N/mm that the reliefs of both tips suit. There may be none between."""
        mesh, per_load = self.rated.mesh, self.deflection(1.0)
        first, second = (
            wheel.relief.amount * (wheel.relief.length >= _LEAST_LENGTH * mesh.double_contact) for wheel in mesh.wheels
        )
        return np.maximum(first, second) / SUITED[1] / per_load, np.minimum(first, second) / SUITED[0] / per_load

    def _relief_suits(self, load: Real) -> Flag:
        mesh = self.rated.mesh
        # Helical teeth mostly get more relief than suits, so no choice of shifts or sizes may count on its credit.
        certain = not any(wheel.relief.is_estimate for wheel in mesh.wheels) or mesh.rack.helix == 0
        return mesh.has_relief and certain & (load >= self.suited_loads[0]) & (load <= self.suited_loads[1])

    @property
    def _slopes(self) -> tuple[Real, Real]:
        return self.tolerances[0].helix_slope, self.tolerances[1].helix_slope

    @cached_property
    def layout_constant(self) -> Real:
        """K′ of the pinion's shaft, or NaN if none is given."""
        mesh, shaft = self.rated.mesh, self.duty.shaft
        bore = np.where(self._second_is_pinion, *(wheel.body.bore.diameter for wheel in reversed(mesh.wheels)))[()]
        return shaft.layout_constant(mesh.pinion_diameter, bore) if shaft else np.nan

    def shaft_bending(self, load: Real) -> Real:
        """Return f_sh in µm, at a load in N/mm."""
        diameter = self.rated.mesh.pinion_diameter
        off_centre: Real = 0.0
        if shaft := self.duty.shaft:
            offset = np.abs(shaft.offset) if shaft.overhung else shaft.offset
            off_centre = self.layout_constant * shaft.span * offset * diameter**2 / shaft.diameter**4
        return loads.shaft_bending(load, self.rated.width, diameter, off_centre)

    def usual_crowning(self, load: Real) -> Real:
        return loads.usual_crowning(self.shaft_bending(load), self._slopes)

    def misalignment(self, load: Real) -> Real:
        """Return F_βy in µm, at a load in N/mm that includes K_v."""
        if not np.isnan(self.duty.misalignment).any():
            return np.abs(self.duty.misalignment)
        initial = loads.initial_misalignment(load, self.shaft_bending(load), self._slopes)
        return initial - self._run_in(loads.helix_running_in, initial)

    def face_factor(self, load: Real) -> Real:
        """Return K_Hβ, at a load in N/mm that includes K_v."""
        _, along = loads.mesh_stiffness(self.full_stiffness, self.rated.mesh.contact_ratio)
        return loads.face_load_factor(self.misalignment(load), along, load, self.rated.mesh.crowning)

    def _dynamic_factor(self, load: Real, ratio: Real) -> Real:
        mesh, (pitch, form, _), yielding = self.rated.mesh, self.effective, self.full_stiffness / load
        reliefs = ((tooth.wheel.relief.amount, tooth.material.pitting_strength) for tooth in self.rated.teeth)
        relief = sum(np.where(own > 0, own, loads.natural_relief(strength)) for own, strength in reliefs) / 2
        unrelieved = np.where(self.duty.accuracy_grade <= _FINE_GRADE, np.abs(1 - yielding * relief), 1.0)[()]
        total, start = mesh.contact_ratio + mesh.overlap_ratio, loads.resonance_start(load)
        return loads.dynamic_factor(ratio, start, total, yielding * pitch, yielding * form, unrelieved)

    def _flank_correction(self, corrected: Flag) -> Real:
        """Return f_ZCa, by which flanks without corrections are stressed more. The edition of 2006 has none."""
        if (plain := self.duty.edition.flank_correction) is None:
            return 1.0
        return self.duty.factors.get("flank_correction", np.where(corrected, _CORRECTED, plain)[()])

    def factors(self, true_load: Real) -> LoadFactors:
        """Return the load factors at a load in N/mm. Those of a light load are the ones at ``LIGHT_LOAD``."""
        rated, given, mesh = self.rated, self.duty.factors, self.rated.mesh
        load, single = np.maximum(true_load, LIGHT_LOAD), self.full_stiffness
        across, _ = loads.mesh_stiffness(single, mesh.contact_ratio)
        ratio, suits = self._resonance_ratio(single), self._relief_suits(true_load)
        dynamic = given["dynamic"] if "dynamic" in given else self._dynamic_factor(load, ratio)
        load = load * dynamic
        face = given["face_load"] if "face_load" in given else self.face_factor(load)
        if "transverse_load" in given:
            transverse = given["transverse_load"], given["transverse_load"]
        else:
            deviation = self.effective[2]
            if np.any(suits):
                deviation = np.where(suits, self._left_after_running_in(0.5)[2], deviation)[()]
            contact = mesh.contact_ratio, mesh.overlap_ratio, rated.flank_factors[2]
            transverse = loads.transverse_load_factors(deviation, across, load * face, *contact)
        corrected = np.any(suits) and suits & (mesh.crowning >= self.usual_crowning(load) / 2)
        face_root = loads.face_load_root_factor(face, self._width_in_depths)
        return LoadFactors(
            dynamic, face, face_root, *transverse, single, across, ratio, load, suits, self._flank_correction(corrected)
        )
