"""Named wheels, the meshes between them, and the speeds, torques and losses that follow from their tooth counts.

Each mesh gives one linear equation, z_a (n_a − n_frame) + z_b (n_b − n_frame) = 0. Together they fix the speeds. The
same coefficients, summed for each shaft, balance the torques.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from gearwright.numerics.arrays import Real

__all__ = ["HOUSING", "Drive", "Mesh", "Wheel"]

HOUSING = "housing"
# A row of a sparse matrix: its entries by the name of their column.
_Row: TypeAlias = Mapping[str, Real]


@dataclass(frozen=True, eq=False)
class Wheel:
    """A toothed wheel. Wheels that name the same shaft turn together."""

    name: str  # also the stem of its files
    teeth: Real  # negative on a ring, as in ISO 21771
    shaft: str


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two wheels that turn against each other."""

    wheels: tuple[Wheel, Wheel]
    frame: str  # what holds both axes: the housing, a carrier or a cam

    @property
    def name(self) -> str:
        return "-".join(wheel.name for wheel in self.wheels)


def _equation(mesh: Mesh, passed: Real = 1.0) -> _Row:
    """Return a mesh's coefficients. With losses, its second wheel has ``passed`` times its lossless torque."""
    teeth = mesh.wheels[0].teeth, passed * mesh.wheels[1].teeth
    row: dict[str, Real] = {mesh.frame: -(teeth[0] + teeth[1])}
    for wheel, count in zip(mesh.wheels, teeth, strict=True):
        row[wheel.shaft] = row.get(wheel.shaft, 0) + count
    return row


def _determinant(rows: Sequence[_Row], columns: Sequence[str]) -> Real:
    """Expand a sparse determinant.

    Unlike NumPy's solver, this is exact for whole tooth counts, and one locked candidate does not stop a search.
    """
    if not rows:
        return 1.0
    return sum(
        (-1) ** place * rows[0][name] * _determinant(rows[1:], [*columns[:place], *columns[place + 1 :]])
        for place, name in enumerate(columns)
        if name in rows[0]
    )


@dataclass(frozen=True, eq=False)
class Drive:
    """Meshes that lead from one driving shaft to one output shaft. Speeds and torques are without losses.

    >>> sun, planet, ring = Wheel("sun", 18, "input"), Wheel("planet", 27, "pin"), Wheel("ring", -72, HOUSING)
    >>> drive = Drive([Mesh((sun, planet), "carrier"), Mesh((planet, ring), "carrier")], "input", "carrier")
    >>> drive.ratio, float(drive.torque(drive.meshes[1]))
    (5.0, 1.5)
    """

    meshes: Sequence[Mesh]
    driver: str
    output: str
    held: str = HOUSING

    @cached_property
    def _equations(self) -> list[_Row]:
        return [_equation(mesh) for mesh in self.meshes]

    @cached_property
    def _moving(self) -> list[str]:
        shafts = list(dict.fromkeys(shaft for row in self._equations for shaft in row if shaft != self.held))
        assert len(shafts) == len(self.meshes) + 1, "the meshes leave the drive loose, or lock it"
        return shafts

    def _cofactor(self, equations: Sequence[_Row], shaft: str) -> Real:
        others = [name for name in self._moving if name != shaft]
        sign: int = (-1) ** self._moving.index(shaft)
        return sign * _determinant(equations, others)

    @cached_property
    def _turns(self) -> dict[str, Real]:
        """Whole numbers of turns that the shafts make in the same time, by Cramer's rule."""
        return {self.held: 0.0} | {shaft: self._cofactor(self._equations, shaft) for shaft in self._moving}

    @property
    def ratio(self) -> Real:
        """The driver's speed over the output's. It is negative where they turn opposite ways."""
        return self._turns[self.driver] / self._turns[self.output]

    def speed(self, shaft: str, against: str | None = None) -> Real:
        """Return a shaft's turns for one turn of the driver, as seen from another shaft or else from the housing."""
        return (self._turns[shaft] - self._turns[against or self.held]) / self._turns[self.driver]

    def torque(self, mesh: Mesh) -> Real:
        """Return the size of the torque that a mesh takes from its first wheel, for a torque of 1 on the driver."""
        others = [row for each, row in zip(self.meshes, self._equations, strict=True) if each.name != mesh.name]
        inner = [shaft for shaft in self._moving if shaft not in (self.driver, self.output)]
        return np.abs(mesh.wheels[0].teeth * _determinant(others, inner) / self._turns[self.output])

    def _share_kept(self, passed: Sequence[Real]) -> Real:
        equations = list(map(_equation, self.meshes, passed))
        return self._cofactor(equations, self.driver) / self._cofactor(equations, self.output) / self.ratio

    def efficiency(self, of_meshes: Sequence[Real]) -> Real:
        """Return the drive's efficiency from those of its meshes in their frames. It is 0 where the drive locks."""
        passed = []
        for index, own in enumerate(of_meshes):
            # The power flows through a mesh the way in which a slight loss lowers the output.
            slight = [1 - 1e-7 * (other == index) for other in range(len(of_meshes))]
            passed.append(np.where(self._share_kept(slight) <= 1, own, 1 / own)[()])
        return np.maximum(self._share_kept(passed), 0)

    def back_efficiency(self, of_meshes: Sequence[Real]) -> Real:
        """Return the efficiency where the output drives. It is 0 where the drive locks."""
        return Drive(self.meshes, self.output, self.driver, self.held).efficiency(of_meshes)

    def output_backlash(self, of_meshes: Sequence[Real]) -> Real:
        """Return how far the output rocks while the driver is held, from how far each mesh's first wheel does."""
        return sum(self.torque(mesh) * play for mesh, play in zip(self.meshes, of_meshes, strict=True)) / np.abs(
            self.ratio
        )
