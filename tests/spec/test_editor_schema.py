"""Plain ``jsonschema`` says of a spec, as it is given, what the reader says."""

import json

import jsonschema
import pytest
import yaml

from designs import DISC, SPUR
from gearwright import SpecError
from gearwright.spec.batch import read_file, read_mapping
from support import ROOT, cli, spec_of

SCHEMA = json.loads((ROOT / "schemas/spec.schema.json").read_text(encoding="utf-8"))
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)
RATED = {"torque": 1, "speed": 100, "face_width": 10}
EXAMPLES = [*ROOT.glob("configs/*.yaml"), *ROOT.glob("pipeline/**/gears.yaml"), *ROOT.glob("tests/stored/*/spec.yaml")]


def test_the_printed_schema_is_the_file_and_is_valid():
    assert json.loads(cli("schema").out) == SCHEMA
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


@pytest.mark.parametrize("path", sorted(EXAMPLES), ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_example_is_valid_as_given_and_as_resolved(path):
    for text in (path.read_bytes(), read_file(path).to_yaml()):
        VALIDATOR.validate(yaml.safe_load(text))


@pytest.mark.parametrize(
    ("pair", "top", "valid"),
    [
        (SPUR | {"pressure_angle": "20°", "face_width": "0.75 in", "module": "2,5"}, {}, True),
        (SPUR | {"backlash": None, "shift": None, "torque": "1.2 kNm", "speed": "1 450 min⁻¹"}, {}, True),
        (SPUR | {"bore": ['0.5"', "20 MM"], "youngs_modulus": "206000 N/mm²", "backlash": "80 µm"}, {}, True),
        (SPUR | {"name": 7, "shift": ["−0.1", "1e-1"], "limits": {"wall": "0.1 in"}}, {}, True),
        (SPUR | {"require": {"center_distance": {"min": "2 in"}}}, {"export": {"tolerance": "2 um"}}, True),
        (SPUR | {"sweep": {"face_width": {"from": "1 in", "to": "2 in", "step": "0.5 in"}}}, {}, True),
        (DISC | {"output_holes": {"count": 4, "circle_diameter": "2 in", "pin_diameter": "4 mm"}}, {}, True),
        (DISC, {"defaults": {"type": "involute", "mate": "internal", "module": "2 mm", "backlash": None}}, True),
        ({"teeth": [20, 40]}, {"defaults": {"type": "involute", "module": 2}}, True),
        (SPUR | {"bore": ["7/8 in", "1 1/4 in"], "pressure_angle": "14°30'", "face_width": '1¼"'}, {}, True),
        (SPUR | {"module": None, "circular_pitch": "1/8 in", "mate": "none", "teeth": 20}, {}, True),
        (SPUR | RATED | {"material": [4140, {"name": "C45", "hardness": 200}], "roughness": "3 µm"}, {}, True),
        (SPUR | RATED | {"material": "pom", "torque": None, "power": "40 W", "life": "500 h"}, {}, True),
        (SPUR | RATED | {"material": "zinc"}, {}, False),
        (SPUR | {"bore": "7/8"}, {}, False),
        (SPUR | {"module": "2°"}, {}, False),
        (SPUR | {"module": "two"}, {}, False),
        (SPUR | {"module": 0}, {}, False),
        (SPUR | {"modul": 2}, {}, False),
        (SPUR | {"require": {"x": 1}}, {}, False),
        (SPUR | {"sweep": {"modul": [1, 2]}}, {}, False),
        (DISC | {"module": 2}, {}, False),
        ({"type": "involute", "module": 2}, {}, False),
        (SPUR, {"defaults": {"mate": "banana"}}, False),
        (SPUR | {"mate": "rack"}, {"defaults": {"mate": "banana"}}, False),
        (SPUR, {"defaults": {"clearance": "wide"}}, False),
        (SPUR, {"defaults": {"name": "x"}}, False),
        ({"teeth": [20, 21], "eccentricity": 2}, {"defaults": {"type": "involute", "module": 2}}, False),
    ],
)
def test_schema_and_reader_agree(pair, top, valid):
    spec = spec_of(pair, **top)
    try:
        read = bool(read_mapping(spec))
    except SpecError:
        read = False
    assert (VALIDATOR.is_valid(spec), read) == (valid, valid)
