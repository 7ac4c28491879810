"""What a train needs to know of one of its stages, whatever its family. Any number may be an array."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from gearwright.numerics.arrays import Real, Reals

__all__ = ["Rotor", "Stage", "StageFrame", "ToothChoices"]


class Rotor(NamedTuple):
    """The room that a wheel takes as it runs, and what it weighs. Sizes are in mm."""

    part: str
    outer: Real  # the radius that it sweeps; for a rack, the distance of its back from the stage's input
    width: Real
    on: Literal["input", "idler", "output", ""] = ""  # the shaft that it is fixed to
    along: Real = 0.0  # from the stage's input to its axis, in the stage's direction
    inner: Real = 0.0  # a shaft may pass within this radius; for a rack, the distance of its tips
    level: Real = 0.0  # the height z of its mid-plane
    hub: tuple[Real, Real] = (0.0, 0.0)  # its radius and its length
    bore: Real = 0.0
    mass: Real = 0.0  # of all its copies, in kg
    inertia: Real = 0.0  # of all its copies as the stage's input feels it, in kg·m²
    speed: Real = 0.0  # its turns for one of the input
    is_rack: bool = False

    @property
    def span(self) -> tuple[Real, Real]:
        """Its least and its greatest z. A wheel without a width has none."""
        half = np.nan_to_num(self.width) / 2
        return self.level - half, self.level + half + self.hub[1]


class StageFrame(NamedTuple):
    """How the housing and the input turn in a stage's own assembly, at the rates of its placements."""

    input_spin: Real
    housing_spin: Real = 0.0
    axis: Real = 0.0  # the x of the input's axis


class Stage(NamedTuple):
    ratio: Real  # the input's speed over the output's, with its sign; a rack's output is its pinion
    efficiency: Real
    backlash: Real  # at the output, in radians
    rotors: Sequence[Rotor]
    frame: StageFrame
    along: Real = 0.0  # from the input's axis to the output's
    travel: Real = np.nan  # of a rack for each turn, in mm
    torque_key: Real = 1.0  # the entry's `torque` over that at its input
    assumed: Sequence[str] = ()  # what its mass rests on, in words

    @property
    def mass(self) -> Real:
        return sum(rotor.mass for rotor in self.rotors)

    @property
    def inertia(self) -> Real:
        return sum(rotor.inertia for rotor in self.rotors)


class ToothChoices(NamedTuple):
    """The tooth counts among which a stage may be sized."""

    teeth: list[Reals]  # for each wheel
    ratio: Reals  # as a size
    pinion: Reals  # the fewest teeth of any wheel
    hunts: Reals  # 0 where a pair's counts have a common factor, so that the same teeth always meet
