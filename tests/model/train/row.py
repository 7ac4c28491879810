"""Three parts and two meshes."""

import numpy as np

from gearwright.fixes.values import resizing, round_sizes
from gearwright.geometry.motion import Pose
from gearwright.model.analysis import Analysis, Proportions, analyse
from gearwright.model.assembly import Assembly, Meshing, Placement
from gearwright.model.checks import Check
from gearwright.spec.batch import read_pair


class Train(Analysis):
    def __init__(self, keys):
        self.keys, self.length = keys, np.multiply(keys["size"], 20 + keys["idler"])

    def preconditions(self):
        return []

    def checks(self):
        return [Check("housing", None, "length", "mm", self.length, lambda _: "too long", fail=150.0, upper=True)]

    def figures(self, columns):
        return {"train_length": self.length, "ratio": 1.0}

    def levers(self):
        return [resizing("size", self.keys["size"], round_sizes(0.5, 10))]

    def proportions(self):
        return Proportions(1.0, self.length, self.length)

    def assembly(self, accuracy):
        keys = {"type": "involute", "module": self.keys["size"], "teeth": [20, self.keys["idler"]]}
        pair = analyse(read_pair(keys)).assembly(accuracy)
        (outer, idler), (first, second), gearing = pair.parts.values(), pair.placements, pair.meshes[0].gearing
        last = Pose(-np.exp(1j * np.pi * (self.keys["idler"] % 2) / 20), complex(self.length))
        return Assembly(
            {"driver": outer, "idler": idler, "follower": outer},
            [
                first._replace(part="driver", layer="ENDS"),
                second._replace(part="idler", layer="IDLER"),
                Placement("follower", "ENDS", last, first.spin),
            ],
            [Meshing("driver", "idler", gearing), Meshing("follower", "idler", gearing)],
        )

    def close_up(self):
        return 10 * self.keys["size"], 4 * self.keys["size"]
