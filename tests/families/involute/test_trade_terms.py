"""Jobs as the trade states them, and the new figures against measurements of the exported outlines."""

import numpy as np
import pytest
import yaml

import gearwright
from designs import RACK, RING, SPUR, STAGE
from gearwright import SpecError, calculate
from oracles import distance_to, gap_to_rack, polyline, trace
from support import figures, made, run_pair, spec_of, status, turned

NEW_PINION = SPUR | {"module": 1.25, "teeth": [17, 52], "center_distance": 43.125, "backlash": 0.08, "existing": 2}
WORN = {"span_teeth": [3, 6], "measured_span": [None, 21.170]}
ALONE = {"type": "involute", "mate": "none", "module": 1, "teeth": 45}
INCH = {"type": "involute", "diametral_pitch": 12, "teeth": [30, 60]}


@pytest.mark.parametrize(
    ("keys", "module"),
    [({"circular_pitch": "1/8 in"}, 3.175 / np.pi), ({"transverse_module": 0.4244, "helix_angle": 20}, 0.398806)],
)
def test_other_ways_to_give_the_size_of_the_teeth(keys, module):
    assert calculate(**RACK | {"module": None} | keys)["module"] == pytest.approx(module, abs=1e-6)


@pytest.mark.parametrize(
    ("keys", "angle", "heights"),
    [
        ({"tooth_system": "iso53_a"}, 20, [(1, 1.25, 0.38)] * 2),
        ({"tooth_system": "iso53_b"}, 20, [(1, 1.25, 0.3)] * 2),
        ({"tooth_system": "iso53_c"}, 20, [(1, 1.25, 0.25)] * 2),
        ({"tooth_system": "iso53_d"}, 20, [(1, 1.4, 0.39)] * 2),
        ({"tooth_system": "agma_coarse", "pressure_angle": 25}, 25, [(1, 1.25, 0.3)] * 2),
        # 1.2/P + 0.002 in
        ({"tooth_system": "agma_fine"}, 20, [(1, 1.2 + 0.0508 / 2, 0.38)] * 2),
        ({"tooth_system": "agma_stub"}, 20, [(0.8, 1, 0.38)] * 2),
        ({"tooth_system": "full_depth_14_5"}, 14.5, [(1, 1.157, 0.38)] * 2),
        ({"tooth_system": "iso53_d", "dedendum": [1.3, None]}, 20, [(1, 1.3, 0.39), (1, 1.4, 0.39)]),
        (
            {"addendum": [1.1, 0.9], "dedendum": [1.2, 1.4], "root_radius": [0.1, "auto"]},
            20,
            [(1.1, 1.2, 0.1), (0.9, 1.4, 0.38)],
        ),
    ],
)
def test_each_wheel_is_cut_by_its_own_or_the_named_rack(tmp_path, keys, angle, heights):
    done = run_pair(tmp_path, SPUR | {"teeth": [22, 26]} | keys)
    for wheel, teeth, (addendum, dedendum, rounding) in zip((1, 2), (22, 26), heights, strict=True):
        points = trace(polyline(done.folder / f"wheel_{wheel}.dxf"), 3, segments=30)
        assert abs(points).max() == pytest.approx(teeth + 2 * addendum, abs=1e-6)
        cut = points[abs(points) < abs(points).max() - 1e-3]
        assert abs(gap_to_rack(cut, 2, teeth, 0, angle, dedendum=dedendum, rounding=rounding)).max() < 0.001


def test_a_pairs_tooth_system_overrules_the_batchs_rack_and_can_be_swept(tmp_path):
    pairs = SPUR | {"tooth_system": "agma_stub"}, SPUR | {"sweep": {"tooth_system": ["iso53_a", "iso53_d"]}}
    result = gearwright.run(spec_of(*pairs, defaults={"dedendum": 1.3}), into=tmp_path / "run")
    assert [row["root_diameter_1"] for row in result.rows] == pytest.approx([36, 35, 34.4])
    assert gearwright.run(result.folder / "spec.yaml", into=tmp_path / "again").rows == result.rows


def test_the_lesser_face_width_is_the_common_one():
    pair = SPUR | {"helix_angle": 15, "torque": 30}
    wider, even = calculate(**pair, face_width=[25, 20]), calculate(**pair, face_width=20)
    # The note gives the root stress, which what stands out does lower.
    assert wider == even | {"face_width_1": 25, "notes": wider["notes"]}
    pinion, gear = made(pair | {"face_width": [25, 20]})[0]
    assert (pinion.width, gear.width, pinion.twist / gear.twist) == (25, 20, pytest.approx(-2 * 25 / 20))


def test_one_wheel_alone_gets_one_outline_and_no_figures_of_a_mate(tmp_path):
    done = run_pair(tmp_path, ALONE | {"bore": 19})
    assert {path.name for path in done.folder.iterdir()} == {"wheel_1.dxf", "wheel_1.svg"}
    assert (done.row["status"], done.row["tip_diameter_1"], done.row["center_distance"]) == ("pass", 47, None)
    assert not any(value for column, value in done.row.items() if column.endswith("_2"))
    assert [status(**ALONE | {"teeth": teeth}) for teeth in (18, 12)] == ["pass", "warn"]
    assert calculate(**ALONE | {"teeth": 12})["remedy"] == "{shift: 0.35}"
    assert [figures(**ALONE | {"teeth": z}, shift="auto")["shift_1"] for z in (45, 12)] == pytest.approx(
        [0, 0.2921], abs=1e-4
    )


def test_a_measured_span_gives_the_shift_as_cut():
    row = calculate(**NEW_PINION | WORN)
    assert (row["span_2"], row["shift_2"], row["tooth_thickness_1"]) == pytest.approx((21.170, -0.042, 1.92), abs=3e-3)
    helical = figures(**SPUR, helix_angle=25, shift=[0.37, 0])
    spans = {"measured_span": [helical["span_1"], None], "span_teeth": helical["span_teeth_1"]}
    assert figures(**SPUR | spans, helix_angle=25, backlash=0.1)["span_1"] == pytest.approx(helical["span_1"])


@pytest.mark.parametrize(
    ("old", "new", "existing"),
    [
        (ALONE | {"module": 1.25, "teeth": 52, "span_teeth": 6, "measured_span": 21.17}, NEW_PINION | WORN, 2),
        (SPUR | {"teeth": [21, 40]}, SPUR | {"center_distance": 61}, 2),
        (ALONE | {"module": 2, "teeth": 20, "shift": 0.2}, SPUR | {"shift": [0.2, 0.5]}, 1),
        (RING | {"tip_shortening": False}, RING | {"teeth": [30, 64], "dedendum": [1.4, 1.25]}, 2),
        (RACK, RACK | {"teeth": [25, 12]}, 2),
    ],
)
def test_a_new_wheel_has_the_asked_backlash_against_the_old_wheels_own_outline(old, new, existing):
    kept = made(old)[0][0 if old.get("mate") == "none" else existing - 1]
    parts, gearing = made(new | {"existing": existing, "backlash": 0.08})
    assert status(**new | {"existing": existing, "backlash": 0.08}) != "fail"
    assert np.array_equal(parts[existing - 1].outline.points, kept.outline.points)
    simulation = turned((kept, parts[1]) if existing == 1 else (parts[0], kept), gearing)
    assert (simulation.collides, simulation.rolling.backlash) == (False, pytest.approx(0.08, abs=0.002))


@pytest.mark.parametrize(
    "pair",
    [
        NEW_PINION | WORN,
        SPUR | {"teeth": [12, 40], "existing": 2},
        SPUR | {"teeth": [18, 40], "existing": 2, "center_distance": 56.5, "backlash": 0.1},
        SPUR | {"existing": 1, "bore": [20, 76]},
    ],
)
def test_a_remedy_leaves_the_existing_wheel_and_the_backlash(pair):
    after, index = pair | yaml.safe_load(calculate(**pair)["remedy"]), pair["existing"] - 1
    before, now = made(pair)[0][index], made(after)[0][index]
    assert np.array_equal(before.outline.points, now.outline.points)
    assert (now.holes, status(**after)) == (before.holes, "pass")
    assert figures(**after)["backlash"] >= pair.get("backlash", 0) / 2


def test_nothing_is_advised_that_would_change_an_existing_wheel():
    row = calculate(**SPUR | {"teeth": [12, 40], "existing": 1})
    assert (row["problems"], row["remedy"]) == ("pinion is undercut: shift 0.00 is below 0.30", None)
    assert "assumed unshifted" in row["notes"]


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (SPUR | {"measured_span": [15.3, None]}, "add span_teeth"),
        (SPUR | {"measured_span": 15.3, "span_teeth": 3}, "which wheel it is of"),
        (SPUR | WORN | {"shift": [0, 0.2]}, "already gives wheel 2's shift"),
        (RING | WORN, "a ring has no span"),
        (SPUR | {"existing": 2, "shift": "balanced"}, "a wheel that exists"),
        (SPUR | WORN | {"existing": 1, "backlash": 0.1}, "no wheel is left to be thinned"),
        (SPUR | {"teeth": 20}, "mate: none for wheel 1 alone"),
        (SPUR | {"shift": 0.2}, "which wheel is shifted"),
        (ALONE | {"teeth": [20, 30]}, "give one number"),
        (ALONE | {"center_distance": 30}, "there is no wheel 2"),
        (SPUR | {"circular_pitch": 6}, "say the same thing"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(pair, words):
    with pytest.raises(SpecError, match=words):
        calculate(**pair)


def test_a_span_over_other_teeth_is_an_error_that_names_the_count():
    row = calculate(**ALONE | {"module": 1.25, "teeth": 52, "span_teeth": 5, "measured_span": 21.17})
    assert (row["status"], "the span looks like one over 6 teeth; use {span_teeth" in row["problems"]) == (
        "error",
        True,
    )


def test_inches_without_their_unit_are_recognised():
    row = calculate(**INCH, center_distance=3.75)
    assert (row["status"], row["remedy"]) == ("error", "{center_distance: 3.75 in}")
    assert "center_distance: 3.75 in" in row["problems"]
    assert (
        "backlash and bore were read as mm, and look like inches"
        in calculate(**INCH, bore=1.5, backlash=0.004)["notes"]
    )
    assert calculate(**INCH, bore="0.5 in", backlash="0.004 in", face_width=19)["notes"] is None


def test_a_rings_shift_with_the_other_sign_is_recognised():
    # KHK's example of 16 and 24 teeth, whose centre distance is 13.168.
    row = calculate(**RING | {"module": 3, "teeth": [16, 24], "shift": [0, 0.5]})
    assert row["status"] == "error"
    assert "sign it the other way, which gives a centre distance of 13.168" in row["problems"]
    assert yaml.safe_load(row["remedy"])["shift"] == [0, -0.5]
    assert "changes the ratio" not in row["problems"]


def test_a_rings_opened_bore_is_noted():
    assert (
        "from the standard 222.25 mm to 222.934 mm"
        in calculate(**INCH | RING | {"module": None, "diametral_pitch": 8, "teeth": [24, 72]})["notes"]
    )
    assert "opened" not in calculate(**RING, shift=[0.4, -0.8])["notes"]


def crossings(points, radius):
    """The bearings at which the outline crosses a circle, from +x on."""
    off = abs(points) - radius
    at = np.flatnonzero(off * np.roll(off, -1) < 0)
    after = np.roll(points, -1)[at]
    return np.sort(np.angle(points[at] + (after - points[at]) * off[at] / (abs(points[at]) - abs(after))) % (2 * np.pi))


@pytest.mark.parametrize("pair", [STAGE | {"backlash": 0.1}, SPUR | {"helix_angle": 25, "shift": [0.3, 0.2]}, RING])
def test_pitches_widths_and_tip_angles_are_those_of_the_outlines(tmp_path, pair):
    done = run_pair(tmp_path, pair, export={"tolerance": 1e-4})
    row, helix = done.row, np.radians(pair.get("helix_angle", 0))
    for wheel in (1, 2):
        points = trace(polyline(done.folder / f"wheel_{wheel}.dxf"), 12)
        reference, working, tip = (row[f"{circle}_diameter_{wheel}"] / 2 for circle in ("reference", "working", "tip"))
        on, rolling = crossings(points, reference), crossings(points, working)
        assert (on[2] - on[0]) * reference * np.cos(helix) == pytest.approx(row["pitch"], abs=1e-3)
        assert (on[1] - on[0]) * reference * np.cos(helix) == pytest.approx(row[f"space_width_{wheel}"], abs=1e-3)
        assert (rolling[2] - rolling[0]) * working == pytest.approx(row["working_pitch"], abs=1e-3)
        slant = np.cos(np.arctan(np.tan(helix) * working / reference))
        assert 2 * rolling[0] * working * slant == pytest.approx(row[f"working_thickness_{wheel}"], abs=1e-3)
        # The flank's slope to the radius, a little below the tip and carried on to it.
        radii = tip + np.sign(reference - tip) * np.linspace(0.005, 0.3, 12)
        slope = np.polyfit(radii - tip, [crossings(points, radius)[0] for radius in radii], 3)[-2]
        assert np.degrees(np.arctan(abs(slope) * tip)) == pytest.approx(row[f"tip_pressure_angle_{wheel}"], abs=0.15)
    # The span grows by one base pitch with each tooth.
    pinion, teeth = trace(polyline(done.folder / "wheel_1.dxf"), 24), row["teeth_1"]
    turns = (
        (pinion * np.exp(-1j * np.pi * (count - 1) / teeth), count) for count in ((2, 3) if teeth < 20 else (3, 4))
    )
    flanks = (
        points[(abs(np.angle(points)) < np.pi * count / teeth) & (abs(points) > row["base_diameter_1"] / 2)]
        for points, count in turns
    )
    short, long = (np.ptp(points.imag) for points in flanks)
    assert long - short == pytest.approx(row["base_pitch"], abs=1e-3)


@pytest.mark.parametrize("pair", [STAGE, RING, RACK])
@pytest.mark.slow
def test_one_pair_of_teeth_stays_in_touch_for_the_angle_and_length_of_contact(pair):
    row, ((pinion, mate), gearing) = figures(**pair), made(pair, 1e-5)
    points = trace(np.column_stack([pinion.outline.points.real, pinion.outline.points.imag, pinion.outline.bulges]), 40)
    flank = points[(np.angle(points) > 0) & (np.angle(points) < np.pi / gearing.teeth[0])]
    flank = flank[abs(flank) > row["root_diameter_1"] / 2 + 0.1]
    gaps = distance_to(mate.outline.flattened(1e-5).points)
    phases, touching = np.linspace(-1.5, 1.5, 301), []
    for phase in phases:
        one, two = gearing.poses(phase)
        if (gap := gaps((flank * one.turn - two.offset) / two.turn, 1e-4)).min() < 1e-4:
            touching.append((phase, flank[gap.argmin()] * one.turn))
    (first, start), (last, end) = touching[0], touching[-1]
    # A corner stays within the gap that counts as touching for a little longer.
    assert (last - first) / gearing.teeth[0] * 360 == pytest.approx(row["contact_angle_1"], rel=0.03)
    assert abs(end - start) == pytest.approx(row["contact_length"], rel=0.03)
    assert row["contact_angle_2"] == (None if pair is RACK else pytest.approx(row["contact_angle_1"] / row["ratio"]))


def test_an_idler_that_is_existing_in_both_pairs_is_one_part(tmp_path):
    both = {"type": "involute", "module": 2, "backlash": 0.1}
    first = run_pair(tmp_path / "a", both | {"teeth": [18, 25], "shift": [0.3, 0.1], "existing": 2})
    second = run_pair(tmp_path / "b", both | {"teeth": [25, 60], "shift": [0.1, -0.1], "existing": 1})
    assert polyline(first.folder / "wheel_2.dxf") == pytest.approx(polyline(second.folder / "wheel_1.dxf"), abs=1e-8)
