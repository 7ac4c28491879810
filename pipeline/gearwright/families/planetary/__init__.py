"""The planetary family's columns, checks and headline figures."""

from gearwright.families.planetary.key_rules import MEMBERS, PlanetaryRules
from gearwright.model.family import CheckInfo, ColumnGroups, Family
from gearwright.model.results import Keys

__all__ = ["FAMILY"]

_COLUMNS: ColumnGroups = {
    "Planetary set": [
        ("planets", "N", "count", "How many. In a set's row, wheels 1 to 3 are sun, planet and ring"),
        ("planet_gap", "", "mm", "Between the tips of the nearest two planets"),
        ("ring_diameter", "", "mm", "Through the ring's roots"),
        ("teeth_3", "z", "count", "Of the ring"),
        ("shift_3", "x", "", "Of the ring"),
        ("tip_diameter_3", "d_a", "mm", "Of the ring"),
        ("root_diameter_3", "d_f", "mm", "Of the ring"),
        ("face_width_3", "b", "mm", "Of the ring"),
        ("flank_safety_3", "S_H", "", "Of the ring; the planet's is the lesser of its two meshes"),
        ("root_safety_3", "S_F", "", "Of the ring; the planet's is the lesser of its two meshes"),
    ],
}
_CHECKS = (
    CheckInfo("assembly", "", "", (0, 0), fails="The planets cannot go in at their spacing."),
    CheckInfo(
        "planet_spacing", "Least gap between planets.", "modules", (0, 1000),
        "Less than half a module between two planets' tips.", "The tips meet.",
    ),
)  # fmt: skip


def _headline(keys: Keys) -> dict[str, str]:
    sizes = {"ratio": "ratio", "center_distance": "centres", "planets": "planets", "ring_diameter": "ring"}
    return sizes | ({"rated_torque": "rated torque", "efficiency": "efficiency"} if "material" in keys else {})


FAMILY = Family("analysis:PlanetarySet", PlanetaryRules(), _COLUMNS, _CHECKS, _headline, members=MEMBERS)
