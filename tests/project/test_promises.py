"""What a release made, and what was written against it, keeps working."""

import inspect
import shutil

import pytest

import gearwright
from gearwright.runs.diff import compare
from support import ROOT, cli, is_whole, table

# The figures that docs/upgrading.md lists as corrected, by stored run and pair. No outline is among them.
_OF_THE_ROOT = {"root_stress_1", "root_stress_2", "root_safety_1", "root_safety_2"}
_SAFETIES = {"flank_safety_1", "flank_safety_2", "root_safety_1", "root_safety_2", "rated_torque"}
_FACTORS = {"dynamic_factor", "face_load_factor", "transverse_load_factor"}
_RATING = _SAFETIES | _OF_THE_ROOT | _FACTORS | {"flank_stress_1", "flank_stress_2"}
_KEYS = {"check key on wheel 1", "check key on wheel 2"}
CORRECTED = {
    # The load is below 100 N/mm.
    "format-1-making": {"stage": _RATING},
    "format-1-rated": {
        "stage": _RATING,
        "set-planet-ring": _RATING - {"rated_torque"},
        # Besides, the larger wheel is listed first, or is the sun.
        "step-up": _RATING,
        "set": _SAFETIES | {"flank_safety_3", "root_safety_3"},
        "set-sun-planet": _RATING,
        # The ball missed the flank at one end of the fit.
        "balls": {"measuring_pin_diameter_2", "over_pins_2"},
        # Its flow was a pump's, and nothing closes its chambers.
        "motor": {"flow", "status", "check sealing on wheel 2"},
    },
    # These gain a warning, and must keep their parts and their figures.
    "format-1-cautions": {
        "no-play": {"status", "check play"},
        "keyed": {"status", *_KEYS},
        "free-sum": {"status", "check play", *_KEYS},
        "deep-shift": {"status", "check proportions on wheel 2"},
        "acetal": {"status", "check lubrication", "check play"},
        "steep": {"status", "check rating_range"},
        "smallest-module=2-teeth_1=20": {"status", "check play"},
        "flats": {"status", "check planet_bore on wheel 2"},
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("stored", sorted((ROOT / "tests/stored").iterdir()), ids=lambda path: path.name)
def test_a_stored_run_opens_and_its_spec_still_gives_it(tmp_path, stored):
    assert is_whole(stored)
    shutil.copytree(stored, tmp_path / "run")
    assert cli("run", stored / "spec.yaml", "--into", tmp_path / "run").code == 0
    changed = {}
    for change in compare(stored, tmp_path / "run"):
        changed.setdefault(change.pair, set()).add(change.what.partition(" (")[0])
    assert changed == CORRECTED.get(stored.name, {})
    for name in ("summary.csv", "checks.csv"):
        assert table(stored / name)[0].keys() <= table(tmp_path / "run" / name)[0].keys()


def test_the_public_names():
    assert set(gearwright.__all__) >= {"RunError", "RunResult", "SpecError", "__version__", "calculate", "run"}
    assert list(inspect.signature(gearwright.run).parameters)[:7] == [
        "spec",
        "output",
        "into",
        "only",
        "jobs",
        "cache",
        "scheduler",
    ]
    assert list(inspect.signature(gearwright.RunResult).parameters)[:3] == ["folder", "status", "rows"]
