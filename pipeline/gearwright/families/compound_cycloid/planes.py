"""One disc of a compound cycloid with its ring. It is calculated as a plain reducer, and has a row of its own."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import partial

from gearwright.families.trochoid.pair import TrochoidPair
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import Advisory, Analysis, Figures
from gearwright.model.assembly import Assembly, Meshing
from gearwright.model.charts import Chart, Layer
from gearwright.model.checks import Check, Precondition, spoken
from gearwright.model.results import Keys
from gearwright.model.sheets import Datasheet, SheetSection
from gearwright.numerics.arrays import Real

__all__ = ["Plane"]

# These would be those of a plain reducer, which the plane is not.
_NOT_ITS_OWN = ("orbit_ratio", "output_speed", "direction", "input_torque")


class Plane(Analysis):
    """``keys`` have the torque on the disc. ``whole`` is the name of the entry."""

    def __init__(self, keys: Keys, number: int, whole: str) -> None:
        self.pair, self.wheel_names = TrochoidPair(keys), (f"disc_{number}", f"ring_{number}")
        self.name, self._names = (
            "-".join(self.wheel_names),
            dict(zip(self.pair.wheel_names, self.wheel_names, strict=True)),
        )
        self.keys = {**keys, "member_of": whole, "member_wheels": [*map(spoken, self.wheel_names)]}

    def efficiency(self, friction: Real) -> Real:
        """Return the mesh's efficiency as seen from the cam, where it passes on the ring's pins' whole speed."""
        pins = self.pair.design.teeth[1]
        return pins / (pins + friction * self.pair.loss_per_friction)

    def preconditions(self) -> list[Precondition]:
        return self.pair.preconditions()

    def _named(self, checks: Iterable[Check]) -> Iterator[Check]:
        return (replace(check, subject=self._names.get(check.subject or "")) for check in checks)

    def checks(self) -> list[Check]:
        return list(self._named(self.pair.checks()))

    def advisory_checks(self) -> list[Advisory]:
        def named(advisory: Advisory) -> Iterator[Check]:
            return self._named(advisory.checks())

        # The cam's key carries the whole set's input, and is checked there.
        return [
            each._replace(checks=partial(named, each)) for each in self.pair.advisory_checks() if each.name != "key"
        ]

    def figures(self, columns: Collection[str]) -> Figures:
        found = {name: value for name, value in self.pair.figures(columns).items() if name not in _NOT_ITS_OWN}
        return found | (
            {"efficiency": self.efficiency(self.pair.design.conditions.friction)} if "efficiency" in columns else {}
        )

    def assembly(self, accuracy: Accuracy, cam_width: float = 0.0) -> Assembly:
        pair, names = self.pair.assembly(accuracy), self._names
        if "cam" in pair.parts:
            pair = replace(pair, parts={**pair.parts, "cam": replace(pair.parts["cam"], width=cam_width)})

        def datasheets() -> dict[str, Datasheet]:
            sheets = {names.get(name, name): sheet for name, sheet in self.pair.datasheets(pair).items()}
            for sheet in sheets.values():
                sheet.mates = {heading: names[mate] for heading, mate in sheet.mates.items()}
            return sheets

        return Assembly(
            {names.get(name, name): part for name, part in pair.parts.items()},
            [at._replace(part=(name := names.get(at.part, at.part)), layer=name.upper()) for at in pair.placements],
            [Meshing(self.wheel_names[0], self.wheel_names[1], pair.meshes[0].gearing, self.name)],
            datasheets=datasheets,
        )

    def notes(self) -> list[str]:
        return ["its torques are those on the disc, and its efficiency is that of this mesh as seen from the cam"]

    def unchecked(self) -> list[str]:
        return [failure for failure in self.pair.unchecked() if failure != "output pins"]

    def close_up(self) -> tuple[complex, float]:
        return self.pair.close_up()

    def contact_layers(self) -> list[Layer]:
        return self.pair.contact_layers()

    def calculation_sheet(self) -> list[SheetSection]:
        return self.pair.calculation_sheet()

    def charts(self) -> list[Chart]:
        return [chart for chart in self.pair.charts() if chart.in_report]
