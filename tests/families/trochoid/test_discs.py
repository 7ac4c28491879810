"""Several discs on one set of output pins."""

import re

import numpy as np
import pytest
import shapely

from designs import DISC, REDUCER, ROLLERS
from gearwright.gears.trochoid import parts
from oracles import circles, distance_to, polygon, polyline, trace
from support import figures, run_pair, tripped

HUB = ROLLERS | {
    "mate": "envelope",
    "clearance": 0.02,
    "output_holes": {"count": 4, "circle_diameter": 40, "pin_diameter": 6},
}


def with_holes(count):
    return REDUCER | {"output_holes": {"count": count, "circle_diameter": 78, "pin_diameter": 12}}


@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("pair", [REDUCER, with_holes(7), HUB])
def test_discs_put_on_the_output_pins_by_their_holes_clear_the_ring(tmp_path, pair, count):
    done = run_pair(tmp_path, pair | {"discs": count})
    assert done.row["status"] == "pass"
    (z1, z2, e), ring = (done.row[key] for key in ("teeth_1", "teeth_2", "eccentricity")), done.folder / "wheel_2.dxf"
    pins = [center + radius * np.exp(1j * np.arange(0, 6.28, 0.02)) for center, radius in circles(ring, "PINS")]
    wall = np.concatenate(pins) if pins else trace(polyline(ring), spacing=0.05)
    for index, name in enumerate(["wheel_1", "disc_2", "disc_3"][:count]):
        outline, (hole, _) = (
            trace(polyline(done.folder / f"{name}.dxf"), 20),
            circles(done.folder / f"{name}.dxf", "HOLES")[0],
        )
        assert abs(np.angle(outline[abs(outline) > abs(outline).max() - 1e-3])).min() < 0.002
        for cam in np.linspace(0, 2, 7):
            # The ring is held, and the output pins turn back by one tooth an orbit.
            placed = outline * abs(hole) / hole * np.exp(-1j * cam / z1) + e * np.exp(
                1j * (cam + 2 * np.pi * index / count)
            )
            points = wall * np.exp(-1j * np.pi / z2)
            assert not shapely.contains_xy(polygon(placed), points.real, points.imag).any()
            assert distance_to(placed)(points, 0.03).min() < 0.03


@pytest.mark.parametrize(("count", "phase"), [(2, lambda *_: 0.0), (3, lambda cam, teeth: -cam / teeth)])
def test_holes_that_are_unturned_or_turned_the_wrong_way_fail_the_simulation(tmp_path, monkeypatch, count, phase):
    monkeypatch.setattr(parts, "_hole_phase", phase)
    done = run_pair(tmp_path, REDUCER | {"discs": count})
    assert ("mesh", "", "fail") in tripped(done)
    assert "disc 2 and wheel 2" in done.row["problems"]
    assert done.row["mesh_overlap"] > 2
    assert not list(done.folder.glob("*.dxf"))


@pytest.mark.parametrize(("holes", "count"), [(8, 2), (7, 2), (6, 3), (8, 3)])
def test_the_note_says_whether_the_discs_are_one_part_and_how_to_turn_them(tmp_path, holes, count):
    done = run_pair(tmp_path, with_holes(holes) | {"discs": count})
    first, second = (np.array(circles(done.folder / f"{name}.dxf", "HOLES"))[:, 0] for name in ("wheel_1", "disc_2"))
    turns = np.exp(2j * np.pi * np.arange(29) / 29)
    same = bool((abs(np.outer(turns, first) - second[0]) < 1e-6).any())
    assert ("are one part" in done.row["notes"], "different parts" in done.row["notes"]) == (same, not same)
    if same:
        turn = np.exp(1j * np.radians(float(re.search(r"turned (\S+)°", done.row["notes"])[1])))
        assert abs(turn**holes - 1) < 1e-6
        assert abs((turn * second[0] / first[0]) ** 29 - 1) < 1e-6


def test_the_rigid_figures_are_one_discs():
    assert figures(**REDUCER, discs=2)["max_contact_force"] == pytest.approx(
        figures(**REDUCER)["max_contact_force"] / 2
    )


@pytest.mark.parametrize(
    ("keys", "widths"),
    [({"face_width": 8}, (8, 8)), ({"face_width": [8, 12]}, (8, 12)), ({"face_width": 8, "discs": 2}, (8, 16))],
)
def test_the_ring_is_as_wide_as_given_and_holds_all_discs(keys, widths):
    row = figures(**DISC | keys)
    assert (row["face_width_1"], row["face_width_2"]) == widths
