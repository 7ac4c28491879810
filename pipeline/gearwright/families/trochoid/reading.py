"""Reads a trochoid pair's keys into a design: touching pins, standard rollers and the largest eccentricity."""

from dataclasses import replace
from typing import Any

import numpy as np

from gearwright.families.shared import for_wheel
from gearwright.families.shared.body_rules import body_keys
from gearwright.families.shared.reading import elastic_constants, read_bore, read_torque
from gearwright.families.trochoid.key_rules import ASSUMED, use_of
from gearwright.gears.body import Body, Holes
from gearwright.gears.bore import Bore
from gearwright.gears.trochoid.curves import Trochoid
from gearwright.gears.trochoid.design import OperatingConditions, TrochoidDesign
from gearwright.gears.trochoid.machine import PortPlate
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.reducer import Bearing, Cam, Flange, Reducer
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real
from gearwright.standards.hertz import contact_modulus
from gearwright.standards.sizes import ROLLERS

__all__ = ["read_design", "read_plate", "read_reducer", "size_key"]

# `eccentricity: max` stays this far below the sharpening limit.
_SHARPENING_MARGIN = 0.01
# A flange's hole clears the cam's shaft by this much on the diameter, in mm.
_SHAFT_CLEARANCE = 1.0


def size_key(keys: Keys, circle: str) -> tuple[str, int]:
    """Return the key that gives the size of "pin" or "pin_circle", and how many radii its value holds."""
    return (f"{circle}_diameter", 2) if keys.get(f"{circle}_radius") is None else (f"{circle}_radius", 1)


def _nearest(sizes: Any, wanted: Real) -> Real:
    """Return the nearest size, or the smaller of two that are equally near."""
    sizes = np.sort(np.asarray(sizes, dtype=float))
    nearest: Real = sizes[np.searchsorted((sizes[:-1] + sizes[1:]) / 2, wanted)]
    return nearest


def _read_curve(keys: Keys) -> tuple[Trochoid, Real]:
    """Return the nominal trochoid, and the factor by which it was scaled to a standard roller."""
    side = 1 if keys["type"] == "epicycloid" else -1
    pins = number(for_wheel(keys, "teeth", 0)) + (side > 0)
    (circle_key, circle_radii), (pin_key, pin_radii) = size_key(keys, "pin_circle"), size_key(keys, "pin")
    circle_radius, pin_radius = number(keys[circle_key]) / circle_radii, number(keys[pin_key]) / pin_radii
    if isinstance(keys[pin_key], str):
        pin_radius = circle_radius * np.sin(np.pi / pins)
    elif isinstance(keys[circle_key], str):
        circle_radius = pin_radius / np.sin(np.pi / pins)
    scale: Real = 1.0
    if stock := keys["standard_rollers"]:
        scale = _nearest(ROLLERS if stock is True else stock, 2 * pin_radius) / (2 * pin_radius)
    nominal = Trochoid(side, pins, circle_radius * scale, pin_radius * scale, number(keys["eccentricity"]) * scale)
    if isinstance(keys["eccentricity"], str):
        wheel = nominal.with_clearance(number(keys["clearance"]), number(keys["radial_clearance"]))
        sharp = np.minimum(nominal.max_eccentricity, wheel.max_eccentricity)
        # Source C's own bound keeps K clear of 1, where the roots would become cusps.
        largest = np.minimum((1 - _SHARPENING_MARGIN) * sharp, nominal.circle_radius / (pins + 1))
        nominal = replace(nominal, eccentricity=largest)
    return nominal, scale


def _flange_is_held(keys: Keys) -> bool:
    return keys.get("held") == "flange"


def _load(keys: Keys, nominal: Trochoid) -> dict[str, Real]:
    """Return the torque on the trochoid wheel in N·mm, and the speed of wheel 1 or of a reducer's output."""
    torque, speed, fewer = 1000 * read_torque(keys), number(keys.get("speed")), np.minimum(nominal.pins, nominal.lobes)
    if _flange_is_held(keys):
        torque = torque * nominal.lobes / (fewer + 1)
    if keys.get("input_speed") is not None:
        speed = number(keys["input_speed"]) / (fewer + _flange_is_held(keys))
    return {"torque": torque, "speed": speed}


def read_design(keys: Keys, one_ring: int | None = None) -> TrochoidDesign:
    """Return the design that the keys describe, with assumed values for those that are absent."""

    def read(*names: str) -> dict[str, Real]:
        return {name: number(ASSUMED.get(name) if keys.get(name) is None else keys[name]) for name in names}

    nominal, scale = _read_curve(keys)
    moduli, poisson_ratios = zip(elastic_constants(keys, 0), elastic_constants(keys, 1), strict=True)
    widths = [number(width) for width in per_wheel(keys.get("face_width"))]
    service = read("pressure", "application_factor", "friction", "viscosity", "density", "suction_head")
    return TrochoidDesign(
        nominal,
        envelope=keys["mate"] == "envelope",
        scale_factor=scale,
        carrier=keys["carrier"],
        face_width=np.fmin(widths[0], widths[1]),
        contact_modulus=contact_modulus(moduli, poisson_ratios),
        conditions=OperatingConditions(use_of(keys), **_load(keys, nominal), **service),
        one_ring=one_ring,
        **read("clearance", "radial_clearance", "axial_clearance", "pin_tolerance"),
        **read("carrier_diameter", "fillet_radius", "discs", "disc_gap", "seat_clearance", "port_faces"),
    )


def _flange(given: Keys, cam: Cam | None) -> Flange:
    pin, circle = given["pin_diameter"], given["circle_diameter"]
    passage = np.ceil(2 * cam.bore.reach + _SHAFT_CLEARANCE) * (cam.bore.diameter > 0) if cam else 0.0
    holes = Holes("holes for the pins", given["count"], circle / 2, pin / 2)
    body = Body("flange", bore=Bore(given.get("flange_bore", passage)), bolts=holes, edge="outside")
    return Flange(given["flange_thickness"], given.get("flange_diameter", circle + 2 * pin), body)


def read_reducer(keys: Keys, performance: Performance) -> Reducer:
    """Return the reducer round a pair, with the parts that the keys give it."""
    holes, cam, bearing = keys.get("output_holes") or {}, None, None
    if given := keys.get("cam"):
        cam = Cam(given["diameter"], read_bore(body_keys(given, 0)))
    if given := keys.get("bearing"):
        life = number(keys.get("life", ASSUMED["life"]))
        bearing = Bearing(given["dynamic_rating"], given.get("kind", "roller"), life, "life" not in keys)
    flange = _flange(holes, cam) if "flange_thickness" in holes else None
    return Reducer(performance, _flange_is_held(keys), holes.get("supported", False), cam, bearing, flange)


def read_plate(keys: Keys) -> PortPlate | None:
    return PortPlate(**given) if (given := keys.get("port_plate")) else None
