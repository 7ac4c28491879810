"""Chosen shifts, backlash, and the maps of what passes."""

import random
import re

import numpy as np
import pytest
import yaml
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from designs import DISC, RACK, RING, ROLLERS, SPUR, STAGE
from gearwright import calculate
from gearwright.model.analysis import analyse
from gearwright.model.charts import Level, Region
from gearwright.model.rules import judged_checks, statuses
from gearwright.spec.batch import read_pair
from support import figures, status


def fails(row):
    return row["status"] in ("fail", "error")


@pytest.mark.parametrize("shift", ["equal", "balanced", "auto", [0.5, "auto"], ["auto", 0.2], None])
@pytest.mark.parametrize(("pair", "distance"), [(SPUR, 61), (RING, 40.7), (SPUR | {"helix_angle": 20}, 65)])
def test_chosen_shifts_give_the_centre_distance(pair, distance, shift):
    row = calculate(**pair, center_distance=distance, shift=shift)
    again = calculate(**pair, shift=[row["shift_1"], row["shift_2"]])
    assert again["center_distance"] == pytest.approx(distance, abs=1e-9)
    if shift == "equal":
        assert row["shift_1"] == row["shift_2"]
    if isinstance(shift, list):
        assert {row["shift_1"], row["shift_2"]} & set(shift)


@pytest.mark.parametrize(
    ("shift", "name"),
    [([0, 0], "unshifted"), ([0.3, -0.3], "zero-sum"), ([0.3, 0], "positive"), ([0, -0.1], "negative")],
)
def test_mesh_classes(shift, name):
    assert calculate(**SPUR, shift=shift)["mesh_class"] == name


def test_a_racks_centre_distance_runs_to_its_datum_line():
    assert calculate(**RACK, center_distance=20.8)["shift_1"] == pytest.approx(0.4)
    loose = calculate(**RACK, center_distance=20.1, shift=[0, 0])
    assert loose["backlash"] == pytest.approx(0.2 * np.tan(np.radians(20)))


def test_a_smaller_centre_distance_opens_a_rings_backlash():
    # 2 a_w (inv α − inv α_w), with cos α_w = 40 cos α / 39.8.
    assert calculate(**RING, center_distance=39.8, shift=[0, 0])["backlash"] == pytest.approx(0.142, abs=5e-4)


def test_diametral_pitch_is_teeth_per_inch():
    assert calculate(type="involute", diametral_pitch=8, teeth=[24, 40])["center_distance"] == pytest.approx(4 * 25.4)


@settings(max_examples=50)
@given(
    st.sampled_from(["external", "internal", "rack"]),
    st.integers(8, 40),
    st.integers(10, 80),
    st.floats(-0.3, 1.2),
    st.sampled_from([0, 0.1]),
)
def test_balanced_shifts_slide_equally(mate, z1, more, total, backlash):
    keys = {"mate": mate, "teeth": [z1, z1 + more], "shift": "balanced", "backlash": backlash}
    row = figures(**SPUR | keys, shift_sum={"external": total, "internal": -total, "rack": None}[mate])
    assume(row["status"] != "error")
    assert row["sliding_1"] == pytest.approx(row["sliding_2"], abs=1e-6)


def line_statuses(pair, total, x1):
    """Through one array; test_search.py holds arrays to single runs."""
    with np.errstate(all="ignore"):
        analysis = analyse({**read_pair(pair), "shift": [x1, total - x1]})
        return statuses(analysis, judged_checks(analysis))


@pytest.mark.parametrize("seed", range(24))
@pytest.mark.slow
def test_auto_passes_whenever_a_point_of_its_line_does_and_moves_least(seed):
    rng = random.Random(seed)
    mate, z1 = rng.choice(["external", "external", "internal"]), rng.randint(7, 22)
    total = rng.uniform(-0.5, 1.6) * (1 if mate == "external" else -1)
    pair = SPUR | {
        "mate": mate,
        "teeth": [z1, z1 + rng.randint(3, 50)],
        "limits": {"tip_thickness": rng.choice([0.2, 0.45, 0.6])},
    }
    x1 = np.linspace(-2, 2.4, 4401)
    along = line_statuses(pair, total, x1)
    row, start = (figures(**pair, shift=rule, shift_sum=total) for rule in ("auto", "balanced"))
    best = next((each for each in ("pass", "warn") if each in along), None)
    assert row["status"] == best if best else fails(row)
    if best and start["shift_1"] is not None:
        assert abs(row["shift_1"] - start["shift_1"]) <= abs(x1[along == best] - start["shift_1"]).min() + 2e-6


def test_auto_finds_a_window_far_narrower_than_its_grid():
    row = calculate(**SPUR, shift="auto", require={"tip_diameter_1": {"min": 45.5, "max": 45.5002}})
    assert row["status"] == "pass"
    assert row["shift_1"] == pytest.approx(0.375, abs=2e-6)


def test_where_no_shift_passes_the_message_names_the_limits_and_a_change_that_works():
    pair = SPUR | {"teeth": [10, 30], "center_distance": 44, "shift": "auto", "limits": {"tip_thickness": 0.5}}
    row = calculate(**pair)
    assert row["status"] == "fail"
    assert re.search(r"no shift passes .*contact_ratio", row["problems"])
    assert status(**pair | yaml.safe_load(row["remedy"])) == "pass"


def test_a_fixed_rule_that_fails_gets_other_shifts_and_no_talk_of_colliding_limits():
    row = calculate(**SPUR, shift=[1.4, "auto"])
    assert (list(yaml.safe_load(row["remedy"])), "collide" in row["problems"]) == (["shift"], False)


@pytest.mark.parametrize("distance", [50, 90])
def test_an_unreachable_centre_distance_gives_the_reachable_range(distance):
    row = calculate(**SPUR, center_distance=distance)
    assert row["status"] == "error"
    low, high, least, most = map(float, re.findall(r"(?:from|to) (\d+\.\d+)", row["problems"]))
    assert 60 * np.cos(np.radians(20)) < low < least < 60 < most < high < 90
    assert not fails(calculate(**SPUR, center_distance=least))
    assert not fails(calculate(**SPUR, center_distance=most))


def map_layers(pair, name):
    with np.errstate(all="ignore"):
        (chart,) = (chart for chart in analyse(read_pair(pair)).charts() if chart.name == name)
    return chart.panels[0].layers


def assert_region_is_the_verdict(pair, name, at):
    (region,) = (layer for layer in map_layers(pair, name) if isinstance(layer, Region) and layer.label == "admissible")
    inside = region.margin >= 0
    edge = np.argwhere(inside[:, 1:] != inside[:, :-1]).tolist()
    rng = random.Random(3)
    cells = [(rng.randrange(len(inside)), rng.randrange(len(inside))) for _ in range(30)]
    cells += [(row, column + step) for row, column in rng.sample(edge, 15) for step in (0, 1)]
    for cell in cells:
        assert (status(**pair | at(region.grid[cell])) in ("fail", "error")) != inside[cell], region.grid[cell]


@pytest.mark.parametrize(
    "pair",
    [
        STAGE,
        RING,
        SPUR | {"backlash": 0.1, "limits": {"tip_thickness": 0.4}, "waive": "contact_ratio"},
        SPUR | {"require": {"sliding_1": {"min": -2}}},
    ],
)
def test_the_blocking_contours_inside_is_where_a_single_run_does_not_fail(pair):
    assert_region_is_the_verdict(pair, "blocking_contour", lambda point: {"shift": [point.real, point.imag]})


@pytest.mark.parametrize("pair", [DISC, ROLLERS, DISC | {"carrier": "integral", "bore": 50}])
def test_the_feasible_regions_inside_is_where_a_single_run_does_not_fail(pair):
    assert_region_is_the_verdict(
        pair, "feasible_region", lambda point: {"pin_diameter": point.real, "eccentricity": point.imag}
    )


def test_the_blocking_contour_labels_each_limit():
    drawn = " ".join(
        layer.label
        for layer in map_layers(STAGE, "blocking_contour")
        if not isinstance(layer, Level) or np.nanmin(layer.margin) < 0
    )
    for words in (
        "undercut",
        "tip thickness",
        "contact ratio = 1 ",
        "contact ratio = 1.2",
        "interference",
        "equal sliding",
        "centre distance of 56.500",
        "0.6000, 0.3600",
    ):
        assert words in drawn


@pytest.mark.parametrize(
    ("pair", "best"),
    [
        (SPUR, "pass"),
        (SPUR | {"teeth": [12, 14]}, "pass"),
        (SPUR | {"teeth": [10, 12]}, "warn"),
        (RING | {"teeth": [40, 48]}, "pass"),
        (RACK | {"teeth": [12, 9]}, "pass"),
        (SPUR | {"teeth": [12, 14], "shift": "equal"}, "pass"),
        (SPUR | {"bore": [31.5, 72.5]}, "pass"),
    ],
)
@pytest.mark.slow
def test_an_automatic_sum_is_the_nearest_to_zero_that_works(pair, best):
    pair = pair | {"waive": "proportions"}
    row = figures(**pair, shift_sum="auto")
    assert row["status"] == best
    # Naming the check makes `shift: auto` heed it, as `shift_sum: auto` always does.
    heeding = pair | {"limits": {"thin_wall": {"fail": 0}}}
    reach = abs(row["shift_sum"]) - 0.002
    nearer = np.linspace(-reach, reach, 9) if reach > 0 else ()
    assert best not in {status(**heeding, shift_sum=total) for total in nearer}
    assert (row["shift_sum"] == 0) == (pair == SPUR | {"waive": "proportions"})


def test_an_automatic_sum_finds_a_window_narrower_than_its_grid():
    row = figures(**SPUR, shift_sum="auto", require={"center_distance": {"min": 61.26, "max": 61.27}})
    assert (row["status"], row["center_distance"]) == ("pass", pytest.approx(61.261, abs=0.001))


def test_while_the_centres_are_free_the_message_blames_the_sum():
    problems = calculate(**SPUR | {"teeth": [10, 12]}, shift="auto")["problems"]
    assert ("no shift passes" in problems, "while the shifts sum to 0" in problems) == (False, True)
