"""Reads the keys of a stepped or a Wolfrom set into its layout, its meshes and their duties."""

from dataclasses import replace

import numpy as np

from gearwright.families.involute.duty import duty_of, read_duty
from gearwright.families.involute.reading import read_corrections, read_mesh, read_racks, read_wheel
from gearwright.families.shared import for_wheel, of_wheel
from gearwright.families.shared.reading import read_body
from gearwright.families.stepped.key_rules import WHEELS, by_wheel, roles_of
from gearwright.gears.involute.mesh import InvoluteWheel
from gearwright.gears.involute.profile import BasicRack
from gearwright.gears.involute.shifts import ShiftRule
from gearwright.gears.planetary.layout import CARRIER, load_sharing
from gearwright.gears.planetary.stepped import STEPS, SteppedLayout, plane_of
from gearwright.gears.planetary.stepped_shifts import GivenSteppedSet
from gearwright.model.keys import number, per_wheel
from gearwright.model.results import Keys

__all__ = ["read_layout", "read_set"]


def read_layout(keys: Keys) -> SteppedLayout:
    """Read the counts. A ring of ``auto`` comes nearest to the centre distance of the sun's mesh."""
    given = dict(zip(WHEELS[keys["type"]], keys["teeth"], strict=True))
    teeth, modules = (
        {name: number(count) for name, count in given.items()},
        [*map(number, per_wheel(keys.get("module", 1)))],
    )
    for name in (name for name, count in given.items() if isinstance(count, str | None)):
        plane = plane_of(name)
        teeth[name] = np.round((teeth["sun"] + teeth[STEPS[0]]) * modules[0] / modules[plane]) + teeth[STEPS[plane]]
    return SteppedLayout(teeth, number(keys["planets"]), *roles_of(keys))


def _read_wheels(view: Keys, layout: SteppedLayout) -> dict[str, InvoluteWheel]:
    count, hand = len(layout.teeth), np.copysign(1.0, number(view["helix_angle"]) + 0.0)
    racks: list[list[BasicRack]] = [
        read_racks({**view, "module": module}, count) for module in per_wheel(view.get("module"))
    ]
    asked, wheels = read_corrections(view, [False] * count, [name in STEPS for name in layout.teeth]), {}
    for index, (name, wheel) in enumerate(layout.wheels.items()):
        own = {} if name in STEPS else {"mates": layout.planets, "meshes": layout.planets}
        if name == STEPS[0] and "ring_1" in layout.teeth:
            # This step is bent both ways, unless its own entry says otherwise.
            own = {"meshes": 2, "reversed_bending": of_wheel(view, "reversed_bending", index) is not False}
        body = read_body(view, index, name, ring=name.startswith("ring"))
        wheels[name] = read_wheel(
            view, index, wheel, racks[plane_of(name)][index], body,
            label=name, hand=hand if name == "sun" else -hand, asked=asked[index], **own,
        )  # fmt: skip
    return wheels


def read_set(keys: Keys) -> GivenSteppedSet:
    layout, view = read_layout(keys), by_wheel(keys)
    wheels, meshes, duties = _read_wheels(view, layout), [], []
    for index, plain in enumerate(layout.drive.meshes):
        first, second = (wheels[wheel.name] for wheel in plain.wheels)
        meshes.append(mesh := read_mesh(view, first, second, CARRIER))
        duty = read_duty(view, mesh)
        factors = {name: value for name in duty.factors if (value := for_wheel(duty.factors, name, index)) is not None}
        share = duty_of(mesh, layout.drive, duty, layout.planets)
        duties.append(replace(share, factors=factors, default_load_sharing=load_sharing(layout.planets)))
    each = dict(zip(wheels, per_wheel(keys["shift"], len(wheels)), strict=True))
    words = [shift or "auto" for shift in each.values() if isinstance(shift, str | None)]
    rule = ShiftRule(words[0] if words else "given", number(keys.get("center_distance")))
    shifts = {name: number(shift) for name, shift in each.items() if not isinstance(shift, str | None)}
    return GivenSteppedSet(layout, meshes, duties, shifts, rule)
