"""A whole reducer and a pump with its plate: speeds, torques, checks, and the exported parts in motion."""

from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
import yaml

from designs import GEROTOR
from drawing_cases import words_on
from gearwright import SpecError, calculate, design
from kernel import needs_kernel, occ, read, volume
from oracles import circles, polygon, polyline, trace
from placed import objects_of, shared_volume
from solid_cases import export
from support import figures, run_pair, status, table

HOLES = {"count": 6, "circle_diameter": 44, "pin_diameter": 6, "clearance": 0.04, "flange_thickness": 6}
CAM = {"diameter": 17, "bore": 8, "keyway": "din6885"}
WHOLE = {
    "type": "epicycloid", "teeth": 14, "discs": 2, "pin_circle_diameter": 76, "pin_diameter": 6, "eccentricity": 1.5,
    "clearance": 0.02, "carrier": "pockets", "seat_clearance": 0.02, "rim_diameter": 96, "face_width": 8,
    "disc_gap": 0.5, "bore": 26, "cam": CAM, "output_holes": HOLES, "torque": 30, "input_speed": 1400,
    "material": "bearing_steel", "bearing": {"dynamic_rating": 15_000},
}  # fmt: skip


@pytest.mark.parametrize(("held", "reduction", "direction"), [("ring", 14, "opposite"), ("flange", 15, "same")])
def test_the_speeds_and_torques_follow_from_what_is_held(held, reduction, direction):
    row = figures(**WHOLE, held=held)
    assert (row["status"], row["orbit_ratio"], row["direction"]) == ("pass", reduction, direction)
    assert row["output_speed"] == pytest.approx(1400 / reduction)
    assert row["input_torque"] * 1400 * row["efficiency"] == pytest.approx(30 * row["output_speed"])


def test_holding_the_flange_changes_neither_the_forces_nor_the_loss_at_the_same_motion_of_the_parts():
    # Add a turn of the whole machine that stops the flange: the cam then runs at 1500 rpm, and the ring at 100.
    ring = figures(**WHOLE)
    flange = figures(**WHOLE | {"held": "flange", "torque": 30 * 15 / 14, "input_speed": 1500})
    same = ("loaded_contact_force", "output_pin_stress", "bearing_load", "bearing_life")
    assert [flange[name] for name in same] == pytest.approx([ring[name] for name in same])
    assert flange["input_torque"] * 1500 - 30 * 15 / 14 * 100 == pytest.approx(ring["input_torque"] * 1400 - 3000)


@pytest.mark.parametrize(("kind", "exponent"), [("roller", 10 / 3), ("ball", 3)])
def test_the_bearings_life_is_l10_at_its_speed_against_the_disc(kind, exponent):
    row = figures(**WHOLE | {"bearing": {"dynamic_rating": "14 kN", "kind": kind}})
    assert row["bearing_life"] == pytest.approx(1e6 * (14_000 / 1.25 / row["bearing_load"]) ** exponent / 60 / 1500)


@pytest.mark.parametrize("change", [{}, {"held": "flange"}, {"pin_tolerance": 0.003}, {"limits": {"pitting": 1.5}}])
def test_the_flanks_pass_at_the_rated_torque_and_warn_just_above_it(change):
    pair = WHOLE | {"bearing": None, "cam": None, "output_holes": None} | change
    rated = figures(**pair)["rated_torque"]
    assert [status(**pair | {"torque": share * rated}) for share in (1, 1.01)] == ["pass", "warn"]


@pytest.mark.parametrize(
    ("change", "verdict", "words"),
    [
        ({"bearing": {"dynamic_rating": 4000}}, "warn", "less than the assumed life of 20,000 h"),
        ({"cam": {"diameter": 12, "bore": 8}}, "warn", "thinnest wall is 0.500 mm"),
        ({"cam": {"diameter": 11, "bore": 8}}, "fail", "thinnest wall is 0.000 mm"),
        ({"cam": CAM | {"diameter": 26}}, "fail", "not smaller than the disc's bore"),
        ({"output_holes": HOLES | {"flange_diameter": 49}}, "fail", "holes for the pins and outside"),
    ],
)
def test_a_weak_part_is_named_and_its_remedy_works(change, verdict, words):
    row = calculate(**WHOLE | change)
    assert (row["status"], words in row["problems"]) == (verdict, True)
    assert status(2, **WHOLE | change | yaml.safe_load(row["remedy"])) == "pass"


@pytest.mark.parametrize("discs", [1, 2, 3])
def test_the_cams_wall_is_the_least_that_its_outlines_have(tmp_path, discs):
    done = run_pair(tmp_path, WHOLE | {"discs": discs, "torque": 10})
    paths = done.folder.glob("cam*.dxf")
    walls = [
        polygon(trace(polyline(path), 400)).exterior.distance(polygon(trace(polyline(path, "HOLES"), 400)))
        for path in paths
    ]
    (check,) = (each for each in done.checks if "thinnest" in each["message"])
    assert (len(walls), min(walls)) == pytest.approx((discs, float(check["value"])), abs=1e-3)


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (WHOLE | {"speed": 100}, "give only one"),
        (WHOLE | {"bore": None}, "needs the disc's bore"),
        (WHOLE | {"input_speed": None}, "life also needs input_speed"),
        (WHOLE | {"bearing": None, "life": 100}, "add bearing"),
        (WHOLE | {"carrier": "integral"}, "there are no seats"),
        (WHOLE | {"cam": {"diameter": 17, "flat": 7}}, "no bore for a flat"),
        (WHOLE | {"discs": 1, "keyway": "din6885"}, "turns freely on its cam"),
        (WHOLE | {"port_faces": 2}, "port_faces is for a pump"),
        (GEROTOR | {"cam": CAM}, "cam is for a reducer"),
    ],
)
def test_keys_that_contradict_each_other_are_refused(pair, words):
    with pytest.raises(SpecError, match=words):
        calculate(**pair)


def test_the_parts_list_has_what_is_made_and_what_is_bought(tmp_path):
    rows = {row["part"]: row for row in table(run_pair(tmp_path, WHOLE).folder / "parts.csv")}
    assert {name: (row["quantity"], row["source"]) for name, row in rows.items()} == {
        **dict.fromkeys(("wheel_1", "disc_2", "wheel_2", "cam", "flange"), ("1", "made")),
        "wheel_2_pins": ("15", "bought"), "output_pins": ("6", "bought"), "bearing": ("2", "bought"),
        "key": ("1", "bought"),
    }  # fmt: skip
    assert (rows["wheel_2_pins"]["description"], rows["output_pins"]["description"]) == (
        "pin Ø6 × 16.5 mm",
        "output pin Ø6 × 23 mm",
    )


def _turned(mesh, angle, about, moved=0j):
    matrix = trimesh.transformations.rotation_matrix(angle, [0, 0, 1], [about.real, about.imag, 0])
    return mesh.copy().apply_transform(matrix).apply_translation([moved.real, moved.imag, 0])


@pytest.mark.slow
@pytest.mark.parametrize("supported", [False, True])
def test_nothing_overlaps_through_a_turn_of_the_cam_and_each_output_pin_stays_in_its_holes(tmp_path, supported):
    pair = WHOLE | {"output_holes": HOLES | {"supported": supported}}
    parts = objects_of(export(tmp_path, pair, "3mf") / "assembly.3mf")
    axis = complex(*parts["wheel_2"].bounds[:, :2].mean(axis=0))
    assert len(parts) == 7 + supported
    for cam in np.linspace(0, 2 * np.pi, 12, endpoint=False) + 0.1:
        moved = {name: _turned(part, 0 if "wheel_2" in name else -cam / 14, axis) for name, part in parts.items()}
        moved["cam"] = _turned(parts["cam"], cam, axis)
        for name, offset in (("wheel_1", 1.5), ("disc_2", -1.5)):
            moved[name] = _turned(parts[name], -cam / 14, axis + offset, offset * (np.exp(1j * cam) - 1))
            # The bearing fills the disc's bore, so the journal must be in its middle.
            journal = moved["cam"].section([0, 0, 1], moved[name].centroid).bounds[:, :2].mean(axis=0)
            assert complex(*journal) == pytest.approx(axis + offset * np.exp(1j * cam), abs=0.01)
            # The pins pass right through the disc, and lie against the sides of its holes.
            assert (np.sign(moved["output_pins"].bounds[:, 2] - moved[name].bounds[:, 2] + [0, 1e-4]) == [-1, 1]).all()
            assert shared_volume(_turned(moved["output_pins"], 0.003, axis), moved[name]) > 0.01
        for first, second in combinations(moved, 2):
            pressed = "output_pins" in (first, second) and "flange" in first + second
            assert shared_volume(moved[first], moved[second]) <= (1.0 if pressed else 1e-5), (first, second)


@pytest.mark.slow
@needs_kernel
def test_the_cam_and_the_flange_are_valid_solids_of_the_right_volume(tmp_path):
    folder = export(tmp_path, WHOLE | {"cam": {"diameter": 17, "bore": 8}}, "step", tolerance=0.02)
    expected = {"cam": (17**2 - 8**2) * 16.5, "flange": (56**2 - 9**2 - 6 * 6**2) * 6}
    for name, squares in expected.items():
        (solid,) = read(folder / f"{name}.step")
        assert (occ.BRepCheck_Analyzer(solid).IsValid(), volume(solid)) == (True, pytest.approx(np.pi / 4 * squares))


def test_either_journal_saves_the_whole_cam(tmp_path):
    parts = design(**WHOLE).parts
    assert len({parts[name].save(tmp_path / f"{name}.stl").read_bytes() for name in ("cam", "cam_2")}) == 1


def test_the_seats_are_wider_than_their_pins_by_the_seat_clearance(tmp_path):
    path = run_pair(tmp_path, WHOLE | {"seat_clearance": 0.2}).folder / "wheel_2.dxf"
    center, radius = circles(path, "PINS")[0]
    assert abs(trace(polyline(path), 50) - center).min() - radius == pytest.approx(0.1, abs=1e-3)


@pytest.mark.parametrize(
    ("pair", "part", "wanted"),
    [
        (WHOLE, "cam", ["2 journals Ø17 h6*", "|Eccentricity|e|1.500|", "|16.5 h11*|", "|Ø8 H7*|"]),
        (WHOLE | {"discs": 3}, "cam_3", ["240°", "piece 3"]),
        (WHOLE, "flange", ["|Ø56|", "|Ø44|", "6 holes for the pins Ø6 H7*"]),
        (WHOLE, "output_pins", ["|23|", "6 pins Ø6 h6*"]),
        (WHOLE, "wheel_2", ["15 seats Ø6.02 H7*", "|16.5 H11*|"]),
        (GEROTOR | {"port_plate": {"diameter": 90, "thickness": 8}}, "port_plate", ["13.67° to 150.50°", "hole Ø18"]),
    ],
)
def test_each_part_has_a_drawing_with_its_sizes(pair, part, wanted):
    words = words_on(pair, part)
    assert [each for each in wanted if each not in words] == []


@pytest.mark.parametrize("faces", [1, 2])
def test_the_port_plate_has_the_openings_of_the_ports_and_the_shafts_hole(tmp_path, faces):
    pair = GEROTOR | {"port_plate": {"diameter": 90, "thickness": 8}, "port_faces": faces}
    folder = export(tmp_path, pair, "stl", "3mf")
    ports = [polygon(trace(polyline(folder / "ports.dxf", layer), 200)) for layer in ("INLET", "OUTLET")]
    holes = ezdxf.readfile(folder / "port_plate.dxf").modelspace().query('LWPOLYLINE[layer=="HOLES"]')
    cut = shapely.union_all([polygon(trace(np.array(each.get_points("xyb")), 200)) for each in holes])
    assert cut.symmetric_difference(shapely.union_all(ports)).area < 1e-6
    assert circles(folder / "port_plate.dxf", "HOLES") == [(3, 9)]
    mesh = trimesh.load_mesh(folder / "port_plate.stl")
    assert (mesh.is_watertight, mesh.volume) == (True, pytest.approx(8 * (np.pi * (45**2 - 81) - cut.area), rel=1e-3))
    placed = objects_of(folder / "assembly.3mf")
    assert len(placed) == 2 + faces
    assert max(shared_volume(*both) for both in combinations(placed.values(), 2)) == 0


def test_a_port_plate_that_the_ports_break_through_fails():
    assert status(**GEROTOR | {"port_plate": {"diameter": 56, "thickness": 8}}) == "fail"


@pytest.mark.parametrize("radial", [0.1, 0.4, 0.5, 0.8])
def test_with_a_wide_clearance_the_lost_motion_is_the_backlash_of_the_outlines(radial):
    pair = {"type": "epicycloid", "teeth": 29, "pin_circle_diameter": 130, "pin_diameter": 10, "eccentricity": 1.5}
    row = figures(**pair, clearance=0.02, radial_clearance=radial, discs=2, face_width=12, torque=250)
    assert row["lost_motion"] == pytest.approx(60 * row["angular_backlash"], rel=0.06)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cam": CAM | {"diameter": 25}}, "no rolling bearing fits"),
        ({"seat_clearance": 1}, "the pins are loose"),
        ({"output_holes": HOLES | {"flange_thickness": 1}}, "cannot hold its pins upright"),
        ({"output_holes": HOLES | {"flange_diameter": 50.2}}, "thinner than"),
        ({"output_holes": HOLES | {"flange_bore": 4, "supported": True}}, "cannot reach the cam"),
    ],
)
def test_a_reducer_that_cannot_be_put_together_warns_and_its_remedy_works(change, words):
    row = calculate(**WHOLE | change)
    assert row["status"] == "warn"
    assert words in row["problems"]
    assert status(**WHOLE | change | yaml.safe_load(row["remedy"])) == "pass"


def test_checks_without_a_figure_are_not_listed_as_passed():
    soft = design(**WHOLE | {"material": None, "youngs_modulus": 300, "torque": 3000})
    assert soft.figures["bearing_life"] is None
    assert "bearing" not in {check["check"] for check in soft.checks}
    assert "eccentric bearing" in soft.figures["unchecked"]
