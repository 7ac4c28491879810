"""Reads the load on involute gears, and the conditions under which they run."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.involute.duty_rules import lubricant_of, starts_contact
from gearwright.families.involute.key_rules import ASSUMED, fit_grade
from gearwright.families.shared.reading import read_torque
from gearwright.gears.involute.mesh import InvoluteMesh
from gearwright.gears.involute.rating.duty import Bin, Duty, PinionShaft
from gearwright.gears.kinematics import Drive, Mesh
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real
from gearwright.standards.iso6336.editions import EDITIONS

__all__ = [
    "duty_of",
    "grade_notes",
    "read_duty",
    "spectrum_notes",
    "suspect_loads",
    "suspect_roughness",
    "temperature_notes",
]

# The ISO VG of a usual grease's base oil.
_OIL_FOR_GREASE = 150
# In µm: no grinding gives a smaller Rz.
_SUPERFINISHED = 1.0


def _read_spectrum(keys: Keys) -> tuple[Real, Real, tuple[Bin, ...]]:
    given = keys["load_spectrum"]
    # Candidates may have spectra of different sizes, which are all of one shape.
    sizes = [(float(np.ravel(each["torque"])[0]), float(np.ravel(each["speed"])[0]), each["share"]) for each in given]
    largest = max(range(len(given)), key=lambda index: (abs(sizes[index][0]), sizes[index][1]))
    (most, at, _), total = sizes[largest], sum(each["share"] for each in given)
    bins = tuple(Bin(torque / abs(most), speed / at, share / total) for torque, speed, share in sizes)
    return np.abs(number(given[largest]["torque"])), number(given[largest]["speed"]), bins


def _read_load(keys: Keys, radius: Real) -> tuple[Real, Real, tuple[Bin, ...]]:
    """Return the torque, the speed and any bins. A rack's force and linear speed act at this radius of its pinion."""
    if keys.get("load_spectrum"):
        return _read_spectrum(keys)
    speed = number(keys.get("speed"))
    if keys.get("linear_speed") is not None:
        speed = 30_000 / np.pi * number(keys["linear_speed"]) / radius
    if keys.get("force") is not None:
        return number(keys["force"]) * radius / 1000, speed, ()
    return read_torque({**keys, "speed": speed}), speed, ()


def read_duty(keys: Keys, mesh: InvoluteMesh) -> Duty:
    """Read the load on an entry's driving shaft, and the conditions under which one of its meshes is rated."""
    keys = {**keys, "accuracy_grade": fit_grade(keys)} if keys.get("accuracy_grade") is None else keys
    lubricant, first = lubricant_of(keys), mesh.wheels[0]
    of_plastic = any(wheel.material and wheel.material.is_plastic for wheel in mesh.wheels)
    same_names = ("life", "application_factor", "accuracy_grade", "housing_area", "wear_coefficient")
    numbers = {key: key for key in (*same_names, "ambient_temperature", "scuffing_stage")} | {"viscosity": "oil_grade"}
    numbers["temperature"] = "ambient_temperature" if of_plastic and lubricant != "oil" else "oil_temperature"
    assumed = frozenset(
        field for field, key in (numbers | {"edition": "rating_standard"}).items() if keys.get(key) is None
    )
    values = {field: number(ASSUMED.get(key) if field in assumed else keys[key]) for field, key in numbers.items()}
    if lubricant == "grease":
        values["viscosity"] = number(_OIL_FOR_GREASE)
    torque, speed, bins = _read_load(keys, first.teeth * first.rack.transverse_module / 2)
    if bins:
        values["application_factor"], assumed = number(1), assumed - {"application_factor"}
    shaft = keys.get("pinion_shaft")
    return Duty(
        torque=torque,
        speed=speed,
        bins=bins,
        peak_torque=number(keys.get("peak_torque")),
        misalignment=number(keys.get("misalignment")),
        shaft=shaft and PinionShaft(shaft["span"], shaft["offset"], shaft["diameter"], shaft.get("overhung", False)),
        wants_contact=starts_contact(keys),
        edition=EDITIONS[keys.get("rating_standard") or ASSUMED["rating_standard"]],
        lubricant=lubricant,
        factors=keys.get("factors") or {},
        torque_from=next((key for key in ("power", "force", "load_spectrum") if keys.get(key) is not None), "torque"),
        speed_from=next((key for key in ("linear_speed", "load_spectrum") if keys.get(key) is not None), "speed"),
        assumed=assumed,
        **values,
    )


def duty_of(mesh: Mesh, drive: Drive, duty: Duty, copies: Real = 1) -> Duty:
    """Return the duty of one of a drive's meshes, from that of its driving shaft. ``copies`` of it share the torque."""
    speed = np.abs(drive.speed(mesh.wheels[0].shaft, against=mesh.frame))
    return duty.passed_on(drive.torque(mesh) / copies, speed)


def grade_notes(keys: Keys) -> Iterator[str]:
    if (grade := fit_grade(keys)) and keys.get("accuracy_grade") in (None, grade):
        yield f"the grade {grade} in tooth_fit is DIN 3961's, and is taken for the same accuracy_grade of ISO 1328"
    elif grade:
        yield f"the DIN grade {grade} in tooth_fit is passed over, since accuracy_grade is {keys['accuracy_grade']}"


def spectrum_notes(keys: Keys) -> Iterator[str]:
    total = sum(each["share"] for each in keys.get("load_spectrum") or ())
    if total and not any(abs(total / whole - 1) < 0.011 for whole in (1, 100)):
        yield (
            f"the shares of the load_spectrum add up to {total:g}, and are scaled to fill the whole life; if the gears "
            "rest for some of it, add a bin with a torque of 0"
        )


def temperature_notes(keys: Keys, duty: Duty) -> Iterator[str]:
    if "oil_temperature" in keys and duty.temperature != keys["oil_temperature"]:
        yield "oil_temperature went unused, as plastic teeth without oil take the heat of their ambient_temperature"


def suspect_roughness(mesh: InvoluteMesh) -> Iterator[str]:
    if (least := min(wheel.roughness for wheel in mesh.wheels)) < _SUPERFINISHED:
        yield f"a roughness of Rz {least:.2g} µm takes superfinishing; if that figure is Ra, give about 6 times as much"


def suspect_loads(duty: Duty) -> Iterator[str]:
    if duty.peak_torque < duty.torque:
        yield "the peak_torque is below the torque at which the gears run; it is the driver's, in N·m"
