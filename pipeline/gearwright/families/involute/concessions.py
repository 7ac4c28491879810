"""The second attempt: what a pair is allowed where, as typed, it would export nothing."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from gearwright.families.involute.checks import backlash_slack
from gearwright.families.involute.design import Design
from gearwright.families.involute.mesh import Mesh, center_distance_for
from gearwright.model.analysis import Analysis
from gearwright.model.checks import least
from gearwright.model.region import admissible
from gearwright.model.results import Keys
from gearwright.model.rules import own_checks
from gearwright.numerics.arrays import Flag, Point, Real, only_where

__all__ = ["ROUNDING", "relieved", "thinned"]

# In modules: the most that shifts printed to three decimals take from the backlash.
ROUNDING = 1e-3
_Analyse: TypeAlias = Callable[[Keys, Mesh | None], Analysis]


def thinned(keys: Keys, mesh: Mesh) -> Mesh | None:
    """Where typed shifts jam at the centre distance by no more than their rounding."""
    if (
        not mesh.design.derives_backlash
        or mesh.design.fit
        or all(mesh.design.made)
        or "backlash" in (keys.get("waive") or ())
    ):
        return None
    rounded = (mesh.backlash < -backlash_slack(mesh)) & (mesh.backlash > -ROUNDING * mesh.design.rack.module)
    return replace(mesh, design=replace(mesh.design, rounded_shifts=rounded)) if np.any(rounded) else None


def _interferes(analysis: Analysis) -> Flag:
    checks = own_checks(analysis.keys, analysis.checks())
    return least(check.margin("fail") for check in checks if check.name == "interference" and not check.waived) < 0


def _with_relief(design: Design, where: Flag, radii: Sequence[Real]) -> Design:
    first, second = (
        replace(rack, relief=np.where(where, radius, np.nan)[()])
        for rack, radius in zip(design.racks, radii, strict=True)
    )
    return replace(design, racks=(first, second))


def relieved(keys: Keys, mesh: Mesh, analyse: _Analyse, choose: Callable[[Keys, Design], Mesh]) -> Mesh | None:
    """Where the pair fails, and the standard fillet is what its tips run into: with one that they clear."""
    design = mesh.design
    radii = [rack.relief_for(mate.addendum) for rack, mate in zip(design.racks, design.racks[::-1], strict=True)]
    if not np.any(possible := ~np.isnan(np.fmin(radii[0], radii[1]))):
        return None
    if not np.any(failing := possible & (admissible(analyse(keys, mesh)) < 0)):
        return None

    def chosen(keys: Keys, design: Design) -> Point:
        x1, x2 = choose(keys, design).shift
        return x1 + 1j * x2

    def at(where: Flag, shifts: Point, design: Design) -> Mesh:
        x1, x2 = (
            np.where(where, new, old)[()] for new, old in zip((shifts.real, shifts.imag), mesh.shift, strict=True)
        )
        centers = mesh.center_distance
        if not design.fixed_centers:
            centers = np.where(where, center_distance_for(design, x1 + x2), centers)[()]
        total = np.where(where, x1 + x2, design.shift_sum)[()] if design.free_sum else design.shift_sum
        return Mesh(replace(design, shift_sum=total), (x1, x2), centers)

    shifts: Point = mesh.shift[0] + 1j * mesh.shift[1]
    eased = _with_relief(design, failing, radii)
    if design.rule != "given":
        shifts = only_where(failing, chosen, dict(keys), eased, otherwise=shifts)
    standard, smaller = (analyse(keys, at(failing, shifts, each)) for each in (design, eased))
    cured = np.logical_and(failing & _interferes(standard), np.logical_not(_interferes(smaller)))
    return at(cured, shifts, _with_relief(design, cured, radii)) if np.any(cured) else None
