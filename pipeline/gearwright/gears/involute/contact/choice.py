"""Gives wheels the corrections that are asked for: by closed forms for any array, and optimised for one design.

Each function takes all the meshes of an entry, since a wheel that is in two of them has one pair of flanks.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from typing import Any

import numpy as np

from gearwright.gears.involute.contact import Contact, Springs, can_analyse
from gearwright.gears.involute.contact.results import LoadedContact
from gearwright.gears.involute.corrections import EXPONENTS, Relief
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.rating import rate_as_metal
from gearwright.gears.involute.rating.duty import Duty
from gearwright.numerics.arrays import Real

__all__ = ["corrected", "optimised", "usual_corrections"]

# No relief covers less of a tooth's height than this, in modules.
_LEAST_HEIGHT = 0.2
# A chosen amount is a whole number of these, in µm. Each round of its search tries this many.
_STEP, _TRIED = 0.1, 9


def _with(meshes: Sequence[InvoluteMesh], field: str, value: Callable[[InvoluteWheel], Any]) -> list[InvoluteMesh]:
    return [mesh.with_each(field, *map(value, mesh.wheels)) for mesh in meshes]


def _length(wheel: InvoluteWheel, mesh: InvoluteMesh) -> Real:
    if not isinstance(asked := wheel.asked.length, str):
        return asked
    side = mesh.side(wheel.name)
    length = mesh.double_contact * (0.5 if asked == "short" else 1.0)
    longest = 0.9 * (side.tip_path + side.form_path)
    return np.minimum(np.maximum(length, side.roll_length(_LEAST_HEIGHT * mesh.rack.module)), longest)


def usual_corrections(mesh: InvoluteMesh, duty: Duty) -> tuple[Real, Real]:
    """Return the relief C_eff, and the crowning C_β of both wheels together, by the closed forms. Both are in µm."""
    loaded = rate_as_metal(mesh, duty)
    deviations = loaded.rating.deviations
    return deviations.deflection(loaded.unit_load), deviations.usual_crowning(loaded.unit_load)


def corrected(meshes: Sequence[InvoluteMesh], duties: Sequence[Duty]) -> list[InvoluteMesh]:
    """Return the meshes with every correction as it is given, or else by the closed forms."""
    asked = [wheel.asked for mesh in meshes for wheel in mesh.wheels]
    if all(each.is_empty for each in asked):
        return list(meshes)
    chooses = any(each.is_chosen for each in asked)
    usual = [usual_corrections(*each) if chooses else (0.0, 0.0) for each in zip(meshes, duties, strict=True)]

    def meetings(wheel: InvoluteWheel) -> Iterator[tuple[InvoluteMesh, InvoluteWheel, tuple[Real, Real]]]:
        for mesh, amounts in zip(meshes, usual, strict=True):
            if wheel.name in (names := [each.name for each in mesh.wheels]):
                yield mesh, mesh.wheels[1 - names.index(wheel.name)], amounts

    def relief(wheel: InvoluteWheel) -> Relief:
        if (amount := wheel.asked.relief) is None:
            return Relief()
        if wheel.asked.chooses_relief:
            amount = reduce(np.maximum, (amounts[0] for _, _, amounts in meetings(wheel)))
        length = reduce(np.minimum, (_length(wheel, mesh) for mesh, _, _ in meetings(wheel)))
        return Relief(
            amount, length * (amount > 0), EXPONENTS[wheel.asked.shape or "linear"], wheel.asked.chooses_relief
        )

    def crowning(wheel: InvoluteWheel) -> Real:
        amount: Real = 0.0
        for _, mate, (_, total) in meetings(wheel):
            given = 0.0 if mate.asked.crowning is None else mate.asked.crowning
            amount = np.maximum(amount, np.where(np.isnan(given), total / 2, total - given))
        own = 0.0 if wheel.asked.crowning is None else wheel.asked.crowning
        return np.where(np.isnan(own), amount, own)[()]

    return _with(_with(meshes, "relief", relief), "crowning", crowning)


def _least(cost: Callable[[float], tuple[float, ...]], most: float) -> tuple[tuple[float, ...], float]:
    """Return the least cost with its amount, from ever finer grids between 0 and ``most``."""
    known: dict[float, tuple[float, ...]] = {}
    low, high, count = 0.0, max(most, _TRIED * _STEP), 2 * _TRIED - 1
    while True:
        amounts = np.round(np.round(np.linspace(low, high, count) / _STEP) * _STEP, 6).tolist()
        known |= {amount: cost(amount) for amount in amounts if amount not in known}
        best, spacing = min(known, key=lambda amount: (known[amount], amount)), (high - low) / (count - 1)
        if spacing <= max(_STEP, best / 100):
            return known[best], best
        low, high, count = max(best - spacing, 0), min(best + spacing, high), _TRIED


class _Optimiser:
    """Tries corrections on the meshes of one design. All wheels that leave an amount open get the same."""

    def __init__(self, meshes: Sequence[InvoluteMesh], duties: Sequence[Duty]) -> None:
        self.meshes, self._duties, self._springs = list(meshes), duties, list(map(Springs, meshes))

    def _judge(self) -> Callable[[Sequence[InvoluteMesh]], list[Contact]]:
        tilts = [LoadedContact(*each).misalignment for each in zip(self.meshes, self._duties, strict=True)]

        def contacts(meshes: Sequence[InvoluteMesh]) -> list[Contact]:
            return [
                springs.under(
                    float(duty.torque), springs.gaps([each.relief for each in mesh.wheels], float(mesh.crowning), tilt)
                )
                for springs, duty, mesh, tilt in zip(self._springs, self._duties, meshes, tilts, strict=True)
            ]

        return contacts

    def _relieved(self, amount: float, shape: str) -> list[InvoluteMesh]:
        def relief(wheel: InvoluteWheel) -> Relief:
            exponent = EXPONENTS[wheel.asked.shape or shape]
            return Relief(amount, wheel.relief.length, exponent) if wheel.asked.chooses_relief else wheel.relief

        return _with(self.meshes, "relief", relief)

    def _crowned(self, amount: float) -> list[InvoluteMesh]:
        return _with(self.meshes, "crowning", lambda wheel: amount if wheel.asked.chooses_crowning else wheel.crowning)

    def choose_relief(self) -> None:
        """Find the least transmission error among the reliefs that leave least on the corners."""
        judge, best = self._judge(), {}
        most = 2.5 * max(contact.errors.max() for contact in judge(self._relieved(0.0, "linear")))
        for shape in EXPONENTS:

            def cost(amount: float, shape: str = shape) -> tuple[float, float]:
                contacts = judge(self._relieved(amount, shape))
                return sum(map(_load_on_chosen_tips, contacts)), max(contact.ripple for contact in contacts)

            best[shape] = _least(cost, most)
        shape = min(best, key=best.__getitem__)
        self.meshes = self._relieved(max(best[shape][1], _STEP), shape)

    def choose_crowning(self) -> None:
        """Find the least peak stress."""
        judge = self._judge()
        most = 1.5 * max(contact.errors.max() for contact in judge(self._crowned(0.0)))
        most = max(
            most, *(abs(LoadedContact(*each).misalignment) for each in zip(self.meshes, self._duties, strict=True))
        )
        _, amount = _least(lambda amount: (max(each.pressures.max() for each in judge(self._crowned(amount))),), most)
        self.meshes = self._crowned(amount)


def _load_on_chosen_tips(contact: Contact) -> float:
    """Return the greatest load on the corner of a tip whose relief is being chosen."""
    each = zip(contact.springs.mesh.wheels, contact.corner_loads, strict=True)
    return max(load * wheel.asked.chooses_relief for wheel, load in each)


def optimised(meshes: Sequence[InvoluteMesh], duties: Sequence[Duty]) -> list[InvoluteMesh]:
    """Return one design's corrected meshes with their open amounts chosen by the loaded contact, if it has one."""
    asked = [wheel.asked for mesh in meshes for wheel in mesh.wheels]
    relief, crowning = any(each.chooses_relief for each in asked), any(each.chooses_crowning for each in asked)
    if not (relief or crowning) or not all(map(can_analyse, meshes)):
        return list(meshes)
    optimiser = _Optimiser(meshes, duties)
    # Each depends on the other. The relief comes last, since it must keep the corners free.
    for _ in range(1 + (relief and crowning)):
        if crowning:
            optimiser.choose_crowning()
        if relief:
            optimiser.choose_relief()
    return optimiser.meshes
