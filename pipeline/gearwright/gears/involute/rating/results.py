"""A rating's figures, notes and plots."""

from collections.abc import Iterator

import numpy as np

from gearwright.gears.involute.charts import TONES
from gearwright.gears.involute.figures import MeshFigures
from gearwright.gears.involute.rating import LoadedMesh
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel
from gearwright.numerics.arrays import Real

__all__ = ["add_rating", "life_chart", "rating_notes", "safety_chart"]

# From this K_Hβ on, part of the face carries nothing.
_UNEVEN = 2.0
_PLACES = ("Flanks", "Roots")


def add_rating(found: MeshFigures, loaded: LoadedMesh) -> None:
    """Add the stresses, the safeties and the load factors to a mesh's figures."""
    factors = loaded.factors
    found.common.update(
        dynamic_factor=factors.dynamic,
        face_load_factor=factors.face_flank,
        transverse_load_factor=factors.transverse_flank,
    )
    for wheel, (flank, root) in loaded.stresses.items():
        found.common["nominal_flank_stress"] = flank.nominal
        own: dict[str, Real | None] = {"nominal_root_stress": root.nominal}
        for place, stress in (("flank", flank), ("root", root)):
            own |= {f"{place}_stress": stress.working, f"{place}_limit": stress.limit, f"{place}_safety": stress.safety}
        if wheel.tooth.material.is_plastic:
            own["tooth_temperature"] = loaded.temperatures(wheel)[0]
        found.wheels[wheel.tooth.wheel.name] |= {stem: value for stem, value in own.items() if value is not None}


def rating_notes(loaded: LoadedMesh) -> Iterator[str]:
    """Say what a rating rests on, and what it leaves out."""
    duty, rated = loaded.rating.duty, loaded.rating.rated
    method = "VDI 2736" if rated.plastics else f"{duty.edition.title}, method B"
    yield f"the rating follows {method}, at second hand; the report's calculation sheet marks what it assumes"
    for wheel, (flank, _) in loaded.stresses.items():
        if flank.limit is None:
            yield f"the {wheel.tooth.wheel.label}'s flanks are not rated: there are data only for lubricated pa66"
    if loaded.factors.face_flank > _UNEVEN and "face_load" not in duty.factors:
        yield (
            f"face_load_factor is {loaded.factors.face_flank:.1f}, as the load is too light to close the gap that the "
            "accuracy_grade allows across the face; a finer grade lowers it, and factors: {face_load: ...} sets it"
        )
    if rated.plastics and np.isnan(duty.wear_coefficient):
        coefficient = loaded.rating.wear_coefficient
        yield f"the wear rests on an assumed wear_coefficient of {coefficient:g}, which is a guide for POM on steel"
    if rated.mesh.shortened_by_undercut:
        yield "only the flank that undercut leaves is rated, which is our own extension of the method"
    yield "efficiency is of the mesh alone, without bearings, seals or churning"


def safety_chart(loaded: LoadedMesh, rated_torque: Real) -> Chart:
    """Plot each wheel's safeties against the torque."""
    rated = float(np.nan_to_num(rated_torque))
    most = 2 * max(float(loaded.torque), min(rated, 10 * float(loaded.torque)))
    torques = np.linspace(most / 50, most, 99)
    swept, panels = loaded.rating.at(torques).stresses, []
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        # A steel wheel is far safer than its plastic mate, and may leave the picture.
        weakest = min(
            (float(np.nan_to_num(s)) for own in loaded.stresses.values() if (s := own[place].safety) is not None),
            default=0,
        )
        top = max(2.5, 2 * weakest)
        for tone, (wheel, own) in zip(TONES, loaded.stresses.items(), strict=False):
            if (safety := own[place].safety) is not None and (safeties := swept[wheel][place].safety) is not None:
                layers.append(Line(torques + 1j * safeties, tone, wheel.tooth.wheel.label))
                layers.append(Marks(np.array([loaded.torque + 1j * safety]), "accent", "this torque"))
        if layers:
            layers.append(Line(np.array([0, most]) + 1j, "bad", "fails", dashed=True))
            layers.append(Line(rated + 1j * np.array([0, top]), "good", f"rated torque {rated:.4g} N·m", dashed=True))
            panels.append(Panel(title, "torque on wheel 1 (N·m)", "safety", layers, (0j, complex(most, top))))
    return Chart("safety", "safety against torque", panels, "The load factors are calculated anew for each torque.")


def life_chart(loaded: LoadedMesh) -> Chart:
    """Plot each wheel's permissible stresses against the number of cycles, with its working point."""
    own, panels = {wheel: float(np.log10(np.maximum(wheel.cycles, 1))) for wheel in loaded.stresses}, []
    powers = np.linspace(min(2, *own.values()), max(11, *own.values()), 181)
    # Beside a plastic wheel, the metal's curve would dwarf the one that matters.
    shown = [wheel for wheel in own if wheel.tooth.material.is_plastic] or list(own)
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        for tone, wheel in zip(TONES, own, strict=False):
            if wheel in shown and (limit := loaded.permissible(wheel, 10**powers)[place]) is not None:
                point, label = own[wheel] + 1j * loaded.stresses[wheel][place].working, wheel.tooth.wheel.label
                layers.append(Line(powers + 1j * limit, tone, f"{label}, permissible", dashed=tone != TONES[0]))
                layers.append(Marks(np.array([point]), tone, f"{label}, working"))
        if layers:
            panels.append(Panel(title, "load cycles (powers of ten)", "stress (MPa)", layers))
    return Chart("life", "life curves and working points", panels)
