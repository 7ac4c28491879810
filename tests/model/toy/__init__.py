"""A toy family, which the tests copy into the package: two stages of spur wheels, on three shafts in a row."""

from gearwright.model.family import CheckInfo, Conflict, Family, KeyRules


class TrainRules(KeyRules):
    def conflicts(self, keys, swept):
        if keys["gear_teeth"] == 77:
            yield Conflict("gear_teeth", "there is no cutter for 77 teeth; use 76")


FAMILY = Family(
    "analysis:Train",
    TrainRules(),
    {
        "Train": [
            ("train_length", "L", "mm", "Between the outer axes"),
            ("last_torque", "T", "N·m", "On the last pinion"),
        ]
    },
    [CheckInfo("housing", "Longest train.", "mm", (0, 1000), fails="Longer than 150 mm.")],
    lambda _: {"train_length": "length"},
)
