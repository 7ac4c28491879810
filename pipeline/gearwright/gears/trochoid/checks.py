"""The preconditions and checks of a trochoid pair, by its geometry and under load."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gearwright.gears.materials import Material
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.ports import Ports
from gearwright.model.checks import STRICT, Check, Precondition, spoken
from gearwright.model.results import readable_safety

__all__ = [
    "binding",
    "filling",
    "floating",
    "geometry",
    "leakage",
    "ports",
    "preconditions",
    "sharpness",
    "strength",
    "wedging",
]

# Above this r/ρ_min the profile's own radius, ρ_min − r, is under a nineteenth of the pin's: nearly a cusp.
_SHARP = 0.95
# With more rollers than this, no motor within the bound of `floating` was found to lose its rotor.
_FEW_ROLLERS = 6
# One ring at a few positions can miss the peak stress of the median ring by this factor.
_ONE_RING_RESERVE = 1.06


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


def _pitting(performance: Performance, name: str, material: Material) -> Check:
    design, limit, wheel = performance.design, material.pitting_strength, spoken(name)
    if not limit:
        message = f"{wheel}'s flanks are not checked, as {material.name} has no σ_Hlim here"
        label = f"{wheel}'s σ_Hlim"
        return Check("rating_range", name, label, "MPa", limit, lambda _: message, warn=1.0, limit_from=None)
    stress = performance["service_stress"] * (1.0 if design.one_ring is None else _ONE_RING_RESERVE)
    # An invalid profile fails its own checks.
    safety = np.where(performance.valid, limit / stress, np.inf)[()]

    def explain(least: float) -> str:
        if np.isnan(safety):
            return f"{wheel}'s flanks cannot be checked: at some position no contact carries the load"
        return (
            f"{wheel}'s safety against pitting is {readable_safety(float(safety), least)}, below {least:g}: "
            f"contact stress {stress:,.0f} MPa "
            f"at {design.conditions.application_factor:g} times the load, σ_Hlim {limit:,.0f} MPa"
        )

    label, warn = f"{wheel}'s safety against pitting", material.least_safety("pitting")
    return Check("pitting", name, label, "", safety, explain, warn=warn, fail=1.0, slack=1e-6, scale=warn)


def strength(performance: Performance, materials: Sequence[Material]) -> Iterator[Check]:
    """Check each wheel that has a material against pitting."""
    if np.any(performance.valid):
        for body, material in zip(performance.bodies, materials, strict=False):
            yield _pitting(performance, body.wheel, material)


def floating(design: TrochoidDesign) -> Iterator[Check]:
    """Warn if a motor's rollers do not surround the pitch point. All push through it, and else lose the rotor."""
    if design.conditions.use != "motor":
        return
    # Just below the bound, two contacts wedge the rotor with boundless force.
    k, most = design.nominal.shortening, 0.98 * np.cos(np.pi / design.nominal.pins)

    def explain(_: float) -> str:
        return f"at some position the rollers cannot hold the rotor: K is {k:.3f}, above {most:.3f}"

    yield Check("floating", None, "K of a floating rotor", "", k, explain, warn=most, upper=True, limit_from=None)


def wedging(performance: Performance) -> Iterator[Check]:
    """Warn if clearance and elasticity let the rotor out between few rollers, although ``floating`` passes."""
    design = performance.design
    if design.conditions.use != "motor" or not design.is_loaded:
        return
    (bound,) = floating(design)
    if np.any(at_risk := performance.valid & (design.nominal.pins <= _FEW_ROLLERS) & (bound.margin("warn") >= 0)):
        lost = at_risk & np.isnan(Performance(design, performance.bodies, at_risk)["loaded_contact_force"])
        message = "at some position the rollers cannot hold the rotor: under this load it finds no equilibrium"
        label, held = "equilibrium of the rotor", np.where(lost, 0.0, 1.0)[()]
        yield Check("floating", None, label, "", held, lambda _: message, warn=1.0, target_margin=0.0, limit_from=None)


def ports(performance: Performance) -> Iterator[Check]:
    """Check that a pump's chambers are sealed, and leave room for ports."""
    design = performance.design
    if design.conditions.use != "pump":
        return
    # The rays of a valid pair with three pins or more always leave an inlet between them.
    possible = np.where(np.logical_not(performance.valid) | Ports(design).possible, 1.0, 0.0)[()]

    def explain(_: float) -> str:
        if design.nominal.pins == 2:
            return "two chambers leave no room for ports between the lands"
        if Ports(design).radii[0] <= design.nominal.eccentricity:
            return "the inner rotor's roots do not cover the outer rotor's axis, so no ports can be laid out round it"
        return "the chambers are not sealed: no surface that clears the mate's tips meets the pins"

    label = "ports that can be cut"
    yield Check(
        "ports",
        None,
        label,
        "",
        possible,
        explain,
        boundary="no room for ports",
        fail=1.0,
        target_margin=0.0,
        limit_from=None,
    )


def _is_running_pump(design: TrochoidDesign) -> bool:
    return design.conditions.use == "pump" and bool(np.any(design.conditions.speed * design.face_width > 0))


def filling(performance: Performance) -> Iterator[Check]:
    """Warn if a pump runs too fast for its chambers to fill."""
    design, speed = performance.design, performance.design.conditions.speed
    if not _is_running_pump(design) or np.isnan(limit := performance["filling_speed"]).all():
        return

    def explain(least: float) -> str:
        cause = ": a true envelope has almost no dead volume, so the ports choke it" if design.envelope else ""
        return f"the chambers fill only up to {limit:,.0f} rpm, below {least * speed:,.0f} rpm{cause}"

    ratio = np.nan_to_num(limit / speed, nan=np.inf)
    yield Check("filling", None, "filling speed over speed", "", ratio, explain, warn=1.0)


def leakage(performance: Performance) -> Iterator[Check]:
    """Warn if most of a pump's flow leaks back."""
    design, speed = performance.design, performance.design.conditions.speed
    if not (_is_running_pump(design) and design.is_loaded) or np.isnan(performance["leak"]).all():
        return
    efficiency = np.where(speed > 0, np.nan_to_num(performance.volumetric_efficiency(speed), nan=1.0), 1.0)[()]

    def explain(least: float) -> str:
        return f"the pump delivers {efficiency:.2f} of its displacement, below {least:g}: the rest leaks back"

    yield Check("leakage", None, "volumetric efficiency", "", efficiency, explain, warn=0.5, target_margin=0.2)
