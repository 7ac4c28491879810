"""The preconditions of a trochoid pair, and the checks of its geometry."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.model.checks import STRICT, Check, Precondition

__all__ = ["binding", "geometry", "preconditions", "sharpness"]

# Above this r/ρ_min the profile's own radius, ρ_min − r, is under a nineteenth of the pin's: nearly a cusp.
_SHARP = 0.95


def preconditions(design: TrochoidDesign) -> Iterator[Precondition]:
    """Require that the clearances and the pins leave something of the wheels."""
    nominal, wheel = design.nominal, design.wheel
    yield Precondition(
        np.minimum(wheel.pin_radius, wheel.circle_radius) / nominal.circle_radius - 1e-9,
        lambda: "the clearances are as large as the pins or their circle",
    )
    if design.carrier != "none":
        margin = 1 - 1e-6 - nominal.pin_radius / nominal.circle_radius
        yield Precondition(margin, lambda: "the pins reach past the axis, so no carrier can hold them")
    if design.envelope or nominal.side > 0:
        # An eccentricity that makes the path loop is left to the check `curtate`.
        inner = np.minimum(wheel.root_radius, nominal.swept_radius)
        room = np.where(nominal.shortening >= 1, nominal.pin_tip_radius, inner)[()]
        yield Precondition(
            np.minimum(room, nominal.eccentricity) / nominal.circle_radius - 1e-9,
            lambda: (
                f"the inner wheel's roots would pass its axis: {2 * nominal.pin_radius:.3f} mm pins are too thick "
                f"for a pin circle of {2 * nominal.circle_radius:.3f} mm"
            ),
        )


def _curtate(design: TrochoidDesign) -> Check:
    shortening = np.maximum(design.nominal.shortening, design.wheel.shortening)

    def explain(limit: float) -> str:
        state = "loops" if shortening >= 1 else "is too sharp"
        return f"the pin-centre path {state}: K = eN/R is {shortening:.4f}, not below {limit:g}"

    return Check(
        "curtate",
        None,
        "shortening factor K",
        "",
        shortening,
        explain,
        fail=1.0,
        upper=True,
        slack=STRICT,
        boundary="the pin-centre path loops",
    )


def _undercut(design: TrochoidDesign) -> Check:
    wheel = design.wheel
    # A path that nowhere bends towards the profile has no limit; cap it so that the figure stays finite.
    least = np.minimum(wheel.min_curvature_radius, 1000 * wheel.circle_radius)

    def explain(limit: float) -> str:
        largest = replace(wheel, pin_radius=limit).max_eccentricity / design.scale_factor
        bound = f", which needs an eccentricity below {largest:.3f} mm" if largest > 0 else ""
        return (
            f"the profile {'loops' if least <= wheel.pin_radius else 'is too sharp'}: the path's least radius of "
            f"curvature {least:.3f} mm is not above the {limit:.3f} mm that the pin's radius sets{bound}"
        )

    return Check(
        "undercut",
        design.wheel_name,
        "path's least radius (sharpening)",
        "mm",
        least,
        explain,
        boundary="the profile loops",
        fail=wheel.pin_radius,
        slack=STRICT,
        scale=wheel.circle_radius / wheel.pins,
        target_margin=0.0,
        limit_from=lambda reserve: wheel.pin_radius + reserve,
    )


def sharpness(design: TrochoidDesign, *, intended: bool) -> Iterator[Check]:
    """Warn of a profile that is nearly a cusp, unless that is ``intended``. One that loops is left to ``undercut``."""
    wheel = design.wheel
    if not np.any(smooth := wheel.pin_radius < wheel.min_curvature_radius):
        return
    share = np.where(smooth, wheel.pin_radius / wheel.min_curvature_radius, 0)[()]

    def explain(limit: float) -> str:
        return (
            f"the profile is nearly a cusp, on which the stress soars: the pin's radius is {share:.3f} of the path's "
            f"least radius of curvature, above {limit:g}"
        )

    label, warn = "pin's radius over the path's least radius", 1.0 if intended else _SHARP
    yield Check("sharpness", design.wheel_name, label, "", share, explain, warn=warn, upper=True, target_margin=0.1)


def _pin_spacing(design: TrochoidDesign) -> Check:
    pitch = design.nominal.pin_pitch
    gap = pitch - 2 * design.nominal.pin_radius

    def explain(limit: float) -> str:
        return f"neighbouring pins {'overlap' if gap < 0 else 'crowd'}: the gap {gap:.3f} mm is below {limit:g} mm"

    # With this slack, a touching diameter copied from the summary's six decimals still touches.
    name, label = design.mate_name, "gap between pins"
    return Check(
        "pin_spacing",
        name,
        label,
        "mm",
        gap,
        explain,
        fail=0.0,
        slack=1e-6,
        scale=pitch,
        target_margin=0.02,
        boundary="neighbouring pins touch",
    )


def _clearances(design: TrochoidDesign) -> Iterator[Check]:
    """Check that the clearances neither close the gap nor take the lobes out of mesh."""
    gap, reach, depth = design.least_gap, design.least_reach, 2 * design.nominal.eccentricity
    share, name = 1 - (design.clearance + design.radial_clearance) / depth, design.wheel_name

    def jams(limit: float) -> str:
        return f"the modified wheel runs into its mate: the least gap {gap:.4f} mm is below {limit:g} mm"

    def slips(_: float) -> str:
        return f"wheel 1 does not drive wheel 2: at the worst position it stays {-reach + 0.0:.3f} mm short of its tips"

    def shallow(limit: float) -> str:
        left = f"{max(share, 0) * depth:.3f} mm of the lobes' depth of {depth:.3f} mm"
        return f"the clearances leave {left} in mesh, less than {limit:g} of it"

    yield Check("interference", name, "least gap between the wheels", "mm", gap, jams, fail=0.0, target_margin=0.0)
    label = "wheel 1's least reach past wheel 2's tips"
    yield Check("engagement", None, label, "mm", reach, slips, fail=0.0, slack=STRICT, scale=depth, limit_from=None)
    label = "share of the lobes' depth that engages"
    yield Check("engagement", name, label, "", share, shallow, warn=0.5, target_margin=0.35)


def geometry(design: TrochoidDesign) -> Iterator[Check]:
    """Check the profile, the spacing of loose pins, and the clearances."""
    yield _curtate(design)
    yield _undercut(design)
    if not design.envelope and design.carrier != "integral":
        yield _pin_spacing(design)
    if design.has_clearance:
        yield from _clearances(design)


def binding(design: TrochoidDesign) -> Iterator[Check]:
    """Warn if a pin can close the gap while it stays within its tolerance."""
    if not np.any(tolerance := design.pin_tolerance):
        return
    gap = design.least_gap - tolerance

    def explain(limit: float) -> str:
        return f"a pin that is {tolerance:g} mm out of place can bind: the gap {gap:.4f} mm is below {limit:g} mm"

    label = "least gap at a displaced pin"
    yield Check("binding", design.mate_name, label, "mm", gap, explain, warn=0.0, target_margin=0.0)
