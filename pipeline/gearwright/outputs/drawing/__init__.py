"""Exports a shop drawing of each part, as DXF and PDF."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from gearwright.model.results import Export, Keys, Remark

if TYPE_CHECKING:
    from gearwright.model.assembly import Assembly

SETTINGS: dict[str, Any] = {
    "drawings": {
        "description": "Adds a drawing of each part, as DXF and PDF.",
        "x-unit": "",
        "x-assumed": False,
        "type": "boolean",
    },
    "units": {
        "description": "Of the drawings and the report. The CSV files, outlines and solids stay metric.",
        "x-unit": "",
        "x-assumed": "mm",
        "enum": ["mm", "inch"],
    },
}


def _units(export: Export) -> str:
    return str(export.settings.get("units") or "mm")


def file_kinds(export: Export) -> dict[str, dict[str, Any]]:
    # A drawing states the tolerance of its outline.
    settings = {"tolerance": export.tolerance, "units": _units(export)}
    return {"drawing": settings} if export.settings.get("drawings") else {}


def seconds(keys: Keys, export: Export) -> float:
    return 0.07 if export.settings.get("drawings") else 0.0


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes] | Remark]:
    if not export.settings.get("drawings"):
        return
    from gearwright.outputs.drawing.as_dxf import as_dxf
    from gearwright.outputs.drawing.as_pdf import as_pdf
    from gearwright.outputs.drawing.layout import lay_out
    from gearwright.outputs.drawing.marks import is_legible

    for name, data in assembly.datasheets().items():
        sheet = lay_out(name, assembly.parts[name], data, export.tolerance, _units(export))
        yield f"{name}_drawing.dxf", as_dxf(sheet, export.settings["dxf_version"])
        yield f"{name}_drawing.pdf", as_pdf(sheet)
        if not (assembly.parts[name].width or data.solid):
            yield Remark("the drawings have no section, as there is no face_width")
        number, revision, notes, _ = data.title
        if not all(map(is_legible, " ".join([number, revision, *notes]).split())):
            yield Remark(
                "the PDF drawings cannot show some letters under the key drawing, and give their code points instead",
                warns=True,
            )
        if not is_legible(data.entry):
            yield Remark(
                "the PDF drawings cannot show some letters of the name, and give their code points instead", warns=True
            )
