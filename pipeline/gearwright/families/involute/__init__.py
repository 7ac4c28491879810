"""The involute family's columns, checks and leading figures."""

from collections.abc import Collection, Sequence

from gearwright.families.involute.key_rules import InvoluteRules, chain_titles, has_idlers
from gearwright.families.shared import HUB, KEY, OVERLOAD, PITTING, WALL, thin_wall
from gearwright.model.family import CheckInfo, ColumnGroups, Family, titled
from gearwright.model.results import Keys
from gearwright.standards import din3967
from gearwright.standards.materials import GRADES, MATERIALS
from gearwright.standards.sizes import TOOTH_SYSTEMS

__all__ = ["FAMILY", "TITLES"]

_COLUMNS: ColumnGroups = {
    "Involute": [
        ("module", "m", "mm", "Normal module"),
        ("pressure_angle", "α", "deg", "Normal pressure angle"),
        ("helix_angle", "β", "deg", "On the reference circle"),
        ("shift_k", "x", "", "Profile shift, signed as in ISO 21771"),
        ("shift_sum", "x_Σ", "", "x1 + x2"),
        ("mesh_class", "", "text", "unshifted, zero-sum, positive or negative"),
        ("reference_diameter_k", "d", "mm", "Reference circle"),
        ("base_diameter_k", "d_b", "mm", "Base circle"),
        ("working_diameter_k", "d_w", "mm", "Working pitch circle"),
        ("working_pressure_angle", "α_w", "deg", "Transverse"),
        ("reference_center_distance", "a", "mm", "Centre distance without shift"),
        ("center_distance_factor", "y", "", "(a_w − a)/m; both distances count negative for a ring"),
        ("tip_shortening_factor", "Δy", "", "Modules taken off both tips, or off a ring's tip alone"),
        ("tooth_thickness_k", "s", "mm", "Normal arc thickness on the reference circle, backlash included"),
        ("base_thickness_k", "s_b", "mm", "Normal arc thickness on the base circle; none for a ring"),
        ("tip_thickness_k", "s_a", "mm", "Normal arc thickness on the tip circle; negative past a point"),
        ("thickness_factor_k", "Δ", "", "s/m − π/2"),
        ("min_shift_k", "x_min", "", "Least shift without undercut, for a tool that is straight for one addendum"),
        ("min_teeth_k", "z_min", "", "Fewest teeth without undercut, for the same tool"),
        ("sliding_k", "ζ", "", "Specific sliding at the lowest contact on this wheel's root"),
        ("reduced_sliding_k", "ζ'", "", "Specific sliding per turn of wheel 1: ζ1, and ζ2 z1/z2"),
        ("root_clearance_k", "c", "mm", "Between this wheel's root and the mate's tip"),
        ("pitch", "p", "mm", "Normal, on the reference circle"),
        ("base_pitch", "p_b", "mm", "Transverse"),
        ("working_pitch", "p_w", "mm", "Transverse, on the working circle"),
        ("space_width_k", "e_n", "mm", "Normal arc across the gap on the reference circle, backlash included"),
        ("working_thickness_k", "s_w", "mm", "Normal arc thickness on the working circle, backlash included"),
        ("tip_pressure_angle_k", "α_a", "deg", "Transverse"),
        ("contact_length", "g_α", "mm", "Of the path of contact, less what undercut removes"),
        ("contact_angle_k", "φ_α", "deg", "The wheel's turn while one pair of teeth is in mesh, in one section"),
        ("overlap_ratio", "ε_β", "", "Of a helical pair; needs face_width"),
        ("travel_per_turn", "", "mm", "Of a rack, for each turn of its pinion"),
    ],
    "Inspection": [
        ("span_teeth_k", "k", "count", "Teeth between the anvils"),
        ("span_k", "W_k", "mm", "Span over those teeth"),
        ("measuring_pin_diameter_k", "D_M", "mm", "Pin, or for helical teeth ball, that over_pins is for"),
        ("over_pins_k", "M", "mm", "Size over two pins; between them for a ring"),
        ("span_min_k", "W_min", "mm", "With a tooth_fit: the least span"),
        ("span_max_k", "W_max", "mm", "The greatest"),
        ("over_pins_min_k", "M_min", "mm", "With a tooth_fit: the least size over or between pins"),
        ("over_pins_max_k", "M_max", "mm", "The greatest"),
        ("backlash_min", "j_min", "mm", "With a fit: at the tightest. Heat, runout and misalignment are left out"),
        ("backlash_max", "j_max", "mm", "At the loosest"),
        ("chordal_thickness_k", "s_c", "mm", "Normal chord on the reference circle"),
        ("chordal_height_k", "h_c", "mm", "From that chord to the middle of the tip"),
    ],
}
_RATING_COLUMNS: ColumnGroups = {
    "Strength": [
        ("nominal_flank_stress", "σ_H0", "MPa", "At the pitch point, without load factors"),
        ("flank_stress_k", "σ_H", "MPa", "With all load factors"),
        ("flank_limit_k", "σ_HG", "MPa", "For this life; a plastic has one only where there are data"),
        ("flank_safety_k", "S_H", "", "Against pitting: the limit over the stress"),
        ("nominal_root_stress_k", "σ_F0", "MPa", "Without load factors"),
        ("root_stress_k", "σ_F", "MPa", "With all load factors"),
        ("root_limit_k", "σ_FG", "MPa", "For this life"),
        ("root_safety_k", "S_F", "", "Against breaking: the limit over the stress"),
        ("dynamic_factor", "K_v", "", "Calculated, or from factors; for plastics 1"),
        ("face_load_factor", "K_Hβ", "", "Calculated, or from factors; for plastics 1"),
        ("transverse_load_factor", "K_Hα", "", "Calculated, or from factors; for plastics 1"),
        ("tooth_temperature_k", "ϑ_F", "°C", "Of a plastic wheel, at the root"),
        ("efficiency", "η", "", "Of the mesh alone, as a share of 1"),
        (
            "rated_torque",
            "T_max",
            "N·m",
            "The largest at which the teeth pass their checks of strength, scuffing, heat, wear and deflection",
        ),
        ("scuffing_safety", "S_int", "", "Of metals in oil, by the integral temperature"),
        ("flash_safety", "S_B", "", "Of metals in oil, against scuffing by the flash temperature"),
        ("expected_life", "L", "h", "With a load_spectrum: until its damage sums to 1, with no safety"),
        ("peak_flank_safety_k", "S_H,peak", "", "The static limit over the contact stress at the peak_torque"),
        ("peak_root_safety_k", "S_F,peak", "", "The static limit over the root stress at the peak_torque"),
    ],
    "Loaded contact": [
        ("tip_relief_k", "C_αa", "µm", "At the tip, as given or chosen"),
        ("crowning_k", "C_β", "µm", "At the ends of the face, as given or chosen"),
        ("static_transmission_error", "Δδ", "µm", "Peak to peak along the line of action, at the nominal torque"),
        ("mesh_stiffness", "c_mesh", "N/(mm·µm)", "The mean rise of the load with the lag, at that torque"),
        ("peak_line_load", "w_max", "N/mm", "The greatest on any slice of a pair of teeth"),
        (
            "peak_contact_stress",
            "σ_max",
            "MPa",
            "The greatest Hertz pressure on the path of contact, without K_A or K_v",
        ),
    ],
    "Forces": [
        ("tangential_force", "F_t", "N", "On the reference circle; needs only torque or power"),
        ("radial_force", "F_r", "N", "On each shaft, along the line of centres"),
        ("axial_force", "F_a", "N", "On each shaft, along its axis"),
    ],
}
TITLES = {
    "shift": "profile shift",
    "shift_sum": "sum of the shifts",
    "reference_center_distance": "reference centre distance",
    "center_distance_factor": "centre distance factor",
    "min_shift": "least shift without undercut",
    "min_teeth": "fewest teeth without undercut",
    "sliding": "specific sliding",
    "contact_length": "length of the path of contact",
    "span_teeth": "teeth spanned",
    "span_min": "least span",
    "span_max": "greatest span",
    "over_pins": "size over pins",
    "over_pins_min": "least size over pins",
    "over_pins_max": "greatest size over pins",
    "backlash_min": "least backlash",
    "backlash_max": "greatest backlash",
    "face_load_factor": "face load factor, flank",
    "transverse_load_factor": "transverse load factor, flank",
    "tooth_temperature": "root temperature",
    "scuffing_safety": "scuffing safety, integral",
    "flash_safety": "scuffing safety, flash",
    "peak_flank_safety": "denting safety at the peak",
    "peak_root_safety": "bending safety at the peak",
    "mesh_stiffness": "stiffness of the loaded contact",
}
_RATING_CHECKS = (
    PITTING,
    CheckInfo(
        "bending", "Least S_F.", "", (0, 100),
        "S_F is below 1.4; for plastics 2, and for printed ones 3.", "Below 1.", is_safety=True,
    ),
    CheckInfo(
        "peak", "Least safety at the peak torque.", "", (0, 100),
        "At the peak_torque, the flank's static safety is below 1.1, or the root's below 1.4.", "Below 1.",
        is_safety=True,
    ),
    CheckInfo(
        "scuffing", "Least safety, by either method.", "", (0, 100), "scuffing_safety or flash_safety is below 2.",
        is_safety=True, counts_from=2,
    ),
    CheckInfo(
        "corner_contact", "Greatest load on a corner.", "N/mm", (0, 100000),
        "The loaded contact finds load on the corner of a tip.", counts_from=2,
    ),
    CheckInfo("resonance", "Least distance of N from it.", "", (0, 1), "The speed is in the mesh's resonance range."),
    CheckInfo(
        "temperature", "Highest temperature, up to 120.", "°C", (0, 120),
        warns="A printed plastic's root or flank is above its softening temperature.",
        fails="A plastic's root or flank is above 120 °C, where its data end.",
    ),
    CheckInfo("wear", "Most wear.", "modules", (0, 2), "A plastic flank wears by more than 0.2 modules."),
    CheckInfo("deflection", "Most deflection.", "modules", (0, 2), "Plastic teeth bend by more than 0.07 modules."),
    CheckInfo(
        "rating_range", "", "", (0, 0),
        "The pair lies outside what the method covers; the message says where. Advisory: above 50 m/s "
        "(10 for metals in grease, 12 for printed gears) or 30° of helix, a pressure angle outside 14° to 25°, a tip "
        "relief above three times the deflection, or `other` with a modulus below 20,000 MPa.",
        counts_from=2,
    ),
    CheckInfo(
        "play", "Least backlash.", "mm", (0, 1000), "A rated pair has less backlash than its runout and its heat take.",
        counts_from=2,
    ),
    CheckInfo(
        "lubrication", "", "", (0, 0), "A pair with POM or PA66 has no oil_grade, and would not pass dry.",
        counts_from=2,
    ),
)  # fmt: skip
_CHECKS = (
    CheckInfo(
        "undercut",
        "Reserve of shift to keep.",
        "",
        (-10, 1000),
        warns="The tool cuts into the flank, by more than a shift of 0.006.",
    ),
    CheckInfo("tip_thickness", "Least tip thickness.", "modules", (0, 2), fails="Below 0.2 modules."),
    CheckInfo(
        "contact_ratio",
        "Least contact ratio.",
        "",
        (0, 20),
        warns="Below 1.2.",
        fails="Below 1, counting only what undercut has left; helical pairs count their overlap.",
    ),
    CheckInfo(
        "transverse_ratio",
        "Least transverse contact ratio.",
        "",
        (0, 20),
        warns="Helical: the transverse contact ratio is below 1.",
    ),
    CheckInfo(
        "interference",
        "Least reserve or gap.",
        "mm",
        (0, 1000),
        fails="A tip runs into the mate's fillet or flank, or a ring's tips meet the pinion's.",
    ),
    CheckInfo(
        "radial_assembly", "Least gap.", "mm", (0, 1000), warns="The pinion enters its ring only along the axis."
    ),
    CheckInfo("root_clearance", "Least clearance.", "modules", (0, 2), warns="Below 0.1 modules.", fails="Below 0."),
    CheckInfo(
        "sliding",
        "Largest specific sliding; the sign does not matter.",
        "",
        (-10000, 10000),
        warns="Beyond −15 at a root: contact begins almost on the base circle. For power gears, set 3 or so.",
    ),
    CheckInfo(
        "backlash",
        "Least backlash.",
        "mm",
        (0, 1000),
        warns="Given shifts jam at center_distance by less than 0.001 modules. That is their rounding, and the "
        "teeth are thinned until it is 0. A planetary set's given shifts give more than was asked for.",
        fails="Below 0, by more. The rounding of four-decimal shifts (0.0002 modules, at most 1 µm) passes.",
    ),
    WALL,
    thin_wall("Less than half a tooth's depth under an external wheel's roots; 1.75 modules behind a ring's."),
    OVERLOAD,
    KEY,
    HUB,
    CheckInfo(
        "proportions",
        "Widest face, in diameters of the smaller wheel.",
        "",
        (0, 1000),
        warns="A rated face is wider than 2 diameters of the smaller wheel; an external wheel's chosen shift is "
        "below −1.",
        counts_from=2,
    ),
)


def _headline(keys: Keys) -> dict[str, str]:
    motion = {"travel_per_turn": "travel per turn"} if keys["mate"] == "rack" else {"ratio": "ratio"}
    if "material" in keys:
        safeties = {
            f"{place}_safety_{k}": f"S_{letter}{k}" for place, letter in (("flank", "H"), ("root", "F")) for k in (1, 2)
        }
        return motion | {"center_distance": "centres"} | safeties | {"rated_torque": "rated torque"}
    if keys["mate"] == "none":
        return {"module": "module", "shift_1": "x1", "tip_diameter_1": "tip diameter", "span_1": "span"}
    return motion | {
        "center_distance": "centres",
        "shift_1": "x1",
        "shift_2": "x2",
        "contact_ratio": "transverse contact ratio",
    }


def _wheel_titles(keys: Keys) -> Sequence[str]:
    """Name the wheels. Those of an external pair keep their numbers, since either may be the pinion."""
    if has_idlers(keys):
        return chain_titles(len(keys["teeth"]))
    by_mate = {"internal": ("pinion", "ring"), "rack": ("pinion", "rack"), "none": ("wheel",)}
    return keys.get("member_wheels") or by_mate.get(keys["mate"], ("wheel 1", "wheel 2"))


def _main_figures(keys: Keys) -> dict[str, str]:
    """Choose the sizes to make and measure a lone wheel, and for a pair those of its mesh and its strength."""
    helical, rated = bool(keys.get("helix_angle")), "material" in keys
    names = ["teeth_k", "module", "pressure_angle", *(["helix_angle"] if helical else []), "shift_k"]
    if has_idlers(keys):
        names += ["ratio", "center_distance", "contact_ratio", "backlash"]
        names += ["flank_safety_k", "root_safety_k", "rated_torque"] if rated else []
    elif keys["mate"] == "none":
        names += ["reference_diameter_k", "tip_diameter_k", "root_diameter_k", "face_width_k", "span_teeth_k", "span_k"]
        names += ["root_safety_k"] if rated else ["measuring_pin_diameter_k", "over_pins_k"]
    else:
        names += ["travel_per_turn" if keys["mate"] == "rack" else "ratio", "center_distance"]
        names += ["face_width_k"] if rated else ["tip_diameter_k", "root_diameter_k", "face_width_k"]
        names += ["contact_ratio", *(["overlap_ratio"] if helical else []), "backlash"]
        names += ["flank_safety_k", "root_safety_k", "rated_torque"] if rated else ["tangential_force"]
    return titled(names, TITLES, _wheel_titles(keys))


_CHOICES: dict[str, Collection[str]] = {
    "tooth_system": TOOTH_SYSTEMS,
    "material_name": (*MATERIALS, *GRADES),
    "tooth_fit_name": din3967.NAMES,
}

FAMILY = Family(
    "pair:InvolutePair",
    InvoluteRules(),
    {**_COLUMNS, **_RATING_COLUMNS},
    (*_CHECKS, *_RATING_CHECKS),
    _headline,
    _CHOICES,
    titles=TITLES,
    wheel_titles=_wheel_titles,
    choose_main_figures=_main_figures,
    always_metric=("module", "transverse_module"),
)
