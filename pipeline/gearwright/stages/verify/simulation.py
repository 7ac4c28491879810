"""The parts as they would be delivered, turned against each other, and the checks and figures that follow."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from gearwright.geometry.distance import crosses_itself
from gearwright.geometry.rolling import Rolling, roll
from gearwright.model.analysis import Figures
from gearwright.model.assembly import Assembly, Meshing
from gearwright.model.checks import Check, spoken

__all__ = ["Simulation", "simulate"]


@dataclass(frozen=True, eq=False)
class Simulation:
    """What was found when the outlines of each mesh were turned against each other."""

    assembly: Assembly
    allowance: float  # the overlap that is allowed, since each outline may be off by one tolerance
    crossing: str | None  # a part whose outline crosses itself; then nothing is turned
    rollings: Sequence[tuple[Meshing, Rolling]]

    @property
    def collides(self) -> bool:
        return any(rolling.overlap > self.allowance for _, rolling in self.rollings)

    def measured(self) -> Figures:
        """Return the measured columns, each from the mesh in which it is worst."""
        if not self.rollings:
            return {}
        overlaps, plays, errors = zip(
            *((r.overlap, r.backlash, r.transmission_error) for _, r in self.rollings), strict=True
        )
        # Flanks that jam have no transmission error.
        error = np.nan if self.collides else 1000 * np.max(errors)
        return {"mesh_overlap": np.max(overlaps), "measured_backlash": np.min(plays), "transmission_error": error}

    def checks(self) -> Iterator[Check]:
        if crossing := self.crossing:
            message = f"{spoken(crossing)}'s outline crosses itself, so it cannot be cut"
            label = "overlap of the outlines"
            yield Check("mesh", crossing, label, "mm", np.nan, lambda _: message, fail=self.allowance, upper=True)
        for meshing, rolling in self.rollings:
            yield from (replace(check, member=meshing.member) for check in self._mesh_checks(meshing, rolling))

    def of_member(self, member: str) -> "Simulation":
        """Return the part of the simulation that is about one mesh."""
        first, second, gearing, _ = next(meshing for meshing in self.assembly.meshes if meshing.member == member)
        pair = Assembly.of_pair(self.assembly.parts[first], self.assembly.parts[second], gearing, (first, second))
        return replace(self, assembly=pair, rollings=[each for each in self.rollings if each[0].member == member])

    def _mesh_checks(self, meshing: Meshing, rolling: Rolling) -> Iterator[Check]:
        first, second, point = spoken(meshing.first), spoken(meshing.second), rolling.worst_point
        outlines = "the outlines" + (f" of {first} and {second}" if len(self.rollings) > 1 else "")
        yield Check(
            "mesh",
            None,
            f"overlap of {outlines}",
            "mm",
            rolling.overlap,
            lambda limit: (
                f"{outlines} overlap by {rolling.overlap:.4f} mm as they turn, above {limit:g} mm, at "
                f"({point.real:.2f}, {point.imag:.2f})"
            ),
            fail=self.allowance,
            upper=True,
        )
        share = 100 * rolling.free.mean()
        yield Check(
            "engagement",
            None,
            f"positions at which nothing stops {second}",
            "%",
            share,
            lambda _: (
                f"{first} does not drive {second}: at {share:.0f} % of the positions, the outlines let it spin freely"
            ),
            fail=0.0,
            upper=True,
            limit_from=None,
        )


def simulate(assembly: Assembly, tolerance: float) -> Simulation:
    """Check that no outline crosses itself, and then turn every mesh through one pitch."""
    parts, teeth = assembly.parts, {name: part.repeats for name, part in assembly.parts.items()}
    for first, second, gearing, _ in assembly.meshes:
        teeth[first], teeth[second] = gearing.teeth
    for name, part in parts.items():
        if part.outline and crosses_itself(part.outline, teeth[name], tolerance):
            return Simulation(assembly, 2 * tolerance, name, ())
    # Equal outlines in equal positions, such as those of planets, are turned only once.
    known: dict[Hashable, Rolling] = {}
    rollings: dict[Meshing, Rolling] = {}
    for first, second, ideal, member in assembly.meshes:
        both = parts[first], parts[second]
        for gearing in (ideal.as_placed(*poses) for poses in product(assembly.poses(first), assembly.poses(second))):
            if (key := (gearing, *((part.outline, part.pins) for part in both))) not in known:
                known[key] = roll(both, gearing, tolerance)
            rollings[Meshing(first, second, gearing, member)] = known[key]
    return Simulation(assembly, 2 * tolerance, None, list(rollings.items()))
