"""Small, soft, plastic and printed gears, and designs that no engineer would pass."""

import math
import random

import numpy as np
import pytest
import yaml
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import gearwright
from designs import PUMP, RACK, RING, SPUR, rated_involute
from gearwright import SpecError, calculate
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from support import figures, run_pair, spec_of, status, table, tripped

# The designs and their figures were worked out apart from this code, for the review of its rating.
CASES = yaml.safe_load("""
light: {module: 2, teeth: [20, 40], material: C45, torque: 1, speed: 1450, face_width: 20, backlash: 0.15}
two-horsepower: {diametral_pitch: 12, teeth: [18, 54], tooth_system: agma_coarse, material: {name: 4140, hardness: 300},
  power: 2 hp, speed: 1750, face_width: 1 in, backlash: 0.004 in}
saw: {diametral_pitch: 8, teeth: [20, 70], face_width: 1.5 in, power: 25 hp, speed: 1750, application_factor: 1.5,
  material: 4140, backlash: 0.006 in}
softest: &soft {module: 2, teeth: [20, 40], material: S235, torque: 7, speed: 100, life: 1000, face_width: 60,
  backlash: 0.15, accuracy_grade: 9}
better: {<<: *soft, material: 42CrMo4}
open-acetal: {module: 2, teeth: [30, 30], face_width: 15, backlash: 0.3, material: pom, torque: 5, speed: 1000,
  life: 1667}
printed-as-other: {module: 2, teeth: [30, 30], face_width: 15, backlash: 0.2, torque: 6, speed: 500,
  material: {name: other, pitting_strength: 45, bending_strength: 45}, youngs_modulus: 2500}
unrated: {module: 1, teeth: [15, 45], torque: 2, face_width: 5, backlash: 0.3, shift: balanced, youngs_modulus: 3500}
no-backlash: {module: 4, teeth: [23, 71], material: 16MnCr5, power: 30, speed: 1450, face_width: 50}
warm-acetal: {module: 1, teeth: [20, 120], material: [C45, pom], torque: 0.1, speed: 300, face_width: 8, backlash: 0.04,
  oil_grade: grease, ambient_temperature: 80}
small-key: {module: 4, teeth: [25, 75], material: 16MnCr5, torque: 600, speed: 100, face_width: 40, backlash: 0.15,
  bore: 12, keyway: din6885}
wide: {module: 1, teeth: [20, 60], material: 16MnCr5, torque: 10, speed: 500, face_width: 200, backlash: 0.08,
  accuracy_grade: 6}
squeezed: {module: 2, teeth: [25, 75], center_distance: 97, backlash: 0.1}
fast-iron: {module: 3, teeth: [40, 40], material: grey_iron, torque: 1, speed: 60000, face_width: 20, accuracy_grade: 3,
  backlash: 0.2}
moved-carrier: {type: planetary, module: 1, teeth: [12, 24, 60], face_width: 10, backlash: 0.2}
flat-on-all: {type: planetary, module: 1, teeth: [18, 18, 54], face_width: 10, backlash: 0.2, bore: 5, flat: 4.5}
new-planets: {type: planetary, module: 1.25, teeth: [17, 28, 73], held: carrier, face_width: 10, backlash: 0.1,
  existing: [1, 3], center_distance: 28.125}
transverse: {transverse_module: 1, helix_angle: 30, teeth: [20, 40], face_width: 10, backlash: 0.05, existing: 2}
""")
CASES = {name: {"type": "involute"} | keys for name, keys in CASES.items()}
PRINTED = SPUR | {"material": "pla", "torque": 0.5, "speed": 100, "face_width": 10, "backlash": 0.3}
rated_pairs = st.integers(0, 10**6).map(lambda seed: rated_involute(random.Random(seed)))


def checks_of(pair, name):
    return [check for check in gearwright.design(**pair).checks if check["check"] == name]


def keys_in(note):
    """The sets of keys that a note offers, in their order."""
    return [yaml.safe_load("{" + part.partition("}")[0] + "}") for part in note.split("{")[1:]]


def note_on(row, words):
    (note,) = (note for note in row["notes"].split(" | ") if words in note)
    return note


@pytest.mark.parametrize(
    ("case", "verdict", "expected", "note"),
    [
        ("light", "pass", {"flank_safety_1": 1.956, "face_load_factor": 1.462}, "those at 100 N/mm"),
        ("two-horsepower", "warn", {"flank_safety_1": 1.069}, "those at 100 N/mm"),
        ("saw", "fail", {"rated_torque": 21.04}, "ISO 6336"),
        ("softest", "pass", {"flank_safety_1": 1.166, "face_load_factor": 1}, "K_Hβ is 1 only by running in"),
        ("better", "pass", {"flank_safety_1": 1.579}, "only a part of their width"),
        ("unrated", "pass", {}, "174 MPa in the pinion and 190 MPa in the gear"),
        ("moved-carrier", "pass", {"center_distance": 18.5}, "give {center_distance: 18}, which warns of undercut"),
        ("transverse", "pass", {}, "give defined_in: transverse"),
    ],
)
def test_the_figures_and_notes_of_an_everyday_design(case, verdict, expected, note):
    row = figures(**CASES[case])
    assert (row["status"], note in row["notes"]) == (verdict, True)
    assert {column: row[column] for column in expected} == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize(
    ("case", "check", "wheels", "words", "changed"),
    [
        ("open-acetal", "lubrication", [None], "reach 133 °C", "oil_grade"),
        ("no-backlash", "play", [None], "runout at an assumed accuracy_grade 7", "backlash"),
        ("warm-acetal", "play", [None], "growth by heat", "backlash"),
        ("small-key", "key", [1, 2], "above the 265.5 MPa", "bore"),
        ("wide", "proportions", [None], "10 times the smaller wheel's diameter", "face_width"),
        ("squeezed", "proportions", [2], "comes out as -1.99", "teeth"),
        ("fast-iron", "rating_range", [None], "in m/s is 377, above the 50", "speed"),
        ("flat-on-all", "planet_bore", [2], "cannot turn on their pins", "flat"),
    ],
)
def test_a_design_that_no_engineer_would_pass_warns_and_its_remedy_works(case, check, wheels, words, changed):
    design = gearwright.design(**CASES[case], version=1)
    warnings = [each for each in design.checks if each["status"] != "pass"]
    assert [(each["check"], each["wheel"], each["status"]) for each in warnings] == [(check, k, "warn") for k in wheels]
    assert words in design.figures["problems"]
    remedy = yaml.safe_load(design.figures["remedy"])
    assert (changed in remedy, status(**CASES[case] | remedy)) == (True, "pass")


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"oil_grade": "grease", "speed": 6000}, "12.57, above the 10 of metals in grease"),
        ({"material": "pla", "torque": 0.01, "speed": 6000, "backlash": 0.2}, "above the 12 of printed gears"),
        ({"helix_angle": 35}, "helix angle is 35, above the 30"),
        ({"pressure_angle": 27, "root_radius": 0.2}, "angle is 27, above the 25"),
        ({"pressure_angle": 13, "teeth": [50, 50], "addendum": 0.8}, "angle is 13, below the 14"),
        (
            {"material": CASES["printed-as-other"]["material"], "youngs_modulus": 2500, "torque": 0.2, "speed": 50},
            "pla",
        ),
    ],
)
def test_a_rating_of_unusual_gears_warns_and_has_a_remedy(keys, words):
    pair = CASES["light"] | keys
    row = calculate(**pair)
    assert (row["status"], words in row["problems"]) == ("warn", True)
    assert status(**pair | yaml.safe_load(row["remedy"])) == "pass"


def test_a_plastic_that_is_given_as_other_is_told_its_name():
    row = calculate(**CASES["printed-as-other"])
    assert (row["status"], "material: pla" in row["problems"]) == ("warn", True)


def test_the_ends_of_the_ordinary_range_pass():
    assert status(**CASES["light"] | {"helix_angle": 30, "pressure_angle": 25, "root_radius": 0.3}) == "pass"


def test_an_assumed_oil_bath_changes_no_figure_and_passes_where_dry_would_too():
    pair = CASES["open-acetal"]
    assert figures(**pair) == figures(**pair, oil_grade=220) | {"status": "warn"}
    assert status(**pair | {"torque": 0.2, "speed": 100, "backlash": 0.35}) == "pass"


@settings(max_examples=60)
@given(rated_pairs)
def test_across_100_n_per_mm_no_safety_rises_and_below_it_no_factor_changes(pair):
    assume(pair["material"][1] not in ("pom", "pa66") and status(**pair | {"torque": 1e-6}) in ("pass", "warn"))
    with np.errstate(all="ignore"):
        rating = analyse(read_pair(pair)).loaded.rating
        loads = np.array([1, 30, 90, 99.999, 100, 100.001, 101, 110])
        loaded = rating.at(loads * rating.rated.width * rating.rated.diameter / 2000 / 1.25)
    for stress in (stress for wheel in loaded.stresses.values() for stress in wheel):
        assert (np.diff(stress.safety) < 0).all()
    for factor in loaded.factors[:5]:
        assert factor[:5] == pytest.approx(factor[4], rel=1e-9)


def test_resonance_keeps_the_true_load():
    # A light load softens the teeth, and so brings the resonance down to this speed.
    pair = CASES["light"] | {"speed": 14000, "material": "16MnCr5"}
    light, heavy = (checks_of(pair | {"torque": torque}, "resonance")[0]["status"] for torque in (1, 33))
    assert (light, heavy) == ("warn", "pass")


def test_the_play_that_is_needed_by_hand():
    # F_rT of grade 7 is 1.8 (0.002 d + 0.55 √d + 0.7 m + 12), which gives 27 and 34 µm. POM grows 98 ppm/K more.
    (check,) = checks_of(CASES["warm-acetal"], "play")
    heat = figures(**CASES["warm-acetal"])["tooth_temperature_2"] - 23
    assert check["limit"] == pytest.approx(math.tan(math.radians(20)) * (0.027 + 0.034 + 2 * 98e-6 * 60 * heat))


def test_a_warm_ring_must_still_turn_when_it_is_cold():
    pair = RING | {"material": ["C45", "pom"], "torque": 1, "speed": 100, "face_width": 15, "oil_grade": 220}
    (check,) = checks_of(pair, "play")
    assert (check["status"], check["limit"]) == ("warn", pytest.approx(math.tan(math.radians(20)) * 0.067))


def test_play_counts_the_tightest_end_of_a_fit():
    pair = CASES["no-backlash"] | {"center_fit": 0.1}
    assert [checks_of(pair | {"tooth_fit": fit}, "play")[0]["status"] for fit in ("f24", "cd25")] == ["warn", "pass"]


KEYED = SPUR | {"module": 4, "teeth": [25, 50], "bore": 25, "keyway": "din6885", "torque": 100, "face_width": 24}
SET = {"type": "planetary", "module": 3, "teeth": [24, 24, 72], "face_width": 24, "torque": 100}


@pytest.mark.parametrize(
    ("pair", "pressures", "limit"),
    [
        # 2000 K_A T/(d (h − t1) l), with a key of 8 × 7 that lies 4 deep.
        (KEYED, [250_000 / (25 * 3 * 24), 500_000 / (25 * 3 * 24)], 265.5),
        (KEYED | {"face_width": 60, "bore": [25, None]}, [250_000 / (25 * 3 * 32.5)], 265.5),
        (KEYED | {"keyway": [None, {"width": 6, "depth": 2}], "application_factor": 1}, [400_000 / (50 * 24)], 265.5),
        (KEYED | {"bore": [25, None], "material": "pom", "speed": 1}, [250_000 / (25 * 3 * 24)], 18),
        (KEYED | {"bore": [25, None], "limits": {"key": 400}}, [250_000 / (25 * 3 * 24)], 400),
        (SET | {"bore": 25, "keyway": "din6885"}, [250_000 / (25 * 3 * 24)], 265.5),
        (SET | {"bore": 25, "keyway": "din6885", "held": "sun"}, [250_000 / 3 / (25 * 3 * 24)], 265.5),
        (PUMP | {"bore": 25, "keyway": "din6885", "face_width": 24, "torque": 100}, [250_000 / (25 * 3 * 24)], 265.5),
        (KEYED | {"face_width": None}, [], None),
    ],
)
def test_the_pressure_on_a_key_by_hand(pair, pressures, limit):
    checks = checks_of(pair, "key")
    assert [check["value"] for check in checks] == pytest.approx(pressures)
    assert all(check["limit"] == pytest.approx(limit) for check in checks)


def test_rated_torque_counts_neither_key_nor_play():
    pair = CASES["small-key"] | {"backlash": 0}
    plain = figures(**pair | {"keyway": None})["rated_torque"]
    assert figures(**pair, version=2)["rated_torque"] == pytest.approx(plain)


@pytest.mark.parametrize(
    ("pair", "unchecked"),
    [
        (CASES["unrated"], "strength"),
        (CASES["moved-carrier"], "strength"),
        (PUMP, "strength"),
        (CASES["light"], None),
        (CASES["softest"], "wear"),
        (CASES["open-acetal"], "pitting"),
        (CASES["open-acetal"] | {"material": "pa66"}, None),
        (PRINTED, "fatigue, wear"),
        (PRINTED | {"wear_coefficient": 5}, "fatigue"),
        (CASES["light"] | {"material": "brass"}, "pitting, wear, scuffing"),
    ],
)
def test_a_verdict_names_what_it_did_not_check(pair, unchecked):
    assert figures(**pair)["unchecked"] == unchecked


@pytest.mark.parametrize(
    ("material", "tensile", "softens"), [("pla", 35, 57), ("petg", 51, 68), ("abs", 33, 87), ("pa12", 42, 57)]
)
def test_a_printed_pair_has_the_stress_and_heat_of_dry_pom_against_its_own_limits(material, tensile, softens):
    pair = PRINTED | {"material": material}
    row, pom = figures(**pair), figures(**pair | {"material": "pom", "oil_grade": "dry"})
    assert row["root_safety_1"] == pytest.approx(tensile / pom["root_stress_1"])
    assert (row["tooth_temperature_1"], row["flank_safety_1"]) == (pom["tooth_temperature_1"], None)
    assert "is an estimate" in row["notes"]
    assert figures(**pair, life=1)["rated_torque"] == row["rated_torque"]
    assert (checks_of(pair, "bending")[0]["limit"], checks_of(pair, "temperature")[0]["limit"]) == (3, softens)
    assert checks_of(pair, "wear") == checks_of(pair, "lubrication") == []


@pytest.mark.parametrize(
    ("keys", "check", "verdict"),
    [
        ({"torque": 2, "speed": 1}, "bending", "warn"),
        ({"torque": 6, "speed": 1}, "bending", "fail"),
        ({"ambient_temperature": 55}, "temperature", "warn"),
        ({"ambient_temperature": 55, "limits": {"temperature": 60}}, "temperature", "warn"),
        ({"torque": 1.5, "speed": 3000}, "temperature", "fail"),
    ],
)
def test_a_printed_pair_trips(tmp_path, keys, check, verdict):
    assert (check, "1", verdict) in tripped(run_pair(tmp_path, PRINTED | keys))


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [({"backlash": 0}, "{backlash: 0.2}"), ({"ambient_temperature": 70, "torque": 0.1}, "{material: abs}")],
)
def test_the_remedy_for_a_printed_pair_is_what_a_maker_would_do(keys, remedy):
    assert calculate(**PRINTED | keys)["remedy"] == remedy


@pytest.mark.parametrize(
    ("material", "flank", "root"),
    [("bronze", 207, 39), ("stainless", 405, 103), ("brass", None, 39), ("aluminium", None, 95)],
)
def test_the_limits_of_an_estimated_metal_hold_at_any_life(material, flank, root):
    for life in (1, 50_000):
        row = figures(**CASES["light"] | {"material": ["16MnCr5", material], "life": life})
        assert (row["flank_limit_2"], row["root_limit_2"], "is an estimate" in row["notes"]) == (flank, root, True)


def test_an_estimate_has_no_life_in_its_plots_or_its_sheet():
    design = gearwright.design(**PRINTED)
    with pytest.raises(ValueError, match="no plot 'life'"):
        design.plot("life")
    assert "(unchecked: fatigue, wear)" in design._repr_html_()
    with np.errstate(all="ignore"):
        steps = {step.label: step for part in analyse(read_pair(PRINTED)).calculation_sheet() for step in part.steps}
    assert ("life" in steps, "wear" in steps, steps["bending strength"].origin) == (False, False, "estimate")


@pytest.mark.parametrize(
    ("keys", "same", "note"),
    [
        ({"oil_grade": "grease"}, {"oil_grade": 150}, "rated as an oil of ISO VG 150"),
        ({"material": "bearing_steel"}, {"material": "case_hardened"}, "ISO 6336"),
    ],
)
def test_a_stand_in_gives_the_same_figures(keys, same, note):
    row = figures(**CASES["light"] | keys)
    own = ["notes", "unchecked", *["scuffing_safety", "flash_safety"] * ("oil_grade" in keys)]
    assert row == figures(**CASES["light"] | same) | {column: row[column] for column in own}
    assert note in row["notes"]


def test_four_times_the_density_halves_the_speed_of_resonance():
    def dynamic(density, speed):
        return figures(**CASES["light"] | {"material": {"name": "C45", "density": density}, "speed": speed})

    assert dynamic(8000, 1000)["dynamic_factor"] == pytest.approx(dynamic(2000, 2000)["dynamic_factor"])


def test_a_set_with_a_printed_ring_cannot_run_its_steel_wheels_dry():
    with pytest.raises(SpecError, match="give oil_grade: grease"):
        calculate(**SET, material=["C45", "C45", "pla"], speed=100)
    assert calculate(**SET, material=["C45", "C45", "pla"], speed=100, oil_grade="grease")["root_safety_3"] > 0


@pytest.mark.parametrize(("pair", "play"), [(SPUR, {"backlash": 0.1}), (PUMP, {"clearance": 0.03})])
def test_parts_for_making_that_have_no_play_get_a_note(tmp_path, pair, play):
    def noted(pair, **export):
        return "jam at the least error" in (run_pair(tmp_path, pair, export=export).row["notes"] or "")

    assert (noted(pair, kerf=0.1), noted(pair | play, kerf=0.1), noted(pair)) == (True, False, False)


@pytest.mark.parametrize("keys", [{}, {"center_distance": 78}, RACK | {"teeth": [24, 40]}])
def test_a_note_gives_the_keys_where_strength_moved_the_shifts(keys):
    check, column = ("pitting", "flank_safety_1") if "mate" in keys else ("bending", "root_safety_2")
    pair = SPUR | {"teeth": [17, 60], "shift": "auto", "backlash": 0.1, "face_width": 20} | keys
    balanced = figures(**pair | {"shift": "balanced", "limits": None})
    pair |= {"material": "16MnCr5", "torque": 20, "speed": 1000}
    wanted = figures(**pair | {"shift": "balanced"})[column] * 1.002
    row = figures(**(pair := pair | {"limits": {check: wanted}}))
    these, others = keys_in(note_on(row, f"for the sake of strength ({check})"))
    assert row["shift_1"] != pytest.approx(balanced["shift_1"], abs=1e-3)
    assert status(**pair | these) == row["status"] == "pass"
    assert figures(**pair | these | {"torque": 1})["shift_1"] == pytest.approx(row["shift_1"], abs=1e-6)
    assert figures(**pair | others)["shift_1"] == balanced["shift_1"]
    assert "for the sake" not in figures(**pair | {"limits": None})["notes"]


def test_a_set_gives_the_keys_where_strength_moved_its_shifts():
    pair = SET | {"material": "16MnCr5", "speed": 500, "backlash": 0.1, "center_distance": 72}
    wanted = figures(**pair, shift="balanced")["root_safety_2"] * 1.01
    row = figures(**(pair := pair | {"limits": {"bending": wanted}}))
    these, _ = keys_in(note_on(row, "for the sake of strength (bending)"))
    assert figures(**pair | these | {"torque": 1})["shift_2"] == pytest.approx(row["shift_2"], abs=1e-6)


def test_the_keys_for_the_standard_carrier_give_it():
    (keys,) = keys_in(note_on(figures(**CASES["moved-carrier"]), "moved the planets"))
    row = figures(**CASES["moved-carrier"] | keys)
    assert (row["center_distance"], row["status"], "moved" in row["notes"]) == (18, "warn", False)


def test_new_planets_take_all_the_backlash_and_their_remedy_keeps_the_teeth(tmp_path):
    pair = CASES["new-planets"]
    rows = gearwright.run(spec_of(pair), into=tmp_path / "run").rows
    checks = table(tmp_path / "run/checks.csv")
    assert {check["check"] for check in checks if check["status"] == "fail"} == {"interference"}
    assert rows[0]["tip_diameter_2"] == pytest.approx(37.5)
    assert [rows[1]["tooth_thickness_1"], rows[2]["tooth_thickness_2"]] == pytest.approx([1.25 * math.pi / 2] * 2)
    assert [row["backlash"] for row in rows] == pytest.approx([0.1] * 3)
    assert "give the tip_diameter that you measure" in rows[0]["problems"]
    assert "the existing sun is assumed unshifted" in rows[0]["notes"]
    remedy = yaml.safe_load(rows[0]["remedy"])
    assert ("teeth" in remedy, status(**pair | remedy)) == (False, "pass")
    assert status(**pair, root_radius=[None, 0.3, None]) == "pass"


@pytest.mark.parametrize("keys", [{"center_distance": 28.2}, {"center_distance": 28.05}, {"teeth": [17, 27, 73]}])
def test_new_planets_on_another_carrier_leave_each_mesh_its_backlash(tmp_path, keys):
    pair = CASES["new-planets"] | {"root_radius": [None, 0.2, None]} | keys
    _, outer, inner = gearwright.run(spec_of(pair), into=tmp_path / "run").rows
    assert [outer["tooth_thickness_1"], inner["tooth_thickness_2"]] == pytest.approx([1.25 * math.pi / 2] * 2)
    assert min(outer["measured_backlash"], inner["measured_backlash"]) == pytest.approx(0.1, abs=0.004)


def test_a_single_default_flat_does_not_undo_the_remedy_for_the_planets(tmp_path):
    pair = CASES["flat-on-all"] | {"flat": [4.5, None, None]}
    assert gearwright.run(spec_of(pair, defaults={"flat": 4.5}), into=tmp_path / "run").status == "pass"


def test_a_gear_that_is_defined_in_the_transverse_section_has_a_spur_gears_sizes():
    row = figures(**CASES["transverse"], defined_in="transverse")
    spur = figures(**SPUR | {"module": 1, "backlash": 0.05, "existing": 2})
    assert (row["base_pitch"], row["tip_diameter_1"]) == pytest.approx((2.952, 22), abs=5e-4)
    for column in ("root_diameter_1", "root_diameter_2", "base_diameter_2", "working_pressure_angle", "contact_ratio"):
        assert row[column] == pytest.approx(spur[column])
    assert "defined_in" not in row["notes"] + figures(**CASES["transverse"], defined_in="normal")["notes"]


@pytest.mark.parametrize("load", [{"force": "0.5 kN"}, {"power": "250 W"}])
def test_a_rack_takes_a_force_at_a_linear_speed(load):
    rack = RACK | {"helix_angle": 15, "material": "16MnCr5", "face_width": 20, "backlash": 0.1}
    diameter = 40 / math.cos(math.radians(15))
    row = figures(**rack | load, linear_speed="30 m/min")
    turning = figures(**rack, torque=0.25 * diameter, speed=30_000 / (math.pi * diameter))
    assert (row["tangential_force"], row["travel_per_turn"]) == pytest.approx((500, math.pi * diameter))
    for column in ("flank_safety_1", "root_safety_2", "dynamic_factor", "rated_torque", "efficiency"):
        assert row[column] == pytest.approx(turning[column])


def test_a_force_is_refused_on_round_wheels_and_as_a_default_passes_them_over(tmp_path):
    with pytest.raises(SpecError, match="force is for mate: rack"):
        calculate(**SPUR, force=100)
    rows = gearwright.run(spec_of(SPUR, RACK, defaults={"force": 100}), into=tmp_path / "run").rows
    assert [row["tangential_force"] for row in rows] == [None, pytest.approx(100)]
