"""STL and 3MF, as trimesh, lib3mf and a slicer read them."""

import re
import subprocess

import numpy as np
import pytest
import shapely
import trimesh

import gearwright
from designs import DISC, RING, SPUR
from gearwright import SpecError
from gearwright.geometry.loops import Loop, Part
from gearwright.geometry.rolling import roll
from solid_cases import CASES, HERRINGBONE, INTERNAL, export, furthest, section, width_of
from support import command, figures, library, made, spec_of, write_spec


def cut(mesh, height):
    """Return the segments in which a plane meets the triangles."""
    return trimesh.intersections.mesh_plane(mesh, [0, 0, 1], [0, 0, height])[:, :, :2]


@pytest.mark.parametrize("name", CASES)
def test_a_mesh_is_watertight_and_its_sections_are_the_turned_outline(tmp_path, name):
    pair, folder = CASES[name], export(tmp_path, CASES[name], "stl")
    for wheel in (1, 2):
        mesh, width = trimesh.load_mesh(folder / f"wheel_{wheel}.stl"), width_of(pair, wheel)
        assert (mesh.is_watertight, mesh.is_winding_consistent, mesh.area_faces.min() > 0) == (True, True, True)
        assert mesh.bounds[:, 2] == pytest.approx([0, width])
        for share in (0.137, 0.81):
            expected, segments = section(folder, pair, wheel, share * width), cut(mesh, share * width)
            assert furthest(np.concatenate([segments[:, 0], segments.mean(axis=1)]), expected) < 0.005
        assert mesh.volume == pytest.approx(expected.area * width, abs=0.005 * expected.length * width)


def _sectioned(mesh, height, ring):
    """Return the toothed contour of the mesh at this height."""
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(np.round(cut(mesh, height), 7))))
    contours = sorted(
        (shapely.orient_polygons(face).exterior for face in faces), key=lambda contour: len(contour.coords)
    )
    points = np.asarray(contours[-1].simplify(1e-4).coords)[:-1] @ [1, 1j]
    return Part(Loop(points, np.zeros(len(points))), ring=ring)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["helical", "herringbone", "helical ring", "helical rack"])
def test_the_sections_of_both_meshes_pass_the_simulation_and_fail_it_with_one_hand_reversed(tmp_path, name):
    pair = CASES[name] | {"face_width": 12, "backlash": 0.05}
    folder, gearing = export(tmp_path, pair, "stl"), made(pair)[1]
    first, second = (trimesh.load_mesh(folder / f"wheel_{wheel}.stl") for wheel in (1, 2))
    other_hand = trimesh.load_mesh(
        export(tmp_path, pair | {"helix_angle": -pair["helix_angle"]}, "stl") / "wheel_2.stl"
    )

    def overlap(mate, height):
        return roll(
            (_sectioned(first, height, False), _sectioned(mate, height, "ring" in name.split())), gearing, 0.005
        ).overlap

    assert max(overlap(second, height) for height in (1.7, 5.3, 10.9)) < 0.005
    assert overlap(other_hand, 1.7) > 0.3


def test_a_3mf_is_valid_to_its_makers_library_and_is_the_stl(tmp_path):
    folder = export(tmp_path, CASES["helical"], "3mf", "stl")
    lib3mf = library("lib3mf")
    model = lib3mf.get_wrapper().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromFile(str(folder / "wheel_1.3mf"))
    objects = model.GetMeshObjects()
    objects.MoveNext()
    mesh = objects.GetCurrentMeshObject()
    assert (reader.GetWarningCount(), model.GetUnit(), mesh.IsManifoldAndOriented()) == (
        0,
        lib3mf.ModelUnit.MilliMeter,
        True,
    )
    same = trimesh.Trimesh(
        [each.Coordinates[:] for each in mesh.GetVertices()], [each.Indices[:] for each in mesh.GetTriangleIndices()]
    )
    assert same.volume == pytest.approx(trimesh.load_mesh(folder / "wheel_1.stl").volume)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "file"), [("herringbone", "wheel_1.stl"), ("helical ring", "wheel_2.3mf"), ("seats", "wheel_2.stl")]
)
def test_a_slicer_takes_it_without_repair(tmp_path, program, name, file):
    path, slicer = export(tmp_path, CASES[name], "stl", "3mf") / file, [program("prusa-slicer"), "--datadir", tmp_path]
    told = subprocess.check_output([*slicer, "--info", path], text=True)
    assert "manifold = yes" in told
    assert not re.search("degenerate|fixed|removed|reversed|backwards|added", told)
    subprocess.run([*slicer, "--export-gcode", "--layer-height", "0.35", "-o", tmp_path / "a.gcode", path], check=True)
    assert (tmp_path / "a.gcode").read_text().count(";LAYER_CHANGE") == pytest.approx(
        CASES[name]["face_width"] / 0.35, abs=1
    )


def test_the_tolerance_is_a_setting_and_too_fine_a_one_is_an_error(tmp_path):
    pair = CASES["helical"]
    folder = export(tmp_path, pair, "stl", solid_tolerance=0.05)
    assert (
        0.01
        < furthest(cut(trimesh.load_mesh(folder / "wheel_1.stl"), 3.3).mean(axis=1), section(folder, pair, 1, 3.3))
        < 0.05
    )
    huge = pair | {"module": 40, "face_width": 900, "bolt_holes": None}
    (row,) = gearwright.run(spec_of(huge, export={"solids": "stl", "solid_tolerance": 1e-4}), into=tmp_path / "b").rows
    assert (row["status"], "raise export.solid_tolerance" in row["problems"]) == ("error", True)


def test_loose_pins_in_seats_are_files_of_their_own_and_the_ring_holds_all_discs(tmp_path):
    folder = export(tmp_path, CASES["seats"] | {"discs": 2}, "stl")
    assert trimesh.load_mesh(folder / "wheel_2_pins.stl").volume == pytest.approx(11 * np.pi * 16 * 20, rel=0.002)
    assert [trimesh.load_mesh(folder / f"{name}.stl").bounds[1, 2] for name in ("wheel_1", "disc_2", "wheel_2")] == [
        10,
        10,
        20,
    ]


@pytest.mark.parametrize(
    ("pair", "key"),
    [
        (SPUR, "face_width"),
        (RING | {"face_width": 5}, "rim_diameter"),
        (DISC | {"face_width": 5, "sweep": {"mate": ["pins", "envelope"]}}, "rim_diameter"),
        ({"type": "planetary", "module": 1, "teeth": [21, 24, "auto"], "face_width": 5}, "rim_diameter"),
    ],
)
def test_a_solid_that_lacks_a_size_is_a_spec_error(tmp_path, pair, key):
    with pytest.raises(SpecError, match=f"export.solids needs this pair's {key}"):
        gearwright.run(spec_of(pair, export={"solids": ["stl"]}), into=tmp_path / "run")


def test_a_herringbone_has_no_axial_force_and_is_rated_as_its_halves():
    pair = SPUR | {"helix_angle": 25, "material": ["case_hardened", "pom"], "speed": 900, "oil_grade": "grease"}
    for keys, area in ((pair, 0.1), (pair | {"material": "C45", "oil_grade": 220}, 0.1)):
        whole = figures(**keys, herringbone=True, face_width=30, torque=4, housing_area=area)
        half = figures(**keys, face_width=15, torque=2, housing_area=area / 2)
        same = (
            "overlap_ratio",
            "flank_safety_1",
            "root_safety_2",
            "max_contact_stress",
            "efficiency",
            "tooth_temperature_2",
        )
        assert [whole[name] for name in same] == pytest.approx([half[name] for name in same])
        doubled = ("rated_torque", "tangential_force", "radial_force")
        assert [whole[name] for name in doubled] == pytest.approx([2 * half[name] for name in doubled], rel=1e-5)
        assert (whole["axial_force"], half["axial_force"] > 0) == (0, True)
    assert "cannot be assembled along the axis" in figures(**INTERNAL | HERRINGBONE)["notes"]


@pytest.mark.slow
def test_a_run_without_solids_or_drawings_imports_none_of_their_libraries(tmp_path):
    done = command(
        "run", write_spec(tmp_path / "s.yaml", SPUR), "--into", tmp_path / "run", env={"PYTHONPROFILEIMPORTTIME": "1"}
    )
    assert ("ezdxf" in done.stderr, re.findall("OCP|manifold3d|reportlab", done.stderr)) == (True, [])
