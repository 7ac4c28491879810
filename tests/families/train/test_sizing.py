"""Trains that choose their own sizes, against published answers and against trying everything."""

import itertools
import math

import numpy as np
import pytest
import yaml

import gearwright
from gearwright.model.analysis import analyse
from gearwright.model.rules import judged_checks, statuses
from gearwright.spec.batch import read_pair
from support import contents, figures, spec_of

LOAD = {"power": 7.5, "speed": 1450, "material": "16MnCr5"}
HOIST = {"type": "train", "ratio": 16, "stages": 2, "helix_angle": 15, "accuracy_grade": 6, "backlash": 0.1} | LOAD
MODULES = np.array([1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6])


@np.errstate(all="ignore")
def sized(**keys):
    """The train's status, its figures, and its stages as they are written out."""
    train = analyse(read_pair({"type": "train"} | keys, version=2))
    status = str(statuses(train, judged_checks(train, advisory=True)))
    return status, train.figures(["least_flank_safety"]), train.written_out()["stages"]


def test_sized_yaml_gives_the_same_parts(tmp_path):
    first = gearwright.run(spec_of(HOIST, version=2), into=tmp_path / "a", cache=False)
    again = gearwright.run(first.folder / "pairs/p0/sized.yaml", into=tmp_path / "b", cache=False)
    files = contents(first.folder / "pairs")
    assert (first.status, files.pop("p0/sized.yaml")[:10]) == ("pass", b"version: 2")
    assert files == contents(again.folder / "pairs")
    assert first.rows[1:] == again.rows[1:]
    report = (first.folder / "report.html").read_text(encoding="utf-8")
    assert "Runners-up" in report
    assert "stage 1 is given {module: 1.5, teeth: [29, 120], face_width: 19}" in first.rows[0]["notes"]
    assert "stage 2 is limited by the pinion&#39;s safety against pitting" in report


@pytest.mark.parametrize(
    "keys",
    [
        LOAD | {"ratio": 16, "stages": 2, "layout": "coaxial"},
        LOAD | {"ratio": 0.1, "stages": 2, "speed": 100},
        LOAD | {"ratio": 60, "stages": 3},
        LOAD | {"ratio": 25, "stages": [{"type": "planetary"}] * 2},
        LOAD | {"ratio": 20, "power": 1, "stages": [{}, {"teeth": [18, 25, 54]}, {"mate": "rack", "teeth": [20, 60]}]},
        {"ratio": 20, "stages": 2, "output_torque": 500, "speed": 1450, "material": "42CrMo4", "bore": 25},
        {"ratio": 20, "stages": 2, "torque": 0.1, "speed": 3000, "material": "pom", "oil_grade": "grease", "life": 500},
        {"ratio": 12, "stages": 2, "material": "16MnCr5", "peak_torque": 400}
        | {"load_spectrum": [{"torque": 50, "speed": 900, "share": 1}, {"torque": -20, "speed": 1400, "share": 4}]},
    ],
)
def test_a_sized_train_passes_and_keeps_to_the_choice(keys):
    status, row, stages = sized(**keys)
    assert (status, row["ratio"]) == ("pass", pytest.approx(keys["ratio"], rel=0.02))
    for stage in stages:
        teeth = stage["teeth"][: 1 if stage.get("mate") else None]
        assert stage["module"] in (*MODULES, 8, 10)
        assert min(teeth) <= 35
        assert 0.4 <= stage["face_width"] / (min(teeth) * stage["module"]) <= 1
        assert stage["face_width"] % 1 == 0
        assert len(teeth) != 2 or (math.gcd(*teeth) == 1 and max(teeth) <= 8 * min(teeth))


@np.errstate(all="ignore")
def lightest_pairs(shared, teeth, before):
    """The least mass of each of these pairs behind its ratio, by trying every module and every width."""
    z1, z2, before = (np.array(each, dtype=float)[:, None, None] for each in (*zip(*teeth, strict=True), before))
    diameter = z1 * MODULES[:, None]
    width = np.ceil(0.4 * diameter) + np.arange(0.6 * diameter.max())
    keys = read_pair(
        {"type": "involute", "module": 1, "teeth": [20, 40], "face_width": 9, "shift": "balanced"} | shared, version=2
    )
    load = {"torque": keys["torque"] * before, "speed": keys["speed"] / before}
    pair = analyse(keys | load | {"teeth": [z1, z2], "module": MODULES[:, None], "face_width": width})
    row, passes = pair.figures(()), statuses(pair, judged_checks(pair, advisory=True)) == "pass"
    area = sum(np.pi * (row[f"tip_diameter_{k}"] + row[f"root_diameter_{k}"]) ** 2 / 16 for k in (1, 2))
    return np.where(passes & (width <= diameter), 7.83e-6 * area * width, np.inf).min(axis=(1, 2))


@pytest.mark.parametrize(
    ("shared", "low", "high", "pinions"),
    [
        ({"torque": 20, "speed": 1450, "material": "16MnCr5"}, 8.95, 9.05, (17, 18)),
        ({"torque": 6, "speed": 300, "material": "42CrMo4"}, 5.98, 6.02, (14, 16)),
    ],
)
def test_two_stages_are_as_light_as_a_full_enumeration_finds(shared, low, high, pinions):
    shared = shared | {"backlash": 0.15}
    pairs = [
        (z1, z2) for z1 in range(pinions[0], pinions[1] + 1) for z2 in range(z1, 8 * z1 + 1) if math.gcd(z1, z2) == 1
    ]
    trains = [(a, b) for a, b in itertools.product(pairs, pairs) if low <= a[1] * b[1] / (a[0] * b[0]) <= high]
    firsts, seconds = zip(*trains, strict=True)
    masses = lightest_pairs(shared, firsts, [1] * len(trains)) + lightest_pairs(
        shared, seconds, [b / a for a, b in firsts]
    )
    stage = {"require": {"teeth_1": {"min": pinions[0], "max": pinions[1]}}}
    _, row, _ = sized(**shared, ratio={"min": low, "max": high}, stages=[stage] * 2, waive="collision")
    assert row["mass"] == pytest.approx(masses.min(), rel=0.03)


def test_one_stage_is_as_light_as_a_full_enumeration_finds():
    shared = {"torque": 80, "speed": 900, "material": "16MnCr5", "backlash": 0.15}
    teeth = [
        (z1, z2)
        for z1 in range(6, 36)
        for z2 in range(z1, 200)
        if abs(z2 / z1 / 3.3 - 1) <= 0.02 and math.gcd(z1, z2) == 1
    ]
    assert sized(**shared, ratio=3.3, stages=1)[1]["mass"] == pytest.approx(
        lightest_pairs(shared, teeth, [1] * len(teeth)).min(), rel=0.03
    )


@pytest.mark.parametrize(("material", "torque", "least"), [("16MnCr5", 2000, 0.15), ("pla", 0.3, 0.2)])
def test_a_chosen_backlash_is_one_that_can_be_made(material, torque, least):
    status, _, (stage,) = sized(ratio=3, stages=1, torque=torque, speed=300, material=material)
    assert (status, least <= stage["backlash"] <= 0.3) == ("pass", True)


def test_a_coaxial_stage_may_be_shifted_to_fit():
    row = figures(2, type="train", ratio={"min": 12, "max": 12}, stages=2, module=1, layout="coaxial")
    assert (row["status"], "collides" in row["notes"]) == ("pass", False)


def test_sandgrens_ratio():
    """The published best of four wheels from 12 to 60 teeth."""
    *_, stages = sized(module=1, stages=2, ratio={"min": 6.9309, "max": 6.9311})
    assert [sorted(counts) for counts in zip(*(stage["teeth"] for stage in stages), strict=True)] == [
        [16, 19],
        [43, 49],
    ]


def test_shigleys_reverted_train_of_exactly_30():
    """Example 13-5 finds 18/108 with 21/105. Unshifted pinions of fewer than 17 teeth are undercut."""
    *_, stages = sized(module=1, stages=2, ratio={"min": 30, "max": 30}, layout="coaxial", shift=[0, 0])
    assert sorted(stage["teeth"] for stage in stages) == [[18, 108], [21, 105]]


def test_a_ratio_that_no_teeth_give_names_the_nearest():
    wanted = math.pi**2
    keys = {"type": "train", "module": 1, "stages": 2, "ratio": {"min": wanted, "max": wanted}, "shift": [0, 0]}
    row = gearwright.calculate(**keys, waive="collision")
    ratios = np.array([z2 / z1 for z1 in range(17, 36) for z2 in range(z1, 8 * z1 + 1)])
    assert abs(row["ratio"] - wanted) <= np.abs(np.outer(ratios, ratios) - wanted).min() * (1 + 1e-6)
    assert (row["status"], f"the nearest is {row['ratio']:.10g}" in row["problems"]) == ("fail", True)
    assert figures(**keys | yaml.safe_load(row["remedy"]), waive="collision")["status"] == "pass"


def test_auto_takes_the_stages_that_the_ratio_needs():
    assert [len(sized(module=1, stages="auto", ratio=ratio)[2]) for ratio in (2.3, 600)] == [1, 4]
    assert gearwright.calculate(type="train", module=1, stages=2, ratio=100)["remedy"] == "{stages: 3}"


def test_a_warning_that_no_size_avoids_is_named_and_a_hopeless_load_is_an_error():
    row = figures(2, **HOIST | {"ratio": 3, "stages": 1, "helix_angle": 35})
    assert (row["status"], "no size of stage 1 avoids the warning of rating_range" in row["notes"]) == ("warn", True)
    assert 1.1 <= row["least_flank_safety"] < 1.15
    row = gearwright.calculate(**HOIST | {"ratio": 3, "stages": 1, "power": 1e6, "speed": 1})
    assert (row["status"], "the best still fails pitting" in row["problems"]) == ("error", True)
