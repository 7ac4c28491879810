"""The parts as a shop will make them: at the tight end of their fits, and with what a kerf leaves in their roots."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gearwright.geometry.offset import cut_with
from gearwright.model.assembly import Assembly
from gearwright.model.checks import Check, spoken
from gearwright.model.results import Export
from gearwright.stages.verify.simulation import Simulation, simulate

__all__ = ["manufacturing_checks", "manufacturing_notes"]


def _overlaps(assembly: Assembly, tolerance: float) -> Iterator[Check]:
    return (check for check in simulate(assembly, tolerance).checks() if check.name == "mesh")


def _kerf_checks(assembly: Assembly, kerf: float, tolerance: float) -> Iterator[Check]:
    def too_wide(name: str, _: float) -> str:
        return f"a cut of {kerf:g} mm does not fit into a gap or a hole of {spoken(name)}"

    cuts = {name: cut_with(part, kerf, tolerance) for name, part in assembly.delivered.items()}
    for name in (name for name, cut in cuts.items() if cut.path is None):
        label = "contours that take the cut"
        yield Check("kerf", name, label, "", 0.0, partial(too_wide, name), fail=1.0, limit_from=None)
    if deepest := max((cut.in_roots for cut in cuts.values()), default=0):
        when = f"with the {deepest:.3f} mm of steel that a kerf of {kerf:g} mm leaves in the roots"
        as_cut = replace(assembly, parts={**assembly.parts, **{name: cut.left for name, cut in cuts.items()}})
        yield from (replace(check.under(when), name="kerf") for check in _overlaps(as_cut, tolerance))


def manufacturing_checks(simulation: Simulation, export: Export) -> Iterator[Check]:
    """Simulate the parts again, at the tight end of their fits and as the kerf will leave them."""
    if simulation.crossing:
        return
    for tightest in simulation.assembly.tightest:
        yield from (check.under("at the tightest") for check in _overlaps(tightest, export.tolerance))
    if (kerf := export.settings.get("kerf")) and not simulation.collides:
        for assembly in simulation.assembly.tightest or [simulation.assembly]:
            yield from _kerf_checks(assembly, kerf, export.tolerance)


def manufacturing_notes(simulation: Simulation, export: Export) -> Iterator[str]:
    """Say how much material the kerf leaves where it cannot reach."""
    if (kerf := export.settings.get("kerf")) and not simulation.crossing and not simulation.collides:
        for name, part in simulation.assembly.delivered.items():
            cut = cut_with(part, kerf, export.tolerance)
            for depth, place in ((cut.in_roots, "roots"), (cut.in_bore, "bore's corners")):
                if depth >= export.tolerance:
                    yield f"a kerf of {kerf:g} mm leaves up to {depth:.3f} mm of steel in {spoken(name)}'s {place}"
