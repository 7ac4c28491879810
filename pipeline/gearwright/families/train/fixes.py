"""The fixes that a train offers: the remedies of its stages, and changes of its layout or its ratio."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gearwright.families.involute.fixes import stock_modules
from gearwright.families.train.conflicts import train_conflicts
from gearwright.families.train.flow import Link
from gearwright.families.train.plans import MOST_STAGES, OVERLAYS, ratio_range
from gearwright.families.train.sizing import Sizing
from gearwright.gears.train.layout import TrainLayout
from gearwright.model.analysis import Fix
from gearwright.model.checks import least, margins
from gearwright.model.results import Keys
from gearwright.model.rules import with_limits

__all__ = ["train_fixes"]

_USUAL_GAP = 2
_LARGER_MODULES = 4


def _laid_over(under: Keys, over: Keys) -> dict[str, Any]:
    """Merge two changes of a train. Where both change one stage, that stage gets the keys of both."""
    return {
        **under,
        **{
            key: {**under[key], **value} if key in OVERLAYS and under.get(key) else value for key, value in over.items()
        },
    }


def _other_followers(links: Sequence[Link], growth: float) -> Iterator[Keys]:
    """Offer a pair the nearest counts of its driven wheel that make the ratio grow by this factor."""
    for plan, analysis, stage, _ in reversed(links):
        if plan.keys["type"] == "involute" and np.isnan(stage.travel):
            *first, last = analysis.keys["teeth"]
            counts = sorted(
                {math.floor(last * growth), math.ceil(last * growth)}, key=lambda count: math.gcd(count, first[-1])
            )
            yield from ({f"stage_{plan.number}": {"teeth": [*first, count]}} for count in counts)


def _less_backlash(keys: Keys, links: Sequence[Link], layout: TrainLayout) -> Iterator[Keys]:
    wanted = keys.get("require", {}).get("output_backlash")
    share = wanted.get("max", np.inf) / (60 * np.degrees(layout.backlash)) if isinstance(wanted, dict) else 1
    if share < 1 and (
        given := [link.analysis.keys["backlash"] for link in links if link.analysis.keys.get("backlash")]
    ):
        yield {"backlash": math.floor(200 * share * min(given)) / 200}


def _ratio_changes(keys: Keys, links: Sequence[Link], sizing: Sizing, ratio: float) -> Iterator[Keys]:
    low, high = ratio_range(keys)
    if low * (1 - 1e-12) <= ratio <= high * (1 + 1e-12):
        return
    if isinstance(count := keys["stages"], int) and count < MOST_STAGES and keys["layout"] == "line" and sizing.chosen:
        yield {"stages": count + 1}
    if not np.isnan(ratio):
        yield from _other_followers([] if sizing.chosen else links, math.sqrt(low * high) / ratio)
        digits = 9 - int(np.log10(ratio))
        near = np.floor(ratio * 10**digits) / 10**digits, np.ceil(ratio * 10**digits) / 10**digits
        yield (
            {"ratio": {"min": min(low, float(near[0])), "max": max(high, float(near[1]))}}
            if isinstance(keys["ratio"], dict)
            else {"ratio": float(f"{ratio:.4g}")}
        )


def _layout_changes(keys: Keys, links: Sequence[Link], sizing: Sizing) -> Iterator[Keys]:
    if keys["stage_gap"] < 0:
        yield {"stage_gap": _USUAL_GAP}
    for before, link in pairwise(links):
        straight = before.plan.given.get("angle") or 0
        if (turn := ((link.plan.given.get("angle") or 0) - straight + 180) % 360 - 180) and keys["layout"] == "line":
            angles = dict.fromkeys(round(straight + share * turn) for share in (0.8, 0.6, 0.4, 0))
            yield from ({f"stage_{link.plan.number}": {"angle": angle}} for angle in angles)
    # A larger module moves the shafts apart. A train that has chosen its sizes has already tried that.
    for step in range(0 if sizing.chosen else _LARGER_MODULES):
        for plan, analysis, *_ in reversed(links):
            if "module" in plan.rules.open_keys and "center_distance" not in analysis.keys:
                key, values, scale = stock_modules(analysis.keys)
                larger = values[np.argsort(scale)][np.sort(scale) > 1 + 1e-9]
                yield from ({f"stage_{plan.number}": {key: float(value)}} for value in larger[step : step + 1])


def train_fixes(
    keys: Keys, links: Sequence[Link], sizing: Sizing, layout: TrainLayout, of_stages: Mapping[str, Fix]
) -> list[Fix]:
    """Return the changes to try, in order. Each holds the remedies of the stages."""
    remedies = {name.replace("-", "_"): {**fix.changes} for name, fix in of_stages.items()}
    own: list[Keys] = [{}]
    if "ratio" in keys:
        own += _ratio_changes(keys, links, sizing, abs(float(layout.ratio)) if links else np.nan)
    own += _less_backlash(keys, links, layout) if links else ()
    # A stage's remedy may itself make a wheel too large for its place.
    if links and (remedies or least(margins((), with_limits(keys, list(layout.collision_checks())), "warn")) < 0):
        own += _layout_changes(keys, links, sizing)
    both = filter(None, (_laid_over(remedies, change) for change in own))
    changes = (_laid_over({key: keys[key] for key in each if key in keys}, each) for each in both)
    return [Fix(each, np.zeros(1)) for each in changes if not train_conflicts({**keys, **each})]
