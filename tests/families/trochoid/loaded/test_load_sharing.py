"""Loads with clearance: against others' figures, the exported outlines, and statics."""

import random

import numpy as np
import pytest
import shapely
import yaml
from hypothesis import assume, given
from hypothesis import strategies as st

import gearwright
from designs import DISC, GEROTOR, MOTOR, PUMP, REDUCER, ROLLERS, WHEEL, loaded_trochoid, trochoid
from gearwright import SpecError, calculate
from gearwright.gears.trochoid.equilibrium import LoadCycle
from gearwright.gears.trochoid.gaps import pin_phases
from gearwright.model.analysis import analyse
from gearwright.spec.batch import read_pair
from oracles import circles, distance_to, in_wheel_frame, polygon, polyline, trace
from support import figures, run_pair, spec_of, status, table, tripped

TWIN = trochoid(1, 15, 45, 4, 2, face_width=8, clearance=0.02, radial_clearance=0.02, discs=2, torque=120)
FORCE, STRESS = "loaded_contact_force", "loaded_contact_stress"


def cycle_of(pair):
    return LoadCycle(analyse(read_pair(pair)).design)


# Worked out apart from this code, by the same method; the motor's forces balanced there only within 0.5 %.
@pytest.mark.parametrize(
    ("pair", "expected"),
    [
        (REDUCER, {
            FORCE: 1202, STRESS: 1285, "loaded_contacts": 5, "torsional_stiffness": 635, "lost_motion": 3.722,
            "output_pin_force": 1960, "bearing_load": 6271, "efficiency": 0.890, "max_contact_force": 531,
        }),
        (TWIN, {FORCE: 1543, STRESS: 1481, "loaded_contacts": 4, "torsional_stiffness": 255.5, "lost_motion": 8.724}),
        (trochoid(-1, 11, 40, 3, 2.4, face_width=10, clearance=0.02, torque=100), {FORCE: 2453, STRESS: 1691}),
        (MOTOR, {"pressure": 9.733, FORCE: 9120, STRESS: 1961}),
        (MOTOR | {"torque": None, "pressure": "97.33 bar"}, {"drive_torque": 200, FORCE: 9120}),
    ],
)  # fmt: skip
def test_the_worked_cases(pair, expected):
    row = figures(**pair)
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=0.006 if "use" in pair else 0.001)


@pytest.mark.parametrize(("pair", "wind_up"), [(REDUCER, 2.148), (TWIN, 4.969)])
def test_the_wind_up_is_that_of_cycloidgen_8(pair, wind_up):
    assert 60 * np.degrees(cycle_of(pair).full_load.wind_up.mean()) == pytest.approx(wind_up, rel=0.01)


def test_pin_errors_double_the_force_and_the_report_gives_the_spread(tmp_path):
    done = run_pair(tmp_path, REDUCER | {"pin_tolerance": "5 µm"})
    assert (done.row[FORCE], done.row[STRESS]) == pytest.approx((2550, 1980), rel=0.05)
    assert "Spread of 21 rings" in (tmp_path / "run/report.html").read_text(encoding="utf-8")
    assert done.row[FORCE] == calculate(**REDUCER, pin_tolerance=0.005)[FORCE]


@pytest.mark.parametrize(
    "pair",
    [
        REDUCER,
        TWIN,
        *(each | {"mate": "envelope"} for each in (REDUCER, TWIN)),
        ROLLERS | {"teeth": 12, "eccentricity": 2},
    ],
)
def test_without_clearance_the_force_is_the_rigid_one(pair):
    row = figures(**pair | {"clearance": 0, "radial_clearance": 0, "torque": 100, "face_width": 10})
    assert row[FORCE] == pytest.approx(row["max_contact_force"], rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("pair", [DISC, ROLLERS, PUMP, WHEEL, trochoid(1, 12, 40, 2, 3)])
@pytest.mark.parametrize(("clearance", "radial"), [(0.05, 0), (0.02, 0.03), (0.06, -0.04)])
def test_gaps_are_the_distances_between_the_exported_outlines(tmp_path, pair, clearance, radial):
    pair = pair | {"clearance": clearance, "radial_clearance": radial, "torque": 30, "face_width": 10}
    done, cycle = run_pair(tmp_path, pair, export={"tolerance": 1e-5}), cycle_of(pair)
    shape, state, envelope = cycle.design.nominal, cycle.full_load, pair.get("mate") == "envelope"
    side, own, other = shape.side, *(done.folder / f"wheel_{number}.dxf" for number in (1, 2)[:: shape.side])
    wheel = polygon(outline := trace(polyline(own), spacing=0.01))
    pins = [center + radius * np.exp(1j * np.arange(0, 2 * np.pi, 0.004)) for center, radius in circles(other, "PINS")]
    mate = trace(polyline(other), spacing=0.01) if envelope else np.concatenate(pins)
    distances = distance_to(outline)
    misses = []
    for position in (3, 11, 20):
        orbit, turn = cycle.orbit[position], np.exp(-1j * side * state.wind_up.ravel()[position])
        normal, reach, squeeze = (
            np.reshape(each, (len(cycle.orbit), -1))[position]
            for each in (state.gaps.normal, state.gaps.reach, state.squeeze)
        )
        places = (shape.eccentricity * shape.pins + reach * normal) * np.exp(1j * orbit)
        for index in np.flatnonzero(abs(squeeze) < 1):
            # A pin has one nearest point. On an envelope, two contacts may share a hollow: measure at the place.
            count = 2 if index >= shape.pins else 150
            near = mate[np.argpartition(abs(mate - places[index]), count)[:count]] if envelope else pins[index]
            seen = turn * in_wheel_frame(near, orbit, side, shape.pins, shape.eccentricity)
            inside = shapely.contains_xy(wheel, seen.real, seen.imag)
            misses.append(
                (side * np.where(inside, -1, 1) * distances(seen, abs(squeeze[index]) + 0.01)).min() + squeeze[index]
            )
    assert len(misses) >= 3 * shape.pins + envelope
    assert np.abs(misses).max() < (0.003 if envelope else 0.0012)


@given(st.integers(0, 10**6))
def test_forces_and_moments_balance_at_every_position(seed):
    pair = loaded_trochoid(random.Random(seed))
    assume(
        status(**pair) == "pass"
        and pair.get("clearance", 0) + pair.get("radial_clearance", 0) < pair["eccentricity"] / 30
    )
    cycle = cycle_of(pair)
    design, shape, state = cycle.design, cycle.design.nominal, cycle.full_load
    e, pitch_point = shape.eccentricity, shape.eccentricity * shape.pins
    on_inner, places = -state.force * state.gaps.normal, pitch_point + state.gaps.reach * state.gaps.normal
    # Wound up, a pin's force misses the ideal pitch point, but it still passes through the pin's centre.
    centers = shape.circle_radius * np.exp(1j * pin_phases(design, cycle.orbit))
    places[..., : centers.shape[1]] = centers
    outer = 0 if shape.side > 0 else -e
    if pair["use"] == "reducer":
        moment = ((places - shape.side * e).conj() * on_inner).imag.sum(axis=-1)
        assert -moment == pytest.approx(1000 * pair["torque"], rel=1e-6)
        return
    # The pressure acts on each piece of the inner wheel's lower half, from the far seal to the near one.
    phases = (2 * np.pi * np.arange(shape.pins) / shape.pins - cycle.orbit[:, None] + np.pi / 2) % (
        2 * np.pi
    ) - np.pi / 2
    near, far = (np.take_along_axis(phases, abs(phases - at).argmin(axis=1)[:, None], axis=1) for at in (0, np.pi))
    wall = shape.contact(far + (near + 2 * np.pi - far) * np.linspace(0, 1, 200))
    pushes = 1j * pair["pressure"] * design.face_width * np.diff(wall)
    if pair["use"] == "motor":
        assert abs(pushes.sum(axis=-1) + on_inner.sum(axis=-1)).max() < 0.002 * abs(pushes.sum(axis=-1)).max()
    else:
        turning = (((wall[:, 1:] + wall[:, :-1]) / 2 - outer).conj() * pushes).imag.sum(axis=-1)
        held = ((places - outer).conj() * on_inner).imag.sum(axis=-1)
        assert abs(turning + held).max() < 0.02 * abs(turning).max()


def test_the_output_holes_play_adds_lost_motion_and_force():
    tight, loose = (
        figures(**REDUCER | {"output_holes": REDUCER["output_holes"] | {"clearance": play}}) for play in (0, 0.02)
    )
    assert loose["lost_motion"] - tight["lost_motion"] == pytest.approx(60 * np.degrees(0.02 / 39))
    # Worked out like the cases above: 43 % over 4T/(n R) for a radial gap of 0.01 mm.
    assert loose["output_pin_force"] / (4 * 150_000 / (8 * 39)) == pytest.approx(1.43, abs=0.01)


def test_the_flank_safety_is_at_the_application_factor():
    row = figures(**REDUCER, material=["case_hardened", "nitrided"], application_factor=1.5)
    stress = figures(**REDUCER | {"torque": 225, "youngs_modulus": 206000})[STRESS]
    assert (row["flank_safety_1"], row["flank_safety_2"]) == pytest.approx((1500 / stress, 1250 / stress))
    assert "no standard's rating" in row["notes"]


_UNSEALED = ("sealing", "2", "waived")


@pytest.mark.parametrize(
    ("pair", "found"),
    [
        (REDUCER | {"material": "case_hardened"}, {("pitting", "1", "warn"), ("pitting", "2", "warn")}),
        (REDUCER | {"material": ["C45", "case_hardened"], "torque": 40}, {("pitting", "1", "fail")}),
        (REDUCER | {"material": ["pom", "C45"], "torque": 5}, {("rating_range", "1", "warn")}),
        (REDUCER | {"pin_tolerance": 0.021}, {("binding", "2", "warn")}),
        (trochoid(1, 4, 30, 6, 6, use="motor", waive="sealing"), {("floating", "", "warn"), _UNSEALED}),
        (
            trochoid(1, 3, 50, 10, 7.6, use="motor", clearance=0.15, pressure=3, face_width=20, waive="sealing"),
            {("floating", "", "warn"), _UNSEALED},
        ),
        (GEROTOR | {"speed": 3000}, {("filling", "", "warn")}),
        (GEROTOR | {"viscosity": 5}, {("leakage", "", "warn")}),
        (GEROTOR | {"pressure": 900, "speed": None}, {("overload", "", "warn")}),
        (GEROTOR | {"fillet_radius": 8, "speed": None}, {("fillet", "2", "fail"), ("mesh", "", "fail")}),
        (trochoid(1, 7, 30, 2, 3, use="pump"), {("ports", "", "fail"), ("sealing", "2", "warn")}),
    ],
)
@pytest.mark.slow
def test_each_check_trips_and_its_remedy_works(tmp_path, pair, found):
    done = run_pair(tmp_path, pair)
    assert tripped(done) == found
    if ("rating_range", "1", "warn") not in found:
        assert status(**pair | yaml.safe_load(done.row["remedy"])) == "pass"


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (MOTOR | {"pressure": 5}, "give only one"),
        (GEROTOR | {"discs": 2}, "discs is for a reducer"),
        (GEROTOR | {"use": "reducer"}, "pressure is for a pump or motor"),
        (GEROTOR | {"face_width": None}, "add face_width"),
        (PUMP | {"pin_tolerance": 0.01}, "no pins"),
        (DISC | {"fillet_radius": 1}, "only an integral carrier"),
        (DISC | {"material": "C45"}, "also needs face_width, torque"),
    ],
)
def test_keys_that_cannot_go_together_are_refused(pair, words):
    with pytest.raises(SpecError, match=words):
        read_pair(pair)


def test_a_pair_of_unknown_use_says_so_and_does_not_lead_with_the_loaded_figures(tmp_path):
    for pair, known in ((DISC | {"torque": 50, "face_width": 10}, False), (REDUCER, True)):
        assert ("give use" in run_pair(tmp_path, pair).row["notes"]) != known
        head = (tmp_path / "run/report.html").read_text(encoding="utf-8").partition("<main>")[0]
        assert ("Loaded stress" in head, "Rigid stress" in head) == (known, not known)


@pytest.mark.parametrize(
    ("pair", "sweep"),
    [
        (
            REDUCER | {"material": "case_hardened", "torque": 40},
            {"teeth": [28, 29], "discs": [1, 2], "pin_tolerance": [0, 0.002]},
        ),
        (GEROTOR, {"teeth": [5, 6], "bore": [12, 18], "fillet_radius": [0, 1], "viscosity": [30, 60]}),
        (MOTOR | {"mate": "envelope"}, {"teeth": [6, 7], "eccentricity": [2.5, 3], "clearance": [0, 0.02]}),
    ],
)
def test_a_search_gives_each_candidate_its_own_figures(tmp_path, pair, sweep):
    search = pair | {"sweep": sweep, "select": {"minimize": STRESS, "keep": 1}}
    gearwright.run(spec_of(search), into=tmp_path / "run", cache=False)
    rows = table(tmp_path / "run/pairs/p0/candidates.csv")
    assert len(rows) >= 8
    assert [float(row[STRESS]) for row in rows] == sorted(float(row[STRESS]) for row in rows)
    for row in rows:
        alone = figures(
            **pair | {key: float(value) for key, value in (each.split("=") for each in row["pair"].split("-")[1:])}
        )
        for name in alone:
            if isinstance(alone[name], float):
                assert float(row[name]) == pytest.approx(alone[name], abs=1e-6, rel=1e-7), name
