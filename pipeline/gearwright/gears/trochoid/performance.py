"""The figures of a reducer, pump or motor under load. Arrays keep their last two axes: positions and contacts."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from gearwright.gears.body import Body, Holes
from gearwright.gears.materials import Material
from gearwright.gears.trochoid import RINGS
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.equilibrium import LoadCycle, forces, total, wind_up
from gearwright.gears.trochoid.gaps import common_count
from gearwright.gears.trochoid.leakage import leakage
from gearwright.gears.trochoid.ports import Ports
from gearwright.numerics.arrays import Flag, Real, Reals, in_batches

__all__ = ["ARCMIN", "MOST_SQUEEZE", "Performance"]

ARCMIN = 60 * 180 / np.pi
# Palmgren's law does not hold for a contact that is squeezed by more than this share of the eccentricity.
MOST_SQUEEZE = 0.25
# The makers of precision reducers define lost motion at this share of the torque, either way.
_LIGHT_LOAD = 0.03
_PIN_POSITIONS = 24


def _greatest(values: Real) -> Reals:
    """Return the maximum over all positions and contacts."""
    found: Reals = np.max(values, axis=(-2, -1), keepdims=True)
    return found


def _mean(values: Real) -> Reals:
    """Return the mean over the positions."""
    found: Reals = np.mean(values, axis=-2, keepdims=True)
    return found


def _output_forces(holes: Holes, torque: Reals, compliance: Real) -> Reals:
    """Return the forces on the output pins through one of their pitches. Each acts along the eccentricity."""
    count = common_count(holes.count)
    angle = 2 * np.pi * (np.arange(count) + np.arange(_PIN_POSITIONS)[:, None] / _PIN_POSITIONS) / count
    # With two pins there is a position at which neither has an arm.
    arm = holes.circle_radius * np.round(np.sin(angle), 12)
    gap = holes.clearance / 2 + 0 * arm
    return forces(wind_up(arm, gap, torque, compliance) * arm - gap, compliance)


def _drive_figures(cycle: LoadCycle, holes: Holes | None) -> dict[str, Real]:
    """Return the bearing load, output pin force and efficiency, over all positions of the mesh and of those pins."""
    design, state = cycle.design, cycle.full_load
    (z1, z2), e, lobes = design.teeth, design.nominal.eccentricity, design.nominal.lobes
    # Each disc passes through the same cycle, unless the pins have errors. The discs take the last axis.
    on_discs = (
        (state.gaps.disc == disc) * state.force * state.gaps.normal for disc in range(common_count(design.discs))
    )
    resultant = np.concatenate([total(each) for each in on_discs], axis=-1)
    torque, whole = e * z1 * resultant.imag, design.torque * z1 / lobes
    found: dict[str, Real] = {}
    sliding = _mean(total(state.force * state.gaps.reach)) / whole
    least = most = 0 * torque
    if holes:
        pins = _output_forces(holes, peak := _greatest(torque), cycle.compliance)
        # Their sum follows from statics, and so goes with the torque.
        pull = total(pins) / peak
        least, most = -_greatest(-pull) * abs(torque), _greatest(pull) * abs(torque)
        sliding = sliding + e * z2 * _mean(pull)
        found["output_pin_force"] = _greatest(pins)
    found["bearing_load"] = _greatest(np.maximum(abs(resultant + least), abs(resultant + most)))
    return found | {"efficiency": 1 / (1 + design.conditions.friction * sliding)}


def _reducer_figures(cycle: LoadCycle, holes: Holes | None, columns: Collection[str]) -> dict[str, Real]:
    design, turn = cycle.design, cycle.full_load.wind_up
    found: dict[str, Real] = {"loaded_transmission_error": ARCMIN * (_greatest(turn) + _greatest(-turn))}
    if "lost_motion" in columns:
        play = holes.clearance / holes.circle_radius * design.teeth[0] / design.nominal.lobes if holes else 0.0
        found["lost_motion"] = ARCMIN * (
            _greatest(cycle.at(_LIGHT_LOAD).wind_up - cycle.at(-_LIGHT_LOAD).wind_up) + play
        )
    if "torsional_stiffness" in columns:
        found["torsional_stiffness"] = design.torque / 2000 / (ARCMIN * _mean(turn - cycle.at(0.5).wind_up))
    if not {"output_pin_force", "bearing_load", "efficiency"}.isdisjoint(columns):
        found |= _drive_figures(cycle, holes)
    return found


def _shaft_load(cycle: LoadCycle) -> Real:
    """Return the size of the mean force on a pump's inner rotor."""
    state = cycle.full_load
    load = cycle.thrust - (state.force * state.gaps.normal).sum(axis=-1, keepdims=True)
    return np.asarray(np.abs(load.mean(axis=-2, keepdims=True)))


# These serve the checks, and are kept even beyond the model's range: the peak squeeze as a share of the eccentricity,
# and the peak stress at the load and at K_A times the load.
_FOR_CHECKS = ("squeeze", "peak_stress", "service_stress")
# `leak` is in mm³ a minute, and is no column either.
_OF_CONTACTS = ("loaded_contact_force", "loaded_contact_stress", "loaded_contacts", *_FOR_CHECKS)
_OF_LOADS = {
    "reducer": (
        *_OF_CONTACTS, "loaded_transmission_error", "lost_motion", "torsional_stiffness", "output_pin_force",
        "bearing_load", "efficiency",
    ),
    "pump": (*_OF_CONTACTS, "shaft_load", "leak"),
    "motor": _OF_CONTACTS,
}  # fmt: skip
_OF_PORTS = ("inlet_start", "inlet_end", "flow_area", "filling_speed", "filling_loss")
# An array of this many contacts still fits the processor's cache.
_BATCH = 16_000
_PORTS_PER_BATCH = 4


class _LoadCase(NamedTuple):
    design: TrochoidDesign
    holes: Holes | None
    bore: Real
    rim: Real


def _ring_figures(case: _LoadCase, names: Collection[str]) -> dict[str, Real]:
    cycle = LoadCycle(case.design, skip_idle=True)
    state = cycle.full_load
    found: dict[str, Real] = {
        "loaded_contact_force": _greatest(state.force),
        "loaded_contact_stress": _greatest(cycle.stress(state)),
        "loaded_contacts": -_greatest(-total(np.sign(state.force))),
        "squeeze": _greatest(state.squeeze) / case.design.nominal.eccentricity,
    }
    found["peak_stress"] = found["loaded_contact_stress"]
    if "service_stress" in names:
        found["service_stress"] = _greatest(cycle.stress(cycle.at(case.design.conditions.application_factor)))
    if case.design.conditions.use == "reducer":
        found |= _reducer_figures(cycle, case.holes, names)
    elif case.design.conditions.use == "pump":
        found["shaft_load"] = _shaft_load(cycle)
        if "leak" in names:
            ports = Ports(case.design)
            found["leak"] = np.where(ports.possible, leakage(cycle, ports, case.bore, case.rim), np.nan)
    return found


def _load_figures(case: _LoadCase, names: Collection[str]) -> dict[str, Real]:
    """Return the figures that need the load shared. With pin errors they are medians, and come with their spread."""
    found = _ring_figures(case, names)
    if not LoadCycle(case.design).has_pin_errors:
        return found
    spread = {
        f"{name} {end.__name__}": end(values, axis=0) for name, values in found.items() for end in (np.min, np.max)
    }
    stress = np.asarray(found.get("service_stress", found["loaded_contact_stress"]))
    spread["median ring"] = np.argsort(stress, axis=0)[len(stress) // 2]
    return {name: np.median(values, axis=0) for name, values in found.items()} | spread


def _batch_size(case: _LoadCase) -> int:
    cycle = LoadCycle(case.design)
    rings = RINGS if cycle.has_pin_errors and case.design.one_ring is None else 1
    return int(_BATCH / (len(cycle.orbit) * case.design.nominal.pins * case.design.discs * rings))


def _port_figures(design: TrochoidDesign, names: Collection[str]) -> dict[str, Real]:
    ports = Ports(design)
    found: dict[str, Real] = dict(zip(_OF_PORTS, map(np.degrees, ports.inlet), strict=False))
    if any(name in names for name in _OF_PORTS[2:]):
        found["flow_area"] = _greatest(ports.open_area)
        found |= {"filling_speed": ports.filling_speed, "filling_loss": ports.filling_loss}
    return found


@dataclass(eq=False)
class Performance:
    """A trochoid drive's figures under load, for one design or an array of them. Each is calculated on first use."""

    design: TrochoidDesign
    bodies: tuple[Body, Body]
    valid: Flag
    _known: dict[str, Real] = field(default_factory=dict)

    def _calculate(self, names: Collection[str]) -> None:
        design, conditions = self.design, self.design.conditions
        # With two pins there is a dead point, at which neither has an arm.
        wanted = self.valid & (design.nominal.pins > 2)
        if design.is_loaded and (shared := [name for name in _OF_LOADS[conditions.use] if name in names]):
            sizes = (self.bodies[0].bore.diameter, self.bodies[1].rim) if "leak" in names else (0.0, 0.0)
            case = _LoadCase(design, self.bodies[0].holes, *sizes)
            counts = design.nominal.pins, design.discs, design.pin_tolerance > 0, case.holes.count if case.holes else 0
            kind = sum(count * 2000.0**place for place, count in enumerate(counts))
            found = in_batches(lambda each: _load_figures(each, shared), case, wanted, kind, _batch_size)
            within = np.where(found.get("squeeze", 0.0) > MOST_SQUEEZE, np.nan, 1.0)[()]
            kept = (*_FOR_CHECKS, "median ring")
            self._known |= {name: values * (1.0 if name in kept else within) for name, values in found.items()}
        if conditions.use == "pump" and any(name in names for name in _OF_PORTS):
            wanted = wanted & Ports(design).possible
            self._known |= in_batches(
                lambda each: _port_figures(each, names), design, wanted, 0.0, lambda _: _PORTS_PER_BATCH
            )

    def get(self, *names: str) -> dict[str, Real]:
        """Return these figures by name. Those that this pair does not have are NaN."""
        if missing := [name for name in names if name not in self._known]:
            self._calculate(missing)
        return {name: self._known.setdefault(name, np.float64(np.nan)) for name in names}

    def __getitem__(self, name: str) -> Real:
        return self.get(name)[name]

    def spread(self, name: str) -> tuple[Real, Real] | None:
        """Return a figure's least and greatest value over the rings with pin errors, once it has been calculated."""
        return (self._known[f"{name} min"], self._known[f"{name} max"]) if f"{name} min" in self._known else None

    @property
    def beyond_range(self) -> Flag:
        """Whether the contacts yield so far that the loaded figures would mean nothing, and are left empty."""
        return self["squeeze"] > MOST_SQUEEZE

    def of(self, **changes: Any) -> "Performance":
        """Return the performance of the design with these fields changed."""
        return Performance(replace(self.design, **changes), self.bodies, self.valid)

    @property
    def median_ring(self) -> int:
        """The number of the random ring whose stress is the median."""
        self.get("service_stress")
        return int(np.nan_to_num(self._known.get("median ring", 0)))

    def volumetric_efficiency(self, speed: Real) -> Real:
        efficiency: Real = np.maximum(1 - self["leak"] / (self.design.displacement * speed), 0)
        return efficiency

    def figures(self, columns: Collection[str], materials: Collection[Material]) -> dict[str, Real]:
        """Return the loaded columns among these. ``materials`` holds both wheels' materials, or is empty."""
        design, use = self.design, self.design.conditions.use
        leaks = "volumetric_efficiency" in columns and use == "pump" and not np.isnan(design.conditions.speed).all()
        rated = bool(materials) and ("flank_safety_1" in columns or "flank_safety_2" in columns)
        own = [name for name in (*_OF_LOADS[use], *_OF_PORTS) if name in columns]
        # One pass serves them all.
        self.get(*own, *(["leak"] if leaks else []), *(["service_stress"] if rated else []))
        found = self.get(*own)
        if leaks:
            found["volumetric_efficiency"] = self.volumetric_efficiency(design.conditions.speed)
        if rated:
            stress = np.where(self.beyond_range, np.nan, self["service_stress"])[()]
            for k, material in enumerate(materials, 1):
                found[f"flank_safety_{k}"] = (material.pitting_strength or np.nan) / stress
        if use != "reducer" and ("pressure" in columns or "drive_torque" in columns):
            torque = design.torque if use == "motor" else design.pressure * design.displacement / (2 * np.pi)
            valid = np.where(self.valid, 1.0, np.nan)[()]
            found |= {"pressure": valid * design.pressure, "drive_torque": valid * torque / 1000}
        return found
