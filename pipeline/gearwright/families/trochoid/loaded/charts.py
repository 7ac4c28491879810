"""The force on each contact, a reducer's wind-up, and a pump's ports and delivery."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.loaded.figures import Work
from gearwright.families.trochoid.loaded.ports import PHASES, Ports
from gearwright.families.trochoid.loaded.reducer import ARCMIN
from gearwright.families.trochoid.loaded.state import Rig
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel

__all__ = ["charts"]

_SHOWN_POINTS = 700


def _contacts(rig: Rig, perfect: str) -> Chart:
    """Every contact passes every bearing once an orbit, so one pitch of all contacts shows the whole orbit."""
    design, state = rig.design, rig.working
    gaps, shape = state.gaps, design.nominal
    bearing = np.degrees(np.angle(shape.eccentricity * shape.pins + gaps.reach * gaps.normal))
    second = np.arange(bearing.shape[-1]) >= shape.pins * design.duty.discs
    peak = np.unravel_index(state.force.argmax(), state.force.shape)[:-1]
    panels = []
    for title, unit, values in (
        ("Contact force", "force (N)", state.force),
        ("Hertz stress", "stress (MPa)", rig.stress(state)),
    ):
        points, carrying = np.broadcast_arrays(bearing + 1j * values, state.force > 0)
        layers: list[Layer] = []
        for shown, label in ((carrying & ~second, "first contacts"), (carrying & second, "second contacts")):
            if shown.any():
                thinned = points[shown][:: shown.sum() // _SHOWN_POINTS + 1]
                layers.append(Marks(thinned, "accent" if label[0] == "f" else "good", label, small=True))
        layers.append(Marks(points[peak][carrying[peak]], "wheel_1", "each, when the force peaks"))
        panels.append(Panel(title, "contact's angle from the pitch point (deg)", unit, layers))
    return Chart("loaded", f"loads with clearance, as a {design.duty.use}", panels, f"Elastic contacts{perfect}.")


def _wind_up(rig: Rig, perfect: str) -> Chart:
    shares = np.linspace(0.02, 1, 15) ** 2
    turn = ARCMIN * rig.at(shares[:, None, None]).wind_up.mean(axis=(-2, -1))
    half = turn + 1j * shares * rig.design.torque / 1000
    curve = Line(np.concatenate([-half[::-1], half]), "accent", "mean over the positions")
    error = Line(np.degrees(rig.orbit) + 1j * ARCMIN * rig.working.wind_up.ravel(), "wheel_1", "at full torque")
    panels = [
        Panel("Torque against wind-up", "wind-up (arcmin)", "torque (N·m)", [curve]),
        Panel("Through one pitch", "turn of the cam (deg)", "wind-up (arcmin)", [error]),
    ]
    return Chart(
        "wind_up", "wind-up of the mesh", panels, f"Without the bearing, the output pins and the housing{perfect}."
    )


def _filling(design: Design) -> Chart:
    ports, phase = Ports(design), np.degrees(PHASES.ravel())
    area = ports.open_area.ravel()
    layers: list[Layer] = [Line(phase + 1j * area, 8, "inlet"), Line(360 - phase + 1j * area, "bad", "outlet")]
    panel = Panel("", "turn of a chamber from its smallest (deg)", "open area (mm²)", layers)
    return Chart("flow_area", "what the ports uncover of one chamber", [panel], "Ports on one face.")


def _delivery(work: Work) -> Chart:
    design, limit = work.design, float(work["filling_speed"])
    own = float(np.nan_to_num(design.speed))
    speeds = np.linspace(0.005, 1, 200) * (1.5 * min(max(own, limit), 4 * own or limit))
    panels = []
    for title, unit, scale in (
        ("Flow", "flow (l/min)", design.displacement / 1e6),
        ("Efficiency", "volumetric efficiency", 0),
    ):
        curve, point = (
            at + 1j * work.volumetric_efficiency(at) * (scale * at if scale else 1) for at in (speeds, np.array([own]))
        )
        layers: list[Layer] = [
            Line(np.where(speeds <= limit, curve, np.nan), "wheel_1", "after leakage"),
            Line(
                np.where(speeds > limit, curve, np.nan), "bad", f"past the filling speed, {limit:,.0f} rpm", dashed=True
            ),
            *([Line(speeds * (1 + 1j * scale), "guide", "geometric", dashed=True)] if scale else []),
            *([Marks(point, "accent", "this speed")] if own else []),
        ]
        panels.append(Panel(title, "speed of wheel 1 (rpm)", unit, layers))
    note = "Past the filling speed the pump cavitates, and delivers less than is drawn."
    return Chart("delivery", f"delivery against {design.pressure:g} MPa", panels, note)


def charts(work: Work) -> Iterator[Chart]:
    design = work.design
    if design.is_loaded and np.isfinite(work["loaded_contact_force"]):
        rig = Rig(replace(design, duty=replace(design.duty, pin_tolerance=0.0)))
        perfect = "" if design.envelope else "; perfect pins"
        yield _contacts(rig, perfect)
        if design.duty.use == "reducer":
            yield _wind_up(rig, perfect)
    if np.isfinite(work["flow_area"]):
        yield _filling(design)
        if np.isfinite(work["leak"] + work["filling_speed"]):
            yield _delivery(work)
