"""The sizes that the shop measures, backlash included. Each is NaN where it would miss the true involute."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearwright.gears.involute.mesh import LOOSE, MIDDLE, TIGHT, InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.sides import RackSide, RoundSide, Side
from gearwright.model.analysis import Figures
from gearwright.numerics.arrays import Flag, Real
from gearwright.standards.involute import inverse_involute, roll_at

__all__ = ["chord_at_mid_flank", "inspection_notes", "inspection_sizes", "over_wires", "pin_over_rack"]

# Pin diameters to try, in modules, the customary ones first.
_PIN_SIZES = (1.7, 1.8, 1.6, 1.9, 1.5, 2.0, 1.4, 2.2, 2.4, 1.3, 2.7, 3.0, 1.2, 3.5, 1.1, 4.0, 1.0)


def _on_flank(side: RoundSide, roll: Real) -> Flag:
    return (
        (roll >= side.profile.form_roll)
        & (roll <= side.relief_roll)
        & (side.profile.half_angle(roll) * side.profile.teeth > 0)
    )


def _span(side: RoundSide, asked: Real, face_width: Real) -> tuple[Real, Real]:
    """Return the teeth spanned and the span. Unless a count is asked for, the anvils touch near mid-height."""
    profile, rack = side.profile, side.profile.rack
    slant = np.cos(rack.base_helix)
    thickness = 2 * profile.base_radius * profile.base_half_angle

    def spanned(roll: Real) -> Real:
        count: Real = 1 + (2 * roll / slant**2 - thickness) / rack.base_pitch
        return count

    ideal = np.floor(spanned(roll_at(profile.radius + profile.shift * rack.module, profile.base_radius)) + 0.5 + 1e-9)
    fewest, most = np.ceil(spanned(profile.form_roll)), np.floor(spanned(side.relief_roll))
    teeth = np.maximum(np.minimum(np.maximum(np.maximum(ideal, 2), fewest), most), 1)
    teeth = np.where(np.isnan(asked), teeth, asked)
    span = (thickness + (teeth - 1) * rack.base_pitch) * slant
    fits = _on_flank(side, span * slant / 2) & ~(span * np.sin(rack.base_helix) > face_width)
    return np.where(fits, teeth, np.nan)[()], np.where(fits, span, np.nan)[()]


def _over_pins(side: RoundSide, pin: Real, *, may_sink: bool = False) -> Real:
    profile = side.profile
    slant = np.cos(profile.rack.base_helix)
    angle = inverse_involute(profile.base_half_angle - np.pi / profile.teeth + pin / (2 * profile.base_radius * slant))
    center = profile.base_radius / np.cos(angle)
    seated = _on_flank(side, profile.base_radius * np.tan(angle) - pin * slant / 2)
    # The pin must stand on both flanks, clear of the root, and reach past the tips for the anvil.
    fits = seated & (center - pin / 2 > profile.root_radius) & (may_sink | (center + pin / 2 > side.tip_radius))
    across = 2 * center * np.where(profile.teeth % 2 == 0, 1, np.cos(np.pi / (2 * profile.teeth)))
    return np.where(fits, abs(across + pin), np.nan)[()]


def _first_pin_fitting(sides: Sequence[RoundSide]) -> Real:
    chosen: Real = np.nan
    for size in _PIN_SIZES:
        exact = size * sides[0].profile.rack.module
        digit = 10 ** (np.floor(np.log10(exact)) - 1)
        pin = np.round(np.round(exact / digit) * digit, 6)
        fits = ~np.isnan(sum(_over_pins(side, pin) for side in sides))
        chosen = np.where(np.isnan(chosen) & fits, pin, chosen)[()]
        if not np.isnan(chosen).any():
            break
    return chosen


def _at_both_ends(mesh: InvoluteMesh, side: RoundSide) -> list[RoundSide]:
    """Return a side at both ends of its band of thickness."""
    return [
        each for end in (LOOSE, TIGHT) for each in mesh.at_limits(end, MIDDLE).round_sides if each.name == side.name
    ]


def _suitable_pin(mesh: InvoluteMesh, side: RoundSide) -> Real:
    """Return a pin that fits at both ends of the band of thickness, or else one that fits at its middle."""
    nominal = _first_pin_fitting([side])
    if not mesh.has_fits:
        return nominal
    throughout = _first_pin_fitting([side, *_at_both_ends(mesh, side)])
    return np.where(np.isnan(throughout), nominal, throughout)[()]


def over_wires(mesh: InvoluteMesh, wheel: InvoluteWheel, wire: float, *, may_sink: bool = False) -> list[float]:
    """Return the size over two wires or balls: one, or both limits of a fit. It is empty unless they fit throughout.

    Wires that ``may_sink`` below the tips need only stand on the flanks.
    """
    side = mesh.side(wheel.name)
    # A gauge touches two helical flanks at different places along the axis, and both must be on the face.
    if not isinstance(side, RoundSide) or wire * np.sin(mesh.rack.base_helix) > mesh.width_of(wheel) / mesh.halves:
        return []
    ends = _at_both_ends(mesh, side) if wheel.fit else [side]
    sizes = [float(_over_pins(end, wire, may_sink=may_sink)) for end in ends]
    stands_out = wheel.is_ring or min(sizes) > _over_tips(side)
    return sorted(sizes, reverse=True) if np.isfinite(sizes).all() and stands_out else []


def _over_tips(side: RoundSide) -> Real:
    """Return the size over the tips in the direction of two pins. With odd teeth, a tip is nearer to it than a pin."""
    aside = np.pi / (2 * side.profile.teeth) - side.profile.thickness(side.tip_radius) / (2 * side.tip_radius)
    return 2 * side.tip_radius * np.cos(np.maximum(aside, 0))


def pin_over_rack(side: RackSide, pin: float) -> float:
    """Return how far a pin in a rack's gap reaches past the datum line, or NaN if it cannot be measured."""
    rack = side.rack
    gap = np.pi * rack.module - rack.thickness(side.cut_shift)
    center = (pin / np.cos(rack.angle) - gap) / (2 * np.tan(rack.angle))
    touches = center - pin / 2 * np.sin(rack.angle) < side.relief_height and side.outline_tip < center + pin / 2
    return float(center + pin / 2) if touches and center - pin / 2 > side.root_point(0.0)[0] else np.nan


def _chord(side: Side) -> tuple[Real, Real]:
    """Return the chordal thickness and height. For helical teeth they are those of the virtual spur gear."""
    if isinstance(side, RackSide):
        fits = np.where(side.relief_height >= 0, 1.0, np.nan)[()]
        return fits * side.rack.thickness(side.cut_shift), fits * side.rack.addendum * side.rack.module
    profile, rack = side.profile, side.profile.rack
    radius = profile.radius / np.cos(rack.helix) ** 2
    angle = rack.thickness(profile.shift) / (2 * radius)
    fits = np.where(_on_flank(side, roll_at(profile.radius, profile.base_radius)), 1.0, np.nan)[()]
    return fits * 2 * radius * np.sin(angle), fits * (side.tip_radius - profile.radius + radius * (1 - np.cos(angle)))


def chord_at_mid_flank(side: Side, middle: Side) -> tuple[Real, Real]:
    """Return the normal chord that a tooth caliper measures, and its depth below the tip. Every tooth has one.

    It lies half-way up the flank of ``middle``, so that both ends of a thickness band are measured at one depth.
    """
    if not (isinstance(side, RoundSide) and isinstance(middle, RoundSide)):
        assert isinstance(side, RackSide)
        assert isinstance(middle, RackSide)
        height = (middle.relief_height + middle.root_point(0.0)[0]) / 2
        return side.rack.thickness(side.cut_shift - height / side.rack.module), middle.outline_tip - height
    top = np.minimum(middle.outline_tip, middle.profile.radius_at(middle.relief_roll))
    radius = (top + middle.profile.radius_at(middle.profile.form_roll)) / 2
    # The normal section of a helical wheel is curved like a larger spur wheel.
    virtual = radius * (1 + (np.tan(side.profile.rack.helix) * radius / side.profile.radius) ** 2)
    angle = side.profile.thickness(radius) / (2 * virtual)
    return 2 * virtual * np.sin(angle), middle.outline_tip - radius + virtual * (1 - np.cos(angle))


def inspection_sizes(mesh: InvoluteMesh, wheel: InvoluteWheel) -> Figures:
    """Return one wheel's sizes, by the stems of their columns."""
    side, width = mesh.side(wheel.name), wheel.width / mesh.halves
    sizes = dict(zip(("chordal_thickness", "chordal_height"), _chord(side), strict=True))
    if isinstance(side, RackSide):
        return sizes
    pin = _suitable_pin(mesh, side) if np.isnan(wheel.measuring_pin).any() else wheel.measuring_pin
    sizes |= {"measuring_pin_diameter": pin, "over_pins": _over_pins(side, pin)}
    if not wheel.is_ring:
        sizes["span_teeth"], sizes["span"] = _span(side, wheel.span_teeth, width)
    if wheel.fit:
        # Both ends are measured over the same teeth and pins. A ring's size between pins grows as its teeth thin.
        ends = _at_both_ends(mesh, side)
        limits = {"over_pins": [_over_pins(end, pin) for end in ends]}
        if "span" in sizes:
            limits["span"] = [_span(end, sizes["span_teeth"], width)[1] + 0 * sizes["span_teeth"] for end in ends]
        for stem, (one, other) in limits.items():
            sizes[f"{stem}_min"], sizes[f"{stem}_max"] = np.minimum(one, other), np.maximum(one, other)
    return sizes


def inspection_notes(mesh: InvoluteMesh) -> Iterator[str]:
    """Say why a column of these sizes is empty."""
    for number, (wheel, side) in enumerate(mesh.round_wheels(), 1):
        sizes = inspection_sizes(mesh, wheel)
        if "span" not in sizes:
            yield f"span_{number} is empty: flat anvils cannot touch a ring's hollow flanks"
        elif np.isnan(sizes["span"]):
            narrow = not np.isnan(_span(side, wheel.span_teeth, np.nan)[1])
            cause = "the face is too narrow for both anvils" if narrow else "the anvils would miss the flanks"
            yield f"span_{number} is empty: {cause}; use over_pins_{number}, or other span_teeth"
        if missing := [stem for stem in ("over_pins", "over_pins_min") if np.isnan(sizes.get(stem, 0))]:
            pin = _suitable_pin(mesh, side)
            none = np.isnan(pin) or pin == sizes["measuring_pin_diameter"]
            other = "no usual size fits" if none else f"a measuring_pin_diameter of {pin:g} mm fits"
            yield f"{missing[0]}_{number} is empty: the pin would miss the flanks or sink below the tips; {other}"
        elif not wheel.is_ring and sizes["over_pins"] <= _over_tips(side):
            yield f"a wide anvil lands on the tips before it reads over_pins_{number}; a drawing gives a thicker pin"
        if np.isnan(sizes["chordal_thickness"]):
            yield f"chordal_thickness_{number} is empty: the reference circle does not cross the true involute"
