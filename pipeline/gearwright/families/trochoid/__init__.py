"""Declares the trochoid family's columns, checks and leading figures. It imports no NumPy."""

from gearwright.families.shared import HUB, KEY, OVERLOAD, PITTING, WALL, thin_wall
from gearwright.families.trochoid.key_rules import TrochoidRules, is_reducer, use_is_known, use_of
from gearwright.model.family import CheckInfo, ColumnGroups, Family, titled
from gearwright.model.results import Keys
from gearwright.standards.materials import GRADES, MATERIALS

__all__ = ["FAMILY", "LOADED_COLUMNS"]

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
        ("orbit_ratio", "i", "", "Turns of the cam for one of the output: z1 with the ring held, z2 with the flange"),
        ("centrode_diameter_k", "d_c", "mm", "Of the circles that roll on each other: 2 e z"),
        ("tip_gap", "", "mm", "Between a tip of the trochoid wheel and the mate"),
        ("root_gap", "", "mm", "Between a root of the trochoid wheel and the mate"),
        ("angular_backlash", "", "deg", "Free turn of the trochoid wheel"),
        ("displacement", "V", "cm³", "Per turn of wheel 1 with fixed axes; needs face_width"),
        ("motor_displacement", "V_m", "cm³", "Per turn of an orbit motor's shaft; needs face_width"),
        ("flow", "Q", "l/min", "That a pump gives or a motor takes, without leakage; needs face_width and speed"),
        ("flow_ripple", "δ", "", "(max − min)/mean of the flow"),
        ("output_speed", "", "rpm", "Of a reducer's output, as a size"),
        ("direction", "", "text", "Whether the output turns in the same sense as the input, or the opposite"),
    ],
}
_UNDER_LOAD: ColumnGroups = {
    "Under load": [
        (
            "loaded_contact_force",
            "F_loaded",
            "N",
            "The peak on one contact, with the clearances; needs face_width and the load",
        ),
        ("loaded_contact_stress", "σ_loaded", "MPa", "The peak Hertz stress, likewise"),
        ("loaded_contacts", "", "count", "The fewest that carry, summed over the discs"),
        ("flank_safety_k", "S_H", "", "Of a trochoid: σ_Hlim over the loaded stress at K_A times the load"),
        ("pressure", "Δp", "MPa", "Between the ports; a motor's may follow from its torque"),
        ("drive_torque", "T", "N·m", "The mean that a pump takes or a motor gives, without friction"),
    ],
    "Reducer": [
        ("lost_motion", "", "arcmin", "At ±3 % of the torque: of the mesh, plus the play in the output holes"),
        ("loaded_transmission_error", "", "arcmin", "Peak to peak of the trochoid wheel's wind-up"),
        ("torsional_stiffness", "", "N·m/arcmin", "Of the mesh alone, from half to full torque"),
        ("output_pin_force", "F_pin", "N", "The peak on one output pin, from one disc"),
        ("bearing_load", "", "N", "The peak on one disc's eccentric bearing"),
        ("efficiency", "η", "", "Of a reducer: with the friction at ring pins and output pins, without the bearing's"),
        ("input_torque", "", "N·m", "At the cam, with the losses of efficiency"),
        ("output_pin_stress", "σ_pin", "MPa", "In bending, from the peak force of the disc that is furthest out"),
        ("bearing_life", "L10", "h", "Of the eccentric bearing, at K_A times its peak load"),
        ("rated_torque", "", "N·m", "The largest torque at which the flanks neither pit nor dent"),
    ],
    "Pump": [
        ("inlet_start", "α_1", "deg", "Seen from the outer rotor's axis; the outlet is the inlet's mirror image"),
        ("inlet_end", "α_2", "deg", "The same"),
        ("flow_area", "A_o", "mm²", "The most of one chamber that a port uncovers"),
        ("filling_speed", "", "rpm", "At which a chamber lacks 0.5 % of its volume"),
        ("filling_loss", "", "", "The share of a chamber that stays empty at speed"),
        (
            "volumetric_efficiency",
            "η_v",
            "",
            "After leakage at the tips and faces, and without filling_loss; needs speed",
        ),
        ("shaft_load", "", "N", "The mean radial load on the inner rotor"),
    ],
}
LOADED_COLUMNS = {name.replace("_k", f"_{k}") for rows in _UNDER_LOAD.values() for name, *_ in rows for k in (1, 2)}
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
        warns="A pocket wraps less of its pin than the load swings, ±asin K, or leaves it loose.",
    ),
    WALL,
    thin_wall(
        "Less than 1 % of the pin circle's diameter; or the hoop stress in a motor's stator is above 200 MPa."
    )._replace(wider_from=2),
    OVERLOAD._replace(warns="The loaded stress dents the flanks, or a contact yields by more than e/4.", wider_from=2),
    KEY,
    HUB,
    PITTING._replace(fails="Below 1 on perfect pins; for a motor, only where the flanks dent."),
    CheckInfo(
        "output_pins",
        "Largest bending stress.",
        "MPa",
        (0, 5000),
        "They bend above 600 MPa, their holes would pit, or there are fewer than three.",
        counts_from=2,
    ),
    CheckInfo("bearing", "Least life.", "h", (0, 1e7), "bearing_life is below life.", counts_from=2),
    CheckInfo(
        "cam",
        "Least wall.",
        "mm",
        (0, 1000),
        "Its wall is below 1 mm, no bearing fits on it, or its shaft cannot pass the flanges.",
        "It has no wall, or its journal is not smaller than the disc's bore.",
    ),
    CheckInfo(
        "sealing",
        "Largest tip gap of a motor.",
        "mm",
        (0, 100),
        "Nothing closes the chambers between pins that do not touch, or a motor's tip gap is above 0.2 % of its pin "
        "circle's diameter.",
        counts_from=2,
    ),
    CheckInfo("rating_range", "", "", (0, 0), "A plastic has no pitting_strength, so its flanks are not checked."),
    CheckInfo("binding", "Least gap.", "mm", (0, 1000), "A pin that strays by pin_tolerance closes the gap."),
    CheckInfo(
        "floating",
        "",
        "",
        (0, 0),
        "A motor's pitch point passes outside its rollers, or its rotor finds no equilibrium between them.",
    ),
    CheckInfo("ports", "", "", (0, 0), fails="A pump's chambers are not sealed, or leave no room for ports."),
    CheckInfo("filling", "Least filling_speed over speed.", "", (0, 100), "filling_loss is above 0.5 %."),
    CheckInfo("leakage", "Least volumetric efficiency.", "", (0, 1), "More than half of a pump's flow leaks back."),
)
_TITLES = {
    "contact_ratio": "mean number of contacts",
    "orbit_ratio": "reduction",
    "min_curvature_radius": "least radius of curvature",
    "max_eccentricity": "greatest eccentricity",
    "displacement": "pump displacement",
    "flow": "ideal flow",
    "loaded_contacts": "fewest contacts that carry",
    "pressure": "pressure difference",
    "drive_torque": "shaft torque without friction",
    "torsional_stiffness": "stiffness of the mesh alone",
    "lost_motion": "lost motion of exact parts",
    "efficiency": "efficiency without bearings and drag",
    "input_torque": "input torque without bearings and drag",
    "volumetric_efficiency": "volumetric efficiency, by leakage alone",
    "filling_loss": "share of a chamber that stays empty",
    "direction": "output's sense against the input's",
    "output_pin_stress": "bending stress in the output pins",
    "bearing_load": "eccentric bearing load",
    "flow_area": "port area of a chamber",
}
_OF_FLUIDS = ("displacement", "motor_displacement", "flow", "flow_ripple")
_LEADING = {
    "reducer": ("orbit_ratio", "eccentricity", "loaded_contact_stress", "lost_motion", "efficiency"),
    "pump": ("displacement", "volumetric_efficiency", "loaded_contact_stress", "drive_torque", "filling_speed"),
    "motor": ("motor_displacement", "flow", "pressure", "loaded_contact_stress", "drive_torque"),
}
_SHORT_TITLES = _TITLES | {
    "max_contact_stress": "rigid stress", "loaded_contact_stress": "loaded stress", "displacement": "displacement",
    "efficiency": "efficiency of the contacts",
    "flow_ripple": "ripple", "flank_safety_1": "S_H1", "flank_safety_2": "S_H2",
}  # fmt: skip
_SIZES = ("pin_circle_diameter", "pin_diameter", "eccentricity", "face_width_k")
_MAIN = {
    "reducer": (
        "orbit_ratio", *_SIZES, "loaded_contact_stress", "flank_safety_k", "lost_motion", "bearing_load",
        "efficiency", "output_speed", "input_torque", "rated_torque", "bearing_life",
    ),
    "pump": (
        *_SIZES, "displacement", "flow", "flow_ripple", "volumetric_efficiency", "filling_speed", "filling_loss",
        "drive_torque", "loaded_contact_stress", "flank_safety_k",
    ),
    "motor": (
        *_SIZES, "motor_displacement", "flow", "pressure", "drive_torque", "flow_ripple", "loaded_contact_force",
        "loaded_contact_stress", "flank_safety_k",
    ),
}  # fmt: skip


def _likely_figures(keys: Keys) -> tuple[str, ...]:
    """Return the columns that say what a pair of unknown use does, for the uses that are likely."""
    if is_reducer(keys):
        return "orbit_ratio", "eccentricity", "max_contact_stress"
    if "speed" in keys or (keys["mate"] == "envelope" and "torque" not in keys):
        return "displacement", "flow", "flow_ripple", "eccentricity"
    return "orbit_ratio", "motor_displacement", "eccentricity", "max_contact_stress"


def _headline(keys: Keys) -> dict[str, str]:
    """Choose the leading columns. The loaded ones lead only if the use is known, since they depend on it."""
    safeties = ("flank_safety_1", "flank_safety_2") if "material" in keys else ()
    names = (*_LEADING[use_of(keys)], *safeties) if use_is_known(keys) else _likely_figures(keys)
    return titled(names, _SHORT_TITLES, ())


def _wheel_titles(keys: Keys) -> tuple[str, str]:
    if is_reducer(keys) and keys["type"] == "epicycloid":
        return "disc", "ring"
    by_use = {"pump": ("inner rotor", "outer rotor"), "motor": ("rotor", "ring")}
    return by_use.get(use_of(keys), ("inner wheel", "ring"))


def _main_figures(keys: Keys) -> dict[str, str]:
    """Choose by the use. Where that is unknown or there is no load, the sizes take the place of the loaded figures."""
    of_shape = ("tip_diameter_k", "root_diameter_k", "shortening_factor", "angular_backlash")
    if not use_is_known(keys):
        names = (*_SIZES, *_likely_figures(keys), *of_shape, *(["flank_safety_k"] if "material" in keys else []))
    elif "face_width" in keys and ("torque" in keys or "pressure" in keys):
        names = _MAIN[use_of(keys)]
    else:
        of_ports = ["filling_speed"] if use_of(keys) == "pump" else []
        names = (
            *(name for name in _MAIN[use_of(keys)] if name.replace("_k", "_1") not in LOADED_COLUMNS),
            *of_ports,
            *of_shape,
        )
    return titled(("teeth_k", *names), _TITLES, _wheel_titles(keys))


FAMILY = Family(
    "pair:TrochoidPair",
    TrochoidRules(LOADED_COLUMNS),
    {**_COLUMNS, **_UNDER_LOAD},
    _CHECKS,
    _headline,
    {"material_name": (*MATERIALS, *GRADES)},
    titles=_TITLES,
    symbols={"contact_ratio": "n_c"},
    wheel_titles=_wheel_titles,
    irrelevant=lambda keys: _OF_FLUIDS if is_reducer(keys) else (),
    choose_main_figures=_main_figures,
)
