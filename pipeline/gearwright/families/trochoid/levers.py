"""What a remedy may change on a trochoid pair. Sizes are as typed, before any scaling."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.ways import CLEARANCES, THINNEST_PIN
from gearwright.fixes.values import Lever, multiples, resizing, round_sizes, round_step, untidiness
from gearwright.model.results import Keys

__all__ = ["levers"]

_MOST_TEETH = 1000


def levers(keys: Keys, design: Design) -> Iterator[Lever]:
    shape, scale = design.nominal, design.scale_factor
    circle, pin = 2 * shape.circle_radius / scale, 2 * shape.pin_radius / scale
    pitch, curtate = circle * np.sin(np.pi / shape.pins), circle / 2 / shape.pins
    # With `max`, pins that are too thick leave no eccentricity to start from.
    eccentricity = shape.eccentricity / scale if shape.eccentricity > 0 else curtate / 2
    yield resizing("eccentricity", eccentricity, round_sizes(max(curtate / 10, 0.001), min(curtate, 10_000)))
    for (key, radii), now, low, high in (
        (design.pin_key, pin, np.maximum(pitch / 10, THINNEST_PIN), np.minimum(1.2 * pitch, 10_000)),
        (design.circle_key, circle, np.maximum(0.7 * circle, 0.1), np.minimum(4 * circle, 100_000)),
    ):
        yield resizing(key, now * radii / 2, round_sizes(low * radii / 2, high * radii / 2))
    z1 = int(design.teeth[0])
    teeth = np.arange(max(z1 - 6, 2), min(z1 + 6, _MOST_TEETH) + 1)
    yield Lever({"teeth": teeth}, 0.3 + abs(np.log(teeth / z1)))
    for key, now in (("clearance", design.clearance), ("radial_clearance", design.radial_clearance)):
        size = np.minimum(abs(CLEARANCES - now) / eccentricity, 1)
        # With no clearance at all the parts have to be perfect.
        yield Lever({key: CLEARANCES}, 0.2 + size + 0.3 * (key == "clearance") * (CLEARANCES == 0))
    if not np.isnan(design.load.torque):
        width = design.load.face_width
        yield resizing(
            "face_width", np.fmax(width, circle / 50), round_sizes(np.fmax(width, circle / 50), min(circle / 2, 10_000))
        )
    if design.carrier == "pockets":
        yield Lever({"carrier": "integral"}, np.array([4.0]))
    if design.carrier != "none":
        reach = 2 * shape.pin_radius
        diameters = multiples(
            round_step(reach / 20), max(2 * shape.circle_radius - reach, 0.001), 2 * shape.circle_radius + reach
        )
        yield Lever({"carrier_diameter": diameters}, 0.4 + untidiness(diameters))
        if keys.get("carrier_diameter") is not None:
            yield Lever({"carrier_diameter": None}, np.array([0.2]))
