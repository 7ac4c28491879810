"""STEP, read back by OpenCascade and by Arris, which is another kernel."""

import re
import signal
import subprocess
import sys

import numpy as np
import psutil
import pytest
import shapely

import gearwright
import solid_cases
from gearwright.outputs import solids as solids_exporter
from kernel import cut, edge_uses, members, needs_kernel, occ, read, volume
from solid_cases import CASES, furthest, section, width_of
from support import COMMAND, cli, command, contents, library, run_pair, wait_for, write_spec

pytestmark = [pytest.mark.slow, needs_kernel]


def export(tmp_path, pair, *solids):
    """Export a pair with few faces, since both kernels read them slowly."""
    return solid_cases.export(tmp_path, pair, *solids, tolerance=0.02)


@pytest.mark.parametrize("name", CASES)
def test_each_part_is_one_valid_solid_with_the_volume_and_sections_of_its_outline(tmp_path, name):
    pair, folder = CASES[name], export(tmp_path, CASES[name], "step")
    for wheel in (1, 2):
        solids, width = read(folder / f"wheel_{wheel}.step"), width_of(pair, wheel)
        assert len(solids) == (6 if (name, wheel) == ("touching rollers", 1) else 1)
        assert all(occ.BRepCheck_Analyzer(solid).IsValid() for solid in solids)
        expected = section(folder, pair, wheel, 0.731 * width)
        assert sum(map(volume, solids)) == pytest.approx(expected.area * width, rel=2e-5)
        assert furthest(np.concatenate(cut(solids[0], 0.731 * width)), expected) < 0.0002
        text = (folder / f"wheel_{wheel}.step").read_text()
        assert ("B_SPLINE_SURFACE" in text) == ("helix_angle" in pair and (name, wheel) != ("helical rack", 2))
        assert {tuple(sorted(senses)) for senses in edge_uses(text).values()} == {(False, True)}


@pytest.mark.parametrize(
    ("name", "wheel"), [("spur", 1), ("spur", 2), ("helical rack", 2), ("small helical", 1), ("rotors", 2)]
)
def test_a_second_kernel_reads_it_unhealed(tmp_path, name, wheel):
    pair = CASES.get(
        name,
        CASES["helical"]
        | {
            "teeth": [7, 20],
            "shift": [0.5, 0],
            "face_width": 4,
            "helix_angle": 25,
            "bore": 3,
            "keyway": None,
            "flat": None,
        },
    )
    folder, model = export(tmp_path, pair, "step"), library("arris").Model()
    (solid,) = model.read_step((folder / f"wheel_{wheel}.step").read_text(), heal=False).solids
    assert solid.ok, solid.refusal
    assert not model.check(solid.body, "fast").violations
    assert model.mass_properties(solid.body).volume == pytest.approx(
        section(folder, pair, wheel, 0).area * width_of(pair, wheel), rel=2e-5
    )


@pytest.mark.parametrize(
    ("pair", "names"),
    [
        (CASES["helical"], ["wheel_1", "wheel_2"]),
        (CASES["herringbone rack"], ["wheel_1", "wheel_2"]),
        (
            {
                "type": "planetary",
                "module": 1,
                "teeth": [10, 10, 30],
                "planets": 2,
                "helix_angle": 20,
                "face_width": [8, 6, 7],
                "rim_diameter": 44,
            },
            ["sun", "planet", "ring"],
        ),
    ],
)
def test_the_assembly_has_the_named_parts_in_mesh_about_one_mid_plane(tmp_path, pair, names):
    path = export(tmp_path, pair, "step") / "assembly.step"
    assert set(re.findall(r"PRODUCT\('(\w+)'", path.read_text())) == {f"p0_{name}" for name in ("assembly", *names)}
    solids = read(path)
    assert len(solids) == pair.get("planets", 0) + 2
    for solid in solids:
        heights = [occ.BRep_Tool.Pnt_s(occ.TopoDS.Vertex(vertex)).Z() for vertex in members(solid, "VERTEX")]
        assert min(heights) == pytest.approx(-max(heights))
    first, second, *others = (
        shapely.build_area(shapely.MultiLineString([np.round(edge, 4) for edge in cut(solid, 2.3)])) for solid in solids
    )
    for mate in (first, *others[-1:]):
        assert second.intersection(mate).area < 0.002
        assert second.distance(mate) < 0.005


def test_twin_discs_lie_one_above_the_other(tmp_path):
    solids = read(export(tmp_path, CASES["seats"] | {"discs": 2}, "step") / "assembly.step")
    heights = [
        {round(occ.BRep_Tool.Pnt_s(occ.TopoDS.Vertex(each)).Z(), 6) for each in members(solid, "VERTEX")}
        for solid in solids
    ]
    assert (heights.count({-10, 0}), heights.count({0, 10}), heights.count({-10, 10})) == (1, 1, 12)


def test_serial_parallel_and_cached_runs_give_the_same_bytes_and_print_nothing_else(tmp_path):
    pairs = [CASES["seats"], *[CASES["spur"]] * 3, CASES["helical"]]
    spec = write_spec(tmp_path / "s.yaml", *pairs, export={"solids": ["step", "stl", "3mf"], "tolerance": 0.02})
    gearwright.run(spec, into=tmp_path / "a", cache=False)
    for name in ("b", "c"):
        done = command("run", spec, "--into", tmp_path / name, "--jobs", "2")
        assert (re.findall(r"(?m)^(?!batch|    \w).+", done.stdout), done.stderr) == ([], "")
        assert contents(tmp_path / name) == contents(tmp_path / "a")


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ("ModuleNotFoundError('No module named OCP')", 'pip install ".[cad]"'),
        ("ImportError('libGL.so.1: cannot open')", "apt-get install libgl1"),
    ],
)
def test_without_its_kernel_step_is_refused_before_anything_runs(tmp_path, error, words):
    (tmp_path / "OCP.py").write_text(f"raise {error}")
    broken = {"PYTHONPATH": str(tmp_path)}
    specs = [
        write_spec(tmp_path / f"{kind}.yaml", CASES["spur"], export={"solids": [kind]}, name=kind)
        for kind in ("stl", "step")
    ]
    done = command("run", *specs, "--output", tmp_path / "out", env=broken)
    assert (done.returncode > 1, words in done.stderr, "Traceback" in done.stderr, (tmp_path / "out").exists()) == (
        True,
        True,
        False,
        False,
    )
    assert command("run", specs[0], "--output", tmp_path / "out", env=broken).returncode == 0


SMALL, STEP = (
    {"type": "involute", "module": 2, "teeth": [18, 20], "face_width": 5},
    {"solids": ["step"], "tolerance": 0.05},
)
MEDDLING = """
import sys, gearwright
from OCP.BRepLib import BRepLib
from OCP.Interface import Interface_Static as settings
from OCP.STEPControl import STEPControl_Writer
from OCP.UnitsMethods import UnitsMethods
STEPControl_Writer()
own = {"xstep.cascade.unit": "INCH", "write.step.unit": "M", "write.step.schema": "AP203", "write.step.assembly": "Off",
       "write.precision.mode": "User", "write.step.nonmanifold": "On", "write.step.tessellated": "On"}
assert all(settings.SetCVal_s(*each) for each in own.items())
UnitsMethods.SetCasCadeLengthUnit_s(1000.0)
BRepLib.Precision_s(0.01)
gearwright.run(sys.argv[1], into=sys.argv[2], cache=False)
assert ({key: settings.CVal_s(key) for key in own}, UnitsMethods.GetCasCadeLengthUnit_s()) == (own, 1000)
"""


def test_a_scripts_own_settings_of_the_kernel_reach_no_file_and_are_put_back(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SMALL, export=STEP)
    subprocess.run([sys.executable, "-c", MEDDLING, spec, tmp_path / "meddled"], check=True)
    assert contents(tmp_path / "meddled") == contents(gearwright.run(spec, into=tmp_path / "plain", cache=False).folder)


def test_a_products_name_is_its_pairs_in_any_script(tmp_path):
    path = run_pair(tmp_path, SMALL | {"name": "Kim's; (Вал) 𝛽"}, export=STEP).folder / "assembly.step"
    assert path.read_bytes().isascii()
    reader = occ.STEPControl_Reader()
    reader.ReadFile(str(path))
    entities = map(reader.StepModel().Value, range(1, reader.StepModel().NbEntities() + 1))
    names = {each.Name().ToCString() for each in entities if isinstance(each, occ.StepBasic_Product)}
    # OpenCascade's reader keeps only the low half of a letter beyond U+FFFF, so that one is compared as written.
    assert {re.sub(r"\) .*?_", ") _", name, count=1) for name in names} == {
        f"Kim's; (Вал) _{part}" for part in ("assembly", "wheel_1", "wheel_2")
    }
    assert rb"\X4\0001D6FD\X0\_wheel_1" in path.read_bytes()


def test_a_part_that_is_too_large_is_refused_with_a_width_that_fits(tmp_path, monkeypatch):
    row = run_pair(tmp_path, SMALL | {"face_width": 10_000, "helix_angle": 60}, export={"solids": ["step"]}).row
    assert (row["status"], row["remedy"], "bug" in row["problems"]) == ("error", None, False)
    monkeypatch.setattr(solids_exporter, "_MOST_SPANS", 1000)
    pair = SMALL | {"face_width": 300, "helix_angle": 30}
    widest = float(re.search(r"face_width of (\S+) mm", run_pair(tmp_path, pair, export=STEP).row["problems"])[1])
    assert run_pair(tmp_path, pair | {"face_width": widest}, export=STEP).row["status"] == "pass"


def test_a_process_of_its_own_writes_the_same_bytes(tmp_path, monkeypatch):
    here = contents(run_pair(tmp_path, SMALL, export=STEP).folder)
    monkeypatch.setattr(solids_exporter, "_UNINTERRUPTED_SECONDS", 0)
    assert contents(run_pair(tmp_path, SMALL, export=STEP).folder) == here


@pytest.mark.parametrize(("how", "jobs"), [("SIGINT", 1), ("SIGKILL", 2)], ids=["ctrl-c", "kill"])
def test_a_run_that_is_deep_in_the_kernel_ends_with_all_its_processes(tmp_path, how, jobs):
    spec = write_spec(tmp_path / "s.yaml", SMALL | {"teeth": [18, 2500]}, SMALL, export={"solids": ["step"]})
    with subprocess.Popen([*COMMAND, "run", spec, "--into", tmp_path / "run", "--jobs", str(jobs)]) as process:
        try:

            def writing():
                family = psutil.Process(process.pid).children(recursive=True)
                # Its solids take less memory than this, and the kernel's model of the file more.
                return any("-P" in each.cmdline() and each.memory_info().rss > 5e8 for each in family) and family

            family = wait_for(writing, 120)
            process.send_signal(getattr(signal, how))
            assert process.wait(20) == (130 if how == "SIGINT" else -signal.SIGKILL)
            wait_for(
                lambda: not any(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in family), 20
            )
        finally:
            process.kill()


def test_the_time_for_long_twisted_solids_is_announced(tmp_path):
    worm = {"type": "involute", "module": 0.5, "teeth": [12, 40], "face_width": 1500, "helix_angle": 55}
    pairs = worm | {"sweep": {"backlash": {"from": 0, "to": 0.1, "step": 0.001}}}
    assert (
        "a run will take about"
        in cli("validate", write_spec(tmp_path / "s.yaml", pairs, export={"solids": "step"})).out
    )
