"""How a rating behaves: its properties, its checks, its inputs, and its use in searches and remedies."""

import random
import re

import numpy as np
import pytest
import yaml
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import gearwright
from designs import RACK, RING, SPUR, rated_involute
from gearwright import SpecError, calculate
from gearwright.model.analysis import analyse
from gearwright.model.rules import judged_checks
from gearwright.model.sweeps import catalogue
from gearwright.spec.batch import read_mapping, read_pair
from gearwright.standards import iso1328, mesh_loss
from support import contents, figures, run_pair, spec_of, status, table, tripped

DUTY = {"torque": 15, "speed": 1450, "face_width": 20, "backlash": 0.06}
STEEL = SPUR | DUTY | {"material": "case_hardened"}
PLASTIC = SPUR | {
    "torque": 1,
    "speed": 300,
    "face_width": 20,
    "backlash": 0.1,
    "life": 1000,
    "material": ["C45", "pom"],
    "oil_grade": "dry",
}
OF_THE_LOAD = ("pitting", "bending", "temperature", "wear", "deflection")
rated_pairs = st.integers(0, 10**6).map(lambda seed: rated_involute(random.Random(seed)))


def analysed(pair):
    with np.errstate(all="ignore"):
        analysis = analyse(read_pair(pair))
        assume(status(**pair | {"waive": list(OF_THE_LOAD)}) in ("pass", "warn"))
    return analysis


def never_rise(stresses):
    safeties = [each.safety for wheel in stresses.values() for each in wheel if each.limit is not None]
    return all((np.diff(safety) <= 1e-12).all() for safety in safeties)


@settings(max_examples=60)
@given(rated_pairs)
def test_below_the_resonance_range_safety_never_rises_with_torque(pair):
    rating, torques = analysed(pair).loaded.rating, pair["torque"] * np.geomspace(0.01, 100, 200)
    # Every light load has the resonance range of 100 N/mm, which begins at 0.85.
    calm = ~np.broadcast_to(rating.at(torques).factors.resonance_ratio > 0.85, torques.shape)
    assume(calm.sum() > 20)
    assert never_rise(rating.at(torques[calm]).stresses)


@settings(max_examples=60)
@given(rated_pairs)
def test_safety_never_rises_with_life_where_the_static_limit_is_the_higher(pair):
    rating = analysed(pair).loaded.rating
    assume(not any(each.static < each.enduring for wheel in rating.wheels for each in wheel.strengths))
    keys = {**read_pair(pair | {"shift": [float(x) for x in rating.rated.mesh.shifts], "center_distance": None})}
    with np.errstate(all="ignore"):
        assert never_rise(analyse(keys | {"life": np.geomspace(1e-3, 1e6, 100)}).loaded.stresses)


@settings(max_examples=60)
@given(rated_pairs, st.sampled_from([{}, {"limits": {"pitting": 1.3, "bending": {"fail": 2.5}}}, {"waive": "pitting"}]))
def test_at_the_rated_torque_the_tightest_check_is_at_its_limit(pair, rules):
    analysed(pair)
    torque = figures(**pair | rules)["rated_torque"]
    assume(torque > 1e-3)
    with np.errstate(all="ignore"):
        at, past = (analyse(read_pair(pair | rules | {"torque": torque * share})) for share in (1, 1.0001))
        least = [
            min(
                c.margin(level)
                for c in judged_checks(each)
                if c.name in OF_THE_LOAD and not c.waived
                for level in c.severities
            )
            for each in (at, past)
        ]
    assert least[0] >= 0 > least[1]
    steps = abs(at.loaded.factors.dynamic - past.loaded.factors.dynamic) > 0.01
    assert least[0] < 1e-4 or steps


@pytest.mark.parametrize(
    ("pair", "check", "wheel", "verdict", "words"),
    [
        (STEEL | {"torque": 27}, "pitting", 1, "warn", "below 1.1"),
        (STEEL | {"torque": 90}, "pitting", 2, "fail", "below 1: contact stress"),
        (STEEL | {"torque": 90}, "bending", 1, "warn", "below 1.4"),
        (STEEL | {"torque": 300}, "bending", 2, "fail", "below 1: root stress"),
        (STEEL | {"speed": 30000}, "resonance", "", "warn", "30,000 rpm is in or near"),
        (
            STEEL | {"addendum": 1.3, "dedendum": 1.6, "root_radius": 0.2, "teeth": [40, 60]},
            "rating_range",
            "",
            "warn",
            "above the 2 of",
        ),
        (STEEL | {"module": 0.4, "torque": 0.05}, "rating_range", "", "warn", "the module is 0.4, below the 0.5"),
        (STEEL | RING | {"rim_diameter": 139}, "rating_range", "", "warn", "ring's rim in modules is 1.4"),
        (STEEL | RING | {"root_radius": 0.05}, "rating_range", "", "warn", "ring's notch parameter"),
        (PLASTIC | {"youngs_modulus": 210000}, "rating_range", "", "warn", "of pom, whose own is 3200"),
        (PLASTIC | {"face_width": 30}, "rating_range", "", "warn", "in modules is 15"),
        (PLASTIC | {"torque": 12, "speed": 3000}, "temperature", 2, "fail", "where the material's data end"),
        (PLASTIC | {"life": 20000}, "wear", 2, "warn", "above 0.400 mm"),
        (PLASTIC | {"torque": 25, "speed": 1, "life": 10}, "deflection", "", "warn", "above 0.140 mm"),
        (PLASTIC | {"torque": 15, "speed": 10}, "bending", 2, "warn", "below 2"),
        (PLASTIC | {"material": "pa66", "oil_grade": "grease", "torque": 7.5}, "pitting", 1, "warn", "below 1.4"),
    ],
)
def test_a_check_trips(tmp_path, pair, check, wheel, verdict, words):
    done = run_pair(tmp_path, pair)
    assert (check, str(wheel), verdict) in tripped(done)
    assert words in done.row["problems"]


@pytest.mark.parametrize(
    "pair", [STEEL, STEEL | RING, STEEL | RACK, STEEL | {"mate": "none", "teeth": 20}, PLASTIC, STEEL | {"speed": 0}]
)
def test_a_sound_pair_passes_with_every_figure(tmp_path, pair):
    done = run_pair(tmp_path, pair)
    assert tripped(done) == set()
    assert done.row["rated_torque"] > pair["torque"]
    assert 0.95 < done.row["efficiency"] < 1
    assert not any(check["check"] == "overload" for check in done.checks)


def test_the_part_that_is_exported_is_the_one_rated():
    def root(**keys):
        return figures(**STEEL | {"backlash": 0} | keys)["nominal_root_stress_1"]

    assert root(backlash=0.2) > 1.02 * root()
    assert root(root_radius=0.1) > 1.1 * root()
    # A rim of 0.6 tooth depths: Y_B = 1.6 ln(2.242/0.6).
    assert root(bore=[35 - 2 * 0.6 * 4.5, None]) == pytest.approx(2.1091 * root(), rel=1e-4)
    ring = [
        figures(**STEEL | RING | {"backlash": 0}, rim_diameter=rim)["nominal_root_stress_2"]
        for rim in (None, 133 + 4 * 2)
    ]
    # A rim of 2 modules: Y_B = 1.15 ln(8.324/2).
    assert ring[1] == pytest.approx(1.6399 * ring[0], rel=1e-4)
    assert root(face_width=[40, 20]) == pytest.approx(root() * 20 / 24)


def test_a_rack_is_the_limit_of_a_gear():
    rack, gear = (figures(**STEEL | keys | {"helix_angle": 12}) for keys in (RACK, {"teeth": [20, 5000]}))
    for column in ("nominal_flank_stress", "nominal_root_stress_1", "nominal_root_stress_2", "efficiency"):
        assert rack[column] == pytest.approx(gear[column], rel=0.004)


def test_each_factor_can_be_overridden():
    factors = {"dynamic": 1.1, "face_load": 1.2, "transverse_load": 1.3, "load_sharing": 1.4}
    row = figures(**STEEL | {"helix_angle": 20, "application_factor": 1.5, "factors": factors})
    assert [row[f"{name}_factor"] for name in list(factors)[:3]] == [1.1, 1.2, 1.3]
    # With an overlap past 1, Z_B is the root of f_ZCa, which is 1.2 for uncorrected flanks.
    assert row["flank_stress_1"] == pytest.approx(
        row["nominal_flank_stress"] * np.sqrt(1.1 * 1.2 * 1.3 * 1.4 * 1.5 * 1.2)
    )


def test_a_spur_pairs_nominal_stresses_are_the_same_in_both_editions():
    new, old = (figures(**STEEL, rating_standard=f"iso6336_{year}") for year in (2019, 2006))
    assert (new["nominal_root_stress_1"], new["nominal_flank_stress"]) == (
        old["nominal_root_stress_1"],
        old["nominal_flank_stress"],
    )
    assert new["dynamic_factor"] != old["dynamic_factor"]


def test_the_dynamic_factor_peaks_at_resonance_and_settles_beyond_it():
    with np.errstate(all="ignore"):
        factors = analyse({**read_pair(STEEL), "torque": 200.0, "speed": np.linspace(0, 60_000, 601)}).loaded.factors
    ratio, dynamic = factors.resonance_ratio, factors.dynamic
    assert dynamic[0] == 1
    assert 0.85 < ratio[dynamic.argmax()] <= 1.15
    assert np.ptp(dynamic[ratio >= 1.5]) < 1e-12
    assert abs(np.diff(dynamic[ratio > 0.87])).max() < 0.02


def test_reversed_bending_leaves_seven_tenths_of_the_root_limit():
    assert figures(**STEEL, reversed_bending=True)["root_limit_1"] == pytest.approx(
        0.7 * figures(**STEEL)["root_limit_1"]
    )


def _swapped(pair):
    """The same wheels under the same load, with the other one listed first."""
    ratio = pair["teeth"][1] / pair["teeth"][0]
    lists = {key: value[::-1] for key, value in pair.items() if isinstance(value, list)}
    return pair | lists | {"torque": pair["torque"] * ratio, "speed": pair["speed"] / ratio}


@settings(max_examples=40)
@given(rated_pairs.filter(lambda pair: pair["mate"] == "external"), st.booleans())
def test_swapping_the_wheels_swaps_their_stresses_and_safeties(pair, equal_counts):
    pair = pair | {"teeth": [pair["teeth"][0]] * 2} if equal_counts else pair
    analysed(pair)
    row, swapped = figures(**pair), figures(**_swapped(pair))
    for stem in ("flank_stress", "root_stress", "flank_safety", "root_safety", "tooth_temperature"):
        assert [row[f"{stem}_1"], row[f"{stem}_2"]] == pytest.approx([swapped[f"{stem}_2"], swapped[f"{stem}_1"]])
    assert (row["status"], row["efficiency"]) == pytest.approx((swapped["status"], swapped["efficiency"]))


def test_a_step_up_pair_fails_as_its_reducer_does_and_its_smaller_wheel_is_the_pinion():
    pair = STEEL | {"teeth": [20, 60], "face_width": 60, "accuracy_grade": 6, "torque": 110, "speed": 3000}
    row = calculate(**_swapped(pair))
    assert (row["status"], row["flank_safety_2"]) == ("fail", pytest.approx(0.908, abs=5e-4))
    assert "the pinion's safety against pitting is 0.91" in row["problems"]
    assert status(**_swapped(pair) | yaml.safe_load(row["remedy"])) == "pass"


def test_a_sun_that_is_larger_than_its_planets_is_not_the_pinion():
    duty = {"module": 2, "material": "16MnCr5", "face_width": 40, "speed": 0, "factors": {"load_sharing": 1}}
    planetary = {"type": "planetary", "teeth": [60, 20, 100], "planets": 1, "shift": [0, 0, 0], "torque": 330}
    in_the_set = figures(**duty | planetary)["flank_safety_1"]
    assert in_the_set == pytest.approx(figures(**SPUR | duty | {"teeth": [20, 60], "torque": 110})["flank_safety_2"])


def test_grades_name_their_class_and_other_has_its_typed_limits():
    for grade, name in (
        ("16MnCr5", "case_hardened"),
        ("42crmo4", "tempered_alloy_steel"),
        (4140, "tempered_alloy_steel"),
        ("18CrNiMo7-6", "case_hardened"),
    ):
        assert figures(**STEEL | {"material": grade}) == figures(**STEEL | {"material": name})
    row = figures(**STEEL | {"material": {"name": "other", "pitting_strength": 400, "bending_strength": 120}})
    assert (row["flank_limit_1"], row["root_limit_2"]) == (400, 120)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"material": "steel"}, "use structural_steel if it is soft"),
        ({"material": {"name": "case_hardened", "hardness": 60}}, "outside the 660 to 800 HV"),
        ({"material": {"name": "pom", "hardness": 60}}, "does not follow from a hardness"),
        ({"material": "other"}, "add pitting_strength and bending_strength"),
        ({"material": ["C45", None]}, "one wheel has no material"),
        ({"speed": None, "face_width": None}, "also needs speed, face_width"),
        ({"power": 3}, "torque and power say the same thing"),
        ({"torque": None, "power": 3, "speed": 0}, "a speed above 0"),
        ({"oil_grade": "dry"}, "cannot be rated dry"),
    ],
)
def test_a_rating_that_cannot_be_made_is_refused(keys, words):
    with pytest.raises(SpecError, match=words):
        read_pair(STEEL | keys)


def test_power_and_the_forces_on_the_shafts():
    row = figures(**SPUR, helix_angle=20, shift=[0.4, 0.3], power="4 hp", speed=1000)
    torque = 4 * 745.69987 / (1000 * np.pi / 30)
    assert row["tangential_force"] == pytest.approx(2000 * torque / row["reference_diameter_1"])
    # With the force across the line of centres, they add up to the force along the flanks' normal.
    across = 2000 * torque / row["working_diameter_1"]
    assert np.linalg.norm([across, row["radial_force"], row["axial_force"]]) == pytest.approx(row["max_contact_force"])
    assert "went unused" in calculate(**SPUR, life=100)["notes"]


def test_a_plastic_starts_from_the_oil_or_the_air_and_brings_its_elastic_constants():
    oiled = figures(**PLASTIC | {"oil_grade": 100, "oil_temperature": 50})
    dry, warm = (figures(**PLASTIC, ambient_temperature=ambient) for ambient in (None, 43))
    assert (oiled["tooth_temperature_2"], oiled["tooth_temperature_1"], oiled["flank_safety_2"]) == (50, None, None)
    assert warm["tooth_temperature_2"] == pytest.approx(dry["tooth_temperature_2"] + 20)
    assert dry == figures(**PLASTIC, youngs_modulus=[206000, 3200], poisson_ratio=[0.3, 0.35])
    assert figures(**PLASTIC, housing_area="100 cm²")["tooth_temperature_2"] > dry["tooth_temperature_2"] > 23


@pytest.mark.parametrize(("approach", "recess"), [(0.8, 0.7), (0.2, 1.3), (1.1, 1.25), (-0.1, 1.3), (0.3, 0.4)])
def test_the_loss_factor_is_the_sliding_summed_over_a_pitch(approach, recess):
    place = -approach + (np.arange(20000)[:, None] + 0.5) / 20000 + np.arange(4)
    sliding = np.nanmean(np.where(place <= recess, abs(place), np.nan)[place[:, 0] <= recess], axis=1).sum() / 20000
    assert mesh_loss.loss_factor(approach, recess, 20.0, 0.5, 0.0) == pytest.approx(
        2 * np.pi * 1.5 / 20 * sliding, rel=1e-3
    )


def test_a_tolerance_that_ends_in_a_half_goes_upward():
    # 0.001 d + 0.4 m + 5 is 10.5 here.
    assert iso1328.tolerances(2013, 5, 12.5, 500.0, 100.0).pitch == 11


def test_strength_steers_auto_the_contour_and_the_remedy():
    weak = STEEL | {"shift": "auto", "torque": 60, "waive": "pitting"}
    free = figures(**weak)
    wanted = {"limits": {"bending": float(np.mean([free["root_safety_1"], free["root_safety_2"]]))}}
    moved = figures(**weak | {"require": {"root_safety_2": {"min": free["root_safety_2"] * 1.01}}})
    assert (moved["status"], moved["shift_1"] < free["shift_1"]) == ("pass", True)
    with np.errstate(all="ignore"):
        (contour,) = (chart for chart in analyse(read_pair(weak | wanted)).charts() if chart.name == "blocking_contour")
    assert any("safety against bending" in layer.label for layer in contour.panels[0].layers)
    for pair in (STEEL | {"torque": 150}, STEEL | {"material": "C45"}, PLASTIC | {"torque": 12, "life": 20000}):
        assert status(**pair | yaml.safe_load(calculate(**pair)["remedy"])) == "pass"


@pytest.mark.parametrize("goal", ["rated_torque", "efficiency"])
def test_a_search_rates_as_single_runs_do(tmp_path, goal):
    sweep = {"material": ["case_hardened", {"name": "42CrMo4", "hardness": 340}, ["C45", "pa66"]], "module": [2, 4]}
    pair = SPUR | DUTY | {"sweep": sweep | {"shift_1": [0, 0.3], "accuracy_grade": [5, 8]}}
    (keys,) = read_mapping(spec_of(pair)).pairs
    rows = {row["pair"]: row for row in (figures(**one) for one in catalogue(keys)) if row["status"] != "fail"}
    result = gearwright.run(spec_of(pair | {"select": {"maximize": goal, "keep": 1}}), into=tmp_path / "run")
    listed = table(result.folder / "pairs/p0/candidates.csv")
    assert 4 < len(listed) == len(rows) < 24
    for row in listed:
        for column in (goal, "root_safety_1", "flank_safety_2"):
            assert float(row[column]) == pytest.approx(rows[row["pair"]][column], rel=1e-6, abs=1e-6)


@pytest.mark.slow
def test_the_sheet_marks_what_is_given_and_survives_the_resolved_spec(tmp_path):
    pairs = STEEL | {"life": 5000, "roughness": [3, None], "material": "16MnCr5"}, PLASTIC
    folder = gearwright.run(spec_of(*pairs, plots=True), into=tmp_path / "run").folder
    text = re.sub(r"<[^>]*>", " ", (folder / "report.html").read_text(encoding="utf-8"))
    lines = {" ".join(line.split()) for line in text.splitlines()}
    assert {
        "life L h 5000 h given",
        "application factor K A 1.2500 assumed",
        "its class case_hardened case_hardened assumed",
    } < lines
    assert {"roughness Rz 3.0 4.8 µm given, assumed", "running without pause assumed"} < lines
    assert all(
        any(method in line for line in lines) for method in ("Inputs: ISO 6336:2019, method B", "Inputs: VDI 2736")
    )
    assert all(
        (folder / "pairs" / pair / plot).exists() for pair in ("p0", "p1") for plot in ("safety.svg", "life.svg")
    )
    assert contents(gearwright.run(folder / "spec.yaml", into=tmp_path / "again").folder) == contents(folder)


@pytest.mark.parametrize(
    "pair",
    [
        {"type": "involute", "module": 2, "teeth": [20, 40]},
        {"type": "planetary", "module": 2, "teeth": [18, 27, 72]},
        {"type": "epicycloid", "teeth": 11, "pin_circle_diameter": 100, "pin_diameter": 10, "eccentricity": 2.5},
    ],
)
def test_a_printed_plastic_is_not_silently_as_stiff_as_steel(pair):
    pair = pair | {"face_width": 12, "torque": 1, "speed": 300}
    with pytest.raises(gearwright.SpecError, match=r"pla, petg, abs and pa12.*youngs_modulus"):
        gearwright.calculate(**pair, material="ASA")
    pair["material"] = {"name": "other", "pitting_strength": 4000, "bending_strength": 2000}
    assert "as stiff as steel" in gearwright.calculate(**pair)["notes"]
    assert "as stiff as steel" not in (gearwright.calculate(**pair, youngs_modulus=3000)["notes"] or "")
