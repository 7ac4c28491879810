"""Whatever comes in, what comes out is a result or a positioned message."""

import math
import os
import random
import re
from collections import Counter

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from designs import RANDOM, loaded_trochoid, random_planetary, rated_involute
from gearwright import SpecError
from gearwright.model.key_schemas import branches, families
from gearwright.model.registry import family_of
from gearwright.spec.batch import DEFAULT_EXPORT, read_file, read_pair
from gearwright.stages.pipeline import process
from support import ROOT

pytestmark = pytest.mark.slow

# Raise it for a longer hunt.
EFFORT = int(os.environ.get("GEARWRIGHT_TEST_EFFORT", "1"))
SAMPLES = [path.read_bytes() for path in sorted((ROOT / "configs").glob("*.yaml"))]
TABLE = b"name;type;module;teeth_1;teeth_2;shift;require\na;involute;2,5;20;40;auto;{ratio: 2}\n"
ORDINARY = {
    "module": (0.5, 8),
    "pressure_angle": (14, 30),
    "helix_angle": (0, 35),
    "addendum": (0.7, 1.2),
    "dedendum": (1, 1.4),
    "shift": (-0.7, 1),
    "backlash": (0, 0.3),
    "pin_circle_diameter": (40, 120),
    "pin_diameter": (2, 14),
    "eccentricity": (0.3, 4),
    "clearance": (-0.05, 0.1),
    "radial_clearance": (-0.05, 0.1),
    "center_distance": (20, 90),
    "shift_sum": (-1, 1.5),
    "bore": (0, 40),
    "carrier_diameter": (40, 120),
    "tip_diameter": (10, 120),
    "root_radius": (0, 0.4),
    "torque": (0.1, 200),
    "speed": (0, 6000),
    "face_width": (3, 40),
}


def values(schema, key):
    """Whatever the schema allows, with a leaning to sizes that make a gear."""

    def option(part):
        match part.get("type"):
            case "number":
                low, high = part["minimum"], part["maximum"]
                return (
                    st.floats(*ORDINARY.get(key, (low, high))) | st.floats(low, high)
                    if key in ORDINARY
                    else st.floats(low, high)
                )
            case "integer":
                return st.integers(part["minimum"], min(part["maximum"], 60))
            case "array":
                return st.lists(
                    values(part["items"], key),
                    min_size=part.get("minItems", 0),
                    max_size=min(part.get("maxItems", 2), 3),
                )
            case "object":
                inner = {name: values(each, name) for name, each in part["properties"].items()}
                return st.fixed_dictionaries(inner) if "required" in part else st.fixed_dictionaries({}, optional=inner)
            case "boolean":
                return st.booleans()
            case "null":
                return st.none()
            case "string" if "enum" not in part:
                return st.from_regex(part["pattern"], fullmatch=True) if "pattern" in part else st.text(max_size=20)
        return st.sampled_from(part["enum"])

    return st.one_of([option(part) for part in branches(schema)])


@st.composite
def pairs(draw):
    kind = draw(st.sampled_from(["involute", "involute", "epicycloid", "hypocycloid", "planetary"]))
    family = families()[kind]
    free = sorted(family.keys() - {"name", "description", "type", "require", "sweep", "select"})
    needed = [key for key in free if "default" not in family[key] or key in ("module", "mate")]
    chosen = [*needed, *draw(st.lists(st.sampled_from(free), max_size=5))]
    for first, *others in family_of(kind).rules.alternatives:
        chosen = [key for key in chosen if key != first or set(chosen).isdisjoint(others)]
    pair = {key: draw(values(family[key], key).filter(lambda value: value is not None)) for key in chosen}
    if kind == "involute":
        # Most other counts would be refused.
        teeth = draw(st.lists(st.integers(3, 60), min_size=2, max_size=2))
        pair["teeth"] = teeth[0] if pair["mate"] == "none" else teeth
    if kind == "planetary":
        sun, planet, spare = draw(st.tuples(st.integers(3, 40), st.integers(3, 40), st.integers(-2, 3)))
        pair["teeth"] = [sun, planet, sun + 2 * planet + spare]
    if "material" in family and draw(st.integers(0, 3)) == 0:
        # A material is refused without these.
        load = ("material", "torque", "speed", "face_width")
        pair = {key: draw(values(family[key], key).filter(lambda value: value is not None)) for key in load} | pair
    return {"type": kind} | pair


@st.composite
def likely_pairs(draw):
    """A design of ordinary proportions, with one key as it comes. Most of `pairs` are refused, or do not exist."""
    makers = [*RANDOM.values(), random_planetary, rated_involute, loaded_trochoid]
    pair = draw(st.sampled_from(makers))(random.Random(draw(st.integers(0, 10**6))))
    family = families()[pair["type"]]
    key = draw(st.sampled_from(sorted(family.keys() - {"name", "description", "type", "require", "sweep", "select"})))
    return {key: draw(values(family[key], key))} | pair


def ending_of(pair):
    """Run a pair with its plots, check all that must hold of any, and return its status or "refused"."""
    try:
        keys = read_pair(pair)
    except SpecError as error:
        assert all(problem.startswith("calculate") for problem in error.problems)  # noqa: PT017
        return "refused"
    outcome = process(keys, DEFAULT_EXPORT)
    status = outcome.row["status"]
    assert outcome.reproducible, outcome.row["problems"]
    assert not any(each.breakdowns for _, each in outcome.named(""))
    assert all(math.isfinite(value) for value in outcome.row.values() if isinstance(value, float))
    assert not re.search(r"\b(nan|inf)\b", " ".join(check.message for check in outcome.checks))
    assert any(name.endswith(".dxf") for name in outcome.files) == (status in ("pass", "warn"))
    assert ("mesh.svg" in outcome.files) == (status != "error")
    assert read_pair(pair | yaml.safe_load(outcome.row["remedy"] or "{}"))
    return status


@pytest.mark.parametrize(
    ("strategy", "plotted", "exported"), [(pairs(), 0.2, 0.03), (likely_pairs(), 0.6, 0.4)], ids=["any", "likely"]
)
def test_any_valid_pair_ends_in_a_status_and_finite_figures(strategy, plotted, exported):
    endings = Counter()

    @settings(max_examples=40 * EFFORT)
    @given(strategy)
    def run(pair):
        endings[ending_of(pair)] += 1

    run()
    assert endings.keys() <= {"refused", "pass", "warn", "fail", "error"}
    assert endings["pass"] + endings["warn"] >= exported * endings.total(), endings
    assert endings["pass"] + endings["warn"] + endings["fail"] >= plotted * endings.total(), endings


@st.composite
def damaged(draw, samples):
    data = bytearray(draw(st.sampled_from(samples)))
    pieces = st.binary(max_size=3) | st.sampled_from(
        [*(bytes([sign]) for sign in b"[]{}:,;&*!|>'\"#-\n\t 09.e"), b"<<: ", b"null", b"[]", b"{}", b"? "]
    )
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(data)))
        data[start : start + draw(st.integers(0, 8))] = draw(pieces)
    return bytes(data)


def assert_result_or_positioned_message(path):
    try:
        problems = () if read_file(path).pairs else ["no pairs"]
    except SpecError as error:
        problems = error.problems
    assert all(re.match(r".+:\d+:\d+: .+; .+", problem, re.DOTALL) for problem in problems)


@settings(max_examples=250 * EFFORT)
@given(st.binary(max_size=200) | damaged(SAMPLES))
def test_any_bytes_as_a_spec(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "any.yaml"
    path.write_bytes(data)
    assert_result_or_positioned_message(path)


@settings(max_examples=200 * EFFORT)
@given(st.binary(max_size=200) | damaged([TABLE]))
def test_any_bytes_as_a_table(tmp_path_factory, data):
    folder = tmp_path_factory.getbasetemp()
    (folder / "any.csv").write_bytes(data)
    (folder / "table.yaml").write_text("version: 1\npairs: any.csv\n")
    assert_result_or_positioned_message(folder / "table.yaml")
