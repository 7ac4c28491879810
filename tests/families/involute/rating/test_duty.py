"""Scuffing, load spectra and peak torques."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gearwright
from gearwright.gears.involute.rating.scuffing import Scuffing
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from gearwright.standards import scuffing
from gearwright.standards.iso6336 import loads
from gearwright.standards.iso6336.life import FLANK_CURVES
from gearwright.standards.iso6336.spectrum import Damage
from support import cli, figures, run_pair, spec_of, table, tripped, write_spec

PAIR = {"type": "involute", "module": 3, "teeth": [25, 50], "face_width": 40, "backlash": 0.15, "material": "16MnCr5"}
SET = PAIR | {"type": "planetary", "teeth": [21, 33, 87], "shift": "balanced"}
STEADY = {"torque": 200, "speed": 1000}
TURBO = PAIR | {"module": 6, "teeth": [37, 140], "helix_angle": 25, "herringbone": True, "face_width": 300}
TURBO |= {"power": 9000, "speed": 7500, "accuracy_grade": 4, "oil_grade": 46, "backlash": 0.4, "waive": "rating_range"}


def bins(*rows):
    return {"load_spectrum": [dict(zip(("torque", "speed", "share"), row, strict=True)) for row in rows]}


@np.errstate(all="ignore")
def analysed(pair):
    return analyse(read_pair(pair))


@pytest.fixture
def wind(monkeypatch):
    """KISSsoft's report on the NREL 5 MW gearbox's third stage, from the public repository gfsReboucas/Drivetrain."""
    solid = loads.single_stiffness
    # Its wheels have webs.
    monkeypatch.setattr(loads, "single_stiffness", lambda *sizes: 0.898 * solid(*sizes))
    pair = {
        "type": "involute", "module": 14, "teeth": [24, 95], "helix_angle": 10, "center_distance": 861,
        "face_width": 360, "shift": [0.48, "auto"], "tip_diameter": [380.747, 1395.376], "bore": [179.10, 1193.32],
        "torque": 40953, "speed": 1165.9, "factors": {"face_load": 1.15}, "accuracy_grade": 6,
        "rating_standard": "iso6336_2006",
        "material": "case_hardened", "tip_relief": 2, "roughness": 3.6, "oil_temperature": 80, "scuffing_stage": 14,
    }  # fmt: skip
    return Scuffing(analysed(pair).loaded)


def test_the_integral_temperature_is_that_of_a_printed_report(wind):
    steps = wind.integral
    assert wind.load == pytest.approx(1119.632, rel=0.005)
    assert steps.friction == pytest.approx(0.030, abs=5e-4)
    found = steps.helical_load, steps.pressure_angle, steps.tip_relief, steps.mean_flash, steps.temperature, steps.limit
    assert (*found, wind.integral_safety) == pytest.approx(
        (1.274, 1.016, 1.095, 16.25, 115.75, 455.17, 3.932), rel=0.005
    )


def test_the_flash_temperature_is_near_that_of_the_same_report(wind):
    assert wind.flash_friction == pytest.approx(0.041, abs=5e-4)
    assert scuffing.thermal_factor(wind.mesh.contact_modulus) == pytest.approx(50.058, rel=0.001)
    found = wind.flash_limit, wind.mean_and_peak[1], wind.contact_temperature, wind.flash_safety
    assert found == pytest.approx((451.98, 75.31, 169.50, 4.156), rel=0.02)


@pytest.mark.parametrize(
    "keys", [{}, {"helix_angle": 8}, {"helix_angle": 25}, {"tip_relief": 12}, {"mate": "internal"}]
)
def test_the_few_places_that_a_search_samples_give_the_whole_paths_mean_and_peak(keys):
    found = Scuffing(analysed(PAIR | STEADY | keys).loaded)
    rolls = np.linspace(found.mesh.start, found.mesh.end, 20001)
    assert found.mean_and_peak == pytest.approx((found.flash(rolls).mean(), found.flash(rolls).max()), rel=0.03)


def test_a_rack_scuffs_as_a_very_large_wheel_does():
    rack, wheel = (
        figures(**PAIR | STEADY | keys | {"factors": {"dynamic": 1, "face_load": 1, "transverse_load": 1}})
        for keys in ({"mate": "rack"}, {"teeth": [25, 5000]})
    )
    for column in ("scuffing_safety", "flash_safety"):
        assert rack[column] == pytest.approx(wheel[column], rel=0.01)


def test_a_turbine_gear_in_a_plain_oil_warns_of_scuffing(tmp_path):
    done = run_pair(tmp_path, TURBO | {"scuffing_stage": 6}, plots=True)
    assert ("scuffing", "", "warn") in tripped(done)
    assert "scuffing_stage" in done.row["remedy"]
    assert (done.folder / "scuffing.svg").is_file()


def test_scuffing_sets_the_rated_torque_only_where_it_counts():
    pair = TURBO | {"scuffing_stage": 8}
    old, new, named = figures(1, **pair), figures(2, **pair), figures(1, **pair, limits={"scuffing": 2})
    assert old["rated_torque"] > 2 * new["rated_torque"]
    assert named["rated_torque"] == new["rated_torque"]
    there = figures(**pair | {"power": None, "torque": new["rated_torque"]})
    assert min(there["scuffing_safety"], there["flash_safety"]) == pytest.approx(2, rel=1e-3)


def test_a_search_sees_scuffing(tmp_path):
    search = TURBO | {"sweep": {"scuffing_stage": {"from": 5, "to": 14}}, "require": {"flash_safety": {"min": 2}}}
    result = gearwright.run(
        spec_of(search | {"select": {"minimize": "flash_safety", "keep": 1}}), into=tmp_path / "run", cache=False
    )
    (row,) = result.rows
    stage = int(row["pair"].rpartition("=")[2])
    assert figures(**TURBO, scuffing_stage=stage - 1)["flash_safety"] < 2 <= row["flash_safety"]


@pytest.mark.parametrize(
    ("keys", "rated", "unchecked"),
    [
        ({}, True, False),
        ({"oil_grade": "grease"}, False, True),
        ({"material": "bronze"}, True, True),
        ({"material": "pom"}, False, False),
    ],
)
def test_scuffing_is_unchecked_only_where_the_methods_do_not_reach(keys, rated, unchecked):
    row = figures(**PAIR | {"torque": 10, "speed": 1000} | keys)
    assert (row["flash_safety"] is not None, "scuffing" in (row["unchecked"] or "")) == (rated, unchecked)


# ISO 6336-6:2019, annex C, at second hand: each bin's seconds in 70 days, and its σ_H S_H.
ANNEX_C = """
    24 2349 14 2344 9 2344 14 2340 28 2335 14 2330 9 2326 19 2321 28 2316 33 2312 24 2307 24 2297 19 2293 26 2283
    52 2274 47 2264 62 2250 88 2240 66 2225 163 2211 180 2191 83 2176 200 2156 212 2131 104 2110 238 2084 253 2053
    200 2021 206 1988 297 1955 316 1916 334 1870 352 1823 274 1785 286 1742 404 1693 429 1643 449 1593 468 1534
    303 1467 176 1398 12 1318
"""


def test_the_damage_of_isos_example_sums_to_one():
    seconds, stresses = np.array(ANNEX_C.split(), dtype=float).reshape(-1, 2).T
    damage = Damage(FLANK_CURVES["Eh"], 1.6 * 1457, 1457, stresses / 1.275, seconds * 35.2 / 60 * 30 * 365 / 70)
    assert damage.total(1.275) == pytest.approx(0.9995, rel=0.005)
    # The example's largest bin is a little above the static limit, which we do not allow.
    assert damage.safety() == pytest.approx(1.275 * 1.6 * 1457 / 2349)


@given(st.sampled_from([PAIR, SET]), st.floats(5, 2000), st.floats(1, 2500), st.floats(0.01, 20000),
       st.sampled_from([1, -1]), st.sampled_from(["16MnCr5", "C45", "grey_iron", "bronze"]))  # fmt: skip
def test_one_bin_gives_the_plain_rating(pair, torque, speed, life, sense, material):
    pair = pair | {"life": life, "material": material}
    columns = ["flank_safety_1", "flank_safety_2", "root_safety_1", "root_safety_2", "scuffing_safety"]
    with np.errstate(all="ignore"):
        plain = analysed(pair | {"torque": torque, "speed": speed, "application_factor": 1}).figures(columns)
        binned = analysed(pair | bins((sense * torque, speed, 1))).figures(columns)
    assert [binned[name] for name in columns] == pytest.approx([plain[name] for name in columns], rel=1e-6)


def test_the_expected_life_is_miners_sum_of_the_lives_under_each_load():
    def life(*rows):
        return figures(**PAIR, **bins(*rows))["expected_life"]

    heavy, light = life((800, 300, 1)), life((600, 900, 1))
    assert life((800, 300, 10), (600, 900, 70), (0, 100, 20)) == pytest.approx(1 / (0.1 / heavy + 0.7 / light))
    assert figures(**PAIR, torque=800, speed=300, application_factor=1, life=heavy)["flank_safety_1"] == pytest.approx(
        1
    )


def test_a_reversed_load_damages_the_other_flank():
    both = figures(**PAIR, **bins((400, 500, 1), (-400, 500, 1)))
    half = figures(**PAIR, torque=400, speed=500, application_factor=1, life=10000)
    assert both["flank_safety_1"] == pytest.approx(half["flank_safety_1"])
    assert "reversed_bending" in both["notes"]


def test_the_sheet_gives_each_bins_share_of_the_damage():
    pair = PAIR | bins((600, 500, 5), (500, 500, 90), (0, 500, 5))
    with np.errstate(all="ignore"):
        steps = dict(analysed(pair).calculation_sheet())["Load spectrum"]
    shares = [float(step.values[0]) for step in steps if step.label.endswith("damage, flank")]
    assert sum(shares) == pytest.approx(100, abs=0.2)
    assert min(shares[:2]) > shares[2] == 0


def test_the_rated_torque_scales_the_whole_spectrum():
    rated = figures(**PAIR, **bins((400, 500, 1), (300, 1000, 9)))["rated_torque"]
    assert figures(**PAIR, **bins((rated, 500, 1), (0.75 * rated, 1000, 9)))["flank_safety_1"] == pytest.approx(
        1.1, rel=1e-4
    )


def test_a_fast_light_bin_is_checked_for_resonance(tmp_path):
    done = run_pair(tmp_path, PAIR | bins((200, 500, 99), (100, 11000, 1)))
    assert ("resonance", "", "warn") in tripped(done)


def test_a_spectrum_from_a_table_is_written_out_in_the_run(tmp_path):
    (tmp_path / "cycle.csv").write_text("Torque (kNm);Speed;Share (%)\n0,3;500;10\n-0,1;1000;90\n", encoding="utf-8")
    assert (
        cli(
            "run", write_spec(tmp_path / "spec.yaml", PAIR | {"load_spectrum": "cycle.csv"}), "--into", tmp_path / "run"
        ).code
        == 0
    )
    (row,) = table(tmp_path / "run" / "summary.csv")
    assert float(row["root_safety_1"]) == pytest.approx(
        figures(**PAIR, **bins((300, 500, 1), (-100, 1000, 9)))["root_safety_1"], abs=1e-6
    )
    assert "cycle.csv" not in (tmp_path / "run" / "spec.yaml").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (None, "cannot read"), ("a,b\n1,2\n", "such as torque,speed,share"), ("torque,speed\n1,2\n", "has no share"),
        ("torque,speed,share\n1,0,1\n", "row 2, column B"), ("torque,speed,share\n", "cannot be a list of 0"),
    ],
)  # fmt: skip
def test_a_bad_table_is_refused_with_its_place(tmp_path, text, words):
    if text:
        (tmp_path / "cycle.csv").write_text(text, encoding="utf-8")
    done = cli("validate", write_spec(tmp_path / "spec.yaml", PAIR | {"load_spectrum": "cycle.csv"}))
    assert done.code == 2
    assert words in done.err


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"torque": 5}, "give only one"), ({"speed": 5}, "give only one"),
        ({"application_factor": 1.5}, "stands in for"),
        ({"material": "pom"}, "only for metals"), (bins((0, 100, 1)), "every torque"),
    ],
)  # fmt: skip
def test_keys_that_contradict_a_spectrum_are_refused(keys, words):
    with pytest.raises(gearwright.SpecError, match=words):
        gearwright.calculate(**PAIR | bins((100, 100, 1)) | keys)


def test_shares_that_do_not_add_up_are_pointed_out():
    assert "add up to 0.5" in figures(**PAIR, **bins((100, 100, 0.2), (50, 100, 0.3)))["notes"]


@pytest.mark.parametrize("pair", [PAIR, SET])
def test_the_peak_is_rated_as_a_load_that_comes_a_few_times(pair):
    peak, once = (
        figures(**pair, **STEADY, peak_torque=900),
        figures(**pair, torque=900, speed=1000, application_factor=1, life=1e-4),
    )
    for stem in ("flank_safety_1", "root_safety_1", "flank_safety_2", "root_safety_2"):
        assert peak[f"peak_{stem}"] == pytest.approx(once[stem])


@pytest.mark.parametrize(("peak", "status"), [(900, None), (1700, "warn"), (3500, "fail")])
def test_a_stall_that_dents_the_teeth_warns_and_then_fails(tmp_path, peak, status):
    found = {
        level
        for name, wheel, level in tripped(run_pair(tmp_path, PAIR | STEADY | {"peak_torque": peak}))
        if (name, wheel) == ("peak", "1")
    }
    assert found == ({status} if status else set())


def test_a_key_must_carry_the_peak(tmp_path):
    keyed = PAIR | STEADY | {"bore": [35, 50], "keyway": "din6885"}
    assert not tripped(run_pair(tmp_path / "steady", keyed))
    assert ("key", "1", "warn") in tripped(run_pair(tmp_path / "stall", keyed | {"peak_torque": 1200}))


def test_a_peak_that_would_scuff_at_full_speed_is_named_as_unchecked():
    pair = PAIR | {"torque": 200, "speed": 6000, "accuracy_grade": 5, "scuffing_stage": 9, "oil_grade": 68}
    assert [figures(**pair, peak_torque=peak)["unchecked"] for peak in (210, 1200)] == [None, "scuffing at the peak"]
