"""Reads the keys of a planetary set into its layout, its two meshes and their duties."""

from dataclasses import replace
from typing import Any

import numpy as np

from gearwright.families.involute.duty import duty_of, read_duty
from gearwright.families.involute.key_rules import is_existing
from gearwright.families.involute.reading import read_corrections, read_mesh, read_racks, read_wheel
from gearwright.families.planetary.key_rules import driver_of, given_shifts
from gearwright.families.shared import for_wheel, of_wheel
from gearwright.families.shared.reading import read_body
from gearwright.gears.involute.rating.duty import Duty
from gearwright.gears.involute.shifts import ShiftRule
from gearwright.gears.planetary.layout import CARRIER, Layout, load_sharing
from gearwright.gears.planetary.shifts import GivenSet
from gearwright.model.keys import number
from gearwright.model.results import Keys

__all__ = ["read_layout", "read_set"]


def read_layout(keys: Keys) -> Layout:
    sun, planet, ring = map(number, keys["teeth"])
    ring = sun + 2 * planet if isinstance(keys["teeth"][2], str | None) else ring
    return Layout(sun, planet, ring, number(keys["planets"]), keys["held"], driver_of(keys), keys["spacing"] == "even")


def read_set(keys: Keys, *, coarse: bool = False) -> GivenSet:
    layout, helix = read_layout(keys), number(keys["helix_angle"])
    central = {"mates": layout.planets, "meshes": layout.planets}
    # The planet and the ring have the other hand. A planet is bent both ways, unless its own entry says otherwise.
    hands = np.copysign(1.0, helix + 0.0), np.copysign(1.0, -helix + 0.0)
    asked = read_corrections(keys, [is_existing(keys, index) for index in range(3)], (False, True, False))
    fields: tuple[dict[str, Any], ...] = (
        central | {"hand": hands[0], "asked": asked[0]},
        {
            "meshes": 2,
            "hand": hands[1],
            "asked": asked[1],
            "reversed_bending": of_wheel(keys, "reversed_bending", 1) is not False,
        },
        central | {"hand": hands[1], "asked": asked[2]},
    )
    sun, planet, ring = (
        read_wheel(keys, index, wheel, rack, read_body(keys, index, wheel.name, ring=wheel.name == "ring"), **own)
        for index, (wheel, rack, own) in enumerate(zip(layout.wheels, read_racks(keys, 3), fields, strict=True))
    )
    meshes = read_mesh(keys, sun, planet, CARRIER), read_mesh(keys, planet, ring, CARRIER)

    def own_duty(index: int) -> Duty:
        duty = read_duty(keys, meshes[index])
        factors = {name: value for name in duty.factors if (value := for_wheel(duty.factors, name, index)) is not None}
        share = duty_of(meshes[index], layout.drive, duty, layout.planets)
        return replace(share, factors=factors, default_load_sharing=load_sharing(layout.planets))

    words = [shift for shift in given_shifts(keys) if isinstance(shift, str)]
    rule = ShiftRule(words[0] if words else "given", number(keys.get("center_distance")), coarse=coarse)
    shifts = tuple(None if isinstance(shift, str) else number(shift) for shift in given_shifts(keys))
    return GivenSet(layout, meshes, (own_duty(0), own_duty(1)), shifts, rule)
