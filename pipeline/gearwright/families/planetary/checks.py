"""A set's own checks, and those of its meshes in the set's terms."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.involute.mesh import Mesh
from gearwright.families.planetary.key_rules import MEMBERS, WHEELS, stated_shifts, three
from gearwright.families.planetary.layout import Layout
from gearwright.families.planetary.levers import nearby_teeth
from gearwright.model.checks import STRICT, Check, Precondition, WayOut
from gearwright.model.results import Keys
from gearwright.model.sweeps import split_wheel
from gearwright.numerics.arrays import Real

__all__ = ["assembly", "mesh_check", "mesh_fault", "planet_spacing", "surplus_backlash"]

# These are about one wheel, whatever its mate.
_OF_A_WHEEL = ("undercut", "tip_thickness", "wall", "thin_wall")
# Tooth counts that a message tries.
_TRIED = 16


def _for_the_set(ways: Iterable[WayOut], keys: Keys, index: int) -> Iterator[WayOut]:
    """Those that can be said of the set. Whether they work is tried on it."""
    for advice, changes in ways:
        translated = {}
        for name, value in changes.items():
            key, wheel = split_wheel(name)
            if wheel is not None:
                translated[key] = values = three(keys.get(key))
                if key == "shift" and isinstance(values[wheel + index], str):
                    break
                values[wheel + index] = value
                advice = re.sub(rf"\{{{name}\b", f"{{{key}[{wheel + index}]", advice)
            elif key in ("teeth", "shift", "shift_sum", "center_distance"):
                break
            else:
                translated[key] = value
        else:
            yield WayOut(advice, translated)


def mesh_check(check: Check, keys: Keys, index: int) -> Check:
    where = "" if check.name in _OF_A_WHEEL else f"{MEMBERS[index]}: "
    return replace(
        check,
        wheel=check.wheel and check.wheel + index,
        label=where + check.label,
        explain=lambda limit: where + check.explain(limit),
        ways_out=lambda limit: _for_the_set(check.ways_out(limit), keys, index),
        member=MEMBERS[index],
    )


def mesh_fault(precondition: Precondition, keys: Keys, index: int) -> Precondition:
    return Precondition(
        precondition.margin,
        lambda: f"{MEMBERS[index]}: {precondition.explain()}",
        lambda: _for_the_set(precondition.ways_out(), keys, index),
    )


def _other_teeth(keys: Keys, layout: Layout) -> WayOut:
    teeth = [counts[:_TRIED] for counts in nearby_teeth(keys, layout)]
    return WayOut("use [{teeth[0]:g}, {teeth[1]:g}, {teeth[2]:g}] teeth", {"teeth": teeth})


def assembly(keys: Keys, layout: Layout) -> Check:
    left = layout.places % layout.planets if layout.even else np.maximum(layout.planets - layout.places, 0)

    def explain(_: float) -> str:
        return (
            f"the planets cannot go in: they fit only at {layout.places:g} places (sun + ring), which "
            f"{layout.planets:g} planets cannot share{' evenly' * layout.even}"
        )

    def ways_out(_: float) -> Iterator[WayOut]:
        yield _other_teeth(keys, layout)
        yield WayOut("use spacing: uneven", {"spacing": "uneven"})

    return Check(
        "assembly", None, "places left over between the planets", "", left, explain, ways_out, fail=0.0, upper=True,
        target_margin=0.0, limit_from=None,
    )  # fmt: skip


def surplus_backlash(mesh: Mesh, keys: Keys, index: int) -> Iterator[Check]:
    """Typed shifts need not suit one centre distance. Where no backlash is asked for, it is theirs to fix."""
    asked, module = mesh.design.backlash, mesh.design.rack.module
    if not np.any(asked) or any(isinstance(shift, str) for shift in stated_shifts(keys)[index : index + 2]):
        return
    shifts = stated_shifts(keys)
    shifts[2 * index] = "auto"
    where, play = MEMBERS[index], mesh.backlash
    yield Check(
        "backlash", None, f"{where}: backlash beyond what is asked", "mm", np.where(asked > 0, play - asked, 0)[()],
        lambda _: f"{where}: the typed shifts give a backlash of {play:.4f} mm, and not {asked:g} mm",
        lambda _: [WayOut(f"leave the {WHEELS[2 * index]}'s shift to auto", {"shift": shifts})],
        warn=0.0, upper=True, scale=module, target_margin=0.0, limit_from=None, member=where,
    )  # fmt: skip


def planet_spacing(layout: Layout, gap: Real, module: Real) -> Iterator[Check]:
    def explain(limit: float) -> str:
        return f"neighbouring planets {'crowd' if gap > 0 else 'collide'}: the gap {gap:.3f} mm is below {limit:.3f} mm"

    def ways_out(_: float) -> Iterator[WayOut]:
        yield WayOut("use {planets:g} planets", {"planets": np.arange(float(layout.planets) - 1, 1, -1)})

    if np.any(layout.planets > 1):
        gap = np.where(layout.planets > 1, gap, np.inf)[()]
        yield Check(
            "planet_spacing", 2, "gap between planets", "mm", gap, explain, ways_out,
            warn=module / 2 - 2e-9, fail=0.0, slack=STRICT, scale=module, limit_from=lambda modules: modules * module,
        )  # fmt: skip
