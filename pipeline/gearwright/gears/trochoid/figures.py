"""The figures of a trochoid pair that follow from its shape, without any load."""

from collections.abc import Collection, Iterable

import numpy as np

from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.contacts import mean_second_contacts
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.hydraulics import flow_ripple
from gearwright.model.analysis import Figures, wants
from gearwright.numerics.arrays import Real

__all__ = ["shape_figures"]


def shape_figures(design: TrochoidDesign, widths: Iterable[Real], columns: Collection[str]) -> Figures:
    """Return at least those of these columns that need no load. ``widths`` are the two wheels' as given, or NaN."""
    shape, wheel = design.nominal, design.wheel
    z1, z2 = design.teeth
    first, second = (np.fmax(width, design.face_width) for width in widths)
    valid = np.where(design.is_valid, 1.0, np.nan)[()]
    second_contacts = valid * (mean_second_contacts(shape) if design.envelope else 0.0)
    gap = design.clearance + design.radial_clearance
    found: Figures = {
        "teeth_1": z1,
        "teeth_2": z2,
        "ratio": z2 / z1,
        "orbit_ratio": z1,
        "face_width_1": first,
        "face_width_2": np.where(design.discs > 1, np.maximum(second, design.stack_width(first)), second)[()],
        "center_distance": shape.eccentricity,
        "eccentricity": shape.eccentricity,
        "pin_circle_diameter": 2 * shape.circle_radius,
        "pin_diameter": 2 * shape.pin_radius,
        "shortening_factor": shape.shortening,
        "min_curvature_radius": wheel.min_curvature_radius,
        "max_eccentricity": wheel.max_eccentricity,
        "scale_factor": design.scale_factor,
        "contact_ratio": shape.pins + second_contacts,
        "second_contacts": second_contacts,
        "centrode_diameter_1": 2 * shape.eccentricity * z1,
        "centrode_diameter_2": 2 * shape.eccentricity * z2,
        "tip_gap": gap,
        "root_gap": gap,
        "backlash": valid * design.backlash,
        "angular_backlash": valid * np.degrees(design.backlash / (shape.eccentricity * shape.lobes)),
    }
    tips = design.inner_and_outer(wheel.tip_radius, shape.pin_tip_radius)
    roots = design.inner_and_outer(
        wheel.root_radius, PinCarrier(design).radius if design.carrier != "none" else shape.swept_radius
    )
    found["tip_diameter_1"], found["tip_diameter_2"] = 2 * tips[0], 2 * tips[1]
    found["root_diameter_1"], found["root_diameter_2"] = 2 * roots[0], 2 * roots[1]
    if wants(columns, "displacement", "motor_displacement", "flow"):
        volume = valid * design.displacement / 1000
        found |= {"displacement": volume, "motor_displacement": z2 * volume}
        found["flow"] = (z2 if design.conditions.use == "motor" else 1) * volume * design.conditions.speed / 1000
    if "flow_ripple" in columns:
        found["flow_ripple"] = valid * flow_ripple(shape)
    return found
