"""What the report says of a train: its tables and its notes."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from gearwright.families.shared import OF_STRENGTH
from gearwright.families.train.flow import Link
from gearwright.families.train.sizing import Sizing
from gearwright.gears.train.layout import TrainLayout
from gearwright.model.checks import Check
from gearwright.model.columns import Column
from gearwright.model.results import Keys, as_yaml, readable, readable_safety
from gearwright.model.rules import judged_checks
from gearwright.model.sheets import Table

__all__ = ["notes", "runners_up", "shaft_notes", "shaft_table", "stage_table", "teeth_of"]

# A chosen stage with more reserve than this is as large as it is for another cause than its load.
_NEAR_ITS_LIMIT = 0.12
# In MPa: a shear that only a hardened shaft bears even once.
_MOST_SHEAR = 300.0


def _cell(value: Any) -> float | None:
    return float(value) + 0.0 if np.isfinite(value) else None


def teeth_of(keys: Keys) -> str:
    teeth = keys["teeth"] if isinstance(keys["teeth"], list) else [keys["teeth"]]
    return "/".join(f"{count:g}" for count in teeth if isinstance(count, int | float))


def _tightest(link: Link) -> tuple[Check | None, float]:
    """Return the check of the load that has the least reserve, with its margin."""
    checks = [
        check for check in judged_checks(link.analysis, advisory=True) if check.name in OF_STRENGTH and not check.waived
    ]
    margins = [
        (min(float(check.margin(level)) for level in check.severities), index) for index, check in enumerate(checks)
    ]
    return (checks[min(margins)[1]], min(margins)[0]) if checks else (None, np.nan)


def _in_words(check: Check) -> str:
    value = (
        f"{readable(float(check.value), check.unit)} {check.unit}"
        if check.unit
        else readable_safety(float(check.value))
    )
    return f"{check.label}, {value}"


def stage_table(links: Sequence[Link]) -> Table:
    columns = [
        Column.of_table("stage", kind="count"),
        Column.of_table("type", kind="text"),
        Column.of_table("teeth", kind="text"),
        Column.of_table("ratio"),
    ]
    columns += [Column.of_table(name, "mm") for name in ("module", "face_width", "centre_distance")]
    columns += [
        Column.of_table("efficiency"),
        Column.of_table("mass", "kg"),
        Column.of_table("limited_by", kind="text"),
    ]
    rows = []
    for link in links:
        keys, stage, sizes, (check, _) = link.analysis.keys, link.stage, link.analysis.figures(()), _tightest(link)
        figures = [
            np.abs(stage.ratio),
            sizes.get("module", np.nan),
            sizes["face_width_1"],
            sizes.get("center_distance", np.nan),
        ]
        cells = map(_cell, [*figures, stage.efficiency, stage.mass])
        rows.append(
            [link.plan.number, keys["type"], teeth_of(keys), *cells, _in_words(check) if check else "not rated"]
        )
    return Table("Stages", columns, rows)


def shaft_table(layout: TrainLayout, torque: float, speed: float) -> Table:
    columns = [
        Column.of_table("shaft", kind="count"),
        Column.of_table("x", "mm"),
        Column.of_table("y", "mm"),
        Column.of_table("speed", "rpm"),
        Column.of_table("torque", "N·m"),
    ]
    rows = []
    for number, shaft in enumerate(layout.shafts, 1):
        turns = np.abs(shaft.speed)
        values = np.real(shaft.center), np.imag(shaft.center), speed * turns, torque / turns * (not shaft.idles)
        rows.append([number, *map(_cell, values)])
    return Table("Shafts, with their torques before losses", columns, rows, "shafts.csv")


def runners_up(sizing: Sizing) -> Table:
    """Return the next best trains. The sizes are those of a spec, so that one can be copied."""
    columns = [Column.of_table("rank", kind="count"), Column.of_table("ratio"), Column.of_table("mass", "kg")]
    most = max(len(each.values) for each in sizing.runners_up)
    columns += [Column.of_table(f"stage_{number + 1}", kind="text") for number in range(most)]

    def sizes(values: Keys) -> str:
        words = [teeth_of(values)] if "teeth" in values else []
        words += [f"module {values['module']:g}"] if "module" in values else []
        return (
            ", ".join(words + ([f"face {values['face_width']:g} mm"] if "face_width" in values else [])) or "as given"
        )

    rows = [
        [rank, each.ratio, _cell(each.mass), *map(sizes, each.values), *[None] * (most - len(each.values))]
        for rank, each in enumerate(sizing.runners_up, 2)
    ]
    return Table("Runners-up", columns, rows)


def _choice_notes(links: Sequence[Link], sizing: Sizing) -> Iterator[str]:
    goal = "mass" if any(link.plan.is_rated for link in links) else "sum of teeth"
    yield f"the sizes were chosen for the least {goal}; to keep them from changing, go on from a run's sized.yaml"
    yield from sizing.remarks
    for link, chosen in zip(links, sizing.chosen, strict=True):
        check, margin = _tightest(link)
        if chosen:
            yield f"stage {link.plan.number} is given {as_yaml({key: link.analysis.keys[key] for key in chosen})}"
        if chosen and check and margin < _NEAR_ITS_LIMIT:
            yield f"stage {link.plan.number} is limited by {'' if check.member else 'the '}{_in_words(check)}"
        elif chosen and check:
            yield (
                f"stage {link.plan.number} is limited by its geometry, or by the smallest size that may be chosen, and "
                f"not by its load: {_in_words(check)}"
            )


def notes(keys: Keys, links: Sequence[Link], sizing: Sizing, input_torque: float) -> Iterator[str]:
    if sizing.chosen:
        yield from _choice_notes(links, sizing)
    if "output_torque" in keys:
        yield f"the input needs {input_torque:.5g} N·m"
    if "load_spectrum" in keys:
        yield "the speeds and torques shown are those of the spectrum's largest torque"
    yield "efficiency is of the meshes alone, without bearings, seals or churning"
    for plan, analysis, *_ in links:
        if not plan.is_rated and "helix_angle" in plan.keys:
            assumed = "" if "friction" in keys or "friction" in plan.given else "an assumed "
            yield f"stage {plan.number} is not rated, and its efficiency is for {assumed}friction of {plan.friction:g}"
        if "planets" in plan.keys and len(links) > 1:
            yield f"the carrier of stage {plan.number} is not drawn; stage_gap must leave room for it"
        if "center_distance" in analysis.keys and "center_distance" not in {**keys, **plan.given}:
            distance = analysis.keys["center_distance"]
            yield f"stage {plan.number} is shifted to meet the other's centre distance of {distance:.6g} mm"
    if any(np.isnan(link.stage.mass) for link in links):
        yield "mass and inertia need a face_width in every stage"
    elif assumed_sizes := dict.fromkeys(words for link in links for words in link.stage.assumed):
        yield f"mass and inertia assume {' and '.join(assumed_sizes)}"
    if sum(bool(link.plan.keys.get("helix_angle")) and "helix_angle" not in link.plan.given for link in links) > 1:
        yield "the hands of the helices are chosen so that the thrusts on each shaft oppose"


def shaft_notes(layout: TrainLayout, input_torque: float) -> Iterator[str]:
    """Point out a bore that no shaft for that torque would fit."""
    for number, shaft in enumerate(layout.shafts, 1):
        shear = 2000 * input_torque / np.abs(shaft.speed) / (np.pi * np.float64(shaft.radius) ** 3)
        if shaft.radius and not shaft.idles and shear > _MOST_SHEAR:
            yield (
                f"a shaft {number} that fits its largest bore of {2 * shaft.radius:g} mm would be twisted with "
                f"{shear:,.0f} MPa, which is more than most steels bear"
            )
