"""A remedy keeps what a trochoid machine is for, or says what it gives up."""

import math

import pytest
import yaml

from designs import DISC, GEROTOR, MOTOR, PUMP, REDUCER, ROLLERS, trochoid
from gearwright import calculate
from support import figures

TEN_ROLLERS = ROLLERS | {"teeth": 10, "use": "motor"}


def remedied(pair):
    """Return the figures before the remedy and after it. The remedy must pass."""
    before = calculate(**pair)
    after = calculate(**pair | yaml.safe_load(before["remedy"]))
    assert after["status"] == "pass"
    return before, after


def gap_between_pins(row, pins):
    return row["pin_circle_diameter"] * math.sin(math.pi / pins) - row["pin_diameter"]


def test_a_reducer_keeps_its_ratio_and_size_and_says_that_its_eccentricity_changes():
    before, after = remedied(REDUCER | {"eccentricity": 2.1})
    assert (after["orbit_ratio"], after["pin_circle_diameter"]) == (29, 120)
    assert f"changes the eccentricity from 2.1 to {after['eccentricity']:g} mm" in before["notes"]


def test_a_reducer_keeps_its_eccentricity_where_thinner_pins_do():
    before, after = remedied(REDUCER | {"pin_diameter": 13})
    assert after["eccentricity"] == 1.3
    assert "remedy changes" not in before["notes"]


@pytest.mark.parametrize(
    "pair",
    [
        GEROTOR | {"speed": 3000},
        MOTOR | {"carrier": "pockets", "rim_diameter": 110, "limits": {"curtate": 0.5}},
        PUMP | {"face_width": 12, "bore": 58.5, "require": {"pin_diameter": 14}},
        ROLLERS | {"carrier": "integral", "face_width": 12, "limits": {"curtate": 0.5}},
    ],
    ids=["pump", "motor", "envelope", "integral"],
)
def test_a_pump_or_motor_keeps_its_displacement(pair):
    before, after = remedied(pair)
    assert after["displacement"] == pytest.approx(before["displacement"], rel=0.02)


def test_a_smaller_eccentricity_comes_with_the_width_that_keeps_the_displacement():
    before, after = remedied(PUMP | {"face_width": 12, "limits": {"curtate": 0.5}})
    assert yaml.safe_load(before["remedy"]).keys() == {"eccentricity", "face_width"}
    assert after["displacement"] == pytest.approx(before["displacement"], rel=0.02)


def test_without_a_width_a_pump_keeps_its_displacement_per_mm():
    pair = PUMP | {"limits": {"curtate": 0.65}}
    change = yaml.safe_load(calculate(**pair)["remedy"])
    before, after = (figures(**each, face_width=1)["displacement"] for each in (pair, pair | change))
    assert after == pytest.approx(before, rel=0.02)


def test_a_remedy_says_that_it_gives_up_the_displacement():
    before, _ = remedied(PUMP | {"face_width": 12, "require": {"displacement": {"max": 12}}})
    assert "the displacement from" in before["notes"]


def test_a_reducer_has_no_displacement_to_keep():
    before, _ = remedied(PUMP | {"use": "reducer", "face_width": 12, "limits": {"curtate": 0.5}})
    assert "face_width" not in before["remedy"]
    assert "displacement" not in before["notes"]


@pytest.mark.parametrize(
    "keys", [{"pin_diameter": "touching", "eccentricity": 3.7}, {"pin_diameter": 25, "eccentricity": 2}]
)
def test_rollers_that_touch_or_overlap_are_not_thinned_until_they_leak(keys):
    before, after = remedied(TEN_ROLLERS | keys)
    assert "carrier" in yaml.safe_load(before["remedy"]) or gap_between_pins(after, 10) == pytest.approx(0, abs=1e-5)


def test_a_remedy_that_parts_the_rollers_gives_them_a_carrier_to_close_the_chambers():
    before, _ = remedied(TEN_ROLLERS | {"pin_diameter": 25, "eccentricity": 2, "limits": {"pin_spacing": 0.5}})
    assert yaml.safe_load(before["remedy"]) == {"pin_diameter": 23, "carrier": "pockets"}


def test_a_tip_gap_may_shrink_without_remark():
    before, after = remedied(GEROTOR | {"clearance": 0.2})
    assert 0 < after["tip_gap"] < 0.2
    assert "remedy changes" not in before["notes"]


def test_a_remedy_says_that_it_widens_the_tip_gap():
    before, _ = remedied(PUMP | {"clearance": 0.02, "limits": {"interference": 0.05}})
    assert "the tip gap from 0.02 to" in before["notes"]


def test_a_remedy_says_that_the_outer_diameter_grows():
    before, _ = remedied(DISC | {"require": {"pin_circle_diameter": {"min": 100}}})
    assert "the outer diameter from 88 to" in before["notes"]


@pytest.mark.slow
def test_a_motor_that_would_pit_gets_a_remedy():
    before, _ = remedied(MOTOR | {"material": "case_hardened", "torque": 120, "carrier": "pockets"})
    assert before["status"] == "warn"


@pytest.mark.slow
def test_a_loaded_pair_whose_profile_loops_still_gets_a_remedy_of_two_keys():
    before, _ = remedied(trochoid(1, 12, 8, 3.14, 0.403, "envelope", clearance=0.432, face_width=2.2, torque=2.956))
    assert len(yaml.safe_load(before["remedy"])) == 2
