"""The leading figures of a compound cycloid. Its columns and its checks are those of reducers and of other sets."""

from gearwright.families.compound_cycloid.key_rules import WHEELS, CompoundRules
from gearwright.families.shared import HIGH_RATIO_TITLES
from gearwright.model.family import Family, titled
from gearwright.model.results import Keys

__all__ = ["FAMILY"]

_WHEELS = [name.replace("_", " ") for name in WHEELS]


def _headline(keys: Keys) -> dict[str, str]:
    names = ["ratio", "efficiency", "back_efficiency", "ring_diameter", "loaded_contact_stress"]
    return titled(names, HIGH_RATIO_TITLES, ())


def _main_figures(keys: Keys) -> dict[str, str]:
    names = ["teeth_k", "ratio", "direction", "efficiency", "back_efficiency", "eccentricity", "ring_diameter"]
    names += [
        "face_width_k",
        "output_backlash",
        "loaded_contact_stress",
        "flank_safety_k",
        "rated_torque",
        "bearing_life",
    ]
    return titled(names, HIGH_RATIO_TITLES, _WHEELS)


FAMILY = Family(
    "analysis:CompoundCycloid",
    CompoundRules(),
    {},
    (),
    _headline,
    titles=HIGH_RATIO_TITLES,
    symbols={"ratio": "i"},
    wheel_titles=lambda _: _WHEELS,
    choose_main_figures=_main_figures,
)
