"""The rules between a trochoid pair's keys, and estimates of the work that they cause. It imports no NumPy."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from gearwright.families import shared
from gearwright.families.shared import for_wheel, largest_load, of_wheel
from gearwright.families.shared.body_rules import body_conflicts, bore_conflict
from gearwright.families.shared.forms import COUNTS_ARE_POSITIVE, is_negative
from gearwright.gears.trochoid import RINGS, position_count
from gearwright.model.family import Conflict, KeyRules, assumed_values
from gearwright.model.results import Keys
from gearwright.model.sweeps import axes

__all__ = ["ASSUMED", "TrochoidRules", "is_reducer", "use_is_known", "use_of"]

ASSUMED = assumed_values(Path(__file__).with_name("keys.schema.json"))
# Loads are calculated one candidate at a time, and the ripple is sampled over a pitch.
_EFFORTS = {"max_contact_force": 48, "max_contact_stress": 48, "flow_ripple": 8}
_FILLET, _LOADED, _PUMP = 16, 48, 120
_RIGID_MICROSECONDS, _PORTS_MICROSECONDS = 350, 3500
_LOADS = {"reducer": ("torque",), "pump": ("pressure",), "motor": ("torque", "pressure")}
_OF_REDUCERS = ("discs", "output_holes", "input_speed", "cam", "bearing", "disc_gap")
_ONLY_FOR = {
    "pressure": ("pump", "motor"),
    **dict.fromkeys(("discs", "friction", "input_speed", "held", "cam", "bearing", "disc_gap"), ("reducer",)),
    **dict.fromkeys(("port_faces", "port_plate"), ("pump",)),
}
_CLOCKS = (
    "epicycloid and hypocycloid are the pairs of reducers, pumps and orbit motors, which differ by one tooth; "
    "the cycloidal teeth of clocks and watches are not covered"
)
_HINTS = shared.HINTS | {
    **dict.fromkeys(("module", "diametral_pitch", "circular_pitch"), f"the size is pin_circle_diameter: {_CLOCKS}"),
    **dict.fromkeys(("roller_diameter", "roller_radius"), "a roller is a pin here: give pin_diameter or pin_radius"),
    **dict.fromkeys(
        ("pins", "rollers", "lobes", "pin_count"), "give teeth, which counts wheel 1; wheel 2 has one more"
    ),
    **dict.fromkeys(("ratio", "orbit_ratio", "reduction"), "with the ring held, the reduction is teeth"),
    "output_speed": "give speed, which is the output's, or input_speed",
    "input_torque": "give torque, which is the output's",
    "center_distance": "that is eccentricity",
    "backlash": "the play follows from clearance and radial_clearance",
}
_PINS, _CIRCLE = ("pin_diameter", "pin_radius"), ("pin_circle_diameter", "pin_circle_radius")
# The ratio z2/z1 is largest with two teeth.
_LARGEST_RATIO = 1.5
# Orbit motors are not built with more teeth than this.
_MOST_MOTOR_TEETH = 10


def use_of(keys: Keys) -> str:
    """Return "reducer", "pump" or "motor". Unless it is given, a pair with a pressure is a pump."""
    use: str = keys.get("use") or ("reducer" if keys.get("pressure") is None else "pump")
    return use


def use_is_known(keys: Keys) -> bool:
    """Tell whether the use is given, or follows from other keys."""
    return any(keys.get(key) is not None for key in ("use", "pressure", *_OF_REDUCERS)) or keys.get("held") == "flange"


def is_reducer(keys: Keys) -> bool:
    """Tell whether the pair is a reducer, which it is unless it is, or may well be, a pump or a motor.

    Where the use is not known, few teeth suggest a motor, and a speed or an envelope without a torque suggests a pump.
    """
    if use_is_known(keys):
        return use_of(keys) == "reducer"
    like_a_pump = keys.get("torque") is None and (keys.get("speed") is not None or keys["mate"] == "envelope")
    return not like_a_pump and bool(for_wheel(keys, "teeth", 0) > _MOST_MOTOR_TEETH)


def _load_conflicts(keys: Keys) -> Iterator[Conflict]:
    use, width = use_of(keys), keys.get("face_width") not in (None, [None, None])
    for key, uses in _ONLY_FOR.items():
        if key in keys and use not in uses and keys[key] != ASSUMED.get(key):
            message = f"{key} is for a {' or '.join(uses)}, and this is a {use}; remove it, or give use: {uses[0]}"
            yield Conflict(key, message, inapplicable=True)
    if use != "reducer" and any(for_wheel(keys, "chamfer", index) for index in (0, 1)):
        message = f"a chamfer on the tips would let a {use}'s chambers leak into each other; remove it"
        yield Conflict("chamfer", message, inapplicable=True)
    if use == "motor" and "pressure" in keys and "torque" in keys:
        message = "a motor's torque follows from its pressure; give only one, and null for the other"
        yield Conflict("torque", message, inapplicable=True)
    if "pressure" in keys and use != "reducer" and not width:
        yield Conflict("pressure", "pressure acts on the chambers' width; add face_width")
    if keys.get("pin_tolerance") and keys["mate"] == "envelope":
        yield Conflict("pin_tolerance", "an envelope has no pins that could stray; remove it", inapplicable=True)
    if "material" in keys:
        missing = [] if width else ["face_width"]
        if keys.keys().isdisjoint(_LOADS[use]):
            missing.append(" or ".join(_LOADS[use]))
        if missing:
            message = f"a {use}'s strength also needs {', '.join(missing)}; add that, or give material: null"
            yield Conflict("material", message)
        yield from shared.material_conflicts(keys)


def _cam_conflicts(keys: Keys, cam: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    if not for_wheel(keys, "bore", 0) and "bore" not in swept:
        yield Conflict(
            "cam", "a cam needs the disc's bore, which is the outside of its bearing; add bore", inapplicable=True
        )
    for key in ("keyway", "flat"):
        if key in cam and (
            problem := bore_conflict(key, cam[key], cam["bore"])
            if "bore" in cam
            else f"it has no bore for a {key}; add one"
        ):
            yield Conflict("cam", f"for the cam, {problem}")
    if "keyway" in cam and "flat" in cam:
        yield Conflict("cam", "the cam's bore takes a keyway or a flat, not both; remove one")


def _machine_conflicts(keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
    """Yield the conflicts of the parts without teeth."""
    holes, has_width = keys.get("output_holes") or {}, shared.has_face_widths(keys, [(0, 1)])
    needing = {"cam": "cam" in keys, "port_plate": "port_plate" in keys, "output_holes": "flange_thickness" in holes}
    for key in (key for key, needs in needing.items() if needs and not has_width):
        yield Conflict(
            key, f"{key} makes a part that is placed by the wheels' width; add face_width", inapplicable=True
        )
    if "flange_thickness" not in holes and (stray := sorted(holes.keys() & {"flange_diameter", "flange_bore"})):
        yield Conflict("output_holes", f"{stray[0]} needs a flange; add flange_thickness")
    if "flange_thickness" in holes and use_of(keys) != "reducer":
        yield Conflict("output_holes", "only a reducer has a flange; remove flange_thickness")
    if "cam" in keys:
        yield from _cam_conflicts(keys, keys["cam"], swept)
    if "bearing" in keys:
        has = {
            "face_width": has_width,
            "torque": "torque" in keys,
            "input_speed": "input_speed" in keys or "speed" in keys,
        }
        if missing := [key for key, there in has.items() if not there]:
            yield Conflict("bearing", f"a bearing's life also needs {', '.join(missing)}; add that", inapplicable=True)
    elif "life" in keys:
        yield Conflict("life", "life is that of a reducer's bearing; add bearing, or remove it", inapplicable=True)
    if keys.get("seat_clearance") and keys["carrier"] != "pockets":
        yield Conflict("seat_clearance", "there are no seats; add carrier: pockets, or remove it", inapplicable=True)
    several = keys.get("discs", 1) > 1 or "discs" in swept
    for key in ("keyway", "flat", "hex", "square", "hub", "bolt_holes"):
        in_the_way = "cam" in keys or (key == "hub" and holes.get("supported"))
        if (several or (in_the_way and key != "bolt_holes")) and for_wheel(keys, key, 0):
            disc = "each of several discs" if several else "the disc"
            message = f"{disc} turns freely on its cam, and takes no {key}; give null for wheel 1"
            yield Conflict(key, message, inapplicable=True)
    disc_width, ring = (of_wheel(keys, "face_width", index) for index in range(2))
    count, gap = keys.get("discs", 1), keys.get("disc_gap", 0)
    if count > 1 and ring and ring < count * ((disc_width or ring) + gap) - gap - 1e-9:
        yield Conflict("face_width", "the ring is narrower than its discs together; give one number, for each disc")


def _sharing_microseconds(keys: Keys, columns: Collection[str]) -> float:
    """Estimate the time for sharing the load among the contacts, from how many there are."""
    use, pins, pin_errors = use_of(keys), int(for_wheel(keys, "teeth", 0)) + 1, bool(keys.get("pin_tolerance"))
    contacts = pins * (keys.get("discs") or 1) * position_count(use, pins, pin_errors=pin_errors)
    loads = 1 + (keys.get("material") is not None)
    if use == "reducer":
        loads += 10 * ("rated_torque" in columns) + 2 * ("lost_motion" in columns) + ("torsional_stiffness" in columns)
    # The gaps are found once for all rings, and the balance of forces for each. A motor's rotor also shifts.
    balances = (RINGS if pin_errors else 1) * (14 if use == "motor" else 1)
    return float(0.25 * loads * contacts * (1 + balances))


class TrochoidRules(KeyRules):
    alternatives = (_PINS, _CIRCLE, ("speed", "input_speed"))
    hints = _HINTS
    compared = ("discs", "friction", "face_width", "disc_gap", "port_faces")

    def __init__(self, loaded_columns: set[str]) -> None:
        self._loaded_columns = loaded_columns

    def value_hint(self, key: str, text: str) -> str:
        if key == "teeth" and is_negative(text):
            return COUNTS_ARE_POSITIVE
        return _CLOCKS if key == "type" and text.lower() in ("cycloid", "cycloidal", "clock", "watch", "ogival") else ""

    def defaults(self, given: Keys) -> Keys:
        return shared.material_defaults(given)

    def requirement_hints(self, keys: Keys) -> dict[str, str]:
        wanted = (keys.get("require") or {}).get("ratio", 0)
        if (wanted.get("min", 0) if isinstance(wanted, dict) else wanted) <= _LARGEST_RATIO:
            return {}
        return {"ratio": "ratio is z2/z1, with both axes fixed; for a reducer's reduction, require orbit_ratio"}

    def settle(self, keys: dict[str, Any], given: Collection[str]) -> None:
        if "teeth_1" in keys.get("sweep", ()):
            keys["teeth"] = [axes(keys)["teeth_1"][0], None]

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterator[Conflict]:
        teeth = keys["teeth"]
        if "teeth_2" in swept:
            yield Conflict("sweep", "wheel 2 always has one tooth more than wheel 1; sweep teeth alone")
        elif (
            isinstance(teeth, list)
            and "teeth_1" not in swept
            and (teeth[0] is None or teeth[1] not in (None, teeth[0] + 1))
        ):
            yield Conflict("teeth", f"wheel 2 has one tooth more than wheel 1; give z alone, or [z, z+1] ({_CLOCKS})")
        if all(any(keys.get(key) == "touching" for key in alternatives) for alternatives in (_PINS, _CIRCLE)):
            circle = next(key for key in _CIRCLE if key in keys)
            yield Conflict(
                circle, "touching pins fix only the proportion; give the size of the pins or of their circle"
            )
        if keys["mate"] == "envelope" and keys["carrier"] != "none":
            yield Conflict(
                "carrier", "an envelope is one piece already; remove carrier, or use mate: pins", inapplicable=True
            )
        elif "carrier_diameter" in keys and keys["carrier"] == "none" and "carrier" not in swept:
            yield Conflict(
                "carrier_diameter", "there is no carrier; add carrier: integral or pockets", inapplicable=True
            )
        if (keys["type"], keys["mate"], keys["carrier"]) == ("hypocycloid", "pins", "none"):
            for key, what in {"output_holes": "holes", "hub": "a hub", "hex": "a bore", "square": "a bore"}.items():
                if for_wheel(keys, key, 0):
                    message = f"wheel 1 is loose rollers, with no material for {what}; add carrier: integral or pockets"
                    yield Conflict(key, message, inapplicable=True)
        if keys.get("fillet_radius") and keys["carrier"] != "integral":
            message = "only an integral carrier has hollow corners to round; remove it, or use carrier: integral"
            yield Conflict("fillet_radius", message, inapplicable=True)
        yield from body_conflicts(keys, ("gear", "ring"), swept)
        yield from _machine_conflicts(keys, swept)
        yield from _load_conflicts(keys)

    def stage_load(self, keys: Keys, load: Keys) -> Keys:
        torque, speed = map(largest_load(load).get, ("torque", "speed"))
        # A hypocycloid's torque is its ring's, whichever part is held.
        reduction = for_wheel(keys, "teeth", 0) + (keys.get("held") == "flange" or keys["type"] == "hypocycloid")
        return {"use": keys.get("use", "reducer"), "input_speed": speed, "torque": torque and torque * reduction}

    def stage_conflicts(self, keys: Keys, *, is_last: bool) -> Iterator[Conflict]:
        if use_of(keys) != "reducer":
            yield Conflict("use", f"a {use_of(keys)} is no stage of a train; remove use")

    def missing_for_solids(self, keys: Keys) -> list[str]:
        has_ring = (keys["type"], keys["mate"], keys["carrier"]) != ("epicycloid", "pins", "none")
        return shared.lacking_sizes(keys, has_ring=has_ring)

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        efforts = (_EFFORTS.get(column, _LOADED if column in self._loaded_columns else 1) for column in columns)
        own = (each for key, each in (("material", _LOADED), ("fillet_radius", _FILLET)) if keys.get(key) is not None)
        return max([*efforts, *own, _PUMP if use_of(keys) == "pump" else 1])

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        use, envelope = use_of(keys), keys["mate"] == "envelope"
        total = _FILLET if keys.get("fillet_radius") else _EFFORTS["flow_ripple"] if "flow_ripple" in columns else 1
        total += _PORTS_MICROSECONDS if use == "pump" else 0
        if keys.get("torque") is None and keys.get("pressure") is None:
            return total
        # The status includes `overload`, which needs the rigid loads.
        if any(column == "status" or column.startswith("max_contact") for column in columns):
            total += _RIGID_MICROSECONDS * (4 if envelope else 1)
        asked = self._loaded_columns.intersection(columns) or "status" in columns
        if asked or keys.get("material") is not None:
            total += round(_sharing_microseconds(keys, columns) * (3 if envelope else 1))
        return total

    def tooth_counts(self, keys: Keys) -> list[int]:
        teeth = int(for_wheel(keys, "teeth", 0))
        return [teeth, teeth + 1, *[teeth] * (int(keys.get("discs") or 1) - 1)]
