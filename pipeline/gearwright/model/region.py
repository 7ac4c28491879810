"""Maps of where a design passes, drawn from the verdict's own checks so that the two cannot disagree."""

from collections.abc import Iterator, Sequence

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.charts import Layer, Level, Region
from gearwright.model.checks import Check, Severity, existence, least, margins, stacked
from gearwright.model.rules import judged_checks, with_limits
from gearwright.numerics.arrays import Flags, Points, Real, Reals

__all__ = ["admissible", "grid_over", "region_layers", "window_round"]

_SHOWN_MARGIN = 0.45
# Where nothing is admissible, the plot shows the points whose margin is within this much of the best.
_NEARLY = 0.1
# In points of the grid: a limit that bounds less is not worth its label.
_LEAST_STRETCH = 4


def grid_over(low: complex, high: complex, count: int) -> Points:
    return np.linspace(low.real, high.real, count)[None, :] + 1j * np.linspace(low.imag, high.imag, count)[:, None]


def window_round(points: Points, border: float) -> tuple[complex, complex]:
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return low - border * (1 + 1j), high + border * (1 + 1j)


def admissible(analysis: Analysis, *, requirements: bool = True) -> Real:
    """Return a margin that is negative exactly where a design fails or does not exist."""
    checks = judged_checks(analysis) if requirements else with_limits(analysis.keys, analysis.checks())
    return least(margins(analysis.preconditions(), checks, "fail"))


def _legend(check: Check, limit: Real) -> str:
    name = check.name.replace("_", " ")
    label = check.label if name in check.label else f"{name}: {check.label}"
    return label if np.ndim(limit) or not limit else f"{label} = {limit:.4g} {check.unit}".strip()


def _grown(area: Flags) -> Flags:
    padded = np.pad(area, 1)
    grown: Flags = padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:] | area
    return grown


def _bounding(stack: Reals, graver: Flags, exists: Flags) -> list[Flags]:
    """Return, for each margin, the points at which it bounds the region where all margins hold."""
    tightest = np.where(exists, stack.min(axis=0, initial=np.inf), -np.inf)
    inside = (tightest >= 0) & graver
    rim = _grown(inside) & ~inside & graver if inside.any() else graver & (tightest > tightest.max() - _NEARLY)
    return [rim & exists & (margin < 0) & (margin == tightest) for margin in stack]


def _limits(grid: Points, checks: list[Check], wheels: Sequence[str], exists: Flags, shown: Flags) -> Iterator[Level]:
    """Yield a curve for each limit. It is labelled where it bounds the region that passes, and faded elsewhere."""
    graver, tones = exists, dict[Check, int]()
    severity: Severity
    for severity in ("fail", "warn"):
        limited = [(check, limit) for check in checks if (limit := check.limit(severity)) is not None]
        stack = stacked((check.margin(severity) for check, _ in limited), grid.shape).reshape(-1, *grid.shape)
        for (check, limit), rim in zip(limited, _bounding(stack, graver, exists), strict=True):
            margin, dashed = check.margin(severity), severity == "warn"
            yield Level(grid, np.where(shown, margin, np.nan), "guide", dashed=dashed)
            if len(places := grid[rim]) < _LEAST_STRETCH:
                continue
            wheel = wheels.index(check.subject) + 1 if check.subject else ""
            tag = f"{check.label if check.name == 'require' else check.name} {wheel}".strip()
            middle_first = places[np.argsort(abs(places - places.mean()), kind="stable")]
            tone = tones.setdefault(check, len(tones))
            stretch = np.where(_grown(_grown(_grown(rim))) & exists, margin, np.nan)
            yield Level(grid, stretch, tone, _legend(check, limit), dashed, tag, middle_first)
        graver = graver & (stack >= 0).all(axis=0)


def region_layers(analysis: Analysis, grid: Points) -> list[Layer]:
    """Return the layers of a plot of the admissible region, with each limit as a curve."""
    preconditions, checks = analysis.preconditions(), [check for check in judged_checks(analysis) if not check.waived]

    def on_grid(values: Real) -> Reals:
        return np.broadcast_to(values, grid.shape)

    exists = on_grid(existence(preconditions))
    own = on_grid(least(margins(preconditions, [check for check in checks if check.name != "require"], "fail")))
    layers: list[Layer] = (
        [Region(grid, own, "guide", "admissible but for require")] if analysis.keys.get("require") else []
    )
    layers.append(Region(grid, on_grid(least(margins(preconditions, checks, "fail"))), "good", "admissible"))
    if (best := own.max()) < 0:
        nearest = np.where(exists >= 0, own - best + _NEARLY, np.nan)
        layers.append(Region(grid, nearest, "guide", "none is admissible; these come nearest"))
    layers.append(Region(grid, -exists, "bad", "no such geometry"))
    # Far from the region a limit decides nothing, and only crowds the plot.
    shown = (exists >= 0) & (own > min(best, 0) - _SHOWN_MARGIN)
    return [*layers, *_limits(grid, checks, analysis.wheel_names, exists >= 0, shown)]
