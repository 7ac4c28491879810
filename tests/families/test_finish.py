"""The keys, checks and outlines of hubs, set screws, chamfers, polygon bores, fits, racks' backs and timing marks."""

import numpy as np
import pytest
import shapely
import yaml

import gearwright
from designs import DISC, GEROTOR, RACK, RING, ROLLERS, SPUR
from gearwright import SpecError, calculate, design
from gearwright.spec.batch import read_file, read_pair
from gearwright.standards.iso286 import hole_deviations
from oracles import circles, polygon, polyline, trace
from support import cli, run_pair, spec_of, status

WIDE = SPUR | {"face_width": 12}
HUB = {"diameter": 24, "length": 10}
HUBBED = WIDE | {"bore": 12, "hub": HUB}
SET = {"type": "planetary", "module": 2, "teeth": [21, 24, "auto"], "face_width": 10}


def checks(pair, name):
    return [check for check in design(**pair).checks if check["check"] == name and check["wheel"] == 1]


@pytest.mark.parametrize(("key", "area"), [("hex", 100 * np.sqrt(3) / 2), ("square", 100)])
def test_a_polygon_bore_has_its_size_across_flats_and_a_flat_on_x(tmp_path, key, area):
    hole = polygon(trace(polyline(run_pair(tmp_path, SPUR | {key: 10}).folder / "wheel_1.dxf", "HOLES")))
    assert (hole.area, hole.bounds[2], hole.bounds[0]) == pytest.approx((area, 5, -5))


def test_the_wall_of_a_square_bore_counts_from_its_corner():
    (wall,) = checks(SPUR | {"square": 20}, "wall")
    assert wall["value"] == pytest.approx(17.5 - np.hypot(10, 10))


def test_a_hub_and_a_chamfer_leave_the_outline_as_it_is(tmp_path):
    plain = (run_pair(tmp_path, WIDE | {"bore": 12}).folder / "wheel_1.dxf").read_bytes()
    finished = HUBBED | {"chamfer": 0.5, "set_screw": "M4", "bore_fit": "H7"}
    assert (run_pair(tmp_path, finished).folder / "wheel_1.dxf").read_bytes() == plain


def test_a_keyway_that_breaks_through_the_hub_fails():
    # DIN 6885 gives a bore of 12 mm a keyway 4 wide and 1.8 deep.
    keyed = HUBBED | {"keyway": "din6885"}
    assert min(wall["value"] for wall in checks(keyed, "wall")) == pytest.approx(12 - np.hypot(7.8, 2))
    assert status(**keyed | {"hub": HUB | {"diameter": 16}}) == "fail"


def test_a_key_is_as_long_as_the_face_and_the_hub_together():
    keyed = SPUR | {"face_width": 8, "bore": 20, "keyway": "din6885", "torque": 40}
    short, long = (checks(keyed | more, "key")[0]["value"] for more in ({}, {"hub": {"diameter": 32, "length": 12}}))
    assert short / long == pytest.approx(20 / 8)


def test_a_set_screw_with_too_little_thread_warns():
    thin = HUBBED | {"hub": HUB | {"diameter": 16.5}, "set_screw": "M6"}
    assert "set screw's thread is 2.250 mm" in calculate(**thin)["problems"]


@pytest.mark.parametrize(
    "pair",
    [
        SPUR | {"face_width": [10, 14], "hub": [{"diameter": 37, "length": 5}, None]},
        SET | {"teeth": [12, 30, "auto"], "hub": [None, {"diameter": 80, "length": 5}, None]},
    ],
)
def test_a_hub_that_meets_another_part_fails_and_its_remedy_works(pair):
    row = calculate(**pair)
    assert (row["status"], "hub runs into" in row["problems"]) == ("fail", True)
    assert calculate(**pair | yaml.safe_load(row["remedy"]))["status"] != "fail"


@pytest.mark.parametrize(
    ("change", "between"),
    [
        ({"face_width": 4, "chamfer": 1.9}, "the chamfers of the tips is 0.200 mm"),
        ({"chamfer": 1, "hub": HUB | {"diameter": 14.4}}, "chamfer and the hub's outside is 0.200 mm"),
        ({"set_screw": "M5", "hub": HUB | {"length": 5.2}}, "the hub's end is 0.100 mm"),
    ],
)
def test_a_finish_that_leaves_a_sliver_warns_and_its_remedy_works(change, between):
    row = calculate(**HUBBED | change)
    assert (row["status"], between in row["problems"]) == ("warn", True)
    assert status(**HUBBED | change | yaml.safe_load(row["remedy"])) == "pass"


def test_a_pumps_hub_must_leave_the_ports_free():
    assert "runs into the ports" in calculate(**GEROTOR | {"hub": {"diameter": 45, "length": 8}})["problems"]


def test_the_remedy_for_one_wheels_hexagon_leaves_the_others_alone():
    row = calculate(type="involute", module=1, teeth=[17, 60], face_width=8, hex=12.7)
    assert yaml.safe_load(row["remedy"]) == {"hex": [10, 12.7]}


@pytest.mark.parametrize("change", [{"hex": 0.5}, {"bore": 8, "hub": {"diameter": 20, "length": 0.5}}])
def test_bare_inches_are_noticed_in_the_finish_too(change):
    row = calculate(type="involute", diametral_pitch=20, teeth=[24, 48], face_width=12, **change)
    assert "looks like inches" in row["notes"]


def test_a_hub_above_the_roots_passes_beside_a_mate_of_the_same_width_with_a_note():
    row = calculate(**WIDE | {"hub": [{"diameter": 40, "length": 5}, None]})
    assert (row["status"], "hub" in row["notes"]) == ("pass", True)


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (WIDE | {"bore": 12, "set_screw": "M4"}, "no hub to hold a set screw"),
        (WIDE | {"hub": HUB, "set_screw": "M4"}, "no bore for its set screw"),
        (HUBBED | {"set_screw": "M12"}, "no room for M12"),
        (HUBBED | {"bore": 3, "set_screw": "M4"}, "no larger than the drill"),
        (HUBBED | {"bore": 24}, "no larger than its bore"),
        (SPUR | {"hub": HUB}, "needs face_width"),
        (WIDE | {"chamfer": 6}, "meet in the middle"),
        (WIDE | {"bore": 8, "hex": 8}, "both bore and hex"),
        (WIDE | {"hex": 8, "keyway": "din6885"}, "no bore for a keyway"),
        (WIDE | {"bore_fit": "H7"}, "no bore for a fit"),
        (WIDE | {"bore": "12 H7", "bore_fit": "H8"}, "remove one"),
        (WIDE | {"bore": "12 k7"}, "a shaft's fit"),
        (GEROTOR | {"chamfer": 0.5}, "chambers leak"),
        (WIDE | {"rack_height": 20}, "for mate: rack"),
        (RING | {"face_width": 10, "hub": [None, HUB]}, "a ring, which has no hub"),
        (ROLLERS | {"face_width": 10, "hub": HUB}, "loose rollers"),
        (WIDE | {"drawing": {"number": ["a", "b", "c"]}}, "one for each of 2 wheels"),
    ],
)
def test_what_cannot_be_made_is_refused_with_the_reason(pair, words):
    with pytest.raises(SpecError, match=words):
        calculate(**pair)


@pytest.mark.parametrize(
    ("pair", "words"),
    [(WIDE | {"chamfer": 5}, "reaches the roots"), (RACK | {"rack_height": 4}, "leaves nothing under teeth")],
)
def test_what_the_teeth_leave_no_room_for_is_an_error(pair, words):
    row = calculate(**pair)
    assert (row["status"], words in row["problems"]) == ("error", True)


def test_a_rack_is_as_high_as_it_is_asked_to_be_and_warns_of_a_thin_back(tmp_path):
    outline = trace(polyline(run_pair(tmp_path, RACK | {"rack_height": 20}).folder / "wheel_2.dxf"))
    assert np.ptp(outline.real) == pytest.approx(20)
    assert "roots and back is 1.500 mm" in calculate(**RACK | {"rack_height": 6})["problems"]


def test_a_fit_may_follow_its_size():
    assert read_pair(SPUR | {"bore": ["16 H7", 30]}) == read_pair(SPUR | {"bore": [16, 30], "bore_fit": ["H7", None]})


# ISO 286-2, in µm. A size at the end of a range belongs to that range.
@pytest.mark.parametrize(
    ("size", "fit", "limits"),
    [(30, "H7", (0, 21)), (30.1, "H7", (0, 25)), (10, "H8", (0, 22)), (25, "F7", (20, 41)), (25, "P7", (-35, -14))],
)
def test_the_limits_of_a_bore_are_those_of_iso_286(size, fit, limits):
    assert sorted(hole_deviations(fit, size)) == pytest.approx(np.array(limits) / 1000)


@pytest.mark.parametrize(
    ("pair", "names"),
    [
        (SPUR, ("wheel_1", "wheel_2")),
        (DISC | {"carrier": "integral", "rim_diameter": 100}, ("wheel_1", "wheel_2")),
        (SET, ("sun", "planet")),
    ],
)
def test_timing_marks_lie_in_the_material_and_meet_on_the_line_of_centres(tmp_path, pair, names):
    folder = gearwright.run(spec_of(pair | {"marks": True}), into=tmp_path / "run").folder / "pairs/p0"
    ((center, radius),) = circles(folder / f"{names[0]}.dxf", "MARKS")
    assert polygon(trace(polyline(folder / f"{names[0]}.dxf"))).contains(
        shapely.Point(center.real, center.imag).buffer(radius)
    )
    placed = np.array([center for center, _ in circles(folder / "assembly.dxf", "MARKS")])
    assert ((abs(placed.imag) < 1e-5) & (placed.real > 0)).sum() >= len(names)


@pytest.mark.parametrize(
    "change", [{"marks": True}, {"chamfer": 0.5}, {"hub": HUB | {"length": 11}}, {"set_screw": "M4"}]
)
def test_diff_sees_a_change_of_the_finish(tmp_path, change):
    for name, pair in (("old", HUBBED), ("new", HUBBED | change)):
        gearwright.run(spec_of(pair, export={"solids": "stl"}), into=tmp_path / name)
    done = cli("diff", tmp_path / "old", tmp_path / "new")
    assert (done.code, next(iter(change)) in done.out) == (1, True)


@pytest.mark.parametrize(("header", "cell"), [("Drawing", "A-17"), ("Hub", "see sketch"), ("Marks", "engraved")])
def test_a_tables_column_of_remarks_that_has_a_new_keys_name_is_still_passed_over(tmp_path, header, cell):
    (tmp_path / "parts.csv").write_text(f"name,type,module,teeth_1,teeth_2,{header}\np0,involute,2,20,40,{cell}\n")
    (tmp_path / "gears.yaml").write_text("version: 1\npairs: parts.csv\n")
    assert "is passed over" in read_file(tmp_path / "gears.yaml").warnings[0]
