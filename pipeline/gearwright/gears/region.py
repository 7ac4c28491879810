"""Maps of where a design passes, drawn from the verdict's own checks so that the two cannot disagree."""

import numpy as np

from gearwright.gears.checks import Severity, least, margins
from gearwright.gears.family import Analysis
from gearwright.gears.rules import judged_checks, own_checks
from gearwright.geometry.arrays import Array
from gearwright.records.charts import Layer, Level, Region

__all__ = ["admissible", "grid_over", "region_layers", "window_round"]


def grid_over(low: complex, high: complex, count: int) -> Array:
    return np.linspace(low.real, high.real, count)[None, :] + 1j * np.linspace(low.imag, high.imag, count)[:, None]


def window_round(points: Array, border: float) -> tuple[complex, complex]:
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return low - border * (1 + 1j), high + border * (1 + 1j)


def admissible(analysis: Analysis, *, requirements: bool = True) -> Array:
    """A margin that is negative exactly where a design fails or does not exist."""
    checks = judged_checks(analysis) if requirements else own_checks(analysis.keys, analysis.checks())
    return least(margins(analysis.faults(), checks, "fail"))


def region_layers(analysis: Analysis, grid: Array) -> list[Layer]:
    """The admissible region, and each limit as a labelled curve."""
    faults, checks = analysis.faults(), [check for check in judged_checks(analysis) if not check.waived]

    def on_grid(values: Array) -> Array:
        return np.broadcast_to(values, grid.shape)

    exists = on_grid(least(margins(faults, (), "fail")))
    layers: list[Layer] = [Region(grid, on_grid(least(margins(faults, checks, "fail"))), "good", "admissible")]
    if analysis.keys.get("require"):
        own = least(margins(faults, [check for check in checks if check.name != "require"], "fail"))
        layers.insert(0, Region(grid, on_grid(own), "guide", "admissible but for require"))
    layers.append(Region(grid, -exists, "bad", "no such geometry"))
    severity: Severity
    for tone, check in enumerate(checks):
        for severity in ("fail", "warn"):
            if (limit := check.limit(severity)) is not None:
                label = check.label if np.ndim(limit) else f"{check.label} = {limit:.4g} {check.unit}".strip()
                margin = np.where(exists >= 0, check.margin(severity), np.nan)
                layers.append(Level(grid, margin, tone, label, dashed=severity == "warn"))
    return layers
