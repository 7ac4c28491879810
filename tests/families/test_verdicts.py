"""``pass`` means that the pair works, and gears that run in real machines are not refused."""

import random
from dataclasses import replace

import numpy as np
import pytest

import gearwright
from designs import CARELESS, DISC, RANDOM, SPUR, trochoid
from gearwright import calculate
from gearwright.model.analysis import analyse
from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
from gearwright.stages import calculate as stage
from gearwright.stages.verify import verify
from support import figures, made, run_pair, spec_of, status, table, tripped, turned

TIPS_ONLY = SPUR | {"helix_angle": 15, "face_width": 30, "center_distance": 65.5, "shift": [0, 0]}
LATHE = {"type": "involute", "diametral_pitch": 12, "pressure_angle": 14.5, "dedendum": 1.157, "teeth": [48, 127]}
PRINTED = {"type": "involute", "module": 21, "teeth": [18, 36], "shift": [0.389, 0.504], "center_distance": 584}


def test_a_disc_that_never_touches_its_pins_fails_by_formula_and_by_simulation(tmp_path):
    done = run_pair(tmp_path, trochoid(1, 30, 60, 3, 0.5, clearance=1.2), plots=True)
    failed = [check["message"] for check in done.checks if (check["check"], check["status"]) == ("engagement", "fail")]
    assert ["short of its tips" in failed[0], "at 100 % of the positions" in failed[1]] == [True, True]
    assert not list(done.folder.glob("*.dxf"))
    assert "nothing stops wheel 2" in (done.folder / "simulation.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("pair", "checks"),
    [
        (trochoid(1, 21, 50, 3, 0.3, clearance=0.5), {"engagement"}),
        (TIPS_ONLY, {"transverse_ratio"}),
        (trochoid(1, 30, 60, 4.24, 1.8, torque=100, face_width=10), {"sharpness", "overload"}),
        (SPUR | {"bore": [34.999, 20]}, {"thin_wall"}),
        (trochoid(1, 12, 50, 3, 2.9, carrier="pockets"), {"seat"}),
        (SPUR | {"module": 1, "teeth": [20, 60], "face_width": 10, "torque": 5000}, {"overload"}),
    ],
)
def test_what_a_good_engineer_would_reject_warns(tmp_path, pair, checks):
    done = run_pair(tmp_path, pair)
    assert {(check, status) for check, _, status in tripped(done)} == {(check, "warn") for check in checks}
    assert done.row["measured_backlash"] is not None


@pytest.mark.parametrize("kind", [kind for kind in RANDOM if "cycloid" in kind])
@pytest.mark.slow
def test_formula_and_simulation_agree_on_where_a_trochoid_slips(kind):
    rng, tried = random.Random(kind), 0
    while tried < 3:
        pair = RANDOM[kind](rng) | {"radial_clearance": 0, "carrier": "none"}
        depth = 2 * pair["eccentricity"]
        with np.errstate(all="ignore"):
            # A clearance takes its own size from the reach.
            slipping = analyse(read_pair(pair | {"clearance": 0})).design.least_reach
            sides = [pair | {"clearance": slipping + side * max(0.02 * depth, 0.005)} for side in (-1, 1)]
            if status(**sides[0]) != "warn" or status(**sides[1], waive="engagement") not in ("pass", "warn"):
                continue
            free = [turned(*made(side)).rolling.free.any() for side in sides]
        assert (free, status(**sides[1])) == ([False, True], "fail"), pair
        tried += 1


def test_teeth_that_let_the_gear_slip_fail_even_with_the_contact_ratio_waived(tmp_path):
    done = run_pair(tmp_path, SPUR | {"center_distance": 63.85, "shift": [0, 0], "waive": "contact_ratio"})
    assert ("engagement", "", "fail") in tripped(done)


def test_a_helix_holds_the_gear_where_one_section_does_not():
    parts, gearing = made(TIPS_ONLY | {"center_distance": 65.95})
    helical, flat = (turned(parts, replace(gearing, twist=twist)).rolling for twist in (gearing.twist, 0))
    assert (helical.free.any(), flat.free.any()) == (False, True)
    assert helical.backlash > 0


@pytest.mark.parametrize("kind", CARELESS)
@pytest.mark.slow
def test_no_pair_that_is_exported_lacks_a_measured_backlash(kind):
    rng, exported = random.Random(kind), 0
    while exported < 12:
        pair = CARELESS[kind](rng) | rng.choice([{}, {"waive": ["contact_ratio", "backlash", "interference", "mesh"]}])
        if status(**pair) in ("pass", "warn"):
            row = verify(*stage.calculate(read_pair(pair)), DEFAULT_EXPORT).row
            exported += row["status"] != "fail"
            assert row["status"] == "fail" or row["measured_backlash"] is not None, pair


@pytest.mark.parametrize(
    ("pair", "verdict", "words"),
    [
        (SPUR | {"torque": 5000}, "pass", "not checked for overload"),
        (SPUR | {"torque": 5, "limits": {"overload": 900}}, "warn", "face_width is not given"),
        (trochoid(-1, 2, 20, 5, 3, torque=1, face_width=10), "warn", "no contact carries the torque"),
        (DISC | {"limits": {"backlash": 0.05}}, "pass", "limits.backlash holds nothing here"),
        (DISC | {"carrier": "pockets", "carrier_diameter": 70, "waive": "carrier"}, "pass", "it has no outline"),
    ],
)
def test_a_value_that_does_not_exist_is_never_passed_over_in_silence(pair, verdict, words):
    row = calculate(**pair)
    assert row["status"] == verdict
    assert words in f"{row['problems']} {row['notes']}"


def test_the_sharpest_profile_does_not_warn_where_it_was_asked_for():
    pair = DISC | {"pin_diameter": 20}
    chosen = calculate(**pair | {"eccentricity": "max"})
    assert (chosen["status"], status(**pair | {"eccentricity": chosen["eccentricity"]})) == ("pass", "warn")


@pytest.mark.parametrize(
    ("asked", "steers"), [({}, False), ({"limits": {"thin_wall": 2.3}}, True), ({"require": {"status": "pass"}}, True)]
)
def test_a_caution_steers_the_shifts_only_where_the_spec_asks(asked, steers):
    free = figures(**SPUR, shift="auto")
    row = figures(**SPUR | asked, shift="auto", bore=[32, 20])
    assert (row["status"], row["shift_1"] > free["shift_1"]) == ("pass" if steers else "warn", steers)


@pytest.mark.parametrize(
    ("pair", "radius"),
    [
        # (dedendum − addendum)/(1 − sin α)
        (LATHE, 0.209),
        (LATHE | {"mate": "rack", "dedendum": 1.25, "teeth": [40, 20]}, 0.333),
        ({"type": "involute", "diametral_pitch": 6, "addendum": 0.75, "dedendum": 0.9375, "teeth": [20, 60]}, 0.284),
        (LATHE | {"center_distance": 185, "shift": "auto"}, 0.209),
    ],
)
def test_old_tooth_systems_get_the_fillet_that_their_tips_clear(tmp_path, pair, radius):
    done = run_pair(tmp_path, pair)
    assert done.row["status"] == "pass"
    assert f"root_radius is {radius}" in done.row["notes"]
    assert status(**pair, root_radius=0.38) == "fail"


@pytest.mark.parametrize("pair", [LATHE | {"teeth": [32, 36]}, LATHE | {"waive": "interference"}])
def test_a_pair_that_exports_with_the_standard_fillet_keeps_it(pair):
    assert calculate(**pair) == calculate(**pair, root_radius=0.38)


@pytest.mark.parametrize(
    ("teeth", "winner", "tally"),
    [
        ([48, 127], 48, "1 of 2 candidates pass: interference removed 1; a smaller root_radius would admit 1 more"),
        ([120, 127], 127, "with a smaller root_radius, 2 of 2 candidates pass"),
    ],
)
def test_a_search_takes_a_smaller_fillet_only_if_it_has_no_winner_without(tmp_path, teeth, winner, tally):
    pair = LATHE | {"sweep": {"teeth_2": teeth}, "select": {"maximize": "ratio", "keep": 1}}
    result = gearwright.run(spec_of(pair), into=tmp_path / "run")
    assert [(row["teeth_2"], row["status"]) for row in result.rows] == [(winner, "pass")]
    assert table(result.folder / "checks.csv")[0]["message"] == tally
    assert {row["status"] for row in table(result.folder / "pairs/p0/candidates.csv")} == {"pass"}


def test_shifts_printed_to_three_decimals_are_taken_for_rounded(tmp_path):
    done = run_pair(tmp_path, PRINTED)
    assert tripped(done) == {("backlash", "", "warn")}
    assert "-0.0021 mm, which is taken for their rounding" in done.row["problems"]
    assert (done.row["backlash"], done.row["shift_1"], done.row["shift_2"]) == (0, 0.389, 0.504)
    assert done.row["tooth_thickness_1"] == pytest.approx(
        figures(**PRINTED, waive="backlash")["tooth_thickness_1"] - 0.00103, abs=5e-5
    )


@pytest.mark.parametrize("change", [{"center_distance": 583.97}, {"limits": {"backlash": 0.01}}])
def test_a_true_jam_is_not_taken_for_rounding(change):
    assert status(**PRINTED | change) == "fail"


def test_rounding_does_not_change_the_winner_of_a_search(tmp_path):
    pair = PRINTED | {"sweep": {"center_distance": [584, 584.1]}, "select": {"minimize": "backlash", "keep": 1}}
    assert gearwright.run(spec_of(pair), into=tmp_path / "run").rows[0]["center_distance"] == 584.1
