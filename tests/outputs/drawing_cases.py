"""Finished parts for the tests of drawings, and ways to read a drawing back."""

import io
import math
import random
from contextlib import suppress

import ezdxf
import numpy as np
from pypdf import PdfReader

from designs import RACK, RANDOM, REDUCER, RING, SPUR, random_planetary
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import analyse
from gearwright.outputs.drawing.layout import lay_out
from gearwright.spec.batch import read_pair
from gearwright.spec.problems import SpecError
from support import status

DRAWN = {"export": {"drawings": True}}
INCH = {"export": {"drawings": True, "units": "inch"}}
SHOP = SPUR | {
    "face_width": 20, "bore": [12, 25], "keyway": "din6885", "tooth_fit": "cd25", "center_fit": "js7",
    "accuracy_grade": 5,
}  # fmt: skip
PINION = SPUR | {
    "face_width": 20, "bore": ["12 H7", 20], "hub": [{"diameter": 26, "length": 14}, None], "set_screw": "M4",
    "chamfer": 0.5, "marks": True,
}  # fmt: skip
BOLTED_RING = RING | {
    "face_width": 18, "rim_diameter": 165, "hex": [12, None], "chamfer": 0.4,
    "bolt_holes": [None, {"count": 5, "circle_diameter": 150, "diameter": 6.6}],
}  # fmt: skip
LONG_RACK = RACK | {"teeth": [20, 160], "face_width": 16, "rack_height": 20, "marks": True, "bore": 8, "flat": 7}
POCKETS = REDUCER | {"discs": 2, "bore": 35, "carrier": "pockets", "rim_diameter": 145, "marks": True}


def page(done, part="wheel_1"):
    (only,) = PdfReader(io.BytesIO((done.folder / f"{part}_drawing.pdf").read_bytes())).pages
    return only


def dimensions(path):
    """Return each dimension's own measurement, with the text that is drawn for it."""
    document = ezdxf.readfile(path)
    assert not document.audit().has_errors
    return [
        (each.get_measurement() * each.override().get("dimlfac", 1), each.get_geometry_block().query("MTEXT")[0].text)
        for each in document.modelspace().query("DIMENSION")
    ]


@np.errstate(all="ignore")
def assembly_of(pair, tolerance=0.01):
    return analyse(read_pair(pair)).assembly(Accuracy(tolerance))


@np.errstate(all="ignore")
def sheets(pair, units="mm"):
    assembly = assembly_of(pair)
    return {
        name: lay_out(name, assembly.parts[name], data, 0.001, units) for name, data in assembly.datasheets().items()
    }


def words_on(pair, part="wheel_1", units="mm"):
    """Return all that is written on a part's drawing, with a bar between two texts."""
    sheet = sheets(pair, units)[part]
    return "|".join(["", *(text.words for text in sheet.texts), *(each.text for each in sheet.dimensions), ""])


def _finish(rng, pair):
    """Return some of the keys of a finished part, for wheel 1."""
    if "module" in pair:
        across, depth = pair["module"] * (pair["teeth"][0] - 4), pair["module"]
    else:
        across = pair["pin_circle_diameter"] - 2 * pair["pin_diameter"] - 4 * pair["eccentricity"]
        depth = pair["eccentricity"]
    rest = [None] * (2 if pair["type"] == "planetary" else 1)
    bore, shape = max(round(across * rng.uniform(0.15, 0.3), 1), 0.5), rng.choice(["bore", "bore", "hex", "square"])
    keys = {shape: [bore, *rest], "marks": rng.random() < 0.5}
    if shape == "bore":
        keys |= rng.choice([{}, {"flat": 0.9 * bore}, {"keyway": {"width": bore / 4, "depth": bore / 8}}])
    if pair["face_width"]:
        keys |= rng.choice([{}, {"chamfer": round(min(depth / 4, bore / 10, pair["face_width"] / 8), 2) or None}])
        if rng.random() < 0.6:
            keys["hub"] = [{"diameter": 2 * bore, "length": math.ceil(bore) + 3}, *rest]
            keys["set_screw"] = "M2" if bore > 3 and rng.random() < 0.7 else None
    if rng.random() < 0.4:
        holes = {"count": rng.randint(1, 7), "circle_diameter": 0.8 * across, "diameter": 0.06 * across}
        keys["bolt_holes"] = [holes, *rest]
    return keys


def any_design(seed):
    """Return a design of any family that can be made, mostly with a finished body."""
    rng = random.Random(seed)
    while True:
        pair = random_planetary(rng) if seed % 8 == 7 else RANDOM[sorted(RANDOM)[seed % 8]](rng)
        pair |= {"face_width": rng.choice([None, 3, 10, 40]), "name": "long name " * rng.choice([1, 9]) + "x"}
        pair |= _finish(rng, pair) if rng.random() < 0.8 else {}
        if "module" in pair:
            pair |= {"backlash": None, "tooth_fit": "cd25"}
            pair |= {"teeth": [pair["teeth"][0], rng.choice([9, 40, 300])]} if pair.get("mate") == "rack" else {}
            pair |= {"module": None, "diametral_pitch": 25.4 / pair["module"]} if rng.random() < 0.3 else {}
        with suppress(SpecError):
            if status(**pair) in ("pass", "warn"):
                return pair
