"""The data table of a trochoid wheel's drawing, or of its mate's."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.model.analysis import Figures
from gearwright.model.sheets import Datasheet, Entry

__all__ = ["datasheet"]


def _generating(design: TrochoidDesign, row: Figures, k: int, *, own: bool) -> Iterator[Entry]:
    shape = design.nominal
    yield Entry("Number of teeth", "z", f"{row[f'teeth_{k}']:g}")
    yield Entry("Number of generating pins", "N", f"{shape.pins:g}")
    yield Entry("Pin circle diameter", "2R", lengths=[row["pin_circle_diameter"]])
    yield Entry("Pin diameter", "2r", lengths=[row["pin_diameter"]])
    yield Entry("Eccentricity", "e", lengths=[row["eccentricity"]])
    yield Entry("Shortening factor", "K", f"{shape.shortening:.4f}")
    if own:
        yield Entry("Equidistant modification", "Δr", lengths=[float(design.clearance)])
        yield Entry("Radial-move modification", "ΔR", lengths=[float(design.radial_clearance)])
    elif design.fillet_radius:
        yield Entry("Fillet radius", "ρ", lengths=[float(design.fillet_radius)])


def _inspection(design: TrochoidDesign, row: Figures, k: int, *, own: bool) -> Iterator[Entry]:
    tip, root, teeth, pin = row[f"tip_diameter_{k}"], row[f"root_diameter_{k}"], row[f"teeth_{k}"], row["pin_diameter"]
    loose_pins = not own and not design.envelope and design.carrier != "integral"
    yield Entry("Diameter at the pins' crests" if loose_pins else "Tip diameter", "da", lengths=[tip])
    has_roots = own or design.envelope or design.carrier != "none"
    if has_roots:
        label = "Root diameter" if own or design.envelope else "Diameter between the pins"
        yield Entry(label, "df", lengths=[root])
    # With an odd count, no two teeth are opposite.
    slant, outward = np.cos(np.pi / (2 * teeth)) if teeth % 2 else 1.0, 1 if k == 1 else -1
    where = "over" if k == 1 else "between"
    if own and design.pin_seats_in_root:
        size = (root + outward * pin) * slant + outward * pin
        yield Entry(f"Size {where} two pins of Ø{pin:.6g} mm in the roots", "M", lengths=[size])
    elif not own and not design.envelope:
        yield Entry(
            f"Size {where} the two furthest pins", "M", lengths=[row["pin_circle_diameter"] * slant + outward * pin]
        )
    if teeth % 2 and has_roots and (own or design.carrier != "pockets"):
        yield Entry("From a tip to the opposite root", "", lengths=[(tip + root) / 2])
    if not own and design.pin_tolerance:
        yield Entry("Each pin's centre within a radius of", "", lengths=[float(design.pin_tolerance)])


def datasheet(design: TrochoidDesign, name: str, row: Figures, body: Body) -> Datasheet:
    """Return the datasheet of one wheel. ``name`` is the pair's name, and ``row`` holds the pair's figures."""
    k, other = (2, 1) if body.ring else (1, 2)
    own, sizes = body.wheel == design.wheel_name, {name: float(row[f"{name}_diameter_{k}"]) for name in ("tip", "root")}
    curve, form = "epicycloid" if design.nominal.side > 0 else "hypocycloid", "wheel" if k == 1 else "ring"
    mate = {"none": "loose pins", "integral": f"{form} with integral pins", "pockets": f"{form} with seats for pins"}
    kind = f"{curve} {form}" if own else f"envelope {form}" if design.envelope else mate[design.carrier]
    notes = []
    if not (own or design.envelope):
        sizes["reference"] = float(row["pin_circle_diameter"])
        if design.carrier != "integral":
            notes = [f"{design.nominal.pins:g} pins Ø{row['pin_diameter']:.3f}, evenly spaced, are separate parts."]
        if design.carrier == "none":
            del sizes["root"]
        elif design.carrier == "pockets":
            sizes |= {"tip": sizes["root"], "root": 2 * sizes["reference"] - sizes["tip"]}
    mating = [
        Entry(f"Teeth of wheel_{other}", "z", f"{row[f'teeth_{other}']:g}"),
        Entry("Backlash", "j", lengths=[row["backlash"]]),
    ]
    table = {
        "Generating data": list(_generating(design, row, k, own=own)),
        "Inspection": list(_inspection(design, row, k, own=own)),
        "Mate": mating,
    }
    if design.conditions.use == "pump":
        notes.append(f"The width is {design.axial_clearance:.3f} less than that of the housing's pocket.")
    sheet = Datasheet(name, kind, sizes, table, notes)
    body.add_to_drawing(sheet)
    return sheet
