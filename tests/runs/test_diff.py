"""Two runs compared."""

import json
import re

import pytest
import yaml

import gearwright
from designs import DISC, PUMP, SPUR
from support import ROOT, cli, spec_of


def diff(tmp_path, old, new, *flags):
    for name, spec in (("old", old), ("new", new)):
        gearwright.run(spec, into=tmp_path / name)
    return cli("diff", tmp_path / "old", tmp_path / "new", *flags)


def moved(done, what):
    return float(re.search(rf"{what}: moved ([\d.]+) µm", done.out)[1])


@pytest.mark.parametrize(
    "export", [{}, {"tolerance": 0.0002}, {"tolerance": 0.01}, {"arcs": False}, {"dxf_version": "R12"}]
)
def test_other_arcs_along_the_same_curves_are_no_difference(tmp_path, export):
    done = diff(tmp_path, spec_of(SPUR, DISC, PUMP), spec_of(SPUR, DISC, PUMP, export=export))
    assert (done.code, done.out) == (0, "No differences.\n")


def test_a_change_is_given_in_figures_and_microns(tmp_path):
    done = diff(
        tmp_path, spec_of(SPUR, DISC), spec_of(SPUR | {"tip_diameter": [43.98, None]}, DISC | {"clearance": 0.025})
    )
    assert done.code == 1
    assert "tip_diameter_1 (mm): 44.000000 -> 43.980000" in done.out
    first, second = (float(size) for size in re.findall(r"wheel 1 outline: moved ([\d.]+) µm", done.out))
    assert (first, second) == pytest.approx((10, 25), abs=1.2)
    assert "wheel 2" not in done.out


def test_holes_and_pins_are_compared_too(tmp_path):
    done = diff(
        tmp_path,
        spec_of(DISC | {"bore": 20}),
        spec_of(DISC | {"bore": 20.002, "pin_diameter": 8.1, "rim_diameter": 99}),
    )
    assert (moved(done, "wheel 1 holes"), moved(done, "wheel 2 pins")) == pytest.approx((1, 50), abs=0.05)
    assert "wheel 2 rim: none -> exported" in done.out


def test_pairs_added_removed_and_failing(tmp_path):
    done = diff(
        tmp_path,
        spec_of(SPUR, SPUR | {"name": "=gone"}),
        spec_of(SPUR | {"require": {"ratio": 3}}, SPUR | {"name": "new"}),
    )
    for line in (
        "=gone\n  removed",
        "new\n  added: pass",
        "status: pass -> fail: ratio is 2",
        "check require: pass -> fail",
        "outline: exported -> none",
        "3 pairs differ",
    ):
        assert line in done.out
    assert "'=gone" not in done.out


def test_markdown_keeps_names_as_text(tmp_path):
    name = {"name": "[x](y) @all #1 _a_"}
    done = diff(tmp_path, spec_of(SPUR | name), spec_of(SPUR | name | {"backlash": 0.1}), "--format", "markdown")
    assert r"#### \[x\](y) \@all \#1 \_a\_" in done.out
    assert "| backlash (mm) | 0.000000 | 0.100000 |" in done.out


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("manifest.json", None),
        ("manifest.json", b"[]"),
        ("summary.csv", b"x\n1"),
        ("spec.yaml", None),
        ("pairs/p0/wheel_1.dxf", b"0\nSECTION"),
        ("manifest.json", json.dumps({"format_version": 2, "gearwright": "9"}).encode()),
    ],
)
def test_a_damaged_run_is_an_error_and_never_no_difference(tmp_path, name, data):
    assert diff(tmp_path, spec_of(SPUR), spec_of(SPUR)).code == 0
    (tmp_path / "new" / name).unlink()
    if data:
        (tmp_path / "new" / name).write_bytes(data)
    done = cli("diff", tmp_path / "old", tmp_path / "new")
    assert done.code == 2
    assert str(tmp_path / "new") in done.err


MADE = {"drawings": True, "solids": ["stl"], "tolerance": 0.02, "solid_tolerance": 0.2}
SMALL = SPUR | {"teeth": [18, 20], "face_width": 20, "helix_angle": 20, "bore": 12}
RATED = SMALL | {"material": "case_hardened", "torque": 5, "speed": 1000}
ROTORS = DISC | {"teeth": 6, "face_width": 10, "carrier": "integral", "rim_diameter": 120, "clearance": 0.02}


@pytest.mark.parametrize(
    ("pair", "change", "line"),
    [
        (SMALL, {"face_width": 8}, "face_width_2 (mm): 20.000000 -> 8.000000"),
        (SMALL, {"face_width": [20, 25]}, "face_width_2 (mm): 20.000000 -> 25.000000"),
        (SMALL, {"accuracy_grade": 6}, "accuracy_grade: none -> 6"),
        (SMALL | {"face_width": 40}, {"herringbone": True}, "herringbone: none -> true"),
        (SMALL, {"bore_fit": "H6"}, "bore_fit: none -> H6"),
        (SMALL, {"drawing": {"revision": "B"}}, "drawing: none -> {revision: B}"),
        (SMALL, {"marks": True}, "wheel 1 marks: none -> exported"),
        (SMALL, {"roughness": 2}, "roughness: none -> 2"),
        (SMALL, {"module": None, "diametral_pitch": 12.7}, "diametral_pitch: none -> 12.7"),
        (SMALL | {"keyway": "din6885"}, {"keyway": {"width": 4, "depth": 1.8}}, "keyway: din6885 -> {width: 4"),
        (SMALL | {"tooth_fit": "cd25"}, {"tooth_fit": {"upper": -0.054, "lower": -0.084}}, "tooth_fit: cd25 -> {"),
        (RATED, {"material": "16MnCr5"}, "material: case_hardened -> 16MnCr5"),
        (ROTORS, {"pin_tolerance": 0.005}, "pin_tolerance: none -> 0.005"),
        (ROTORS | {"use": "pump"}, {"axial_clearance": 0.08}, "axial_clearance: none -> 0.08"),
    ],
)
@pytest.mark.slow
def test_a_change_that_reaches_only_drawings_or_solids_is_seen(tmp_path, pair, change, line):
    done = diff(tmp_path, spec_of(pair, export=MADE), spec_of(pair | change, export=MADE))
    assert (done.code, line in done.out) == (1, True), done.out


@pytest.mark.parametrize("select", [{}, {"select": {"maximize": "module", "keep": 1}}], ids=["catalogue", "search"])
def test_so_is_such_a_change_to_the_pairs_of_a_sweep(tmp_path, select):
    pair = SMALL | {"sweep": {"module": {"from": 2, "to": 2.5, "step": 0.5}, "backlash": [0.1]}} | select
    done = diff(tmp_path, spec_of(pair, export=MADE), spec_of(pair | {"accuracy_grade": 6}, export=MADE))
    assert "p0-module=2.5-backlash=0.1\n  accuracy_grade: none -> 6" in done.out


@pytest.mark.parametrize(
    ("export", "line"),
    [
        ({"solids": ["stl", "3mf"]}, "3mf files: none -> exported"),
        ({"units": "inch"}, "export.units: mm -> inch"),
        ({"drawings": False}, "drawing files: exported -> none"),
        ({"solid_tolerance": 0.1}, "export.solid_tolerance: 0.2 -> 0.1"),
    ],
)
def test_other_export_settings_make_the_parts_stale(tmp_path, export, line):
    assert line in diff(tmp_path, spec_of(SMALL, export=MADE), spec_of(SMALL, export=MADE | export)).out


@pytest.mark.parametrize(
    ("export", "change"),
    [({}, {"accuracy_grade": 6}), (MADE, {"face_width": [20, 20], "herringbone": False, "description": "new"})],
)
def test_a_key_that_reaches_no_file_is_no_difference(tmp_path, export, change):
    assert diff(tmp_path, spec_of(SMALL, export=export), spec_of(SMALL | change, export=export)).code == 0


def test_another_width_is_seen_against_a_release_without_that_column(tmp_path):
    stored = ROOT / "tests/stored/format-1-making"
    spec = yaml.safe_load((stored / "spec.yaml").read_text(encoding="utf-8"))
    spec["pairs"] = [spec["pairs"][1] | {"face_width": 14}]
    gearwright.run(spec, into=tmp_path / "new")
    assert "set\n  face_width: 12 -> 14\n" in cli("diff", stored, tmp_path / "new").out


def test_naming_the_standard_tooth_system_is_no_difference(tmp_path):
    old, new = (spec_of(SPUR | keys, export={"drawings": True}) for keys in ({}, {"tooth_system": "iso53_a"}))
    assert diff(tmp_path, old, new).out == "No differences.\n"
