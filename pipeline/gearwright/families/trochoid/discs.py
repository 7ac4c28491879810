"""A reducer's further discs. All turn on one set of output pins, yet each meshes at its own cam."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gearwright.families.shared.body import Body
from gearwright.families.shared.holes import Holes
from gearwright.geometry.loops import Part
from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Assembly, Meshing, Placement

__all__ = ["disc_bodies", "disc_notes", "with_discs"]

_PINS = "output_pins"


def _hole_phase(cam: float, teeth: int) -> float:
    """A disc whose cam leads has turned back against the ring, so its holes lead its teeth by as much."""
    return cam / teeth


def disc_bodies(first: Body, teeth: int, count: int) -> dict[str, Body]:
    """Of those after the first, by name."""
    phases = {f"disc_{index + 1}": _hole_phase(2 * np.pi * index / count, teeth) for index in range(1, count)}
    return {
        name: replace(first, holes=first.holes and replace(first.holes, phase=phase)) for name, phase in phases.items()
    }


def with_discs(pair: Assembly, body: Body, count: int) -> Assembly:
    """The ring's axis and the cams stand still, as in the pair."""
    (first, ring), (_, mate, gearing, _), holes = pair.placements, pair.meshes[0], body.holes
    width = pair.parts[first.part].width or 0.0
    first = first._replace(level=width * (1 - count) / 2)
    parts, placements, meshes = dict(pair.parts), [first, ring], list(pair.meshes)
    # The ring holds them all.
    parts[mate] = replace(parts[mate], width=max(parts[mate].width or 0, count * width) or None)
    teeth = gearing.teeth[0]
    for index, (name, turned) in enumerate(disc_bodies(body, teeth, count).items(), 1):
        cam = 2 * np.pi * index / count
        parts[name] = turned.added_to(parts[first.part])
        pose = Pose(np.exp(-1j * cam / teeth), ring.pose.offset * (1 - np.exp(1j * cam)))
        placements.append(
            Placement(
                name, name.upper(), pose, first.spin, level=first.level + index * width, rides_on=_PINS if holes else ""
            )
        )
        meshes.append(Meshing(name, mate, gearing))
    if holes:
        parts[_PINS] = Part(None, pins=tuple(holes.circles(holes.pin_radius)))
        placements.append(Placement(_PINS, _PINS.upper(), Pose(1, ring.pose.offset), first.spin))
    return replace(pair, parts=parts, placements=placements, meshes=meshes, gauges=(_PINS,))


def disc_notes(holes: Holes | None, teeth: int, count: int) -> Iterator[str]:
    yield f"seen as the DXF is drawn, each disc's cam stands {360 // count}° anticlockwise of the one before"
    if not holes:
        yield "without output holes the discs are one part"
        return
    # Each turn by whole teeth that also brings wheel 1's holes to those of disc 2.
    turns = [tooth * count - 1 for tooth in range(teeth) if (tooth * count - 1) * holes.count % (count * teeth) == 0]
    if turns:
        yield (
            f"the discs are one part: mark a hole, and put each disc on the output pins turned "
            f"{360 * turns[0] / (count * teeth) % 360:g}° anticlockwise from the one before"
        )
    else:
        yield (
            f"the discs are different parts: against its teeth, each one's holes stand {360 / (count * teeth):.4f}° "
            "anticlockwise of those of the one before; mark them, and put the first holes on one output pin"
        )
