"""A rating's columns and notes, and the changes that a remedy may make for strength."""

from collections.abc import Collection, Iterator

import numpy as np

from gearwright.families.involute.rating.checks import rated_torque
from gearwright.families.involute.rating.rating import Loaded
from gearwright.families.shared import Stock
from gearwright.fixes.values import Lever
from gearwright.model.analysis import Figures
from gearwright.model.results import Keys

__all__ = ["figures", "levers", "notes"]

# From here on, part of the face carries nothing.
_UNEVEN = 2.0
# A finer grade than this needs grinding to a master's accuracy.
_FINEST_GRADE = 5
# Stronger classes that a remedy may take, each with the size of that change.
_STRONGER = {"tempered_alloy_steel": 1.5, "induction_hardened": 2.2, "case_hardened": 2.6}


def figures(loaded: Loaded, keys: Keys, columns: Collection[str]) -> Figures:
    factors = loaded.factors
    found: Figures = {
        "nominal_flank_stress": loaded.stresses[0][0].nominal,
        "dynamic_factor": factors.dynamic,
        "face_load_factor": factors.face_flank,
        "transverse_load_factor": factors.transverse_flank,
    }
    for index, stresses in enumerate(loaded.stresses):
        own: Figures = {"nominal_root_stress": stresses[1].nominal}
        for place, stress in zip(("flank", "root"), stresses, strict=True):
            own |= {f"{place}_stress": stress.working, f"{place}_limit": stress.limit, f"{place}_safety": stress.safety}
        if loaded.rating.duty.stocks[index].is_plastic:
            own["tooth_temperature"] = loaded.temperatures(index)[0]
        found |= {f"{stem}_{index + 1}": value for stem, value in own.items() if value is not None}
    if "efficiency" in columns:
        found["efficiency"] = 1 - loaded.loss_share
    if "rated_torque" in columns:
        found["rated_torque"] = rated_torque(loaded.rating, keys)
    return found


def notes(loaded: Loaded) -> Iterator[str]:
    duty, mesh = loaded.rating.duty, loaded.rating.rated.mesh
    method = "VDI 2736" if duty.plastics else f"{duty.edition.title}, method B"
    yield f"the rating follows {method}, at second hand; the report's calculation sheet marks what it assumes"
    for index, (flank, _) in enumerate(loaded.stresses):
        if flank.limit is None:
            yield f"the {mesh.design.name(index + 1)}'s flanks are not rated: there are data only for lubricated pa66"
    if loaded.factors.face_flank > _UNEVEN and "face_load" not in duty.factors:
        yield (
            f"face_load_factor is {loaded.factors.face_flank:.1f}, as the load is too light to close the gap that the "
            "accuracy_grade allows across the face; a finer grade lowers it, and factors: {face_load: ...} sets it"
        )
    if duty.plastics and np.isnan(duty.wear_coefficient):
        coefficient = loaded.rating.wear_coefficient
        yield f"the wear rests on an assumed wear_coefficient of {coefficient:g}, which is a guide for POM on steel"
    if mesh.mate.tip_path > mesh.pinion.usable_path or mesh.pinion.tip_path > mesh.mate.usable_path:
        yield "only the flank that undercut leaves is rated, which is our own extension of the method"
    yield "efficiency is of the mesh alone, without bearings, seals or churning"


def levers(loaded: Loaded) -> Iterator[Lever]:
    duty = loaded.rating.duty
    if duty.plastics or any(loaded.rating.rated.mesh.design.made[: len(loaded.rating.wheels)]):
        return
    grades = np.arange(_FINEST_GRADE, float(duty.grade))
    yield Lever({"accuracy_grade": grades}, 0.8 * (duty.grade - grades))
    # One name replaces both wheels', so it must weaken neither.
    for name, size in _STRONGER.items():
        if all(
            stock.has_life_curves and Stock({"name": name}).pitting_strength >= stock.pitting_strength
            for stock in duty.stocks
        ):
            yield Lever({"material": name}, np.array([size]))
