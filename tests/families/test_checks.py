"""Each check trips, gives its value and limit, and names a way out that works."""

import numpy as np
import pytest
import shapely
import yaml

from designs import DISC, EVERY_KIND, PUMP, RACK, RING, ROLLERS, SPUR
from gearwright import calculate
from oracles import polygon, polyline, trace
from support import run_pair, tripped

HOLES = {"count": 6, "circle_diameter": 44, "pin_diameter": 8}
TRIPS = [
    (
        SPUR | {"teeth": [12, 24], "shift": [0.1, 0]},
        "undercut",
        1,
        "warn",
        "shift 0.10 is below 0.30; use {shift: [0.4, -0.3]}",
    ),
    (SPUR | {"teeth": [12, 40], "shift": [0.8, -0.8]}, "tip_thickness", 1, "fail", "below 0.400 mm"),
    (SPUR | {"addendum": 0.68}, "contact_ratio", "", "warn", "below 1.2"),
    (SPUR | {"addendum": 0.5}, "contact_ratio", "", "fail", "below 1;"),
    (SPUR | {"teeth": [8, 8]}, "contact_ratio", "", "fail", "undercut has shortened the flank"),
    (
        SPUR | {"teeth": [30, 90], "addendum": 1.2, "root_radius": 0.38},
        "interference",
        1,
        "fail",
        "gear's tips run into the pinion's root",
    ),
    (
        SPUR | {"teeth": [90, 30], "addendum": 1.2, "root_radius": 0.38},
        "interference",
        2,
        "fail",
        "gear's tips run into the pinion's root",
    ),
    (RING | {"tip_shortening": False}, "interference", 1, "fail", "ring's tips run into"),
    (RING | {"teeth": [46, 50]}, "interference", "", "fail", "tip to tip"),
    (RING | {"teeth": [40, 50]}, "radial_assembly", "", "warn", "only along the axis"),
    (SPUR | {"dedendum": 1.05, "root_radius": 0}, "root_clearance", 1, "warn", "0.100 mm is below 0.200 mm"),
    (SPUR | {"dedendum": 0.95, "root_radius": 0}, "root_clearance", 2, "fail", "-0.100 mm is below 0.000 mm"),
    (SPUR | {"teeth": [17, 200]}, "sliding", 1, "warn", "beyond -15"),
    (
        SPUR | {"center_distance": 59.9, "shift": [0, 0]},
        "backlash",
        "",
        "fail",
        "-0.0722 mm is below 0 mm, so the teeth jam",
    ),
    (
        RING | {"center_distance": 40.2, "shift": [0, 0]},
        "backlash",
        "",
        "fail",
        "-0.1490 mm is below 0 mm, so the teeth jam",
    ),
    (SPUR | {"center_distance": 59.9, "shift": [0, 0]}, "mesh", "", "fail", "overlap by 0.03"),
    (DISC | {"pin_diameter": 11.75, "eccentricity": 3.5}, "undercut", 1, "fail", "eccentricity below 3.376 mm"),
    (ROLLERS | {"pin_diameter": 38, "eccentricity": 6.4}, "undercut", 2, "fail", "loops"),
    (DISC | {"eccentricity": 4}, "curtate", "", "fail", "1.1000, not below 1"),
    (PUMP | {"pin_circle_diameter": 56}, "curtate", "", "fail", "1.0000, not below 1"),
    (
        DISC | {"pin_diameter": 23, "eccentricity": 1},
        "pin_spacing",
        2,
        "fail",
        "the gap -0.461 mm is below 0 mm; use {pin_diameter: 22}",
    ),
    (
        DISC | {"clearance": 0.01, "radial_clearance": -0.03},
        "interference",
        1,
        "fail",
        "use {clearance: 0.03}",
    ),
    (DISC | {"carrier": "integral", "carrier_diameter": 78}, "carrier", 2, "fail", "the gap -1.000 mm is below 0 mm"),
    (DISC | {"carrier": "pockets", "carrier_diameter": 90}, "carrier", 2, "fail", "does not hold the pins"),
    (DISC | {"carrier": "pockets", "pin_diameter": 3}, "carrier", 2, "fail", "no diameter can do"),
    (SPUR | {"bore": [35.1, 10]}, "wall", 1, "fail", "bore and roots is -0.050 mm"),
    (RING | {"rim_diameter": 132}, "wall", 2, "fail", "roots and rim is -0.500 mm"),
    (DISC | {"output_holes": HOLES | {"circle_diameter": 57}}, "wall", 1, "fail", "output holes and roots"),
    (DISC | {"output_holes": HOLES, "bore": 33}, "wall", 1, "fail", "output holes and bore"),
    (DISC | {"output_holes": HOLES | {"count": 12}}, "wall", 1, "fail", "between output holes is"),
    (DISC | {"clearance": 4.5}, "engagement", "", "fail", "mm short of its tips"),
    (DISC | {"clearance": 2.1}, "engagement", 1, "warn", "leave 1.900 mm of the lobes' depth of 4.000 mm"),
    (SPUR | {"addendum": 0.6, "helix_angle": 20, "face_width": 20}, "transverse_ratio", "", "warn", "below 1"),
    (DISC | {"pin_diameter": 11.75, "eccentricity": 3.36}, "sharpness", 1, "warn", "nearly a cusp"),
    (SPUR | {"bore": [30.6, 10]}, "thin_wall", 1, "warn", "2.200 mm, thinner than 2.250 mm"),
    (RING | {"rim_diameter": 139.9}, "thin_wall", 2, "warn", "3.450 mm, thinner than 3.500 mm"),
    (DISC | {"bore": 66.5}, "thin_wall", 1, "warn", "0.750 mm, thinner than 0.800 mm"),
    (DISC | {"carrier": "pockets", "carrier_diameter": 87.5}, "seat", 2, "warn", "the load swings ±33°"),
    (ROLLERS | {"carrier": "pockets", "carrier_diameter": 69}, "seat", 1, "warn", "the load swings ±37°"),
    (SPUR | {"torque": 900, "face_width": 10}, "overload", "", "warn", "above 4,000 MPa"),
    (DISC | {"torque": 3000, "face_width": 5}, "overload", "", "warn", "above 4,000 MPa"),
    (SPUR | {"require": {"ratio": 3}}, "require", "", "fail", "ratio is 2, and is required to be within 0.001 of 3"),
]


@pytest.mark.parametrize(("pair", "check", "wheel", "status", "words"), TRIPS)
def test_a_check_trips(tmp_path, pair, check, wheel, status, words):
    done = run_pair(tmp_path, pair)
    found = next(
        row for row in done.checks if (row["check"], row["wheel"], row["status"]) == (check, str(wheel), status)
    )
    assert words in found["message"]
    assert "" not in (found["value"], found["limit"])
    assert found["message"] in done.row["problems"]
    assert (done.folder / "wheel_1.dxf").exists() == (done.row["status"] == "warn")
    assert done.row["status"] == status or status == "warn"


@pytest.mark.parametrize(
    "pair", [*EVERY_KIND.values(), SPUR | {"teeth": [17, 34]}, ROLLERS | {"pin_diameter": "touching"}]
)
def test_ordinary_designs_pass_even_a_hair_past_a_limit(tmp_path, pair):
    assert tripped(run_pair(tmp_path, pair)) == set()


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (SPUR | {"teeth": [12, 40], "shift": [0.8, -0.8]}, "tips are"),
        (SPUR | {"teeth": [30, 90], "addendum": 1.2, "root_radius": 0.38}, "gear's tips run into"),
        (RING | {"tip_shortening": False}, "ring's tips run into"),
        (SPUR | {"dedendum": 1.05, "root_radius": 0}, "clearance at the pinion's root"),
    ],
)
def test_where_all_else_is_required_to_stay_the_remedy_for_long_tips_shortens_them(pair, words):
    before = calculate(**pair)
    kept = {"require": {name: before[name] for name in ("module", "teeth_1", "teeth_2", "shift_1", "shift_2")}}
    row = calculate(**pair | kept)
    change = yaml.safe_load(row["remedy"])
    assert change.keys() & {"tip_diameter", "tip_shortening", "addendum", "dedendum", "root_radius"}
    assert (words in row["problems"], words in (calculate(**pair | change)["problems"] or "")) == (True, False)


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (SPUR | {"pressure_angle": 45}, "ends in a point before it is 1.25 modules deep"),
        (SPUR | {"pressure_angle": 25, "root_radius": 0.38}, "has room for 0.317"),
        (SPUR | {"shift": [-0.8, -0.8]}, "mesh at no centre distance"),
        (SPUR | {"teeth": [3, 60], "shift": [-0.4, 0]}, "root diameter would be"),
        (SPUR | {"teeth": [5, 60], "shift": [-0.8, 0]}, "cut the pinion's teeth off"),
        (SPUR | {"tip_diameter": [37, None]}, "pinion has no involute flank"),
        (RING | {"pressure_angle": 30, "teeth": [12, 30]}, "gaps end in a point"),
        (DISC | {"pin_diameter": 78}, "roots would pass its axis"),
        (DISC | {"clearance": -5}, "clearances are as large as the pins"),
    ],
)
def test_geometry_that_does_not_exist_is_an_error(tmp_path, pair, words):
    done = run_pair(tmp_path, pair, plots=True)
    assert done.row["status"] == "error"
    assert words in done.row["problems"]
    assert not done.folder.exists()


def test_a_tip_passes_clear_through_an_undercut_root(tmp_path):
    done = run_pair(tmp_path, RACK | {"teeth": [12, 12], "backlash": 0.2})
    assert ("undercut", "1", "warn") in tripped(done)
    assert done.row["status"] == "warn"


def test_a_tip_that_keeps_to_the_flank_can_still_meet_the_fillet(tmp_path):
    keys = {"module": 2.5, "teeth": [39, 102], "shift": [0.16, 0.704], "pressure_angle": 14.5, "addendum": 1.1}
    assert {("interference", "1", "fail"), ("mesh", "", "fail")} <= tripped(
        run_pair(tmp_path, SPUR | keys | {"tip_shortening": False, "root_radius": 0.38})
    )


def test_a_rings_tip_is_opened_just_enough():
    opened = calculate(**RING)
    assert opened["tip_diameter_2"] == pytest.approx(124 + 4 * opened["tip_shortening_factor"])
    assert calculate(**RING, tip_diameter=[None, opened["tip_diameter_2"] - 0.01])["status"] == "fail"


def test_overlap_counts_towards_the_contact_ratio():
    stub = SPUR | {"addendum": 0.5, "helix_angle": 20}
    assert [calculate(**stub, face_width=width)["status"] for width in (None, 1, 20)] == ["fail", "fail", "warn"]


@pytest.mark.parametrize(("z1", "enters"), [(30, True), (33, True), (38, False), (41, False)])
def test_radial_assembly_agrees_with_sliding_the_pinion_in(tmp_path, z1, enters):
    done = run_pair(tmp_path, RING | {"module": 1, "teeth": [z1, 50]})
    assert (("radial_assembly", "", "warn") not in tripped(done)) == enters
    pinion, ring = (trace(polyline(done.folder / f"wheel_{number}.dxf"), 3) for number in (1, 2))
    slide = np.linspace(0, done.row["center_distance"], 60)[:, None]
    deepest = 0
    for phase in np.arange(8) / 8:
        hollow = polygon(ring * np.exp(2j * np.pi * (phase - 0.5) / 50)).buffer(0.003)
        tips = (pinion[abs(pinion) > abs(pinion).max() - 1e-6] * np.exp(2j * np.pi * phase / z1) + slide).ravel()
        deepest += (~shapely.contains_xy(hollow, tips.real, tips.imag)).sum()
    assert (deepest == 0) == enters


def test_a_failed_pair_gets_plots_that_say_why_and_no_outline(tmp_path):
    done = run_pair(tmp_path, DISC | {"pin_diameter": 11.75, "eccentricity": 3.5}, plots=True)
    assert {path.name for path in done.folder.iterdir()} == {"mesh.svg", "curvature.svg", "feasible_region.svg"}
    assert "the profile loops" in (done.folder / "curvature.svg").read_text(encoding="utf-8")


def test_no_waiver_exports_an_outline_that_crosses_itself(tmp_path):
    done = run_pair(tmp_path, DISC | {"pin_diameter": 11.75, "eccentricity": 3.5, "waive": ["undercut", "mesh"]})
    assert done.row["status"] == "fail"
    assert not done.folder.exists()
