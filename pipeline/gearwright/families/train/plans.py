"""Resolves the keys of a train's stages, as far as the spec gives them. It imports no NumPy.

A stage inherits the train's keys as a pair inherits a batch's defaults.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from jsonschema import Draft202012Validator

from gearwright.model.family import Conflict, KeyRules
from gearwright.model.key_schemas import Schema, describe, families
from gearwright.model.registry import family_of, for_wheels
from gearwright.model.resolving import missing_keys, not_overruled, resolve, with_alternatives
from gearwright.model.results import Keys, member_name

__all__ = [
    "MOST_STAGES",
    "OVERLAYS",
    "Plan",
    "counts_of",
    "given_stages",
    "load_of",
    "plan_of",
    "plans_of",
    "ratio_range",
    "scaled",
]

MOST_STAGES, _MOST_AUTO_STAGES = 6, 4
# The keys that lay changes over one stage.
OVERLAYS = tuple(f"stage_{number + 1}" for number in range(MOST_STAGES))
# A ratio that is one number is met within this share.
_RATIO_WITHIN = 0.02
_FRICTION = 0.1
_LOADS = ("torque", "power", "output_torque", "speed", "load_spectrum", "peak_torque", "input_speed")
_NOT_INHERITED = ("type", "name", "description", "require", "sweep", "select", *_LOADS)
_OF_THE_PLACE = ("angle", "compound")
# A remedy of one stage must leave these alone, since the two wheels of a compound share them.
_OF_A_COMPOUND = ("material", "bore", "keyway", "flat", "hex", "square")
_OWN_CHECKS = ("collision", "ratio")


def ratio_range(keys: Keys) -> tuple[float, float]:
    ratio = keys["ratio"]
    if isinstance(ratio, dict):
        return ratio["min"], ratio["max"]
    return ratio * (1 - _RATIO_WITHIN), ratio * (1 + _RATIO_WITHIN)


def load_of(keys: Keys) -> dict[str, Any]:
    """Return the load on the input. For an ``output_torque``, that torque stands in for the input's."""
    load = {key: keys[key] for key in ("torque", "speed", "load_spectrum", "peak_torque") if keys.get(key) is not None}
    if keys.get("power") is not None:
        load["torque"] = 30_000 / math.pi * keys["power"] / (keys.get("speed") or 1)
    return load | ({"torque": keys["output_torque"]} if keys.get("output_torque") else {})


def scaled(load: Keys, ratio: Any) -> dict[str, Any]:
    """Return the load on a shaft that turns this many times slower, without losses."""

    def passed_on(key: str, value: Any) -> Any:
        if key == "load_spectrum":
            return [scaled(each, ratio) for each in value]
        return value if key == "share" else value / ratio if key == "speed" else value * ratio

    return {key: passed_on(key, value) for key, value in load.items()}


def _laid_over(keys: Keys) -> dict[int, Keys]:
    return {int(key[-1]): value for key, value in keys.items() if key in OVERLAYS and value}


def counts_of(keys: Keys) -> range:
    """Return the numbers of stages that the train may have."""
    stages = keys["stages"]
    if stages == "auto":
        return range(2, 3) if keys["layout"] == "coaxial" else range(max([1, *_laid_over(keys)]), _MOST_AUTO_STAGES + 1)
    count = len(stages) if isinstance(stages, list) else int(stages)
    return range(count, count + 1)


def given_stages(keys: Keys, count: int) -> list[dict[str, Any]]:
    """Return each stage's own keys, with those that are laid over them."""
    stages = keys["stages"] if isinstance(keys["stages"], list) else [{}] * count
    return [{"type": "involute", **own, **_laid_over(keys).get(number, {})} for number, own in enumerate(stages, 1)]


@dataclass(frozen=True, eq=False)
class Plan:
    """One stage before it has its load. Until its ``open`` keys are chosen, other values stand in for them."""

    number: int
    given: Keys  # its own keys
    keys: Keys  # resolved
    open: tuple[str, ...]
    taken: frozenset[str]  # the train's keys that reach it, or that its own overrule
    conflicts: tuple[Conflict, ...]
    friction: float = _FRICTION
    shift_is_given: bool = False

    @property
    def member(self) -> str:
        return f"stage-{self.number}"

    @property
    def rules(self) -> KeyRules:
        return family_of(self.given["type"]).rules

    @property
    def angle(self) -> float:
        return math.radians(self.given.get("angle") or 0)

    @property
    def is_rated(self) -> bool:
        return "material" in self.keys

    def loaded(self, load: Keys, values: Keys | None = None) -> dict[str, Any]:
        """Return the stage's keys with these values, under the load on its input."""
        keys = {**self.keys, **(values or {})}
        return keys | {key: value for key, value in self.rules.stage_load(keys, load).items() if value is not None}


def _schemas(kind: str, wheels: int | None) -> dict[str, Schema]:
    names = [f"wheel {number + 1}" for number in range(wheels or 0)]
    return {
        key: for_wheels(each, names) if wheels and each.get("x-per-wheel") else each
        for key, each in families()[kind].items()
    }


def _suits(value: Any, schema: Schema) -> bool:
    return value is None or Draft202012Validator(schema).is_valid(value)


def _shared_keys(train: Keys, family: dict[str, Schema]) -> dict[str, Any]:
    """Return the train's keys that a stage of this family has too, without the rules for the train's own checks."""
    shared = {key: value for key, value in train.items() if key in family and key not in _NOT_INHERITED}
    limits = {name: limit for name, limit in shared.pop("limits", {}).items() if name not in _OWN_CHECKS}
    waive = [name for name in shared.pop("waive", ()) if name not in _OWN_CHECKS]
    return shared | ({"limits": limits} if limits else {}) | ({"waive": waive} if waive else {})


def _misfits(given: Keys, inherited: Keys, family: dict[str, Schema]) -> Iterator[Conflict]:
    """Yield the keys that the schema of all stages takes, but this stage's family does not."""
    kind = given["type"]
    for key, value in given.items():
        if key not in family:
            yield Conflict(key, f"{key} is no key of a stage of type {kind}; remove it, or change the type")
        elif not _suits(value, family[key]):
            yield Conflict(key, f"{key} does not suit this stage of type {kind}; use {describe(family[key])}")
    for key, value in inherited.items():
        if key not in given and not _suits(value, family[key]):
            yield Conflict(key, f"the train's {key} does not suit this stage; give it its own: {describe(family[key])}")


def _open_keys(train: Keys, present: Keys, rules: KeyRules) -> tuple[str, ...]:
    """Return the keys that the train is to choose. Without a material, nothing decides on a size."""
    if "ratio" not in train:
        return ()
    given = with_alternatives([key for key, value in present.items() if value is not None], rules)
    may_choose = {"teeth"} if present.get("mate") != "rack" else set()
    may_choose |= {"module", "face_width"} if "material" in given else set()
    return tuple(key for key in rules.open_keys if key in may_choose and key not in given)


def _missing(train: Keys, key: str, family: dict[str, Schema], rules: KeyRules) -> Conflict:
    other = ""
    if key in rules.open_keys and "ratio" not in train:
        other = ", or give the train a ratio to have it chosen"
    elif key == "module" and key in rules.open_keys:
        other = ", or give a material and a load to have it chosen"
    return Conflict(key, f"it has no {key}; add it as {describe(family[key])}{other}")


def plan_of(train: Keys, number: int, own: Keys) -> Plan:
    """Resolve one stage. If the plan has conflicts, its keys may be incomplete."""
    rules = family_of(own["type"]).rules
    family = _schemas(own["type"], rules.stage_wheels({"teeth": train.get("teeth"), **own}))
    given = {key: value for key, value in own.items() if key in family or key not in (*_OF_THE_PLACE, "friction")}
    given |= {"waive": [given["waive"]]} if isinstance(given.get("waive"), str) else {}
    # A word that is meant for another family, such as its `mate`, does not reach this stage.
    shared = {k: v for k, v in _shared_keys(train, family).items() if not isinstance(v, str) or _suits(v, family[k])}
    inherited = not_overruled(shared, given, rules)
    friction = next(each for each in (own.get("friction"), train.get("friction"), _FRICTION) if each is not None)
    present = inherited | given
    plan = Plan(number, own, present, (), frozenset(shared), tuple(_misfits(given, inherited, family)), friction)
    if plan.conflicts:
        return plan

    chosen = _open_keys(train, present, rules)
    given |= {"name": member_name(train["name"], plan.member)} | {key: rules.open_keys[key] for key in chosen}
    if missing := missing_keys(inherited | given, family, rules):
        return replace(plan, conflicts=tuple(_missing(train, key, family, rules) for key in missing))
    has_shift = present.get("shift") is not None
    if chosen and not has_shift:
        inherited["shift"] = "balanced"
    load = {
        key: value for key, value in rules.stage_load(inherited | given, load_of(train)).items() if value is not None
    }
    keys, conflicts = resolve(given | load, inherited, family, rules)
    if chosen and "material" in keys and "backlash" in keys and present.get("backlash") is None:
        chosen += ("backlash",)
    keys |= {"stage_of": train["name"], "version": train.get("version", 2), "tied": _LOADS}
    taken = frozenset(key for key in shared if key in keys or key in own or key not in inherited)
    return replace(plan, keys=keys, open=chosen, taken=taken, conflicts=tuple(conflicts), shift_is_given=has_shift)


def plans_of(train: Keys, count: int) -> list[Plan]:
    """Resolve every stage. Where they share a helix angle, the two wheels on a shaft get one hand.

    Their torques oppose each other, and so then do their thrusts.
    """
    plans: list[Plan] = []
    hand = 0.0
    for number, own in enumerate(given_stages(train, count), 1):
        plan = plan_of(train, number, own)
        helix = 0 if plan.conflicts else plan.keys.get("helix_angle", 0)
        on_input, on_output = plan.rules.hands(plan.keys) if helix else (0, 0)
        if helix and hand and "helix_angle" not in own:
            helix = math.copysign(helix, hand * on_input)
            plan = replace(plan, keys={**plan.keys, "helix_angle": helix})
        hand = helix * on_output
        plans.append(plan)
    for index, plan in enumerate(plans):
        if any(each.given.get("compound") for each in plans[index : index + 2]):
            plans[index] = replace(plan, keys={**plan.keys, "tied": (*_LOADS, *_OF_A_COMPOUND)})
    return plans
