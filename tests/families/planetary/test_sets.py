"""Planetary sets: their exported assembly, their rows, and a published stage."""

import json
import random
import re
from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
import yaml

import gearwright
from designs import SPUR, random_planetary
from gearwright import SpecError, calculate
from gearwright.gears.planetary.layout import Layout
from gearwright.geometry.fitting import Accuracy
from gearwright.geometry.motion import Pose
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_file, read_mapping, read_pair
from gearwright.stages.verify.simulation import simulate
from gearwright.standards.iso6336 import loads
from oracles import polygon, polyline, trace
from support import cli, contents, figures, spec_of, status, table

SET = {"type": "planetary", "module": 2, "teeth": [21, 25, 72], "backlash": 0.1}
RATED = SET | {"material": "16MnCr5", "torque": 30, "speed": 1000, "face_width": 20}


def run_set(tmp_path, keys, **options):
    """The three rows, and the folder of the parts."""
    result = gearwright.run(spec_of(keys, **options), into=tmp_path / "run", cache=False)
    return *result.rows, result.folder / "pairs/p0"


def on_layer(folder, layer):
    found = ezdxf.readfile(folder / "assembly.dxf").modelspace().query(f'LWPOLYLINE[layer=="{layer}"]')
    return [polygon(trace(np.array(each.get_points("xyb")), 8)) for each in found]


@pytest.mark.parametrize("seed", range(14))
def test_the_parts_of_the_assembly_touch_and_do_not_overlap(tmp_path, seed):
    keys = random_planetary(random.Random(seed))
    row, _, _, folder = run_set(tmp_path, keys)
    assert row["status"] == "pass", row["problems"]
    (sun,), planets, (hollow,) = (on_layer(folder, layer) for layer in ("SUN", "PLANETS", "RING"))
    assert len(planets) == keys["planets"]
    for planet in planets:
        assert abs(complex(*planet.centroid.coords[0])) == pytest.approx(row["center_distance"])
        core = planet.buffer(-0.002)
        assert (core.intersects(sun), core.within(hollow)) == (False, True)
        assert max(planet.distance(sun), planet.distance(hollow.exterior)) < 0.002
    gap = min(
        shapely.distance(one.convex_hull, other.convex_hull)
        for one, other in zip(planets, [*planets[1:], planets[0]], strict=True)
    )
    assert gap == pytest.approx(row["planet_gap"], abs=0.15 * keys["module"])


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"center_distance": 47.3},
        {"shift": [0.3, 0.2, "auto"]},
        {"shift": [0.3, "auto", -0.1]},
        {"shift": ["auto", 0.25, 0]},
        {"shift": ["auto", "auto", 0.1], "center_distance": 47},
        {"shift": "equal", "teeth": [21, 24, "auto"], "helix_angle": 20},
        {"existing": 1},
        {"existing": 2},
        {"existing": 3, "teeth": [27, 33, 93]},
    ],
)
def test_one_planet_gives_each_mesh_the_backlash_that_was_asked_for(tmp_path, keys):
    row, outer, inner, folder = run_set(tmp_path, SET | keys)
    assert [each["pair"] for each in (outer, inner)] == ["p0-sun-planet", "p0-planet-ring"]
    assert row["status"] == "pass"
    for stem in ("shift", "tooth_thickness", "tip_diameter", "root_diameter"):
        assert outer[f"{stem}_2"] == pytest.approx(inner[f"{stem}_1"], abs=1e-9)
    for mesh in (outer, inner):
        assert mesh["center_distance"] == pytest.approx(row["center_distance"])
        assert (mesh["backlash"], mesh["measured_backlash"]) == pytest.approx((0.1, 0.1), abs=0.002)
        assert min(mesh["root_clearance_1"], mesh["root_clearance_2"]) > 0.2 * 2
    assert inner["helix_angle"] == -outer["helix_angle"]
    assert 2 * abs(trace(polyline(folder / "ring.dxf"))).max() == pytest.approx(row["ring_diameter"], abs=0.002)
    for number, shift in enumerate(keys["shift"] if isinstance(keys.get("shift"), list) else (), 1):
        assert shift == "auto" or row[f"shift_{number}"] == pytest.approx(shift)
    if number := keys.get("existing"):
        assert (outer, outer, inner)[number - 1][f"tooth_thickness_{min(number, 2)}"] == pytest.approx(np.pi)


@pytest.mark.parametrize("held", ["ring", "carrier", "sun"])
def test_the_set_stays_in_mesh_as_the_report_turns_it(held):
    assembly = analyse(read_pair(SET | {"held": held})).assembly(Accuracy(0.01))
    later = [
        at._replace(pose=Pose(at.pose.turn * np.exp(3.3j * at.spin), at.pose.offset * np.exp(3.3j * at.orbit)))
        for at in assembly.placements
    ]
    assert not simulate(replace(assembly, placements=later), 0.01).collides


def test_auto_widens_the_centres_where_no_shift_of_the_planet_passes():
    keys = SET | {"teeth": [14, 16, 46]}
    assert status(**keys, center_distance=30) == "warn"
    row = figures(**keys)
    assert (row["status"], row["center_distance"] > 30) == ("pass", True)


def test_a_planet_in_the_wrong_phase_fails_the_simulation(tmp_path, monkeypatch):
    placements = Layout.placements

    def one_turned(layout, distance):
        placed = placements(layout, distance)
        turn, axis = placed[3].pose
        placed[3] = placed[3]._replace(pose=placed[3].pose._replace(turn=turn * np.exp(0.01j), offset=axis))
        return placed

    monkeypatch.setattr(Layout, "placements", one_turned)
    *rows, folder = run_set(tmp_path, SET)
    assert [row["status"] for row in rows] == ["fail"] * 3
    assert not folder.exists()


def test_waiving_the_assembly_does_not_get_planets_past_the_simulation(tmp_path):
    row, outer, inner, _ = run_set(tmp_path, SET | {"planets": 4, "waive": "assembly"})
    assert [each["status"] for each in (row, outer, inner)] == ["fail", "pass", "fail"]


@pytest.mark.parametrize(
    ("keys", "verdict", "words"),
    [
        ({"planets": 4}, "fail", "cannot go in"),
        ({"teeth": [17, 16, 49], "planets": 4}, "fail", "cannot go in"),
        ({"teeth": [18, 42, 102], "planets": 4}, "fail", "planets collide"),
        ({"teeth": [19, 37, 93], "planets": 4, "shift": [-0.1, 0.1, "auto"]}, "warn", "planets crowd"),
        ({"shift": [0, 0, 0]}, "warn", r"backlash of 0.7503 mm, and not 0.1 mm; use \{shift: \[0, 0, auto"),
        ({"shift": [0.8, 0.5, 0]}, "fail", "planet-ring: backlash"),
        ({"bore": [10, 44, None]}, "warn", "planet's wall"),
        ({"teeth": [21, 25, 99]}, "error", "no shifts"),
    ],
)
def test_each_check_trips_and_its_remedy_works(keys, verdict, words):
    row = calculate(**SET | keys)
    assert (row["status"], bool(re.search(words, row["problems"]))) == (verdict, True), row["problems"]
    remedy = yaml.safe_load(row["remedy"])
    mended = figures(**SET | keys | remedy)
    assert mended["status"] == "pass"
    if "cannot go in" in words:
        assert mended["ratio"] == pytest.approx(row["ratio"])


@pytest.mark.parametrize(
    ("sun", "ring", "words"), [(16, 48, "in phase"), (15, 45, "in sequence"), (18, 54, "counter-phase (0, 0.5, 0, 0.5")]
)
def test_the_phasing_of_four_planets_is_that_of_drivetrainhubs_notebooks(sun, ring, words):
    assert words in figures(**SET | {"teeth": [sun, sun, ring], "planets": 4})["notes"]


@pytest.mark.parametrize(("held", "ratio"), [("ring", 93 / 21), ("carrier", 72 / 21), ("sun", 93 / 72)])
def test_speeds_and_torques_follow_from_the_member_that_is_held(tmp_path, held, ratio):
    row, outer, inner, folder = run_set(tmp_path, RATED | {"held": held})
    assert row["ratio"] == pytest.approx(ratio)
    driver = outer["reference_diameter_1"] if held != "sun" else inner["reference_diameter_2"]
    assert (outer["tangential_force"], inner["tangential_force"]) == pytest.approx([2000 * 30 / 3 / driver] * 2)
    report = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    sun, planet, *_, ring = json.loads(re.search("data-mesh='(.*?)'", report)[1])["placed"]
    spins = {"sun": sun["spin"], "ring": ring["spin"], "carrier": planet.get("orbit", 0)}
    driving, following = {"ring": ("sun", "carrier"), "carrier": ("sun", "ring"), "sun": ("ring", "carrier")}[held]
    assert (spins[held], abs(spins[driving] / spins[following])) == pytest.approx((0, ratio))
    # The teeth carry the sun's torque at its speed against the carrier.
    rolling = abs((spins["sun"] - spins["carrier"]) / spins[driving]) * (21 / 72 if held == "sun" else 1)
    assert 1 - row["efficiency"] == pytest.approx(rolling * (1 - outer["efficiency"] * inner["efficiency"]))
    assert (
        status(
            **RATED
            | {
                "held": held,
                "torque": row["rated_torque"],
                "shift": [row[f"shift_{k}"] for k in (1, 2, 3)],
                "center_distance": row["center_distance"],
            }
        )
        == "pass"
    )
    assert folder.joinpath("planet.dxf").exists()


def test_the_wind_turbines_planetary_stage(tmp_path, monkeypatch):
    """KISSsoft's report of the NREL 5 MW gearbox, from the public repository gfsReboucas/Drivetrain."""
    solid = loads.single_stiffness
    monkeypatch.setattr(loads, "single_stiffness", lambda *sizes: 0.862 * solid(*sizes))  # its C_R
    hard = {"name": "case_hardened", "bending_strength": 430}
    soft = {"name": "tempered_alloy_steel", "hardness": 240, "pitting_strength": 700, "bending_strength": 290}
    keys = {
        "type": "planetary", "module": 21, "teeth": [18, 36, 93], "center_distance": 584, "face_width": 550,
        "shift": [0.389, "auto", "auto"], "tip_diameter": [None, None, 1906.081], "bore": [None, 576.96, None],
        "torque": 3 * 285900.438 * 0.189, "speed": 246.8 * 111 / 93, "life": 175200, "accuracy_grade": 6,
        "material": [hard, hard, soft], "roughness": [4.8, 4.8, 8], "rating_standard": "iso6336_2006",
        "factors": {"dynamic": [1.06, None], "face_load": [2.06, 1.15]},
    }  # fmt: skip
    row, outer, inner, _ = run_set(tmp_path, keys)
    assert (row["shift_2"], row["shift_3"]) == pytest.approx((0.5039, 0.1171), abs=1e-4)
    assert (row["tip_diameter_1"], row["tip_diameter_2"]) == pytest.approx((432.838, 815.663), abs=0.003)
    printed = [
        (outer, {"flank_stress_1": 1071.17, "flank_stress_2": 994.13, "flank_limit_1": 1295.42}),
        (outer, {"flank_limit_2": 1368.61}),
        (outer, {"root_stress_1": 209.38, "root_stress_2": 210.14, "root_limit_1": 589.60, "root_limit_2": 429.38}),
        (inner, {"flank_stress_2": 404.76, "flank_limit_1": 1388.39, "flank_limit_2": 732.21}),
        (inner, {"nominal_root_stress_1": 61.98}),
    ]  # fmt: skip
    for mesh, expected in printed:
        assert {name: mesh[name] for name in expected} == pytest.approx(expected, rel=0.001)
    assert [row[f"flank_safety_{k}"] for k in (1, 2, 3)] == pytest.approx([1.21, 1.38, 1.81], abs=0.005)


def test_more_planets_share_less_evenly():
    keys = RATED | {
        "teeth": [42, 18, 78],
        "shift": [0, 0, 0],
        "factors": dict.fromkeys(("dynamic", "face_load", "transverse_load"), 1),
    }
    for planets, factor in ((3, 1.1), (4, 1.25), (5, 1.35), (6, 1.45), (8, 1.45)):
        typed = keys | {"planets": planets, "factors": keys["factors"] | {"load_sharing": 1}}
        assert figures(**typed)["root_safety_3"] / figures(**keys, planets=planets)["root_safety_3"] == pytest.approx(
            factor
        )


def test_a_search_finds_what_trying_each_set_does(tmp_path):
    sweep = {"teeth_1": [17, 18, 20], "teeth_2": [24, 25], "teeth_3": [67, 68, 70], "planets": [3, 4], "bore_2": [10]}
    keys = SET | {"bore": 12, "require": {"status": "pass"}}
    row, *_ = run_set(
        tmp_path, keys | {"sweep": sweep, "select": {"minimize": "ring_diameter", "keep": 1}} | {"bore": [12, 12, None]}
    )
    tried = [
        figures(**keys | {"teeth": [sun, planet, ring], "planets": planets, "bore": [12, 10, None]})
        for sun in sweep["teeth_1"] for planet in sweep["teeth_2"] for ring in sweep["teeth_3"] for planets in (3, 4)
    ]  # fmt: skip
    sizes = sorted(each["ring_diameter"] for each in tried if each["status"] == "pass")
    assert [float(each["ring_diameter"]) for each in table(tmp_path / "run/pairs/p0/candidates.csv")] == pytest.approx(
        sizes
    )
    assert row["ring_diameter"] == pytest.approx(sizes[0])


def test_a_table_holds_sets_beside_pairs(tmp_path):
    (tmp_path / "t.csv").write_text(
        "name,type,module,teeth_1,teeth_2,teeth_3,bore_1\na,planetary,2,21,24,,10\nb,involute,2,20,40,,10\nc,planetary,2,21,25,72,\n"
    )
    (tmp_path / "s.yaml").write_text("version: 1\npairs: t.csv\n")
    first, second, third = read_file(tmp_path / "s.yaml").pairs
    assert (first["teeth"], first["bore"], second["bore"], third["teeth"]) == (
        [21, 24, "auto"],
        [10, None, None],
        [10, None],
        [21, 25, 72],
    )


def test_its_rows_come_whole_from_the_cache_and_diff_names_the_part(tmp_path):
    for name in ("a", "b"):
        gearwright.run(spec_of(RATED, plots=True), into=tmp_path / name)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    gearwright.run(spec_of(RATED | {"rim_diameter": 180}), into=tmp_path / "b")
    assert "ring rim" in cli("diff", tmp_path / "a", tmp_path / "b").out


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"teeth": [21, 25]}, "[sun, planet, ring]"),
        ({"teeth": ["auto", 25, 72]}, "only the ring's teeth"),
        ({"bore": [10, 10, 10]}, "a ring, which has no bore"),
        ({"fixed": "ring"}, "as held"),
    ],
)
def test_a_mistake_is_told_the_real_way(keys, words):
    with pytest.raises(SpecError, match=re.escape(words)):
        read_pair(SET | keys)


def test_a_pair_may_not_take_the_name_of_a_sets_mesh():
    with pytest.raises(SpecError, match="is taken"):
        read_mapping(spec_of(SET, SPUR | {"name": "p0-sun-planet"}))
