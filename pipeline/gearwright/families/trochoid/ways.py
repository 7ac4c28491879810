"""Ways out that several of a trochoid pair's checks and faults share. Sizes are as typed, before any scaling."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.trochoid.design import Design
from gearwright.fixes.values import round_sizes
from gearwright.model.checks import WayOut
from gearwright.numerics.arrays import Real, Reals

__all__ = ["CLEARANCES", "THINNEST_PIN", "less_clearance", "less_eccentricity", "other_pins", "thinner_pins"]

THINNEST_PIN = 0.01
_LEAST_ECCENTRICITY = 0.001
CLEARANCES = np.array([0.5, 0.3, 0.2, 0.15, 0.1, 0.08, 0.05, 0.04, 0.03, 0.02, 0.01, 0.005, 0])


def _below(size: Real, least: float) -> Reals:
    """The nearest first."""
    return round_sizes(max(size / 8, least), size * (1 - 1e-9))[::-1]


def less_eccentricity(design: Design, most: Real = np.inf) -> Iterator[WayOut]:
    sizes = _below(min(most, design.nominal.eccentricity) / design.scale_factor, _LEAST_ECCENTRICITY)
    yield WayOut("use an eccentricity of {eccentricity:g} mm", {"eccentricity": sizes})


def other_pins(design: Design, sizes: Reals) -> WayOut:
    key = design.pin_key.key
    return WayOut(f"use a {key} of {{{key}:g}} mm", {key: sizes})


def thinner_pins(design: Design, largest_radius: Real = np.inf) -> Iterator[WayOut]:
    yield other_pins(design, _below(design.typed_pin(min(largest_radius, design.nominal.pin_radius)), THINNEST_PIN))


def less_clearance(design: Design) -> Iterator[WayOut]:
    # A tenth of the lobes' depth is ample.
    sizes = CLEARANCES[design.nominal.eccentricity / 5 >= CLEARANCES]
    for key in ("clearance", "radial_clearance"):
        yield WayOut(f"use a {key} of {{{key}:g}} mm", {key: sizes})
