"""A design that does not pass gets one suggestion, which works when it is followed to the letter."""

import random
import re
from collections import Counter

import pytest
import yaml
from junitparser import JUnitXml

import gearwright
from designs import CARELESS, DISC, REDUCER, SPUR, trochoid
from gearwright import calculate
from gearwright.geometry import facets
from gearwright.model.analysis import analyse
from gearwright.numerics.meter import metered
from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
from gearwright.stages import remedy
from gearwright.stages.verify import status_of
from support import cli, figures, run_pair, spec_of, status, write_spec

HOLES = {"count": 6, "circle_diameter": 56, "pin_diameter": 16}
UNDERCUT = SPUR | {"teeth": [12, 24]}


def remedied(pair):
    return pair | yaml.safe_load(calculate(**pair)["remedy"])


def simulated(pair):
    return status_of(analyse(read_pair(pair)), DEFAULT_EXPORT)


@pytest.mark.parametrize(
    "pair",
    [
        SPUR | {"module": 1.5, "teeth": [14, 36], "center_distance": 36.7},
        SPUR | {"teeth": [20, 30], "shift": [-0.6, -0.6]},
        SPUR | {"teeth": [10, 12], "shift": "auto"},
        SPUR | {"teeth": [10, 12], "shift_sum": "auto"},
        SPUR | {"require": {"measured_backlash": {"min": 0.05}}},
        SPUR | {"require": {"ratio": 2.1}, "bore": 36},
        trochoid(1, 12, 40, 4, 2, bore=32, output_holes=HOLES),
        trochoid(1, 30, 60, 3, 0.5, clearance=1.2),
        trochoid(1, 30, 60, 4.24, 1.8, torque=100, face_width=10),
    ],
)
@pytest.mark.slow
def test_an_unsound_pair_gets_a_remedy_that_passes(pair):
    assert simulated(remedied(pair)) == "pass"


@pytest.mark.parametrize("kinds", [list(CARELESS)[:3], list(CARELESS)[3:]], ids=["involute", "trochoid"])
@pytest.mark.slow
def test_nine_careless_designs_in_ten_get_a_remedy_and_most_remedies_pass(kinds):
    outcomes = Counter()
    for kind in kinds:
        rng = random.Random(f"remedy {kind}")
        unsound = (
            pair for pair in iter(lambda rng=rng, kind=kind: CARELESS[kind](rng), None) if status(**pair) != "pass"
        )
        for _, pair in zip(range(13), unsound, strict=False):
            change = yaml.safe_load(calculate(**pair)["remedy"] or "{}")
            outcomes[simulated(pair | change) if change else "none"] += 1
            assert len(change) <= 2
    assert outcomes.keys() <= {"pass", "warn", "none"}
    assert outcomes["none"] <= 0.1 * outcomes.total()
    assert outcomes["pass"] >= 0.85 * (outcomes["pass"] + outcomes["warn"])


def test_a_remedy_keeps_ratio_and_centres_and_leaves_a_reserve():
    before, after = figures(**UNDERCUT), figures(**remedied(UNDERCUT))
    assert (after["ratio"], after["center_distance"]) == pytest.approx((before["ratio"], before["center_distance"]))
    assert after["shift_1"] == 0.35 > after["min_shift_1"] + 0.05
    assert (35 - remedied(SPUR | {"bore": [36, 20]})["bore"][0]) / 2 > 1.1 * 2.25


def test_the_centres_are_given_up_sooner_than_a_warning_is_left():
    pair = SPUR | {"teeth": [12, 14], "require": {"module": 2, "teeth_1": 12, "teeth_2": 14, "pressure_angle": 20}}
    row = figures(**remedied(pair))
    assert (row["status"], row["center_distance"] > 26) == ("pass", True)


def test_where_nothing_passes_a_remedy_that_warns_is_offered_and_where_all_fails_none():
    assert status(**remedied(SPUR | {"bore": 36, "limits": {"contact_ratio": {"warn": 19}}})) == "warn"
    row = calculate(**SPUR, require={"displacement": 3})
    assert (row["remedy"], row["notes"]) == (None, "no remedy of one or two keys was found")


def test_a_remedy_that_fails_the_simulation_is_not_offered():
    assert calculate(**UNDERCUT, limits={"mesh": 0})["remedy"] is None


def test_a_sound_pair_costs_no_search(monkeypatch):
    monkeypatch.setattr(remedy, "ranked_fixes", None)
    assert calculate(**SPUR)["remedy"] is None


def test_a_remedy_holds_under_the_batchs_defaults_and_on_the_resolved_spec(tmp_path):
    pair, defaults = SPUR | {"center_distance": 59.9, "shift": [0, 0]}, {"backlash": 0.5}
    result = gearwright.run(spec_of(pair, defaults=defaults), into=tmp_path / "run")
    change = yaml.safe_load(result.rows[0]["remedy"])
    (resolved,) = yaml.safe_load((result.folder / "spec.yaml").read_text(encoding="utf-8"))["pairs"]
    (typed,) = gearwright.run(spec_of(pair | change, defaults=defaults), into=tmp_path / "run").rows
    assert typed["status"] == "pass"
    assert typed["backlash"] == calculate(**resolved | change)["backlash"]


def test_a_remedy_is_shown_ready_to_paste(tmp_path):
    done = cli("run", write_spec(tmp_path / "s.yaml", UNDERCUT, DISC | {"bore": 70}), "--into", tmp_path / "run")
    (suite,) = JUnitXml.fromfile(str(tmp_path / "run/junit.xml"))
    warned, failed = suite
    assert "remedy: {shift: [0.35, -0.35]}" in done.out
    assert warned.system_out.endswith("remedy: {shift: [0.35, -0.35]}")
    assert re.search(r"remedy: \{bore: \d+\}$", failed.result[0].text)
    assert ">{shift: [0.35, -0.35]}</code>" in (tmp_path / "run/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("kind", CARELESS)
@pytest.mark.slow
def test_every_message_suggests_the_remedy_and_nothing_else(kind):
    rng, followed = random.Random(f"advice {kind}"), 0
    while followed < 8:
        row = calculate(**(pair := CARELESS[kind](rng)))
        if row["remedy"] and status(**pair | yaml.safe_load(row["remedy"])) == "pass":
            for message in row["problems"].split(" | "):
                assert re.findall(r"; use (\{.*\})", message) == [row["remedy"]]
                assert not re.search(r"[;,] (or )?(use|give|raise|lower|leave) (an?|the|it|\d)", message)
            followed += 1


def test_a_message_does_not_quote_a_remedy_that_leaves_its_check_violated():
    row = calculate(**SPUR | {"bore": 36, "limits": {"contact_ratio": {"warn": 19}}})
    wall, contact = (
        next(each for each in row["problems"].split(" | ") if word in each) for word in ("wall", "contact ratio")
    )
    assert (row["remedy"] in wall, "; use" in contact) == (True, False)


def test_where_no_remedy_is_found_a_message_gives_the_change_that_mends_most():
    row = calculate(**UNDERCUT, require={"displacement": 3})
    (change,) = set(re.findall(r"use (\{.*?\}), though that does not mend all", row["problems"]))
    assert (row["remedy"], status(**UNDERCUT | yaml.safe_load(change))) == (None, "pass")


def test_a_remedy_says_what_it_gives_up():
    pair = SPUR | {"teeth": [14, 14], "require": {"module": 2}}
    row, after = calculate(**pair), figures(**remedied(pair))
    lost = f"changes the centre distance from 28 to {after['center_distance']:.5g} mm"
    assert (lost in row["problems"], lost in row["notes"], after["ratio"]) == (True, True, 1)
    assert "changes" not in calculate(**UNDERCUT)["problems"]


@pytest.mark.parametrize("teeth", [[12, 14], [13, 16], [11, 40], [16, 16]])
def test_a_shift_is_preferred_to_a_special_cutter(teeth):
    assert remedied(pair := SPUR | {"teeth": teeth, "require": {"module": 2}}).keys() - pair.keys() == {"shift"}


def test_a_given_centre_distance_is_kept_where_other_teeth_can_keep_it():
    pair = SPUR | {"teeth": [12, 12], "center_distance": 24}
    after = figures(**remedied(pair))
    assert (after["status"], after["center_distance"], after["ratio"]) == ("pass", 24, 1)


@pytest.mark.parametrize("torque", [60, 120, 200, 400])
@pytest.mark.parametrize(
    "keys", [SPUR, SPUR | {"teeth": [60, 20]}, SPUR | {"type": "planetary", "teeth": [30, 18, 66]}]
)
@pytest.mark.slow
def test_no_remedy_has_a_face_wider_than_1_2_pinion_diameters(keys, torque):
    pair = keys | {"face_width": 12, "material": "16MnCr5", "accuracy_grade": 5, "speed": 1000, "torque": 4 * torque}
    after = figures(**remedied(pair))
    assert after["face_width_1"] <= 1.2 * after["module"] * min(after["teeth_1"], after["teeth_2"]) + 1e-9


STRAY = REDUCER | {"discs": 2, "pin_diameter": 8, "material": "case_hardened", "pin_tolerance": 0.005}


@pytest.mark.slow
def test_a_reducer_with_stray_pins_gets_a_remedy_for_a_bounded_count_of_work():
    with metered() as meter:
        row = calculate(**STRAY)
    assert (row["status"], status(**STRAY | yaml.safe_load(row["remedy"]))) == ("warn", "pass")
    # Judging every change in full would count over 10⁹.
    assert meter.total < 4e6


def test_a_search_for_a_remedy_that_runs_out_of_work_says_so(monkeypatch):
    monkeypatch.setattr(remedy, "_WORK", 1000)
    row = calculate(**UNDERCUT)
    assert (row["remedy"], "cut short" in row["notes"]) == (None, True)


def test_a_part_with_too_many_triangles_gets_a_way_out_that_works_and_no_remedy(tmp_path, monkeypatch):
    monkeypatch.setattr(facets, "MOST_TRIANGLES", 20_000)
    pair = UNDERCUT | {"helix_angle": 10, "face_width": 20}
    row = run_pair(tmp_path, pair, export={"solids": ["stl"]}).row
    assert (row["status"], row["remedy"]) == ("error", None)
    tolerance = float(re.search(r"solid_tolerance to (\S+) mm", row["problems"])[1])
    assert run_pair(tmp_path, pair, export={"solids": ["stl"], "solid_tolerance": tolerance}).row["status"] == "warn"


def test_no_remedy_leads_to_a_part_that_is_too_large(tmp_path, monkeypatch):
    monkeypatch.setattr(facets, "MOST_TRIANGLES", 100)
    row = run_pair(tmp_path, SPUR | {"bore": 36, "face_width": 20}, export={"solids": ["stl"]}).row
    assert (row["status"], row["remedy"]) == ("fail", None)


@pytest.mark.slow
def test_a_reducer_that_fails_too_badly_to_be_loaded_costs_a_bounded_count_of_work():
    load = {"torque": 200, "face_width": 10, "discs": 2, "pin_tolerance": 0.01, "material": "case_hardened"}
    with metered() as meter:
        assert calculate(**trochoid(1, 60, 50, 3, 0.9, clearance=0.01, **load))["status"] == "fail"
    assert meter.total < 4e6


@pytest.mark.parametrize("pair", [SPUR | {"teeth": [14, 14]}, SPUR | {"mate": "rack", "teeth": [14, 30]}])
def test_a_mild_undercut_is_mended_by_a_shift_and_not_by_weaker_teeth(pair):
    assert list(yaml.safe_load(calculate(**pair)["remedy"])) == ["shift"]


LOADED = SPUR | {"material": "16MnCr5", "speed": 1450, "face_width": 20, "backlash": 0.08}


def test_beside_an_existing_gear_the_new_pinion_may_be_hardened():
    pair = LOADED | {"teeth": [24, 54], "material": ["C45", "16MnCr5"], "torque": 15, "existing": 2}
    assert (status(**remedied(pair)), remedied(pair)["material"][1]) == ("pass", "16MnCr5")


def test_an_overloaded_pair_is_mended_in_place_where_two_keys_can_do_it():
    pair = LOADED | {"teeth": [20, 60], "torque": 75, "center_distance": 80}
    assert (figures(**remedied(pair))["center_distance"], status(**remedied(pair))) == (80, "pass")


def test_a_given_centre_distance_grows_with_the_module_where_nothing_else_carries_the_load():
    pair = LOADED | {"teeth": [18, 54], "torque": 200, "center_distance": 72}
    assert (status(**remedied(pair)), "changes the centre distance from 72" in calculate(**pair)["notes"]) == (
        "pass",
        True,
    )


def test_a_remedy_hides_no_extreme_shift():
    row = figures(**remedied(SPUR | {"helix_angle": 30, "center_distance": 60, "face_width": 20}))
    assert (row["status"], min(row["shift_1"], row["shift_2"]) >= -1) == ("pass", True)


def test_a_remedy_that_only_warns_says_so_and_a_corrected_slip_gives_up_nothing():
    warns = calculate(**SPUR | {"bore": 36, "limits": {"contact_ratio": {"warn": 19}}})
    assert "leaves a warning of contact_ratio" in warns["problems"]
    inches = calculate(type="involute", diametral_pitch=12, teeth=[24, 48], center_distance=3)
    assert inches["problems"].endswith("looks like inches; use {center_distance: 3 in}")


def test_an_ordinary_overload_gets_one_clause_for_its_cause_and_one_for_its_fix():
    problems = calculate(**LOADED | {"torque": 60, "shift": "auto"})["problems"].split(" | ")
    assert {problem.count(";") for problem in problems} == {1}
    assert len(problems[0]) < 200


def test_no_note_speaks_of_keys_that_were_not_given(tmp_path):
    rows = gearwright.run(spec_of(SPUR | {"type": "planetary", "teeth": [18, 27, 72]}), into=tmp_path / "run").rows
    assert not any("unused" in (row["notes"] or "") for row in rows)
