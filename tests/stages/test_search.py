"""Sweeps and searches, held to calculating every candidate on its own."""

import math

import pytest

import gearwright
from designs import DISC, RACK, RING, ROLLERS, SPUR
from gearwright import SpecError
from gearwright.model.sweeps import catalogue
from gearwright.spec.batch import read_mapping
from gearwright.stages.search import scan
from support import cli, contents, figures, run_pair, spec_of, table, write_spec


def one_by_one(pair):
    (keys,) = read_mapping(spec_of(pair)).pairs
    rows = [figures(**candidate) for candidate in catalogue(keys)]
    return [row for row in rows if row["status"] in ("pass", "warn")], len(rows)


def searched(tmp_path, pair, **options):
    result = gearwright.run(spec_of(pair, **options), into=tmp_path / "run", cache=False)
    return result, table(result.folder / "pairs/p0/candidates.csv")


def test_a_catalogue_has_readable_names_and_both_ends_of_a_range(tmp_path):
    sweep = {"teeth_2": [30, 45], "shift_1": {"from": -0.1, "to": 0.2, "step": 0.1}}
    rows = gearwright.run(spec_of(SPUR | {"sweep": sweep}), into=tmp_path / "run").rows
    assert [row["pair"] for row in rows] == [
        f"p0-teeth_2={z}-shift_1={x}" for z in (30, 45) for x in ("-0.1", "0", "0.1", "0.2")
    ]
    assert [(row["teeth_1"], row["teeth_2"], row["shift_1"]) for row in rows[-2:]] == [(20, 45, 0.1), (20, 45, 0.2)]


def test_a_name_that_a_sweep_would_also_make_is_refused():
    sweep = {"sweep": {"module": [1, 2]}}
    for extra in ({}, {"select": {"maximize": "module"}}):
        with pytest.raises(SpecError, match="taken"):
            read_mapping(spec_of(SPUR | sweep | extra, SPUR | {"name": "p0-module=1"}))


TEETH = {"from": 8, "to": 20, "step": 3}
SHIFTS = {"from": -0.5, "to": 1, "step": 0.5}
SEARCHES = [
    (SPUR | {"sweep": {"teeth_1": TEETH, "shift_1": SHIFTS, "shift_2": SHIFTS}}, "contact_ratio"),
    (
        SPUR | {"sweep": {"shift": ["balanced", "auto", "equal"], "teeth_1": TEETH, "shift_sum": [-0.4, 0.6, 1.8]}},
        "tip_thickness_1",
    ),
    (
        SPUR
        | {
            "center_distance": 62,
            "sweep": {"teeth": [[18, 42], [20, 41], [12, 47], [9, 9]], "helix_angle": [0, 15], "backlash": [0, 0.1]},
        },
        "span_1",
    ),
    (
        RING
        | {"sweep": {"tip_shortening": [True, False], "teeth_1": [14, 30, 58, 63], "shift_2": [-0.6, 0]}, "bore": 26},
        "over_pins_2",
    ),
    (
        RACK
        | {"torque": 20, "face_width": 10, "sweep": {"teeth_1": TEETH, "module": [1, 2], "shift": ["auto", [0, 0]]}},
        "max_contact_stress",
    ),
    (
        DISC
        | {
            "face_width": 10,
            "require": {"flow_ripple": {"max": 0.03}},
            "sweep": {"teeth": [5, 6, 9], "eccentricity": [1, 3, 5, "max"], "carrier": ["none", "pockets"]},
        },
        "displacement",
    ),
    (
        ROLLERS
        | {
            "torque": 50,
            "standard_rollers": True,
            "sweep": {
                "mate": ["pins", "envelope"],
                "teeth_1": [5, 12],
                "pin_diameter": {"from": 7.7, "to": 38, "step": 10},
            },
        },
        "max_contact_force",
    ),
]


@pytest.mark.parametrize(("pair", "goal"), SEARCHES)
def test_a_search_finds_what_a_loop_finds(tmp_path, monkeypatch, pair, goal):
    monkeypatch.setattr(scan, "_CHUNK", 24)
    passing, total = one_by_one(pair)
    passing = sorted((row for row in passing if row[goal] is not None), key=lambda row: -round(row[goal], 9))
    assert 2 <= len(passing) < total
    result, listed = searched(tmp_path, pair | {"select": {"maximize": goal, "keep": 2}})
    assert [row["pair"] for row in listed] == [row["pair"] for row in passing]
    for written, row in zip(listed, passing, strict=True):
        for column, value in row.items():
            if isinstance(value, float):
                assert float(written[column]) == pytest.approx(value, abs=1e-6), column
        assert written["status"] == row["status"]
    assert [row["pair"] for row in result.rows] == [row["pair"] for row in passing[:2]]
    assert all((result.folder / "pairs" / row["pair"] / "wheel_1.dxf").exists() for row in result.rows)


@pytest.mark.parametrize("minimize", [["center_distance"], ["center_distance", "min_teeth_1"]])
def test_several_goals_give_the_pareto_front(tmp_path, monkeypatch, minimize):
    monkeypatch.setattr(scan, "_CHUNK", 7)
    pair = SPUR | {
        "sweep": {
            "teeth_1": {"from": 14, "to": 26, "step": 3},
            "shift_1": {"from": 0, "to": 0.6, "step": 0.2},
            "shift_2": [-0.3, 0.3],
        }
    }
    scores = {
        row["pair"]: [round(value, 9) for value in (-row["contact_ratio"], *map(row.get, minimize))]
        for row in one_by_one(pair)[0]
    }
    front = {
        name
        for name, own in scores.items()
        if not any(other != own and all(map(float.__le__, other, own)) for other in scores.values())
    }
    result, listed = searched(
        tmp_path,
        pair | {"select": {"maximize": "contact_ratio", "minimize": minimize, "keep": 3}},
        plots=len(minimize) == 1,
    )
    assert {row["pair"] for row in listed if row["pareto"] == "true"} == front
    exported = [row["pair"] for row in result.rows]
    assert set(exported) < front
    assert exported == [row["pair"] for row in listed if row["exported"] == "true"]
    assert (exported[0], exported[-1]) == (min(front, key=scores.get), max(front, key=scores.get))
    assert len(minimize) > 1 or "Pareto front" in (result.folder / "pairs/p0/trade_off.svg").read_text(encoding="utf-8")


def test_ties_go_by_the_sweeps_order_whatever_the_chunks(tmp_path, monkeypatch):
    pair = SPUR | {
        "sweep": {"face_width": {"from": 1, "to": 600, "step": 1}, "module": [3, 1]},
        "select": {"maximize": "ratio", "keep": 1},
    }
    result, listed = searched(tmp_path, pair)
    assert len(listed) == 1000
    assert result.rows[0]["pair"] == "p0-face_width=1-module=3"
    before = contents(result.folder)
    monkeypatch.setattr(scan, "_CHUNK", 50)
    assert contents(searched(tmp_path, pair)[0].folder) == before


def test_when_nothing_passes_each_check_is_counted(tmp_path):
    sweep = {"teeth_2": [30, 40, 50], "addendum": [0.4, 1], "pressure_angle": [20, 45]}
    result, listed = searched(
        tmp_path, SPUR | {"sweep": sweep, "require": {"ratio": {"min": 3}}, "select": {"maximize": "ratio"}}
    )
    assert (result.status, listed) == ("fail", [])
    assert (
        "0 of 12 candidates pass: no such geometry removed 6, required ratio removed 6, contact_ratio removed 3"
        in result.rows[0]["problems"]
    )


def test_what_is_cheap_removes_candidates_before_their_shifts_are_chosen(tmp_path):
    pair = {"type": "involute", "center_distance": 60, "module": 2, "require": {"ratio": {"min": 1.9, "max": 2.1}}}
    pair |= {"sweep": {"teeth_1": {"from": 17, "to": 22}, "teeth_2": {"from": 33, "to": 46}}}
    passing, _ = one_by_one(pair)
    result, listed = searched(tmp_path, pair | {"select": {"maximize": "contact_ratio"}})
    assert {row["pair"] for row in listed} == {row["pair"] for row in passing}
    # Base circles that overlap mesh nowhere.
    teeth = [(z1, z2) for z1 in range(17, 23) for z2 in range(33, 47) if (z1 + z2) * math.cos(math.radians(20)) < 60]
    off = sum(not 1.9 <= z2 / z1 <= 2.1 for z1, z2 in teeth)
    assert f"required ratio removed {off}," in table(result.folder / "checks.csv")[0]["message"]


@pytest.mark.slow
def test_shards_give_the_bytes_of_one_pass_and_show_their_progress(tmp_path, monkeypatch):
    sweep = {"teeth_1": {"from": 12, "to": 40}, "teeth_2": {"from": 30, "to": 99}, "tip_shortening": [True, False]}
    pairs = SPUR | {"sweep": sweep, "select": {"maximize": "contact_ratio", "minimize": "center_distance"}}
    # None of these passes without a fallback.
    lathe = SPUR | {
        "pressure_angle": 14.5,
        "dedendum": 1.157,
        "sweep": {"teeth_1": [48], "teeth_2": {"from": 127, "to": 800}},
    }
    spec = write_spec(tmp_path / "s.yaml", pairs, lathe | {"select": {"maximize": "ratio", "keep": 1}}, plots=True)
    whole = cli("run", spec, "--into", tmp_path / "whole", "--no-cache")
    assert "p1: with a smaller root_radius" in whole.out
    monkeypatch.setattr(scan, "_CHUNK", 10)
    sharded = cli("run", spec, "--into", tmp_path / "sharded", "--no-cache", "--jobs", "1")
    assert contents(tmp_path / "sharded") == contents(tmp_path / "whole")
    assert ("searched" in whole.out, sharded.out.count("p0: searched"), sharded.out.count("p1: searched")) == (
        False,
        10,
        20,
    )


def backlashes(tmp_path, count, least, **select):
    """The formulas see nothing wrong with any of these."""
    pair = SPUR | {"sweep": {"backlash": {"from": 0.01, "to": count / 100, "step": 0.01}}}
    pair |= {"require": {"measured_backlash": {"min": least}}, "select": {"minimize": "backlash", "keep": 1} | select}
    result, listed = searched(tmp_path, pair)
    rows = [(row["pair"].partition("=")[2], row["status"]) for row in result.rows]
    return rows, table(result.folder / "checks.csv")[0]["message"], listed


def test_a_winner_that_fails_what_is_measured_gives_way_and_is_named(tmp_path):
    rows, summary, listed = backlashes(tmp_path, 6, 0.025, keep=3)
    assert rows == [("0.03", "pass"), ("0.04", "pass"), ("0.05", "pass")]
    assert summary.endswith("gave way: p0-backlash=0.01, p0-backlash=0.02")
    assert [row["status"] + row["exported"][0] for row in listed] == ["failf"] * 2 + ["passt"] * 3 + ["passf"]


def test_the_other_winners_of_a_front_stay(tmp_path):
    rows, _, _ = backlashes(tmp_path, 9, 0.025, minimize=["backlash", "tooth_thickness_1"], keep=3)
    assert rows == [("0.03", "pass"), ("0.05", "pass"), ("0.09", "pass")]


@pytest.mark.parametrize(("least", "winner"), [(0.205, ("0.21", "pass")), (0.215, ("0.01", "fail"))])
def test_at_most_twenty_give_way(tmp_path, least, winner):
    rows, summary, _ = backlashes(tmp_path, 30, least)
    assert (rows, summary.count("p0-")) == ([winner], 20)


@pytest.mark.parametrize(
    "select", [{"select": {"maximize": "rated_torque", "keep": 2}}, {}], ids=["search", "catalogue"]
)
def test_materials_that_differ_only_in_which_key_is_given_get_a_folder_each(tmp_path, select):
    materials = [{"name": "case_hardened", key: 1400} for key in ("pitting_strength", "bending_strength")]
    pair = SPUR | {"torque": 5, "speed": 1000, "face_width": 20, "backlash": 0.1}
    pair |= {"sweep": {"material": materials}} | select
    result = gearwright.run(spec_of(pair), into=tmp_path / "run")
    assert sorted(row["pair"] for row in result.rows if row["status"] == "pass") == [
        "p0-material=name_case_hardened_bending_strength_1400",
        "p0-material=name_case_hardened_pitting_strength_1400",
    ]


@pytest.mark.parametrize(
    ("pair", "swept", "goal", "winner"),
    [
        (SPUR | {"herringbone": True, "face_width": 40}, {"helix_angle": [0, 20, 30]}, "center_distance", 20),
        (SPUR | {"keyway": "din6885"}, {"bore": {"from": 0, "to": 12, "step": 12}}, "ratio", 12),
        (SPUR | {"power": 1}, {"speed": [100, 0]}, "ratio", 100),
        (DISC | {"mate": "envelope"}, {"pin_tolerance": [0, 0.01]}, "ratio", 0),
        (DISC | {"face_width": [10, 20]}, {"discs": [2, 3]}, "ratio", 2),
    ],
)
def test_every_winner_is_valid_when_written_out(tmp_path, pair, swept, goal, winner):
    ((key, values),) = swept.items()
    result, listed = searched(tmp_path, pair | {"sweep": swept, "select": {"minimize": goal, "keep": 1}})
    assert [row["pair"] for row in result.rows] == [f"p0-{key}={winner}"]
    assert len(listed) == (len(values) - 1 if isinstance(values, list) else 1)
    assert gearwright.calculate(**pair | {key: winner})["status"] in ("pass", "warn")


def test_a_lone_wheel_may_be_searched_by_teeth_1(tmp_path):
    pair = SPUR | {
        "mate": "none",
        "teeth": 20,
        "sweep": {"teeth_1": [20, 21]},
        "select": {"maximize": "teeth_1", "keep": 1},
    }
    assert [row["teeth_1"] for row in searched(tmp_path, pair)[0].rows] == [21]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"require": {"ratio": 3}}, "the nearest miss is {teeth_1: 15}, where ratio is 2.66667"),
        ({"require": {"ratio": 3}, "shift": "auto"}, "the nearest miss is {teeth_1: 15}, where ratio is 2.66667"),
        (
            {"material": "16MnCr5", "face_width": 20, "speed": 1000, "torque": 300, "require": {"status": "pass"}},
            "the nearest miss is {teeth_1: 25}, where the pinion's safety against pitting is",
        ),
    ],
)
def test_a_search_that_finds_nothing_names_its_nearest_miss(tmp_path, keys, words):
    search = SPUR | keys | {"sweep": {"teeth_1": {"from": 15, "to": 25}}, "select": {"minimize": "center_distance"}}
    assert words in run_pair(tmp_path, search).row["problems"]
