"""Exports each part as a solid: STEP for CAD and CAM, STL and 3MF for printers. Also limits their size and time."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearwright.errors import RunError, TooFineError
from gearwright.model.registry import family_of
from gearwright.model.results import Export, Keys
from gearwright.processes import call_in_child

if TYPE_CHECKING:
    from gearwright.geometry.loops import Part
    from gearwright.model.assembly import Assembly

_FORMAT, _TOLERANCE = {"enum": ["step", "stl", "3mf"]}, 0.005
# OpenCascade ignores Ctrl-C while it writes a part, so a part that takes longer than this gets a process of its own.
_UNINTERRUPTED_SECONDS = 2.5
_FACES_PER_TOOTH = 9
# How far a spline may stray from the true helix, in mm.
_HELIX_TOLERANCE = 5e-5
# 5,000 teeth have about 40,000 faces. Each span of a twisted face adds 0.8 kB to the file, and takes 7 kB of memory.
_MOST_FACES, _MOST_SPANS = 50_000, 250_000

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


def file_kinds(export: Export) -> dict[str, dict[str, Any]]:
    tolerance = {"solid_tolerance": export.settings.get("solid_tolerance", _TOLERANCE)}
    return {kind: {} if kind == "step" else tolerance for kind in _formats(export)}


def refusals(keys: Keys, export: Export) -> list[str]:
    lacking = family_of(keys["type"]).rules.missing_for_solids(keys) if _formats(export) else []
    return [f"export.solids needs this pair's {key}; add it, or leave the solids out" for key in lacking]


def prepare(export: Export) -> None:
    if "step" not in _formats(export):
        return
    try:
        import_module("gearwright.outputs.solids.step")
    except ModuleNotFoundError:
        raise RunError("STEP needs OpenCascade; in gearwright's checkout, run: pip install '.[cad]'") from None
    except ImportError as error:
        fix = "sudo apt-get install libgl1" if "libGL" in str(error) else "pip install --upgrade '.[cad]'"
        raise RunError(f"STEP needs OpenCascade, which does not load ({error}); run: {fix}") from None


def _pieces(name: str, part: "Part") -> dict[str, "Part"]:
    """Return the part by name, with any pins that lie in its seats as a separate piece."""
    if not (part.outline and part.pins):
        return {name: part}
    return {name: replace(part, pins=()), f"{name}_pins": replace(part, outline=None)}


def _all_pieces(assembly: "Assembly") -> dict[str, "Part"]:
    return {name: piece for each in assembly.delivered.items() for name, piece in _pieces(*each).items()}


def helix_spans(turn: float, radius: float) -> int:
    """Return how many cubic spans follow a helix of this radius through this angle, in radians."""
    return max(math.ceil(abs(turn) / (384 * _HELIX_TOLERANCE / radius) ** 0.25), 1)


def _faces_and_spans(part: "Part") -> tuple[int, int]:
    if not part.outline:
        return len(part.pins), 0
    halves = len(part.stations) - 1
    faces = halves * len(part.outline.points)
    turn = 0.0 if part.rack else part.twist / halves
    return faces, faces * helix_spans(turn, max(map(abs, part.outline.points.tolist()))) if part.twist else 0


def _seconds_for_faces(faces: float, spans: float) -> float:
    """Estimate the time to write STEP. OpenCascade's check of its model grows with the square of the faces."""
    return 1e-3 * faces + 5e-7 * faces**2 + 1.2e-4 * spans


def _step_seconds(part: "Part") -> float:
    return _seconds_for_faces(*_faces_and_spans(part))


def _refuse_too_many_faces(parts: Mapping[str, "Part"]) -> None:
    """Raise an error, with a fix, for the first part that is beyond a limit."""
    sizes = {name: _faces_and_spans(part) for name, part in parts.items()}
    for name, (faces, _) in sizes.items():
        if faces > _MOST_FACES:
            raise TooFineError(
                f"{name}.step needs {faces:,} faces, and the limit is {_MOST_FACES:,}; raise export.tolerance, leave "
                "export.arcs on, or leave step out of export.solids"
            )
    widest = {
        name: parts[name].stations[-1] * (_MOST_SPANS // faces) / (spans // faces)
        for name, (faces, spans) in sizes.items()
        if spans > _MOST_SPANS
    }
    if widest:
        name = min(widest, key=widest.__getitem__)
        raise TooFineError(
            f"{name}.step needs {sizes[name][1]:,} patches for its twisted flanks, and the limit is {_MOST_SPANS:,}; "
            f"use a face_width of {math.floor(widest[name])} mm or less, or leave step out of export.solids"
        )


def seconds(keys: Keys, export: Export) -> float:
    if "step" not in (formats := _formats(export)):
        return 0.05 * len(formats)
    rules, total = family_of(keys["type"]).rules, 0.0
    run, pitch = rules.twist(keys)
    for teeth in rules.tooth_counts(keys):
        faces, radius = _FACES_PER_TOOTH * teeth, pitch * teeth / math.tau
        total += _seconds_for_faces(faces, faces * helix_spans(run / radius, radius) if run else 0)
    # Each part is written twice: alone, and in the assembly.
    return 2 * total


def refuse_too_large(assembly: "Assembly", export: Export) -> None:
    formats = _formats(export)
    if "step" in formats:
        _refuse_too_many_faces(_all_pieces(assembly))
    if set(formats) - {"step"}:
        from gearwright.geometry.facets import refuse_too_many_triangles

        refuse_too_many_triangles(_all_pieces(assembly), export.settings.get("solid_tolerance", _TOLERANCE))


def _step_files(assembly: "Assembly") -> dict[str, bytes]:
    from gearwright.outputs.solids.step import Copy, step_files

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
    if max(map(_step_seconds, parts.values())) > _UNINTERRUPTED_SECONDS:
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
