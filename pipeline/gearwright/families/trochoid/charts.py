"""A trochoid pair's contacts, curvature, feasible region, hydraulics and loads."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gearwright.families.trochoid.contacts import first_contacts, second_contact_orbit, second_contacts
from gearwright.families.trochoid.design import Design
from gearwright.families.trochoid.hydraulics import area_swing, chamber_area, relative_flow
from gearwright.families.trochoid.key_rules import TrochoidRules
from gearwright.families.trochoid.loads import contact_loads
from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Tone
from gearwright.model.region import grid_over, region_layers
from gearwright.numerics.arrays import Point, Points, Real

__all__ = ["contact_layers", "curvature_chart", "envelope_chart", "feasible_region", "hydraulics_chart", "loads_chart"]

_SERIES: tuple[tuple[str, Tone], ...] = (("first", "accent"), ("second", "good"))
# Of the envelope's plot.
_SHOWN_TEETH, _POSITIONS, _POINTS_A_LOBE = 8, 12, 24
_CHEAP = 8


def contact_layers(design: Design) -> list[Layer]:
    """With both axes fixed the contacts run on these lines, at the assembly's position."""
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
    layers: list[Layer] = [Marks(fixed(np.array([shape.eccentricity * shape.pins]), 0.0), "guide", "pitch point")]
    ring = np.exp(1j * turn)
    centrodes = [
        shape.eccentricity * (teeth * ring - offset) for teeth, offset in zip(design.teeth, (0, 1), strict=True)
    ]
    layers.append(Line(np.concatenate([centrodes[0], [np.nan], centrodes[1]]), "guide", "centrodes", dashed=True))
    for line, contacts, (name, tone) in zip(lines, touching, _SERIES, strict=False):
        layers += [Line(line, tone, f"line of action, {name} contacts"), Marks(fixed(contacts.point, orbit[0]), tone)]
    return layers


def curvature_chart(design: Design) -> Chart:
    shape = design.wheel
    shown = min(shape.lobes, 4)
    t = np.linspace(-shown, shown, 1201) * np.pi / shape.lobes
    # Turned upright, the lobes fill a wide panel.
    curves: list[Layer] = [
        Line(1j * shape.path(t), "guide", "pin-centre path"),
        Line(1j * shape.profile(t), "wheel_1" if shape.side > 0 else "wheel_2", "profile"),
        Line(
            1j * (shape.path(0.0) + shape.pin_radius * np.exp(2j * np.pi * np.linspace(0, 1, 91))),
            "accent",
            "generating pin",
        ),
    ]
    phase = np.linspace(0, np.pi, 1441)[1:]
    bending = shape.side * shape.path_curvature(phase)
    least = shape.min_curvature_radius
    top = 3 * max(shape.pin_radius, least if np.isfinite(least) else 0)
    radius = 1 / np.where(bending > 0.1 / top, bending, np.nan)
    label = f"path, least {least:.3f} mm" if np.isfinite(least) else "path: nowhere bends towards the profile"
    radii: list[Layer] = [
        Line(np.degrees(phase) + 1j * radius, "guide", label),
        Line(np.array([0, 180]) + 1j * shape.pin_radius, "accent", f"pin, {shape.pin_radius:.3f} mm"),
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


def envelope_chart(design: Design) -> Chart:
    """Source B's two figures, for the wheel without clearance."""
    shape = design.nominal
    own: Tone = "wheel_1" if design.wheel_number == 1 else "wheel_2"
    other: Tone = "wheel_2" if design.wheel_number == 1 else "wheel_1"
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
        Line(np.concatenate(positions), own, f"wheel {design.wheel_number} through one orbit", thin=True),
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


def feasible_region(design: Design, analyse: Callable[[Design], Analysis]) -> Chart:
    shape = design.nominal
    chosen = complex(2 * shape.pin_radius, shape.eccentricity)
    corner = complex(
        max(2.6 * shape.circle_radius * np.sin(np.pi / shape.pins), 1.1 * chosen.real),
        max(1.1 * shape.circle_radius / shape.pins, 1.1 * chosen.imag),
    )
    # Loads are dear, so a verdict that rests on them gets a coarser grid.
    keys = analyse(design).keys
    dear = TrochoidRules().effort(keys, keys.get("require") or ()) > _CHEAP
    grid = grid_over(corner / 1000, corner, 25 if dear else 121)
    plane = replace(design, nominal=replace(shape, pin_radius=grid.real[:1] / 2, eccentricity=grid.imag[:, :1]))
    here = Marks(np.array([chosen]), "accent", f"this pair: {chosen.real:.3f}, {chosen.imag:.3f}")
    panel = Panel(
        "", "pin diameter (mm)", "eccentricity (mm)", [*region_layers(analyse(plane), grid), here], (0j, corner)
    )
    return Chart("feasible_region", f"feasible region on a pin circle of {2 * shape.circle_radius:.3f} mm", [panel])


def hydraulics_chart(design: Design, flow: Real) -> Chart:
    shape = design.nominal
    turn = np.linspace(0, 2 * np.pi, 361)
    area = Line(np.degrees(turn) + 1j * chamber_area(shape, turn), "accent", f"swing {area_swing(shape):.2f} mm²")
    orbit = np.linspace(0, 4 * 2 * np.pi / shape.pins, 513)
    mean, unit = (1.0, "share of the mean") if np.isnan(flow) else (flow, "l/min")
    shaft = np.degrees(orbit) * shape.pins / design.teeth[0]
    flows: list[Layer] = [
        Line(shaft + 1j * mean * relative_flow(shape, orbit), "accent", "flow"),
        Line(shaft[[0, -1]] + 1j * mean, "guide", f"mean {mean:.4g}", dashed=True),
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


def loads_chart(design: Design) -> Chart:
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
