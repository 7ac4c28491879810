"""A mesh's stresses and their limits at any torque: by ISO 6336, or by VDI 2736 where a wheel is of plastic."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.mesh import LOOSE, MIDDLE, InvoluteMesh
from gearwright.gears.involute.rating.duty import Bin, Duty
from gearwright.gears.involute.rating.load_factors import LIGHT_LOAD, Deviations, LoadFactors, given_factors
from gearwright.gears.involute.rating.strengths import Strength, flank_strength, reversal_factor, root_strength
from gearwright.gears.involute.rating.teeth import Form, RatedMesh, Tooth
from gearwright.gears.materials import Material
from gearwright.numerics.arrays import Real, Reals, shape_of
from gearwright.standards import mesh_loss, vdi2736
from gearwright.standards.iso6336 import flank
from gearwright.standards.iso6336.editions import helix_root_factor_2006
from gearwright.standards.iso6336.spectrum import Damage
from gearwright.standards.materials import OTHER

__all__ = ["LoadedMesh", "RatedWheel", "Rating", "Stress", "nominal_root_stresses", "rate", "rate_as_metal"]

_RZ_OVER_RA = 6
# VDI 2736's Y_St: the stress correction of the gears on which the plastics were tested.
_PLASTIC_TEST_GEAR = 2.0


class Stress(NamedTuple):
    """A stress without and with the load factors, and the most that is permissible; all in MPa."""

    nominal: Real
    working: Real
    limit: Real | None  # None where the material has no data

    @property
    def safety(self) -> Real | None:
        return None if self.limit is None else self.limit / self.working


@dataclass(frozen=True, eq=False)
class RatedWheel:
    """The part of one wheel's rating that does not depend on the torque."""

    rated: RatedMesh
    duty: Duty
    tooth: Tooth

    @cached_property
    def cycles(self) -> Real:
        """How often a tooth is loaded in its life. A rack counts as a wheel with the teeth that are drawn."""
        meetings = 60 * self.duty.speed * self.duty.life * self.rated.teeth[0].count
        return meetings * self.tooth.wheel.mates / self.tooth.count

    @cached_property
    def curvature_ratio(self) -> Real:
        return self.rated.curvature_ratio(self.tooth)

    @cached_property
    def form(self) -> Form:
        """The tooth as a beam. ISO 6336 loads it at the outer point of single contact, and VDI 2736 at its tip."""
        return self.tooth.form(0.0 if self.rated.plastics else np.maximum(self.rated.virtual_contact_ratio - 1, 0))

    @cached_property
    def strengths(self) -> tuple[Strength, Strength]:
        """The strengths of a metal wheel's flank and root."""
        return flank_strength(self.rated, self.duty, self.tooth), root_strength(self.tooth, self.form.correction)

    @cached_property
    def metal_limits(self) -> tuple[Real, Real]:
        """σ_HG and σ_FG of a metal wheel, for its own number of cycles."""
        return self.strengths[0].at(self.cycles), self.strengths[1].at(self.cycles)


@dataclass(frozen=True, eq=False)
class Rating:
    """The part of a mesh's rating that does not depend on the torque."""

    rated: RatedMesh
    duty: Duty

    @cached_property
    def wheels(self) -> list[RatedWheel]:
        """The wheels that are rated, which a gauge is not."""
        return [RatedWheel(self.rated, self.duty, tooth) for tooth in self.rated.teeth if not tooth.wheel.is_gauge]

    @cached_property
    def deviations(self) -> Deviations:
        return Deviations(self.rated, self.duty)

    @property
    def calculates_factors(self) -> bool:
        """Whether any load factor is calculated. A plastic's are 1, and the user may give them all."""
        return not self.rated.plastics and not self.duty.factors.keys() >= {"dynamic", "face_load", "transverse_load"}

    @cached_property
    def velocity(self) -> Real:
        return self.rated.velocity(self.duty.speed)

    @cached_property
    def helix_flank_factor(self) -> Real:
        """The helix factor Z_β. VDI 2736 takes it from DIN 3990, where it is the inverse of ISO's."""
        factor: Real = np.cos(self.rated.mesh.rack.helix) ** (0.5 if self.rated.plastics else -0.5)
        return factor

    @cached_property
    def root_factors(self) -> tuple[Real, Real]:
        """The factor for load sharing, which is f_ε or VDI 2736's Y_ε, and the helix factor Y_β."""
        mesh, edition = self.rated.mesh, self.duty.edition
        helix, overlap = mesh.rack.helix, mesh.overlap_ratio
        if self.rated.plastics:
            return vdi2736.contact_ratio_factor(mesh.contact_ratio), helix_root_factor_2006(helix, overlap)
        shared = np.maximum(self.rated.virtual_contact_ratio, 1)
        return edition.load_distribution(shared, overlap), edition.helix_root_factor(helix, overlap)

    @cached_property
    def unit_root_stresses(self) -> list[Real]:
        """Each wheel's nominal root stress σ_F0, for a tangential force of 1 N."""
        (sharing, helix), module = self.root_factors, self.rated.mesh.rack.module
        return [
            sharing
            * each.form.factor
            * each.form.correction
            * helix
            * each.tooth.rim_factor
            / (each.tooth.root_width * module)
            for each in self.wheels
        ]

    @cached_property
    def pairing(self) -> vdi2736.Pairing:
        """The friction, the heating and the wear of this pair of materials, where one is a plastic."""
        return vdi2736.pairing(self.rated.plastics, self.duty.lubricant)

    @cached_property
    def wear_coefficient(self) -> Real:
        given = self.duty.wear_coefficient
        return np.where(np.isnan(given), self.pairing.wear_coefficient, given)[()]

    def wears(self, wheel: RatedWheel) -> bool:
        """Tell whether a wheel's wear is calculated. That of a printed plastic needs a given coefficient."""
        material = wheel.tooth.material
        return material.is_plastic and not (material.is_printed and "wear_coefficient" in self.duty.assumed)

    @property
    def roughness(self) -> Real:
        """The mean Ra of both flanks, in µm."""
        return sum(wheel.roughness for wheel in self.rated.mesh.wheels) / 2 / _RZ_OVER_RA

    def at(self, torque: Real) -> "LoadedMesh":
        """Return the rating at this torque on the first wheel, in N·m."""
        return LoadedMesh(self, torque)


@dataclass(frozen=True, eq=False)
class LoadedMesh:
    """A mesh's rating at one torque."""

    rating: Rating
    torque: Real

    @cached_property
    def force(self) -> Real:
        """The nominal tangential force in N, on one half of a herringbone."""
        return 2000 * self.torque / self.rating.rated.mesh.halves / self.rating.rated.diameter

    @cached_property
    def unit_load(self) -> Real:
        """K_A K_γ F_t/b, in N/mm."""
        return self.force * self.rating.duty.service_factor / self.rating.rated.width

    @cached_property
    def factors(self) -> LoadFactors:
        rated, duty = self.rating.rated, self.rating.duty
        return given_factors(rated, duty) if rated.plastics else self.rating.deviations.factors(self.unit_load)

    @property
    def is_light(self) -> bool:
        """Whether any load factor is that of a higher load than the true one."""
        return self.rating.calculates_factors and bool(self.unit_load < LIGHT_LOAD)

    @cached_property
    def friction(self) -> Real:
        rated, duty = self.rating.rated, self.rating.duty
        if rated.plastics:
            return self.rating.pairing.friction
        mesh, rack = rated.mesh, rated.mesh.rack
        rolling = 2 * self.rating.velocity * np.cos(rack.transverse_angle) * np.tan(mesh.working_angle)
        load = self.force / (rated.width * np.cos(rack.transverse_angle))
        oil = mesh_loss.oil_viscosity(duty.viscosity, duty.temperature)
        radius = rated.curvature_radius / np.cos(rack.base_helix)
        return mesh_loss.friction(load, rolling, radius, oil, self.rating.roughness)

    @cached_property
    def loss_share(self) -> Real:
        return self.friction * self.rating.rated.loss_factor

    def temperatures(self, wheel: RatedWheel) -> tuple[Real, Real]:
        """Return the temperatures of a plastic wheel's roots and flanks, in °C."""
        rating, mesh, duty = self.rating, self.rating.rated.mesh, self.rating.duty
        sizes = (
            rating.rated.width,
            wheel.tooth.count,
            rating.velocity,
            mesh.rack.module,
            duty.housing_area / mesh.halves,
        )
        loss = self.force * rating.velocity * self.loss_share * wheel.tooth.wheel.meshes
        root, flank = (
            duty.temperature + vdi2736.temperature_rise(loss, heating, *sizes)
            for heating in (rating.pairing.root_heating, rating.pairing.flank_heating)
        )
        return root, flank

    def permissible(self, wheel: RatedWheel, cycles: Real | None = None) -> tuple[Real | None, Real]:
        """Return the permissible stresses of flank and root in MPa, after these cycles or else the wheel's whole life.

        The flank's is None for a material that has no data.
        """
        if not (material := wheel.tooth.material).is_plastic:
            limits = wheel.metal_limits if cycles is None else [strength.at(cycles) for strength in wheel.strengths]
            return limits[0] if material.pitting_strength else None, limits[1]
        if material.is_printed:
            return material.pitting_strength or None, material.bending_strength
        (at_root, at_flank), count = self.temperatures(wheel), wheel.cycles if cycles is None else cycles
        flank = material.pitting_strength or vdi2736.flank_strength(
            material.name, wheel.duty.lubricant, at_flank, count
        )
        root = material.bending_strength or vdi2736.root_strength(material.name, at_root, count)
        return flank, _PLASTIC_TEST_GEAR * reversal_factor(wheel.tooth) * root

    def single_contact_factor(self, wheel: RatedWheel) -> Real:
        """Return Z_B or Z_D, which takes the stress from the pitch point to the inner point of single contact."""
        if wheel.rated.plastics or wheel.tooth.is_ring:
            return 1.0
        overlap = wheel.rated.mesh.overlap_ratio
        return flank.single_contact_factor(wheel.curvature_ratio, overlap, self.factors.flank_correction)

    @cached_property
    def _steady_stresses(self) -> dict[RatedWheel, tuple[Stress, Stress]]:
        rating, service = self.rating, self.rating.duty.service_factor
        pressure = rating.rated.unit_flank_stress * rating.helix_flank_factor * np.sqrt(self.force)
        pressed, bent = pressure * np.sqrt(service * self.factors.flank), service * self.factors.root
        found = {}
        for wheel, unit in zip(rating.wheels, rating.unit_root_stresses, strict=True):
            (flank, root), bending = self.permissible(wheel), unit * self.force
            found[wheel] = (
                Stress(pressure, pressed * self.single_contact_factor(wheel), flank),
                Stress(bending, bending * bent, root),
            )
        return found

    def in_bin(self, step: Bin) -> "LoadedMesh":
        """Return the rating of one bin of the spectrum, as a steady load for its share of the life."""
        duty = self.rating.duty
        steady = replace(duty, speed=duty.speed * step.speed, life=duty.life * step.share, bins=())
        return Rating(self.rating.rated, steady).at(self.torque * np.abs(step.torque))

    @cached_property
    def each_bin(self) -> "LoadedMesh":
        """The rating in each bin of the spectrum, along a new first axis. Under a steady load it is this one."""
        rated, duty = self.rating.rated, self.rating.duty
        if not duty.bins:
            return self
        axes = [1] * len(shape_of(rated.mesh, duty, self.torque))
        return self.in_bin(Bin._make(np.reshape(np.transpose(duty.bins), (3, -1, *axes))))

    def worst_bin(self, values: Real) -> Real:
        """Return the least of some values of ``each_bin``."""
        return np.min(values, axis=0) if self.rating.duty.bins else values

    def damage(self, wheel: RatedWheel, place: int) -> dict[tuple[int, ...], Damage]:
        """Return a spectrum's damage at a wheel's flanks (0) or roots (1), by the bins that load each side of a tooth.

        It is empty for a material without a life curve.
        """
        own = self.each_bin.rating.wheels[self.rating.wheels.index(wheel)]
        strength, torques = own.strengths[place], [each.torque for each in self.rating.duty.bins]
        if not strength.curve:
            return {}
        values: list[Reals] = list(
            np.broadcast_arrays(
                strength.static, strength.enduring, self.each_bin.stresses[own][place].working, own.cycles
            )
        )
        sides = (np.flatnonzero(sense * np.array(torques) > 0) for sense in (1, -1))
        return {tuple(bins): Damage(strength.curve, *(each[bins] for each in values)) for bins in sides if len(bins)}

    def _under_spectrum(self, wheel: RatedWheel, place: int) -> Stress:
        """Return the stress of the largest torque, with the limit that gives it the spectrum's safety."""
        stress, own = self._steady_stresses[wheel][place], self.each_bin.rating.wheels[self.rating.wheels.index(wheel)]
        if (steady := self.each_bin.stresses[own][place].safety) is None:
            return stress
        safeties = [each.safety() for each in self.damage(wheel, place).values()] or [self.worst_bin(steady)]
        return stress._replace(limit=np.min(np.broadcast_arrays(*safeties), axis=0) * stress.working)

    @cached_property
    def stresses(self) -> dict[RatedWheel, tuple[Stress, Stress]]:
        """The stresses at each wheel's flank and root."""
        if not self.rating.duty.bins:
            return self._steady_stresses
        return {wheel: (self._under_spectrum(wheel, 0), self._under_spectrum(wheel, 1)) for wheel in self.rating.wheels}

    @property
    def expected_life(self) -> Real:
        """The hours after which a spectrum's damage first sums to 1. It is 0 if a static limit is exceeded."""
        lives = [
            self.rating.duty.life / each.total() * (each.static_safety >= 1)
            for wheel in self.rating.wheels
            for place in (0, 1)
            for each in self.damage(wheel, place).values()
        ]
        return np.min(np.broadcast_arrays(*lives), axis=0) if lives else np.nan

    @cached_property
    def at_peak(self) -> "LoadedMesh | None":
        """The rating under the peak torque at K_A = 1, if there is one. Its life of no cycles has the static limits."""
        duty = self.rating.duty
        if np.isnan(duty.peak_torque).all():
            return None
        return Rating(self.rating.rated, replace(duty, application_factor=1.0, life=0.0, bins=())).at(duty.peak_torque)

    @property
    def peak_stresses(self) -> dict[RatedWheel, tuple[Stress, Stress]]:
        return self.at_peak.stresses if self.at_peak else {}

    def wear(self, wheel: RatedWheel) -> Real:
        """Return the depth by which a plastic wheel's flanks wear in their life, in mm."""
        rated, tooth = self.rating.rated, wheel.tooth
        work = 2 * np.pi * self.torque / rated.mesh.halves * wheel.cycles * tooth.count / rated.teeth[0].count
        area = rated.width * tooth.count * tooth.flank_length
        return vdi2736.wear(work, rated.loss_factor, self.rating.wear_coefficient, area)

    @property
    def deflection(self) -> Real:
        """How far the teeth of a plastic mesh bend, in mm."""
        rated, (first, second) = self.rating.rated, self.rating.rated.mesh.wheels
        moduli = first.youngs_modulus, second.youngs_modulus
        return vdi2736.deflection(self.force, moduli, rated.width, rated.mesh.rack.helix)


def rate(mesh: InvoluteMesh, duty: Duty) -> LoadedMesh:
    """Rate a mesh for a duty, with its teeth as thin as their fits allow. Both wheels need a material."""
    return Rating(RatedMesh(mesh.at_limits(LOOSE, MIDDLE)), duty).at(duty.torque)


def rate_as_metal(mesh: InvoluteMesh, duty: Duty) -> LoadedMesh:
    """Rate a mesh for what follows from its shape and its stiffness alone. Its wheels need no material."""
    return rate(mesh.with_each("material", Material(OTHER), Material(OTHER)), duty)


def nominal_root_stresses(mesh: InvoluteMesh, duty: Duty) -> list[Real]:
    """Return each wheel's σ_F0 by ISO 6336 in MPa. It follows from the shape of the teeth, whatever their material."""
    loaded = rate_as_metal(mesh, duty)
    return [unit * loaded.force for unit in loaded.rating.unit_root_stresses]
