"""The rules between an involute pair's keys. It imports no NumPy."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from types import MappingProxyType
from typing import Any

from gearwright.families.involute.duty_rules import (
    CONTACT_SECONDS,
    duty_conflicts,
    load_effort,
    settle_contact,
    starts_contact,
)
from gearwright.families.involute.hints import KEY_HINTS, usual_form, value_hint
from gearwright.families.shared import (
    lacking_sizes,
    material_defaults,
    of_wheel,
)
from gearwright.families.shared.body_rules import body_conflicts
from gearwright.model.family import Conflict, KeyRules, assumed_values
from gearwright.model.results import Keys
from gearwright.model.sweeps import axes, samples
from gearwright.standards import din3967

__all__ = [
    "ASSUMED",
    "MATES",
    "InvoluteRules",
    "chain_titles",
    "existing_wheels",
    "fit_conflicts",
    "fit_grade",
    "given_shifts",
    "has_idlers",
    "is_existing",
    "measured_spans",
]

ASSUMED = assumed_values(Path(__file__).with_name("keys.schema.json"))
MATES = {"external": "gear", "internal": "ring", "rack": "rack", "none": "rack"}
_STRAIGHT = ("rack", "none")
_OF_THE_RACK = ("pressure_angle", "addendum", "dedendum", "root_radius")
# Choosing a shift tries dozens of points for each candidate, and choosing the sum dozens of such lines.
_EFFORTS = {"balanced": 8, "auto": 32}
_EFFORT_OF_A_SUM = 32


def fit_grade(keys: Keys) -> int | None:
    """Return the accuracy grade that a fit such as 8e25 gives; of several, the coarsest."""
    fits = keys.get("tooth_fit")
    graded = (
        din3967.split_grade(fit)[0] for fit in (fits if isinstance(fits, list) else [fits]) if isinstance(fit, str)
    )
    return max(filter(None, graded), default=None)


def is_existing(keys: Keys, index: int) -> bool:
    """Tell whether the key ``existing`` names the wheel at this index of the per-wheel keys."""
    given = keys.get("existing")
    return index + 1 in (given if isinstance(given, list) else [given])


def measured_spans(keys: Keys) -> tuple[Any, Any]:
    """Return each wheel's measured span, or None. A single span is that of the existing wheel."""
    span = keys.get("measured_span")
    if isinstance(span, list):
        return span[0], span[1]
    return (None, span) if is_existing(keys, 1) else (span, None)


def existing_wheels(keys: Keys) -> tuple[bool, bool]:
    """Tell which wheels must stay as they are: the ``existing`` one, a measured one, and a lone wheel's gauge rack."""
    first, second = (span is not None or is_existing(keys, k) for k, span in enumerate(measured_spans(keys)))
    return first, second or keys["mate"] == "none"


def fit_conflicts(keys: Keys, swept: Collection[str], spans: Sequence[Any]) -> Iterator[Conflict]:
    """Yield the conflicts of fits and herringbones. ``spans`` has each wheel's measured span, or None."""
    fits = keys.get("tooth_fit")
    for fit, span in zip(fits, spans, strict=True) if isinstance(fits, list) else [(fits, None)]:
        if isinstance(fit, dict) and fit["lower"] > fit["upper"]:
            yield Conflict(
                "tooth_fit", "the lower allowance is above the upper; thinner teeth are negative, so swap them"
            )
        if fit and span:
            yield Conflict("tooth_fit", "measured_span gives that wheel's thickness already; give null for its fit")
    if keys.get("herringbone") and not keys["helix_angle"] and "helix_angle" not in swept:
        yield Conflict("herringbone", "a herringbone has helical halves; give a helix_angle", inapplicable=True)
    if keys.get("mate") == "none" and "center_fit" in keys:
        yield Conflict("center_fit", "with mate: none there is no centre distance; remove it", inapplicable=True)


def given_shifts(keys: Keys) -> list[Any]:
    """Return each wheel's shift, or the word by which it is chosen. That of an existing wheel is never chosen."""
    shift = keys["shift"]
    shifts = shift if isinstance(shift, list) else [shift, shift if isinstance(shift, str) else 0.0]
    fixed = existing_wheels(keys)[0], existing_wheels(keys)[1] and keys["mate"] not in _STRAIGHT
    return [0.0 if cut and isinstance(each, str) else each for each, cut in zip(shifts, fixed, strict=True)]


def _two_shifts(keys: Keys) -> bool:
    first, second = (not isinstance(shift, str) for shift in given_shifts(keys))
    return first and (second or keys["mate"] in _STRAIGHT)


def _backlash_follows(keys: Keys) -> bool:
    return "center_distance" in keys and _two_shifts(keys)


def _shift_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    shift, shifts = keys["shift"], given_shifts(keys)
    if not isinstance(shift, list | str) and keys["mate"] != "none":
        yield Conflict("shift", "one number does not say which wheel is shifted; give [x1, x2]", inapplicable=True)
    elif isinstance(shift, list) and {"equal", "balanced"} & set(shift):
        yield Conflict("shift", "a swept shift cannot also be equal or balanced; leave shift out, or give [0, auto]")
    elif shift in ("equal", "balanced") and shifts != [shift, shift]:
        message = f"shift: {shift} would move the shift of a wheel that exists; use auto, or give the shifts"
        yield Conflict("shift", message, inapplicable=True)
    elif _backlash_follows(keys) and "backlash" in keys:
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
        for key in ("center_distance", "shift_sum", "existing"):
            if key in keys and (key != "existing" or is_existing(keys, 1)):
                yield Conflict(key, f"with mate: none there is no wheel 2; remove {key}", inapplicable=True)
    for key, instead in {"force": "torque", "linear_speed": "speed"}.items():
        if key in keys and mate != "rack":
            yield Conflict(key, f"{key} is for mate: rack; give the {instead} of wheel 1", inapplicable=True)
    if "rack_height" in keys and mate != "rack":
        yield Conflict("rack_height", "rack_height is for mate: rack; remove it", inapplicable=True)
    if mate in _STRAIGHT:
        if keys["shift"] == "equal" or of_wheel(keys, "shift", 1) not in (None, 0, "auto") or "shift_2" in swept:
            yield Conflict("shift", "a rack has no shift of its own; give [x1, 0], balanced or auto")
        if of_wheel(keys, "tip_diameter", 1):
            yield Conflict("tip_diameter", "a rack has no tip diameter; give [pinion, null]")


def _span_conflicts(keys: Keys) -> Iterator[Conflict]:
    given, counts = keys.get("measured_span"), keys.get("span_teeth")
    if (
        not isinstance(given, list | None)
        and keys["mate"] == "external"
        and is_existing(keys, 0) == is_existing(keys, 1)
    ):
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
        elif given_shifts(keys)[index]:
            yield Conflict(
                "shift", f"measured_span already gives wheel {index + 1}'s shift; put 0 or null in its place"
            )
    if all(existing_wheels(keys)) and keys.get("backlash") and not _backlash_follows(keys):
        message = "no wheel is left to be thinned for the backlash; remove it: it follows from a center_distance"
        yield Conflict("backlash", message, inapplicable=True)


def has_idlers(keys: Keys) -> bool:
    """Tell whether these are the keys of a whole stage with idlers, and not those of a pair or of one mesh."""
    return isinstance(keys.get("teeth"), list) and len(keys["teeth"]) > 2 and "member_of" not in keys


def chain_titles(wheels: int) -> list[str]:
    idlers = ["idler"] if wheels == 3 else [f"{place} idler" for place in ("first", "second", "third")[: wheels - 2]]
    return ["driver", *idlers, "follower"]


def _idler_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    count, shift = len(keys["teeth"]), keys["shift"]
    if None in keys["teeth"]:
        yield Conflict("teeth", "give the teeth of every wheel of a stage with idlers")
    if keys["mate"] != "external":
        advice = "for a ring, use type: planetary with held: carrier and planets: 1; a rack needs a stage of its own"
        yield Conflict("mate", f"idlers run between external wheels; {advice}", inapplicable=True)
    for key in ("center_distance", "shift_sum", "existing", "measured_span", "pinion_shaft", "rack_height"):
        if key in keys:
            yield Conflict(key, f"{key} is for two wheels, and this stage has idlers; remove it", inapplicable=True)
    if "auto" in shift if isinstance(shift, list) else not isinstance(shift, str):
        yield Conflict("shift", f"a stage with idlers takes balanced, or a shift for each of its {count} wheels")
    yield from duty_conflicts(keys, list(pairwise(range(count))))
    yield from dict.fromkeys(fit_conflicts(keys, swept, [None] * count))
    yield from body_conflicts(keys, ["gear"] * count, swept)


class InvoluteRules(KeyRules):
    alternatives: Sequence[tuple[str, ...]] = (
        ("module", "diametral_pitch", "circular_pitch", "transverse_module"),
        ("center_distance", "shift_sum"),
        ("torque", "power", "force", "load_spectrum"),
        ("speed", "linear_speed", "load_spectrum"),
        ("backlash", "tooth_fit"),
    )
    overrules = MappingProxyType({"tooth_system": _OF_THE_RACK})
    hints = KEY_HINTS
    open_keys: Mapping[str, Any] = MappingProxyType({"module": 1.0, "teeth": [21, 50], "face_width": 20.0})

    def value_hint(self, key: str, text: str) -> str:
        return value_hint(key, text)

    def usual_form(self, key: str, text: str, beside: Keys) -> str:
        return usual_form(key, text, beside)

    def defaults(self, given: Keys) -> Keys:
        defaults: dict[str, Any] = dict.fromkeys(_OF_THE_RACK if "tooth_system" in given else ())
        defaults |= material_defaults(given)
        defaults |= {"shift": [0.0] * len(given["teeth"])} if has_idlers(given) else {}
        fitted = any(key.startswith("tooth_fit") for key in given)
        defaults |= dict.fromkeys(("backlash",) if fitted else ())
        return defaults | ({"shift": "auto"} if "center_distance" in given or "shift_sum" in given else {})

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        settle_contact(keys)
        if "backlash" not in given and any(map(_backlash_follows, samples(keys))):
            keys.pop("backlash", None)
        if "teeth_1" in keys.get("sweep", ()) and all(each["mate"] == "none" for each in samples(keys)):
            keys["teeth"] = [axes(keys)["teeth_1"][0], None]

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        if has_idlers(keys):
            yield from _idler_conflicts(keys, swept)
            return
        yield from _shift_conflicts(keys, swept)
        yield from _mate_conflicts(keys, swept)
        yield from _span_conflicts(keys)
        yield from duty_conflicts(keys)
        yield from fit_conflicts(keys, swept, measured_spans(keys))
        yield from body_conflicts(keys, ("gear", MATES[keys["mate"]]), swept)

    def members(self, keys: Keys) -> Sequence[str]:
        return [f"wheel_{k}-wheel_{k + 1}" for k in range(1, len(keys["teeth"]))] if has_idlers(keys) else ()

    def stage_wheels(self, given: Keys) -> int | None:
        return len(given["teeth"]) if has_idlers(given) else None

    def shaft_wheels(self, keys: Keys) -> tuple[int | None, int | None]:
        return 0, len(keys["teeth"]) - 1 if keys["mate"] == "external" else None

    def stage_conflicts(self, keys: Keys, *, is_last: bool) -> Iterator[Conflict]:
        if keys["mate"] == "none":
            yield Conflict("mate", "a stage needs two wheels; remove mate: none")
        if keys["mate"] == "rack" and not is_last:
            yield Conflict("mate", "a rack turns no shaft; only the last stage may end in one")

    def hands(self, keys: Keys) -> tuple[int, int]:
        outside_meshes = len(keys["teeth"]) - 1 - (keys["mate"] == "internal")
        return 1, -1 if outside_meshes % 2 else 1

    def missing_for_solids(self, keys: Keys) -> list[str]:
        meshes = list(pairwise(range(self.stage_wheels(keys) or 2)))
        return lacking_sizes(keys, has_ring=keys["mate"] == "internal", meshes=meshes)

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        first, second = given_shifts(keys)
        rule = first if isinstance(first, str) and (isinstance(second, str) or keys["mate"] in _STRAIGHT) else ""
        effort = load_effort(keys, columns, _EFFORTS.get(rule, 1))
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
        contact = CONTACT_SECONDS * starts_contact(keys)
        return super().seconds(keys) + 0.03 * chosen + 0.5 * isinstance(keys.get("shift_sum"), str) + contact
