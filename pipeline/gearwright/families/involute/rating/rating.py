"""A pair's stresses and limits at any torque: by ISO 6336, or by VDI 2736 where a wheel is of plastic."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.families.involute.rating import strengths
from gearwright.families.involute.rating.duty import Duty
from gearwright.families.involute.rating.load_factors import Deviations, LoadFactors, typed_factors
from gearwright.families.involute.rating.strengths import Strength
from gearwright.families.involute.rating.teeth import Form, RatedMesh
from gearwright.numerics.arrays import Real
from gearwright.standards import mesh_loss, vdi2736
from gearwright.standards.iso6336 import flank
from gearwright.standards.iso6336.editions import helix_root_factor_2006

__all__ = ["Loaded", "Rating", "Stress"]

# Rz over Ra.
_PEAKS = 6
# VDI 2736's Y_St.
_PLASTIC_TEST_GEAR = 2.0


class Stress(NamedTuple):
    nominal: Real
    working: Real
    limit: Real | None  # None where the material has no data

    @property
    def safety(self) -> Real | None:
        return None if self.limit is None else self.limit / self.working


@dataclass(frozen=True, eq=False)
class Rating:
    """What does not depend on the torque. Lists have an entry for each wheel."""

    rated: RatedMesh
    duty: Duty

    @property
    def wheels(self) -> range:
        """The indices of those that are rated: a gauge is not."""
        return range(1 if self.rated.mesh.design.alone else 2)

    @property
    def halves(self) -> int:
        return self.rated.mesh.design.halves

    @cached_property
    def deviations(self) -> Deviations:
        return Deviations(self.rated, self.duty)

    @cached_property
    def velocity(self) -> Real:
        return strengths.velocity(self.rated, self.duty)

    @cached_property
    def cycles(self) -> list[Real]:
        """A rack is taken to have the teeth that are drawn, each loaded once a stroke."""
        meetings = 60 * self.duty.speed * self.duty.life * self.rated.teeth[0].count
        return [
            meetings * mates / tooth.count for tooth, mates in zip(self.rated.teeth, self.duty.role.mates, strict=True)
        ]

    @cached_property
    def helix_flank_factor(self) -> Real:
        """Z_β. VDI 2736 has DIN 3990's."""
        factor: Real = np.cos(self.rated.mesh.design.rack.helix) ** (0.5 if self.duty.plastics else -0.5)
        return factor

    @cached_property
    def flank_correction(self) -> float:
        """f_ZCa."""
        uncorrected = self.duty.edition.flank_correction
        return 1.0 if uncorrected is None else float(self.duty.factors.get("flank_correction", uncorrected))

    @cached_property
    def single_contact_factors(self) -> list[Real]:
        """Z_B and Z_D."""
        rated, overlap = self.rated, self.rated.mesh.overlap_ratio
        return [
            1.0
            if self.duty.plastics or tooth.is_ring
            else flank.single_contact_factor(rated.curvature_ratio(tooth.number), overlap, self.flank_correction)
            for tooth in rated.teeth
        ]

    @cached_property
    def forms(self) -> list[Form]:
        """ISO 6336 loads a tooth at the outer point of single contact, and VDI 2736 at its tip."""
        below_tip = 0.0 if self.duty.plastics else np.maximum(self.rated.virtual_contact_ratio - 1, 0)
        return [tooth.form(below_tip) for tooth in self.rated.teeth]

    @cached_property
    def root_factors(self) -> tuple[Real, Real]:
        """For load sharing, f_ε or VDI 2736's Y_ε; and Y_β."""
        mesh, edition = self.rated.mesh, self.duty.edition
        helix, overlap = mesh.design.rack.helix, mesh.overlap_ratio
        if self.duty.plastics:
            return vdi2736.contact_ratio_factor(mesh.contact_ratio), helix_root_factor_2006(helix, overlap)
        shared = np.maximum(self.rated.virtual_contact_ratio, 1)
        return edition.load_distribution(shared, overlap), edition.helix_root_factor(helix, overlap)

    @cached_property
    def unit_root_stresses(self) -> list[Real]:
        """σ_F0 for a tangential force of 1 N."""
        (sharing, helix), module = self.root_factors, self.rated.mesh.design.rack.module
        return [
            sharing * form.factor * form.correction * helix * tooth.rim_factor / (tooth.root_width * module)
            for tooth, form in zip(self.rated.teeth, self.forms, strict=True)
        ]

    @cached_property
    def flank_strengths(self) -> list[Strength]:
        return [strengths.flank_strength(self.rated, self.duty, index) for index in range(2)]

    @cached_property
    def root_strengths(self) -> list[Strength]:
        return [
            strengths.root_strength(self.rated, self.duty, index, self.forms[index].correction) for index in range(2)
        ]

    @cached_property
    def metal_limits(self) -> list[tuple[Real, Real]]:
        """σ_HG and σ_FG."""
        each = zip(self.flank_strengths, self.root_strengths, self.cycles, strict=True)
        return [(flank.at(cycles), root.at(cycles)) for flank, root, cycles in each]

    @cached_property
    def pairing(self) -> vdi2736.Pairing:
        return vdi2736.pairing(self.duty.plastics, self.duty.lubricant)

    @cached_property
    def wear_coefficient(self) -> Real:
        typed = self.duty.wear_coefficient
        return np.where(np.isnan(typed), self.pairing.wear_coefficient, typed)[()]

    def at(self, torque: Real) -> "Loaded":
        """In N·m."""
        return Loaded(self, torque)


@dataclass(frozen=True, eq=False)
class Loaded:
    rating: Rating
    torque: Real

    @cached_property
    def force(self) -> Real:
        """On one half of a herringbone."""
        return 2000 * self.torque / self.rating.halves / self.rating.rated.diameter

    @cached_property
    def factors(self) -> LoadFactors:
        rating = self.rating
        return (
            typed_factors(rating.rated, rating.duty) if rating.duty.plastics else rating.deviations.factors(self.force)
        )

    @cached_property
    def friction(self) -> Real:
        rated, duty = self.rating.rated, self.rating.duty
        if duty.plastics:
            return self.rating.pairing.friction
        mesh, rack = rated.mesh, rated.mesh.design.rack
        rolling = 2 * self.rating.velocity * np.cos(rack.transverse_angle) * np.tan(mesh.working_angle)
        load = self.force / (rated.width * np.cos(rack.transverse_angle))
        oil = mesh_loss.oil_viscosity(duty.viscosity, duty.start_temperature)
        radius = rated.curvature_radius / np.cos(rack.base_helix)
        return mesh_loss.friction(load, rolling, radius, oil, sum(duty.roughness) / 2 / _PEAKS)

    @cached_property
    def loss_share(self) -> Real:
        return self.friction * self.rating.rated.loss_factor

    def temperatures(self, index: int) -> tuple[Real, Real]:
        """Of a plastic wheel's roots and flanks."""
        rating, rated, duty = self.rating, self.rating.rated, self.rating.duty
        sizes = (
            rated.width,
            rated.teeth[index].count,
            rating.velocity,
            rated.mesh.design.rack.module,
            duty.housing_area / rating.halves,
        )
        loss = self.force * rating.velocity * self.loss_share * duty.role.meshes[index]
        root, flank = (
            duty.start_temperature + vdi2736.temperature_rise(loss, heating, *sizes)
            for heating in (rating.pairing.root_heating, rating.pairing.flank_heating)
        )
        return root, flank

    def limits(self, index: int, cycles: Real | None = None) -> tuple[Real | None, Real]:
        """Of a wheel's flank and root: at its own number of cycles, or at these."""
        rating, duty = self.rating, self.rating.duty
        stock, count = duty.stocks[index], rating.cycles[index] if cycles is None else cycles
        if not stock.is_plastic:
            if cycles is None:
                return rating.metal_limits[index]
            return rating.flank_strengths[index].at(count), rating.root_strengths[index].at(count)
        at_root, at_flank = self.temperatures(index)
        flank = stock.pitting_strength or vdi2736.flank_strength(stock.name, duty.lubricant, at_flank, count)
        root = stock.bending_strength or vdi2736.root_strength(stock.name, at_root, count)
        return flank, _PLASTIC_TEST_GEAR * strengths.reversal_factor(duty, index) * root

    @cached_property
    def stresses(self) -> list[tuple[Stress, Stress]]:
        """Of each wheel's flank and root."""
        rating, service = self.rating, self.rating.duty.service_factor
        pressure = rating.rated.unit_flank_stress * rating.helix_flank_factor * np.sqrt(self.force)
        pressed, bent = pressure * np.sqrt(service * self.factors.flank), service * self.factors.root
        found = []
        for index in rating.wheels:
            (flank, root), bending = self.limits(index), rating.unit_root_stresses[index] * self.force
            found.append(
                (
                    Stress(pressure, pressed * rating.single_contact_factors[index], flank),
                    Stress(bending, bending * bent, root),
                )
            )
        return found

    def wear(self, index: int) -> Real:
        rating, rated = self.rating, self.rating.rated
        tooth = rated.teeth[index]
        work = 2 * np.pi * self.torque / rating.halves * rating.cycles[index] * tooth.count / rated.teeth[0].count
        return vdi2736.wear(
            work, rated.loss_factor, rating.wear_coefficient, rated.width * tooth.count * tooth.flank_length
        )

    @property
    def deflection(self) -> Real:
        rated = self.rating.rated
        return vdi2736.deflection(self.force, self.rating.duty.moduli, rated.width, rated.mesh.design.rack.helix)
