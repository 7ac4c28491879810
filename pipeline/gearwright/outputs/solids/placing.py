"""Splits an assembly into the solids that get files, and says where each copy of them stands."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearwright.geometry.loops import Finish, Part
from gearwright.geometry.solid import Solid
from gearwright.model.assembly import Assembly, Placement

__all__ = ["Copy", "centred", "solids_of", "standing"]


class Copy(NamedTuple):
    """One placed copy of a solid: its rotation, its offset in the plane and its offset along z."""

    part: str
    turn: complex
    offset: complex
    lift: float


def _pieces(name: str, part: Part) -> dict[str, Part]:
    """Return the part by name, with any pins that lie in its seats as a separate piece."""
    if not (part.outline and part.pins):
        return {name: part}
    pins = replace(part, outline=None, holes=(), rim=None, finish=Finish(), marks=())
    return {name: replace(part, pins=()), f"{name}_pins": pins}


def _groups(assembly: Assembly) -> list[list[Placement]]:
    """Return the placements of the delivered parts. Those that are one solid are together, the lowest first."""
    groups: dict[object, list[Placement]] = {}
    for index, at in enumerate(assembly.placements):
        if at.part not in assembly.gauges:
            groups.setdefault((at.joined, np.round(at.pose.offset, 6)) if at.joined else index, []).append(at)
    return [sorted(group, key=lambda at: at.level) for group in groups.values()]


def _copy(assembly: Assembly, placement: Placement, *, on_bed: bool = False) -> Copy:
    """Place a part so that it stands as in the plane assembly: at its mid-plane, or ``on_bed`` at z = 0."""
    part, (turn, offset) = assembly.parts[placement.part], assembly.pose(placement)
    height, level = (0.0, 0.0) if on_bed else (part.stations[-1] / 2, placement.level)
    twisted, slid = part.teeth_at(height)
    return Copy(placement.part, complex(turn / twisted), complex(offset - turn * slid), level - height)


def _joined(assembly: Assembly, group: Sequence[Placement]) -> Solid:
    first, *_ = copies = [_copy(assembly, at) for at in group]
    return Solid.joined(
        [(assembly.parts[each.part].moved(each.turn / first.turn, 0j), each.lift - first.lift) for each in copies]
    )


def solids_of(assembly: Assembly) -> dict[str, Solid]:
    """Return each solid by the stem of its files."""
    solids: dict[str, Solid] = {}
    for group in _groups(assembly):
        name, joined = group[0].part, group[0].joined
        if joined and joined not in solids:
            solids[joined] = _joined(assembly, group)
        elif not joined and name not in solids:
            solids |= {stem: Solid.of(piece) for stem, piece in _pieces(name, assembly.parts[name]).items()}
    return solids


def centred(assembly: Assembly, *, on_bed: bool = False) -> list[Copy]:
    """Return the copies as they run, with the teeth of each mesh about one mid-plane."""
    return [
        _copy(assembly, at, on_bed=on_bed)._replace(part=name)
        for at, *_ in _groups(assembly)
        for name in ([at.joined] if at.joined else _pieces(at.part, assembly.parts[at.part]))
    ]


def standing(assembly: Assembly) -> list[Copy]:
    """Return the copies for a printer: each on z = 0, unless it lies on another part or must meet a mate's apex."""
    placed = [at for group in _groups(assembly) for at in group]
    copies = centred(assembly, on_bed=not any(at.level or assembly.parts[at.part].herringbone for at in placed))
    lowest = min(copy.lift for copy in copies)
    return [copy._replace(lift=copy.lift - lowest) for copy in copies]
