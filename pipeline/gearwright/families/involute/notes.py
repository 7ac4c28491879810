"""What was chosen or assumed for an involute pair."""

from collections.abc import Iterator

import numpy as np

from gearwright.families.involute.key_rules import measured_spans, stated_shifts, tooth_fits
from gearwright.families.involute.mesh import Mesh
from gearwright.model.checks import down
from gearwright.model.results import Keys

__all__ = ["HERRINGBONE_RING", "notes"]

HERRINGBONE_RING = "a herringbone ring cannot be assembled along the axis; it may have to be split, or printed in place"


def _relief(mesh: Mesh) -> Iterator[str]:
    design = mesh.design
    radii = {number: down(rack.relief) for number, rack in enumerate(design.racks, 1) if not np.isnan(rack.relief)}
    if radii:
        alike = len(radii) == 2 and radii[1] == radii[2]
        sizes = (
            radii[1]
            if alike
            else " and ".join(f"{size} on the {design.name(number)}" for number, size in radii.items())
        )
        assumed = ", and the existing wheel is assumed to have it" if design.existing in radii else ""
        yield (
            f"root_radius is {sizes}, which is (dedendum − addendum)/(1 − sin α): the tips would run into the standard "
            f"fillet, so the tool needs this smaller rounding{assumed}"
        )


def _existing(mesh: Mesh, keys: Keys) -> Iterator[str]:
    if (number := mesh.design.existing) in mesh.round_wheels and number:
        name, measured = mesh.design.name(number), measured_spans(keys)[number - 1] is not None
        if not measured and not stated_shifts(keys)[number - 1]:
            yield f"the existing {name} is assumed unshifted and unthinned; give its shift, or its measured_span"
        if measured and np.isnan(mesh.design.tip_diameter[number - 1]):
            yield (
                f"the existing {name}'s tip diameter is assumed to follow from its shift as cut; a thinned or worn "
                "wheel's is larger, so give the tip_diameter that you measure"
            )


def _opened_ring(mesh: Mesh) -> Iterator[str]:
    design = mesh.design
    if design.mate == "internal" and np.isnan(design.tip_diameter[1]):
        standard, opened = -2 * mesh.full_tip_radius(1), -2 * mesh.round_wheels[2].tip_radius
        if f"{standard:.3f}" != f"{opened:.3f}":
            yield (
                f"the ring's bore was opened from the standard {round(float(standard), 3):.10g} mm to {opened:.3f} mm, "
                "since longer tips would reach below the pinion's involute"
            )


def notes(mesh: Mesh, keys: Keys) -> list[str]:
    lone = "contact and stress are against the wheel's own rack, and the wheel takes all the backlash"
    named = mesh.design.mate == "rack" and isinstance(tooth_fits(keys)[1], str)
    fitted = ["a rack has no diameter, so its tooth_fit is taken at its pinion's"] * named
    closed = mesh.design.halves > 1 and mesh.design.mate == "internal"
    return [
        *fitted,
        *[HERRINGBONE_RING] * closed,
        *_relief(mesh),
        *_existing(mesh, keys),
        *_opened_ring(mesh),
        *[lone] * mesh.design.alone,
    ]
