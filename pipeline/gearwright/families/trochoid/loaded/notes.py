"""What the loaded figures rest on: notes for the summary, and the calculation sheet."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.shared import stocks
from gearwright.families.shared.load import elastic_constants
from gearwright.families.trochoid.loaded.declaration import ASSUMED, RINGS, use_is_known
from gearwright.families.trochoid.loaded.figures import Work
from gearwright.model.columns import COLUMNS
from gearwright.model.results import Keys, readable
from gearwright.model.sheets import SheetSection, Step

__all__ = ["calculation_sheet", "notes"]

_FLUID = {"viscosity": "mm²/s", "density": "kg/m³", "suction_head": "MPa", "axial_clearance": "mm"}


def _reducer(work: Work, keys: Keys) -> Iterator[str]:
    if not use_is_known(keys):
        yield "the loaded figures are a reducer's; for a pump or an orbit motor, give use"
    holes = work.bodies[0].holes
    yield f"efficiency is at a friction of {work.design.duty.friction:g}, and leaves out the bearing's loss"
    if not holes:
        yield "without output_holes, efficiency and bearing_load leave out the output pins"
    elif holes.count < 3:
        yield "fewer than three output pins have a dead point, so their force, bearing_load and efficiency are empty"


def _pump(work: Work, keys: Keys) -> Iterator[str]:
    design = work.design
    if assumed := [f"{key} {ASSUMED[key]:g} {unit}" for key, unit in _FLUID.items() if key not in keys]:
        yield f"filling and leakage assume {', '.join(assumed)}"
    if not design.envelope and design.carrier == "none":
        yield "the bare pins are taken to be sealed on the circle that the mate's tips sweep; a carrier does that"
    if not design.is_loaded:
        yield "a pump's loads and leakage need pressure and face_width"
    elif lacking := [
        key for key, size in (("bore", work.bodies[0].bore.diameter), ("rim_diameter", work.bodies[1].rim)) if not size
    ]:
        yield f"without {' and '.join(lacking)}, the leakage over the faces to there is left out"
    if not np.isnan(design.load.torque):
        yield "a pump's contacts do not carry its torque, which feeds only the rigid columns"


def notes(work: Work, keys: Keys) -> Iterator[str]:
    design, duty = work.design, work.design.duty
    if duty.use == "pump":
        yield from _pump(work, keys)
    elif idle := [key for key in _FLUID if key in keys]:
        yield f"only a pump's figures use {', '.join(idle)}"
    if not design.is_loaded or np.isnan(work["loaded_contact_force"]):
        return
    if duty.use == "reducer":
        yield from _reducer(work, keys)
    if spread := work.spread("loaded_contact_force"):
        low, high = (readable(float(end), "N") for end in spread)
        yield f"the loaded figures are medians of {RINGS} rings with stray pins; forces run from {low} to {high} N"
    elif not design.envelope:
        yield "the loaded figures are for perfect pins; a pin_tolerance of a few µm can double the force"
    if "material" in keys:
        yield "flank_safety compares the loaded stress with σ_Hlim, and is no standard's rating"


def _inputs(work: Work, keys: Keys) -> Iterator[Step]:
    use = work.design.duty.use
    yield Step("use", "", [use], "", "given" if use_is_known(keys) else "assumed")
    units = {"pin_tolerance": "mm"} | {"reducer": {"discs": "", "friction": ""}, "pump": _FLUID, "motor": {}}[use]
    for key, unit in (units | ({"application_factor": ""} if "material" in keys else {})).items():
        value = keys.get(key, ASSUMED[key])
        yield Step(key.replace("_", " "), "", [f"{value:g}"], unit, "given" if key in keys else "assumed")
    for key, unit in (("torque", "N·m"), ("pressure", "MPa"), ("speed", "rpm")):
        if key in keys:
            yield Step(key, "", [f"{keys[key]:g}"], unit, "given")
    yield Step("Young's modulus", "E", [float(each) for each in elastic_constants(keys)[0]], "MPa")
    if "material" in keys:
        both = stocks(keys)
        given = all({"hardness", "pitting_strength"} & stock.typed.keys() for stock in both)
        yield Step("material", "", [stock.typed["name"] for stock in both], "", "given")
        limits = [stock.pitting_strength or None for stock in both]
        yield Step("pitting strength", "σ_Hlim", limits, "MPa", "given" if given else "assumed")
    yield Step("what yields", "", ["the contacts alone, by Palmgren's law"], "", "assumed")


def calculation_sheet(work: Work, keys: Keys) -> list[SheetSection]:
    if not work.design.is_loaded:
        return []
    work.figures(COLUMNS, ())
    spreads = [
        Step(
            name.replace("_", " "),
            "",
            [" to ".join(readable(float(end), column.unit or "1") for end in ends)],
            column.unit,
        )
        for name, column in COLUMNS.items()
        if (ends := work.spread(name)) and np.isfinite(ends[0])
    ]
    spread = [SheetSection(f"Spread of {RINGS} rings with stray pins", spreads)] if spreads else []
    return [SheetSection("Inputs of the loaded figures", list(_inputs(work, keys))), *spread]
