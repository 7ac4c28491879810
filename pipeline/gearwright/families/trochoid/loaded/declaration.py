"""The columns, checks and rules between keys of a trochoid pair under load. Imports no NumPy."""

from collections.abc import Iterator
from pathlib import Path

from gearwright.families.shared import PITTING, material_conflicts
from gearwright.model.family import CheckInfo, ColumnGroups, Conflict, assumed_values
from gearwright.model.results import Keys

__all__ = [
    "ASSUMED",
    "CHECKS",
    "COLUMNS",
    "RINGS",
    "ROUGH_POSITIONS",
    "loaded_conflicts",
    "positions",
    "use_is_known",
    "use_of",
]

ASSUMED = assumed_values(Path(__file__).parents[1] / "keys.schema.json")

COLUMNS: ColumnGroups = {
    "Under load": [
        (
            "loaded_contact_force",
            "F",
            "N",
            "The peak on one contact, with the clearances; needs face_width and the load",
        ),
        ("loaded_contact_stress", "σ_H", "MPa", "The peak Hertz stress, likewise"),
        ("loaded_contacts", "", "count", "The fewest that carry, summed over the discs"),
        ("flank_safety_k", "S_H", "", "Of a trochoid: σ_Hlim over the loaded stress at K_A times the load"),
        ("pressure", "Δp", "MPa", "Between the ports; a motor's may follow from its torque"),
        ("drive_torque", "T", "N·m", "The mean that a pump takes or a motor gives, without friction"),
    ],
    "Reducer": [
        ("lost_motion", "", "arcmin", "At ±3 % of the torque: of the mesh, plus the play in the output holes"),
        ("loaded_transmission_error", "", "arcmin", "Peak to peak of the trochoid wheel's wind-up"),
        ("torsional_stiffness", "", "N·m/arcmin", "Of the mesh alone, from half to full torque"),
        ("output_pin_force", "Q", "N", "The peak on one output pin, from one disc"),
        ("bearing_load", "", "N", "The peak on one disc's eccentric bearing"),
        ("efficiency", "η", "", "Of a reducer: with the friction at ring pins and output pins, without the bearing's"),
    ],
    "Pump": [
        ("inlet_start", "α_1", "deg", "Seen from the outer rotor's axis; the outlet is the inlet's mirror image"),
        ("inlet_end", "α_2", "deg", "The same"),
        ("flow_area", "A_o", "mm²", "The most of one chamber that a port uncovers"),
        ("filling_speed", "", "rpm", "At which a chamber lacks 0.5 % of its volume, with ports on one face"),
        ("volumetric_efficiency", "η_v", "", "After viscous leakage at the tips and faces; needs speed"),
        ("shaft_load", "", "N", "The mean radial load on the inner rotor"),
    ],
}
CHECKS = (
    PITTING,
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
    CheckInfo("filling", "Least filling_speed over speed.", "", (0, 100), "The speed is above filling_speed."),
    CheckInfo("leakage", "Least volumetric efficiency.", "", (0, 1), "More than half of a pump's flow leaks back."),
)
# Positions in a pitch, and the least in a whole orbit. They find the peaks within 0.2 %.
_A_PITCH, _AN_ORBIT = 24, 336
# A pump's load peaks in a corner, where a sealing contact changes.
_A_PUMPS_ORBIT = 1008
# Stray pins need a whole orbit. A prime number of positions meets each pin at another phase.
_WITH_STRAYS, ROUGH_POSITIONS = 127, 31
RINGS = 21

_LOADS = {"reducer": ("torque",), "pump": ("pressure",), "motor": ("torque", "pressure")}
_ONLY_FOR = {
    "pressure": ("pump", "motor"),
    "discs": ("reducer",),
    "friction": ("reducer",),
}


def use_of(keys: Keys) -> str:
    use: str = keys.get("use") or ("reducer" if keys.get("pressure") is None else "pump")
    return use


def positions(use: str, pins: int, *, strays: bool) -> int:
    """Return at how many positions the load is shared: over a pitch, or with stray pins over a whole orbit."""
    # An even count keeps the positions off the instants at which a pump's sealing contacts change.
    return _WITH_STRAYS if strays else max(_A_PITCH, (_A_PUMPS_ORBIT if use == "pump" else _AN_ORBIT) // pins // 2 * 2)


def use_is_known(keys: Keys) -> bool:
    return any(keys.get(key) is not None for key in ("use", "pressure", "discs", "output_holes"))


def loaded_conflicts(keys: Keys) -> Iterator[Conflict]:
    use, width = use_of(keys), keys.get("face_width") not in (None, [None, None])
    for key, uses in _ONLY_FOR.items():
        if key in keys and use not in uses and keys[key] != ASSUMED.get(key):
            message = f"{key} is for a {' or '.join(uses)}, and this is a {use}; remove it, or give use: {uses[0]}"
            yield Conflict(key, message, inapplicable=True)
    if use == "motor" and "pressure" in keys and "torque" in keys:
        message = "a motor's torque follows from its pressure; give only one, and null for the other"
        yield Conflict("torque", message, inapplicable=True)
    if "pressure" in keys and use != "reducer" and not width:
        yield Conflict("pressure", "pressure acts on the chambers' width; add face_width")
    if keys.get("pin_tolerance") and keys["mate"] == "envelope":
        yield Conflict("pin_tolerance", "an envelope has no pins that could stray; remove it", inapplicable=True)
    if "material" in keys:
        missing = ["face_width"] * (not width) + [" or ".join(_LOADS[use])] * keys.keys().isdisjoint(_LOADS[use])
        if missing:
            message = f"a {use}'s strength also needs {', '.join(missing)}; add that, or give material: null"
            yield Conflict("material", message)
        yield from material_conflicts(keys)
