"""Tip relief and crowning in the files, on the drawing, and in the rating."""

import ezdxf
import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st

import gearwright
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from gearwright.standards.iso6336.loads import face_load_factor
from oracles import polygon, polyline, trace
from support import figures, run_pair, tripped

PAIR = {"type": "involute", "module": 3, "teeth": [25, 50], "face_width": 30}
# An ordinary hardened stage, whose teeth yield by C_eff = 6.4 µm.
STAGE = PAIR | {"module": 2, "teeth": [21, 85], "helix_angle": 12, "face_width": 24, "shift": "balanced"}
STAGE |= {"material": "16MnCr5", "power": 7.5, "speed": 1450, "backlash": 0.12}


def relief_on_outline(path, teeth, helix, ring):
    """Return the roll lengths back from the tip of a flank's points, and how far each lies behind the involute."""
    angle = np.arctan(np.tan(np.radians(20)) / np.cos(np.radians(helix)))
    radius = 3 / np.cos(np.radians(helix)) * teeth / 2
    base, points = radius * np.cos(angle), trace(polyline(path), each=30)
    tip = abs(points).min() if ring else abs(points).max()
    points = points[(abs(abs(points) - tip) > 0.002) & (abs(abs(points) - tip) < 4)]
    # The middle of a tooth is where the tips are.
    outline = trace(polyline(path))
    middle = np.angle(np.exp(1j * teeth * np.angle(outline[abs(abs(outline) - tip) < 1e-4])).mean())
    half = abs(np.angle(np.exp(1j * (teeth * np.angle(points) - middle)))) / teeth
    roll = np.sqrt(abs(points) ** 2 - base**2)
    turned = roll / base - np.arctan(roll / base) - np.tan(angle) + angle
    involute = np.pi / 2 / teeth + (turned if ring else -turned)
    return abs(np.sqrt(tip**2 - base**2) - roll), 1000 * base * (involute - half)


@pytest.mark.parametrize(("shape", "power"), [("linear", 1), ("parabolic", 2)])
@pytest.mark.parametrize(("mate", "teeth", "helix"), [("external", 50, 0), ("external", 50, 25), ("internal", 80, 0)])
def test_the_relief_in_the_dxf_is_the_one_asked_for(tmp_path, mate, teeth, helix, shape, power):
    reliefs = [{"amount": 25, "length": 4, "shape": shape}, {"amount": 40, "length": 2.5, "shape": shape}]
    done = run_pair(tmp_path, PAIR | {"mate": mate, "teeth": [25, teeth], "helix_angle": helix, "tip_relief": reliefs})
    assert done.row["status"] == "pass"
    for number, (count, asked) in enumerate(zip((25, teeth), reliefs, strict=True), 1):
        ring = mate == "internal" and number == 2
        below, gaps = relief_on_outline(done.folder / f"wheel_{number}.dxf", count, helix, ring)
        assert gaps == pytest.approx(asked["amount"] * np.clip(1 - below / asked["length"], 0, 1) ** power, abs=1.0)


def test_a_racks_relief_is_taken_along_the_line_of_action(tmp_path):
    done = run_pair(tmp_path, PAIR | {"mate": "rack", "teeth": [25, 8], "tip_relief": {"amount": 30, "length": 4}})
    points, angle = trace(polyline(done.folder / "wheel_2.dxf"), each=30), np.radians(20)
    height = points.real - points.real.max() + 3
    middle = np.angle(np.exp(2j / 3 * points.imag[height > 3 - 1e-6]).mean())
    half = abs(np.angle(np.exp(1j * (2 / 3 * points.imag - middle)))) * 3 / 2
    flank = (height > -2) & (height < 2.999) & (abs(points.imag - points.imag.mean()) < 25)
    gaps = 1000 * (3 * np.pi / 4 - height * np.tan(angle) - half) * np.cos(angle)
    assert gaps[flank] == pytest.approx(30 * np.clip(1 - (3 - height[flank]) / np.sin(angle) / 4, 0, 1), abs=1.0)


def test_the_solid_has_the_relief_and_no_crowning(tmp_path):
    export = {"solids": ["stl"], "solid_tolerance": 0.001}
    runs = [
        run_pair(tmp_path / str(k), PAIR | keys, export=export)
        for k, keys in enumerate([{}, {"tip_relief": 100, "crowning": 100}])
    ]
    areas = [polygon(trace(polyline(done.folder / "wheel_1.dxf"), each=40)).area for done in runs]
    volumes = [trimesh.load(done.folder / "wheel_1.stl").volume for done in runs]
    assert volumes[0] - volumes[1] == pytest.approx(30 * (areas[0] - areas[1]), rel=0.03)
    assert areas[0] - areas[1] > 5
    assert "not in the outlines or the solids" in runs[1].row["notes"]


def words_on(path):
    return " ".join(each.dxf.text for each in ezdxf.readfile(path).modelspace().query("TEXT"))


def test_the_drawing_has_both_diagrams_with_their_limits(tmp_path):
    done = run_pair(tmp_path, PAIR | {"tip_relief": 20, "crowning": 8}, export={"drawings": True})
    pinion, gear = (words_on(done.folder / f"wheel_{number}_drawing.dxf") for number in (1, 2))
    for words in ("Profile (not to scale)", "Cαa 24 / 16 µm*", "Lead (not to scale)", "Cβ 10 / 6 µm*"):
        assert words in pinion
    assert "Cαa 24 / 16 µm*" in gear
    assert "Lead (not" not in gear


@pytest.mark.parametrize("factor", [{"face_load": 1.15}, {"flank_correction": 1.07}])
def test_the_drawing_says_where_a_given_factor_assumes_corrections(tmp_path, factor):
    for lacks, keys in ((True, {}), (False, {"tip_relief": 7, "crowning": 8})):
        done = run_pair(tmp_path / str(lacks), STAGE | keys | {"factors": factor}, export={"drawings": True})
        assert (f"given {next(iter(factor))}" in words_on(done.folder / "wheel_1_drawing.dxf")) == lacks


def test_a_span_keeps_below_the_relief():
    plain, relieved = (figures(**PAIR, tip_relief=each) for each in (0, {"amount": 20, "length": 9}))
    assert relieved["span_teeth_2"] < plain["span_teeth_2"]


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, [5, None]), ({"teeth": [50, 25]}, [None, 5]), ({"existing": 1}, [None, 5]),
        ({"mate": "rack", "teeth": [25, 8]}, [5, None]), ({"mate": "none", "teeth": 25}, [5, None]),
    ],
)  # fmt: skip
def test_one_crowning_goes_to_the_smaller_wheel_unless_that_exists(keys, expected):
    row = figures(**PAIR | keys, crowning=5)
    assert [row["crowning_1"], row["crowning_2"]] == expected


@pytest.mark.parametrize(("tilt", "crown", "factor"), [(1, 0, 1.5), (4.5, 0, 3), (1, 0.6, 1.3042), (1, 3, 1.8899)])
def test_the_face_load_factor_meets_the_closed_forms_of_iso_6336(tilt, crown, factor):
    assert face_load_factor(tilt, 1.0, 1.0, crown) == pytest.approx(factor, abs=1e-4)


@given(st.floats(0, 30), st.floats(0, 30))
def test_the_face_load_factor_is_that_of_a_row_of_springs(tilt, crown):
    across = (np.arange(4000) + 0.5) / 4000 - 0.5
    gaps = tilt * across + crown * (2 * across) ** 2
    loads = np.maximum(face_load_factor(tilt, 1.0, 1.0, crown) - gaps + gaps.min(), 0)
    assert loads.mean() == pytest.approx(1, rel=3e-3)


def test_no_crowning_and_no_relief_leave_the_rating_as_it_is():
    plain, zero = figures(**STAGE), figures(**STAGE, crowning=0, tip_relief=0)
    for column in ("face_load_factor", "dynamic_factor", "transverse_load_factor", "flank_safety_1", "rated_torque"):
        assert zero[column] == pytest.approx(plain[column], rel=1e-9)


def test_both_autos_save_an_ordinary_stage_that_fails_with_plain_flanks():
    pair = STAGE | {"face_width": 28, "material": {"name": "case_hardened", "pitting_strength": 1370}}
    plain, corrected = figures(**pair), figures(**pair, crowning="auto", tip_relief="auto")
    assert plain["status"] == "fail"
    assert plain["face_load_factor"] > 1.9 > 1.7 > corrected["face_load_factor"]
    assert corrected["flank_safety_1"] > 1


def factor(pair, symbol):
    with np.errstate(all="ignore"):
        sheet = analyse(read_pair(pair)).calculation_sheet()
    return next(step.values[0] for _, steps in sheet for step in steps if step.symbol == symbol)


@pytest.mark.parametrize(
    ("relief", "crowning", "expected"),
    [(1, 1, 1.07), (0.76, 0.51, 1.07), (1.49, 1, 1.07), (0.74, 1, 1.2), (1.51, 1, 1.2), (1, 0.49, 1.2)],
)
def test_flanks_count_as_corrected_only_with_a_relief_that_suits_and_half_the_usual_crowning(
    relief, crowning, expected
):
    usual = {
        "tip_relief": factor(STAGE | {"crowning": 0}, "C_eff"),
        "crowning": factor(STAGE | {"crowning": 0}, "C_β0"),
    }
    keys = {"tip_relief": relief * usual["tip_relief"], "crowning": crowning * usual["crowning"]}
    assert factor(STAGE | keys, "f_ZCa") == expected


@pytest.mark.parametrize(
    ("offset", "overhung", "constant"), [(0, False, 0), (30, False, 0.8), (-30, False, 0.8), (30, True, 1.33)]
)
def test_the_pinions_shaft_bends_as_iso_6336_has_it(offset, overhung, constant):
    pair = STAGE | {"bore": 20, "pinion_shaft": {"span": 150, "offset": offset, "diameter": 35, "overhung": overhung}}
    diameter, load = 42 / np.cos(np.radians(12)), factor(pair, "w") * factor(pair, "K_v")
    off_centre = constant * 150 * offset / diameter**2 * (diameter / 35) ** 4
    expected = 0.023 * load * (abs(1 + off_centre - 0.3) + 0.3) * (24 / diameter) ** 2
    assert factor(pair, "f_sh") == pytest.approx(expected)


def test_a_pinion_far_from_mid_span_is_beyond_the_method(tmp_path):
    pair = STAGE | {"power": 3, "pinion_shaft": {"span": 100, "offset": 35, "diameter": 35}}
    assert tripped(run_pair(tmp_path, pair)) == {("rating_range", "", "warn")}


def test_a_given_misalignment_is_the_ratings():
    assert figures(**STAGE, misalignment=0)["face_load_factor"] == 1


def test_a_relief_longer_than_the_flank_is_an_error():
    row = gearwright.calculate(**PAIR, tip_relief={"amount": 10, "length": 40})
    assert row["status"] == "error"
    assert "longer than its flank" in row["problems"]


def test_an_amount_that_seems_to_be_in_millimetres_is_pointed_out():
    assert "write 0.02 mm" in figures(**PAIR, tip_relief=0.02)["notes"]
    assert "write 0.03 mm" in figures(**STAGE, misalignment=0.03)["notes"]
    assert [figures(**PAIR, tip_relief=each)["tip_relief_1"] for each in ("0.02 mm", "0.001 in")] == [20, 25.4]


def test_a_relief_ten_times_too_large_warns(tmp_path):
    done = run_pair(tmp_path, STAGE | {"power": 4, "tip_relief": 200})
    assert tripped(done) == {("rating_range", "", "warn")}
    assert done.row["remedy"] == "{tip_relief: auto}"


@pytest.mark.parametrize("shaft", [{"span": 6, "offset": 1}, {"span": 100, "offset": 5, "overhung": True}])
def test_a_pinion_that_would_reach_past_its_bearing_is_refused(shaft):
    with pytest.raises(gearwright.SpecError, match="past a bearing"):
        gearwright.calculate(**STAGE, pinion_shaft=shaft | {"diameter": 30})


def test_auto_without_a_load_is_refused():
    with pytest.raises(gearwright.SpecError, match="add a torque and a face_width, or give an amount"):
        gearwright.calculate(**PAIR, crowning="auto")
