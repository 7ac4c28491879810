"""Reads the keys that several families share into bodies and loads."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.shared import for_wheel, materials_of
from gearwright.families.shared.body_rules import BodyKeys, body_keys
from gearwright.gears.body import Body, Holes
from gearwright.gears.bore import Bore
from gearwright.gears.overload import overload
from gearwright.model.checks import Check
from gearwright.model.keys import number
from gearwright.model.results import Keys
from gearwright.numerics.arrays import Real, look_up
from gearwright.standards import din6885

__all__ = ["bare_body", "elastic_constants", "load_notes", "overload_checks", "read_body", "read_bore", "read_torque"]


def read_bore(own: BodyKeys) -> Bore:
    if not np.any(diameter := np.nan_to_num(number(own.bore))):
        return Bore()
    if isinstance(keyway := own.keyway, str):
        covered = np.where(diameter >= din6885.LEAST_BORE, diameter, np.inf)[()]
        width, depth = (look_up(din6885.BORES, sizes, covered) for sizes in (din6885.WIDTHS, din6885.DEPTHS))
        return Bore(diameter, (width, depth), standard=True, fit=own.fit)
    return Bore(diameter, keyway and (keyway["width"], keyway["depth"]), flat=own.flat, sides=own.sides, fit=own.fit)


def bare_body(keys: Keys, index: int, name: str) -> Body:
    """Read what any wheel may have, even a rack."""
    return Body(name, chamfer=for_wheel(keys, "chamfer", index), marked=bool(for_wheel(keys, "marks", index)))


def read_body(keys: Keys, index: int, name: str, *, ring: bool = False, eccentricity: Real | None = None) -> Body:
    """Read the body of the wheel at an index of the per-wheel keys. One with an ``eccentricity`` has the output holes.

    A single ``bore``, ``hub`` or ``bolt_holes`` reaches every wheel but a ring, and ``rim_diameter`` only a ring.
    """
    body, bolts, holes = bare_body(keys, index, name), None, None
    if (given := for_wheel(keys, "bolt_holes", index)) and (not ring or isinstance(keys["bolt_holes"], list)):
        bolts = Holes("bolt holes", given["count"], given["circle_diameter"] / 2, given["diameter"] / 2)
    if ring:
        return replace(body, ring=True, rim=np.nan_to_num(number(for_wheel(keys, "rim_diameter", index))), bolts=bolts)
    if eccentricity is not None and (given := keys.get("output_holes")):
        radii = given["circle_diameter"] / 2, given["pin_diameter"] / 2
        holes = Holes("output holes", given["count"], *radii, eccentricity, given.get("clearance", 0.0))
    own = body_keys(keys, index)
    return replace(body, bore=read_bore(own), holes=holes, bolts=bolts, hub=own.hub, set_screw=own.set_screw)


def elastic_constants(keys: Keys, index: int) -> tuple[Real, Real]:
    """Return a wheel's Young's modulus and Poisson's ratio: as given, or else those of its material."""
    modulus, ratio = for_wheel(keys, "youngs_modulus", index), for_wheel(keys, "poisson_ratio", index)
    if materials := materials_of(keys, index + 1):
        data = materials[index].data
        modulus, ratio = data.modulus if modulus is None else modulus, data.poisson_ratio if ratio is None else ratio
    return number(modulus), number(ratio)


def read_torque(keys: Keys) -> Real:
    """Return the torque in N·m, as given or from the power. It is NaN if neither is given."""
    if keys.get("power") is not None:
        return 30_000 / np.pi * number(keys["power"]) / number(keys["speed"])
    return number(keys.get("torque"))


def load_notes(torque: Real, face_width: Real) -> Iterator[str]:
    if np.isnan(face_width) and not np.isnan(torque):
        yield "the torque is not checked for overload, since the stress needs face_width"


def overload_checks(keys: Keys, torque: Real, face_width: Real, stress: Callable[[], Real]) -> Iterator[Check]:
    """Check a load that has no material to be rated against. Without a face width, only if ``limits`` asks."""
    if keys.get("material") is None and not np.isnan(torque).all():
        if not np.isnan(face_width).all():
            yield overload(stress())
        elif "overload" in (keys.get("limits") or ()):
            yield overload(None)
