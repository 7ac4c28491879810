"""What to do when no shift works: which limits collide, which centre distances and tooth counts would do."""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from gearwright.gears.checks import down, least, margins, up
from gearwright.gears.family import Analysis
from gearwright.gears.involute.contour import shift_plane
from gearwright.gears.involute.mesh import Mesh
from gearwright.gears.involute.shifts import MAX_SHIFT, Line
from gearwright.gears.region import admissible, grid_over
from gearwright.gears.rules import judged_checks
from gearwright.records.results import Keys

__all__ = ["colliding_limits", "nearby_teeth", "reachable_range"]


def colliding_limits(mesh: Mesh, analyse: Callable[[Mesh], Analysis]) -> str:
    """The fewest limits that no point of the pair's line meets together."""
    line = Line.of(mesh.design)
    x1 = np.linspace(*line.bounds, 1601)
    analysis = analyse(line.mesh(x1))
    exists = np.broadcast_to(least(margins(analysis.faults(), (), "fail")) >= 0, x1.shape)
    held = {
        f"{check.name} ({check.label})": exists & (check.margin("fail") >= 0)
        for check in judged_checks(analysis)
        if check.fail is not None and not check.waived
    }
    for label, holds in held.items():
        if not holds.any():
            return f"{label} is missed at every x1"
    for size in (2, 3):
        for labels in combinations(held, size):
            if not np.all([held[label] for label in labels], axis=0).any():
                spans = (
                    f"{label} needs x1 from {x1[held[label]][0]:.2f} to {x1[held[label]][-1]:.2f}" for label in labels
                )
                return "these limits collide: " + ", and ".join(spans)
    return "these limits collide: " + ", ".join(label for label, holds in held.items() if (holds != exists).any())


def reachable_range(mesh: Mesh, analyse: Callable[[Mesh], Analysis]) -> str:
    """The centre distances that these teeth reach, and those among them at which they can pass."""
    grid = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), 201)
    plane = shift_plane(mesh, grid.real + 0j if mesh.design.mate == "rack" else grid)
    analysis = analyse(plane)
    distance = abs(plane.center_distance)
    reached = distance[np.broadcast_to(least(margins(analysis.faults(), (), "fail")) >= 0, grid.shape)]
    if not len(reached):
        return "these teeth exist at no shift"
    text = f"shifts reach from {up(reached.min())} to {down(reached.max())} mm"
    passing = distance[np.broadcast_to(admissible(analysis, requirements=False) >= 0, grid.shape)]
    return f"{text}, and can pass from {up(passing.min())} to {down(passing.max())} mm" if len(passing) else text


def nearby_teeth(mesh: Mesh, keys: Keys, analyse: Callable[[Keys], Analysis]) -> str:
    """Tooth counts close by, in size and in ratio, that pass with ``shift: auto``."""
    design = mesh.design
    z1, z2 = (abs(teeth) for teeth in design.teeth)
    scale = design.center_distance / abs(design.reference_center_distance) if design.fixed_centers else 1.0
    first = np.round(z1 * scale) + np.arange(-4, 9)[:, None]
    second = np.round(first * z2 / z1) + np.arange(-3, 4)
    if design.mate == "rack":
        second = np.full_like(first, z2)
    first, second = (teeth.ravel() for teeth in np.broadcast_arrays(first, second))
    fair = (np.minimum(first, second) >= 3) & ((first != z1) | (second != z2))
    first, second = first[fair], second[fair]
    if not len(first):
        return ""
    passes = admissible(analyse({**keys, "teeth": [first, second], "shift": "auto"})) >= 0
    remoteness = abs(first - z1) / z1 + abs(second - z2) / z2 + 3 * abs(np.log(second / first * z1 / z2))
    order = [index for index in np.argsort(remoteness, kind="stable") if passes[index]][:3]
    if not order:
        return "no tooth count close by works either, so change the module or the basic rack"
    return "with shift: auto, these teeth would work: " + ", ".join(f"[{first[i]:g}, {second[i]:g}]" for i in order)
