"""Exports each part as SVG at true size."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gearwright.model.results import Export

if TYPE_CHECKING:
    from gearwright.model.assembly import Assembly

SETTINGS: dict[str, Any] = {}


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes]]:
    from gearwright.outputs.svg.writer import part_svg

    for name, part in assembly.delivered.items():
        yield f"{name}.svg", part_svg(part)
