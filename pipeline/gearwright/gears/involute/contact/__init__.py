"""The loaded contact of one involute mesh: how its pairs of teeth, and the slices of their faces, share the torque.

Arrays have three axes: the positions of the mesh, the pairs of teeth, and the slices. Gaps and deflections are in µm,
and loads in N for each mm of face, all in the transverse plane of action.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import solveh_banded

from gearwright.gears.involute.contact.compliance import Compliance, compliance_of
from gearwright.gears.involute.corrections import Relief
from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.rating.teeth import Tooth
from gearwright.gears.involute.sides import RackSide, Side
from gearwright.gears.materials import Material
from gearwright.numerics.arrays import Flag, Flags, Reals
from gearwright.numerics.meter import spend
from gearwright.standards.hertz import hertz_stress
from gearwright.standards.materials import OTHER

__all__ = ["MOST_CONTACT_RATIO", "Contact", "Springs", "can_analyse"]

# C_M: real teeth are this much less stiff than calculated ones.
_MEASURED_STIFFNESS = 0.8
_POSITIONS, _TABLE = 48, 33
# A slice is about half a module wide, as far as these bounds on their number allow.
_FEWEST_SLICES, _MOST_SLICES = 20, 120
MOST_CONTACT_RATIO = 20
_COUPLING = 2.75
# The loads have settled once they change by less than this share of their mean.
_SETTLED, _MOST_STEPS = 1e-4, 60


def can_analyse(mesh: InvoluteMesh) -> Flag:
    """Tell whether the teeth meet at every position, and are not so many that the work would have no bound."""
    total = mesh.contact_ratio + mesh.overlap_ratio
    return (mesh.contact_ratio > 0.1) & (total >= 1) & (total <= MOST_CONTACT_RATIO)


def _tip_slope(side: Side) -> float:
    """Return tan α_a, of the pressure angle at the tip."""
    return float(
        np.tan(side.rack.transverse_angle) if isinstance(side, RackSide) else side.tip_roll / side.profile.base_radius
    )


@dataclass(frozen=True, eq=False)
class Springs:
    """A mesh's teeth as chains of springs. Nothing here depends on the load or on the corrections."""

    mesh: InvoluteMesh
    stiffness_factor: float = _MEASURED_STIFFNESS
    positions: int = _POSITIONS

    @cached_property
    def width(self) -> float:
        """The width of the face, or of one half of a herringbone."""
        return float(self.mesh.face_width) / self.mesh.halves

    @cached_property
    def across(self) -> Reals:
        """The middle of each slice, as a share of the width from the middle of the face."""
        count = int(np.clip(round(2 * self.width / float(self.mesh.rack.module)), _FEWEST_SLICES, _MOST_SLICES))
        return (np.arange(count, dtype=float) + 0.5) / count - 0.5

    @cached_property
    def rolls(self) -> Reals:
        """The place of each contact on the line of action. At the first position, a pair is at the pitch point."""
        mesh, pitch = self.mesh, float(self.mesh.rack.base_pitch)
        slant = self.across * self.width * np.tan(mesh.rack.base_helix)
        # A tip's corner can touch from less than half a pitch outside the path.
        ends = np.array([mesh.start - slant[-1], mesh.end + slant[-1]]) - mesh.first.pitch_roll
        pairs = np.arange(np.floor(ends[0] / pitch - 0.5), np.floor(ends[1] / pitch + 0.5) + 1)
        turned = np.add.outer(np.arange(self.positions) / self.positions, pairs)
        return np.asarray(mesh.first.pitch_roll + pitch * turned[..., None] + slant)

    @cached_property
    def on_path(self) -> Reals:
        """The same places, but with those outside the path of contact moved to its ends."""
        return np.clip(self.rolls, self.mesh.start, self.mesh.end)

    @cached_property
    def on_corner(self) -> Flags:
        outside: Flags = self.rolls != self.on_path
        return outside

    @cached_property
    def curvature(self) -> Reals:
        """The relative curvature of the flanks in the transverse section, in 1/mm."""
        return np.asarray(1 / self.on_path + self.mesh.inverse_ratio / self.mesh.mate_speed(self.on_path))

    @cached_property
    def _table(self) -> tuple[Reals, list[Compliance]]:
        mesh = self.mesh
        rolls = np.linspace(mesh.start, mesh.end, _TABLE)
        teeth = (Tooth(mesh, wheel, Material(OTHER)) for wheel in mesh.wheels)
        past_pitch = rolls - mesh.first.pitch_roll
        return rolls, [compliance_of(tooth, sense * past_pitch) for tooth, sense in zip(teeth, (1, -1), strict=True)]

    @property
    def _scale(self) -> float:
        """The factor from a virtual tooth's compliance in mm to the real one's in µm."""
        return float(1000 / self.stiffness_factor / np.cos(self.mesh.rack.base_helix))

    @cached_property
    def chains(self) -> tuple[Reals, Reals]:
        """The stiffness matrix of all chains: its diagonal, and the spring from each slice to the next."""
        rolls, (first, second) = self._table
        grounded = 1 / (self._scale * np.interp(self.on_path, rolls, first.bending + second.bending))
        slenderness = float(self.mesh.rack.module) * len(self.across) / self.width
        onward = _COUPLING * slenderness**2 * (grounded + np.roll(grounded, -1, axis=-1)) / 2
        onward[..., -1] = 0
        return grounded + onward + np.roll(onward, 1, axis=-1), onward

    @cached_property
    def flattening(self) -> tuple[Reals, float]:
        """The terms a and b of both flanks' own compliance, which is a − b ln(w) under the load w."""
        rolls, teeth = self._table
        (one, first_slope), (other, second_slope) = (tooth.flattening() for tooth in teeth)
        radius = 1 / (self.curvature * np.cos(self.mesh.rack.base_helix))
        half_width, slope = np.sqrt(4 * radius / (np.pi * self.mesh.contact_modulus)), first_slope + second_slope
        at_unit_load = np.interp(self.on_path, rolls, one + other) - slope * np.log(half_width)
        return self._scale * at_unit_load, self._scale * slope / 2

    @cached_property
    def _corner_gaps(self) -> Reals:
        outside = self.rolls - self.on_path
        slope = np.where(outside > 0, *map(_tip_slope, self.mesh.sides))
        return np.asarray(500 * (outside * slope) ** 2 * self.curvature)

    def gaps(self, reliefs: Sequence[Relief], crowning: float, misalignment: float) -> Reals:
        """Return the gap at each contact while the wheels stand as exact ones would."""
        (first, second), past_pitch = self.mesh.sides, self.on_path - self.mesh.first.pitch_roll
        profile = reliefs[0].gap(first.tip_path - past_pitch) + reliefs[1].gap(second.tip_path + past_pitch)
        lead = misalignment * self.across + crowning * (2 * self.across) ** 2
        return np.asarray(self._corner_gaps + profile + lead - lead.min())

    def respond(self, softness: Reals, closed: Flags, approaches: Sequence[Reals]) -> tuple[Reals, Reals]:
        """Return the chains' deflections and the contacts' loads for each of some approaches, along a first axis."""
        (diagonal, onward), through = self.chains, closed / softness
        bands = np.array([(diagonal + through).ravel(), -onward.ravel()])
        pushes = through * np.array(approaches)
        solved = solveh_banded(bands, pushes.reshape(len(pushes), -1).T, lower=True, check_finite=False)
        spend(150, 0.03 * through.size)
        deflections = solved.T.reshape(pushes.shape)
        return deflections, pushes - through * deflections

    def softness(self, loads: Reals) -> Reals:
        """Return the flanks' own compliance under these loads. Its formula ends at a contact as wide as a tooth."""
        constant, slope = self.flattening
        return np.maximum(constant - slope * np.log(loads), 2 * slope)

    def under(self, torque: float, gaps: Reals) -> "Contact":
        """Share out the first wheel's torque, in N·m, across these gaps."""
        mean = 1000 * torque / self.mesh.halves / float(self.mesh.first.profile.base_radius) / self.width
        loads, total = np.full(gaps.shape, mean), mean * len(self.across)
        closed = ~self.on_corner | (gaps == gaps.min(axis=(1, 2), keepdims=True))
        for _ in range(_MOST_STEPS):
            softness = self.softness(np.maximum(loads, 1e-3 * mean))
            (bent, eased), (pushed, spared) = self.respond(softness, closed, [np.ones(gaps.shape), gaps])
            error = (total + spared.sum(axis=(1, 2), keepdims=True)) / pushed.sum(axis=(1, 2), keepdims=True)
            before, loads = loads, error * pushed - spared
            # Contacts that pull are opened, and those that overlap are closed.
            was_closed, closed = closed, error * (1 - bent) - gaps + eased > 0
            if (closed == was_closed).all() and np.abs(loads - before).max() < _SETTLED * mean:
                break
        return Contact(self, error.ravel(), np.maximum(loads, 0))


@dataclass(frozen=True, eq=False)
class Contact:
    """A mesh under one torque, through one pitch."""

    springs: Springs
    errors: Reals  # how far the driven wheel lags at each position
    loads: Reals

    @property
    def ripple(self) -> float:
        """The transmission error from peak to peak."""
        return float(np.ptp(self.errors))

    @property
    def stiffness(self) -> float:
        """The mean rise of the load with the lag, in N/(mm·µm)."""
        springs, closed = self.springs, self.loads > 0
        # A contact widens under its load, so it is stiffer against a little more.
        tangent = springs.softness(np.where(closed, self.loads, 1.0)) - springs.flattening[1]
        _, pushed = springs.respond(tangent, closed, [np.ones(closed.shape)])
        return float(pushed.sum(axis=2).mean())

    @property
    def face_loads(self) -> Reals:
        """The load on each slice, of all pairs together, as the mean over the positions."""
        loads: Reals = self.loads.sum(axis=1).mean(axis=0)
        return loads

    @property
    def corner_loads(self) -> tuple[float, float]:
        """The greatest load on the corner of each wheel's tip."""
        outside = self.springs.rolls - self.springs.on_path
        return float((self.loads * (outside > 0)).max()), float((self.loads * (outside < 0)).max())

    @cached_property
    def pressures(self) -> Reals:
        """The Hertz pressure at each contact in MPa. On a corner it is not known, and is given as 0."""
        springs, mesh = self.springs, self.springs.mesh
        curvature = springs.curvature * np.cos(mesh.rack.base_helix)
        return np.asarray(hertz_stress(self.loads * ~springs.on_corner, curvature, mesh.contact_modulus))
