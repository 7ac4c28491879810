"""The fixes that a stepped or a Wolfrom set offers, besides those of any involute wheels."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gearwright.families.involute.fixes import common_fixes, stock_modules
from gearwright.families.shared import for_wheel
from gearwright.families.stepped.key_rules import by_wheel, steps_of
from gearwright.fixes.values import single
from gearwright.gears.involute.mesh import InvoluteWheel
from gearwright.gears.planetary.stepped_shifts import GivenSteppedSet
from gearwright.model.analysis import Fix
from gearwright.model.results import Keys

__all__ = ["stepped_fixes"]

_COUNTS_OFFERED = 120
# Fewer planets carry less, which costs more than a slightly different ratio.
_FEWER_PLANETS = 26.0


def _other_teeth(given: GivenSteppedSet) -> Fix:
    """Offer counts whose planets are one part and whose meshes nearly share a distance, the nearest in ratio first."""
    layout, (first, *_, last) = given.layout, given.bare_meshes
    wolfrom, now = "ring_1" in layout.teeth, layout.teeth
    near = np.arange(-4.0, 5)
    grid = np.meshgrid(
        now["sun"] + near, now["planet_1"] + near, now["planet_2"] + near, near[2:-1], near[3:-2] if wolfrom else 0
    )
    sun, one, two, spare_2, spare_1 = (each.ravel() for each in grid)
    ring = np.round((sun + one) * first.rack.module / last.rack.module) + two + spare_2
    counts = (sun, one, sun + 2 * one + spare_1, two, ring) if wolfrom else (sun, one, two, ring)
    other = replace(layout, teeth=dict(zip(now, counts, strict=True)))
    valid = (np.min(counts, axis=0) >= 6) & np.isfinite(other.drive.ratio)
    valid &= (other.drive.ratio * layout.drive.ratio > 0) | ~np.isfinite(layout.drive.ratio)
    for check in other.assembly_checks():
        valid &= check.margin(check.severities[-1]) >= 0
    size = sum(np.abs(np.log(count / old)) for count, old in zip(counts, now.values(), strict=True))
    # A set that cannot turn has no ratio to keep.
    remoteness = 3 * np.nan_to_num(np.abs(np.log(np.abs(other.drive.ratio / layout.drive.ratio))), posinf=0) + size
    order = np.flatnonzero(valid)[np.argsort(remoteness[valid], kind="stable")[:_COUNTS_OFFERED]]
    return Fix({"teeth": [count[order] for count in counts]}, 0.3 + np.asarray(size)[order])


def _for_both_planes(fix: Fix, keys: Keys) -> Fix:
    """Extend a fix of the first plane to both. A size that is given for each grows by the same factor."""
    changes = dict(fix.changes)
    for key in (key for key in ("module", "face_width") if key in changes and isinstance(keys.get(key), list)):
        changes[key] = [changes[key], np.round(changes[key] * keys[key][1] / keys[key][0], 4 if key == "module" else 1)]
    if isinstance(bores := changes.get("bore"), list) and bores[1] is not None:
        # The two steps have one bore.
        least = np.minimum(*(bores[index] for index in steps_of(keys)))
        changes["bore"] = [least if index in steps_of(keys) else bore for index, bore in enumerate(bores)]
    return fix._replace(changes=changes)


def stepped_fixes(keys: Keys, given: GivenSteppedSet, wheels: Sequence[InvoluteWheel]) -> Iterator[Fix]:
    yield _other_teeth(given)
    if keys["shift"] != "auto":
        yield single(0.5, shift="auto")
    if given.rule.fixed_centers:
        yield single(1.0, center_distance=None)
    fewer = np.arange(2.0, float(given.layout.planets))
    yield Fix({"planets": fewer}, _FEWER_PLANETS + given.layout.planets - fewer)
    first_plane = by_wheel(keys) | {"module": for_wheel(keys, "module", 0)}
    key, values, scale = stock_modules(first_plane)
    close = (scale > 0.4) & (scale < 6)
    larger = Fix({key: values[close]}, 1 + abs(np.log(scale[close])))
    for fix in (larger, *common_fixes(first_plane, given.bare_meshes[0], wheels, given.duties[0])):
        yield _for_both_planes(fix, keys)
