"""Requirements as code, and how CI hears of them."""

import pytest
from junitparser import Error, Failure, JUnitXml

from designs import DISC, SPUR
from gearwright import calculate
from support import cli, run_pair, tripped, write_spec

UNDERCUT = SPUR | {"teeth": [12, 24]}


@pytest.mark.parametrize(
    ("require", "status"),
    [
        ({"ratio": {"min": 1.9, "max": 2}}, "pass"),
        ({"ratio": {"min": 2.01}}, "fail"),
        ({"ratio": {"max": 1.99}}, "fail"),
        ({"center_distance": 60.001}, "pass"),
        ({"center_distance": 60.0011}, "fail"),
        ({"center_distance": "2.3622 in"}, "pass"),
        ({"mesh_class": "unshifted"}, "pass"),
        ({"mesh_class": "positive"}, "fail"),
        ({"status": "pass"}, "pass"),
        ({"transmission_error": {"max": 5}}, "pass"),
        ({"measured_backlash": {"min": 0.05}}, "fail"),
    ],
)
def test_a_requirement_holds_or_fails(tmp_path, require, status):
    assert (
        run_pair(tmp_path, SPUR | {"require": require}).row["status"]
        == calculate(**SPUR, require=require)["status"]
        == status
    )


@pytest.mark.parametrize(
    ("pair", "column"),
    [(SPUR, "displacement"), (SPUR, "max_contact_stress"), (DISC, "displacement"), (DISC, "sliding_1")],
)
def test_a_required_figure_that_the_pair_lacks_is_a_failure(pair, column):
    row = calculate(**pair, require={column: {"max": 1e9}})
    assert row["status"] == "fail"
    assert "no such figure" in row["problems"]


@pytest.mark.parametrize(
    ("pair", "limits", "status"),
    [
        (SPUR, {"tip_thickness": 0.7}, "fail"),
        (SPUR, {"tip_thickness": 0.69}, "pass"),
        (SPUR, {"tip_thickness": {"warn": 0.7}}, "warn"),
        (SPUR, {"contact_ratio": 1.7}, "warn"),
        (SPUR, {"contact_ratio": {"fail": 1.7}}, "fail"),
        (SPUR | {"addendum": 0.5}, {"contact_ratio": 0.8}, "pass"),
        (SPUR, {"sliding": 3}, "warn"),
        (SPUR, {"sliding": -5}, "pass"),
        (SPUR, {"undercut": 0.2}, "warn"),
        (SPUR, {"backlash": 0.05}, "fail"),
        (SPUR, {"root_clearance": 0.3}, "warn"),
        (DISC, {"curtate": 0.5}, "fail"),
        (DISC, {"pin_spacing": 20}, "fail"),
        (DISC, {"undercut": 15}, "fail"),
        (DISC | {"bore": 60}, {"wall": 4.5}, "fail"),
    ],
)
def test_limits_move_a_threshold(pair, limits, status):
    assert calculate(**pair, limits=limits)["status"] == status


def test_a_waived_check_stays_listed_and_the_pair_is_exported(tmp_path):
    done = run_pair(tmp_path, UNDERCUT | {"limits": {"tip_thickness": 0.65}, "waive": ["undercut", "tip_thickness"]})
    assert tripped(done) == {("undercut", "1", "waived"), ("tip_thickness", "1", "waived")}
    assert (done.row["status"], done.row["problems"]) == ("pass", None)
    assert (done.folder / "wheel_1.dxf").exists()


@pytest.mark.parametrize(("flags", "failures"), [((), 1), (("--strict",), 2)])
def test_junit_has_a_case_a_pair(tmp_path, flags, failures):
    pairs = (
        SPUR | {"name": "a & 'b'"},
        UNDERCUT,
        SPUR | {"require": {"mesh_class": "<b>]]>"}},
        SPUR | {"pressure_angle": 45},
    )
    cli("run", write_spec(tmp_path / "s.yaml", *pairs), "--into", tmp_path / "run", *flags)
    (suite,) = JUnitXml.fromfile(str(tmp_path / "run/junit.xml"))
    cases = list(suite)
    assert (suite.name, suite.tests, suite.failures, suite.errors) == ("batch", 4, failures, 1)
    assert [(case.classname, case.name) for case in cases] == [
        ("batch", name) for name in ("a & 'b'", "p1", "p2", "p3")
    ]
    assert [type(case.result[0]) for case in cases[2:]] == [Failure, Error]
    assert "required to be <b>]]>" in cases[2].result[0].message
    assert "undercut" in (cases[1].result[0].message if flags else cases[1].system_out)
