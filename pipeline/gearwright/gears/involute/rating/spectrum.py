"""Shows what a load spectrum does to each wheel: on the calculation sheet, and in a plot."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.involute.charts import TONES
from gearwright.gears.involute.rating import LoadedMesh, RatedWheel
from gearwright.model.charts import Chart, Layer, Line, Panel
from gearwright.model.sheets import Step
from gearwright.numerics.arrays import Reals

__all__ = ["spectrum_chart", "spectrum_steps"]

_PLACES = ("flank", "root")


def _shares(loaded: LoadedMesh, wheel: RatedWheel, place: int) -> Reals:
    """Return each bin's share of the damage in percent, at the wheel's safety. It is NaN without a life curve."""
    sides = loaded.damage(wheel, place)
    damages, safety = np.zeros(len(loaded.rating.duty.bins)), loaded.stresses[wheel][place].safety
    if not sides or safety is None:
        return damages + np.nan
    for bins, damage in sides.items():
        damages[list(bins)] = damage.shares(safety) * damage.total(safety)
    return np.asarray(100 * damages / damages.sum())


def spectrum_steps(loaded: LoadedMesh) -> Iterator[Step]:
    """Yield each bin's load, and its share of the damage at each wheel's flanks and roots."""
    duty, wheels = loaded.rating.duty, loaded.rating.wheels
    shares = [[_shares(loaded, wheel, place) for wheel in wheels] for place in range(len(_PLACES))] if duty.bins else []
    for index, step in enumerate(duty.bins):
        name, running = (
            f"bin {index + 1}",
            f"{duty.speed * step.speed:.5g} rpm, for {100 * step.share:.3g} % of the time",
        )
        yield Step(f"{name}: torque", "", [float(loaded.torque * step.torque)], "N·m", running)
        for place, of_wheels in zip(_PLACES, shares, strict=True):
            values = [None if np.isnan(each[index]) else f"{each[index]:.1f}" for each in of_wheels]
            yield Step(f"{name}: share of the damage, {place}", "", values, "%")
    if duty.bins and np.isfinite(life := loaded.expected_life):
        yield Step("expected life", "L", [f"{life:.3g}"], "h", "the life over the sum of damage, with no safety")


def spectrum_chart(loaded: LoadedMesh) -> list[Chart]:
    """Plot each wheel's life curves, with the spectrum as steps from its highest stress down."""
    panels = []
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        for tone, wheel in zip(TONES, loaded.rating.wheels, strict=False):
            if not (sides := loaded.damage(wheel, place).values()):
                continue
            damage, label = max(sides, key=lambda each: float(each.total())), wheel.tooth.wheel.label
            order = np.argsort(-damage.stresses)
            reached = np.cumsum(damage.cycles[order])
            cycles = np.geomspace(min(1e2, reached[0] / 2), max(1e11, reached[-1]), 181)
            steps = np.r_[cycles[0], np.repeat(reached, 2)[:-1]] + 1j * np.repeat(damage.stresses[order], 2)
            layers += [
                Line(cycles + 1j * wheel.strengths[place].at(cycles), tone, dashed=True),
                Line(steps, tone, label),
            ]
        if layers:
            panels.append(Panel(f"{title.capitalize()}s", "load cycles", "stress (MPa)", layers, logarithmic=True))
    note = (
        "The steps add up the bins' cycles, from the highest stress down, on the side of the teeth that suffers most. "
        "The dashed limits are those at the speed of the largest torque. All steps add to the damage."
    )
    return [Chart("life", "life curves and the load spectrum", panels, note)] if panels else []
