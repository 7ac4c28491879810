"""Stepped planets, Wolfrom sets and compound cycloids, against published sets and their exported parts."""

import random
import re

import numpy as np
import pytest
import shapely
import trimesh
import yaml
from jsonschema import Draft202012Validator

import gearwright
from gearwright.outputs.dxf.writer import read_loops
from support import ROOT, cli, figures, spec_of, table, write_spec

MATSUKI = {"type": "wolfrom", "teeth": [12, 39, 90, 32, 81], "module": [0.8, 0.8467]}
STEPPED = {"type": "stepped_planetary", "teeth": [19, 40, 20, 79], "module": 1}
CYCLOID = {"type": "compound_cycloid", "teeth": [11, 10], "pin_circle_diameter": [60, 55], "pin_diameter": [6, 5.5]}
CYCLOID |= {"eccentricity": 1.75}
RATED = {"material": "16MnCr5", "face_width": 8, "torque": 0.2, "speed": 3000}


def run(tmp_path, *entries, **options):
    done = gearwright.run(spec_of(*entries, version=2, **options), into=tmp_path / "run", cache=False)
    return {row["pair"]: row for row in done.rows}, done.folder / "pairs"


def test_matsukis_set(tmp_path):
    """Matsuki, Nagano and Fujimoto, 2019. The second contact ratio is for the planet's shortened tips."""
    given = {"shift": [0.476, 0.762, -2.000, 0.536, -1.210], "center_distance": 21.268}
    (whole, *meshes) = run(tmp_path, MATSUKI | given)[0].values()
    assert (whole["status"], whole["planet_variants"], whole["direction"]) == ("pass", 1, "same")
    assert whole["ratio"] == pytest.approx(96.242, abs=5e-4)
    assert [mesh["pair"] for mesh in meshes] == ["p0-sun-planet_1", "p0-planet_1-ring_1", "p0-planet_2-ring_2"]
    assert [mesh["contact_ratio"] for mesh in meshes] == pytest.approx([1.232, 1.316, 1.565], abs=0.0015)
    assert (whole["efficiency"], whole["back_efficiency"]) == pytest.approx((0.919, 0.914), abs=0.0015)
    assert "upper bound" in whole["notes"]


@pytest.mark.parametrize(
    ("kind", "teeth", "ratio", "efficiency"),
    [("stepped_planetary", [18, 66, 33, 117], 14, 0.938), ("wolfrom", [63, 35, 133, 28, 126], 20, 0.787)],
)
def test_the_efficiencies_that_compact_calculates(kind, teeth, ratio, efficiency):
    row = figures(
        type=kind, teeth=teeth, module=1, shift=[0] * len(teeth), friction=0.3, tip_shortening=False, planets=1
    )
    assert (row["ratio"], row["efficiency"]) == pytest.approx((ratio, efficiency), abs=0.003)


@pytest.mark.parametrize(
    ("teeth", "planets", "twists"),
    [
        ([19, 40, 20, 79], 3, [0, 0, 0]),
        ([22, 40, 20, 82], 4, [0, 4.5, 0, 4.5]),
        ([20, 31, 23, 74], 4, [0, 0.2525, 0, 0.2525]),
        ([24, 25, 72, 25, 75], 3, [0, 0, 0]),
        ([24, 25, 72, 25, 74], 3, [0, 4.8, 9.6]),
    ],
)
def test_planets_that_are_not_alike(tmp_path, teeth, planets, twists):
    """The twists were found by turning outlines."""
    keys = {"type": "wolfrom" if len(teeth) == 5 else "stepped_planetary", "teeth": teeth, "planets": planets}
    keys |= {"module": 1, "face_width": 5, "rim_diameter": 100, "backlash": 0.1}
    rows, pairs = run(tmp_path, keys, export={"solids": "stl"})
    different = len(set(twists))
    assert (rows["p0"]["planet_variants"], rows["p0"]["status"]) == (different, "warn" if different > 1 else "pass")
    solids = sorted(path.stem for path in (pairs / "p0").glob("planet*.stl"))
    assert solids == (["planet_a", "planet_b", "planet_c"][:different] if different > 1 else ["planet"])
    assert {trimesh.load(pairs / f"p0/{name}.stl").body_count for name in solids} == {1}
    if teeth[1] == teeth[-2] and different == 1:
        assert (pairs / "p0/planet_1.dxf").read_bytes() == (pairs / "p0/planet_2.dxf").read_bytes()
        return
    listed = table(pairs / "p0/planets.csv")
    assert [float(row["twist"]) for row in listed] == pytest.approx(twists, abs=1e-4)
    # The marks in the assembly point as the table says.
    marks = [loop.points.mean() for loop in read_loops((pairs / "p0/assembly.dxf").read_bytes())["MARKS"]]
    for mark, row in zip(marks, listed, strict=False):
        pointing = mark - complex(float(row["x"]), float(row["y"]))
        assert pointing / abs(pointing) == pytest.approx(np.exp(1j * np.radians(float(row["mark"]))), abs=1e-4)
    if different > 1:
        assert figures(2, **keys | yaml.safe_load(rows["p0"]["remedy"]))["status"] == "pass"


def random_set(seed):
    rng = random.Random(seed)
    planets, sun, first = rng.choice([2, 3, 4]), rng.randint(22, 30), rng.randint(19, 26)
    keys = {"module": [1, rng.choice([1, 1.25])], "planets": planets, "face_width": [6, 4], "rim_diameter": 130}
    keys |= {"backlash": 0.1, "helix_angle": rng.choice([0, 0, 12]), "plane_gap": rng.choice([0, 1]), "bore": 5}
    teeth = {"sun": sun, "planet_1": first, "planet_2": first - rng.randint(1, 4)}
    if seed % 2:
        return keys | {"type": "wolfrom", "teeth": teeth | {"ring_1": sun + 2 * first - 2 * (sun + first) % planets}}
    return keys | {"type": "stepped_planetary", "teeth": teeth}


def rings_of(loops):
    points = (loop.flattened(2e-4).points for loop in loops if len(loop.points) > 20)
    return [shapely.LinearRing(np.c_[each.real, each.imag]) for each in points]


def assert_sections_agree(folder, layers, planes):
    """Each outline of the plane assembly lies on the solid assembly's section through the middle of its plane."""
    solid = trimesh.load(folder / "assembly.stl")
    for height, names in planes.items():
        section = shapely.multilinestrings(
            trimesh.intersections.mesh_plane(solid, (0, 0, 1), (0, 0, height + 1e-4))[..., :2]
        )
        shapely.prepare(section)
        for ring in (ring for name in names if name in layers for ring in layers[name]):
            assert shapely.dwithin(section, shapely.points(ring.coords[::40]), 0.012).all()


@pytest.mark.parametrize("seed", range(6))
def test_the_wheels_stand_half_the_backlash_apart_in_both_assemblies(tmp_path, seed):
    rows, pairs = run(tmp_path, keys := random_set(seed), export={"solids": "stl"})
    layers = {name: rings_of(loops) for name, loops in read_loops((pairs / "p0/assembly.dxf").read_bytes()).items()}
    for name, mesh in list(rows.items())[1:]:
        first, second = (layers[wheel.upper()] for wheel in name.split("-")[1:])
        gaps = [one.distance(other) for one in first for other in second]
        half = 0.05 * np.cos(np.radians(mesh["working_pressure_angle"]))
        assert gaps == pytest.approx([half] * keys["planets"], abs=0.003)
    planes = {3: ("SUN", "PLANET_1", "RING_1"), 8 + keys["plane_gap"]: ("PLANET_2", "RING", "RING_2")}
    assert_sections_agree(pairs / "p0", layers, planes)


def test_a_plain_helical_planet_is_one_unbroken_wheel(tmp_path):
    keys = {"type": "wolfrom", "teeth": [24, 25, 72, 25, 75], "module": 1, "helix_angle": 20, "face_width": 5}
    _, pairs = run(tmp_path, keys | {"rim_diameter": 100, "backlash": 0.1}, export={"solids": "stl"})
    planet = trimesh.load(pairs / "p0/planet.stl")
    below, above = (trimesh.intersections.mesh_plane(planet, (0, 0, 1), (0, 0, z))[..., :2] for z in (4.999, 5.001))
    assert shapely.multilinestrings(below).hausdorff_distance(shapely.multilinestrings(above)) < 0.01


def test_both_rings_of_a_wolfrom_set_carry_the_output_torque(tmp_path):
    whole, sun, held, output = run(tmp_path, MATSUKI | RATED | {"backlash": 0.05})[0].values()
    torques = [3 * row["tangential_force"] * row["module"] * row["teeth_2"] / 2000 for row in (held, output)]
    assert torques == pytest.approx([0.2 * (whole["ratio"] - 1), 0.2 * whole["ratio"]])
    assert 3 * sun["tangential_force"] * 0.8 * 12 / 2000 == pytest.approx(0.2)
    at_limit = MATSUKI | RATED | {"backlash": 0.05, "shift": [whole[f"shift_{k}"] for k in range(1, 6)]}
    loads = (whole["rated_torque"] * share for share in (0.999, 1.01))
    assert [figures(2, **at_limit | {"torque": torque})["status"] for torque in loads] == ["pass", "warn"]


def test_a_compound_cycloid_keeps_a_third_and_locks():
    """With K 0.7 and pins of 0.1 R, the first disc alone keeps 92 %."""
    keys = CYCLOID | {"friction": 0.05}
    plain = {"type": "epicycloid", "face_width": 10, "torque": 30, "eccentricity": 1.75, "use": "reducer"}
    each = zip(keys["teeth"], keys["pin_circle_diameter"], keys["pin_diameter"], strict=True)
    alone = [figures(**plain, teeth=z, pin_circle_diameter=d, pin_diameter=pin)["efficiency"] for z, d, pin in each]
    basic = np.prod([pins / (pins + 1 / kept - 1) for pins, kept in zip((12, 11), alone, strict=True)])
    row = figures(**keys | {"torque": 30 / 110, "face_width": 10})
    assert (row["ratio"], row["direction"], row["back_efficiency"]) == (pytest.approx(121), "same", 0)
    assert row["efficiency"] == pytest.approx(1 / (121 * (1 - basic) + basic), rel=0.01)
    assert (alone[0], row["efficiency"]) == pytest.approx((0.92, 0.35), abs=0.03)
    assert "no brake" in row["notes"]
    assert figures(**keys | {"teeth": [10, 11], "pin_circle_diameter": 60})["direction"] == "opposite"


def test_a_compound_cycloids_parts(tmp_path):
    keys = CYCLOID | {"carrier": "integral", "rim_diameter": 80, "face_width": [6, 4], "clearance": 0.05, "bore": 22}
    rows, pairs = run(
        tmp_path, keys | {"cam": {"diameter": 12, "bore": 5}, "torque": 0.1}, export={"solids": "stl", "drawings": True}
    )
    assert list(rows) == ["p0", "p0-disc_1-ring_1", "p0-disc_2-ring_2"]
    assert {path.stem for path in (pairs / "p0").glob("*.stl")} == {"disc", "ring_1", "ring_2", "cam", "assembly"}
    assert [trimesh.load(pairs / f"p0/{name}.stl").extents[2] for name in ("disc", "cam")] == pytest.approx([10, 10])
    layers = {name: rings_of(loops) for name, loops in read_loops((pairs / "p0/assembly.dxf").read_bytes()).items()}
    assert [layers[f"DISC_{k}"][0].distance(layers[f"RING_{k}"][0]) for k in (1, 2)] == pytest.approx(
        [0.05] * 2, abs=0.003
    )
    assert_sections_agree(pairs / "p0", layers, {3: ("DISC_1", "RING_1"), 8: ("DISC_2", "RING_2")})
    plain = {"type": "epicycloid", "teeth": 10, "pin_circle_diameter": 55, "pin_diameter": 5.5, "eccentricity": 1.75}
    alone = figures(**plain, held="flange", torque=12.1, face_width=4, clearance=0.05, carrier="integral")
    assert rows["p0-disc_2-ring_2"]["loaded_contact_stress"] == pytest.approx(alone["loaded_contact_stress"])


@pytest.mark.parametrize(
    ("keys", "status", "words"),
    [
        (MATSUKI | {"teeth": [12, 39, 91, 32, 81]}, "fail", "the planets cannot go in"),
        (STEPPED | {"planets": 4, "teeth": [16, 40, 20, 76]}, "fail", "neighbouring planets in plane 1 collide"),
        (STEPPED | {"teeth": [30, 15, 40, 85]}, "fail", "neighbouring planets in plane 2 collide"),
        (STEPPED | {"teeth": [19, 40, 20, 120]}, "error", "no shifts within ±4 give all meshes one centre distance"),
        (MATSUKI | {"teeth": [24, 24, 72, 24, 72], "module": 1}, "error", "the output cannot turn"),
        (STEPPED | {"face_width": 5, "hub": {"diameter": 45, "length": 5}}, "fail", "the planets' second steps"),
        (MATSUKI | RATED | {"torque": 0.6, "backlash": 0.05}, "fail", "safety against"),
        (CYCLOID | {"teeth": [10, 10]}, "error", "both discs have the same number of lobes"),
        (CYCLOID | {"eccentricity": 2.45}, "fail", "disc_"),
        (CYCLOID | {"material": "100Cr6", "face_width": 4, "torque": 0.4}, "fail", "disc_2-ring_2: "),
    ],
)
def test_a_check_trips_and_any_remedy_works(keys, status, words):
    row = gearwright.calculate(version=2, **keys)
    assert (row["status"], words in row["problems"]) == (status, True), row["problems"]
    assert figures(2, **keys | yaml.safe_load(row["remedy"]))["status"] in ("pass", "warn")


def test_values_by_name_in_specs_sweeps_and_tables(tmp_path):
    named = MATSUKI | {"teeth": {"ring_2": 81, "sun": 12, "planet_1": 39, "planet_2": 32}, "bore": {"sun": "4 H7"}}
    (tmp_path / "sets.csv").write_text(
        "name,type,module_1,module_2,teeth_sun,teeth_planet_1,teeth_planet_2,teeth_ring_2\nt,wolfrom,0.8,0.8467,12,39,32,81\n"
    )
    (tmp_path / "s.yaml").write_text("version: 2\nexport: {plots: false}\npairs: sets.csv\n")
    rows, _ = run(tmp_path, named | {"sweep": {"teeth_planet_2": [32, 33], "teeth_ring_2": [81]}})
    from_table = gearwright.run(tmp_path / "s.yaml", into=tmp_path / "table").rows[0]
    assert (
        rows["p0-teeth_planet_2=32-teeth_ring_2=81"]["ratio"] == from_table["ratio"] == pytest.approx(96.242, abs=1e-3)
    )
    assert rows["p0-teeth_planet_2=33-teeth_ring_2=81"]["teeth_4"] == 33
    schema = yaml.safe_load((ROOT / "schemas/spec.schema.json").read_bytes())
    Draft202012Validator(schema).validate(spec_of(named, {"type": "train", "stages": [named]}, version=2))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (MATSUKI | {"teeth": {"sun": 12, "planet": 39}}, "teeth has no entry 'planet'; use sun, planet_1"),
        (MATSUKI | {"teeth": {"sun": 12, "planet_1": 39}}, "give those of planet_2"),
        (MATSUKI | {"teeth": [12, 39, 32, 90, 81]}, "the order is [sun, planet_1, ring_1, planet_2, ring_2]"),
        (MATSUKI | {"bore": {"planet_1": 8, "planet_2": 6}}, "give them the same bore"),
        (MATSUKI | {"bore": {"ring_1": 8}}, "wheel 3 is a ring"),
        (STEPPED | {"module": [1, 1, 1]}, "[plane_1, plane_2]"),
        (CYCLOID | {"material": ["C45", "pom", "C45", "C45"], "torque": 1, "face_width": 5}, "the same material"),
        (CYCLOID | {"discs": 2}, "the two discs are one solid"),
    ],
)
def test_a_bad_set_is_refused_with_a_way_out(keys, words):
    with pytest.raises(gearwright.SpecError, match=re.escape(words)):
        gearwright.calculate(**keys)


def test_a_search_agrees_with_its_candidates_alone(tmp_path):
    keys = {"type": "wolfrom", "module": 0.8, "teeth": {"sun": 12, "planet_1": 39}}
    sweep = {"teeth_planet_2": {"from": 30, "to": 37}, "teeth_ring_2": {"from": 78, "to": 90}}
    _, pairs = run(
        tmp_path,
        keys
        | {
            "sweep": sweep,
            "require": {"ratio": {"min": 80, "max": 130}},
            "select": {"maximize": "efficiency", "keep": 1},
        },
    )
    listed = table(pairs / "p0/candidates.csv")
    assert len(listed) > 5
    for row in listed[::3]:
        alone = figures(2, **keys | {"teeth": [int(row[f"teeth_{k}"]) for k in range(1, 6)]})
        assert (alone["efficiency"], alone["shift_4"]) == pytest.approx(
            (float(row["efficiency"]), float(row["shift_4"])), abs=2e-6
        )


def test_a_search_of_compound_cycloids(tmp_path):
    sweep = {"teeth_disc_1": {"from": 8, "to": 13}, "teeth_disc_2": {"from": 7, "to": 12}}
    search = CYCLOID | {
        "sweep": sweep,
        "require": {"ratio": {"min": 45, "max": 55}},
        "select": {"maximize": "efficiency", "keep": 1},
    }
    (winner, *_) = run(tmp_path, search)[0].values()
    assert 45 <= abs(winner["teeth_1"] * winner["teeth_4"] / (winner["teeth_1"] - winner["teeth_2"])) <= 55


@pytest.mark.parametrize("stage", [MATSUKI, STEPPED | {"teeth": {"sun": 19, "planet_1": 40, "planet_2": 20}}, CYCLOID])
def test_each_is_a_stage_of_a_train(tmp_path, stage):
    last = {"module": 3, "teeth": [30, 61]}
    train = {"type": "train", "torque": 0.05, "speed": 3000, "face_width": 8, "stages": [stage, last]}
    rows, pairs = run(tmp_path, train, stage | {"torque": 0.05, "speed": 3000, "face_width": 8})
    assert rows["p0-stage-1"] | {"pair": "p1"} == rows["p1"]
    assert (rows["p0"]["status"], rows["p0"]["ratio"]) == ("pass", pytest.approx(rows["p1"]["ratio"] * 61 / 30))
    assert 0.95 < rows["p0"]["efficiency"] / rows["p1"]["efficiency"] < 1
    assert (pairs / "p0/assembly.dxf").exists()


@pytest.mark.parametrize("keys", [MATSUKI | RATED, {"type": "train", "stages": [MATSUKI]} | RATED])
def test_new_warnings_count_in_either_version(keys):
    assert [figures(version, **keys, require={"status": "pass"})["status"] for version in (1, 2)] == ["fail"] * 2


def test_a_remedy_keeps_the_outputs_sense_and_the_planets_one_bore():
    plain = {"type": "wolfrom", "teeth": [24, 25, 72, 25, 75], "module": 1, "planets": 4}
    after = figures(**plain | yaml.safe_load(gearwright.calculate(**plain)["remedy"]))
    assert (after["status"], after["direction"]) == ("pass", "same")
    bored = STEPPED | {"bore": {"planet_1": 19}}
    assert figures(**bored | yaml.safe_load(gearwright.calculate(**bored)["remedy"]))["status"] == "pass"


def test_one_steps_material_serves_both_and_a_default_that_does_not_fit_is_named(tmp_path):
    named = {"material": dict.fromkeys(("sun", "planet_1", "ring"), "16MnCr5")}
    assert figures(**STEPPED | RATED | named)["flank_safety_3"] == figures(**STEPPED | RATED)["flank_safety_3"]
    spec = write_spec(tmp_path / "s.yaml", STEPPED, defaults={"bore": [5, 8]})
    assert "the default for bore is a list for other wheels" in cli("validate", spec).err


def test_a_cycloids_size_includes_its_pins_and_its_parts_list_its_bearings(tmp_path):
    keys = CYCLOID | {"carrier": "pockets", "face_width": 8, "bore": 22, "cam": {"diameter": 12}}
    rows, pairs = run(tmp_path, keys)
    assert rows["p0"]["ring_diameter"] == 66
    assert [row["part"] for row in table(pairs / "p0/parts.csv")].count("bearing") == 2
