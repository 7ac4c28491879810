"""Maps of where a design passes, drawn from the verdict's own checks so that the two cannot disagree."""

from collections.abc import Iterator
from functools import reduce

import numpy as np

from gearwright.model.analysis import Analysis
from gearwright.model.charts import Layer, Level, Region, Tone
from gearwright.model.checks import Check, Severity, existence, least, margins, passing_by_name, spoken, stacked
from gearwright.model.rules import judged_checks, with_limits
from gearwright.numerics.arrays import Flag, Flags, Points, Real, Reals

__all__ = ["LIMITS_NOTE", "admissible", "attainable", "grid_over", "region_layers", "window_round"]

LIMITS_NOTE = "Beyond a solid red line the design fails, and beyond a dashed amber one it warns."
# A limit that bounds fewer points of the grid than this is not worth a label.
_LEAST_STRETCH = 4
# A limit is also drawn where it passes within this share of the plot's size from the design.
_NEAR_THE_DESIGN = 0.07


def grid_over(low: complex, high: complex, count: int) -> Points:
    return np.linspace(low.real, high.real, count)[None, :] + 1j * np.linspace(low.imag, high.imag, count)[:, None]


def window_round(points: Points, border: float) -> tuple[complex, complex]:
    low, high = complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())
    return low - border * (1 + 1j), high + border * (1 + 1j)


def admissible(analysis: Analysis, *, requirements: bool = True) -> Real:
    """Return a margin that is negative exactly where a design fails or does not exist."""
    checks = judged_checks(analysis) if requirements else with_limits(analysis.keys, analysis.checks())
    return least(margins(analysis.preconditions(), checks, "fail"))


def _words(check: Check, limit: Real) -> str:
    """Return the label of a limit's curve, with the limit's value where that is one number."""
    if check.boundary or np.ndim(limit) or not limit:
        return check.boundary or check.label
    return f"{check.label} = {f'{limit:.3g}'.replace('-', '−')} {check.unit}".strip()


def _out_of_reach(checks: list[Check], exists: Flag) -> list[str]:
    """Return the names of the checks that must be left out for any point to pass, such as pitting under an overload."""
    held = passing_by_name(checks, exists, lambda check: check.name)

    def passing(*without: str) -> int:
        return int(
            np.count_nonzero(reduce(np.logical_and, (held[name] for name in held if name not in without), exists))
        )

    names = [name for name in held if not np.any(held[name])] if np.any(exists) else []
    while np.any(exists) and not passing(*names):
        rest = (name for name in held if name not in names)
        names.append(max(rest, key=lambda name: (passing(*names, name), -np.count_nonzero(held[name]))))
    return names


def attainable(analysis: Analysis) -> Real:
    """Return a margin that is negative where designs on a grid fail, apart from checks that let none of them pass."""
    preconditions = analysis.preconditions()
    checks = [check for check in with_limits(analysis.keys, analysis.checks()) if not check.waived]
    hopeless = _out_of_reach(checks, existence(preconditions) >= 0)
    return least(margins(preconditions, [check for check in checks if check.name not in hopeless], "fail"))


def _grown(area: Flags) -> Flags:
    padded = np.pad(area, 1)
    grown: Flags = padded[:-2, 1:-1] | padded[2:, 1:-1] | padded[1:-1, :-2] | padded[1:-1, 2:] | area
    return grown


def _bounding(stack: Reals, graver: Flags, exists: Flags) -> list[Flags]:
    """Return, for each margin, the points at which it bounds the region where all margins hold."""
    tightest = np.where(exists, stack.min(axis=0, initial=np.inf), -np.inf)
    inside = (tightest >= 0) & graver
    rim = _grown(inside) & ~inside & graver
    return [rim & exists & (margin < 0) & (margin == tightest) for margin in stack]


def _limits(grid: Points, checks: list[Check], exists: Flags, distance: Reals) -> Iterator[Level]:
    """Yield the limits that bound the region or its part without warnings, or that pass near the design."""
    graver, labelled, near = exists, set[str](), distance < _NEAR_THE_DESIGN
    severity: Severity
    for severity in ("fail", "warn"):
        # A wheel that is in two meshes has some of its limits twice.
        curves: dict[str, Reals] = {}
        for check, limit in ((check, limit) for check in checks if (limit := check.limit(severity)) is not None):
            words = _words(check, limit)
            words += ", warning" if words in labelled else ""
            curves[words] = np.minimum(curves.get(words, np.inf), np.broadcast_to(check.margin(severity), grid.shape))
        stack = stacked(curves.values(), grid.shape).reshape(-1, *grid.shape)
        for (words, margin), rim in zip(curves.items(), _bounding(stack, graver, exists), strict=True):
            passes_near = (margin[near] < 0).any() and (margin[near] >= 0).any()
            if (bounds := rim.sum() >= _LEAST_STRETCH) or passes_near:
                shown = (_grown(_grown(_grown(rim))) & bounds) | ((distance < 2 * _NEAR_THE_DESIGN) & passes_near)
                tone: Tone = "bad" if severity == "fail" else "warning"
                yield Level(grid, np.where(shown & exists, margin, np.nan), tone, words, dashed=severity == "warn")
        graver, labelled = graver & (stack >= 0).all(axis=0), set(curves)


def region_layers(analysis: Analysis, grid: Points, design: complex) -> list[Layer]:
    """Return the layers of a plot of where designs on a grid do not fail, with the limits that matter to this one."""
    preconditions, checks = analysis.preconditions(), [check for check in judged_checks(analysis) if not check.waived]

    def on_grid(values: Real) -> Reals:
        return np.broadcast_to(values, grid.shape)

    exists = on_grid(existence(preconditions))
    hopeless = _out_of_reach(checks, exists >= 0)
    names = " and ".join("what is required" if name == "require" else spoken(name) for name in hopeless)
    checks = [check for check in checks if check.name not in hopeless]
    own = on_grid(least(margins(preconditions, [check for check in checks if check.name != "require"], "fail")))
    passing = on_grid(least(margins(preconditions, checks, "fail")))
    words = f"no point passes; these would, but for {names}" if hopeless else "admissible"
    layers: list[Layer] = [Region(grid, passing, 3 if hopeless else "good", words)]
    if ((own >= 0) & (passing < 0)).any():
        layers.append(Region(grid, np.minimum(own, -passing - 1e-12), 1, "fails only what is required"))
    layers.append(Region(grid, -exists, "guide", "no such geometry"))
    # A required status has no curve of its own: it ends where the first warning begins.
    checks = [check for check in checks if not check.label.startswith("required status")]
    apart = grid - design
    distance = np.hypot(apart.real / np.ptp(grid.real), apart.imag / np.ptp(grid.imag))
    return [*layers, *_limits(grid, checks, exists >= 0, np.where(exists >= 0, distance, np.inf))]
