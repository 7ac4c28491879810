"""The data table and the sizes on an involute wheel's drawing."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.gears.involute.inspection import chord_at_mid_flank, inspection_sizes
from gearwright.gears.involute.mesh import LOOSE, MIDDLE, TIGHT, InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.profile import RingProfile
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.model.analysis import Figures
from gearwright.model.sheets import Datasheet, Entry
from gearwright.numerics.arrays import Real
from gearwright.standards import iso1328

__all__ = ["datasheet"]

_DEVIATIONS = {
    "Pitch: single, cumulative": ("fpT", "FpT"),
    "Profile: slope ±, form, total": ("fHαT", "ffαT", "FαT"),
    "Helix: slope ±, form, total": ("fHβT", "ffβT", "FβT"),
    "Runout": ("FrT",),
}
# ISO 1328-1 covers only these tooth counts and helix angles.
_TEETH, _STEEPEST = (5, 1000), 45


def _diameter(radius: Real) -> float:
    return float(2 * np.abs(radius))


def _teeth(mesh: InvoluteMesh, wheel: InvoluteWheel, side: Side) -> Iterator[Entry]:
    rack = wheel.rack
    if rack.diametral_pitch is not None:
        yield Entry("Diametral pitch, normal", "P", f"{rack.diametral_pitch:g}")
    yield Entry("Module, normal", "mn", f"{rack.module:.6g}")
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
        label = "Helix angle, of the lower half" if mesh.halves > 1 else "Helix angle"
        yield Entry(label, "β", f"{np.degrees(rack.helix):.6g}° {'right' if wheel.hand > 0 else 'left'} hand")
    if isinstance(side, RackSide):
        yield Entry("Pitch along the rack", "pt", lengths=[float(np.pi * rack.transverse_module)])
        return
    profile = side.profile
    yield Entry("Profile shift (ISO 21771); as cut", "x; xE", f"{wheel.shift:z.4f}; {side.cut_shift:z.4f}")
    yield Entry("Reference diameter", "d", lengths=[_diameter(profile.radius)])
    yield Entry("Base diameter", "db", lengths=[_diameter(profile.base_radius)])
    yield Entry(
        "Diameter at which the involute begins", "dFf", lengths=[_diameter(profile.radius_at(profile.form_roll))]
    )


def _spans_and_pins(mesh: InvoluteMesh, wheel: InvoluteWheel, sizes: Figures) -> Iterator[Entry]:
    """Yield the sizes that can be measured on the part, at both ends of its fit."""

    def limits(sizes: Figures, stem: str) -> list[float]:
        return [sizes.get(name, np.nan) for name in ([f"{stem}_max", f"{stem}_min"] if wheel.fit else [stem])]

    # A gauge touches two helical flanks at different places along the axis, and both must be on the face.
    width, slant = np.nan_to_num(mesh.width_of(wheel), nan=np.inf) / mesh.halves, np.sin(mesh.rack.base_helix)
    if np.isfinite(span := limits(sizes, "span")).all() and max(span) * slant <= width:
        yield Entry(f"Span over {sizes['span_teeth']:g} teeth", "Wk", lengths=span)
    # Where the given pin misses the flanks, the drawing names one that fits.
    for each in (sizes, inspection_sizes(mesh, replace(wheel, measuring_pin=np.nan))):
        if (
            np.isfinite(over := limits(each, "over_pins")).all()
            and (pin := each["measuring_pin_diameter"]) * slant <= width
        ):
            where, pins = "between" if wheel.is_ring else "over", "balls" if mesh.rack.helix else "pins"
            yield Entry(f"Size {where} two {pins} of Ø{pin:g} mm", "M", lengths=over)
            return


def _thickness(mesh: InvoluteMesh, wheel: InvoluteWheel, sizes: Figures) -> Iterator[Entry]:
    if fit := wheel.fit:
        label = f"Thickness allowances, DIN 3967 {fit.name}" if fit.name else "Thickness allowances"
        yield Entry(label, "Asn", lengths=[float(fit.upper), float(fit.lower)])
    ends = [
        each.side(wheel.name) for each in ([mesh.at_limits(end, MIDDLE) for end in (TIGHT, LOOSE)] if fit else [mesh])
    ]
    yield Entry("Tooth thickness, normal", "sn", lengths=[float(mesh.rack.thickness(end.cut_shift)) for end in ends])
    yield from (measurable := list(_spans_and_pins(mesh, wheel, sizes)))
    if not measurable:
        chords, depths = zip(*(chord_at_mid_flank(end, mesh.side(wheel.name)) for end in ends), strict=True)
        yield Entry("Chordal thickness, normal", "sc", lengths=[float(chord) for chord in chords])
        yield Entry("at this depth below the tip", "hc", lengths=[float(np.mean(depths))])


def _tolerances(mesh: InvoluteMesh, wheel: InvoluteWheel, duty: Duty) -> Iterator[Entry]:
    rack, teeth = mesh.rack, float(np.abs(wheel.teeth))
    sizes = float(rack.module), float(rack.transverse_module * teeth), float(mesh.width_of(wheel) / mesh.halves)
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
            yield Entry(label, " ".join(symbols), " / ".join(f"{found[symbol]:g}" for symbol in symbols) + " µm")


def _mate(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Iterator[Entry]:
    (mate,) = (each for each in mesh.wheels if each is not wheel)
    yield Entry(f"Teeth of {mate.name}", "z", f"{np.abs(mate.teeth):g}")
    label = "Axis to datum line" if mesh.kind == "rack" else "Centre distance"
    distance, allowance = float(np.abs(mesh.center_distance)), float(mesh.center_allowance)
    distances = [distance + allowance, distance - allowance] if allowance else [distance]
    yield Entry(f"{label}, {mesh.center_fit}" if isinstance(mesh.center_fit, str) else label, "a", lengths=distances)
    ends = [mesh.at_limits(end, end) for end in (LOOSE, TIGHT)] if mesh.has_fits else [mesh]
    yield Entry("Backlash, transverse", "jt", lengths=[float(end.backlash) for end in ends])


def _notes(wheel: InvoluteWheel) -> Iterator[str]:
    if wheel.fit:
        yield "The outline is the middle of the thickness band."
    else:
        yield "This wheel has no tooth_fit, so its tooth thickness has no limits."
    if wheel.rack.helix:
        yield "The view and the detail show the transverse section."
    if wheel.material or "roughness" not in wheel.assumed:
        yield f"Flanks Rz {wheel.roughness:g} µm or smoother."


def datasheet(entry: str, mesh: InvoluteMesh, wheel: InvoluteWheel, duty: Duty) -> Datasheet:
    """Return what the drawing says of one wheel of a mesh. ``entry`` is the name for its title block."""
    side, rack, sizes = mesh.side(wheel.name), wheel.rack, inspection_sizes(mesh, wheel)
    table = {
        "Teeth": list(_teeth(mesh, wheel, side)),
        "Inspection": [*_thickness(mesh, wheel, sizes), *_tolerances(mesh, wheel, duty)],
    }
    if not mesh.alone:
        table["Mate"] = list(_mate(mesh, wheel))
    form = "spur" if not rack.helix else "herringbone" if mesh.halves > 1 else "helical"
    sheet = Datasheet(entry, f"{form} gear", {}, table, list(_notes(wheel)), inches=rack.diametral_pitch is not None)
    if isinstance(side, RackSide):
        root, tip = rack.module * (side.cut_shift - rack.dedendum), rack.module * rack.addendum
        sheet.sizes = {"tip": float(side.outline_tip), "root": float(root), "reference": 0.0}
        sheet.kind, sheet.rack_pitch = f"{form} rack", float(np.pi * rack.transverse_module)
    else:
        radii, tip = (
            {"tip": side.outline_tip, "root": side.profile.root_radius, "reference": side.profile.radius},
            side.tip_radius,
        )
        sheet.sizes = {name: _diameter(radius) for name, radius in radii.items()}
        sheet.kind = f"internal {sheet.kind}" if wheel.is_ring else sheet.kind
    # The normal chord of helical teeth does not show in the section that is drawn.
    if not rack.helix and np.isfinite(chord := sizes["chordal_thickness"]):
        sheet.chord = float(chord), float(sizes["chordal_height"] + side.outline_tip - tip)
    sheet.material = wheel.material.on_drawing if wheel.material else ""
    wheel.body.add_to_drawing(sheet)
    return sheet
