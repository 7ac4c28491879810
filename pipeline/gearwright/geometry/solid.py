"""The one description of a part in space, from which its mesh, its STEP solid and its drawn section are all made.

A solid is its toothed sections and the steps of its blank, less the blank's chamfers, its holes and its drillings.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.numerics.arrays import Points

__all__ = ["Blank", "Drilling", "Section", "Solid"]

# A cutter reaches past the material by this share of its size, since booleans are least sure of faces that coincide.
_OVERSHOOT = 0.1
# For the same reason, a neck has this share of the roots' radius.
_NECK = 0.99


class Section(NamedTuple):
    """Teeth that run along the axis from ``level`` on, as wide and as twisted as their part says."""

    teeth: Part
    level: float = 0.0


class Blank(NamedTuple):
    """Closed profiles of points r + i z, which are revolved about the axis. A rack's are drawn along y instead."""

    steps: tuple[Points, ...] = ()  # material without teeth, such as a hub
    chamfers: tuple[Points, ...] = ()  # taken away
    along_y: tuple[float, float] | None = None  # for a rack: where the profiles begin and end


class Drilling(NamedTuple):
    """A round hole with flat ends, which runs from a point towards +x or +z."""

    start: tuple[float, float, float]
    axis: Literal["x", "z"]
    radius: float
    length: float


@dataclass(frozen=True, eq=False)
class Solid:
    sections: tuple[Section, ...]
    blank: Blank = field(default_factory=Blank)
    holes: tuple[Circle | Loop, ...] = ()  # along the axis, through everything
    drillings: tuple[Drilling, ...] = ()

    @classmethod
    def of(cls, part: Part) -> "Solid":
        """Return the solid of a part, whose teeth run from z = 0 to its width."""
        finish, width = part.finish, part.stations[-1]
        hub = np.array([0, finish.hub_radius, complex(finish.hub_radius, finish.hub_length), 1j * finish.hub_length])
        along_y = None
        if part.rack:
            (low, high), beyond = part.extent(), abs(part.twist) + 1
            along_y = low.imag - beyond, high.imag + beyond
        blank = Blank((hub + 1j * width,) if finish.hub_length else (), tuple(_chamfers(part)), along_y)
        return cls((Section(replace(part, holes=())),), blank, part.holes, tuple(_drillings(part)))

    @classmethod
    def joined(cls, layers: Sequence[tuple[Part, float]]) -> "Solid":
        """Return one solid of parts that stand on one axis, each from its own height on, the lowest first.

        The first bore runs through all. Where two parts stand apart, a neck just under the smaller's roots joins them.
        """
        sections, steps, chamfers, drillings = [], list[Points](), list[Points](), list[Drilling]()
        for index, (part, level) in enumerate(layers):
            own = cls.of(replace(part, finish=part.finish._replace(bore_radius=0.0)))
            sections.append(Section(replace(part, holes=part.holes[bool(part.finish.bore_radius) :]), level))
            steps += [step + 1j * level for step in own.blank.steps]
            chamfers += [chamfer + 1j * level for chamfer in own.blank.chamfers]
            visible = (each for each in own.drillings if not _is_covered(each, layers, index))
            drillings += [each._replace(start=(*each.start[:2], each.start[2] + level)) for each in visible]
            below, start = layers[index - 1]
            if index and (gap := level - start - below.stations[-1]) > 1e-9:
                neck = _NECK * min(below.root_and_tip()[0], part.root_and_tip()[0])
                steps.append(np.array([0, neck, complex(neck, gap), 1j * gap]) + 1j * (level - gap))
        bores = [part.holes[0] for part, _ in layers if part.finish.bore_radius]
        return cls(tuple(sections), Blank(tuple(steps), tuple(chamfers)), tuple(bores[:1]), tuple(drillings))

    @property
    def ends(self) -> tuple[float, float]:
        """The least and the greatest z."""
        heights = [level + end for teeth, level in self.sections for end in teeth.stations]
        heights += [height for step in self.blank.steps for height in step.imag.tolist()]
        return min(heights), max(heights)

    @property
    def extrusion(self) -> Part | None:
        """The part whose plain extrusion this is, if it is one. That needs no booleans, and so is quick."""
        (teeth, level), *others = self.sections
        if others or level or self.blank.steps or self.blank.chamfers or self.drillings:
            return None
        return replace(teeth, holes=(*self.holes, *teeth.holes))


def _is_covered(drilling: Drilling, layers: Sequence[tuple[Part, float]], index: int) -> bool:
    """Tell whether a mark on a face of one layer lies under the next, where it would be a closed hollow."""
    other = index + (1 if drilling.start[2] > 0 else -1)
    if drilling.axis != "z" or not 0 <= other < len(layers):
        return False
    return abs(complex(*drilling.start[:2])) - drilling.radius < layers[other][0].root_and_tip()[1]


def _mirrored(profile: Points, height: float) -> Points:
    """Return the profile for the face at this height, from the one for the face at z = 0."""
    return profile.conjugate() + 1j * height


def _chamfers(part: Part) -> Iterator[Points]:
    finish, width = part.finish, part.stations[-1]
    if not (size := finish.chamfer):
        return
    tip, outward = part.root_and_tip()[1], -1 if part.ring else 1
    # The cutter at the top must not touch the hub. Where the hub covers that edge, there is no chamfer.
    room = tip - size - finish.hub_radius if finish.hub_length else np.inf
    past = min(_OVERSHOOT * size, room / 2) if room > 1e-3 else _OVERSHOOT * size
    corner = tip + outward * np.array([-size - past, past, past]) + 1j * np.array([-past, -past, size + past])
    yield from (corner, _mirrored(corner, width)) if room > 1e-3 else (corner,)
    if finish.bore_radius:
        # The cone ends well inside the bore's nearest wall, which may be a flat.
        bore = part.holes[0].loop()
        inner = np.abs(bore.divided(np.full(len(bore.points), 2)).points).min() / 2
        edge = finish.bore_radius + size
        cone = np.array([-1j * past, complex(edge + past, -past), complex(inner, edge - inner), 1j * (edge - inner)])
        yield from (cone, _mirrored(cone, width + finish.hub_length))


def _drillings(part: Part) -> Iterator[Drilling]:
    finish, width = part.finish, part.stations[-1]
    if finish.set_screw_radius:
        start = 0.0, 0.0, width + finish.hub_length / 2
        yield Drilling(start, "x", finish.set_screw_radius, (1 + _OVERSHOOT) * finish.hub_radius)
    for center, radius in part.marks:
        depth = min(radius, width / 5)
        yield Drilling((center.real, center.imag, -depth * _OVERSHOOT), "z", radius, depth * (1 + _OVERSHOOT))
        if abs(center) - 1.1 * radius > finish.hub_radius:
            yield Drilling((center.real, center.imag, width - depth), "z", radius, depth * (1 + _OVERSHOOT))
