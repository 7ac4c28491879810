"""The checks of a trochoid pair at work, and the changes that mend them."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.shared import SAFETIES, Stock
from gearwright.families.trochoid import ways
from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.loaded.figures import Work
from gearwright.families.trochoid.loaded.ports import Ports
from gearwright.fixes.values import Lever, resizing, round_sizes
from gearwright.model.checks import Check, WayOut, down, up

__all__ = ["binding", "filling", "floating", "leakage", "levers", "ports", "strength", "wedging"]

# With more, no motor within the bound of `floating` was found to lose its rotor.
_FEW_ROLLERS = 6

_OPEN_ROTOR = {"mate": "pins", "carrier": "integral"}
_LEAST_DELIVERY = 0.5
# One ring at a few positions can miss the peak stress of the median ring by this much.
_ROUGH_RESERVE = 1.06
_PIN_TOLERANCES = np.array([0.05, 0.03, 0.02, 0.015, 0.01, 0.008, 0.005, 0.004, 0.003, 0.002])


def _pitting(work: Work, number: int, stock: Stock) -> Check:
    design, limit = work.design, stock.pitting_strength
    stress = work["service_stress"] * (1.0 if design.duty.one_ring is None else _ROUGH_RESERVE)
    # A profile that is not sound fails for that.
    safety = np.where(work.sound, limit / stress, np.inf)[()]

    def explain(least: float) -> str:
        if np.isnan(safety):
            return f"wheel {number}'s flanks cannot be checked: at some position no contact carries the load"
        return (
            f"wheel {number}'s safety against pitting is {safety:.3f}, below {least:g}: its σ_Hlim is "
            f"{limit:,.0f} MPa, and it carries {stress:,.0f} MPa at {design.duty.application_factor:g} times the load"
        )

    def ways_out(_: float) -> Iterator[WayOut]:
        # Under a given pressure, the load grows with the width.
        if np.isnan(design.duty.pressure):
            widths = round_sizes(design.load.face_width, design.nominal.circle_radius)[::2]
            yield WayOut("use a face_width of {face_width:g} mm", {"face_width": widths})
        sizes = ways.CLEARANCES[(design.clearance > ways.CLEARANCES) & (ways.CLEARANCES > 0)]
        yield WayOut("use a clearance of {clearance:g} mm", {"clearance": sizes})

    warn = SAFETIES["pitting"][stock.is_plastic]
    label = f"wheel {number}'s safety against pitting"
    return Check("pitting", number, label, "", safety, explain, ways_out, warn=warn, fail=1.0, slack=1e-6, scale=warn)


def _unrated(number: int, stock: Stock) -> Check:
    message = (
        f"wheel {number}'s flanks are not checked, as {stock.name} has no σ_Hlim here; "
        f"give its material as {{name: {stock.name}, pitting_strength: ...}}"
    )
    label = f"wheel {number}'s σ_Hlim"
    return Check(
        "rating_range", number, label, "MPa", stock.pitting_strength, lambda _: message, warn=1.0, limit_from=None
    )


def strength(work: Work, stocks: tuple[Stock, ...]) -> Iterator[Check]:
    for number, stock in enumerate(stocks if np.any(work.sound) else (), 1):
        yield _pitting(work, number, stock) if stock.pitting_strength else _unrated(number, stock)


def binding(design: Design) -> Iterator[Check]:
    if not np.any(tolerance := design.duty.pin_tolerance):
        return
    gap = design.least_gap - tolerance

    def ways_out(limit: float) -> Iterator[WayOut]:
        clearance = up(design.clearance + limit - gap, 4)
        yield WayOut(f"use a clearance of {clearance} mm or more", {"clearance": float(clearance)})

    yield Check(
        "binding", 3 - design.wheel_number, "least gap at a stray pin", "mm", gap,
        lambda limit: f"a pin that strays by {tolerance:g} mm can bind: the gap {gap:.4f} mm is below {limit:g} mm",
        ways_out, warn=0.0, target_margin=0.0,
    )  # fmt: skip


def floating(design: Design) -> Iterator[Check]:
    """Every contact pushes through the pitch point, so together they hold a rotor only while they surround it."""
    if design.duty.use != "motor":
        return
    shape = design.nominal
    # Just below the bound, two contacts wedge the rotor with boundless force.
    most = 0.98 * np.cos(np.pi / shape.pins)
    yield Check(
        "floating", None, "K of a floating rotor", "", shape.shortening,
        lambda _: f"at some position the rollers cannot hold the rotor: K is {shape.shortening:.3f}, above {most:.3f}",
        lambda _: ways.less_eccentricity(design), warn=most, upper=True, limit_from=None,
    )  # fmt: skip


def wedging(work: Work) -> Iterator[Check]:
    """With few rollers, clearance and squeeze let the rotor out before K reaches the bound of ``floating``."""
    design = work.design
    if design.duty.use != "motor" or not design.is_loaded:
        return
    (bound,) = floating(design)
    if np.any(doubtful := work.sound & (design.nominal.pins <= _FEW_ROLLERS) & (bound.margin("warn") >= 0)):
        lost = doubtful & np.isnan(Work(design, work.bodies, doubtful)["loaded_contact_force"])
        yield Check(
            "floating", None, "equilibrium of the rotor", "", np.where(lost, 0.0, 1.0)[()],
            lambda _: "at some position the rollers cannot hold the rotor: under this load it finds no equilibrium",
            lambda _: ways.less_eccentricity(design), warn=1.0, target_margin=0.0, limit_from=None,
        )  # fmt: skip


def ports(work: Work) -> Iterator[Check]:
    design = work.design
    if design.duty.use != "pump":
        return
    # The rays of a sound pair with three pins or more always leave an inlet between them.
    possible = np.where(np.logical_not(work.sound) | Ports(design).possible, 1.0, 0.0)[()]

    def explain(_: float) -> str:
        if design.nominal.pins == 2:
            return "two chambers leave no room for ports between the lands; use more teeth"
        if Ports(design).radii[0] <= design.nominal.eccentricity:
            return "the inner rotor's roots do not cover the outer rotor's axis, so no ports can be laid out round it"
        return "the chambers are not sealed: no surface that clears the mate's tips meets the pins"

    def ways_out(_: float) -> Iterator[WayOut]:
        return ways.less_eccentricity(design)

    yield Check(
        "ports",
        None,
        "ports that can be cut",
        "",
        possible,
        explain,
        ways_out,
        fail=1.0,
        target_margin=0.0,
        limit_from=None,
    )


def _running(work: Work) -> bool:
    return work.design.duty.use == "pump" and bool(np.any(work.design.speed * work.design.load.face_width > 0))


def filling(work: Work) -> Iterator[Check]:
    if not _running(work) or np.isnan(limit := work["filling_speed"]).all():
        return
    design = work.design

    def explain(least: float) -> str:
        choked = (
            ": a true envelope has almost no dead volume, so the ports choke it; a rotor with room between "
            "its teeth (mate: pins, with a carrier) fills faster"
        )
        return (
            f"the chambers fill only up to {limit:,.0f} rpm, below {least * design.speed:,.0f} rpm"
            f"{choked * design.envelope}; it can run at {down(limit / least, 0)} rpm or less"
        )

    def ways_out(_: float) -> Iterator[WayOut]:
        if design.envelope:
            yield WayOut("use mate: pins with carrier: integral", _OPEN_ROTOR)
        widths = round_sizes(design.load.face_width / 3, design.load.face_width)[::-3]
        yield WayOut("use a face_width of {face_width:g} mm, which delivers less", {"face_width": widths})

    ratio = np.nan_to_num(limit / design.speed, nan=np.inf)
    yield Check("filling", None, "filling speed over speed", "", ratio, explain, ways_out, warn=1.0)


def leakage(work: Work) -> Iterator[Check]:
    design = work.design
    if not (_running(work) and design.is_loaded) or np.isnan(work["leak"]).all():
        return
    efficiency = np.where(design.speed > 0, np.nan_to_num(work.volumetric_efficiency(design.speed), nan=1.0), 1.0)[()]

    def ways_out(_: float) -> Iterator[WayOut]:
        for key in ("clearance", "axial_clearance"):
            yield WayOut(f"use a{'n' * (key[0] == 'a')} {key} of {{{key}:g}} mm", {key: ways.CLEARANCES[:-1]})

    yield Check(
        "leakage", None, "volumetric efficiency", "", efficiency,
        lambda least: f"the pump delivers {efficiency:.2f} of its displacement, below {least:g}: the rest leaks back",
        ways_out, warn=_LEAST_DELIVERY, target_margin=0.2,
    )  # fmt: skip


def levers(design: Design) -> Iterator[Lever]:
    if design.fillet_radius:
        yield resizing(
            "fillet_radius", design.fillet_radius, round_sizes(design.fillet_radius / 8, design.fillet_radius)
        )
    if tolerance := design.duty.pin_tolerance:
        # Each halving needs a more exact machine.
        yield resizing("pin_tolerance", tolerance, _PIN_TOLERANCES[tolerance > _PIN_TOLERANCES], least=0.5)
    if design.duty.use != "pump":
        return
    if design.envelope:
        yield Lever(_OPEN_ROTOR, np.array([0.0]))
    if not np.isnan(width := design.load.face_width):
        # It changes the displacement, as much as another ratio would.
        yield resizing("face_width", width, round_sizes(width / 3, width)[::2], least=4.0)
    if design.duty.axial_clearance:
        yield resizing("axial_clearance", design.duty.axial_clearance, ways.CLEARANCES[:-2])
