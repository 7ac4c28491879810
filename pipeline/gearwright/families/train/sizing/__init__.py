"""Chooses the teeth, modules, face widths and backlashes that a train's stages leave out.

``options`` tabulates each stage alone, ``search`` combines them, and ``widths`` sizes the most promising exactly.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gearwright.families.train.flow import links_of
from gearwright.families.train.plans import OVERLAYS, Plan, counts_of, plans_of
from gearwright.families.train.sizing.judging import passes
from gearwright.families.train.sizing.options import NoSizeError
from gearwright.families.train.sizing.search import Candidate, candidates, within_reach
from gearwright.model.results import Keys

__all__ = ["Sizing", "size_train"]

# A candidate may fail once it is analysed alone and in full, so this many are tried.
_VERIFIED = 8
_RUNNERS_UP = 5
_WAYS_OUT = "check the load and the keys that are given, or take more stages or a stronger material"


class Sizing(NamedTuple):
    keys: Keys  # the train, with every size written out
    chosen: Sequence[Sequence[str]] = ()  # for each stage, the keys that were chosen
    runners_up: Sequence[Candidate] = ()
    remarks: Sequence[str] = ()
    failure: str = ""  # why no sizes were found


def _written_out(train: Keys, plans: Sequence[Plan], candidate: Candidate) -> Keys:
    stages = []
    for plan, values in zip(plans, candidate.values, strict=True):
        balanced = plan.open and not plan.shift_is_given and plan.keys["shift"] == "balanced"
        stages.append({**plan.given, **values, **({"shift": "balanced"} if balanced else {})})
    return {key: stages if key == "stages" else value for key, value in train.items() if key not in OVERLAYS}


def _holds(train: Keys, plans: Sequence[Plan], candidate: Candidate) -> bool:
    keys = _written_out(train, plans, candidate)
    links, _ = links_of(keys, plans_of(keys, len(plans)))
    each = zip(plans, links, candidate.tolerated, strict=True)
    return all(passes(link.analysis, tolerated) for plan, link, tolerated in each if plan.open)


def _remarks(candidate: Candidate) -> Iterator[str]:
    for number, tolerated in enumerate(candidate.tolerated, 1):
        if names := sorted({name for name, _ in tolerated}):
            yield f"no size of stage {number} avoids the warning of {' and '.join(names)}"
    if candidate.collides:
        yield "no sizes were found with which nothing collides"


def size_train(train: Keys) -> Sizing:
    plans = {count: plans_of(train, count) for count in counts_of(train)}
    found: list[Candidate] = []
    failure = ""
    for count in [count for count in plans if within_reach(train, plans[count])] or [max(plans)]:
        try:
            own = candidates(train, plans[count])
        except NoSizeError as error:
            failure = f"{error}; {_WAYS_OUT}"
            continue
        is_worse = bool(found) and found[0].rank < own[0].rank
        found = sorted(found + own, key=lambda each: each.rank)
        # Once a further stage no longer pays, yet another will not.
        if is_worse and not any(found[0].rank[:-1]):
            break
    if not found:
        return Sizing(train, failure=failure)
    tried = (at for at, each in enumerate(found[:_VERIFIED]) if _holds(train, plans[len(each.values)], each))
    best, *others = found[next(tried, 0) :]
    own_plans = plans[len(best.values)]
    chosen = [plan.open for plan in own_plans]
    return Sizing(_written_out(train, own_plans, best), chosen, others[:_RUNNERS_UP], list(_remarks(best)))
