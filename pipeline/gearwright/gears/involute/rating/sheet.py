"""The calculation sheet of a rating: every input, marked as given or assumed, and every factor."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from gearwright.gears.involute.rating import LoadedMesh, RatedWheel
from gearwright.gears.involute.rating.load_factors import LIGHT_LOAD
from gearwright.gears.involute.rating.scuffing import can_scuff, worst_scuffing
from gearwright.gears.involute.rating.spectrum import spectrum_steps
from gearwright.gears.involute.rating.strengths import reversal_factor
from gearwright.gears.kinematics import HOUSING
from gearwright.model.checks import spoken
from gearwright.model.sheets import SheetSection, Step

__all__ = ["calculation_sheet"]

_PLACES, _FAILURES = ("flank", "root"), ("pitting", "bending")


def _plain(value: Any) -> float | str | None:
    if value is None or isinstance(value, str):
        return value
    return float(value) if np.isfinite(value) else None


def _step(label: str, symbol: str, value: Any, unit: str = "", origin: str = "") -> Step:
    return Step(
        label, symbol, [_plain(each) for each in (value if isinstance(value, list | tuple) else [value])], unit, origin
    )


def _origin(assumed: Iterable[bool]) -> str:
    """Return "given" or "assumed": once if the wheels agree, and else for each."""
    return ", ".join(dict.fromkeys("assumed" if each else "given" for each in assumed))


def _has_life(loaded: LoadedMesh) -> bool:
    """Tell whether any figure depends on the life. An estimated strength does not."""
    return any(loaded.rating.wears(wheel) or not wheel.tooth.material.data.estimated for wheel in loaded.rating.wheels)


def _shaft_and_flanks(loaded: LoadedMesh) -> Iterator[Step]:
    shaft, wheels = loaded.rating.duty.shaft, loaded.rating.rated.mesh.wheels
    if shaft:
        yield _step("pinion's place", "", "overhung" if shaft.overhung else "between bearings", "", "given")
        yield _step("span of its bearings", "l", shaft.span, "mm", "given")
        yield _step("its offset", "s", shaft.offset, "mm", "given")
        yield _step("diameter of its shaft", "d_sh", shaft.diameter, "mm", "given")
        origin = "assumed: without a bore, the pinion is cut on its shaft"
        yield _step("constant of the layout", "K′", loaded.rating.deviations.layout_constant, "", origin)
    else:
        yield _step("pinion's place", "", "midway between bearings", "", "assumed")
    if all(wheel.asked.is_empty for wheel in wheels):
        yield _step("blanks and flanks", "", "solid, uncorrected", "", "assumed")
        return
    yield _step("blanks", "", "solid", "", "assumed")
    origin = "chosen" if any(wheel.asked.chooses_relief for wheel in wheels) else "given"
    yield _step("tip relief", "C_αa", [wheel.relief.amount for wheel in wheels], "µm", origin)
    yield _step("shape of the relief", "", [wheel.relief.shape if wheel.relief.amount else None for wheel in wheels])
    yield _step("length of the relief", "L_Cαa", [wheel.relief.length or None for wheel in wheels], "mm", "of roll")
    origin = "chosen" if any(wheel.asked.chooses_crowning for wheel in wheels) else "given"
    yield _step("crowning", "C_β", [wheel.crowning for wheel in wheels], "µm", origin)


def _inputs(loaded: LoadedMesh) -> Iterator[Step]:
    duty, rated, mesh = loaded.rating.duty, loaded.rating.rated, loaded.rating.rated.mesh
    materials, in_set = [tooth.material for tooth in rated.teeth], mesh.frame != HOUSING

    def of_duty(field: str, symbol: str, unit: str = "", label: str = "", value: Any = None) -> Step:
        shown = getattr(duty, field) if value is None else value
        return _step(label or spoken(field), symbol, shown, unit, _origin([field in duty.assumed]))

    def of_wheels(field: str, symbol: str, unit: str = "", label: str = "") -> Step:
        values = [getattr(wheel, field) for wheel in mesh.wheels]
        return _step(
            label or spoken(field), symbol, values, unit, _origin(field in wheel.assumed for wheel in mesh.wheels)
        )

    def of_materials(field: str, symbol: str, unit: str, values: list[Any]) -> Step:
        origins = (
            "given" if getattr(each, f"own_{field}") else "estimate" if each.data.estimated else "assumed"
            for each in materials
        )
        return _step(
            spoken(field), symbol, [value or None for value in values], unit, ", ".join(dict.fromkeys(origins))
        )

    origin = "given" if duty.torque_from == "torque" else f"from the given {spoken(duty.torque_from)}"
    origin = "the largest of the spectrum" if duty.bins else origin
    yield _step("driving torque", "T_1", loaded.torque, "N·m", "one planet's share" if in_set else origin)
    origin = "given" if duty.speed_from == "speed" else f"from the given {spoken(duty.speed_from)}"
    yield _step("driving speed", "n_1", duty.speed, "rpm", f"against the {mesh.frame}" if in_set else origin)
    origin = _origin(bool(np.isnan(wheel.width)) for wheel in mesh.wheels)
    yield _step("face width", "b", [tooth.width for tooth in rated.teeth], "mm", origin)
    if mesh.halves > 1:
        yield _step("herringbone", "", "each half has this width, and half the torque", "", "given")
    if _has_life(loaded):
        yield of_duty("life", "L_h", "h")
    shocks = of_duty("application_factor", "K_A")
    yield shocks._replace(origin="the spectrum stands in for it") if duty.bins else shocks
    yield _step("material", "", [each.grade for each in materials], "", "given")
    if any(each.name != each.grade for each in materials):
        yield _step("its class", "", [each.name for each in materials], "", "assumed")
    yield of_materials(
        "hardness", "H", "", [each.data.scale and f"{each.hardness:g} {each.data.scale}" for each in materials]
    )
    yield of_materials("pitting_strength", "σ_Hlim", "MPa", [each.pitting_strength for each in materials])
    symbols = ", ".join(dict.fromkeys("R_m" if each.is_printed else "σ_Flim" for each in materials))
    yield of_materials("bending_strength", symbols, "MPa", [each.bending_strength for each in materials])
    yield _step("softening temperature", "", [each.data.softening for each in materials], "°C", "estimate")
    yield of_wheels("youngs_modulus", "E", "MPa", "Young's modulus")
    yield of_wheels("poisson_ratio", "ν", label="Poisson's ratio")
    bending = of_wheels("reversed_bending", "")
    answers = ["yes" if each else "no" for each in bending.values]
    yield bending._replace(values=answers, origin="as in the set" if in_set else bending.origin)
    if duty.lubricant == "oil":
        yield of_duty("viscosity", "ν_40", "mm²/s", "oil grade")
    else:
        yield of_duty("viscosity", "ν_40", "", "oil grade", duty.lubricant)
        if not rated.plastics:
            yield _step("oil that stands in for it", "ν_40", duty.viscosity, "mm²/s", "assumed")
    yield of_duty("temperature", "ϑ_0", "°C", "oil or ambient temperature")
    yield of_wheels("root_roughness", "Rz_F", "µm")
    if rated.plastics:
        yield (
            of_duty("housing_area", "A", value="open")
            if np.isnan(duty.housing_area)
            else of_duty("housing_area", "A", "m²")
        )
        if any(map(loaded.rating.wears, loaded.rating.wheels)):
            yield of_duty("wear_coefficient", "k_w", "10⁻⁶ mm³/N·m", value=loaded.rating.wear_coefficient)
        yield _step("running", "", "without pause", "", "assumed")
    else:
        yield of_materials("density", "ρ", "kg/m³", [each.density for each in materials])
        yield of_wheels("roughness", "Rz", "µm")
        yield of_duty("accuracy_grade", "", value=f"{duty.accuracy_grade:g}")
        yield of_duty("edition", "", label="rating standard", value=duty.edition.title)
        yield from _shaft_and_flanks(loaded)
        yield _step("pitting", "", "none allowed; quality MQ", "", "assumed")
    if mesh.kind == "rack" and not mesh.alone:
        yield _step("rack's stroke", "", "the teeth that are drawn", "", "assumed")
    if mesh.kind == "internal" and np.isinf(rated.teeth[1].backing):
        yield _step("ring's rim", "", "thick", "", "assumed")


def _mesh(loaded: LoadedMesh) -> Iterator[Step]:
    rating, rated = loaded.rating, loaded.rating.rated
    yield _step("tangential force", "F_t", loaded.force, "N", "2000 T1/d1")
    yield _step("pitch line velocity", "v", rating.velocity, "m/s")
    if _has_life(loaded) and not rating.duty.bins:
        yield _step("load cycles", "N_L", [f"{wheel.cycles:.4g}" for wheel in rating.wheels])
    yield _step("shift as cut", "x_E", [tooth.side.cut_shift for tooth in rated.teeth])
    yield _step("virtual teeth", "z_n", [tooth.virtual_teeth for tooth in rated.teeth])
    yield _step("transverse contact ratio", "ε_α", rated.mesh.contact_ratio)
    yield _step("overlap ratio", "ε_β", rated.mesh.overlap_ratio)
    yield _step("relative radius of curvature", "ρ_C", rated.curvature_radius, "mm")
    yield _step("loss factor", "H_V", rated.loss_factor)
    yield _step("friction", "μ", loaded.friction, "", "assumed" if rating.rated.plastics else "Schlenk, mineral oil")


def _load_factors(loaded: LoadedMesh) -> Iterator[Step]:
    duty, rated, factors, deviations = loaded.rating.duty, loaded.rating.rated, loaded.factors, loaded.rating.deviations

    def origin(key: str, method: str) -> str:
        return "given" if key in duty.factors else "assumed" if rated.plastics else method

    if not rated.plastics:
        yield _step("load on the face", "w", loaded.unit_load, "N/mm", "K_A K_γ F_t/b")
        if loaded.is_light:
            yield _step("load for the factors", "w_K", LIGHT_LOAD, "N/mm", "assumed: the teeth are aligned or run in")
        labels = ("pitch tolerance", "f_pt"), ("profile form tolerance", "f_fα"), ("helix slope tolerance", "f_Hβ")
        for (label, symbol), values in zip(labels, zip(*deviations.tolerances, strict=True), strict=True):
            yield _step(label, symbol, values, "µm", f"ISO 1328-1:{duty.edition.tolerances}")
        yield _step("base pitch deviation, run in", "f_pb", deviations.effective[0], "µm")
        yield _step("form deviation, run in", "f_fα,eff", deviations.effective[1], "µm")
        yield _step("single stiffness", "c′", factors.single_stiffness, "N/(mm·µm)")
        yield _step("mesh stiffness", "c_γα", factors.mesh_stiffness, "N/(mm·µm)")
        yield _step("reduced mass", "m_red", f"{deviations.reduced_mass:.4g}", "kg/mm")
        yield _step("resonance ratio", "N", factors.resonance_ratio)
        if loaded.unit_load < LIGHT_LOAD:
            true_ratio, _ = deviations.resonance(loaded.unit_load)
            yield _step("resonance ratio at the true load", "N_w", true_ratio, "", "for the resonance check")
        yield _step("pinion's diameter", "d_pinion", rated.mesh.pinion_diameter, "mm", "the smaller wheel")
        if "face_load" not in duty.factors:
            yield _step(
                "bending of the pinion and its shaft", "f_sh", deviations.shaft_bending(factors.mean_load), "µm"
            )
            given = "given" if np.isfinite(duty.misalignment) else ""
            yield _step("misalignment, run in", "F_βy", deviations.misalignment(factors.mean_load), "µm", given)
        if not all(wheel.asked.is_empty for wheel in rated.mesh.wheels):
            suits = f"the relief {'suits' if factors.relief_suits else 'does not suit'} this"
            yield _step("deflection under the load", "C_eff", deviations.deflection(loaded.unit_load), "µm", suits)
            yield _step("usual crowning", "C_β0", deviations.usual_crowning(factors.mean_load / factors.dynamic), "µm")
    yield _step("load sharing factor", "K_γ", duty.load_sharing, "", origin("load_sharing", "assumed"))
    yield _step("dynamic factor", "K_v", factors.dynamic, "", origin("dynamic", "method B"))
    yield _step("face load factor, flank", "K_Hβ", factors.face_flank, "", origin("face_load", "method C"))
    yield _step("face load factor, root", "K_Fβ", factors.face_root)
    yield _step(
        "transverse load factor, flank", "K_Hα", factors.transverse_flank, "", origin("transverse_load", "method B")
    )
    yield _step("transverse load factor, root", "K_Fα", factors.transverse_root)


def _limit_factors(loaded: LoadedMesh, place: int, life_symbol: str) -> Iterator[Step]:
    """Yield the factors on the metal wheels' permissible stress, at the flank (0) or at the root (1)."""
    wheels = loaded.rating.wheels
    by_wheel = [
        {} if wheel.tooth.material.is_plastic else {each[:2]: each.value for each in wheel.strengths[place].factors}
        for wheel in wheels
    ]
    for symbol, label in by_wheel[0] | by_wheel[-1]:
        # The flank and the root each have a size factor.
        title = f"size factor, {_PLACES[place]}" if label == "size" else f"{label} factor"
        yield _step(title, symbol, [factors.get((symbol, label)) for factors in by_wheel])
    limits = {wheel: loaded.stresses[wheel][place].limit for wheel in wheels if wheel.strengths[place].curve}
    life = [(limit := limits.get(wheel)) and limit / wheel.strengths[place].enduring for wheel in wheels]
    origin = "on the whole limit" + (", for the spectrum's damage" if loaded.rating.duty.bins else "")
    yield _step(f"life factor, {_PLACES[place]}", life_symbol, life, "", origin)


def _verdict(loaded: LoadedMesh, place: int, letter: str, formula: str) -> Iterator[Step]:
    stresses = [each[place] for each in loaded.stresses.values()]
    estimated = any(wheel.tooth.material.data.estimated for wheel in loaded.stresses)
    yield _step(f"{_PLACES[place]} stress", f"σ_{letter}", [stress.working for stress in stresses], "MPa", formula)
    yield _step(
        f"{_PLACES[place]} limit",
        f"σ_{letter}G",
        [stress.limit for stress in stresses],
        "MPa",
        "the strength, with any factors above" if estimated else f"σ_{letter}lim and the factors above",
    )
    yield _step(
        f"{_FAILURES[place]} safety", f"S_{letter}", [stress.safety for stress in stresses], "", "limit over stress"
    )


def _flank(loaded: LoadedMesh) -> Iterator[Step]:
    rating, rated, duty = loaded.rating, loaded.rating.rated, loaded.rating.duty
    zone, elasticity, contact = rating.rated.flank_factors
    yield _step("zone factor", "Z_H", zone)
    yield _step("elasticity factor", "Z_E", elasticity, "√MPa")
    yield _step("contact ratio factor, flank", "Z_ε", contact)
    yield _step("helix factor, flank", "Z_β", rating.helix_flank_factor)
    yield _step(
        "nominal flank stress",
        "σ_H0",
        loaded.stresses[rating.wheels[0]][0].nominal,
        "MPa",
        "Z_H Z_E Z_ε Z_β √(F_t (u + 1)/(d1 b u))",
    )
    if not rated.plastics:
        if duty.edition.flank_correction:
            factor = loaded.factors.flank_correction
            origin = "for the relief and the crowning" if factor < duty.edition.flank_correction else "assumed"
            origin = "given" if "flank_correction" in duty.factors else origin
            yield _step("flank correction", "f_ZCa", factor, "", origin)
        yield _step("single contact factor", "Z_B,D", list(map(loaded.single_contact_factor, rating.wheels)))
    yield from _limit_factors(loaded, 0, "Z_NT")
    yield from _verdict(loaded, 0, "H", f"{'' if rated.plastics else 'Z_B,D '}σ_H0 √(K_A K_γ K_v K_Hβ K_Hα)")


def _root(loaded: LoadedMesh) -> Iterator[Step]:
    rating, teeth, (sharing, helix) = loaded.rating, loaded.rating.rated.teeth, loaded.rating.root_factors
    plastic, forms = bool(rating.rated.plastics), [wheel.form for wheel in rating.wheels]
    # VDI 2736 loads a tooth at its tip, and ISO 6336 at the outer point of single contact.
    at_tip = ", load at the tip" if plastic else ""
    yield _step("root chord", "s_Fn", [tooth.section.chord for tooth in teeth], "", "in modules")
    yield _step("fillet radius", "ρ_F", [tooth.section.fillet_radius for tooth in teeth], "", "in modules")
    yield _step(f"bending arm{at_tip}", "h_Fa" if plastic else "h_Fe", [form.arm for form in forms], "", "in modules")
    yield _step("notch parameter", "q_s", [tooth.section.notch for tooth in teeth])
    if plastic or rating.duty.edition.flank_correction:
        label, symbol = ("contact ratio factor, root", "Y_ε") if plastic else ("load distribution factor", "f_ε")
        yield _step(label, symbol, sharing, "", "" if plastic else "within Y_F")
    yield _step(
        f"form factor{at_tip}",
        "Y_Fa" if plastic else "Y_F",
        [form.factor * (1 if plastic else sharing) for form in forms],
    )
    yield _step(f"stress correction factor{at_tip}", "Y_Sa" if plastic else "Y_S", [form.correction for form in forms])
    yield _step("helix factor, root", "Y_β", helix)
    yield _step("rim factor", "Y_B", [tooth.rim_factor for tooth in teeth])
    yield _step("width that carries", "b_F", [tooth.root_width for tooth in teeth], "mm")
    formula = f"F_t {'Y_Fa Y_Sa Y_ε' if plastic else 'Y_F Y_S'} Y_β Y_B/(b_F m)"
    yield _step("nominal root stress", "σ_F0", [root.nominal for _, root in loaded.stresses.values()], "MPa", formula)
    yield from _limit_factors(loaded, 1, "Y_NT")
    yield from _verdict(loaded, 1, "F", "σ_F0 K_A K_γ K_v K_Fβ K_Fα")


def _plastics(loaded: LoadedMesh) -> Iterator[Step]:
    pairing = loaded.rating.pairing

    def each(value: Callable[[RatedWheel], Any]) -> list[Any]:
        return [value(wheel) if wheel.tooth.material.is_plastic else None for wheel in loaded.rating.wheels]

    def unless_printed(value: Callable[[RatedWheel], Any]) -> list[Any]:
        return each(lambda wheel: None if wheel.tooth.material.is_printed else value(wheel))

    for place, (label, heating) in enumerate((("root", pairing.root_heating), ("flank", pairing.flank_heating))):
        letter = "FH"[place]
        yield _step(f"heating of the {label}", f"k_ϑ{letter}", f"{heating:g}", "", "assumed")
        heat = [pair and pair[place] for pair in each(loaded.temperatures)]
        yield _step(
            f"{label} temperature", f"ϑ_{letter}", heat, "°C", f"ϑ_0 + P μ H_V (k_ϑ{letter}/(b z (v m)^¾) + 0.06/A)"
        )
    yield _step(
        "flank strength",
        "σ_HlimN",
        each(lambda wheel: loaded.permissible(wheel)[0]),
        "MPa",
        "the limit, at ϑ_H and N_L",
    )
    strengths = unless_printed(lambda wheel: loaded.permissible(wheel)[1] / 2 / reversal_factor(wheel.tooth))
    yield _step("root strength", "σ_FlimN", strengths, "MPa", "the limit is 2 Y_M times this")
    yield _step("reversed bending factor", "Y_M", unless_printed(lambda wheel: reversal_factor(wheel.tooth)))
    worn = each(lambda wheel: loaded.wear(wheel) if loaded.rating.wears(wheel) else None)
    yield _step("wear", "W_m", worn, "mm", "2π T N_L H_V k_w/(b z l)")
    yield _step("deflection", "λ", loaded.deflection, "mm", "7.5 F_t (1/E1 + 1/E2)/(b cos β)")


def _scuffing(loaded: LoadedMesh) -> Iterator[Step]:
    if not can_scuff(loaded.rating):
        return
    found, duty = worst_scuffing(loaded), loaded.rating.duty
    yield _step(
        "FZG stage of the oil", "S_FZG", f"{duty.scuffing_stage:g}", "", _origin(["scuffing_stage" in duty.assumed])
    )
    yield _step("oil and flanks", "", "mineral oil, dipped; run in", "", "assumed")
    yield _step("hottest bin's torque", "T_B", found.loaded.torque if duty.bins else None, "N·m")
    yield _step("load with all factors", "w_Bt", found.load, "N/mm", "K_A K_γ K_v K_Hβ K_Hα F_t/b")
    steps = found.integral
    yield _step("helical load factor", "K_Bγ", steps.helical_load)
    yield _step("friction, integral method", "μ_mC", steps.friction)
    yield _step("pressure angle factor", "X_αβ", steps.pressure_angle)
    yield _step("approach factor", "X_Q", steps.approach, "", "wheel 1 drives")
    yield _step("tip relief factor", "X_Ca", steps.tip_relief)
    yield _step("welding factor", "X_W", found.welding)
    yield _step("integral temperature", "ϑ_int", steps.temperature, "°C")
    yield _step("its limit", "ϑ_intS", steps.limit, "°C")
    yield _step("scuffing safety, integral", "S_int", found.integral_safety, "", "ϑ_intS/ϑ_int, in degrees Celsius")
    yield _step("friction, flash method", "μ_m", found.flash_friction)
    yield _step("temperature of the teeth", "ϑ_M", found.bulk_temperature, "°C")
    yield _step("highest contact temperature", "ϑ_B", found.contact_temperature, "°C")
    yield _step("scuffing temperature", "ϑ_S", found.flash_limit, "°C")
    yield _step("scuffing safety, flash", "S_B", found.flash_safety, "", "(ϑ_S − ϑ_0)/(ϑ_B − ϑ_0)")


def _peak(loaded: LoadedMesh) -> Iterator[Step]:
    yield _step("peak torque", "T_peak", loaded.rating.duty.peak_torque, "N·m", "at the same speed, with K_A = 1")
    for place, (letter, failure) in enumerate(zip("HF", ("denting", "bending"), strict=True)):
        stresses = [each[place] for each in loaded.peak_stresses.values()]
        yield _step(
            f"{_PLACES[place]} stress at the peak", f"σ_{letter},peak", [each.working for each in stresses], "MPa"
        )
        yield _step(f"static {_PLACES[place]} limit", f"σ_{letter}st", [each.limit for each in stresses], "MPa")
        yield _step(f"{failure} safety at the peak", f"S_{letter},peak", [each.safety for each in stresses])


def calculation_sheet(loaded: LoadedMesh) -> list[SheetSection]:
    """Return every input and every factor of a rating, in the order in which a checker follows them."""
    duty, rated = loaded.rating.duty, loaded.rating.rated
    method = "VDI 2736 part 2" if rated.plastics else f"{duty.edition.title}, method B"
    sections = {
        f"Inputs: {method}": _inputs(loaded),
        "Mesh": _mesh(loaded),
        "Load factors": _load_factors(loaded),
        "Plastic": _plastics(loaded) if rated.plastics else iter(()),
        "Flank": _flank(loaded),
        "Root": _root(loaded),
        "Load spectrum": spectrum_steps(loaded),
        "Peak torque": _peak(loaded),
        "Scuffing": _scuffing(loaded),
    }
    wheels = len(loaded.rating.wheels)
    filled = {
        title: [
            step._replace(values=step.values[:wheels])
            for step in steps
            if any(each is not None for each in step.values)
        ]
        for title, steps in sections.items()
    }
    return [SheetSection(title, steps) for title, steps in filled.items() if steps]
