"""A train, as the stages of a run see it: entries of the other families, and what only their whole has."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from gearwright.families.shared import largest_load
from gearwright.families.train import sheets
from gearwright.families.train.fixes import train_fixes
from gearwright.families.train.flow import SAME_DISTANCE, layout_of, links_of
from gearwright.families.train.plans import counts_of, plans_of, ratio_range
from gearwright.families.train.sizing import Sizing, size_train
from gearwright.fixes.values import KEEP_FUNCTION
from gearwright.gears.train.assembly import train_assembly
from gearwright.gears.train.charts import layout_chart
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Analysis, Figures, Fix, Purpose, analyse, wants
from gearwright.model.assembly import Assembly
from gearwright.model.charts import Chart
from gearwright.model.checks import Check, Precondition
from gearwright.model.results import Keys
from gearwright.model.rules import judged_checks
from gearwright.model.sheets import Table
from gearwright.numerics.arrays import Real

__all__ = ["Train"]

_NOT_DESIGNED = ("shafts", "bearings", "housing")
# A reducer must pass these checks under a peak that comes once.
_STATIC = ("overload", "output_pins")


def _plain(value: Any) -> Any:
    """Return a key's value without the arrays of one element that a search puts in."""
    if isinstance(value, list | dict):
        return list(map(_plain, value)) if isinstance(value, list) else {key: _plain(value[key]) for key in value}
    if isinstance(value, np.ndarray | np.number):
        return int(number) if (number := value.item()) % 1 == 0 else number
    return value


class Train(Analysis):
    """An entry of ``type: train``. If no sizes can be found for it, it has no stages."""

    takes_arrays = False
    wheel_names = ()

    def __init__(self, keys: Keys) -> None:
        self.keys = keys = _plain(dict(keys))
        plans = plans_of(keys, counts_of(keys)[-1])
        self.sizing = size_train(keys) if any(plan.open for plan in plans) else Sizing(keys)
        self._sized = self.sizing.keys
        plans = plans_of(self._sized, counts_of(self._sized)[-1]) if self.sizing.chosen else plans
        self.links, self.load = ([], {}) if self.sizing.failure else links_of(self._sized, plans)
        self.layout = layout_of(keys, plans, [link.stage for link in self.links])

    def entries(self) -> dict[str, Analysis]:
        return {link.plan.member: link.analysis for link in self.links}

    def _of_stages(self, words: Any) -> list[str]:
        """Return what each stage says, with its number."""
        return [f"stage {plan.number}: {text}" for plan, analysis, *_ in self.links for text in words(analysis) if text]

    def _one_distance(self) -> Precondition:
        first, second = (np.abs(link.stage.along) for link in self.links)
        message = (
            f"a coaxial train needs one centre distance, and its stages are given {first:.4f} and {second:.4f} mm; "
            "leave the shifts of one stage to auto, and give only the other a center_distance"
        )
        return Precondition(SAME_DISTANCE - np.abs(first - second), lambda: message)

    def preconditions(self) -> list[Precondition]:
        def explain(number: int, each: Precondition) -> str:
            return f"stage {number}: {each.explain()}"

        if self.sizing.failure:
            return [Precondition(-1.0, lambda: self.sizing.failure)]
        found = [
            Precondition(each.margin, partial(explain, plan.number, each))
            for plan, analysis, *_ in self.links
            for each in analysis.preconditions()
        ]
        return found + ([self._one_distance()] if self.keys["layout"] == "coaxial" else [])

    def _ratio_checks(self) -> Iterator[Check]:
        (low, high), ratio = ratio_range(self.keys), np.abs(self.layout.ratio)
        wanted = f"from {low:.10g} to {high:.10g}" if low < high else f"of {low:.10g}"
        teeth = ", ".join(sheets.teeth_of(link.analysis.keys) for link in self.links)
        message = f"the teeth {teeth} give a ratio of {ratio:.10g}, and not one {wanted}"
        if any("teeth" in chosen for chosen in self.sizing.chosen):
            message = f"no teeth that pass give a ratio {wanted}; the nearest is {ratio:.10g}, with {teeth}"
        for limit, end in ((low, "least"), (high, "greatest")):
            yield Check(
                "ratio", None, f"ratio against its {end}", "", ratio, lambda _: message, fail=limit,
                upper=end == "greatest", slack=1e-12 * limit, scale=limit, target_margin=0.0, limit_from=None,
            )  # fmt: skip

    def _peak_checks(self) -> Iterator[Check]:
        for plan, *_, at_peak in (link for link in self.links if link.at_peak):
            assert at_peak
            for check in (each for each in judged_checks(analyse(at_peak), advisory=True) if each.name in _STATIC):
                yield replace(check.under("at the peak torque").within(plan.member), member="")

    def checks(self) -> list[Check]:
        if not self.links:
            return []
        return [
            *(self._ratio_checks() if "ratio" in self.keys else ()),
            *self.layout.collision_checks(),
            *self._peak_checks(),
        ]

    @cached_property
    def _input(self) -> tuple[float, float]:
        """The torque and the speed at the input; of a spectrum, those of its largest torque."""
        largest = largest_load(self.load)
        return largest.get("torque", np.nan), largest.get("speed", np.nan)

    def _least(self, stem: str) -> Real:
        rows = (
            each.figures([f"{stem}_1"])
            for entry in self.entries().values()
            for each in entry.members().values() or [entry]
        )
        return float(
            np.fmin.reduce([np.nan, *(value for row in rows for name, value in row.items() if name[:-2] == stem)])
        )

    def _rated_torque(self) -> Real:
        own = (
            link.analysis.figures(["rated_torque"]).get("rated_torque", np.nan) / link.stage.torque_key
            for link in self.links
        )
        return float(np.min([torque * np.abs(speed) for torque, speed in zip(own, self.layout.speeds, strict=False)]))

    def figures(self, columns: Collection[str]) -> Figures:
        if not self.links:
            return {}
        layout, ratio, travel = self.layout, np.abs(self.layout.ratio), self.links[-1].stage.travel
        torque, speed = self._input[0] * ratio * layout.efficiency, self._input[1] / ratio
        found = {
            "stages": len(self.links),
            "ratio": ratio,
            "direction": "same" if layout.ratio > 0 else "opposite",
            "output_speed": speed,
            "output_torque": torque,
            "output_force": 2000 * np.pi * torque / travel,
            "linear_speed": speed * travel / 60_000,
            "efficiency": layout.efficiency,
            "output_backlash": 60 * np.degrees(layout.backlash),
            "input_inertia": layout.inertia,
            "mass": layout.mass,
        }
        if wants(columns, "least_"):
            found |= {f"least_{stem}": self._least(stem) for stem in ("flank_safety", "root_safety")}
        return found | ({"rated_torque": self._rated_torque()} if "rated_torque" in columns else {})

    def assembly(self, accuracy: Accuracy) -> Assembly:
        own = [link.analysis.assembly(accuracy) for link in self.links]
        return train_assembly(self.layout, own, [bool(link.plan.given.get("compound")) for link in self.links])

    def close_up(self) -> tuple[complex, float]:
        (middle, half), place = self.links[-1].analysis.close_up(), self.layout.places[-1]
        return complex(place.origin + place.heading * (middle - self.links[-1].stage.frame.axis)), half

    def fixes_with(self, of_entries: Mapping[str, Fix]) -> list[Fix]:
        return train_fixes(self.keys, self.links, self.sizing, self.layout, of_entries)

    def purposes(self) -> dict[str, Purpose]:
        if not self.links:
            return {}
        # Any ratio within the range that was asked for serves.
        tolerance = (
            1e-6 if "ratio" not in self.keys or min(c.margin("fail") for c in self._ratio_checks()) < 0 else np.inf
        )
        return {"ratio": Purpose(np.abs(self.layout.ratio), "", KEEP_FUNCTION, tolerance)} | {
            f"{name} of stage {plan.number}": purpose
            for plan, analysis, *_ in self.links
            for name, purpose in analysis.purposes().items()
            if name != "ratio" and not (self.sizing.chosen and self.sizing.chosen[plan.number - 1])
        }

    def suspect_values(self) -> list[str]:
        return self._of_stages(lambda analysis: analysis.suspect_values())

    def notes(self) -> list[str]:
        return [
            *sheets.notes(self.keys, self.links, self.sizing, self._input[0]),
            *sheets.shaft_notes(self.layout, self._input[0]),
        ]

    def unchecked(self) -> list[str]:
        of_stages = [failure for link in self.links for failure in link.analysis.unchecked()]
        return [*of_stages, *["carriers" for link in self.links if "planets" in link.plan.keys], *_NOT_DESIGNED]

    def tables(self) -> list[Table]:
        tables = [sheets.stage_table(self.links), sheets.shaft_table(self.layout, *self._input)]
        return tables + ([sheets.runners_up(self.sizing)] if self.sizing.runners_up else [])

    def written_out(self) -> Keys | None:
        return self._sized if self.sizing.chosen else None

    def overviews(self) -> list[Chart]:
        return [layout_chart(self.layout)]
