"""The train family's columns, checks and leading figures."""

from gearwright.families.train.key_rules import TrainRules
from gearwright.model.family import CheckInfo, ColumnGroups, Family, titled
from gearwright.model.results import Keys

__all__ = ["FAMILY"]

_COLUMNS: ColumnGroups = {
    "Train": [
        ("stages", "", "count", "How many"),
        ("direction", "", "text", "Whether the output turns in the same sense as the input, or the opposite"),
        ("output_speed", "", "rpm", "Of a train's output, as a size"),
        ("output_torque", "", "N·m", "With the losses. With a rack, that of its pinion"),
        ("output_force", "", "N", "On the rack, with the losses"),
        ("linear_speed", "", "m/s", "Of the rack"),
        ("efficiency", "η", "", "Of a train: the product of its stages'"),
        ("output_backlash", "", "arcmin", "How far the output rocks while the input is held"),
        ("input_inertia", "J", "kg·m²", "Of all wheels, as the input feels it"),
        ("mass", "", "kg", "Of all wheels, each as a cylinder up to half the depth of its teeth"),
        ("least_flank_safety", "S_H,min", "", "Of all rated wheels"),
        ("least_root_safety", "S_F,min", "", "Of all rated wheels"),
        ("rated_torque", "T_max", "N·m", "Of a train: the largest at its input, if every stage is rated"),
    ],
}
_TITLES = {
    "ratio": "total ratio",
    "direction": "output's sense against the input's",
    "efficiency": "efficiency of the meshes",
    "mass": "mass of the wheels",
    "input_inertia": "inertia at the input",
    "least_flank_safety": "least pitting safety",
    "least_root_safety": "least bending safety",
    "rated_torque": "rated input torque",
}
_CHECKS = (
    CheckInfo(
        "collision", "Least gap.", "mm", (0, 1000), "A wheel meets the shaft of another stage.", "Two wheels meet."
    ),
    CheckInfo("ratio", "", "", (0, 0), fails="The train's ratio is not the one that its key asks for."),
)  # fmt: skip


def _headline(keys: Keys) -> dict[str, str]:
    names = ["ratio", "output_speed", "output_torque", "output_force", "efficiency", "mass"]
    return titled(names, _TITLES, ())


def _main_figures(keys: Keys) -> dict[str, str]:
    return titled(["ratio", *(name for name, *_ in _COLUMNS["Train"])], _TITLES, ())


FAMILY = Family(
    "analysis:Train",
    TrainRules(),
    _COLUMNS,
    _CHECKS,
    _headline,
    titles=_TITLES,
    symbols={"ratio": "i"},
    wheel_titles=lambda _: ("train",),
    choose_main_figures=_main_figures,
)
