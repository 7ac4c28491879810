"""A rerun does only what changed, and gives the bytes of a cold run."""

import os
from pathlib import Path

import pytest

import gearwright
from designs import DISC, SPUR, STAGE
from gearwright.runner import cache, workers
from support import contents, spec_of

SEARCH = SPUR | {"sweep": {"teeth_1": [18, 19]}, "select": {"maximize": "ratio", "keep": 1}}


@pytest.fixture
def computed(monkeypatch):
    """The names of the pairs that were really worked on."""
    names, perform = [], workers.perform
    monkeypatch.setattr(workers, "perform", lambda keys, export: names.append(keys["name"]) or perform(keys, export))
    return names


def entries():
    return sorted(Path(os.environ["GEARWRIGHT_CACHE"]).glob("*.entry"))


def test_a_rerun_does_only_what_changed(tmp_path, computed):
    gearwright.run(spec_of(SPUR, DISC, SEARCH), into=tmp_path / "run")
    computed.clear()
    changed = spec_of(SPUR, DISC | {"clearance": 0.01}, SEARCH)
    warm = gearwright.run(changed, into=tmp_path / "run")
    assert computed == ["p1"]
    cold = gearwright.run(changed, into=tmp_path / "cold", cache=False)
    assert (contents(warm.folder), warm.rows) == (contents(cold.folder), cold.rows)


def test_export_settings_code_and_library_versions_are_part_of_the_key(tmp_path, computed, monkeypatch):
    gearwright.run(spec_of(SPUR), into=tmp_path / "run")
    gearwright.run(spec_of(SPUR, export={"tolerance": 0.002}), into=tmp_path / "run")
    environment = cache.environment()
    for part in ("numpy", "gearwright's code"):
        assert part in environment
        monkeypatch.setattr(cache, "environment", lambda part=part: environment | {part: "other"})
        gearwright.run(spec_of(SPUR), into=tmp_path / "run")
    assert computed == ["p0"] * 4


@pytest.mark.parametrize(
    "damage",
    [lambda data, _: b"", lambda data, _: data[:-9], lambda data, _: data[:-99] + b"9" * 99, lambda _, other: other],
)
def test_a_damaged_entry_is_a_missing_one(tmp_path, computed, damage):
    before = contents(gearwright.run(spec_of(SPUR, STAGE), into=tmp_path / "first").folder)
    first, second = entries()
    first.write_bytes(damage(first.read_bytes(), second.read_bytes()))
    assert contents(gearwright.run(spec_of(SPUR, STAGE), into=tmp_path / "second").folder) == before
    assert len(computed) == 3


def test_the_cache_keeps_to_its_size_and_to_its_own_files(tmp_path, monkeypatch):
    monkeypatch.setenv("GEARWRIGHT_CACHE_MB", "1")
    mine = Path(os.environ["GEARWRIGHT_CACHE"], "notes.entry")
    mine.write_text("mine")
    for teeth in (100, 110, 120):
        gearwright.run(spec_of(SPUR | {"teeth": [teeth, 130]}), into=tmp_path / "run")
    assert 1 < len(entries()) < 4
    assert sum(path.stat().st_size for path in entries()) <= 10**6
    assert mine.read_text() == "mine"


def test_where_the_cache_lives(tmp_path, monkeypatch):
    monkeypatch.delenv("GEARWRIGHT_CACHE")
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("WIN_PD_OVERRIDE_LOCAL_APPDATA", str(tmp_path / "home"))
    gearwright.run(spec_of(SPUR), output=tmp_path / "out")
    gearwright.run(spec_of(SPUR), into=tmp_path / "run")
    gearwright.run(spec_of(SPUR), output=tmp_path / "uncached", cache=False)
    assert sorted(path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.entry")) == ["home", "out"]


def test_a_cache_that_cannot_be_written_only_costs_time(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("GEARWRIGHT_CACHE", str(tmp_path / "file/cache"))
    assert gearwright.run(spec_of(SPUR), output=tmp_path).status == "pass"
