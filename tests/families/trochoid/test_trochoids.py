"""Trochoid pairs as machine parts, measured on their exported outlines."""

import numpy as np
import pytest
import shapely
from scipy.spatial import cKDTree

from designs import DISC, PUMP, ROLLERS, WHEEL, trochoid
from gearwright import calculate
from gearwright.gears.trochoid.rigid_loads import contact_loads
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from oracles import circles, in_wheel_frame, plane, polygon, polyline, trace
from support import run_pair

FINE = {"export": {"tolerance": 1e-5}}


def orbiting(done, spacing):
    """The mate's outline, and a function from the orbit angle to the trochoid wheel's outline in its frame."""
    side = 1 if done.row["type"] == "epicycloid" else -1
    wheel, mate = (trace(polyline(done.folder / f"wheel_{number}.dxf"), spacing=spacing) for number in (1, 2)[::side])
    pins, e = done.row["teeth_2" if side > 0 else "teeth_1"], done.row["eccentricity"]

    def placed(orbit):
        origin, unit = in_wheel_frame(np.array([0, 1]), orbit, side, pins, e)
        return (wheel - origin) / (unit - origin)

    return side, pins, mate, placed


@pytest.mark.parametrize(
    ("side", "pins", "r"), [(1, 11, 5), (1, 6, 22), (1, 40, 1), (-1, 6, 20), (-1, 25, 4), (-1, 9, 38)]
)
def test_max_eccentricity_is_where_the_teeth_sharpen(side, pins, r):
    limit = calculate(**trochoid(side, pins, 40, r, 0.1, "envelope"))["max_eccentricity"]
    short, past = (calculate(**trochoid(side, pins, 40, r, limit + step, "envelope")) for step in (-1e-4, 1e-4))
    assert (short["status"], past["status"]) == ("warn", "fail")
    # The path's least radius, from circles through neighbouring points.
    t = np.linspace(0, 2 * np.pi / (pins - side), 20001)
    path = 40 * np.exp(1j * t) - side * limit * np.exp(1j * side * pins * t)
    bending = side * np.angle(np.diff(path)[1:] / np.diff(path)[:-1]) / (abs(path[2:] - path[:-2]) / 2)
    assert 1 / bending.max() == pytest.approx(r, rel=1e-4)


@pytest.mark.parametrize(("pins", "share"), [(4, 1 / 5), (6, 1 / 7), (10, 0.99 * 0.087499), (16, 0.99 * 0.053038)])
def test_synthesis_takes_the_stricter_of_sharpening_and_source_cs_bound(tmp_path, pins, share):
    done = run_pair(tmp_path, ROLLERS | {"teeth": pins, "pin_diameter": "touching", "eccentricity": "max"})
    assert done.row["eccentricity"] / 40 == pytest.approx(share, abs=1e-6)
    (first, radius), (second, _), *_ = circles(done.folder / "wheel_1.dxf", "PINS")
    assert abs(first - second) == pytest.approx(2 * radius)


@pytest.mark.parametrize(("stock", "roller"), [(True, 12), ([10, 14, 30], 14), ([5], 5)])
def test_standard_rollers_scale_the_whole_design(stock, roller):
    row = calculate(**ROLLERS | {"pin_diameter": 12.3, "standard_rollers": stock})
    scale = roller / 12.3
    assert [
        row[key] for key in ("pin_diameter", "scale_factor", "pin_circle_diameter", "eccentricity")
    ] == pytest.approx([roller, scale, 80 * scale, 4 * scale])


@pytest.mark.parametrize(
    "pair",
    [
        PUMP,
        WHEEL,
        DISC | {"carrier": "integral"},
        ROLLERS | {"carrier": "integral"},
        trochoid(1, 5, 30, 14, 3, "envelope"),
    ],
)
def test_displacement_and_ripple_agree_with_chambers_cut_from_the_outlines(tmp_path, pair):
    done = run_pair(tmp_path, pair | {"face_width": 10, "speed": 1500}, **FINE)
    side, pins, mate, placed = orbiting(done, 0.1)
    centers = done.row["pin_circle_diameter"] / 2 * np.exp(2j * np.pi * np.arange(2) / pins)

    def chamber(orbit):
        wheel = placed(orbit)
        between = polygon(mate).difference(polygon(wheel)) if side > 0 else polygon(wheel).difference(polygon(mate))
        # It is sealed where the wheel comes nearest to each of its two pins.
        first, second = (wheel[abs(wheel - center).argmin()] for center in centers)
        fan = first * np.exp(1j * np.angle(second / first) * np.linspace(0, 1, 9))
        near, far = ((first, second), centers)[::side]
        cut = [0, near[0], far[0], *3 * fan, far[1], near[1]]
        return between.intersection(shapely.make_valid(polygon(np.array(cut)))).area

    steps = 24 * pins
    areas = np.array([chamber(np.pi / pins + 2 * np.pi * step / steps) for step in range(steps // 2 + 1)])
    assert done.row["displacement"] == pytest.approx(done.row["teeth_1"] * np.ptp(areas) / 100, rel=0.001)
    assert done.row["motor_displacement"] == pytest.approx(done.row["teeth_2"] * done.row["displacement"])
    assert done.row["flow"] == pytest.approx(1.5 * done.row["displacement"])
    # Sampling rounds off the flow's sharp minima, so the measured ripple is a little low.
    flow = np.bincount(np.arange(steps // 2) % 24, np.diff(areas))
    assert 0.8 < np.ptp(flow) / flow.mean() / done.row["flow_ripple"] <= 1.02


@pytest.mark.parametrize(
    "pair", [PUMP, WHEEL, trochoid(1, 12, 40, 3, 2, "envelope"), trochoid(1, 4, 40, 6, 8, "envelope")]
)
def test_the_mean_number_of_contacts_is_that_found_on_the_outlines(tmp_path, pair):
    done = run_pair(tmp_path, pair, **FINE)
    _, pins, mate, placed = orbiting(done, 0.01)
    wheel = placed(0)
    tree, counts = cKDTree(plane(wheel)), []
    for orbit in (np.arange(40) + 0.37) / 40 * 2 * np.pi / pins:
        first, second = placed(orbit)[[0, 1000]]
        seen = wheel[0] + (mate - first) * (wheel[1000] - wheel[0]) / (second - first)
        distance, nearest = tree.query(plane(seen), distance_upper_bound=0.01)
        nearest %= len(wheel)
        heading = np.roll(wheel, -1)[nearest] - wheel[nearest - 1]
        gap = np.where(np.isinf(distance), 1, abs(((seen - wheel[nearest]) / heading).imag * abs(heading)))
        # Two touches are one contact unless the outlines part between them by more than their own error.
        state = np.sign(gap - 4e-5)[(gap < 2e-5) | (gap > 4e-5)]
        counts.append((state < np.roll(state, 1)).sum())
    # A second contact is born out of a first one, and is counted only once they have parted.
    assert -0.3 < np.mean(counts) - done.row["contact_ratio"] < 0.05


@pytest.mark.parametrize("pair", [DISC, PUMP, ROLLERS, WHEEL, trochoid(1, 4, 40, 6, 8, "envelope")])
def test_contact_forces_act_on_the_outline_and_sum_to_the_torque(tmp_path, pair):
    done = run_pair(tmp_path, pair, **FINE)
    side = 1 if pair["type"] == "epicycloid" else -1
    wheel = trace(polyline(done.folder / f"wheel_{(3 - side) // 2}.dxf"), 100)
    orbit = np.array([0.05, 0.3, 0.5])
    loads = contact_loads(analyse(read_pair(pair | {"torque": 100})).design, orbit)
    points = in_wheel_frame(loads.point, orbit[loads.step], side, pair["teeth"] + (side > 0), pair["eccentricity"])
    distance, nearest = cKDTree(plane(wheel)).query(plane(points))
    assert distance.max() < 0.02
    heading = np.roll(wheel, -1)[nearest] - wheel[nearest - 1]
    arms = abs((points / heading).real * abs(heading))
    assert np.bincount(loads.step, loads.force * arms) == pytest.approx(100_000, rel=0.002)


@pytest.mark.parametrize("pair", [DISC, ROLLERS | {"teeth": 12, "eccentricity": 2}, DISC | {"mate": "envelope"}])
@pytest.mark.parametrize(("clearance", "radial"), [(0.05, 0), (0, 0.04), (0.06, -0.05)])
def test_clearances_open_the_gaps_and_the_backlash_that_they_state(tmp_path, pair, clearance, radial):
    nominal, row = (
        calculate(**pair),
        run_pair(tmp_path, pair | {"clearance": clearance, "radial_clearance": radial}).row,
    )
    wheel, side = (1, 1) if pair["type"] == "epicycloid" else (2, -1)
    points = abs(trace(polyline(tmp_path / f"run/pairs/p0/wheel_{wheel}.dxf"), 40))
    tip, root = (points.max(), points.min())[::side]
    gaps = side * (nominal[f"tip_diameter_{wheel}"] / 2 - tip), side * (nominal[f"root_diameter_{wheel}"] / 2 - root)
    assert gaps == pytest.approx((row["tip_gap"], row["root_gap"]), abs=0.001)
    assert row["measured_backlash"] == pytest.approx(row["backlash"], abs=0.003)
    assert np.radians(row["angular_backlash"]) * 2 * row[f"teeth_{wheel}"] == pytest.approx(row["backlash"])


def test_loads_say_that_a_clearance_raises_them():
    assert "real peaks are higher" in calculate(**DISC, torque=10, clearance=0.02)["notes"]
    assert "higher" not in calculate(**DISC, torque=10, face_width=10)["notes"]


TOUCHING = {"pin_diameter": "touching", "eccentricity": 2}


@pytest.mark.parametrize("carrier", ["integral", "pockets"])
@pytest.mark.parametrize(
    "pair", [DISC, ROLLERS, ROLLERS | TOUCHING, DISC | TOUCHING | {"eccentricity": 1}, DISC | {"carrier_diameter": 84}]
)
def test_a_carrier_is_its_circle_with_the_pins_added_or_taken_away(tmp_path, pair, carrier):
    done = run_pair(tmp_path, pair | {"carrier": carrier})
    ring = pair["type"] == "epicycloid"
    wheel = 2 if ring else 1
    path, count = done.folder / f"wheel_{wheel}.dxf", done.row[f"teeth_{wheel}"]
    centers = shapely.points(plane(40 * np.exp(2j * np.pi * np.arange(count) / count)))
    pins = shapely.union_all(shapely.buffer(centers, done.row["pin_diameter"] / 2, quad_segs=256))
    disc = shapely.Point(0, 0).buffer(done.row[f"root_diameter_{wheel}"] / 2, quad_segs=512)
    expected = disc.difference(pins) if ring == (carrier == "integral") else disc.union(pins)
    assert polygon(trace(polyline(path), 200)).symmetric_difference(expected).area < 0.1
    assert len(circles(path, "PINS")) == (count if carrier == "pockets" else 0)


def test_bores_holes_and_rims_lie_on_their_layers(tmp_path):
    holes = {"count": 4, "circle_diameter": 44, "pin_diameter": 8}
    done = run_pair(tmp_path, DISC | {"mate": "envelope", "bore": 20, "rim_diameter": 100, "output_holes": holes})
    found = circles(done.folder / "wheel_1.dxf", "HOLES")
    assert np.array(found) == pytest.approx(np.array([(0, 10), (22, 6), (22j, 6), (-22, 6), (-22j, 6)]))
    assert circles(done.folder / "wheel_2.dxf", "RIM") == [(0, 50)]
    assert circles(done.folder / "wheel_2.dxf", "HOLES") == []
    assert done.row["orbit_ratio"] == 10
