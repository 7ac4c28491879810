"""Puts the assemblies of a train's stages together, in the frame of the housing."""

from collections.abc import Sequence

import numpy as np

from gearwright.gears.train.layout import Place, TrainLayout
from gearwright.geometry.loops import Loop, Part
from gearwright.geometry.motion import Pose
from gearwright.model.assembly import Assembly, Meshing, Placement
from gearwright.model.stage import Stage, StageFrame

__all__ = ["COMPOUND", "train_assembly"]

COMPOUND = "compound"
# So that the output is seen to move, an animation runs the first mesh up to this many times as fast as it would alone.
_MOST_HASTE = 8.0


def _in_housing(own: Assembly, frame: StageFrame) -> list[Placement]:
    """Return a stage's placements about its input's axis, with their rates for one radian of the input."""
    placements = []
    for at in own.placements:
        turn, offset = own.pose(at)
        offset, per_radian = complex(offset - frame.axis), 1 / float(frame.input_spin)
        orbit = (at.orbit - frame.housing_spin) * per_radian if abs(offset) > 1e-9 else 0.0
        spin = (at.spin - frame.housing_spin) * per_radian
        placements.append(
            at._replace(
                pose=Pose(turn, offset), spin=float(spin), slide=at.slide * per_radian, orbit=float(orbit), rides_on=""
            )
        )
    return placements


def _advanced(at: Placement, angle: float, frame: StageFrame) -> Placement:
    """Return a placement after the stage's input has turned. A rack goes back by whole teeth, to stay in mesh."""
    pitch = float(frame.input_spin)
    slid = at.slide * ((angle + pitch / 2) % pitch - pitch / 2)
    turn, offset = at.pose
    return at._replace(pose=Pose(turn * np.exp(1j * at.spin * angle), offset * np.exp(1j * at.orbit * angle) + slid))


def _placed(at: Placement, place: Place, rate: float, prefix: str) -> Placement:
    (turn, offset), heading, rate = at.pose, complex(place.heading), rate * float(place.speed)
    return Placement(
        prefix + at.part, prefix.upper() + at.layer, Pose(turn * heading, place.origin + offset * heading),
        at.spin * rate, at.slide * rate * heading, at.orbit * rate, at.level + float(place.level),
        joined=at.joined and prefix + at.joined, hidden=at.hidden, about=complex(place.origin) if at.orbit else 0j,
    )  # fmt: skip


def _on_shaft(stage: Stage, placements: Sequence[Placement], on: str) -> Placement | None:
    parts = [rotor.part for rotor in stage.rotors if rotor.on == on]
    return next((at for at in placements if at.part in parts), None)


def _is_keyed(own: Assembly, at: Placement) -> bool:
    return any(isinstance(hole, Loop) for hole in own.parts[at.part].holes)


def _timing(layout: TrainLayout, last: Assembly) -> tuple[float, float]:
    """Return how far the input turns in a unit of the animation's time, and how many of those the animation lasts."""
    first, slowest = layout.stages[0], min(abs(float(speed)) for speed in layout.speeds)
    fastest = max(abs(float(speed)) for speed in layout.speeds)
    rate = abs(float(first.frame.input_spin)) * min((fastest / slowest) ** 0.5, _MOST_HASTE) / fastest
    turns = 1.0
    for _, _, gearing, _ in last.meshes:
        # A rack runs to and fro over its teeth, less two at each end.
        turns = max(1, gearing.teeth[1] - 4) / gearing.teeth[0] if gearing.kind == "rack" else turns
    return rate, 2 * np.pi * turns / (rate * abs(float(layout.speeds[-1])))


def train_assembly(layout: TrainLayout, stages: Sequence[Assembly], compound: Sequence[bool]) -> Assembly:
    """Return the whole train. A driver that is keyed, or ``compound``, stands at the angle of the wheel before it."""
    rate, period = _timing(layout, stages[-1])
    parts, meshes, joints = dict[str, Part](), list[Meshing](), {}
    placements: list[Placement] = []
    driven: Placement | None = None
    is_keyed = False
    for number, (own, stage, place) in enumerate(zip(stages, layout.stages, layout.places, strict=True), 1):
        prefix, member, local = f"stage_{number}_", f"stage-{number}", _in_housing(own, stage.frame)
        driver = _on_shaft(stage, local, "input")
        if driven and driver and (compound[number - 1] or (is_keyed and _is_keyed(own, driver))):
            angle = float(np.angle(driven.pose.turn / (driver.pose.turn * place.heading)))
            local = [_advanced(at, angle, stage.frame) for at in local]
        placed = [_placed(at, place, rate, prefix) for at in local]
        parts |= {prefix + name: part for name, part in own.parts.items()}
        if driven and driver and compound[number - 1]:
            index = [at.part for at in local].index(driver.part)
            both = [at._replace(joined=COMPOUND) for at in (driven, placed[index])]
            joints[member] = Assembly({at.part: parts[at.part] for at in both}, both, ())
            placements[placements.index(driven)] = driven._replace(joined=prefix + COMPOUND)
            placed[index] = placed[index]._replace(joined=prefix + COMPOUND)
        follower = _on_shaft(stage, local, "output")
        driven = follower and placed[local.index(follower)]
        is_keyed = bool(follower and _is_keyed(own, follower))
        placements += placed
        meshes += [
            Meshing(prefix + first, prefix + second, gearing, member) for first, second, gearing, _ in own.meshes
        ]
    return Assembly(parts, placements, meshes, whole_only=True, joints=joints, period=period)
