"""One design as an object."""

import base64
import re
from types import SimpleNamespace

import numpy as np
import pytest
from matplotlib.figure import Figure

import gearwright
from designs import DISC, RING, SPUR, STAGE
from oracles import distance_to, polyline, trace
from support import run_pair, spec_of, table

SET = {"type": "planetary", "module": 2, "teeth": [18, 27, 72]}


@pytest.mark.parametrize(
    "pair", [STAGE, SPUR | {"teeth": [12, 24]}, SPUR | {"bore": 36}, SPUR | {"shift": [-1, -1]}, SET, DISC]
)
def test_a_design_has_the_figures_of_calculate_and_the_checks_of_a_run(tmp_path, pair):
    design, result = gearwright.design(name="p0", **pair), gearwright.run(spec_of(pair), into=tmp_path / "run")
    done = SimpleNamespace(
        row=result.rows[0], checks=table(result.folder / "checks.csv"), folder=result.folder / "pairs/p0"
    )
    assert isinstance(design, gearwright.Design)
    assert (design.status, design.figures) == (done.row["status"], gearwright.calculate(name="p0", **pair))
    assert [list(check) for check in design.checks] == [list(check) for check in done.checks]
    told = [
        [(c["pair"], c["check"], c["status"], c["message"]) for c in checks] for checks in (design.checks, done.checks)
    ]
    assert told[0] == told[1]
    assert list(design.parts) == [name for name in design.parts if (done.folder / f"{name}.dxf").exists()]
    assert bool(design.parts) == (design.status in ("pass", "warn"))


def test_a_design_touches_no_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GEARWRIGHT_CACHE", str(tmp_path / "cache"))
    design = gearwright.design(**STAGE)
    assert isinstance(design.plot(), Figure)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("pair", [STAGE, RING])
def test_an_outline_lies_on_the_exported_one(tmp_path, pair):
    points = gearwright.design(**pair).parts["wheel_2"].outline
    exported = trace(polyline(run_pair(tmp_path, pair).folder / "wheel_2.dxf"), spacing=0.02)
    assert points.shape[1] == 2
    assert distance_to(exported)(points @ (1, 1j)).max() < 0.002


@pytest.mark.slow
def test_a_part_is_saved_with_the_bytes_that_a_run_gives_it(tmp_path):
    pair = SPUR | {"face_width": 10, "bore": 8}
    folder = run_pair(tmp_path, pair, export={"drawings": True, "solids": ["step", "stl", "3mf"]}).folder
    part = gearwright.design(name="p0", **pair).parts["wheel_1"]
    for ending in (".dxf", ".svg", ".step", ".stl", ".3mf", "_drawing.pdf"):
        assert part.save(tmp_path / f"mine{ending.upper()}").read_bytes() == (folder / f"wheel_1{ending}").read_bytes()


@pytest.mark.parametrize(("name", "words"), [("a.png", "end it in .dxf"), ("a.stl", "needs .*face_width")])
def test_a_file_that_cannot_be_made_is_refused_with_the_reason(tmp_path, name, words):
    with pytest.raises(ValueError, match=words):
        gearwright.design(**SPUR).parts["wheel_1"].save(tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_a_design_shows_its_verdict_its_figures_and_its_picture():
    html = gearwright.design(name="a & b", **SPUR | {"teeth": [12, 24]})._repr_html_()
    for words in ("a &amp; b", ">warn<", "pinion is undercut", "36.000"):
        assert words in html
    assert b"the pair in mesh" in base64.b64decode(re.search(r"base64,([^\"]+)", html)[1])


def test_a_design_that_cannot_exist_says_why_it_has_no_plot():
    design = gearwright.design(**SPUR, shift=[-1, -1])
    assert ("mesh at no centre distance" in design._repr_html_(), "<img" in design._repr_html_()) == (True, False)
    with pytest.raises(ValueError, match="it has none, since shifts that sum"):
        design.plot()


def test_bare_pins_have_an_outline_too():
    points = gearwright.design(**DISC).parts["wheel_2"].outline @ (1, 1j)
    assert (abs(points).min(), abs(points).max()) == pytest.approx((36, 44), abs=0.002)
    assert np.isfinite(points).all()
