"""The checks of a pump or an orbit motor: its seals, its ports, its floating rotor and its stator."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.ports import Ports
from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real

__all__ = ["filling", "floating", "hoop_stress", "leakage", "ports", "sealing", "wedging"]

# With more rollers than this, no motor within the bound of `floating` was found to lose its rotor.
_FEW_ROLLERS = 6
# A motor's widest tip gap, as a share of its pin circle's diameter, and the most hoop stress in its stator, in MPa.
_TIP_GAP, _HOOP_STRESS = 0.002, 200.0


def sealing(design: TrochoidDesign) -> Iterator[Check]:
    """Warn where nothing closes the chambers between the pins, or where a motor's tips leave a wide gap."""
    shape, use = design.nominal, design.conditions.use
    if use != "reducer" and not design.envelope and design.carrier == "none":
        between = shape.pin_pitch - 2 * shape.pin_radius
        yield Check(
            "sealing", design.mate_name, "gap between bare pins", "mm", between,
            lambda _: f"nothing closes the chambers: the pins stand {between:.3f} mm apart, with no carrier",
            warn=0.0, upper=True, slack=1e-5, scale=shape.pin_pitch, target_margin=0.0, limit_from=None,
        )  # fmt: skip
    if use == "motor":
        # A roller can sink into a wide seat.
        gap = design.clearance + design.radial_clearance + design.seat_clearance / 2
        most = _TIP_GAP * 2 * shape.circle_radius
        yield Check(
            "sealing", design.wheel_name, "gap at the tips", "mm", gap,
            lambda limit: f"the oil runs past the tips: their gap of {gap:.3f} mm is above {limit:.3f} mm",
            warn=most, upper=True, scale=most, target_margin=0.6,
        )  # fmt: skip


def hoop_stress(design: TrochoidDesign, stator: Body, root_radius: Real) -> Iterator[Check]:
    """Warn if the pressure stretches a motor's stator too far behind its seats. A wall that is missing fails `wall`."""
    if design.conditions.use != "motor" or not np.any(stator.rim) or np.isnan(design.pressure).all():
        return
    wall = stator.rim / 2 - root_radius
    stress = np.where(wall > 0, np.nan_to_num(design.pressure * root_radius / wall), 0.0)[()]

    def explain(limit: float) -> str:
        return (
            f"the pressure stretches the stator's wall of {wall:.3f} mm with {stress:,.0f} MPa, above the {limit:g} "
            "MPa that a steel one is assumed to bear"
        )

    yield Check(
        "thin_wall", stator.wheel, "hoop stress in the stator", "MPa", stress, explain,
        warn=_HOOP_STRESS, upper=True, scale=_HOOP_STRESS, target_margin=0.2, limit_from=None,
    )  # fmt: skip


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
        lost = at_risk & np.isnan(Performance(design, performance.bodies, at_risk)["peak_stress"])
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
        lack = f"at {speed:,.0f} rpm, {100 * performance['filling_loss']:.1f} % of each chamber stays empty"
        wanted = f", and {least * speed:,.0f} rpm is asked for" if least != 1 else ""
        return f"{lack}, which costs flow and makes noise; they fill within 0.5 % up to {limit:,.0f} rpm{wanted}{cause}"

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
