"""A run appears whole or not at all, whatever happens to the process or the disk."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from itertools import count
from pathlib import Path

import pytest

import gearwright
from designs import DISC, SPUR
from gearwright import RunError
from gearwright.runs import into, staging
from support import COMMAND, cli, command, contents, is_whole, spec_of, write_spec

pytestmark = pytest.mark.slow

OLD = SPUR, DISC | {"name": "gone"}
NEW = SPUR | {"backlash": 0.1}, DISC | {"name": "added"}
MANY = SPUR | {"sweep": {"teeth_2": {"from": 30, "to": 99}}}
WHERE = pytest.mark.parametrize("where", ["--output", "--into"])


@pytest.fixture
def earlier(tmp_path, where):
    """A folder with an earlier run in it, and the flags that write there."""
    home = tmp_path / "home"
    flags = where, home / "out"
    assert cli("run", write_spec(tmp_path / "old.yaml", *OLD), *flags).code == 0
    return home, flags


def shown(home):
    return {name: data for name, data in contents(home).items() if "/.gearwright-" not in f"/{name}"}


def assert_next_run_works_and_tidies(tmp_path, home, flags):
    assert cli("run", write_spec(tmp_path / "new.yaml", *NEW), *flags).code == 0
    assert not list(home.rglob(".gearwright-*"))
    assert all(is_whole(manifest.parent) for manifest in home.rglob("manifest.json"))


@WHERE
@pytest.mark.parametrize(("name", "jobs"), [("SIGINT", 1), ("SIGINT", 2), ("SIGTERM", 1), ("SIGKILL", 1)])
def test_a_signal_leaves_earlier_results_intact(tmp_path, earlier, name, jobs):
    (home, flags), number = earlier, getattr(signal, name)
    before = contents(home)
    arguments = [*COMMAND, "run", write_spec(tmp_path / "many.yaml", MANY), *flags, "--jobs", str(jobs)]
    # In a group of its own, and heeding Ctrl-C even if this test run was started in the background.
    options = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options) as run:
        assert all(run.stdout.readline() for _ in range(3))
        os.killpg(run.pid, number)
        errors = run.communicate(timeout=60)[1]
    assert run.returncode == (-9 if number == signal.SIGKILL else 130)
    assert "Traceback" not in errors
    assert (shown(home) if number == signal.SIGKILL else contents(home)) == before
    assert_next_run_works_and_tidies(tmp_path, home, flags)


@WHERE
def test_a_write_that_fails_leaves_earlier_results_intact(tmp_path, earlier):
    import resource  # Windows has none, and must still be able to import this file

    home, flags = earlier
    before = contents(home)
    spec = write_spec(tmp_path / "new.yaml", *NEW)
    done = command("run", spec, *flags, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)))
    assert done.returncode == 2
    assert re.match(r"gearwright: cannot write pairs/p0/\w+\.\w+ for .*: File too large; raise the limit", done.stderr)
    assert contents(home) == before
    assert_next_run_works_and_tidies(tmp_path, home, flags)


@WHERE
def test_a_read_only_folder_is_a_clear_error(tmp_path, earlier, program):
    home, flags = earlier
    before = contents(home)
    folders = [home, *(path for path in home.rglob("*") if path.is_dir())]
    # Root writes anywhere, unless it gives that power up.
    as_user = [program("setpriv"), "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    for folder in folders:
        folder.chmod(0o555)
    done = subprocess.run(
        [*as_user, *COMMAND, "run", write_spec(tmp_path / "new.yaml", *NEW), *flags], capture_output=True, text=True
    )
    for folder in folders:
        folder.chmod(0o755)
    assert done.returncode == 2
    assert done.stderr.count("\n") == 1
    assert contents(home) == before


KILLED_AT_STEP = """
import os, signal, sys
from gearwright.cli import main
left = int(sys.argv.pop(1))
def count(event, arguments):
    global left
    if event in ("os.rename", "os.symlink", "os.chmod", "shutil.rmtree") and (left := left - 1) < 0:
        os.kill(os.getpid(), signal.SIGKILL)
sys.addaudithook(count)
sys.exit(main())
"""


@pytest.mark.parametrize(("where", "shared"), [("--output", False), ("--into", False), ("--into", True)])
def test_a_kill_at_any_step_of_publishing(tmp_path, earlier, where, shared):
    home, flags = earlier
    if shared:
        (home / "out/pairs/gone/notes.txt").write_text("mine")
    current = home / ("out/batch/latest" if where == "--output" else "out")
    old = contents(current.resolve())
    new = contents(gearwright.run(write_spec(tmp_path / "new.yaml", *NEW), into=tmp_path / "new").folder)
    shutil.copytree(home, tmp_path / "saved", symlinks=True)
    for step in count(0, 5 if shared else 1):
        done = subprocess.run(
            [sys.executable, "-c", KILLED_AT_STEP, str(step), "run", tmp_path / "new.yaml", *flags], capture_output=True
        )
        if done.returncode == 0:
            break
        assert done.returncode == -9
        if shared and not (current / "manifest.json").exists():
            # The one state in between. It has no manifest, and even a run that then fails puts the old one back.
            assert cli("run", tmp_path / "new.yaml", *flags, "--only", "p0").code == 2
        assert shown(current.resolve()) in (old, new | {name: b"mine" for name in old if "notes" in name})
        assert_next_run_works_and_tidies(tmp_path, home, flags)
        shutil.rmtree(home)
        shutil.copytree(tmp_path / "saved", home, symlinks=True)
    assert step >= 2


@pytest.mark.parametrize("step", [0, 3, 9, 17, 25])
def test_a_move_that_fails_is_undone(tmp_path, monkeypatch, step):
    folder = gearwright.run(spec_of(*OLD), into=tmp_path / "run").folder
    (folder / "mine.txt").write_text("mine")
    before, move, calls = contents(folder), into._move, count()

    def failing(*arguments):
        if next(calls) == step:
            raise OSError(28, "No space left on device")
        move(*arguments)

    monkeypatch.setattr(into, "_move", failing)
    with pytest.raises(RunError, match="No space left"):
        gearwright.run(spec_of(*NEW), into=folder)
    assert contents(folder) == before


@WHERE
def test_two_runs_at_once(tmp_path, earlier, where):
    home, flags = earlier
    specs = [write_spec(tmp_path / "a.yaml", *NEW), tmp_path / "a.yaml", write_spec(tmp_path / "b.yaml", SPUR)]
    runs = [subprocess.Popen([*COMMAND, "run", spec, *flags], stdout=subprocess.DEVNULL) for spec in specs]
    assert [run.wait(100) for run in runs] == [0, 0, 0]
    folders = {manifest.parent.resolve() for manifest in home.rglob("manifest.json")}
    assert len(folders) == (4 if where == "--output" else 1)
    for folder in folders:
        assert is_whole(folder)
        assert len(contents(folder)) == len(json.loads((folder / "manifest.json").read_bytes())["files"]) + 1


def test_a_live_runs_staging_folder_is_left_alone(tmp_path):
    with staging.staging_folder(tmp_path / "batch") as staged:
        gearwright.run(spec_of(SPUR), output=tmp_path)
        assert staged.exists()


@pytest.mark.parametrize("from_inside", [False, True])
def test_into_replaces_its_own_files_and_no_others(tmp_path, monkeypatch, from_inside):
    folder = gearwright.run(spec_of(*OLD, SPUR), into=tmp_path / "run").folder
    mine = {} if from_inside else {"README.md": b"mine", "pairs/gone/quote.pdf": b"mine"}
    for name, data in mine.items():
        (folder / name).write_bytes(data)
    if from_inside:
        monkeypatch.chdir(folder)
    gearwright.run(spec_of(*NEW), into=Path() if from_inside else folder)
    assert (
        contents(Path() if from_inside else folder)
        == contents(gearwright.run(spec_of(*NEW), into=tmp_path / "fresh").folder) | mine
    )
    assert not (folder / "pairs/p2").exists()


@pytest.mark.parametrize("name", ["summary.csv", "manifest.json", "pairs", "pairs/p0/wheel_1.dxf", "report.html/inner"])
def test_into_refuses_to_overwrite_what_it_did_not_write(tmp_path, name):
    (tmp_path / "run" / name).parent.mkdir(parents=True)
    (tmp_path / "run" / name).write_text('{"mine": 1}')
    done = cli("run", write_spec(tmp_path / "s.yaml", SPUR), "--into", tmp_path / "run")
    assert done.code == 2
    assert name.removesuffix("/inner") in done.err
    assert contents(tmp_path / "run") == {name: b'{"mine": 1}'}


def test_into_follows_no_path_out_of_its_folder(tmp_path):
    folder = gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder
    outside = tmp_path / "outside"
    outside.mkdir()
    (outside / "keep.txt").write_text("mine")
    (folder / "link").symlink_to(outside)
    manifest = json.loads((folder / "manifest.json").read_bytes())
    manifest["files"] |= dict.fromkeys(
        ["../outside/keep.txt", str(outside / "keep.txt"), "link/keep.txt", "link", "pairs/../../outside/keep.txt"], "0"
    )
    (folder / "manifest.json").write_text(json.dumps(manifest))
    gearwright.run(spec_of(DISC), into=folder)
    shutil.rmtree(folder / "pairs/p0")
    (folder / "pairs/p0").symlink_to(outside)
    with pytest.raises(RunError, match="in the way"):
        gearwright.run(spec_of(SPUR), into=folder)
    assert contents(outside) == {"keep.txt": b"mine"}
    assert (folder / "link").is_symlink()
