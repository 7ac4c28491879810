"""Whether a metal mesh in oil scuffs, by its integral temperature and by its flash temperature. Wheel 1 drives."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.rating import LoadedMesh, Rating
from gearwright.model.charts import Chart, Layer, Line, Panel
from gearwright.model.checks import Check
from gearwright.model.results import readable_safety
from gearwright.numerics.arrays import Flag, Real
from gearwright.numerics.meter import spend
from gearwright.standards import scuffing

__all__ = [
    "Integral",
    "Scuffing",
    "can_scuff",
    "peak_scuffing",
    "scuffing_checks",
    "temperature_chart",
    "worst_scuffing",
]

_LEAST_SAFETY = 2.0
# The friction is known between these pitch line velocities, in m/s, and the integral method's from this load, in N/mm.
_SLOWEST, _FASTEST, _LEAST_LOAD = 1.0, 50.0, 150.0
# Coarser teeth than these get no credit for a relief.
_COARSEST_RELIEVED = 6
# The places in a zone of double contact at which the flash temperature is taken, with their weights by Simpson's rule.
_PLACES, _WEIGHTS = (0.0, 0.25, 0.5, 0.75, 1 - 1e-9), np.array([1, 4, 2, 4, 1]) / 12


def can_scuff(rating: Rating) -> bool:
    return not rating.rated.plastics and rating.duty.lubricant == "oil"


class Integral(NamedTuple):
    """The steps to the integral temperature."""

    helical_load: Real  # K_Bγ
    friction: Real
    pressure_angle: Real  # X_αβ
    approach: Real  # X_Q
    tip_relief: Real  # X_Ca
    mean_flash: Real  # ϑ_flaint
    temperature: Real
    limit: Real


@dataclass(frozen=True, eq=False)
class Scuffing:
    """A mesh's temperatures under one steady load, in °C."""

    loaded: LoadedMesh

    @property
    def mesh(self) -> InvoluteMesh:
        return self.loaded.rating.rated.mesh

    @cached_property
    def load(self) -> Real:
        """w_Bt, the load with all its factors, in N/mm."""
        return self.loaded.unit_load * self.loaded.factors.flank

    @cached_property
    def oil(self) -> Real:
        duty = self.loaded.rating.duty
        return scuffing.viscosity(duty.viscosity, duty.temperature)

    @cached_property
    def _sum_velocity(self) -> Real:
        velocity = np.clip(self.loaded.rating.velocity, _SLOWEST, _FASTEST)
        found: Real = 2 * velocity * np.cos(self.mesh.rack.transverse_angle) * np.tan(self.mesh.working_angle)
        return found

    @property
    def welding(self) -> float:
        """X_W, by which two nitrided flanks weld later."""
        return 1.5 if all(tooth.material.data.group in ("NT", "NVc") for tooth in self.loaded.rating.rated.teeth) else 1

    @cached_property
    def _gear_drives(self) -> Flag:
        return self.mesh.inverse_ratio > 1

    @property
    def multiple_meshes(self) -> Real:
        """X_mp, by which a pinion with several mates runs hotter."""
        found: Real = (1 + np.where(self._gear_drives, *(wheel.meshes for wheel in reversed(self.mesh.wheels)))[()]) / 2
        return found

    def _geometry_term(self) -> Real:
        """Return X_BE/(ε1 a^¼), at the pinion's tip. In this form it holds for a rack too, and where ε1 is 0."""
        mesh, swapped = self.mesh, self._gear_drives
        roll, inverse = np.where(swapped, mesh.start, mesh.end), mesh.inverse_ratio
        other, scale = mesh.mate_speed(roll), np.where(swapped, 1 / np.maximum(inverse, 1), 1.0)
        # These are ρ1 and ρ2/u, with 1 for the pinion.
        own, mate = scale * np.where(swapped, other, roll), scale * np.where(swapped, roll, other)
        sliding = 1 + inverse * scale**2
        size = sliding / (own * mate * mesh.first.working_radius * scale)
        term: Real = 0.51 * size**0.25 * mesh.rack.base_pitch * sliding / (np.sqrt(own) + np.sqrt(mate))
        return term

    def _tip_relief_factor(self, approach: Real, recess: Real) -> Real:
        loaded, (driver, driven) = self.loaded, self.mesh.wheels
        relief = np.where(recess > 1.5 * approach, driver.relief.amount, driven.relief.amount)
        share = np.minimum(relief / loaded.rating.deviations.deflection(loaded.unit_load), 1)
        factor = scuffing.tip_relief_factor(np.nan_to_num(share), np.maximum(approach, recess))
        return np.where(loaded.rating.duty.accuracy_grade > _COARSEST_RELIEVED, 1.0, factor)[()]

    @cached_property
    def integral(self) -> Integral:
        rating, mesh, rack = self.loaded.rating, self.mesh, self.mesh.rack
        duty, (recess, approach) = rating.duty, (path / rack.base_pitch for path in rating.rated.teeth[0].paths)
        helical = scuffing.helical_load_factor(mesh.contact_ratio + mesh.overlap_ratio)
        load, radius = np.maximum(self.load, _LEAST_LOAD), rating.rated.curvature_radius / np.cos(rack.base_helix)
        friction = scuffing.integral_friction(load * helical, self._sum_velocity, radius, self.oil, rating.roughness)
        angle = scuffing.pressure_angle_factor(rack.angle, rack.transverse_angle, mesh.working_angle, rack.helix)
        entry, relief = scuffing.approach_factor(approach, recess), self._tip_relief_factor(approach, recess)
        shape = self._geometry_term() * scuffing.contact_ratio_term(approach, recess) * angle / (entry * relief)
        heat = friction * scuffing.thermal_factor(mesh.contact_modulus) * (helical * self.load) ** 0.75
        flash = heat * np.sqrt(rating.velocity) * shape
        temperature = duty.temperature + (0.7 * self.multiple_meshes + 1.5) * flash
        limit = scuffing.integral_limit(duty.scuffing_stage, duty.viscosity, self.welding)
        return Integral(helical, friction, angle, entry, relief, flash, temperature, limit)

    @property
    def integral_safety(self) -> Real:
        # It is a ratio of degrees Celsius, which means nothing in a frost.
        return self.integral.limit / np.maximum(self.integral.temperature, 1)

    @cached_property
    def flash_friction(self) -> Real:
        rating = self.loaded.rating
        conditions = self._sum_velocity, rating.rated.curvature_radius, self.oil, rating.roughness
        return scuffing.flash_friction(self.load, *conditions)

    @cached_property
    def _flash_scale(self) -> Real:
        thermal, speed = scuffing.thermal_factor(self.mesh.contact_modulus), self.loaded.rating.duty.speed
        scale: Real = 2.52 * self.flash_friction * thermal / 50 * self.load**0.75 * np.sqrt(speed / 60)
        return scale

    @cached_property
    def _knock(self) -> Real:
        """What the driven tip's knock adds to X_J, at a whole path's length before the pitch point."""
        loaded, mesh = self.loaded, self.mesh
        bent = loaded.unit_load / (loaded.factors.mesh_stiffness * np.cos(mesh.rack.transverse_angle))
        return np.maximum(bent - mesh.wheels[1].relief.amount, 0) / 50

    def flash(self, roll: Real, *, buttressed: bool = True) -> Real:
        """Return the flash temperature ϑ_fl in K, at a place on the line of action."""
        mesh, loaded = self.mesh, self.loaded
        inside = np.maximum(np.minimum(roll - mesh.start, mesh.end - roll), 0)
        into = inside / np.maximum(mesh.double_contact, 1e-12) + (mesh.double_contact <= 0)
        at_end = np.maximum(1 - inside / (0.2 * np.sin(mesh.rack.base_helix) + 1e-9), 0) if buttressed else 0.0
        ratios, grade = (mesh.contact_ratio, mesh.overlap_ratio), loaded.rating.duty.accuracy_grade
        share = scuffing.load_share(into, at_end, *ratios, grade, relieved=loaded.factors.relief_suits)
        before, other = np.maximum(mesh.first.pitch_roll - roll, 0) / (mesh.end - mesh.start), mesh.mate_speed(roll)
        # The fourth root of the share cubed times the curvature.
        pressed = np.sqrt(np.sqrt(share * share * share * (1 / roll + mesh.inverse_ratio / other)))
        knock = 1 + self._knock * before * before * before
        flash: Real = self._flash_scale * knock * pressed * np.abs(np.sqrt(roll) - np.sqrt(other))
        spend(60, 0.05 * np.size(flash))
        return flash

    @cached_property
    def mean_and_peak(self) -> tuple[Real, Real]:
        """The mean and the greatest flash temperature along the path."""
        mesh, length = self.mesh, self.mesh.end - self.mesh.start
        zone = np.clip(mesh.double_contact, 0, length / 2)
        area: Real = 0.0
        peak = np.maximum(self.flash(mesh.start), self.flash(mesh.end))
        for place, weight in zip(_PLACES, _WEIGHTS, strict=True):
            for roll in (mesh.start + place * zone, mesh.end - place * zone):
                flash = self.flash(roll, buttressed=False)
                area, peak = area + weight * zone * flash, np.maximum(peak, flash)
        # Between those zones it falls almost straight to 0 at the pitch point.
        ends = mesh.start + zone + 1e-9, mesh.end - zone - 1e-9
        lowest = np.clip(mesh.first.pitch_roll, *ends)
        least = self.flash(lowest, buttressed=False)
        for roll in ends:
            flash = self.flash(roll, buttressed=False)
            area, peak = area + np.abs(roll - lowest) * (flash + least) / 2, np.maximum(peak, flash)
        return area / length, peak

    @property
    def bulk_temperature(self) -> Real:
        return self.loaded.rating.duty.temperature + 0.47 * self.multiple_meshes * self.mean_and_peak[0]

    @property
    def contact_temperature(self) -> Real:
        return self.bulk_temperature + self.mean_and_peak[1]

    @property
    def flash_limit(self) -> Real:
        return scuffing.flash_limit(self.loaded.rating.duty.scuffing_stage, self.oil, self.welding)

    @property
    def flash_safety(self) -> Real:
        """It is infinite for a mesh that stands still, or carries nothing."""
        oil = self.loaded.rating.duty.temperature
        return (self.flash_limit - oil) / (self.contact_temperature - oil)


def worst_scuffing(loaded: LoadedMesh) -> Scuffing:
    """Return one design's temperatures: under a spectrum, those of the bin with the lowest safety."""
    if not (duty := loaded.rating.duty).bins:
        return Scuffing(loaded)
    every = Scuffing(loaded.each_bin)
    return Scuffing(loaded.in_bin(duty.bins[int(np.argmin(np.minimum(every.integral_safety, every.flash_safety)))]))


def peak_scuffing(loaded: LoadedMesh) -> str:
    """Say if the peak torque would scuff the teeth at full speed. It is no check: many peaks come at a standstill."""
    if not (can_scuff(loaded.rating) and loaded.at_peak):
        return ""
    found = Scuffing(loaded.at_peak)
    if not (safety := min(float(found.integral_safety), float(found.flash_safety))) < _LEAST_SAFETY:
        return ""
    return (
        f"if the peak_torque comes at full speed, the safety against scuffing is only "
        f"{readable_safety(safety, _LEAST_SAFETY)}; to have that checked, make it a bin of a load_spectrum"
    )


def scuffing_checks(loaded: LoadedMesh) -> Iterator[Check]:
    """Yield the check by the integral temperature, and then that by the flash temperature."""
    if not can_scuff(loaded.rating):
        return
    duty, every = loaded.rating.duty, Scuffing(loaded.each_bin)

    def check(method: str, safety: Real) -> Check:
        def explain(limit: float) -> str:
            oil = (
                f"{'an assumed' if 'scuffing_stage' in duty.assumed else 'a'} scuffing_stage of {duty.scuffing_stage:g}"
            )
            return (
                f"the safety against scuffing by the {method} temperature is {readable_safety(float(safety), limit)}, "
                f"below {limit:g}, for {oil} and oil at {duty.temperature:g} °C"
            )

        label = f"safety against scuffing, {method} temperature"
        return Check("scuffing", None, label, "", safety, explain, warn=_LEAST_SAFETY, slack=1e-6, scale=_LEAST_SAFETY)

    yield check("integral", loaded.worst_bin(every.integral_safety))
    if np.any(duty.speed):
        yield check("flash", loaded.worst_bin(every.flash_safety))


def temperature_chart(loaded: LoadedMesh) -> list[Chart]:
    """Plot the contact temperature along the path of contact."""
    if not (can_scuff(loaded.rating) and loaded.rating.velocity > 0):
        return []
    found, duty = worst_scuffing(loaded), loaded.rating.duty
    mesh = found.mesh
    steps = np.add.outer(np.array([mesh.start + mesh.double_contact, mesh.end - mesh.double_contact]), [-1e-6, 1e-6])
    roll = np.unique(np.clip(np.append(np.linspace(mesh.start, mesh.end, 241), steps), mesh.start, mesh.end))
    along, bulk = roll - mesh.first.pitch_roll, found.bulk_temperature
    warns = duty.temperature + (found.flash_limit - duty.temperature) / _LEAST_SAFETY
    layers: list[Layer] = [
        Line(along + 1j * (bulk + found.flash(roll)), "accent", f"contact, up to {found.contact_temperature:.0f} °C"),
        Line(along[[0, -1]] + 1j * bulk, "guide", f"teeth, {bulk:.0f} °C", dashed=True),
        Line(along[[0, -1]] + 1j * warns, "warning", f"a safety of {_LEAST_SAFETY:g}", dashed=True),
        Line(along[[0, -1]] + 1j * found.flash_limit, "bad", f"the oil fails, {found.flash_limit:.0f} °C", dashed=True),
    ]
    panel = Panel("", "along the line of action, from the pitch point (mm)", "temperature (°C)", layers)
    note = f"By the flash method, for flanks that have run in, in a mineral oil of FZG stage {duty.scuffing_stage:g}."
    note += " This is the hottest bin of the spectrum." if duty.bins else ""
    return [Chart("scuffing", "contact temperature along the path", [panel], note)]
