"""Trains of given stages: published gearboxes, the balance of power, and the exported assembly."""

import json
import random
import re

import numpy as np
import pytest
import shapely
import trimesh
import yaml

import gearwright
from designs import DISC
from gearwright.gears.planetary.layout import Layout
from gearwright.outputs.dxf.writer import read_loops
from support import cli, contents, figures, spec_of, table, write_spec

LBF, LBF_FT = 4.4482216, 1.3558179
RATED = {"material": "16MnCr5", "backlash": 0.1, "speed": 1450}
TWO = [{"module": 2, "teeth": [21, 62], "face_width": 25}, {"module": 3, "teeth": [23, 70], "face_width": 35}]
TRAIN = {"name": "t", "type": "train", "torque": 30, "stages": TWO} | RATED


def run(tmp_path, *entries, into="run", **options):
    """The rows by name, and the folder of the pairs."""
    done = gearwright.run(spec_of(*entries, version=2, **options), into=tmp_path / into, cache=False)
    return {row["pair"]: row for row in done.rows}, done.folder / "pairs"


def shafts(folder):
    return np.array([[float(cell or "nan") for cell in row.values()] for row in table(folder / "shafts.csv")])


def test_shigleys_reverted_reducer(tmp_path):
    """Shigley, 10th edition, chapter 18."""
    stages = [{"teeth": [16, 72], "face_width": width} for width in ("1.5 in", "2 in")]
    train = {"type": "train", "power": "20 hp", "speed": 1750, "diametral_pitch": 6, "layout": "coaxial"}
    rows, pairs = run(tmp_path, train | {"stages": stages})
    _, x, y, speed, torque = shafts(pairs / "p0").T
    assert speed == pytest.approx([1750, 388.9, 86.42], rel=3e-3)
    assert torque / LBF_FT == pytest.approx([60.0, 270, 1215], rel=3e-3)
    assert [rows[f"p0-stage-{k}"]["tangential_force"] / LBF for k in (1, 2)] == pytest.approx([540, 2431], rel=3e-3)
    assert (x.tolist(), y.tolist()) == (pytest.approx([0, 25.4 * 44 / 6, 0]), [0, 0, 0])
    assert rows["p0"]["direction"] == "same"


def test_juvinalls_idler(tmp_path):
    rows, pairs = run(tmp_path, {"type": "train", "speed": 600, "stages": [{"module": 3, "teeth": [12, 36, 28]}]})
    assert (rows["p0"]["output_speed"], rows["p0"]["direction"]) == (pytest.approx(257.1, rel=3e-3), "same")
    assert shafts(pairs / "p0")[:, 1].tolist() == [0, 72, 168]
    assert {path.name for path in (pairs / "p0-stage-1").glob("wheel_?.dxf")} == {f"wheel_{k}.dxf" for k in (1, 2, 3)}


def test_the_nrel_5_mw_gearbox(tmp_path):
    """From the KISSsoft reports in gfsReboucas/Drivetrain."""
    sets = {"type": "planetary", "driver": "carrier"}
    stages = [
        sets | {"teeth": [19, 17, 56], "module": 45, "center_distance": 863, "face_width": 491},
        sets | {"teeth": [18, 36, 93], "module": 21, "center_distance": 584, "face_width": 550},
        {"teeth": [95, 24], "module": 14, "helix_angle": 10, "center_distance": 861, "face_width": 360},
    ]
    rows, pairs = run(tmp_path, {"type": "train", "power": 5000, "speed": 12.1, "stages": stages})
    *_, speed, torque = shafts(pairs / "p0").T
    assert speed == pytest.approx([12.1, 47.8, 294.5, 1165.9], rel=3e-3)
    assert torque[1:] == pytest.approx([999_650.9, 162_105.5, 40_953.0], rel=3e-3)
    forces = [rows[f"p0-stage-{k}-sun-planet"]["tangential_force"] for k in (1, 2)]
    assert [*forces, rows["p0-stage-3"]["axial_force"]] == pytest.approx([779_454.9, 285_900.4, 42_329.8], rel=3e-3)


def test_the_nrel_gearboxs_losses_and_play():
    drive = Layout(19.0, 17.0, 56.0, 3.0, held="ring", driver="carrier", even=True).drive
    rolling = 5000 * 56 / (19 + 56) / 3
    assert 5000 * (1 - drive.efficiency([1 - 9.272 / rolling, 1 - 8.986 / rolling])) == pytest.approx(54.775, rel=3e-3)
    # The backlashes lie on the working circles of each mesh's first wheel.
    at_sun = drive.output_backlash([0.543 / (863 * 19 / 36), 0.831 / (863 * 17 / 39)])
    assert np.degrees(at_sun * drive.ratio) == pytest.approx(0.0460, rel=3e-3)


def random_stage(rng, last):
    kind, module = rng.choice(["pair", "ring", "idlers", "set", *["rack"] * last]), rng.choice([1, 1.5, 2])
    sizes = {"module": module, "face_width": 10, "angle": rng.randrange(-180, 180)}
    if kind == "set":
        held, driver = rng.sample(["sun", "carrier", "ring"], 2)
        return sizes | {"type": "planetary", "teeth": [21, 24, 69], "held": held, "driver": driver}
    teeth = [rng.randint(19, 45) for _ in range(rng.randint(3, 5) if kind == "idlers" else 2)]
    if kind == "ring":
        return sizes | {"mate": "internal", "teeth": [teeth[0], teeth[0] + 40]}
    return sizes | {"teeth": teeth, "shift": "balanced"} | ({"mate": "rack"} if kind == "rack" else {})


def random_train(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 4)
    keys = {"type": "train", "torque": 0.5, "speed": 900, "backlash": rng.choice([0.06, 0.1, 0.2])}
    return keys | {"waive": "collision", "stages": [random_stage(rng, k == count - 1) for k in range(count)]}


@pytest.mark.parametrize("seed", range(8))
def test_the_power_that_goes_in_comes_out_or_is_lost(tmp_path, seed):
    rows, pairs = run(tmp_path, (train := random_train(seed)) | {"material": "16MnCr5"})
    whole, power, lost = rows["p0"], 0.5 * 900 * np.pi / 30, 0.0
    for number in range(1, len(train["stages"]) + 1):
        lost += (power - lost) * (1 - rows[f"p0-stage-{number}"]["efficiency"])
    assert whole["output_torque"] * whole["output_speed"] * np.pi / 30 + lost == pytest.approx(power)
    if whole["output_force"]:
        assert whole["output_force"] * whole["linear_speed"] + lost == pytest.approx(power)
    *_, speed, torque = shafts(pairs / "p0").T
    assert (speed * torque)[torque > 0] == pytest.approx(0.5 * 900, rel=1e-4)


def outlines(path):
    """The edge of each wheel's teeth, by stage. A ring's rim and the holes are circles, of two points."""
    stages = {}
    for layer, loops in read_loops(path.read_bytes()).items():
        for loop in (loop for loop in loops if len(loop.points) > 20):
            points = loop.flattened(2e-4).points
            stages.setdefault(layer[:7], []).append(shapely.LinearRing(np.c_[points.real, points.imag]))
    return stages


@pytest.mark.parametrize("seed", range(8))
def test_the_wheels_of_each_mesh_stand_half_the_backlash_apart(tmp_path, seed):
    train = random_train(seed)
    # Keyed wheels on one shaft stand at one angle, so the later stages are turned from their own zero.
    train |= {"bore": 8, "flat": 7.5} if seed % 2 else {}
    _, pairs = run(tmp_path, train)
    stages = outlines(pairs / "p0/assembly.dxf")
    for stage, wheels in zip(train["stages"], stages.values(), strict=True):
        meshes = [(k, k + 1) for k in range(len(wheels) - 1)]
        meshes = [(k, end) for k in (1, 2, 3) for end in (0, 4)] if stage.get("type") else meshes
        gaps = [wheels[one].distance(wheels[other]) for one, other in meshes]
        assert gaps == pytest.approx([train["backlash"] / 2 * np.cos(np.radians(20))] * len(gaps), abs=0.003)


@pytest.mark.parametrize("kind", [{}, {"held": "flange"}, {"type": "hypocycloid", "teeth": 9, "carrier": "integral"}])
def test_the_animation_turns_each_part_as_its_shaft_does(tmp_path, kind):
    disc = DISC | {"output_holes": {"count": 4, "circle_diameter": 40, "pin_diameter": 6}, "clearance": 0.02} | kind
    stages = [{"module": 2, "teeth": [20, 50], "angle": 30}, disc, {"module": 3, "teeth": [20, 30]}]
    rows, pairs = run(tmp_path, {"type": "train", "stages": stages})
    report = (pairs.parent / "report.html").read_text(encoding="utf-8")
    first, second, *reducer, third, fourth = json.loads(re.search("data-mesh='(.*?)'", report)[1])["placed"]
    sense = 1 if rows["p0"]["direction"] == "same" else -1
    assert first["spin"] / fourth["spin"] == pytest.approx(sense * rows["p0"]["ratio"])
    # The cam carries the disc round, and of the disc and the ring one stands still while the other drives on.
    orbiting = next(part for part in reducer if "orbit" in part)
    assert (orbiting["orbit"], orbiting["about"]) == (pytest.approx(second["spin"]), second["at"])
    assert sorted(abs(part["spin"]) for part in reducer[:2]) == pytest.approx([0, abs(third["spin"])], abs=1e-6)
    assert third["spin"] in [pytest.approx(part["spin"]) for part in reducer[:2]]


def test_a_stage_is_what_the_same_design_gives_alone(tmp_path):
    bins = [{"torque": 30, "speed": 1000, "share": 0.3}, {"torque": -10, "speed": 1400, "share": 0.7}]
    shared = {"material": "16MnCr5", "backlash": 0.1, "helix_angle": 12}
    train = {"name": "t", "type": "train", "stages": TWO, "load_spectrum": bins, "peak_torque": 90} | shared
    passed_on = [each | {"torque": each["torque"] * 62 / 21, "speed": each["speed"] * 21 / 62} for each in bins]
    alone = {"type": "involute", "load_spectrum": passed_on, "peak_torque": 90 * 62 / 21} | shared | TWO[1]
    rows, pairs = run(tmp_path, train, alone | {"helix_angle": -12})
    assert rows["t-stage-2"] | {"pair": "p1"} == pytest.approx(rows["p1"])
    assert contents(pairs / "t-stage-2") == contents(pairs / "p1")


def test_the_totals_of_two_stages():
    row, first, second = figures(2, **TRAIN), *(figures(2, type="involute", **RATED, torque=30, **each) for each in TWO)
    ratios = np.array([1, 21 / 62, 21 / 62, 21 / 62 * 23 / 70])
    radii = np.array([2 * 20.75, 2 * 61.75, 3 * 22.75, 3 * 69.75]) / 2000
    masses = 7830 * np.pi * radii**2 * np.array([0.025, 0.025, 0.035, 0.035])
    assert row["mass"] == pytest.approx(masses.sum(), rel=0.005)
    assert row["input_inertia"] == pytest.approx((masses * radii**2 / 2 * ratios**2).sum(), rel=0.005)
    assert row["output_backlash"] == pytest.approx(60 * np.degrees(0.1 / 62 * 23 / 70 + 0.1 / 105))
    assert row["least_flank_safety"] <= first["flank_safety_1"]
    assert row["rated_torque"] <= first["rated_torque"]
    assert row["unchecked"].endswith("shafts, bearings, housing")
    assert second["status"] == "pass"
    assert [figures(2, **TRAIN | {"torque": share * row["rated_torque"]})["status"] for share in (1, 1.01)] == [
        "pass",
        "warn",
    ]


def test_an_output_torque_is_delivered_after_the_losses():
    row = figures(2, **TRAIN | {"torque": None, "output_torque": 250})
    assert row["output_torque"] == pytest.approx(250, rel=1e-8)
    assert f"the input needs {250 / row['ratio'] / row['efficiency']:.5g} N·m" in row["notes"]


@pytest.mark.parametrize(("first", "hand"), [({}, -10), ({"mate": "internal"}, 10), ({"teeth": [21, 30, 62]}, 10)])
def test_the_wheels_on_a_shaft_get_one_hand(tmp_path, first, hand):
    rows, _ = run(tmp_path, TRAIN | {"helix_angle": 10, "stages": [TWO[0] | first, TWO[1]]})
    assert (rows["t-stage-1"]["helix_angle"], rows["t-stage-2"]["helix_angle"]) == pytest.approx((10, hand))


def test_an_idler_is_rated_for_bending_both_ways():
    chain = TRAIN | {"stages": [TWO[0] | {"teeth": [30, 21, 62]}]}
    one_way = figures(2, **chain | {"reversed_bending": [None, False, None]})
    assert figures(2, **chain)["least_root_safety"] == pytest.approx(0.7 * one_way["least_root_safety"], rel=0.03)


def test_a_coaxial_stage_is_shifted_to_the_others_distance(tmp_path):
    stages = [{"teeth": [20, 61]}, {"teeth": [21, 59]}]
    rows, _ = run(tmp_path, train := {"type": "train", "layout": "coaxial", "module": 2, "stages": stages})
    assert (rows["p0"]["status"], rows["p0-stage-2"]["center_distance"]) == ("pass", 81)
    assert "stage 2 is shifted to meet" in rows["p0"]["notes"]
    assert "are given 81.0000 and 80.0000 mm" in gearwright.calculate(**train, shift=[0, 0])["problems"]


SMALL_SECOND = [{"module": 2, "teeth": [20, 90]}, {"module": 2, "teeth": [20, 50]}]


@pytest.mark.parametrize(
    ("keys", "status", "words", "changed"),
    [
        ({"stages": SMALL_SECOND}, "warn", "wheel 2 reaches 22.000 mm too far for the axis of shaft 3", "stage_2"),
        ({"stage_2": {"bore": [20, 160]}}, "warn", "4.500 mm too far for shaft 3, of 160 mm", "stage_2"),
        ({"stage_2": {"angle": 170}}, "warn", "stage 2's wheel 2 reaches", "stage_2"),
        ({"stage_gap": -3}, "fail", "they share 3.000 mm along the axis", "stage_gap"),
        ({"ratio": 10}, "fail", "give a ratio of 8.985507246, and not one from 9.8 to 10.2", "stage_2"),
        ({"backlash": 0.1, "require": {"output_backlash": {"max": 3}}}, "fail", "output_backlash is 5.", "backlash"),
        (RATED | {"torque": 85}, "fail", "stage 2: the pinion's safety against pitting", "stage_2"),
        ({"stage_1": {"teeth": [8, 9]}}, "fail", "stage 1: ", "stage_1"),
        ({"stage_2": {"center_distance": 90}}, "error", "stage 2: ", "stage_2"),
    ],
)
def test_a_check_trips_and_the_remedy_works(tmp_path, keys, status, words, changed):
    rows, pairs = run(tmp_path, train := {"name": "t", "type": "train", "stages": TWO} | keys)
    assert (rows["t"]["status"], words in rows["t"]["problems"]) == (status, True), rows["t"]["problems"]
    assert bool(list(pairs.glob("*/*.dxf"))) == (status == "warn")
    remedy = yaml.safe_load(rows["t"]["remedy"])
    assert changed in remedy
    assert run(tmp_path, train | remedy)[0]["t"]["status"] == "pass"


def test_a_stages_own_rules_hold_in_the_trains_verdict():
    weak = TRAIN | {"stage_2": {"face_width": 11}}
    assert figures(2, **weak)["status"] == "warn"
    assert figures(2, **weak | {"stage_2": {"face_width": 11, "limits": {"pitting": 1.0}}})["status"] == "pass"
    assert figures(2, **TRAIN | {"require": {"mass": {"max": 5}}})["status"] == "fail"


def test_a_reducer_is_checked_at_the_peak_and_a_thin_shaft_is_noted():
    train = {
        "type": "train",
        "torque": 0.5,
        "speed": 1450,
        "material": "16MnCr5",
        "stages": [DISC | {"face_width": 10}],
    }
    assert figures(2, **train, peak_torque=1)["status"] == "pass"
    assert "stage 1: at the peak torque, " in gearwright.calculate(**train, peak_torque=200)["problems"]
    assert "bore of 12 mm would be twisted with 794 MPa" in figures(2, **TRAIN, bore=12)["notes"]


def test_a_sweep_that_reaches_no_stage_is_refused(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", TRAIN | {"sweep": {"face_width": [5, 40]}})
    assert "every stage has its own face_width" in cli("validate", spec).err


def test_a_kerf_that_one_stage_cannot_take_fails_the_train(tmp_path):
    rows, pairs = run(tmp_path, TRAIN | {"stage_1": {"module": 0.5, "material": None}}, export={"kerf": 0.9})
    assert (rows["t"]["status"], rows["t"]["problems"][:9], rows["t-stage-2"]["status"]) == (
        "fail",
        "stage 1: ",
        "pass",
    )
    assert not list(pairs.glob("*/*.dxf"))


def test_a_compound_is_one_solid_and_the_assembly_has_every_part_in_place(tmp_path):
    stages = [TWO[0] | {"bore": [10, 16]}, TWO[1] | {"bore": ["16 H7", 30], "compound": True}]
    _, pairs = run(tmp_path, TRAIN | {"stages": stages}, export={"solids": ["stl", "step"]})
    compound, gear, pinion = (
        trimesh.load(pairs / f"t-stage-{name}.stl") for name in ("2/compound", "1/wheel_2", "2/wheel_1")
    )
    neck = np.pi * ((0.99 * 3 * (11.5 - 1.25)) ** 2 - 8**2) * 2
    assert compound.is_watertight
    assert compound.body_count == 1
    assert compound.volume == pytest.approx(gear.volume + pinion.volume + neck, rel=2e-3)
    bodies = sorted(trimesh.load(pairs / "t/assembly.stl").split(), key=lambda body: body.centroid[0])
    assert [body.centroid[0] for body in bodies] == pytest.approx([0, 83, 83 + 139.5], abs=0.01)
    assert np.array([body.bounds[:, 2] for body in bodies]) == pytest.approx(np.array([[0, 25], [0, 62], [27, 62]]))
    assert set(contents(pairs / "t")) == {
        "layout.svg",
        "shafts.csv",
        *(f"assembly.{kind}" for kind in ("dxf", "stl", "step")),
    }
    assert (pairs / "t-stage-2/compound.step").exists()


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stages": [TWO[0] | {"torque": 3}]}, "a stage has no name, load or sweep of its own"),
        ({"stages": [TWO[0] | {"planets": 3}]}, "stage 1: planets is no key of a stage of type involute"),
        ({"stages": [{"teeth": [20, 40], "face_width": 9}]}, "or give the train a ratio to have it chosen"),
        ({"stages": 2}, "leaves the teeth open; add a ratio"),
        ({"stages": 2, "ratio": 9, "material": None}, "give a material and a load"),
        ({"stages": [TWO[0] | {"mate": "rack"}, TWO[1]]}, "only the last stage may end in one"),
        ({"stages": [TWO[0] | {"teeth": [20, 30, 40], "bore": [5, 6]}]}, "[wheel 1, wheel 2, wheel 3]"),
        ({"stages": [TWO[0] | {"teeth": [20, 30, 40], "center_distance": 50}]}, "this stage has idlers"),
        ({"stage_1": {"compound": True}}, "no wheel comes before it"),
        ({"stage_2": {"compound": True, "bore": 12}}, "a compound has one bore"),
        ({"stage_3": {"module": 2}}, "this train has no stage 3"),
        ({"planets": 4}, "no stage of this train takes planets"),
        ({"layout": "coaxial", "stages": TWO[:1]}, "a coaxial layout is two involute pairs"),
        ({"compound": True}, "that is a key of one stage"),
        ({"output_torque": 5}, "say the same thing"),
        ({"ratio": {"min": 9, "max": 8}}, "swap them"),
    ],
)
def test_a_bad_train_is_refused_with_a_way_out(keys, words):
    with pytest.raises(gearwright.SpecError, match=re.escape(words)):
        gearwright.calculate(**TRAIN | keys)


def test_a_refusal_points_into_the_stage_and_a_stages_name_is_taken(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", TRAIN | {"stages": [TWO[0], TWO[1] | {"rim_diameter": 300}]})
    line = spec.read_text().splitlines().index("    rim_diameter: 300") + 1
    assert f"s.yaml:{line}:5: stage 2: only a ring has a rim" in cli("validate", spec).err
    assert "is taken" in cli("validate", write_spec(spec, TRAIN, DISC | {"name": "t-stage-2"})).err


def test_sweeps_only_and_diff(tmp_path):
    search = TRAIN | {
        "name": "s",
        "sweep": {"stage_2": [{"face_width": width} for width in (8, 20, 30)], "torque": [30, 31]},
    }
    search |= {"require": {"status": "pass"}, "select": {"minimize": "mass", "keep": 1}}
    rows, _ = run(tmp_path, search)
    assert next(iter(rows)) == "s-stage_2=20-torque=30"

    export = {"solids": "stl"}
    spec = write_spec(tmp_path / "s.yaml", TRAIN, DISC | {"face_width": 5}, export=export)
    assert cli("run", spec, "--only", "t", "--into", tmp_path / "old").code == 0
    cli(
        "run",
        write_spec(spec, TRAIN | {"stage_2": {"teeth": [23, 71], "chamfer": 0.5}}, export=export),
        "--into",
        tmp_path / "new",
    )
    changes = cli("diff", tmp_path / "old", tmp_path / "new").out
    for words in ("ratio: 8.98", "t-stage-2", "wheel 2 outline: moved", "chamfer: none -> 0.5"):
        assert words in changes
    assert "t-stage-1" not in changes


def test_a_design_has_the_parts_and_plots_of_its_stages():
    design = gearwright.design(**TRAIN)
    assert list(design.parts) == [f"stage-{stage}/wheel_{wheel}" for stage in (1, 2) for wheel in (1, 2)]
    assert design.plot("layout").axes
    assert design.plot("stage-2/safety").axes
