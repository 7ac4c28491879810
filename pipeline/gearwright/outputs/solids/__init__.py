"""Each part as a solid: STEP for CAD and CAM, STL and 3MF for printers."""

import math
from collections.abc import Iterator
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearwright.errors import RunError
from gearwright.model.registry import family_of
from gearwright.model.results import Export, Keys
from gearwright.outputs.solids import step_size as size
from gearwright.processes import call_in_child

if TYPE_CHECKING:
    from gearwright.geometry.loops import Part
    from gearwright.model.assembly import Assembly

_FORMAT, _TOLERANCE = {"enum": ["step", "stl", "3mf"]}, 0.005
# OpenCascade hears no Ctrl-C while it writes a part, so one that takes longer gets a process of its own.
_UNINTERRUPTED_SECONDS = 2.5
_FACES_A_TOOTH = 9

SETTINGS: dict[str, Any] = {
    "solids": {
        "description": "Adds each part in these formats, and with step the assembly too. step needs the extra cad.",
        "x-unit": "",
        "x-default": "",
        "anyOf": [{"type": "array", "items": _FORMAT, "uniqueItems": True}, _FORMAT],
    },
    "solid_tolerance": {
        "description": "The furthest that an STL or 3MF may lie from the outline.",
        "x-unit": "mm",
        "x-assumed": _TOLERANCE,
        "type": "number",
        "minimum": 0.0001,
        "maximum": 1,
    },
}


def _formats(export: Export) -> list[str]:
    asked = export.settings.get("solids", [])
    return [asked] if isinstance(asked, str) else list(asked)


def libraries(export: Export) -> list[str]:
    return sorted({"cadquery-ocp-novtk" if kind == "step" else "manifold3d" for kind in _formats(export)})


def delivered(export: Export) -> dict[str, dict[str, Any]]:
    tolerance = {"solid_tolerance": export.settings.get("solid_tolerance", _TOLERANCE)}
    return {kind: {} if kind == "step" else tolerance for kind in _formats(export)}


def refusals(keys: Keys, export: Export) -> list[str]:
    lacking = family_of(keys["type"]).rules.lacks_for_solids(keys) if _formats(export) else []
    return [f"export.solids needs this pair's {key}; add it, or leave the solids out" for key in lacking]


def prepare(export: Export) -> None:
    if "step" not in _formats(export):
        return
    try:
        import_module("gearwright.outputs.solids.step_shapes")
    except ModuleNotFoundError:
        raise RunError("STEP needs OpenCascade; in gearwright's checkout, run: pip install '.[cad]'") from None
    except ImportError as error:
        way_out = "sudo apt-get install libgl1" if "libGL" in str(error) else "pip install --upgrade '.[cad]'"
        raise RunError(f"STEP needs OpenCascade, which does not load ({error}); run: {way_out}") from None


def _pieces(name: str, part: "Part") -> dict[str, "Part"]:
    """Pins that lie in seats are not of the same steel."""
    if not (part.outline and part.pins):
        return {name: part}
    return {name: replace(part, pins=()), f"{name}_pins": replace(part, outline=None)}


def _all_pieces(assembly: "Assembly") -> dict[str, "Part"]:
    return {name: piece for each in assembly.delivered.items() for name, piece in _pieces(*each).items()}


def seconds(keys: Keys, export: Export) -> float:
    if "step" not in (formats := _formats(export)):
        return 0.05 * len(formats)
    rules, total = family_of(keys["type"]).rules, 0.0
    run, pitch = rules.twist(keys)
    for teeth in rules.tooth_counts(keys):
        faces, radius = _FACES_A_TOOTH * teeth, pitch * teeth / math.tau
        total += size.seconds_for_faces(faces, faces * size.helix_spans(run / radius, radius) if run else 0)
    # Each part is written twice: alone, and in the assembly.
    return 2 * total


def refuse_too_large(assembly: "Assembly", export: Export) -> None:
    formats = _formats(export)
    if "step" in formats:
        size.refuse_too_large(_all_pieces(assembly))
    if set(formats) - {"step"}:
        from gearwright.geometry.facets import refuse_too_many_triangles

        refuse_too_many_triangles(_all_pieces(assembly), export.settings.get("solid_tolerance", _TOLERANCE))


def _step_files(assembly: "Assembly") -> dict[str, bytes]:
    from gearwright.outputs.solids.step_writer import Copy, step_files

    pieces = {name: _pieces(name, part) for name, part in assembly.delivered.items()}
    copies = []
    for placement in (placement for placement in assembly.placements if placement.part in pieces):
        part, (turn, offset) = assembly.parts[placement.part], assembly.pose(placement)
        # The teeth at the mid-plane stand as the outline does in the plane assembly.
        middle = part.stations[-1] / 2
        twisted, slid = part.teeth_at(middle)
        pose = complex(turn / twisted), complex(offset - turn * slid), placement.level - middle
        copies += [Copy(name, *pose) for name in pieces[placement.part]]
    parts = _all_pieces(assembly)
    if max(map(size.seconds_for, parts.values())) > _UNINTERRUPTED_SECONDS:
        return call_in_child(step_files, assembly.name, parts, copies)
    return step_files(assembly.name, parts, copies)


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes]]:
    if "step" in (formats := _formats(export)):
        yield from _step_files(assembly).items()
    if set(formats) - {"step"}:
        from gearwright.geometry.facets import facets
        from gearwright.outputs.solids.meshes import as_3mf, as_stl

        for name, part in _all_pieces(assembly).items():
            mesh = facets(part, export.settings.get("solid_tolerance", _TOLERANCE))
            yield from (
                (f"{name}.{kind}", write(mesh, name))
                for kind, write in (("stl", as_stl), ("3mf", as_3mf))
                if kind in formats
            )
