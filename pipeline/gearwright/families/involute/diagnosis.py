"""The causes of a failure that no single check can see: limits that exclude each other, and slips in the keys."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any, TypeAlias

import numpy as np

from gearwright.families.involute.key_rules import measured_spans
from gearwright.families.involute.reading import GivenPair
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.shifts import MAX_SHIFT, ShiftLine, shift_plane
from gearwright.model.analysis import Analysis, Fix
from gearwright.model.checks import Precondition, down, existence, passing_by_name, up
from gearwright.model.keys import per_wheel
from gearwright.model.region import admissible, grid_over
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks

__all__ = ["as_note", "at_fixed_centers", "bare_inches", "likely_slips", "of_shifts"]

_Analyse: TypeAlias = Callable[[InvoluteMesh], Analysis]
_INCH = 25.4
_OF_THE_LOAD = ("pitting", "bending", "temperature")
# What the user meant costs less than any change of the design.
_MEANT = np.array([-30.0])


def _colliding_limits(given: GivenPair, analyse: _Analyse) -> str:
    """Name the fewest checks of the geometry that no shift passes together, if there are such."""
    line = ShiftLine.of(given.mesh, given.rule)
    x1 = np.linspace(*line.bounds, 1601)
    analysis = analyse(line.at(x1))
    exists = np.broadcast_to(existence(analysis.preconditions()) >= 0, x1.shape)
    # Nobody expects a shift to mend an overload.
    held = passing_by_name((check for check in judged_checks(analysis) if check.name not in _OF_THE_LOAD), exists)
    for names in (names for size in (1, 2, 3) for names in combinations(held, size)):
        if not np.all(np.array([held[name] for name in names]), axis=0).any():
            return " together with ".join(names)
    return ""


def of_shifts(given: GivenPair, analyse: _Analyse) -> str:
    """Say so if a pair fails because no shift can pass, and not because of the one that was chosen."""
    mesh, rule, _ = given
    if (
        rule.free_sum
        or (mesh.kind == "rack" and rule.fixed_centers)
        or not (limits := _colliding_limits(given, analyse))
    ):
        return ""
    if rule.fixed_centers or mesh.kind == "rack":
        return f"no shift passes {limits}"
    return f"while the shifts sum to {np.nan_to_num(rule.shift_sum) + 0.0:.4g}, none passes {limits}"


def _reachable_range(mesh: InvoluteMesh, analyse: _Analyse) -> str:
    """Give the centre distances that these teeth reach, and those among them at which they need not fail."""
    grid = grid_over(-MAX_SHIFT * (1 + 1j), MAX_SHIFT * (1 + 1j), 201)
    analysis = analyse(plane := shift_plane(mesh, grid.real + 0j if mesh.kind == "rack" else grid))
    distance = np.abs(plane.center_distance)
    reached = distance[np.broadcast_to(existence(analysis.preconditions()) >= 0, distance.shape)]
    if not len(reached):
        return "these teeth exist at no shift"
    text = f"with shifts, these teeth mesh from {up(reached.min())} to {down(reached.max())} mm"
    passing = distance[np.broadcast_to(admissible(analysis, requirements=False) >= 0, distance.shape)]
    return f"{text}, and need not fail from {up(passing.min())} to {down(passing.max())} mm" if len(passing) else text


def at_fixed_centers(given: GivenPair, analyse: _Analyse, violated: Precondition) -> str:
    """Say why a pair does not exist at its centre distance."""
    line, distance = ShiftLine.of(given.mesh, given.rule), f"center_distance {given.rule.center_distance:g} mm"
    along = line.at(line.shift_sum if given.mesh.kind == "rack" else np.linspace(*line.bounds, 161))
    if np.any(existence(analyse(along).preconditions()) >= 0):
        return f"at {distance}, {violated.explain()}; {_reachable_range(given.mesh, analyse)}"
    return f"no shift reaches {distance}: {_reachable_range(given.mesh, analyse)}"


def _usual_sizes(mesh: InvoluteMesh, wheel: InvoluteWheel) -> dict[str, tuple[float, float]]:
    """Return the range in mm that each of a wheel's sizes usually lies in. Each is far narrower than 1 to 25.4."""
    module, centers = float(mesh.rack.module), float(np.abs(mesh.reference_center_distance))
    across = float(mesh.rack.transverse_module * np.abs(wheel.teeth))
    return {
        "center_distance": (centers / 2, 2 * centers + 4 * module),
        "backlash": (module / 100, module / 5),
        "face_width": (2 * module, 40 * module),
        "bore": (across / 15, across),
        **dict.fromkeys(("hex", "square"), (module, across)),
        "rack_height": (2 * module, 40 * module),
        "rim_diameter": (across, 4 * across),
        "tip_diameter": (across / 2, 2 * across),
        "measured_span": (module, 20 * module + across / 2),
    }


def _hubs_in_inches(given: Any, module: Any) -> tuple[Any, Any] | None:
    """Return the key hub with each size below one module read as inches: in mm, and as it is to be written."""
    hubs = given if isinstance(given, list) else [given]
    if not any(size < module for hub in hubs for size in (hub or {}).values()):
        return None

    def changed(as_inches: Callable[[float], Any]) -> Any:
        each = [hub and {key: as_inches(size) if size < module else size for key, size in hub.items()} for hub in hubs]
        return each if isinstance(given, list) else each[0]

    return changed(lambda size: _INCH * size), changed(lambda size: f"{size:.10g} in")


def bare_inches(keys: Keys, mesh: InvoluteMesh, wheels: Sequence[InvoluteWheel]) -> Iterator[Fix]:
    """Offer to read as inches the lengths that are far too small in mm, beside a diametral pitch."""
    changes: dict[str, Any] = {}
    written: dict[str, Any] = {}
    usual = [_usual_sizes(mesh, wheel) for wheel in wheels] if keys.get("diametral_pitch") is not None else [{}]
    for key in usual[0]:
        sizes = per_wheel(given := keys.get(key), len(wheels))
        small = [
            bool(size) and size < own[key][0] <= _INCH * size <= own[key][1]
            for size, own in zip(sizes, usual, strict=True)
        ]
        if any(small) and isinstance(given, list):
            changes[key] = [_INCH * size if odd else size for size, odd in zip(sizes, small, strict=True)]
            written[key] = [f"{size:.10g} in" if odd else size for size, odd in zip(sizes, small, strict=True)]
        elif any(small):
            changes[key], written[key] = _INCH * sizes[0], f"{given:.10g} in"
    if (hubs := _hubs_in_inches(keys.get("hub"), mesh.rack.module)) and usual[0]:
        changes["hub"], written["hub"] = hubs
    if changes:
        were = "were read as mm, and look" if len(changes) > 1 else "was read as mm, and looks"
        yield Fix(changes, _MEANT, f"{' and '.join(changes)} {were} like inches", written)


def likely_slips(keys: Keys, given: GivenPair) -> Iterator[Fix]:
    """Offer corrections for keys that are valid, but probably not what was meant."""
    (mesh, rule, _), shift = given, keys["shift"]
    yield from bare_inches(keys, mesh, mesh.wheels)
    if mesh.kind == "internal" and isinstance(shift, list) and not isinstance(shift[1], str) and shift[1] > 0:
        reason = (
            "a positive shift moves a ring's teeth inward here, as in ISO 21771, and many tables (KHK, SDP/SI) sign it "
            "the other way"
        )
        centers = mesh.center_distance_for(mesh.shifts[0] - shift[1])
        if rule.kind == "given" and not rule.fixed_centers and np.isfinite(centers):
            reason += f", which gives a centre distance of {-centers:.3f} mm"
        stale_sum = {"shift_sum": None} if rule.kind == "given" and not np.isnan(rule.shift_sum) else {}
        yield Fix({"shift": [shift[0], -shift[1]]} | stale_sum, _MEANT, reason)
    for index, (wheel, span) in enumerate(zip(mesh.wheels, measured_spans(keys), strict=True)):
        if span is not None and np.abs(wheel.shift) > MAX_SHIFT / 2:
            # Each tooth more in the span takes one base pitch off the thickness that it implies.
            counts = per_wheel(keys["span_teeth"])
            counts[index] = round(float(wheel.span_teeth + wheel.shift * 2 * np.tan(mesh.rack.angle) / np.pi))
            if counts[index] >= 1 and counts[index] != wheel.span_teeth:
                yield Fix({"span_teeth": counts}, _MEANT, f"the span looks like one over {counts[index]} teeth")


def as_note(slip: Fix) -> str:
    """Word a slip for the notes, where it stands even if the design passes."""
    return f"{slip.reason}; if that is meant, write {slip.as_yaml()}"
