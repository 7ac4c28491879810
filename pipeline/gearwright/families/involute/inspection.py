"""The sizes that the shop measures, backlash included. NaN where the instrument would miss the flank."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearwright.families.involute.key_rules import tooth_fits
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.wheels import Rack, Wheel
from gearwright.model.analysis import Figures
from gearwright.model.keys import numbers
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Flag, Real
from gearwright.standards.involute import inverse_involute, roll_at

__all__ = ["chord_at_mid_flank", "inspection_notes", "inspection_sizes"]

# Pin diameters to try, in modules, the customary ones first.
_PIN_SIZES = (1.7, 1.8, 1.6, 1.9, 1.5, 2.0, 1.4, 2.2, 2.4, 1.3, 2.7, 3.0, 1.2, 3.5, 1.1, 4.0, 1.0)


def _on_flank(wheel: Wheel, roll: Real) -> Flag:
    return (roll >= wheel.cut.form_roll) & (roll <= wheel.tip_roll) & (wheel.cut.half_angle(roll) * wheel.cut.teeth > 0)


def _span(wheel: Wheel, asked: Real, face_width: Real) -> tuple[Real, Real]:
    """Teeth spanned, and the span. Unless asked for, the anvils touch nearest to the middle of the tooth's height."""
    cut, rack = wheel.cut, wheel.cut.rack
    slant = np.cos(rack.base_helix)
    thickness = 2 * cut.base_radius * cut.base_half_angle

    def spanned(roll: Real) -> Real:
        count: Real = 1 + (2 * roll / slant**2 - thickness) / rack.base_pitch
        return count

    ideal = np.floor(spanned(roll_at(cut.radius + cut.shift * rack.module, cut.base_radius)) + 0.5 + 1e-9)
    fewest, most = np.ceil(spanned(cut.form_roll)), np.floor(spanned(wheel.tip_roll))
    teeth = np.maximum(np.minimum(np.maximum(np.maximum(ideal, 2), fewest), most), 1)
    teeth = np.where(np.isnan(asked), teeth, asked)
    span = (thickness + (teeth - 1) * rack.base_pitch) * slant
    fits = _on_flank(wheel, span * slant / 2) & ~(span * np.sin(rack.base_helix) > face_width)
    return np.where(fits, teeth, np.nan)[()], np.where(fits, span, np.nan)[()]


def _over_pins(wheel: Wheel, pin: Real) -> Real:
    cut = wheel.cut
    slant = np.cos(cut.rack.base_helix)
    angle = inverse_involute(cut.base_half_angle - np.pi / cut.teeth + pin / (2 * cut.base_radius * slant))
    center = cut.base_radius / np.cos(angle)
    seated = _on_flank(wheel, cut.base_radius * np.tan(angle) - pin * slant / 2)
    # The pin must stand on both flanks, clear of the root, and reach past the tips for the anvil.
    fits = seated & (center - pin / 2 > cut.root_radius) & (center + pin / 2 > wheel.tip_radius)
    across = 2 * center * np.where(cut.teeth % 2 == 0, 1, np.cos(np.pi / (2 * cut.teeth)))
    return np.where(fits, abs(across + pin), np.nan)[()]


def _first_pin_fitting(wheels: Sequence[Wheel]) -> Real:
    chosen: Real = np.nan
    for size in _PIN_SIZES:
        exact = size * wheels[0].cut.rack.module
        digit = 10 ** (np.floor(np.log10(exact)) - 1)
        pin = np.round(np.round(exact / digit) * digit, 6)
        fits = ~np.isnan(sum(_over_pins(wheel, pin) for wheel in wheels))
        chosen = np.where(np.isnan(chosen) & fits, pin, chosen)[()]
        if not np.isnan(chosen).any():
            break
    return chosen


def _suitable_pin(mesh: Mesh, number: int) -> Real:
    """A pin that fits at both ends of the thickness band; where there is none, one that fits at its middle."""
    wheel = mesh.round_wheels[number]
    nominal = _first_pin_fitting([wheel])
    if not mesh.design.fit:
        return nominal
    throughout = _first_pin_fitting([wheel, *(mesh.at_limits(end, 0).round_wheels[number] for end in (1, -1))])
    return np.where(np.isnan(throughout), nominal, throughout)[()]


def _chord(wheel: Wheel | Rack) -> tuple[Real, Real]:
    """Chordal thickness and height; for helical teeth those of the virtual spur gear."""
    if isinstance(wheel, Rack):
        return wheel.profile.thickness(wheel.cut_shift), wheel.profile.addendum * wheel.profile.module
    cut, rack = wheel.cut, wheel.cut.rack
    radius = cut.radius / np.cos(rack.helix) ** 2
    angle = rack.thickness(cut.shift) / (2 * radius)
    fits = np.where(_on_flank(wheel, roll_at(cut.radius, cut.base_radius)), 1.0, np.nan)[()]
    return fits * 2 * radius * np.sin(angle), fits * (wheel.tip_radius - cut.radius + radius * (1 - np.cos(angle)))


def _limits(mesh: Mesh, number: int, sizes: Figures) -> Figures:
    """Over the same teeth and the same pins. A ring's size between pins grows as its teeth thin."""
    ends = [mesh.at_limits(end, 0).round_wheels[number] for end in (1, -1)]
    found = {"over_pins": [_over_pins(wheel, sizes[f"measuring_pin_diameter_{number}"]) for wheel in ends]}
    if f"span_{number}" in sizes:
        width, teeth = mesh.design.load.widths[number - 1] / mesh.design.halves, sizes[f"span_teeth_{number}"]
        found["span"] = [_span(wheel, teeth, width)[1] + 0 * teeth for wheel in ends]
    return {
        f"{stem}_{name}_{number}": end(one, other)
        for stem, (one, other) in found.items()
        for name, end in (("min", np.minimum), ("max", np.maximum))
    }


def inspection_sizes(mesh: Mesh, keys: Keys) -> Figures:
    sizes: Figures = {}
    pins, spanned = numbers(keys.get("measuring_pin_diameter")), numbers(keys.get("span_teeth"))
    for number, wheel in enumerate(mesh.wheels, 1):
        sizes[f"chordal_thickness_{number}"], sizes[f"chordal_height_{number}"] = _chord(wheel)
    for number, wheel in mesh.round_wheels.items():
        pin = _suitable_pin(mesh, number) if np.isnan(pins[number - 1]).any() else pins[number - 1]
        sizes[f"measuring_pin_diameter_{number}"], sizes[f"over_pins_{number}"] = pin, _over_pins(wheel, pin)
        if number == 1 or mesh.design.mate == "external":
            span = _span(wheel, spanned[number - 1], mesh.design.load.widths[number - 1] / mesh.design.halves)
            sizes[f"span_teeth_{number}"], sizes[f"span_{number}"] = span
        if tooth_fits(keys)[number - 1]:
            sizes |= _limits(mesh, number, sizes)
    return sizes


def chord_at_mid_flank(wheel: Wheel | Rack, middle: Wheel | Rack) -> tuple[Real, Real]:
    """The normal chord that a tooth caliper measures, and its depth below the tip. Every tooth has one.

    It lies half-way up the flank of ``middle``, so that both ends of a thickness band are measured at one depth.
    """
    if not (isinstance(wheel, Wheel) and isinstance(middle, Wheel)):
        assert isinstance(wheel, Rack)
        assert isinstance(middle, Rack)
        height = (middle.outline_tip + middle.root_point(0.0)[0]) / 2
        return wheel.profile.thickness(wheel.cut_shift - height / wheel.profile.module), middle.outline_tip - height
    radius = (middle.outline_tip + middle.cut.radius_at(middle.cut.form_roll)) / 2
    # The normal section of a helical wheel is curved like a larger spur wheel.
    virtual = radius * (1 + (np.tan(wheel.cut.rack.helix) * radius / wheel.cut.radius) ** 2)
    angle = wheel.cut.thickness(radius) / (2 * virtual)
    return 2 * virtual * np.sin(angle), middle.outline_tip - radius + virtual * (1 - np.cos(angle))


def inspection_notes(mesh: Mesh, keys: Keys) -> Iterator[str]:
    """Why a size is empty."""
    sizes = inspection_sizes(mesh, keys)
    for number, wheel in mesh.round_wheels.items():
        if f"span_{number}" not in sizes:
            yield f"span_{number} is empty: flat anvils cannot touch a ring's hollow flanks"
        elif np.isnan(sizes[f"span_{number}"]):
            narrow = not np.isnan(_span(wheel, numbers(keys.get("span_teeth"))[number - 1], np.nan)[1])
            cause = "the face is too narrow for both anvils" if narrow else "the anvils would miss the flanks"
            yield f"span_{number} is empty: {cause}; use over_pins_{number}, or other span_teeth"
        missing = [name for name in (f"over_pins_{number}", f"over_pins_min_{number}") if np.isnan(sizes.get(name, 0))]
        if missing:
            pin = _suitable_pin(mesh, number)
            none = np.isnan(pin) or pin == sizes[f"measuring_pin_diameter_{number}"]
            way_out = "no usual size fits" if none else f"a measuring_pin_diameter of {pin:g} mm fits"
            yield f"{missing[0]} is empty: the pin would miss the flanks or sink below the tips; {way_out}"
        if np.isnan(sizes[f"chordal_thickness_{number}"]):
            yield f"chordal_thickness_{number} is empty: the reference circle does not cross the flank"
