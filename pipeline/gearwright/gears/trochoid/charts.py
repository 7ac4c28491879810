"""Charts of a trochoid pair: its contacts, curvature, feasible region, flow and loads."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.trochoid.contacts import first_contacts, second_contact_orbit, second_contacts
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.equilibrium import LoadCycle
from gearwright.gears.trochoid.hydraulics import area_swing, chamber_area, relative_flow
from gearwright.gears.trochoid.performance import ARCMIN, Performance
from gearwright.gears.trochoid.ports import PHASES, Ports
from gearwright.gears.trochoid.rigid_loads import contact_loads
from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Tone
from gearwright.model.checks import spoken
from gearwright.model.region import LIMITS_NOTE, grid_over, region_layers
from gearwright.numerics.arrays import Point, Points, Real

__all__ = [
    "contact_layers",
    "curvature_chart",
    "envelope_chart",
    "feasible_region",
    "hydraulics_chart",
    "loaded_charts",
    "loads_chart",
]

_SERIES: tuple[tuple[str, Tone], ...] = (("first", "accent"), ("second", "good"))
# These keep the envelope's plot legible and small.
_SHOWN_TEETH, _POSITIONS, _POINTS_A_LOBE = 8, 12, 24


def contact_layers(design: TrochoidDesign) -> list[Layer]:
    """Return the lines of action with both axes fixed, and the contacts at the assembly's position."""
    shape = design.nominal
    axis = -shape.eccentricity if shape.side > 0 else 0.0
    orbit = np.array([np.pi / shape.pins if shape.side > 0 else 0.0])

    def fixed(points: Point, angle: Real) -> Points:
        return np.asarray(points * np.exp(-1j * angle) + axis)

    turn = np.pi * np.linspace(-1, 1, 721) ** 3
    center = shape.circle_radius * np.exp(1j * turn)
    normal = center - shape.eccentricity * shape.pins
    lines = [fixed(center - shape.side * shape.pin_radius * normal / abs(normal), 0.0)]
    touching = [first_contacts(shape, orbit)]
    if design.envelope:
        u = np.linspace(0, np.pi, 241)
        lines.append(fixed(shape.flank(u), second_contact_orbit(shape, u)))
        touching.append(second_contacts(shape, orbit))
    layers: list[Layer] = [Marks(fixed(np.array([shape.eccentricity * shape.pins]), 0.0), 2, "pitch point")]
    ring = np.exp(1j * turn)
    centrodes = [
        shape.eccentricity * (teeth * ring - offset) for teeth, offset in zip(design.teeth, (0, 1), strict=True)
    ]
    layers.append(Line(np.concatenate([centrodes[0], [np.nan], centrodes[1]]), "guide", "centrodes", dashed=True))
    for line, contacts, (name, tone) in zip(lines, touching, _SERIES, strict=False):
        layers += [Line(line, tone, f"line of action, {name} contacts"), Marks(fixed(contacts.point, orbit[0]), tone)]
    return layers


def curvature_chart(design: TrochoidDesign) -> Chart:
    """Plot the pin-centre path with its profile, and its radius of curvature against the pin's radius."""
    shape = design.wheel
    shown = min(shape.lobes, 4)
    t = np.linspace(-shown, shown, 1201) * np.pi / shape.lobes
    least, pin = shape.min_curvature_radius, f"generating pin, radius {shape.pin_radius:.3f} mm"
    label = f"pin-centre path, least radius {least:.3f} mm" if np.isfinite(least) else "pin-centre path"
    # Turned upright, the lobes fill a wide panel.
    curves: list[Layer] = [
        Line(1j * shape.path(t), "guide", label),
        Line(1j * shape.profile(t), "wheel_1" if shape.side > 0 else "wheel_2", "profile"),
        Line(
            1j * (shape.path(0.0) + shape.pin_radius * np.exp(2j * np.pi * np.linspace(0, 1, 91))),
            "accent",
            pin,
        ),
    ]
    phase = np.linspace(0, np.pi, 1441)[1:]
    bending = shape.side * shape.path_curvature(phase)
    top = 3 * max(shape.pin_radius, least if np.isfinite(least) else 0)
    radius = 1 / np.where(bending > 0.1 / top, bending, np.nan)
    radii: list[Layer] = [
        Line(np.degrees(phase) + 1j * radius, "guide", label),
        Line(np.array([0, 180]) + 1j * shape.pin_radius, "accent", pin),
    ]
    if (radius <= shape.pin_radius).any():
        looping = np.where(radius <= shape.pin_radius, radius, np.nan)
        radii.append(Line(np.degrees(phase) + 1j * looping, "bad", "the profile loops"))
    return Chart(
        "curvature",
        "generating curve and curvature",
        [
            Panel("Generating curve", "x (mm)", "y (mm)", curves, to_scale=True),
            Panel("Radius of curvature", "phase from root to tip (deg)", "radius (mm)", radii, (0j, complex(180, top))),
        ],
    )


def envelope_chart(design: TrochoidDesign) -> Chart:
    """Plot the envelope and the pressure angle of the wheel without clearance, as source B does."""
    shape = design.nominal
    own: Tone = "wheel_1" if shape.side > 0 else "wheel_2"
    other: Tone = "wheel_2" if shape.side > 0 else "wheel_1"
    count = int(shape.pins)
    shown = min(count, _SHOWN_TEETH)
    turns = np.exp(2j * np.pi * (np.arange(shown) - shown // 2) / count)
    swing = np.arcsin(shape.shortening) * np.linspace(-1, 1, 31)
    arc = shape.circle_radius - shape.side * shape.pin_radius * np.exp(-1j * shape.side * swing)
    mate = np.outer(turns, np.append(arc, shape.flank(np.linspace(0, np.pi, 61)))).ravel()
    reach = min(np.pi, (shown / 2 + 2) * 2 * np.pi / count)
    t = np.linspace(-reach, reach, _POINTS_A_LOBE * (shown + 4))
    positions = [
        np.append(shape.orbiting(t, orbit), np.nan) for orbit in 2 * np.pi * np.arange(_POSITIONS) / _POSITIONS
    ]
    layers: list[Layer] = [
        Line(np.concatenate(positions), own, f"{spoken(design.wheel_name)} through one orbit", thin=True),
        Line(mate, other, "their envelope"),
    ]
    size = max(np.ptp(mate.real), np.ptp(mate.imag))
    middle = complex(mate.real.min() + mate.real.max(), mate.imag.min() + mate.imag.max()) / 2
    window = middle - 0.55 * size * (1 + 1j), middle + 0.55 * size * (1 + 1j)
    phase = np.linspace(0, np.pi, 361)
    angle = np.degrees(shape.pressure_angle(phase))
    curve = Line(np.degrees(phase) + 1j * angle, "accent", f"pressure angle, least {np.min(angle):.1f}°")
    panels = [
        Panel("Seen from the mate", "x (mm)", "y (mm)", layers, window, to_scale=True),
        Panel("Pressure angle", "phase from root to tip (deg)", "angle (deg)", [curve], (0j, 180 + 90j)),
    ]
    note = (
        "The pressure angle lies between the profile's normal and the motion of its point about the wheel's own axis."
    )
    return Chart("envelope", "envelope and pressure angle", panels, note)


def feasible_region(design: TrochoidDesign, analyse: Callable[[TrochoidDesign], Analysis], steps: int) -> Chart:
    """Plot where the design passes, on a grid of pin diameters and eccentricities with ``steps`` to a side."""
    shape = design.nominal
    chosen = complex(2 * shape.pin_radius, shape.eccentricity)
    corner = complex(
        max(2.6 * shape.circle_radius * np.sin(np.pi / shape.pins), 1.1 * chosen.real),
        max(1.1 * shape.circle_radius / shape.pins, 1.1 * chosen.imag),
    )
    grid = grid_over(corner / 1000, corner, steps)
    plane = replace(design, nominal=replace(shape, pin_radius=grid.real[:1] / 2, eccentricity=grid.imag[:, :1]))
    here = Marks(np.array([chosen]), "accent", f"this pair: {chosen.real:.3f}, {chosen.imag:.3f}", label_unit="mm")
    panel = Panel(
        "", "pin diameter (mm)", "eccentricity (mm)", [*region_layers(analyse(plane), grid, chosen), here], (0j, corner)
    )
    return Chart(
        "feasible_region", f"feasible region on a pin circle of {2 * shape.circle_radius:.3f} mm", [panel], LIMITS_NOTE
    )


def hydraulics_chart(design: TrochoidDesign, flow: Real) -> Chart:
    """Plot a chamber's area and the flow. ``flow`` is the mean in l/min, or NaN."""
    shape = design.nominal
    turn = np.linspace(0, 2 * np.pi, 361)
    area = Line(
        np.degrees(turn) + 1j * chamber_area(shape, turn),
        "accent",
        f"area, with a swing of {area_swing(shape):.2f} mm²",
    )
    orbit = np.linspace(0, 4 * 2 * np.pi / shape.pins, 513)
    mean, unit = (1.0, "share of the mean") if np.isnan(flow) else (flow, "l/min")
    shaft = np.degrees(orbit) * shape.pins / design.teeth[0]
    flows: list[Layer] = [
        Line(shaft + 1j * mean * relative_flow(shape, orbit), "wheel_1", "flow"),
        Line(
            shaft[[0, -1]] + 1j * mean,
            "guide",
            f"mean {mean:.4g}",
            dashed=True,
            label_unit="" if np.isnan(flow) else unit,
        ),
    ]
    return Chart(
        "hydraulics",
        "as a pump with fixed axes",
        [
            Panel("One chamber", "turn of the pins or envelope (deg)", "area above the smallest (mm²)", [area]),
            Panel("Flow", "turn of wheel 1 (deg)", f"flow ({unit})", flows),
        ],
        "Geometric figures: no leakage, no compression, ideal ports.",
    )


def loads_chart(design: TrochoidDesign) -> Chart:
    """Plot the rigid forces and stresses over an orbit."""
    count = max(8, 400 // int(design.nominal.pins))
    orbit = (np.arange(count) + 0.5) / count * 2 * np.pi / design.nominal.pins
    loads = contact_loads(design, orbit)
    # Every contact passes through every bearing once an orbit, so one pitch of all contacts shows the whole orbit.
    bearing = np.degrees(np.angle(loads.point * np.exp(-1j * orbit[loads.step])))
    panels = []
    for title, unit, values in (
        ("Contact force", "force (N)", loads.force),
        ("Hertz stress", "stress (MPa)", loads.stress),
    ):
        layers: list[Layer] = []
        for is_second, (name, tone) in enumerate(_SERIES):
            shown = (loads.is_second == is_second) & (loads.force > 0) & np.isfinite(values)
            if shown.any():
                layers.append(Marks((bearing + 1j * values)[shown], tone, f"{name} contacts", small=True))
        if layers:
            panels.append(Panel(title, "contact's angle from the pitch point (deg)", unit, layers))
    note = "Rigid wheels, equally stiff contacts, no clearance: real peaks are higher."
    return Chart("loads", "rigid loads over an orbit", panels, note)


_SHOWN_POINTS = 700


def _contacts(cycle: LoadCycle, perfect: str) -> Chart:
    """Plot the loaded forces and stresses. One pitch of all contacts shows the whole orbit."""
    design, state = cycle.design, cycle.full_load
    gaps, shape = state.gaps, design.nominal
    bearing = np.degrees(np.angle(shape.eccentricity * shape.pins + gaps.reach * gaps.normal))
    second = np.arange(bearing.shape[-1]) >= shape.pins * design.discs
    peak = np.unravel_index(state.force.argmax(), state.force.shape)[:-1]
    panels = []
    for title, unit, values in (
        ("Contact force", "force (N)", state.force),
        ("Hertz stress", "stress (MPa)", cycle.stress(state)),
    ):
        points, carrying = np.broadcast_arrays(bearing + 1j * values, state.force > 0)
        layers: list[Layer] = []
        for shown, label in ((carrying & ~second, "first contacts"), (carrying & second, "second contacts")):
            if shown.any():
                thinned = points[shown][:: shown.sum() // _SHOWN_POINTS + 1]
                layers.append(Marks(thinned, "accent" if label[0] == "f" else "good", label, small=True))
        layers.append(Marks(points[peak][carrying[peak]], "wheel_1", "each, when the force peaks"))
        panels.append(Panel(title, "contact's angle from the pitch point (deg)", unit, layers))
    return Chart("loaded", f"loads with clearance, as a {design.conditions.use}", panels, f"Elastic contacts{perfect}.")


def _wind_up(cycle: LoadCycle, perfect: str) -> Chart:
    shares = np.linspace(0.02, 1, 15) ** 2
    turn = ARCMIN * cycle.at(shares[:, None, None]).wind_up.mean(axis=(-2, -1))
    half = turn + 1j * shares * cycle.design.torque / 1000
    curve = Line(np.concatenate([-half[::-1], half]), "accent", "mean over the positions")
    error = Line(np.degrees(cycle.orbit) + 1j * ARCMIN * cycle.full_load.wind_up.ravel(), "wheel_1", "at full torque")
    panels = [
        Panel("Torque against wind-up", "wind-up (arcmin)", "torque (N·m)", [curve]),
        Panel("Through one pitch", "turn of the cam (deg)", "wind-up (arcmin)", [error]),
    ]
    return Chart(
        "wind_up", "wind-up of the mesh", panels, f"Without the bearing, the output pins and the housing{perfect}."
    )


def _filling(design: TrochoidDesign) -> Chart:
    ports, phase = Ports(design), np.degrees(PHASES.ravel())
    area = ports.open_area.ravel()
    layers: list[Layer] = [Line(phase + 1j * area, 1, "inlet"), Line(360 - phase + 1j * area, "bad", "outlet")]
    note = f"Ports on {'one face' if design.port_faces < 2 else 'both faces'}."
    panel = Panel("", "turn of a chamber from its smallest (deg)", "open area (mm²)", layers)
    return Chart("flow_area", "what the ports uncover of one chamber", [panel], note)


def _delivery(performance: Performance) -> Chart:
    design, limit = performance.design, float(performance["filling_speed"])
    own = float(np.nan_to_num(design.conditions.speed))
    speeds = np.linspace(0.005, 1, 200) * (1.5 * min(max(own, limit), 4 * own or limit))
    panels = []
    for title, unit, scale in (
        ("Flow", "flow (l/min)", design.displacement / 1e6),
        ("Efficiency", "volumetric efficiency", 0),
    ):
        curve, point = (
            at + 1j * performance.volumetric_efficiency(at) * (scale * at if scale else 1)
            for at in (speeds, np.array([own]))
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
    note = (
        "Past the filling speed a growing share of each chamber stays empty, so the pump delivers less than is drawn."
    )
    return Chart("delivery", f"delivery against {design.pressure:g} MPa", panels, note)


def loaded_charts(performance: Performance) -> Iterator[Chart]:
    """Yield the charts under load that this pair's use has. They are drawn for perfect pins."""
    design = performance.design
    if design.is_loaded and np.isfinite(performance["loaded_contact_force"]):
        cycle = LoadCycle(replace(design, pin_tolerance=0.0))
        perfect = "" if design.envelope else "; perfect pins"
        yield _contacts(cycle, perfect)
        if design.conditions.use == "reducer":
            yield _wind_up(cycle, perfect)
    if np.isfinite(performance["flow_area"]):
        yield _filling(design)
        if np.isfinite(performance["leak"] + performance["filling_speed"]):
            yield _delivery(performance)
