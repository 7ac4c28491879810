"""A toy family, which the tests copy into the package."""

from gearwright.model.family import CheckInfo, Conflict, Family, KeyRules


class TrainRules(KeyRules):
    def conflicts(self, keys, swept):
        if keys["idler"] == 77:
            yield Conflict("idler", "there is no cutter for 77 teeth; use 76")


FAMILY = Family(
    "row:Train",
    TrainRules(),
    {"Train": [("train_length", "L", "mm", "Between the outer axes")]},
    [CheckInfo("housing", "Longest train.", "mm", (0, 1000), fails="Longer than 150 mm.")],
    lambda _: {"train_length": "length"},
)
