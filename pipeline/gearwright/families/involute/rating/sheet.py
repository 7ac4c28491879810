"""The calculation sheet: every input, marked as given or assumed, and every factor."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from gearwright.families.involute.rating.declaration import ASSUMED
from gearwright.families.involute.rating.rating import Loaded
from gearwright.families.involute.rating.strengths import Strength, reversal_factor
from gearwright.families.shared.load import elastic_constants
from gearwright.model.keys import both
from gearwright.model.results import Keys
from gearwright.model.sheets import SheetSection, Step

__all__ = ["calculation_sheet"]


def _plain(value: Any) -> float | str | None:
    if value is None or isinstance(value, str):
        return value
    return float(value) if np.isfinite(value) else None


def _step(label: str, symbol: str, value: Any, unit: str = "", origin: str = "") -> Step:
    return Step(
        label, symbol, [_plain(each) for each in (value if isinstance(value, list | tuple) else [value])], unit, origin
    )


def _origin(given: Iterable[bool]) -> str:
    """One word, or one a wheel."""
    return ", ".join(dict.fromkeys("given" if each else "assumed" for each in given))


def _inputs(loaded: Loaded, keys: Keys) -> Iterator[Step]:
    duty, design = loaded.rating.duty, loaded.rating.rated.mesh.design

    def key(name: str, symbol: str, unit: str = "", value: Any = None) -> Step:
        typed = keys.get(name)
        shown = value if value is not None else ASSUMED[name] if typed is None else typed
        return _step(name.replace("_", " "), symbol, shown, unit, _origin(each is not None for each in both(typed)))

    def of_stocks(name: str, symbol: str, unit: str, value: Callable[[Any], Any]) -> Step:
        given = _origin(name in stock.typed for stock in duty.stocks)
        return _step(name.replace("_", " "), symbol, [value(stock) or None for stock in duty.stocks], unit, given)

    torque = "one planet's share" if design.names else "given" if keys.get("power") is None else "from the given power"
    yield _step("torque", "T_1", loaded.torque, "N·m", torque)
    yield _step("speed", "n_1", duty.speed, "rpm", "against the carrier" if design.names else "given")
    yield key("face_width", "b", "mm", [tooth.width for tooth in loaded.rating.rated.teeth])
    if design.halves > 1:
        yield _step("herringbone", "", "each half has this width, and half the torque", "", "given")
    yield key("life", "L_h", "h")
    yield key("application_factor", "K_A")
    yield _step("material", "", [stock.typed["name"] for stock in duty.stocks], "", "given")
    if any(stock.name != stock.typed["name"] for stock in duty.stocks):
        yield _step("its class", "", [stock.name for stock in duty.stocks], "", "assumed")
    yield of_stocks("hardness", "H", "", lambda stock: stock.data.scale and f"{stock.hardness:g} {stock.data.scale}")
    yield of_stocks("pitting_strength", "σ_Hlim", "MPa", lambda stock: stock.pitting_strength)
    yield of_stocks("bending_strength", "σ_Flim", "MPa", lambda stock: stock.bending_strength)
    yield key("youngs_modulus", "E", "MPa", duty.moduli)
    yield key("poisson_ratio", "ν", "", elastic_constants(keys)[1])
    bending = key("reversed_bending", "", "", ["yes" if each else "no" for each in duty.reversed_bending])
    yield bending._replace(origin="as in the set") if design.names else bending
    yield key("oil_grade", "ν_40", "mm²/s" if duty.lubricant == "oil" else "")
    yield key("oil_temperature" if duty.lubricant == "oil" else "ambient_temperature", "ϑ_0", "°C")
    yield key("root_roughness", "Rz", "µm", duty.root_roughness)
    if duty.plastics:
        area = keys.get("housing_area")
        yield key("housing_area", "A", "m²" if area else "", area or "open")
        yield key("wear_coefficient", "k_w", "10⁻⁶ mm³/N·m", loaded.rating.wear_coefficient)
        yield _step("running", "", "without pause", "", "assumed")
    else:
        yield key("roughness", "Rz", "µm", duty.roughness)
        yield key("accuracy_grade", "Q", "", f"{duty.grade:g}")
        yield key("rating_standard", "", "", duty.edition.title)
        yield _step("pinion's place", "", "midway between bearings", "", "assumed")
        yield _step("blanks and flanks", "", "solid, uncorrected", "", "assumed")
        yield _step("pitting", "", "none allowed; quality MQ", "", "assumed")
    if design.mate == "rack" and not design.alone:
        yield _step("rack's stroke", "", "the teeth that are drawn", "", "assumed")
    if design.mate == "internal" and np.isinf(loaded.rating.rated.teeth[1].backing):
        yield _step("ring's rim", "", "thick", "", "assumed")


def _mesh(loaded: Loaded) -> Iterator[Step]:
    rating, rated = loaded.rating, loaded.rating.rated
    yield _step("tangential force", "F_t", loaded.force, "N", "2000 T1/d1")
    yield _step("velocity", "v", rating.velocity, "m/s")
    yield _step("load cycles", "N_L", [f"{cycles:.4g}" for cycles in rating.cycles])
    yield _step("shift as cut", "x_E", [tooth.wheel.cut_shift for tooth in rated.teeth])
    yield _step("virtual teeth", "z_n", [tooth.virtual_teeth for tooth in rated.teeth])
    yield _step("contact ratio", "ε_α", rated.mesh.contact_ratio)
    yield _step("overlap ratio", "ε_β", rated.mesh.overlap_ratio)
    yield _step("relative radius of curvature", "ρ_C", rated.curvature_radius, "mm")
    yield _step("loss factor", "H_V", rated.loss_factor)
    yield _step("friction", "μ", loaded.friction, "", "assumed" if rating.duty.plastics else "Schlenk, mineral oil")


def _load_factors(loaded: Loaded) -> Iterator[Step]:
    duty, factors, deviations = loaded.rating.duty, loaded.factors, loaded.rating.deviations

    def origin(key: str, method: str) -> str:
        return "given" if key in duty.factors else "assumed" if duty.plastics else method

    if not duty.plastics:
        labels = ("pitch tolerance", "f_pt"), ("profile form tolerance", "f_fα"), ("helix slope tolerance", "f_Hβ")
        for (label, symbol), values in zip(labels, zip(*deviations.tolerances, strict=True), strict=True):
            yield _step(label, symbol, values, "µm", f"ISO 1328-1:{duty.edition.tolerances}")
        yield _step("base pitch deviation, run in", "f_pb", deviations.effective[0], "µm")
        yield _step("form deviation, run in", "f_fα", deviations.effective[1], "µm")
        yield _step("single stiffness", "c′", factors.single_stiffness, "N/(mm·µm)")
        yield _step("mesh stiffness", "c_γα", factors.mesh_stiffness, "N/(mm·µm)")
        yield _step("reduced mass", "m_red", f"{deviations.reduced_mass:.4g}", "kg/mm")
        yield _step("resonance ratio", "N", factors.resonance_ratio)
        yield _step(
            "pinion's diameter", "d", loaded.rating.rated.mesh.design.pinion_diameter, "mm", "the smaller wheel"
        )
        yield _step("misalignment, run in", "F_βy", factors.misalignment, "µm")
    yield _step("load sharing", "K_γ", duty.load_sharing, "", origin("load_sharing", "assumed"))
    yield _step("dynamic", "K_v", factors.dynamic, "", origin("dynamic", "method B"))
    yield _step("face load, flank", "K_Hβ", factors.face_flank, "", origin("face_load", "method C"))
    yield _step("face load, root", "K_Fβ", factors.face_root)
    yield _step("transverse load, flank", "K_Hα", factors.transverse_flank, "", origin("transverse_load", "method B"))
    yield _step("transverse load, root", "K_Fα", factors.transverse_root)


def _limit_factors(loaded: Loaded, strengths: list[Strength], place: int, life_symbol: str) -> Iterator[Step]:
    """Of the wheels that are not of plastic."""
    metal = [not stock.is_plastic for stock in loaded.rating.duty.stocks]
    by_wheel = [
        {each[:2]: each.value for each in strength.factors} if own else {}
        for strength, own in zip(strengths, metal, strict=True)
    ]
    for symbol, label in by_wheel[0] | by_wheel[1]:
        yield _step(label, symbol, [factors.get((symbol, label)) for factors in by_wheel])
    limits = loaded.rating.metal_limits
    life = [
        limit[place] / strength.enduring if strength.curve else None
        for limit, strength in zip(limits, strengths, strict=True)
    ]
    yield _step("life", life_symbol, life, "", "on the whole limit")


def _verdict(loaded: Loaded, place: int, letter: str, formula: str) -> Iterator[Step]:
    stresses = [each[place] for each in loaded.stresses]
    yield _step("stress", f"σ_{letter}", [stress.working for stress in stresses], "MPa", formula)
    yield _step(
        "limit", f"σ_{letter}G", [stress.limit for stress in stresses], "MPa", f"σ_{letter}lim and the factors above"
    )
    yield _step("safety", f"S_{letter}", [stress.safety for stress in stresses], "", "limit over stress")


def _flank(loaded: Loaded) -> Iterator[Step]:
    rating, duty = loaded.rating, loaded.rating.duty
    zone, elasticity, contact = rating.rated.flank_factors
    yield _step("zone", "Z_H", zone)
    yield _step("elasticity", "Z_E", elasticity, "√MPa")
    yield _step("contact ratio", "Z_ε", contact)
    yield _step("helix", "Z_β", rating.helix_flank_factor)
    yield _step(
        "nominal stress", "σ_H0", loaded.stresses[0][0].nominal, "MPa", "Z_H Z_E Z_ε Z_β √(F_t (u + 1)/(d1 b u))"
    )
    if not duty.plastics:
        if duty.edition.flank_correction:
            yield _step(
                "flank correction", "f_ZCa", rating.flank_correction, "", _origin(["flank_correction" in duty.factors])
            )
        yield _step("single contact", "Z_B,D", rating.single_contact_factors)
    yield from _limit_factors(loaded, rating.flank_strengths, 0, "Z_NT")
    yield from _verdict(loaded, 0, "H", f"{'' if duty.plastics else 'Z_B,D '}σ_H0 √(K_A K_γ K_v K_Hβ K_Hα)")


def _root(loaded: Loaded) -> Iterator[Step]:
    rating, teeth, (sharing, helix) = loaded.rating, loaded.rating.rated.teeth, loaded.rating.root_factors
    plastic = bool(rating.duty.plastics)
    yield _step("chord", "s_Fn", [tooth.section.chord for tooth in teeth], "", "in modules")
    yield _step("fillet radius", "ρ_F", [tooth.section.fillet_radius for tooth in teeth], "", "in modules")
    yield _step("bending arm", "h_Fa" if plastic else "h_Fe", [form.arm for form in rating.forms], "", "in modules")
    yield _step("notch parameter", "q_s", [tooth.section.notch for tooth in teeth])
    if plastic or rating.duty.edition.flank_correction:
        yield _step("load distribution", "Y_ε" if plastic else "f_ε", sharing, "", "" if plastic else "within Y_F")
    yield _step(
        "form", "Y_Fa" if plastic else "Y_F", [form.factor * (1 if plastic else sharing) for form in rating.forms]
    )
    yield _step("stress correction", "Y_Sa" if plastic else "Y_S", [form.correction for form in rating.forms])
    yield _step("helix", "Y_β", helix)
    yield _step("rim", "Y_B", [tooth.rim_factor for tooth in teeth])
    yield _step("width that carries", "b_F", [tooth.root_width for tooth in teeth], "mm")
    formula = f"F_t {'Y_Fa Y_Sa Y_ε' if plastic else 'Y_F Y_S'} Y_β Y_B/(b_F m)"
    yield _step("nominal stress", "σ_F0", [root.nominal for _, root in loaded.stresses], "MPa", formula)
    yield from _limit_factors(loaded, rating.root_strengths, 1, "Y_NT")
    yield from _verdict(loaded, 1, "F", "σ_F0 K_A K_γ K_v K_Fβ K_Fα")


def _plastics(loaded: Loaded) -> Iterator[Step]:
    duty, pairing = loaded.rating.duty, loaded.rating.pairing

    def each(value: Callable[[int], Any]) -> list[Any]:
        return [value(index) if duty.stocks[index].is_plastic else None for index in loaded.rating.wheels]

    for place, (label, heating) in enumerate((("root", pairing.root_heating), ("flank", pairing.flank_heating))):
        yield _step(f"heating of the {label}", "k", f"{heating:g}", "", "assumed")
        heat = [pair and pair[place] for pair in each(loaded.temperatures)]
        yield _step(f"{label} temperature", "ϑ", heat, "°C", "ϑ_0 + P μ H_V (k/(b z (v m)^¾) + 0.06/A)")
    yield _step(
        "flank strength", "σ_HlimN", each(lambda index: loaded.limits(index)[0]), "MPa", "the limit, at ϑ and N_L"
    )
    strengths = each(lambda index: loaded.limits(index)[1] / 2 / reversal_factor(duty, index))
    yield _step("root strength", "σ_FlimN", strengths, "MPa", "the limit is 2 Y_M times this")
    yield _step("reversed bending", "Y_M", each(lambda index: reversal_factor(duty, index)))
    yield _step("wear", "W_m", each(loaded.wear), "mm", "2π T N_L H_V k_w/(b z l)")
    yield _step("deflection", "λ", loaded.deflection, "mm", "7.5 F_t (1/E1 + 1/E2)/(b cos β)")


def calculation_sheet(loaded: Loaded, keys: Keys) -> list[SheetSection]:
    duty = loaded.rating.duty
    method = "VDI 2736 part 2" if duty.plastics else f"{duty.edition.title}, method B"
    sections = {
        f"Inputs: {method}": _inputs(loaded, keys),
        "Mesh": _mesh(loaded),
        "Load factors": _load_factors(loaded),
        "Plastic": _plastics(loaded) if duty.plastics else iter(()),
        "Flank": _flank(loaded),
        "Root": _root(loaded),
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
