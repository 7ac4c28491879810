"""The data table and the sizes on an involute wheel's drawing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.blank import BlankTolerances, add_rack, add_wheel, inner_fit, outer_fit
from gearwright.gears.heat_treatment import add_heat_treatment
from gearwright.gears.involute.inspection import chord_at_mid_flank, inspection_sizes, over_wires, pin_over_rack
from gearwright.gears.involute.mesh import LOOSE, MIDDLE, TIGHT, InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.outline import rack_back
from gearwright.gears.involute.profile import RingProfile
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.model.analysis import Figures
from gearwright.model.sheets import DEFAULT, Datasheet, Entry, Phrase, Size, Teeth
from gearwright.numerics.arrays import Real
from gearwright.standards import iso286, iso1328

__all__ = ["datasheet"]

_DEVIATIONS = {
    "Pitch: single, cumulative": ("fpT", "FpT"),
    "Profile: slope ±, form, total": ("fHαT", "ffαT", "FαT"),
    "Helix: slope ±, form, total": ("fHβT", "ffβT", "FβT"),
    "Runout": ("FrT",),
}
# ISO 1328-1 covers only these tooth counts and helix angles.
_TEETH, _STEEPEST = (5, 1000), 45
_INCH = 25.4
# The usual wires of a US shop are these sizes over the diametral pitch, in inches. The first that fits is taken.
_EXTERNAL_WIRES, _RING_WIRES = (1.728, 1.92, 1.68), (1.44, 1.68)


def _diameter(radius: Real) -> float:
    return float(2 * np.abs(radius))


def _teeth(mesh: InvoluteMesh, wheel: InvoluteWheel, side: Side) -> Iterator[Entry]:
    rack = wheel.rack
    if rack.diametral_pitch is not None:
        yield Entry("Diametral pitch, normal", "P", f"{rack.diametral_pitch:g}")
    else:
        yield Entry("Diametral pitch, normal", "P", f"{_INCH / rack.module:.6g}", only="inch")
    yield Entry("Module, normal", "mn", f"{rack.module:.6g} mm")
    yield Entry("Number of teeth", "z", f"{np.abs(wheel.teeth):g}")
    yield Entry("Pressure angle, normal", "αn", f"{np.degrees(rack.angle):.6g}°")
    ring = side.profile if isinstance(side, RoundSide) and isinstance(side.profile, RingProfile) else None
    # A ring's gap may be too narrow for the basic rack's radius.
    radius = ring.rounding / rack.module if ring else rack.root_radius
    yield Entry(
        "Basic rack: addendum / dedendum / radius", "", f"{rack.addendum:.4g} / {rack.dedendum:.4g} / {radius:.3g}"
    )
    if ring:
        yield Entry("Root fillet: a circular arc, transverse", "ρf", lengths=[float(ring.rounding)])
    full = rack.addendum * rack.module if wheel.is_rack else wheel.full_tip_radius
    if abs(change := float(side.outline_tip - full)) >= 5e-4:
        yield Entry("Addendum altered by", "k·mn", lengths=[change])
    if rack.helix:
        label = "Helix angle, of the half at face B" if mesh.halves > 1 else "Helix angle"
        yield Entry(label, "β", f"{np.degrees(rack.helix):.6g}° {'right' if wheel.hand > 0 else 'left'} hand")
    if isinstance(side, RackSide):
        yield Entry("Pitch along the rack", "pt", lengths=[pitch := float(np.pi * rack.transverse_module)])
        if (count := int(wheel.teeth) - 1) > 1:
            yield Entry(f"Over {count} pitches", "", lengths=[count * pitch])
        return
    profile = side.profile
    yield Entry("Profile shift (ISO 21771); as cut", "x; xE", f"{wheel.shift:z.4f}; {side.cut_shift:z.4f}")
    yield Entry("Reference diameter", "d", lengths=[_diameter(profile.radius)])
    if rack.helix:
        yield Entry("Lead", "pz", lengths=[float(np.pi * _diameter(profile.radius) / np.tan(rack.helix))])
    yield Entry("Base diameter", "db", lengths=[_diameter(profile.base_radius)])
    yield Entry(
        "Diameter at which the involute begins", "dFf", lengths=[_diameter(profile.radius_at(profile.form_roll))]
    )


def _span(mesh: InvoluteMesh, wheel: InvoluteWheel, sizes: Figures) -> Iterator[Entry]:
    span = [sizes.get(name, np.nan) for name in (["span_max", "span_min"] if wheel.fit else ["span"])]
    # The anvils touch two helical flanks at different places along the axis, and both must be on the face.
    too_wide = max(span) * np.sin(mesh.rack.base_helix) > mesh.width_of(wheel) / mesh.halves
    if np.isfinite(span).all() and not too_wide:
        yield Entry(f"Span over {sizes['span_teeth']:g} teeth", "Wk", lengths=span)


def _ends(mesh: InvoluteMesh, wheel: InvoluteWheel) -> list[Side]:
    """Return a wheel's side at both ends of its band of thickness, or as it is if it has none."""
    meshes = [mesh.at_limits(end, MIDDLE) for end in (TIGHT, LOOSE)] if wheel.fit else [mesh]
    return [each.side(wheel.name) for each in meshes]


def _rack_pin(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Iterator[Entry]:
    """Yield the height over a pin from a rack's back, which is what sets its backlash."""
    side, module = mesh.side(wheel.name), float(wheel.rack.module)
    assert isinstance(side, RackSide)
    ends = [end for end in _ends(mesh, wheel) if isinstance(end, RackSide)]
    wire = round(_EXTERNAL_WIRES[0] * module / _INCH, 4) * _INCH
    for units, pin in (("mm", float(f"{1.8 * module:.2g}")), ("inch", wire)):
        if np.isfinite(heights := [pin_over_rack(end, pin) - float(rack_back(side, wheel)) for end in ends]).all():
            label = Phrase("From the back, over a pin of Ø{}", [pin])
            yield Entry(label, "M", lengths=heights, only="mm" if units == "mm" else "inch")


def _pins(mesh: InvoluteMesh, wheel: InvoluteWheel, sizes: Figures) -> Iterator[Entry]:
    """Yield the size over pins for a metric drawing, and over wires for one in inches, where any fit."""
    if wheel.is_rack:
        yield from _rack_pin(mesh, wheel)
        return
    # Where the given pin misses the flanks, the drawing names one that fits.
    given = float(wheel.measuring_pin)
    sizes = sizes if np.isnan(given) else inspection_sizes(mesh, replace(wheel, measuring_pin=np.nan))
    chosen, module = float(sizes["measuring_pin_diameter"]), float(wheel.rack.module)
    usual = [size * module for size in (_RING_WIRES if wheel.is_ring else _EXTERNAL_WIRES)]
    thicker = [] if wheel.is_ring else [float(f"{size * module:.2g}") for size in (1.8, 1.9, 2.0, 2.2)]
    # The size is for the wire as its diameter is written.
    wires = [round(wire / _INCH, 4) * _INCH for wire in (given, *usual, chosen)]
    where = "between" if wheel.is_ring else "over"
    for units, gauges, word in (("mm", [given, chosen, *thicker], "pins"), ("inch", wires, "wires")):
        for gauge in gauges:
            # The usual wire for a ring is so thin that it mostly lies below the tips.
            may_sink = units == "inch" and wheel.is_ring and gauge == wires[1]
            if lengths := over_wires(mesh, wheel, gauge, may_sink=may_sink):
                label = Phrase(f"Size {where} two {'balls' if mesh.rack.helix else word} of Ø{{}}", [gauge])
                yield Entry(label, "M", lengths=lengths, only="mm" if units == "mm" else "inch")
                if np.isfinite(given) and gauge != gauges[0]:
                    yield Entry("The pin that was given", "", "does not fit", only="mm" if units == "mm" else "inch")
                if may_sink and not over_wires(mesh, wheel, gauge):
                    yield Entry("They lie below the tips", "", "anvils must enter the gaps", only="inch")
                break


def _thickness(mesh: InvoluteMesh, wheel: InvoluteWheel, sizes: Figures) -> Iterator[Entry]:
    if fit := wheel.fit:
        label = f"Thickness allowances, DIN 3967 {fit.name}" if fit.name else "Thickness allowances"
        yield Entry(label, "Asn", lengths=[float(fit.upper), float(fit.lower)])
    ends = _ends(mesh, wheel)
    yield Entry("Tooth thickness, normal", "sn", lengths=[float(mesh.rack.thickness(end.cut_shift)) for end in ends])
    yield from (measurable := [*_span(mesh, wheel, sizes), *_pins(mesh, wheel, sizes)])
    served = {entry.only for entry in measurable}
    # A rack without limits is commonly checked with a tooth caliper.
    if wheel.is_rack and not fit:
        served = set()
    if "" not in served and len(served) < 2:
        chords, depths = zip(*(chord_at_mid_flank(end, mesh.side(wheel.name)) for end in ends), strict=True)
        chord = Entry("Chordal thickness, normal", "sc", lengths=[float(chord) for chord in chords])
        depth = Entry("at this depth below the nominal tip", "hc", lengths=[float(np.mean(depths))])
        for entry in (chord, depth):
            yield entry._replace(only="inch" if "mm" in served else "mm" if served else "")


def _class_sizes(mesh: InvoluteMesh, wheel: InvoluteWheel) -> tuple[float, float, float]:
    """Return the module, the reference diameter and the width on which the tolerances of a class depend."""
    diameter = mesh.rack.transverse_module * np.abs(wheel.teeth)
    return float(mesh.rack.module), float(diameter), float(mesh.width_of(wheel) / mesh.halves)


def _tolerances(mesh: InvoluteMesh, wheel: InvoluteWheel, duty: Duty) -> Iterator[Entry]:
    rack, teeth = mesh.rack, float(np.abs(wheel.teeth))
    if wheel.material and wheel.material.is_printed and "accuracy_grade" in duty.assumed:
        return
    sizes = _class_sizes(mesh, wheel)
    scope = zip((*sizes, teeth), (*iso1328.SCOPES[2013], _TEETH), strict=True)
    if (
        wheel.is_rack
        or np.degrees(rack.helix) > _STEEPEST
        or any(size < low or size > high for size, (low, high) in scope)
    ):
        yield Entry("Flank tolerances", "", "outside ISO 1328-1")
        return
    grade = int(duty.accuracy_grade)
    yield Entry("Class, ISO 1328-1:2013", "A", f"{grade} (assumed)" if "accuracy_grade" in duty.assumed else f"{grade}")
    found = iso1328.drawing_tolerances(grade, *sizes)
    for label, symbols in _DEVIATIONS.items():
        if np.isfinite(found[symbols[0]]):
            yield Entry(label, " ".join(symbols), lengths=[found[each] / 1000 for each in symbols], fine=True)


def _roughness(wheel: InvoluteWheel) -> Iterator[Entry]:
    """Yield the flanks' roughness if it is given, or if the rating rests on the one that is assumed."""
    assumed = "roughness" in wheel.assumed
    if not assumed or (wheel.material and wheel.material.has_life_curves):
        label, mark = "Roughness of the flanks, at most", DEFAULT * assumed
        yield Entry(label, "Rz", f"{wheel.roughness:g} µm{mark}", only="mm")
        yield Entry(label, "Rz", f"{1000 * wheel.roughness / _INCH:.0f} µin{mark}", only="inch")


def _mate(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Iterator[Entry]:
    (mate,) = (each for each in mesh.wheels if each is not wheel)
    yield Entry(f"Teeth of {mate.name}", "z", f"{np.abs(mate.teeth):g}")
    label = "Axis to datum line" if mesh.kind == "rack" else "Centre distance"
    distance, allowance = float(np.abs(mesh.center_distance)), float(mesh.center_allowance)
    distances = [distance + allowance, distance - allowance] if allowance else [distance]
    yield Entry(f"{label}, {mesh.center_fit}" if isinstance(mesh.center_fit, str) else label, "a", lengths=distances)
    ends = [mesh.at_limits(end, end) for end in (LOOSE, TIGHT)] if mesh.has_fits else [mesh]
    yield Entry("Backlash, transverse", "jt", lengths=[float(end.backlash) for end in ends])
    tight = mesh.at_limits(TIGHT, TIGHT)
    if isinstance(side := tight.side(wheel.name), RoundSide):
        roll = side.pitch_roll - np.minimum(tight.mate_of(side).tip_path, side.usable_path)
        yield Entry("Usable root diameter: contact begins", "dNf", lengths=[_diameter(side.profile.radius_at(roll))])


def _notes(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Iterator[str]:
    if wheel.fit:
        yield "The outline is the middle of the thickness band."
    else:
        yield "This wheel has no tooth_fit, so its tooth thickness has no limits."
    if wheel.existing:
        yield "This wheel exists already, and is drawn for information."
    side, hub = mesh.side(wheel.name), wheel.body.hub
    if hub and isinstance(side, RoundSide) and hub.diameter > 2 * side.profile.root_radius:
        yield "The hub stands above the roots, so no hob or mill can run out. The teeth are drawn through it."
    if wheel.is_rack:
        yield "The rack's pitch and straightness have no tolerance here: agree on them."
    if wheel.rack.helix:
        face = "" if np.isnan(mesh.face_width) else " at face B"
        yield f"The view and the detail show the transverse section{face}."


def _blank_tolerances(mesh: InvoluteMesh, wheel: InvoluteWheel, grade: int, teeth: Teeth) -> BlankTolerances:
    """Return the usual tolerances of a blank for this class. docs/drawings.md says where each is from."""
    module, diameter, width = _class_sizes(mesh, wheel)
    found, body = iso1328.drawing_tolerances(grade, module, diameter, width), wheel.body
    seat = 9 if wheel.material and wheel.material.is_plastic else 6 if grade <= 6 else 7 if grade <= 8 else 8
    side = mesh.side(wheel.name)
    size = teeth.tip - float(rack_back(side, wheel)) if isinstance(side, RackSide) else 2 * teeth.tip
    # IT11 would take too much of a fine tooth's height.
    coarsest = 11 if wheel.is_rack or body.bore.diameter or body.rim else 8
    grades = range(coarsest, 7, -1) if size <= iso286.SIZES[-1] else ()
    tips = next((each for each in grades if iso286.tolerance(each, size) <= module / 10), 7)
    face = 0.2 * max(2 * teeth.root, float(body.rim)) / width * found["FβT"]
    return BlankTolerances(
        seat,
        (inner_fit if wheel.is_ring else outer_fit)(tips, size),
        outer_fit(11, float(mesh.width_of(wheel))),
        face_runout=round(max(face, min(found["FβT"], 5), 1) / 1000, 3),
        tip_runout=round(max(0.3 * found["FpT"], 1) / 1000, 3),
    )


def _enlarged(side: Side, wheel: InvoluteWheel, sizes: Figures) -> Teeth:
    rack = wheel.rack
    if isinstance(side, RackSide):
        root, full = rack.module * (side.cut_shift - rack.dedendum), rack.module * rack.addendum
        teeth = Teeth(float(side.outline_tip), float(root), float(np.pi * rack.transverse_module))
    else:
        teeth, full = Teeth(_diameter(side.outline_tip) / 2, _diameter(side.profile.root_radius) / 2), side.tip_radius
    # The normal chord of helical teeth does not show in the section that is drawn.
    if rack.helix or np.isnan(chord := sizes["chordal_thickness"]):
        return teeth
    return teeth._replace(chord=(float(chord), float(sizes["chordal_height"] + side.outline_tip - full)))


def datasheet(entry: str, mesh: InvoluteMesh, wheel: InvoluteWheel, duty: Duty) -> Datasheet:
    """Return what the drawing says of one wheel of a mesh. ``entry`` is the name for its title block."""
    side, rack, sizes = mesh.side(wheel.name), wheel.rack, inspection_sizes(mesh, wheel)
    form = "spur" if not rack.helix else "herringbone" if mesh.halves > 1 else "helical"
    kind = f"{form} rack" if wheel.is_rack else f"internal {form} gear" if wheel.is_ring else f"{form} gear"
    teeth, grade, width = _enlarged(side, wheel, sizes), int(duty.accuracy_grade), float(mesh.width_of(wheel))
    sheet = Datasheet(entry, kind, notes=[*_notes(mesh, wheel)], teeth=teeth, inches=rack.diametral_pitch is not None)
    sheet.table["Teeth"] = list(_teeth(mesh, wheel, side))
    sheet.table["Inspection"] = [*_thickness(mesh, wheel, sizes), *_tolerances(mesh, wheel, duty), *_roughness(wheel)]
    if not mesh.alone:
        sheet.table["Mate"], sheet.mates["Mate"] = list(_mate(mesh, wheel)), mesh.mate_of(side).name
    printed = wheel.material and wheel.material.is_printed
    tolerances = None if printed else _blank_tolerances(mesh, wheel, grade, teeth)
    if isinstance(side, RackSide):
        add_rack(sheet, float(rack_back(side, wheel)), width, tolerances, has_fit=bool(wheel.fit))
    else:
        assumed = "the assumed " if "accuracy_grade" in duty.assumed else ""
        sheet.defaults_from = f"a usual value for {assumed}class {grade}"
        sheet.circles.append(reference := _diameter(side.profile.radius))
        sheet.sizes["Reference diameter"] = Size.diameter(reference)._replace(role="auxiliary")
        add_wheel(sheet, wheel.body, width, tolerances)
    if wheel.material:
        add_heat_treatment(sheet, wheel.material, (float(rack.module), float(side.tip_thickness)))
    return sheet
