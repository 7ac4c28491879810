"""Exports each part as DXF, and all of them in mesh."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gearwright.model.results import Export

if TYPE_CHECKING:
    from gearwright.model.assembly import Assembly

SETTINGS: dict[str, Any] = {
    "dxf_version": {
        "description": "R12 is for older CAM programs.",
        "x-unit": "",
        "default": "R2010",
        "enum": ["R12", "R2000", "R2004", "R2007", "R2010", "R2013", "R2018"],
    }
}


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes]]:
    from gearwright.outputs.dxf.writer import assembly_dxf, part_dxf, plate_dxf

    version = export.settings["dxf_version"]
    for name, part in assembly.delivered.items():
        yield f"{name}.dxf", part_dxf(part, version)
    for name, plate in assembly.plates.items():
        yield f"{name}.dxf", plate_dxf(plate.openings, version)
    placed = [(placement.layer, part) for placement, part in assembly.placed() if placement.part not in assembly.gauges]
    if len(placed) > 1:
        yield "assembly.dxf", assembly_dxf(placed, version)
