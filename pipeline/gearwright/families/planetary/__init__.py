"""The planetary family's columns, checks and leading figures."""

from gearwright.families.involute import TITLES
from gearwright.families.planetary.key_rules import PlanetaryRules
from gearwright.model.family import CheckInfo, ColumnGroups, Family, titled
from gearwright.model.results import Keys

__all__ = ["FAMILY"]

_COLUMNS: ColumnGroups = {
    "Planetary set": [
        ("planets", "n_p", "count", "How many. In a set's row, wheels 1 to 3 are sun, planet and ring"),
        ("planet_gap", "", "mm", "Between the tips of the nearest two planets"),
        ("ring_diameter", "", "mm", "Through the ring's roots"),
        ("teeth_3", "z", "count", "Of the ring"),
        ("shift_3", "x", "", "Of the ring"),
        ("tip_diameter_3", "d_a", "mm", "Of the ring"),
        ("root_diameter_3", "d_f", "mm", "Of the ring"),
        ("face_width_3", "b", "mm", "Of the ring"),
        ("flank_safety_3", "S_H", "", "Of the ring; the planet's is the lesser of its two meshes"),
        ("root_safety_3", "S_F", "", "Of the ring; the planet's is the lesser of its two meshes"),
        ("peak_flank_safety_3", "S_H,peak", "", "Of the ring"),
        ("peak_root_safety_3", "S_F,peak", "", "Of the ring"),
        ("tip_relief_3", "C_αa", "µm", "Of the ring"),
        ("crowning_3", "C_β", "µm", "Of the ring"),
    ],
}
_WHEELS = ("sun", "planet", "ring")
_TITLES = TITLES | {"ratio": "reduction", "planet_gap": "gap between planets", "ring_diameter": "ring's root diameter"}
_CHECKS = (
    CheckInfo("assembly", "", "", (0, 0), fails="The planets cannot go in at their spacing."),
    CheckInfo(
        "planet_spacing", "Least gap between planets.", "modules", (0, 1000),
        "Less than half a module between two planets' tips.", "The tips meet.",
    ),
    CheckInfo(
        "planet_bore", "", "", (0, 0), "A planet got a keyway, flat, polygon or set screw that was given once for all.",
        counts_from=2,
    ),
)  # fmt: skip


def _headline(keys: Keys) -> dict[str, str]:
    sizes = {"ratio": "reduction", "center_distance": "centres", "planets": "planets", "ring_diameter": "ring's roots"}
    return sizes | ({"rated_torque": "rated torque", "efficiency": "efficiency"} if "material" in keys else {})


def _main_figures(keys: Keys) -> dict[str, str]:
    names = ["teeth_k", "planets", "ratio", "module", *(["helix_angle"] if keys.get("helix_angle") else []), "shift_k"]
    names += ["center_distance", "ring_diameter", "face_width_k"]
    if "material" in keys:
        names += ["flank_safety_k", "root_safety_k", "rated_torque", "efficiency"]
    else:
        names += ["tip_diameter_k", "planet_gap", "contact_ratio", "backlash"]
    return titled(names, _TITLES, _WHEELS)


FAMILY = Family(
    "analysis:PlanetarySet",
    PlanetaryRules(),
    _COLUMNS,
    _CHECKS,
    _headline,
    titles=_TITLES,
    symbols={"ratio": "i"},
    wheel_titles=lambda _: _WHEELS,
    choose_main_figures=_main_figures,
)
