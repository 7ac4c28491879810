"""Finished parts as STEP and STL, against sections and volumes that are worked out from the DXF and the keys."""

import re
import subprocess
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
import trimesh

from finished_cases import FAMILIES, Expected, finished, names_of
from gearwright.geometry import facets
from gearwright.geometry.solid import Section, Solid
from gearwright.outputs.solids import meshes
from kernel import cut, edge_uses, needs_kernel, occ, read, volume
from placed import objects_of, shared_volume
from solid_cases import CASES, export, furthest
from support import made, run_pair, table

pytestmark = pytest.mark.slow

PRINTED_SET = {
    "type": "planetary", "module": 1, "teeth": [12, 12, 36], "planets": 3, "helix_angle": 25, "herringbone": True,
    "face_width": 6, "rim_diameter": 48, "backlash": 0.25, "hex": [5, None, None],
}  # fmt: skip


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("family", FAMILIES)
def test_a_finished_mesh_is_watertight_with_the_right_sections_and_volume(tmp_path, family, seed):
    pair = finished(family, seed)
    folder = export(tmp_path, pair, "stl", solid_tolerance=0.002)
    for index, name in enumerate(names_of(pair)):
        mesh, expected = trimesh.load_mesh(folder / f"{name}.stl"), Expected(folder, pair, index)
        assert (mesh.is_watertight, mesh.is_winding_consistent, mesh.body_count) == (True, True, 1)
        assert mesh.bounds[:, 2] == pytest.approx([0, expected.length], abs=1e-5)
        assert mesh.volume == pytest.approx(expected.volume(), abs=0.001 * mesh.area)
        for height in expected.heights():
            segments = trimesh.intersections.mesh_plane(mesh, [0, 0, 1], [0, 0, height])[:, :, :2]
            assert furthest(segments.mean(axis=1), expected.section(height)) < 0.002


@needs_kernel
@pytest.mark.parametrize("family", FAMILIES)
def test_a_finished_step_solid_is_valid_with_the_right_sections_and_volume(tmp_path, family):
    pair = finished(family, 3)
    folder = export(tmp_path, pair, "step", tolerance=0.02)
    for index in {0, len(names_of(pair)) - 1} if "helix_angle" not in pair or family == "rack" else {0}:
        path, expected = folder / f"{names_of(pair)[index]}.step", Expected(folder, pair, index)
        (solid,) = read(path)
        assert occ.BRepCheck_Analyzer(solid).IsValid()
        assert {tuple(sorted(senses)) for senses in edge_uses(path.read_text()).values()} == {(False, True)}
        assert volume(solid) == pytest.approx(expected.volume(), rel=1e-4)
        for height in expected.heights():
            assert furthest(np.concatenate(cut(solid, height)), expected.section(height)) < 0.0005


def _stacked():
    (small, large), _ = made(CASES["spur"] | {"teeth": [11, 20], "helix_angle": 15})
    sections = Section(replace(large, holes=())), Section(replace(small, holes=()), 12.0)
    areas = [facets.facets(Solid((section,), holes=small.holes), 0.001) for section in sections]
    return Solid(sections, holes=small.holes), sum(trimesh.Trimesh(*each).volume for each in areas)


def test_stacked_sections_are_one_mesh_with_the_volume_of_both():
    solid, expected = _stacked()
    mesh = trimesh.Trimesh(*facets.facets(solid, 0.001))
    assert (mesh.is_watertight, mesh.body_count, mesh.bounds[1, 2]) == (True, 1, 24)
    assert mesh.volume == pytest.approx(expected, rel=1e-5)


@needs_kernel
def test_stacked_sections_are_one_step_solid_with_the_volume_of_both():
    from gearwright.outputs.solids.shapes import shape_of

    solid, expected = _stacked()
    assert volume(shape_of("compound", solid)) == pytest.approx(expected, rel=2e-4)


@needs_kernel
def test_a_boolean_that_leaves_no_single_solid_is_an_error_with_a_way_out(tmp_path, monkeypatch):
    of = Solid.of

    def with_a_loose_hub(part):
        solid = of(part)
        return replace(solid, blank=solid.blank._replace(steps=tuple(step + 1j for step in solid.blank.steps)))

    monkeypatch.setattr(Solid, "of", with_a_loose_hub)
    done = run_pair(tmp_path, finished("spur", 1), export={"solids": "step", "tolerance": 0.02})
    assert (done.row["status"], "leave step out" in done.row["problems"]) == ("error", True)
    assert not list(done.folder.glob("wheel_*"))


@pytest.mark.parametrize(
    ("pair", "bottoms"),
    [
        (finished("helical", 1) | {"face_width": [8, 11]}, {"wheel_1": 0, "wheel_2": 0}),
        (finished("herringbone", 1) | {"face_width": [8, 11]}, {"wheel_1": 1.5, "wheel_2": 0}),
        (finished("rack", 1), {"wheel_1": 0, "wheel_2": 0}),
        (finished("rotors", 1), {"wheel_1": 0, "wheel_2": 0}),
        (PRINTED_SET, dict.fromkeys(["sun", "planet_1", "planet_2", "planet_3", "ring"], 0)),
        (
            CASES["seats"] | {"discs": 2, "clearance": 0.05},
            {"wheel_1": 0, "disc_2": 10, "wheel_2": 0, "wheel_2_pins": 0},
        ),
    ],
)
def test_the_placed_parts_are_named_stand_on_the_bed_and_do_not_overlap(tmp_path, pair, bottoms):
    folder = export(tmp_path, pair, "stl", "3mf")
    parts, whole = objects_of(folder / "assembly.3mf"), trimesh.load_mesh(folder / "assembly.stl")
    assert {name: part.bounds[0, 2] for name, part in parts.items()} == pytest.approx(bottoms, abs=1e-5)
    assert ("cannot be printed in place" in table(folder / "../../summary.csv")[0]["notes"]) == any(bottoms.values())
    assert min(part.bounds.min() for part in parts.values()) >= 0
    assert whole.volume == pytest.approx(sum(part.volume for part in parts.values()), rel=1e-5)
    for first, second in combinations(parts, 2):
        # A pin fills its seat, so there the facets of the two cross by up to their tolerance.
        seated = {first, second} == {"wheel_2", "wheel_2_pins"}
        assert shared_volume(parts[first], parts[second]) <= (0.001 * parts[second].area if seated else 1e-6)


def test_a_parts_3mf_is_moved_into_the_positive_octant_by_its_build_alone(tmp_path):
    folder = export(tmp_path, CASES["spur"], "3mf", "stl")
    (placed,), plain = objects_of(folder / "wheel_1.3mf").values(), trimesh.load_mesh(folder / "wheel_1.stl")
    assert ((placed.bounds[0] >= 0) & (placed.bounds[0] < 1)).all()
    assert (placed.bounds - plain.bounds) == pytest.approx(np.array([[14, 14, 0]] * 2), abs=1e-5)


@pytest.mark.parametrize("file", ["assembly.stl", "assembly.3mf"])
def test_a_slicer_takes_the_placed_set_without_repair(tmp_path, program, file):
    path = export(tmp_path, PRINTED_SET | {"chamfer": 0.3, "marks": True}, "stl", "3mf") / file
    slicer = [program("prusa-slicer"), "--datadir", tmp_path]
    told = subprocess.check_output([*slicer, "--info", path], text=True)
    assert sum(map(int, re.findall(r"number_of_parts = +(\d+)", told))) == 5
    assert not re.search("manifold = no|degenerate|fixed|removed|reversed|backwards|added", told)
    gcode = tmp_path / "a.gcode"
    subprocess.run(
        [*slicer, "--export-gcode", "--dont-arrange", "--layer-height", "0.35", "-o", gcode, path], check=True
    )
    moves = re.findall(r"G1 X(\S+) Y(\S+) E", gcode.read_text().partition(";TYPE:External perimeter")[2])
    assert np.ptp(np.array(moves, dtype=float), axis=0) == pytest.approx([48, 48], abs=1)
    assert gcode.read_text().count(";LAYER_CHANGE") == pytest.approx(6 / 0.35, abs=1)


def test_an_assembly_of_too_many_triangles_is_left_out_with_a_note(tmp_path, monkeypatch):
    monkeypatch.setattr(meshes, "MOST_TRIANGLES", 1000)
    done = run_pair(tmp_path, CASES["spur"], export={"solids": "stl"})
    assert sorted(path.name for path in done.folder.glob("*.stl")) == ["wheel_1.stl", "wheel_2.stl"]
    assert "the assembly has no mesh" in done.row["notes"]
