"""A rating's figures, notes and plots."""

from collections.abc import Callable, Collection, Iterator

import numpy as np

from gearwright.gears.involute.charts import TONES
from gearwright.gears.involute.figures import MeshFigures
from gearwright.gears.involute.rating import LoadedMesh, RatedWheel
from gearwright.gears.involute.rating.load_factors import LIGHT_LOAD, SUITED
from gearwright.gears.involute.rating.scuffing import Scuffing, can_scuff, peak_scuffing
from gearwright.gears.involute.rating.spectrum import spectrum_chart
from gearwright.model.analysis import wants
from gearwright.model.charts import Chart, Layer, Line, Marks, Panel, Tone
from gearwright.model.checks import Check
from gearwright.numerics.arrays import Real

__all__ = [
    "add_extremes",
    "add_rating",
    "lacking_corrections",
    "life_chart",
    "rating_notes",
    "safety_chart",
    "unrated_failures",
]

# From this K_Hβ on, part of the face carries nothing.
_UNEVEN = 2.0
# A given K_Hβ below this share of the calculated one needs more than ordinary care.
_MUCH_LOWER = 0.9
# In m/s. Slower flanks build up no oil film, and wear.
_FILM_FORMS = 0.5
_FAILS: Tone = "bad"
_WARNS: Tone = 0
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


def add_extremes(found: MeshFigures, loaded: LoadedMesh, columns: Collection[str]) -> None:
    """Add the figures of scuffing, of a spectrum and of the peak torque, if they are among these columns."""
    if can_scuff(loaded.rating) and wants(columns, "scuffing", "flash"):
        every = Scuffing(loaded.each_bin)
        found.common["scuffing_safety"] = loaded.worst_bin(every.integral_safety)
        if "flash_safety" in columns:
            found.common["flash_safety"] = loaded.worst_bin(every.flash_safety)
    if loaded.rating.duty.bins and "expected_life" in columns:
        found.common["expected_life"] = loaded.expected_life
    for wheel, (flank, root) in loaded.peak_stresses.items() if wants(columns, "peak_") else ():
        safeties = {"peak_flank_safety": flank.safety, "peak_root_safety": root.safety}
        found.wheels[wheel.tooth.wheel.name] |= {stem: value for stem, value in safeties.items() if value is not None}


def unrated_failures(loaded: LoadedMesh) -> Iterator[str]:
    """Name the ways of failing that a rating leaves out."""
    rating = loaded.rating
    for wheel, (flank, _) in loaded.stresses.items():
        material = wheel.tooth.material
        if material.is_printed:
            yield "fatigue"
        elif flank.limit is None:
            yield "pitting"
        if material.data.estimated and not rating.wears(wheel):
            yield "wear"
    if not rating.rated.plastics:
        # The methods know only steel and iron in oil.
        if not can_scuff(rating) or any(tooth.material.data.estimated for tooth in rating.rated.teeth):
            yield "scuffing"
        elif peak_scuffing(loaded):
            yield "scuffing at the peak"
        if rating.velocity < _FILM_FORMS or rating.duty.lubricant == "grease":
            yield "wear"


def _without_flank_data(wheel: RatedWheel) -> str:
    material = wheel.tooth.material
    return f"there are no data for {material.name}" + (" that runs dry" if material.name == "pa66" else "")


def _load_factor_notes(loaded: LoadedMesh) -> Iterator[str]:
    factors, duty = loaded.factors, loaded.rating.duty
    if loaded.is_light:
        yield (
            f"the load of {loaded.unit_load:.3g} N/mm is light, so the load factors are those at {LIGHT_LOAD:g} N/mm, "
            "which assumes that the teeth are aligned or run in"
        )
    if duty.bins and min(each.torque for each in duty.bins) < 0 < max(each.torque for each in duty.bins):
        yield (
            "each side of a tooth is rated for its own bins of the spectrum; if the load reverses every few turns, "
            "give reversed_bending: true"
        )
    if loaded.rating.rated.plastics or "face_load" in duty.factors:
        return
    if duty.shaft and np.isfinite(duty.misalignment):
        yield "the given misalignment stands in for the bending of the pinion_shaft"
    if np.isnan(duty.misalignment) and loaded.rating.deviations.misalignment(factors.mean_load) <= 0:
        yield (
            "the face load factor K_Hβ is 1 only by running in, which is taken to wear all misalignment off these soft "
            "flanks; until then, and in a harder steel, one end of the teeth carries more"
        )
    elif factors.face_flank > _UNEVEN:
        yield (
            f"face_load_factor is {factors.face_flank:.1f}, as the teeth touch on only a part of their width; a finer "
            "accuracy_grade, a narrower face or the right crowning lowers it, and factors: {face_load: ...} sets it"
        )


def _relief_notes(loaded: LoadedMesh) -> Iterator[str]:
    """Say why a relief gets no credit in the rating."""
    mesh = loaded.rating.rated.mesh
    if not any(wheel.relief.amount for wheel in mesh.wheels) or loaded.factors.relief_suits:
        return
    if loaded.rating.rated.plastics:
        yield "the rating of plastics gives no credit for a relief"
        return
    low, high = np.array(SUITED) * loaded.rating.deviations.deflection(loaded.unit_load)
    yield (
        f"the rating gives this relief no credit: for that, both tips need from {low:.3g} µm to {high:.3g} µm, over a "
        "quarter of the double contact or more"
    )


def lacking_corrections(loaded: LoadedMesh) -> Iterator[str]:
    """Say where a given factor takes corrections for granted that the wheels do not have."""
    rating, mesh = loaded.rating, loaded.rating.rated.mesh
    if rating.rated.plastics:
        return
    given, plain = rating.duty.factors, rating.duty.edition.flank_correction
    present = {"tip relief": all(wheel.relief.amount for wheel in mesh.wheels), "crowning": mesh.crowning > 0}
    lacking = " and no ".join(name for name, has in present.items() if not has)
    if plain and lacking and (taken := given.get("flank_correction", plain)) < plain:
        yield f"the rating's given flank_correction of {taken:g} assumes corrected flanks, but these have no {lacking}"
    if "face_load" in given and not present["crowning"]:
        calculated = rating.deviations.face_factor(loaded.factors.mean_load)
        if given["face_load"] < _MUCH_LOWER * calculated:
            yield (
                f"the rating's given face_load of {given['face_load']:g} assumes a corrected helix or an adjusted "
                f"contact, and none is specified; plain teeth have {calculated:.2f}"
            )


def rating_notes(loaded: LoadedMesh) -> Iterator[str]:
    """Say what a rating rests on, and what it leaves out."""
    duty, rated = loaded.rating.duty, loaded.rating.rated
    method = "VDI 2736" if rated.plastics else f"{duty.edition.title}, method B"
    yield f"the rating follows {method}, at second hand; the report's calculation sheet marks what it assumes"
    for wheel, (flank, _) in loaded.stresses.items():
        if flank.limit is None:
            yield f"the {wheel.tooth.wheel.label}'s flanks are not rated: {_without_flank_data(wheel)}"
    if duty.lubricant == "grease" and not rated.plastics:
        yield (
            f"the grease is rated as an oil of ISO VG {duty.viscosity:g}, which assumes that it stays on the teeth; it "
            "carries no heat away, and suits only low speeds"
        )
    if "viscosity" in duty.assumed and duty.lubricant == "dry":
        yield "a printed plastic is assumed to run dry and without pause, with POM's friction"
    yield from (*_load_factor_notes(loaded), *_relief_notes(loaded), *lacking_corrections(loaded))
    yield from filter(None, [peak_scuffing(loaded)])
    if any(map(loaded.rating.wears, loaded.stresses)) and np.isnan(duty.wear_coefficient):
        coefficient = loaded.rating.wear_coefficient
        yield f"the wear rests on an assumed wear_coefficient of {coefficient:g}, which is a guide for POM on steel"
    if rated.mesh.shortened_by_undercut:
        yield "only the flank that undercut leaves is rated, which is our own extension of the method"
    yield "efficiency is of the mesh alone, without bearings, seals or churning"


def safety_chart(loaded: LoadedMesh, rated_torque: Real, checks_of: Callable[[LoadedMesh], list[Check]]) -> Chart:
    """Plot each wheel's safeties against the torque, with the limits of the checks that ``checks_of`` gives."""
    rated, torque = float(np.nan_to_num(rated_torque)), float(loaded.torque)
    most = 2 * max(torque, min(rated, 10 * torque))
    torques, checks = np.geomspace(min(most / 50, rated or most), most, 99), checks_of(loaded)
    at_rated = [check for check in checks_of(loaded.rating.at(rated)) if not check.waived] if rated else []
    tightest = min(at_rated, key=lambda check: abs(float(check.margin(check.severities[-1]))), default=None)
    rated_label = f"rated torque {rated:.4g} N·m, set by {tightest.name}" if tightest else "no torque passes"
    labels = {wheel.name: wheel.label for wheel in loaded.rating.rated.mesh.wheels}
    differ = len({wheel.tooth.material.is_plastic for wheel in loaded.stresses}) > 1
    swept, panels = loaded.rating.at(torques).stresses, []
    for place, (title, name) in enumerate(zip(_PLACES, ("pitting", "bending"), strict=True)):
        layers: list[Layer] = []
        safeties = []
        for tone, (wheel, own) in zip(TONES, loaded.stresses.items(), strict=False):
            if (safety := own[place].safety) is not None and (curve := swept[wheel][place].safety) is not None:
                layers += [
                    Line(torques + 1j * curve, tone, wheel.tooth.wheel.label),
                    Marks(np.array([torque + 1j * safety]), tone),
                ]
                safeties.append(float(np.nan_to_num(safety)))
        if not layers:
            continue
        # A steel wheel is far safer than its plastic mate, and may leave the picture.
        top = max(2.5, 2 * min(safeties))
        for check in (check for check in checks if check.name == name and not check.waived):
            warns = f"{labels[str(check.subject)]} warns below" if differ else "warns below"
            for limit, ink, words in ((check.fail, _FAILS, "fails below"), (check.warn, _WARNS, warns)):
                layers.append(Line(np.array([0, most]) + 1j * np.float64(limit), ink, words, dashed=True))
        layers.append(Line(rated + 1j * np.array([0, top]), "good", rated_label, dashed=True))
        label = f"torque on the {loaded.rating.rated.mesh.first.label} (N·m)"
        panels.append(Panel(title, label, f"safety against {name}", layers, (0j, complex(most, top))))
    note = f"The dots are at this design's {torque:.4g} N·m. The load factors follow the torque."
    for wheel in (wheel for wheel, (flank, _) in loaded.stresses.items() if flank.limit is None):
        note += f" The {wheel.tooth.wheel.label}'s material has no data for its flanks."
    if any(wheel.tooth.material.data.estimated for wheel in loaded.stresses):
        note += " The material's strength is an estimate."
    return Chart("safety", "safety against torque", panels, note)


def life_chart(loaded: LoadedMesh) -> list[Chart]:
    """Plot each wheel's permissible stresses against the number of cycles, unless they are only estimates."""
    if loaded.rating.duty.bins:
        return spectrum_chart(loaded)
    own, panels = {wheel: max(float(wheel.cycles), 1.0) for wheel in loaded.stresses}, []
    cycles = np.geomspace(min(1e2, *own.values()), max(1e11, *own.values()), 181)
    # Beside a plastic wheel, the metal's curve would dwarf the one that matters.
    shown = [wheel for wheel in own if wheel.tooth.material.is_plastic] or list(own)
    shown = [wheel for wheel in shown if not wheel.tooth.material.data.estimated]
    for place, title in enumerate(_PLACES):
        layers: list[Layer] = []
        for tone, wheel in zip(TONES, own, strict=False):
            if wheel in shown and (limit := loaded.permissible(wheel, cycles)[place]) is not None:
                layers.append(Line(cycles + 1j * limit, tone, wheel.tooth.wheel.label, dashed=tone != TONES[0]))
                layers.append(Marks(np.array([own[wheel] + 1j * loaded.stresses[wheel][place].working]), tone))
        if layers:
            panels.append(Panel(title, "load cycles", "stress (MPa)", layers, logarithmic=True))
    note = (
        "Each curve is a wheel's permissible stress. Its dot is the working stress at its life, and must lie below it."
    )
    for wheel in (wheel for wheel in own if wheel.tooth.material.data.estimated):
        note += f" The {wheel.tooth.wheel.label} is left out, since its strength is an estimate that has no curve."
    return [Chart("life", "life curves and working points", panels, note)] if panels else []
