"""A mesh as it is exported, in the terms that a rating takes. Nothing here depends on the load."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.profile import RingProfile
from gearwright.gears.involute.sides import RackSide, Side
from gearwright.gears.materials import Material
from gearwright.numerics.arrays import Real
from gearwright.standards import mesh_loss
from gearwright.standards.iso6336 import flank, root

__all__ = ["Form", "RatedMesh", "Tooth"]


class Form(NamedTuple):
    """A tooth as a beam, loaded at one point."""

    arm: Real  # h_Fe, in modules
    factor: Real  # Y_F without f_ε
    correction: Real  # Y_S


@dataclass(frozen=True, eq=False)
class Tooth:
    """One wheel's tooth in the terms that a rating takes. Widths are those of one half of a herringbone."""

    mesh: InvoluteMesh
    wheel: InvoluteWheel
    material: Material

    @cached_property
    def side(self) -> Side:
        return self.mesh.side(self.wheel.name)

    @property
    def is_ring(self) -> bool:
        return self.wheel.is_ring

    @property
    def count(self) -> Real:
        return np.abs(self.wheel.teeth)

    @cached_property
    def virtual_teeth(self) -> Real:
        rack = self.mesh.rack
        teeth = np.inf if isinstance(self.side, RackSide) else self.side.profile.teeth
        virtual: Real = teeth / (np.cos(rack.base_helix) ** 2 * np.cos(rack.helix))
        return virtual

    @cached_property
    def width(self) -> Real:
        return self.mesh.width_of(self.wheel) / self.mesh.halves

    @cached_property
    def root_width(self) -> Real:
        """The width that carries the bending. What stands out beyond the mate counts for one module on each side."""
        return np.minimum(self.width, self.mesh.face_width / self.mesh.halves + 2 * self.mesh.rack.module)

    @cached_property
    def depth(self) -> Real:
        return self.mesh.depth_of(self.wheel)

    @cached_property
    def paths(self) -> tuple[Real, Real]:
        """The distances from the pitch point to the ends of the active flank: towards the tip, and towards the root."""
        recess, approach = self.mesh.end - self.mesh.first.pitch_roll, self.mesh.first.pitch_roll - self.mesh.start
        return (recess, approach) if self.side is self.mesh.first else (approach, recess)

    @cached_property
    def active_addendum(self) -> Real:
        """The addendum in modules, less what the mate's undercut leaves unused."""
        side, rack = self.side, self.mesh.rack
        if isinstance(side, RackSide):
            return (self.paths[0] * np.sin(rack.transverse_angle) + side.offset) / rack.module
        return (side.profile.radius_at(side.pitch_roll + self.paths[0]) - side.profile.radius) / rack.module

    @cached_property
    def flank_length(self) -> Real:
        """The length of the active flank, along its profile."""
        side, (to_tip, to_root) = self.side, self.paths
        if isinstance(side, RackSide):
            return (to_tip + to_root) * np.tan(self.mesh.rack.transverse_angle)
        return (to_tip + to_root) * (side.pitch_roll + (to_tip - to_root) / 2) / side.profile.base_radius

    @cached_property
    def section(self) -> root.RootSection:
        """The critical section of the root."""
        side, rack = self.side, self.wheel.rack
        tool = side.cut_shift, rack.angle, rack.dedendum
        if isinstance(side, RackSide):
            return root.rack_section(*tool, rack.root_radius)
        if isinstance(side.profile, RingProfile):
            return root.ring_section(self.virtual_teeth, *tool, side.profile.rounding / rack.module)
        return root.external_section(self.virtual_teeth, *tool, rack.root_radius)

    def form(self, below_tip: Real) -> Form:
        """Return the tooth's form with the load this many base pitches below the active tip."""
        angle = self.mesh.rack.angle
        place = self.side.cut_shift, angle, self.active_addendum, below_tip
        is_rack = isinstance(self.side, RackSide)
        load_angle, height = root.rack_load_point(*place) if is_rack else root.load_point(self.virtual_teeth, *place)
        arm = height - self.section.height
        return Form(
            arm, root.form_factor(self.section, arm, load_angle, angle), root.stress_correction(self.section, arm)
        )

    @cached_property
    def backing(self) -> Real:
        """The rim under the roots, in modules on a ring and else in tooth depths. It is infinite if none is given."""
        if isinstance(self.side, RackSide):
            return np.inf
        radius, body = self.side.profile.root_radius, self.wheel.body
        if self.is_ring:
            return np.where(body.rim > 0, (body.rim / 2 + radius) / self.mesh.rack.module, np.inf)[()]
        return np.where(body.bore.diameter > 0, (radius - body.bore.reach) / self.depth, np.inf)[()]

    @cached_property
    def rim_factor(self) -> Real:
        return root.rim_factor(self.backing, ring=self.is_ring)


@dataclass(frozen=True, eq=False)
class RatedMesh:
    """What a rating takes from a mesh's geometry and materials. Both wheels must have a material."""

    mesh: InvoluteMesh

    @cached_property
    def teeth(self) -> list[Tooth]:
        return [Tooth(self.mesh, wheel, wheel.material) for wheel in self.mesh.wheels if wheel.material]

    def mate_of(self, tooth: Tooth) -> Tooth:
        return self.teeth[tooth is self.teeth[0]]

    @cached_property
    def plastics(self) -> tuple[str, ...]:
        """The names of the materials that are plastics. If there is one, VDI 2736 rates both wheels."""
        return tuple(tooth.material.name for tooth in self.teeth if tooth.material.is_plastic)

    def velocity(self, speed: Real) -> Real:
        """Return the velocity on the reference circle in m/s, from the first wheel's speed in rpm."""
        return np.pi * self.diameter * speed / 60_000

    @cached_property
    def width(self) -> Real:
        return self.mesh.face_width / self.mesh.halves

    @cached_property
    def diameter(self) -> Real:
        return 2 * self.mesh.first.profile.radius

    @cached_property
    def virtual_contact_ratio(self) -> Real:
        ratio: Real = self.mesh.contact_ratio / np.cos(self.mesh.rack.base_helix) ** 2
        return ratio

    @cached_property
    def curvature_radius(self) -> Real:
        """ρ_C: the relative radius of curvature of the two flanks at the pitch point."""
        return self.mesh.first.pitch_roll / (1 + self.mesh.inverse_ratio)

    @cached_property
    def flank_factors(self) -> tuple[Real, Real, Real]:
        """The zone factor Z_H, the elasticity factor Z_E and the contact ratio factor Z_ε."""
        mesh, rack = self.mesh, self.mesh.rack
        return (
            flank.zone_factor(rack.base_helix, rack.transverse_angle, mesh.working_angle),
            flank.elasticity_factor(mesh.contact_modulus),
            flank.contact_ratio_factor(mesh.contact_ratio, mesh.overlap_ratio),
        )

    @cached_property
    def unit_flank_stress(self) -> Real:
        """The nominal contact stress σ_H0 without Z_β, for a tangential force of 1 N."""
        zone, elasticity, contact = self.flank_factors
        pressure = (1 + self.mesh.inverse_ratio) / (self.diameter * self.width)
        return zone * elasticity * contact * np.sqrt(pressure)

    def curvature_ratio(self, tooth: Tooth) -> Real:
        """Return the curvature at a tooth's inner point of single contact, over that at the pitch point."""
        mesh, pitch = self.mesh, self.mesh.rack.base_pitch
        roll = (
            np.maximum(mesh.end - pitch, mesh.start)
            if tooth.side is mesh.first
            else np.minimum(mesh.start + pitch, mesh.end)
        )
        ratio: Real = mesh.first.pitch_roll**2 / (roll * mesh.mate_speed(roll))
        return ratio

    @cached_property
    def loss_factor(self) -> Real:
        """H_V: the share of the power that the mesh loses, for a coefficient of friction of 1."""
        mesh = self.mesh
        recess, approach = (path / mesh.rack.base_pitch for path in self.teeth[0].paths)
        return mesh_loss.loss_factor(approach, recess, mesh.teeth[0], mesh.inverse_ratio, mesh.rack.base_helix)
