"""The rules between a train's keys. It imports no NumPy.

The registry imports this module, and the stages need the registry, so the methods import them late.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING

from gearwright.families.involute.key_rules import InvoluteRules
from gearwright.families.shared.forms import COUNTS_ARE_POSITIVE, is_negative
from gearwright.model.family import Conflict, KeyRules
from gearwright.model.results import Keys, member_name

if TYPE_CHECKING:
    from gearwright.families.train.plans import Plan

__all__ = ["TrainRules"]

# A search gives a train one candidate at a time, since this is the size of its largest chunk.
_ONE_AT_A_TIME = 65_536
_SECONDS_TO_ANALYSE, _SECONDS_TO_SIZE = 0.02, 1.0
_AT_THE_INPUT = "a train's load is given once: torque, power or load_spectrum with speed at the input, or output_torque"


def _plans(keys: Keys) -> "list[Plan]":
    """Return the stages of the longest train that these keys allow."""
    from gearwright.families.train.plans import counts_of, plans_of

    return plans_of(keys, counts_of(keys)[-1])


class TrainRules(KeyRules):
    first_version = 2
    alternatives = (
        ("torque", "power", "output_torque", "load_spectrum"),
        ("speed", "load_spectrum"),
        *(each for each in InvoluteRules.alternatives if "load_spectrum" not in each),
    )
    overrules = InvoluteRules.overrules
    compared = ("stages", "ratio")
    hints = MappingProxyType({
        **dict.fromkeys(("output_power", "input_torque", "input_power", "input_speed"), _AT_THE_INPUT),
        **dict.fromkeys(("force", "output_force"), "give output_torque: the force times the pinion's radius"),
        **dict.fromkeys(("angle", "compound"), "that is a key of one stage; write it there"),
        "output_speed": "give ratio, which is the input's speed over the output's",
    })  # fmt: skip

    def value_hint(self, key: str, text: str) -> str:
        return COUNTS_ARE_POSITIVE if key == "teeth" and is_negative(text) else ""

    def conflicts(self, keys: Keys, swept: Collection[str]) -> Iterable[Conflict]:
        from gearwright.families.train.conflicts import train_conflicts

        return train_conflicts(keys, swept)

    def members(self, keys: Keys) -> Sequence[str]:
        return [
            name
            for plan in _plans(keys)
            for name in (plan.member, *(member_name(plan.member, mesh) for mesh in plan.rules.members(plan.keys)))
        ]

    def member_keys(self, keys: Keys) -> Mapping[str, Keys]:
        return {
            plan.member: {key: value for key, value in plan.keys.items() if key not in plan.open}
            for plan in _plans(keys)
        }

    def missing_for_solids(self, keys: Keys) -> list[str]:
        return [
            f"{key} in stage {plan.number}" for plan in _plans(keys) for key in plan.rules.missing_for_solids(plan.keys)
        ]

    def effort(self, keys: Keys, columns: Collection[str]) -> int:
        return _ONE_AT_A_TIME

    def microseconds(self, keys: Keys, columns: Collection[str]) -> int:
        seconds = sum(_SECONDS_TO_SIZE if plan.open else _SECONDS_TO_ANALYSE for plan in _plans(keys))
        return round(1e6 * seconds * (2.5 if keys["stages"] == "auto" else 1))

    def tooth_counts(self, keys: Keys) -> list[int]:
        return [count for plan in _plans(keys) for count in plan.rules.tooth_counts(plan.keys)]
