"""What an involute pair's keys must say about each other."""

import math
from collections.abc import Collection, Iterator, Sequence
from types import MappingProxyType
from typing import Any

from gearwright.families.involute.hints import KEY_HINTS, value_hint
from gearwright.families.involute.rating.declaration import rating_conflicts
from gearwright.families.shared import body_conflicts, lacking_sizes, material_defaults, material_hint, of_wheel
from gearwright.model.family import Conflict, KeyRules
from gearwright.model.results import Keys
from gearwright.model.sweeps import axes, samples

__all__ = ["MATES", "InvoluteRules", "made_wheels", "making_conflicts", "measured_spans", "stated_shifts", "tooth_fits"]

MATES = {"external": "gear", "internal": "ring", "rack": "rack", "none": "rack"}
_STRAIGHT = ("rack", "none")
_OF_THE_RACK = ("pressure_angle", "addendum", "dedendum", "root_radius")
# Choosing a shift tries dozens of points for each candidate, and choosing the sum dozens of such lines.
_EFFORTS = {"balanced": 8, "roughly": 24, "auto": 32}
_EFFORT_OF_A_SUM = 32
# The stress is sampled along the path of contact.
_EFFORT_OF_STRESS = 8
_EFFORT_OF_A_RATING = 2


def measured_spans(keys: Keys) -> tuple[Any, Any]:
    span = keys.get("measured_span")
    if isinstance(span, list):
        return span[0], span[1]
    return (None, span) if keys.get("existing") == 2 else (span, None)


def made_wheels(keys: Keys) -> tuple[bool, bool]:
    """Those whose teeth are as they are: the existing one, any that was measured, and a lone wheel's rack."""
    first, second = (span is not None or keys.get("existing") == k for k, span in enumerate(measured_spans(keys), 1))
    return first, second or keys["mate"] == "none"


def tooth_fits(keys: Keys) -> list[Any]:
    """One fit reaches the wheels that are still to be made."""
    fit = keys.get("tooth_fit")
    return fit if isinstance(fit, list) else [None if made else fit for made in made_wheels(keys)]


def making_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    for fit, span in zip(tooth_fits(keys), measured_spans(keys), strict=True):
        if isinstance(fit, dict) and fit["lower"] > fit["upper"]:
            yield Conflict(
                "tooth_fit", "the lower allowance is above the upper; thinner teeth are negative, so swap them"
            )
        if fit and span:
            yield Conflict("tooth_fit", "measured_span gives that wheel's thickness already; give null for its fit")
    if keys.get("herringbone") and not keys["helix_angle"] and "helix_angle" not in swept:
        yield Conflict("herringbone", "a herringbone has helical halves; give a helix_angle", inapplicable=True)
    if keys["mate"] == "none" and "center_fit" in keys:
        yield Conflict("center_fit", "with mate: none there is no centre distance; remove it", inapplicable=True)


def stated_shifts(keys: Keys) -> list[Any]:
    """For each wheel a number, or the word by which it is chosen. That of a wheel that is made is not chosen."""
    shift = keys["shift"]
    shifts = shift if isinstance(shift, list) else [shift, shift if isinstance(shift, str) else 0.0]
    fixed = made_wheels(keys)[0], made_wheels(keys)[1] and keys["mate"] not in _STRAIGHT
    return [0.0 if made and isinstance(each, str) else each for each, made in zip(shifts, fixed, strict=True)]


def _two_shifts(keys: Keys) -> bool:
    first, second = (not isinstance(shift, str) for shift in stated_shifts(keys))
    return first and (second or keys["mate"] in _STRAIGHT)


def _derives_backlash(keys: Keys) -> bool:
    return "center_distance" in keys and _two_shifts(keys)


def _shift_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    shift, shifts = keys["shift"], stated_shifts(keys)
    if not isinstance(shift, list | str) and keys["mate"] != "none":
        yield Conflict("shift", "one number does not say which wheel is shifted; give [x1, x2]", inapplicable=True)
    elif isinstance(shift, list) and {"equal", "balanced"} & set(shift):
        yield Conflict("shift", "a swept shift cannot also be equal or balanced; leave shift out, or give [0, auto]")
    elif shift in ("equal", "balanced") and shifts != [shift, shift]:
        message = f"shift: {shift} would move the shift of a wheel that is made; use auto, or give the shifts"
        yield Conflict("shift", message, inapplicable=True)
    elif _derives_backlash(keys) and "backlash" in keys:
        message = "center_distance and two given shifts already fix the backlash; remove it, or leave a shift to auto"
        yield Conflict("backlash", message, inapplicable=True)
    elif "shift_sum" in keys and _two_shifts(keys):
        total = sum(value for value in shifts if not isinstance(value, str))
        unknown = keys["shift_sum"] == "auto" or "measured_span" in keys or {"shift", "shift_sum"}.intersection(swept)
        if unknown or abs(total - keys["shift_sum"]) > 1e-9:
            message = f"the two shifts already fix their sum ({total:g}); remove shift_sum, or leave a shift to auto"
            yield Conflict("shift_sum", message, inapplicable=True)


def _mate_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    mate, (z1, z2) = keys["mate"], (keys["teeth"] if isinstance(keys["teeth"], list) else (keys["teeth"], None))
    if z1 is None or (z2 is None and mate != "none"):
        yield Conflict(
            "teeth", "teeth cannot be empty for one wheel of a pair; give both, or mate: none for wheel 1 alone"
        )
    elif mate == "internal" and z2 <= z1 and "teeth" not in swept:
        yield Conflict("teeth", f"a ring needs more teeth than its pinion of {z1}; give [pinion, ring]")
    if mate == "none":
        if (z2 is not None and "teeth_1" not in swept) or "teeth_2" in swept:
            yield Conflict("teeth", "with mate: none there is one wheel; give one number")
        for key in ("center_distance", "shift_sum", *["existing"] * (keys.get("existing") == 2)):
            if key in keys:
                yield Conflict(key, f"with mate: none there is no wheel 2; remove {key}", inapplicable=True)
    if mate in _STRAIGHT:
        if keys["shift"] == "equal" or of_wheel(keys, "shift", 1) not in (None, 0, "auto") or "shift_2" in swept:
            yield Conflict("shift", "a rack has no shift of its own; give [x1, 0], balanced or auto")
        if of_wheel(keys, "tip_diameter", 1):
            yield Conflict("tip_diameter", "a rack has no tip diameter; give [pinion, null]")


def _span_conflicts(keys: Keys) -> Iterator[Conflict]:
    given, counts = keys.get("measured_span"), keys.get("span_teeth")
    if not isinstance(given, list | None) and keys["mate"] == "external" and "existing" not in keys:
        yield Conflict("measured_span", "one span does not say which wheel it is of; give [span, null] or [null, span]")
    for index, span in enumerate(measured_spans(keys)):
        if span is None:
            continue
        if index and keys["mate"] != "external":
            yield Conflict("measured_span", f"a {MATES[keys['mate']]} has no span; give [span, null], or its shift")
        elif (counts[index] if isinstance(counts, list) else counts) is None:
            yield Conflict(
                "measured_span", f"the span of wheel {index + 1} needs the teeth that it is over; add span_teeth"
            )
        elif stated_shifts(keys)[index]:
            yield Conflict(
                "shift", f"measured_span already gives wheel {index + 1}'s shift; put 0 or null in its place"
            )
    if all(made_wheels(keys)) and keys.get("backlash") and not _derives_backlash(keys):
        message = "no wheel is left to be thinned for the backlash; remove it: it follows from a center_distance"
        yield Conflict("backlash", message, inapplicable=True)


class InvoluteRules(KeyRules):
    rivals: Sequence[tuple[str, ...]] = (
        ("module", "diametral_pitch", "circular_pitch", "transverse_module"),
        ("center_distance", "shift_sum"),
        ("torque", "power"),
        ("backlash", "tooth_fit"),
    )
    overrules = MappingProxyType({"tooth_system": _OF_THE_RACK})
    hints = KEY_HINTS

    def value_hint(self, key: str, text: str) -> str:
        return value_hint(key, text) or material_hint(key, text)

    def defaults(self, stated: Keys) -> Keys:
        defaults: dict[str, Any] = dict.fromkeys(_OF_THE_RACK if "tooth_system" in stated else ())
        defaults |= material_defaults(stated)
        fitted = any(key.startswith("tooth_fit") for key in stated)
        defaults |= dict.fromkeys(("backlash",) if fitted else ())
        return defaults | ({"shift": "auto"} if "center_distance" in stated or "shift_sum" in stated else {})

    def settle(self, keys: dict[str, Any], stated: Collection[str]) -> None:
        if "backlash" not in stated and any(map(_derives_backlash, samples(keys))):
            keys.pop("backlash", None)
        if "teeth_1" in keys.get("sweep", ()) and all(each["mate"] == "none" for each in samples(keys)):
            keys["teeth"] = [axes(keys)["teeth_1"][0], None]

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        yield from _shift_conflicts(keys, swept)
        yield from _mate_conflicts(keys, swept)
        yield from _span_conflicts(keys)
        yield from rating_conflicts(keys)
        yield from making_conflicts(keys, swept)
        yield from body_conflicts(keys, MATES[keys["mate"]], swept)

    def lacks_for_solids(self, keys: Keys) -> list[str]:
        return lacking_sizes(keys, has_ring=keys["mate"] == "internal")

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        first, second = stated_shifts(keys)
        rule = first if isinstance(first, str) and (isinstance(second, str) or keys["mate"] in _STRAIGHT) else ""
        effort = max(_EFFORTS.get(rule, 1), _EFFORT_OF_STRESS if "max_contact_stress" in columns else 1)
        effort *= _EFFORT_OF_A_RATING if keys.get("material") is not None else 1
        return effort * (_EFFORT_OF_A_SUM if isinstance(keys.get("shift_sum"), str) else 1)

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        # Each sum that is tried needs a search of its own along the line.
        return self.effort(keys, columns) * (8 if isinstance(keys.get("shift_sum"), str) else 1)

    def tooth_counts(self, keys: Keys) -> list[int]:
        teeth = keys["teeth"]
        return [
            int(count) for count in (teeth if isinstance(teeth, list) else [teeth]) if isinstance(count, int | float)
        ]

    def twist(self, keys: Keys) -> tuple[float, float]:
        widths = keys.get("face_width")
        width = max(each or 0 for each in (widths if isinstance(widths, list) else [widths]))
        module = keys.get("module") or keys.get("transverse_module") or 25.4 / keys.get("diametral_pitch", 25.4)
        helix = math.radians(abs(keys["helix_angle"]))
        return width * math.tan(helix), keys.get("circular_pitch", math.pi * module) / math.cos(helix)

    def seconds(self, keys: Keys) -> float:
        # Alone, a pair's search for its shifts is spent in many small steps.
        chosen = any(
            isinstance(shift, str) for shift in (keys["shift"] if isinstance(keys["shift"], list) else [keys["shift"]])
        )
        return super().seconds(keys) + 0.03 * chosen + 0.5 * isinstance(keys.get("shift_sum"), str)
