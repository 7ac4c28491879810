"""What a remedy may change on a trochoid pair, and what it should keep. Sizes are as given, before any scaling."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.trochoid.key_rules import use_is_known
from gearwright.families.trochoid.reading import read_design, size_key
from gearwright.fixes.values import (
    KEEP_CENTERS,
    KEEP_FUNCTION,
    KEEP_SIZE,
    multiples,
    resizing,
    round_sizes,
    round_step,
    single,
    untidiness,
)
from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.model.analysis import Fix, Purpose
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real

__all__ = ["fixes", "purposes"]

# These are the schema's own bounds.
_MOST_TEETH, _THINNEST_PIN, _LARGEST_SIZE = 1000, 0.01, 10_000
_CLEARANCES = np.array([5, 3, 2, 1.5, 1, 0.8, 0.5, 0.3, 0.2, 0.15, 0.1, 0.08, 0.05, 0.04, 0.03, 0.02, 0.01, 0.005, 0])
# A pair with a contact modulus below this, in MPa, has a plastic wheel. No printer holds a finer clearance, in mm.
_SOFT, _PRINTED_CLEARANCE = 15_000, 0.15
_PIN_TOLERANCES = np.array([0.05, 0.03, 0.02, 0.015, 0.01, 0.008, 0.005, 0.004, 0.003, 0.002])


def _moves_fluid(keys: Keys, design: TrochoidDesign) -> bool:
    """Tell whether the pair is a pump or a motor. If its use is unknown, closed chambers suggest that it is."""
    if use_is_known(keys):
        return design.conditions.use != "reducer"
    return design.envelope or design.carrier == "integral"


def purposes(keys: Keys, design: TrochoidDesign, rim: Real) -> dict[str, Purpose]:
    """Return the figures that the machine round the pair depends on. ``rim`` is the ring's outside diameter, or 0."""
    shape, use, (z1, z2) = design.nominal, design.conditions.use, design.teeth
    outside = 2 * (shape.circle_radius + shape.pin_radius - design.outer_axis)
    # With `max`, pins that are too thick leave no eccentricity, and so no displacement, to keep.
    known = np.where(shape.eccentricity > 0, 1.0, np.nan)[()]
    kept = {
        "ratio": Purpose(z2 / z1 if use == "pump" else z2 if keys.get("held") == "flange" else z1, "", KEEP_FUNCTION),
        "eccentricity": Purpose(known * shape.eccentricity, "mm", KEEP_CENTERS),
        "outer diameter": Purpose(np.where(rim > 0, rim, outside)[()], "mm", KEEP_SIZE, 0.02, may_shrink=True),
    }
    if not _moves_fluid(keys, design):
        return kept
    area = known * design.displaced_area * (z2 if use == "motor" else 1)
    if np.isnan(design.face_width).all():
        kept["displacement per mm of width"] = Purpose(area / 1000, "cm³", KEEP_FUNCTION, 0.02)
    else:
        kept["displacement"] = Purpose(area * design.face_width / 1000, "cm³", KEEP_FUNCTION, 0.02)
    bare_pins = not design.envelope and design.carrier == "none"
    between_pins = shape.pin_pitch - 2 * shape.pin_radius if bare_pins else 0.0
    for name, gap in (("tip gap", design.clearance + design.radial_clearance), ("gap between the pins", between_pins)):
        # An overlap seals no better than a touch, and rounding errors must not count as a gap.
        kept[name] = Purpose(np.round(np.maximum(gap, 0), 5), "mm", KEEP_FUNCTION, may_shrink=True)
    return kept


def _at_same_displacement(keys: Keys, design: TrochoidDesign, fix: Fix) -> Fix:
    """Add to a change of one key the face width that keeps the displacement, where that width is reasonable."""
    ((key, values),) = fix.changes.items()
    exact = np.asarray(design.displacement / read_design({**keys, key: values}).displaced_area)
    usable = (exact > design.face_width / 3) & (exact < min(3 * design.face_width, _LARGEST_SIZE))
    # Such steps miss the displacement by 1 % at most.
    step = np.array([round_step(width / 50) for width in exact[usable]])
    widths = resizing("face_width", design.face_width, np.round(np.round(exact[usable] / step) * step, 6))
    return Fix({key: values[usable], **widths.changes}, fix.cost[usable] + widths.cost)


def _curve_fixes(keys: Keys, design: TrochoidDesign) -> Iterator[Fix]:
    """Offer another eccentricity, and other pins, pin circles, teeth and clearances."""
    shape, scale = design.nominal, design.scale_factor
    (pin_key, pin_radii), (circle_key, circle_radii) = size_key(keys, "pin"), size_key(keys, "pin_circle")
    circle, pin, pitch = (size / scale for size in (shape.circle_radius, shape.pin_radius, shape.pin_pitch))
    looping = circle / shape.pins
    # With `max`, pins that are too thick leave no eccentricity to start from.
    now = shape.eccentricity / scale if shape.eccentricity > 0 else looping / 2
    eccentricities = round_sizes(max(min(looping / 10, now / 2), 0.001), min(looping, _LARGEST_SIZE))
    diameters = np.array([max(min(pitch / 10, pin), _THINNEST_PIN), min(1.2 * pitch, _LARGEST_SIZE)])
    for fix in (
        resizing("eccentricity", now, eccentricities),
        resizing(pin_key, pin * pin_radii, round_sizes(*diameters * pin_radii / 2)),
    ):
        yield fix
        if _moves_fluid(keys, design) and design.displacement > 0 and len(fix.cost):
            yield _at_same_displacement(keys, design, fix)
    circles = round_sizes(max(0.7 * circle, 0.05) * circle_radii, min(4 * circle, 50_000) * circle_radii)
    yield resizing(circle_key, circle * circle_radii, circles)
    if _moves_fluid(keys, design) and not design.envelope and "touching" not in (keys[pin_key], keys[circle_key]):
        # No round size makes rollers touch, and only touching ones seal without a carrier.
        yield single(0.1 + 2.5 * abs(np.log(pitch / (2 * pin))), **{pin_key: "touching"})
    # Each number of teeth needs a calculation of its own. For a rated motor, those would use up all the work.
    if design.conditions.use != "motor" or keys.get("material") is None:
        z1 = int(design.teeth[0])
        teeth = np.arange(max(z1 - 6, 2), min(z1 + 6, _MOST_TEETH) + 1)
        yield Fix({"teeth": teeth}, 0.3 + abs(np.log(teeth / z1)))
    # Clearances above 0.5 mm serve only to make up for a negative one, or for pin errors.
    shortfall = design.pin_tolerance - min(design.clearance, design.radial_clearance, 0)
    sizes = _CLEARANCES[max(3 * shortfall, 0.5) >= _CLEARANCES]
    yield Fix({"radial_clearance": sizes}, 0.2 + np.minimum(abs(sizes - design.radial_clearance) / now, 1))
    # With no clearance at all the parts have to be perfect, so a given one is never taken away entirely.
    sizes = sizes[(sizes > 0) | (design.clearance < 0)]
    if design.contact_modulus < _SOFT:
        sizes = sizes[sizes >= min(design.clearance, _PRINTED_CLEARANCE)]
    yield Fix({"clearance": sizes}, 0.2 + np.minimum(abs(sizes - design.clearance) / now, 1))


def _carrier_fixes(keys: Keys, design: TrochoidDesign) -> Iterator[Fix]:
    """Offer another carrier diameter, pins in one piece with their carrier, and smaller fillets."""
    circle, pin = 2 * design.nominal.circle_radius, 2 * design.nominal.pin_radius
    diameters = multiples(round_step(pin / 20), max(circle - pin, 0.001), circle + pin)
    # The range that works can be narrower than a step.
    diameters = np.append(diameters, np.maximum(np.round(PinCarrier(design).middle_diameter, 3), 0.001))
    yield Fix({"carrier_diameter": diameters}, 0.4 + untidiness(diameters))
    if keys.get("carrier_diameter") is not None:
        yield single(0.2, carrier_diameter=None)
    if design.carrier == "pockets":
        yield single(4.0, carrier="integral")
    if play := design.seat_clearance:
        yield resizing("seat_clearance", play, _CLEARANCES[(play > _CLEARANCES) & (_CLEARANCES > 0)])
    if fillet := design.fillet_radius:
        yield resizing("fillet_radius", fillet, round_sizes(fillet / 20, fillet))


def fixes(keys: Keys, design: TrochoidDesign) -> Iterator[Fix]:
    """Offer every change of the family's own keys."""
    yield from _curve_fixes(keys, design)
    if design.carrier != "none":
        yield from _carrier_fixes(keys, design)
    elif not design.envelope and design.conditions.use != "reducer":
        # Rollers turn in a motor, and a pump's outer rotor is one piece. A new ring needs an outside.
        shape, carrier = design.nominal, "pockets" if design.conditions.use == "motor" else "integral"
        outside = 2 * (shape.circle_radius + shape.pin_radius)
        rim = (
            {}
            if keys.get("rim_diameter") or shape.side < 0
            else {"rim_diameter": round_sizes(1.2 * outside, 2 * outside)[0]}
        )
        yield single(0.0, carrier=carrier, **rim)
    radius, width = design.nominal.circle_radius / design.scale_factor, design.face_width
    if not np.isnan(design.conditions.torque):
        narrowest = np.fmax(width, radius / 25)
        yield resizing("face_width", narrowest, round_sizes(narrowest, min(radius, _LARGEST_SIZE)))
    if tolerance := design.pin_tolerance:
        # Each halving needs a more exact machine.
        yield resizing("pin_tolerance", tolerance, _PIN_TOLERANCES[tolerance > _PIN_TOLERANCES], least=0.5)
    if design.conditions.use == "pump":
        if design.envelope:
            # A true envelope has almost no dead volume, so that its ports choke it.
            yield single(0.0, mate="pins", carrier="integral")
        if design.port_faces < 2:
            yield single(0.8, port_faces=2)
        if not np.isnan(width):
            yield resizing("face_width", width, round_sizes(width / 3, width)[::2])
        if axial := design.axial_clearance:
            yield resizing("axial_clearance", axial, _CLEARANCES[(axial > _CLEARANCES) & (_CLEARANCES > 0)])
