"""The data table and the tolerances on a trochoid wheel's drawing, or on its mate's."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.blank import BlankTolerances, add_wheel, datums_of, inner_fit, limits_entry, outer_fit
from gearwright.gears.body import Body
from gearwright.gears.heat_treatment import add_heat_treatment
from gearwright.gears.materials import Material
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.model.analysis import Figures
from gearwright.model.sheets import DEFAULT, Callout, Datasheet, Entry, Frame, Limits, Phrase, Size, Teeth

__all__ = ["blank_tolerances", "datasheet"]

# No default tolerance is finer than this, in mm.
_FINEST = 0.005
_LANDS = "Diameter between the seats"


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
    form = "cut" if own or design.envelope else design.carrier
    if form == "pockets":
        yield Entry(_LANDS, "", lengths=[root])
    elif form == "none":
        yield Entry("Diameter at the pins' crests", "", lengths=[tip])
    else:
        yield Entry("Tip diameter", "da", lengths=[tip])
        yield Entry("Root diameter" if form == "cut" else "Diameter between the pins", "df", lengths=[root])
    # With an odd count, no two teeth are opposite.
    slant, outward = np.cos(np.pi / (2 * teeth)) if teeth % 2 else 1.0, 1 if k == 1 else -1
    where = "over" if k == 1 else "between"
    if own and design.pin_seats_in_root:
        size = (root + outward * pin) * slant + outward * pin
        yield Entry(Phrase(f"Size {where} two pins of Ø{{}} in the roots", [pin]), "M", lengths=[size])
    elif not own and not design.envelope:
        label = f"Size {where} the two furthest pins{', once fitted' if form == 'pockets' else ''}"
        yield Entry(label, "M", lengths=[row["pin_circle_diameter"] * slant + outward * pin])
    if teeth % 2 and form in ("cut", "integral"):
        yield Entry("From a tip to the opposite root", "", lengths=[(tip + root) / 2])


def _quarter(gap: float) -> float:
    """Return the default tolerance for a surface that has this gap to its mate. No standard gives one."""
    return max(float(np.floor(250 * gap + 1e-6)) / 1000, _FINEST)


def blank_tolerances(design: TrochoidDesign, width: float, material: Material | None) -> BlankTolerances | None:
    """Return the default tolerances of a part. A printed one has none."""
    if material and material.is_printed:
        return None
    profile, across = _quarter(float(design.least_gap)), outer_fit(11, width)
    if design.conditions.use == "pump":
        across = Limits(0.0, -_quarter(float(design.axial_clearance)))
    seat = 9 if material and material.is_plastic else 7
    return BlankTolerances(seat, None, across, profile, position=2 * (float(design.pin_tolerance) or profile))


def _add_pins(sheet: Datasheet, design: TrochoidDesign, tolerances: BlankTolerances | None) -> None:
    """Enter the pins of a mate, or their seats, with the tolerances of their size and position."""
    shape, given = design.nominal, 2 * float(design.pin_tolerance)
    count, size, circle = int(shape.pins), float(2 * shape.pin_radius), float(2 * shape.circle_radius)
    zone = given or (tolerances.position if tolerances else 0.0)
    sheet.circles.append(circle)
    sheet.sizes["Pin circle"] = Size.diameter(circle)._replace(role="exact" if zone else "plain")
    name, fit = "seats" if design.carrier == "pockets" else "pins", None
    if design.carrier != "integral":
        sheet.notes.append(Phrase(f"{count} pins Ø{{}}, evenly spaced, are separate parts.", [size]))
        size += float(design.seat_clearance)
        fit = tolerances and (inner_fit(tolerances.seat, size) if name == "seats" else outer_fit(6, size))
    elif not given:
        # The profile's tolerance holds such pins.
        return
    if fit:
        sheet.table["Inspection"].append(limits_entry(f"Diameter of the {name}", size, fit))
    sheet.callouts.append(
        Callout(
            "face",
            (circle / 2 * np.exp(2j * np.pi * np.arange(count) / count)).tolist(),
            Phrase(f"{count} {name} Ø{{}}{f' {fit.fit}{DEFAULT}' if fit else ''}", [size]),
            Frame("position", zone, datums_of(sheet), default=not given) if zone else None,
            # The leader ends on the side of the circle that the part has.
            normal=-float(shape.side) if name == "seats" else 0j,
            radius=-size / 2 if name == "seats" else size / 2,
        )
    )


def datasheet(design: TrochoidDesign, name: str, row: Figures, body: Body, material: Material | None) -> Datasheet:
    """Return the datasheet of one wheel. ``name`` is the pair's name, and ``row`` holds the pair's figures."""
    k, other = (2, 1) if body.ring else (1, 2)
    own, width = body.wheel == design.wheel_name, float(row[f"face_width_{k}"])
    curve, form = "epicycloid" if design.nominal.side > 0 else "hypocycloid", "wheel" if k == 1 else "ring"
    mate = {"none": "loose pins", "integral": f"{form} with integral pins", "pockets": f"{form} with seats for pins"}
    kind = f"{curve} {form}" if own else f"envelope {form}" if design.envelope else mate[design.carrier]
    sheet = Datasheet(name, kind, mates={"Mate": f"wheel_{other}"}, defaults_from="gearwright's own choice")
    sheet.table["Generating data"] = list(_generating(design, row, k, own=own))
    sheet.table["Inspection"] = list(_inspection(design, row, k, own=own))
    sheet.table["Mate"] = [
        Entry(f"Teeth of wheel_{other}", "z", f"{row[f'teeth_{other}']:g}"),
        Entry("Backlash", "j", lengths=[row["backlash"]]),
    ]
    carrier = "" if own or design.envelope else design.carrier
    tip, root = (float(row[f"{stem}_diameter_{k}"]) / 2 for stem in ("tip", "root"))
    if carrier == "pockets":
        # What stands out is the land between the seats, and what lies deepest is their bottom.
        seat = float(design.nominal.side * design.seat_clearance) / 2
        tip, root = root, float(row["pin_circle_diameter"]) - tip + seat
    elif carrier == "none":
        root = float(row["pin_circle_diameter"]) - tip
    sheet.teeth = Teeth(tip, root)
    tolerances = blank_tolerances(design, width, material)
    if tolerances and carrier == "pockets":
        # The lands carry no load, and need only stay clear of the wheel.
        tolerances = tolerances._replace(tips=(inner_fit if body.ring else outer_fit)(9, 2 * tip))
    if tolerances and body.ring and design.conditions.use == "reducer":
        # A disc that stood proud of its ring would be clamped by the covers.
        tolerances = tolerances._replace(width=inner_fit(11, width))
    if tolerances and design.conditions.use == "motor":
        # The covers are bolted to the stator, so the rotor and the rollers must be a little narrower.
        tolerances = tolerances._replace(width=Limits(0.005, 0.0) if body.ring else Limits(-0.01, -0.015))
        sheet.notes.append("The rotor and the rollers are of one width, and run between covers bolted to the stator.")
    add_wheel(sheet, body, width, tolerances, {"none": "", "pockets": _LANDS}.get(carrier, "Tip diameter"))
    if carrier:
        _add_pins(sheet, design, tolerances)
    if tolerances and carrier in ("", "integral"):
        count = int(row[f"teeth_{k}"])
        tips = tip * np.exp(2j * np.pi * np.arange(count) / count)
        frame = Frame("profile", _quarter(float(design.least_gap)), datums_of(sheet))
        sheet.callouts.append(Callout("face", tips.tolist(), "all round", frame, normal=-1 if body.ring else 1))
    if design.conditions.use == "pump":
        clearance = float(design.axial_clearance)
        sheet.notes.append(Phrase("The width is {} less than that of the housing's pocket.", [clearance]))
    if material:
        add_heat_treatment(sheet, material)
    return sheet
