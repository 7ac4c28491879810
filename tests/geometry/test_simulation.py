"""The mesh simulation can fail, measures what was specified, and agrees with the formulas."""

import random
from dataclasses import replace

import numpy as np
import pytest

from designs import DISC, EVERY_KIND, PUMP, RACK, RANDOM, RING, SPUR, STAGE, trochoid
from gearwright.families.involute.pair import InvolutePair
from gearwright.geometry.loops import Loop
from gearwright.model.assembly import Assembly
from gearwright.spec.batch import DEFAULT_EXPORT, read_pair
from gearwright.stages.calculate import calculate
from gearwright.stages.verify import verify
from oracles import polygon, polyline, trace
from support import made, run_pair, tripped, turned


def proud(part, microns, teeth, only=None):
    """Return the part with the leading flanks of all teeth, or of one, moved out along their normals."""
    points = part.outline.points
    place = np.angle(points) * teeth / (2 * np.pi)
    flank = (place % 1 > 0.01) & (place % 1 < 0.45) & (True if only is None else np.floor(place) == only)
    base_radius = 3 * teeth / 2 * np.cos(np.radians(20))
    moved = np.where(flank, points * np.exp(1j * microns / 1000 / base_radius), points)
    return replace(part, outline=Loop(moved, part.outline.bulges))


@pytest.mark.parametrize("only", [None, 5, -3])
def test_a_flank_five_microns_proud_is_caught_even_on_one_tooth(only):
    (pinion, gear), gearing = made(STAGE)
    assert not turned((pinion, gear), gearing).collides
    simulation = turned((proud(pinion, 5, 12, only), gear), gearing)
    assert simulation.collides
    assert simulation.rolling.overlap == pytest.approx(0.005, abs=0.0012)


def test_a_thin_tooth_shows_as_transmission_error():
    (pinion, gear), gearing = made(STAGE)
    rolling = turned((proud(pinion, -20, 12, only=2), gear), gearing).rolling
    assert rolling.transmission_error == pytest.approx(0.020 / np.cos(np.radians(26.09)), abs=0.003)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_wrong_centre_distance_is_caught(kind):
    parts, gearing = made(EVERY_KIND[kind])
    into_mesh = 0.02 if gearing.kind == "internal" else -0.02
    assert turned(parts, replace(gearing, center_distance=gearing.center_distance + into_mesh)).collides


@pytest.mark.slow
def test_the_wrong_tooth_count_is_caught():
    (pinion, gear), gearing = made(STAGE)
    other = made(STAGE | {"teeth": [12, 25]})[0][1]
    assert turned((pinion, other), gearing).collides
    assert turned((pinion, gear), replace(gearing, teeth=(12, 25))).collides


@pytest.mark.parametrize("eccentricity", [3.99, 3.9])
def test_a_stator_from_another_eccentricity_is_caught(eccentricity):
    (rotor, _), gearing = made(PUMP)
    simulation = turned((rotor, made(PUMP | {"eccentricity": eccentricity})[0][1]), gearing)
    assert simulation.rolling.overlap == pytest.approx(2 * (4 - eccentricity), abs=0.002)


def test_a_pair_that_collides_gets_no_dxf_and_a_plot_of_the_place(tmp_path, monkeypatch):
    (pinion, gear), gearing = made(STAGE)
    monkeypatch.setattr(InvolutePair, "assembly", lambda *_: Assembly.of_pair(proud(pinion, 5, 12), gear, gearing))
    done = run_pair(tmp_path, STAGE, plots=True)
    assert tripped(done) == {("mesh", "", "fail")}
    assert not list(done.folder.glob("*.dxf")) + list(done.folder.glob("wheel*"))
    assert "Where the outlines collide" in (done.folder / "simulation.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("backlash", [0, 0.02, 0.5])
@pytest.mark.parametrize("pair", [STAGE, RING, RACK, SPUR | {"helix_angle": 25, "module": 10}])
def test_measured_backlash_is_the_specified_one(tmp_path, pair, backlash):
    row = run_pair(tmp_path, pair | {"backlash": backlash}).row
    assert row["measured_backlash"] == pytest.approx(backlash, abs=0.003)
    assert row["transmission_error"] < 3


def test_a_short_contact_shows_as_transmission_error(tmp_path):
    assert run_pair(tmp_path, SPUR | {"addendum": 0.4}).row["transmission_error"] > 10


@pytest.mark.parametrize(
    "pair",
    [
        pytest.param(trochoid(1, 3, 120, 19.7, 23.07, "envelope"), id="at the end of an envelope's arc"),
        pytest.param(trochoid(1, 3, 8, 6.8875, 0.7771), id="in the cleft between two pins"),
        pytest.param(trochoid(-1, 30, 8, 0.322, 0.03155), id="on very shallow lobes"),
    ],
)
def test_an_awkward_contact_is_not_missed(tmp_path, pair):
    assert run_pair(tmp_path, pair).row["transmission_error"] < 4


def test_a_thin_tip_is_no_overlap(tmp_path):
    done = run_pair(tmp_path, SPUR | {"teeth": [12, 40], "shift": [0.82, -0.82]})
    assert 0 < done.row["tip_thickness_1"] < 0.02
    assert done.row["mesh_overlap"] < 0.002


@pytest.mark.parametrize("kind", RANDOM)
@pytest.mark.slow
def test_the_two_verdicts_agree_on_random_designs(monkeypatch, kind):
    # A fallback would mend most of the interference that is to be seen.
    monkeypatch.setattr(InvolutePair, "with_fallbacks", lambda self: self)
    monkeypatch.setattr(InvolutePair, "diagnosis", lambda self: "")
    rng, passed, interfered = random.Random(kind), 0, 0
    for _ in range(70 if kind in ("external", "internal", "rack") else 25):
        pair = RANDOM[kind](rng)
        row, analysis = calculation = calculate(read_pair(pair))
        if not calculation.exists:
            continue
        verdict = verify(row, analysis, DEFAULT_EXPORT)
        failed = {check.check for check in verdict.checks if check.status == "fail"}
        assert failed != {"mesh"}, pair
        passed += not failed
        # Backlash gives a tip room to climb the fillet, and the depth grows only as the square of the reach.
        clear = 0.5 * pair["module"] ** 0.5 if "module" in pair else 0.004
        if not pair.get("backlash") and any(
            check.check == "interference" and check.value < -clear for check in verdict.checks
        ):
            assert "mesh" in failed, pair
            interfered += 1
    assert passed >= 10
    assert interfered or "cycloid" in kind


@pytest.mark.parametrize("pair", [STAGE, RING, RACK, PUMP, DISC | {"carrier": "integral"}])
def test_the_assembly_stands_in_mesh(tmp_path, pair):
    done = run_pair(tmp_path, pair)
    first, second = (polygon(trace(polyline(done.folder / "assembly.dxf", f"WHEEL_{number}"), 30)) for number in (1, 2))
    ring = done.row["mate"] not in ("external", "rack")
    assert (first.difference(second) if ring else first.intersection(second)).buffer(-0.002).is_empty
    assert first.exterior.distance(second.exterior) < 0.002


@pytest.mark.parametrize("helix", [20, -20])
@pytest.mark.parametrize("pair", [STAGE, RING, RACK])
def test_helical_parts_know_their_twist_and_mesh_in_every_section(pair, helix):
    (pinion, mate), gearing = made(pair | {"helix_angle": helix, "face_width": 7})
    # The lead of a helix on the reference circle: b tan β over the radius.
    radius = pair["module"] * pair["teeth"][0] / 2 / np.cos(np.radians(helix))
    assert (pinion.width, pinion.twist) == (7, pytest.approx(7 * np.tan(np.radians(helix)) / radius))
    for hand, collides in ((1, False), (-1, True)):
        pose = (1, 1j * hand * mate.twist) if pair is RACK else (np.exp(1j * hand * mate.twist), 0)
        assert turned((pinion.moved(np.exp(1j * pinion.twist), 0), mate.moved(*pose)), gearing).collides == collides
