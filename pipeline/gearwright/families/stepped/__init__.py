"""The columns, checks and leading figures of sets with stepped planets. Wolfrom sets share them."""

from gearwright.families.involute import TITLES
from gearwright.families.shared import HIGH_RATIO_TITLES
from gearwright.families.stepped.key_rules import WHEELS, SteppedRules
from gearwright.model.family import CheckInfo, ColumnGroups, Family, titled
from gearwright.model.results import Keys

__all__ = ["FAMILY"]

_OF_LATE_WHEELS = (
    ("teeth", "z", "count"), ("shift", "x", ""), ("tip_diameter", "d_a", "mm"), ("root_diameter", "d_f", "mm"),
    ("face_width", "b", "mm"), ("flank_safety", "S_H", ""), ("root_safety", "S_F", ""),
)  # fmt: skip
_COLUMNS: ColumnGroups = {
    "High-ratio set": [
        ("planet_variants", "", "count", "How many different planets it needs"),
        ("back_efficiency", "η′", "", "Where the output drives; 0 where it locks"),
        ("output_backlash", "", "arcmin", "How far the output rocks while the input is held"),
    ],
    "Wheels 4 and 5": [
        (f"{stem}_{wheel}", symbol, unit, f"Of wheel {wheel}, in the order of teeth")
        for stem, symbol, unit in _OF_LATE_WHEELS
        for wheel in (4, 5)
    ],
}
_TITLES = TITLES | HIGH_RATIO_TITLES | {"planet_gap": "gap between planets", "planet_variants": "different planets"}
_CHECKS = (
    CheckInfo("assembly", "", "", (0, 0), "The planets are not all alike.", "The planets cannot go in."),
)  # fmt: skip


def _wheel_titles(keys: Keys) -> list[str]:
    return [name.replace("_", " ") for name in WHEELS[keys["type"]]]


def _headline(keys: Keys) -> dict[str, str]:
    names = [
        "ratio",
        "efficiency",
        "back_efficiency",
        "ring_diameter",
        *(["rated_torque"] if "material" in keys else []),
    ]
    return titled(names, _TITLES, ())


def _main_figures(keys: Keys) -> dict[str, str]:
    names = ["teeth_k", "planets", "planet_variants", "ratio", "direction", "efficiency", "back_efficiency", "shift_k"]
    names += ["center_distance", "ring_diameter", "output_backlash"]
    names += ["flank_safety_k", "root_safety_k", "rated_torque"] if "material" in keys else ["contact_ratio"]
    return titled(names, _TITLES, _wheel_titles(keys))


FAMILY = Family(
    "analysis:SteppedSet",
    SteppedRules(),
    _COLUMNS,
    _CHECKS,
    _headline,
    titles=_TITLES,
    symbols={"ratio": "i"},
    wheel_titles=_wheel_titles,
    choose_main_figures=_main_figures,
)
