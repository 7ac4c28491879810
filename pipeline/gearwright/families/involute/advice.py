"""What to do when no shift works: which limits collide, which centre distances and tooth counts would do."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from gearwright.families.involute.contour import shift_plane
from gearwright.families.involute.mesh import Mesh
from gearwright.families.involute.shifts import MAX_SHIFT, Line
from gearwright.model.analysis import Analysis
from gearwright.model.checks import Precondition, down, existence, up
from gearwright.model.region import admissible, grid_over
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks, statuses

__all__ = ["Adviser"]

# Across the range of shifts: steps of 0.1 and of 0.04.
_COARSE_POINTS, _FINE_POINTS = 81, 201


@dataclass(frozen=True, eq=False)
class Adviser:
    keys: Keys
    mesh: Mesh
    analyse: Callable[[Keys, Mesh | None], Analysis]  # at these shifts, or at those that the keys lead to

    def on_shifts(self) -> str:
        """For a pair that fails at the shifts chosen for it."""
        design = self.mesh.design
        if design.rule != "auto" and (offer := self._offer("shift: auto", {"shift": "auto"})):
            return offer
        if design.mate == "rack" and design.fixed_centers:
            return f"the centre distance leaves no choice of shift{self._nearby_teeth()}"
        if design.fixed_centers:
            return f"no shift passes: {self._colliding_limits()}{self._nearby_teeth()}"
        if design.free_sum:
            return f"shift_sum: auto found no sum at which it does not fail{self._nearby_teeth()}"
        offer = ""
        # Trying every sum takes seconds where none works, and the whole plane of shifts tells that at once.
        if np.any(admissible(self._plane(_COARSE_POINTS)[1].with_fallbacks()) >= 0):
            offer = self._offer("shift_sum: auto with shift: auto", {"shift": "auto", "shift_sum": "auto"})
        where = "" if design.mate == "rack" else f"while the shifts sum to {self.mesh.shift_sum + 0.0:.4g}, "
        return f"{where}{self._colliding_limits()}" + (f"; {offer}" if offer else self._nearby_teeth())

    def _offer(self, advice: str, changes: Keys) -> str:
        tried = self.analyse({**self.keys, **changes}, None).with_fallbacks()
        outcome = {"pass": "pass", "warn": "only warn"}.get(str(statuses(tried, judged_checks(tried, advisory=True))))
        shifts = "[{shift_1:.6f}, {shift_2:.6f}]".format_map(tried.figures(()))
        return f"{advice} would {outcome}, at {shifts}" if outcome else ""

    def at_fixed_centers(self, precondition: Precondition) -> str:
        """For a pair that does not exist at its centre distance."""
        design, line = self.mesh.design, Line.of(self.mesh.design)
        distance = f"center_distance {design.center_distance:g} mm"
        along = line.mesh(line.shift_sum if design.mate == "rack" else np.linspace(*line.bounds, 161))
        if np.any(existence(self.analyse(self.keys, along).preconditions()) >= 0):
            return f"at {distance}, {precondition.explain()}; {self._reachable_range()}"
        return f"no shift reaches {distance}: {self._reachable_range()}{self._nearby_teeth()}"

    def _colliding_limits(self) -> str:
        """The fewest limits that no point of the pair's line meets together."""
        line = Line.of(self.mesh.design)
        x1 = np.linspace(*line.bounds, 1601)
        analysis = self.analyse(self.keys, line.mesh(x1))
        exists = np.broadcast_to(existence(analysis.preconditions()) >= 0, x1.shape)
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
                        f"{label} needs x1 from {x1[held[label]][0]:.2f} to {x1[held[label]][-1]:.2f}"
                        for label in labels
                    )
                    return "these limits collide: " + ", and ".join(spans)
        return "these limits collide: " + ", ".join(label for label, holds in held.items() if (holds != exists).any())

    def _plane(self, points: int) -> tuple[Mesh, Analysis]:
        """These teeth at every pair of shifts."""
        grid = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), points)
        plane = shift_plane(self.mesh, grid.real + 0j if self.mesh.design.mate == "rack" else grid)
        return plane, self.analyse(self.keys, plane)

    def _reachable_range(self) -> str:
        """The centre distances that these teeth reach, and those among them at which they need not fail."""
        plane, analysis = self._plane(_FINE_POINTS)
        distance = np.abs(plane.center_distance)
        reached = distance[np.broadcast_to(existence(analysis.preconditions()) >= 0, distance.shape)]
        if not len(reached):
            return "these teeth exist at no shift"
        text = f"shifts reach from {up(reached.min())} to {down(reached.max())} mm"
        passing = distance[np.broadcast_to(admissible(analysis, requirements=False) >= 0, distance.shape)]
        return f"{text}, and can work from {up(passing.min())} to {down(passing.max())} mm" if len(passing) else text

    def _nearby_teeth(self) -> str:
        """Tooth counts close by, in size and in ratio, that do not fail with ``shift: auto``; as a last clause."""
        design = self.mesh.design
        z1, z2 = (np.abs(teeth) for teeth in design.teeth)
        scale = design.center_distance / np.abs(design.reference_center_distance) if design.fixed_centers else 1.0
        first = np.maximum(np.round(z1 * scale), 3) + np.arange(-4, 9)[:, None]
        second = np.round(first * z2 / z1) + np.arange(-3, 4)
        if design.mate == "rack":
            second = np.full_like(first, z2)
        first, second = (teeth.ravel() for teeth in np.broadcast_arrays(first, second))
        # A sum that is chosen for each count would take seconds.
        tried = {**self.keys, "teeth": [first, second], "shift": "auto"} | (
            {"shift_sum": 0.0} if design.free_sum else {}
        )
        passes = admissible(self.analyse(tried, None).with_fallbacks()) >= 0
        passes &= (np.minimum(first, second) >= 3) & ((first != z1) | (second != z2))
        remoteness = abs(first - z1) / z1 + abs(second - z2) / z2 + 3 * abs(np.log(second / first * z1 / z2))
        order = (index for index in np.argsort(remoteness, kind="stable") if passes[index])
        offers = list(dict.fromkeys(f"[{first[index]:g}, {second[index]:g}]" for index in order))[:3]
        return "; with shift: auto, these teeth would work: " + ", ".join(offers) if offers else ""
