"""A family is one folder and one line, and a file format one file."""

import json
import re
import shutil
from functools import partial
from pathlib import Path

import pytest

from designs import SPUR
from gearwright.model.columns import COLUMNS
from gearwright.model.registry import FAMILIES, FAMILY_KEYS
from gearwright.outputs.dxf.writer import read_loops
from support import ROOT, command, table, write_spec

pytestmark = pytest.mark.slow

PACKAGE = ROOT / "pipeline/gearwright"
TRAIN = {"type": "toy", "size": 2}
EXPORTER = """
SETTINGS = {"lists": {"description": "Adds a parts list.", "x-unit": "", "default": False, "type": "boolean"}}
def files(assembly, export):
    if export.settings["lists"]:
        yield "parts.txt", " ".join(assembly.parts).encode()
"""


@pytest.fixture(scope="module")
def extended(tmp_path_factory):
    """The command, from a copy of the package with a toy family and a toy format."""
    package = shutil.copytree(PACKAGE, tmp_path_factory.mktemp("site") / "gearwright")
    shutil.copytree(Path(__file__).with_name("toy"), package / "families/toy")
    registry = package / "model/registry.py"
    registry.write_text(registry.read_text().replace('    "trochoid",\n', '    "trochoid",\n    "toy",\n'))
    (package / "outputs/parts_list.py").write_text(EXPORTER)
    return partial(command, env={"PYTHONPATH": str(package.parent)})


def test_a_new_family_is_validated(tmp_path, extended):
    pairs = TRAIN | {"gear_teeth": 77}, {"type": "toy"}, TRAIN | {"module": 2}, TRAIN | {"size": "2°"}
    problems = extended("validate", write_spec(tmp_path / "s.yaml", *pairs)).stderr
    for words in ("no cutter for 77", "has no size", "module is a key of involute pairs", "size is a length"):
        assert words in problems
    schema = json.loads(extended("schema").stdout)
    assert "housing" in schema["$defs"]["check"]["enum"]
    assert "gear_teeth" in schema["properties"]["defaults"]["anyOf"][0]["properties"]


def test_a_new_family_is_searched_exported_reported_and_compared(tmp_path, extended):
    search = TRAIN | {
        "sweep": {"gear_teeth": {"from": 17, "to": 70}},
        "select": {"maximize": "train_length", "keep": 1},
    }
    pairs = search | {"limits": {"housing": 100}}, TRAIN | {"size": 4}, SPUR
    spec = write_spec(tmp_path / "s.yaml", *pairs, TRAIN, plots=True, export={"lists": True})
    done = extended("run", spec, "--into", tmp_path / "old")
    assert "14 of 54 candidates pass: housing removed 40" in done.stdout
    assert "p0-gear_teeth=30: pass, train_length 100.000" in done.stdout
    winner, too_long, spur, _ = table(tmp_path / "old/summary.csv")
    assert (too_long["status"], too_long["remedy"], spur["train_length"]) == ("fail", "{size: 3.7}", "")
    assert float(winner["mesh_overlap"]) < 0.002
    assert (float(winner["ratio"]), float(winner["last_torque"])) == (2.25, 1.5)

    folder = tmp_path / "old/pairs/p3"
    assert (folder / "parts.txt").read_text() == "fast_pinion fast_gear slow_pinion slow_gear"
    assert {"slow_gear.dxf", "fast_pinion.svg", "mesh.svg", "simulation.svg"} < {path.name for path in folder.iterdir()}
    layers = read_loops((folder / "assembly.dxf").read_bytes())
    assert list(layers) == ["FAST_PINION", "FAST_GEAR", "SLOW_PINION", "SLOW_GEAR"]
    report = (tmp_path / "old/report.html").read_text(encoding="utf-8")
    assert ("train length" in report, "overlap of the outlines of slow pinion and slow gear" in report) == (True, True)

    extended("run", write_spec(spec, *pairs, TRAIN | {"gear_teeth": 21}), "--into", tmp_path / "new")
    changes = extended("diff", tmp_path / "old", tmp_path / "new").stdout
    assert re.search(r"train_length \(mm\): 80\S+ -> 82", changes)
    assert re.findall(r"(\w+ \w+) outline: moved", changes) == ["fast gear", "slow gear"]
    assert changes.endswith("1 pair differs.\n")


@pytest.mark.parametrize("name", FAMILIES)
def test_nothing_outside_a_family_names_its_keys_columns_or_checks(name):
    family, keys = FAMILIES[name], FAMILY_KEYS[name]["properties"]
    columns = {column.name for column in COLUMNS.values() if column.group in family.columns}
    own = {key for key in keys if "$ref" not in keys[key]} | columns | {check.name for check in family.checks}
    # Every family has a type, and these are common columns and checks too.
    own -= {"type", "mate", "center_distance", "contact_ratio", "backlash", "engagement", "overload", "bore", "chamfer"}
    own -= {"ratio"}
    outside = [path for path in PACKAGE.rglob("*.py") if {"families", "gears", "standards"}.isdisjoint(path.parts)]
    named = {(path.name, word) for path in outside for word in re.findall(r'"(\w+)"', path.read_text(encoding="utf-8"))}
    # The terminal's table has a title "teeth", a number has a power of ten, and solids have assemblies.
    alike = {("display.py", "teeth"), ("quantities.py", "power"), ("step.py", "assembly"), ("meshes.py", "assembly")}
    # A kind of file is called "drawing", as the key for its title block is.
    alike |= {("__init__.py", "drawing"), ("diff.py", "drawing")}
    assert {found for found in named if found[1] in own} <= alike


def test_the_mathematics_takes_no_keys_of_a_spec():
    sources = [path.read_text(encoding="utf-8") for path in (PACKAGE / "gears").rglob("*.py")]
    assert len(sources) > 20
    assert not any(re.search(r"\bKeys\b|\bkeys(\[|\.get)", source) for source in sources)
