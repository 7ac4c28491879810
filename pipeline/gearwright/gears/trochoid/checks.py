"""The faults and checks of a trochoid pair, each with its way out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.checks import STRICT, Check, Fault, down, up
from gearwright.gears.trochoid.design import Design

__all__ = ["checks", "faults"]


def faults(design: Design) -> Iterator[Fault]:
    nominal, wheel = design.nominal, design.wheel
    yield Fault(
        np.minimum(wheel.pin_radius, wheel.circle_radius) / nominal.circle_radius - 1e-9,
        lambda: "the clearances are as large as the pins or their circle; use a few hundredths of a millimetre",
    )
    if design.carrier != "none":
        yield Fault(
            1 - 1e-6 - nominal.pin_radius / nominal.circle_radius,
            lambda: "the pins reach past the axis, so no carrier can hold them; use thinner pins, or a larger circle",
        )
    inner = np.minimum(wheel.root_radius, nominal.swept_radius)
    if design.envelope or nominal.side > 0:
        # An eccentricity past the curtate limit is that check's business.
        room = np.where(nominal.shortening >= 1, nominal.pin_tip_radius, inner)[()]
        yield Fault(
            np.minimum(room, nominal.eccentricity) / nominal.circle_radius - 1e-9,
            lambda: (
                f"the inner wheel's roots would pass its axis: {2 * nominal.pin_radius:.3f} mm pins are too thick "
                f"for a pin circle of {2 * nominal.circle_radius:.3f} mm; use thinner pins, or a larger circle"
            ),
        )


def _curtate(design: Design) -> Check:
    shortening = np.maximum(design.nominal.shortening, design.wheel.shortening)

    def explain(limit: float) -> str:
        largest = min(design.nominal.eccentricity * limit / shortening, design.wheel.max_eccentricity)
        return (
            f"the pin-centre path {'loops' if shortening >= 1 else 'is too sharp'}: K = eN/R is {shortening:.4f}, not "
            f"below {limit:g}; use an eccentricity of {down(largest / design.scale_factor - 1e-6)} mm or less"
        )

    return Check("curtate", None, "shortening factor K", "", shortening, explain, fail=1.0, upper=True, slack=STRICT)


def _undercut(design: Design) -> Check:
    wheel = design.wheel
    # A path that nowhere bends towards the profile has no limit; cap it so that the figure stays finite.
    least = np.minimum(wheel.min_curvature_radius, 1000 * wheel.circle_radius)

    def explain(limit: float) -> str:
        largest = replace(wheel, pin_radius=limit).max_eccentricity / design.scale_factor
        thickest = 2 * (least - limit + design.nominal.pin_radius) / design.scale_factor
        thinner = f", or a pin_diameter of {down(thickest - 1e-6)} mm or less" if thickest > 0.001 else ""
        return (
            f"the profile {'loops' if least <= wheel.pin_radius else 'is too sharp'}: the path's least radius of "
            f"curvature {least:.3f} mm is not above {limit:.3f} mm, which the pin's radius sets; "
            f"use an eccentricity below {largest:.3f} mm{thinner}"
        )

    return Check(
        "undercut",
        design.wheel_number,
        "path's least radius (sharpening)",
        "mm",
        least,
        explain,
        fail=wheel.pin_radius,
        slack=STRICT,
        scale=wheel.circle_radius / wheel.pins,
        limit_from=lambda reserve: wheel.pin_radius + reserve,
    )


def _pin_spacing(design: Design) -> Check:
    pins = design.nominal
    pitch = 2 * pins.circle_radius * np.sin(np.pi / pins.pins)
    gap = pitch - 2 * pins.pin_radius
    # A touching diameter copied from the summary's six decimals still touches.
    return Check(
        "pin_spacing",
        3 - design.wheel_number,
        "gap between pins",
        "mm",
        gap,
        lambda limit: (
            f"neighbouring pins {'overlap' if gap < 0 else 'crowd'}: the gap {gap:.3f} mm is below {limit:g} mm; "
            f"use a pin_diameter of {down((pitch - limit) / design.scale_factor)} mm or less, or a larger pin circle"
        ),
        fail=0.0,
        slack=1e-6,
        scale=pitch,
    )


def _interference(design: Design) -> Check:
    gap = design.least_gap
    return Check(
        "interference",
        design.wheel_number,
        "least gap between the wheels",
        "mm",
        gap,
        lambda limit: (
            f"the modified wheel runs into its mate: the least gap {gap:.4f} mm is below {limit:g} mm; "
            f"use a clearance of {up(design.clearance + limit - gap, 4)} mm or more"
        ),
        fail=0.0,
    )


def checks(design: Design) -> Iterator[Check]:
    yield _curtate(design)
    yield _undercut(design)
    if not design.envelope and design.carrier != "integral":
        yield _pin_spacing(design)
    if design.has_clearance:
        yield _interference(design)
