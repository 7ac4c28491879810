"""Inspection sizes against a virtual measurement of the exported DXF, and stress against counted contact lines."""

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq

from designs import RACK, RING, SPUR, STAGE
from gearwright import calculate
from gearwright.gears.involute.stress import stress_at
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from oracles import plane, polyline, trace
from support import run_pair

PAIRS = [
    STAGE,
    SPUR | {"teeth": [17, 61], "backlash": 0.15, "shift": [0.2, -0.4]},
    SPUR | {"pressure_angle": 25, "module": 5},
    RING | {"teeth": [25, 63], "backlash": 0.2},
    RING | {"shift": [0.2, -0.5], "measuring_pin_diameter": 3.3},
]
# Made at each end of a band.
BAND = {"upper": -0.054, "lower": -0.154}
PINNED = {"measuring_pin_diameter": 3.4}
ENDS = [pair | PINNED | {"tooth_fit": dict.fromkeys(BAND, end)} for pair in (SPUR, RING) for end in BAND.values()]
PAIRS += ENDS


def outline(done, wheel):
    return trace(polyline(done.folder / f"wheel_{wheel}.dxf"), 24)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_span_is_what_two_anvils_measure(tmp_path, pair):
    done = run_pair(tmp_path, pair)
    for wheel in (1,) if pair.get("mate") else (1, 2):
        teeth, spanned = done.row[f"teeth_{wheel}"], done.row[f"span_teeth_{wheel}"]
        points = outline(done, wheel) * np.exp(-1j * np.pi * (spanned - 1) / teeth)
        # The anvils close on the outer flanks of these teeth, above the fillets.
        gripped = points[
            (abs(np.angle(points)) < np.pi * spanned / teeth)
            & (abs(points) > done.row[f"root_diameter_{wheel}"] / 2 + 0.6 * pair["module"])
        ]
        assert np.ptp(gripped.imag) == pytest.approx(done.row[f"span_{wheel}"], abs=0.002)


@pytest.mark.parametrize("pair", PAIRS)
def test_the_size_over_pins_is_what_two_seated_pins_measure(tmp_path, pair):
    done = run_pair(tmp_path, pair)
    for wheel in (1, 2):
        teeth, pin = done.row[f"teeth_{wheel}"], done.row[f"measuring_pin_diameter_{wheel}"]
        tip, root = done.row[f"tip_diameter_{wheel}"] / 2, done.row[f"root_diameter_{wheel}"] / 2
        edge, outward = shapely.LinearRing(plane(outline(done, wheel))), np.sign(tip - root)

        def seat(gap, edge=edge, teeth=teeth, pin=pin, bounds=(root, tip + outward * pin)):
            heading = np.exp(1j * np.pi * (2 * gap + 1) / teeth)
            return heading * brentq(
                lambda radius: edge.distance(shapely.Point(plane(np.array([radius * heading]))[0])) - pin / 2, *bounds
            )

        assert abs(seat(0) - seat(teeth // 2)) + outward * pin == pytest.approx(
            done.row[f"over_pins_{wheel}"], abs=0.002
        )


@pytest.mark.parametrize("pair", [SPUR, RING])
def test_the_limits_of_a_fit_are_the_sizes_of_wheels_made_at_its_ends(pair):
    row = calculate(**pair | PINNED, tooth_fit=BAND)
    ends = [calculate(**each) for each in ENDS if each["teeth"] == pair["teeth"]]
    for stem, wheel in (("span", 1), ("over_pins", 1), ("over_pins", 2)):
        sizes = sorted(end[f"{stem}_{wheel}"] for end in ends)
        assert [row[f"{stem}_min_{wheel}"], row[f"{stem}_max_{wheel}"]] == pytest.approx(sizes)


def test_backlash_thins_a_rings_teeth():
    tight, loose = calculate(**RING), calculate(**RING, backlash=0.5)
    assert tight["tooth_thickness_2"] - loose["tooth_thickness_2"] == pytest.approx(0.25)
    assert loose["over_pins_2"] > tight["over_pins_2"]
    assert loose["min_shift_2"] is None


def test_helical_sizes_follow_the_normal_section():
    row = calculate(**SPUR, helix_angle=30, shift=[0.2, 0], face_width=30, measuring_pin_diameter=3.5)
    normal, transverse = np.radians(20), np.arctan(np.tan(np.radians(20)) / np.cos(np.radians(30)))
    # The textbook forms, in the normal module.
    span = 2 * np.cos(normal) * (
        np.pi * (row["span_teeth_1"] - 0.5) + 20 * (np.tan(transverse) - transverse)
    ) + 0.8 * np.sin(normal)
    value = 3.5 / (40 * np.cos(normal)) - np.pi / 40 + np.tan(transverse) - transverse + 0.4 * np.tan(normal) / 20
    angle = brentq(lambda angle: np.tan(angle) - angle - value, 0, 1)
    assert (row["span_1"], row["over_pins_1"]) == pytest.approx((span, row["base_diameter_1"] / np.cos(angle) + 3.5))


@pytest.mark.parametrize(
    ("keys", "column", "reason"),
    [
        ({"measuring_pin_diameter": 1}, "over_pins_1", "mm fits"),
        ({"measuring_pin_diameter": 12}, "over_pins_2", "miss the flanks"),
        ({"span_teeth": 9}, "span_1", "miss the flanks"),
        ({"helix_angle": 35, "face_width": 4}, "span_2", "too narrow"),
        (RING, "span_2", "hollow flanks"),
        ({"teeth": [60, 60], "shift": [1.4, 0]}, "chordal_thickness_1", "does not cross the true involute"),
    ],
)
def test_a_size_that_cannot_be_measured_is_empty_and_says_why(keys, column, reason):
    row = calculate(**SPUR | keys)
    assert row[column] is None
    assert any(note.startswith(column) and reason in note for note in row["notes"].split(" | "))


def test_the_stress_at_the_pitch_point():
    # GEARpie (C. Fernandes), report C14.
    keys = {
        "module": 4.5,
        "teeth": [16, 24],
        "shift": [0.1817, 0.1715],
        "tip_shortening": False,
        "youngs_modulus": 206000,
    }
    mesh = analyse(read_pair(SPUR | keys | {"face_width": 14, "torque": 200})).mesh
    assert stress_at(mesh, 200, mesh.first.pitch_roll) == pytest.approx(1347.3, abs=0.05)


@pytest.mark.parametrize(
    "pair", [SPUR, RING, RACK | {"shift": [0.3, 0]}, *(SPUR | {"helix_angle": helix} for helix in (3, 8, 15, 25, 40))]
)
def test_the_peak_stress_agrees_with_counting_the_lines_of_contact(pair):
    keys = pair | {"face_width": 20, "torque": 50}
    row, mesh = calculate(**keys), analyse(read_pair(keys)).mesh
    helix, base = np.radians(row["helix_angle"]), row["base_diameter_1"] / 2
    pitch, slant = 2 * np.pi * base / row["teeth_1"], np.arctan(np.tan(helix) * 2 * base / row["reference_diameter_1"])
    # Thin slices across the face, each a spur pair a little further on.
    rolls = (
        np.linspace(0, pitch, 600)[:, None, None]
        + pitch * np.arange(-4, 9)[:, None]
        + np.linspace(0, 20, 300) * np.tan(slant)
    )
    touching = (rolls >= mesh.start) & (rolls <= mesh.end)
    length = touching.mean(axis=2).sum(axis=1) * 20 / np.cos(slant)
    line = row["center_distance"] * np.sin(np.radians(row["working_pressure_angle"]))
    mate = {"external": 1 / (line - rolls), "internal": -1 / (line + rolls), "rack": 0}[row["mate"]]
    curvature = np.where(touching, 1 / np.where(touching, rolls, 1) + mate, 0).max(axis=(1, 2)) * np.cos(slant)
    stress = np.sqrt(50_000 / base / np.cos(slant) / length * curvature * 210000 / (2 * 0.91) / np.pi)
    assert row["max_contact_stress"] == pytest.approx(stress.max(), rel=0.004)
