"""Exports each part as a solid: STEP for CAD and CAM, STL and 3MF for printers. Also limits their size and time."""

import math
from collections.abc import Iterator, Mapping
from importlib import import_module
from typing import TYPE_CHECKING, Any

from gearwright.errors import RunError, TooFineError
from gearwright.model.registry import family_of
from gearwright.model.results import Export, Keys, Remark
from gearwright.processes import call_in_child

if TYPE_CHECKING:
    from gearwright.geometry.solid import Solid
    from gearwright.model.assembly import Assembly

_FORMAT, _TOLERANCE = {"enum": ["step", "stl", "3mf"]}, 0.005
# OpenCascade ignores Ctrl-C while it writes a part, so a part that takes longer than this gets a process of its own.
_UNINTERRUPTED_SECONDS = 2.5
_FACES_PER_TOOTH = 9
# Cutting a part's chamfers takes this many times as long as writing it. A hub or a drilling takes far less.
_CHAMFERING = 10
# How far a spline may stray from the true helix, in mm.
_HELIX_TOLERANCE = 5e-5
# 5,000 teeth have about 40,000 faces. Each span of a twisted face adds 0.8 kB to the file, and takes 7 kB of memory.
_MOST_FACES, _MOST_SPANS = 50_000, 250_000

SETTINGS: dict[str, Any] = {
    "solids": {
        "description": "Adds each part, and the assembly, in these formats. step needs the extra cad.",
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
        raise RunError('STEP needs OpenCascade; in gearwright\'s checkout, run: pip install ".[cad]"') from None
    except ImportError as error:
        fix = "sudo apt-get install libgl1" if "libGL" in str(error) else 'pip install --upgrade ".[cad]"'
        raise RunError(f"STEP needs OpenCascade, which does not load ({error}); run: {fix}") from None


def helix_spans(turn: float, radius: float) -> int:
    """Return how many cubic spans follow a helix of this radius through this angle, in radians."""
    return max(math.ceil(abs(turn) / (384 * _HELIX_TOLERANCE / radius) ** 0.25), 1)


def _faces_and_spans(solid: "Solid") -> tuple[int, int]:
    faces = spans = 0
    for teeth, _ in solid.sections:
        halves = len(teeth.stations) - 1
        own = halves * len(teeth.outline.points) if teeth.outline else len(teeth.pins)
        faces += own
        if teeth.outline and teeth.twist:
            turn = 0.0 if teeth.rack else teeth.twist / halves
            spans += own * helix_spans(turn, max(map(abs, teeth.outline.points.tolist())))
    return faces, spans


def _seconds_for_faces(faces: float, spans: float) -> float:
    """Estimate the time to write STEP. OpenCascade's check of its model grows with the square of the faces."""
    return 1e-3 * faces + 5e-7 * faces**2 + 1.2e-4 * spans


def _step_seconds(solid: "Solid") -> float:
    return _seconds_for_faces(*_faces_and_spans(solid)) * (1 + _CHAMFERING * bool(solid.blank.chamfers))


def _refuse_too_many_faces(solids: Mapping[str, "Solid"]) -> None:
    """Raise an error, with a fix, for the first part that is beyond a limit."""
    sizes = {name: _faces_and_spans(solid) for name, solid in solids.items()}
    for name, (faces, _) in sizes.items():
        if faces > _MOST_FACES:
            raise TooFineError(
                f"{name}.step needs {faces:,} faces, and the limit is {_MOST_FACES:,}; raise export.tolerance, leave "
                "export.arcs on, or leave step out of export.solids"
            )
    widest = {
        name: max(teeth.stations[-1] for teeth, _ in solids[name].sections) * (_MOST_SPANS // faces) / (spans // faces)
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
    return (2 + _CHAMFERING * bool(keys.get("chamfer"))) * total


def refuse_too_large(assembly: "Assembly", export: Export) -> None:
    from gearwright.outputs.solids.placing import solids_of

    formats = _formats(export)
    if "step" in formats:
        _refuse_too_many_faces(solids_of(assembly))
    if set(formats) - {"step"}:
        from gearwright.geometry.facets import refuse_too_many_triangles

        refuse_too_many_triangles(solids_of(assembly), export.settings.get("solid_tolerance", _TOLERANCE))


def _step_files(assembly: "Assembly") -> dict[str, bytes]:
    from gearwright.outputs.solids.placing import centred, solids_of
    from gearwright.outputs.solids.step import step_files

    solids, copies = solids_of(assembly), centred(assembly)
    if max(map(_step_seconds, solids.values())) > _UNINTERRUPTED_SECONDS:
        return call_in_child(step_files, assembly.name, solids, copies, assembly.whole_only)
    return step_files(assembly.name, solids, copies, assembly.whole_only)


def files(assembly: "Assembly", export: Export) -> Iterator[tuple[str, bytes] | Remark]:
    if "step" in (formats := _formats(export)):
        yield from _step_files(assembly).items()
    if kinds := [kind for kind in formats if kind != "step"]:
        from gearwright.outputs.solids.meshes import mesh_files

        yield from mesh_files(assembly, kinds, export.settings.get("solid_tolerance", _TOLERANCE))
