"""The command, the run folder, and that it is the same every time."""

import json
import os
import re
import subprocess
import sys
from contextlib import suppress
from xml.etree import ElementTree

import ezdxf
import pytest
from ezdxf.entities.lwpolyline import LWPolyline, LWPolylinePoints

import gearwright
from designs import DISC, PUMP, SPUR, STAGE
from gearwright.families.trochoid.pair import TrochoidPair
from support import COMMAND, cli, command, contents, is_whole, spec_of, table, write_spec

UNDERCUT, FAILING = SPUR | {"teeth": [12, 24]}, DISC | {"eccentricity": 4}


def test_a_run_folder(tmp_path):
    result = gearwright.run(spec_of(STAGE, DISC), output=tmp_path)
    assert re.fullmatch(r"\d{8}T\d{6}Z-[0-9a-f]{8}", result.folder.name)
    latest = tmp_path / "batch/latest"
    # Windows gives an ordinary account no links, and latest is then a copy.
    assert latest.resolve() == result.folder.resolve() or os.name == "nt"
    assert contents(latest) == contents(result.folder)
    manifest = json.loads((result.folder / "manifest.json").read_text(encoding="utf-8"))
    outlines = {
        f"pairs/{pair}/{file}"
        for pair in ("p0", "p1")
        for file in ("wheel_1.dxf", "wheel_2.dxf", "wheel_1.svg", "wheel_2.svg", "assembly.dxf")
    }
    assert (
        manifest["files"].keys()
        == contents(result.folder).keys() - {"manifest.json"}
        == outlines | {"spec.yaml", "summary.csv", "checks.csv", "junit.xml", "report.html"}
    )
    assert is_whole(result.folder)
    assert (manifest["format_version"], manifest["libraries"]["ezdxf"]) == (1, ezdxf.__version__)
    first, second = table(result.folder / "summary.csv")
    assert (first["center_distance"], first["teeth_1"], first["eccentricity"], second["module"]) == (
        "56.499870",
        "12",
        "",
        "",
    )
    assert not re.search(rb"\r|nan|-0\.000000", (result.folder / "summary.csv").read_bytes())
    assert (result.folder / "checks.csv").read_bytes().startswith(b"pair,check,wheel,status,value,limit,message\n")


def test_a_dxf_is_in_millimetres_and_holds_only_what_is_cut(tmp_path):
    folder = gearwright.run(spec_of(PUMP | {"bore": 10, "rim_diameter": 99}), into=tmp_path / "run").folder / "pairs/p0"
    expected = {
        "wheel_1": [("LWPOLYLINE", "OUTLINE"), ("CIRCLE", "HOLES")],
        "wheel_2": [("LWPOLYLINE", "OUTLINE"), ("CIRCLE", "RIM")],
        "assembly": [(kind, f"WHEEL_{wheel}") for wheel in (1, 2) for kind in ("LWPOLYLINE", "CIRCLE")],
    }
    for name, entities in expected.items():
        document = ezdxf.readfile(folder / f"{name}.dxf")
        assert [(entity.dxftype(), entity.dxf.layer) for entity in document.modelspace()] == entities
        assert (document.header["$INSUNITS"], document.header["$MEASUREMENT"]) == (4, 1)
        assert not document.audit().has_errors
    assert not ezdxf.options.write_fixed_meta_data_for_testing


@pytest.mark.slow
def test_two_processes_write_the_same_bytes(tmp_path):
    runs = []
    for seed in ("1", "4"):
        home = tmp_path / f"elsewhere-{seed}"
        home.mkdir()
        write_spec(home / "s.yaml", STAGE | {"torque": 9, "face_width": 9}, PUMP, plots=True)
        (home / "matplotlibrc").write_text(f"lines.linewidth: {seed}\nfont.size: 1{seed}\nsvg.fonttype: path\n")
        done = command("run", "s.yaml", "--no-cache", cwd=home, env={"PYTHONHASHSEED": seed, "TZ": f"UTC+{seed}"})
        assert (done.returncode, done.stderr) == (0, "")
        runs.append(contents((home / "outputs/batch/latest").resolve()))
    assert runs[0] == runs[1]
    assert len(runs[0]) == 27
    assert not any(str(tmp_path).encode() in data for data in runs[0].values())


def test_the_resolved_spec_gives_the_same_run(tmp_path):
    pairs = (
        SPUR | {"center_distance": 61, "description": "“quoted”\ntwo lines"},
        SPUR | {"center_distance": 60.1, "shift": [0, 0]},
        DISC | {"eccentricity": "max", "pin_diameter": 8.2, "standard_rollers": True},
        {
            "type": "involute",
            "diametral_pitch": 10,
            "sweep": {"teeth_1": [20], "teeth_2": {"from": 30, "to": 31}},
            "select": {"maximize": "ratio", "keep": 1},
        },
    )
    first = gearwright.run(
        spec_of(*pairs, defaults={"backlash": 0.05}, export={"tolerance": 2e-5}), into=tmp_path / "first"
    )
    assert "dedendum: 1.25" in (first.folder / "spec.yaml").read_text(encoding="utf-8")
    assert contents(
        gearwright.run(first.folder / "spec.yaml", into=tmp_path / "second", cache=False).folder
    ) == contents(first.folder)


@pytest.mark.parametrize(
    ("pair", "code", "strict"), [(SPUR, 0, 0), (UNDERCUT, 0, 1), (FAILING, 1, 1), (SPUR | {"pressure_angle": 45}, 1, 1)]
)
def test_exit_codes_and_that_one_pair_never_stops_the_next(tmp_path, pair, code, strict):
    spec = write_spec(tmp_path / "s.yaml", pair, STAGE)
    assert cli("run", spec, "--into", tmp_path / "run").code == code
    assert cli("run", spec, "--into", tmp_path / "run", "--strict").code == strict
    assert (tmp_path / "run/pairs/p1/wheel_1.dxf").exists()


def test_a_stage_that_breaks_is_an_error_of_that_pair_and_is_not_cached(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(TrochoidPair, "assembly", lambda *_: 1 / 0)
        broken, valid = gearwright.run(spec_of(DISC, SPUR), output=tmp_path).rows
    assert (broken["status"], valid["status"]) == ("error", "pass")
    assert "ZeroDivisionError" in broken["problems"]
    assert gearwright.run(spec_of(DISC, SPUR), into=tmp_path / "again").status == "pass"


def test_only(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR, SPUR | {"sweep": {"module": [1, 3]}})
    assert cli("run", spec, "--only", "P0", "--only", "p1-module=3", "--into", tmp_path / "run").code == 0
    assert [row["pair"] for row in table(tmp_path / "run/summary.csv")] == ["p0", "p1-module=3"]
    assert "did you mean 'p1'?" in cli("run", spec, "--only", "p11", "--output", tmp_path / "out").err
    before = contents(tmp_path / "run")
    assert "would remove the other pairs" in cli("run", spec, "--only", "p0", "--into", tmp_path / "run").err
    assert contents(tmp_path / "run") == before


def test_only_keeps_the_row_of_a_pair_that_has_no_files(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR, SPUR | {"shift": [-4, -4]})
    assert cli("run", spec, "--into", tmp_path / "run").code == 1
    assert "such as 'p1'" in cli("run", spec, "--only", "p0", "--into", tmp_path / "run").err
    assert [row["status"] for row in table(tmp_path / "run/summary.csv")] == ["pass", "error"]


def test_only_lets_a_pair_lose_its_files_and_a_search_its_winners(tmp_path):
    search = SPUR | {"sweep": {"module": [1, 3]}, "select": {"maximize": "module", "keep": 1}}
    for pair, row in (
        (SPUR, ("p0", "pass")),
        (SPUR | {"require": {"ratio": 3}}, ("p0", "fail")),
        (search, ("p0-module=3", "pass")),
        (search | {"sweep": {"module": [1, 2]}}, ("p0-module=2", "pass")),
    ):
        assert cli("run", write_spec(tmp_path / "s.yaml", pair), "--only", "p0", "--into", tmp_path / "run").code < 2
        assert [(each["pair"], each["status"]) for each in table(tmp_path / "run/summary.csv")] == [row]


@pytest.mark.parametrize("export", [{}, {"drawings": True}], ids=["outline", "drawing"])
def test_a_dxf_without_its_outline_is_an_error(tmp_path, monkeypatch, export):
    # As if ezdxf kept a polyline's vertices under another name.
    if export:
        monkeypatch.setattr(LWPolylinePoints, "dxftags", lambda _: iter(()))
    else:
        monkeypatch.setattr(
            LWPolyline, "lwpoints", property(lambda _: LWPolylinePoints(), lambda *_: None), raising=False
        )
    result = gearwright.run(spec_of(SPUR | {"bore": 10}, export=export), into=tmp_path / "run")
    assert (result.status, "install ezdxf 1.4" in result.rows[0]["problems"]) == ("error", True)
    assert not (result.folder / "pairs").exists()


PUMPS = {
    "type": "epicycloid",
    "teeth": 6,
    "pin_circle_diameter": 60,
    "carrier": "integral",
    "face_width": 10,
    "pressure": 2,
} | {
    "sweep": {
        "pin_diameter": {"from": 8, "to": 11.9996, "step": 0.0004},
        "eccentricity": {"from": 1, "to": 2.9998, "step": 0.0002},
    },
    "select": {"maximize": "displacement"},
}


def test_validate_says_how_long_a_long_run_takes_and_nothing_of_a_short_one(tmp_path):
    assert re.search(
        r"valid, 1 pair; a run will take about \d+ (days|hours)",
        cli("validate", write_spec(tmp_path / "s.yaml", PUMPS)).out,
    )
    assert cli("validate", write_spec(tmp_path / "s.yaml", SPUR)).out.endswith("valid, 1 pair\n")


@pytest.mark.slow
def test_a_long_run_is_announced_and_keeps_reporting(tmp_path):
    script = "from gearwright.cli import display, main; display._SHORTEST_SILENCE = 1; main()"
    arguments = ["run", write_spec(tmp_path / "s.yaml", PUMPS), "--into", tmp_path / "run", "--jobs", "1"]
    with subprocess.Popen([sys.executable, "-c", script, *arguments], stdout=subprocess.PIPE, text=True) as process:
        try:
            lines = (line for line in process.stdout if "of 1 done" not in line)
            assert re.match(r"batch: a run will take about \d+ days on 1 core;", next(lines))
            assert re.match(r"batch: still working after \d+ seconds; \d+\.\d % of p0 searched", next(lines))
        finally:
            process.kill()


def test_into_takes_one_batch_and_batches_need_distinct_names(tmp_path):
    first, second = write_spec(tmp_path / "a.yaml", SPUR), write_spec(tmp_path / "b.yaml", SPUR, name="other")
    assert "takes one batch" in cli("run", first, second, "--into", tmp_path / "run").err
    assert "another name" in cli("validate", first, write_spec(second, SPUR, name="Batch")).err


def test_validate_and_calculate_write_nothing(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("validate", write_spec(tmp_path / "s.yaml", SPUR)).code == 0
    assert gearwright.calculate(**SPUR)["center_distance"] == pytest.approx(60)
    assert [path.name for path in tmp_path.iterdir()] == ["s.yaml"]


@pytest.mark.slow
def test_validate_and_a_cached_run_import_no_numerical_library(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR)
    gearwright.run(spec, into=tmp_path / "first")
    script = "import sys, gearwright.cli; gearwright.cli.main(); print({'numpy', 'ezdxf'} & set(sys.modules))"
    for arguments in (["validate", spec], ["run", spec, "--into", tmp_path / "second"]):
        assert subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).endswith("set()\n")


def test_users_text_stays_text_in_csv_and_plots(tmp_path):
    name = "=SUM(A1) $x^2$ & 歯車"
    folder = gearwright.run(spec_of(SPUR | {"name": name}, plots=True), into=tmp_path / "run").folder
    assert {row["pair"] for file in ("summary.csv", "checks.csv") for row in table(folder / file)} == {"'" + name}
    texts = [text.text for text in ElementTree.parse(folder / "pairs" / name / "mesh.svg").findall(".//{*}text")]
    assert f"{name}: the pair in mesh" in texts
    assert "x (mm)" in texts


@pytest.mark.slow
def test_a_log_gets_plain_lines_even_in_ascii(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR | {"name": "歯車"}, UNDERCUT)
    done = command("run", spec, "--output", tmp_path, env={"PYTHONIOENCODING": "ascii"})
    assert done.returncode == 0
    assert "batch [2/2] p1: warn (unchecked: strength), teeth 12/24" in done.stdout
    assert "\x1b" not in done.stdout


@pytest.mark.slow
def test_a_terminal_gets_a_bar_and_a_table(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR | {"name": "[bold]x"}, UNDERCUT)
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "run", spec, "--output", tmp_path], stdout=theirs, env=os.environ | {"TERM": "xterm"}
    ) as process:
        os.close(theirs)
        shown = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                shown += chunk
    assert process.returncode == 0
    for words in ("━", "centres mm", "[bold]x", "pinion is undercut"):
        assert words in shown.decode()


def test_the_last_line_counts_a_set_as_one_design(tmp_path):
    fitting = {"type": "planetary", "module": 1.5, "teeth": [21, 18, 57], "planets": 3}
    spec = write_spec(tmp_path / "s.yaml", fitting, fitting | {"teeth": [21, 18, 80]})
    assert cli("run", spec, "--into", tmp_path / "run").out.splitlines()[-1].startswith("batch: 1 pass, 1 error; see")
    assert len(table(tmp_path / "run/summary.csv")) == 6


def test_a_safety_is_shown_with_two_decimals(tmp_path):
    rated = SPUR | {"material": "16MnCr5", "torque": 10, "speed": 1450, "face_width": 20}
    shown = cli("run", write_spec(tmp_path / "s.yaml", rated), "--into", tmp_path / "run").out
    assert len(re.findall(r"safety_\d \d+\.\d\d,", shown)) == 4


def test_init_writes_a_spec_that_passes_and_overwrites_nothing(tmp_path):
    assert cli("init", tmp_path).code == 0
    assert cli("run", tmp_path, "--strict", "--output", tmp_path / "out").code == 0
    assert "$schema=./gearwright.schema.json" in (tmp_path / "gears.yaml").read_text(encoding="utf-8")
    assert (tmp_path / "gearwright.schema.json").read_text(encoding="utf-8") == cli("schema").out
    (tmp_path / "gears.yaml").write_text("mine")
    assert "kept" in cli("init", tmp_path).out
    assert (tmp_path / "gears.yaml").read_text() == "mine"
