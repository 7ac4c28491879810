"""Exports the path of a beam or wire round each part, as DXF and SVG."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gearwright.model.results import Export

if TYPE_CHECKING:
    from gearwright.model.assembly import Assembly

SETTINGS: dict[str, Any] = {
    "kerf": {
        "description": "The width of the cut. Adds each part's path: its contours, half of that into the waste.",
        "x-unit": "mm",
        "x-default": "",
        "type": "number",
        "minimum": 0,
        "maximum": 50,
    }
}


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes]]:
    if not (kerf := export.settings.get("kerf")):
        return
    from gearwright.geometry.loops import Loop
    from gearwright.geometry.offset import cut_with
    from gearwright.outputs.dxf.writer import part_dxf
    from gearwright.outputs.svg.writer import part_svg

    for name, part in assembly.delivered.items():
        # The path can only be missing here if the check `kerf` is waived.
        if (path := cut_with(part, kerf, export.tolerance).path) is None:
            continue
        if not export.arcs:
            holes = (hole.flattened(export.tolerance / 2) if isinstance(hole, Loop) else hole for hole in path.holes)
            outline = path.outline and path.outline.flattened(export.tolerance / 2)
            path = replace(path, outline=outline, holes=tuple(holes))
        yield f"{name}_path.dxf", part_dxf(path, export.settings["dxf_version"])
        yield f"{name}_path.svg", part_svg(path)
