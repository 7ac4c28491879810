"""Nothing in the user's surroundings reaches the results: notebooks, consoles, code pages."""

import subprocess

import pytest

import gearwright
from designs import SPUR
from gearwright.families.involute.pair import InvolutePair
from gearwright.outputs import plots
from gearwright.runs.diff import Difference
from gearwright.runs.diff_text import as_markdown
from gearwright.stages import remedy
from support import COMMAND, cli, command, contents, spec_of, table, write_spec


@pytest.mark.slow
def test_a_notebooks_backend_does_not_reach_the_plots(tmp_path):
    spec = write_spec(tmp_path / "s.yaml", SPUR, plots=True)
    inherited = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    done = command("run", spec, "--into", tmp_path / "there", "--no-cache", env=inherited)
    assert (done.returncode, done.stderr) == (0, "")
    assert contents(tmp_path / "there") == contents(gearwright.run(spec, into=tmp_path / "here").folder)


@pytest.mark.parametrize(
    ("owner", "name", "kept"), [(plots, "draw", 0), (InvolutePair, "charts", 2), (remedy, "ranked_fixes", 5)]
)
def test_an_extra_that_breaks_costs_a_pair_neither_parts_nor_verdict(tmp_path, monkeypatch, owner, name, kept):
    spec = write_spec(tmp_path / "s.yaml", SPUR | {"teeth": [14, 30]}, plots=True)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, lambda *_, **__: 1 / 0)
        done = cli("run", spec, "--into", tmp_path / "run")
    (row,) = table(tmp_path / "run/summary.csv")
    assert (done.code, row["status"]) == (0, "warn")
    assert "broke (ZeroDivisionError" in done.err
    assert "broke (ZeroDivisionError" in row["notes"]
    assert len(list(tmp_path.glob("run/pairs/p0/*"))) == 5 + kept
    assert cli("run", spec, "--into", tmp_path / "run").err == ""


@pytest.mark.slow
def test_markdown_is_utf8_whatever_the_console(tmp_path, monkeypatch):
    for folder, backlash in (("old", 0), ("new", 0.1)):
        gearwright.run(spec_of(SPUR | {"name": "歯車", "backlash": backlash}), into=tmp_path / folder)
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    done = subprocess.run([*COMMAND, "diff", "old", "new", "--format", "markdown"], cwd=tmp_path, capture_output=True)
    assert {"歯車", "µm"} <= set(done.stdout.decode("utf-8").split())


def test_markdown_fits_a_step_summary_and_says_what_it_left_out():
    changes = [
        Difference(f"зъбно колело {pair}", f"figure {row}", "1.0", "2.0") for pair in range(3000) for row in range(30)
    ]
    text = as_markdown(changes)
    assert 900_000 < len(text.replace("\n", "\r\n").encode()) < 2**20
    assert text.startswith("### Gear designs: 3000 pairs differ")
    assert f"{3000 - text.count('####'):,} more pairs are left out" in text
