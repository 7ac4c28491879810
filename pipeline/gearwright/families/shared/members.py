"""Makes the checks of a set's meshes its own, each with the name of its mesh."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from gearwright.model.analysis import Advisory, Analysis
from gearwright.model.checks import Check, Precondition

__all__ = ["member_advisories", "member_preconditions", "of_mesh"]

# These checks of an involute mesh are about one wheel, whatever its mate, and name it.
_OF_A_WHEEL = ("undercut", "tip_thickness", "wall", "thin_wall")


def of_mesh(check: Check, name: str, *, always: bool = False) -> Check:
    """Mark a check as one mesh's, and name that mesh in its words unless they name the wheel."""
    where = "" if check.name in _OF_A_WHEEL and not always else f"{name}: "
    boundary = check.boundary and where + check.boundary
    return replace(
        check,
        label=where + check.label,
        boundary=boundary,
        explain=lambda limit: where + check.explain(limit),
        member=name,
    )


def member_preconditions(meshes: Mapping[str, Analysis]) -> list[Precondition]:
    def named(name: str, each: Precondition) -> Precondition:
        return Precondition(each.margin, lambda: f"{name}: {each.explain()}")

    return [named(name, each) for name, mesh in meshes.items() for each in mesh.preconditions()]


def member_advisories(meshes: Mapping[str, Analysis], *, always: bool = False) -> list[Advisory]:
    def named(name: str, advisory: Advisory) -> Iterator[Check]:
        return (of_mesh(check, name, always=always) for check in advisory.checks())

    return [
        advisory._replace(checks=partial(named, name, advisory))
        for name, mesh in meshes.items()
        for advisory in mesh.advisory_checks()
    ]
