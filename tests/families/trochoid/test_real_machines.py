"""Verdicts on reducers, pumps and motors that are sold, and on some that would break."""

import numpy as np
import pytest
import yaml

import gearwright
from gearwright import calculate, design
from support import figures, spec_of, status

REDUCER = {
    "type": "epicycloid", "teeth": 29, "discs": 2, "pin_circle_diameter": 120, "pin_diameter": 7, "eccentricity": 1.4,
    "clearance": 0.02, "face_width": 10, "torque": 150, "material": "case_hardened",
}  # fmt: skip
MOTOR = {
    "type": "epicycloid", "use": "motor", "teeth": 6, "pin_circle_diameter": 68, "pin_diameter": 18, "eccentricity": 3,
    "face_width": 12.5, "pressure": 17.5, "speed": 750, "clearance": 0.01,
}  # fmt: skip
STATOR = MOTOR | {"carrier": "pockets", "rim_diameter": 105}
PRINTED = {
    "type": "epicycloid", "teeth": 20, "discs": 2, "pin_circle_diameter": 70, "pin_diameter": 5, "eccentricity": 1,
    "clearance": 0.15, "face_width": 6, "youngs_modulus": 3500,
}  # fmt: skip
PETROL = {
    "type": "epicycloid", "teeth": 8, "pin_circle_diameter": 26, "pin_diameter": 4.4, "eccentricity": 1,
    "carrier": "integral", "clearance": 0.025, "axial_clearance": 0, "face_width": 5, "pressure": 0.4, "speed": 4500,
    "viscosity": 0.6, "density": 740,
}  # fmt: skip
# Rexroth's PGZ4-80, which is sold for this speed.
CATALOGUE_PUMP = {
    "type": "epicycloid", "teeth": 8, "pin_circle_radius": 59.4, "pin_radius": 20, "eccentricity": 4.4,
    "face_width": 39,
    "rim_diameter": 110, "bore": 30, "carrier": "integral", "carrier_diameter": 96.6, "pressure": 1, "speed": 1450,
    "clearance": 0.05, "axial_clearance": 0.05,
}  # fmt: skip
DOWELS = REDUCER | {"output_holes": {"count": 6, "circle_diameter": 78, "pin_diameter": 5, "clearance": 0.02}}
ONE_PIN = REDUCER | {"discs": 1, "torque": 70, "output_holes": {"count": 1, "circle_diameter": 78, "pin_diameter": 12}}
NEWLY_WARNED = {
    "no stator": (MOTOR, "sealing"),
    "wide gaps": (STATOR | {"clearance": 0.5}, "sealing"),
    "thin stator": (STATOR | {"rim_diameter": 88}, "thin_wall"),
    "dowels": (DOWELS, "output_pins"),
    "one pin": (ONE_PIN, "output_pins"),
    "printed": (PRINTED | {"torque": 100}, "overload"),
    "crushed": (PRINTED | {"torque": 1000}, "overload"),
    "rubber": (PRINTED | {"torque": 20, "youngs_modulus": 60}, "overload"),
}


def warned(made):
    return {check["check"] for check in made.checks if check["status"] != "pass"}


@pytest.mark.parametrize("name", NEWLY_WARNED)
def test_a_machine_that_would_break_warns_and_keeps_its_parts_in_version_1(name):
    pair, check = NEWLY_WARNED[name]
    made = design(**pair)
    assert (made.status, warned(made)) == ("warn", {check})
    assert [status(version, **pair, require={"status": "pass"}) for version in (1, 2)] == ["warn", "fail"]
    if check != "overload":
        assert status(2, **pair | yaml.safe_load(made.figures["remedy"])) == "pass"


@pytest.mark.slow
@pytest.mark.parametrize("pair", [REDUCER | {"pin_tolerance": 0.005}, STATOR | {"material": "case_hardened"}])
def test_a_machine_that_is_sold_above_a_gears_endurance_limit_only_warns(pair):
    made = design(**pair)
    assert (made.status, warned(made), made.figures["flank_safety_1"] < 1) == ("warn", {"pitting"}, True)
    assert "are sold" in made.figures["problems"]


@pytest.mark.parametrize(
    "pair", [REDUCER | {"pin_tolerance": 0.005, "torque": 500}, STATOR | {"material": "C45"}, REDUCER | {"torque": 3e5}]
)
def test_pitting_still_fails_on_perfect_pins_at_denting_and_beyond_the_models_range(pair):
    assert status(**pair) == "fail"


def test_a_motor_takes_the_flow_that_gives_its_power():
    row = figures(**STATOR)
    assert row["flow"] == pytest.approx(60.2, abs=0.05)
    assert row["flow"] / 60 * 17.5 == pytest.approx(row["drive_torque"] * 750 * np.pi / 30_000)


def test_the_hoop_stress_is_that_of_a_thin_tube():
    (check,) = (each for each in design(**STATOR).checks if "hoop" in each["message"])
    assert check["value"] == pytest.approx(17.5 * 43 / 9.5)


def test_dowels_bend_as_a_cantilever_or_as_a_beam():
    row = figures(**DOWELS)
    assert row["output_pin_stress"] == pytest.approx(2370, rel=0.002)
    held = figures(**DOWELS | {"disc_gap": 1, "output_holes": DOWELS["output_holes"] | {"supported": True}})
    assert held["output_pin_stress"] == pytest.approx(8 * row["output_pin_force"] * 23 / (np.pi * 5**3))


def test_output_holes_in_a_soft_disc_warn_that_they_would_pit():
    pair = DOWELS | {"material": "C45", "torque": 20, "output_holes": DOWELS["output_holes"] | {"count": 3}}
    assert "output holes would pit" in calculate(**pair)["problems"]


@pytest.mark.parametrize("name", ["crushed", "rubber"])
def test_beyond_the_models_range_the_loaded_figures_are_empty_with_a_note(name):
    row = figures(**NEWLY_WARNED[name][0])
    loaded = ("loaded_contact_force", "loaded_contact_stress", "torsional_stiffness", "efficiency", "input_torque")
    assert ([row[column] for column in loaded], "loaded figures are empty" in row["notes"]) == ([None] * 5, True)


def test_a_fail_limit_on_overload_in_version_1_still_holds_the_rigid_stress():
    pair = REDUCER | {"material": None, "limits": {"overload": {"fail": 800}}}
    row = figures(**pair)
    assert row["max_contact_stress"] < 800 < row["loaded_contact_stress"]
    assert (status(1, **pair), status(2, **pair)) == ("pass", "fail")


def test_petrol_leaks_no_faster_than_a_free_jet():
    row = figures(**PETROL)
    # Each of the two sealing contacts is open by at most twice the clearance.
    jet = 2 * 5 * 0.05 * np.sqrt(2 * 0.4e6 / 740) * 0.06
    assert 0.8 <= row["volumetric_efficiency"] < 1
    assert (1 - row["volumetric_efficiency"]) * row["flow"] < jet


def test_a_catalogue_pump_is_told_the_share_that_it_loses_and_what_its_remedy_costs():
    row = calculate(**CATALOGUE_PUMP)
    assert (row["status"], f"{100 * row['filling_loss']:.1f} % of each chamber" in row["problems"]) == ("warn", True)
    after = figures(**CATALOGUE_PUMP | yaml.safe_load(row["remedy"]))["displacement"]
    assert after == pytest.approx(row["displacement"], rel=0.02) or f"to {after:.5g} cm³" in row["problems"]


def test_half_a_per_cent_is_lost_at_the_filling_speed_which_two_faces_double():
    one = figures(**CATALOGUE_PUMP)
    both = figures(**CATALOGUE_PUMP | {"port_faces": 2, "speed": 2 * one["filling_speed"]})
    assert (both["filling_speed"], both["filling_loss"]) == pytest.approx((2 * one["filling_speed"], 0.005))


def test_a_pump_for_a_pocket_that_exists_keeps_its_rim():
    pump = {"teeth": 4, "pin_circle_diameter": 44, "pin_diameter": 21, "eccentricity": 2.8, "carrier": "integral"}
    pump |= {"face_width": 10, "pressure": "60 psi", "speed": 2000, "bore": 10, "rim_diameter": 40.6, "clearance": 0.05}
    assert yaml.safe_load(calculate(type="epicycloid", **pump)["remedy"]).keys() == {"carrier_diameter"}


def test_no_remedy_parts_the_touching_rollers_that_seal_a_pump():
    pump = {"type": "hypocycloid", "teeth": 6, "pin_circle_diameter": 60, "pin_diameter": "touching"}
    pump |= {"eccentricity": "max", "face_width": 20, "clearance": 0.02, "pressure": 2, "speed": 1000}
    assert "sealing" not in warned(design(**pump | yaml.safe_load(calculate(**pump)["remedy"] or "{}")))


def test_no_remedy_asks_a_printer_for_a_finer_clearance():
    assert "clearance" not in (calculate(**PRINTED | {"torque": 14})["remedy"] or "")


def test_defaults_for_other_gears_do_not_reach_a_reducer(tmp_path):
    spec = spec_of(REDUCER, defaults={"held": "carrier", "life": 5000})
    (row,) = gearwright.run(spec, into=tmp_path / "run").rows
    assert (row["status"], row["direction"]) == ("pass", "opposite")
