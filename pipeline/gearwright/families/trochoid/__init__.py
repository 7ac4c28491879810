"""The trochoid family's columns, checks and headline figures."""

from gearwright.families.shared import OVERLOAD, WALL, thin_wall
from gearwright.families.trochoid.key_rules import TrochoidRules
from gearwright.families.trochoid.loaded import declaration as loaded
from gearwright.model.family import CheckInfo, ColumnGroups, Family
from gearwright.model.results import Keys
from gearwright.standards.materials import GRADES, MATERIALS

__all__ = ["FAMILY"]

_COLUMNS: ColumnGroups = {
    "Trochoid": [
        ("eccentricity", "e", "mm", "After synthesis and scaling"),
        ("pin_circle_diameter", "2R", "mm", "After scaling"),
        ("pin_diameter", "2r", "mm", "After synthesis and scaling"),
        ("shortening_factor", "K", "", "eN/R"),
        ("min_curvature_radius", "ρ_min", "mm", "Of the pin-centre path, where it bends towards the profile"),
        ("max_eccentricity", "e_max", "mm", "At which the teeth sharpen"),
        ("scale_factor", "K_p", "", "Applied to reach a standard roller"),
        ("second_contacts", "", "", "Mean number of contacts on the envelope's flanks"),
        ("orbit_ratio", "i", "", "Orbits per turn of wheel 1, with the ring held"),
        ("centrode_diameter_k", "d_w", "mm", "Of the circles that roll on each other: 2 e z"),
        ("tip_gap", "", "mm", "Between a tip of the trochoid wheel and the mate"),
        ("root_gap", "", "mm", "Between a root of the trochoid wheel and the mate"),
        ("angular_backlash", "", "deg", "Free turn of the trochoid wheel"),
        ("displacement", "V", "cm³", "Per turn of wheel 1 with fixed axes; needs face_width"),
        ("motor_displacement", "V_m", "cm³", "Per turn of an orbit motor's shaft; needs face_width"),
        ("flow", "Q", "l/min", "As a pump with fixed axes and no leakage; needs face_width and speed"),
        ("flow_ripple", "δ", "", "(max − min)/mean of the flow"),
    ],
}
_CHECKS = (
    CheckInfo("curtate", "Largest K.", "", (0, 1), fails="K is 1 or more."),
    CheckInfo(
        "undercut",
        "Reserve of curvature radius to keep, in mm.",
        "",
        (-10, 1000),
        fails="The pin's radius reaches ρ_min, so the profile loops.",
    ),
    CheckInfo("sharpness", "Largest r/ρ_min.", "", (0, 1), warns="r is above 0.95 ρ_min, unless eccentricity is max."),
    CheckInfo(
        "pin_spacing", "Least gap between pins.", "mm", (0, 1000), fails="Loose pins overlap. Touching is allowed."
    ),
    CheckInfo("interference", "Least reserve or gap.", "mm", (0, 1000), fails="The clearances close the gap."),
    CheckInfo(
        "engagement",
        "Least share of the lobes' depth in mesh.",
        "",
        (0, 1),
        warns="The clearances take more than half of the lobes' depth 2e.",
        fails="At some position nothing stops wheel 2.",
    ),
    CheckInfo(
        "carrier",
        "Least gap to the mate, and least depth of the pins.",
        "mm",
        (0, 1000),
        fails="The carrier meets the mate, or does not reach the pins.",
    ),
    CheckInfo("fillet", "Least gap.", "mm", (0, 1000), fails="A carrier's fillet stands where the mate's tips pass."),
    CheckInfo(
        "seat",
        "Wrap to keep beyond the swing.",
        "deg",
        (-90, 90),
        warns="A pocket wraps less of its pin than the load swings, ±asin K.",
    ),
    WALL,
    thin_wall("Less than 1 % of the pin circle's diameter."),
    OVERLOAD,
)
# Orbit motors are not built with more teeth than this.
_MOST_MOTOR_TEETH = 10
_LEADING = {
    "reducer": ("orbit_ratio", "eccentricity", "loaded_contact_stress", "lost_motion", "efficiency"),
    "pump": ("displacement", "volumetric_efficiency", "loaded_contact_stress", "drive_torque", "filling_speed"),
    "motor": ("motor_displacement", "pressure", "loaded_contact_stress", "drive_torque"),
}
_TITLES = {
    "displacement": "per turn", "flow_ripple": "ripple", "orbit_ratio": "reduction", "motor_displacement": "as a motor",
    "max_contact_stress": "rigid stress", "loaded_contact_stress": "loaded stress", "drive_torque": "torque",
    "volumetric_efficiency": "delivers", "flank_safety_1": "S_H1", "flank_safety_2": "S_H2",
}  # fmt: skip


def _titled(*names: str) -> dict[str, str]:
    return {name: _TITLES.get(name, name.replace("_", " ")) for name in names}


def _headline(keys: Keys) -> dict[str, str]:
    """Unless the keys tell the use, the loaded figures may be the wrong ones, and do not lead."""
    if loaded.use_is_known(keys):
        safeties = ("flank_safety_1", "flank_safety_2") * ("material" in keys)
        return _titled(*_LEADING[loaded.use_of(keys)], *safeties)
    if "speed" in keys or (keys["mate"] == "envelope" and "torque" not in keys):
        return _titled("displacement", "flow", "flow_ripple", "eccentricity")
    teeth = keys["teeth"][0] if isinstance(keys["teeth"], list) else keys["teeth"]
    return _titled(
        "orbit_ratio", *["motor_displacement"] * (teeth <= _MOST_MOTOR_TEETH), "eccentricity", "max_contact_stress"
    )


FAMILY = Family(
    "pair:TrochoidPair",
    TrochoidRules(),
    {**_COLUMNS, **loaded.COLUMNS},
    (*_CHECKS, *loaded.CHECKS),
    _headline,
    {"material_name": (*MATERIALS, *GRADES)},
)
