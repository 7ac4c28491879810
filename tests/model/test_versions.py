"""What a spec's version changes: where the advisory checks count."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gearwright
from designs import SPUR
from gearwright import SpecError, calculate
from support import contents, figures, spec_of

NEW = ["play", "lubrication", "key", "proportions", "planet_bore"]
JAMS = SPUR | {"material": "16MnCr5", "torque": 10, "speed": 1000, "face_width": 20, "require": {"status": "pass"}}
# At its balanced shifts, the gear's rim is thin.
THIN = SPUR | {"shift": "auto", "bore": [None, 70]}


def with_new_warnings(rng):
    """A pair whose shifts are chosen, with no backlash and an overloaded key."""
    teeth = rng.randint(13, 19)
    choice = rng.choice([{"shift": "auto", "require": {"status": "pass"}}, {"shift_sum": "auto", "shift": "equal"}])
    return JAMS | {"teeth": [teeth, teeth * 3], "bore": 6, "keyway": "din6885", "require": None} | choice


@settings(max_examples=12)
@given(st.integers(0, 10**6).map(lambda seed: with_new_warnings(random.Random(seed))), st.sampled_from([1, 2]))
def test_a_warning_that_no_shift_can_mend_steers_none(pair, version):
    row, without = figures(version, **pair), figures(version, **pair, waive=NEW)
    assert (row["shift_1"], row["shift_2"]) == (without["shift_1"], without["shift_2"])
    assert (row["status"], without["status"]) == ("fail" if version == 2 and pair["require"] else "warn", "pass")


def test_require_passes_over_a_new_warning_only_in_version_1_and_says_so():
    row = calculate(**JAMS)
    assert (row["status"], "require has passed over the warning of play" in row["notes"]) == ("warn", True)
    assert calculate(**JAMS, version=2)["status"] == calculate(**JAMS, limits={"play": 0.02})["status"] == "fail"
    assert (gearwright.design(**JAMS).status, gearwright.design(**JAMS, version=1).status) == ("fail", "warn")
    assert "passed over" not in calculate(**JAMS, backlash=0.1)["notes"]


def test_a_caution_steers_auto_only_in_version_2():
    old, new = figures(1, **THIN), figures(2, **THIN)
    assert (old["status"], new["status"], new["shift_2"] > old["shift_2"]) == ("warn", "pass", True)


def test_a_caution_that_stays_at_every_shift_does_not_keep_auto_from_mending_the_tips():
    pair = SPUR | {"teeth": [10, 60], "shift": "auto", "face_width": 5, "torque": 5000}
    assert (
        figures(2, **pair)["shift_1"]
        == figures(1, **pair)["shift_1"]
        != figures(**pair | {"shift": "balanced"})["shift_1"]
    )


def test_an_extreme_shift_is_avoided_only_in_version_2():
    pair = SPUR | {"teeth": [25, 150], "shift_sum": -0.9, "root_radius": 0.2}
    assert figures(1, **pair)["shift_2"] < -1 == pytest.approx(figures(2, **pair)["shift_2"], abs=1e-4)


@pytest.mark.parametrize(("version", "backlash"), [(1, 0), (2, 0.05)])
def test_a_search_heeds_the_version_and_its_run_keeps_it(tmp_path, version, backlash):
    pair = JAMS | {"sweep": {"backlash": [0, 0.05, 0.1]}, "select": {"minimize": "backlash", "keep": 1}}
    result = gearwright.run(spec_of(pair, version=version), into=tmp_path / "run")
    assert [row["backlash"] for row in result.rows] == [backlash]
    assert (result.folder / "spec.yaml").read_text().startswith(f"version: {version}\n")
    assert contents(gearwright.run(result.folder / "spec.yaml", into=tmp_path / "again").folder) == contents(
        result.folder
    )


def test_the_cache_keeps_the_versions_apart(tmp_path):
    runs = [gearwright.run(spec_of(JAMS, version=version), tmp_path) for version in (1, 2)]
    assert [run.status for run in runs] == ["warn", "fail"]


@pytest.mark.parametrize("version", [0, 3, "new", None])
def test_an_unknown_version_is_refused(version):
    with pytest.raises(SpecError, match="version"):
        calculate(**SPUR, version=version)
