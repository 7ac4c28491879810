"""The blocking contour: the verdict's own checks, on a grid of shifts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gearwright.families.involute.mesh import Mesh, center_distance_for, shift_sum_for
from gearwright.families.involute.shifts import MAX_SHIFT, imbalance
from gearwright.model.analysis import Analysis
from gearwright.model.charts import Chart, Level, Line, Marks, Panel
from gearwright.model.region import admissible, grid_over, region_layers, window_round
from gearwright.numerics.arrays import Points

__all__ = ["blocking_contour", "shift_plane"]


def shift_plane(mesh: Mesh, grid: Points) -> Mesh:
    """The same teeth at the shifts x1 + i x2, each at its own centre distance."""
    design = replace(mesh.design, rule="given", center_distance=np.float64(np.nan))
    return Mesh(design, (grid.real[:1], grid.imag[:, :1]), center_distance_for(design, grid.real + grid.imag))


def blocking_contour(mesh: Mesh, analyse: Callable[[Mesh], Analysis]) -> Chart:
    chosen = complex(*mesh.shift)
    coarse = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), 41)
    inside = coarse[admissible(analyse(shift_plane(mesh, coarse)), requirements=False) >= 0]
    window = window_round(np.append(inside, chosen), 0.35 if len(inside) else 1.5)
    grid = grid_over(*window, 121)
    plane = shift_plane(mesh, grid)
    total = shift_sum_for(mesh.design, mesh.center_distance)
    ends = np.array([window[0].real, window[1].real])
    layers = [
        *region_layers(analyse(plane), grid),
        Level(
            grid, np.where(plane.contact_ratio > 0.5, imbalance(plane), np.nan), "guide", "equal sliding", dashed=True
        ),
        Line(ends + 1j * (total - ends), "guide", f"centre distance {abs(mesh.center_distance):.3f} mm"),
        Marks(np.array([chosen]), "accent", f"this pair: {chosen.real:.4f}, {chosen.imag:.4f}"),
    ]
    panel = Panel("", "shift x1 (modules)", "shift x2 (modules)", layers, window)
    return Chart(
        "blocking_contour",
        "blocking contour",
        [panel],
        "Past a solid limit the pair fails; past a dashed one it warns. What bounds nothing is faded.",
    )
