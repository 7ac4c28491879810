"""The parts as a shop will make them: at the tight end of their fits, and with what a kerf leaves in their roots."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial

from gearwright.geometry.offset import cut_with
from gearwright.model.assembly import Assembly
from gearwright.model.checks import Check
from gearwright.model.results import Export
from gearwright.stages.verify.simulation import Simulation, simulate, spoken

__all__ = ["manufacturing_checks", "manufacturing_notes"]


def _overlaps(assembly: Assembly, tolerance: float) -> Iterator[Check]:
    return (check for check in simulate(assembly, tolerance).checks() if check.name == "mesh")


def _kerf_checks(assembly: Assembly, kerf: float, tolerance: float) -> Iterator[Check]:
    @cache
    def advice() -> str:
        for narrower in (float(f"{share * kerf:.2g}") for share in (0.8, 0.6, 0.4, 0.2, 0.1)):
            if all(check.margin("fail") >= 0 for check in _kerf_checks(assembly, narrower, tolerance)):
                return f"; an export.kerf of {narrower:g} mm or less works"
        return ""

    def of_the_kerf(check: Check) -> Check:
        return replace(check, name="kerf", explain=lambda limit: check.explain(limit) + advice())

    def too_wide(name: str, _: float) -> str:
        return f"a cut of {kerf:g} mm does not fit into a gap or a hole of {spoken(name)}{advice()}"

    cuts = {name: cut_with(part, kerf, tolerance) for name, part in assembly.delivered.items()}
    for name in (name for name, cut in cuts.items() if cut.path is None):
        yield Check(
            "kerf",
            assembly.number(name),
            "contours that take the cut",
            "",
            0.0,
            partial(too_wide, name),
            fail=1.0,
            limit_from=None,
        )
    if deepest := max(cut.in_roots for cut in cuts.values()):
        when = f"with the {deepest:.3f} mm of steel that a kerf of {kerf:g} mm leaves in the roots"
        as_cut = replace(assembly, parts={**assembly.parts, **{name: cut.left for name, cut in cuts.items()}})
        yield from (of_the_kerf(check.under(when)) for check in _overlaps(as_cut, tolerance))


def manufacturing_checks(simulation: Simulation, export: Export) -> Iterator[Check]:
    if simulation.crossing:
        return
    for tightest in simulation.assembly.tightest:
        yield from (check.under("at the tightest") for check in _overlaps(tightest, export.tolerance))
    if (kerf := export.settings.get("kerf")) and not simulation.collides:
        for assembly in simulation.assembly.tightest or [simulation.assembly]:
            yield from _kerf_checks(assembly, kerf, export.tolerance)


def manufacturing_notes(simulation: Simulation, export: Export) -> Iterator[str]:
    if (kerf := export.settings.get("kerf")) and not simulation.crossing and not simulation.collides:
        for name, part in simulation.assembly.delivered.items():
            cut = cut_with(part, kerf, export.tolerance)
            for depth, place in ((cut.in_roots, "roots"), (cut.in_bore, "bore's corners")):
                if depth >= export.tolerance:
                    yield f"a kerf of {kerf:g} mm leaves up to {depth:.3f} mm of steel in {spoken(name)}'s {place}"
