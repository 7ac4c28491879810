"""Enters a wheel's blank in its datasheet: the sizes of its body, its datums, and their tolerances."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from gearwright.gears.body import Body, Holes
from gearwright.gears.bore import Bore
from gearwright.gears.finish import thread_diameter
from gearwright.model.sheets import DEFAULT, Callout, Datasheet, Entry, Frame, Limits, Phrase, Size, Words
from gearwright.numerics.arrays import Real
from gearwright.standards import iso286
from gearwright.standards.din6885 import depth_tolerance

__all__ = [
    "BlankTolerances",
    "add_plain",
    "add_rack",
    "add_wheel",
    "datums_of",
    "inner_fit",
    "joint_notes",
    "limits_entry",
    "outer_fit",
]

_GENERAL = "ISO 2768-m"
# The grade of ISO 286 for flats and keyways, which are broached or slotted, and for a rack's datum line.
_FLAT_GRADE = 9


class BlankTolerances(NamedTuple):
    """The defaults for a blank, in mm. A printed part has none."""

    seat: int  # the grade of ISO 286 for a bore or a rim
    tips: Limits | None
    width: Limits | None
    face_runout: float
    tip_runout: float = 0.0
    position: float = 0.0  # the diameter of the zone for the axis of each output hole


def _hole_fit(fit: str, size: float, *, default: bool = True) -> Limits | None:
    return Limits(*iso286.hole_deviations(fit, size), fit, default) if size <= iso286.largest_hole(fit) else None


def inner_fit(grade: int, size: float) -> Limits | None:
    """Return the default fit H of this grade, or None for a size that the table lacks."""
    return _hole_fit(f"H{grade}", size)


def outer_fit(grade: int, size: float) -> Limits | None:
    """Return the default fit h of this grade, or None for a size that the table lacks."""
    return Limits(0.0, -iso286.tolerance(grade, size), f"h{grade}") if size <= iso286.SIZES[-1] else None


def limits_entry(label: str, size: float, limits: Limits) -> Entry:
    return Entry(
        label, limits.fit + (DEFAULT if limits.default else ""), lengths=[size + limits.upper, size + limits.lower]
    )


def datums_of(sheet: Datasheet) -> str:
    """Return the letters of the datums that a sheet has so far."""
    return "".join(sorted(each.datum for each in sheet.sizes.values()) + [each.datum for each in sheet.callouts])


def _axial(start: complex, end: complex) -> Size:
    return Size("section", (start, end), along_x=False)


def _add_bore(sheet: Datasheet, bore: Bore, end: float, tolerances: BlankTolerances | None) -> None:
    """Enter a bore that ends at the height z = ``end``. One that is not round gets a view of its own."""
    size, radius = float(bore.diameter), float(bore.diameter) / 2
    fit = tolerances and inner_fit(_FLAT_GRADE if bore.sides else tolerances.seat, size)
    fit = _hole_fit(bore.fit, size, default=False) if bore.fit else fit
    if bore.sides:
        sign = "hex " if bore.sides == 6 else "square "
        corner = 1j * radius * math.tan(math.pi / bore.sides)
        sheet.sizes["Bore across flats"] = Size("bore", (-radius - corner, radius - corner), True, sign, fit, datum="A")
    elif bore.keyway or bore.flat is not None or math.isnan(end):
        sheet.sizes["Bore"] = Size("bore", (-1j * radius, 1j * radius), False, "Ø", fit, datum="A")
    else:
        sheet.sizes["Bore"] = Size.diameter(size, end)._replace(limits=fit, datum="A")
    top = float(bore.on_x)
    if bore.keyway:
        half = float(bore.keyway[0]) / 2
        deeper = tolerances and Limits(depth_tolerance(size), 0.0, default=not bore.standard)
        sides = tolerances and _hole_fit(f"JS{_FLAT_GRADE}", 2 * half)
        sheet.sizes["Keyway's width"] = Size("bore", (complex(top, -half), complex(top, half)), False, limits=sides)
        sheet.sizes["Bore with keyway"] = Size("bore", (-radius, complex(top, -half)), limits=deeper)
        if bore.standard:
            sheet.notes.append("Keyway sizes from the table of DIN 6885-1.")
    elif bore.flat is not None:
        corner, fit = complex(top, -math.sqrt(radius**2 - top**2)), tolerances and inner_fit(_FLAT_GRADE, radius + top)
        sheet.sizes["Bore across the flat"] = Size("bore", (-radius, corner), limits=fit)


def _add_hub(sheet: Datasheet, body: Body, width: float, outside: float) -> None:
    assert body.hub
    radius, end = float(body.hub.diameter) / 2, width + float(body.hub.length)
    sheet.sizes["Hub's diameter"] = Size.diameter(2 * radius, end)
    sheet.sizes["Hub's length"] = _axial(complex(-outside, width), complex(-radius, end))
    sheet.sizes["Overall length"] = _axial(-outside, complex(-radius, end))._replace(role="auxiliary")
    if body.set_screw:
        mouth = complex(radius, (width + end) / 2)
        sheet.sizes["Set screw from the hub's end"] = _axial(mouth, complex(radius, end))
        sheet.threads.append((mouth.imag, thread := thread_diameter(body.set_screw)))
        sheet.callouts.append(Callout("section", [mouth - 0.5j * thread, mouth + 0.5j * thread], body.set_screw))


def _add_holes(sheet: Datasheet, holes: Holes, level: float, tolerances: BlankTolerances | None) -> None:
    """Enter a circle of holes. With ``tolerances`` they get a fit and a position, and otherwise the general one."""
    circle, size = float(2 * holes.circle_radius), float(2 * holes.radius)
    fit = tolerances and inner_fit(tolerances.seat, size)
    frame = tolerances and Frame("position", tolerances.position, datums_of(sheet))
    sheet.circles.append(circle)
    sheet.sizes[f"Circle of the {holes.name}"] = Size.diameter(circle, level)._replace(
        role="exact" if frame else "plain"
    )
    name = holes.name if holes.count > 1 else holes.name.removesuffix("s")
    words = Phrase(f"{holes.count} {name} Ø{{}}{f' {fit.fit}{DEFAULT}' if fit else ''}", [size])
    sheet.callouts.append(Callout("face", holes.centers().tolist(), words, frame, radius=size / 2))
    if fit:
        sheet.table["Limits"].append(limits_entry(holes.name.capitalize(), size, fit))
    first = f"{np.degrees(holes.phase):.4f}° anticlockwise of" if holes.phase else "in line with"
    spacing = " are evenly spaced; the first" if holes.count > 1 else ""
    where = f"{first} the tooth at the top" if sheet.teeth else "at the top"
    sheet.notes.append(f"The {name}{spacing} is {where}.")


def _finish(sheet: Datasheet, tolerances: BlankTolerances | None) -> None:
    """Write the limits of every size into the table, and name the general tolerance."""
    sheet.table.setdefault("Limits", [])[:0] = [
        limits_entry(name + (f", datum {size.datum}" if size.datum else ""), size.value, size.limits)
        for name, size in sheet.sizes.items()
        if size.limits
    ]
    if tolerances:
        sheet.general_tolerance = _GENERAL
    else:
        sheet.notes.append("The part is printed, so it gets no default tolerances. Ream or file its seats to fit.")


def _add_tips(sheet: Datasheet, body: Body, name: str, width: float, tolerances: BlankTolerances | None) -> None:
    """Enter the tips and the roots. The tips stand in as datum A where there is neither a bore nor a rim."""
    assert sheet.teeth
    teeth = sheet.teeth
    chamfer, fit = float(body.chamfer or 0), tolerances and tolerances.tips
    stand_in = bool(tolerances) and not (body.bore.diameter or body.rim)
    sheet.sizes[name] = Size.diameter(2 * teeth.tip, chamfer)._replace(
        limits=fit, role="plain" if fit else "auxiliary", datum=("A" if stand_in else "")
    )
    sheet.sizes["Root diameter"] = Size.diameter(2 * teeth.root)._replace(role="auxiliary")
    if stand_in:
        sheet.notes.append(f"The {name.lower()} is datum A, as no {'rim_diameter' if body.ring else 'bore'} was given.")
    elif tolerances and tolerances.tip_runout:
        place, frame = complex(teeth.tip, np.nan_to_num(width) / 2), Frame("runout", tolerances.tip_runout, "A")
        sheet.callouts.append(Callout("section", [place], frame=frame, normal=-1 if body.ring else 1))
        sheet.notes.append("The runout of the tips matters only where the wheel is set up or measured from them.")


def add_wheel(
    sheet: Datasheet, body: Body, width: float, tolerances: BlankTolerances | None, tips: str = "Tip diameter"
) -> None:
    """Enter the blank of a round wheel, whose ``teeth`` the sheet has. The width is NaN if none was given.

    Datum A is the bore or the rim, and datum B is the face at z = 0, which has no hub.
    ``tips`` names the diameter of the teeth's tips. It is empty for loose pins, which have no blank but their length.
    """
    assert sheet.teeth
    teeth, rim, sheet.table["Limits"] = sheet.teeth, float(body.rim), []
    outside = rim / 2 or max(teeth.tip - float(body.chamfer or 0), teeth.root)
    if body.bore.diameter:
        _add_bore(sheet, body.bore, width + float(body.hub_length), tolerances)
    if rim:
        fit = tolerances and outer_fit(tolerances.seat, rim)
        sheet.sizes["Rim"] = Size.diameter(rim, np.nan_to_num(width))._replace(limits=fit, datum="A")
    if tips:
        _add_tips(sheet, body, tips, width, tolerances)
    if not math.isnan(width):
        fit = tolerances and tolerances.width
        sheet.sizes["Face width"] = _axial(-outside, complex(-outside, width))._replace(limits=fit)
        if tips:
            frame = tolerances and Frame("runout", tolerances.face_runout, "A")
            place = -(rim / 2 + teeth.root) / 2 if rim else -teeth.root
            sheet.callouts.append(Callout("section", [place], frame=frame, datum="B", normal=-1j))
    if body.hub:
        _add_hub(sheet, body, width, outside)
    for holes in body.patterns:
        _add_holes(sheet, holes, np.nan_to_num(width), tolerances if holes is body.holes else None)
    _finish(sheet, tolerances)


def add_plain(sheet: Datasheet, body: Body, outside: float, width: float, tolerances: BlankTolerances | None) -> None:
    """Enter a part without teeth, whose face at z = 0 reaches to x = ``outside``. All its holes get a fit."""
    sheet.table["Limits"] = []
    if body.bore.diameter:
        _add_bore(sheet, body.bore, width, tolerances)
    elif tolerances and "Outside" in sheet.sizes:
        fit = outer_fit(tolerances.seat, sheet.sizes["Outside"].value)
        sheet.sizes["Outside"] = sheet.sizes["Outside"]._replace(limits=fit, datum="A")
    sheet.sizes["Width"] = _axial(outside, complex(outside, width))._replace(limits=tolerances and tolerances.width)
    if tolerances:
        sheet.callouts.append(Callout("section", [outside], datum="B", normal=-1j))
    for holes in body.patterns:
        _add_holes(sheet, holes, width, tolerances)
    _finish(sheet, tolerances)


def add_rack(sheet: Datasheet, back: float, width: float, tolerances: BlankTolerances | None, *, has_fit: bool) -> None:
    """Enter the bar of a rack, whose ``teeth`` the sheet has. Its back, at x = ``back``, is datum A.

    Teeth with a fit are measured from the back, so a tolerance on their datum line would only add to the backlash.
    """
    assert sheet.teeth
    tip, middle = sheet.teeth.tip, float(np.nan_to_num(width)) / 2
    tips, line = (tolerances.tips, outer_fit(_FLAT_GRADE, -back)) if tolerances else (None, None)
    start, end = complex(back, 2 * middle), 2j * middle
    sheet.sizes["Height"] = Size("section", (start, tip + end), limits=tips)
    sheet.sizes["Back to datum line"] = (
        Size("section", (start, end), role="auxiliary") if has_fit else Size("section", (start, end), limits=line)
    )
    along_back = [complex(back, share * middle) for share in (1, 0.5, 1.5)]
    sheet.callouts.append(Callout("section", along_back, datum="A", normal=-1))
    if tips:
        frame = Frame("parallelism", -tips.lower, "A")
        sheet.callouts.append(Callout("section", [complex(tip, middle)], frame=frame, normal=1))
    if middle:
        sheet.sizes["Face width"] = _axial(back, start)._replace(limits=tolerances and tolerances.width)
        square = line and Frame("perpendicularity", -line.lower, "A")
        place = (back + sheet.teeth.root) / 2
        sheet.callouts.append(Callout("section", [place], frame=square, datum="B", normal=-1j))
    _finish(sheet, tolerances)


def joint_notes(other: str, widths: Sequence[Real], gap: float) -> list[Words]:
    """Return the notes for a wheel that is one piece with another. ``widths`` are those of both, or NaN."""
    if np.isnan(length := sum(map(float, widths)) + gap):
        return [f"This is one piece with {other}, on one axis."]
    neck = ", with a gap of {} between the teeth; the neck there is just under the smaller one's roots" if gap else ""
    return [
        Phrase(
            f"This is one piece with {other}, on one axis. It is {{}} long in all{neck}.",
            [length, gap][: 1 + bool(gap)],
        )
    ]
