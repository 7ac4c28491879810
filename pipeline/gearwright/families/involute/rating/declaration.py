"""The rating's columns, checks and rules between keys. Imports no NumPy."""

from collections.abc import Iterator
from pathlib import Path

from gearwright.families.shared import PITTING, material_conflicts, materials_of
from gearwright.model.family import CheckInfo, ColumnGroups, Conflict, assumed_values
from gearwright.model.results import Keys

__all__ = ["ASSUMED", "CHECKS", "COLUMNS", "RATED_COLUMNS", "rating_conflicts"]

ASSUMED = assumed_values(Path(__file__).parents[1] / "keys.schema.json")

COLUMNS: ColumnGroups = {
    "Strength": [
        ("nominal_flank_stress", "σ_H0", "MPa", "At the pitch point, without load factors"),
        ("flank_stress_k", "σ_H", "MPa", "With all load factors"),
        ("flank_limit_k", "σ_HG", "MPa", "For this life; a plastic has one only where there are data"),
        ("flank_safety_k", "S_H", "", "Against pitting: the limit over the stress"),
        ("nominal_root_stress_k", "σ_F0", "MPa", "Without load factors"),
        ("root_stress_k", "σ_F", "MPa", "With all load factors"),
        ("root_limit_k", "σ_FG", "MPa", "For this life"),
        ("root_safety_k", "S_F", "", "Against breaking: the limit over the stress"),
        ("dynamic_factor", "K_v", "", "Calculated, or from factors; for plastics 1"),
        ("face_load_factor", "K_Hβ", "", "The same"),
        ("transverse_load_factor", "K_Hα", "", "The same"),
        ("tooth_temperature_k", "ϑ", "°C", "Of a plastic wheel, at the root"),
        ("efficiency", "η", "", "Of the mesh alone, as a share of 1"),
        (
            "rated_torque",
            "T_max",
            "N·m",
            "The largest that passes the rating's checks, resonance and rating_range aside",
        ),
    ],
    "Forces": [
        ("tangential_force", "F_t", "N", "On the reference circle; needs only torque or power"),
        ("radial_force", "F_r", "N", "On each shaft, along the line of centres"),
        ("axial_force", "F_a", "N", "On each shaft, along its axis"),
    ],
}
RATED_COLUMNS = frozenset(
    name.replace("_k", f"_{wheel}") if name.endswith("_k") else name
    for name, *_ in COLUMNS["Strength"]
    for wheel in (1, 2)
)
CHECKS = (
    PITTING,
    CheckInfo("bending", "Least S_F.", "", (0, 100), "S_F is below 1.4; for plastics 2.", "Below 1."),
    CheckInfo("resonance", "Least distance of N from it.", "", (0, 1), "The speed is in the mesh's resonance range."),
    CheckInfo(
        "temperature", "Highest temperature, up to 120.", "°C", (0, 120),
        fails="A plastic's root or flank is above 120 °C, where its data end.",
    ),
    CheckInfo("wear", "Most wear.", "modules", (0, 2), "A plastic flank wears by more than 0.2 modules."),
    CheckInfo("deflection", "Most deflection.", "modules", (0, 2), "Plastic teeth bend by more than 0.07 modules."),
    CheckInfo("rating_range", "", "", (0, 0), "The pair lies outside what the method covers; the message says where."),
)  # fmt: skip


def rating_conflicts(keys: Keys) -> Iterator[Conflict]:
    if "power" in keys and not keys.get("speed"):
        yield Conflict("power", "power gives a torque only at a speed; add a speed above 0, or give torque")
    if "material" not in keys:
        return
    missing = [" or ".join(names) for names in (("torque", "power"), ("speed",), ("face_width",)) if not any(
        keys.get(name) not in (None, [None, None]) for name in names
    )]  # fmt: skip
    if missing:
        yield Conflict("material", f"a rating also needs {', '.join(missing)}; add that, or give material: null")
    found = list(material_conflicts(keys))
    yield from found
    if (
        not found
        and isinstance(keys.get("oil_grade"), str)
        and not any(stock.is_plastic for stock in materials_of(keys))
    ):
        message = f"ISO 6336 rates metals in oil, and {keys['oil_grade']} is for plastics; give the oil's ISO VG"
        yield Conflict("oil_grade", message + ", or that of a grease's base oil")
