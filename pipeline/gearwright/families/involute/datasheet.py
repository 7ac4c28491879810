"""The data table of an involute wheel's drawing."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.involute.cuts import RingCut
from gearwright.families.involute.inspection import chord_at_mid_flank, inspection_sizes
from gearwright.families.involute.key_rules import tooth_fits
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.rating.declaration import ASSUMED
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.families.shared.load import part_widths
from gearwright.model.analysis import Figures
from gearwright.model.keys import both
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet, Entry
from gearwright.standards import iso1328

__all__ = ["datasheet"]

_DEVIATIONS = {
    "Pitch: single, cumulative": ("fpT", "FpT"),
    "Profile: slope ±, form, total": ("fHαT", "ffαT", "FαT"),
    "Helix: slope ±, form, total": ("fHβT", "ffβT", "FβT"),
    "Runout": ("FrT",),
}
# Beside the sizes, ISO 1328-1 is for these counts and helix angles.
_TEETH, _STEEPEST = (5, 1000), 45


def _teeth(mesh: Mesh, keys: Keys, row: Figures, k: int) -> Iterator[Entry]:
    design, rack = mesh.design, mesh.design.racks[k - 1]
    if keys.get("diametral_pitch") is not None:
        yield Entry("Diametral pitch, normal", "P", f"{keys['diametral_pitch']:g}")
    yield Entry("Module, normal", "mn", f"{rack.module:.6g}")
    yield Entry("Number of teeth", "z", f"{abs(design.teeth[k - 1]):g}")
    yield Entry("Pressure angle, normal", "αn", f"{np.degrees(rack.angle):.6g}°")
    wheel = mesh.wheels[k - 1]
    ring = wheel.cut if isinstance(wheel, Wheel) and isinstance(wheel.cut, RingCut) else None
    # A ring's gap may be too narrow for the basic rack's radius.
    radius = ring.rounding / rack.module if ring else rack.root_radius
    yield Entry(
        "Basic rack: addendum / dedendum / radius", "", f"{rack.addendum:.4g} / {rack.dedendum:.4g} / {radius:.3g}"
    )
    if ring:
        yield Entry("Root fillet: a circular arc, transverse", "ρf", lengths=[float(ring.rounding)])
    full = mesh.full_tip_radius(k - 1) if isinstance(wheel, Wheel) else rack.addendum * rack.module
    if abs(change := float(wheel.outline_tip - full)) >= 5e-4:
        yield Entry("Addendum altered by", "k·mn", lengths=[change])
    if rack.helix:
        right = (keys["helix_angle"] > 0) == (k == 1 or design.mate == "internal")
        yield Entry(
            "Helix angle" + ", of the lower half" * (design.halves > 1),
            "β",
            f"{np.degrees(rack.helix):.6g}° {'right' if right else 'left'} hand",
        )
    if k in mesh.round_wheels:
        yield Entry(
            "Profile shift (ISO 21771); as cut",
            "x; xE",
            f"{mesh.shift[k - 1]:z.4f}; {mesh.wheels[k - 1].cut_shift:z.4f}",
        )
        yield Entry("Reference diameter", "d", lengths=[row[f"reference_diameter_{k}"]])
        yield Entry("Base diameter", "db", lengths=[row[f"base_diameter_{k}"]])
        cut = mesh.round_wheels[k].cut
        yield Entry(
            "Diameter at which the involute begins", "dFf", lengths=[float(2 * np.abs(cut.radius_at(cut.form_roll)))]
        )
    else:
        yield Entry("Pitch along the rack", "pt", lengths=[float(np.pi * rack.transverse_module)])


def _spans_and_pins(mesh: Mesh, keys: Keys, row: Figures, k: int) -> Iterator[Entry]:
    """Those that can be measured on the part, at both ends of its fit."""
    rack, fit = mesh.design.rack, tooth_fits(keys)[k - 1]

    def limits(sizes: Figures, stem: str) -> list[float]:
        names = [f"{stem}_max_{k}", f"{stem}_min_{k}"] if fit else [f"{stem}_{k}"]
        return [sizes.get(name, np.nan) for name in names]

    width = (part_widths(keys)[k - 1] or np.inf) / mesh.design.halves
    if max(span := limits(row, "span")) * np.sin(rack.base_helix) <= width and np.isfinite(span).all():
        yield Entry(f"Span over {row[f'span_teeth_{k}']:g} teeth", "Wk", lengths=span)
    # Where the given pin misses the flanks, the drawing names one that fits.
    for sizes in (row, inspection_sizes(mesh, {**keys, "measuring_pin_diameter": None})):
        # A ball touches the two flanks of a helical gap at different places along the axis.
        seated = sizes.get(f"measuring_pin_diameter_{k}", np.nan) * np.sin(rack.base_helix) <= width
        if seated and np.isfinite(over_pins := limits(sizes, "over_pins")).all():
            where = "between" if k == 2 and mesh.design.mate == "internal" else "over"
            pins = f"{'balls' if rack.helix else 'pins'} of Ø{sizes[f'measuring_pin_diameter_{k}']:g} mm"
            yield Entry(f"Size {where} two {pins}", "M", lengths=over_pins)
            return


def _thickness(mesh: Mesh, keys: Keys, row: Figures, k: int) -> Iterator[Entry]:
    fit, rack = tooth_fits(keys)[k - 1], mesh.design.rack
    if fit and mesh.design.fit:
        allowances = [float(end) for end in mesh.design.fit.allowances[k - 1]]
        yield Entry(
            "Thickness allowances" + (f", DIN 3967 {fit}" if isinstance(fit, str) else ""), "Asn", lengths=allowances
        )
    ends = [each.wheels[k - 1] for each in ([mesh.at_limits(end, 0) for end in (-1, 1)] if fit else [mesh])]
    yield Entry("Tooth thickness, normal", "sn", lengths=[float(rack.thickness(end.cut_shift)) for end in ends])
    yield from (measurable := list(_spans_and_pins(mesh, keys, row, k)))
    if not measurable:
        chords, depths = zip(*(chord_at_mid_flank(end, mesh.wheels[k - 1]) for end in ends), strict=True)
        yield Entry("Chordal thickness, normal", "sc", lengths=[float(chord) for chord in chords])
        yield Entry("at this depth below the tip", "hc", lengths=[float(np.mean(depths))])


def _tolerances(mesh: Mesh, keys: Keys, row: Figures, k: int) -> Iterator[Entry]:
    rack, grade = mesh.design.rack, keys.get("accuracy_grade", ASSUMED["accuracy_grade"])
    module, diameter = float(rack.module), row.get(f"reference_diameter_{k}", np.nan)
    width = float(mesh.design.load.face_width if np.isnan(own := mesh.design.load.widths[k - 1]) else own)
    width /= mesh.design.halves
    sizes = zip((module, diameter, width, row[f"teeth_{k}"]), (*iso1328.SCOPES[2013], _TEETH), strict=True)
    if (
        k not in mesh.round_wheels
        or np.degrees(rack.helix) > _STEEPEST
        or any(size < low or size > high for size, (low, high) in sizes)
    ):
        yield Entry("Flank tolerances", "", "outside ISO 1328-1")
        return
    yield Entry("Class, ISO 1328-1:2013", "A", f"{grade}" + " (assumed)" * ("accuracy_grade" not in keys))
    found = iso1328.drawing_tolerances(grade, module, diameter, width)
    for label, symbols in _DEVIATIONS.items():
        if np.isfinite(found[symbols[0]]):
            yield Entry(label, " ".join(symbols), " / ".join(f"{found[symbol]:g}" for symbol in symbols) + " µm")


def _mate(mesh: Mesh, row: Figures, k: int, name: str) -> list[Entry]:
    """For wheel k's drawing, of its mate with this name."""
    fit = mesh.design.fit
    allowance = float(fit.center_allowance(mesh.center_distance)) if fit else 0.0
    distances = [row["center_distance"] + sense * allowance for sense in ((1, -1) if allowance else (0,))]
    field = f", {fit.centers}" if fit and isinstance(fit.centers, str) else ""
    return [
        Entry(f"Teeth of {name}", "z", f"{row[f'teeth_{3 - k}']:g}"),
        Entry(
            ("Axis to datum line" if mesh.design.mate == "rack" else "Centre distance") + field, "a", lengths=distances
        ),
        Entry(
            "Backlash, transverse",
            "jt",
            lengths=[row["backlash_max"], row["backlash_min"]] if fit else [row["backlash"]],
        ),
    ]


def datasheet(mesh: Mesh, keys: Keys, row: Figures, k: int) -> Datasheet:
    """Of wheel 1 or 2, from the pair's figures."""
    design, wheel, rack = mesh.design, mesh.wheels[k - 1], mesh.design.racks[k - 1]
    table = {
        "Teeth": list(_teeth(mesh, keys, row, k)),
        "Inspection": [*_thickness(mesh, keys, row, k), *_tolerances(mesh, keys, row, k)],
    }
    if not design.alone:
        table["Mate"] = _mate(mesh, row, k, design.names[2 - k] if design.names else f"wheel_{3 - k}")
    form = "spur" if not rack.helix else "herringbone" if design.halves > 1 else "helical"
    sheet = Datasheet(keys["name"], f"{form} gear", {}, table, inches=keys.get("diametral_pitch") is not None)
    if isinstance(wheel, Rack):
        heights = wheel.outline_tip, rack.module * (wheel.cut_shift - rack.dedendum), 0.0
        sheet.sizes = dict(zip(("tip", "root", "reference"), map(float, heights), strict=True))
        sheet.kind, sheet.rack_pitch = f"{form} rack", float(np.pi * rack.transverse_module)
    else:
        sheet.sizes = {name: float(row[f"{name}_diameter_{k}"]) for name in ("tip", "root", "reference")}
        sheet.sizes["tip"] = float(2 * np.abs(wheel.outline_tip))
        sheet.kind = f"internal {sheet.kind}" if wheel.cut.teeth < 0 else sheet.kind
    # The normal chord of helical teeth does not show in the section that is drawn.
    if not rack.helix and np.isfinite(chord := row[f"chordal_thickness_{k}"]):
        tip = wheel.tip_radius if isinstance(wheel, Wheel) else rack.module * rack.addendum
        sheet.chord = float(chord), float(row[f"chordal_height_{k}"] + wheel.outline_tip - tip)
    fitted = tooth_fits(keys)[k - 1]
    sheet.notes.append(
        "The outline is the middle of the thickness band."
        if fitted
        else "This wheel has no tooth_fit, so its tooth thickness has no limits."
    )
    sheet.notes += ["The view and the detail show the transverse section."] * bool(rack.helix)
    if (roughness := both(keys.get("roughness"))[k - 1]) or keys.get("material") is not None:
        sheet.notes.append(f"Flanks Rz {roughness or ASSUMED['roughness']:g} µm or smoother.")
    return sheet
