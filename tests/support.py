"""Running gearwright as a user does, and reading back what it wrote."""

import csv
import hashlib
import io
import json
import os
import subprocess
import sys
import time
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import yaml

import gearwright
from gearwright.cli import main
from gearwright.geometry.fitting import Accuracy
from gearwright.model.analysis import analyse
from gearwright.model.assembly import Assembly
from gearwright.model.columns import blank_row
from gearwright.model.rules import judged_checks, statuses
from gearwright.spec.batch import read_pair
from gearwright.stages.calculate import calculate
from gearwright.stages.verify.simulation import simulate

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "gearwright"]


def missing(words):
    """Without an outside program or library, a test is skipped on a desk, and fails in CI."""
    if os.environ.get("CI"):
        pytest.fail(words)
    pytest.skip(words, allow_module_level=True)


def library(name):
    """Import a compiled or large library that only a few tests need, so that the others run without it."""
    try:
        return import_module(name)
    except ImportError as error:
        missing(f"{name} does not load: {error}")


def spec_of(*pairs, plots=False, export=None, **top):
    named = [{"name": f"p{index}"} | pair for index, pair in enumerate(pairs)]
    return {"version": 1, "name": "batch", "export": {"plots": plots} | (export or {}), "pairs": named, **top}


def write_spec(path, *pairs, **options):
    path.write_text(yaml.safe_dump(spec_of(*pairs, **options), allow_unicode=True, sort_keys=False), encoding="utf-8")
    return path


def table(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def run_pair(tmp_path, pair, **options):
    """One pair's row, its rows of checks.csv, and its folder."""
    result = gearwright.run(spec_of(pair, **options), into=tmp_path / "run", cache=False)
    (row,) = result.rows
    return SimpleNamespace(
        row=row, checks=table(result.folder / "checks.csv"), folder=result.folder / "pairs" / row["pair"]
    )


@np.errstate(all="ignore")
def status(version=1, **pair):
    """As ``calculate`` gives it, without the time that advice and a remedy take."""
    analysis = analyse(read_pair(pair, version=version))
    return str(statuses(analysis, judged_checks(analysis, advisory=True)))


def figures(version=1, **pair):
    """As ``calculate`` gives them, with the status and without the messages."""
    keys, verdict = read_pair(pair, version=version), status(version, **pair)
    return (blank_row(keys) if verdict == "error" else calculate(keys).row) | {"status": verdict}


@np.errstate(all="ignore")
def made(pair, tolerance=0.001):
    """Both parts as they would be exported, and their gearing."""
    assembly = analyse(read_pair(pair)).assembly(Accuracy(tolerance))
    return tuple(assembly.parts.values()), assembly.meshes[0].gearing


def turned(parts, gearing):
    """What the simulation finds, and whether it takes that for a collision."""
    simulation = simulate(Assembly.of_pair(*parts, gearing), 0.001)
    return SimpleNamespace(collides=simulation.collides, rolling=simulation.rollings[0][1])


def tripped(done):
    return {(check["check"], check["wheel"], check["status"]) for check in done.checks if check["status"] != "pass"}


def cli(*arguments):
    """The command, in this process."""
    out, err = io.StringIO(), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        code = main([str(argument) for argument in arguments])
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())


def command(*arguments, env=None, **options):
    """The command, in a process of its own."""
    arguments = [*COMMAND, *map(str, arguments)]
    return subprocess.run(
        arguments, capture_output=True, text=True, env=os.environ | (env or {}), timeout=120, **options
    )


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def is_whole(folder):
    """Whether every file that the manifest lists is there, with its hash."""
    listed = json.loads((folder / "manifest.json").read_bytes())["files"]
    return "summary.csv" in listed and all(
        hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest for name, digest in listed.items()
    )


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return value
