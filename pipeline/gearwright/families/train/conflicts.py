"""What may be wrong between the keys of a train and those of its stages. It imports no NumPy."""

from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise

from gearwright.families.shared import POWER_NEEDS_SPEED, for_wheel
from gearwright.families.shared.body_rules import body_keys
from gearwright.families.train.plans import MOST_STAGES, Plan, counts_of, plans_of
from gearwright.model.family import Conflict
from gearwright.model.key_schemas import families
from gearwright.model.results import Keys

__all__ = ["train_conflicts"]

# The train uses these itself, even if no stage has them.
_ALWAYS_USED = ("friction", "limits", "waive")


def _located(keys: Keys, plan: Plan, conflict: Conflict) -> Conflict:
    """Return a stage's conflict as the train's, at the place where its key stands."""
    key, message, overlay = conflict.key, f"stage {plan.number}: {conflict.message}", f"stage_{plan.number}"
    if key in (keys.get(overlay) or ()):
        return Conflict(overlay, message, within=(key,))
    if key in keys and key not in plan.given:
        return Conflict(key, message)
    return Conflict("stages", message, within=(plan.number - 1, key))


def _own_conflicts(keys: Keys) -> Iterator[Conflict]:
    if isinstance(ratio := keys.get("ratio"), dict) and ratio["min"] > ratio["max"]:
        yield Conflict("ratio", "the ratio has its min above its max; swap them")
    if ratio is None and not isinstance(keys["stages"], list) and ("teeth" not in keys or keys["stages"] == "auto"):
        yield Conflict("stages", f"stages: {keys['stages']} leaves the teeth open; add a ratio, or list the stages")
    if "power" in keys and not keys.get("speed"):
        yield POWER_NEEDS_SPEED
    most = counts_of(keys).stop - 1
    for number in (number for number in range(most + 1, MOST_STAGES + 1) if f"stage_{number}" in keys):
        yield Conflict(f"stage_{number}", f"this train has no stage {number}; remove it", inapplicable=True)


def _compound_conflicts(before: Plan, plan: Plan) -> Iterator[Conflict]:
    first, second = before.rules.shaft_wheels(before.keys)[1], plan.rules.shaft_wheels(plan.keys)[0]
    if first is None or second is None:
        yield Conflict(
            "compound",
            "a compound joins two external wheels on one shaft, and these stages have no such two; remove it",
        )
        return
    # The first four values are the bore's size and its shape.
    if [each or None for each in body_keys(before.keys, first)[:4]] != [
        each or None for each in body_keys(plan.keys, second)[:4]
    ]:
        yield Conflict("compound", "a compound has one bore; give its driver and the wheel before it the same")
    if for_wheel(before.keys, "material", first) != for_wheel(plan.keys, "material", second):
        yield Conflict("compound", "a compound is of one material; give its driver and the wheel before it the same")


def _is_pair(plan: Plan) -> bool:
    keys = plan.keys
    return bool(keys["type"] == "involute" and keys["mate"] != "rack" and not plan.rules.stage_wheels(keys))


def _layout_conflicts(keys: Keys, plans: Sequence[Plan]) -> Iterator[Conflict]:
    for plan in plans:
        for conflict in plan.rules.stage_conflicts(plan.keys, is_last=plan is plans[-1]):
            yield _located(keys, plan, conflict)
    if plans[0].given.get("compound"):
        yield _located(
            keys, plans[0], Conflict("compound", "no wheel comes before it; give compound to the next stage")
        )
    for before, plan in (both for both in pairwise(plans) if both[1].given.get("compound")):
        yield from (_located(keys, plan, conflict) for conflict in _compound_conflicts(before, plan))
    if keys["layout"] == "coaxial" and (len(plans) != 2 or not all(map(_is_pair, plans))):
        message = "a coaxial layout is two involute pairs; use layout: line, in which sets and reducers are coaxial too"
        yield Conflict("layout", message, inapplicable=True)
    elif keys["layout"] == "coaxial" and plans[1].given.get("angle") is not None:
        yield _located(keys, plans[1], Conflict("angle", "it leads back to the input's axis; remove its angle"))


def train_conflicts(keys: Keys, swept: Collection[str] = ()) -> list[Conflict]:
    if found := list(_own_conflicts(keys)):
        return found
    plans = plans_of(keys, counts_of(keys)[-1])
    # Stages that are only counted have the same conflicts, which are wanted once.
    alike = {
        (each.message, repr(plan.given)): _located(keys, plan, each) for plan in plans[::-1] for each in plan.conflicts
    }
    if alike:
        return list(alike.values())[::-1]
    of_stages = (key for key, schema in families()["train"].items() if "x-of-stages" in schema and key in keys)
    unused = [key for key in of_stages if key not in _ALWAYS_USED and not any(key in plan.taken for plan in plans)]
    found = [
        Conflict(key, f"no stage of this train takes {key} as it is given; remove it", inapplicable=True)
        for key in unused
    ]
    for key in (key for key in swept if all(key in plan.given for plan in plans)):
        advice = f"remove it from a stage, or sweep one stage, as in stage_1: [{{{key}: ...}}, {{{key}: ...}}]"
        found.append(Conflict("sweep", f"every stage has its own {key}, so the sweep would change nothing; {advice}"))
    return [*found, *_layout_conflicts(keys, plans)]
