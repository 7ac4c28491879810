"""What to tell someone who writes an involute key or value in another way than the schema has. It imports no NumPy."""

import re

from gearwright.families.shared import HINTS
from gearwright.families.shared.forms import is_negative, material_hint, shared_form, squeezed
from gearwright.model.results import Keys

__all__ = ["KEY_HINTS", "usual_form", "value_hint"]

_HANDED = re.compile(r"(?P<angle>\d.*?) *(?P<hand>[lr]h?|left|right)([ -]hand)?", re.IGNORECASE)
# What the trade writes before these keys' numbers.
_PREFIXES = {"oil_grade": r"((iso)?[ -]?vg|clp)[ -]?", "roughness": "rz *=? *", "root_roughness": "rz *=? *"}
_ROOT_CLEARANCE = (
    "the clearance at the roots is dedendum less addendum, so give dedendum; the play between flanks is backlash"
)
_NOT_RA = "roughness is Rz, which is about 6 times Ra"
KEY_HINTS = HINTS | {
    **dict.fromkeys(("roughness_ra", "ra_roughness"), _NOT_RA),
    **dict.fromkeys(("clearance", "radial_clearance", "root_clearance", "tip_clearance"), _ROOT_CLEARANCE),
    "helix": "give helix_angle",
    "normal_module": "module is the normal one",
    "modulus": "the size of the teeth is module, and the stiffness of the material youngs_modulus",
    "pitch": "give circular_pitch, which is a length, or diametral_pitch, which is teeth per inch",
    "transverse_pressure_angle": "give pressure_angle, with defined_in: transverse",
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
    **dict.fromkeys(("lead_crowning", "crown"), "give crowning, in µm"),
    **dict.fromkeys(("duty_cycle", "spectrum"), "give load_spectrum: a list of {torque, speed, share}"),
}
_RING = "a ring is type: involute with mate: internal, and its teeth count positive"
_TYPES = {
    **dict.fromkeys(("internal", "ring", "annulus"), _RING),
    "rack": "a rack is type: involute with mate: rack",
    **dict.fromkeys(("spur", "external"), "spur gears are type: involute"),
    "helical": "helical gears are type: involute with a helix_angle",
}


def value_hint(key: str, text: str) -> str:
    """Return what to write instead of a value that is refused, or an empty string."""
    if key == "teeth" and is_negative(text):
        return _RING
    if key.endswith("roughness") and re.search("(?<![a-z])ra(?![a-z])", text.lower()):
        return _NOT_RA
    if key == "module" and squeezed(text).endswith("dp"):
        return "give that number as diametral_pitch"
    if key == "accuracy_grade" and text[:1].isalpha():
        return "give the bare grade of ISO 1328; DIN's is about the same number, and 17 less AGMA 2000's Q is near it"
    if key == "load_spectrum.speed":
        return (
            "give a speed above 0; a negative torque loads the other flank, and a pause is any speed with a torque of 0"
        )
    if key == "tooth_fit":
        return "give a series from a to h with a tolerance from 21 to 30, as in cd25; or {upper, lower}"
    if key == "diametral_pitch" and "/" in text:
        return "for stub teeth of pitch P1/P2 give P1, with an addendum of P1/P2 and a dedendum of 1.25 times that"
    return _TYPES.get(text.lower(), "") if key == "type" else material_hint(key, text)


def usual_form(key: str, text: str, beside: Keys) -> str:
    """Return the schema's spelling of a value that is written as the trade writes it, or else the text itself."""
    if key == "tooth_fit":
        return squeezed(text).removeprefix("din3967")
    if key == "helix_angle" and (found := _HANDED.fullmatch(text)):
        return found["angle"] if found["hand"][0] in "rR" else f"-{found['angle']}"
    if key in _PREFIXES:
        return re.sub(f"^{_PREFIXES[key]}", "", text, flags=re.IGNORECASE)
    return shared_form(key, text, beside)
