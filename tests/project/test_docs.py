"""The manual is current, and its examples run."""

import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import gearwright
from generate import pages
from support import ROOT, cli, is_whole, table

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def shell(script, **variables):
    # Installing is the business of .ci/run and test_packaging.py.
    script = "\n".join(line for line in script.splitlines() if "pip install" not in line)
    variables["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(["bash", "-eo", "pipefail", "-c", script], env=os.environ | variables).returncode


def test_the_reference_pages_are_current():
    for path, text in pages().items():
        assert path.read_text(encoding="utf-8") == text, "run python docs/generate.py"


def exists(page, link):
    """Whether a link leads to a file, and to a heading in it if it names one."""
    name, _, anchor = link.partition("#")
    target = page.parent / name if name else page
    if not (anchor and target.exists()):
        return target.exists()
    headings = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
    return anchor in (re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)


def test_the_guides_name_files_that_exist():
    text = "".join((ROOT / name).read_text(encoding="utf-8") for name in ("docs/architecture.md", "CONTRIBUTING.md"))
    paths = re.findall(r"`([\w./]+/[\w./]*)`", text)
    assert len(paths) > 30
    assert [
        path for path in paths if not any((top / path).exists() for top in (ROOT, ROOT / "pipeline/gearwright"))
    ] == []


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in ROOT.glob("docs/**/*.md")
        for link in re.findall(r"\]\((.+?)\)", page.read_text(encoding="utf-8"))
    ]
    links += [(PAGES[0], link) for link in re.findall(r"\]\((.+?)\)", PAGES[0].read_text(encoding="utf-8"))]
    assert len(links) > 15
    assert [link for page, link in links if not exists(page, link)] == []


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_every_example_runs(tmp_path, monkeypatch, page):
    monkeypatch.chdir(tmp_path)
    for language, text in blocks(page):
        if language == "csv":
            Path("parts.csv").write_text(text, encoding="utf-8")
        elif language in ("text", "bat"):
            continue
        elif language == "python":
            exec(text, {})
        elif language == "sh":
            assert shell(text) == 0
        elif name := re.match(r"# (\S+\.yaml)\n", text):
            Path(name[1]).write_text(text, encoding="utf-8")
            assert gearwright.run(name[1]).status == "pass"
        else:
            assert shell("\n".join(yaml.safe_load(text)["gears"]["script"])) == 0


def test_the_example_folder_is_the_readmes_spec(tmp_path):
    (tmp_path / "conveyor.yaml").write_text(blocks(PAGES[0])[0][1], encoding="utf-8")
    gearwright.run(tmp_path / "conveyor.yaml", into=tmp_path / "run")
    assert is_whole(ROOT / "outputs/example")
    assert cli("diff", ROOT / "outputs/example", tmp_path / "run").out == "No differences.\n"


def test_the_starter_workflow_passes_on_current_parts_and_fails_on_stale_ones(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cli("init")
    spec = Path("gears.yaml")
    spec.write_text(spec.read_text(encoding="utf-8") + "export: {plots: false}\n", encoding="utf-8")
    cli("run", spec, "--into", "parts")
    steps = yaml.safe_load(Path(".github/workflows/gears.yml").read_text())["jobs"]["gears"]["steps"]
    script = "\n".join(step.get("run", "") for step in steps)
    assert shell(script, GITHUB_STEP_SUMMARY="summary.md") == 0
    spec.write_text(spec.read_text(encoding="utf-8").replace("0.08", "0.12"), encoding="utf-8")
    assert shell(script, GITHUB_STEP_SUMMARY="summary.md") == 1
    assert "| backlash (mm) | 0.080000 | 0.120000 |" in Path("summary.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("spec", sorted((ROOT / "configs").glob("*.yaml")), ids=lambda path: path.stem)
def test_every_example_batch_runs(tmp_path, spec):
    assert cli("run", spec, "--into", tmp_path / "run", "--jobs", "1").code == 0
    rows = table(tmp_path / "run/summary.csv")
    assert {row["pair"] for row in rows if row["status"] != "pass"} <= {"unshifted"}
    assert all((tmp_path / "run/pairs" / row["pair"] / "mesh.svg").exists() for row in rows)


def test_the_constraints_pin_every_dependency_by_name_and_version_alone():
    lines = (ROOT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pinned = dict(re.fullmatch(r"([\w.-]+)==([\w.]+)", line.lower()).groups() for line in lines if line[0] != "#")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for wanted in map(Requirement, [*project["dependencies"], *project["optional-dependencies"]["cad"]]):
        assert pinned[wanted.name.lower()] in wanted.specifier
