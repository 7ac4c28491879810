"""Network drives and Windows' rules. Each test simulates the rule that it is about, so that it runs everywhere."""

import errno
import os
import platform
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack, nullcontext
from pathlib import Path

import filelock
import pytest

import gearwright
from designs import DISC, SPUR
from gearwright import RunError
from gearwright.runner import batch as runner
from gearwright.runs import staging
from gearwright.runs.staging import locked
from support import cli, command, contents, is_whole, spec_of, write_spec

WHERE = pytest.mark.parametrize("where", ["--output", "--into"])
# On Windows, the open lock file keeps its folder from being removed.
FOLDER_LOST = "or changed" if os.name == "nt" else "its folder"


@pytest.fixture
def no_links(monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EINVAL, "A required privilege is not held by the client")

    monkeypatch.setattr(os, "symlink", refuse)


def hold_open(monkeypatch, held):
    """Windows moves neither a file that Excel has open, nor a folder that holds it."""

    def guarded(move):
        def moving(source, target):
            if held.is_relative_to(source):
                error = PermissionError(errno.EACCES, "It is being used by another process", os.fspath(source))
                error.winerror = 32
                raise error
            return move(source, target)

        return moving

    for name in ("rename", "replace"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


@pytest.mark.slow
def test_a_pc_with_its_own_temp_folder_leaves_a_live_run_alone(tmp_path):
    (tmp_path / "temp").mkdir()
    with staging.staging_folder(tmp_path / "batch") as staged:
        assert list(staged.parent.glob(".gearwright-lock"))
        other = command("run", write_spec(tmp_path / "s.yaml", SPUR), "--output", tmp_path, env={"TMPDIR": "temp"})
        assert (other.returncode, staged.exists()) == (0, True)
    assert not list(tmp_path.rglob(".gearwright-*"))


def test_where_no_lock_is_passed_on_another_pcs_folder_stays_for_a_week(tmp_path, monkeypatch):
    with ExitStack() as stack:
        with monkeypatch.context() as patched:
            patched.setattr(staging, "locked", nullcontext)
            staged = stack.enter_context(staging.staging_folder(tmp_path / "batch"))
        monkeypatch.setattr(platform, "node", lambda: "the other PC")
        gearwright.run(spec_of(SPUR), output=tmp_path)
        assert staged.exists()
        os.utime(staged.parent, (0, time.time() - 8 * 24 * 3600))
        gearwright.run(spec_of(SPUR), output=tmp_path)
        assert not staged.exists()


def test_a_file_system_without_locks_still_keeps_runs_apart(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(filelock.FileLock, "_acquire", refuse)
    with locked(tmp_path), pytest.raises(BlockingIOError), locked(tmp_path, wait=False):
        pass
    assert is_whole(gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder)


@WHERE
@pytest.mark.parametrize(
    ("harm", "words"),
    [
        (lambda run: shutil.rmtree(run / "pairs/p0"), "removed or changed pairs/p0/"),
        (lambda run: (run / "pairs/p0/wheel_1.dxf").write_text("0"), "removed or changed pairs/p0/wheel_1.dxf while"),
        (lambda run: shutil.rmtree(run.parent, ignore_errors=True), f"another program removed {FOLDER_LOST}"),
    ],
)
def test_a_run_that_lost_files_on_the_way_is_not_published(tmp_path, monkeypatch, where, harm, words):
    spec, home = write_spec(tmp_path / "s.yaml", SPUR, DISC), tmp_path / "home"
    cli("run", spec, where, home / "out")
    before, outcomes = contents(home), runner._Runner.run_entries

    def harmed(*arguments):
        for index, entry in enumerate(outcomes(*arguments)):
            if index:
                harm(next(home.rglob(".gearwright-staging-*")) / "run")
            yield entry

    monkeypatch.setattr(runner._Runner, "run_entries", harmed)
    done = cli("run", spec, where, home / "out")
    assert (done.code, words in done.err, contents(home) == before) == (2, True, True), done.err


@WHERE
def test_every_file_is_on_the_disk_before_the_run_shows(tmp_path, monkeypatch, where):
    forced, fsync = set(), os.fsync

    def recording(file):
        if not list(tmp_path.glob("out/**/[!.]*[!n]/manifest.json")) and not (tmp_path / "out/manifest.json").exists():
            forced.add(os.fstat(file if isinstance(file, int) else file.fileno()).st_ino)
        fsync(file)

    monkeypatch.setattr(os, "fsync", recording)
    cli("run", write_spec(tmp_path / "s.yaml", SPUR), where, tmp_path / "out")
    (manifest,) = (path for path in tmp_path.rglob("manifest.json") if path.parent.name != "latest")
    # Windows cannot open a folder to force it.
    written = [path for path in manifest.parent.rglob("*") if path.is_file() or os.name != "nt"]
    assert {path.stat().st_ino for path in written} <= forced


@pytest.mark.usefixtures("no_links")
def test_without_links_latest_is_a_copy(tmp_path):
    for pair in (SPUR, DISC):
        folder = gearwright.run(spec_of(pair), output=tmp_path).folder
        assert contents(tmp_path / "batch/latest") == contents(folder)


@pytest.mark.usefixtures("no_links")
@pytest.mark.parametrize(
    ("name", "cause"), [("summary.csv", "close the program"), ("pairs/p0/wheel_1.dwl", "wheel_1.dwl")]
)
def test_a_file_in_use_leaves_latest_stale_and_the_run_whole(tmp_path, monkeypatch, name, cause):
    gearwright.run(spec_of(SPUR), output=tmp_path / "out")
    latest = tmp_path / "out/batch/latest"
    if (latest / name).exists():
        hold_open(monkeypatch, latest / name)
    (latest / name).touch()
    before = contents(latest)
    done = cli("run", write_spec(tmp_path / "s.yaml", DISC), "--output", tmp_path / "out", "--strict")
    assert (done.code, "latest is stale" in done.err, cause in done.err) == (0, True, True), done.err
    assert is_whole(Path(done.err.split("The whole run is in ")[1].strip()))
    assert contents(latest) == before
    with pytest.warns(UserWarning, match="stale"):
        gearwright.run(spec_of(DISC), output=tmp_path / "out")


def test_a_file_in_use_under_into_is_named_with_its_cause(tmp_path, monkeypatch):
    folder = gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder
    (folder / "~$summary.csv").touch()
    before = contents(folder)
    hold_open(monkeypatch, folder / "summary.csv")
    with pytest.raises(RunError, match=r"run.summary\.csv: It is being used by another process; close the program"):
        gearwright.run(spec_of(DISC), into=folder)
    assert contents(folder) == before


MAX_PATH = """
import errno, os, sys
from gearwright.cli import main
def refuse(event, arguments):
    if event in ("open", "os.mkdir") and not isinstance(arguments[0], int):
        if len(os.path.abspath(arguments[0])) > (259 if event == "open" else 247):
            raise FileNotFoundError(errno.ENOENT, "The system cannot find the path specified", arguments[0])
sys.addaudithook(refuse)
sys.exit(main())
"""


@pytest.mark.parametrize(("beyond", "code"), [(0, 0), (7, 2)])
@pytest.mark.slow
def test_a_path_past_260_characters_is_refused_before_any_pair_runs(tmp_path, beyond, code):
    # As long a name as the first release could write there.
    room = 259 - len(f"{tmp_path}/.gearwright-staging-0123456789ab/run/pairs//assembly.dxf")
    swept = "-pressure_angle=20-tip_shortening=true-helix_angle=0-addendum=1-dedendum=1.25"
    sweep = {key: [value] for key, value in (each.split("=") for each in swept[1:].split("-"))}
    pair = SPUR | {"name": "n" * (room - len(swept) + beyond), "sweep": sweep}
    arguments = ["run", write_spec(tmp_path / "s.yaml", SPUR, pair), "--into", tmp_path / "run", "--no-cache"]
    done = subprocess.run([sys.executable, "-c", MAX_PATH, *arguments], capture_output=True, text=True)
    assert (done.returncode, bool(done.stdout)) == (code, not code), done.stderr
    assert (f"{swept}' need paths of 260 characters" in done.stderr) == bool(code)


@pytest.mark.parametrize("code", [1, 50])
def test_a_windows_drive_without_locks_falls_back(tmp_path, monkeypatch, code):
    def refuse(*_):
        error = OSError(errno.EINVAL, "Incorrect function")
        error.winerror = code
        raise error

    monkeypatch.setattr(filelock.FileLock, "_acquire", refuse)
    assert is_whole(gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder)


def test_a_read_only_file_does_not_jam_a_folder(tmp_path, monkeypatch):
    unlink = os.unlink

    def as_on_windows(path, **where):
        if not os.stat(path, **where).st_mode & 0o200:  # noqa: PTH116
            raise PermissionError(errno.EACCES, "Access is denied", os.fspath(path))
        unlink(path, **where)

    monkeypatch.setattr(os, "unlink", as_on_windows)
    folder = gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder
    (folder / "notes.txt").write_text("mine")
    for backlash in (0.1, 0.2):
        (folder / "pairs/p0/wheel_1.dxf").chmod(0o444)
        assert gearwright.run(spec_of(SPUR | {"backlash": backlash}), into=folder).rows[0]["backlash"] == backlash
        assert (is_whole(folder), list(tmp_path.rglob(".gearwright-*"))) == (True, [])


def test_a_folder_that_can_be_written_needs_nothing_of_its_parent(tmp_path, monkeypatch):
    def guarded(make):
        def making(path, *arguments, **options):
            if Path(path).parent == tmp_path and not Path(path).exists():
                raise PermissionError(errno.EACCES, "Access is denied", os.fspath(path))
            return make(path, *arguments, **options)

        return making

    (tmp_path / "run").mkdir()
    for name in ("mkdir", "open"):
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))
    monkeypatch.setattr(os, "access", lambda *_: True)
    assert is_whole(gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder)


def test_a_folder_that_cannot_be_put_back_is_not_called_intact(tmp_path, monkeypatch):
    folder = gearwright.run(spec_of(SPUR), into=tmp_path / "run").folder
    (folder / "notes.txt").write_text("mine")
    replace, moves = os.replace, iter(range(3))

    def drive_goes_away(source, target):
        if ".gearwright-undo" in f"{source}{target}" and next(moves, None) is None:
            raise OSError(errno.EIO, "Input/output error", os.fspath(source))
        replace(source, target)

    with monkeypatch.context() as patched:
        patched.setattr(os, "replace", drive_goes_away)
        with pytest.raises(RunError, match=r"the folder is incomplete.*the next run puts them back"):
            gearwright.run(spec_of(DISC), into=folder)
    assert is_whole(gearwright.run(spec_of(DISC), into=folder).folder)


@pytest.mark.parametrize("before", [None, b"*.png binary", b"parts/** -text\n"])
def test_init_keeps_git_from_changing_the_parts(tmp_path, before):
    if before:
        (tmp_path / ".gitattributes").write_bytes(before)
    assert [cli("init", tmp_path).code for _ in range(2)] == [0, 0]
    lines = (tmp_path / ".gitattributes").read_bytes().splitlines()
    assert (lines.count(b"parts/** -text"), set((before or b"").splitlines()) <= set(lines)) == (1, True)
