"""Tooth-thickness and centre-distance fits: printed limits, and the checks at each end of the band."""

import pytest
import yaml

import gearwright
from designs import RACK, RING, SPUR
from gearwright import SpecError, calculate
from gearwright.spec.batch import read_mapping, read_pair
from support import figures, run_pair, spec_of, status, tripped

LONE = {"type": "involute", "mate": "none"}
FITTED = {"tooth_fit": "cd25", "center_fit": "js7"}


def limits(row, stem):
    name, _, wheel = stem.partition(" ")
    return tuple(row[f"{name}_{end}" + f"_{wheel}" * bool(wheel)] for end in ("max", "min"))


@pytest.mark.parametrize("fit", ["e25", "25E", {"upper": "-30 µm", "lower": -0.06}])
def test_the_limits_of_mesys_calculator(fit):
    row = figures(**LONE, module=1, teeth=30, tooth_fit=fit, measuring_pin_diameter=1.7)
    assert limits(row, "over_pins 1") == pytest.approx((32.2380, 32.1641), abs=6e-5)
    assert (row["tooth_thickness_1"], row["root_diameter_1"]) == pytest.approx(
        ((1.5408 + 1.5108) / 2, (27.4176 + 27.3352) / 2), abs=6e-5
    )
    assert row["tip_diameter_1"] == 32


def test_the_examples_of_din_3966():
    row = figures(**LONE, module=3.5, teeth=17, shift=0.518, span_teeth=3, tooth_fit={"upper": -0.04, "lower": -0.1})
    assert limits(row, "span 1") == pytest.approx((27.868, 27.811), abs=0.001)
    assert figures(**LONE, module=4.5, teeth=81, helix_angle=11, span_teeth=10)["span_1"] == pytest.approx(
        131.586, abs=5e-4
    )


def test_example_1_of_iso_tr_6336_30():
    pair = {
        "module": 8,
        "teeth": [17, 103],
        "helix_angle": 15.8,
        "shift": [0.14522, 0],
        "dedendum": 1.4,
        "span_teeth": [2, 13],
    }
    row = figures(**SPUR | pair, tooth_fit={"upper": -0.16, "lower": -0.16})
    assert (row["span_max_1"], row["span_min_2"]) == pytest.approx((38.196, 307.943), abs=6e-4)
    assert (row["root_diameter_1"], row["root_diameter_2"]) == pytest.approx((120.82, 833.52), abs=0.005)


def test_the_listing_kst_e_of_stplus():
    fits = [{"upper": upper, "lower": upper} for upper in (-0.296, -0.220)]
    pair = SPUR | {"module": 1, "teeth": [51, 52], "center_distance": 52, "shift": ["auto", 0.31433], "span_teeth": 6}
    nominal, row = figures(**pair, measuring_pin_diameter=1.75), figures(**pair, tooth_fit=fits, center_fit="js7")
    assert [nominal[f"{size}_{k}"] for size in ("span", "over_pins") for k in (1, 2)] == pytest.approx(
        [17.090, 17.180, 53.846, 55.064], abs=6e-4
    )
    assert (row["backlash"], *limits(row, "backlash")) == pytest.approx((0.521, 0.533, 0.509), abs=6e-4)


@pytest.mark.parametrize(
    ("module", "teeth", "fit", "middle"),
    [(2, 50, "27cd", -0.120), (0.4, 35, "cd25", -0.069), (2.5, 50, "27cd", -0.120), (2, 63, "h21", -0.004)],
)
def test_a_band_of_din_3967_includes_its_upper_diameter(module, teeth, fit, middle):
    row = figures(**LONE, module=module, teeth=teeth, tooth_fit=fit)
    assert row["thickness_factor_1"] * module == pytest.approx(middle)


@pytest.mark.parametrize("pair", [SPUR, SPUR | {"helix_angle": 20, "shift": [0.4, 0.2]}, RING, RACK])
def test_the_backlash_limits_are_measured_on_outlines_made_at_each_end(tmp_path, pair):
    fit = {"upper": -0.05, "lower": -0.11}
    row = run_pair(tmp_path, pair | {"tooth_fit": fit, "center_fit": "±20 µm"}).row
    assert (row["status"], row["measured_backlash"]) == ("pass", pytest.approx(row["backlash"], abs=0.002))
    opening = -0.02 if pair is RING else 0.02
    for end, sense, name in (("upper", -1, "backlash_min"), ("lower", 1, "backlash_max")):
        made = {
            "tooth_fit": dict.fromkeys(fit, fit[end]), "shift": [row["shift_1"], row["shift_2"]],
            "center_distance": row["center_distance"] + sense * opening,
            "tip_diameter": [row["tip_diameter_1"], row["tip_diameter_2"]],
        }  # fmt: skip
        assert run_pair(tmp_path, pair | made).row["measured_backlash"] == pytest.approx(row[name], abs=0.002)


def test_a_jam_at_the_tightest_fails_by_formula_and_in_the_simulation(tmp_path):
    pair = SPUR | {"tooth_fit": "h25", "center_fit": "js9"}
    done = run_pair(tmp_path, pair)
    assert (done.row["backlash"] > 0, done.row["mesh_overlap"]) == (True, 0)
    assert tripped(done) == {("backlash", "", "fail"), ("mesh", "", "fail")}
    assert "use {tooth_fit: f24}" in done.row["problems"]
    assert status(**pair | yaml.safe_load(done.row["remedy"])) == "pass"
    assert "use {backlash: 0.02}" in calculate(**SPUR, center_fit="js7")["problems"]


@pytest.mark.parametrize(
    ("check", "column", "scale"), [("contact_ratio", "contact_ratio", 1), ("tip_thickness", "tip_thickness_1", 2)]
)
def test_contact_ratio_and_tip_thickness_hold_at_the_loosest(check, column, scale):
    pair = SPUR | FITTED
    limit = {"limits": {check: figures(**pair)[column] / scale - 0.001}}
    assert "at the loosest" in calculate(**pair | limit)["problems"]


def test_the_rating_takes_the_thinnest_tooth():
    pair = SPUR | {"material": "case_hardened", "torque": 15, "speed": 1000, "face_width": 20}
    band, thin, thick = (
        figures(**pair, tooth_fit={"upper": upper, "lower": lower})["root_safety_1"]
        for upper, lower in ((-0.05, -0.2), (-0.2, -0.2), (-0.05, -0.05))
    )
    assert band == pytest.approx(thin)
    assert thin < 0.97 * thick


def test_one_fit_spares_an_existing_wheel_and_overrules_a_default_backlash():
    (keys,) = read_mapping(spec_of(SPUR | FITTED | {"existing": 2}, defaults={"backlash": 0.3})).pairs
    row = figures(**keys)
    assert (row["thickness_factor_2"], row["span_min_2"], row["backlash"]) == (0, None, pytest.approx(0.069))


def test_a_planetary_set_has_one_fit_for_its_planet(tmp_path):
    keys = {
        "type": "planetary",
        "module": 2,
        "teeth": [21, 24, "auto"],
        "tooth_fit": ["e25", "cd25", "cd26"],
        "center_fit": "js7",
    }
    whole, outer, inner = gearwright.run(spec_of(keys), into=tmp_path).rows
    assert (whole["status"], limits(outer, "span 2")) == ("pass", limits(inner, "span 1"))
    assert limits(whole, "backlash") == (inner["backlash_max"], outer["backlash_min"])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tooth_fit": "cd25", "backlash": 0.1}, "give only one"),
        ({"tooth_fit": {"upper": -0.1, "lower": -0.05}}, "swap them"),
        ({"tooth_fit": "x25"}, "as in cd25"),
        ({"center_fit": "h7"}, "js5"),
    ],
)
def test_a_fit_that_is_none_is_refused(keys, words):
    with pytest.raises(SpecError, match=words):
        read_pair(SPUR | keys)
