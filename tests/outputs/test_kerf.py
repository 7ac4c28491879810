"""Cutting paths, against Shapely's buffers and distances."""

import random
import re

import pytest
import shapely
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from designs import DISC, EVERY_KIND, RANDOM, SPUR
from gearwright.geometry.distance import crosses_itself
from gearwright.geometry.offset import cut_with
from oracles import circles, distance_to, polygon, polyline, trace
from support import contents, made, run_pair, status, tripped


def dense(loop):
    return loop.flattened(2e-5).points


@pytest.mark.parametrize("kind", ["spur", "ring", "rack", "pump", "wheel"])
def test_the_path_is_half_the_kerf_into_the_waste_and_leads_back_to_the_part(tmp_path, kind):
    plain, done = (
        run_pair(tmp_path / name, EVERY_KIND[kind], export=export) for name, export in (("a", {}), ("b", {"kerf": 0.3}))
    )
    assert contents(plain.folder).items() <= contents(done.folder).items()
    assert "kerf" not in done.row["notes"]
    for wheel in ("wheel_1", "wheel_2"):
        own, rows = (polyline(done.folder / f"{wheel}{suffix}.dxf") for suffix in ("", "_path"))
        part, path = trace(own, spacing=0.01), trace(rows, spacing=0.005)
        assert len(rows) < 1.5 * len(own)
        assert distance_to(part)(path[::7]) == pytest.approx(0.15, abs=0.0003)
        assert distance_to(path)(part[::7]) == pytest.approx(0.15, abs=0.0003)
        hollow = wheel == "wheel_2" and kind not in ("spur", "rack")
        assert (polygon(path).area < polygon(part).area) == hollow
        assert (done.folder / f"{wheel}_path.svg").exists()


# Pairs whose paths once strayed, each with its kerf as a fraction of the pitch.
HARD = {
    "long arcs that meet in a hollow corner": (
        {
            "type": "hypocycloid",
            "mate": "pins",
            "teeth": 5,
            "pin_circle_diameter": 240,
            "pin_diameter": 76.97619963566088,
            "eccentricity": 19.20537057343511,
            "clearance": 0.02,
            "radial_clearance": -0.015,
            "carrier": "integral",
        },
        0.02,
    ),
    "a speck of a pocket behind a neck": (
        {
            "type": "involute",
            "mate": "external",
            "module": 0.3,
            "teeth": [20, 62],
            "shift": [0.364, 0.421],
            "pressure_angle": 25,
            "helix_angle": 0,
            "tip_shortening": True,
            "backlash": 0.015,
            "face_width": 3.0,
            "addendum": 1.1,
            "root_radius": "auto",
        },
        0.1,
    ),
    "a fillet that is just tighter than the beam": (
        {
            "type": "involute",
            "mate": "external",
            "module": 0.3,
            "teeth": [20, 71],
            "shift": [-0.351, 0.686],
            "pressure_angle": 30,
            "helix_angle": 0,
            "tip_shortening": True,
            "backlash": 0.015,
            "face_width": 3.0,
            "addendum": 0.8,
            "root_radius": 0.1,
        },
        0.1,
    ),
    "a stretch that is shorter than the samples are apart": (
        {
            "type": "hypocycloid",
            "mate": "pins",
            "teeth": 14,
            "pin_circle_diameter": 80,
            "pin_diameter": 10.655529215556871,
            "eccentricity": 2.619977032397832,
            "carrier": "integral",
        },
        0.6,
    ),
    "a turn round a corner that shrinks to a point": (
        {
            "type": "involute",
            "mate": "external",
            "module": 2.5,
            "teeth": [17, 117],
            "shift": [-0.097, -0.099],
            "pressure_angle": 20,
            "helix_angle": 0,
            "tip_shortening": False,
            "backlash": 0.125,
            "face_width": 25.0,
        },
        0.3,
    ),
}


def assert_true_paths(pair, fraction, unless_refused=lambda path: path):
    parts, gearing = made(pair)
    for part in (part for part in parts if part.outline):
        kerf = fraction * gearing.pitch
        cut, outline = cut_with(part, kerf, 0.001), dense(part.outline)
        assert unless_refused(cut.path)
        path = dense(cut.path.outline)
        assert not crosses_itself(cut.path.outline, part.repeats, 0.001)
        assert distance_to(outline)(path[:: len(path) // 1500 + 1]) == pytest.approx(kerf / 2, abs=0.001)
        stroke = kerf / 2 * (-1 if part.ring else 1)
        expected = polygon(part.outline.flattened(kerf / 2000).points).buffer(stroke, 32)
        expected = max(shapely.get_parts(expected), key=lambda each: each.area)
        assert polygon(path).area == pytest.approx(
            shapely.Polygon(expected.exterior).area, abs=0.003 * kerf * expected.length
        )
        assert not crosses_itself(cut.left.outline, part.repeats, 0.001)


@settings(max_examples=40)
@given(st.sampled_from(sorted(RANDOM)), st.integers(0, 10**6), st.sampled_from([0.02, 0.1, 0.3, 0.6]))
def test_any_path_keeps_its_distance_and_leaves_what_a_round_cutter_leaves(kind, seed, fraction):
    pair = RANDOM[kind](random.Random(seed))
    assume(status(**pair) in ("pass", "warn"))
    assert_true_paths(pair, fraction, assume)


@pytest.mark.parametrize("case", HARD)
def test_a_hard_path_is_found_and_true(case):
    assert_true_paths(*HARD[case])


def test_holes_shrink_and_the_rim_and_pins_grow(tmp_path):
    done = run_pair(
        tmp_path,
        DISC | {"bore": 20, "keyway": "din6885", "carrier": "pockets", "rim_diameter": 100},
        export={"kerf": 0.2},
    )
    assert circles(done.folder / "wheel_2_path.dxf", "RIM") == [(0, 50.1)]
    assert {radius for _, radius in circles(done.folder / "wheel_2_path.dxf", "PINS")} == {4.1}
    bore = polygon(trace(polyline(done.folder / "wheel_1_path.dxf", "HOLES"), 500))
    assert bore.bounds == pytest.approx((-9.9, -9.9, 12.7, 9.9), abs=3e-4)
    assert f"leaves up to {0.1 * (2**0.5 - 1):.3f} mm of steel in wheel 1's bore's corners" in done.row["notes"]


def test_material_that_stays_in_the_roots_is_noted_and_fails_only_where_it_jams(tmp_path):
    fine = SPUR | {"module": 0.5, "teeth": [24, 40], "root_radius": 0.1}
    harmless = run_pair(tmp_path / "a", fine, export={"kerf": 0.3})
    assert (harmless.row["status"], "of steel in wheel 2's roots" in harmless.row["notes"]) == ("pass", True)
    part, path = (trace(polyline(harmless.folder / f"wheel_2{suffix}.dxf"), 40) for suffix in ("", "_path"))
    assert f"up to {distance_to(path)(part).max() - 0.15:.3f} mm of steel in wheel 2" in harmless.row["notes"]
    jammed = run_pair(tmp_path / "b", fine, export={"kerf": 0.6})
    assert tripped(jammed) == {("kerf", "", "fail")}
    assert not jammed.folder.exists()
    advised = float(re.search(r"export.kerf of (\S+) mm", jammed.row["problems"])[1])
    assert run_pair(tmp_path / "c", fine, export={"kerf": advised}).row["status"] == "pass"


def test_a_hole_that_is_narrower_than_the_cut_fails(tmp_path):
    assert tripped(run_pair(tmp_path, SPUR | {"bore": [0.2, 5]}, export={"kerf": 0.3})) == {("kerf", "1", "fail")}


def test_without_arcs_the_path_has_none(tmp_path):
    done = run_pair(tmp_path, SPUR, export={"kerf": 0.2, "arcs": False})
    rows = polyline(done.folder / "wheel_1_path.dxf")
    assert not rows[:, 2].any()
    assert distance_to(trace(polyline(done.folder / "wheel_1.dxf"), 1))(trace(rows, 2)) == pytest.approx(0.1, abs=0.001)
