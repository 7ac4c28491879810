"""The pair as it is exported, in the terms that a rating takes. Nothing here depends on the load."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.families.involute.cuts import RingCut
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.families.shared.body import Body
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
    mesh: Mesh
    number: int
    body: Body

    @cached_property
    def wheel(self) -> Wheel | Rack:
        return self.mesh.wheels[self.number - 1]

    @property
    def is_ring(self) -> bool:
        return self.number == 2 and self.mesh.design.mate == "internal"

    @property
    def count(self) -> Real:
        return np.abs(self.mesh.design.teeth[self.number - 1])

    @cached_property
    def virtual_teeth(self) -> Real:
        rack = self.mesh.design.rack
        teeth = np.inf if isinstance(self.wheel, Rack) else self.wheel.cut.teeth
        virtual: Real = teeth / (np.cos(rack.base_helix) ** 2 * np.cos(rack.helix))
        return virtual

    @cached_property
    def width(self) -> Real:
        """Here and below, of one half of a herringbone."""
        design = self.mesh.design
        return np.fmax(design.load.widths[self.number - 1], design.load.face_width) / design.halves

    @cached_property
    def root_width(self) -> Real:
        """What stands out beyond the mate carries for one module on each side."""
        design = self.mesh.design
        return np.minimum(self.width, design.load.face_width / design.halves + 2 * design.rack.module)

    @cached_property
    def depth(self) -> Real:
        return self.wheel.tip_height + self.wheel.root_depth

    @cached_property
    def paths(self) -> tuple[Real, Real]:
        """From the pitch point to the ends of its active flank: towards its tip, and towards its root."""
        recess, approach = self.mesh.end - self.mesh.pinion.pitch_roll, self.mesh.pinion.pitch_roll - self.mesh.start
        return (recess, approach) if self.number == 1 else (approach, recess)

    @cached_property
    def active_addendum(self) -> Real:
        """In modules, less what the mate's undercut leaves unused."""
        wheel, rack = self.wheel, self.mesh.design.rack
        if isinstance(wheel, Rack):
            return (self.paths[0] * np.sin(rack.transverse_angle) + wheel.offset) / rack.module
        return (wheel.cut.radius_at(wheel.pitch_roll + self.paths[0]) - wheel.cut.radius) / rack.module

    @cached_property
    def flank_length(self) -> Real:
        """Along the active profile."""
        wheel, (to_tip, to_root) = self.wheel, self.paths
        if isinstance(wheel, Rack):
            return (to_tip + to_root) * np.tan(self.mesh.design.rack.transverse_angle)
        return (to_tip + to_root) * (wheel.pitch_roll + (to_tip - to_root) / 2) / wheel.cut.base_radius

    @cached_property
    def section(self) -> root.Section:
        wheel, rack = self.wheel, self.mesh.design.racks[self.number - 1]
        tool = wheel.cut_shift, rack.angle, rack.dedendum
        if isinstance(wheel, Rack):
            return root.rack_section(*tool, rack.root_radius)
        if isinstance(wheel.cut, RingCut):
            return root.ring_section(self.virtual_teeth, *tool, wheel.cut.rounding / rack.module)
        return root.external_section(self.virtual_teeth, *tool, rack.root_radius)

    def form(self, below_tip: Real) -> Form:
        """With the load this many base pitches below the active tip."""
        angle = self.mesh.design.rack.angle
        place = self.wheel.cut_shift, angle, self.active_addendum, below_tip
        is_rack = isinstance(self.wheel, Rack)
        load_angle, height = root.rack_load_point(*place) if is_rack else root.load_point(self.virtual_teeth, *place)
        arm = height - self.section.height
        return Form(
            arm, root.form_factor(self.section, arm, load_angle, angle), root.stress_correction(self.section, arm)
        )

    @cached_property
    def backing(self) -> Real:
        """The rim under the roots: in modules on a ring, and else in tooth depths. Infinite where none is given."""
        if isinstance(self.wheel, Rack):
            return np.inf
        radius, body = self.wheel.cut.root_radius, self.body
        if self.is_ring:
            return np.where(body.rim > 0, (body.rim / 2 + radius) / self.mesh.design.rack.module, np.inf)[()]
        return np.where(body.bore.diameter > 0, (radius - body.bore.reach) / self.depth, np.inf)[()]

    @cached_property
    def rim_factor(self) -> Real:
        return root.rim_factor(self.backing, ring=self.is_ring)


@dataclass(frozen=True, eq=False)
class RatedMesh:
    mesh: Mesh
    teeth: tuple[Tooth, Tooth]

    @classmethod
    def of(cls, mesh: Mesh, bodies: tuple[Body, Body]) -> "RatedMesh":
        return cls(mesh, (Tooth(mesh, 1, bodies[0]), Tooth(mesh, 2, bodies[1])))

    @cached_property
    def width(self) -> Real:
        return self.mesh.design.load.face_width / self.mesh.design.halves

    @cached_property
    def diameter(self) -> Real:
        return 2 * self.mesh.pinion_cut.radius

    @cached_property
    def virtual_contact_ratio(self) -> Real:
        ratio: Real = self.mesh.contact_ratio / np.cos(self.mesh.design.rack.base_helix) ** 2
        return ratio

    @cached_property
    def curvature_radius(self) -> Real:
        """ρ_C: of both flanks together, at the pitch point."""
        return self.mesh.pinion.pitch_roll / (1 + self.mesh.design.inverse_ratio)

    @cached_property
    def flank_factors(self) -> tuple[Real, Real, Real]:
        """Z_H, Z_E and Z_ε."""
        mesh, rack = self.mesh, self.mesh.design.rack
        return (
            flank.zone_factor(rack.base_helix, rack.transverse_angle, mesh.working_angle),
            flank.elasticity_factor(mesh.design.load.contact_modulus),
            flank.contact_ratio_factor(mesh.contact_ratio, mesh.overlap_ratio),
        )

    @cached_property
    def unit_flank_stress(self) -> Real:
        """σ_H0 without Z_β, for a tangential force of 1 N."""
        zone, elasticity, contact = self.flank_factors
        pressure = (1 + self.mesh.design.inverse_ratio) / (self.diameter * self.width)
        return zone * elasticity * contact * np.sqrt(pressure)

    def curvature_ratio(self, number: int) -> Real:
        """At the wheel's inner point of single contact, over that at the pitch point."""
        mesh, pitch = self.mesh, self.mesh.design.rack.base_pitch
        roll = np.maximum(mesh.end - pitch, mesh.start) if number == 1 else np.minimum(mesh.start + pitch, mesh.end)
        ratio: Real = mesh.pinion.pitch_roll**2 / (roll * mesh.mate_speed(roll))
        return ratio

    @cached_property
    def loss_factor(self) -> Real:
        design = self.mesh.design
        recess, approach = (path / design.rack.base_pitch for path in self.teeth[0].paths)
        return mesh_loss.loss_factor(approach, recess, design.teeth[0], design.inverse_ratio, design.rack.base_helix)
