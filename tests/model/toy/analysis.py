"""Four named wheels on three shafts, built from the library alone."""

import numpy as np

from gearwright.fixes.values import KEEP_FUNCTION, resizing, round_sizes
from gearwright.gears.body import Body
from gearwright.gears.involute import checks, outline
from gearwright.gears.involute.mesh import InvoluteMesh, InvoluteWheel
from gearwright.gears.involute.preconditions import shift_preconditions
from gearwright.gears.involute.profile import BasicRack
from gearwright.gears.kinematics import HOUSING, Drive
from gearwright.model.analysis import Analysis, Purpose
from gearwright.model.assembly import Assembly
from gearwright.model.checks import Check
from gearwright.model.keys import number


class Train(Analysis):
    wheel_names = ("fast_pinion", "fast_gear", "slow_pinion", "slow_gear")

    def __init__(self, keys):
        rack, gear = BasicRack(number(keys["size"]), np.radians(20), 0.0, 1.0, 1.25), number(keys["gear_teeth"])
        each = zip(self.wheel_names, (20.0, gear, 20.0, gear), ("input", "middle", "middle", "output"), strict=True)
        wheels = [InvoluteWheel(name, z, shaft, label=name, rack=rack, body=Body(name)) for name, z, shaft in each]
        distance = rack.module * (20 + gear) / 2
        self.meshes = [
            InvoluteMesh(wheels=two, frame=HOUSING, center_distance=distance) for two in (wheels[:2], wheels[2:])
        ]
        self.keys, self.length, self.drive = keys, 2 * distance, Drive(self.meshes, "input", "output")

    def preconditions(self):
        return [each for mesh in self.meshes for each in shift_preconditions(mesh)]

    def checks(self):
        housing = Check("housing", None, "length", "mm", self.length, lambda _: "too long", fail=150.0, upper=True)
        return [housing, *(check for mesh in self.meshes for check in checks.checks(mesh, mesh))]

    def figures(self, columns):
        return {
            "train_length": self.length,
            "ratio": self.drive.ratio,
            "last_torque": self.drive.torque(self.meshes[1]),
        }

    def fixes(self):
        return [resizing("size", self.keys["size"], round_sizes(0.5, 10))]

    def purposes(self):
        return {"ratio": Purpose(self.drive.ratio, "", KEEP_FUNCTION)}

    def assembly(self, accuracy):
        fast, slow = (outline.assembly(mesh, accuracy) for mesh in self.meshes)
        middle, turns = fast.placements[1].pose.offset, self.drive.speed("middle")
        moved = [
            at._replace(pose=at.pose._replace(offset=at.pose.offset + middle), spin=at.spin * turns, level=20.0)
            for at in slow.placements
        ]
        return Assembly({**fast.parts, **slow.parts}, [*fast.placements, *moved], [*fast.meshes, *slow.meshes])

    def close_up(self):
        return 10 * self.keys["size"], 4 * self.keys["size"]
