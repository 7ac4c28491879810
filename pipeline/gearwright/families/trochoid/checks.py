"""The faults and checks of a trochoid pair, each with its way out."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.trochoid import ways
from gearwright.families.trochoid.design import Design
from gearwright.model.checks import STRICT, Check, Precondition, WayOut, down, up

__all__ = ["checks", "preconditions", "sharpness"]

# Of r/ρ_min. Past it the profile's own radius, ρ_min − r, is under a nineteenth of the pin's: nearly a cusp.
_SHARP = 0.95


def preconditions(design: Design) -> Iterator[Precondition]:
    nominal, wheel = design.nominal, design.wheel
    yield Precondition(
        np.minimum(wheel.pin_radius, wheel.circle_radius) / nominal.circle_radius - 1e-9,
        lambda: "the clearances are as large as the pins or their circle",
        lambda: ways.less_clearance(design),
    )
    if design.carrier != "none":
        yield Precondition(
            1 - 1e-6 - nominal.pin_radius / nominal.circle_radius,
            lambda: "the pins reach past the axis, so no carrier can hold them",
            lambda: ways.thinner_pins(design),
        )
    inner = np.minimum(wheel.root_radius, nominal.swept_radius)
    if design.envelope or nominal.side > 0:
        # An eccentricity past the curtate limit is that check's business.
        room = np.where(nominal.shortening >= 1, nominal.pin_tip_radius, inner)[()]
        yield Precondition(
            np.minimum(room, nominal.eccentricity) / nominal.circle_radius - 1e-9,
            lambda: (
                f"the inner wheel's roots would pass its axis: {2 * nominal.pin_radius:.3f} mm pins are too thick "
                f"for a pin circle of {2 * nominal.circle_radius:.3f} mm"
            ),
            lambda: ways.thinner_pins(design),
        )


def _blunter(design: Design) -> Iterator[WayOut]:
    """To a profile that is not even sharp."""
    wheel = design.wheel
    yield from ways.less_eccentricity(design, replace(wheel, pin_radius=wheel.pin_radius / _SHARP).max_eccentricity)
    yield from ways.thinner_pins(design, _SHARP * wheel.min_curvature_radius - design.clearance)


def _curtate(design: Design) -> Check:
    shortening = np.maximum(design.nominal.shortening, design.wheel.shortening)

    def explain(limit: float) -> str:
        state = "loops" if shortening >= 1 else "is too sharp"
        return f"the pin-centre path {state}: K = eN/R is {shortening:.4f}, not below {limit:g}"

    return Check(
        "curtate", None, "shortening factor K", "", shortening, explain, lambda _: _blunter(design), fail=1.0,
        upper=True, slack=STRICT,
    )  # fmt: skip


def _undercut(design: Design) -> Check:
    wheel = design.wheel
    # A path that nowhere bends towards the profile has no limit; cap it so that the figure stays finite.
    least = np.minimum(wheel.min_curvature_radius, 1000 * wheel.circle_radius)

    def explain(limit: float) -> str:
        largest = replace(wheel, pin_radius=limit).max_eccentricity / design.scale_factor
        bound = f" (it is, for an eccentricity below {largest:.3f} mm)" if largest > 0 else ""
        return (
            f"the profile {'loops' if least <= wheel.pin_radius else 'is too sharp'}: the path's least radius of "
            f"curvature {least:.3f} mm is not above the {limit:.3f} mm that the pin's radius sets{bound}"
        )

    return Check(
        "undercut",
        design.wheel_number,
        "path's least radius (sharpening)",
        "mm",
        least,
        explain,
        lambda _: _blunter(design),
        fail=wheel.pin_radius,
        slack=STRICT,
        scale=wheel.circle_radius / wheel.pins,
        target_margin=0.0,
        limit_from=lambda reserve: wheel.pin_radius + reserve,
    )


def sharpness(design: Design) -> Iterator[Check]:
    wheel = design.wheel
    # A profile that loops is the business of `undercut`.
    if not np.any(smooth := wheel.pin_radius < wheel.min_curvature_radius):
        return
    share = np.where(smooth, wheel.pin_radius / wheel.min_curvature_radius, 0)[()]
    yield Check(
        "sharpness",
        design.wheel_number,
        "pin's radius over the path's least radius",
        "",
        share,
        lambda limit: (
            f"the profile is nearly a cusp, on which the stress soars: the pin's radius is {share:.3f} of the path's "
            f"least radius of curvature, above {limit:g}"
        ),
        lambda _: _blunter(design),
        warn=1.0 if design.sharpest else _SHARP,
        upper=True,
        target_margin=0.1,
    )


def _engagement(design: Design) -> Iterator[Check]:
    share, reach, depth = design.engaged_share, design.least_reach, 2 * design.nominal.eccentricity

    def ways_out(_: float) -> Iterator[WayOut]:
        return ways.less_clearance(design)

    yield Check(
        "engagement",
        None,
        "wheel 1's least reach past wheel 2's tips",
        "mm",
        reach,
        lambda _: (
            f"wheel 1 does not drive wheel 2: at the worst position it stays {-reach + 0.0:.3f} mm short of its tips"
        ),
        ways_out,
        fail=0.0,
        slack=STRICT,
        scale=depth,
        limit_from=None,
    )
    yield Check(
        "engagement",
        design.wheel_number,
        "share of the lobes' depth that engages",
        "",
        share,
        lambda limit: (
            f"the clearances leave {max(share, 0) * depth:.3f} mm of the lobes' depth of {depth:.3f} mm in mesh, "
            f"less than {limit:g} of it"
        ),
        ways_out,
        warn=0.5,
        target_margin=0.35,
    )


def _pin_spacing(design: Design) -> Check:
    pins = design.nominal
    pitch = 2 * pins.circle_radius * np.sin(np.pi / pins.pins)
    gap = pitch - 2 * pins.pin_radius

    def ways_out(limit: float) -> Iterator[WayOut]:
        if float(size := down(design.typed_pin((pitch - limit) / 2))) >= ways.THINNEST_PIN:
            yield WayOut(f"use a {design.pin_key.key} of {size} mm or less", {design.pin_key.key: float(size)})

    # A touching diameter copied from the summary's six decimals still touches.
    return Check(
        "pin_spacing",
        3 - design.wheel_number,
        "gap between pins",
        "mm",
        gap,
        lambda limit: (
            f"neighbouring pins {'overlap' if gap < 0 else 'crowd'}: the gap {gap:.3f} mm is below {limit:g} mm"
        ),
        ways_out,
        target_margin=0.02,
        fail=0.0,
        slack=1e-6,
        scale=pitch,
    )


def _interference(design: Design) -> Check:
    gap = design.least_gap

    def ways_out(limit: float) -> Iterator[WayOut]:
        clearance = up(design.clearance + limit - gap, 4)
        yield WayOut(f"use a clearance of {clearance} mm or more", {"clearance": float(clearance)})

    return Check(
        "interference",
        design.wheel_number,
        "least gap between the wheels",
        "mm",
        gap,
        lambda limit: f"the modified wheel runs into its mate: the least gap {gap:.4f} mm is below {limit:g} mm",
        ways_out,
        target_margin=0.0,
        fail=0.0,
    )


def checks(design: Design) -> Iterator[Check]:
    yield _curtate(design)
    yield _undercut(design)
    if not design.envelope and design.carrier != "integral":
        yield _pin_spacing(design)
    if design.has_clearance:
        yield _interference(design)
        yield from _engagement(design)
