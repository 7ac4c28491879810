"""What the drawings and the parts list say of a trochoid machine's parts without teeth."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearwright.gears.blank import add_plain, limits_entry, outer_fit
from gearwright.gears.body import Body
from gearwright.gears.materials import Material
from gearwright.gears.trochoid.datasheet import blank_tolerances
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.gears.trochoid.machine import journal_names
from gearwright.gears.trochoid.parts import OUTPUT_PINS
from gearwright.gears.trochoid.ports import Ports
from gearwright.gears.trochoid.reducer import Cam, Flange, Reducer
from gearwright.geometry.loops import Part
from gearwright.geometry.solid import Solid
from gearwright.model.assembly import Assembly, Item
from gearwright.model.sheets import DEFAULT, Callout, Datasheet, Entry, Frame, Phrase, Size

__all__ = ["bearing_items", "machine_sheets", "parts_list", "pins_item"]

_OWN_CHOICE = "gearwright's own choice"
# Below this difference of the diameters, in mm, nothing fits between the cam and its disc.
_THINNEST_BEARING = 1.0


def _sheet(kind: str, material: Material | None) -> Datasheet:
    return Datasheet("", kind, material=material.on_drawing if material else "", defaults_from=_OWN_CHOICE)


def _cam_sheet(design: TrochoidDesign, cam: Cam, journals: dict[int, Part], material: Material | None) -> Datasheet:
    """Return the sheet of a cam, or of one piece of it. ``journals`` are by the index of their discs."""
    sheet, e, size = _sheet("cam", material), float(design.nominal.eccentricity), float(cam.diameter)
    first, each = min(journals), next(iter(journals.values())).stations[-1]
    tolerances = blank_tolerances(design, each * len(journals), material)
    fit, angles = tolerances and outer_fit(6, size), [360 * index / int(design.discs) for index in journals]
    sheet.table["Journals"] = [
        Entry("Eccentricity", "e", lengths=[e]),
        Entry("Direction, anticlockwise of the top", "", ", ".join(f"{angle:g}°" for angle in angles)),
        Entry("Width of each", "", lengths=[each]),
        *([limits_entry("Diameter", size, fit)] if fit else []),
    ]
    if len(journals) > 1:
        sheet.solid = Solid.joined([(journal, each * index) for index, journal in journals.items()])
        sheet.sizes["First journal's width"] = Size("section", (size / 2 + e, complex(size / 2 + e, each)), False)
    add_plain(
        sheet,
        Body("cam", bore=cam.bore),
        e * np.cos(np.radians(angles[0])) - 0.45 * size,
        each * len(journals),
        tolerances,
    )
    frame = Frame("position", tolerances.position, "AB") if tolerances and cam.bore.diameter else None
    words = Phrase(
        f"{len(journals)} journal{'s' if len(journals) > 1 else ''} Ø{{}}{f' {fit.fit}{DEFAULT}' if fit else ''}",
        [size],
    )
    top = complex(e * np.exp(1j * np.radians(angles[-1])))
    sheet.callouts.append(Callout("face", [top], words, frame, radius=size / 2))
    sheet.notes.append("The journals are set off from the axis, at which the centre lines cross.")
    if design.discs > 2:
        sheet.notes.append(
            f"This is piece {first + 1} of the cam. All pieces go on one shaft, with their tops in line."
        )
    return sheet


def _flange_sheet(design: TrochoidDesign, flange: Flange, material: Material | None) -> Datasheet:
    sheet, width = _sheet("output flange", material), float(flange.thickness)
    sheet.sizes["Outside"] = Size.diameter(float(flange.diameter))
    add_plain(sheet, flange.body, -float(flange.diameter) / 2, width, blank_tolerances(design, width, material))
    sheet.notes.append("Bond the output pins into their holes, or press in dowels of m6, flush with the outer face.")
    return sheet


def _pins_sheet(pins: Part) -> Datasheet:
    sheet, (center, radius), length = _sheet("output pins", None), pins.pins[0], pins.stations[-1]
    fit = outer_fit(6, 2 * radius)
    sheet.table["Pins"] = [
        Entry("Number", "", f"{len(pins.pins)}"),
        *([limits_entry("Diameter", 2 * radius, fit)] if fit else []),
    ]
    edge = -abs(center) - radius
    sheet.sizes["Length"] = Size("section", (edge, complex(edge, length)), False)
    sheet.sizes["Circle"] = Size.diameter(2 * abs(center))._replace(role="auxiliary")
    sheet.circles.append(2 * abs(center))
    words = Phrase(f"{len(pins.pins)} pins Ø{{}}{f' {fit.fit}{DEFAULT}' if fit else ''}", [2 * radius])
    sheet.callouts.append(Callout("face", [pin.center for pin in pins.pins], words, radius=radius))
    sheet.notes.append("These are bought, as hardened dowels. They are drawn as they stand in the flange.")
    sheet.general_tolerance = "ISO 2768-m"
    return sheet


def _plate_sheet(design: TrochoidDesign, plate: Part, material: Material | None) -> Datasheet:
    sheet, ports, width = _sheet("port plate", material), Ports(design), plate.stations[-1]
    (inner, outer), (start, end) = ports.radii, np.degrees(np.array(ports.inlet)).ravel()
    sheet.table["Ports"] = [
        Entry("Outer radius, about the plate's axis", "", lengths=[float(outer)]),
        Entry("Inner radius, about the shaft's axis", "", lengths=[float(inner)]),
        Entry("Shaft's axis, above the plate's", "e", lengths=[float(design.nominal.eccentricity)]),
        Entry("Inlet, anticlockwise of the top", "", f"{start:.2f}° to {end:.2f}°"),
        Entry("Outlet", "", "the inlet's mirror image"),
    ]
    radius, tolerances = plate.root_and_tip()[1], blank_tolerances(design, width, material)
    sheet.sizes["Outside"] = Size.diameter(2 * radius)
    tolerances = tolerances and tolerances._replace(width=outer_fit(11, width))
    add_plain(sheet, Body("port_plate"), -radius, width, tolerances)
    for center, size in plate.round_holes:
        frame = tolerances and Frame("position", tolerances.position, "AB")
        sheet.callouts.append(Callout("face", [center], Phrase("shaft's hole Ø{}", [2 * size]), frame, radius=size))
        sheet.notes.append(
            "The shaft's hole has the size of the rotor's bore. Open it for your bearing or running fit."
        )
    for name, side in (("inlet", 1), ("outlet", -1)):
        middle = float(outer) * np.exp(1j * side * np.radians(start + end) / 2)
        sheet.callouts.append(Callout("face", [complex(middle)], name))
    sheet.notes.append("Seen so, the rotors turn anticlockwise. The ends of the ports point to the plate's axis.")
    sheet.notes.append("The face on which the rotors run must be flat within a fraction of their axial clearance.")
    return sheet


def machine_sheets(assembly: Assembly, reducer: Reducer, material: Material | None) -> dict[str, Datasheet]:
    """Return the datasheets of those parts of an assembly that have no teeth."""
    design, parts, sheets = reducer.design, assembly.parts, {}
    if reducer.cam:
        journals = dict(enumerate(journal_names(int(design.discs))))
        for piece in [[index] for index in journals] if design.discs > 2 else [list(journals)]:
            own = {index: parts[journals[index]] for index in piece}
            sheets[journals[piece[0]]] = _cam_sheet(design, reducer.cam, own, material)
    if reducer.flange:
        sheets["flange"] = _flange_sheet(design, reducer.flange, material)
        sheets[OUTPUT_PINS] = _pins_sheet(parts[OUTPUT_PINS])
    if "port_plate" in parts:
        sheets["port_plate"] = _plate_sheet(design, parts["port_plate"], material)
    return sheets


def pins_item(name: str, pins: Part, what: str) -> Item:
    length = f" × {pins.width:g}" if pins.width else ""
    return Item(name, len(pins.pins), "bought", f"{what} Ø{2 * pins.pins[0].radius:g}{length} mm")


def bearing_items(reducer: Reducer, width: float | None) -> Iterator[Item]:
    outside, bearing = float(reducer.performance.bodies[0].bore.diameter), reducer.bearing
    inside = float(reducer.cam.diameter) if reducer.cam else 0.0
    if bearing or (inside and outside - inside >= _THINNEST_BEARING):
        sizes = {"bore {:g} mm": inside, "outside {:g} mm": outside, "at most {:g} mm wide": width}
        sizes["dynamic rating at least {:g} N"] = float(bearing.dynamic_rating) if bearing else 0.0
        kind = f"{bearing.kind} bearing" if bearing else "bearing or bush"
        words = [kind, *(form.format(size) for form, size in sizes.items() if size)]
        yield Item("bearing", int(reducer.design.discs), "bought", ", ".join(words))


def parts_list(
    assembly: Assembly, reducer: Reducer, kinds: dict[str, str], materials: Sequence[Material]
) -> list[Item]:
    """List what a machine is built of. ``kinds`` has the words for each wheel, and ``materials`` may be empty."""
    items, grades = [], [material.grade for material in materials] or ["", ""]
    joined = {at.part: at.joined for at in assembly.placements if at.joined}
    for name, part in assembly.delivered.items():
        wheel = "wheel_1" if name.startswith("disc") else name
        if part.outline and joined.get(name, name) == name:
            kind = kinds.get(wheel) or name.rstrip("_23").replace("_", " ")
            grade = grades[list(kinds).index(wheel)] if wheel in kinds else ""
            items.append(Item(name, len(assembly.poses(name)), "made", kind, grade))
        if part.pins:
            what = (
                "output pin" if name == OUTPUT_PINS else "roller" if reducer.design.conditions.use == "motor" else "pin"
            )
            items.append(pins_item(f"{name}_pins" if part.outline else name, part, what))
    if (holes := reducer.holes) and not reducer.flange:
        loose = Part(None, pins=tuple(holes.circles(holes.pin_radius)))
        items.append(pins_item(OUTPUT_PINS, loose, "output pin"))
    if reducer.cam and (keyway := reducer.cam.bore.keyway):
        items.append(Item("key", 1, "bought", f"parallel key for the cam, {float(keyway[0]):g} mm wide"))
    return [*items, *bearing_items(reducer, assembly.parts["wheel_1"].width)]
