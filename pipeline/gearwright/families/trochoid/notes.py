"""The notes on a trochoid pair's figures, and its calculation sheet. Both depend on which keys are given."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.shared import materials_of
from gearwright.families.shared.reading import elastic_constants, load_notes
from gearwright.families.trochoid.key_rules import ASSUMED, use_is_known
from gearwright.gears.trochoid import RINGS
from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.parts import disc_notes
from gearwright.gears.trochoid.performance import Performance
from gearwright.gears.trochoid.reducer import Reducer
from gearwright.model.columns import COLUMNS, columns_of
from gearwright.model.registry import family_of
from gearwright.model.results import Keys, readable
from gearwright.model.sheets import SheetSection, Step

__all__ = ["calculation_sheet", "missing_clearances", "notes"]

_FLUID = {"viscosity": "mm²/s", "density": "kg/m³", "suction_head": "MPa", "axial_clearance": "mm"}


def _hardware(reducer: Reducer) -> Iterator[str]:
    design, cam = reducer.design, reducer.cam
    if cam and design.discs > 2:
        turned = "their keyways or flats" if cam.bore.keyway or cam.bore.flat else "marks that you make on +x"
        yield f"no bearing could slide on to the middle journal, so the cam is three pieces; line up {turned}"
    if design.seat_clearance:
        yield (
            "the figures take each pin in the middle of its seat; if the seats come out as wide as they are drawn, "
            f"the play is that of a clearance of {design.clearance + design.seat_clearance / 2:g} mm"
        )
    if reducer.flange and not design.disc_gap:
        yield "with no disc_gap, the flange rubs on the first disc and on the ring"
    elif reducer.flange:
        yield "nothing that is designed here holds the discs and their bearings along the axis; add washers or spacers"


def missing_clearances(reducer: Reducer) -> Iterator[str]:
    """Yield a remark on each place where parts that must run have no gap."""
    design = reducer.design
    if not (design.clearance or design.radial_clearance):
        yield "the parts have no clearance, so they jam at the least error in making them; give clearance"
    if reducer.flange and reducer.holes and not reducer.holes.clearance:
        yield "the output pins bind at the least error in their places; give output_holes a clearance"
    if design.conditions.use == "pump" and not design.axial_clearance:
        yield "with no axial_clearance, the rotors seize between the covers"


def _reducer(reducer: Reducer, keys: Keys) -> Iterator[str]:
    performance = reducer.performance
    if not use_is_known(keys):
        yield "the loaded figures are a reducer's; for a pump or an orbit motor, give use"
    holes, friction = performance.bodies[0].holes, performance.design.conditions.friction
    if reducer.design.nominal.side < 0 and not reducer.flange_is_held:
        yield f"a hypocycloid's torque is that on its ring; the output gives {reducer.output_torque:.4g} N·m"
    yield f"efficiency and input_torque are at a friction of {friction:g}, and leave out the bearings and all drag"
    yield (
        "torsional_stiffness and lost_motion are the mesh's alone, for exact parts: a measured drive was 35 to 88 "
        "times softer, with four to five times the play"
    )
    if not holes:
        yield "without output_holes, efficiency and bearing_load leave out the output pins"
    elif holes.count < 3:
        yield "fewer than three output pins have a dead point, so their force, bearing_load and efficiency are empty"


def _pump(performance: Performance, keys: Keys) -> Iterator[str]:
    design, (inner, outer) = performance.design, performance.bodies
    if assumed := [f"{key} {ASSUMED[key]:g} {unit}" for key, unit in _FLUID.items() if key not in keys]:
        yield f"filling and leakage assume {', '.join(assumed)}"
    if not design.envelope and design.carrier == "none":
        yield "the bare pins are taken to be sealed on the circle that the mate's tips sweep; a carrier does that"
    if not design.is_loaded:
        yield "a pump's loads and leakage need pressure and face_width"
    else:
        yield "drive_torque leaves out all friction: measured pumps took 1.5 and 3 times such a figure"
    if design.is_loaded and (
        lacking := [key for key, size in (("bore", inner.bore.diameter), ("rim_diameter", outer.rim)) if not size]
    ):
        yield f"without {' and '.join(lacking)}, the leakage over the faces to there is left out"
    if not np.isnan(design.conditions.torque):
        yield "a pump's contacts do not carry its torque, which feeds only the rigid columns"


def notes(reducer: Reducer, keys: Keys) -> Iterator[str]:
    """Yield the remarks on a pair's figures."""
    performance, design, conditions = reducer.performance, reducer.design, reducer.design.conditions
    yield from load_notes(conditions.torque, design.face_width)
    if design.carrier != "none" and not PinCarrier(design).holds_pins:
        yield "the carrier's surface misses the pins, so it has no outline: only the pins are drawn"
    if not np.isnan(design.torque) and design.nominal.pins == 2:
        yield "the loads are empty: two pins have a dead point at which they carry no torque"
    elif not np.isnan(design.torque) and design.has_clearance:
        shown = ", as the loaded columns show" if design.is_loaded else ""
        yield f"max_contact_force and max_contact_stress are for no clearance: the real peaks are higher{shown}"
    if design.discs > 1:
        yield from disc_notes(performance.bodies[0].holes, int(design.teeth[0]), int(design.discs))
    yield from _hardware(reducer)
    if conditions.use == "motor":
        yield "an orbit motor's valve and shaft are not designed; its flow and torque leave out leakage and friction"
    if conditions.use == "pump":
        yield from _pump(performance, keys)
    elif idle := [key for key in _FLUID if key in keys]:
        yield f"only a pump's figures use {', '.join(idle)}"
    if design.is_loaded and performance.beyond_range:
        yield "the loaded figures are empty: the model ends where a contact yields by a quarter of the eccentricity"
    if not design.is_loaded or np.isnan(performance["loaded_contact_force"]):
        return
    if conditions.use == "reducer":
        yield from _reducer(reducer, keys)
    if spread := performance.spread("loaded_contact_force"):
        low, high = (readable(float(end), "N") for end in spread)
        yield f"the loaded figures are medians of {RINGS} rings with pin errors; forces run from {low} to {high} N"
    elif not design.envelope:
        yield "the loaded figures are for perfect pins; a pin_tolerance of a few µm can double the force"
    if "material" in keys:
        yield "flank_safety compares the loaded stress with σ_Hlim, and is no standard's rating"
    if unrated := [material.name for material in materials_of(keys) if not material.pitting_strength]:
        yield f"to have its flanks checked, give the material as {{name: {unrated[0]}, pitting_strength: ...}}"
        if conditions.use == "reducer":
            yield f"for {unrated[0]}, rated_torque is where the flanks are assumed to dent; they may wear sooner"


def _inputs(performance: Performance, keys: Keys) -> Iterator[Step]:
    use = performance.design.conditions.use
    yield Step("use", "", [use], "", "given" if use_is_known(keys) else "assumed")
    units = {"pin_tolerance": "mm"} | {"reducer": {"discs": "", "friction": ""}, "pump": _FLUID, "motor": {}}[use]
    for key, unit in (units | ({"application_factor": ""} if "material" in keys else {})).items():
        value = keys.get(key, ASSUMED[key])
        yield Step(key.replace("_", " "), "", [f"{value:g}"], unit, "given" if key in keys else "assumed")
    for key, unit in (("torque", "N·m"), ("pressure", "MPa"), ("speed", "rpm"), ("input_speed", "rpm")):
        if key in keys:
            yield Step(key.replace("_", " "), "", [f"{keys[key]:g}"], unit, "given")
    yield Step("Young's modulus", "E", [float(elastic_constants(keys, index)[0]) for index in (0, 1)], "MPa")
    if materials := materials_of(keys):
        given = all(material.own_hardness or material.own_pitting_strength for material in materials)
        yield Step("material", "", [material.grade for material in materials], "", "given")
        limits = [material.pitting_strength or None for material in materials]
        yield Step("pitting strength", "σ_Hlim", limits, "MPa", "given" if given else "assumed")
    yield Step("what yields", "", ["the contacts alone, by Palmgren's law"], "", "assumed")


def calculation_sheet(performance: Performance, keys: Keys) -> list[SheetSection]:
    """Return the inputs of the loaded figures, and their spread if the pins have errors."""
    if not performance.design.is_loaded:
        return []
    performance.figures(COLUMNS, ())
    spreads = []
    for name, column in columns_of(family_of(keys["type"])).items():
        if (ends := performance.spread(name)) and np.isfinite(ends[0]):
            span = " to ".join(readable(float(end), column.unit or "1") for end in ends)
            spreads.append(Step(column.title, column.symbol, [span], column.unit))
    spread = [SheetSection(f"Spread of {RINGS} rings with pin errors", spreads)] if spreads else []
    return [SheetSection("Inputs of the loaded figures", list(_inputs(performance, keys))), *spread]
