"""The loaded columns, for one pair or for many."""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gearwright.families.shared.body import Body
from gearwright.families.shared.holes import Holes
from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.loaded import pump
from gearwright.families.trochoid.loaded.declaration import RINGS
from gearwright.families.trochoid.loaded.ports import Ports
from gearwright.families.trochoid.loaded.reducer import greatest, reducer_figures
from gearwright.families.trochoid.loaded.state import Rig, total
from gearwright.numerics.arrays import Flag, Real, in_batches

__all__ = ["Work"]

# `leak` is in mm³ a minute, and `service_stress` is at K_A times the load. Neither is a column.
_OF_CONTACTS = ("loaded_contact_force", "loaded_contact_stress", "loaded_contacts", "service_stress")
_SHARED = {
    "reducer": (
        *_OF_CONTACTS, "loaded_transmission_error", "lost_motion", "torsional_stiffness", "output_pin_force",
        "bearing_load", "efficiency",
    ),
    "pump": (*_OF_CONTACTS, "shaft_load", "leak"),
    "motor": _OF_CONTACTS,
}  # fmt: skip
_OF_PORTS = ("inlet_start", "inlet_end", "flow_area", "filling_speed")
# Contacts in one array calculation: few enough to stay in the processor's cache.
_BATCH = 16_000
_PORTS_A_BATCH = 4


class _Job(NamedTuple):
    design: Design
    holes: Holes | None
    bore: Real
    rim: Real


def _of_each_ring(job: _Job, names: Collection[str]) -> dict[str, Real]:
    rig = Rig(job.design, lean=True)
    state = rig.working
    found: dict[str, Real] = {
        "loaded_contact_force": greatest(state.force),
        "loaded_contact_stress": greatest(rig.stress(state)),
        "loaded_contacts": -greatest(-total(np.sign(state.force))),
    }
    if "service_stress" in names:
        found["service_stress"] = greatest(rig.stress(rig.at(job.design.duty.application_factor)))
    if job.design.duty.use == "reducer":
        found |= reducer_figures(rig, job.holes, names)
    elif job.design.duty.use == "pump":
        found["shaft_load"] = pump.shaft_load(rig)
        if "leak" in names:
            ports = Ports(job.design)
            found["leak"] = np.where(ports.possible, pump.leakage(rig, ports, job.bore, job.rim), np.nan)
    return found


def _shared(job: _Job, names: Collection[str]) -> dict[str, Real]:
    found = _of_each_ring(job, names)
    if not Rig(job.design).strays:
        return found
    spread = {
        f"{name} {end.__name__}": end(values, axis=0) for name, values in found.items() for end in (np.min, np.max)
    }
    stress = np.asarray(found.get("service_stress", found["loaded_contact_stress"]))
    spread["median ring"] = np.argsort(stress, axis=0)[len(stress) // 2]
    return {name: np.median(values, axis=0) for name, values in found.items()} | spread


def _batch_size(job: _Job) -> int:
    rig = Rig(job.design)
    rings = RINGS if rig.strays and job.design.duty.one_ring is None else 1
    return int(_BATCH / (len(rig.orbit) * job.design.nominal.pins * job.design.duty.discs * rings))


def _of_ports(design: Design, names: Collection[str]) -> dict[str, Real]:
    ports = Ports(design)
    found: dict[str, Real] = dict(zip(_OF_PORTS, map(np.degrees, ports.inlet), strict=False))
    if "flow_area" in names or "filling_speed" in names:
        found |= {"flow_area": greatest(ports.open_area), "filling_speed": ports.filling_speed}
    return found


@dataclass(eq=False)
class Work:
    """Calculates a figure when it is first asked for."""

    design: Design
    bodies: tuple[Body, Body]
    sound: Flag
    _known: dict[str, Real] = field(default_factory=dict)

    def _calculate(self, names: Collection[str]) -> None:
        design, duty = self.design, self.design.duty
        # With two pins there is a dead point, at which neither has an arm.
        wanted = self.sound & (design.nominal.pins > 2)
        if design.is_loaded and (shared := [name for name in _SHARED[duty.use] if name in names]):
            sizes = (self.bodies[0].bore.diameter, self.bodies[1].rim) if "leak" in names else (0.0, 0.0)
            job = _Job(design, self.bodies[0].holes, *sizes)
            counts = design.nominal.pins, duty.discs, duty.pin_tolerance > 0, job.holes.count if job.holes else 0
            kind = sum(count * 2000.0**place for place, count in enumerate(counts))
            self._known |= in_batches(lambda each: _shared(each, shared), job, wanted, kind, _batch_size)
        if duty.use == "pump" and any(name in names for name in _OF_PORTS):
            wanted = wanted & Ports(design).possible
            self._known |= in_batches(
                lambda each: _of_ports(each, names), design, wanted, 0.0, lambda _: _PORTS_A_BATCH
            )

    def get(self, *names: str) -> dict[str, Real]:
        """NaN for those that this pair does not have."""
        if missing := [name for name in names if name not in self._known]:
            self._calculate(missing)
        return {name: self._known.setdefault(name, np.float64(np.nan)) for name in names}

    def __getitem__(self, name: str) -> Real:
        return self.get(name)[name]

    def spread(self, name: str) -> tuple[Real, Real] | None:
        """The least and the greatest of the rings with stray pins, of a figure that was asked for."""
        return (self._known[f"{name} min"], self._known[f"{name} max"]) if f"{name} min" in self._known else None

    @property
    def median_ring(self) -> int:
        """Of the rings with stray pins, the one whose stress is the median."""
        self.get("service_stress")
        return int(np.nan_to_num(self._known.get("median ring", 0)))

    def volumetric_efficiency(self, speed: Real) -> Real:
        efficiency: Real = np.maximum(1 - self["leak"] / (self.design.displacement * speed), 0)
        return efficiency

    def figures(self, columns: Collection[str], strengths: Collection[float]) -> dict[str, Real]:
        """``strengths`` are both wheels' σ_Hlim, if they have a material; 0 is none."""
        design, use = self.design, self.design.duty.use
        leaks = "volumetric_efficiency" in columns and use == "pump" and not np.isnan(design.speed).all()
        rated = bool(strengths) and ("flank_safety_1" in columns or "flank_safety_2" in columns)
        own = [name for name in (*_SHARED[use], *_OF_PORTS) if name in columns]
        # One pass serves them all.
        self.get(*own, *["leak"] * leaks, *["service_stress"] * rated)
        found = self.get(*own)
        if leaks:
            found["volumetric_efficiency"] = self.volumetric_efficiency(design.speed)
        if rated:
            found |= {
                f"flank_safety_{k}": (limit or np.nan) / self["service_stress"] for k, limit in enumerate(strengths, 1)
            }
        if use != "reducer" and ("pressure" in columns or "drive_torque" in columns):
            torque = design.torque if use == "motor" else design.pressure * design.displacement / (2 * np.pi)
            sound = np.where(self.sound, 1.0, np.nan)[()]
            found |= {"pressure": sound * design.pressure, "drive_torque": sound * torque / 1000}
        return found
