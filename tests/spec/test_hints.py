"""A hint names the right key, and never leads to another quantity."""

import re

import pytest

import gearwright
from designs import DISC, PUMP, SPUR
from gearwright import SpecError, calculate
from gearwright.model.key_schemas import families
from gearwright.spec.batch import read_mapping, read_pair
from gearwright.spec.problems import suggestion
from support import cli, spec_of, write_spec


@pytest.mark.parametrize(
    ("pair", "words"),
    [
        (SPUR | {"teeth": [20, -60]}, "mate: internal, and its teeth count positive"),
        (SPUR | {"type": "internal"}, "type: involute with mate: internal"),
        (SPUR | {"clearance": 0.25}, "so give dedendum"),
        (SPUR | {"tip_radius": 22}, "tip_diameter, which is twice that"),
        (SPUR | {"module": None, "diametral_pitch": "6/8"}, "stub teeth"),
        (SPUR | {"bore": "7/8"}, "as in 7/8 in"),
        (SPUR | {"facewidth": 3}, "did you mean 'face_width'"),
        (SPUR | {"presure_angle": 20}, "did you mean 'pressure_angle'"),
        (SPUR | {"type": "cycloidal"}, "clocks and watches are not covered"),
        (DISC | {"module": 0.5}, "clocks and watches are not covered"),
        (DISC | {"teeth": [8, 64]}, "clocks and watches are not covered"),
        (DISC | {"backlash": 0.1}, "follows from clearance"),
    ],
)
def test_a_usual_mistake_is_told_the_right_key(pair, words):
    with pytest.raises(SpecError, match=re.escape(words)):
        read_pair(pair)


def test_no_key_is_taken_for_a_misspelling_of_another():
    keys = {key for family in families().values() for key in family}
    alike = {key for key in keys if suggestion(key, keys - {key}).startswith("did you mean")}
    assert alike <= {"addendum", "dedendum"}
    assert not any("did you mean" in suggestion(word, keys) for word in ("root_diameter", "axial_module", "gear_ratio"))


def test_a_default_clearance_that_reaches_no_involute_pair_is_pointed_out():
    (warning,) = read_mapping(spec_of(SPUR, defaults={"clearance": 0.25})).warnings
    assert "reaches no pair" in warning
    assert not read_mapping(spec_of(SPUR, DISC, defaults={"clearance": 0.02})).warnings


def test_a_reducers_ratio_is_pointed_to_orbit_ratio(tmp_path):
    pair = DISC | {"require": {"ratio": 10}}
    search = pair | {"sweep": {"teeth": [9, 10]}, "select": {"minimize": "eccentricity"}}
    rows = gearwright.run(spec_of(pair, search), into=tmp_path / "run").rows
    assert all("require orbit_ratio" in row["problems"] for row in rows)
    assert calculate(**DISC, require={"orbit_ratio": 10})["status"] == "pass"


@pytest.mark.parametrize(
    ("key", "given", "value"),
    [
        ("bore", "7/8 in", 22.225),
        ("bore", "1 1/4 in", 31.75),
        ("bore", '1-1/4"', 31.75),
        ("bore", "1¼ in", 31.75),
        ("pressure_angle", "14°30'", 14.5),
        ("helix_angle", "-15° 12′ 36″", -15.21),
    ],
)
def test_fractions_and_minutes(key, given, value):
    assert read_pair(SPUR | {key: given})[key] == pytest.approx(value, abs=1e-12)


def test_the_first_line_has_what_the_designer_came_for(tmp_path):
    loaded = {"face_width": 10, "torque": 150}
    reducer = DISC | loaded | {"teeth": 29, "pin_circle_diameter": 120, "pin_diameter": 6, "eccentricity": 1.3}
    spec = write_spec(tmp_path / "s.yaml", reducer, PUMP | {"face_width": 10, "speed": 1500}, SPUR | loaded)
    disc, pump, spur, _ = cli("run", spec, "--into", tmp_path / "run").out.splitlines()
    assert re.findall(r", ([a-z_]+) ", disc) == ["teeth", "orbit_ratio", "eccentricity", "max_contact_stress"]
    assert ("displacement" in pump, "flow " in pump, "ratio 2.000" in spur) == (True, True, True)
    report = (tmp_path / "run/report.html").read_text(encoding="utf-8")
    # 150 N·m on a base radius of 18.794 mm.
    assert ">7981<td>N" in report
    assert "reduction" in report[: report.index("<main>")]
