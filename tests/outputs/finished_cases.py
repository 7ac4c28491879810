"""Seeded parts with hubs, chamfers and the rest, and their sections and volumes from the DXF and the keys alone."""

import random
from itertools import pairwise

import numpy as np
import shapely

from designs import DISC, PUMP
from oracles import circles, polygon, polyline, trace

# The tapping sizes of ISO 2306.
DRILLS = {"M3": 2.5, "M4": 3.3, "M5": 4.2}
_PAIR = {"type": "involute", "module": 2, "teeth": [14, 17], "shift": [0.3, 0.2], "backlash": 0.1}
FAMILIES = {
    "spur": _PAIR,
    "helical": _PAIR | {"helix_angle": 18},
    "herringbone": _PAIR | {"helix_angle": -25, "herringbone": True},
    "ring": _PAIR | {"mate": "internal", "teeth": [14, 30], "shift": [0.4, -0.5], "rim_diameter": 84},
    "rack": _PAIR | {"mate": "rack", "teeth": [14, 5], "shift": [0.3, 0], "rack_height": 12, "helix_angle": 12},
    "set": {"type": "planetary", "module": 2, "teeth": [15, 15, 45], "rim_diameter": 115, "backlash": 0.1},
    "disc": DISC | {"rim_diameter": 100, "carrier": "pockets", "clearance": 0.05},
    "rotors": PUMP | {"rim_diameter": 100, "clearance": 0.05},
}


def finished(family, seed):
    """Return a design whose first wheel has a hub, a set screw and one of the bores. All its wheels have chamfers."""
    rng, pair = random.Random(f"{family} {seed}"), FAMILIES[family]
    others = [None] * (2 if family == "set" else 1)
    bore = rng.choice(
        [{"bore": 8}, {"bore": 8, "keyway": "din6885"}, {"bore": 8, "flat": 7}, {"hex": 8}, {"square": 7}]
    )
    own = bore | {"hub": {"diameter": rng.choice([15, 16.5, 21]), "length": rng.choice([7.5, 9])}}
    own["set_screw"] = rng.choice(list(DRILLS))
    common = {"face_width": rng.choice([7, 10]), "chamfer": rng.choice([0.3, 0.5, 1]), "marks": rng.random() < 0.5}
    return pair | common | {key: [value, *others] for key, value in own.items()}


def names_of(pair):
    return ["sun", "planet", "ring"] if pair["type"] == "planetary" else ["wheel_1", "wheel_2"]


def _disc(radius, center=0j):
    return shapely.Point(center.real, center.imag).buffer(radius, 300)


class Expected:
    """What one part must be."""

    def __init__(self, folder, pair, index):
        def own(key):
            return pair.get(key, [None] * 3)[index]

        path, self.pair, self.index = folder / f"{names_of(pair)[index]}.dxf", pair, index
        self.width, self.hub, self.screw = pair["face_width"], own("hub"), own("set_screw")
        self.length = self.width + (self.hub["length"] if self.hub else 0)
        self.bore = own("bore") or own("hex") or own("square")
        self.rack = pair.get("mate") == "rack" and index == 1
        self.teeth = trace(polyline(path), spacing=0.02)
        self.rim, self.marks = circles(path, "RIM"), circles(path, "MARKS")
        self.holes = [_disc(radius, center) for center, radius in circles(path, "HOLES")]
        if self.bore and not self.holes:
            self.holes = [polygon(trace(polyline(path, "HOLES"), spacing=0.02))]

    def _twisted(self, height):
        pair, helix = self.pair, np.radians(self.pair.get("helix_angle", 0))
        rise = min(height, self.width - height) if pair.get("herringbone") else height
        if self.rack or not helix:
            return polygon(self.teeth - 1j * rise * np.tan(helix))
        turn = 2 * rise * np.sin(helix) / (pair["module"] * pair["teeth"][self.index])
        return polygon(self.teeth * np.exp(1j * turn * (-1) ** self.index))

    def _toothed(self, height):
        teeth, cut = self._twisted(height), max(self.pair["chamfer"] - min(height, self.width - height), 0)
        if self.rim:
            hollow = teeth.union(_disc(abs(self.teeth).min() + cut)) if cut else teeth
            return _disc(self.rim[0][1]).difference(hollow)
        if self.rack:
            return teeth.intersection(shapely.box(-1e3, -1e3, self.teeth.real.max() - cut, 1e3))
        return teeth.intersection(_disc(abs(self.teeth).max() - cut)) if cut else teeth

    def _mark_depth(self):
        return min(self.marks[0][1], self.width / 5) if self.marks else 0

    def section(self, height):
        material = self._toothed(height) if height < self.width else _disc(self.hub["diameter"] / 2)
        waste = list(self.holes)
        if self.bore and height < self.length:
            waste.append(_disc(max(self.bore / 2 + self.pair["chamfer"] - min(height, self.length - height), 0.1)))
        if self.screw:
            off_axis = height - self.width - self.hub["length"] / 2
            if (half := np.sqrt(max(DRILLS[self.screw] ** 2 / 4 - off_axis**2, 0))) > 0:
                waste.append(shapely.box(0, -half, 100, half))
        for center, radius in self.marks:
            covered = self.hub and abs(center) - 1.1 * radius <= self.hub["diameter"] / 2
            if height < self._mark_depth() or (not covered and 0 < self.width - height < self._mark_depth()):
                waste.append(_disc(radius, center))
        return material.difference(shapely.union_all(waste))

    def volume(self):
        """Integrate the sections' areas by Gauss's rule, between the heights at which their shape changes."""
        ends = np.array([0, self.pair["chamfer"], self.pair["chamfer"] + 1, self._mark_depth()])
        heights = {*ends, *(self.width - ends), *(self.length - ends)}
        if self.screw:
            heights |= set(self.width + self.hub["length"] / 2 + DRILLS[self.screw] * np.array([-0.5, 0, 0.5]))
        nodes, weights = np.polynomial.legendre.leggauss(5)
        return sum(
            weight * (high - low) / 2 * self.section((low + high) / 2 + node * (high - low) / 2).area
            for low, high in pairwise(sorted(heights))
            for node, weight in zip(nodes, weights, strict=True)
        )

    def heights(self):
        """Return heights at mid-face, in each chamfer, and through the set screw."""
        depth = 0.37 * self.pair["chamfer"]
        through = [self.width + self.hub["length"] / 2 + 0.4, self.length - depth] if self.hub else []
        return [0.499 * self.width, depth, self.width - depth, *through]
