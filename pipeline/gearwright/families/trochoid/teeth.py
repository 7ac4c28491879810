"""The parts of a trochoid pair, from the true curves of half a tooth."""

import numpy as np

from gearwright.families.trochoid.carrier import Carrier
from gearwright.families.trochoid.curves import Trochoid
from gearwright.families.trochoid.design import Design
from gearwright.geometry.fitting import Accuracy, Curve, HalfTooth, circular, wheel_outline
from gearwright.geometry.loops import Circle, Part

__all__ = ["parts"]


def _lobe(shape: Trochoid) -> list[Curve]:
    half_pitch = np.pi / shape.lobes
    return [lambda t: shape.profile(half_pitch * (1 + t)) * np.exp(-1j * half_pitch)]


def _envelope_tooth(shape: Trochoid) -> list[Curve]:
    tip = np.pi if shape.side > 0 else 0.0
    arc = circular(shape.circle_radius, shape.pin_radius, tip, tip + shape.flank_normal(0.0))
    return [arc, lambda t: np.asarray(shape.flank(t * np.pi / 2))]


def _mate(design: Design, accuracy: Accuracy) -> Part:
    shape, count = design.nominal, int(design.nominal.pins)
    half = None
    if design.envelope and shape.shortening < 1:
        half = _envelope_tooth(shape)
    elif design.carrier != "none":
        half = Carrier(design).half_tooth()
    pins: tuple[Circle, ...] = ()
    # Where no outline exists the pair has failed, and its plot shows the bare pins.
    if half is None or design.carrier == "pockets":
        centers = shape.circle_radius * np.exp(2j * np.pi * np.arange(count) / count)
        pins = tuple(Circle(complex(center), float(shape.pin_radius)) for center in centers)
    return Part(
        wheel_outline(HalfTooth(half), count, accuracy) if half else None, ring=shape.side > 0, pins=pins, repeats=count
    )


def parts(design: Design, accuracy: Accuracy) -> tuple[Part, Part]:
    shape = design.wheel
    if shape.shortening >= 1:
        # Such a curve can be vast, and serves only the plot that shows its loops.
        accuracy = Accuracy(max(accuracy.tolerance, float(shape.circle_radius + shape.eccentricity) / 2000))
    wheel = Part(
        wheel_outline(HalfTooth(_lobe(shape)), int(shape.lobes), accuracy),
        ring=shape.side < 0,
        repeats=int(shape.lobes),
    )
    mate = _mate(design, accuracy)
    return (wheel, mate) if shape.side > 0 else (mate, wheel)
