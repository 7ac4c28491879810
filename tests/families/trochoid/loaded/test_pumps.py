"""Ports, filling and leakage, and the fillets of an outer rotor."""

import numpy as np
import pytest
import shapely
import yaml

from designs import GEROTOR, PUMP, ROLLERS, WHEEL, trochoid
from gearwright import calculate
from oracles import circles, polygon, polyline, trace
from support import cli, figures, run_pair


def test_the_pump_of_the_program_gerotor():
    """Its case n7_ports_leak.json, from the public repository brkysismannn/Gerotor."""
    row = figures(**GEROTOR)
    assert (row["inlet_start"], row["inlet_end"]) == pytest.approx((13.673, 150.5), abs=0.001)
    assert (row["drive_torque"], row["shaft_load"]) == pytest.approx((25.740, 8581), rel=0.0005)
    assert (row["filling_speed"], row["loaded_contact_stress"]) == pytest.approx((2626, 603), rel=0.01)
    assert row["flow_area"] == pytest.approx(122.63, rel=0.003)
    assert row["volumetric_efficiency"] == pytest.approx(0.866, abs=0.012)
    assert row["loaded_contact_force"] == pytest.approx(582, rel=0.08)
    assert row["max_contact_force"] is None
    assert figures(**GEROTOR, torque=25.7)["loaded_contact_force"] == row["loaded_contact_force"]


def test_the_lands_of_kim_nam_and_park_2006():
    row = figures(**trochoid(1, 11, 34.4, 7.5, 2.2, use="pump"))
    assert (row["inlet_start"], 180 - row["inlet_end"]) == pytest.approx((8.680, 18.202), abs=0.26)


@pytest.mark.slow
@pytest.mark.parametrize(
    "pair",
    [
        GEROTOR | {"clearance": 0, "fillet_radius": 1.5},
        PUMP,
        WHEEL,
        ROLLERS | {"carrier": "integral"},
        trochoid(1, 7, 30, 4.2, 3, carrier="integral"),
        trochoid(1, 4, 30, 10, 4, "envelope"),
    ],
)
def test_no_chamber_joins_the_ports_or_is_squeezed_while_shut(tmp_path, pair):
    done = run_pair(tmp_path, pair | {"use": "pump"}, export={"tolerance": 1e-5})
    z1, z2, e = (done.row[name] for name in ("teeth_1", "teeth_2", "eccentricity"))
    inner, outer = (trace(polyline(done.folder / f"wheel_{k}.dxf"), spacing=0.05) for k in (1, 2))
    ports = [polygon(trace(polyline(done.folder / "ports.dxf", layer), 400)) for layer in ("INLET", "OUTLET")]
    epicycloid = pair["type"] == "epicycloid"
    pins = z2 if epicycloid else z1
    centers = done.row["pin_circle_diameter"] / 2 * np.exp(2j * np.pi * np.arange(2) / pins)
    rows = []
    for phase in np.radians(np.r_[-12:12:1.5, 12:168:4, 168:192:1.5]):
        # The chamber after the first pin stands at this phase.
        turn = phase - np.pi / pins
        one = (turn + np.pi / z2) * z2 / z1 if epicycloid else turn
        rotor, ring = e + inner * np.exp(1j * one), outer * np.exp(1j * (one * z1 - np.pi) / z2)
        at, lobes = centers * np.exp(1j * turn) + (0 if epicycloid else e), rotor if epicycloid else ring
        seals = [lobes[abs(lobes - center).argmin()] for center in at]
        near, far = (seals, at) if epicycloid else (at, seals)
        fan = 3 * far[0] * np.exp(1j * np.angle(far[1] / far[0]) * np.linspace(0, 1, 9))
        cut = shapely.make_valid(polygon(np.array([e, near[0], far[0], *fan, far[1], near[1]])))
        chamber = polygon(ring).difference(polygon(rotor)).intersection(cut)
        rows.append([chamber.area, *(chamber.intersection(port).area for port in ports)])
    area, inlet, outlet = np.transpose(rows)
    assert np.minimum(inlet, outlet).max() < 1e-4 * area.max()
    assert inlet.max() == pytest.approx(done.row["flow_area"], rel=0.01)
    shut = np.maximum(inlet, outlet) < 1e-4 * area.max()
    for end in (area < area.mean(), area > area.mean()):
        assert np.ptp(area[shut & end]) < 0.01 * area.max()


def test_ports_that_choke_an_envelope_name_the_fix():
    pair = trochoid(1, 7, 28, 6, 2.8, "envelope", face_width=13.3, clearance=0.03, speed=1500, pressure=1)
    row = calculate(**pair)
    assert row["filling_speed"] == pytest.approx(190, rel=0.03)
    assert "use {mate: pins, carrier: integral}" in row["problems"]
    assert calculate(**pair | yaml.safe_load(row["remedy"]))["status"] == "pass"


def test_filling_and_leakage_scale_as_the_fluids_laws_say():
    row = figures(**GEROTOR)
    assert figures(**GEROTOR, suction_head="3.2 bar")["filling_speed"] == pytest.approx(2 * row["filling_speed"])
    for change in ({"viscosity": "60 cSt"}, {"density": "1.72 g/cm³"}, {"speed": 3000}):
        loss = 1 - figures(**GEROTOR | change)["volumetric_efficiency"]
        assert loss == pytest.approx((1 - row["volumetric_efficiency"]) / 2)


@pytest.mark.parametrize(
    ("pair", "radius"),
    [(GEROTOR, 2), (ROLLERS | {"carrier": "integral"}, 1), (trochoid(1, 7, 30, 12.5, 2, carrier="integral"), 1.2)],
)
def test_a_fillet_leaves_what_a_cutter_of_its_radius_cannot_reach(tmp_path, pair, radius):
    ring = pair["type"] == "epicycloid"
    sharp, rounded = (
        polygon(
            trace(polyline(run_pair(tmp_path, pair | {"fillet_radius": size}).folder / f"wheel_{1 + ring}.dxf"), 200)
        )
        for size in (0, radius)
    )
    stroke = (radius - 1e-4) * (-1 if ring else 1)
    assert sharp.symmetric_difference(rounded).area > 0.5
    assert sharp.buffer(stroke, 256).buffer(-stroke, 256).symmetric_difference(rounded).area < 0.04
    assert not circles(tmp_path / "run/pairs/p0/wheel_2.dxf", "PINS")


def test_diff_sees_the_ports_move(tmp_path):
    for name, size in (("a", 57), ("b", 58)):
        run_pair(tmp_path / name, GEROTOR | {"carrier_diameter": size})
    assert "ports inlet: moved 500.0 µm" in cli("diff", tmp_path / "a/run", tmp_path / "b/run").out
