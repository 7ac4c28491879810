"""Splits an assembly into the solids that get files, and says where each copy of them stands."""

from dataclasses import replace
from typing import NamedTuple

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


def solids_of(assembly: Assembly) -> dict[str, Solid]:
    """Return each solid by the stem of its files."""
    return {name: Solid.of(piece) for each in assembly.delivered.items() for name, piece in _pieces(*each).items()}


def _placements(assembly: Assembly) -> list[tuple[Placement, Part]]:
    parts = assembly.delivered
    return [(placement, parts[placement.part]) for placement in assembly.placements if placement.part in parts]


def _copies(assembly: Assembly, placement: Placement, height: float, level: float) -> list[Copy]:
    """Place a part so that its section at ``height`` is at z = ``level``, and stands as in the plane assembly."""
    part, (turn, offset) = assembly.parts[placement.part], assembly.pose(placement)
    twisted, slid = part.teeth_at(height)
    pose = complex(turn / twisted), complex(offset - turn * slid), level - height
    return [Copy(name, *pose) for name in _pieces(placement.part, part)]


def centred(assembly: Assembly) -> list[Copy]:
    """Return the copies as they run, with the teeth of each mesh about one mid-plane."""
    placed = _placements(assembly)
    return [copy for at, part in placed for copy in _copies(assembly, at, part.stations[-1] / 2, at.level)]


def standing(assembly: Assembly) -> list[Copy]:
    """Return the copies for a printer: each on z = 0, unless it lies on another part or must meet a mate's apex."""
    placed = _placements(assembly)
    if not any(at.level or part.herringbone for at, part in placed):
        return [copy for at, _ in placed for copy in _copies(assembly, at, 0.0, 0.0)]
    copies, solids = centred(assembly), solids_of(assembly)
    lowest = min(copy.lift + solids[copy.part].ends[0] for copy in copies)
    return [copy._replace(lift=copy.lift - lowest) for copy in copies]
