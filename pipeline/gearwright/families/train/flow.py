"""Passes a train's load from stage to stage, and analyses each under its share."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearwright.families.train.plans import Plan, load_of, plan_of, scaled
from gearwright.gears.train.layout import TrainLayout
from gearwright.model.analysis import Analysis, analyse
from gearwright.model.results import Keys
from gearwright.model.stage import Stage

__all__ = ["SAME_DISTANCE", "Link", "layout_of", "leader_of", "links_of", "may_follow"]

# In mm: two centre distances that differ by less are one.
SAME_DISTANCE = 5e-5
_SETTLED, _MOST_ROUNDS = 1e-9, 12


class Link(NamedTuple):
    """One stage under its load."""

    plan: Plan
    analysis: Analysis
    stage: Stage
    at_peak: Keys | None = None  # the stage under the peak torque, if it takes none itself


def leader_of(plans: Sequence[Plan]) -> int:
    """Return the index of the stage that sets a coaxial train's centre distance: the one that is given more fully."""

    def firmness(plan: Plan) -> tuple[bool, ...]:
        return not may_follow(plan), isinstance(plan.keys["shift"], list)

    return int(firmness(plans[1]) > firmness(plans[0]))


def may_follow(plan: Plan) -> bool:
    """Tell whether a pair's shifts are free to meet a centre distance."""
    shifts = plan.keys["shift"] if isinstance(plan.keys["shift"], list) else [plan.keys["shift"]]
    is_free = not plan.shift_is_given or any(isinstance(shift, str) for shift in shifts)
    return is_free and plan.keys.keys().isdisjoint(("center_distance", "shift_sum"))


def layout_of(train: Keys, plans: Sequence[Plan], stages: Sequence[Stage]) -> TrainLayout:
    angles = [plan.angle for plan in plans]
    if train["layout"] == "coaxial":
        angles[1] = angles[0] + np.pi
    return TrainLayout(stages, angles, train["stage_gap"])


def _linked(plans: Sequence[Plan], load: Keys) -> list[Link]:
    links = []
    for plan in plans:
        analysis = analyse(plan.loaded(load))
        peak = {"torque": load["peak_torque"]} if "peak_torque" in load.keys() - analysis.keys.keys() else None
        at_peak = peak and plan.loaded(peak, {"application_factor": 1.0})
        links.append(Link(plan, analysis, stage := analysis.as_stage(plan.friction), at_peak or None))
        load = scaled(load, abs(float(stage.ratio)))
    return links


def _following(train: Keys, plan: Plan, distance: float) -> Plan:
    own = plan_of(train, plan.number, {**plan.given, "center_distance": round(distance, 6)})
    kept = {"helix_angle": plan.keys["helix_angle"], "tied": (*plan.keys.get("tied", ()), "center_distance")}
    return replace(own, given=plan.given, keys={**own.keys, **kept})


def _coaxial(train: Keys, plans: Sequence[Plan], load: Keys) -> list[Link]:
    links = _linked(plans, load)
    if train["layout"] == "coaxial":
        other = 1 - (leader := leader_of(plans))
        wanted, own = (abs(float(links[index].stage.along)) for index in (leader, other))
        if abs(wanted - own) > SAME_DISTANCE and may_follow(plans[other]):
            return _linked([_following(train, plan, wanted) if plan is plans[other] else plan for plan in plans], load)
    return links


def links_of(train: Keys, plans: Sequence[Plan]) -> tuple[list[Link], Keys]:
    """Analyse the stages. Also return the load on the input, which for an ``output_torque`` must first be found."""
    load = load_of(train)
    links = _coaxial(train, plans, load)
    # The losses depend on the load, though only a little.
    for _ in range(_MOST_ROUNDS if "output_torque" in train else 0):
        layout = layout_of(train, plans, [link.stage for link in links])
        # A train that does not exist has no efficiency, and one that locks gives no output at any input.
        kept = float(layout.efficiency) if layout.efficiency > 0 else 1.0
        torque = train["output_torque"] / abs(float(layout.ratio)) / kept
        if abs(torque / load["torque"] - 1) < _SETTLED:
            break
        links = _coaxial(train, plans, load := load | {"torque": torque})
    return links, load
