"""Builds a trochoid pair's parts from the true curves of half a tooth, and places a reducer's further discs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from gearwright.gears.body import Body, Holes
from gearwright.gears.trochoid.carrier import PinCarrier
from gearwright.gears.trochoid.curves import Trochoid
from gearwright.gears.trochoid.design import TrochoidDesign
from gearwright.geometry.fitting import Accuracy, Curve, HalfTooth, circular, wheel_outline
from gearwright.geometry.loops import Circle, Part
from gearwright.geometry.motion import Gearing, Pose
from gearwright.model.assembly import Assembly, Meshing, Placement

__all__ = ["OUTPUT_PINS", "assembly", "disc_notes", "further_discs"]

OUTPUT_PINS = "output_pins"


def _lobe(shape: Trochoid) -> list[Curve]:
    half_pitch = np.pi / shape.lobes
    return [lambda t: shape.profile(half_pitch * (1 + t)) * np.exp(-1j * half_pitch)]


def _envelope_tooth(shape: Trochoid) -> list[Curve]:
    tip = np.pi if shape.side > 0 else 0.0
    arc = circular(shape.circle_radius, shape.pin_radius, tip, tip + shape.flank_normal(0.0))
    return [arc, lambda t: np.asarray(shape.flank(t * np.pi / 2))]


def _mate(design: TrochoidDesign, accuracy: Accuracy) -> Part:
    shape, count = design.nominal, int(design.nominal.pins)
    half = None
    if design.envelope and shape.shortening < 1:
        half = _envelope_tooth(shape)
    elif design.carrier != "none":
        half = PinCarrier(design).half_tooth()
    pins: tuple[Circle, ...] = ()
    # Where no outline exists the pair has failed, and its plot shows the bare pins.
    if half is None or design.carrier == "pockets":
        centers = shape.circle_radius * np.exp(2j * np.pi * np.arange(count) / count)
        pins = tuple(Circle(complex(center), float(shape.pin_radius)) for center in centers)
    outline = wheel_outline(HalfTooth(half), count, accuracy) if half else None
    return Part(outline, ring=shape.side > 0, pins=pins, repeats=count)


def _toothed_parts(design: TrochoidDesign, accuracy: Accuracy) -> tuple[Part, Part]:
    shape = design.wheel
    if shape.shortening >= 1:
        # Such a curve can be vast, and serves only the plot that shows its loops.
        accuracy = Accuracy(max(accuracy.tolerance, float(shape.circle_radius + shape.eccentricity) / 2000))
    outline = wheel_outline(HalfTooth(_lobe(shape)), int(shape.lobes), accuracy)
    wheel, mate = Part(outline, ring=shape.side < 0, repeats=int(shape.lobes)), _mate(design, accuracy)
    return (wheel, mate) if shape.side > 0 else (mate, wheel)


def _hole_phase(cam: float, teeth: int) -> float:
    """Return how far a disc's holes lead its teeth: as far as its cam's lead has turned it back against the ring."""
    return cam / teeth


def further_discs(design: TrochoidDesign, first: Body) -> dict[str, Body]:
    """Return the bodies of the discs after the first, by name."""
    teeth, count = int(design.teeth[0]), int(design.discs)
    phases = {f"disc_{index + 1}": _hole_phase(2 * np.pi * index / count, teeth) for index in range(1, count)}
    return {
        name: replace(first, holes=first.holes and replace(first.holes, phase=phase)) for name, phase in phases.items()
    }


def _with_discs(pair: Assembly, design: TrochoidDesign, body: Body) -> Assembly:
    """Add the further discs. All turn on one set of output pins, yet each meshes at its own cam."""
    (first, ring), (_, mate, gearing, _), holes = pair.placements, pair.meshes[0], body.holes
    width, count = pair.parts[first.part].width or 0.0, int(design.discs)
    pitch = width + float(design.disc_gap)
    first = first._replace(level=pitch * (1 - count) / 2)
    parts, placements, meshes = dict(pair.parts), [first, ring], list(pair.meshes)
    # The ring must be as wide as all the discs.
    parts[mate] = replace(
        parts[mate], width=max(parts[mate].width or 0, float(design.stack_width(width))) if width else None
    )
    teeth = gearing.teeth[0]
    for index, (name, turned) in enumerate(further_discs(design, body).items(), 1):
        cam = 2 * np.pi * index / count
        parts[name] = turned.added_to(parts[first.part])
        pose = Pose(np.exp(-1j * cam / teeth), ring.pose.offset * (1 - np.exp(1j * cam)))
        level, rides_on = first.level + index * pitch, OUTPUT_PINS if holes else ""
        placements.append(Placement(name, name.upper(), pose, first.spin, level=level, rides_on=rides_on))
        meshes.append(Meshing(name, mate, gearing))
    if holes:
        parts[OUTPUT_PINS] = Part(None, pins=tuple(holes.circles(holes.pin_radius)))
        placements.append(Placement(OUTPUT_PINS, OUTPUT_PINS.upper(), Pose(1, ring.pose.offset), first.spin))
    return replace(pair, parts=parts, placements=placements, meshes=meshes, gauges=(OUTPUT_PINS,))


def assembly(
    design: TrochoidDesign, bodies: Sequence[Body], widths: Sequence[float | None], accuracy: Accuracy
) -> Assembly:
    """Return both wheels in mesh, with a reducer's further discs."""
    each = zip(bodies, _toothed_parts(design, accuracy), widths, strict=True)
    first, second = (replace(body.added_to(part), width=width) for body, part, width in each)
    z1, z2 = design.teeth
    pair = Assembly.of_pair(first, second, Gearing("internal", (int(z1), int(z2)), float(design.nominal.eccentricity)))
    return _with_discs(pair, design, bodies[0]) if design.discs > 1 else pair


def disc_notes(holes: Holes | None, teeth: int, count: int) -> Iterator[str]:
    """Say whether the discs are one part, and how to put them on the output pins."""
    yield f"seen as the DXF is drawn, each disc's cam stands {360 // count}° anticlockwise of the one before"
    if not holes:
        yield "without output holes the discs are one part"
        return
    # Find each turn by whole teeth that also brings wheel 1's holes to those of disc 2.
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
