"""Adds the parts without teeth to a trochoid pair: a reducer's cam, flange and output pins, and a pump's port plate.

The cam stands still in the assembly, as both axes do. It turns about the ring's axis, and so does the flange.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearwright.gears.body import Body
from gearwright.gears.trochoid.parts import OUTPUT_PINS
from gearwright.gears.trochoid.ports import Ports
from gearwright.gears.trochoid.reducer import Cam, Flange, Reducer
from gearwright.geometry.fitting import Accuracy
from gearwright.geometry.loops import Circle, Loop, Part
from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Assembly, Placement, Plate
from gearwright.model.checks import STRICT, Check
from gearwright.numerics.arrays import Real

__all__ = ["PortPlate", "journal_names", "with_ports", "with_reducer_parts"]


class PortPlate(NamedTuple):
    diameter: Real
    thickness: Real

    def checks(self, ports: Ports) -> Iterator[Check]:
        wall = self.diameter / 2 - ports.radii[1]
        yield Check(
            "wall", None, "wall between the ports and the plate's outside", "mm", wall,
            lambda limit: f"the port plate's wall outside its ports is {wall:.3f} mm, not above {limit:g} mm",
            fail=0.0, slack=STRICT, scale=self.diameter / 20, target_margin=1.0,
        )  # fmt: skip


def _round(circle: Circle, width: Real, accuracy: Accuracy) -> Part:
    outline = circle.loop() if accuracy.arcs else circle.loop().flattened(accuracy.tolerance)
    return Part(outline, width=float(width))


def _with(assembly: Assembly, name: str, part: Part, *placements: Placement) -> Assembly:
    return replace(assembly, parts={**assembly.parts, name: part}, placements=[*assembly.placements, *placements])


def journal_names(discs: int) -> list[str]:
    return ["cam", *(f"cam_{number}" for number in range(2, discs + 1))]


def _with_cam(pair: Assembly, reducer: Reducer, cam: Cam, accuracy: Accuracy) -> Assembly:
    """Add a journal for each disc. No bearing could slide on to the middle one of three, so those stay apart."""
    design, axis = reducer.design, pair.placements[1].pose.offset
    count = int(design.discs)
    width = float(design.stack_width(pair.parts["wheel_1"].stations[-1])) / count
    for index, name in enumerate(journal_names(count)):
        center = complex(design.nominal.eccentricity * np.exp(2j * np.pi * index / count))
        journal = Body(name, bore=cam.bore).added_to(_round(Circle(center, float(cam.diameter) / 2), width, accuracy))
        level, joined = width * (index + (1 - count) / 2), "cam" if count == 2 else ""
        pair = _with(pair, name, journal, Placement(name, name.upper(), Pose(1, axis), level=level, joined=joined))
    return pair


def _with_flange(pair: Assembly, reducer: Reducer, flange: Flange, accuracy: Accuracy) -> Assembly:
    """Add the flange below the first disc, and the output pins. Supported pins have a second flange above."""
    assert reducer.holes
    design, thickness, (disc, ring, *_) = reducer.design, float(flange.thickness), pair.placements
    # A ring that is wider than its discs must not stand in the flange's way.
    half = max(pair.parts[ring.part].stations[-1], float(design.stack_width(pair.parts[disc.part].stations[-1]))) / 2
    face, pose = half + float(design.disc_gap), Pose(1, ring.pose.offset)
    levels = [-face - thickness / 2, *([face + thickness / 2] if reducer.supported else [])]
    plate = flange.body.added_to(_round(Circle(0j, float(flange.diameter) / 2), thickness, accuracy))
    copies = (Placement("flange", "FLANGE", pose, disc.spin, level=level, hidden=True) for level in levels)
    low, high = -face - thickness, face + thickness if reducer.supported else half
    pins = Part(None, pins=tuple(reducer.holes.circles(reducer.holes.pin_radius)), width=high - low)
    pair = replace(pair, placements=[at for at in pair.placements if at.part != OUTPUT_PINS], gauges=())
    placed = Placement(OUTPUT_PINS, OUTPUT_PINS.upper(), pose, disc.spin, level=(low + high) / 2)
    return _with(_with(pair, OUTPUT_PINS, pins, placed), "flange", plate, *copies)


def with_reducer_parts(pair: Assembly, reducer: Reducer, accuracy: Accuracy) -> Assembly:
    """Return the assembly with the cam and the flange, where the reducer has them."""
    if reducer.cam:
        pair = _with_cam(pair, reducer, reducer.cam, accuracy)
    return _with_flange(pair, reducer, reducer.flange, accuracy) if reducer.flange else pair


def with_ports(pair: Assembly, ports: Ports, shaft: Real, plate: PortPlate | None, accuracy: Accuracy) -> Assembly:
    """Return the assembly with a pump's ports, and with a plate on each ported face. ``shaft`` is a diameter, or 0."""
    design, openings = ports.design, ports.outlines(accuracy)
    e = float(design.nominal.eccentricity)
    pair = replace(pair, plates={"ports": Plate(openings, -e)})
    if not plate:
        return pair
    holes: list[Circle | Loop] = [*([Circle(complex(e), float(shaft) / 2)] if shaft else []), *openings.values()]
    part = replace(_round(Circle(0j, float(plate.diameter) / 2), plate.thickness, accuracy), holes=tuple(holes))
    widest = max(each.stations[-1] for each in pair.parts.values())
    level = float(widest + design.axial_clearance + plate.thickness) / 2
    levels = [-level, level][: int(design.port_faces)]
    copies = (Placement("port_plate", "PORT_PLATE", Pose(1, -e), level=each, hidden=True) for each in levels)
    return _with(pair, "port_plate", part, *copies)
