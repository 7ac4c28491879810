"""The data table of a trochoid wheel's drawing, or of its mate's."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.trochoid.design import Design
from gearwright.model.analysis import Figures
from gearwright.model.sheets import Datasheet, Entry

__all__ = ["datasheet"]


def _generating(design: Design, row: Figures, k: int) -> Iterator[Entry]:
    shape = design.nominal
    yield Entry("Number of teeth", "z", f"{row[f'teeth_{k}']:g}")
    yield Entry("Number of generating pins", "N", f"{shape.pins:g}")
    yield Entry("Pin circle diameter", "2R", lengths=[row["pin_circle_diameter"]])
    yield Entry("Pin diameter", "2r", lengths=[row["pin_diameter"]])
    yield Entry("Eccentricity", "e", lengths=[row["eccentricity"]])
    yield Entry("Shortening factor", "K", f"{shape.shortening:.4f}")
    if k == design.wheel_number:
        yield Entry("Equidistant modification", "Δr", lengths=[float(design.clearance)])
        yield Entry("Radial-move modification", "ΔR", lengths=[float(design.radial_clearance)])
    elif design.fillet_radius:
        yield Entry("Fillet radius", "ρ", lengths=[float(design.fillet_radius)])


def _inspection(design: Design, row: Figures, k: int) -> Iterator[Entry]:
    tip, root, teeth, pin = row[f"tip_diameter_{k}"], row[f"root_diameter_{k}"], row[f"teeth_{k}"], row["pin_diameter"]
    loose_pins = k != design.wheel_number and not design.envelope and design.carrier != "integral"
    yield Entry("Diameter at the pins' crests" if loose_pins else "Tip diameter", "da", lengths=[tip])
    has_roots = k == design.wheel_number or design.envelope or design.carrier != "none"
    if has_roots:
        label = "Root diameter" if k == design.wheel_number or design.envelope else "Diameter between the pins"
        yield Entry(label, "df", lengths=[root])
    # With an odd count, no two teeth are opposite.
    slant, outward = np.cos(np.pi / (2 * teeth)) if teeth % 2 else 1.0, 1 if k == 1 else -1
    where = "over" if k == 1 else "between"
    if k == design.wheel_number and design.pin_seats_in_root:
        size = (root + outward * pin) * slant + outward * pin
        yield Entry(f"Size {where} two pins of Ø{pin:.6g} mm in the roots", "M", lengths=[size])
    elif k != design.wheel_number and not design.envelope:
        yield Entry(
            f"Size {where} the two furthest pins", "M", lengths=[row["pin_circle_diameter"] * slant + outward * pin]
        )
    if teeth % 2 and has_roots and (k == design.wheel_number or design.carrier != "pockets"):
        yield Entry("From a tip to the opposite root", "", lengths=[(tip + root) / 2])
    if k != design.wheel_number and design.duty.pin_tolerance:
        yield Entry("Each pin's centre within a radius of", "", lengths=[float(design.duty.pin_tolerance)])


def datasheet(design: Design, name: str, row: Figures, k: int) -> Datasheet:
    """Of wheel 1 or 2, from the pair's figures."""
    own, sizes = k == design.wheel_number, {name: float(row[f"{name}_diameter_{k}"]) for name in ("tip", "root")}
    curve, body = "epicycloid" if design.nominal.side > 0 else "hypocycloid", "wheel" if k == 1 else "ring"
    mate = {"none": "loose pins", "integral": f"{body} with integral pins", "pockets": f"{body} with seats for pins"}
    kind = f"{curve} {body}" if own else f"envelope {body}" if design.envelope else mate[design.carrier]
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
        Entry(f"Teeth of wheel_{3 - k}", "z", f"{row[f'teeth_{3 - k}']:g}"),
        Entry("Backlash", "j", lengths=[row["backlash"]]),
    ]
    table = {
        "Generating data": list(_generating(design, row, k)),
        "Inspection": list(_inspection(design, row, k)),
        "Mate": mating,
    }
    if design.duty.use == "pump":
        notes.append(f"The width is {design.duty.axial_clearance:.3f} less than that of the housing's pocket.")
    return Datasheet(name, kind, sizes, table, notes)
