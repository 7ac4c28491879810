"""What the losses do to a drive of high ratio, forwards and backwards: its figures, its notes and its plot."""

from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from gearwright.gears.kinematics import Drive
from gearwright.model.analysis import Figures
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel
from gearwright.numerics.arrays import Real

__all__ = ["Losses"]

_FRICTIONS = np.linspace(0, 0.3, 121)
_UPPER_BOUND = "an upper bound: it leaves out the bearings, the seals, and all drag"
_NO_BRAKE = "a set that locks is no brake, since vibration lets it creep"


class Losses(NamedTuple):
    """A drive with the efficiency of each mesh: as it runs, and at any coefficient of friction."""

    drive: Drive
    of_meshes: Callable[[], Sequence[Real]]
    at_friction: Callable[[Real], Sequence[Real]]
    friction: Real  # NaN where each mesh has that of its rating
    is_assumed: bool = False

    def figures(self, columns: Collection[str]) -> Figures:
        found: Figures = {
            "ratio": np.abs(self.drive.ratio),
            "direction": np.where(self.drive.ratio > 0, "same", "opposite")[()],
        }
        if "efficiency" in columns or "back_efficiency" in columns:
            each = self.of_meshes()
            found |= {"efficiency": self.drive.efficiency(each), "back_efficiency": self.drive.back_efficiency(each)}
        return found

    def notes(self) -> Iterator[str]:
        given = f"at {'an assumed' if self.is_assumed else 'a'} friction of {self.friction:g}"
        basis = "at the rating's friction" if np.isnan(self.friction) else given
        low, high = (100 * self.drive.efficiency(self.at_friction(friction)) for friction in (0.05, 0.2))
        yield f"efficiency is {basis}, and is {_UPPER_BOUND}"
        yield f"a friction of 0.05 would give an efficiency of {low:.0f} %, and one of 0.2 would give {high:.0f} %"
        if not self.drive.back_efficiency(self.of_meshes()) > 0:
            yield f"the output cannot drive the input, and a blow on it must be borne by the teeth; {_NO_BRAKE}"

    def chart(self) -> Chart:
        each = self.at_friction(_FRICTIONS)
        layers: list[Layer] = [
            Line(_FRICTIONS + 100j * self.drive.efficiency(each), "wheel_1", "forwards"),
            Line(_FRICTIONS + 100j * self.drive.back_efficiency(each), "wheel_2", "backwards; 0 where it locks"),
        ]
        here, friction = self.figures(["efficiency"]), self.friction
        if np.isnan(friction):
            friction = np.interp(-here["efficiency"], -self.drive.efficiency(each), _FRICTIONS)
        layers.append(
            Marks(friction + 100j * np.array([here["efficiency"], here["back_efficiency"]]), "accent", "this design")
        )
        panel = Panel("", "coefficient of friction", "efficiency (%)", layers, (-2j, _FRICTIONS[-1] + 102j))
        return Chart("efficiency", "efficiency", [panel], f"Each curve is {_UPPER_BOUND}. {_NO_BRAKE.capitalize()}.")
