"""What people type for an involute pair that is no key or value here, and the real way to say it."""

from gearwright.families.shared import HINTS

__all__ = ["KEY_HINTS", "value_hint"]

_ROOT_CLEARANCE = (
    "the clearance at the roots is dedendum less addendum, so give dedendum; the play between flanks is backlash"
)
KEY_HINTS = HINTS | {
    **dict.fromkeys(("clearance", "radial_clearance", "root_clearance", "tip_clearance"), _ROOT_CLEARANCE),
    "helix": "give helix_angle",
    "normal_module": "module is the normal one",
    "modulus": "the size of the teeth is module, and the stiffness of the material youngs_modulus",
    "pitch": "give circular_pitch, which is a length, or diametral_pitch, which is teeth per inch",
    "transverse_pressure_angle": "pressure_angle is the normal one: atan(tan α_t cos β)",
    "ratio": "the ratio follows from teeth; to search for one, use sweep with require: {ratio: ...}",
    **dict.fromkeys(("profile_shift", "addendum_modification", "correction", "x"), "give shift, in modules"),
    **dict.fromkeys(
        ("outside_diameter", "outer_diameter"), "through the tips it is tip_diameter; of a ring, rim_diameter"
    ),
    "tip_radius": "give tip_diameter, which is twice that; the rounding of the tool's tip is root_radius",
    "root_diameter": "that follows from dedendum and shift",
    **dict.fromkeys(("pitch_diameter", "reference_diameter"), "that is module times teeth, so give those"),
    "fillet_radius": "the rounding of the tool's tip is root_radius, in modules",
    "pin_diameter": "the pin to measure over is measuring_pin_diameter",
    "span": "give measured_span, with span_teeth",
    "hardness": "give it within material, as in {name: case_hardened, hardness: 700}",
    **dict.fromkeys(("service_factor", "overload_factor"), "K_A is application_factor"),
    **dict.fromkeys(("quality", "quality_number"), "give accuracy_grade, of ISO 1328, where a lower number is finer"),
    **dict.fromkeys(("lubricant", "viscosity"), "give oil_grade: the ISO VG, or grease or dry"),
    "internal": "a ring is mate: internal",
}
_RING = "a ring is type: involute with mate: internal, and its teeth count positive"
_TYPES = {
    **dict.fromkeys(("internal", "ring", "annulus"), _RING),
    "rack": "a rack is type: involute with mate: rack",
    **dict.fromkeys(("spur", "external"), "spur gears are type: involute"),
    "helical": "helical gears are type: involute with a helix_angle",
}


def value_hint(key: str, text: str) -> str:
    if key == "teeth" and text.startswith(("-", "−", "–")):
        return _RING
    if key == "tooth_fit":
        return "give a series from a to h with a tolerance from 21 to 30, as in cd25; or {upper, lower}"
    if key == "oil_grade" and "vg" in text.lower():
        return "give the bare number of the ISO VG"
    if key == "diametral_pitch" and "/" in text:
        return "for stub teeth of pitch P1/P2 give P1, with an addendum of P1/P2 and a dedendum of 1.25 times that"
    return _TYPES.get(text.lower(), "") if key == "type" else ""
